"""Records the periods that follow from the cells under unknown headings which HeadingReader found to be closing."""

from collections.abc import Iterator

from faszikel.ontology.headings import fold
from faszikel.shapes.access.days import FOREVER, is_too_old
from faszikel.shapes.access.headings.answers import EMPTY_CELL, find_heading_answer
from faszikel.shapes.access.headings.cell_kinds import Cell, day_in_cell, kind_of_cell
from faszikel.shapes.access.headings.labelled_notes import NOTE
from faszikel.shapes.access.headings.unknown_headings import (
    COPY_RESTRICTION,
    INTERNAL_UNIT,
    ON_SITE,
    PERSONAL_DATA,
    RELEASE,
    RESTRICTION,
    STATUS,
    USE,
    read_meaning,
)
from faszikel.shapes.access.period_recorder import PeriodRecorder, StatedTerm
from faszikel.shapes.access.policy import TermEffect
from faszikel.shapes.access.questions import CLOSED
from faszikel.shapes.access.wording.named_files import find_named_files
from faszikel.shapes.access.wording.restriction_text import is_general_formula, read_entry
from faszikel.shapes.access.wording.text_periods import read_as_conditions

_LONGEST_ENTRY = 60  # characters; a longer note on a fonds is read as prose
_PROGRESS_TERM = fold("in Bearbeitung")  # under "Status", this may tell of any kind of work
_STAFF_ONLY = TermEffect(audience="staff")
_TEXTS = (Cell.TEXT, Cell.RESTRICTING_TEXT, Cell.DURATION, Cell.NUMBER)


def lapses_with_age(label: str, text: str) -> bool:
    """True for a cell that only refers to the law and its periods, none of which reaches old records."""
    meaning = read_meaning(label)
    is_prose = kind_of_cell(text, meaning) in (Cell.TEXT, Cell.RESTRICTING_TEXT)
    is_condition = meaning.topic in (USE, RESTRICTION, PERSONAL_DATA)
    return is_prose and is_condition and is_general_formula(text) and all(c.unclear for c in read_entry(text))


def _read_guessed_cell(periods: PeriodRecorder, label: str, text: str, note: str) -> Iterator[StatedTerm]:
    meaning = read_meaning(label)
    topic, cell = meaning.topic, kind_of_cell(text, meaning)
    status = periods.policy.settings.get("publicationStatus")
    effect = status.terms.get(fold(text)) if status and cell is Cell.TEXT else None
    kind = {COPY_RESTRICTION: "copies", ON_SITE: "online"}.get(topic, "block")
    if topic == STATUS and cell is Cell.TEXT:
        if effect and effect.audience == "staff" and fold(text) != _PROGRESS_TERM:
            yield StatedTerm(NOTE, note, _STAFF_ONLY)
    elif topic == RELEASE and effect:
        yield StatedTerm(NOTE, note, effect)
    elif cell in (Cell.PAST_DAY, Cell.FUTURE_DAY):
        # The day may be the last closed one or the first open one. The first reading closes longer.
        periods.close(kind, day_in_cell(text), NOTE, note)
    elif topic == COPY_RESTRICTION:
        periods.close(kind, FOREVER, NOTE, note)
    elif cell is Cell.READING_ROOM or (topic == ON_SITE and cell is Cell.YES):
        periods.close("online", FOREVER, NOTE, note)
    elif periods.stated.is_fonds and (len(text) > _LONGEST_ENTRY or find_named_files(text)):
        read_as_conditions(periods, NOTE, note)
    elif cell in _TEXTS:
        for clause in read_entry(text):
            periods.close(kind, periods.end_of_clause(clause), NOTE, note)
    else:
        periods.close("block", None, NOTE, note)
        if topic in (INTERNAL_UNIT, RELEASE, STATUS):
            yield StatedTerm(NOTE, note, _STAFF_ONLY)


def read_notes(periods: PeriodRecorder) -> Iterator[StatedTerm]:
    """Record the blocks that labelled notes state, and yield the notes that act as a publication status."""
    for label, text in periods.stated.notes:
        note = f"{label}: {text or EMPTY_CELL}"
        if find_heading_answer(periods.stated.answers, label):
            periods.apply_answer(CLOSED, NOTE, note)
        elif not (is_too_old(periods.stated.latest_end) and lapses_with_age(label, text)):
            yield from _read_guessed_cell(periods, label, text, note)
