"""What the site offers to machines: SPARQL, linked data, OAI-PMH, SRU, BEACON and a sitemap."""

from flask import Blueprint, Flask, Response

from faszikel.sparql.harvest.update import RecordListNotReadyError
from faszikel.webapp.protocols import endpoint, linked_data, listings, oai, sru, vocabulary
from faszikel.webapp.protocols.media import busy


def _come_again(error: RecordListNotReadyError) -> Response:
    return busy("The list of records is being brought up to date. Ask again in a moment.")


def register(app: Flask) -> None:
    app.register_blueprint(Blueprint("protocols", __name__, "static", "/static/protocols", "templates"))
    app.register_error_handler(RecordListNotReadyError, _come_again)
    for part in (endpoint, linked_data, vocabulary, oai, sru, listings):
        part.register(app)
