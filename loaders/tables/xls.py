"""Reads the XLS workbooks of Excel 2003 and before."""

import io
from typing import Any

import xlrd  # type: ignore[import-untyped]

from faszikel.loaders.tables.colours import make_style, merge_styles
from faszikel.loaders.tables.grid import BOLD, ITALIC, UNDERLINED, CellStyle, Sheet, check_size, clean_text
from faszikel.loaders.tables.number_formats import BUILT_IN_FORMATS, format_cell_number


def _read_cell(cell: Any, number_formats: list[str], counts_from_1904: bool) -> str:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return format_cell_number(cell.value, number_formats[cell.xf_index], counts_from_1904)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "true" if cell.value else "false"
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return clean_text(xlrd.error_text_from_code[cell.value])
    return clean_text(cell.value)


def _read_sheet(worksheet: Any, number_formats: list[str], counts_from_1904: bool) -> Sheet:
    rows = [
        [_read_cell(cell, number_formats, counts_from_1904) for cell in row] for row in worksheet.get_rows()
    ]
    links = {cell: link.url_or_path for cell, link in worksheet.hyperlink_map.items() if link.type == "url"}
    comments = {cell: clean_text(note.text) for cell, note in worksheet.cell_note_map.items()}
    return Sheet(
        worksheet.name,
        rows,
        hidden=worksheet.visibility != 0,
        hidden_rows={index for index, row in worksheet.rowinfo_map.items() if row.hidden},
        hidden_columns={
            index for index, column in worksheet.colinfo_map.items() if column.hidden or not column.width
        },
        merged=[(top, left, bottom - 1, right - 1) for top, bottom, left, right in worksheet.merged_cells],
        comments=comments,
        links=links,
    )


def _read_rgb(workbook: Any, colour_index: int) -> str:
    return bytes(workbook.colour_map.get(colour_index) or ()).hex().upper()


def _read_style(workbook: Any, font_index: int, background: Any = None) -> CellStyle | None:
    font = workbook.font_list[font_index]
    is_filled = background and background.fill_pattern
    fill = _read_rgb(workbook, background.pattern_colour_index) if is_filled else ""
    settings = {BOLD: font.weight > 400, ITALIC: font.italic, UNDERLINED: font.underline_type}
    faces = frozenset(face for face, is_set in settings.items() if is_set)
    return make_style(fill, _read_rgb(workbook, font.colour_index), bool(font.struck_out), faces)


def _add_styles(sheet: Sheet, worksheet: Any, styles: list[CellStyle | None]) -> None:
    """Add the styles of the cells, and of parts of their texts, to the sheet."""
    for row, cells in enumerate(sheet.rows):
        found = {}
        for column in range(len(cells)):
            style = styles[worksheet.cell_xf_index(row, column)]
            for _, font_index in worksheet.rich_text_runlist_map.get((row, column), ()):
                if run_style := _read_style(worksheet.book, font_index):
                    style = merge_styles(style, run_style)
            if style:
                found[column] = style
        if found:
            sheet.set_styles(row, found)


def read_xls(data: bytes, file: str) -> list[Sheet]:
    """Return the worksheets of an XLS workbook, hidden ones included."""
    workbook = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    codes = {key: entry.format_str or "" for key, entry in workbook.format_map.items()} | BUILT_IN_FORMATS
    number_formats = [codes.get(style.format_key, "") for style in workbook.xf_list]
    styles = [_read_style(workbook, style.font_index, style.background) for style in workbook.xf_list]
    sheets, cell_count = [], 0
    for worksheet in workbook.sheets():
        check_size(file, worksheet.nrows, worksheet.ncols, worksheet.name, cell_count)
        cell_count += worksheet.nrows * worksheet.ncols
        sheets.append(_read_sheet(worksheet, number_formats, counts_from_1904=workbook.datemode == 1))
        _add_styles(sheets[-1], worksheet, styles)
    return sheets
