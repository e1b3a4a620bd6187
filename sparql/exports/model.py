"""A unit as the exports use it: plain values in a fixed order."""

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
    """A mention of an entity in a unit's field."""

    field: str
    text: str  # as this unit spells the name
    role: str
    entity: ExportEntity


class ExportLink(NamedTuple):
    """A link in a unit's field."""

    field: str
    url: str  # as the source wrote it, so it may be invalid
    label: str
    role: str


class ExportCopy(NamedTuple):
    """A digital copy of a unit."""

    url: str
    title: str
    role: str
    media_type: str
    description: str


@dataclass(slots=True, eq=False)
class ExportUnit:
    """A unit of description, with its place in the tree."""

    iri: str
    level: str = ""  # a name from levels.ttl; empty if the stated level is unknown
    rank: int = 0  # the position among its siblings
    parent: "ExportUnit | None" = field(default=None, repr=False)
    children: list["ExportUnit"] = field(default_factory=list, repr=False)
    values: dict[str, list[str]] = field(default_factory=dict)  # by field name, in the registry's order
    # The properties that are not fields, by local name: fullReference, beginningDate, stub, implied, profile...
    facts: dict[str, str] = field(default_factory=dict)
    names: list[ExportName] = field(default_factory=list)
    notes: list[tuple[str, str]] = field(default_factory=list)  # label and text
    identifiers: list[tuple[str, str]] = field(default_factory=list)  # type and value
    links: list[ExportLink] = field(default_factory=list)
    copies: list[ExportCopy] = field(default_factory=list)
    # The unit's statements that the source marks as internal. Only the view for staff has them.
    internal_part: "ExportUnit | None" = None

    @property
    def key(self) -> str:
        """The last part of the unit's IRI."""
        return self.iri.rpartition("/")[2]

    @property
    def is_stub(self) -> bool:
        """True if the unit is blocked, so that the view holds only a few of its fields."""
        return "stub" in self.facts

    @property
    def is_top_of_finding_aid(self) -> bool:
        """True if no unit of the same source stands above this unit."""
        return self.facts["inFindingAid"] == self.iri

    def first(self, name: str) -> str:
        """Return the first value of a field, or an empty text."""
        texts = self.values.get(name)
        return texts[0] if texts else ""

    def merge_internal_part(self) -> None:
        """Add the internal statements to the unit's other ones. This is for a file that only staff will see."""
        if internal := self.internal_part:
            for name, texts in internal.values.items():
                self.values.setdefault(name, []).extend(texts)
            self.names += internal.names
            self.notes += internal.notes
            self.identifiers += internal.identifiers
            self.links += internal.links
            self.copies += internal.copies
            self.internal_part = None

    def ancestors(self) -> Iterator["ExportUnit"]:
        """Yield the units above this unit, the nearest first."""
        ancestor = self.parent
        while ancestor:
            yield ancestor
            ancestor = ancestor.parent

    def walk(self) -> Iterator[tuple["ExportUnit", int]]:
        """Yield this unit and all units below it in order, each with its depth.

        This uses a stack, because a tree may be too deep for recursion.
        """
        stack = [(self, 0)]
        while stack:
            unit, depth = stack.pop()
            yield unit, depth
            if unit.children:
                stack += [(child, depth + 1) for child in reversed(unit.children)]
