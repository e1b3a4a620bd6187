"""Chooses the media type of an answer to a program, and makes the response."""

import io
from collections.abc import Iterable, Mapping

from flask import Response, abort, request
from lxml import etree
from werkzeug.datastructures import MIMEAccept

from faszikel.ontology.rdf.serialization import RDF_FORMATS, write_rdf
from faszikel.webapp.site import current_site

# Each format's own media type comes first, then the aliases under which clients also ask for it.
MediaTypesByFormat = Mapping[str, tuple[str, ...]]
HTML_TYPES: MediaTypesByFormat = {"html": ("text/html", "application/xhtml+xml")}
GRAPH_TYPES: MediaTypesByFormat = {
    "turtle": ("text/turtle", "application/x-turtle", "text/n3"),
    "jsonld": ("application/ld+json", "application/json"),
    "rdfxml": ("application/rdf+xml", "application/xml", "text/xml"),
    "ntriples": ("application/n-triples", "text/plain"),
}
TABLE_TYPES: MediaTypesByFormat = {
    "json": ("application/sparql-results+json", "application/json"),
    "xml": ("application/sparql-results+xml", "application/xml", "text/xml"),
    "csv": ("text/csv",),
    "tsv": ("text/tab-separated-values", "text/plain"),
}
GRAPH_LABELS = {"turtle": "Turtle", "jsonld": "JSON-LD", "rdfxml": "RDF/XML", "ntriples": "N-Triples"}


def negotiate_format(offered: MediaTypesByFormat) -> str:
    """Return the format that the Accept header prefers, or "" if it rules out all. Without a header, the first."""
    if not request.accept_mimetypes:
        return next(iter(offered))
    accepted = MIMEAccept((value.partition(";")[0], quality) for value, quality in request.accept_mimetypes)
    formats_by_type = {own_type: name for name, (own_type, *_) in offered.items()}
    # An alias counts only if the header names it. Else a wildcard could bring back a format that was ruled out.
    for name, (_, *aliases) in offered.items():
        for alias in aliases:
            if alias in accepted.values():
                formats_by_type[alias] = name
    return formats_by_type.get(accepted.best_match(formats_by_type) or "", "")


def requested_graph_format() -> str | None:
    """Return the RDF format that ?format= or the Accept header asks for, or None if a page is wanted."""
    name = request.args.get("format") or negotiate_format({**HTML_TYPES, **GRAPH_TYPES})
    if name in GRAPH_TYPES:
        return name
    if name not in ("", "html"):
        abort(
            text_response(f"There is no format of that name. There are html, {', '.join(GRAPH_TYPES)}.", 406)
        )
    return None


def allow_cross_origin(response: Response) -> Response:
    """Let scripts of other sites read an answer, but only if it comes from the public's view."""
    if not current_site().is_internal:
        response.headers["Access-Control-Allow-Origin"] = "*"
    return response


def graph_response(ntriples: Iterable[str], format_name: str, file_stem: str) -> Response:
    """Return N-Triples in one of the RDF formats."""
    written = io.BytesIO()
    write_rdf(ntriples, format_name, written)
    response = Response(written.getvalue(), mimetype=GRAPH_TYPES[format_name][0])
    response.headers.set("Content-Disposition", "inline", filename=f"{file_stem}.{RDF_FORMATS[format_name]}")
    response.vary.add("Accept")
    return allow_cross_origin(response)


def text_response(text: str, status: int = 200) -> Response:
    return allow_cross_origin(Response(f"{text}\n".encode("utf-8", "replace"), status, mimetype="text/plain"))


def busy_response(text: str) -> Response:
    """Return a 503 that asks the client to try again in a few seconds."""
    response = text_response(text, 503)
    response.headers["Retry-After"] = "5"
    return response


def xml_response(document: etree._Element) -> Response:
    content = etree.tostring(document, encoding="UTF-8", xml_declaration=True)
    return allow_cross_origin(Response(content, mimetype="text/xml"))
