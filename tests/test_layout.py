"""The folders import in one direction only."""

import ast
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
ORDER = ["core", "ontology", "loaders", "shapes", "catalogue", "sparql", "authority", "webapp", "faszikel"]


def imported_folders(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        for package, folder, *_ in (f"{name}.".split(".") for name in names):
            if package == "faszikel":
                yield folder if folder in ORDER else "faszikel"


@pytest.mark.parametrize("folder", ORDER)
def test_a_folder_imports_only_from_those_above_it(folder):
    allowed = set(ORDER[: ORDER.index(folder) + 1])
    files = list((ROOT / folder).rglob("*.py"))
    assert files
    assert {str(path): wrong for path in files if (wrong := set(imported_folders(path)) - allowed)} == {}


def test_every_package_is_installed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"][
        "packages"
    ]
    found = [
        path.parent.relative_to(ROOT).parts
        for folder in ORDER
        for path in (ROOT / folder).rglob("__init__.py")
    ]
    names = {".".join(parts if parts[0] == "faszikel" else ("faszikel", *parts)) for parts in found}
    assert names <= set(listed)


def test_help_imports_nothing_heavy():
    script = "import sys; from faszikel.cli import cli; cli(['--help'], standalone_mode=False); print(*sys.modules)"
    modules = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, encoding="utf-8", check=True
    )
    assert "Commands:" in modules.stdout
    heavy = {"lxml", "pyoxigraph", "rdflib", "pyshacl", "flask", "requests", "xlsxwriter"}
    assert heavy.isdisjoint(modules.stdout.split())
