"""Answers at the address of each IRI, and of each GND id."""

from flask import abort, make_response, redirect, request
from werkzeug import Response

from faszikel.ontology.gnd_ids import read_gnd_id
from faszikel.ontology.keys import gnd_key
from faszikel.ontology.rdf.namespaces import GND
from faszikel.webapp.addresses import NODE_KINDS, local_url
from faszikel.webapp.nodes import find_referring_iris, read_node
from faszikel.webapp.pages.entity import entity_page
from faszikel.webapp.pages.unit import unit_page
from faszikel.webapp.site import current_site, current_view


def _redirect_to_first(iris: list[str]) -> Response:
    """Redirect to the first of these IRIs that has a page, or answer with 404.

    The redirect is temporary, since staff can undo a link or a merge.
    """
    url = next(filter(None, map(local_url, iris)), None) or abort(404)
    query = request.query_string.decode("latin-1")
    if query and query.isascii() and query.isprintable():
        url = f"{url}?{query}"
    return redirect(url, 302)


def node(kind: str, key: str) -> Response:
    """Answer with a node's page or RDF. The IRI of a node that has been replaced redirects to its successor."""
    view = current_view()
    if not (key.isascii() and key.isalnum()):
        abort(404)
    found = read_node(view, f"{view.base}{kind}/{key}")
    if not found:
        return _redirect_to_first(sorted(find_referring_iris(view, "dcterms:replaces", found.iri)))
    answers = (represent(found.iri) for represent in current_site().hooks.representations)
    response = next(filter(None, answers), None)
    if response is None:
        response = make_response(unit_page(view, found) if kind == "unit" else entity_page(view, found))
    response.vary.add("Accept")
    return response


def gnd(identifier: str) -> Response:
    """Redirect from a GND id to the page of the node that is linked to it."""
    view = current_view()
    gnd_id = read_gnd_id(identifier) or abort(404)
    # An id that the GND has merged into another is known by the IRI that its node had.
    former = (f"{view.base}{kind}/{gnd_key(gnd_id)}" for kind in NODE_KINDS)
    replacing = [iri for old in former for iri in find_referring_iris(view, "dcterms:replaces", old)]
    return _redirect_to_first([*sorted(find_referring_iris(view, "owl:sameAs", GND + gnd_id)), *replacing])
