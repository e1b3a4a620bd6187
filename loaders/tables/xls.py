"""Reads the XLS workbooks of Excel 2003 and before."""

import io
from typing import Any

import xlrd  # type: ignore[import-untyped]

from faszikel.loaders.tables.grid import Sheet, check_size, tidy
from faszikel.loaders.tables.number_formats import BUILT_IN, number_text


def _text(cell: Any, formats: list[str], from_1904: bool) -> str:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return number_text(cell.value, formats[cell.xf_index], from_1904)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "true" if cell.value else "false"
    return tidy(xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else cell.value)


def read_xls(data: bytes, file: str) -> list[Sheet]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    codes = {key: entry.format_str or "" for key, entry in book.format_map.items()} | BUILT_IN
    formats = [codes.get(style.format_key, "") for style in book.xf_list]
    sheets, cells = [], 0
    for page in book.sheets():
        check_size(file, page.nrows, page.ncols, page.name, cells)
        cells += page.nrows * page.ncols
        rows = [[_text(cell, formats, book.datemode == 1) for cell in row] for row in page.get_rows()]
        sheet = Sheet(page.name, rows, hidden=page.visibility != 0)
        sheet.hidden_rows = {index for index, row in page.rowinfo_map.items() if row.hidden}
        sheet.hidden_columns = {
            index for index, col in page.colinfo_map.items() if col.hidden or not col.width
        }
        sheet.merged = [(top, left, bottom - 1, right - 1) for top, bottom, left, right in page.merged_cells]
        sheet.comments = {
            cell: link.url_or_path for cell, link in page.hyperlink_map.items() if link.type == "url"
        }
        sheet.comments |= {cell: tidy(note.text) for cell, note in page.cell_note_map.items()}
        sheets.append(sheet)
    return sheets
