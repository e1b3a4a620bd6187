"""The researchers' pages."""

from flask import Flask, Response, abort, make_response, render_template
from pyoxigraph import NamedNode

from faszikel.webapp.addresses import KINDS
from faszikel.webapp.site import current_site, current_view


def home() -> str:
    return render_template("base.html")


def node(kind: str, key: str) -> Response:
    view = current_view()
    iri = f"{view.base}{kind}/{key}"
    if not key.isalnum() or next(view.store.quads_for_pattern(NamedNode(iri), None, None), None) is None:
        abort(404)
    for represent in current_site().hooks.representations:
        if response := represent(iri):
            break
    else:
        response = make_response(render_template("base.html"))
    response.vary.add("Accept")
    return response


def register(app: Flask) -> None:
    app.add_url_rule("/", view_func=home)
    app.add_url_rule("/search", "search", view_func=home)
    app.add_url_rule(f"/<any({','.join(KINDS)}):kind>/<key>", view_func=node)
