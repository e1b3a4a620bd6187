"""The layout that docs/architecture.md describes: imports run one way, folders are small, names are unique."""

import ast
import re
import subprocess
import sys
import tomllib
from collections import Counter, defaultdict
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


def source_files():
    return sorted(path for folder in ORDER for path in (ROOT / folder).rglob("*.py"))


def test_no_folder_has_too_many_modules():
    counts = Counter(path.parent for path in source_files() if path.name != "__init__.py")
    # Each of these two holds one family, with a file for each member.
    del counts[ROOT / "faszikel" / "commands"], counts[ROOT / "loaders" / "tables"]
    assert {folder: count for folder, count in counts.items() if count > 16} == {}


def test_the_guidelines_are_data_only():
    assert {path.suffix for path in (ROOT / "shapes" / "guidelines").rglob("*.*")} == {".toml", ".ttl"}


def test_no_two_classes_share_a_name():
    files_by_name = defaultdict(list)
    for path in source_files():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ClassDef):
                files_by_name[node.name.lstrip("_")].append(str(path.relative_to(ROOT)))
    assert {name: files for name, files in files_by_name.items() if len(files) > 1} == {}


def test_every_module_says_what_it_is_for():
    trees = {path: ast.parse(path.read_text(encoding="utf-8")) for path in source_files()}
    assert [str(path) for path, tree in trees.items() if not ast.get_docstring(tree)] == []


def test_the_tests_mirror_the_source():
    folders = {path.parent.relative_to(ROOT / "tests") for path in (ROOT / "tests").rglob("test_*.py")}
    unmirrored = {folder.as_posix() for folder in folders if not (ROOT / folder).is_dir()}
    assert unmirrored == {"faults", "fuzz", "leaks", "release"}


def test_the_architecture_page_shows_every_folder_and_names_only_files_that_exist():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    folders = {path.parent for path in source_files()}
    assert [str(folder) for folder in folders if not re.search(rf"^ *{folder.name}/ ", page, re.M)] == []
    paths = re.findall(rf"`((?:{'|'.join(ORDER)}|tests)/[\w/.-]*)`", page)
    assert paths and [path for path in paths if not (ROOT / path).exists()] == []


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
