"""Works out until when a unit is closed, by its own statements and by those of the units above it.

The views, `opening`, `explain` and a unit's page all take their answer from `inherit_closure`, by way of `pass_down`.
"""

from collections.abc import Callable, Iterable
from datetime import date
from typing import NamedTuple

from faszikel.ontology.rdf.blocks import Block, PredicateSet
from faszikel.ontology.rdf.ntriples import date_literal, literal
from faszikel.ontology.rdf.predicates import (
    ABSENT_ON_SITE_UNTIL,
    ABSENT_ONLINE_UNTIL,
    ANONYMISED_UNTIL,
    CLOSED_ON_SITE_UNTIL,
    CLOSED_ONLINE_UNTIL,
    COPIES_CLOSED_UNTIL,
    COPIES_HELD_UNTIL,
    COVERS_ONLY_ITSELF,
    HAS_OWN_PERIOD,
    HELD_BY,
    HELD_ON_SITE_UNTIL,
    HELD_ONLINE_UNTIL,
    INTERNAL,
    PARENT,
    PROTECTED_UNTIL,
    RECORDS_HELD_UNTIL,
)
from faszikel.shapes.access.days import FOREVER, NO_PERIOD
from faszikel.shapes.access.policy import AccessPolicy

# A unit that has none of these adds nothing to the closure that it inherits.
CLOSING = PredicateSet(
    [INTERNAL, PROTECTED_UNTIL, CLOSED_ON_SITE_UNTIL, CLOSED_ONLINE_UNTIL, COPIES_CLOSED_UNTIL, HELD_BY]
)
# A hold is a closure that the catalogue adds to what a unit states. In the order of the fields of UnitClosure:
HOLD_PREDICATES = (
    HELD_ON_SITE_UNTIL,
    HELD_ONLINE_UNTIL,
    RECORDS_HELD_UNTIL,
    COPIES_HELD_UNTIL,
    ABSENT_ON_SITE_UNTIL,
    ABSENT_ONLINE_UNTIL,
)
# The causes of a hold
BY_RELEASE = "release"  # it opens only with the next release
BY_QUESTION = "question"
BY_DECISION = "decision"  # `access close`
BY_OTHER_SOURCE = "other source"
BY_UNSTATED_ACCESS = "unstated access"


class UnitClosure(NamedTuple):
    """The last closed day of each aspect of a unit. NO_PERIOD stands for an aspect that was never closed."""

    on_site: date = NO_PERIOD  # the description in the reading room
    online: date = NO_PERIOD  # the description online
    records: date = NO_PERIOD  # the records, and their digital copies in the reading room
    copies_online: date = NO_PERIOD
    # Up to these days, not even a stub may stand for the description.
    absent_on_site: date = NO_PERIOD
    absent_online: date = NO_PERIOD


NEVER_CLOSED = UnitClosure()
_ALWAYS_CLOSED = UnitClosure(FOREVER, FOREVER, FOREVER, FOREVER, FOREVER, FOREVER)


def is_running(last_day: date, as_of: date) -> bool:
    """True if a period that ends with `last_day` still runs on the day `as_of`."""
    return last_day != NO_PERIOD and as_of <= last_day


def absent_until(last_day: date) -> UnitClosure:
    """Return the closure of a description that only staff see up to that day."""
    return UnitClosure(on_site=last_day, online=last_day, absent_on_site=last_day, absent_online=last_day)


def later_closure(first: UnitClosure, second: UnitClosure) -> UnitClosure:
    """Return the later day for each aspect."""
    return UnitClosure(*map(max, first, second))


def hold_facts(hold: UnitClosure, cause: str) -> list[tuple[str, str]]:
    """Return the predicate and the object of each statement that records a hold."""
    days = zip(HOLD_PREDICATES, hold, strict=True)
    facts = [(predicate, date_literal(day)) for predicate, day in days if day != NO_PERIOD]
    return [*facts, (HELD_BY, literal(cause))] if facts else []


def inherit_closure(above: UnitClosure, read_values: Callable[[str], list[str]]) -> UnitClosure:
    """Return a unit's closure, given that of its parent. `read_values` returns the unit's texts for a predicate.

    The latest day applies. A unit leaves no stub if it is internal, or while a unit above it is closed.
    """

    def latest(inherited: date, predicate: str) -> date:
        days = read_values(predicate)
        return max(inherited, date.fromisoformat(max(days))) if days else inherited

    records = latest(above.records, PROTECTED_UNTIL)
    copies_online = latest(above.copies_online, COPIES_CLOSED_UNTIL)
    if read_values(INTERNAL):
        return _ALWAYS_CLOSED._replace(records=records, copies_online=copies_online)
    closure = UnitClosure(
        on_site=latest(above.on_site, CLOSED_ON_SITE_UNTIL),
        online=latest(above.online, CLOSED_ONLINE_UNTIL),
        records=records,
        copies_online=copies_online,
        absent_on_site=above.on_site,
        absent_online=above.online,
    )
    if not read_values(HELD_BY):
        return closure
    held = UnitClosure(*map(latest, closure, HOLD_PREDICATES))
    return held._replace(
        on_site=max(held.on_site, held.absent_on_site), online=max(held.online, held.absent_online)
    )


class TreeClosures(NamedTuple):
    """A unit's closure, and the closures that the units below it inherit."""

    own: UnitClosure = NEVER_CLOSED
    for_silent: UnitClosure = NEVER_CLOSED  # for the units that state no period of their own
    for_stating: UnitClosure = NEVER_CLOSED  # without the periods that cover only their fonds or class


def pass_down(above: TreeClosures, read_values: Callable[[str], list[str]]) -> TreeClosures:
    """Return a unit's closures, given those of its parent. `read_values` is as for `inherit_closure`."""

    def read_without_period(predicate: str) -> list[str]:
        return [] if predicate in (PROTECTED_UNTIL, COPIES_CLOSED_UNTIL) else read_values(predicate)

    closure = inherit_closure(above.for_stating, read_values)
    covers_only_itself = read_values(COVERS_ONLY_ITSELF)
    if not covers_only_itself and (above.for_silent == above.for_stating or read_values(HAS_OWN_PERIOD)):
        return TreeClosures(closure, closure, closure)
    for_silent = inherit_closure(above.for_silent, read_values)
    if covers_only_itself:
        return TreeClosures(closure, for_silent, inherit_closure(above.for_stating, read_without_period))
    return TreeClosures(for_silent, for_silent, closure)


def leaves_stub(block: Block, policy: AccessPolicy) -> bool:
    """True if a stub stands for the unit while it is closed, and not absent."""
    if not policy.stub or block.kind != "unit":
        return False
    if not policy.anonymised.marks:
        return True
    # Anything that closes the description for longer than the period is not about the name in the title.
    last_day = block.text(ANONYMISED_UNTIL)
    return bool(last_day) and all(day <= last_day for day in block.texts(CLOSED_ONLINE_UNTIL))


class ClosureTree:
    """The closures of one source's blocks, which must be added each after its parent."""

    def __init__(self, context: Iterable[Block], policy: AccessPolicy | None = None) -> None:
        """`context` has the units of other sources that stand above this source's units.

        With the source's `policy`, a unit that leaves no stub is absent for as long as it is closed.
        """
        self._context = {block.subject: block for block in context}
        self._policy = policy
        self._closures: dict[str | None, TreeClosures] = {None: TreeClosures()}
        # Most units have no closure of their own. Theirs is worked out once for each closure above.
        self._inherited: dict[TreeClosures, TreeClosures] = {}

    def add(self, block: Block, parent: str | None) -> UnitClosure:
        """Return the block's closure, and keep it for the units below. `parent` is the block's PARENT."""
        above = self._closures.get(parent) or self._add_from_context(parent or "")
        if block.has_any(CLOSING) or above.for_silent != above.for_stating:
            closures = pass_down(above, block.texts)
        elif above in self._inherited:
            closures = self._inherited[above]
        else:
            closures = self._inherited[above] = pass_down(above, lambda predicate: [])
        self._closures[block.subject] = closures
        closure = closures.own
        may_be_stub = closure.on_site != closure.absent_on_site or closure.online != closure.absent_online
        if may_be_stub and self._policy and not leaves_stub(block, self._policy):
            return closure._replace(absent_on_site=closure.on_site, absent_online=closure.online)
        return closure

    def _add_from_context(self, subject: str) -> TreeClosures:
        # An unknown unit counts as closed. That also ends a circle of parents.
        self._closures[subject] = TreeClosures(_ALWAYS_CLOSED, _ALWAYS_CLOSED, _ALWAYS_CLOSED)
        if block := self._context.get(subject):
            self.add(block, block.term(PARENT))
        return self._closures[subject]
