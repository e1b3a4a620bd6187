"""Adds to each unit what follows from its restrictions, so that rules and views need only compare days."""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from faszikel.ontology.levels import levels
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.namespaces import LEVEL
from faszikel.ontology.rdf.ntriples import TRUE, date_literal, fz, key_of, literal
from faszikel.ontology.rdf.predicates import (
    CLOSED_ON_SITE_UNTIL,
    CLOSED_ONLINE_UNTIL,
    COPIES_CLOSED_UNTIL,
    FIELD,
    IMPLIED,
    INTERNAL,
    LEVEL_OF_DESCRIPTION,
    PARENT,
    PROTECTED_UNTIL,
    WITHHELD_LABEL,
)
from faszikel.shapes.access.days import NO_PERIOD, end_of_dates
from faszikel.shapes.access.headings.columns import HeadingReader
from faszikel.shapes.access.headings.labelled_notes import NOTE
from faszikel.shapes.access.inheritance import BY_QUESTION, absent_until, hold_facts
from faszikel.shapes.access.personal import PersonalDataDetector
from faszikel.shapes.access.persons.reader import PersonsReader
from faszikel.shapes.access.policy import AccessPolicy, read_access_policy
from faszikel.shapes.access.protection_periods import decide_access
from faszikel.shapes.access.questions import Doubt
from faszikel.shapes.access.signs import doubts_about_signs, withhold_marked_parts
from faszikel.shapes.access.source_access import WITHOUT_CATALOGUE, RestrictionsByUnit, SourceAccess
from faszikel.shapes.access.unit_access import AccessStatements, RestrictionClause, UnitAccess
from faszikel.shapes.access.wording.entries import set_entries_aside
from faszikel.shapes.access.wording.named_files import match_named_files
from faszikel.shapes.access.wording.unit_texts import reader_for
from faszikel.shapes.profiles.loading import Profile

_COMPUTED_END = {
    "protection": fz("computedProtectionEnd"),
    "block": fz("computedBlockEnd"),
    "online": fz("computedOnlineBlockEnd"),
    "copies": fz("computedCopyBlockEnd"),
}

_FILE_LEVELS = (f"<{LEVEL}file>", f"<{LEVEL}item>")


@lru_cache(maxsize=16384)
def _decide_cached(stated: AccessStatements, policy: AccessPolicy) -> UnitAccess:
    return decide_access(set_entries_aside(stated, policy), policy)


class DecidedUnit(NamedTuple):
    """A block, with what follows from its own statements and from the sliding periods above it."""

    block: Block
    access: UnitAccess | None = None  # None for the many blocks that state nothing
    doubts: tuple[Doubt, ...] = ()  # those that have no answer


class _FromAbove(NamedTuple):
    """What a unit passes on to the units below it."""

    clauses: tuple[RestrictionClause, ...] = ()  # periods that count for each file on its own
    end: date | None = None  # of its dates
    fills_required: bool = False  # whether it or a unit above it fills the required field
    has_period: bool = False  # whether it or a unit above it is, or was, closed by a period


_NOTHING_FROM_ABOVE = _FromAbove()


def _depth(block: Block) -> int:
    """Return the depth of the unit's level. Without a level, a topmost unit is a fonds and any other a file."""
    level = levels().get(block.text(LEVEL_OF_DESCRIPTION).removeprefix(LEVEL))
    if level is None:
        level = levels()["file" if block.term(PARENT) else "fonds"]
    return level.depth


def _clauses_for_below(
    access: UnitAccess, inherited: tuple[RestrictionClause, ...], is_file: bool
) -> tuple[RestrictionClause, ...]:
    """Return what counts for the files below a unit. Its periods replace the inherited ones, and unclear words add."""
    own = access.for_files_below
    # A file's own statement on access also holds for the items in it.
    if any(not clause.words for clause in own) or (is_file and access.overrides_inherited):
        return own
    if access.overrides_inherited:
        inherited = tuple(clause for clause in inherited if not clause.words)
    return (*inherited, *own)


class _UnitDecider:
    """Decides the blocks of one source, which must come each after its parent."""

    def __init__(self, profile: Profile, context: SourceAccess) -> None:
        self._policy = read_access_policy(profile)
        self._context = context
        self._fields = reader_for(self._policy)
        self._headings = HeadingReader(profile, context)
        self._persons = PersonsReader(profile)
        self._personal = PersonalDataDetector(self._policy)
        required_periods = [period for period in self._policy.periods.values() if period.required]
        self._required_fields = [name for period in required_periods for name in period.ground]
        # A value in any of these fields counts as filling a required one.
        self._sufficient_fields = {
            name for period in required_periods for name in (*period.ground, *period.end, *period.duration)
        }
        self._required_column = ""  # a required field for which the source has a column
        self._passed_on: dict[str | None, _FromAbove] = {}
        self._upper_units: dict[str | None, Block] = {}

    def _end_above(self, block: Block) -> date | None:
        """Return the end of the dates of the nearest unit above that has dates and is no file."""
        parent = self._upper_units.get(block.term(PARENT))
        return (end_of_dates(parent) or self._end_above(parent)) if parent else None

    def _from_above(self, block: Block) -> _FromAbove:
        if inherited := self._context.inherited.get(block.subject):
            return _FromAbove(inherited)
        if not self._passed_on:
            return _NOTHING_FROM_ABOVE
        return self._passed_on.get(block.term(PARENT), _NOTHING_FROM_ABOVE)

    def decide(self, block: Block) -> DecidedUnit:
        kind = block.kind
        if kind == "source":
            columns = (name for name in self._required_fields if block.has_statement(FIELD, fz(name)))
            self._required_column = next(columns, "")
        if kind != "unit":
            return DecidedUnit(block)
        block, notes, heading_doubts = self._headings.read(block)
        doubts = doubts_about_signs(block)
        block, part_doubts = withhold_marked_parts(block, self._context)
        heading_doubts += part_doubts
        has_restricting_field = block.has_any(self._policy.restricting_predicates)
        above = self._from_above(block)
        personal = self._personal.read(block)
        persons = self._persons.read(block)
        states_something = has_restricting_field or notes or doubts or personal or persons.minimums
        free_texts, remarks = self._fields.free_texts(block), self._fields.unexplained_remarks(block)
        if any(":" in text for _, text, _ in free_texts):
            block = block.with_values(self._fields.staff_lines(block))
        if block.term(LEVEL_OF_DESCRIPTION) not in _FILE_LEVELS:
            self._upper_units[block.subject] = block
        has_words = free_texts or remarks or self._fields.has_listed_mark(block)
        if not (states_something or has_words or self._required_column or above is not _NOTHING_FROM_ABOVE):
            return DecidedUnit(block, None, heading_doubts)
        depth, end = _depth(block), end_of_dates(block)
        is_file = depth >= levels()["file"].depth
        if above.clauses:
            above = above._replace(clauses=match_named_files(above.clauses, block, is_file))
        values = self._fields.values(block)
        fills_required = above.fills_required or any(name in self._sufficient_fields for name, _ in values)
        lacks_required = is_file and not fills_required and not block.has(IMPLIED)
        counted_from = latest_end = end
        if not end and block.text(fz("dateStatus")) != "unreadable":
            # An undated file is at most as young as the unit that it stands in.
            latest_end = above.end or self._end_above(block)
            counted_from = None if has_restricting_field else above.end
        stated = AccessStatements(
            values,
            notes,
            counted_from,
            is_fonds=depth <= levels()["subfonds"].depth,
            is_file=is_file,
            inherited=above.clauses,
            missing_field=self._required_column if lacks_required else "",
            latest_end=latest_end,
            free_texts=free_texts,
            unexplained_remarks=remarks if depth > levels()["subfonds"].depth else (),
            doubts=doubts,
            personal=personal,
            has_period_above=above.has_period,
            answers=self._context.answers,
            persons=persons,
        )
        access = _decide_cached(stated, self._policy)
        clauses = _clauses_for_below(access, above.clauses, is_file)
        has_period = above.has_period or access.online != NO_PERIOD
        if clauses or has_period or (self._required_column and fills_required):
            self._passed_on[block.subject] = _FromAbove(clauses, end or above.end, fills_required, has_period)
        return DecidedUnit(block, access, (*heading_doubts, *access.doubts))


def decide_units(
    blocks: Iterable[Block], profile: Profile, context: SourceAccess = WITHOUT_CATALOGUE
) -> Iterator[DecidedUnit]:
    """Yield each block with its closures and its doubts."""
    return map(_UnitDecider(profile, context).decide, blocks)


def periods_for_finding_aids(units: Iterable[DecidedUnit]) -> RestrictionsByUnit:
    """Return the periods that each entry of an overview lays on the files of its finding aid."""
    by_entry: dict[str, tuple[RestrictionClause, ...]] = {}
    for block, access, _ in units:
        inherited = by_entry.get(block.term(PARENT) or "", ())
        if access and (clauses := _clauses_for_below(access, inherited, is_file=False)):
            by_entry[block.subject] = clauses
    return by_entry


def _closure_facts(access: UnitAccess) -> Iterator[tuple[str, str]]:
    """Yield the predicate and the object of each statement that records a unit's closures."""
    last_days = {
        PROTECTED_UNTIL: access.records,
        CLOSED_ON_SITE_UNTIL: access.on_site,
        CLOSED_ONLINE_UNTIL: access.online,
        COPIES_CLOSED_UNTIL: access.copies_online,
    }
    last_days |= {_COMPUTED_END[kind]: until for kind, until in access.computed.items()}
    yield from (
        (predicate, date_literal(until)) for predicate, until in last_days.items() if until != NO_PERIOD
    )
    for name in dict.fromkeys(reason.field for reason in access.reasons if reason.unclear):
        yield fz("unclearRestriction"), fz(name or NOTE)
    if access.internal:
        yield INTERNAL, TRUE
    yield from access.further_facts


def _withholding_facts(unit: DecidedUnit, context: SourceAccess) -> Iterator[tuple[str, str]]:
    """Yield the statements that withhold what the unit's open questions touch."""
    for doubt in unit.doubts:
        if key_of(unit.block.subject) in context.public_before_review.get(doubt.id, ()):
            continue
        if doubt.withholds_unit:
            yield from hold_facts(absent_until(doubt.until), BY_QUESTION)
        else:
            yield WITHHELD_LABEL, literal(doubt.wording)


def with_access_facts(unit: DecidedUnit, context: SourceAccess) -> Block:
    """Return the unit's block with its closures added."""
    block = unit.block
    if unit.access:
        block = block.with_values(_closure_facts(unit.access))
    if unit.doubts and context.reviewed:
        block = block.with_values(_withholding_facts(unit, context))
    return block


def add_access_facts(
    blocks: Iterable[Block], profile: Profile, context: SourceAccess = WITHOUT_CATALOGUE
) -> Iterator[Block]:
    """Yield the blocks with their closures added."""
    return (with_access_facts(unit, context) for unit in decide_units(blocks, profile, context))
