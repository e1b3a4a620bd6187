"""Answers at the address of each IRI, and of each GND id."""

from flask import abort, make_response, redirect, request
from werkzeug import Response

from faszikel.ontology.gnd_ids import read_gnd_id
from faszikel.ontology.keys import gnd_key
from faszikel.ontology.rdf.namespaces import GND
from faszikel.webapp.addresses import NODE_KINDS, local_url
from faszikel.webapp.nodes import linking, read_node
from faszikel.webapp.pages.entity import entity_page
from faszikel.webapp.pages.unit import unit_page
from faszikel.webapp.site import current_site, current_view


def _lead_to(iris: list[str]) -> Response:
    """Not for good, since a steward can take a link or a merge back."""
    url = next(filter(None, map(local_url, iris)), None) or abort(404)
    query = request.query_string.decode("latin-1")
    return redirect(f"{url}?{query}" if query.isascii() and query.isprintable() and query else url, 302)


def node(kind: str, key: str) -> Response:
    view = current_view()
    if not (key.isascii() and key.isalnum()):
        abort(404)
    found = read_node(view, f"{view.base}{kind}/{key}")
    if not found:
        return _lead_to(sorted(linking(view, "dcterms:replaces", found.iri)))
    answers = (represent(found.iri) for represent in current_site().hooks.representations)
    response = next(filter(None, answers), None)
    if response is None:
        response = make_response(unit_page(view, found) if kind == "unit" else entity_page(view, found))
    response.vary.add("Accept")
    return response


def gnd(identifier: str) -> Response:
    view = current_view()
    bare = read_gnd_id(identifier) or abort(404)
    # An id that the GND has merged into another is known by the IRI that its node had.
    former = (f"{view.base}{kind}/{gnd_key(bare)}" for kind in NODE_KINDS)
    replacing = [iri for old in former for iri in linking(view, "dcterms:replaces", old)]
    return _lead_to([*sorted(linking(view, "owl:sameAs", GND + bare)), *replacing])
