"""Fixtures for every test: real data where it is at hand, and the command line in this process."""

import csv
import json
import os
import shutil
import socket
import subprocess
import sysconfig
import tomllib
from pathlib import Path

import pytest
import requests
from click.testing import CliRunner

ROOT = Path(__file__).parent.parent
SHARED = Path(os.environ.get("FASZIKEL_SHARED", ROOT.parent / "shared"))


# Notices and errors follow the locale, and the tests expect English wherever they name no language.
os.environ["LANGUAGE"] = "en"


def _shared(name):
    folder = SHARED / name
    if not folder.is_dir():
        reason = f"needs the third-party files in {folder}, which are not part of the project"
        if os.environ.get("FASZIKEL_REQUIRE_SHARED"):
            pytest.fail(reason)
        pytest.skip(reason)
    return folder


@pytest.fixture(scope="session")
def corpus():
    return _shared("corpus")


@pytest.fixture(scope="session")
def guidelines():
    return _shared("guidelines")


@pytest.fixture(scope="session")
def cases():
    return ROOT / "tests" / "cases"


@pytest.fixture(scope="session")
def run():
    """Runs `faszikel ARGS...` and returns Click's result (`stdout`, `stderr`, `exit_code`).

    The exit status must be `status`; pass None to accept any.
    """
    from faszikel.cli import cli

    def invoke(*args, status=0, input=None):
        result = CliRunner().invoke(cli, [str(arg) for arg in args], input=input, catch_exceptions=False)
        assert status is None or result.exit_code == status, result.output
        return result

    return invoke


@pytest.fixture
def installed(tmp_path):
    """A copy of the package, laid out as a wheel installs it. A Python started in its parent folder imports it."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    for package, folder in sorted(project["tool"]["setuptools"]["package-dir"].items()):
        target = tmp_path.joinpath("site-packages", *package.split("."))
        shutil.copytree(ROOT / folder, target, ignore=shutil.ignore_patterns("__pycache__"))
    return tmp_path / "site-packages" / "faszikel"


@pytest.fixture
def table(tmp_path):
    """Writes rows, each a dict by heading, as a CSV file."""

    def write(*rows, name="table.csv"):
        with (tmp_path / name).open("w", encoding="utf-8", newline="") as stream:
            writer = csv.DictWriter(
                stream, list({heading: 0 for row in rows for heading in row}), delimiter=";"
            )
            writer.writeheader()
            writer.writerows(rows)
        return tmp_path / name

    return write


@pytest.fixture
def ead(tmp_path):
    """Writes a finding aid: a fonds with the XML `components` below it."""

    def write(
        components="", name="aid.xml", code="A 1", title="Bauamt", eadid="aid", about="", attributes=""
    ):
        (tmp_path / name).write_text(
            f'<ead><eadheader><eadid>{eadid}</eadid></eadheader><archdesc level="fonds" {attributes}>'
            f"<did><unitid>{code}</unitid><unittitle>{title}</unittitle></did>{about}"
            f"<dsc>{components}</dsc></archdesc></ead>",
            encoding="utf-8",
        )
        return tmp_path / name

    return write


class Archive:
    """A catalogue, driven through the command line."""

    def __init__(self, folder, run, *options):
        self.folder, self.run = folder, run
        run("init", folder, "--name", "Archiv Musterau", "--isil", "DE-0000", "--state", "Bayern", *options)

    def __call__(self, *args, **options):
        return self.run("-C", self.folder, *args, **options)

    def select(self, query, *args):
        found = json.loads(self("query", query, "--format", "json", *args).stdout)["results"]["bindings"]
        return [{name: term["value"] for name, term in row.items()} for row in found]

    def titles(self, *args):
        """The IRI of each unit, by its title."""
        rows = self.select("SELECT * { ?unit a rico:RecordResource ; rico:title ?title }", *args)
        return {row["title"]: row["unit"] for row in rows}

    def graph(self, *args):
        """The whole view, as sorted lines."""
        return sorted(self("query", "SELECT * { ?s ?p ?o }", "--format", "tsv", *args).stdout.splitlines())

    def shows(self, word, *args):
        """Whether the word is anywhere in the view."""
        return any(word in line for line in self.graph(*args))

    def set(self, name, value):
        path = self.folder / "faszikel.toml"
        lines = path.read_text(encoding="utf-8").splitlines()
        changed = (f'{name} = "{value}"' if line.startswith(f"{name} =") else line for line in lines)
        path.write_text("\n".join(changed), encoding="utf-8")


@pytest.fixture
def archive(tmp_path, run):
    return Archive(tmp_path / "catalogue", run)


@pytest.fixture
def reviewed(tmp_path, run):
    return Archive(tmp_path / "reviewed", run, "--reviewed")


class Oxigraph:
    """The real server, read through its own protocols."""

    def __init__(self, url):
        self.url = url

    def post(self, path, **form):
        headers = {"Accept": "text/tab-separated-values"}
        response = requests.post(f"{self.url}/{path}", form, headers=headers, timeout=60)
        response.raise_for_status()
        return response.content.decode("utf-8")

    def update(self, text):
        self.post("update", update=text)

    def rows(self, query):
        return self.post("query", query=query).split("\n")[1:-1]


@pytest.fixture(scope="session")
def oxigraph_server():
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    program = Path(sysconfig.get_path("scripts")) / "oxigraph"
    with subprocess.Popen(
        [program, "serve", "--bind", f"127.0.0.1:{port}"], stderr=subprocess.PIPE
    ) as server:
        try:
            assert b"Listening" in server.stderr.readline()
            yield Oxigraph(f"http://127.0.0.1:{port}")
        finally:
            server.kill()


@pytest.fixture
def oxigraph(oxigraph_server, monkeypatch):
    """An empty SPARQL server, and no credentials."""
    for name in ("USER", "PASSWORD", "TOKEN"):
        monkeypatch.delenv(f"FASZIKEL_PUBLISH_{name}", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    oxigraph_server.update("DROP ALL")
    return oxigraph_server
