"""Makes GND records from statements, whether they were read from RDF or from JSON."""

import re
from collections import OrderedDict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any
from unicodedata import normalize

from faszikel.ontology.gnd_ids import looks_like_gnd, read_gnd_id
from faszikel.ontology.gnd_records import GndRecord, GndRelation

GndStatement = tuple[
    str, str, str, str
]  # subject, what it states (see `meaning`), value, and the value's label
GndProperties = dict[str, list[tuple[str, str]]]

_WINDOW = 2000  # a dump has a record's statements close together, but not always next to each other
_MEANINGS = [
    (re.compile(pattern), name)
    for name, pattern in {
        "name": r"preferredName(?!Entity)\w*",
        "variant": r"(?:variant|abbreviated|temporary)Name(?!Entity)\w*",
        "type": "@?type",
        "begin": "dateOf(?:Birth|Establishment)",
        "end": "dateOf(?:Death|Termination)",
        "active": "periodOfActivity|dateOf(?:BirthAndDeath|EstablishmentAndTermination|ConferenceOrEvent)",
        "description": "biographicalOrHistoricalInformation|definition|professionOrOccupationAsLiteral",
        "occupation": "professionOrOccupation",
        "area": "geographicAreaCode|associatedCountry",
        "geometry": "hasGeometry",
        "wkt": "asWKT",
        "address": "sameAs|page|wikipedia",
        "former": "deprecatedUri",
        "predecessor": "predecessor|preceding(?:CorporateBody|PlaceOrGeographicName)",
        "successor": "successor|succeeding(?:CorporateBody|PlaceOrGeographicName)",
        "superior": r"hierarchicalSuperior\w*|broaderTermPartitive",
        "seat": "placeOfBusiness|place",
    }.items()
]
# The first kind that has one of a record's types. Entity Facts has those in lower case.
_KINDS = {
    "Name": "UndifferentiatedPerson",
    "Family": "Family family",
    "Person": """DifferentiatedPerson Person person RoyalOrMemberOfARoyalHouse Pseudonym CollectivePseudonym Gods
        Spirits LiteraryOrLegendaryCharacter""",
    "Territory": """TerritorialCorporateBodyOrAdministrativeUnit AdministrativeUnit Country MemberState
        ReligiousTerritory""",
    "Place": """PlaceOrGeographicName place BuildingOrMemorial NaturalGeographicUnit WayBorderOrLine FictivePlace
        ExtraterrestrialTerritory NameOfSmallGeographicUnitLyingWithinAnotherGeographicUnit""",
    "CorporateBody": """CorporateBody organisation OrganOfCorporateBody Company MusicalCorporateBody ProjectOrProgram
        ReligiousAdministrativeUnit ReligiousCorporateBody FictiveCorporateBody""",
    "Event": "ConferenceOrEvent event SeriesOfConferenceOrEvent",
    "Work": """Work work MusicalWork VersionOfAMusicalWork Manuscript CollectiveManuscript Collection Expression
        ProvenanceCharacteristic""",
}
_TYPES = {kind: frozenset(types.split()) for kind, types in _KINDS.items()}
_LOCAL_NAME = re.compile(r".*[#/:]")
_AREA = re.compile(r"#X[A-Z]-([A-Z0-9-]+)$")
_DEGREES = re.compile(r"[+-]?\d+(?:\.\d+)?")
_ADDRESS = re.compile(r"https?://(?!d-nb\.info)[\w.-]+(?:/(?:[\w.~:/?@!$&'()*+,;=-]|%[0-9A-Fa-f]{2})*)?")
_UNWANTED = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_LONGEST_DESCRIPTION = 500


@lru_cache(maxsize=4096)
def meaning(predicate: str) -> str:
    """What a property, by its IRI or JSON key, gives to a record; empty for one that is not kept."""
    local = _LOCAL_NAME.sub("", predicate)
    return next((name for pattern, name in _MEANINGS if pattern.fullmatch(local)), "")


def _id(address: str) -> str:
    return (looks_like_gnd(address) and read_gnd_id(address)) or ""


def _text(value: str) -> str:
    value = _UNWANTED.sub("", " ".join(value.split()))
    return value if value.isascii() else normalize("NFC", value)


def _position(wkt: str) -> tuple[float, ...]:
    numbers = [float(number) for number in _DEGREES.findall(wkt.partition("(")[2])]
    longitudes, latitudes = numbers[::2], numbers[1::2]
    if not latitudes or max(map(abs, latitudes)) > 90 or max(map(abs, longitudes)) > 180:
        return ()
    box = max(latitudes), min(latitudes), max(longitudes), min(longitudes)
    return (box[0], box[2]) if box[0] == box[1] and box[2] == box[3] else box


def _shortened(text: str) -> str:
    if len(text) <= _LONGEST_DESCRIPTION:
        return text
    return f"{text[:_LONGEST_DESCRIPTION].rsplit(' ', 1)[0].rstrip(',;')} …"


def _record(gnd_id: str, said: GndProperties, geometries: dict[str, str]) -> GndRecord:
    def texts(name: str) -> list[str]:
        return [text for value, _ in said.get(name, ()) if (text := _text(value))]

    types = {_LOCAL_NAME.sub("", value) for value, _ in said.get("type", ())}
    kind = next((kind for kind, known in _TYPES.items() if not known.isdisjoint(types)), "Concept")
    name, *variants = dict.fromkeys([*texts("name"), *texts("variant")] or [""])
    occupations = ", ".join(_text(label) for _, label in said.get("occupation", ()) if label)
    shapes = [*texts("wkt"), *(geometries.get(node, "") for node, _ in said.get("geometry", ()))]
    related = (
        GndRelation(relation, other, "" if "d-nb.info/" in label else _text(label))
        for relation in ("predecessor", "successor", "superior", "seat")
        for address, label in said.get(relation, ())
        if (other := _id(address)) and other != gnd_id
    )
    return GndRecord(
        gnd_id,
        kind,
        name,
        tuple(variants),
        begin=max(texts("begin"), key=len, default=""),
        end=max(texts("end"), key=len, default=""),
        active=max(texts("active"), key=len, default=""),
        description=_shortened("; ".join(filter(None, [occupations, *texts("description")]))),
        areas=tuple(found[1] for value, _ in said.get("area", ()) if (found := _AREA.search(value))),
        position=next(filter(None, map(_position, shapes)), ()),
        related=tuple(dict.fromkeys(related)),
        addresses=tuple(sorted({value for value, _ in said.get("address", ()) if _ADDRESS.fullmatch(value)})),
        former_ids=tuple(
            other for value, _ in said.get("former", ()) if (other := _id(value)) not in ("", gnd_id)
        ),
    )


def records_of(statements: Iterable[GndStatement]) -> Iterator[GndRecord]:
    """Holds only the latest subjects in memory."""
    subjects: OrderedDict[str, GndProperties] = OrderedDict()
    geometries: OrderedDict[str, str] = OrderedDict()

    def finished() -> Iterator[GndRecord]:
        subject, said = subjects.popitem(last=False)
        if "name" in said and (gnd_id := _id(subject)) and (record := _record(gnd_id, said, geometries)).name:
            yield record

    for subject, name, value, label in statements:
        if name == "wkt" and not _id(subject):
            geometries[subject] = value
            if len(geometries) > 4 * _WINDOW:
                geometries.popitem(last=False)
            continue
        if subject not in subjects:
            subjects[subject] = {}
            if len(subjects) > _WINDOW:
                yield from finished()
        subjects[subject].setdefault(name, []).append((value, label))
    while subjects:
        yield from finished()


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def json_statements(node: Any) -> Iterator[GndStatement]:
    """Of lobid's records and search results, of JSON-LD in compact or expanded form, and of Entity Facts."""
    if not isinstance(node, dict):
        for inner in node if isinstance(node, list) else ():
            yield from json_statements(inner)
        return
    subject = node.get("@id") or node.get("id")
    if not isinstance(subject, str) or "@graph" in node or "totalItems" in node:
        yield from json_statements(list(node.values()))
        return
    if isinstance(node.get("surname"), str) and isinstance(node.get("forename"), str):
        yield subject, "name", f"{node['surname']}, {node['forename']} {node.get('prefix', '')}", ""
    for key, values in node.items():
        for value in _listed(values) if (name := meaning(key)) else ():
            if not isinstance(value, dict):
                yield from [(subject, name, str(value), "")] if value is not None else ()
            elif name == "geometry" and (shapes := [v for k, v in value.items() if meaning(k) == "wkt"]):
                yield from json_statements({"id": subject, "asWKT": shapes[0]})
            else:
                text = value.get("@value") or value.get("@id") or value.get("id") or ""
                yield subject, name, str(text), str(value.get("label") or value.get("preferredName") or "")
