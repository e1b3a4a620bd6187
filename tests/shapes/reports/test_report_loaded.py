"""The XLSX report keeps what closes a row, and loads as the table alone."""

import shutil
import subprocess
from datetime import date

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.comments import Comment
from openpyxl.styles import Font, PatternFill

from faszikel.loaders.files import InputFile
from faszikel.loaders.tables.sheets import read_sheets

HEADINGS = ["Signatur", "Titel", "Laufzeit", "Enthält", "Bearbeitung"]
ROWS = [
    ["A 1", "Bau der Schule.", "1950 - 53", "Pläne", "Entwurf"],
    ["A 2", "Streitsache Kranich.", "1961 - 62", "Gutachten", "Aktennotiz"],
    ["A 3", "Friedhof", "1901-1960", "Lageplan", ""],
    ["A 4", "Feuerwehr", date(1961, 3, 4), "", ""],
]


def fill(colour):
    return PatternFill("solid", fgColor=colour)


def style_row(sheet, **styles):
    for cell in sheet[3]:
        for name, style in styles.items():
            setattr(cell, name, style)


def add_sheet(sheet, name, state="visible"):
    other = sheet.parent.create_sheet(name)
    other.sheet_state = state
    for cells in (HEADINGS, ["B 1", "Zweite Liste.", "1970"]):
        other.append(cells)


def add_title(sheet):
    sheet.insert_rows(1)
    sheet["A1"] = "Vertraulich"


def merge_closure(sheet):
    sheet["F1"], sheet["F2"] = "Sperrvermerk", "gesperrt bis 2170"
    sheet.merge_cells("F2:F3")


MARKINGS = {
    "none": lambda sheet: None,
    "hidden row": lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True),
    "hidden field": lambda sheet: setattr(sheet.column_dimensions["D"], "hidden", True),
    "hidden note": lambda sheet: setattr(sheet.column_dimensions["E"], "hidden", True),
    "hidden sheet": lambda sheet: add_sheet(sheet, "Nachtrag", "hidden"),
    "sheet name": lambda sheet: add_sheet(sheet, "Nachtrag zur Liste 1970 intern"),
    "title": add_title,
    "merged closure": merge_closure,
    "comment": lambda sheet: setattr(sheet["B3"], "comment", Comment("gesperrt bis 2170", "")),
    "link": lambda sheet: setattr(sheet["B3"], "hyperlink", "https://archiv.example/intern/2"),
    "fill": lambda sheet: style_row(sheet, fill=fill("FF0000")),
    "struck red text": lambda sheet: style_row(sheet, font=Font(strike=True, color="FF0000")),
    "print header": lambda sheet: setattr(sheet.oddHeader.center, "text", "Vertraulich"),
}


@pytest.fixture
def workbook(tmp_path):
    def write(*markings, name="liste.xlsx"):
        book = Workbook()
        book.active.title = "Akten"
        for cells in (HEADINGS, *ROWS):
            book.active.append(cells)
        for marking in markings:
            MARKINGS[marking](book.active)
        book.save(tmp_path / name)
        return tmp_path / name

    return write


@pytest.fixture
def report_on(archive, tmp_path):
    def check(*paths, language="de", profile="bayern"):
        target = tmp_path / "bericht.xlsx"
        archive("check", *paths, "--profile", profile, "--lang", language, "-o", target, status=None)
        return target

    return check


def views(archive):
    """Return the public's and the reading room's view, and the texts and signs that staff see of the units."""
    query = "SELECT ?text { ?unit a rico:RecordResource ; rico:title|fz:labelledNote/fz:text ?text }"
    texts = sorted(row["text"] for row in archive.select(query, "--audience", "staff"))
    signs = archive.select("SELECT * { ?unit fz:sign ?sign } ORDER BY ?unit ?sign", "--audience", "staff")
    return archive.graph(), archive.graph("--audience", "reading-room"), texts, signs


def assert_loads_alike(archive, report):
    before = views(archive)
    assert "Only its table was read" in archive("load", report).stderr
    assert views(archive) == before
    assert len(archive("list").stdout.splitlines()) == 3  # two lines of headings, and one source


@pytest.mark.parametrize("marking", MARKINGS)
def test_the_copy_of_a_file_gives_the_same_views(archive, workbook, report_on, marking):
    path = workbook(marking)
    archive("load", path)
    assert_loads_alike(archive, report_on(path, language="en" if "hidden" in marking else "de"))


@pytest.mark.parametrize("marking", MARKINGS)
def test_the_copy_from_a_catalogue_gives_the_same_views(archive, workbook, report_on, marking):
    archive("load", workbook(marking))
    assert_loads_alike(archive, report_on())


@pytest.mark.parametrize("of_catalogue", [False, True])
@pytest.mark.parametrize("name", ["liste_vertraulich.xlsx", "liste_vertraulich.csv", "legende.csv"])
def test_signs_that_depend_on_the_file_are_kept(archive, workbook, report_on, name, of_catalogue):
    path = workbook(name=name)
    if path.suffix == ".csv":
        title = "rot = gesperrt\n" if name == "legende.csv" else ""
        path.write_text(f"{title}Signatur;Titel;Laufzeit\nA 1;Schule.;2001\nA 2;Markt;2002\n", "utf-8")
    archive("load", path)
    assert not archive.titles()
    report = report_on() if of_catalogue else report_on(path)
    # A legend gives a further sign in a workbook, so the trial of the rebuilt table fails.
    archive("load", report, status=2 if (name, of_catalogue) == ("legende.csv", True) else 0)
    assert not archive.titles()
    assert name == "legende.csv" or len({row["sign"] for row in views(archive)[-1]}) == 1


def test_the_reader_gets_the_original_sheets_back(workbook, report_on):
    path = workbook(*MARKINGS.keys() - {"title"})
    originals, copies = read_sheets(InputFile(path)), read_sheets(InputFile(report_on(path)))
    for original, copy in zip(originals, copies, strict=True):
        for name in (
            "name",
            "rows",
            "hidden",
            "hidden_rows",
            "hidden_columns",
            "merged",
            "comments",
            "links",
            "styles",
        ):
            assert getattr(copy, name) == getattr(original, name)
        assert copy.page_texts == original.page_texts


@pytest.mark.parametrize("loaded", [False, True])
def test_hidden_rows_and_columns_stay_hidden(archive, workbook, report_on, loaded):
    path = workbook("hidden row", "hidden field")
    if loaded:
        archive("load", path)
    sheet = load_workbook(report_on() if loaded else report_on(path))["Akten"]
    assert [row for row in range(1, 6) if sheet.row_dimensions[row].hidden] == [3]
    assert [column for column in "ABCDEF" if sheet.column_dimensions[column].hidden] == ["D"]


def test_the_archivists_corrections_and_comments_are_loaded(archive, workbook, report_on):
    report = report_on(workbook("hidden row"))
    book = load_workbook(report)
    del book["Arbeitsliste"], book["Übersicht"]
    sheet = book["Akten"]
    sheet["B2"], sheet["G1"], sheet["G2"] = "Bau der Volksschule", "Umfang", "2 Bände"
    sheet["B2"].comment = Comment(f"{sheet['B2'].comment.text}\nTitel vom Deckel", "")
    book.save(report)
    archive("load", report)
    staff = "\n".join(archive.graph("--audience", "staff"))
    assert all(text in staff for text in ("Bau der Volksschule", "2 Bände", '"Titel vom Deckel"'))
    assert "Befunde" not in staff
    assert "Satzzeichen" not in staff
    assert "Streitsache Kranich." not in archive.titles()


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_it_loads_alike_after_libreoffice_has_saved_it(archive, workbook, report_on, tmp_path, suffix):
    path = workbook("hidden row", "hidden field", "hidden sheet", "comment", "link", "fill")
    archive("load", path)
    profile = f"-env:UserInstallation={(tmp_path / 'office').as_uri()}"
    options = ["--headless", "--convert-to", suffix, "--outdir", tmp_path / "saved"]
    subprocess.run(
        ["soffice", profile, *options, report_on(path)], check=True, capture_output=True, timeout=180
    )
    saved = tmp_path / "saved" / f"bericht.{suffix}"
    assert_loads_alike(archive, saved)
    assert read_sheets(InputFile(saved))[0].styles.keys() == {2}


def test_a_shifted_row_of_a_text_file_stays_for_staff(archive, report_on, tmp_path):
    path = tmp_path / "liste.csv"
    path.write_text(
        "Signatur;Titel;Laufzeit\nA 1;Schule.;1900\nA 2;Streit;Kranich;1961\nA 3;Markt;1910\n", "utf-8"
    )
    archive("load", path)
    assert "Streit" not in archive.titles()
    assert_loads_alike(archive, report_on(path))


def test_a_row_from_a_catalogue_stays_for_staff_when_it_is_shown(archive, workbook, report_on):
    archive("load", workbook("hidden row"))
    book = load_workbook(report := report_on())
    book["Akten"].row_dimensions[3].hidden = False
    book.save(report)
    assert_loads_alike(archive, report)


def test_a_rebuilt_table_that_lacks_something_is_refused(archive, table, report_on):
    rows = [{"Signatur": "1", "Titel": "Schule", "Bemerkung": "alt", "Anmerkung": "neu"}]
    archive("load", table(*rows), table({"Signatur": "B 1", "Titel": "Markt"}, name="other.csv"))
    assert "is for reading only" in archive("load", report_on(), status=2).stderr
    archive("remove", "other.csv")
    book = Workbook()
    book.active.append(["Signatur", "Titel"])
    book.active.append(["1", "Schule"])
    book.create_sheet("Personen").append(["Name", "GND"])
    book["Personen"].append(["Kranich, Otto", ""])
    book.save(path := table(*rows).with_suffix(".xlsx"))
    archive("remove", "table.csv")
    archive("load", path)
    assert "is for reading only" in archive("load", report_on(), status=2).stderr


def test_a_report_on_several_files_loads_once_it_holds_one(archive, workbook, table, report_on):
    report = report_on(workbook(), table({"Signatur": "B 1", "Titel": "Markt"}))
    assert "several files (liste.xlsx, table.csv)" in archive("load", report, status=2).stderr
    book = load_workbook(report)
    del book["Akten"]
    book.save(report)
    archive("load", report)
    assert archive.titles().keys() == {"Bestand ohne Titel", "Markt"}


def test_a_report_without_a_table_is_refused(archive, ead, report_on):
    assert "holds no table" in archive("load", report_on(ead()), status=2).stderr


@pytest.mark.parametrize(
    "words",
    [("Schwere", "Regel", "Was zu tun ist", "Befunde"), ("Severity", "Rule", "What to do", "Findings")],
)
@pytest.mark.parametrize("has_work_list", [True, False])
def test_a_report_of_an_earlier_version_is_refused(archive, workbook, words, has_work_list):
    book = load_workbook(path := workbook())
    book["Akten"]["F1"] = words[-1]
    if has_work_list:
        book.create_sheet("Liste", 0).append(words[:-1])
    else:
        book["Akten"]["F1"].fill = fill("E6E4DF")
    book.save(path)
    assert "sheets that were hidden" in archive("load", path, status=2).stderr
    assert "ausgeblendet" in archive("load", path, "--lang", "de", status=2).stderr


def test_a_tables_own_column_of_findings_is_kept(archive, table, report_on):
    path = table({"Signatur": "1", "Titel": "Grabung.", "Befunde": "Pfostenlöcher"})
    archive("load", report_on(path))
    assert "Pfostenlöcher" in "".join(archive.graph("--audience", "staff"))
