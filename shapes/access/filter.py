"""Passes on what one audience may see of one source on one day. Every view is made here."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from faszikel.ontology.audiences import PUBLIC, STAFF
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import literal
from faszikel.ontology.rdf.predicates import IMPLIED, PARENT, PROFILE
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.access.days import NO_PERIOD
from faszikel.shapes.access.inheritance import ClosureTree, UnitClosure, is_running
from faszikel.shapes.access.persons.anonymised_stubs import keep_stub_anonymous
from faszikel.shapes.access.policy import read_access_policy
from faszikel.shapes.access.redaction import redactor_for
from faszikel.shapes.profiles.loading import load_profile

# Is called with a block that is withheld, and with what remains of it, if anything.
OnWithheld = Callable[[Block, Block | None], None]


class UnitVisibility(NamedTuple):
    """How much of a unit one audience sees on one day."""

    closed: bool
    absent: bool  # closed, and without a stub
    copies: bool  # whether its digital copies are open


@dataclass
class AccessFilter:
    """Filters sources for one audience and day. Its counts are final once `visible` has run to its end."""

    audience: str
    as_of: date
    shown: int = 0
    withheld: int = 0
    # Every day from the first to the last of these gives the same result.
    valid_from: date = date.min
    valid_until: date = date.max
    _visibilities: dict[UnitClosure, UnitVisibility] = field(default_factory=dict)

    def _is_running(self, last_day: date) -> bool:
        """True if the period still runs. Narrows the span of days on which the answer is the same."""
        if is_running(last_day, self.as_of):
            self.valid_until = min(self.valid_until, last_day)
            return True
        if last_day != NO_PERIOD:
            self.valid_from = max(self.valid_from, last_day + timedelta(days=1))
        return False

    def _visibility(self, closure: UnitClosure) -> UnitVisibility:
        """Return how much the audience sees of a unit with this closure."""
        visibility = self._visibilities.get(closure)
        if visibility is None:
            if self.audience == PUBLIC:
                description, absent, copies = closure.online, closure.absent_online, closure.copies_online
            else:
                description, absent, copies = closure.on_site, closure.absent_on_site, closure.records
            if self._is_running(absent):
                visibility = UnitVisibility(closed=True, absent=True, copies=False)
            elif self._is_running(description):
                visibility = UnitVisibility(closed=True, absent=False, copies=False)
            else:
                visibility = UnitVisibility(closed=False, absent=False, copies=not self._is_running(copies))
            self._visibilities[closure] = visibility
        return visibility

    def visible(self, source: SourceGraph, on_withheld: OnWithheld) -> Iterator[Block]:
        """Yield what the audience may see of the source's blocks, each unit after its parent.

        If only a node that a block names is withheld, `on_withheld` gets that block without its own lines.
        """
        if self.audience == STAFF:
            return self._all_blocks(source)
        return self._open_blocks(source, on_withheld)

    def _all_blocks(self, source: SourceGraph) -> Iterator[Block]:
        profile_name = load_profile(source.profile).name
        for block in source.blocks():
            if block.kind == "unit":
                self.shown += 1
                block = _with_profile_name(block, profile_name)
            yield block

    def _open_blocks(self, source: SourceGraph, on_withheld: OnWithheld) -> Iterator[Block]:
        profile = load_profile(source.profile)
        policy = read_access_policy(profile)
        foreign_units = {block.subject for block in source.context}
        closures = ClosureTree(source.context, policy)
        redact = redactor_for((policy,), self.audience)
        reduce_to_stub = redactor_for((policy,), self.audience, stub=True)
        overview_policies = (read_access_policy(load_profile(name)) for name in source.joined_profiles)
        redact_joined = redactor_for((policy, *overview_policies), self.audience)
        # An implied fonds or class takes its words from the rows below, so it waits until one of them is shown.
        waiting: dict[str, tuple[Block, str | None]] = {}  # each with its parent
        implied_parents: dict[str, str] = {}  # the parent of each implied class
        for block in source.blocks():
            kind = block.kind
            if kind == "source":
                continue
            is_unit, is_implied = kind == "unit", block.has(IMPLIED)
            parent = block.term(PARENT)
            visibility = self._visibility(closures.add(block, parent))
            if visibility.closed:
                self.withheld += is_unit and not is_implied
                if visibility.absent:
                    on_withheld(block, None)
                    continue
                kept = reduce_to_stub(block, copies=False)
                if policy.anonymised.marks:
                    kept = keep_stub_anonymous(kept, policy)
                on_withheld(block, kept)
                # A stub must not bring out an implied class, so it moves up past them.
                while parent in implied_parents:
                    kept = kept.with_object_replaced(PARENT, parent, implied_parents[parent])
                    parent = implied_parents[parent]
            else:
                is_joined = is_unit and parent in foreign_units
                kept = (redact_joined if is_joined else redact)(block, visibility.copies)
                if len(kept.shared) != len(block.shared):
                    on_withheld(block._replace(own=""), kept)
            kept = _with_profile_name(kept, profile.name)
            if is_implied and not visibility.closed:
                waiting[block.subject] = kept, parent
                if parent and parent not in foreign_units:
                    implied_parents[block.subject] = parent
                continue
            ancestors = []
            while parent in waiting:
                ancestor, parent = waiting.pop(parent)
                ancestors.append(ancestor)
            yield from reversed(ancestors)
            self.shown += len(ancestors) + (is_unit and not visibility.closed)
            yield kept


def _with_profile_name(block: Block, name: str) -> Block:
    """Return the block with the profile's name. An archive's own profile is stored as a path, which is private."""
    for stored in block.terms(PROFILE):
        block = block.with_object_replaced(PROFILE, stored, literal(name))
    return block
