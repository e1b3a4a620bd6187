"""Adds to a source's blocks what the catalogue withholds beyond their own statements."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import fz, key_of, literal, rico
from faszikel.ontology.rdf.predicates import (
    FULL_REFERENCE,
    NAME,
    PARENT,
    TITLE,
    WITHHELD_FIELD,
    WITHHELD_LABEL,
)
from faszikel.shapes.access.days import FOREVER, NO_PERIOD
from faszikel.shapes.access.field_texts import NOTE_PREFIX, fields_with_withheld_texts, texts_by_field
from faszikel.shapes.access.inheritance import (
    BY_RELEASE,
    NEVER_CLOSED,
    ClosureTree,
    UnitClosure,
    absent_until,
    hold_facts,
    later_closure,
)
from faszikel.shapes.access.policy import read_access_policy
from faszikel.shapes.access.questions import Doubt
from faszikel.shapes.access.redaction import redactor_for
from faszikel.shapes.profiles.loading import Profile

_DATE = rico("date")


class UnitName(NamedTuple):
    """What identifies a unit or an authority record, besides its key."""

    code: str
    title: str
    dates: str

    @classmethod
    def of(cls, block: Block) -> "UnitName":
        return cls(block.text(FULL_REFERENCE), block.text(TITLE) or block.text(NAME), block.text(_DATE))

    def identities(self, key: str) -> list[str]:
        """Return the keys by which the unit is recognised in a later version, even if its own key has changed."""
        found = [key]
        if self.code:
            found.append(make_key("code", self.code))
        if self.title:
            found.append(make_key("title", self.title, self.dates))
        return found


@dataclass(frozen=True)
class SourceHolds:
    """What the catalogue withholds of one source."""

    # By unit key: each hold with its cause.
    units: Mapping[str, tuple[tuple[UnitClosure, str], ...]] = field(default_factory=dict)
    doubts: Mapping[str, tuple[Doubt, ...]] = field(default_factory=dict)  # about those holds, by unit key
    unreleased: bool = False
    # These three wait for the next release. Keys are joined by blanks, which is much quicker to read and to send.
    earlier_closures: Mapping[UnitClosure, str] = field(
        default_factory=dict
    )  # each with `UnitName.identities`
    earlier_withheld_texts: str = ""  # see `keys_of_withheld_texts`
    new_columns: frozenset[str] = frozenset()  # as `texts_by_field` names them

    def __bool__(self) -> bool:
        return bool(self.units or self.unreleased or self.earlier_closures or self.withholds_fields)

    @property
    def withholds_fields(self) -> bool:
        return bool(self.earlier_withheld_texts or self.new_columns)

    @cached_property
    def fingerprint(self) -> str:
        if not self:
            return ""
        listed = sorted(self.units.items()), sorted(self.earlier_closures.items()), sorted(self.new_columns)
        return make_key(
            repr(listed), repr(sorted(self.doubts.items())), str(self.unreleased), self.earlier_withheld_texts
        )


def closures_by_identity(identities_by_closure: Mapping[UnitClosure, str]) -> dict[str, UnitClosure]:
    """Turn `SourceHolds.earlier_closures` round."""
    return {
        identity: closure
        for closure, identities in identities_by_closure.items()
        for identity in identities.split()
    }


def _keep_earlier_closures(blocks: Iterable[Block], profile: Profile, holds: SourceHolds) -> Iterator[Block]:
    """Yield the blocks, with a hold on each that would now open earlier than it would have before."""
    earlier = closures_by_identity(holds.earlier_closures)
    tree = ClosureTree((), read_access_policy(profile))
    for block in blocks:
        parent = block.term(PARENT)
        closure = tree.add(block, parent)
        hold = NEVER_CLOSED
        for identity in UnitName.of(block).identities(key_of(block.subject)):
            if identity in earlier:
                hold = later_closure(hold, earlier[identity])
        if hold is not NEVER_CLOSED and later_closure(closure, hold) != closure:
            longer = UnitClosure(
                *(held if held > own else NO_PERIOD for held, own in zip(hold, closure, strict=True))
            )
            block = block.with_values(hold_facts(longer, BY_RELEASE))
            tree.add(block, parent)
        yield block


def _withholding_fact(name: str) -> tuple[str, str]:
    if name.startswith(NOTE_PREFIX):
        return WITHHELD_LABEL, literal(name.removeprefix(NOTE_PREFIX))
    return WITHHELD_FIELD, fz(name)


def _keep_fields_withheld(blocks: Iterable[Block], profile: Profile, holds: SourceHolds) -> Iterator[Block]:
    """Yield the blocks, without a public field that is a new column or holds a text that was withheld before."""
    redact = redactor_for((read_access_policy(profile),), PUBLIC)
    withheld_texts = set(holds.earlier_withheld_texts.split())
    for block in blocks:
        if block.kind != "source":
            shown = redact(block)
            names = fields_with_withheld_texts(shown, withheld_texts) if withheld_texts else set()
            if holds.new_columns:
                names.update(name for name, _ in texts_by_field(shown) if name in holds.new_columns)
            block = block.with_values(map(_withholding_fact, sorted(names)))
        yield block


def _hold_units(block: Block, holds: SourceHolds) -> Block:
    for hold, cause in holds.units.get(key_of(block.subject), ()):
        block = block.with_values(hold_facts(hold, cause))
    if holds.unreleased and block.kind != "source" and not block.term(PARENT):
        block = block.with_values(hold_facts(absent_until(FOREVER), BY_RELEASE))
    return block


def add_holds(blocks: Iterable[Block], profile: Profile, holds: SourceHolds) -> Iterable[Block]:
    """Return the blocks with the holds added. Their own closures must have been added already."""
    if holds.units or holds.unreleased:
        blocks = (_hold_units(block, holds) for block in blocks)
    if holds.earlier_closures:
        blocks = _keep_earlier_closures(blocks, profile, holds)
    if holds.withholds_fields:
        blocks = _keep_fields_withheld(blocks, profile, holds)
    return blocks
