"""Puts the site together for one catalogue and one audience."""

import secrets
from collections.abc import Collection
from datetime import date
from urllib.parse import unquote, urlsplit

from flask import Flask, Response, g, render_template, request
from werkzeug.exceptions import HTTPException

from faszikel.catalogue.errors import CacheError, explain_error
from faszikel.catalogue.folder import Catalogue
from faszikel.core.i18n import (
    Text,
    tr,
)
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.core.setting_warnings import show_waiting_warnings
from faszikel.ontology.audiences import PUBLIC, STAFF
from faszikel.webapp import language, pages, protocols
from faszikel.webapp.addresses import local_url, this_url, under_prefix, web_url
from faszikel.webapp.pages.maps import tiles_of
from faszikel.webapp.search.index import discard_index
from faszikel.webapp.security import require_host, require_token, secure
from faszikel.webapp.site import Site, current_site


def _error_page(error: HTTPException) -> Response:
    """It says nothing of the address, so that a closed unit's is the same as an unknown one's."""
    headers = [(name, value) for name, value in error.get_headers() if name != "Content-Type"]
    return Response(render_template("error.html", error=error), error.code, headers)


def _fault_page(error: Exception) -> Response:
    """The cause goes to the operator alone. The page is plain, as the settings may be what is damaged."""
    if not (fault := explain_error(error)):
        raise error
    current_site().notify_operator(fault.message)
    if isinstance(fault, CacheError) and "view" in g:
        discard_index(g.view.cache, only_damaged=True)
        g.view.discard()
    text = tr("The catalogue cannot be read just now.")
    return Response(f"{text}\n", 503, {"Retry-After": "60"}, mimetype="text/plain")


def _legal_links(catalogue: Catalogue) -> list[tuple[Text, str]]:
    """The pages that the law asks of a public body's site, as the table [site] of the settings names them."""
    stated = catalogue.settings.section("site")
    labels = {
        "imprint": tr("Legal notice"),
        "privacy": tr("Privacy"),
        "accessibility": tr("Accessibility"),
    }
    return [(label, url) for name, label in labels.items() if (url := web_url(str(stated.get(name, ""))))]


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
    """`prefix` is the path under which the site stands: by default, that of the base address.

    A site for staff asks for `token`, or makes one up; either way it is in `app.config["TOKEN"]`.
    """
    app = Flask(__name__)
    site = app.extensions["faszikel"] = Site(catalogue, audience, as_of, progress)
    if prefix is None:
        prefix = unquote(urlsplit(catalogue.settings.base_iri).path)
    app.config["PREFIX"] = f"/{prefix.strip('/')}".rstrip("/")
    app.config["MAX_CONTENT_LENGTH"] = 2**20
    app.wsgi_app = under_prefix(app.wsgi_app, app.config["PREFIX"])  # type: ignore[method-assign, assignment]

    if audience != PUBLIC:
        require_host(app, allowed_hosts)
    if audience == STAFF:
        app.config["TOKEN"] = token or secrets.token_urlsafe(24)
        require_token(app, app.config["TOKEN"])
    app.after_request(secure)
    language.register(app)
    app.register_error_handler(HTTPException, _error_page)
    app.register_error_handler(Exception, _fault_page)

    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.globals.update(site=site, request=request, this_url=this_url)
    app.jinja_env.globals["archive_name"] = lambda: catalogue.settings.name or tr("Archive")
    app.jinja_env.globals["legal_links"] = lambda: _legal_links(catalogue)
    app.jinja_env.filters.update(local_url=local_url, web_url=web_url)

    tiles_of(catalogue)  # a wrong setting is better told now than on some page
    pages.register(app)
    protocols.register(app)
    if audience == STAFF:
        from faszikel.webapp import staff

        staff.register(app)
    show_waiting_warnings()
    return app
