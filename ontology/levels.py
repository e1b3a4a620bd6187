"""The levels of description, read from levels.ttl and the guidelines' names for them in fields/."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from faszikel.ontology.headings import HeadingIndex
from faszikel.ontology.rdf.namespaces import FZ, LEVEL, SKOS
from faszikel.ontology.rdf.turtle import (
    ONTOLOGY_FOLDER,
    TurtleDescription,
    first_value,
    headings_by_guideline,
    read_descriptions,
    texts_by_language,
)
from faszikel.ontology.registry import field_files

# In an exported table, these words mark the level of a fonds or class that no source describes.
ADDED_LEVEL_MARKS = ("ergänzt", "added")


@dataclass(frozen=True, eq=False)
class Level:
    """A level of description, such as fonds or file."""

    name: str  # the local name in level:, such as "subfonds"
    labels: Mapping[str, str]  # by language
    headings: Mapping[str, tuple[str, ...]]  # by guideline or system
    depth: int  # larger is further down
    record_set_type: str  # the IRI of its RiC record set type; empty if it has none


def _build_level(name: str, description: TurtleDescription) -> Level:
    return Level(
        name=name,
        labels=texts_by_language(description, f"{SKOS}prefLabel"),
        headings=headings_by_guideline(description),
        depth=int(description[f"{FZ}depth"][0]),
        record_set_type=first_value(description, f"{FZ}recordSetType"),
    )


@cache
def levels() -> Mapping[str, Level]:
    """Return every level by its name."""
    by_name = {}
    for iri, description in read_descriptions([ONTOLOGY_FOLDER / "levels.ttl", *field_files()]).items():
        if f"{FZ}depth" in description:
            name = iri.removeprefix(LEVEL)
            by_name[name] = _build_level(name, description)
    return by_name


@cache
def level_index(guidelines: tuple[str, ...] = ()) -> HeadingIndex[Level]:
    """Return the index that finds levels by heading, preferring the headings of these guidelines."""
    return HeadingIndex(levels().values(), guidelines)
