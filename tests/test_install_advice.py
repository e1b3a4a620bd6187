"""Faszikel is not on PyPI. Advice to install it by name would fetch whatever a stranger publishes under that name."""

import ast
import re
from pathlib import Path

import pytest

from faszikel.core.software import package_files

ROOT = Path(__file__).parent.parent
BY_NAME = re.compile(
    r"""
    (?: \b(?:pip3?|pipx|uv|uv\s+tool|poetry|conda)\s+(?:install|add|run) | \buvx )
    (?:[ \t]+[\w.=-]+)*?          # options and other packages
    [ \t]+[\\'"„`]*faszikel
    (?![\w/-]|\\\w|\.\w|\s*@)     # not a wheel, a folder, or a name with its own URL
    | \bfaszikel\[\w
    """,
    re.IGNORECASE | re.VERBOSE,
)


def read_texts(path):
    """Return a file's text. For Python, add its strings, since one string may be spread over several lines."""
    text = path.read_text("utf-8", "replace")
    if path.suffix != ".py":
        return [text]
    constants = (node.value for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Constant))
    return [text, *(value for value in constants if isinstance(value, str))]


def test_no_source_file_or_page_advises_installing_faszikel_by_name():
    paths = [*map(Path, package_files().values()), ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    assert {"client.py", "de.po", "scaling.md"} <= {path.name for path in paths}
    found = [
        (path, match[0]) for path in paths for text in read_texts(path) for match in BY_NAME.finditer(text)
    ]
    assert found == []


@pytest.mark.parametrize(
    ("advice", "is_by_name"),
    [
        ("pip install 'faszikel[cluster]'", True),
        ("Run pip install faszikel.", True),
        ("python -m pip install --upgrade Faszikel==0.1", True),
        ("mit „pip install distributed faszikel“", True),
        ("pipx install faszikel", True),
        ("uvx faszikel check", True),
        ('pip install ".[cluster]"', False),
        ("pip install distributed", False),
        ("pip install .\nfaszikel demo", False),
        ("/opt/faszikel/bin/pip install faszikel-0.1.0-py3-none-any.whl", False),
        ("pip install ./faszikel", False),
    ],
)
def test_advice_by_name_is_told_from_other_advice(advice, is_by_name):
    assert bool(BY_NAME.search(advice)) == is_by_name
