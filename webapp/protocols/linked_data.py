"""Serves the RDF for each IRI of the catalogue."""

from flask import Flask, Response

from faszikel.ontology.rdf.ntriples import key_of
from faszikel.sparql.describe import describe_node
from faszikel.webapp.addresses import local_url
from faszikel.webapp.protocols.media_types import GRAPH_LABELS, graph_response, requested_graph_format
from faszikel.webapp.site import current_view

_DOWNLOAD_FORMATS = ("turtle", "jsonld", "rdfxml")


def _rdf_url(iri: str, format_name: str) -> str:
    return f"{local_url(iri)}?format={format_name}"


def _rdf_response(iri: str) -> Response | None:
    """Return a node's statements, or None if the request is for its page."""
    format_name = requested_graph_format()
    if not format_name:
        return None
    ntriples = "".join(describe_node(current_view().store, iri))
    response = graph_response([ntriples], format_name, key_of(iri))
    response.headers["Content-Location"] = _rdf_url(iri, format_name)
    return response


def _download_links(iri: str) -> list[tuple[str, str]]:
    """Return the label and address of each RDF download that a node's page offers."""
    return [(GRAPH_LABELS[name], _rdf_url(iri, name)) for name in _DOWNLOAD_FORMATS]


def register(app: Flask) -> None:
    hooks = app.extensions["faszikel"].hooks
    hooks.representations.append(_rdf_response)
    hooks.downloads.append(_download_links)
