"""The formats of a report, its language and its exit status."""

import csv
import io
import json

import pytest
from openpyxl import load_workbook
from rdflib import RDF, SH, Graph, Literal

from faszikel.catalogue.checking.checks import file_report
from faszikel.shapes.reports import write_report

FORMULA = '=HYPERLINK("x";"y")'


@pytest.fixture
def rows(table):
    """Row 3 lacks its title, and row 4 has a formula for its dates."""
    top = {"Stufe": "Bestand", "Signatur": "A 1", "Titel": "Bauamt", "Laufzeit": "1900-1950"}
    return table(
        top | {"Umfang": "1 m", "Provenienz": "Amt"},
        {"Stufe": "Akte", "Signatur": "A 1/1", "Titel": "", "Laufzeit": "1908"},
        {"Stufe": "Akte", "Signatur": "A 1/2", "Titel": "<r>Schule</r>", "Laufzeit": FORMULA},
    )


def test_json_has_the_promised_keys(report, rows):
    found = report(rows, status=1)
    missing, unreadable = found["findings"]
    assert found.keys() == {"units", "findings"}
    assert found["units"] == 3
    assert missing.pop("unit").startswith("http")
    assert missing == {
        "rule": "isadg/title-missing",
        "section": "3.1.2",
        "severity": "error",
        "message": "The title is missing. Copy the unit's own title, or supply one.",
        "reference": "A 1/1",
        "value": None,
        "suggestion": None,
        "file": str(rows),
        "line": 3,
        "column": "Titel",
    }
    assert (unreadable["rule"], unreadable["section"]) == ("common/date-unreadable", "3.1.3")
    assert (unreadable["value"], unreadable["line"], unreadable["column"]) == (FORMULA, 4, "Laufzeit")


def test_text_groups_by_rule_with_a_few_examples(run, fonds, component):
    path = fonds(component("A 1/0"), *(component(f"A 1/{n}", title="") for n in range(1, 8)))
    lines = run("check", path, "--lang", "en", status=1).stdout.splitlines()
    assert lines[0] == "ERROR isadg/title-missing (Section 3.1.2): 7 findings"
    assert lines[2] == f"    {path}, line 3: A 1/1"
    assert lines[7] == "    … and 2 more"
    assert lines[9] == "9 units in 1 file, checked against isadg: 7 errors."


def test_text_passes_no_control_character_to_the_terminal(run, table):
    path = table({"Signatur": "A 1", "Titel": "Bauamt", "Laufzeit": "\x9b2J\u202ealt"})
    text = run("check", path, status=1).stdout
    assert "alt" in text
    assert not {"\x9b", "\u202e"} & set(text)


def test_turtle_is_a_standard_validation_report(run, rows, fonds):
    graph = Graph().parse(data=run("check", rows, "--format", "turtle", status=1).stdout, format="turtle")
    (top,) = graph.subjects(RDF.type, SH.ValidationReport)
    results = list(graph.objects(top, SH.result))
    assert graph.value(top, SH.conforms) == Literal(False)
    assert [graph.value(result, SH.sourceConstraintComponent) for result in results] == [
        SH.MinCountConstraintComponent,
        SH.SPARQLConstraintComponent,
    ]
    for result in results:
        assert graph.value(result, SH.resultSeverity) == SH.Violation
        assert all(graph.value(result, p, any=False) for p in (SH.focusNode, SH.sourceShape, SH.resultPath))
        assert {message.language for message in graph.objects(result, SH.resultMessage)} == {"de", "en"}
    assert graph.value(results[1], SH.value) == Literal(FORMULA)
    clean = Graph().parse(data=run("check", fonds(), "--format", "turtle").stdout, format="turtle")
    assert list(clean.objects(None, SH.conforms)) == [Literal(True)]


def test_csv_has_a_row_for_each_finding_and_no_formula(run, rows):
    text = run("check", rows, "--format", "csv", status=1).stdout_bytes.decode("utf-8-sig")
    found = list(csv.DictReader(io.StringIO(text)))
    assert [(row["line"], row["column"], row["value"]) for row in found] == [
        ("3", "Titel", ""),
        ("4", "Laufzeit", f"'{FORMULA}"),
    ]


@pytest.mark.parametrize("loaded", [False, True])
def test_the_workbook_marks_the_faulty_cells_and_holds_no_formula(loaded, run, archive, rows, tmp_path):
    target = tmp_path / "report.xlsx"
    if loaded:
        archive("load", rows)
    archive("check", *([] if loaded else [rows]), "-o", target, "--lang", "de", status=1)
    book = load_workbook(target)
    assert book.sheetnames == ["Arbeitsliste", "Übersicht", "table"]
    tasks = list(book["Arbeitsliste"].values)
    assert [task[2:4] for task in tasks] == [("Zeile", "Signatur"), (3, "A 1/1"), (4, "A 1/2")]
    sheet = book["table"]
    assert [cell.value.strip() for cell in sheet[4][:4]] == ["Akte", "A 1/2", "<r>Schule</r>", FORMULA]
    cells = [cell for row in sheet["A2:F4"] for cell in row]
    assert [cell.coordinate for cell in cells if cell.fill.fill_type] == ["C3", "D4"]
    assert "Der Titel fehlt" in sheet["C3"].comment.text
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


@pytest.mark.parametrize(
    ("locale", "option", "expected"),
    [
        ("de_CH.UTF-8", (), "Der Titel fehlt"),
        ("fr_FR.UTF-8", (), "The title is missing"),
        ("de_DE.UTF-8", ("--lang", "en"), "The title is missing"),
        ("C", ("--lang", "de"), "Der Titel fehlt"),
    ],
)
def test_the_language_is_the_options_else_the_locales(locale, option, expected, run, rows, monkeypatch):
    monkeypatch.delenv("LANGUAGE", raising=False)
    monkeypatch.setenv("LC_ALL", locale)
    assert expected in run("check", rows, *option, status=1).stdout


def test_warnings_alone_are_no_failure(report, fonds, component):
    found = report(fonds(component("A 1/1", date="1960")), status=0)
    assert [finding["severity"] for finding in found["findings"]] == ["warning"]


def test_a_file_that_cannot_be_read_is_named_in_the_report(run, fonds, tmp_path):
    cut = tmp_path / "cut.xml"
    cut.write_text("<ead><archdesc>", "utf-8")
    result = run("check", cut, fonds(), "--format", "json", status=2)
    found = json.loads(result.stdout)
    assert found["units"] == 1
    assert found["unread"][0].startswith(str(cut))
    assert found["unread"][0] in result.stderr
    for name in ("text", "html"):
        text = run("check", cut, fonds(), "--format", name, "--lang", "en", status=2).stdout
        assert "1 file could not be read" in text
    assert run("check", cut, status=2).stdout == ""


def test_a_report_never_overwrites_what_is_checked(run, rows):
    before = rows.read_bytes()
    for path in (rows, rows.parent):
        assert "would overwrite" in run("check", path, "-o", rows, status=2).stderr
    assert rows.read_bytes() == before


@pytest.mark.parametrize("name", ["text", "json", "html", "xlsx", "csv", "turtle"])
def test_an_empty_catalogue_has_a_report(name, archive):
    result = archive("check", "--format", name)
    assert result.stdout_bytes
    assert "The catalogue is empty" in result.stderr


def test_a_report_can_show_its_files_under_other_names(rows):
    report, stream = (
        file_report([rows]).renamed(lambda text: text.replace(str(rows), "Liste.csv")),
        io.BytesIO(),
    )
    write_report(report, "xlsx", "de", stream)
    book = load_workbook(stream)
    assert (book["Arbeitsliste"]["B2"].value, book["Liste"]["B3"].value) == ("Liste.csv", "A 1/1")
