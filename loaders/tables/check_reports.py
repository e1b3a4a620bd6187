"""Recognises the XLSX report of `faszikel check`, and gives back the tables that it holds copies of.

The report marks its sheets in their print footers, and its columns in their headings. Excel and LibreOffice keep both,
also if rows are sorted or sheets are renamed. The marks are recognised in files, so they are never translated.
"""

import re
from collections.abc import Collection
from typing import NamedTuple

from faszikel.core.errors import InputError
from faszikel.core.i18n import tr
from faszikel.loaders.tables.colours import make_style
from faszikel.loaders.tables.grid import Sheet
from faszikel.ontology.headings import fold

SEVERITY_FILLS = {"error": "F8C9C4", "warning": "FCE8A8", "info": "D5E5F7"}  # the gravest first
HEADING_FILL = "E6E4DF"
REPORT_FILLS = frozenset({*SEVERITY_FILLS.values(), HEADING_FILL})
MAX_HEADING_ROW = 100  # the headings of a copy stand within this many rows

# The footers of the work list and the summary, and of a copy.
REPORT_FOOTER = "Faszikel: check"
_COPY_FOOTER = re.compile(r"Faszikel: (?P<kind>copy|read-only) (?P<source>[0-9a-f]{8}) (?P<file>.*)", re.S)
# The ends of the headings of the columns that the report adds.
FINDINGS_MARK = "(Faszikel)"
READ_ONLY_MARK = "(Faszikel: read-only)"
STAFF_MARK = "(Faszikel: staff)"
_ADDED_COMMENT = re.compile(r"\s*\[Faszikel\].*?\[/Faszikel\]", re.S)
_LINK_IN_COMMENT = re.compile(r"\s*\[Faszikel: link\] (.*)")

# Reports that have no marks were written in English or German only. These headings are theirs.
_LIST_HEADINGS = ({"Severity", "Rule", "What to do"}, {"Schwere", "Regel", "Was zu tun ist"})
_UNMARKED_FINDINGS_HEADINGS = ("Findings", "Befunde")

_HAS_NO_MARKS = tr(
    "This is a report of 'faszikel check' from an earlier version. Its copy of the table shows the rows, columns and"
    " sheets that were hidden, so loading it could publish them. Make your corrections in the original table, and load"
    " that."
)
_HAS_NO_TABLE = tr(
    "This is a report of 'faszikel check', and it holds no table. Load the checked file instead."
)
_IS_READ_ONLY = tr(
    "This table in a report of 'faszikel check' is for reading only: it may not hold everything that the checked table"
    " says, so loading it could lose descriptions or publish closed ones. Correct the original table, or one from"
    " 'faszikel export xlsx --audience staff'."
)


class _CopyOrigin(NamedTuple):
    """The checked file that a sheet was copied from."""

    source: str  # the start of the source's key
    file: str
    is_read_only: bool


def format_copy_footer(source_key: str, file_name: str, is_read_only: bool) -> str:
    """Return the footer that marks a sheet as a copy from this file."""
    return f"Faszikel: {'read-only' if is_read_only else 'copy'} {source_key[:8]} {file_name}"


def format_comment(own_comment: str, link: str, findings: str) -> str:
    """Return a cell's comment in the copy, in a form from which its own comment and link can be restored."""
    parts = (
        own_comment,
        link and f"[Faszikel: link] {link}",
        findings and f"[Faszikel]\n{findings}\n[/Faszikel]",
    )
    return "\n\n".join(filter(None, parts))


def _is_list_of_findings(sheet: Sheet) -> bool:
    """True for a report's work list or summary."""
    has_headings = any(headings.issubset(cells) for cells in sheet.rows[:3] for headings in _LIST_HEADINGS)
    return has_headings or REPORT_FOOTER in sheet.page_texts


def _is_unmarked_copy(sheet: Sheet) -> bool:
    """True if the sheet has the column of findings that reports had before they were marked."""
    return any(
        cells[column] in _UNMARKED_FINDINGS_HEADINGS
        for row, cells in enumerate(sheet.rows[:MAX_HEADING_ROW])
        for column, style in sheet.styles.get(row, {}).items()
        if style.fill == HEADING_FILL and column < len(cells)
    )


def _find_added_columns(sheet: Sheet) -> dict[int, str]:
    """Return the heading of each column that the report has added, by the column's index."""
    return {
        column: cell
        for cells in sheet.rows[:MAX_HEADING_ROW]
        for column, cell in enumerate(cells)
        if cell.endswith((FINDINGS_MARK, READ_ONLY_MARK, STAFF_MARK))
    }


def _find_origin(sheet: Sheet) -> _CopyOrigin | None:
    """Return where a copy is from, as far as it still says so. Return None if the sheet is no copy."""
    headings = _find_added_columns(sheet).values()
    is_read_only = any(heading.endswith(READ_ONLY_MARK) for heading in headings)
    for text in sheet.page_texts:
        if match := _COPY_FOOTER.fullmatch(text):
            return _CopyOrigin(match["source"], match["file"], is_read_only or match["kind"] == "read-only")
    return _CopyOrigin("", "", is_read_only) if headings else None


def _remove_added_columns(sheet: Sheet) -> None:
    """Empty the report's columns. A row that is marked in the column for staff counts as hidden."""
    added = _find_added_columns(sheet)
    for row, cells in enumerate(sheet.rows):
        for column in sorted(added, reverse=True):
            if column >= len(cells):
                continue
            if added[column].endswith(STAFF_MARK) and cells[column] not in ("", added[column]):
                sheet.hidden_rows.add(row)
            if sheet.name:
                cells[column] = ""  # merges, styles and comments refer to the positions of the other columns
            else:
                del cells[column]
        while sheet.name and cells and not cells[-1]:
            cells.pop()
    sheet.hidden_columns -= added.keys()


def _remove_added_fills(sheet: Sheet) -> None:
    for row, styles in list(sheet.styles.items()):
        if any(style.fill in REPORT_FILLS for style in styles.values()):
            own_styles = {
                column: own
                for column, style in styles.items()
                if (own := make_style("", style.font, style.struck) if style.fill in REPORT_FILLS else style)
            }
            del sheet.styles[row]
            if own_styles:
                sheet.styles[row] = own_styles


def _remove_added_comments(sheet: Sheet) -> None:
    for cell, comment in list(sheet.comments.items()):
        comment = _ADDED_COMMENT.sub("", comment)
        if link := _LINK_IN_COMMENT.search(comment):
            sheet.links.setdefault(cell, link[1])
        if comment := _LINK_IN_COMMENT.sub("", comment).strip():
            sheet.comments[cell] = comment
        else:
            del sheet.comments[cell]


def _restore_table(sheet: Sheet) -> None:
    """Remove all that the report has added to a copy."""
    _remove_added_columns(sheet)
    _remove_added_fills(sheet)
    _remove_added_comments(sheet)
    sheet.page_texts = [text for text in sheet.page_texts if not _COPY_FOOTER.fullmatch(text)]


def _refuse_unsafe_copies(copies: list[tuple[Sheet, _CopyOrigin]], file: str) -> None:
    for sheet, origin in copies:
        if origin.is_read_only:
            raise InputError(
                file, _IS_READ_ONLY, tr('sheet "{sheet}"', sheet=sheet.name) if sheet.name else None
            )
    files = {origin.source: origin.file for _, origin in copies if origin.source}
    if len(files) > 1:
        cause = tr(
            "This report of 'faszikel check' holds the tables of several files ({files}), which must not become one."
            " Save a copy of the report for each file, and delete the sheets of the other files from it.",
            files=", ".join(files.values()),
        )
        raise InputError(file, cause)


def without_report(sheets: list[Sheet], file: str, wanted_names: Collection[str] = ()) -> list[Sheet]:
    """Return a report's sheets as they were in the checked file. Those of any other file are returned as they are.

    `wanted_names` are the sheets that a mapping names. Raise an InputError if the report cannot be loaded safely.
    """
    tables = [sheet for sheet in sheets if not _is_list_of_findings(sheet)]
    origins = [(sheet, _find_origin(sheet)) for sheet in tables]
    copies = [(sheet, origin) for sheet, origin in origins if origin]
    has_lists = len(tables) < len(sheets)
    if has_lists and not any(sheet.rows for sheet in tables):
        raise InputError(file, _HAS_NO_TABLE)
    has_marks = copies or any(REPORT_FOOTER in sheet.page_texts for sheet in sheets)
    if (has_lists and not has_marks) or any(
        _is_unmarked_copy(sheet) for sheet, origin in origins if not origin
    ):
        raise InputError(file, _HAS_NO_MARKS)
    wanted = set(map(fold, wanted_names))
    _refuse_unsafe_copies([copy for copy in copies if not wanted or fold(copy[0].name) in wanted], file)
    for sheet, _ in copies:
        _restore_table(sheet)
    if copies:
        tables[0].notices.append(
            tr(
                "This is a report of 'faszikel check'. Only its table was read, without the findings and their marks."
            )
        )
    return tables
