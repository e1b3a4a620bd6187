"""Writes the review queue as a table to send out, and reads the answers back, whichever language the table has."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from faszikel.authority.linking.queue import Case
from faszikel.authority.review import ReviewAnswer
from faszikel.authority.scoring.reasons import join_reasons
from faszikel.catalogue.decisions.log import LINK, REJECT
from faszikel.catalogue.decisions.queue_tables import (
    NO,
    YES,
    AnsweredRow,
    QueueRow,
    QueueTable,
    is_no,
    is_yes,
    read_answered_rows,
    write_queue_table,
)
from faszikel.core.errors import InputError
from faszikel.core.i18n import Text, join_texts, tr, tr_context
from faszikel.ontology.gnd_ids import read_gnd_id
from faszikel.ontology.rdf.namespaces import GND

# Tables that were sent out long ago must still be read, so the translations of these three must never change.
_DECISION = tr_context("review table", "Decision")
_GND = tr_context("review table", "GND")
_NODE = tr_context("review table", "Node")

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


class _ReviewRow(NamedTuple):
    decision: str
    name: str
    units: int
    years: str
    gnd_name: str
    dates: str
    description: str
    score: int
    reasons: Text
    gnd_address: str  # not the bare id, since a spreadsheet takes 2024-1 for a date
    node: str


_TABLE = QueueTable(
    sheet_name="GND",
    headings_and_widths=_HEADINGS_AND_WIDTHS,
    required_headings=(_DECISION, _GND, _NODE),
    command="faszikel gnd review -o",
    choices=(YES, NO),
    link_column=_ReviewRow._fields.index("gnd_address"),
)


def _make_rows(cases: Sequence[Case]) -> list[_ReviewRow]:
    """Return a row for each candidate."""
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
            reasons=join_reasons(reasons),
            gnd_address=f"{GND}{record.id}",
            node=case.node,
        )
        for case in cases
        for record, score, reasons in case.candidates
    ]


def write_table(path: Path, cases: Sequence[Case], language: str) -> None:
    """Write the cases as a workbook or a CSV file, as the file's name asks."""
    write_queue_table(path, _TABLE, [QueueRow(row, row.node) for row in _make_rows(cases)], language)


def _read_answer(path: Path, row: AnsweredRow) -> ReviewAnswer:
    answer, candidate, node = row.cells
    place = join_texts(", ", [path, row.place])
    if is_yes(answer):
        return ReviewAnswer(LINK, node, candidate, place)
    if is_no(answer):
        return ReviewAnswer(REJECT, node, candidate, place)
    if read_gnd_id(answer):
        return ReviewAnswer(LINK, node, answer, place)
    cause = tr(
        "The decision '{answer}' is neither yes (ja), no (nein) nor a GND id. Nothing was decided.",
        answer=answer,
    )
    raise InputError(path, cause, row.place)


def read_table(path: Path) -> list[ReviewAnswer]:
    """Return the answers in a table. Rows may have been sorted or deleted, and columns moved or added."""
    return [_read_answer(path, row) for row in read_answered_rows(path, _TABLE)]
