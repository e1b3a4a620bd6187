"""The site's interfaces for programs: SPARQL, linked data, OAI-PMH, SRU, BEACON and a sitemap.

Their errors and diagnostics are not translated. A program names no language, and so would get German.
"""

from flask import Blueprint, Flask, Response

from faszikel.sparql.harvest.update import RecordListNotReadyError
from faszikel.webapp.protocols import endpoint, linked_data, listings, oai, sru, vocabulary
from faszikel.webapp.protocols.media_types import busy_response


def _ask_to_retry(error: RecordListNotReadyError) -> Response:
    return busy_response("The list of records is being brought up to date. Ask again in a moment.")


def register(app: Flask) -> None:
    app.register_blueprint(Blueprint("protocols", __name__, "static", "/static/protocols", "templates"))
    app.register_error_handler(RecordListNotReadyError, _ask_to_retry)
    for module in (endpoint, linked_data, vocabulary, oai, sru, listings):
        module.register(app)
