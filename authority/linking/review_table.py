"""Writes the review queue as a table to send out, and reads the answers back, whichever language the table has."""

import io
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from faszikel.authority.linking.queue import Case
from faszikel.authority.review import ReviewAnswer
from faszikel.authority.scoring.reasons import join_reasons
from faszikel.catalogue.decisions.log import LINK, REJECT
from faszikel.core.atomic_write import replace_file
from faszikel.core.csv_writer import GERMAN_EXCEL, csv_bytes
from faszikel.core.errors import FaszikelError, InputError
from faszikel.core.i18n import LANGUAGES, Message, in_language, join_texts, tr, tr_context, use_language
from faszikel.loaders.files import InputFile
from faszikel.loaders.tables.grid import Sheet, remove_formula_guard
from faszikel.loaders.tables.sheets import read_sheets
from faszikel.ontology.gnd_ids import read_gnd_id
from faszikel.ontology.rdf.namespaces import GND

# Tables that were sent out long ago must still be read, so the translations of these five must never change.
_DECISION = tr_context("review table", "Decision")
_GND = tr_context("review table", "GND")
_NODE = tr_context("review table", "Node")
_YES = tr_context("review table", "yes")
_NO = tr_context("review table", "no")
_SHORT_YES, _SHORT_NO = {"j", "y", "x"}, {"n"}

_HEADINGS_AND_WIDTHS = (
    (_DECISION, 14),
    (tr_context("review table", "Name"), 36),
    (tr_context("review table", "Units"), 10),
    (tr_context("review table", "Years"), 11),
    (tr_context("review table", "Name in the GND"), 36),
    (tr_context("review table", "Dates"), 22),
    (tr_context("review table", "Description"), 40),
    (tr_context("review table", "Score"), 8),
    (tr_context("review table", "Reasons"), 60),
    (_GND, 32),
    (_NODE, 28),
)
_REQUIRED_HEADINGS = (_DECISION, _GND, _NODE)
_ROWS_SEARCHED_FOR_HEADINGS = 20
_MAX_LINKS = 65_000  # Excel allows no more on a sheet


class _ReviewRow(NamedTuple):
    decision: str
    name: str
    units: int
    years: str
    gnd_name: str
    dates: str
    description: str
    score: int
    reasons: str
    gnd_address: str  # not the bare id, since a spreadsheet takes 2024-1 for a date
    node: str


def _make_rows(cases: Sequence[Case]) -> list[_ReviewRow]:
    """Return a row for each candidate, in the current language."""
    return [
        _ReviewRow(
            decision="",
            name=case.name,
            units=case.units,
            years=case.years,
            gnd_name=record.name,
            dates=record.dates,
            description=record.description,
            score=score,
            reasons=str(join_reasons(reasons)),
            gnd_address=f"{GND}{record.id}",
            node=case.node,
        )
        for case in cases
        for record, score, reasons in case.candidates
    ]


def _make_workbook(headings: Sequence[str], rows: Sequence[_ReviewRow]) -> bytes:
    import xlsxwriter  # type: ignore[import-untyped]

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"strings_to_formulas": False, "strings_to_urls": False}) as book:
        sheet = book.add_worksheet("GND")
        plain = book.add_format({"text_wrap": True, "valign": "top"})
        with_line_above = book.add_format({"text_wrap": True, "valign": "top", "top": 1})
        sheet.write_row(0, 0, headings, book.add_format({"bold": True}))
        address_column, previous_node = _ReviewRow._fields.index("gnd_address"), ""
        for number, row in enumerate(rows, 1):
            sheet.write_row(number, 0, row, plain if row.node == previous_node else with_line_above)
            if number < _MAX_LINKS:
                sheet.write_url(number, address_column, row.gnd_address)
            previous_node = row.node
        for column, (_, width) in enumerate(_HEADINGS_AND_WIDTHS):
            sheet.set_column(column, column, width)
        choices = {"validate": "list", "source": [str(_YES), str(_NO)], "show_error": False}
        sheet.data_validation(1, 0, len(rows) + 1, 0, choices)
        sheet.freeze_panes(1, 2)
    return content.getvalue()


def write_table(path: Path, cases: Sequence[Case], language: str) -> None:
    """Write the cases as a workbook or a CSV file, as the file's name asks."""
    suffix = path.suffix.lower()
    if suffix not in (".xlsx", ".csv"):
        raise FaszikelError(tr("The name of the table, {path}, must end in .xlsx or .csv.", path=path))
    with use_language(language):
        headings, rows = [str(heading) for heading, _ in _HEADINGS_AND_WIDTHS], _make_rows(cases)
        content = (
            _make_workbook(headings, rows)
            if suffix == ".xlsx"
            else csv_bytes([headings, *rows], GERMAN_EXCEL)
        )
    with replace_file(path) as stream:
        stream.write(content)


def _in_all_languages(word: Message) -> set[str]:
    return {in_language(word, language).lower() for language in LANGUAGES}


def _find_columns(row: Sequence[str]) -> list[int] | None:
    """Return the positions of the required headings. Return None if one is missing, or is there in two languages."""
    cells = [cell.strip().lower() for cell in row]
    columns = []
    for heading in _REQUIRED_HEADINGS:
        found = _in_all_languages(heading).intersection(cells)
        if len(found) != 1:
            return None
        columns.append(cells.index(found.pop()))
    return columns


def _read_cell(row: Sequence[str], column: int) -> str:
    return remove_formula_guard(row[column].strip()) if column < len(row) else ""


def _read_answers(path: Path, sheet: Sheet, first_row: int, columns: list[int]) -> Iterator[ReviewAnswer]:
    yes_words, no_words = _in_all_languages(_YES) | _SHORT_YES, _in_all_languages(_NO) | _SHORT_NO
    for number, row in enumerate(sheet.rows[first_row:], first_row):
        answer, candidate, node = (_read_cell(row, column) for column in columns)
        if not answer:
            continue
        place = join_texts(", ", [path, sheet.place(number)])
        if answer.lower() in yes_words:
            yield ReviewAnswer(LINK, node, candidate, place)
        elif answer.lower() in no_words:
            yield ReviewAnswer(REJECT, node, candidate, place)
        elif read_gnd_id(answer):
            yield ReviewAnswer(LINK, node, answer, place)
        else:
            cause = tr(
                "The decision '{answer}' is neither yes (ja), no (nein) nor a GND id. Nothing was decided.",
                answer=answer,
            )
            raise InputError(path, cause, sheet.place(number))


def read_table(path: Path) -> list[ReviewAnswer]:
    """Return the answers in a table. Rows may have been sorted or deleted, and columns moved or added."""
    answers: list[ReviewAnswer] = []
    has_headings = False
    for sheet in read_sheets(InputFile(path)):
        for number, row in enumerate(sheet.rows[:_ROWS_SEARCHED_FOR_HEADINGS]):
            if columns := _find_columns(row):
                has_headings = True
                answers += _read_answers(path, sheet, number + 1, columns)
                break
    if not has_headings:
        cause = tr(
            "The table lacks one of the columns {headings}. Make it with 'faszikel gnd review -o'.",
            headings=join_texts(", ", _REQUIRED_HEADINGS),
        )
        raise InputError(path, cause)
    return answers
