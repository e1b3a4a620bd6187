"""Turns a linked GND record into statements for the views.

In this module, `closed_names` holds the hashes of the names that only closed descriptions mention.
"""

from collections.abc import Container, Iterator, Mapping, Sequence

from faszikel.catalogue.entities.ntriples import hash_name
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.keys import gnd_key
from faszikel.ontology.names.plausible_match import could_be_called
from faszikel.ontology.rdf.blocks import Triple
from faszikel.ontology.rdf.namespaces import GND, PREFIXES, RDFS, XSD
from faszikel.ontology.rdf.ntriples import TYPE, fz, literal, rico


def _gndo(name: str) -> str:
    return f"<{PREFIXES['gndo']}{name}>"


_BODY_RELATIONS = {
    "predecessor": rico("isSuccessorOf"),
    "successor": rico("hasSuccessor"),
    "superior": rico("isOrWasSubordinateTo"),
    "seat": _gndo("placeOfBusiness"),
}
_PLACE_RELATIONS = {
    "predecessor": _gndo("precedingPlaceOrGeographicName"),
    "successor": _gndo("succeedingPlaceOrGeographicName"),
    "superior": rico("isOrWasContainedBy"),
    "seat": rico("isOrWasContainedBy"),
}
_RELATIONS_BY_TYPE = {
    "CorporateBody": _BODY_RELATIONS,
    "Place": _PLACE_RELATIONS,
    "Territory": _PLACE_RELATIONS,
}
_COORDINATE_NAMES = {2: ("latitude", "longitude"), 4: ("north", "south", "east", "west")}


def position_statements(subject: str, position: tuple[float, ...]) -> Iterator[Triple]:
    """Yield a statement for each coordinate of a point or a bounding box."""
    for name, degrees in zip(_COORDINATE_NAMES.get(len(position), ()), position, strict=False):
        # The store drops trailing zeros. A triple that had them could not be removed from it again.
        number = f"{degrees:.8f}".rstrip("0").rstrip(".")
        yield subject, fz(name), f'"{number}"^^<{XSD}decimal>'


def gnd_statements(
    record: GndRecord, stored_records: Mapping[str, GndRecord], closed_names: Container[str]
) -> Iterator[Triple]:
    """Yield the record's names, dates, description, position and relations, without any closed name."""
    subject = f"<{GND}{record.id}>"
    yield subject, TYPE, fz("GndRecord")
    yield subject, _gndo("gndIdentifier"), literal(record.id)
    names = [("preferredName", record.name), *(("variantName", variant) for variant in record.variants)]
    open_names = [(term, name) for term, name in names if name and hash_name(name) not in closed_names]
    if record.kind == "Person":
        dates = [("dateOfBirth", record.begin), ("dateOfDeath", record.end)]
    else:
        dates = [("dateOfEstablishment", record.begin), ("dateOfTermination", record.end)]
    texts = [*open_names, *dates, ("periodOfActivity", record.active)]
    # If a name is withheld, so are the description and the outside addresses, which may contain that name.
    if len(open_names) == len(names):
        texts.append(("biographicalOrHistoricalInformation", record.description))
        yield from ((subject, f"<{RDFS}seeAlso>", f"<{address}>") for address in record.addresses)
    yield from ((subject, _gndo(term), literal(text)) for term, text in texts if text)
    yield from position_statements(subject, record.position)
    yield from _relation_statements(record, stored_records, closed_names)


def _relation_statements(
    start: GndRecord, stored_records: Mapping[str, GndRecord], closed_names: Container[str]
) -> Iterator[Triple]:
    """Yield a record's relations, and follow each as a chain, such as the predecessors of its predecessor.

    A chain also passes through stored records to which nothing is linked. It ends at a closed name.
    """
    queue, seen = [(start, "")], {start.id}
    for record, chain_predicate in queue:
        for relation, related_id, name in record.related:
            predicate = _RELATIONS_BY_TYPE.get(record.kind, {}).get(relation)
            if not predicate or chain_predicate not in ("", predicate):
                continue
            related_record = stored_records.get(gnd_key(related_id))
            if related_record:
                related_id, name = related_record.id, related_record.name or name
            if name and hash_name(name) in closed_names:
                continue
            yield f"<{GND}{record.id}>", predicate, f"<{GND}{related_id}>"
            if name:
                yield f"<{GND}{related_id}>", _gndo("preferredName"), literal(name)
            if related_record and related_id not in seen:
                seen.add(related_id)
                queue.append((related_record, predicate))


def reveals_closed_name(record: GndRecord, open_names: Sequence[str], closed_names: Container[str]) -> bool:
    """True if the record has a closed name that differs from all open ones, such as the name behind a cover name."""
    is_personal = record.kind in ("Person", "Family")
    return any(
        hash_name(gnd_name) in closed_names
        and not any(could_be_called(name, is_personal, [gnd_name]) for name in open_names)
        for gnd_name in (record.name, *record.variants)
    )
