"""Puts a question, its examples and the meaning of its answers into sentences."""

import re
from collections.abc import Iterable
from datetime import date
from pathlib import PureWindowsPath
from typing import NamedTuple

from faszikel.catalogue.access.questions import Question, QuestionExample
from faszikel.catalogue.access.review.answers import (
    EMPTY_CELL_IN_WORDS,
    answer_in_words,
    describe_other_answers,
    list_answers,
    name_field,
)
from faszikel.catalogue.access.review.meanings import AnswerDescription, describe_answer, quote
from faszikel.catalogue.access.review.queue import QueueEntry
from faszikel.catalogue.access.survey import MAX_TEXTS
from faszikel.core.i18n import Text, join_texts, tr, tr_plural
from faszikel.ontology.registry import fields
from faszikel.shapes.access.days import FOREVER
from faszikel.shapes.access.inheritance import is_running
from faszikel.shapes.access.personal.asking import describe_personal
from faszikel.shapes.access.questions import (
    AS_READ,
    CLOSED_ELSEWHERE,
    HEADING,
    MISSING_PARENT,
    PERSONAL,
    SIGN,
    STATEMENT,
)
from faszikel.shapes.access.signs import describe_sign
from faszikel.shapes.access.wording.marking_periods import OTHER_REMARKS
from faszikel.shapes.access.wording.words import fold_spelling

_MAX_EXAMPLES = 5
_MAX_VALUES = 12
_MAX_FILES = 3
_LONGEST_QUOTE = 500  # characters
_LONGEST_TITLE = 100
_LONGEST_VALUE = 60
_REMARKS_ENDING = OTHER_REMARKS.format(field="")
_WORD_IN_PASSING = re.compile("… (.+) …")  # the wording that all texts with one doubtful word share


class ExampleDescription(NamedTuple):
    example: QuestionExample
    day_as_read: date | None  # the last day on which AS_READ closes the unit, where that is known
    unit: Text  # its code, title, dates and file
    details: list[Text]  # its own text, and what AS_READ means for it


class QuestionDescription(NamedTuple):
    """One question in words. These quote the sources, closed units too."""

    entry: QueueEntry
    text: Text  # what was found, and what is asked
    meanwhile: Text  # what is withheld or guessed until there is an answer
    files: Text
    values: Text  # for a heading: the different values under it, with their counts
    examples: list[ExampleDescription]
    other_texts: Text  # for a statement: the texts that the answer covers besides those of the examples
    answers: list[AnswerDescription]  # the suggestion comes first
    other_answers: Text

    @property
    def question(self) -> Question:
        return self.entry.question


def _shorten(text: str, length: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= length else f"{text[: length - 1]}…"


def _file_name(path: str) -> str:
    """Return a file's name without its folder. The file may have been loaded on another system."""
    return PureWindowsPath(path).name


def _field_of_remarks(kind: str, wording: str) -> str:
    """Return the field's name if the question is about all unclear texts in one field, and otherwise ""."""
    name = wording.removesuffix(_REMARKS_ENDING)
    return name if kind == STATEMENT and name != wording and name in fields() else ""


def describe_subject(kind: str, wording: str) -> Text:
    """Say in a few words what a question is about."""
    quoted = _shorten(wording, _LONGEST_TITLE)
    if name := _field_of_remarks(kind, wording):
        return tr('Unclear texts in the field "{field}"', field=name_field(name))
    if kind == STATEMENT and (word := _WORD_IN_PASSING.fullmatch(wording)):
        return tr('Texts with the word "{word}"', word=word[1])
    if kind == PERSONAL:
        return describe_personal(wording)
    if kind == SIGN:
        return describe_sign(quoted)
    subjects = {
        HEADING: tr('Heading "{heading}"', heading=quoted),
        MISSING_PARENT: tr('Missing parent "{parent}"', parent=quoted),
        CLOSED_ELSEWHERE: tr('Units of "{fonds}" that another file closes', fonds=quoted),
    }
    return subjects.get(kind) or quote(quoted)


def _list_files(paths: Iterable[str]) -> Text:
    return _list_first(list(map(_file_name, paths)), _MAX_FILES)


def _ask_about_column(entry: QueueEntry) -> Text:
    question = tr(
        'Faszikel does not know the column "{heading}". Is its text public or for staff, or does it close rows?',
        heading=_shorten(entry.question.wording, _LONGEST_QUOTE),
    )
    if not entry.other_files:
        return question
    also = tr(
        "The answer also holds for that column in {files}.", files=_list_files(sorted(entry.other_files))
    )
    return join_texts(" ", [question, also])


def _find_spelling(folded: str, question: Question) -> str:
    """Return a word as an example spells it. The wording has it in lower case and without umlauts."""
    words = (word for example in question.examples for word in re.findall(r"\w+", example.text))
    return next((word for word in words if fold_spelling(word) == folded), folded)


def _ask(entry: QueueEntry) -> Text:
    """Return the sentences that say what was found and what is asked."""
    kind, wording = entry.question.kind, _shorten(entry.question.wording, _LONGEST_QUOTE)
    if name := _field_of_remarks(kind, wording):
        return tr(
            'The field "{field}" holds remarks or sentences that may restrict access,'
            " and that Faszikel does not understand. Do they close their units?",
            field=name_field(name),
        )
    if kind == STATEMENT and (word := _WORD_IN_PASSING.fullmatch(wording)):
        return tr(
            'Texts have the word "{word}". It may mark a unit as closed, or only say what the records are about.'
            " Does it close these units, and for how long?",
            word=_find_spelling(word[1], entry.question),
        )
    if kind == HEADING and entry.columns:
        return _ask_about_column(entry)
    sentences = {
        HEADING: tr(
            'Faszikel does not know notes with the heading "{heading}".'
            " Is their text public or for staff, or does it close units?",
            heading=wording,
        ),
        STATEMENT: tr(
            'Faszikel does not fully understand the words "{words}". Do they close their units, and for how long?',
            words=wording,
        ),
        SIGN: tr(
            "{sign}. This stands outside the fields, and may mark units as closed."
            " Does it close them, and for how long?",
            sign=describe_sign(wording),
        ),
        MISSING_PARENT: tr(
            'Units are said to stand under "{parent}", which was not found. If that is closed, so are they.'
            " Are they closed, and for how long?",
            parent=wording,
        ),
        CLOSED_ELSEWHERE: tr(
            'Units of the fonds "{fonds}" are open in one file, but another file closes the same reference codes.'
            " Does that hold for both files?",
            fonds=wording,
        ),
        PERSONAL: tr(
            "{files}: these look personal and may still be protected, but have no protection period."
            " Are they closed, and for how long?",
            files=describe_personal(wording),
        ),
    }
    return sentences[kind]


def _describe_units_meanwhile(entry: QueueEntry) -> Text:
    count = entry.question.withheld_units
    if entry.question.kind == CLOSED_ELSEWHERE:
        return tr("Until you answer, they stay closed as long as in the other file.")
    if not count:
        return tr("Until you answer, no unit is withheld because of this.")
    if entry.is_reviewed and entry.has_public_units:
        return tr(
            "Until you answer, the units are withheld, except those that were public before the catalogue"
            " became a reviewed one."
        )
    if entry.is_reviewed:
        return tr_plural(
            "Until you answer, {count:,} unit stays withheld.",
            "Until you answer, {count:,} units stay withheld.",
            count,
        )
    if not entry.has_public_units:
        return tr("Until you answer, Faszikel acts on its guess, and the units are withheld.")
    if entry.has_withheld_units:
        return tr("Until you answer, Faszikel acts on its guess: some units are public, and others withheld.")
    return tr("Until you answer, Faszikel acts on its guess, and the units are public.")


def _describe_meanwhile(entry: QueueEntry) -> Text:
    units = _describe_units_meanwhile(entry)
    if entry.question.kind != HEADING:
        return units
    if entry.is_note_public:
        return join_texts(" ", [units, tr("The text under this heading is public in every open unit.")])
    return join_texts(" ", [units, tr("Only staff see the text under this heading.")])


def _list_first(texts: list[Text], limit: int) -> Text:
    more = [tr("{count:,} more", count=len(texts) - limit)] if len(texts) > limit else []
    return join_texts(", ", [*texts[:limit], *more])


def _describe_values(entry: QueueEntry) -> Text:
    counted: list[Text] = [
        tr(
            "{value}: {count:,}",
            value=quote(_shorten(text, _LONGEST_VALUE)) if text else EMPTY_CELL_IN_WORDS,
            count=count,
        )
        for text, count in entry.count_values().most_common()
    ]
    if not entry.lists_all_values and len(counted) > _MAX_VALUES:
        return join_texts(", ", [*counted[:_MAX_VALUES], "…"])
    return _list_first(counted, _MAX_VALUES)


def _describe_day_as_read(day: date) -> Text:
    words = answer_in_words(STATEMENT, AS_READ)
    if day == FOREVER:
        return tr('With "{answer}", it is closed without an end.', answer=words)
    if is_running(day, date.today()):
        return tr('With "{answer}", it is closed until {day}.', answer=words, day=day)
    return tr('With "{answer}", it is open.', answer=words)


def _describe_own_text(question: Question, example: QuestionExample) -> Text:
    """Return an example's text after the name of its field. Return "" if the question or the title shows it already."""
    if question.kind == CLOSED_ELSEWHERE:
        return tr("It is closed in {file}.", file=example.text)
    is_wording = example.text == question.wording
    is_only_sign = question.kind == SIGN and len(question.examples) == 1
    if example.text == example.title or is_only_sign:
        return ""
    text = quote(_shorten(example.text, _LONGEST_VALUE if is_wording else _LONGEST_QUOTE))
    if example.place in fields():
        return join_texts(": ", [name_field(example.place), text])
    return "" if is_wording else text


def _describe_example(entry: QueueEntry, example: QuestionExample) -> ExampleDescription:
    question = entry.question
    day = example.reading if question.kind == CLOSED_ELSEWHERE else entry.days_as_read.get(example.text)
    title = _shorten(example.title, _LONGEST_QUOTE if example.text == example.title else _LONGEST_TITLE)
    name = " ".join(filter(None, [example.reference, title]))
    unit = f"{', '.join(filter(None, [name, example.dates]))} ({_file_name(example.file)})"
    details = [_describe_own_text(question, example), _describe_day_as_read(day) if day else ""]
    return ExampleDescription(example, day, unit, list(filter(None, details)))


def _describe_other_texts(examples: list[QuestionExample]) -> Text:
    """List the texts that have no place among the examples. Any of them could be the one that closes its unit."""
    others = [quote(_shorten(example.text, _LONGEST_VALUE)) for example in examples[_MAX_EXAMPLES:]]
    if not others:
        return ""
    texts = join_texts(", ", others)
    if len(examples) < MAX_TEXTS:
        return tr("The answer also covers these texts: {texts}", texts=texts)
    return tr(
        "The answer also covers these texts, and perhaps more that are not listed: {texts}", texts=texts
    )


def describe_question(entry: QueueEntry) -> QuestionDescription:
    """Return all that is shown of a question."""
    question, kind = entry.question, entry.question.kind
    examples = sorted(question.examples, key=lambda example: -example.times)
    return QuestionDescription(
        entry,
        text=_ask(entry),
        meanwhile=_describe_meanwhile(entry),
        files=_list_files(question.files),
        values=_describe_values(entry) if kind == HEADING else "",
        examples=[_describe_example(entry, example) for example in examples[:_MAX_EXAMPLES]],
        other_texts=_describe_other_texts(examples) if kind == STATEMENT else "",
        answers=[describe_answer(entry, answer) for answer in list_answers(entry)],
        other_answers=describe_other_answers(kind),
    )
