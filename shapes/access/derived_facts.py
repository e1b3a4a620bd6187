"""Adds to each unit what follows from its restrictions, so that rules and views need only compare days."""

import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from faszikel.ontology.audiences import PUBLIC, STAFF
from faszikel.ontology.dates import read_dates
from faszikel.ontology.levels import levels
from faszikel.ontology.rdf.blocks import Block, PredicateSet
from faszikel.ontology.rdf.namespaces import LEVEL
from faszikel.ontology.rdf.ntriples import TRUE, date_literal, fz, rico, text_of
from faszikel.ontology.rdf.predicates import (
    ACCESS_UNSTATED,
    CLOSED_ON_SITE_UNTIL,
    CLOSED_ONLINE_UNTIL,
    COPIES_CLOSED_UNTIL,
    FIELD,
    IMPLIED,
    INTERNAL,
    LABEL,
    LABELLED_NOTE,
    LEVEL_OF_DESCRIPTION,
    PARENT,
    PROTECTED_UNTIL,
    TEXT,
)
from faszikel.ontology.registry import fields
from faszikel.shapes.access.policy import AccessPolicy, read_access_policy
from faszikel.shapes.access.protection_periods import NOTE, decide_access
from faszikel.shapes.access.restriction_text import FOREVER, NO_PERIOD, RestrictionClause
from faszikel.shapes.access.unit_access import AccessStatements, UnitAccess
from faszikel.shapes.access.unknown_headings import meaning_of_heading
from faszikel.shapes.profiles.loading import Profile

_COMPUTED_END = {
    "protection": fz("computedProtectionEnd"),
    "block": fz("computedBlockEnd"),
    "online": fz("computedOnlineBlockEnd"),
    "copies": fz("computedCopyBlockEnd"),
}
_LABEL_AND_TEXT = PredicateSet([LABEL, TEXT])
_RESTRICTING_WORD = re.compile("sperr|frist|closed", re.I)

RestrictionsByUnit = Mapping[str, tuple[RestrictionClause, ...]]  # by the unit for whose files they count


class _FromAbove(NamedTuple):
    """What a unit passes on to the units below it."""

    clauses: tuple[RestrictionClause, ...] = ()  # periods that count for each file on its own
    end: date | None = None  # of its dates
    fills_required: bool = False  # whether it or a unit above it fills the required field


_NOTHING_FROM_ABOVE = _FromAbove()


def _labelled_notes(block: Block) -> Iterator[tuple[str, str]]:
    """Yield the label and the text of each labelled note."""
    if block.has(LABELLED_NOTE):
        for (part, first, label), (next_part, second, text) in pairwise(block.statements(_LABEL_AND_TEXT)):
            if first == LABEL and second == TEXT and part == next_part:
                yield text_of(label), text_of(text)


def _notes_on_access(block: Block) -> tuple[tuple[str, str], ...]:
    """Return the labelled notes whose label suggests that they bear on access."""
    if not block.has(LABELLED_NOTE):
        return ()
    return tuple((label, text) for label, text in _labelled_notes(block) if meaning_of_heading(label))


def _may_mention_restriction(block: Block) -> bool:
    """True if a text has "Sperr", "Schutzfrist" or "closed". Without their first letters, case hardly matters."""
    texts = block.literals()
    return "perr" in texts or "PERR" in texts or "utzfrist" in texts or "losed" in texts


class _AccessFieldReader:
    """Reads from a block the fields that bear on access under one policy."""

    def __init__(self, policy: AccessPolicy) -> None:
        registry = fields()
        restricting = {*policy.access_fields, *(name for name, field in registry.items() if field.restricts)}
        self.restricting = PredicateSet(f"<{registry[name].property}>" for name in restricting)
        self._free_text = {*policy.remarks, "reference", "title"}
        relevant = {*restricting, *self._free_text, "birthDate", "deathDate"}
        self._relevant_fields = {f"<{registry[name].property}>": name for name in relevant}
        prose = (field for field in registry.values() if field.kind == "Prose" and field.name not in relevant)
        self._other_fields = {f"<{field.property}>": field.name for field in (*prose, registry["title"])}

    def values(self, block: Block) -> tuple[tuple[str, str], ...]:
        """Return the field name and the text of each value that the policy reads."""
        values = []
        for subject, predicate, term in block.statements():
            name = self._relevant_fields.get(predicate)
            if not name or subject != block.subject:
                continue
            # Leaving out what cannot matter lets units with the same restrictions share one cached result.
            if name not in self._free_text or _RESTRICTING_WORD.search(term):
                values.append((name, text_of(term)))
        return tuple(values)

    def other_texts(self, block: Block) -> tuple[tuple[str, str], ...]:
        """Like `values`, for the title and the remaining prose and notes, where they speak of a restriction."""
        if not _may_mention_restriction(block):
            return ()
        texts = []
        for _, predicate, term in block.statements():
            name = self._other_fields.get(predicate)
            if name and _RESTRICTING_WORD.search(term):
                texts.append((name, text_of(term)))
        for label, text in _labelled_notes(block):
            if meaning_of_heading(label) != "restriction" and _RESTRICTING_WORD.search(text):
                texts.append((NOTE, text))
        return tuple(texts)


_reader_for = cache(_AccessFieldReader)
_decide_cached = lru_cache(maxsize=16384)(decide_access)


def _end_of_dates(block: Block) -> date | None:
    """Return the end of the main span of the unit's dates. Bracketed dates never count."""
    begin, end = block.text(rico("beginningDate")), block.text(rico("endDate"))
    if not end or begin > end:
        return None
    days = [date.fromisoformat(end)]
    if block.term(fz("dateContradictsNormal")):
        days.append(read_dates("", normal=block.text(fz("normalDate"))).end or NO_PERIOD)
    return max(days)


def _depth(block: Block) -> int:
    """Return the depth of the unit's level. Without a level, a topmost unit is a fonds and any other a file."""
    level = levels().get(block.text(LEVEL_OF_DESCRIPTION).removeprefix(LEVEL))
    if level is None:
        level = levels()["file" if block.term(PARENT) else "fonds"]
    return level.depth


def states_access(block: Block, profile: Profile) -> bool:
    """True if the block says anything about access."""
    if block.has_any(_reader_for(read_access_policy(profile)).restricting) or block.has(INTERNAL):
        return True
    meanings = (meaning_of_heading(label) for label, _ in _notes_on_access(block))
    return any(meaning in ("restriction", "internal", "release") for meaning in meanings)


def decide_units(
    blocks: Iterable[Block], profile: Profile, inherited: RestrictionsByUnit | None = None
) -> Iterator[tuple[Block, UnitAccess | None]]:
    """Yield each block with the closures from its own statements and from the sliding periods above it.

    The many blocks that state nothing are passed over quickly, and come with None.
    """
    policy = read_access_policy(profile)
    reader = _reader_for(policy)
    required_periods = [period for period in policy.periods.values() if period.required]
    required_fields = [name for period in required_periods for name in period.ground]
    # A value in any of these fields counts as filling a required one.
    sufficient = {
        name for period in required_periods for name in (*period.ground, *period.end, *period.duration)
    }
    required_column = ""  # a required field for which the source has a column
    passed_on: dict[str | None, _FromAbove] = {}
    for block in blocks:
        notes = _notes_on_access(block)
        has_restricting_field = block.has_any(reader.restricting)
        above = passed_on.get(block.term(PARENT), _NOTHING_FROM_ABOVE) if passed_on else _NOTHING_FROM_ABOVE
        if inherited and block.subject in inherited:
            above = _FromAbove(inherited[block.subject])
        if required_fields and block.kind == "source":
            columns = (name for name in required_fields if block.has_statement(FIELD, fz(name)))
            required_column = next(columns, "")
        needs_decision = has_restricting_field or notes or required_column or above.clauses
        if not (needs_decision or _may_mention_restriction(block)) or block.kind != "unit":
            yield block, None
            continue
        depth, end = _depth(block), _end_of_dates(block)
        is_file = depth >= levels()["file"].depth
        values = reader.values(block)
        fills_required = above.fills_required or any(name in sufficient for name, _ in values)
        lacks_required = is_file and not fills_required and not block.has(IMPLIED)
        counted_from = end
        if not end and not has_restricting_field and block.text(fz("dateStatus")) != "unreadable":
            # An undated file under a sliding period is at most as young as the unit that it stands in.
            counted_from = above.end
        stated = AccessStatements(
            values,
            notes,
            counted_from,
            is_fonds=depth <= levels()["subfonds"].depth,
            is_file=is_file,
            inherited=above.clauses,
            missing_field=required_column if lacks_required else "",
            # What a fonds' history or contents say of a block is said of only some of its files.
            other_texts=reader.other_texts(block) if is_file else (),
        )
        access = _decide_cached(stated, policy)
        clauses = access.for_files_below
        # A file's own statement on access also holds for the items in it.
        if not clauses and not (is_file and access.overrides_inherited):
            clauses = above.clauses
        if clauses or (required_column and fills_required):
            passed_on[block.subject] = _FromAbove(clauses, end or above.end, fills_required)
        yield block, access


def periods_for_finding_aids(blocks: Iterable[Block], profile: Profile) -> RestrictionsByUnit:
    """Return the periods that each entry of an overview lays on the files of its finding aid."""
    by_entry: dict[str, tuple[RestrictionClause, ...]] = {}
    for block, access in decide_units(blocks, profile):
        if access and (clauses := access.for_files_below or by_entry.get(block.term(PARENT) or "")):
            by_entry[block.subject] = clauses
    return by_entry


def _facts(access: UnitAccess) -> Iterator[tuple[str, str]]:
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
        yield fz("unclearRestriction"), fz(name)
    if access.internal:
        yield INTERNAL, TRUE


def add_access_facts(
    blocks: Iterable[Block],
    profile: Profile,
    audience: str = PUBLIC,
    inherited: RestrictionsByUnit | None = None,
) -> Iterator[Block]:
    """Yield the blocks with their closures added. `audience` is the widest that may see the source at all."""
    for block, access in decide_units(blocks, profile, inherited):
        facts = list(_facts(access)) if access else []
        if audience != PUBLIC and block.kind != "source" and not block.term(PARENT):
            facts.append(
                (INTERNAL, TRUE) if audience == STAFF else (CLOSED_ONLINE_UNTIL, date_literal(FOREVER))
            )
            facts.append((ACCESS_UNSTATED, TRUE))
        yield block.with_values(facts) if facts else block
