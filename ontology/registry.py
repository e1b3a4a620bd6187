"""The field registry, read from the Turtle files in fields/. fz.ttl explains each of their terms."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import ENGLISH, tr
from faszikel.ontology.audiences import PUBLIC, STAFF
from faszikel.ontology.headings import GUIDELINE_LANGUAGE, HeadingIndex
from faszikel.ontology.rdf.namespaces import FZ, RDF, RDFS, RICO
from faszikel.ontology.rdf.turtle import (
    ONTOLOGY_FOLDER,
    TurtleDescription,
    first_value,
    headings_by_guideline,
    read_descriptions,
    texts_by_language,
)


@dataclass(frozen=True, eq=False)
class Field:
    """A field of a unit or of an authority record, as its Turtle file declares it."""

    name: str  # the local name in fz:, such as "scopeAndContent"
    property: str  # the IRI that holds the text as written
    labels: Mapping[str, str]  # by language
    comment: str
    headings: Mapping[str, tuple[str, ...]]  # by guideline or system; its preferred heading comes first
    kind: str  # Text, Prose or List
    describes: str  # RecordResource, or Agent for authority records and the archive itself
    audience: str  # the widest audience that any profile may show the field to
    restricts: bool  # states a protection period, block or visibility
    refers: bool  # refers to other units
    physical: bool  # stated on the unit's physical instantiation
    names: str  # the class of the nodes that its values name, such as "Place"; empty for plain text
    linked_by: str  # the IRI of the property that leads to those nodes
    # How to parse the text (FirstDay, LastDay or Number), by the IRI of the property that holds the result.
    readings: Mapping[str, str]
    isadg: str  # the number of the element in ISAD(G)
    ead: tuple[str, ...]  # the EAD elements that hold the field


def field_files() -> list[Path]:
    """Return the Turtle files that declare fields: core.ttl first, then the others by name."""
    core = ONTOLOGY_FOLDER / "fields" / "core.ttl"
    return [core, *sorted(set(core.parent.glob("*.ttl")) - {core})]


def _build_field(iri: str, description: TurtleDescription, readings: Mapping[str, str]) -> Field:
    def value(name: str, default: str = "") -> str:
        return first_value(description, FZ + name, default)

    labels = texts_by_language(description, f"{RDFS}label")
    # Other languages are optional. They fall back to English.
    if not labels.get(GUIDELINE_LANGUAGE) or not labels.get(ENGLISH):
        raise FaszikelError(tr("The field {field} needs a German and an English label.", field=iri))
    return Field(
        name=iri.removeprefix(FZ),
        property=value("property", iri),
        labels=labels,
        comment=first_value(description, f"{RDFS}comment@{ENGLISH}"),
        headings=headings_by_guideline(description),
        kind=value("kind", "Text").removeprefix(FZ),
        describes=value("describes", "RecordResource").removeprefix(RICO),
        audience=value("audience", PUBLIC),
        restricts=value("restricts") == "true",
        refers=value("refers") == "true",
        physical=value("physical") == "true",
        names=value("names").removeprefix(RICO),
        linked_by=value("linkedBy"),
        readings=readings,
        isadg=value("isadg"),
        ead=tuple(description.get(f"{FZ}ead", ())),
    )


@cache
def fields() -> Mapping[str, Field]:
    """Return every field by its name, in the order in which pages and exports show them."""
    descriptions = read_descriptions(field_files())
    readings_by_field: dict[str, dict[str, str]] = {}
    for iri, description in descriptions.items():
        for field_iri in description.get(f"{FZ}readingOf", ()):
            read_as = description[f"{FZ}readAs"][0].removeprefix(FZ)
            readings_by_field.setdefault(field_iri, {})[iri] = read_as
    return {
        iri.removeprefix(FZ): _build_field(iri, description, readings_by_field.get(iri, {}))
        for iri, description in descriptions.items()
        if f"{FZ}Field" in description.get(f"{RDF}type", ())
    }


@cache
def field_index(guidelines: tuple[str, ...] = (), describes: str = "RecordResource") -> HeadingIndex[Field]:
    """Return the index that finds fields by heading.

    `guidelines` is a profile's name, then the names of the profiles that it extends.
    """
    return HeadingIndex((field for field in fields().values() if field.describes == describes), guidelines)


@cache
def term_audiences() -> Mapping[str, tuple[str, str]]:
    """Return who may see each fz: term that is not a field, by the term's IRI.

    Each pair has the widest audience that sees the term, and the name of the field whose audience the term
    shares (fz:follows). That name is empty if the term follows no field.
    """
    audiences = {}
    for iri, description in read_descriptions(
        [*sorted(ONTOLOGY_FOLDER.glob("*.ttl")), *field_files()]
    ).items():
        if iri.startswith(FZ) and iri.removeprefix(FZ) not in fields():
            audience = first_value(description, f"{FZ}audience", STAFF)
            followed_field = first_value(description, f"{FZ}follows").removeprefix(FZ)
            audiences[iri] = audience, followed_field
    return audiences
