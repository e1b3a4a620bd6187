"""Writes a report as a workbook: a work list, a summary, and each checked table with its faulty cells marked."""

from collections.abc import Sequence
from typing import Any, BinaryIO, NamedTuple

from faszikel.core.i18n import Text, tr, tr_context, use_language
from faszikel.loaders.tables.check_reports import REPORT_FOOTER
from faszikel.shapes.reports import sentences
from faszikel.shapes.reports.marked_tables import write_marked_tables
from faszikel.shapes.reports.workbook import MAX_ROWS, CellValue, ReportWorkbook
from faszikel.shapes.validation.findings import message_of
from faszikel.shapes.validation.grouping import FindingGroup
from faszikel.shapes.validation.report import CheckReport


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


def _add_sheet(workbook: ReportWorkbook, name: Text, columns: Sequence[_ReportColumn]) -> Any:
    return workbook.add_sheet(
        workbook.reserve_name(name), [column.width for column in columns], REPORT_FOOTER
    )


def _write_headings(workbook: ReportWorkbook, sheet: Any, row: int, columns: Sequence[_ReportColumn]) -> None:
    marks = dict.fromkeys(range(len(columns)), "heading")
    workbook.write_row(sheet, row, [str(column.heading) for column in columns], marks)


def _work_list_row(group: FindingGroup, severity_name: str, language: str) -> list[CellValue]:
    """Return a finding's cells for `_WORK_LIST_COLUMNS`. A folded group is described in the title's column."""
    finding, rule, file = group.findings[0], group.rule, group.source.file
    location = finding.place
    field = sentences.column_or_field_label(group, language)
    details: list[CellValue]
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


def _write_work_list(workbook: ReportWorkbook, report: CheckReport) -> None:
    """Write a row for each finding, on as many sheets as that takes. No findings give one empty list."""
    severity_names = {severity: str(name) for severity, name in sentences.SEVERITY_NAMES.items()}
    rows_per_sheet = MAX_ROWS - 1
    for start in range(0, max(len(report.entries), 1), rows_per_sheet):
        groups = report.entries[start : start + rows_per_sheet]
        sheet = _add_sheet(workbook, tr("Work list"), _WORK_LIST_COLUMNS)
        _write_headings(workbook, sheet, 0, _WORK_LIST_COLUMNS)
        for row, group in enumerate(groups, 1):
            severity = group.rule.severity
            cells = _work_list_row(group, severity_names[severity], workbook.language)
            workbook.write_row(sheet, row, cells, {0: severity})
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(groups), len(_WORK_LIST_COLUMNS) - 1)


def _write_summary(workbook: ReportWorkbook, report: CheckReport) -> None:
    """Write the totals, a row for each rule that has findings, and the depth of each finding aid."""
    language = workbook.language
    sheet = _add_sheet(workbook, tr_context("report", "Summary"), _SUMMARY_COLUMNS)
    workbook.write_row(sheet, 0, [f"{sentences.summarize(report)}."])
    workbook.write_row(
        sheet, 1, [" ".join(map(str, [*sentences.describe_omissions(report), *report.unread]))]
    )
    _write_headings(workbook, sheet, 2, _SUMMARY_COLUMNS)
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


def write(report: CheckReport, language: str, stream: BinaryIO) -> None:
    """Write the report as an XLSX workbook."""
    workbook = ReportWorkbook(stream, language)
    with use_language(language):
        _write_work_list(workbook, report)
        _write_summary(workbook, report)
        write_marked_tables(workbook, report)
    workbook.close()
