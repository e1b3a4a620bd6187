"""The review queue as a table that is sent out, filled in and read back."""

import io
from collections.abc import Iterator, Sequence
from pathlib import Path

from faszikel.authority.linking.queue import Case
from faszikel.authority.review import ReviewAnswer
from faszikel.catalogue.decisions.log import LINK, REJECT
from faszikel.core.atomic_write import replace_file
from faszikel.core.csv_writer import GERMAN_EXCEL, csv_bytes
from faszikel.core.errors import FaszikelError, InputError
from faszikel.loaders.files import InputFile
from faszikel.loaders.tables.grid import Sheet, unguard
from faszikel.loaders.tables.sheets import read_sheets
from faszikel.ontology.gnd_ids import read_gnd_id
from faszikel.ontology.rdf.namespaces import GND

# In German and English, with each column's width.
_COLUMNS = (
    ("Entscheidung", "Decision", 14),
    ("Name", "Name", 36),
    ("Einheiten", "Units", 10),
    ("Laufzeit", "Years", 11),
    ("Name in der GND", "Name in the GND", 36),
    ("Daten", "Dates", 22),
    ("Beschreibung", "Description", 40),
    ("Punkte", "Score", 8),
    ("Gründe", "Reasons", 60),
    ("GND", "GND", 32),
    ("Knoten", "Node", 28),
)
_READ = (_COLUMNS[0], _COLUMNS[-2], _COLUMNS[-1])
_YES, _NO = ("ja", "yes", "j", "y", "x"), ("nein", "no", "n")

ReviewRow = tuple[str | int, ...]


def _rows(cases: Sequence[Case], language: str) -> Iterator[ReviewRow]:
    """The id goes out as an address, since a spreadsheet takes 2024-1 for a date."""
    yield tuple(column[language != "de"] for column in _COLUMNS)
    for case in cases:
        for record, score, reasons in case.candidates:
            why = " ".join(reason.text(language) for reason in reasons)
            ours, theirs = (
                (case.name, case.units, case.years),
                (record.name, record.dates, record.description),
            )
            yield "", *ours, *theirs, score, why, f"{GND}{record.id}", case.node


def _as_workbook(rows: Sequence[ReviewRow], language: str) -> bytes:
    import xlsxwriter  # type: ignore[import-untyped]

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"strings_to_formulas": False, "strings_to_urls": False}) as book:
        sheet = book.add_worksheet("GND")
        plain = book.add_format({"text_wrap": True, "valign": "top"})
        first = book.add_format({"text_wrap": True, "valign": "top", "top": 1})
        sheet.write_row(0, 0, rows[0], book.add_format({"bold": True}))
        for number, row in enumerate(rows[1:], 1):
            sheet.write_row(number, 0, row, plain if row[-1] == rows[number - 1][-1] else first)
            if number < 65_000:  # Excel allows no more links on a sheet
                sheet.write_url(number, len(row) - 2, row[-2])
        for number, (_, _, width) in enumerate(_COLUMNS):
            sheet.set_column(number, number, width)
        choices = [_YES[language != "de"], _NO[language != "de"]]
        sheet.data_validation(
            1, 0, len(rows), 0, {"validate": "list", "source": choices, "show_error": False}
        )
        sheet.freeze_panes(1, 2)
    return content.getvalue()


def write_table(path: Path, cases: Sequence[Case], language: str) -> None:
    rows = list(_rows(cases, language))
    if path.suffix.lower() == ".xlsx":
        content = _as_workbook(rows, language)
    elif path.suffix.lower() == ".csv":
        content = csv_bytes(rows, GERMAN_EXCEL)
    else:
        raise FaszikelError(f"The name of the table, {path}, must end in .xlsx or .csv.")
    with replace_file(path) as stream:
        stream.write(content)


def _verdicts(path: Path, sheet: Sheet, top: int, columns: list[int]) -> Iterator[ReviewAnswer]:
    for number, row in enumerate(sheet.rows[top + 1 :], top + 1):
        answer, candidate, node = (unguard(row[at].strip()) if at < len(row) else "" for at in columns)
        place = f"{path}, {sheet.place(number)}"
        if answer.lower() in (*_YES, *_NO):
            yield ReviewAnswer(LINK if answer.lower() in _YES else REJECT, node, candidate, place)
        elif read_gnd_id(answer):
            yield ReviewAnswer(LINK, node, answer, place)
        elif answer:
            cause = (
                f"The decision '{answer}' is neither yes (ja), no (nein) nor a GND id. Nothing was decided."
            )
            raise InputError(path, cause, sheet.place(number))


def read_table(path: Path) -> list[ReviewAnswer]:
    """Rows may have been sorted or deleted, and columns moved or added."""
    found = []
    for sheet in read_sheets(InputFile(path)):
        for top, row in enumerate(sheet.rows[:20]):
            headings = [cell.strip().lower() for cell in row]
            columns = [
                headings.index(n.lower())
                for *names, _ in _READ
                for n in set(map(str, names))
                if n.lower() in headings
            ]
            if len(columns) == len(_READ):
                found.append(list(_verdicts(path, sheet, top, columns)))
                break
    if not found:
        wanted = ", ".join(english for _, english, _ in _READ)
        raise InputError(
            path, f"The table lacks one of the columns {wanted}. Make it with 'faszikel gnd review -o'."
        )
    return [verdict for verdicts in found for verdict in verdicts]
