"""Decisions: made in the terminal or a table, kept as text, and taken back."""

import csv
import json
import shutil

import pytest

from faszikel.authority import review
from faszikel.catalogue.folder import Catalogue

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


def test_a_link_is_kept_with_its_reasons_and_the_rest_waits(archive, catalogue, ids):
    [line] = (archive.folder / "decisions" / "entities.jsonl").read_text(encoding="utf-8").splitlines()
    made = json.loads(line)
    assert (made["by"], made["action"], made["name"], made["target"]) == (
        "faszikel gnd link",
        "link",
        IDA,
        ids[0],
    )
    assert "The birth agrees: 1868." in made["reason"]
    [case] = review.pending(catalogue)
    assert (case.name, case.kind, case.units, case.years) == (OTTO, "Person", 2, "1930")
    assert [candidate.record.id for candidate in case.candidates] == ids[1:3]
    assert review.pending(catalogue, 1) == []


def test_a_dry_run_keeps_nothing(archive, gnd, load):
    gnd.add("place", "Musterau")
    load("<geogname>Musterau</geogname>")
    gnd.imported()
    assert "1 would be linked" in archive("gnd", "link", "--offline", "--dry-run").stdout
    assert list((archive.folder / "decisions").iterdir()) == []


def test_review_in_the_terminal(archive, catalogue, gnd, ids):
    archive("gnd", "review", input="")
    result = archive("gnd", "review", "--by", "Ute", "--lang", "de", input=f"7\n{ids[3]}\n1\n")
    assert "Der Name ist derselbe." in result.stdout
    assert "'7' is no GND id" in result.stderr
    assert "cannot be Musterau" in result.stderr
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
    [made] = review.history(catalogue)
    assert made.id in archive("gnd", "history", "lindner").stdout
    archive("gnd", "undo", made.id, "d000", status=2)
    assert gnd.links() == {IDA: ids[0]}
    archive("gnd", "undo", made.id)
    assert review.count_pending(catalogue) == 2
    gnd.linked()
    assert gnd.links() == {}
    review.accept(catalogue, made.node, ids[0], "Ute")
    assert gnd.links() == {IDA: ids[0]}


def test_a_rejection_can_be_taken_back(catalogue, ids):
    rejections = review.reject(catalogue, review.pending(catalogue)[0].node, None, "Ute")
    assert (len(rejections), review.count_pending(catalogue)) == (2, 0)
    review.undo(catalogue, rejections[1].id, "Ute")
    assert [c.record.id for c in review.pending(catalogue)[0].candidates] == [ids[2]]


def test_a_linked_name_is_not_linked_again(archive, ids):
    assert "Take that back first" in archive("gnd", "review", IDA, "--accept", ids[1], status=2).stderr
    assert "Take that back first" in archive("gnd", "review", IDA, "--reject", ids[0], status=2).stderr


def test_a_name_that_has_gone_leaves_the_queue(catalogue, ids, load):
    load(f"<persname>{IDA}</persname>", "", "")
    assert review.pending(catalogue) == []


def filled_in(archive, path, *answers, language="de"):
    archive("gnd", "review", "-o", path, "--lang", language)
    with path.open(encoding="utf-8-sig", newline="") as stream:
        headings, *rows = csv.reader(stream, delimiter=";")
    rows = [[answer, *row[1:]] for answer, row in zip(answers, rows, strict=True)]
    with path.open("w", encoding="cp1252", newline="") as stream:
        csv.writer(stream).writerows(row[::-1] for row in (headings, *rows))
    return path


@pytest.mark.parametrize("language", ["de", "en"])
def test_a_table_is_read_back_once(archive, gnd, ids, tmp_path, language):
    path = filled_in(archive, tmp_path / "review.csv", "Ja ", "no", language=language)
    assert "1 link and 0 rejections" in archive("gnd", "review", "--read", path).stdout
    assert gnd.links()[OTTO] == ids[1]
    assert "0 links and 0 rejections" in archive("gnd", "review", "--read", path).stdout


@pytest.mark.parametrize("second", ["ja", "vielleicht"])
def test_a_table_with_a_fault_decides_nothing(archive, gnd, ids, tmp_path, second):
    path = filled_in(archive, tmp_path / "review.csv", "ja", second)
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


def test_a_damaged_line_is_named(archive, ids):
    with (archive.folder / "decisions" / "entities.jsonl").open("a", encoding="utf-8") as stream:
        stream.write('{"id": "d1", "act')
    assert "entities.jsonl, line 2" in archive("gnd", "history", status=2).stderr
