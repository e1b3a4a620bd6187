"""Copies the checked tables into a report's workbook, and marks their faulty cells.

A copy keeps all that can close a row: what is hidden, colours, comments, and the texts around the table.
loaders/tables/check_reports.py removes the report's additions again when the copy is loaded.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from faszikel.core.i18n import tr
from faszikel.loaders.signs import FILE_NAME, SIGN_HEADING
from faszikel.loaders.tables.check_reports import (
    FINDINGS_MARK,
    MAX_HEADING_ROW,
    READ_ONLY_MARK,
    SEVERITY_FILLS,
    STAFF_MARK,
    format_comment,
    format_copy_footer,
)
from faszikel.loaders.tables.grid import MAX_COLUMNS, Sheet
from faszikel.ontology.headings import fold
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.reports import sentences
from faszikel.shapes.reports.source_tables import CheckedSheet, loads_like_stored
from faszikel.shapes.reports.workbook import (
    MAX_CELL_LENGTH,
    MAX_PAGE_TEXT_LENGTH,
    ReportWorkbook,
    escape_page_text,
)
from faszikel.shapes.validation.grouping import NO_COLUMN, FindingGroup
from faszikel.shapes.validation.report import CheckReport
from faszikel.shapes.validation.source_result import SourceResult

# With more comments, Excel takes minutes to open a sheet. The findings also stand at the end of each row.
_MAX_COMMENTS = 5000
_COMMENT_SIZE = {"width": 380, "height": 130}
_ADDED_COLUMN_WIDTH, _FINDINGS_COLUMN_WIDTH = 28, 90


@dataclass
class _TableCopy:
    """A sheet of a checked table, with what is needed to copy it."""

    table: CheckedSheet
    source: SourceResult
    name: str  # of the sheet in the report
    findings: dict[int, list[FindingGroup]] = field(default_factory=dict)  # by the index of their row
    is_read_only: bool = False


def _file_name(source: SourceResult) -> str:
    return re.split(r"[/\\]", source.file)[-1]


def _wanted_name(table: CheckedSheet, source: SourceResult) -> str:
    """Return the sheet's name. A text file's sheet is named after the file, unless that would be a further sign."""
    if table.name or any(sign.startswith(FILE_NAME) for signs in table.signs.values() for sign in signs):
        return table.name
    return _file_name(source).rpartition(".")[0]


def _find_heading_row(table: Sheet, source: SourceResult, first_faulty_row: int) -> int:
    """Return the index of the row that holds most of the source's headings. Title rows may stand above it."""
    headings = {fold(heading) for heading, _ in source.columns} - {""}
    candidates = range(max(1, min(first_faulty_row, len(table.rows), MAX_HEADING_ROW)))
    return max(candidates, key=lambda row: len(headings.intersection(map(fold, table.rows[row]))))


def _findings_by_row(groups: list[FindingGroup]) -> dict[int, list[FindingGroup]]:
    """Return the findings by the index of their row. The gravest come last, so that their colour stays."""
    severities = list(SEVERITY_FILLS)
    by_row: dict[int, list[FindingGroup]] = {}
    for group in sorted(groups, key=lambda group: -severities.index(group.rule.severity)):
        line = group.findings[0].place.line or 0
        by_row.setdefault(line - 1, []).append(group)
    return by_row


def _column_width(rows: Sequence[Sequence[str]], column: int) -> int:
    """Return a width between 8 and 45 characters that fits the column's longest text if it can."""
    longest = max((len(cells[column]) for cells in rows if column < len(cells)), default=0)
    return min(45, max(8, longest + 2))


def _copy_layout(sheet: Any, copy: _TableCopy, column_count: int) -> None:
    """Copy what a sheet has besides its rows: hidden columns, merged cells, print headers and text boxes."""
    table = copy.table
    if table.hidden:
        sheet.hide()
    for column in table.hidden_columns.intersection(range(column_count)):
        sheet.set_column(column, column, 20, None, {"hidden": True})
    # merge_range() would write to later rows, after which the earlier ones could no longer be written.
    sheet.merge += [
        [top, left, bottom, min(right, column_count - 1)] for top, left, bottom, right in table.merged
    ]
    page_texts = list(table.page_texts)
    if table.name not in ("", copy.name):
        page_texts.append(table.name)
    header = "".join(
        f"&{part}{escape_page_text(text)}" for part, text in zip("LCR", page_texts, strict=False)
    )
    if header and len(header) <= MAX_PAGE_TEXT_LENGTH:
        sheet.set_header(header)
        del page_texts[:3]
    for number, text in enumerate([*table.text_boxes, *page_texts]):
        sheet.insert_textbox(1 + 7 * number, column_count + len(_added_headings(copy)) + 1, text)


def _describe_finding(group: FindingGroup, language: str) -> str:
    message = sentences.full_message(group, language)
    if suggestion := group.findings[0].suggestion:
        return f"{message} {sentences.finding_phrases(language).suggestion.format(suggestion=suggestion)}"
    return message


def _write_comment(sheet: Any, table: Sheet, cell: tuple[int, int], findings: list[str]) -> None:
    """Write a cell's own comment, its link and its findings as one comment."""
    own, link = table.comments.get(cell, ""), table.links.get(cell, "")
    room = max(0, MAX_CELL_LENGTH - len(own) - len(link) - 100)  # the marks need some characters too
    comment = format_comment(own, link, "\n\n".join(findings)[:room])
    sheet.write_comment(*cell, comment[:MAX_CELL_LENGTH], _COMMENT_SIZE)


def _added_headings(copy: _TableCopy) -> list[str]:
    """Return the headings of the columns that the report adds. That of the findings is the last."""
    headings = [SIGN_HEADING] * max(map(len, copy.table.signs.values()), default=0)
    if copy.table.staff_rows:
        headings.append(f"{tr('Staff only')} {STAFF_MARK}")
    return [*headings, f"{tr('Findings')} {READ_ONLY_MARK if copy.is_read_only else FINDINGS_MARK}"]


def _added_cells(table: CheckedSheet, row: int, headings: list[str], messages: list[str]) -> list[str]:
    """Return a row's cells under the added headings."""
    signs = table.signs.get(row, [])
    cells = signs + [""] * (headings.count(SIGN_HEADING) - len(signs))
    if table.staff_rows:
        cells.append("x" if row in table.staff_rows else "")
    return [*cells, "\n".join(messages)]


def _write_rows(
    workbook: ReportWorkbook, sheet: Any, copy: _TableCopy, heading_row: int, column_count: int
) -> None:
    """Write the rows with their comments. They must come in order, as only one row is kept in memory."""
    table, added_headings = copy.table, _added_headings(copy)
    findings_column = column_count + len(added_headings) - 1
    headings = list(enumerate(table.rows[heading_row]))
    column_by_heading = {fold(heading): column for column, heading in reversed(headings) if fold(heading)}
    own_comments: dict[int, list[int]] = {}
    for row, column in table.comments.keys() | table.links.keys():
        own_comments.setdefault(row, []).append(column)
    comment_count = 0
    for row in sorted({*range(len(table.rows)), *own_comments}):
        marks: dict[int, str] = {}
        messages: list[str] = []
        comments: dict[int, list[str]] = {column: [] for column in sorted(own_comments.get(row, ()))}
        for group in copy.findings.get(row, ()):
            message = _describe_finding(group, workbook.language)
            column = column_by_heading.get(fold(group.column or ""), findings_column)
            marks[column] = marks[findings_column] = group.rule.severity
            messages.insert(0, f"{group.column}: {message}" if group.column else message)
            if column != findings_column and comment_count < _MAX_COMMENTS:
                comments.setdefault(column, []).insert(0, message)
        added_cells = _added_cells(table, row, added_headings, messages)
        if row == heading_row:
            marks, added_cells = dict.fromkeys(range(findings_column + 1), "heading"), added_headings
        if row in table.hidden_rows:
            sheet.set_row(row, None, None, {"hidden": True})
        cells = table.rows[row] if row < len(table.rows) else []
        padding = [""] * (column_count - len(cells))
        styles = {
            column: style for column, style in table.styles.get(row, {}).items() if column < column_count
        }
        workbook.write_row(sheet, row, [*cells, *padding, *added_cells], marks, styles)
        for column, findings in comments.items():
            _write_comment(sheet, table, (row, column), findings)
        comment_count += len(comments)


def _write_copy(workbook: ReportWorkbook, copy: _TableCopy) -> None:
    """Copy a checked table. Faulty cells get a colour and a comment, and a further column lists the findings."""
    table = copy.table
    first_faulty_row = min((row for row in copy.findings if row > 0), default=MAX_HEADING_ROW)
    heading_row = _find_heading_row(table, copy.source, first_faulty_row)
    merged_widths = (min(right + 1, MAX_COLUMNS - 2) for _, _, _, right in table.merged)
    column_count = max(*map(len, table.rows), *merged_widths, 1)
    sample = table.rows[heading_row : heading_row + 200]
    widths = [_column_width(sample, column) for column in range(column_count)]
    widths += [_ADDED_COLUMN_WIDTH] * (len(_added_headings(copy)) - 1)
    footer = format_copy_footer(copy.source.key, _file_name(copy.source), copy.is_read_only)
    sheet = workbook.add_sheet(copy.name, [*widths, _FINDINGS_COLUMN_WIDTH], footer)
    sheet.freeze_panes(heading_row + 1, 0)
    _copy_layout(sheet, copy, column_count)
    _write_rows(workbook, sheet, copy, heading_row, column_count)


def _try_loading(
    tables: list[CheckedSheet], stored: SourceGraph, source: SourceResult, language: str
) -> bool:
    """True if loading the copies of a source's rebuilt sheets would give the descriptions that are stored."""
    with TemporaryDirectory(prefix="faszikel-") as folder:
        path = Path(folder) / "table.xlsx"
        with path.open("wb") as stream:
            workbook = ReportWorkbook(stream, language)
            for table in tables:
                _write_copy(
                    workbook, _TableCopy(table, source, workbook.reserve_name(_wanted_name(table, source)))
                )
            workbook.close()
        return loads_like_stored(path, stored)


def _is_read_only(
    tables: list[CheckedSheet], source: SourceResult, is_only_table: bool, language: str
) -> bool:
    """True if loading the copies of a source's sheets might give other descriptions than the source has."""
    if any(len(cell) > MAX_CELL_LENGTH for table in tables for cells in table.rows for cell in cells):
        return True
    if not tables or not tables[0].stored:
        return False
    # A trial takes as long as a load, and a report with several tables cannot be loaded as it is.
    return not (is_only_table and _try_loading(tables, tables[0].stored, source, language))


def write_marked_tables(workbook: ReportWorkbook, report: CheckReport) -> None:
    """Write a marked copy of each sheet of each source that is a table."""
    by_sheet: dict[tuple[str, str], list[FindingGroup]] = {}
    for group in report.entries:
        has_cells_to_mark = group.source.columns and group.fold != NO_COLUMN
        if has_cells_to_mark:
            for single in group.unfold():
                by_sheet.setdefault((group.source.key, single.findings[0].place.sheet), []).append(single)
    sources = [source for source in report.distinct_sources if source.columns]
    for source in sources:
        tables = list(map(CheckedSheet.of, report.tables(source)))
        is_read_only = _is_read_only(tables, source, len(sources) == 1, workbook.language)
        for table in tables:
            groups = by_sheet.get((source.key, table.name))
            if not groups:  # findings that name no sheet go to the first sheet without findings of its own
                groups = by_sheet.pop((source.key, ""), [])
            name = workbook.reserve_name(_wanted_name(table, source))
            _write_copy(workbook, _TableCopy(table, source, name, _findings_by_row(groups), is_read_only))
