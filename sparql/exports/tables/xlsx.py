"""Tables as workbooks. Every cell is text, and stays so when it is edited."""

from collections.abc import Iterator
from datetime import datetime, time
from functools import partial
from typing import BinaryIO

from xlsxwriter import Workbook  # type: ignore[import-untyped]

from faszikel.ontology.levels import levels
from faszikel.sparql.exports.job import ExportFile, ExportJob
from faszikel.sparql.exports.tables.rows import ExportTable, tables

_LONGEST_CELL = 32_000  # Excel's limit is 32,767
_SHEET = {"de": "Verzeichnung", "en": "Descriptions"}
_SAMPLE = 500  # rows, by which the columns get their widths


def _write(table: ExportTable, job: ExportJob, stream: BinaryIO) -> None:
    with Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"created": datetime.combine(job.view.as_of, time())})
        sheet = book.add_worksheet(_SHEET[job.language])
        text = {"num_format": "@", "valign": "top", "text_wrap": True}
        plain, bold = book.add_format(text), book.add_format({**text, "bold": True})
        head = book.add_format({**text, "bold": True, "bg_color": "#E8E4DA", "bottom": 1})
        for column, heading in enumerate(table.headings):
            longest = max(len(heading), *(len(row[column]) for row in table.rows[:_SAMPLE]))
            sheet.set_column(column, column, min(60, max(10, longest + 3)), plain)
            sheet.write_string(0, column, heading, head)
        for number, (row, level) in enumerate(zip(table.rows, table.levels, strict=True), 1):
            style = bold if levels()[level or "file"].depth < levels()["file"].depth else plain
            for column, cell in enumerate(row):
                # The library would take such a text for its own markup.
                if cell.startswith("<r>") and cell.endswith("</r>"):
                    sheet.write_rich_string(number, column, cell[:1], cell[1:2], cell[2:], style)
                elif cell:
                    sheet.write_string(number, column, cell, style)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(table.rows), len(table.headings) - 1)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})


def files(job: ExportJob) -> Iterator[ExportFile]:
    for table in tables(job, _LONGEST_CELL):
        yield ExportFile(f"{table.stem}.xlsx", partial(_write, table, job))
