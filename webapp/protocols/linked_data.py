"""The RDF that stands behind each IRI of the catalogue."""

from flask import Flask, Response

from faszikel.ontology.rdf.ntriples import key_of
from faszikel.sparql.describe import description
from faszikel.webapp.addresses import local_url
from faszikel.webapp.protocols.media import GRAPH_LABELS, graph_format, graph_response
from faszikel.webapp.site import current_view


def _representation(iri: str) -> Response | None:
    if not (name := graph_format()):
        return None
    response = graph_response(["".join(description(current_view().store, iri))], name, key_of(iri))
    response.headers["Content-Location"] = f"{local_url(iri)}?format={name}"
    return response


def _downloads(iri: str) -> list[tuple[str, str]]:
    return [
        (GRAPH_LABELS[name], f"{local_url(iri)}?format={name}") for name in ("turtle", "jsonld", "rdfxml")
    ]


def register(app: Flask) -> None:
    hooks = app.extensions["faszikel"].hooks
    hooks.representations.append(_representation)
    hooks.downloads.append(_downloads)
