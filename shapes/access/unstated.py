"""Withholds the units about whose access nothing is stated, as the setting `unstated_access` asks."""

from collections.abc import Iterable, Iterator
from datetime import date

from faszikel.ontology.audiences import STAFF
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import TRUE, date_literal
from faszikel.ontology.rdf.predicates import ACCESS_UNSTATED, CLOSED_ONLINE_UNTIL, INTERNAL, PARENT
from faszikel.shapes.access.days import FOREVER, NO_PERIOD
from faszikel.shapes.access.headings.labelled_notes import labelled_notes
from faszikel.shapes.access.headings.unknown_headings import meaning_of_heading
from faszikel.shapes.access.inheritance import (
    BY_UNSTATED_ACCESS,
    NEVER_CLOSED,
    UnitClosure,
    hold_facts,
    inherit_closure,
)
from faszikel.shapes.access.policy import read_access_policy
from faszikel.shapes.profiles.loading import Profile


def states_access(block: Block, profile: Profile) -> bool:
    """True if the block says anything about access."""
    if block.has_any(read_access_policy(profile).restricting_predicates) or block.has(INTERNAL):
        return True
    meanings = (meaning_of_heading(label) for label, _ in labelled_notes(block))
    return any(meaning in ("restriction", "internal", "release") for meaning in meanings)


def _as_unstated(block: Block, audience: str) -> Block:
    closing = (INTERNAL, TRUE) if audience == STAFF else (CLOSED_ONLINE_UNTIL, date_literal(FOREVER))
    return block.with_values([closing, (ACCESS_UNSTATED, TRUE)])


def withhold_silent_source(block: Block, audience: str) -> Block:
    """Return a block of a source that states nothing at all. `audience` is the widest that may see the source."""
    if block.kind == "source" or block.term(PARENT):
        return block
    return _as_unstated(block, audience)


def withhold_silent_units(blocks: Iterable[Block], profile: Profile, audience: str) -> Iterator[Block]:
    """Yield the blocks of a source in which only some units state anything. Their closures must be added already.

    A statement holds for the units below. A silent unit above it is shown as soon as a unit that states something
    is, since that unit needs its place in the tree.
    """
    blocks = list(blocks)
    parents = {block.subject: block.term(PARENT) or "" for block in blocks}
    stated: set[str] = set()
    # For each silent unit above a statement: the earliest last closed day below it, on site and online.
    earliest: dict[str, tuple[date, date]] = {}
    for block in blocks:
        parent = parents[block.subject]
        if parent in stated:
            stated.add(block.subject)
        elif states_access(block, profile):
            stated.add(block.subject)
            closure = inherit_closure(NEVER_CLOSED, block.texts)
            while parent in parents:
                on_site, online = earliest.get(parent, (FOREVER, FOREVER))
                earliest[parent] = min(on_site, closure.on_site), min(online, closure.online)
                parent = parents[parent]
    for block in blocks:
        parent = parents[block.subject]
        starts_silent_branch = parent in earliest or parent not in parents
        if block.subject in earliest:
            on_site, online = earliest[block.subject]
            hold = UnitClosure(
                absent_on_site=on_site if audience == STAFF else NO_PERIOD, absent_online=online
            )
            block = block.with_values(hold_facts(hold, BY_UNSTATED_ACCESS))
        elif block.subject not in stated and block.kind != "source" and starts_silent_branch:
            block = _as_unstated(block, audience)
        yield block
