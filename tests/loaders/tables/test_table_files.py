"""Files as people save them give the same units, or a message that names the cause."""

import codecs
from datetime import date

import pytest
import xlsxwriter

from faszikel.core.csv_writer import (
    escape_formula,
)
from faszikel.core.errors import InputError

WORKBOOKS = ("xlsx", "xls", "ods")
HEADINGS = ["Signatur", "Titel", "Laufzeit", "Personen", "Enthält"]
ROWS = [
    ["007", "Brücke; Straße, Größe", date(1950, 3, 14), "Müller, Hans; Weiß, Anna", 'Plan "Süd"\nFoto'],
    [12, "Wahlen", 1961, "", ""],
]
EXPECTED = [
    {
        "reference": ["007"],
        "title": ["Brücke; Straße, Größe"],
        "date": ["1950-03-14"],
        "indexPerson": ["Müller, Hans", "Weiß, Anna"],
        "contains": ['Plan "Süd"\nFoto'],
    },
    {"reference": ["12"], "title": ["Wahlen"], "date": ["1961"]},
]


def rows_of(source):
    return [unit for unit in source.units if not unit.implied]


def values_of(source):
    return [unit.values for unit in rows_of(source)]


@pytest.mark.parametrize("suffix", ["csv", "tsv", *WORKBOOKS])
def test_every_format_gives_the_same_units_and_counts_rows_as_shown(save, read, suffix):
    rows = [["Findbuch Musterau"], [], HEADINGS, ROWS[0], [], HEADINGS, ROWS[1], ["Summe", "", 2]]
    source = read(save(rows, suffix))
    assert values_of(source) == EXPECTED
    assert [unit.line for unit in rows_of(source)] == [4, 7]
    assert source.notes[0][1] == "Findbuch Musterau\nSumme\t\t2"


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850", "mac_roman"]
)
def test_encodings(save, read, encoding):
    text = save([HEADINGS, *ROWS], "csv").read_text(encoding="utf-8")
    assert values_of(read(text.encode(encoding))) == EXPECTED


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_separators_and_line_ends(read, separator, line_end):
    text = f'Signatur{separator}Titel{line_end}1{separator}"a, b; c | d"{line_end}'
    assert values_of(read(text)) == [{"reference": ["1"], "title": ["a, b; c | d"]}]


@pytest.mark.parametrize("suffix", WORKBOOKS)
def test_merged_cells(save, read, suffix):
    rows = [
        ["Signatur", "Titel", "Laufzeit", "", "Provenienz"],
        ["", "", "von", "bis", ""],
        ["Schulwesen"],
        ["A 1", "Neubau", 1900, 1910, "Bauamt"],
        ["A 2", "Umbau", 1920, 1920, ""],
    ]
    source = read(save(rows, suffix, merged=[(0, 2, 0, 3), (2, 0, 2, 4), (3, 4, 4, 4)]))
    group, *files = rows_of(source)
    assert (group.level, group.first("title")) == ("class", "Schulwesen")
    assert [(unit.parent, unit.first("date"), unit.first("provenance")) for unit in files] == [
        (group, "1900-1910", "Bauamt"),
        (group, "1920", "Bauamt"),
    ]


@pytest.mark.parametrize("suffix", WORKBOOKS)
def test_several_sheets(save, read, suffix):
    sheets = {
        "Legende": [["Kürzel", "Bedeutung"], ["Bl.", "Blatt"]],
        "Akten": [HEADINGS, ROWS[0]],
        "Leer": [],
        "Nachträge": [HEADINGS[::-1], ROWS[1][::-1]],
    }
    source = read(save(sheets, suffix))
    assert values_of(source) == EXPECTED
    assert [unit.sheet for unit in rows_of(source)] == ["Akten", "Nachträge"]
    assert source.notes == [("Legende", "Kürzel\tBedeutung\nBl.\tBlatt")]


@pytest.mark.parametrize("suffix", WORKBOOKS)
def test_hidden_rows_columns_and_sheets_reach_only_staff(save, archive, suffix):
    headings = ["Signatur", "Titel", "Klassifikation", "Bemerkung"]
    sheets = {
        "Akten": [headings, ["A 1", "Wahlen", "Rat", "Spalte"], ["A 2", "Zeile", "Geheimgruppe", ""]],
        "Mehr": [headings, ["A 3", "Blatt", "Rat", ""]],
    }
    archive("load", save(sheets, suffix, hidden_rows=[2], hidden_columns=[3], hidden_sheets=["Mehr"]))
    public, staff = "".join(archive.graph()), "".join(archive.graph("--audience", "staff"))
    assert "Wahlen" in public
    for secret in ('"Spalte"', '"Zeile"', '"Blatt"', "Geheimgruppe"):
        assert secret not in public
        assert secret in staff


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (7, "000", "007"),
        (1.1, "0.00", "1.10"),
        (27384, "#,##0", "27384"),
        (12, '"A "0', "A 12"),
        (123456789012, "General", "123456789012"),
        (18336, "dd.mm.yy", "14.03.1950"),
        (18336, "m/d/yy", "1950-03-14"),
        (18323, "mmm-yy", "1950-03"),
    ],
)
def test_a_number_is_read_as_its_cell_shows_it(tmp_path, read, value, code, text):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Signatur", "Titel"])
        sheet.write(1, 0, value, book.add_format({"num_format": code}))
    assert rows_of(read(tmp_path / "a.xlsx"))[0].first("reference") == text


def test_a_date_cell_is_spelled_as_the_guideline_asks(save, read):
    path = save([["Signatur", "Entstehungszeitraum"], ["Z 1.1", date(1971, 3, 2)]], "xlsx")
    assert rows_of(read(path, "zuerich"))[0].first("date") == "02.03.1971"


def test_a_code_that_became_a_date_is_reported(save, read):
    source = read(save([["Signatur", "Titel"], [date(2024, 12, 1), "Wahlen"]], "xlsx"))
    assert 'Column "Signatur", row 2: "2024-12-01" is a date' in str(source.notices[0])


@pytest.mark.parametrize(
    ("written", "codes"),
    [(["12.0", "13.0", "A 1"], ["12", "13", "A 1"]), (["3", "3.0", "3.10"], ["3", "3.0", "3.10"])],
)
def test_a_final_point_zero_is_removed_unless_it_may_be_part_of_a_code(read, written, codes):
    units = rows_of(read("Signatur;Jahr\n" + "".join(f"{code};1950.0\n" for code in written)))
    assert [(unit.first("reference"), unit.first("date")) for unit in units] == [(c, "1950") for c in codes]


@pytest.mark.parametrize(("other", "day"), [("25/12/1951", "03.04.1950"), ("12/25/1951", "04.03.1950")])
def test_other_dates_show_which_number_is_the_day(read, other, day):
    source = read(f"Signatur;Datum\n1;03/04/1950\n2;{other}\n")
    assert rows_of(source)[0].first("date") == day
    assert day in str(source.notices[0])


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("03/04/1950", "day or month may come first"),
        ("14.03.50", "without its century"),
        ("18336", "count of days"),
        ("#BEZUG!", "an error value"),
        ("dto.", "the value above"),
    ],
)
def test_a_doubtful_value_is_kept_and_reported(read, value, cause):
    source = read(f"Signatur;Datum\n1;{value}\n")
    assert rows_of(source)[0].first("date") == value
    assert f'Column "Datum", row 2: "{value}"' in str(source.notices[0])
    assert cause in str(source.notices[0])


@pytest.mark.parametrize("row", ["1;Huber; Anna;1990;2090", "1;Huber\nAnna;1990;2090"])
def test_a_row_whose_cells_have_moved_is_for_staff(read, row):
    source = read(f"Signatur;Titel;Laufzeit;Schutzfrist bis\n{row}\n2;Wahlen;1900;\n3;Rat;1900;\n")
    assert [unit.first("title") for unit in rows_of(source) if not unit.internal] == ["Wahlen", "Rat"]
    assert "wrong columns" in str(source.notices[0])


def test_rows_may_leave_out_their_empty_cells(read):
    source = read("Signatur;Titel;Laufzeit\n1;Wahlen\n2;Rat\n")
    assert not source.notices
    assert not any(unit.internal for unit in source.units)


@pytest.mark.parametrize("text", ["=1+1", "- Plan", "+49 30", "@home", "'=x", "'s Gravenhage", '="007"'])
def test_the_apostrophe_that_guards_against_formulas_is_removed(save, read, text):
    path = save([["Signatur", "Titel"], ["1", escape_formula(text)]], "csv")
    assert rows_of(read(path))[0].first("title") == text


def test_a_workbook_is_read_whatever_its_name(save, read):
    assert values_of(read(save([HEADINGS, *ROWS], "xlsx").read_bytes())) == EXPECTED


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"Signatur;Titel\n", "row 1: The table has headings but no rows"),
        (b";;\n;;\n", "The table is empty"),
        (b"A 1;Satzung;1900\nA 2;Wahlen;1901\n", "No headings were recognised"),
        (b'Signatur;Titel;Jahr\n1;"Wahlen', "line 2: A quotation mark"),
        (b"Signatur;A 1\nTitel;Wahlen\nLaufzeit;1900\n", "run down the first column"),
        (b"<html><table></table></html>", "This is HTML"),
        (b"%PDF-1.7", "neither text nor a workbook"),
        (codecs.BOM_UTF16_LE + b"S\x00i", "not valid utf-16"),
        (b"Signatur;Titel" + b";x" * 1000, "1,000 columns"),
    ],
)
def test_refusals_name_the_cause(read, data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)


@pytest.mark.parametrize("suffix", WORKBOOKS)
def test_a_truncated_workbook_is_refused(save, read, suffix):
    data = save([HEADINGS, *ROWS], suffix).read_bytes()
    with pytest.raises(InputError, match="damaged"):
        read(data[: len(data) // 3])


def test_a_stray_cell_far_away_is_refused_by_its_address(tmp_path, read):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet("Liste")
        sheet.write_row(0, 0, HEADINGS)
        sheet.write("XFD1048576", "x")
    with pytest.raises(InputError, match='sheet "Liste": The table reaches cell XFD1048576'):
        read(tmp_path / "a.xlsx")
