"""Reads the open questions, with what a steward needs to know in order to answer them."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date

from faszikel.catalogue.access.questions import Question, list_questions
from faszikel.catalogue.access.state import AccessState
from faszikel.catalogue.access.survey import DoubtExample, SourceSurvey, SurveyedQuestion
from faszikel.catalogue.folder import Catalogue
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.shapes.access.days import NO_PERIOD
from faszikel.shapes.access.field_texts import NOTE_PREFIX
from faszikel.shapes.access.headings.column_values import ColumnValues
from faszikel.shapes.access.inheritance import is_running
from faszikel.shapes.access.questions import AS_READ, HEADING, OPEN, PERSONAL, STATEMENT, question_id


@dataclass
class QueueEntry:
    """An open question, and the state of its units once their sources are released."""

    question: Question
    is_reviewed: bool  # whether the catalogue is
    has_public_units: bool = False
    has_withheld_units: bool = False
    is_note_public: bool = False  # for a heading: whether the text under it goes out
    columns: list[ColumnValues] = field(default_factory=list)  # for a heading: the columns that have it
    other_files: set[str] = field(default_factory=set)  # these have such a column, but raise no question
    # By an example's text: the last day on which the answer AS_READ closes its unit, where that is known.
    days_as_read: dict[str, date] = field(default_factory=dict)

    def count_values(self) -> Counter[str]:
        """Return how often each text stands under the heading. "" stands for an empty cell."""
        counts: Counter[str] = Counter()
        for column in self.columns:
            counts.update(column.values)
            counts[""] += column.rows - column.filled
        for example in self.question.examples:
            if example.text not in counts and example.text != self.question.wording:
                counts[example.text] = example.times
        return +counts

    @property
    def lists_all_values(self) -> bool:
        """True for columns of which `count_values` has every value."""
        return bool(self.columns) and all(sum(one.values.values()) == one.filled for one in self.columns)


def _day_as_read(found: SurveyedQuestion, example: DoubtExample) -> date | None:
    """Return the last day on which AS_READ closes an example's unit. The survey has only that of the guess."""
    if not example.withholds_unit:
        return None  # it is a fonds or a series, and the words hold for the files below it
    guessed = date.fromisoformat(example.reading)
    is_guessed_open = found.kind == STATEMENT and (found.suggestion == OPEN or guessed == NO_PERIOD)
    if is_guessed_open or found.kind == PERSONAL:
        return max(guessed, date.fromisoformat(example.until))
    return guessed if found.kind == STATEMENT or found.suggestion == AS_READ else None


def _add_survey(entry: QueueEntry, found: SurveyedQuestion, survey: SourceSurvey) -> None:
    today = date.today()
    for closed, until in found.closed_until.items():
        if is_running(date.fromisoformat(until), today):
            is_withheld = is_running(date.fromisoformat(closed), today)
            entry.has_withheld_units |= is_withheld
            entry.has_public_units |= not is_withheld
    if found.kind == HEADING:
        entry.is_note_public |= any(
            NOTE_PREFIX + found.wording in group.public_fields and not is_running(group.closure.online, today)
            for group in survey.groups
        )
        return
    shown = {(example.text, example.reference, example.title) for example in entry.question.examples}
    for text, example in found.examples.items():
        if (text, example.code, example.title) in shown and (day := _day_as_read(found, example)):
            entry.days_as_read.setdefault(text, day)


def read_queue(catalogue: Catalogue, progress: ProgressReporter = no_progress) -> list[QueueEntry]:
    """Return an entry for each open question. Those that withhold the most come first."""
    with catalogue.writing():  # the surveys are written to the cache
        state = AccessState.read(catalogue, progress)
        entries = {one.id: QueueEntry(one, state.is_reviewed) for one in list_questions(state)}
        files = {file for entry in entries.values() for file in entry.question.files}
        keys = [key for key, source in state.files.items() if source.summary.file in files]
        for _, survey in state.surveys_once_released.read_each(keys):
            for found_id in survey.questions.keys() & entries.keys():
                _add_survey(entries[found_id], survey.questions[found_id], survey)
    for source in state.files.values():
        for column in source.summary.columns:
            if entry := entries.get(question_id(HEADING, column.heading)):
                entry.columns.append(column)
                if source.summary.file not in entry.question.files:
                    entry.other_files.add(source.summary.file)
    return list(entries.values())
