"""The field registry, read from the Turtle files in fields/. fz.ttl explains each of their terms."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import TextByLanguage
from faszikel.ontology.audiences import PUBLIC, STAFF
from faszikel.ontology.headings import HeadingIndex
from faszikel.ontology.rdf.namespaces import FZ, RDF, RDFS, RICO
from faszikel.ontology.rdf.turtle import FOLDER, TurtleDescription, headings_of, read_descriptions


@dataclass(frozen=True, eq=False)
class Field:
    name: str  # the local name in fz:, such as "scopeAndContent"
    property: str  # the IRI that holds the text as written
    labels: Mapping[str, str]  # by language
    comment: str
    headings: Mapping[str, tuple[str, ...]]  # by guideline or system; the first is the one it prefers
    kind: str  # Text, Prose or List
    describes: str  # RecordResource, or Agent for authority records and the archive itself
    audience: str  # the widest audience that any profile may show it to
    restricts: bool  # states a protection period, block or visibility
    refers: bool  # refers to other units
    physical: bool  # stated on the unit's physical instantiation
    names: str  # the class of the nodes that its values name, such as "Place"; empty for plain text
    linked_by: str  # the IRI of the property that leads to those nodes
    readings: Mapping[str, str]  # IRI of a property for a parsed value, to FirstDay, LastDay or Number
    isadg: str
    ead: tuple[str, ...]  # the EAD elements that hold it


def field_files() -> list[Path]:
    core = FOLDER / "fields" / "core.ttl"
    return [core, *sorted(set(core.parent.glob("*.ttl")) - {core})]


def _field(iri: str, entry: TurtleDescription, readings: Mapping[str, str]) -> Field:
    def one(predicate: str, default: str = "") -> str:
        return entry.get(predicate, [default])[0]

    labels = TextByLanguage({language: one(f"{RDFS}label@{language}") for language in ("de", "en")})
    if not all(labels.values()):
        raise FaszikelError(f"The field {iri} needs a German and an English label.")
    return Field(
        name=iri.removeprefix(FZ),
        property=one(f"{FZ}property", iri),
        labels=labels,
        comment=one(f"{RDFS}comment@en"),
        headings=headings_of(entry),
        kind=one(f"{FZ}kind", "Text").removeprefix(FZ),
        describes=one(f"{FZ}describes", "RecordResource").removeprefix(RICO),
        audience=one(f"{FZ}audience", PUBLIC),
        restricts=one(f"{FZ}restricts") == "true",
        refers=one(f"{FZ}refers") == "true",
        physical=one(f"{FZ}physical") == "true",
        names=one(f"{FZ}names").removeprefix(RICO),
        linked_by=one(f"{FZ}linkedBy"),
        readings=readings,
        isadg=one(f"{FZ}isadg"),
        ead=tuple(entry.get(f"{FZ}ead", ())),
    )


@cache
def fields() -> Mapping[str, Field]:
    """Every field by its name, in the order in which pages and exports show them."""
    described = read_descriptions(field_files())
    readings: dict[str, dict[str, str]] = {}
    for iri, entry in described.items():
        for field in entry.get(f"{FZ}readingOf", ()):
            readings.setdefault(field, {})[iri] = entry[f"{FZ}readAs"][0].removeprefix(FZ)
    return {
        iri.removeprefix(FZ): _field(iri, entry, readings.get(iri, {}))
        for iri, entry in described.items()
        if f"{FZ}Field" in entry.get(f"{RDF}type", ())
    }


@cache
def field_index(guidelines: tuple[str, ...] = (), describes: str = "RecordResource") -> HeadingIndex[Field]:
    """Finds fields by heading. `guidelines` is a profile's name, then those that it extends."""
    return HeadingIndex((field for field in fields().values() if field.describes == describes), guidelines)


@cache
def term_audiences() -> Mapping[str, tuple[str, str]]:
    """For each term that is no field: the widest audience that sees it, and the field whose audience it shares."""
    described = read_descriptions([*sorted(FOLDER.glob("*.ttl")), *field_files()])
    return {
        iri: (entry.get(f"{FZ}audience", [STAFF])[0], entry.get(f"{FZ}follows", [""])[0].removeprefix(FZ))
        for iri, entry in described.items()
        if iri.startswith(FZ) and iri.removeprefix(FZ) not in fields()
    }
