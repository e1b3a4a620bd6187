"""Serves the lists for search engines and for other catalogues: robots.txt, the sitemap and BEACON."""

import math
from urllib.parse import urlsplit

from flask import Flask, Response, abort

from faszikel.catalogue.views.view import View
from faszikel.sparql.exports.beacon import build_beacon as write_beacon
from faszikel.sparql.run import select_rows
from faszikel.webapp.protocols.media_types import allow_cross_origin, text_response, xml_response
from faszikel.webapp.protocols.oai import open_records
from faszikel.webapp.protocols.oai_requests import format_datestamp
from faszikel.webapp.protocols.view_cache import cache_per_view
from faszikel.webapp.protocols.xml_elements import add_child, make_root
from faszikel.webapp.site import current_site, current_view

SITEMAP = "http://www.sitemaps.org/schemas/sitemap/0.9"
ADDRESSES_PER_FILE = 25_000  # the format allows 50,000

_DISALLOWED_ROUTES = ("search", "sparql?", "sru")  # a robot would find no end of addresses there
_cached_beacon = cache_per_view(write_beacon)


def robots() -> Response:
    view = current_view()
    if current_site().is_internal:
        return text_response("User-agent: *\nDisallow: /")
    path = urlsplit(view.base).path
    rules = [f"Disallow: {path}{route}" for route in _DISALLOWED_ROUTES]
    return text_response("\n".join(["User-agent: *", *rules, "", f"Sitemap: {view.base}sitemap.xml"]))


def _require_public_view() -> View:
    if current_site().is_internal:
        abort(404)
    return current_view()


@cache_per_view
def _home_and_entity_pages(view: View) -> list[str]:
    """Return the address of the home page, and those of the agents, places and subjects."""
    named_nodes = {row["node"] for row in select_rows(view, "SELECT ?node { ?node rico:name [] }")}
    prefixes = tuple(f"{view.base}{kind}/" for kind in ("agent", "place", "subject"))
    return [view.base, *sorted(node for node in named_nodes if node.startswith(prefixes) and "#" not in node)]


def sitemap_index() -> Response:
    """List the files of the sitemap."""
    view = _require_public_view()
    with open_records(view, "oai_dc") as record_list:
        unit_pages = record_list.page_numbers(ADDRESSES_PER_FILE)
    name_pages = range(math.ceil(len(_home_and_entity_pages(view)) / ADDRESSES_PER_FILE))
    index = make_root(SITEMAP, "sitemapindex")
    for page in name_pages:
        add_child(add_child(index, "sitemap"), "loc", f"{view.base}sitemap-names-{page}.xml")
    for page in unit_pages:
        add_child(add_child(index, "sitemap"), "loc", f"{view.base}sitemap-units-{page}.xml")
    return xml_response(index)


def sitemap(kind: str, page: int) -> Response:
    """Return one file of the sitemap. `kind` is "names" or "units"."""
    view = _require_public_view()
    urlset = make_root(SITEMAP, "urlset")
    if kind == "names":
        start = page * ADDRESSES_PER_FILE
        for address in _home_and_entity_pages(view)[start : start + ADDRESSES_PER_FILE]:
            add_child(add_child(urlset, "url"), "loc", address)
    else:
        with open_records(view, "oai_dc") as record_list:
            records = record_list.records_on_page(page, ADDRESSES_PER_FILE)
        for record in records:
            url = add_child(urlset, "url")
            add_child(url, "loc", record.identifier)
            add_child(url, "lastmod", format_datestamp(record.changed_at))
    if len(urlset) == 0:
        abort(404)
    return xml_response(urlset)


def beacon() -> Response:
    return allow_cross_origin(Response(_cached_beacon(current_view()), mimetype="text/plain"))


def register(app: Flask) -> None:
    app.add_url_rule("/robots.txt", view_func=robots)
    app.add_url_rule("/sitemap.xml", view_func=sitemap_index)
    app.add_url_rule("/sitemap-<any(names,units):kind>-<int(max=1000000000):page>.xml", view_func=sitemap)
    app.add_url_rule("/beacon.txt", view_func=beacon)
