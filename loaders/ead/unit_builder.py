"""Holds a unit while its elements are read, and finds the fields that their labels name."""

from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from faszikel.loaders.model import ParsedUnit, ReadOptions
from faszikel.loaders.xml import Element, attributes
from faszikel.ontology.headings import fold
from faszikel.ontology.rdf.namespaces import FZ
from faszikel.ontology.rdf.ntriples import literal
from faszikel.ontology.registry import Field, field_index, fields

FieldFinder = Callable[[str], Field | None]

# These fields have their own elements in EAD, and no label fills them. A note headed "Datum" must not change
# a unit's dates.
STRUCTURAL_FIELDS = frozenset(
    {"reference", "title", "date", "levelAsStated", "sourceId", "statedParent", "holder"}
)


def make_field_finder(options: ReadOptions) -> FieldFinder:
    """Return a function that finds the field for a label. The archive's own headings come first."""
    own_headings = {fold(heading): fields().get(name) for heading, name in options.headings.items()}
    index = field_index(options.guidelines)

    @lru_cache(maxsize=4096)
    def find_field(label: str) -> Field | None:
        return own_headings.get(fold(label)) or index.find(label)

    return find_field


def read_labels(element: Element) -> list[str]:
    """Return the element's type, label and localtype attributes that are not empty."""
    labels = []
    for name, value in attributes(element):
        if name in ("type", "label", "localtype") and value.strip():
            labels.append(" ".join(value.split()))
    return labels


class PendingDate(NamedTuple):
    """A date element that waits until all of the unit's dates are known."""

    text: str
    normal: str
    unknown_label: str  # its label, unless that names a field


class PendingHeading(NamedTuple):
    """The heading of a section, which waits until all sections of its field are known."""

    field: str
    position: int  # among the values of that field
    text: str


class UnitBuilder:
    """A unit that is being filled, with the dates and headings that can only be placed at its end."""

    __slots__ = ("dates", "find_field", "headings", "level", "unit", "unmapped")

    def __init__(self, unit: ParsedUnit, level: str, find_field: FieldFinder, unmapped: Counter[str]) -> None:
        self.unit = unit
        self.level = level
        self.find_field = find_field
        self.unmapped = unmapped  # the source's count of elements without a field
        self.dates: list[PendingDate] = []
        self.headings: list[PendingHeading] = []

    def choose_field(self, labels: list[str]) -> Field | None:
        """Return the field of the first known label, unless a later one restricts access or is not public."""
        chosen = None
        for label in labels:
            field = self.find_field(label)
            if field and (not chosen or field.restricts or field.audience != "public"):
                chosen = field
        return chosen

    def add_note(self, element_name: str, label: str, text: str) -> None:
        """Keep a text that has no field as a labelled note, and count it."""
        if label and text:
            self.unit.notes.append((label, text))
            self.unmapped[f"{element_name} ({label})"] += 1
        elif label or text:
            self.unit.notes.append((element_name, text or label))
            self.unmapped[element_name] += 1

    def add_source_heading(self, heading: str) -> None:
        """Keep a heading that becomes part of no field's text."""
        if heading:
            self.unit.facts.append((f"<{FZ}sourceHeading>", literal(heading)))

    def postpone_heading(self, field: str, heading: str) -> None:
        """Remember the heading of the value that was last added to a field."""
        self.headings.append(PendingHeading(field, len(self.unit.values[field]) - 1, heading))
