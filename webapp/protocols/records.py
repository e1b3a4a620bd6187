"""Writes a unit as a short record: in Dublin Core for OAI-PMH, or in Archives Online's ISAD elements for SRU."""

from collections.abc import Iterator
from functools import cache

from lxml import etree

from faszikel.catalogue.views.view import View
from faszikel.ontology.levels import levels
from faszikel.ontology.rdf.namespaces import FZ, LEVEL, RDF, RICO
from faszikel.ontology.registry import fields
from faszikel.sparql.describe import read_values_by_property
from faszikel.webapp.addresses import web_url
from faszikel.webapp.protocols.xml_elements import add_child, make_root

OAI_DC = "http://www.openarchives.org/OAI/2.0/oai_dc/"
OAI_DC_SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
DC = "http://purl.org/dc/elements/1.1/"
ISAD = "http://www.expertisecentrumdavid.be/xmlschemas/isad.xsd"
ARCHIVES_ONLINE = "http://www.archivportal.ch/srw/extension/"

UnitValues = dict[str, list[str]]  # by the IRI of the property

_PARENT = f"{RICO}isDirectlyIncludedIn"
_RECORD_LANGUAGE = "de"  # that of the portals and of the descriptions, whoever asks


@cache
def dublin_core_fields() -> dict[str, list[str]]:
    """Return, by Dublin Core element, the names of the fields whose text the element takes unchanged."""
    index_fields = [field for field in fields().values() if field.linked_by == f"{RICO}hasOrHadSubject"]
    return {
        "title": ["title", "alternativeTitle"],
        "creator": ["provenance", "creator"],
        "subject": [field.name for field in index_fields if field.names != "Place"],
        "coverage": [field.name for field in index_fields if field.names == "Place"],
        "description": ["scopeAndContent", "contains", "alsoContains"],
        "type": ["recordType"],
        "format": ["extent"],
        "rights": ["accessConditions", "useConditions", "descriptionLicence"],
    }


def _field_texts(unit: UnitValues, field_name: str) -> list[str]:
    return unit.get(fields()[field_name].property, [])


def _first_value(unit: UnitValues, property: str) -> str:
    return unit.get(property, [""])[0]


def _reference_codes(unit: UnitValues) -> list[str]:
    return unit.get(f"{FZ}fullReference") or _field_texts(unit, "reference")


def _level_label(unit: UnitValues) -> str:
    """Return the label of the unit's level. A level that Faszikel does not know is returned as it was stated."""
    level = levels().get(_first_value(unit, f"{FZ}level").removeprefix(LEVEL))
    if level:
        return level.labels[_RECORD_LANGUAGE]
    return next(iter(_field_texts(unit, "levelAsStated")), "")


def _iso_dates(unit: UnitValues) -> list[str]:
    """Return an ISO 8601 date or interval, in years if it spans whole years.

    If an end is unknown or open, return the dates as they are written.
    """
    first, last = _first_value(unit, f"{RICO}beginningDate"), _first_value(unit, f"{RICO}endDate")
    has_open_end = f"{FZ}dateOpenBegin" in unit or f"{FZ}dateOpenEnd" in unit
    if has_open_end or not (first and last):
        return _field_texts(unit, "date")
    if first.endswith("-01-01") and last.endswith("-12-31"):
        first, last = first[:4], last[:4]
    return [first if first == last else f"{first}/{last}"]


def _digital_copies(view: View, unit: UnitValues) -> Iterator[UnitValues]:
    for iri in unit.get(f"{RICO}hasOrHadInstantiation", ()):
        instantiation = read_values_by_property(view.store, iri)
        if f"{FZ}DigitalCopy" in instantiation.get(f"{RDF}type", ()):
            yield instantiation


def build_dublin_core_record(view: View, iri: str) -> etree._Element:
    """Return a unit in Dublin Core. Nothing is inherited, since the datestamp changes only with the unit itself."""
    unit = read_values_by_property(view.store, iri)
    texts_by_element = {
        element: [text for name in field_names for text in _field_texts(unit, name)]
        for element, field_names in dublin_core_fields().items()
    }
    copy_urls = (web_url(url) for copy in _digital_copies(view, unit) for url in copy.get(f"{FZ}url", ()))
    texts_by_element["type"].insert(0, _level_label(unit))
    texts_by_element |= {
        "date": _iso_dates(unit),
        "language": _field_texts(unit, "languageCode") or _field_texts(unit, "language"),
        "publisher": [view.catalogue.settings.name],
        "identifier": [iri, *_reference_codes(unit)],
        "relation": [*unit.get(_PARENT, ()), *filter(None, copy_urls)],
    }
    record = make_root(OAI_DC, "dc", OAI_DC_SCHEMA, oai_dc=OAI_DC, dc=DC)
    for element, texts in texts_by_element.items():
        for text in dict.fromkeys(filter(None, texts)):
            add_child(record, f"{{{DC}}}{element}", text)
    return record


def _find_provenance(view: View, unit: UnitValues) -> list[str]:
    """Return the unit's provenance, or else that of the nearest unit above it that states one."""
    visited = set()
    while not _field_texts(unit, "provenance"):
        parent = _first_value(unit, _PARENT)
        if not parent or parent in visited:
            break
        visited.add(parent)
        unit = read_values_by_property(view.store, parent)
    return _field_texts(unit, "provenance")


def build_isad_record(view: View, iri: str) -> etree._Element:
    unit = read_values_by_property(view.store, iri)
    record = make_root(ISAD, "archivaldescription", isad=ISAD)
    identity = add_child(record, "identity")
    add_child(identity, "reference", "; ".join(_reference_codes(unit)))
    add_child(identity, "title", "; ".join(_field_texts(unit, "title")))
    add_child(identity, "date", "; ".join(_field_texts(unit, "date")))
    add_child(identity, "descriptionlevel", _level_label(unit))
    add_child(identity, "extent", "; ".join(_field_texts(unit, "extent")))
    context = add_child(record, "context")
    add_child(context, "creator", "; ".join(_find_provenance(view, unit)))
    return record


def read_extra_record_data(view: View, iri: str) -> dict[str, object]:
    """Return the values that Archives Online reads beside a record.

    That portal takes the first and the last day of the calendar for unknown dates.
    """
    unit = read_values_by_property(view.store, iri)
    is_estimated = f"{FZ}dateEstimated" in unit
    return {
        "link": iri,
        "beginDateISO": _first_value(unit, f"{RICO}beginningDate") or "0001-01-01",
        "beginApprox": int(is_estimated),
        "endDateISO": _first_value(unit, f"{RICO}endDate") or "9999-12-31",
        "endApprox": int(is_estimated),
        "hasDigitizedItems": int(any(_digital_copies(view, unit))),
    }
