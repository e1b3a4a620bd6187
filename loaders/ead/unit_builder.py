"""A unit while its elements are read, and the fields that their labels mean."""

from collections import Counter
from collections.abc import Callable
from functools import lru_cache

from faszikel.loaders.model import ParsedUnit, ReadOptions
from faszikel.loaders.xml import Element, attributes
from faszikel.ontology.headings import fold
from faszikel.ontology.registry import Field, field_index, fields

FieldFinder = Callable[[str], Field | None]

# They have their own place in EAD. A note headed "Datum" must not change a unit's dates.
STRUCTURAL = frozenset({"reference", "title", "date", "levelAsStated", "sourceId", "statedParent", "holder"})


def field_finder(options: ReadOptions) -> FieldFinder:
    own = {fold(heading): fields().get(name) for heading, name in options.headings.items()}
    index = field_index(options.guidelines)

    @lru_cache(maxsize=4096)
    def find(label: str) -> Field | None:
        return own.get(fold(label)) or index.find(label)

    return find


def labels_of(element: Element) -> list[str]:
    """What an element's attributes call it."""
    return [
        label
        for name, value in attributes(element)
        if name in ("type", "label", "localtype") and (label := " ".join(value.split()))
    ]


class UnitBuilder:
    """Holds what can be settled only when all of a unit's elements are known."""

    __slots__ = ("dates", "find", "headings", "level", "unit", "unmapped")

    def __init__(self, unit: ParsedUnit, level: str, find: FieldFinder, unmapped: Counter[str]) -> None:
        self.unit = unit
        self.level = level
        self.find = find
        self.unmapped = unmapped
        self.dates: list[tuple[str, str, str]] = []  # text, normal form, and a label that is not known
        self.headings: list[tuple[str, int, str]] = []  # field, which of its values, and the heading

    def field_for(self, labels: list[str]) -> Field | None:
        """The field that the first known label means, unless another one restricts access."""
        chosen = None
        for label in labels:
            found = self.find(label)
            if found and (not chosen or found.restricts or found.audience != "public"):
                chosen = found
        return chosen

    def note(self, element_name: str, label: str, text: str) -> None:
        """Keeps text that has no field."""
        if text or label:
            self.unit.notes.append((label, text) if label and text else (element_name, text or label))
            self.unmapped[f"{element_name} ({label})" if label and text else element_name] += 1
