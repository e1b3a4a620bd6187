"""Writes the same rows in each of the five formats, and reads them as the commands do."""

import csv
import zipfile
from datetime import date, datetime
from html import escape

import pytest
import xlsxwriter
import xlwt

from faszikel.loaders.files import InputFile
from faszikel.loaders.formats import read_source
from faszikel.shapes.profiles.loading import load_profile


def _write_text_file(path, sheets, **_):
    with path.open("w", encoding="utf-8", newline="") as stream:
        for rows in sheets.values():
            csv.writer(stream, delimiter="\t" if path.suffix == ".tsv" else ";").writerows(rows)


def _cells(rows):
    return ((r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row) if value != "")


def _write_xlsx(path, sheets, merged, hidden_rows, hidden_columns, hidden_sheets):
    with xlsxwriter.Workbook(
        path, {"default_date_format": "yyyy-mm-dd", "strings_to_formulas": False}
    ) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for corners in merged:
                sheet.merge_range(*corners, "")
            for row, column, value in _cells(rows):
                sheet.write(row, column, value)
            for row in hidden_rows:
                sheet.set_row(row, options={"hidden": True})
            for column in hidden_columns:
                sheet.set_column(column, column, options={"hidden": True})
            if name in hidden_sheets:
                sheet.hide()


def _write_xls(path, sheets, merged, hidden_rows, hidden_columns, hidden_sheets):
    book, day = xlwt.Workbook(), xlwt.easyxf(num_format_str="YYYY-MM-DD")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for top, left, bottom, right in merged:
            sheet.merge(top, bottom, left, right)
        for row, column, value in _cells(rows):
            sheet.write(row, column, value, day if isinstance(value, date) else xlwt.Style.default_style)
        for row in hidden_rows:
            sheet.row(row).hidden = True
        for column in hidden_columns:
            sheet.col(column).hidden = True
        sheet.visibility = int(name in hidden_sheets)
    book.save(path)


def _ods_cell(value, spans):
    attributes, shown = 'office:value-type="string"', str(value)
    if isinstance(value, date):
        attributes = f'office:value-type="date" office:date-value="{value.isoformat()}"'
        shown = datetime.strftime(value, "%d.%m.%y")
    elif not isinstance(value, str):
        attributes, shown = f'office:value-type="float" office:value="{value}"', f"{value:g}"
    text = "".join(f"<text:p>{escape(line)}</text:p>" for line in shown.split("\n"))
    return (
        f"<table:table-cell {attributes} {spans}>{text}</table:table-cell>"
        if shown
        else "<table:table-cell/>"
    )


def _write_ods(path, sheets, merged, hidden_rows, hidden_columns, hidden_sheets):
    spans = {
        (
            top,
            left,
        ): f'table:number-rows-spanned="{end - top + 1}" table:number-columns-spanned="{right - left + 1}"'
        for top, left, end, right in merged
    }
    collapsed, body = 'table:visibility="collapse"', ""
    for name, rows in sheets.items():
        body += f'<table:table table:name="{name}" table:style-name="{name in hidden_sheets}">'
        body += "".join(f"<table:table-column {collapsed * (c in hidden_columns)}/>" for c in range(20))
        for r, row in enumerate(rows):
            cells = "".join(_ods_cell(value, spans.get((r, c), "")) for c, value in enumerate(row))
            body += f"<table:table-row {collapsed * (r in hidden_rows)}>{cells}</table:table-row>"
        # LibreOffice fills a sheet up to its last row and column.
        body += '<table:table-row table:number-rows-repeated="1048000">'
        body += '<table:table-cell table:number-columns-repeated="16384"/></table:table-row></table:table>'
    names = ("office", "style", "table", "text")
    prefixes = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in names)
    style = '<style:style style:name="True"><style:table-properties table:display="false"/></style:style>'
    with zipfile.ZipFile(path, "w") as package:
        package.writestr(
            "content.xml", f"<office:document-content {prefixes}>{style}{body}</office:document-content>"
        )


@pytest.fixture
def save(tmp_path):
    """Saves rows, or sheets of rows by name, in the format of the suffix."""

    def save_table(rows, suffix, merged=(), hidden_rows=(), hidden_columns=(), hidden_sheets=()):
        path = tmp_path / f"table.{suffix}"
        {"xlsx": _write_xlsx, "xls": _write_xls, "ods": _write_ods}.get(suffix, _write_text_file)(
            path,
            rows if isinstance(rows, dict) else {"Liste": rows},
            merged=merged,
            hidden_rows=hidden_rows,
            hidden_columns=hidden_columns,
            hidden_sheets=hidden_sheets,
        )
        return path

    return save_table


@pytest.fixture
def read(tmp_path):
    """Reads a file, or the text or bytes of a CSV file; `mapping` is the text of a mapping."""

    def read_table(given, profile="isadg", mapping=None):
        if isinstance(given, str | bytes):
            (tmp_path / "text.csv").write_bytes(given.encode("utf-8") if isinstance(given, str) else given)
            given = tmp_path / "text.csv"
        path = tmp_path / "mapping.toml"
        if mapping is not None:
            path.write_text(mapping, encoding="utf-8")
        return read_source(InputFile(given), load_profile(profile).options(None if mapping is None else path))

    return read_table
