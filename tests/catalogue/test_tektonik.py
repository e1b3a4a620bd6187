"""A Tektonik and its finding aids are one tree."""

import re
from pathlib import Path

import pytest

from faszikel.catalogue.tektonik import DATE_PREDICATES
from faszikel.ontology.rdf.ntriples import fz

ANCESTORS = 'SELECT ?title { ?file rico:title "Schule" ; rico:isDirectlyIncludedIn+/rico:title ?title }'


@pytest.fixture
def pair(tmp_path):
    def write(group="", entry="", entry_id="fonds-1"):
        head = '<ead><eadheader><eadid>{}</eadid></eadheader><archdesc level="collection" type="{}">'
        (tmp_path / "tektonik.xml").write_text(
            head.format("t", "Tektonik")
            + '<did/><dsc><c level="collection" id="top"><did><unittitle>Archiv</unittitle></did>'
            f'<c level="class" id="group" {group}><did><unittitle>Ämter</unittitle></did>'
            f'<c level="file" id="{entry_id}" {entry}>'
            "<did><unitid>A 1</unitid><unittitle>Bauamt (Eintrag)</unittitle></did>"
            "<scopecontent><p>Nur in der Tektonik</p></scopecontent></c></c></c></dsc></archdesc></ead>",
            encoding="utf-8",
        )
        (tmp_path / "findbuch.xml").write_text(
            head.format("fonds-1", "Findbuch") + '<did/><dsc><c level="collection" id="fonds-1">'
            "<did><unitid>A 1</unitid><unittitle>Bauamt</unittitle></did>"
            '<c level="file" id="f1"><did><unitid>1</unitid><unittitle>Schule</unittitle></did></c>'
            "</c></dsc></archdesc></ead>",
            encoding="utf-8",
        )
        return [tmp_path / "tektonik.xml", tmp_path / "findbuch.xml"]

    return write


@pytest.mark.parametrize("entry_id", ["fonds-1", "only-the-code-agrees"])
@pytest.mark.parametrize("step", [1, -1])
def test_one_tree_whichever_comes_first(archive, pair, step, entry_id):
    for path in pair(entry_id=entry_id)[::step]:
        archive("load", path)
        archive.graph()
    assert sorted(row["title"] for row in archive.select(ANCESTORS)) == ["Archiv", "Bauamt", "Ämter"]
    assert len(archive.select("SELECT * { ?unit a rico:RecordResource }")) == 4
    assert archive.select('SELECT ?text { [] rico:title "Bauamt" ; rico:scopeAndContent ?text }') == [
        {"text": "Nur in der Tektonik"}
    ]


def test_the_entry_returns_when_its_finding_aid_goes(archive, pair):
    archive("load", *pair())
    fonds = archive.titles()["Bauamt"]
    archive("remove", "findbuch.xml")
    assert archive.titles()["Bauamt (Eintrag)"] == fonds
    assert "Schule" not in archive.titles()


@pytest.mark.parametrize("closed", ["group", "entry"])
def test_what_the_overview_closes_is_closed_in_the_finding_aid(archive, pair, closed):
    archive("load", *pair())
    assert "Schule" in archive.titles()
    archive("load", pair(**{closed: 'audience="internal"'})[0])
    assert set(archive.titles()) == ({"Archiv"} if closed == "group" else {"Archiv", "Ämter"})
    assert "Schule" in archive.titles("--audience", "staff")


def test_the_bundesarchiv_files_answer_a_researcher(archive, corpus):
    archive("load", corpus / "ead" / "de-bundesarchiv")
    values = ("--set", "word=Lastenausgleich", "--set", "from=1950", "--set", "to=1955")
    assert archive.select("files-by-provenance", *values)[0] == {
        "provenance": "Bundesausgleichsamt (BAA)",
        "files": "436",
    }
    roots = archive.select(
        "SELECT * { ?unit a rico:RecordResource MINUS { ?unit rico:isDirectlyIncludedIn [] } }"
    )
    assert len(roots) == 34  # the shortened Tektonik lists other fonds, so that nothing may be joined


def test_every_statement_that_is_read_from_the_dates_counts_as_part_of_them():
    ontology = Path(__file__).parents[2] / "ontology"
    turtle = "".join(path.read_text(encoding="utf-8") for path in ontology.rglob("*.ttl"))
    names = re.findall(r"^fz:((?:date|earlie|late)[A-Za-z]+) a ", turtle, re.M)
    assert "dateNote" in names
    assert set(map(fz, names)) - DATE_PREDICATES == {fz("earlierProvenance")}
