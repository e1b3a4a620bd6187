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
from faszikel.ontology.rdf.ntriples import TRUE, day, fz, rico, text_of
from faszikel.ontology.rdf.predicates import (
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
from faszikel.shapes.access.policy import AccessPolicy, policy_of
from faszikel.shapes.access.protection_periods import NOTE, decide
from faszikel.shapes.access.restriction_text import FOREVER, NO_PERIOD, RestrictionClause
from faszikel.shapes.access.unit_access import AccessStatements, UnitAccess
from faszikel.shapes.access.unknown_headings import suggests
from faszikel.shapes.profiles.loading import Profile

_COMPUTED = {
    "protection": fz("computedProtectionEnd"),
    "block": fz("computedBlockEnd"),
    "online": fz("computedOnlineBlockEnd"),
    "copies": fz("computedCopyBlockEnd"),
}
_LABEL_AND_TEXT = PredicateSet([LABEL, TEXT])
_REMARK = re.compile("sperr|frist|closed", re.I)

RestrictionsByField = Mapping[str, tuple[RestrictionClause, ...]]  # by the unit for whose files they count


class _Above(NamedTuple):
    """What a unit hands down."""

    wordings: tuple[RestrictionClause, ...] = ()
    end: date | None = None
    states: bool = False


def _labelled(block: Block) -> Iterator[tuple[str, str]]:
    if block.has(LABELLED_NOTE):
        for (part, first, label), (next_part, second, text) in pairwise(block.statements(_LABEL_AND_TEXT)):
            if first == LABEL and second == TEXT and part == next_part:
                yield text_of(label), text_of(text)


class _Reader:
    """Finds what a block states, and passes quickly over the many that state nothing."""

    def __init__(self, policy: AccessPolicy) -> None:
        registry = fields()
        restricting = {*policy.stating, *(name for name, field in registry.items() if field.restricts)}
        read = {*restricting, *policy.remarks, "birthDate", "deathDate", "reference", "title"}
        self.names = {f"<{registry[name].property}>": name for name in read}
        self.restricting = PredicateSet(f"<{registry[name].property}>" for name in restricting)
        self.policy = policy
        texts = (field for field in registry.values() if field.kind == "Prose" and field.name not in read)
        self.others = {f"<{field.property}>": field.name for field in (*texts, registry["title"])}

    def notes(self, block: Block) -> tuple[tuple[str, str], ...]:
        if not block.has(LABELLED_NOTE):
            return ()
        return tuple((label, text) for label, text in _labelled(block) if suggests(label))

    def has_remark(self, block: Block) -> bool:
        own = block.literals()
        return "perr" in own or "PERR" in own or "utzfrist" in own or "losed" in own

    def asides(self, block: Block) -> tuple[tuple[str, str], ...]:
        if not self.has_remark(block):
            return ()
        said = [
            (name, text_of(term))
            for _, predicate, term in block.statements()
            if (name := self.others.get(predicate)) and _REMARK.search(term)
        ]
        said += [
            (NOTE, text)
            for label, text in _labelled(block)
            if suggests(label) != "restriction" and _REMARK.search(text)
        ]
        return tuple(said)

    def values(self, block: Block) -> tuple[tuple[str, str], ...]:
        found = []
        for subject, predicate, term in block.statements():
            if (name := self.names.get(predicate)) and subject == block.subject:
                # Leaving out what cannot matter lets units with the same restrictions share one verdict.
                free_text = name in ("reference", "title") or name in self.policy.remarks
                if not free_text or _REMARK.search(term):
                    found.append((name, text_of(term)))
        return tuple(found)


_reader = cache(_Reader)
_decide = lru_cache(maxsize=16384)(decide)


def _end(block: Block) -> date | None:
    """The end of the main span; bracketed dates never count."""
    begin, end = block.text(rico("beginningDate")), block.text(rico("endDate"))
    if not end or begin > end:
        return None
    days = [date.fromisoformat(end)]
    if block.term(fz("dateContradictsNormal")):
        days.append(read_dates("", normal=block.text(fz("normalDate"))).end or NO_PERIOD)
    return max(days)


def _depth(block: Block) -> int:
    level = levels().get(block.text(LEVEL_OF_DESCRIPTION).removeprefix(LEVEL))
    return level.depth if level else levels()["file" if block.term(PARENT) else "fonds"].depth


def states_access(block: Block, profile: Profile) -> bool:
    reader = _reader(policy_of(profile))
    return bool(
        block.has_any(reader.restricting)
        or block.has(INTERNAL)
        or any(suggests(label) in ("restriction", "internal", "release") for label, _ in reader.notes(block))
    )


def verdicts(
    blocks: Iterable[Block], profile: Profile, inherited: RestrictionsByField | None = None
) -> Iterator[tuple[Block, UnitAccess | None]]:
    """Each block, with what follows from its own statements and from sliding periods above it, if anything."""
    policy = policy_of(profile)
    reader = _reader(policy)
    required = [name for period in policy.periods.values() if period.required for name in period.ground]
    of_required = {
        name for p in policy.periods.values() if p.required for name in (*p.ground, *p.end, *p.duration)
    }
    expected = ""  # a required field for which the source has a column
    above: dict[str | None, _Above] = {}
    nothing = _Above()
    for block in blocks:
        notes = reader.notes(block)
        states = block.has_any(reader.restricting)
        handed = above.get(block.term(PARENT), nothing) if above else nothing
        if inherited and block.subject in inherited:
            handed = _Above(inherited[block.subject])
        if required and block.kind == "source":
            expected = next((name for name in required if block.has_statement(FIELD, fz(name))), "")
        if (
            not (states or notes or expected or handed.wordings or reader.has_remark(block))
            or block.kind != "unit"
        ):
            yield block, None
            continue
        depth, end = _depth(block), _end(block)
        is_fonds, is_file = depth <= levels()["subfonds"].depth, depth >= levels()["file"].depth
        values = reader.values(block)
        filled = handed.states or any(name in of_required for name, _ in values)
        lacks = expected if is_file and not filled and not block.has(IMPLIED) else ""
        # An undated file under a sliding period is at most as young as what it stands in.
        counted = end or (handed.end if not states and block.text(fz("dateStatus")) != "unreadable" else None)
        # What a fonds' history or contents say of a block is said of some of its files.
        asides = reader.asides(block) if is_file else ()
        stated = AccessStatements(values, notes, counted, is_fonds, is_file, handed.wordings, lacks, asides)
        verdict = _decide(stated, policy)
        # A file's own word on access also holds for the items in it.
        wordings = verdict.handed_down or (() if is_file and verdict.decides else handed.wordings)
        if wordings or (expected and filled):
            above[block.subject] = _Above(wordings, end or handed.end, filled)
        yield block, verdict


def handed_down(blocks: Iterable[Block], profile: Profile) -> RestrictionsByField:
    """The periods that each entry of an overview lays on the files of its finding aid."""
    found: dict[str, tuple[RestrictionClause, ...]] = {}
    for block, verdict in verdicts(blocks, profile):
        if verdict and (wordings := verdict.handed_down or found.get(block.term(PARENT) or "")):
            found[block.subject] = wordings
    return found


def _facts(verdict: UnitAccess) -> Iterator[tuple[str, str]]:
    days = {
        PROTECTED_UNTIL: verdict.records,
        CLOSED_ON_SITE_UNTIL: verdict.on_site,
        CLOSED_ONLINE_UNTIL: verdict.online,
        COPIES_CLOSED_UNTIL: verdict.copies_online,
    }
    days |= {_COMPUTED[what]: until for what, until in verdict.computed.items()}
    yield from ((predicate, day(until)) for predicate, until in days.items() if until != NO_PERIOD)
    for name in dict.fromkeys(reason.field for reason in verdict.reasons if reason.unclear):
        yield fz("unclearRestriction"), fz(name)
    if verdict.internal:
        yield INTERNAL, TRUE


def with_access(
    blocks: Iterable[Block],
    profile: Profile,
    audience: str = PUBLIC,
    inherited: RestrictionsByField | None = None,
) -> Iterator[Block]:
    """`audience` is the widest that may see the source at all."""
    for block, verdict in verdicts(blocks, profile, inherited):
        facts = list(_facts(verdict)) if verdict else []
        if audience != PUBLIC and block.kind != "source" and not block.term(PARENT):
            facts.append((INTERNAL, TRUE) if audience == STAFF else (CLOSED_ONLINE_UNTIL, day(FOREVER)))
            facts.append((fz("accessUnstated"), TRUE))
        if facts:
            block = block.with_values(facts)
        yield block
