"""Faszikel's own graph, loaded again."""

import re
from pathlib import Path

import pytest

DEMO = Path(__file__).parents[3] / "examples" / "demo"
# Where a statement came from is now the exported file.
OF_THE_FILE = re.compile(r"/source/|#(?:line|sheet|inFindingAid|profile)>")


def described(lines):
    return {line for line in lines if "<" in line and not OF_THE_FILE.search(line)}


@pytest.fixture
def second(archive, run, tmp_path):
    return type(archive)(tmp_path / "second", run)


@pytest.mark.parametrize("suffix", ["ttl", "nt", "rdf", "jsonld"])
def test_converting_twice_changes_nothing(run, tmp_path, suffix):
    run("convert", DEMO, "-o", tmp_path / f"first.{suffix}")
    first, again = (
        run("convert", path, "--format", "ntriples").stdout for path in (DEMO, tmp_path / f"first.{suffix}")
    )
    assert "#withheld>" in first
    assert described(again.splitlines()) == described(first.splitlines())


@pytest.mark.parametrize("audience", ["staff", "reading-room", "public"])
def test_an_export_shows_what_the_catalogue_showed(archive, second, tmp_path, audience):
    archive("load", DEMO)
    archive("export", "rdf", "--audience", audience, "-o", tmp_path / "out")
    second("load", tmp_path / "out")
    assert second.titles("--audience", audience) == archive.titles("--audience", audience)
    public = set() if audience == "reading-room" else described(archive.graph())
    assert described(second.graph()) == public


def test_an_open_unit_gets_no_name_from_a_closed_one(archive, ead, run, tmp_path):
    named = (
        "<c {}><did><unittitle>{}</unittitle></did><controlaccess>"
        '<persname source="GND" authfilenumber="118559230">{}</persname></controlaccess></c>'
    )
    aid = ead(
        named.format('audience="internal"', "Closed", "SECRET, Sam") + named.format("", "Open", "Cover, Carl")
    )
    run("convert", aid, "-o", tmp_path / "graph.ttl")
    archive("load", tmp_path / "graph.ttl")
    public = "\n".join(archive.graph())
    assert "Cover, Carl" in public and "SECRET" not in public


def test_a_laxer_profile_opens_nothing(archive, run, cases, tmp_path):
    run("convert", next(cases.glob("bayern*.csv")), "--profile", "bayern", "-o", tmp_path / "graph.ttl")
    assert "profile bayern" in archive("load", tmp_path / "graph.ttl").stderr
    assert archive.titles() == {} != archive.titles("--audience", "staff")


@pytest.mark.parametrize("profile", ["bayern", "zuerich", "gsta-nachlass", "gsta-karten"])
def test_each_guidelines_fields_and_periods(archive, second, run, cases, tmp_path, profile):
    tables = sorted(cases.glob(f"{profile}*.csv"))
    archive("load", *tables, "--profile", profile)
    archive("export", "rdf", "--audience", "staff", "-o", tmp_path / "out")
    second("load", tmp_path / "out" / "catalogue.ttl", "--profile", profile)
    for audience in ("staff", "reading-room", "public"):
        these, those = (
            {line for line in described(one.graph("--audience", audience)) if "#rankInSequence>" not in line}
            for one in (archive, second)
        )
        assert these == those and these


def test_a_stub_stays_a_stub(archive, second, table, tmp_path):
    rows = {"Bestellnummer": "1", "Betreff": "SECRET", "Laufzeit": "2000", "Sperrfrist": "31.12.2090"}
    archive("load", table(rows), "--profile", "bayern")
    archive("export", "rdf", "-o", tmp_path / "out")
    second("load", tmp_path / "out" / "catalogue.ttl")
    query = "SELECT * { ?unit fz:stub true ; rico:title ?title }"
    assert second.select(query) == archive.select(query) != []
