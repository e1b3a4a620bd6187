"""A unit as the exports see it: plain values, in a fixed order."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple


class ExportEntity(NamedTuple):
    """An agent, place or subject."""

    iri: str
    name: str
    kind: str  # Person, Family, CorporateBody, Agent, Place or Concept
    gnd: str = ""  # the bare id
    authority_id: str = ""
    variants: frozenset[str] = frozenset()


class ExportName(NamedTuple):
    field: str
    text: str  # as this unit spells it
    role: str
    entity: ExportEntity


class ExportLink(NamedTuple):
    field: str
    url: str  # as written, and so perhaps not valid
    label: str
    role: str


class ExportCopy(NamedTuple):
    url: str
    title: str
    role: str
    media_type: str
    description: str


@dataclass(slots=True, eq=False)
class ExportUnit:
    iri: str
    level: str = ""  # a name from levels.ttl; empty if the stated level is unknown
    rank: int = 0
    parent: "ExportUnit | None" = field(default=None, repr=False)
    children: list["ExportUnit"] = field(default_factory=list, repr=False)
    values: dict[str, list[str]] = field(default_factory=dict)  # by field name, in the registry's order
    # What is no field, by the property's local name: fullReference, beginningDate, stub, implied, profile...
    facts: dict[str, str] = field(default_factory=dict)
    names: list[ExportName] = field(default_factory=list)
    notes: list[tuple[str, str]] = field(default_factory=list)  # label and text
    identifiers: list[tuple[str, str]] = field(default_factory=list)  # type and value
    links: list[ExportLink] = field(default_factory=list)
    copies: list[ExportCopy] = field(default_factory=list)
    withheld: "ExportUnit | None" = (
        None  # in the view for staff: what the source marks as internal within the unit
    )

    @property
    def key(self) -> str:
        return self.iri.rpartition("/")[2]

    @property
    def stub(self) -> bool:
        """Whether it is a blocked unit, of which the view holds only a few fields."""
        return "stub" in self.facts

    def first(self, name: str) -> str:
        found = self.values.get(name)
        return found[0] if found else ""

    def take_in(self) -> None:
        """Makes the withheld part one with the rest, for an output that is all for staff."""
        if part := self.withheld:
            for name, texts in part.values.items():
                self.values.setdefault(name, []).extend(texts)
            self.names += part.names
            self.notes += part.notes
            self.identifiers += part.identifiers
            self.links += part.links
            self.copies += part.copies
            self.withheld = None

    def ancestors(self) -> Iterator["ExportUnit"]:
        """The nearest first."""
        above = self.parent
        while above:
            yield above
            above = above.parent

    def walk(self) -> Iterator[tuple["ExportUnit", int]]:
        """This unit and all below it in their order, each with its depth. A tree may be too deep to recurse."""
        waiting = [(self, 0)]
        while waiting:
            unit, depth = waiting.pop()
            yield unit, depth
            if unit.children:
                waiting += [(child, depth + 1) for child in reversed(unit.children)]
