"""The researchers' pages."""

from flask import Flask

from faszikel.core.i18n import ENGLISH as ENGLISH
from faszikel.core.i18n import Text as Text
from faszikel.core.i18n import count_units as count_units
from faszikel.core.i18n import current_language as current_language
from faszikel.core.i18n import in_language as in_language
from faszikel.core.i18n import join_texts as join_texts
from faszikel.core.i18n import tr
from faszikel.core.i18n import tr_context as tr_context
from faszikel.core.i18n import tr_plural as tr_plural
from faszikel.core.i18n import translate as translate
from faszikel.webapp.addresses import NODE_KINDS
from faszikel.webapp.pages import display_text, downloads, holdings, iri_lookup, maps, names, search
from faszikel.webapp.site import MenuEntry


def register(app: Flask) -> None:
    """Add the pages' routes, template filters and menu entries to the app."""
    app.add_url_rule("/", "home", holdings.home)
    app.add_url_rule("/holdings", "holdings", holdings.holdings)
    app.add_url_rule("/holdings/<key>", "branch", holdings.branch)
    app.add_url_rule("/search", "search", search.search)
    app.add_url_rule("/names", "names", names.names)
    app.add_url_rule("/gnd/<path:identifier>", "gnd", iri_lookup.gnd)
    app.add_url_rule(f"/<any({','.join(NODE_KINDS)}):kind>/<key>", "node", iri_lookup.node)
    app.add_url_rule(
        f"/download/<key>.<any({','.join(downloads.DOWNLOAD_FORMATS)}):suffix>",
        "download",
        downloads.download,
    )
    app.register_blueprint(maps.leaflet)
    app.jinja_env.filters.update(display_text.FILTERS)
    hooks = app.extensions["faszikel"].hooks
    hooks.downloads.append(downloads.download_links)
    hooks.menu += [
        MenuEntry("holdings", tr("Holdings")),
        MenuEntry("search", tr("Search")),
        MenuEntry("names", tr("Names and places")),
    ]
