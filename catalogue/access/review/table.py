"""Writes the open questions as a table to send out, and reads the answers back, whichever language the table has."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from faszikel.catalogue.access.review.answers import read_answer
from faszikel.catalogue.access.review.descriptions import QuestionDescription
from faszikel.catalogue.access.review.queue import QueueEntry
from faszikel.catalogue.decisions.queue_tables import (
    AnsweredRow,
    QueueRow,
    QueueTable,
    is_yes,
    read_answered_rows,
    write_queue_table,
)
from faszikel.core.errors import FaszikelError, InputError
from faszikel.core.i18n import Notify, Text, join_texts, tr, tr_context

# Tables that were sent out long ago must still be read, so the translations of these three must never change.
_ANSWER = tr_context("review table", "Answer")
_SUGGESTION = tr_context("review table", "Suggestion")
_ID = tr_context("review table", "Question id")

# The note stands in a heading, where it stays in sight however the rows are sorted.
_QUESTION_AND_NOTE = tr("Question (for staff only: this table names closed units)")
_TABLE = QueueTable(
    sheet_name=tr_context("review table", "Questions"),
    headings_and_widths=(
        (_ANSWER, 20),
        (_SUGGESTION, 18),
        (_QUESTION_AND_NOTE, 60),
        (tr_context("review table", "Examples"), 110),
        (tr_context("review table", "Possible answers"), 80),
        (tr_context("review table", "Units"), 10),
        (tr_context("review table", "Files"), 40),
        (_ID, 20),
    ),
    required_headings=(_ANSWER, _ID),
    optional_headings=(_SUGGESTION,),
    command="faszikel access review -o",
    has_long_texts=True,
)
_QUESTION_ID = re.compile(r"q\w{10}")


def _list_examples(description: QuestionDescription) -> Iterator[Text]:
    if description.values:
        yield tr("Values: {values}", values=description.values)
    for example in description.examples:
        yield join_texts(" – ", [f"• {example.unit}", *example.details])
    if description.other_texts:
        yield description.other_texts


def _list_answers(description: QuestionDescription) -> Iterator[Text]:
    for answer in description.answers:
        yield join_texts("", ["• ", answer.words, ": ", answer.meaning])
    yield tr('Write "yes" to take the suggestion. An empty cell leaves the question open.')
    if description.other_answers:
        yield description.other_answers


def _make_row(description: QuestionDescription) -> QueueRow:
    cells = (
        "",
        description.answers[0].words,
        join_texts("\n\n", [description.text, description.meanwhile]),
        join_texts("\n", _list_examples(description)),
        join_texts("\n", _list_answers(description)),
        description.question.units,
        description.files,
        description.question.id,
    )
    return QueueRow(cells, description.question.id, [answer.words for answer in description.answers])


def write_table(path: Path, descriptions: Sequence[QuestionDescription], language: str) -> None:
    """Write the questions as a workbook or a CSV file, as the file's name asks."""
    write_queue_table(path, _TABLE, list(map(_make_row, descriptions)), language)


def _read_row(path: Path, row: AnsweredRow, entry: QueueEntry) -> str:
    """Return the stored form of a row's answer. A yes takes the suggestion that the steward saw, not today's."""
    answer, _, suggestion = row.cells
    try:
        if is_yes(answer) and not suggestion:
            raise FaszikelError(tr("This row has no suggestion to take. Write the answer itself."))
        return read_answer(entry, suggestion if is_yes(answer) else answer)
    except FaszikelError as error:
        raise _refuse(path, row, error.message) from None


def _refuse(path: Path, row: AnsweredRow, cause: Text) -> InputError:
    return InputError(path, join_texts(" ", [cause, tr("No answer was stored.")]), row.place)


def read_table(path: Path, queue: Sequence[QueueEntry], notify: Notify) -> dict[str, str]:
    """Return the stored forms of a table's answers, by the ids of their questions, as far as those are open."""
    entries = {entry.question.id: entry for entry in queue}
    answers: dict[str, str] = {}
    places: dict[str, Text] = {}
    for row in read_answered_rows(path, _TABLE):
        question_id = row.cells[1].lower()
        if not _QUESTION_ID.fullmatch(question_id):
            cause = tr('This row has an answer, but the column "{heading}" names no question.', heading=_ID)
            raise _refuse(path, row, cause)
        if question_id not in entries:
            notify(
                tr(
                    "{file}, {place}: The question {id} is no longer open, so this answer is passed over.",
                    file=path,
                    place=row.place,
                    id=question_id,
                )
            )
            continue
        answer = _read_row(path, row, entries[question_id])
        places.setdefault(question_id, row.place)
        if answers.setdefault(question_id, answer) != answer:
            cause = tr("The same question has a different answer in {place}.", place=places[question_id])
            raise _refuse(path, row, cause)
    return answers
