"""Makes a source's survey, in one pass over its blocks."""

from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from faszikel.catalogue.access.survey import (
    MAX_NAMES,
    MAX_TEXTS,
    NO_PARENT,
    ClosureGroup,
    DoubtExample,
    SourceSurvey,
    SurveyedQuestion,
    SurveyedUnit,
    pack_json,
)
from faszikel.catalogue.tree import JoinedBlocks
from faszikel.core.parallel import without_garbage_collection
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.rdf.blocks import Block, PredicateSet
from faszikel.ontology.rdf.namespaces import LEVEL
from faszikel.ontology.rdf.ntriples import key_of, rico
from faszikel.ontology.rdf.predicates import (
    COMPOSED_FROM,
    FIELD,
    IMPLIED,
    INTERNAL,
    LABEL,
    LEVEL_OF_DESCRIPTION,
    PARENT,
    PUBLIC_LABEL,
    WITHHELD,
    WITHHELD_FIELD,
    WITHHELD_LABEL,
)
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.access.days import NO_PERIOD
from faszikel.shapes.access.derived_facts import DecidedUnit
from faszikel.shapes.access.field_texts import keys_of_internal_parts, keys_of_withheld_texts, texts_by_field
from faszikel.shapes.access.holds import UnitName
from faszikel.shapes.access.inheritance import ClosureTree, UnitClosure
from faszikel.shapes.access.policy import AccessPolicy, read_access_policy
from faszikel.shapes.access.questions import OPEN, Doubt
from faszikel.shapes.access.redaction import redactor_for
from faszikel.shapes.profiles.loading import load_profile

_LONGEST_TEXT = 500
_MOST_OUTLINES = 20_000
_FONDS_LEVELS = (f"<{LEVEL}fonds>", f"<{LEVEL}collection>")
# Besides the fields that it has, the objects of these decide what _UnitFields holds.
_DECIDING_OBJECTS = PredicateSet(
    [
        LABEL,
        FIELD,
        LEVEL_OF_DESCRIPTION,
        rico("type"),
        COMPOSED_FROM,
        WITHHELD,
        WITHHELD_FIELD,
        WITHHELD_LABEL,
        PUBLIC_LABEL,
    ]
)


class _UnitFields(NamedTuple):
    public: frozenset[str]
    withheld: frozenset[str]
    is_implied: bool
    is_fonds: bool


@lru_cache(maxsize=8)
def _known_outlines(policy: AccessPolicy) -> dict[tuple[str, ...], _UnitFields]:
    """Return the fields by outline that this process has met under a policy. An archive's files are much alike."""
    return {}


class _FieldSurveyor:
    """Notes which of a source's fields and texts the public does not see."""

    def __init__(self, policy: AccessPolicy) -> None:
        self._redact = redactor_for((policy,), PUBLIC)
        self._by_outline = _known_outlines(policy)
        if len(self._by_outline) > _MOST_OUTLINES:
            self._by_outline.clear()
        self._patterns: set[_UnitFields] = set()
        self.withheld_texts: set[str] = set()

    def read(self, block: Block) -> _UnitFields:
        """Return a unit's fields. Redacting is slow, and most units repeat the outline of an earlier one."""
        outline = block.outline(_DECIDING_OBJECTS)
        known = self._by_outline.get(outline)
        if known and not known.withheld:
            self._patterns.add(known)
            return known
        texts, has_internal_part = set(texts_by_field(block)), block.has(WITHHELD)
        if known:
            public_texts = {(name, text) for name, text in texts if name in known.public}
        else:
            public_texts = set(texts_by_field(self._redact(block)))
            public, withheld = (
                frozenset(name for name, _ in some) for some in (public_texts, texts - public_texts)
            )
            known = _UnitFields(
                public, withheld, block.has(IMPLIED), block.term(LEVEL_OF_DESCRIPTION) in _FONDS_LEVELS
            )
            if not has_internal_part:  # there, the outline does not show which text of a field is internal
                self._by_outline[outline] = known
        self._patterns.add(known)
        self.withheld_texts |= keys_of_withheld_texts(block, texts - public_texts, public_texts)
        if has_internal_part:
            self.withheld_texts |= keys_of_internal_parts(block, texts - public_texts, public_texts)
        return known

    @property
    def withheld_fields(self) -> set[str]:
        withheld = {name for pattern in self._patterns for name in pattern.withheld}
        return withheld.difference(*(pattern.public for pattern in self._patterns))


def _add_example(question: SurveyedQuestion, doubt: Doubt, name: UnitName, reading: date) -> None:
    """Count a doubt's text. Of many texts and units, keep those for which the question lapses last."""
    examples, text, until = question.examples, (doubt.text or doubt.wording)[:_LONGEST_TEXT], str(doubt.until)
    known = examples.get(text)
    if known and known.until >= until:
        examples[text] = known._replace(times=known.times + 1)
        return
    if not known and len(examples) >= MAX_TEXTS:
        soonest = min(examples, key=lambda other: examples[other].until)
        if examples[soonest].until >= until:
            return
        del examples[soonest]
    examples[text] = DoubtExample(
        known.times + 1 if known else 1, *name, doubt.place, str(reading), until, doubt.withholds_unit
    )


class _QuestionSurveyor:
    """Counts the units that each question touches. The units must come each after its parent."""

    def __init__(self) -> None:
        self.questions: dict[str, SurveyedQuestion] = {}
        self.units_by_question: dict[str, list[int]] = {}
        # By a unit's place: the questions that touch it as a whole, each with the day after which it lapses.
        self._whole: dict[int, dict[str, date]] = {}

    def add(
        self, place: int, unit: SurveyedUnit, doubts: Iterable[Doubt], reading: date, closed: date
    ) -> None:
        """Count a unit. `reading` is as in DoubtExample, and `closed` is its last closed day online."""
        whole, notes = dict(self._whole.get(unit.parent, ())), dict[str, date]()
        for doubt in doubts:
            question_id = doubt.id
            question = self.questions.get(question_id)
            if question is None:
                question = self.questions[question_id] = SurveyedQuestion(
                    doubt.kind, doubt.wording, doubt.suggestion
                )
            elif question.suggestion == OPEN:
                question.suggestion = doubt.suggestion
            _add_example(question, doubt, unit.name, reading)
            if doubt.withholds_unit:
                question.closed_until[str(closed)] = max(
                    str(doubt.until), question.closed_until.get(str(closed), "")
                )
            self.units_by_question.setdefault(question_id, []).append(place)
            days = whole if doubt.withholds_unit else notes
            days[question_id] = max(doubt.until, days.get(question_id, NO_PERIOD))
        for question_id, until in (notes | whole).items():
            question, day = self.questions[question_id], str(until)
            question.touched[day] = question.touched.get(day, 0) + 1
            if question_id in whole:
                question.touched_whole[day] = question.touched_whole.get(day, 0) + 1
        if whole:
            self._whole[place] = whole

    def touches(self, place: int) -> bool:
        return place in self._whole


class _Surveyor:
    """Takes the blocks of one source."""

    def __init__(self, source: SourceGraph, blocks: JoinedBlocks) -> None:
        policy = read_access_policy(load_profile(source.profile))
        self._tree = ClosureTree(source.context, policy)
        self._fields = _FieldSurveyor(policy)
        self._questions = _QuestionSurveyor()
        self._doubts_from_other_sources = blocks.source.holds.doubts
        self._with_doubts: dict[str, DecidedUnit] = {}
        self._units: list[SurveyedUnit] = []
        self._places: dict[str | None, int] = {}
        self._groups: list[ClosureGroup] = []
        self._group_places: dict[UnitClosure, int] = {}

    def note_doubts(self, unit: DecidedUnit) -> None:
        # No answer could show a unit that its source marks as internal.
        if unit.doubts and not unit.block.has(INTERNAL):
            self._with_doubts[unit.block.subject] = unit

    def add(self, block: Block) -> None:
        parent, key, name, is_record = (
            block.term(PARENT),
            key_of(block.subject),
            UnitName.of(block),
            block.is_record,
        )
        closure = self._tree.add(block, parent)
        group_place = self._group_places.setdefault(closure, len(self._groups))
        if group_place == len(self._groups):
            self._groups.append(ClosureGroup(closure))
        public, _, is_implied, is_fonds = self._fields.read(block)
        if not is_implied:
            group = self._groups[group_place]
            group.count += 1
            group.public_fields |= public
            if group.count <= MAX_NAMES:
                group.first_names.append(name)
        place = self._places[block.subject] = len(self._units)
        parent_place = self._places.get(parent, NO_PARENT)
        self._units.append(
            SurveyedUnit(
                key,
                parent_place,
                group_place,
                *name,
                is_implied,
                is_fonds,
                is_record,
                "digitalCopy" in public,
            )
        )
        decided = self._with_doubts.pop(block.subject, None)
        if decided or key in self._doubts_from_other_sources or self._questions.touches(parent_place):
            doubts = (*(decided.doubts if decided else ()), *self._doubts_from_other_sources.get(key, ()))
            reading = decided.access.online if decided and decided.access else NO_PERIOD
            if key in self._doubts_from_other_sources:
                reading = closure.online
            self._questions.add(place, self._units[place], doubts, reading, closure.online)

    def finish(self) -> SourceSurvey:
        withheld_texts = " ".join(sorted(self._fields.withheld_texts))
        details = pack_json([self._units, withheld_texts, self._questions.units_by_question])
        return SourceSurvey(self._groups, self._fields.withheld_fields, self._questions.questions, details)


def survey_source(source: SourceGraph) -> SourceSurvey:
    """Return a source's survey. This may run in a worker."""
    assert isinstance(source.blocks, JoinedBlocks)
    surveyor = _Surveyor(source, source.blocks)
    with without_garbage_collection():
        for block in source.blocks(surveyor.note_doubts):
            if block.kind != "source":
                surveyor.add(block)
    return surveyor.finish()
