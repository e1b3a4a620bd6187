"""Lists for search engines and for other catalogues: robots.txt, the sitemap and BEACON."""

from urllib.parse import urlsplit

from flask import Flask, Response, abort

from faszikel.catalogue.views.view import View
from faszikel.ontology.audiences import PUBLIC
from faszikel.sparql.exports.beacon import beacon as write_beacon
from faszikel.sparql.run import select_rows
from faszikel.webapp.protocols.media import add, plain, root, shared, xml_response
from faszikel.webapp.protocols.oai import ledger_of
from faszikel.webapp.protocols.oai_requests import datestamp
from faszikel.webapp.protocols.view_cache import per_view
from faszikel.webapp.site import current_view

SITEMAP = "http://www.sitemaps.org/schemas/sitemap/0.9"
ADDRESSES_PER_FILE = 25_000  # the format allows 50,000

_ENDLESS = ("search", "sparql?", "sru")
_beacon = per_view(write_beacon)


def robots() -> Response:
    view = current_view()
    if view.audience != PUBLIC:
        return plain("User-agent: *\nDisallow: /")
    path = urlsplit(view.base).path
    rules = [f"Disallow: {path}{route}" for route in _ENDLESS]
    return plain("\n".join(["User-agent: *", *rules, "", f"Sitemap: {view.base}sitemap.xml"]))


def _public_view() -> View:
    view = current_view()
    return view if view.audience == PUBLIC else abort(404)


@per_view
def _other_pages(view: View) -> list[str]:
    """The archive's page, and those of agents, places and subjects."""
    named = {row["node"] for row in select_rows(view, "SELECT ?node { ?node rico:name [] }")}
    kinds = tuple(f"{view.base}{kind}/" for kind in ("agent", "place", "subject"))
    return [view.base, *sorted(node for node in named if node.startswith(kinds) and "#" not in node)]


def sitemap_index() -> Response:
    view = _public_view()
    with ledger_of(view, "oai_dc") as ledger:
        pages = ledger.page_numbers(ADDRESSES_PER_FILE)
    index = root(SITEMAP, "sitemapindex")
    for page in range((len(_other_pages(view)) - 1) // ADDRESSES_PER_FILE + 1):
        add(add(index, "sitemap"), "loc", f"{view.base}sitemap-names-{page}.xml")
    for page in pages:
        add(add(index, "sitemap"), "loc", f"{view.base}sitemap-units-{page}.xml")
    return xml_response(index)


def sitemap(kind: str, page: int) -> Response:
    view, size = _public_view(), ADDRESSES_PER_FILE
    addresses = root(SITEMAP, "urlset")
    if kind == "names":
        for address in _other_pages(view)[page * size : (page + 1) * size]:
            add(add(addresses, "url"), "loc", address)
    else:
        with ledger_of(view, "oai_dc") as ledger:
            records = ledger.records_on_page(page, size)
        for record in records:
            entry = add(addresses, "url")
            add(entry, "loc", record.identifier)
            add(entry, "lastmod", datestamp(record.changed_at))
    return xml_response(addresses) if len(addresses) else abort(404)


def beacon() -> Response:
    return shared(Response(_beacon(current_view()), mimetype="text/plain"))


def register(app: Flask) -> None:
    app.add_url_rule("/robots.txt", view_func=robots)
    app.add_url_rule("/sitemap.xml", view_func=sitemap_index)
    app.add_url_rule("/sitemap-<any(names,units):kind>-<int(max=1000000000):page>.xml", view_func=sitemap)
    app.add_url_rule("/beacon.txt", view_func=beacon)
