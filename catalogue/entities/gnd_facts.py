"""What a link to the GND brings: facts for the views, and objections for the check."""

from collections.abc import Container, Iterator, Mapping, Sequence
from functools import lru_cache

from faszikel.catalogue.entities.ntriples import name_mark
from faszikel.ontology.gnd_records import FITTING, GndRecord
from faszikel.ontology.keys import gnd_key
from faszikel.ontology.names.plausible_match import could_be_called
from faszikel.ontology.names.years import read_year
from faszikel.ontology.rdf.blocks import Triple
from faszikel.ontology.rdf.namespaces import GND, PREFIXES, RDFS, XSD
from faszikel.ontology.rdf.ntriples import TYPE, fz, literal, rico


def _gndo(name: str) -> str:
    return f"<{PREFIXES['gndo']}{name}>"


_OF_AGENTS = {
    "predecessor": rico("isSuccessorOf"),
    "successor": rico("hasSuccessor"),
    "superior": rico("isOrWasSubordinateTo"),
    "seat": _gndo("placeOfBusiness"),
}
_OF_PLACES = {
    "predecessor": _gndo("precedingPlaceOrGeographicName"),
    "successor": _gndo("succeedingPlaceOrGeographicName"),
    "superior": rico("isOrWasContainedBy"),
    "seat": rico("isOrWasContainedBy"),
}
_RELATIONS = {"CorporateBody": _OF_AGENTS, "Place": _OF_PLACES, "Territory": _OF_PLACES}
_POSITIONS = {2: ("latitude", "longitude"), 4: ("north", "south", "east", "west")}


def position_statements(subject: str, position: tuple[float, ...]) -> Iterator[Triple]:
    for name, degrees in zip(_POSITIONS.get(len(position), ()), position, strict=False):
        # As the store spells it, or it could not be taken out again.
        yield subject, fz(name), f'"{f"{degrees:.8f}".rstrip("0").rstrip(".")}"^^<{XSD}decimal>'


def gnd_statements(
    record: GndRecord, known: Mapping[str, GndRecord], closed_names: Container[str]
) -> Iterator[Triple]:
    """`closed_names` has the marks of those that only closed units carry."""
    subject = f"<{GND}{record.id}>"
    yield subject, TYPE, fz("GndRecord")
    yield subject, _gndo("gndIdentifier"), literal(record.id)
    names = [("preferredName", record.name), *(("variantName", variant) for variant in record.variants)]
    shown = [(term, name) for term, name in names if name and name_mark(name) not in closed_names]
    dates = (
        ("dateOfBirth", "dateOfDeath")
        if record.kind == "Person"
        else ("dateOfEstablishment", "dateOfTermination")
    )
    texts = [
        *shown,
        *zip(dates, (record.begin, record.end), strict=True),
        ("periodOfActivity", record.active),
    ]
    # The description and the outside addresses may spell the same name.
    if len(shown) == len(names):
        texts.append(("biographicalOrHistoricalInformation", record.description))
        yield from ((subject, f"<{RDFS}seeAlso>", f"<{address}>") for address in record.addresses)
    yield from ((subject, _gndo(term), literal(text)) for term, text in texts if text)
    yield from position_statements(subject, record.position)
    yield from _relations(record, known, closed_names)


def _relations(
    record: GndRecord, known: Mapping[str, GndRecord], closed_names: Container[str]
) -> Iterator[Triple]:
    """Each chain goes on through records to which nothing is linked, and ends at a closed name."""
    waiting, seen = [(record, "")], {record.id}
    for this, direction in waiting:
        for relation, other, name in this.related:
            predicate = _RELATIONS.get(this.kind, {}).get(relation)
            if further := known.get(gnd_key(other)):
                other, name = further.id, further.name or name
            if (
                not predicate
                or direction not in ("", predicate)
                or (name and name_mark(name) in closed_names)
            ):
                continue
            yield f"<{GND}{this.id}>", predicate, f"<{GND}{other}>"
            if name:
                yield f"<{GND}{other}>", _gndo("preferredName"), literal(name)
            if further and other not in seen:
                seen.add(other)
                waiting.append((further, predicate))


def gives_away(record: GndRecord, open_names: Sequence[str], closed_names: Container[str]) -> bool:
    """Whether a link would tell the closed name behind an open one, such as a cover name."""
    personal = record.kind in ("Person", "Family")
    return any(
        name_mark(known) in closed_names
        and not any(could_be_called(name, personal, [known]) for name in open_names)
        for known in (record.name, *record.variants)
    )


@lru_cache(maxsize=16384)
def objections(record: GndRecord, stated_id: str, kind: str, names: tuple[str, ...]) -> tuple[str, ...]:
    """Predicates and objects, for shapes/guidelines/common/gnd.ttl."""
    said = []
    if record.deleted:
        said.append(f"{fz('gndDeletedId')} {literal(record.id)}")
    if stated_id and stated_id != record.id:
        said += [f"{fz('gndCurrentId')} {literal(record.id)}", f"{fz('gndStatedId')} {literal(stated_id)}"]
    if not record.name:
        return tuple(said)
    known, personal = (record.name, *record.variants), record.kind in ("Person", "Name")
    if record.kind not in FITTING.get(kind, ()):
        said.append(f"{fz('gndOtherType')} {literal(record.label)}")
    elif not any(
        name == stated_id or could_be_called(name, personal, known, kind == "Place") for name in names
    ):
        said.append(f"{fz('gndOtherName')} {literal(record.label)}")
    elif personal and (born := read_year(record.begin)) and born.number > 10:
        first = f'"{born.number - 10 * born.vague:04}-01-01"^^<{XSD}date>'
        said += [f"{fz('gndEarliestBirth')} {first}", f"{fz('gndRecordLabel')} {literal(record.label)}"]
    return tuple(said)
