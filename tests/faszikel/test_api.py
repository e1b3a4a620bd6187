"""The public Python API."""

import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest
from rdflib import Graph

import faszikel

DEMO = Path(__file__).parents[2] / "examples" / "demo"


def test_convert_gives_the_graph_with_what_is_closed():
    graph = Graph().parse(
        data=faszikel.convert([DEMO / "a3-fuersorgeamt.csv"], format="ntriples"), format="nt"
    )
    assert "Vormundschaft für Egon Beispielhuber" in map(str, graph.objects())


def test_check_gives_findings_in_the_language_asked_for():
    (finding,) = faszikel.check(str(DEMO / "a1-stadtbaumeister.xml"), language="de")
    assert (finding["rule"], finding["reference"], finding["value"]) == (
        "common/date-unreadable",
        "A 1/5",
        "18882",
    )
    assert "Laufzeit" in finding["message"]


def test_query_reads_one_audience_on_one_day(archive):
    archive("load", DEMO / "a3-fuersorgeamt.csv")
    select = 'SELECT ?title ?none { ?unit rico:identifier "A 3/3" ; rico:title ?title }'
    row = {"title": "Betrieb des Kinderheims in Mühlried", "none": None}
    assert faszikel.query(archive.folder, select, as_of=date(2032, 12, 31)) == []
    assert faszikel.query(archive.folder, select, as_of=date(2033, 1, 1)) == [row]
    assert faszikel.query(archive.folder, select, audience="staff") == [row]
    assert faszikel.query(
        archive.folder, "files-by-provenance", parameters={"word": "Suppe", "to": 1930}
    ) == [{"provenance": "Fürsorgeamt Musterau", "files": "1"}]


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda folder: faszikel.convert([DEMO, folder / "missing.xml"]), "missing.xml"),
        (lambda folder: faszikel.check([DEMO, folder / "missing.xml"]), "missing.xml"),
        (lambda folder: faszikel.convert(DEMO, format="n3"), "no format 'n3'"),
        (lambda folder: faszikel.check(DEMO, profile="bavaria"), "no profile"),
        (lambda folder: faszikel.query(folder, "ASK {}"), "SELECT"),
        (lambda folder: faszikel.query(folder, "fondz"), "no named query"),
        (lambda folder: faszikel.query(folder, "fonds", audience="all"), "no audience"),
    ],
)
def test_what_cannot_be_done_raises_one_kind_of_error(archive, call, said):
    with pytest.raises(faszikel.FaszikelError, match=said):
        call(archive.folder)


def test_a_script_needs_no_main_guard(tmp_path):
    """Worker processes would import the script again, and so run it again."""
    rows = "".join(f"{number};Akte {number};1900\n" for number in range(5100))
    for name in "ab":
        (tmp_path / f"{name}.csv").write_text(f"Signatur;Titel;Laufzeit\n{rows}", encoding="utf-8")
    script = tmp_path / "script.py"
    script.write_text("import faszikel\nprint('start')\nfaszikel.check(['a.csv', 'b.csv'])", encoding="utf-8")
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert (done.stdout, done.stderr) == ("start\n", "")
