"""The manual's commands and queries run, its links lead somewhere, and its generated pages are current."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

from faszikel.catalogue.setting_declarations import CATALOGUE_FILE
from faszikel.core.setting_types import declared_keys

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
GENERATOR = runpy.run_path(str(DOCS / "generate.py"))


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda p: p.name
    )


@pytest.fixture(scope="module")
def demo(run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    run("demo", folder)
    return folder


@pytest.fixture
def in_demo(demo, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(demo, tmp_path / "demo"))


@pages_with("console")
def test_commands_run(page, run, in_demo):
    lines = re.findall(r"^\$ faszikel (.*)", "".join(blocks(page, "console")), re.M)
    assert lines
    for words in (shlex.split(line, comments=True) for line in lines):
        result = run(*words, status=None)
        assert result.exit_code in ((0, 1) if words[0] == "check" else (0,)), (words, result.output)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_that_cannot_run_here_exist_with_their_options(page, run):
    for line in re.findall(r"^\S*faszikel (.*)", "".join(blocks(page, "sh")), re.M):
        words = re.sub(r"-C \S+|#.*", "", line).split()
        described = run(*words[: 2 if words[0] in ("gnd", "entity", "access") else 1], "--help").stdout
        assert [word for word in words if re.fullmatch("--?[a-z-]+", word) and word not in described] == [], (
            line
        )


@pages_with("sparql")
def test_queries_find_something(page, run, demo):
    for query in blocks(page, "sparql"):
        assert len(run("-C", demo, "query", query, "--format", "tsv").stdout.splitlines()) > 1, query


@pages_with("python")
def test_python_runs(page, in_demo, capsys):
    for code in blocks(page, "python"):
        exec(code, {})
        assert capsys.readouterr().out


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere_and_the_readme_to_every_page():
    broken, reached = [], set()
    for page in PAGES:
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text("utf-8")):
            name, _, anchor = link.partition("#")
            target = (page.parent / name).resolve() if name else page
            reached.update([target] if page.name == "README.md" else [])
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert broken == []
    assert {page.resolve() for page in PAGES[1:]} - reached == set()


@pytest.mark.parametrize("name", GENERATOR["PAGES"])
def test_generated_pages_are_current(name):
    assert (DOCS / name).read_text("utf-8") == GENERATOR["page"](name), "Run 'make docs'."


def test_every_setting_is_documented():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    keys = [path[-1] for path, _ in declared_keys(CATALOGUE_FILE)]
    assert [key for key in keys if not re.search(rf"`\[?{key}\]?`|\b{key} = ", manual)] == []
