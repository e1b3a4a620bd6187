"""The parts of a GND record that Faszikel stores, whether the record came from lobid or from a dump."""

import json
from typing import Any, NamedTuple

# The GND's types that a node of each class may be linked to. The GND keeps a town and its government as one place.
GND_TYPES_BY_CLASS = {
    "Person": ("Person",),
    "Family": ("Family",),
    "CorporateBody": ("CorporateBody", "Event", "Territory"),
    "Agent": ("Person", "Family", "CorporateBody", "Event", "Territory"),
    "Place": ("Territory", "Place"),
    "Concept": ("Concept", "Event", "Work", "Place", "Territory", "CorporateBody", "Person", "Family"),
}


class GndRelation(NamedTuple):
    """A link from a GND record to another GND record."""

    relation: str  # predecessor, successor, superior, or seat (also where a building stands)
    id: str
    name: str = ""


class GndRecord(NamedTuple):
    """A GND record. The names of its fields are stored as JSON keys."""

    id: str
    kind: str = ""  # one of the GND types above, or "Name" for a name that several persons share
    name: str = ""
    variants: tuple[str, ...] = ()
    begin: str = ""  # birth or establishment, as the GND writes it
    end: str = ""  # death or dissolution
    active: str = ""  # the period of activity
    description: str = ""
    areas: tuple[str, ...] = ()  # such as "DE-BY"
    position: tuple[float, ...] = ()  # latitude and longitude; or north, south, east and west
    related: tuple[GndRelation, ...] = ()
    addresses: tuple[str, ...] = ()
    former_ids: tuple[str, ...] = ()
    deleted: bool = False

    @property
    def dates(self) -> str:
        """The dates of existence, or else the period of activity."""
        if self.begin or self.end:
            return f"{self.begin} – {self.end}".strip()
        return self.active

    @property
    def label(self) -> str:
        """The name with its dates and id, such as "Kafka, Franz (1883 – 1924), GND 118559230"."""
        dates = f" ({self.dates})" if self.dates else ""
        return f"{self.name}{dates}, GND {self.id}"

    def as_json(self) -> str:
        """Return the fields that have a value, as a JSON object."""
        return json.dumps(
            {name: value for name, value in self._asdict().items() if value}, ensure_ascii=False
        )


def record_from_json(data: dict[str, Any]) -> GndRecord:
    """Build a record from the parsed output of `as_json`."""
    values: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value for name, value in data.items()
    }
    if "related" in values:
        values["related"] = tuple(GndRelation(*entry) for entry in values["related"])
    return GndRecord(**values)
