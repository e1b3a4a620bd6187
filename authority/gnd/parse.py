"""Makes GND records from statements, whether they were read from RDF or from JSON."""

import re
from collections import OrderedDict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any
from unicodedata import normalize

from faszikel.ontology.gnd_ids import looks_like_gnd, read_gnd_id
from faszikel.ontology.gnd_records import GndRecord, GndRelation

# A subject, a field (see `field_of`), a value and the value's label. A plain tuple, as a dump has many millions.
GndStatement = tuple[str, str, str, str]
GndProperties = dict[str, list[tuple[str, str]]]  # each field's values, with their labels

# A dump has a record's statements close together, but not always next to each other.
_SUBJECTS_IN_MEMORY = 2000
_FIELD_PATTERNS = [
    (re.compile(pattern), field)
    for field, pattern in {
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
# A record is of the first kind that lists one of its types. The types in lower case are those of Entity Facts.
_TYPE_NAMES = {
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
_TYPES_BY_KIND = {kind: frozenset(types.split()) for kind, types in _TYPE_NAMES.items()}
_NAMESPACE = re.compile(r".*[#/:]")
_AREA_CODE = re.compile(r"#X[A-Z]-([A-Z0-9-]+)$")
_DEGREES = re.compile(r"[+-]?\d+(?:\.\d+)?")
_ADDRESS = re.compile(r"https?://(?!d-nb\.info)[\w.-]+(?:/(?:[\w.~:/?@!$&'()*+,;=-]|%[0-9A-Fa-f]{2})*)?")
_CONTROL_CHARACTERS = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_LONGEST_DESCRIPTION = 500


@lru_cache(maxsize=4096)
def field_of(predicate: str) -> str:
    """Return the field that a property's IRI or JSON key fills, or "" for a property that is not kept."""
    local_name = _NAMESPACE.sub("", predicate)
    return next((field for pattern, field in _FIELD_PATTERNS if pattern.fullmatch(local_name)), "")


def _read_id(address: str) -> str:
    """Return the GND id in an address, or "" if there is none."""
    if not looks_like_gnd(address):
        return ""
    return read_gnd_id(address) or ""


def _clean_text(value: str) -> str:
    value = _CONTROL_CHARACTERS.sub("", " ".join(value.split()))
    return value if value.isascii() else normalize("NFC", value)


def _read_position(wkt: str) -> tuple[float, ...]:
    """Return a point's latitude and longitude, or any other shape's bounding box, or () if the shape is invalid."""
    _, _, coordinates = wkt.partition("(")
    numbers = [float(number) for number in _DEGREES.findall(coordinates)]
    longitudes, latitudes = numbers[::2], numbers[1::2]
    if not latitudes or max(map(abs, latitudes)) > 90 or max(map(abs, longitudes)) > 180:
        return ()
    north, south, east, west = max(latitudes), min(latitudes), max(longitudes), min(longitudes)
    if north == south and east == west:
        return north, east
    return north, south, east, west


def _shorten(text: str) -> str:
    if len(text) <= _LONGEST_DESCRIPTION:
        return text
    whole_words = text[:_LONGEST_DESCRIPTION].rsplit(" ", 1)[0]
    return f"{whole_words.rstrip(',;')} …"


def _find_kind(type_iris: Iterable[str]) -> str:
    types = {_NAMESPACE.sub("", iri) for iri in type_iris}
    for kind, known_types in _TYPES_BY_KIND.items():
        if not known_types.isdisjoint(types):
            return kind
    return "Concept"


def _read_relations(gnd_id: str, properties: GndProperties) -> Iterator[GndRelation]:
    for relation in ("predecessor", "successor", "superior", "seat"):
        for address, label in properties.get(relation, ()):
            other_id = _read_id(address)
            if other_id and other_id != gnd_id:
                label_is_address = "d-nb.info/" in label
                yield GndRelation(relation, other_id, "" if label_is_address else _clean_text(label))


def _make_record(gnd_id: str, properties: GndProperties, geometries: dict[str, str]) -> GndRecord:
    def values(field: str) -> list[str]:
        return [value for value, _ in properties[field]] if field in properties else []

    def texts(field: str) -> list[str]:
        return list(filter(None, map(_clean_text, values(field)))) if field in properties else []

    name, *variants = dict.fromkeys([*texts("name"), *texts("variant")] or [""])
    occupations = ", ".join(_clean_text(label) for _, label in properties.get("occupation", ()) if label)
    shapes = [*texts("wkt"), *(geometries.get(node, "") for node in values("geometry"))]
    return GndRecord(
        gnd_id,
        _find_kind(values("type")),
        name,
        tuple(variants),
        begin=max(texts("begin"), key=len, default=""),
        end=max(texts("end"), key=len, default=""),
        active=max(texts("active"), key=len, default=""),
        description=_shorten("; ".join(filter(None, [occupations, *texts("description")]))),
        areas=tuple(code[1] for code in map(_AREA_CODE.search, values("area")) if code),
        position=next(filter(None, map(_read_position, shapes)), ()),
        related=tuple(dict.fromkeys(_read_relations(gnd_id, properties))),
        addresses=tuple(sorted(set(filter(_ADDRESS.fullmatch, values("address"))))),
        former_ids=tuple(other for other in map(_read_id, values("former")) if other not in ("", gnd_id)),
    )


def make_records(statements: Iterable[GndStatement]) -> Iterator[GndRecord]:
    """Yield the records that the statements describe. Only the latest subjects are held in memory."""
    subjects: OrderedDict[str, GndProperties] = OrderedDict()
    geometries: OrderedDict[str, str] = OrderedDict()

    def finish_oldest_subject() -> Iterator[GndRecord]:
        subject, properties = subjects.popitem(last=False)
        if "name" in properties and (gnd_id := _read_id(subject)):
            record = _make_record(gnd_id, properties, geometries)
            if record.name:
                yield record

    for subject, field, value, label in statements:
        if field == "wkt" and not _read_id(subject):
            geometries[subject] = value
            if len(geometries) > 4 * _SUBJECTS_IN_MEMORY:
                geometries.popitem(last=False)
            continue
        if subject not in subjects:
            subjects[subject] = {}
            if len(subjects) > _SUBJECTS_IN_MEMORY:
                yield from finish_oldest_subject()
        subjects[subject].setdefault(field, []).append((value, label))
    while subjects:
        yield from finish_oldest_subject()


def _read_json_property(subject: str, field: str, values: Any) -> Iterator[GndStatement]:
    for value in values if isinstance(values, list) else [values]:
        if value is None:
            continue
        if not isinstance(value, dict):
            yield subject, field, str(value), ""
            continue
        shapes = [value[key] for key in value if field_of(key) == "wkt"] if field == "geometry" else []
        if shapes:
            yield from _read_json_property(subject, "wkt", shapes[0])
        else:
            text = value.get("@value") or value.get("@id") or value.get("id") or ""
            label = value.get("label") or value.get("preferredName") or ""
            yield subject, field, str(text), str(label)


def read_json_statements(node: Any) -> Iterator[GndStatement]:
    """Yield the statements in lobid's records and search results, compact or expanded JSON-LD, or Entity Facts."""
    if isinstance(node, list):
        for member in node:
            yield from read_json_statements(member)
    if not isinstance(node, dict):
        return
    subject = node.get("@id") or node.get("id")
    if not isinstance(subject, str) or "@graph" in node or "totalItems" in node:
        # This is no record, but it may contain records.
        yield from read_json_statements(list(node.values()))
        return
    if isinstance(node.get("surname"), str) and isinstance(node.get("forename"), str):
        yield subject, "name", f"{node['surname']}, {node['forename']} {node.get('prefix', '')}", ""
    for key, values in node.items():
        if field := field_of(key):
            yield from _read_json_property(subject, field, values)
