"""Writes a report as a workbook: a work list, a summary, and each checked table with its faulty cells marked."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, BinaryIO, NamedTuple

from xlsxwriter import Workbook  # type: ignore[import-untyped]

from faszikel.core.i18n import Text, tr, tr_context, use_language
from faszikel.loaders.tables.grid import Sheet
from faszikel.ontology.headings import fold
from faszikel.shapes.reports import sentences
from faszikel.shapes.validation.findings import message_of
from faszikel.shapes.validation.grouping import NO_COLUMN, FindingGroup
from faszikel.shapes.validation.report import CheckReport
from faszikel.shapes.validation.source_result import SourceResult

# Excel's limits.
_MAX_ROWS = 1_048_576
_MAX_COLUMNS = 16_384
_MAX_CELL_LENGTH = 32_767
_FORBIDDEN_IN_SHEET_NAME = re.compile(r"[\[\]:*?/\\\x00-\x1f]")
# With more comments, Excel takes minutes to open a sheet. The findings also stand at the end of each row.
_MAX_COMMENTS = 5000
# The headings of a checked table are looked for in this many rows.
_MAX_HEADING_ROW = 100
_SEVERITY_COLOURS = {"error": "#F8C9C4", "warning": "#FCE8A8", "info": "#D5E5F7"}  # the gravest first

_CellValue = str | int | None


class _ReportColumn(NamedTuple):
    heading: Text
    width: int


_WORK_LIST_COLUMNS = (
    _ReportColumn(tr("Severity"), 11),
    _ReportColumn(tr("File"), 22),
    _ReportColumn(tr("Line"), 8),
    _ReportColumn(tr("Reference code"), 20),
    _ReportColumn(tr("Title"), 34),
    _ReportColumn(tr("Field"), 20),
    _ReportColumn(tr("Value"), 34),
    _ReportColumn(tr("Suggestion"), 26),
    _ReportColumn(tr("What to do"), 70),
    _ReportColumn(tr("Rule"), 32),
    _ReportColumn(tr("Section"), 11),
    _ReportColumn(tr("Fonds"), 28),
    _ReportColumn(tr_context("report", "Done"), 10),
)
_SUMMARY_COLUMNS = (
    _ReportColumn(tr("Severity"), 12),
    _ReportColumn(tr("Rule"), 38),
    _ReportColumn(tr("Section"), 11),
    _ReportColumn(tr("Count"), 9),
    _ReportColumn(tr("What to do"), 100),
)


class _ReportWorkbook:
    """A workbook in which every cell is a text or a number, so that nothing can become a formula or a link."""

    def __init__(self, stream: BinaryIO, language: str) -> None:
        self.language = language
        self._workbook = Workbook(stream, {"constant_memory": True, "use_zip64": True})
        add_format, text = self._workbook.add_format, {"valign": "top", "num_format": "@"}
        self._styles = {
            severity: add_format(text | {"bg_color": colour})
            for severity, colour in _SEVERITY_COLOURS.items()
        }
        self._styles[""] = add_format(text)
        self._styles["number"] = add_format({"valign": "top", "align": "left"})
        self._styles["heading"] = add_format(text | {"bold": True, "bg_color": "#E6E4DF"})
        self._sheet_names = {"history"}  # in lower case; Excel reserves this one

    def add_sheet(self, wanted_name: Text, column_widths: Iterable[int]) -> Any:
        """Add a sheet. Its name is changed as far as is needed to be unique and allowed in Excel."""
        stem = _FORBIDDEN_IN_SHEET_NAME.sub(" ", str(wanted_name))[:26].strip("' ") or str(tr("Table"))
        name, number = stem, 1
        while name.lower() in self._sheet_names:
            number += 1
            name = f"{stem} {number}"
        self._sheet_names.add(name.lower())
        sheet = self._workbook.add_worksheet(name)
        for column, width in enumerate(column_widths):
            sheet.set_column(column, column, width)
        return sheet

    def write_row(
        self, sheet: Any, row: int, cells: Sequence[_CellValue], styles: str | dict[int, str] = ""
    ) -> None:
        """Write a row. `styles` names one style for all cells, or a style for each of some columns."""
        for column, cell in enumerate(cells):
            style = styles if isinstance(styles, str) else styles.get(column, "")
            if isinstance(cell, int):
                sheet.write_number(row, column, cell, self._styles["number"])
            elif cell:
                # XlsxWriter would take a text in <r>...</r> for its own markup.
                text = f"{cell} " if cell.startswith("<r>") else cell
                sheet.write_string(row, column, text[: _MAX_CELL_LENGTH - 1], self._styles[style])
            elif style:
                sheet.write_blank(row, column, None, self._styles[style])

    def write_headings(self, sheet: Any, row: int, columns: Iterable[_ReportColumn]) -> None:
        self.write_row(sheet, row, [str(column.heading) for column in columns], "heading")

    def close(self) -> None:
        self._workbook.close()


def _work_list_row(group: FindingGroup, severity_name: str, language: str) -> list[_CellValue]:
    """Return a finding's cells for `_WORK_LIST_COLUMNS`. A folded group is described in the title's column."""
    finding, rule, file = group.findings[0], group.rule, group.source.file
    location = finding.place
    field = sentences.column_or_field_label(group, language)
    details: list[_CellValue]
    if group.is_folded:
        details = [None, None, sentences.describe_folded(group, language), field, None, None]
        message = group.message(language)
    else:
        details = [
            location.line,
            location.reference,
            location.title,
            field,
            finding.value,
            finding.suggestion,
        ]
        message = sentences.full_message(group, language)
        if location.sheet:
            file = f"{file} ({location.sheet})"
    return [severity_name, file, *details, message, rule.id, rule.section, location.finding_aid]


def _write_work_list(workbook: _ReportWorkbook, report: CheckReport) -> None:
    """Write a row for each finding, on as many sheets as that takes. No findings give one empty list."""
    severity_names = {severity: str(name) for severity, name in sentences.SEVERITY_NAMES.items()}
    rows_per_sheet = _MAX_ROWS - 1
    for start in range(0, max(len(report.entries), 1), rows_per_sheet):
        groups = report.entries[start : start + rows_per_sheet]
        sheet = workbook.add_sheet(tr("Work list"), [column.width for column in _WORK_LIST_COLUMNS])
        workbook.write_headings(sheet, 0, _WORK_LIST_COLUMNS)
        for row, group in enumerate(groups, 1):
            severity = group.rule.severity
            cells = _work_list_row(group, severity_names[severity], workbook.language)
            workbook.write_row(sheet, row, cells, {0: severity})
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(groups), len(_WORK_LIST_COLUMNS) - 1)


def _write_summary(workbook: _ReportWorkbook, report: CheckReport) -> None:
    """Write the totals, a row for each rule that has findings, and the depth of each finding aid."""
    language = workbook.language
    sheet = workbook.add_sheet(tr_context("report", "Summary"), [column.width for column in _SUMMARY_COLUMNS])
    workbook.write_row(sheet, 0, [f"{sentences.summarize(report)}."])
    workbook.write_row(
        sheet, 1, [" ".join(map(str, [*sentences.describe_omissions(report), *report.unread]))]
    )
    workbook.write_headings(sheet, 2, _SUMMARY_COLUMNS)
    for row, rule_findings in enumerate(report.groups, 3):
        rule = rule_findings.rule
        severity_name = str(sentences.SEVERITY_NAMES[rule.severity])
        cells = (severity_name, rule.id, rule.section, rule_findings.findings, message_of(rule, language))
        workbook.write_row(sheet, row, cells, {0: rule.severity})
    label = str(tr("Depth of description"))
    for row, depth in enumerate(report.depths, len(report.groups) + 4):
        reached = sentences.describe_depth_reached(depth, language)
        missing = sentences.describe_depth_missing(depth, language)
        workbook.write_row(sheet, row, [f"{label}: {depth.finding_aid} {reached}. {missing}"])


def _find_heading_row(table: Sheet, source: SourceResult, first_faulty_row: int) -> int:
    """Return the index of the row that holds most of the source's headings. Title rows may stand above it."""
    headings = {fold(heading) for heading, _ in source.columns} - {""}
    candidates = range(max(1, min(first_faulty_row, len(table.rows), _MAX_HEADING_ROW)))
    return max(candidates, key=lambda row: len(headings.intersection(map(fold, table.rows[row]))))


def _findings_by_row(groups: list[FindingGroup]) -> dict[int, list[FindingGroup]]:
    """Return the findings by the index of their row. The gravest come last, so that their colour stays."""
    severities = list(_SEVERITY_COLOURS)
    by_row: dict[int, list[FindingGroup]] = {}
    for group in sorted(groups, key=lambda group: -severities.index(group.rule.severity)):
        line = group.findings[0].place.line or 0
        by_row.setdefault(line - 1, []).append(group)
    return by_row


def _column_width(rows: Sequence[Sequence[str]], column: int) -> int:
    """Return a width between 8 and 45 characters that fits the column's longest text if it can."""
    longest = max((len(cells[column]) for cells in rows if column < len(cells)), default=0)
    return min(45, max(8, longest + 2))


def _write_marked_table(
    workbook: _ReportWorkbook, name: str, table: Sheet, source: SourceResult, groups: list[FindingGroup]
) -> None:
    """Copy a checked table. Faulty cells get a colour and a comment, and a further column lists the findings."""
    language = workbook.language
    suggestion_phrase = sentences.finding_phrases(language).suggestion
    by_row = _findings_by_row(groups)
    first_faulty_row = min((row for row in by_row if row > 0), default=_MAX_HEADING_ROW)
    heading_row = _find_heading_row(table, source, first_faulty_row)
    column_by_heading: dict[str, int] = {}
    for column, heading in enumerate(table.rows[heading_row]):
        column_by_heading.setdefault(fold(heading), column)
    column_count = min(max(map(len, table.rows)), _MAX_COLUMNS - 1)
    findings_column = column_count
    sample = table.rows[heading_row : heading_row + 200]
    sheet = workbook.add_sheet(name, [*(_column_width(sample, column) for column in range(column_count)), 90])
    sheet.freeze_panes(heading_row + 1, 0)
    comment_count = 0
    for row, cells in enumerate(table.rows[:_MAX_ROWS]):
        styles: dict[int, str] = {}
        row_messages: list[str] = []
        cell_messages: dict[int, list[str]] = {}
        if row == heading_row:
            styles = dict.fromkeys(range(column_count + 1), "heading")
            row_messages = [str(tr("Findings"))]
        for group in by_row.get(row, ()):
            message = sentences.full_message(group, language)
            if suggestion := group.findings[0].suggestion:
                message += f" {suggestion_phrase.format(suggestion=suggestion)}"
            column = findings_column
            if group.column:
                column = column_by_heading.get(fold(group.column), findings_column)
            styles[column] = styles[findings_column] = group.rule.severity
            cell_messages.setdefault(column, []).insert(0, message)
            row_messages.insert(0, f"{group.column}: {message}" if group.column else message)
        padded_cells = (cells + [""] * column_count)[:column_count]
        workbook.write_row(sheet, row, [*padded_cells, "\n".join(row_messages)], styles)
        for column in cell_messages.keys() - {findings_column}:
            comment_count += 1
            if comment_count <= _MAX_COMMENTS:
                comment = "\n\n".join(cell_messages[column])[:_MAX_CELL_LENGTH]
                sheet.write_comment(row, column, comment, {"width": 380, "height": 130})


def _write_marked_tables(workbook: _ReportWorkbook, report: CheckReport) -> None:
    """Write a marked copy of each sheet of each source that is a table."""
    by_sheet: dict[tuple[str, str], list[FindingGroup]] = {}
    for group in report.entries:
        has_cells_to_mark = group.source.columns and group.fold != NO_COLUMN
        if has_cells_to_mark:
            for single in group.unfold():
                by_sheet.setdefault((group.source.key, single.findings[0].place.sheet), []).append(single)
    for source in report.distinct_sources:
        if not source.columns:
            continue
        file_stem = re.split(r"[/\\]", source.file)[-1].rpartition(".")[0]
        for table in report.tables(source):
            groups = by_sheet.get((source.key, table.name))
            if not groups:  # findings that name no sheet go to the first sheet without findings of its own
                groups = by_sheet.pop((source.key, ""), [])
            _write_marked_table(workbook, table.name or file_stem, table, source, groups)


def write(report: CheckReport, language: str, stream: BinaryIO) -> None:
    """Write the report as an XLSX workbook."""
    workbook = _ReportWorkbook(stream, language)
    with use_language(language):
        _write_work_list(workbook, report)
        _write_summary(workbook, report)
        _write_marked_tables(workbook, report)
    workbook.close()
