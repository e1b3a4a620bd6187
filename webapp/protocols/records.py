"""A unit as the short record that a protocol carries: in Dublin Core, or in Archives Online's ISAD elements."""

from collections.abc import Iterator
from functools import cache

from lxml import etree

from faszikel.catalogue.views.view import View
from faszikel.ontology.levels import levels
from faszikel.ontology.rdf.namespaces import FZ, LEVEL, RDF, RICO
from faszikel.ontology.registry import fields
from faszikel.sparql.describe import values_of
from faszikel.webapp.addresses import web_url
from faszikel.webapp.protocols.media import add, root

OAI_DC = "http://www.openarchives.org/OAI/2.0/oai_dc/"
OAI_DC_SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
DC = "http://purl.org/dc/elements/1.1/"
ISAD = "http://www.expertisecentrumdavid.be/xmlschemas/isad.xsd"
PORTAL = "http://www.archivportal.ch/srw/extension/"

UnitValues = dict[str, list[str]]

_PARENT = f"{RICO}isDirectlyIncludedIn"


@cache
def dublin_core_fields() -> dict[str, list[str]]:
    """Each element, to the fields that it takes as they are written."""
    indexed = [field for field in fields().values() if field.linked_by == f"{RICO}hasOrHadSubject"]
    return {
        "title": ["title", "alternativeTitle"],
        "creator": ["provenance", "creator"],
        "subject": [field.name for field in indexed if field.names != "Place"],
        "coverage": [field.name for field in indexed if field.names == "Place"],
        "description": ["scopeAndContent", "contains", "alsoContains"],
        "type": ["recordType"],
        "format": ["extent"],
        "rights": ["accessConditions", "useConditions", "descriptionLicence"],
    }


def _texts(said: UnitValues, field: str) -> list[str]:
    return said.get(fields()[field].property, [])


def _first(said: UnitValues, property: str) -> str:
    return said.get(property, [""])[0]


def _reference(said: UnitValues) -> list[str]:
    return said.get(f"{FZ}fullReference") or _texts(said, "reference")


def _level(said: UnitValues) -> str:
    """In German, the language of the portals and of the descriptions."""
    level = levels().get(_first(said, f"{FZ}level").removeprefix(LEVEL))
    return level.labels["de"] if level else "".join(_texts(said, "levelAsStated")[:1])


def _span(said: UnitValues) -> list[str]:
    """An ISO 8601 date or interval, in years where it is of whole years; else the dates as written."""
    first, last = _first(said, f"{RICO}beginningDate"), _first(said, f"{RICO}endDate")
    if not first or not last or f"{FZ}dateOpenBegin" in said or f"{FZ}dateOpenEnd" in said:
        return _texts(said, "date")
    if first.endswith("-01-01") and last.endswith("-12-31"):
        first, last = first[:4], last[:4]
    return [first if first == last else f"{first}/{last}"]


def _copies(view: View, said: UnitValues) -> Iterator[UnitValues]:
    forms = (values_of(view.store, part) for part in said.get(f"{RICO}hasOrHadInstantiation", ()))
    return (form for form in forms if f"{FZ}DigitalCopy" in form.get(f"{RDF}type", ()))


def dublin_core(view: View, iri: str) -> etree._Element:
    """Only from what the unit says itself, as its datestamp follows nothing else."""
    said = values_of(view.store, iri)
    values = {
        element: [text for name in names for text in _texts(said, name)]
        for element, names in dublin_core_fields().items()
    }
    addresses = (web_url(url) for copy in _copies(view, said) for url in copy.get(f"{FZ}url", ()))
    values["type"].insert(0, _level(said))
    values |= {
        "date": _span(said),
        "language": _texts(said, "languageCode") or _texts(said, "language"),
        "publisher": [view.catalogue.settings.name],
        "identifier": [iri, *_reference(said)],
        "relation": [*said.get(_PARENT, ()), *filter(None, addresses)],
    }
    record = root(OAI_DC, "dc", OAI_DC_SCHEMA, oai_dc=OAI_DC, dc=DC)
    for element, texts in values.items():
        for text in dict.fromkeys(filter(None, texts)):
            add(record, f"{{{DC}}}{element}", text)
    return record


def _provenance(view: View, said: UnitValues) -> list[str]:
    """A unit without one has that of the units above it."""
    seen = set()
    while not _texts(said, "provenance") and (parent := _first(said, _PARENT)) and parent not in seen:
        seen.add(parent)
        said = values_of(view.store, parent)
    return _texts(said, "provenance")


def isad(view: View, iri: str) -> etree._Element:
    said = values_of(view.store, iri)
    record = root(ISAD, "archivaldescription", isad=ISAD)
    identity = add(record, "identity")
    add(identity, "reference", "; ".join(_reference(said)))
    add(identity, "title", "; ".join(_texts(said, "title")))
    add(identity, "date", "; ".join(_texts(said, "date")))
    add(identity, "descriptionlevel", _level(said))
    add(identity, "extent", "; ".join(_texts(said, "extent")))
    add(add(record, "context"), "creator", "; ".join(_provenance(view, said)))
    return record


def portal_facts(view: View, iri: str) -> dict[str, object]:
    """What Archives Online reads beside a record. It takes the ends of the calendar for unknown dates."""
    said = values_of(view.store, iri)
    estimated = int(f"{FZ}dateEstimated" in said)
    return {
        "link": iri,
        "beginDateISO": _first(said, f"{RICO}beginningDate") or "0001-01-01",
        "beginApprox": estimated,
        "endDateISO": _first(said, f"{RICO}endDate") or "9999-12-31",
        "endApprox": estimated,
        "hasDigitizedItems": int(any(_copies(view, said))),
    }
