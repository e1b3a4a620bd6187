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
from faszikel.shapes.access.inheritance import ClosureTree, UnitClosure, is_running
from faszikel.shapes.access.policy import policy_of
from faszikel.shapes.access.redaction import redaction
from faszikel.shapes.access.restriction_text import NO_PERIOD
from faszikel.shapes.profiles.loading import load_profile


class UnitVisibility(NamedTuple):
    """How much of a unit one audience sees on one day."""

    closed: bool
    absent: bool  # closed, and without a stub
    copies: bool  # whether its digital copies are open


@dataclass
class AccessFilter:
    """Its counts are final once `visible` has run through."""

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
        visibility = self._visibilities.get(closure)
        if visibility is None:
            if self.audience == PUBLIC:
                description, stub, copies = closure.online, closure.absent_online, closure.copies_online
            else:
                description, stub, copies = closure.on_site, closure.absent_on_site, closure.records
            if self._is_running(stub):
                visibility = UnitVisibility(closed=True, absent=True, copies=False)
            elif self._is_running(description):
                visibility = UnitVisibility(closed=True, absent=False, copies=False)
            else:
                visibility = UnitVisibility(closed=False, absent=False, copies=not self._is_running(copies))
            self._visibilities[closure] = visibility
        return visibility

    def visible(self, part: SourceGraph, closed: Callable[[Block, Block | None], None]) -> Iterator[Block]:
        """`closed` is told of each block that is withheld, and of what remains of it."""
        profile = load_profile(part.profile)
        policy = policy_of(profile)
        context = {block.subject for block in part.context}
        closures = ClosureTree(part.context)
        redact, to_stub = redaction((policy,), self.audience), redaction((policy,), self.audience, True)
        others = (policy_of(load_profile(other)) for other in part.joined_profiles)
        redact_joined = redaction((policy, *others), self.audience)
        # An added fonds or class takes its words from the rows below, so it waits until one of them is shown.
        waiting: dict[str, tuple[Block, str | None]] = {}
        classes: dict[str, str] = {}  # each added class, to the unit above it
        for block in part.blocks():
            kind = block.kind
            if self.audience == STAFF:
                self.shown += kind == "unit"
                yield _with_profile_name(block, profile.name) if kind == "unit" else block
                continue
            if kind == "source":
                continue
            parent = block.term(PARENT)
            state = self._visibility(closures.add(block, parent))
            implied = block.has(IMPLIED)
            if state.closed:
                self.withheld += kind == "unit" and not implied
                if state.absent or kind != "unit" or not policy.stub:
                    closed(block, None)
                    continue
                kept = to_stub(block, False)
                closed(block, kept)
                while parent in classes:
                    kept = kept.with_object_replaced(PARENT, parent, classes[parent])
                    parent = classes[parent]
            else:
                joined = kind == "unit" and parent in context
                kept = (redact_joined if joined else redact)(block, state.copies)
                if len(kept.shared) != len(block.shared):
                    closed(block._replace(own=""), kept)
            kept = _with_profile_name(kept, profile.name)
            if implied and not state.closed:
                waiting[block.subject] = kept, parent
                if parent and parent not in context:
                    classes[block.subject] = parent
                continue
            ancestors = []
            while parent in waiting:
                above, parent = waiting.pop(parent)
                ancestors.append(above)
            yield from reversed(ancestors)
            self.shown += len(ancestors) + (kind == "unit" and not state.closed)
            yield kept


def _with_profile_name(block: Block, name: str) -> Block:
    """An archive's own profile is stored by its folder, which is nobody else's business."""
    for stored in block.terms(PROFILE):
        block = block.with_object_replaced(PROFILE, stored, literal(name))
    return block
