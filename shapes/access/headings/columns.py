"""Applies the answers about unknown headings to a unit, and asks about the other headings."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from faszikel.loaders.graph.notes import StoredNote, find_notes
from faszikel.loaders.signs import NOTE_PLACE, OPEN_VALUE
from faszikel.loaders.tables.ticks import is_yes
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import TRUE, fz, key_of, literal
from faszikel.ontology.rdf.predicates import IMPLIED, INTERNAL, PUBLIC_LABEL, SIGN, WITHHELD_LABEL
from faszikel.ontology.registry import fields
from faszikel.shapes.access.days import FOREVER, end_of_dates, last_recent_day
from faszikel.shapes.access.headings.anonymised import (
    anonymised_field,
    find_true_names,
    with_true_title_for_staff,
)
from faszikel.shapes.access.headings.answers import (
    AS_FIELD,
    PUBLIC_NOTE,
    STAFF_NOTE,
    HeadingAnswer,
    find_heading_answer,
)
from faszikel.shapes.access.headings.cell_kinds import Cell, day_in_cell, kind_of_cell
from faszikel.shapes.access.headings.column_rules import ColumnRule, judge_column
from faszikel.shapes.access.headings.column_values import LINE, SHEET, ColumnValues, is_above_files
from faszikel.shapes.access.headings.labelled_notes import NOTE
from faszikel.shapes.access.headings.note_periods import lapses_with_age
from faszikel.shapes.access.headings.standard_labels import is_standard_label
from faszikel.shapes.access.headings.unknown_headings import RELEASE, is_internal, read_meaning
from faszikel.shapes.access.questions import HEADING, Doubt
from faszikel.shapes.access.source_access import SourceAccess
from faszikel.shapes.profiles.loading import Profile


class HeadingReading(NamedTuple):
    """What the unknown headings mean for one unit."""

    block: Block  # with the answers applied
    notes: tuple[
        tuple[str, str], ...
    ] = ()  # the heading and text of each cell that may close it, even if empty
    doubts: tuple[Doubt, ...] = ()  # for the headings that have no answer


@lru_cache(maxsize=4096)
def _judge_single_note(label: str, text: str, is_internal_note: bool) -> ColumnRule:
    """Return the rule for a note that stands in no column, as in EAD."""
    return judge_column(ColumnValues("", label, 1, 1, {text: 1}, is_internal=is_internal_note))


def _is_called_open(block: Block, note: StoredNote) -> bool:
    """True if a legend says that the note's value stands for an open unit."""
    place = f"\t{NOTE_PLACE}{note.label}"
    return any(sign.startswith(OPEN_VALUE) and sign.endswith(place) for sign in block.texts(SIGN))


class _UnitChanges:
    """Collects what follows from the notes of one unit."""

    def __init__(self) -> None:
        self.facts: list[tuple[str, str]] = []
        self.closing: list[tuple[str, str]] = []
        self.doubts: dict[str, Doubt] = {}  # by label
        self.field_by_note: dict[StoredNote, str] = {}


class HeadingReader:
    """Reads the units of one source, which must come each after its parent."""

    def __init__(self, profile: Profile, context: SourceAccess) -> None:
        self._profile = profile
        self._answers = context.answers
        self._source_key = ""
        self._alternative_title = f"<{fields()['alternativeTitle'].property}>"
        self._columns = {(column.sheet, column.heading): column for column in context.columns}
        releasing = {sheet for sheet, heading in self._columns if read_meaning(heading).topic == RELEASE}
        self._rules = {
            key: judge_column(column, column.sheet in releasing) for key, column in self._columns.items()
        }
        # A column that is empty in one sheet means what it means in a sheet that fills it.
        self._filled = {column.heading: column for column in context.columns if column.filled}
        for (sheet, heading), column in self._columns.items():
            if not column.filled and heading in self._filled:
                self._rules[sheet, heading] = self._rules[self._filled[heading].sheet, heading]
        # By sheet: the columns in which an empty cell matters, each with the lines of its childless groups.
        self._required: dict[str, dict[str, frozenset[str]]] = {}
        for column in filter(self._empty_cell_matters, context.columns):
            self._required.setdefault(column.sheet, {})[column.heading] = frozenset(column.childless_groups)

    def _empty_cell_matters(self, column: ColumnValues) -> bool:
        answer = find_heading_answer(self._answers, column.heading)
        if not answer:
            return Cell.EMPTY in self._rules[column.sheet, column.heading].doubtful
        values = column.values or self._filled.get(column.heading, column).values
        return answer.closes_row("") or (answer.field == "publicationStatus" and any(map(is_yes, values)))

    def _empty_cells(self, block: Block, sheet: str, notes: Sequence[StoredNote]) -> Iterator[StoredNote]:
        """Yield a note without text for each empty cell that matters. A group stays for the rows below it."""
        for heading, childless_lines in self._required.get(sheet, {}).items():
            if any(note.label == heading for note in notes) or block.has(IMPLIED):
                continue
            if not is_above_files(block) or block.text(LINE) in childless_lines:
                yield StoredNote("", heading, "")

    def _apply_answer(self, answer: HeadingAnswer, note: StoredNote, changes: _UnitChanges) -> None:
        if answer.closes_row(note.text):
            changes.closing.append((note.label, note.text))
        if answer.kind == AS_FIELD and note.text:
            changes.field_by_note[note] = answer.field
        elif answer.kind == AS_FIELD:
            changes.facts.append((INTERNAL, TRUE))  # as when a file without a tick is loaded
        elif note.text:
            predicate = PUBLIC_LABEL if answer.kind == PUBLIC_NOTE else WITHHELD_LABEL
            changes.facts.append((predicate, literal(note.label)))

    def _guess(
        self, block: Block, note: StoredNote, column: ColumnValues | None, changes: _UnitChanges
    ) -> None:
        """Act on a note whose heading has no answer, and ask about the heading unless nothing depends on it."""
        label, text = note.label, note.text
        rule = (
            self._rules[column.sheet, label] if column else _judge_single_note(label, text, note.is_internal)
        )
        kind = kind_of_cell(text, rule.meaning)
        if kind in rule.closing:
            changes.closing.append((label, text))
        is_closing_column = rule.guess not in (PUBLIC_NOTE, STAFF_NOTE)
        if is_closing_column and text and rule.meaning.topic:
            changes.facts.append((WITHHELD_LABEL, literal(label)))
        withholds_unit = kind in rule.doubtful and (kind in rule.closing or not _is_called_open(block, note))
        has_ended = kind is Cell.PAST_DAY and rule.meaning.names_end and rule.meaning.is_understood
        until = (has_ended and is_closing_column and day_in_cell(text)) or FOREVER
        if withholds_unit and kind in rule.closing and lapses_with_age(label, text):
            until = last_recent_day(end_of_dates(block))
        is_settled = note.is_internal or is_internal(label) or (column and column.is_mapped)
        if withholds_unit or (text and not is_settled and label not in changes.doubts):
            changes.doubts[label] = Doubt(
                HEADING, label, rule.suggestion, rule.guess, NOTE, text, withholds_unit, until
            )

    def _move_to_fields(self, block: Block, field_by_note: dict[StoredNote, str]) -> Block:
        from faszikel.loaders.graph.notes_to_fields import move_notes_to_fields

        if any(anonymised_field(note) == "title" for note in field_by_note):
            block = with_true_title_for_staff(block)
        return move_notes_to_fields(block, field_by_note, self._source_key, self._profile.options(None))

    def read(self, block: Block) -> HeadingReading:
        if not self._source_key:
            self._source_key = key_of(block.term(fz("source")) or block.subject)
        notes = find_notes(block)
        if not (notes or self._required or block.has(self._alternative_title)):
            return HeadingReading(block)
        sheet = block.text(SHEET) if self._columns else ""
        labels = [note.label for note in notes]
        changes = _UnitChanges()
        for note in (*notes, *self._empty_cells(block, sheet, notes)):
            column = self._columns.get((sheet, note.label))
            answer = find_heading_answer(self._answers, note.label)
            if anonymised_field(note) == "title" and (not answer or answer.kind == PUBLIC_NOTE):
                changes.field_by_note[note] = "title"
            elif answer:
                self._apply_answer(answer, note, changes)
            elif column or not is_standard_label(note.label, labels):
                self._guess(block, note, column, changes)
            elif is_internal(note.label):
                changes.facts.append((PUBLIC_LABEL, literal(note.label)))
        declared_public = {term for predicate, term in changes.facts if predicate == PUBLIC_LABEL}
        if changes.field_by_note:
            block = self._move_to_fields(block, changes.field_by_note)
        changes.facts += [fact for fact in find_true_names(block, notes) if fact[1] not in declared_public]
        return HeadingReading(
            block.with_values(changes.facts), tuple(changes.closing), tuple(changes.doubts.values())
        )
