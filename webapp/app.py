"""Creates the Flask app for one catalogue and one audience."""

import secrets
from collections.abc import Collection
from datetime import date
from urllib.parse import unquote, urlsplit

from flask import Flask, Response, g, render_template, request
from werkzeug.exceptions import HTTPException

from faszikel.catalogue.errors import CacheError, explain_error
from faszikel.catalogue.folder import Catalogue
from faszikel.core.i18n import Text, tr
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.core.setting_warnings import show_waiting_warnings
from faszikel.ontology.audiences import PUBLIC, STAFF
from faszikel.webapp import language, pages, protocols
from faszikel.webapp.addresses import local_url, mount_under_prefix, this_url, web_url
from faszikel.webapp.pages.maps import read_tile_server
from faszikel.webapp.search.index import discard_index
from faszikel.webapp.security import add_security_headers, require_host, require_token
from faszikel.webapp.site import Site, current_site


def _error_page(error: HTTPException) -> Response:
    """Render an HTTP error. The page leaves out the address, so that a closed unit's 404 equals an unknown unit's."""
    headers = [(name, value) for name, value in error.get_headers() if name != "Content-Type"]
    return Response(render_template("error.html", error=error), error.code, headers)


def _failure_page(error: Exception) -> Response:
    """Answer with 503 if the catalogue cannot be read, and tell only the operator why.

    The answer is plain text, since a page needs the settings, and those may be damaged.
    """
    if not (explained := explain_error(error)):
        raise error
    current_site().notify_operator(explained.message)
    if isinstance(explained, CacheError) and "view" in g:
        discard_index(g.view.cache, only_damaged=True)
        g.view.discard()
    text = tr("The catalogue cannot be read just now.")
    return Response(f"{text}\n", 503, {"Retry-After": "60"}, mimetype="text/plain")


def _legal_links(catalogue: Catalogue) -> list[tuple[Text, str]]:
    """Return the labels and addresses of the pages that the law asks of a public body's site.

    The table [site] of the settings gives the addresses.
    """
    addresses = catalogue.settings.section("site")
    labels = {
        "imprint": tr("Legal notice"),
        "privacy": tr("Privacy"),
        "accessibility": tr("Accessibility"),
    }
    links: list[tuple[Text, str]] = []
    for name, label in labels.items():
        if url := web_url(str(addresses.get(name, ""))):
            links.append((label, url))
    return links


def create_app(
    catalogue: Catalogue,
    audience: str = PUBLIC,
    as_of: date | None = None,
    *,
    prefix: str | None = None,
    token: str | None = None,
    allowed_hosts: Collection[str] = (),
    progress: ProgressReporter = no_progress,
) -> Flask:
    """Create the site that shows a catalogue to one audience.

    `prefix` is the path under which the site stands: by default, that of the base IRI. A site for staff or for a
    future day asks for `token`, or for a random one; either way the token is in `app.config["TOKEN"]`.
    """
    app = Flask(__name__)
    site = app.extensions["faszikel"] = Site(catalogue, audience, as_of, progress)
    if prefix is None:
        prefix = unquote(urlsplit(catalogue.settings.base_iri).path)
    app.config["PREFIX"] = f"/{prefix.strip('/')}".rstrip("/")
    app.config["MAX_CONTENT_LENGTH"] = 2**20
    app.wsgi_app = mount_under_prefix(app.wsgi_app, app.config["PREFIX"])  # type: ignore[method-assign, assignment]

    if site.is_internal:
        require_host(app, allowed_hosts)
    if audience == STAFF or site.shows_future:
        app.config["TOKEN"] = token or secrets.token_urlsafe(24)
        require_token(app, app.config["TOKEN"])
    app.after_request(add_security_headers)
    language.register(app)
    app.register_error_handler(HTTPException, _error_page)
    app.register_error_handler(Exception, _failure_page)

    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.globals.update(site=site, request=request, this_url=this_url)
    app.jinja_env.globals["archive_name"] = lambda: catalogue.settings.name or tr("Archive")
    app.jinja_env.globals["legal_links"] = lambda: _legal_links(catalogue)
    app.jinja_env.filters.update(local_url=local_url, web_url=web_url)

    read_tile_server(catalogue)  # reports a wrong setting at the start, not on the first page with a map
    pages.register(app)
    protocols.register(app)
    if audience == STAFF:
        from faszikel.webapp import staff

        staff.register(app)
    show_waiting_warnings()
    return app
