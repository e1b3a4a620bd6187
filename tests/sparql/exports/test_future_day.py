"""Output as of a future day is marked as internal."""

from datetime import date, timedelta
from pathlib import Path

import pytest
from pypdf import PdfReader

from faszikel.sparql.exports import FORMATS

OWN = Path(__file__).parents[3] / "examples" / "own-export" / "holdings.rq"
FUTURE = ("--as-of", "2200-01-01")
MARKS = {
    **dict.fromkeys(("ead-ddb", "apeead", "eac-cpf", "eag"), 'audience="internal"'),
    "rdf": "NON_PUBLIC",
    "beacon": "#DESCRIPTION: INTERNAL",
    "csv": '"intern"',
    OWN: "Intern, nicht zur Veröffentlichung",
}


@pytest.fixture(autouse=True)
def closed_until_2170(archive, ead):
    archive(
        "load",
        ead(
            "<c level='file'><did><unittitle>Zwirbel</unittitle><origination>Jugendamt</origination></did>"
            "<accessrestrict><p>Gesperrt bis 2170</p></accessrestrict></c>"
            "<c level='file'><did><unittitle>Markt</unittitle>"
            "<origination>Rat</origination><container>K 1</container></did></c>"
        ),
    )


def test_every_format_is_tested_here():
    assert FORMATS.keys() - MARKS.keys() == {"xlsx", "pdf", "labels"}


@pytest.mark.parametrize("name", MARKS, ids=lambda name: Path(name).name)
def test_only_the_export_of_a_future_day_is_marked(archive, tmp_path, name):
    for days in (-1, 0, 1):
        day, folder = date.today() + timedelta(days), tmp_path / str(days)
        notices = archive("export", name, "--as-of", day, "-o", folder).stderr
        text = "".join(path.read_text("utf-8") for path in folder.iterdir())
        assert (MARKS[name] in text) == ("Do not publish it" in notices) == (days == 1)


@pytest.mark.parametrize("name", ["ead-ddb", "apeead", "rdf", "csv", "xlsx"])
@pytest.mark.parametrize("audience", ["public", "reading-room"])
def test_only_staff_see_such_an_export_if_it_is_loaded(archive, new_catalogue, run, tmp_path, name, audience):
    archive("export", name, *FUTURE, "--audience", audience, "-o", tmp_path / "out")
    other = new_catalogue(*(path for path in (tmp_path / "out").iterdir() if path.stem != "void"))
    query = ("-C", other, "query", "SELECT ?title { [] rico:title ?title }", "--audience")
    assert "Zwirbel" in run(*query, "staff").stdout
    assert "Markt" not in run(*query, "reading-room").stdout


@pytest.mark.parametrize("audience", ["public", "reading-room"])
def test_every_printed_page_is_marked(archive, tmp_path, audience):
    notices = archive("export", "pdf", *FUTURE, "--audience", audience, "-o", tmp_path / "out").stderr
    [path] = (tmp_path / "out").iterdir()
    for page in PdfReader(path).pages:
        assert "Nur für den Dienstgebrauch: Vorschau auf den 01.01.2200" in page.extract_text()
    assert "may go online" not in notices


def test_a_sheet_of_labels_is_marked(archive, tmp_path):
    archive("export", "labels", *FUTURE, "--audience", "reading-room", "-o", tmp_path / "out")
    [path] = (tmp_path / "out").glob("*.pdf")
    assert "Nur für den Dienstgebrauch" in PdfReader(path).pages[0].extract_text()


def test_it_does_not_count_as_a_delivery(archive, tmp_path):
    def deliveries():
        return {path: path.read_bytes() for path in (archive.folder / "decisions").rglob("*.tsv")}

    archive("export", "ead-ddb", "-o", tmp_path / "out")
    before = deliveries()
    archive("export", "ead-ddb", *FUTURE, "-o", tmp_path / "preview")
    assert deliveries() == before != {}
    assert "No id has vanished" in archive("export", "ead-ddb", "-o", tmp_path / "out").stderr


def test_a_query_says_so_beside_its_unchanged_result(archive):
    result = archive("query", "SELECT ?title { [] rico:title ?title }", "--format", "csv", *FUTURE)
    assert "Internal, for staff only: 2200-01-01 is in the future" in result.stderr
    assert sorted(result.stdout.split()) == ["Bauamt", "Markt", "Zwirbel", "title"]
    assert "Intern, nur für" in archive("query", "fonds", *FUTURE, "--lang", "de").stderr
    assert "Internal" not in archive("query", "fonds", *FUTURE, "--audience", "staff").stderr
