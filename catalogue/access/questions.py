"""Gathers the doubts of all sources into the list of open questions."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from faszikel.catalogue.access.state import AccessState
from faszikel.catalogue.access.survey import MAX_TEXTS, SourceSurvey, SurveyedQuestion
from faszikel.shapes.access.inheritance import is_running
from faszikel.shapes.access.questions import AS_READ, CLOSED_ELSEWHERE, KINDS, OPEN, Doubt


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


def _running(places_by_day: dict[str, list[int]]) -> set[int]:
    today = date.today().isoformat()
    return {place for until, places in places_by_day.items() if until >= today for place in places}


def _with_units_below(places: set[int], children: dict[int, list[int]]) -> set[int]:
    found, to_visit = set(places), [place for place in places if place in children]
    while to_visit:
        below = [child for child in children.get(to_visit.pop(), ()) if child not in found]
        found.update(below)
        to_visit += below
    return found


def _questions_on_other_sources(
    state: AccessState, key: str, survey: SourceSurvey
) -> dict[str, SurveyedQuestion]:
    """Return the questions about the source's units that another source closes."""
    questions: dict[str, SurveyedQuestion] = {}
    units = [unit for unit in state.closed_elsewhere if unit.source == key]
    places = {unit.key: place for place, unit in enumerate(survey.units)} if units else {}
    for unit in units:
        if unit.unit in places and not state.answers.get(CLOSED_ELSEWHERE, unit.fonds):
            other_file = state.files[unit.other_source].summary.file
            doubt = Doubt(CLOSED_ELSEWHERE, unit.fonds, AS_READ, text=other_file, until=unit.closure.online)
            question = questions.setdefault(
                doubt.id, SurveyedQuestion(doubt.kind, doubt.wording, doubt.suggestion)
            )
            question.add(doubt, places[unit.unit], unit.closure.online)
    return questions


def _examples(found: SurveyedQuestion, survey: SourceSurvey, file: str) -> Iterator[QuestionExample]:
    for text, example in found.examples.items():
        if is_running(date.fromisoformat(example.until), date.today()):
            unit, reading = survey.units[example.unit], date.fromisoformat(example.reading)
            yield QuestionExample(text, found.text_counts[text], *unit.name, file, example.place, reading)


def list_questions(state: AccessState, source_keys: Iterable[str] | None = None) -> list[Question]:
    """Return the open questions of these sources, or of all. Those that withhold the most come first."""
    keys = sorted(
        state.files if source_keys is None else source_keys, key=lambda key: state.files[key].summary.file
    )
    questions: dict[str, Question] = {}
    for key, survey in state.surveys_once_released.read_each(keys):
        surveyed = survey.questions | _questions_on_other_sources(state, key, survey)
        children: dict[int, list[int]] = {}
        for place, unit in enumerate(survey.units if surveyed else ()):
            children.setdefault(unit.parent, []).append(place)
        file = state.files[key].summary.file
        for question_id, found in surveyed.items():
            whole_units = _with_units_below(_running(found.whole_units), children)
            touched = whole_units | _running(found.notes_only)
            if not touched:
                continue
            question = questions.setdefault(
                question_id, Question(question_id, found.kind, found.wording, found.suggestion)
            )
            if question.suggestion == OPEN:
                question.suggestion = found.suggestion
            question.units += len(touched)
            question.withheld_units += len(whole_units)
            question.files.append(file)
            for example in _examples(found, survey, file):
                question.add_example(example)
    return sorted(
        questions.values(), key=lambda one: (-one.withheld_units, -one.units, KINDS.index(one.kind), one.id)
    )
