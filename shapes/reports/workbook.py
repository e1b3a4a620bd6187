"""Writes the sheets, rows and cells of a report's workbook."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any, BinaryIO

from xlsxwriter import Workbook  # type: ignore[import-untyped]

from faszikel.core.i18n import Text, tr
from faszikel.loaders.tables.check_reports import HEADING_FILL, REPORT_FILLS, SEVERITY_FILLS
from faszikel.loaders.tables.grid import CellStyle, DateCell

# Excel's limits.
MAX_ROWS = 1_048_576
MAX_CELL_LENGTH = 32_766
MAX_PAGE_TEXT_LENGTH = 250  # of a header or footer
_MAX_SHEET_NAME_LENGTH = 31
_FIRST_DATE = datetime(1900, 3, 1)  # spreadsheets disagree about the days before it
_FORBIDDEN_IN_SHEET_NAME = re.compile(r"[\[\]:*?/\\\x00-\x1f]")

# Each form in which the table readers give a date cell, with the number format that they read in that form.
_DATE_FORMATS = {
    "%d.%m.%Y": "dd.mm.yyyy",
    "%Y-%m-%d": "yyyy-mm-dd",
    "%m.%Y": "mm.yyyy",
    "%Y-%m": "yyyy-mm",
    "%Y": "yyyy",
    "%d.%m.%Y %H:%M": "dd.mm.yyyy hh:mm",
    "%Y-%m-%d %H:%M": "yyyy-mm-dd hh:mm",
}
_FILLS = {"": "", "heading": HEADING_FILL, **SEVERITY_FILLS}
_PLAIN = CellStyle()
_TEXT_FORMAT = "@"

CellValue = str | int | None


def _parse_date_cell(text: str) -> tuple[datetime, str] | None:
    """Return the date and the number format that give this text again."""
    for form, number_format in _DATE_FORMATS.items():
        with suppress(ValueError):
            moment = datetime.strptime(text, form)
            if moment >= _FIRST_DATE and moment.strftime(form) == text:
                return moment, number_format
    return None


def _distinct_fill(fill: str) -> str:
    """Return a table's own fill, changed imperceptibly if it is one that loading would take for the report's."""
    return f"{int(fill, 16) ^ 1:06X}" if fill in REPORT_FILLS else fill


def escape_page_text(text: str) -> str:
    """Return a text for a header or footer, in which an ampersand would start a code."""
    return text.replace("&", "&&")


class ReportWorkbook:
    """A workbook in which every cell is a text, a number or a date, so that nothing can become a formula or a link."""

    def __init__(self, stream: BinaryIO, language: str) -> None:
        self.language = language
        self._workbook = Workbook(stream, {"constant_memory": True, "use_zip64": True})
        self._formats: dict[tuple[str, CellStyle, str], Any] = {}
        self._number_format = self._workbook.add_format({"valign": "top", "align": "left"})
        self._sheet_names = {"history"}  # in lower case; Excel reserves this one

    def reserve_name(self, wanted_name: Text) -> str:
        """Return a name for a sheet, changed as far as is needed to be unique and allowed in Excel."""
        allowed = _FORBIDDEN_IN_SHEET_NAME.sub(" ", str(wanted_name))
        stem = allowed[:_MAX_SHEET_NAME_LENGTH].strip("' ") or str(tr("Table"))
        name, number = stem, 1
        while name.lower() in self._sheet_names:
            number += 1
            name = f"{stem[: _MAX_SHEET_NAME_LENGTH - 5]} {number}"
        self._sheet_names.add(name.lower())
        return name

    def add_sheet(self, reserved_name: str, column_widths: Iterable[int], footer: str) -> Any:
        """Add a sheet. Its footer tells the table reader what the sheet is."""
        sheet = self._workbook.add_worksheet(reserved_name)
        sheet.set_footer(f"&L{escape_page_text(footer)[: MAX_PAGE_TEXT_LENGTH - 2].rstrip('&')}")
        for column, width in enumerate(column_widths):
            sheet.set_column(column, column, width)
        return sheet

    def _format(self, mark: str, own: CellStyle, number_format: str = _TEXT_FORMAT) -> Any:
        """Return the format of a cell. Its own fill takes precedence over that of the report's mark."""
        key = mark, own, number_format
        if key not in self._formats:
            properties = {"valign": "top", "num_format": number_format, "bold": mark == "heading"}
            if fill := _distinct_fill(own.fill) or _FILLS[mark]:
                properties["bg_color"] = f"#{fill}"
            if own.font:
                properties["font_color"] = f"#{own.font}"
            self._formats[key] = self._workbook.add_format(properties | {"font_strikeout": own.struck})
        return self._formats[key]

    def write_row(
        self,
        sheet: Any,
        row: int,
        cells: Sequence[CellValue],
        marks: Mapping[int, str] | None = None,
        own_styles: Mapping[int, CellStyle] | None = None,
    ) -> None:
        """Write a row. `marks` has a severity, or "heading", for some columns. `own_styles` are a copied table's."""
        for column, cell in enumerate(cells):
            mark = marks.get(column, "") if marks else ""
            own = own_styles.get(column, _PLAIN) if own_styles else _PLAIN
            if isinstance(cell, int):
                sheet.write_number(row, column, cell, self._number_format)
            elif isinstance(cell, DateCell) and (parsed := _parse_date_cell(cell)):
                moment, number_format = parsed
                sheet.write_datetime(row, column, moment, self._format(mark, own, number_format))
            elif cell:
                # XlsxWriter would take a text in <r>...</r> for its own markup.
                text = f"{cell} " if cell.startswith("<r>") else cell
                sheet.write_string(row, column, text[:MAX_CELL_LENGTH], self._format(mark, own))
            elif mark or own != _PLAIN:
                sheet.write_blank(row, column, None, self._format(mark, own))

    def close(self) -> None:
        self._workbook.close()
