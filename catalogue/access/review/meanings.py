"""Says what each answer to a question does."""

from typing import NamedTuple

from faszikel.catalogue.access.review.answers import (
    answer_in_words,
    name_field,
    name_values,
)
from faszikel.catalogue.access.review.queue import QueueEntry
from faszikel.core.i18n import Text, join_texts, tr, tr_context
from faszikel.shapes.access.days import RECENT_YEARS
from faszikel.shapes.access.headings.answers import (
    CLOSES,
    EMPTY_CELL,
    OPENS,
    PUBLIC_NOTE,
    STAFF_NOTE,
    parse_heading_answer,
)
from faszikel.shapes.access.questions import (
    AS_READ,
    CLOSED,
    CLOSED_ELSEWHERE,
    HEADING,
    ON_SITE_ONLY,
    OPEN,
    PERSONAL,
    YEARS_ANSWER,
)


class AnswerDescription(NamedTuple):
    stored: str
    words: Text
    meaning: Text


def quote(text: Text) -> Text:
    return tr_context("quotation", '"{text}"', text=text)


def _explain_heading_answer(answer: str) -> Text:
    parsed = parse_heading_answer(answer)
    assert parsed, answer
    values = join_texts(", ", map(quote, name_values(parsed.values)))
    if parsed.kind == PUBLIC_NOTE:
        return tr("Everybody may read the text. It closes no unit.")
    if parsed.kind == STAFF_NOTE:
        return tr("Only staff see the text. It closes no unit.")
    if parsed.field:
        return tr('The text is read as the field "{field}".', field=name_field(parsed.field))
    if parsed.kind == OPENS and parsed.values != {EMPTY_CELL}:
        return tr("A unit is closed unless its value is among these: {values}.", values=values)
    if parsed.kind == CLOSES and parsed.values:
        return tr("A unit is closed if its value is among these: {values}.", values=values)
    return tr("Every unit with any text under this heading is closed.")


def _explain_as_read(kind: str) -> Text:
    if kind == CLOSED_ELSEWHERE:
        return tr("The units are closed as long as in the other file.")
    if kind == PERSONAL:
        return tr("Each unit is closed for the period that Faszikel works out from its dates.")
    return tr(
        "Each unit is closed for the period that Faszikel reads in the words. If they name none, that is"
        " usually {years} years from the end of its dates.",
        years=RECENT_YEARS,
    )


def _explain_answer(kind: str, answer: str) -> Text:
    """Say what a stored answer does to the units of a question of this kind."""
    if kind == HEADING:
        return _explain_heading_answer(answer)
    if years := YEARS_ANSWER.fullmatch(answer):
        return tr("Each unit is closed for {years} years from the end of its dates.", years=years[1])
    meanings = {
        OPEN: tr("This closes nothing. Other periods still hold."),
        AS_READ: _explain_as_read(kind),
        ON_SITE_ONLY: tr("The units are shown in the reading room, but not online."),
        CLOSED: tr("The units are closed without an end."),
    }
    return meanings.get(answer) or tr("The units are closed up to and including that day.")


def describe_answer(entry: QueueEntry, answer: str) -> AnswerDescription:
    """Return a stored answer with its words and its meaning for one question."""
    kind = entry.question.kind
    meaning, parsed = _explain_answer(kind, answer), parse_heading_answer(answer)
    if entry.lists_all_values and parsed and parsed.kind in (CLOSES, OPENS):
        counts = entry.count_values()
        closed = sum(count for text, count in counts.items() if parsed.closes_row(text))
        rows = tr("Rows that this closes: {count:,} of {total:,}.", count=closed, total=counts.total())
        meaning = join_texts(" ", [meaning, rows])
    return AnswerDescription(answer, answer_in_words(kind, answer), meaning)
