"""The export `xlsx`: tables as workbooks. Every cell is text, and remains text when it is edited."""

import zipfile
import zlib
from collections.abc import Iterator
from datetime import datetime, time
from functools import partial
from pathlib import Path
from typing import BinaryIO

from xlsxwriter import Workbook  # type: ignore[import-untyped]

from faszikel.catalogue.views.view import View
from faszikel.core.i18n import in_language, tr_context
from faszikel.ontology.levels import levels
from faszikel.sparql.exports.job import STEM_PATTERN, ExportFile, ExportJob
from faszikel.sparql.exports.tables.rows import ExportTable, build_tables, has_own_source

FILE_NAME_PATTERN = rf"{STEM_PATTERN}\.xlsx"

# An export is dated at midnight. A spreadsheet that saves the file puts in the time of day.
_MODIFIED_AT_MIDNIGHT = b"T00:00:00Z</dcterms:modified>"
_LONGEST_CELL = 32_000  # Excel's limit is 32,767
_SHEET_NAME = tr_context("name of an exported sheet", "Descriptions")
_ROWS_MEASURED = 500  # to choose the widths of the columns


def _write_workbook(table: ExportTable, job: ExportJob, stream: BinaryIO) -> None:
    with Workbook(stream, {"in_memory": True}) as workbook:
        workbook.set_properties({"created": datetime.combine(job.view.as_of, time())})
        sheet = workbook.add_worksheet(in_language(_SHEET_NAME, job.language))
        as_text = {"num_format": "@", "valign": "top", "text_wrap": True}
        plain, bold = workbook.add_format(as_text), workbook.add_format({**as_text, "bold": True})
        heading_style = workbook.add_format({**as_text, "bold": True, "bg_color": "#E8E4DA", "bottom": 1})
        for column, heading in enumerate(table.headings):
            longest = max(len(heading), *(len(row[column]) for row in table.rows[:_ROWS_MEASURED]))
            sheet.set_column(column, column, min(60, max(10, longest + 3)), plain)
            sheet.write_string(0, column, heading, heading_style)
        for number, (row, level) in enumerate(zip(table.rows, table.levels, strict=True), 1):
            is_above_files = levels()[level or "file"].depth < levels()["file"].depth
            style = bold if is_above_files else plain
            for column, cell in enumerate(row):
                # XlsxWriter would mistake such a text for its own markup, unless it comes in pieces.
                if cell.startswith("<r>") and cell.endswith("</r>"):
                    sheet.write_rich_string(number, column, cell[:1], cell[1:2], cell[2:], style)
                elif cell:
                    sheet.write_string(number, column, cell, style)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(table.rows), len(table.headings) - 1)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})


def is_own_file(path: Path, view: View) -> bool:
    """True if the file is a workbook of this catalogue that no spreadsheet has saved since it was exported."""
    try:
        with zipfile.ZipFile(path) as package:
            if _MODIFIED_AT_MIDNIGHT not in package.read("docProps/core.xml"):
                return False
            text = package.read("xl/sharedStrings.xml").decode("utf-8", "replace")
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError):
        return False
    return has_own_source(view, path.name, text)


def files(job: ExportJob) -> Iterator[ExportFile]:
    """Yield a workbook for each selected source."""
    for table in build_tables(job, _LONGEST_CELL):
        yield ExportFile(f"{table.stem}.xlsx", partial(_write_workbook, table, job))
