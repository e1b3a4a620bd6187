"""Writes a queue of open decisions as a table to send out, and finds the answers in it, whichever language it has."""

import io
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from faszikel.core.atomic_write import replace_file
from faszikel.core.csv_writer import GERMAN_EXCEL, csv_bytes
from faszikel.core.errors import FaszikelError, InputError
from faszikel.core.i18n import LANGUAGES, Message, Text, in_language, join_texts, tr, tr_context, use_language
from faszikel.loaders.files import InputFile
from faszikel.loaders.tables.delimited import SEPARATORS
from faszikel.loaders.tables.grid import Sheet, remove_formula_guard
from faszikel.loaders.tables.mapping import TableMapping
from faszikel.loaders.tables.sheets import open_sheets, read_sheets

# Tables that were sent out long ago must still be read, so the translations of these two must never change.
YES = tr_context("review table", "yes")
NO = tr_context("review table", "no")
_SHORT_YES, _SHORT_NO = {"j", "y", "x"}, {"n"}

_CHOICES_SHEET = tr_context("review table", "Lists")
_ROWS_SEARCHED_FOR_HEADINGS = 20
_MAX_LINKS = 65_000  # Excel allows no more on a sheet
_LINE_HEIGHT, _MAX_ROW_HEIGHT = 15, 409  # points


class QueueTable(NamedTuple):
    """The form of one queue's table. Its first column takes the answers."""

    sheet_name: Text
    headings_and_widths: Sequence[tuple[Text, int]]
    required_headings: Sequence[Message]  # those that are read back, first that of the answers
    command: str  # which writes such a table
    optional_headings: Sequence[Message] = ()  # these are read back too, unless the column was deleted
    choices: Sequence[Text] = ()  # the drop-down list of the first column, if all rows have the same
    link_column: int | None = None
    has_long_texts: bool = (
        False  # then each row is given its height, which not every program works out itself
    )


class QueueRow(NamedTuple):
    cells: Sequence[Text | int]
    group: str  # a line stands above the first row of each group
    choices: Sequence[Text] = ()  # its own drop-down list


class AnsweredRow(NamedTuple):
    cells: list[str]  # under the required headings, and then under the optional ones
    place: Text


def _write_cell(sheet: Any, row: int, column: int, cell: Text | int, style: Any = None) -> None:
    if isinstance(cell, int):
        sheet.write_number(row, column, cell, style)
    elif text := str(cell):
        # XlsxWriter's `write` takes "{=A1}" for a formula, and even `write_string` takes "<r>…</r>" for markup.
        sheet.write_string(row, column, f"{text} " if text.startswith("<r>") else text, style)
    else:
        sheet.write_blank(row, column, None, style)


def _add_drop_down(sheet: Any, first_row: int, last_row: int, source: list[str] | str) -> None:
    """Offer answers in the first column. Others can still be typed."""
    sheet.data_validation(
        first_row, 0, last_row, 0, {"validate": "list", "source": source, "show_error": False}
    )


def _add_choices_of_rows(book: Any, sheet: Any, rows: Sequence[QueueRow]) -> None:
    """Give each row its own list. The lists stand on a hidden sheet, where they can be long and hold commas."""
    from xlsxwriter.utility import quote_sheetname, xl_range_abs  # type: ignore[import-untyped]

    lists = book.add_worksheet(str(_CHOICES_SHEET))
    lists.hide()
    for number, row in enumerate(rows, 1):
        for column, choice in enumerate(row.choices):
            _write_cell(lists, number, column, choice)
        if row.choices:
            cells = xl_range_abs(number, 0, number, len(row.choices) - 1)
            _add_drop_down(sheet, number, number, f"={quote_sheetname(lists.name)}!{cells}")


def _estimate_height(table: QueueTable, row: QueueRow) -> int:
    lines = max(
        sum(len(textwrap.wrap(paragraph, width)) or 1 for paragraph in str(cell).splitlines())
        for cell, (_, width) in zip(row.cells, table.headings_and_widths, strict=True)
    )
    return min(_LINE_HEIGHT * (lines + 1), _MAX_ROW_HEIGHT)


def _make_workbook(table: QueueTable, headings: Sequence[str], rows: Sequence[QueueRow]) -> bytes:
    import xlsxwriter  # type: ignore[import-untyped]

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"strings_to_formulas": False, "strings_to_urls": False}) as book:
        sheet = book.add_worksheet(str(table.sheet_name))
        plain = book.add_format({"text_wrap": True, "valign": "top"})
        with_line_above = book.add_format({"text_wrap": True, "valign": "top", "top": 1})
        sheet.write_row(0, 0, headings, book.add_format({"bold": True}))
        previous_group = ""
        for number, row in enumerate(rows, 1):
            style = plain if row.group == previous_group else with_line_above
            for column, cell in enumerate(row.cells):
                _write_cell(sheet, number, column, cell, style)
            if table.link_column is not None and number < _MAX_LINKS:
                sheet.write_url(number, table.link_column, row.cells[table.link_column])
            if table.has_long_texts:
                sheet.set_row(number, _estimate_height(table, row))
            previous_group = row.group
        for column, (_, width) in enumerate(table.headings_and_widths):
            sheet.set_column(column, column, width)
        if table.choices:
            _add_drop_down(sheet, 1, len(rows) + 1, list(map(str, table.choices)))
        elif any(row.choices for row in rows):
            _add_choices_of_rows(book, sheet, rows)
        sheet.freeze_panes(1, 2)
    return content.getvalue()


def write_queue_table(path: Path, table: QueueTable, rows: Sequence[QueueRow], language: str) -> None:
    """Write the rows as a workbook or a CSV file, as the file's name asks."""
    suffix = path.suffix.lower()
    if suffix not in (".xlsx", ".csv"):
        raise FaszikelError(tr("The name of the table, {path}, must end in .xlsx or .csv.", path=path))
    with use_language(language):
        headings = [str(heading) for heading, _ in table.headings_and_widths]
        if suffix == ".xlsx":
            content = _make_workbook(table, headings, rows)
        else:
            content = csv_bytes([headings, *(row.cells for row in rows)], GERMAN_EXCEL)
    with replace_file(path) as stream:
        stream.write(content)


def _in_all_languages(word: Message) -> set[str]:
    return {in_language(word, language).lower() for language in LANGUAGES}


def is_yes(answer: str) -> bool:
    return answer.lower() in _in_all_languages(YES) | _SHORT_YES


def is_no(answer: str) -> bool:
    return answer.lower() in _in_all_languages(NO) | _SHORT_NO


def _find_column(row: Sequence[str], heading: Message) -> int | None:
    """Return the position of a heading. Return None if it is missing, or is there in two languages."""
    cells = [cell.strip().lower() for cell in row]
    found = _in_all_languages(heading).intersection(cells)
    return cells.index(found.pop()) if len(found) == 1 else None


def _read_cell(row: Sequence[str], column: int | None) -> str:
    if column is None or column >= len(row):
        return ""
    return remove_formula_guard(row[column].strip())


def _find_row_of_headings(sheet: Sheet, table: QueueTable) -> int | None:
    for number, row in enumerate(sheet.rows[:_ROWS_SEARCHED_FOR_HEADINGS]):
        if all(_find_column(row, heading) is not None for heading in table.required_headings):
            return number
    return None


def _read_sheets(path: Path, table: QueueTable) -> list[Sheet]:
    """Return the file's sheets. In a text file, the separator is the one that brings out the table's headings.

    The loader's own choice goes by the names of fields, and these can stand anywhere in a question.
    """
    for separator in SEPARATORS:
        with suppress(InputError):
            format_name, sheets = open_sheets(InputFile(path), TableMapping(separator=separator))
            if format_name != "CSV" or _find_row_of_headings(sheets[0], table) is not None:
                return sheets
    return read_sheets(InputFile(path))


def read_answered_rows(path: Path, table: QueueTable) -> Iterator[AnsweredRow]:
    """Yield the rows that have an answer. Rows may have been sorted or deleted, and columns moved or added."""
    has_headings = False
    for sheet in _read_sheets(path, table):
        top = _find_row_of_headings(sheet, table)
        if top is None:
            continue
        has_headings = True
        headings = (*table.required_headings, *table.optional_headings)
        columns = [_find_column(sheet.rows[top], heading) for heading in headings]
        for number, row in enumerate(sheet.rows[top + 1 :], top + 1):
            cells = [_read_cell(row, column) for column in columns]
            if cells[0]:
                yield AnsweredRow(cells, sheet.place(number))
    if not has_headings:
        cause = tr(
            "The table lacks one of the columns {headings}. Make it with '{command}'.",
            headings=join_texts(", ", table.required_headings),
            command=table.command,
        )
        raise InputError(path, cause)
