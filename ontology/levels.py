"""The levels of description, read from levels.ttl and the guidelines' names for them in fields/."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from faszikel.core.i18n import TextByLanguage
from faszikel.ontology.headings import HeadingIndex
from faszikel.ontology.rdf.namespaces import FZ, LEVEL, SKOS
from faszikel.ontology.rdf.turtle import FOLDER, headings_of, read_descriptions
from faszikel.ontology.registry import field_files


@dataclass(frozen=True, eq=False)
class Level:
    name: str  # the local name in level:, such as "subfonds"
    labels: Mapping[str, str]
    headings: Mapping[str, tuple[str, ...]]
    depth: int  # larger is further down
    record_set_type: str


@cache
def levels() -> Mapping[str, Level]:
    described = read_descriptions([FOLDER / "levels.ttl", *field_files()])
    return {
        iri.removeprefix(LEVEL): Level(
            name=iri.removeprefix(LEVEL),
            labels=TextByLanguage({code: entry[f"{SKOS}prefLabel@{code}"][0] for code in ("de", "en")}),
            headings=headings_of(entry),
            depth=int(entry[f"{FZ}depth"][0]),
            record_set_type=entry.get(f"{FZ}recordSetType", [""])[0],
        )
        for iri, entry in described.items()
        if f"{FZ}depth" in entry
    }


@cache
def level_index(guidelines: tuple[str, ...] = ()) -> HeadingIndex[Level]:
    return HeadingIndex(levels().values(), guidelines)
