"""The page of a body, family, person, place or subject."""

from collections.abc import Iterator
from urllib.parse import quote, urlsplit

from flask import render_template

from faszikel.catalogue.views.view import View
from faszikel.core.i18n import (
    tr,
    tr_context,
)
from faszikel.ontology.rdf.namespaces import GND
from faszikel.webapp.addresses import local_url, web_url
from faszikel.webapp.nodes import ViewNode, linked, read_node, with_gnd_records
from faszikel.webapp.pages.description import FieldRow, FieldValue, description
from faszikel.webapp.pages.display_text import dates, title
from faszikel.webapp.pages.maps import map_of
from faszikel.webapp.pages.paging import asked_page
from faszikel.webapp.pages.search import PAGE_SIZE, read_hits
from faszikel.webapp.pages.timeline import related, timeline
from faszikel.webapp.search.hits import count_distribution, find
from faszikel.webapp.search.query import SearchQuery
from faszikel.webapp.site import current_site

_DDB = "Deutsche Digitale Bibliothek"
_PORTALS = {
    "rico:Person": (
        ("Archivportal-D", "https://www.archivportal-d.de/person/gnd/"),
        ("Kalliope", "https://kalliope-verbund.info/gnd/"),
        (_DDB, "https://www.deutsche-digitale-bibliothek.de/person/gnd/"),
    ),
    "rico:Family": (("Kalliope", "https://kalliope-verbund.info/gnd/"),),
    "rico:CorporateBody": (
        ("Kalliope", "https://kalliope-verbund.info/gnd/"),
        (_DDB, "https://www.deutsche-digitale-bibliothek.de/organization/gnd/"),
    ),
}
# Where a portal has no page for a GND id of that kind, its search for the name.
_SEARCHES = (
    ("Archivportal-D", "https://www.archivportal-d.de/objekte?query="),
    (_DDB, "https://www.deutsche-digitale-bibliothek.de/searchresults?query="),
)
_SITES = {
    "wikidata.org": "Wikidata",
    "viaf.org": "VIAF",
    "geonames.org": "GeoNames",
    "wikipedia.org": "Wikipedia",
    "isni.org": "ISNI",
}
_WIKIDATA_SEARCH = "https://www.wikidata.org/w/index.php?search=haswbstatement:P227="
_NAMES_SHOWN = 8
_CONTAINED = ("rico:isDirectlyContainedBy", "rico:isOrWasContainedBy")
_ABOVE, _BELOW = ("rico:isOrWasSubordinateTo",), ("rico:hasOrHadSubordinate",)
_PLACES = ("rico:isAgentAssociatedWithPlace", "rico:hasBirthPlace", "rico:hasDeathPlace")


def _elsewhere(node: ViewNode, records: list[ViewNode]) -> Iterator[FieldValue]:
    for record in records:
        identifier = record.iri.removeprefix(GND)
        yield FieldValue("GND", record.iri, identifier)
        for address in filter(None, map(web_url, record.all("rdfs:seeAlso"))):
            host = urlsplit(address).hostname or ""
            if name := _SITES.get(".".join(host.split(".")[-2:])):
                yield FieldValue(name, address, host.partition(".")[0] if name == "Wikipedia" else "")
        if not any("wikidata.org/" in address for address in record.all("rdfs:seeAlso")):
            yield FieldValue(
                "Wikidata", _WIKIDATA_SEARCH + identifier, tr_context("link to a portal", "search")
            )
        portals = dict(portal for name, known in _PORTALS.items() if node.is_a(name) for portal in known)
        for name, address in portals.items():
            yield FieldValue(name, address + identifier)
        for name, address in _SEARCHES:
            if name not in portals:
                words = quote(record.one("gndo:preferredName") or title(node), safe="")
                yield FieldValue(name, address + words, tr_context("link to a portal", "search"))


def _further_rows(
    view: View, node: ViewNode, records: list[ViewNode], shown: list[FieldRow]
) -> Iterator[FieldRow]:
    """What the archive's authority record does not say itself."""
    said = {title(node), *(value.text for row in shown for value in row.values)}
    links = {value.url for row in shown for value in row.values if value.url}
    names = node.all("fz:variantName")
    names += [name for record in records for name in record.all("gndo:preferredName", "gndo:variantName")]
    if texts := [
        text for record in records for text in record.all("gndo:biographicalOrHistoricalInformation")
    ]:
        yield FieldRow("", tr("From the GND"), [FieldValue(text) for text in texts])
    if names := [name for name in dict.fromkeys(names) if name not in said]:
        first, rest = names[:_NAMES_SHOWN], names[_NAMES_SHOWN:]
        yield FieldRow("", tr("Other names"), [FieldValue(" · ".join(first), folded=" · ".join(rest))])
    for label, forwards, backwards in (
        (tr("Lies in"), _CONTAINED, ()),
        (tr("Places within"), (), _CONTAINED),
        (tr("Superior body"), _ABOVE, _BELOW),
        (tr("Subordinate bodies"), _BELOW, _ABOVE),
    ):
        others = sorted(related(view, node, forwards, backwards), key=title)
        values = [FieldValue(title(other), local_url(other.iri) or web_url(other.iri)) for other in others]
        if values := [value for value in values if value.url not in links]:
            yield FieldRow("", label, values)


def entity_page(view: View, node: ViewNode) -> str:
    records = [side for side in with_gnd_records(view, node)[1:] if side.iri.startswith(GND)]
    rows = description(view, node, "Agent")
    query = SearchQuery(entity=node.key)
    page = asked_page(PAGE_SIZE, find(view, query, limit=0).total)
    nearby = [*linked(view, node, *_PLACES), *related(view, node, (), _CONTAINED)]
    fonds = count_distribution(view, query).facets["fonds"]
    return render_template(
        "entity.html",
        node=node,
        dates=next(filter(None, map(dates, (node, *records))), ""),
        rows=[*rows, *_further_rows(view, node, records, rows)],
        timeline=timeline(view, node),
        map=map_of(view, [node, *nearby]),
        elsewhere=list(_elsewhere(node, records)),
        page=page,
        hits=read_hits(view, find(view, query, page.offset, page.size, "oldest").iris),
        as_provenance=find(view, SearchQuery(provenance=node.key), limit=0).total,
        fonds=[(read_node(view, f"{view.base}unit/{key}"), count) for key, count in fonds],
        downloads=[download for offer in current_site().hooks.downloads for download in offer(node.iri)],
    )
