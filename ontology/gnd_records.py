"""What Faszikel keeps of a GND record, whichever source it came from."""

import json
from typing import Any, NamedTuple

# The GND's types that a node of each class may be linked to. The GND keeps a town and its government as one place.
FITTING = {
    "Person": ("Person",),
    "Family": ("Family",),
    "CorporateBody": ("CorporateBody", "Event", "Territory"),
    "Agent": ("Person", "Family", "CorporateBody", "Event", "Territory"),
    "Place": ("Territory", "Place"),
    "Concept": ("Concept", "Event", "Work", "Place", "Territory", "CorporateBody", "Person", "Family"),
}


class GndRelation(NamedTuple):
    relation: str  # predecessor, successor, superior, or seat (also where a building stands)
    id: str
    name: str = ""


class GndRecord(NamedTuple):
    id: str
    kind: str = ""  # one of those in FITTING, or "Name" for a name that stands for no one person
    name: str = ""
    variants: tuple[str, ...] = ()
    begin: str = ""  # birth or establishment, as the GND writes it
    end: str = ""
    active: str = ""
    description: str = ""
    areas: tuple[str, ...] = ()  # such as "DE-BY"
    position: tuple[float, ...] = ()  # latitude and longitude; or north, south, east and west
    related: tuple[GndRelation, ...] = ()
    addresses: tuple[str, ...] = ()
    former_ids: tuple[str, ...] = ()
    deleted: bool = False

    @property
    def dates(self) -> str:
        return f"{self.begin} – {self.end}".strip() if self.begin or self.end else self.active

    @property
    def label(self) -> str:
        return f"{self.name}{f' ({self.dates})' if self.dates else ''}, GND {self.id}"

    def as_json(self) -> str:
        return json.dumps(
            {name: value for name, value in self._asdict().items() if value}, ensure_ascii=False
        )


def record_from(stated: dict[str, Any]) -> GndRecord:
    """The reverse of `as_json`, once that is parsed."""
    values: dict[str, Any] = {name: tuple(v) if isinstance(v, list) else v for name, v in stated.items()}
    if "related" in values:
        values["related"] = tuple(GndRelation(*entry) for entry in values["related"])
    return GndRecord(**values)
