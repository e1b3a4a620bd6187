"""Lists the answers to a question, puts them into words, and reads them back in any language."""

import re
from collections.abc import Callable, Iterable
from datetime import date

from faszikel.catalogue.access.deciding import normalise_answer
from faszikel.catalogue.access.review.queue import QueueEntry
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import LANGUAGES, Message, Text, in_language, join_texts, tr, tr_context
from faszikel.loaders.notices import FieldLabel
from faszikel.ontology.registry import field_index, fields
from faszikel.shapes.access.days import last_day
from faszikel.shapes.access.headings.answers import (
    AS_FIELD,
    CLOSES,
    EMPTY_CELL,
    OPENS,
    PUBLIC_NOTE,
    STAFF_NOTE,
    answer_with_values,
    comparable_value,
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
    STATEMENT,
    UNTIL_ANSWER,
    YEARS_ANSWER,
)

# Tables that were sent out long ago must still be read, so the translations with this context must never change.
_UNIT_WORDS = {
    OPEN: tr_context("access answer", "open"),
    AS_READ: tr_context("access answer", "as read"),
    ON_SITE_ONLY: tr_context("access answer", "reading room only"),
    CLOSED: tr_context("access answer", "closed"),
}
_HEADING_WORDS = {
    PUBLIC_NOTE: tr_context("access answer", "public"),
    STAFF_NOTE: tr_context("access answer", "staff"),
    CLOSES: tr_context("access answer", "closed if filled"),
}
EMPTY_CELL_IN_WORDS = tr_context("access answer", "(empty)")

_USUAL_PERIODS = ("30 years", "60 years", "110 years")
_MOST_VALUES_OFFERED = 5
_LONGEST_VALUE_OFFERED = 40  # characters
_ANY_TEXT = "\0"
_YEAR_OR_DAY = re.compile(r"[0-9]{4}|[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}\. ?[0-9]{1,2}\. ?[0-9]{4}")


def _say_years(years: object) -> Message:
    return tr_context("access answer", "{years} years", years=years)


def _say_until(day: object) -> Message:
    return tr_context("access answer", "until {day}", day=day)


def _say_field(name: object) -> Message:
    return tr_context("access answer", "field {name}", name=name)


def _say_closes(values: object) -> Message:
    return tr_context("access answer", "closed if {values}", values=values)


def _say_opens(values: object) -> Message:
    return tr_context("access answer", "open only if {values}", values=values)


def name_field(name: str) -> object:
    """Return a field's label, or the name itself if there is no such field."""
    return FieldLabel(name) if name in fields() else name


def _name_field_uniquely(name: str) -> object:
    """Return a field's label, or its name if the label would be read back as another field."""
    label = name_field(name)
    found = (field_index().find(in_language(label, language)) for language in LANGUAGES)
    return label if all(field and field.name == name for field in found) else name


def name_values(values: Iterable[str]) -> list[Text]:
    """Return the values of an answer in their order, with a word for the empty cell."""
    return [EMPTY_CELL_IN_WORDS if value == EMPTY_CELL else value for value in sorted(values)]


def answer_in_words(kind: str, answer: str) -> Text:
    """Return a stored answer as a steward would type it. `read_answer` takes these words too."""
    if kind != HEADING:
        if years := YEARS_ANSWER.fullmatch(answer):
            return _say_years(years[1])
        if until := UNTIL_ANSWER.fullmatch(answer):
            return _say_until(tr_context("access answer", "{day}", day=date.fromisoformat(until[1])))
        return _UNIT_WORDS.get(answer, answer)
    parsed = parse_heading_answer(answer)
    if parsed and parsed.field:
        return _say_field(_name_field_uniquely(parsed.field))
    if parsed and parsed.values:
        say = _say_opens if parsed.kind == OPENS else _say_closes
        return say(join_texts("|", name_values(parsed.values)))
    return _HEADING_WORDS.get(answer, answer)


def _answers_about_heading(entry: QueueEntry) -> list[str]:
    values = list(dict.fromkeys(comparable_value(text) for text, _ in entry.count_values().most_common()))
    filled = [value for value in values if value != EMPTY_CELL]
    answers = [PUBLIC_NOTE, STAFF_NOTE, CLOSES]
    if len(filled) <= _MOST_VALUES_OFFERED:
        short = [value for value in filled if len(value) <= _LONGEST_VALUE_OFFERED]
        answers += [answer_with_values(kind, [value]) for kind in (CLOSES, OPENS) for value in short]
    if EMPTY_CELL in values:
        answers.append(answer_with_values(CLOSES, [""]))
    return answers


def list_answers(entry: QueueEntry) -> list[str]:
    """Return the stored forms of the answers that are offered. The suggestion comes first."""
    kind = entry.question.kind
    if kind == HEADING:
        answers = _answers_about_heading(entry)
    elif kind == CLOSED_ELSEWHERE:
        answers = [OPEN, AS_READ]
    else:
        as_read = [AS_READ] if kind in (STATEMENT, PERSONAL) else []
        answers = [OPEN, *as_read, *_USUAL_PERIODS, ON_SITE_ONLY, CLOSED]
    return list(dict.fromkeys([entry.question.suggestion, *answers]))


def describe_other_answers(kind: str) -> Text:
    """Return the sentence on the answers that can be typed besides those that are offered, or "" if there are none."""
    if kind == CLOSED_ELSEWHERE:
        return ""
    if kind == HEADING:
        return tr(
            'You can also name a known field, as in "{field}", or several values, as in "{values}".',
            field=answer_in_words(kind, f"{AS_FIELD} contains"),
            values=answer_in_words(kind, f"{CLOSES} a|b"),
        )
    return tr(
        'You can also give another period, as in "{years}" or "{until}".',
        years=answer_in_words(kind, "80 years"),
        until=answer_in_words(kind, f"until {date.today().year + 15}-12-31"),
    )


def _comparable(text: str) -> str:
    return " ".join(text.lower().split())


def _is_spelling_of(text: str, words: object) -> bool:
    """True if the text is these words in some language."""
    return any(_comparable(text) == _comparable(in_language(words, language)) for language in LANGUAGES)


def _find_value(say: Callable[[object], Message], text: str) -> str:
    """Return the value for which `say` gives this text in some language, or "" if there is none."""
    for language in LANGUAGES:
        before, _, after = in_language(say(_ANY_TEXT), language).partition(_ANY_TEXT)
        if match := re.fullmatch(f"{re.escape(before)}(.+){re.escape(after)}", text, re.I):
            return match[1]
    return ""


def _translate_unit_answer(text: str) -> str:
    if years := _find_value(_say_years, text):
        return f"{years} years"
    written = _find_value(_say_until, text)
    day = last_day(written) if _YEAR_OR_DAY.fullmatch(written) else None
    if day and day < date.today():
        raise FaszikelError(tr("{day} has passed, so nothing would be closed.", day=day))
    if day:
        return f"until {day}"
    return next((answer for answer, words in _UNIT_WORDS.items() if _is_spelling_of(text, words)), text)


def _translate_heading_answer(text: str) -> str:
    for answer, words in _HEADING_WORDS.items():
        if _is_spelling_of(text, words):
            return answer
    if name := _find_value(_say_field, text):
        return f"{AS_FIELD} {name}"
    for kind, say in ((CLOSES, _say_closes), (OPENS, _say_opens)):
        if values := [value for value in _find_value(say, text).split("|") if value.strip()]:
            texts = ("" if _is_spelling_of(value, EMPTY_CELL_IN_WORDS) else value for value in values)
            return answer_with_values(kind, texts)
    return text


def _check_closing_values(entry: QueueEntry, answer: str) -> None:
    """Raise an error if a column has none of the closing values. A slip in typing would open all its rows."""
    parsed = parse_heading_answer(answer)
    if not (parsed and parsed.kind == CLOSES and parsed.values and entry.lists_all_values):
        return
    if parsed.values.isdisjoint([EMPTY_CELL, *map(comparable_value, entry.count_values())]):
        raise FaszikelError(
            tr(
                "No cell of this column holds '{values}', so nothing would be closed. Put | between several values.",
                values="|".join(sorted(parsed.values)),
            )
        )


def read_answer(entry: QueueEntry, text: str) -> str:
    """Return the stored form of an answer given in any language, or raise an error that says what is wrong."""
    kind, offered, text = entry.question.kind, list_answers(entry), " ".join(text.split())
    for answer in offered:
        if _comparable(text) == _comparable(answer) or _is_spelling_of(text, answer_in_words(kind, answer)):
            return answer
    translated = _translate_heading_answer(text) if kind == HEADING else _translate_unit_answer(text)
    try:
        answer = normalise_answer(kind, translated)
    except FaszikelError:
        if kind == HEADING and parse_heading_answer(translated):
            raise  # the error says what is wrong with the field
        cause = tr(
            "'{answer}' is no answer to this question. Give one of these: {answers}.",
            answer=text,
            answers=join_texts(", ", (answer_in_words(kind, answer) for answer in offered)),
        )
        raise FaszikelError(join_texts(" ", filter(None, [cause, describe_other_answers(kind)]))) from None
    if kind == HEADING:
        _check_closing_values(entry, answer)
    return answer
