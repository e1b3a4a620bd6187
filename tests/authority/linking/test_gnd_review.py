"""Decisions are made in the terminal, in a table or in Python, stored as text, and taken back."""

import csv
import json
import shutil
from pathlib import Path

import pytest

from faszikel.authority import review
from faszikel.catalogue.folder import Catalogue
from faszikel.core.errors import FaszikelError

IDA, OTTO = "Lindner, Ida (1868-1944)", "Kagerer, Otto"


@pytest.fixture
def ids(gnd, load):
    found = [
        gnd.add("person", "Lindner, Ida", "1868", "1944"),
        gnd.add("person", OTTO, "1880", "1950"),
        gnd.add("person", OTTO, "1700", "1750"),
        gnd.add("place", "Musterau"),
    ]
    load(f"<persname>{IDA}</persname>", f"<persname>{OTTO}</persname>", f"<persname>{OTTO}</persname>")
    gnd.linked()
    return found


@pytest.fixture
def catalogue(archive):
    return Catalogue(archive.folder)


def test_a_link_is_stored_with_its_reasons_and_other_names_wait_for_review(archive, catalogue, ids):
    [line] = (archive.folder / "decisions" / "entities.jsonl").read_text(encoding="utf-8").splitlines()
    decision = json.loads(line)
    assert (decision["by"], decision["action"], decision["name"], decision["target"]) == (
        "faszikel gnd link",
        "link",
        IDA,
        ids[0],
    )
    assert "The birth agrees: 1868." in decision["reason"]
    [case] = review.pending(catalogue)
    assert (case.name, case.kind, case.units, case.years) == (OTTO, "Person", 2, "1930")
    assert [candidate.record.id for candidate in case.candidates] == ids[1:3]
    assert review.pending(catalogue, 1) == []


def test_a_dry_run_stores_nothing(archive, gnd, load):
    gnd.add("place", "Musterau")
    load("<geogname>Musterau</geogname>")
    gnd.imported()
    assert "1 would be linked" in archive("gnd", "link", "--offline", "--dry-run").stdout
    assert list((archive.folder / "decisions").iterdir()) == []


def test_review_in_the_terminal(archive, catalogue, gnd, ids):
    archive("gnd", "review", input="")
    result = archive("gnd", "review", "--by", "Ute", "--lang", "de", input=f"7\n{ids[3]}\n1\n")
    assert "Der Name ist derselbe." in result.stdout
    assert "„7“ ist keine GND-Nummer" in result.stderr
    assert "(Person) kann nicht Musterau" in result.stderr
    assert gnd.links()[OTTO] == ids[1]
    assert review.history(catalogue)[0].by == "Ute"
    assert review.count_pending(catalogue) == 0


def test_decisions_survive_a_reload_and_a_deleted_cache(archive, catalogue, gnd, ids, load):
    archive("gnd", "review", OTTO, "--reject", ids[2])
    shutil.rmtree(archive.folder / "cache")
    load(f"<persname>{OTTO}</persname>", "<subject>Neu</subject>", f"<persname>{IDA}</persname>")
    assert gnd.links("public") == {IDA: ids[0]}
    assert archive.select("SELECT * { ?r gndo:dateOfBirth ?born }")[0]["born"] == "1868"
    gnd.linked()
    assert [c.record.id for c in review.pending(catalogue)[0].candidates] == [ids[1]]


def test_a_link_that_was_taken_back_is_not_made_again(archive, catalogue, gnd, ids):
    [decision] = review.history(catalogue)
    assert decision.id in archive("gnd", "history", "lindner").stdout
    archive("gnd", "undo", decision.id, "d000", status=2)
    assert gnd.links() == {IDA: ids[0]}
    archive("gnd", "undo", decision.id)
    assert review.count_pending(catalogue) == 2
    gnd.linked()
    assert gnd.links() == {}
    review.accept(catalogue, decision.node, ids[0], "Ute")
    assert gnd.links() == {IDA: ids[0]}


def test_a_rejection_can_be_taken_back(catalogue, ids):
    rejections = review.reject(catalogue, review.pending(catalogue)[0].node, None, "Ute")
    assert (len(rejections), review.count_pending(catalogue)) == (2, 0)
    review.undo(catalogue, rejections[1].id, "Ute")
    assert [c.record.id for c in review.pending(catalogue)[0].candidates] == [ids[2]]


def test_a_linked_name_is_not_linked_again(archive, ids):
    assert "Take that back first" in archive("gnd", "review", IDA, "--accept", ids[1], status=2).stderr
    assert "Take that back first" in archive("gnd", "review", IDA, "--reject", ids[0], status=2).stderr


def test_a_name_that_no_unit_mentions_any_more_leaves_the_queue(catalogue, ids, load):
    load(f"<persname>{IDA}</persname>", "", "")
    assert review.pending(catalogue) == []


def fill_in_table(archive, path, *answers, language="de"):
    archive("gnd", "review", "-o", path, "--lang", language)
    with path.open(encoding="utf-8-sig", newline="") as stream:
        headings, *rows = csv.reader(stream, delimiter=";")
    rows = [[answer, *row[1:]] for answer, row in zip(answers, rows, strict=True)]
    with path.open("w", encoding="cp1252", newline="") as stream:
        csv.writer(stream).writerows(row[::-1] for row in (headings, *rows))
    return path


@pytest.mark.parametrize("language", ["de", "en"])
def test_reading_a_table_twice_decides_only_once(archive, gnd, ids, tmp_path, language):
    path = fill_in_table(archive, tmp_path / "review.csv", "Ja ", "no", language=language)
    assert "1 link and 0 rejections" in archive("gnd", "review", "--read", path).stdout
    assert gnd.links()[OTTO] == ids[1]
    assert "0 links and 0 rejections" in archive("gnd", "review", "--read", path).stdout


@pytest.mark.parametrize("second", ["ja", "vielleicht"])
def test_a_table_with_an_error_decides_nothing(archive, gnd, ids, tmp_path, second):
    path = fill_in_table(archive, tmp_path / "review.csv", "ja", second)
    assert "review.csv, row 3" in archive("gnd", "review", "--read", path, status=2).stderr
    assert OTTO not in gnd.links()


def test_a_workbook_reads_back_and_holds_no_formula(archive, gnd, load, tmp_path):
    from zipfile import ZipFile

    gnd.add("person", "=Kagerer, Otto")
    load("<persname>=Kagerer, Otto</persname>")
    gnd.linked()
    archive("gnd", "review", "-o", tmp_path / "review.xlsx")
    with ZipFile(tmp_path / "review.xlsx") as book:
        assert b"=Kagerer" in book.read("xl/sharedStrings.xml")
        assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")
    assert "0 links" in archive("gnd", "review", "--read", tmp_path / "review.xlsx").stdout


def test_the_error_for_a_damaged_decision_names_its_line(archive, ids):
    with (archive.folder / "decisions" / "entities.jsonl").open("a", encoding="utf-8") as stream:
        stream.write('{"id": "d1", "act')
    assert "entities.jsonl, line 2" in archive("gnd", "history", status=2).stderr


@pytest.mark.parametrize("as_path", [str, Path])
def test_the_public_functions_accept_the_path_of_a_catalogue(archive, ids, as_path):
    folder = as_path(archive.folder)
    [case] = review.pending(folder)
    [rejection] = review.reject(folder, case.node, ids[2], "Ute")
    link = review.accept(folder, case.node, ids[1], "Ute")
    assert review.history(folder)[:2] == [link, rejection]
    assert review.count_pending(folder) == 0
    assert review.undo(folder, link.id, "Ute") == link
    assert review.count_pending(folder) == 1


def test_a_path_that_is_no_catalogue_is_an_error(tmp_path):
    with pytest.raises(FaszikelError, match="not a catalogue"):
        review.pending(tmp_path)


def test_the_public_names_are_the_documented_ones():
    functions = {"pending", "count_pending", "accept", "reject", "history", "undo"}
    assert set(review.__all__) == functions | {"Case", "Decision"}


@pytest.mark.parametrize("language", ["de", "en"])
@pytest.mark.parametrize(
    ("headings", "yes", "no"), [("Entscheidung;GND;Knoten", "ja", "nein"), ("Decision;GND;Node", "yes", "no")]
)
def test_a_table_in_either_language_is_read_in_either_language(
    archive, catalogue, gnd, ids, tmp_path, headings, yes, no, language
):
    """The words are spelt out here because tables with these words have been sent out."""
    node, path = review.pending(catalogue)[0].node, tmp_path / "review.csv"
    path.write_text(f"{headings}\n{no};{ids[2]};{node}\n{yes};{ids[1]};{node}\n", encoding="utf-8")
    archive("gnd", "review", "--read", path, "--lang", language)
    assert [(d.action, d.target) for d in review.history(catalogue)[:2]] == [
        ("link", ids[1]),
        ("reject", ids[2]),
    ]


@pytest.mark.parametrize("headings", ["Entscheidung;Decision;GND;Node", "Entscheidung;Decision;GND;Name"])
def test_a_table_with_two_decision_columns_is_refused(archive, ids, tmp_path, headings):
    path = tmp_path / "review.csv"
    path.write_text(f"{headings}\nja;no;{ids[1]};{OTTO}\n", encoding="utf-8")
    assert "lacks one of the columns" in archive("gnd", "review", "--read", path, status=2).stderr


def test_the_review_in_the_terminal_is_german_and_keeps_its_keys(archive, catalogue, ids):
    shown = archive("gnd", "review", "--lang", "de", input="q\n")
    assert "(Person, Einheiten: 2, 1930, agent/" in shown.stdout
    assert "n = keiner davon, Eingabetaste = später, q = Ende" in shown.stdout
    assert "Noch zu prüfen: 1 Name." in shown.stderr
    archive("gnd", "review", "--lang", "de", input="n\n")
    assert review.count_pending(catalogue) == 0


def test_a_german_run_stores_english_and_the_history_shows_german(archive, catalogue, gnd, load):
    gnd.add("place", "Musterau")
    load("<geogname>Musterau</geogname>")
    gnd.imported()
    assert "1 Name nachgeschlagen: 1 verknüpft" in archive("gnd", "link", "--offline", "--lang", "de").stdout
    assert review.history(catalogue)[0].reason == "Score 60. The name is the same."
    for text in ("verknüpfung", "the same"):
        assert "60 Punkte. Der Name ist derselbe." in archive("gnd", "history", text, "--lang", "de").stdout


def test_an_error_in_a_table_is_german_and_names_the_file(archive, ids, tmp_path):
    path = fill_in_table(archive, tmp_path / "review.csv", "ja", "ja", language="en")
    message = archive("gnd", "review", "--read", path, "--lang", "de", status=2).stderr
    assert "review.csv, " in message
    assert f"„{OTTO}“ ist mit GND {ids[1]} verknüpft." in message


def test_the_entity_commands_are_german(archive, load):
    load("<corpname>Bauamt</corpname>", "<geogname>Au</geogname>")
    assert "Körperschaft" in archive("entity", "list", "--lang", "de").stdout
    message = archive("entity", "merge", "Au", "Bauamt", "--lang", "de", status=2).stderr
    assert "„Au“ (Ort) und „Bauamt“ (Körperschaft) sind von verschiedener Art." in message
