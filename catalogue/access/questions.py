"""Gathers the doubts of all sources into the list of open questions."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from faszikel.catalogue.access.state import AccessState
from faszikel.catalogue.access.survey import MAX_TEXTS, SurveyedQuestion
from faszikel.shapes.access.questions import KINDS, OPEN


class QuestionExample(NamedTuple):
    """One of the different texts that a question is about, with a unit that has it."""

    text: str
    times: int  # how often this text occurs
    reference: str
    title: str
    dates: str
    file: str
    place: str  # the name of the field in which it stands, if any
    reading: (
        date  # the last closed day of that unit under AS_READ or the guess; NO_PERIOD if it is not closed
    )


@dataclass
class Question:
    """All units with one wording, in all sources."""

    id: str
    kind: str
    wording: str  # as it was first met
    suggestion: str
    units: int = 0  # those that it touches, with the units below them
    withheld_units: int = (
        0  # those of them that a reviewed catalogue withholds whole; of the others, only a note
    )
    files: list[str] = field(default_factory=list)
    examples: list[QuestionExample] = field(default_factory=list)

    def add_example(self, example: QuestionExample) -> None:
        for place, known in enumerate(self.examples):
            if known.text == example.text:
                self.examples[place] = known._replace(times=known.times + example.times)
                return
        if len(self.examples) < MAX_TEXTS:
            self.examples.append(example)


def _count_running(counts_by_day: dict[str, int]) -> int:
    today = date.today().isoformat()
    return sum(count for until, count in counts_by_day.items() if until >= today)


def _examples(found: SurveyedQuestion, file: str) -> Iterator[QuestionExample]:
    for text, (times, code, title, dates, place, reading, until, _) in found.examples.items():
        if until >= date.today().isoformat():
            yield QuestionExample(text, times, code, title, dates, file, place, date.fromisoformat(reading))


def list_questions(state: AccessState, source_keys: Iterable[str] | None = None) -> list[Question]:
    """Return the open questions of these sources, or of all. Those that withhold the most come first."""
    keys = sorted(
        state.files if source_keys is None else source_keys, key=lambda key: state.files[key].summary.file
    )
    questions: dict[str, Question] = {}
    for key, survey in state.surveys_once_released.read_each(keys):
        file = state.files[key].summary.file
        for question_id, found in survey.questions.items():
            touched = _count_running(found.touched)
            if not touched:
                continue
            question = questions.setdefault(
                question_id, Question(question_id, found.kind, found.wording, found.suggestion)
            )
            if question.suggestion == OPEN:
                question.suggestion = found.suggestion
            question.units += touched
            question.withheld_units += _count_running(found.touched_whole)
            question.files.append(file)
            for example in _examples(found, file):
                question.add_example(example)
    return sorted(
        questions.values(), key=lambda one: (-one.withheld_units, -one.units, KINDS.index(one.kind), one.id)
    )
