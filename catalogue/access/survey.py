"""Goes once through a source, and notes what is closed, which fields go out, and which questions are open."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from faszikel.catalogue.tree import JoinedBlocks
from faszikel.core.parallel import without_garbage_collection
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.blocks import Block, PredicateSet
from faszikel.ontology.rdf.ntriples import key_of, rico
from faszikel.ontology.rdf.predicates import (
    COMPOSED_FROM,
    FIELD,
    IMPLIED,
    INTERNAL,
    LABEL,
    PARENT,
    PUBLIC_LABEL,
    WITHHELD,
    WITHHELD_FIELD,
    WITHHELD_LABEL,
)
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.access.days import NO_PERIOD
from faszikel.shapes.access.derived_facts import DecidedUnit
from faszikel.shapes.access.holds import UnitName, paragraphs_of, texts_by_field
from faszikel.shapes.access.inheritance import ClosureTree, UnitClosure
from faszikel.shapes.access.policy import read_access_policy
from faszikel.shapes.access.questions import OPEN, Doubt
from faszikel.shapes.access.redaction import redactor_for
from faszikel.shapes.profiles.loading import load_profile

MAX_TEXTS = 30  # the different texts that are kept as examples of one question
_LONGEST_TEXT = 500
NO_PARENT = -1
# Besides the predicates, the objects of these decide which fields of a block are public.
_DECIDING_OBJECTS = PredicateSet(
    [LABEL, FIELD, rico("type"), COMPOSED_FROM, WITHHELD_FIELD, WITHHELD_LABEL, PUBLIC_LABEL]
)


class SurveyedUnit(NamedTuple):
    """A unit or an authority record."""

    key: str
    parent: int  # its place among the survey's units
    closure: int  # its place among the survey's closures
    code: str
    title: str
    dates: str
    is_implied: bool
    is_record: bool
    has_copy: bool

    @property
    def name(self) -> UnitName:
        return UnitName(self.code, self.title, self.dates)


class DoubtExample(NamedTuple):
    """The first unit in which a question has this text. Days are in ISO form."""

    unit: int
    place: str
    reading: str  # the last day on which the unit's own statements close it online, as they are read now
    until: str  # the day after which the question lapses


@dataclass
class SurveyedQuestion:
    """The doubts of one question in one source. A unit is given by its place among the survey's units."""

    kind: str
    wording: str
    suggestion: str
    # By the day after which the question lapses: the units that it withholds whole, and those of which only a note.
    whole_units: dict[str, list[int]] = field(default_factory=dict)
    notes_only: dict[str, list[int]] = field(default_factory=dict)
    examples: dict[str, DoubtExample] = field(default_factory=dict)  # by text
    text_counts: dict[str, int] = field(default_factory=dict)

    def add(self, doubt: Doubt, unit: int, reading: date) -> None:
        until = doubt.until.isoformat()
        (self.whole_units if doubt.withholds_unit else self.notes_only).setdefault(until, []).append(unit)
        text = (doubt.text or doubt.wording)[:_LONGEST_TEXT]
        if text not in self.examples and len(self.examples) >= MAX_TEXTS:
            # Of many texts, keep those that can still matter.
            soonest = min(self.examples, key=lambda known: self.examples[known].until)
            if self.examples[soonest].until >= until:
                return
            del self.examples[soonest], self.text_counts[soonest]
        if text not in self.examples or self.examples[text].until < until:
            self.examples[text] = DoubtExample(unit, doubt.place, reading.isoformat(), until)
        self.text_counts[text] = self.text_counts.get(text, 0) + 1


@dataclass
class SourceSurvey:
    """What is known about access to one source. Nothing in it depends on the day."""

    units: list[SurveyedUnit] = field(default_factory=list)  # each after its parent
    closures: list[UnitClosure] = field(default_factory=list)
    # For each closure: the fields that the public sees of its units once they are open. See `texts_by_field`.
    public_fields: list[set[str]] = field(default_factory=list)
    withheld_fields: set[str] = field(default_factory=set)  # the public sees none of their texts
    withheld_texts: str = ""  # the keys of the paragraphs that the public sees nowhere, joined by blanks
    questions: dict[str, SurveyedQuestion] = field(default_factory=dict)  # by id


class _Surveyor:
    """Makes the survey of one source."""

    def __init__(self, source: SourceGraph) -> None:
        policy = read_access_policy(load_profile(source.profile))
        self._redact = redactor_for((policy,), PUBLIC)
        self._tree = ClosureTree(source.context, policy)
        self._survey = SourceSurvey()
        self._places: dict[str | None, int] = {}
        self._closure_places: dict[UnitClosure, int] = {}
        self._doubts: dict[str, DecidedUnit] = {}
        self._all_fields: set[str] = set()
        self._public_fields: set[str] = set()
        self._public_texts: set[str] = set()
        self._withheld_texts: set[str] = set()
        self._fields_by_outline: dict[tuple[str, ...], frozenset[str]] = {}  # the public ones

    def note_doubts(self, unit: DecidedUnit) -> None:
        # No answer could show a unit that its source marks as internal.
        if unit.doubts and not unit.block.has(INTERNAL):
            self._doubts[unit.block.subject] = unit

    def add(self, block: Block) -> None:
        survey, parent = self._survey, block.term(PARENT)
        closure = self._tree.add(block, parent)
        closure_place = self._closure_places.get(closure)
        if closure_place is None:
            closure_place = self._closure_places[closure] = len(survey.closures)
            survey.closures.append(closure)
            survey.public_fields.append(set())
        place = self._places[block.subject] = len(survey.units)
        is_record = block.is_record
        public_fields = frozenset[str]() if is_record else self._read_fields(block)
        is_implied = block.has(IMPLIED)
        if not is_implied:
            survey.public_fields[closure_place] |= public_fields
        survey.units.append(
            SurveyedUnit(
                key_of(block.subject),
                self._places.get(parent, NO_PARENT),
                closure_place,
                *UnitName.of(block),
                is_implied=is_implied,
                is_record=is_record,
                has_copy="digitalCopy" in public_fields,
            )
        )
        if decided := self._doubts.pop(block.subject, None):
            self._add_doubts(decided, place)

    def _add_doubts(self, decided: DecidedUnit, place: int) -> None:
        reading = decided.access.online if decided.access else NO_PERIOD
        for doubt in decided.doubts:
            question = self._survey.questions.get(doubt.id)
            if question is None:
                question = SurveyedQuestion(doubt.kind, doubt.wording, doubt.suggestion)
                self._survey.questions[doubt.id] = question
            elif question.suggestion == OPEN:
                question.suggestion = doubt.suggestion
            question.add(doubt, place, reading)

    def _read_fields(self, block: Block) -> frozenset[str]:
        """Return the unit's public fields, and note its texts. Most units repeat the outline of an earlier one."""
        outline = block.outline(_DECIDING_OBJECTS)
        known = self._fields_by_outline.get(outline)
        texts = set(texts_by_field(block))
        if known is not None:
            public_texts = {(name, text) for name, text in texts if name in known}
        else:
            public_texts = set(texts_by_field(self._redact(block)))
            known = frozenset(name for name, _ in public_texts)
            self._all_fields.update(name for name, _ in texts)
            self._public_fields |= known
            if not block.has(WITHHELD):  # there, one text of a field can be public and another internal
                self._fields_by_outline[outline] = known
        self._public_texts.update(text for _, text in public_texts)
        self._withheld_texts.update(text for _, text in texts - public_texts)
        return known

    def finish(self) -> SourceSurvey:
        survey = self._survey
        survey.withheld_fields = self._all_fields - self._public_fields
        withheld = {paragraph for text in self._withheld_texts for paragraph in paragraphs_of(text)}
        if withheld:
            withheld.difference_update(*map(paragraphs_of, self._public_texts))
        survey.withheld_texts = " ".join(sorted(map(make_key, withheld)))
        return survey


def survey_source(source: SourceGraph) -> SourceSurvey:
    """Return a source's survey. This may run in a worker."""
    assert isinstance(source.blocks, JoinedBlocks)
    surveyor = _Surveyor(source)
    with without_garbage_collection():
        for block in source.blocks(surveyor.note_doubts):
            if block.kind != "source":
                surveyor.add(block)
    return surveyor.finish()
