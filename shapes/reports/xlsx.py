"""The report as a workbook: a work list, a summary, and each table with its faulty cells marked."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, BinaryIO

from xlsxwriter import Workbook  # type: ignore[import-untyped]

from faszikel.loaders.tables.grid import Sheet
from faszikel.ontology.headings import fold
from faszikel.shapes.reports import sentences
from faszikel.shapes.reports.sentences import say
from faszikel.shapes.validation.findings import message_of
from faszikel.shapes.validation.grouping import NO_COLUMN, FindingGroup
from faszikel.shapes.validation.report import CheckReport
from faszikel.shapes.validation.source_result import SourceResult

# Excel's limits.
MOST_ROWS, _MOST_COLUMNS, _MOST_CHARACTERS = 1_048_576, 16_384, 32_767
# Beyond this, Excel takes minutes to open a sheet. The findings also stand at the end of each row.
_MOST_COMMENTS = 5000
_FILLS = {"error": "#F8C9C4", "warning": "#FCE8A8", "info": "#D5E5F7"}
_WORK_LIST = {
    "severity": 11, "file": 22, "line": 8, "reference": 20, "title": 34, "field": 20, "value": 34,
    "suggestion": 26, "message": 70, "rule": 32, "section": 11, "fonds": 28, "done": 10,
}  # fmt: skip


class _Book:
    """Every cell is written as text or as a number, so that nothing can become a formula or a link."""

    def __init__(self, stream: BinaryIO, language: str) -> None:
        self.language = language
        self.workbook = Workbook(stream, {"constant_memory": True, "use_zip64": True})
        text = {"valign": "top", "num_format": "@"}
        self.styles = {
            name: self.workbook.add_format(text | {"bg_color": fill}) for name, fill in _FILLS.items()
        }
        self.styles[""] = self.workbook.add_format(text)
        self.styles["number"] = self.workbook.add_format({"valign": "top", "align": "left"})
        self.styles["head"] = self.workbook.add_format(text | {"bold": True, "bg_color": "#E6E4DF"})
        self._names: set[str] = {"history"}

    def sheet(self, wish: str, widths: Iterable[int]) -> Any:
        stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", wish)[:26].strip("' ") or say("table", self.language)
        name, number = stem, 1
        while name.lower() in self._names:
            number += 1
            name = f"{stem} {number}"
        self._names.add(name.lower())
        sheet = self.workbook.add_worksheet(name)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        return sheet

    def row(
        self, sheet: Any, number: int, cells: Sequence[str | int | None], styles: str | dict[int, str] = ""
    ) -> None:
        for column, cell in enumerate(cells):
            style = styles if isinstance(styles, str) else styles.get(column, "")
            if isinstance(cell, int):
                sheet.write_number(number, column, cell, self.styles["number"])
            elif cell:
                # XlsxWriter would take a text in <r>...</r> for its own markup.
                text = f"{cell} " if cell.startswith("<r>") else cell
                sheet.write_string(number, column, text[: _MOST_CHARACTERS - 1], self.styles[style])
            elif style:
                sheet.write_blank(number, column, None, self.styles[style])


def _task(entry: FindingGroup, language: str) -> list[str | int | None]:
    finding, rule, source = entry.findings[0], entry.rule, entry.source
    place = finding.place
    field = entry.column or sentences.field_label(finding.field, source, language)
    file = f"{source.file} ({place.sheet})" if place.sheet and not entry.is_folded else source.file
    said: list[str | int | None] = (
        [None, None, sentences.folded(entry, language), field, None, None]
        if entry.is_folded
        else [place.line, place.reference, place.title, field, finding.value, finding.suggestion]
    )
    return [
        say(rule.severity, language),
        file,
        *said,
        entry.message(language) if entry.is_folded else sentences.whole_message(entry, language),
        rule.id,
        rule.section,
        place.finding_aid,
    ]


def _work_list(book: _Book, report: CheckReport) -> None:
    for start in range(0, max(len(report.entries), 1), MOST_ROWS - 1):
        entries = report.entries[start : start + MOST_ROWS - 1]
        sheet = book.sheet(say("work list", book.language), _WORK_LIST.values())
        book.row(sheet, 0, [say(key, book.language) for key in _WORK_LIST], "head")
        for number, entry in enumerate(entries, 1):
            book.row(sheet, number, _task(entry, book.language), {0: entry.rule.severity})
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(entries), len(_WORK_LIST) - 1)


def _summary(book: _Book, report: CheckReport) -> None:
    language = book.language
    sheet = book.sheet(say("summary", language), (12, 38, 11, 9, 100))
    book.row(
        sheet, 0, [f"{sentences.what_was_checked(report, language)}: {sentences.tally(report, language)}."]
    )
    book.row(sheet, 1, [" ".join([*sentences.left_out(report, language), *map(str, report.unread)])])
    book.row(
        sheet, 2, [say(key, language) for key in ("severity", "rule", "section", "count", "message")], "head"
    )
    for number, group in enumerate(report.groups, 3):
        rule = group.rule
        cells = (
            say(rule.severity, language),
            rule.id,
            rule.section,
            group.findings,
            message_of(rule, language),
        )
        book.row(sheet, number, cells, {0: rule.severity})
    for number, depth in enumerate(report.depths, len(report.groups) + 4):
        reached = f"{say('depth', language)}: {depth.finding_aid} {sentences.depth_reached(depth, language)}."
        book.row(sheet, number, [f"{reached} {sentences.depth_missing(depth, language)}"])


def _heading_row(table: Sheet, source: SourceResult, before: int) -> int:
    """The row that holds most of the source's headings. Title rows may stand above it."""
    headings = {fold(heading) for heading, _ in source.columns} - {""}
    rows = range(max(1, min(before, len(table.rows), 100)))
    return max(rows, key=lambda row: len(headings.intersection(map(fold, table.rows[row]))))


def _marked_table(
    book: _Book, name: str, table: Sheet, source: SourceResult, entries: list[FindingGroup]
) -> None:
    language = book.language
    by_row: dict[int, list[FindingGroup]] = {}
    # The gravest last, so that its colour stays.
    for entry in sorted(entries, key=lambda entry: -list(_FILLS).index(entry.rule.severity)):
        by_row.setdefault((entry.findings[0].place.line or 0) - 1, []).append(entry)
    head = _heading_row(table, source, min((row for row in by_row if row > 0), default=100))
    columns = {fold(heading): column for column, heading in reversed(list(enumerate(table.rows[head])))}
    width = min(max(map(len, table.rows)), _MOST_COLUMNS - 1)
    sample = table.rows[head : head + 200]
    widths = [min(45, max(8, *(len(r[c]) + 2 for r in sample if c < len(r)), 8)) for c in range(width)]
    sheet = book.sheet(name, [*widths, 90])
    sheet.freeze_panes(head + 1, 0)
    comments = 0
    for number, cells in enumerate(table.rows[:MOST_ROWS]):
        styles = dict.fromkeys(range(width + 1), "head") if number == head else {}
        notes: dict[int, list[str]] = {}
        said = [say("findings", language)] if number == head else []
        for entry in by_row.get(number, ()):
            note = sentences.whole_message(entry, language)
            if suggestion := entry.findings[0].suggestion:
                note += f" {say('suggestion', language)}: {suggestion}"
            column = columns.get(fold(entry.column or ""), width) if entry.column else width
            styles[column] = styles[width] = entry.rule.severity
            notes.setdefault(column, []).insert(0, note)
            said.insert(0, f"{entry.column}: {note}" if entry.column else note)
        book.row(sheet, number, [*(cells + [""] * width)[:width], "\n".join(said)], styles)
        for column in notes.keys() - {width}:
            if (comments := comments + 1) <= _MOST_COMMENTS:
                text = "\n\n".join(notes[column])[:_MOST_CHARACTERS]
                sheet.write_comment(number, column, text, {"width": 380, "height": 130})


def write(report: CheckReport, language: str, stream: BinaryIO) -> None:
    book = _Book(stream, language)
    _work_list(book, report)
    _summary(book, report)
    by_sheet: dict[tuple[str, str], list[FindingGroup]] = {}
    for entry in report.entries:
        for single in entry.singly() if entry.source.columns and entry.fold != NO_COLUMN else ():
            by_sheet.setdefault((entry.source.key, single.findings[0].place.sheet), []).append(single)
    for source in report.distinct_sources:
        sheets = report.tables(source) if source.columns else []
        for table in sheets:
            entries = by_sheet.get((source.key, table.name)) or by_sheet.pop((source.key, ""), [])
            name = table.name or re.split(r"[/\\]", source.file)[-1].rpartition(".")[0]
            _marked_table(book, name, table, source, entries)
    book.workbook.close()
