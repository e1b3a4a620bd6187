"""Passes on what one audience may see of one source on one day. Every view is made here."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from faszikel.ontology.audiences import PUBLIC, STAFF
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import fz, literal, rico
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.access.derived_facts import COPIES, ON_SITE, ONLINE, RECORDS
from faszikel.shapes.access.policy import policy_of
from faszikel.shapes.access.redaction import redaction
from faszikel.shapes.profiles.loading import load_profile

_PARENT = rico("isDirectlyIncludedIn")
_PROFILE = fz("profile")


class UnitVisibility(NamedTuple):
    """A unit's standing, with what it inherits."""

    closed: bool = False
    absent: bool = False  # closed, and not even a stub
    copies: bool = True


_OPEN = UnitVisibility()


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
    _states: dict[str | None, UnitVisibility] = field(default_factory=dict)

    def _runs(self, block: Block, predicate: str) -> bool:
        days = block.texts(predicate)
        if not days:
            return False
        last = date.fromisoformat(max(days))
        if self.as_of <= last:
            self.valid_until = min(self.valid_until, last)
            return True
        self.valid_from = max(self.valid_from, last + timedelta(days=1))
        return False

    def state(self, block: Block, parent: str | None) -> UnitVisibility:
        """The parent's state must be known already."""
        above = self._states[parent] if parent else _OPEN
        state = above
        if above.closed or "#internal> " in block.own:
            state = UnitVisibility(closed=True, absent=True)
        elif "Until> " in block.own:
            online = self.audience == PUBLIC
            closed = self._runs(block, ONLINE if online else ON_SITE)
            state = UnitVisibility(
                closed, False, above.copies and not self._runs(block, COPIES if online else RECORDS)
            )
        self._states[block.subject] = state
        return state

    def _settle(self, subject: str | None, context: dict[str, Block]) -> None:
        """Works out the state of a unit of another source."""
        if subject and subject not in self._states:
            # Until its own state is known it counts as closed, which also ends a circle of parents.
            self._states[subject] = UnitVisibility(closed=True, absent=True)
            if block := context.get(subject):
                self._settle(block.term(_PARENT), context)
                self.state(block, block.term(_PARENT))

    def visible(self, part: SourceGraph, closed: Callable[[Block, Block | None], None]) -> Iterator[Block]:
        """`closed` is told of each block that is withheld, and of what remains of it."""
        profile = load_profile(part.profile)
        policy = policy_of(profile)
        context = {block.subject: block for block in part.context}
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
            parent = block.term(_PARENT)
            self._settle(parent, context)
            state = self.state(block, parent)
            implied = "#implied> " in block.own
            if state.closed:
                self.withheld += kind == "unit" and not implied
                if state.absent or kind != "unit" or not policy.stub:
                    closed(block, None)
                    continue
                kept = to_stub(block, False)
                closed(block, kept)
                while parent in classes:
                    kept = kept._replace(
                        own=kept.own.replace(f"{_PARENT} {parent}", f"{_PARENT} {classes[parent]}")
                    )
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
    if "#profile> " not in block.own:
        return block
    return block._replace(
        own=block.own.replace(f"{_PROFILE} {block.term(_PROFILE)}", f"{_PROFILE} {literal(name)}")
    )
