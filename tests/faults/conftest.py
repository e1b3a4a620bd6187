"""A small catalogue with something of every kind in it, which a test can put back as it was."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from faszikel import examples
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.view import open_view
from faszikel.webapp.app import create_app

HEADINGS = "Stufe;Signatur;Titel;Laufzeit;Personen;Schutzfristende\n"
FIRST = """Bestand;A 1;Fürsorgeamt;1920-1998;;
Akte;A 1/1;Suppenküche;1920-1924;Lindner, Ottilie (1868-1944);
Akte;A 1/2;Vormundschaft Beispielhuber;1961-1979;Beispielhuber, Egon;{}
"""
SECOND = "Bestand;B 1;Bauamt;1890-1974;;\nAkte;B 1/1;{};1900;;\n"
PAGES = ("/search?q=Vormundschaft", "/names", "/oai?verb=ListRecords&metadataPrefix=oai_dc")


class Site:
    """a.csv has a unit, "Vormundschaft Beispielhuber", that is open until `revise` closes it."""

    def __init__(self, root, run):
        self.root, self.folder, self.run = root, root / "catalogue", run
        self.apps = []

    def __call__(self, *args, **options):
        return self.run("-C", self.folder, *args, **options)

    def write(self, end, title):
        (self.folder / "a.csv").write_text(HEADINGS + FIRST.format(end), encoding="utf-8")
        (self.folder / "b.csv").write_text(HEADINGS + SECOND.format(title), encoding="utf-8")

    def revise(self):
        self.write("31.12.2150", "Neue Brücke")

    def save(self):
        shutil.rmtree(self.root / "saved", ignore_errors=True)
        shutil.copytree(self.folder, self.root / "saved")

    def restore(self):
        self.stop()
        shutil.rmtree(self.folder, ignore_errors=True)
        shutil.copytree(self.root / "saved", self.folder)

    def holdings(self):
        return {path.name: path.read_bytes() for path in (self.folder / "holdings").glob("[!.]*")}

    def file_of(self, name):
        listed = next(line for line in self("list").stdout.splitlines() if name in line)
        return next(path for path in (self.folder / "holdings").iterdir() if path.name[:20] in listed)

    def graph(self):
        with open_view(Catalogue(self.folder), "public") as view:
            return sorted(map(str, view.store))

    def serve(self):
        self.notices = []
        self.apps.append(create_app(Catalogue(self.folder, self.notices.append)))
        self.apps[-1].testing = True
        return self.apps[-1].test_client()

    def stop(self):
        while self.apps:
            app = self.apps.pop()
            app.extensions["faszikel.pool"].close()
            app.extensions["faszikel"].close()

    @staticmethod
    def shows(client):
        """Whether the pages show the unit that closes. They must all agree."""
        answers = [client.get(page) for page in PAGES]
        assert [answer.status_code for answer in answers] == [200] * len(PAGES)
        (shown,) = {"Beispielhuber" in answer.text for answer in answers}
        return shown

    def litter(self):
        hidden = [
            path for path in self.folder.rglob(".*") if path.suffix in (".unfinished", ".draft", ".earlier")
        ]
        views = self.folder.glob("cache/views/*")
        return hidden + [path for view in views for path in sorted(view.glob("snapshot-*"))[1:]]


@pytest.fixture(scope="session")
def original(tmp_path_factory, run):
    site = Site(tmp_path_factory.mktemp("original"), run)
    run("init", site.folder, "--name", "Archiv Musterau", "--isil", "DE-0000", "--state", "Bayern")
    site.write("", "Brücke")
    site("load", "a.csv", "b.csv")
    site("gnd", "import", Path(examples.__file__).parent / "gnd" / "musterau.ttl")
    site.shows(site.serve())
    site.stop()
    return site.folder


@pytest.fixture
def site(original, tmp_path, run):
    site = Site(tmp_path, run)
    shutil.copytree(original, site.folder)
    yield site
    site.stop()


@pytest.fixture(scope="session")
def thorough():
    """With FASZIKEL_FAULTS=all, every step and every kind of damage is tried, and not just a choice."""
    return os.environ.get("FASZIKEL_FAULTS") == "all"


@pytest.fixture(scope="session")
def suffer():
    """`suffer(fault, step, arguments)` gives a command's exit status, its steps and its output. See victim.py."""
    if not hasattr(os, "fork"):
        pytest.skip("a new interpreter for each step would take too long")
    command = [sys.executable, str(Path(__file__).with_name("victim.py"))]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as victim:

        def ask(fault, step, arguments):
            print(json.dumps([fault, step, list(map(str, arguments))]), file=victim.stdin, flush=True)
            return json.loads(victim.stdout.readline())

        yield ask
