"""The behaviour that all exports share, and the smaller formats."""

import csv
import json
import time
from pathlib import Path

import pytest
from pyoxigraph import parse

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.view import open_view
from faszikel.core.errors import FaszikelError
from faszikel.sparql import run as queries
from faszikel.sparql.exports import read_units
from faszikel.sparql.exports.folder import write_files
from faszikel.sparql.exports.job import ExportFile, ExportJob

OWN = Path(__file__).parents[3] / "examples" / "own-export" / "holdings.rq"
NAMES = ["ead-ddb", "apeead", "eac-cpf", "eag", "rdf", "beacon", "xlsx", "csv"]
VOID = "http://rdfs.org/ns/void#"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def file_components(count):
    return "".join(
        f"<c><did><unittitle>Akte {n}</unittitle><origination>Amt {n}</origination></did>"
        "<index><persname source='GND' authfilenumber='118769596'>Witte</persname></index></c>"
        for n in range(count)
    )


def test_the_same_data_and_date_give_the_same_bytes(demo, run, tmp_path, monkeypatch):
    run("demo", tmp_path / "twin")
    for name in NAMES:
        run("-C", demo, "export", name, "-o", tmp_path / "one", "--as-of", "2030-01-01")
    later = time.time() + 4000
    monkeypatch.setattr(time, "time", lambda: later)
    for name in NAMES:
        run("-C", tmp_path / "twin", "export", name, "-o", tmp_path / "other", "--as-of", "2030-01-01")
    assert contents(tmp_path / "one") == contents(tmp_path / "other")


def test_the_number_of_queries_does_not_grow_with_the_units(archive, ead, tmp_path, monkeypatch):
    queries_run, counts = [], []
    for module in (queries, read_units):
        monkeypatch.setattr(
            module, "run_query", lambda *args, run=module.run_query: queries_run.append(1) or run(*args)
        )
    for size in (2, 40):
        archive("load", ead(file_components(size)))
        archive.titles()
        queries_run.clear()
        for name in NAMES:
            archive("export", name, "-o", tmp_path / name)
        counts.append(len(queries_run))
    assert counts[0] == counts[1] > len(NAMES)


@pytest.mark.parametrize("failure", ["writing", "moving"])
def test_a_failed_export_leaves_the_earlier_files_unchanged(demo, tmp_path, failure):
    def second(stream):
        if failure == "writing":
            raise OSError(28, "No space left on device")

    (tmp_path / "a").write_bytes(b"old")
    (tmp_path / "b").mkdir()
    with open_view(Catalogue(demo), "public") as view, pytest.raises(FaszikelError, match="is as it was"):
        write_files([ExportFile("a", b"new"), ExportFile("b", second)], ExportJob(view), tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "b"]
    assert (tmp_path / "a").read_bytes() == b"old"


def test_a_closed_fonds_gives_the_same_error_as_an_unknown_key(archive, ead, tmp_path):
    archive(
        "load", ead(attributes="audience='internal'"), ead(name="b.xml", code="B 1", title="Bad", eadid="b")
    )
    closed, unknown = (
        archive("export", "rdf", key, "-o", tmp_path / "out", status=2).stderr for key in ("A 1", "Z 1")
    )
    assert closed.replace("A 1", "Z 1") == unknown
    assert "Audience public" in closed
    key = archive("list").stdout.splitlines()[-1].split()[0]
    assert "B_1-" in archive("export", "csv", key, "-o", tmp_path / "out").stdout
    assert "Name a .rq file" in archive("export", "mets", "-o", tmp_path / "out", status=2).stderr


@pytest.mark.parametrize("syntax", ["turtle", "ntriples", "jsonld", "rdfxml"])
def test_rdf_holds_the_whole_view_and_void_counts_its_triples(demo, run, tmp_path, syntax):
    run("-C", demo, "export", "rdf", "--format", syntax, "-o", tmp_path)
    graph, void = (list(parse(path=path)) for path in sorted(tmp_path.iterdir()))
    whole = run("-C", demo, "query", "SELECT * { ?s ?p ?o }", "--format", "tsv").stdout
    described = {
        (quad.subject.value.partition("#")[2], quad.predicate.value): quad.object.value for quad in void
    }
    assert int(described["dataset", f"{VOID}triples"]) == len(set(graph)) == whole.count("\n") - 1


def test_rdf_of_one_fonds_has_its_names_and_no_other_fonds(archive, ead, tmp_path):
    other = ead(
        "<c><did><origination>Fremd</origination></did></c>", name="b.xml", code="B 1", title="Bad", eadid="b"
    )
    archive("load", ead(file_components(2)), other)
    archive("export", "rdf", "A 1", "-o", tmp_path / "part", "--format", "ntriples")
    archive("remove", "B 1")
    archive("export", "rdf", "-o", tmp_path / "whole", "--format", "ntriples")
    part, whole = (set(parse(path=tmp_path / name / "catalogue.nt")) for name in ("part", "whole"))
    assert part == whole


@pytest.mark.parametrize("keys", [(), ("A 1",)])
def test_beacon_counts_open_units(archive, ead, tmp_path, keys):
    archive("load", ead(file_components(3) + file_components(1).replace("<c>", "<c audience='internal'>")))
    archive("export", "beacon", *keys, "-o", tmp_path / "out")
    head, body = (tmp_path / "out" / "beacon.txt").read_text("utf-8").split("\n\n")
    assert head.startswith(
        "#FORMAT: BEACON\n#PREFIX: https://d-nb.info/gnd/\n#TARGET: http://localhost:8000/gnd/{ID}"
    )
    assert body == "118769596|3\n"


def test_exported_authority_records_are_valid_and_can_be_loaded(
    corpus, new_catalogue, run, validated, ead, tmp_path
):
    query = "SELECT DISTINCT ?name { ?a fz:authorisedName ?name FILTER NOT EXISTS { ?a fz:isArchive true } }"
    catalogue = new_catalogue(corpus / "eac", ead(file_components(1)))
    run("-C", catalogue, "export", "eac-cpf", "-o", tmp_path / "out")
    assert any("creatorOf" in tree.xpath("string()") for tree in validated(tmp_path / "out").values())
    before, after = (
        set(run("-C", folder, "query", query, "--format", "tsv").stdout.splitlines())
        for folder in (catalogue, new_catalogue(tmp_path / "out"))
    )
    assert len(before) > 5
    assert after == before | {'"Amt 0"'}


def test_the_exported_description_of_the_archive_is_valid(archive, table, corpus, validated, tmp_path):
    assert (
        "address and opening times are left empty" in archive("export", "eag", "-o", tmp_path / "bare").stderr
    )
    validated(tmp_path / "bare")
    own = {"ISIL": "DE-0000", "Autorisierte Namensform": "Archiv Musterau", "Öffnungszeiten": "Di 9–16 Uhr"}
    own |= {"Standort und Adresse": "Rathausplatz 1, 99999 Musterau", "Art der Institution": "Stadtarchiv"}
    archive(
        "load",
        table(own | {"Website": "https://archiv.example", "Kontaktperson": "Frau Muster"}),
        corpus / "eac" / "eag",
    )
    archive("export", "eag", "-o", tmp_path / "out")
    tree = validated(tmp_path / "out")["eag.xml"]
    texts = [
        tree.findtext(f".//{{*}}{tag}")
        for tag in ("municipalityPostalcode", "street", "opening", "repositoryType", "p")
    ]
    assert texts == [
        "99999 Musterau",
        "Rathausplatz 1",
        "Di 9–16 Uhr",
        "Municipal archives",
        "Art der Institution: Stadtarchiv",
    ]


def test_an_own_export_escapes_for_each_kind_of_file(archive, ead, tmp_path):
    title = '=<b>"Bau"; {{ 7*7 }}'
    archive(
        "load",
        ead(title=title.replace("<", "&lt;")),
        ead(name="b.xml", code="B", title="GEHEIM", attributes="audience='internal'"),
    )
    archive("export", OWN, "-o", tmp_path / "out")
    page = (tmp_path / "out" / "holdings.html").read_text("utf-8")
    assert "=&lt;b&gt;&quot;Bau&quot;; {{ 7*7 }}" in page
    assert "GEHEIM" not in page
    lines = (tmp_path / "out" / "holdings.csv").read_text("utf-8").splitlines()
    assert list(csv.reader(lines, delimiter=";"))[1:] == [["A 1", f"'{title}", "", "1"]]
    (tmp_path / "all.json.jinja").write_text("{{ rows }}", encoding="utf-8")
    archive("export", OWN, "--template", tmp_path / "all.json.jinja", "-o", tmp_path / "out")
    assert json.loads((tmp_path / "out" / "all.json").read_bytes())[0]["title"] == title


@pytest.mark.parametrize(
    ("query", "template", "expected"),
    [
        ("SELECT * { ?s ?p ?o }", "\n{{ rows[0].titel }}", "there is no value 'titel'"),
        ("SELECT * { ?s ?p ?o }", "{% for %}", "own.txt.jinja"),
        ("SELECT * { ?s ?p ?o }", "{{ rows.__class__ }}", "unsafe"),
        ("SELECT * { ?s ?p ?o }", "{% include 'own.rq' %}", "no loader"),
        ("SELECT * { ?s ?p ?o }", None, "no template"),
        ("SELECT * { ?s ?p", "", "own.rq"),
        ("ASK {}", "", "SELECT"),
        ("DELETE WHERE { ?s ?p ?o }", "", "own.rq"),
    ],
)
def test_an_error_in_an_own_export_names_its_file_or_cause(demo, run, tmp_path, query, template, expected):
    (tmp_path / "own.rq").write_text(query, encoding="utf-8")
    if template is not None:
        (tmp_path / "own.txt.jinja").write_text(template, encoding="utf-8")
    assert expected in run("-C", demo, "export", tmp_path / "own.rq", "-o", tmp_path / "out", status=2).stderr
    assert not (tmp_path / "out").exists()
