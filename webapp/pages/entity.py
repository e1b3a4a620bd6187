"""The page of a body, family, person, place or subject."""

from collections.abc import Iterator
from urllib.parse import quote, urlsplit

from flask import render_template

from faszikel.catalogue.views.view import View
from faszikel.core.i18n import tr, tr_context
from faszikel.ontology.rdf.namespaces import GND
from faszikel.webapp.addresses import local_url, web_url
from faszikel.webapp.nodes import ViewNode, read_linked_nodes, read_node, with_gnd_records
from faszikel.webapp.pages.description import FieldRow, FieldValue, read_field_rows
from faszikel.webapp.pages.display_text import dates, title
from faszikel.webapp.pages.maps import make_map
from faszikel.webapp.pages.paging import requested_page
from faszikel.webapp.pages.search import PAGE_SIZE, read_hits
from faszikel.webapp.pages.timeline import find_related, make_timeline
from faszikel.webapp.search.hits import count_distribution, find_units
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
# A portal that has no page for a GND id of that kind gets a link to its search for the name.
_SEARCHES = (
    ("Archivportal-D", "https://www.archivportal-d.de/objekte?query="),
    (_DDB, "https://www.deutsche-digitale-bibliothek.de/searchresults?query="),
)
_SITE_NAMES = {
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


def _external_links(node: ViewNode, records: list[ViewNode]) -> Iterator[FieldValue]:
    """Yield links to the GND, to the sites that its records name, and to the portals."""
    for record in records:
        identifier = record.iri.removeprefix(GND)
        yield FieldValue("GND", record.iri, identifier)
        for address in filter(None, map(web_url, record.all("rdfs:seeAlso"))):
            host = urlsplit(address).hostname or ""
            if name := _SITE_NAMES.get(".".join(host.split(".")[-2:])):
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
    """Yield rows for the GND's history, the other names and the relations that `shown` does not have yet."""
    history = [text for record in records for text in record.all("gndo:biographicalOrHistoricalInformation")]
    if history:
        yield FieldRow("", tr("From the GND"), [FieldValue(text) for text in history])

    shown_texts = {title(node), *(value.text for row in shown for value in row.values)}
    names = node.all("fz:variantName")
    names += [name for record in records for name in record.all("gndo:preferredName", "gndo:variantName")]
    names = [name for name in dict.fromkeys(names) if name not in shown_texts]
    if names:
        first, rest = names[:_NAMES_SHOWN], names[_NAMES_SHOWN:]
        yield FieldRow("", tr("Other names"), [FieldValue(" · ".join(first), folded=" · ".join(rest))])

    shown_urls = {value.url for row in shown for value in row.values if value.url}
    for label, forwards, backwards in (
        (tr("Lies in"), _CONTAINED, ()),
        (tr("Places within"), (), _CONTAINED),
        (tr("Superior body"), _ABOVE, _BELOW),
        (tr("Subordinate bodies"), _BELOW, _ABOVE),
    ):
        others = sorted(find_related(view, node, forwards, backwards), key=title)
        values = [FieldValue(title(other), local_url(other.iri) or web_url(other.iri)) for other in others]
        values = [value for value in values if value.url not in shown_urls]
        if values:
            yield FieldRow("", label, values)


def entity_page(view: View, node: ViewNode) -> str:
    """Render the page of an agent, place or subject, with the units that name it."""
    records = [record for record in with_gnd_records(view, node)[1:] if record.iri.startswith(GND)]
    rows = read_field_rows(view, node, "Agent")
    query = SearchQuery(entity=node.key)
    page = requested_page(PAGE_SIZE, find_units(view, query, limit=0).total)
    nearby = [*read_linked_nodes(view, node, *_PLACES), *find_related(view, node, (), _CONTAINED)]
    fonds = count_distribution(view, query).facets["fonds"]
    return render_template(
        "entity.html",
        node=node,
        dates=next(filter(None, map(dates, (node, *records))), ""),
        rows=[*rows, *_further_rows(view, node, records, rows)],
        timeline=make_timeline(view, node),
        map=make_map(view, [node, *nearby]),
        external_links=list(_external_links(node, records)),
        page=page,
        hits=read_hits(view, find_units(view, query, page.offset, page.size, "oldest").iris),
        as_provenance=find_units(view, SearchQuery(provenance=node.key), limit=0).total,
        fonds=[(read_node(view, f"{view.base}unit/{key}"), count) for key, count in fonds],
        downloads=[download for offer in current_site().hooks.downloads for download in offer(node.iri)],
    )
