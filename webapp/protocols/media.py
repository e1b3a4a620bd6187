"""Media types, the choice among them, and what all answers to machines have in common."""

import io
from collections.abc import Iterable, Mapping

from flask import Response, abort, request
from lxml import etree
from werkzeug.datastructures import MIMEAccept

from faszikel.core.xml_characters import xml_safe
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.rdf.serialization import RDF_FORMATS, write_rdf
from faszikel.webapp.site import current_site

# Each format's own media type comes first, then those under which clients also ask for it.
MediaTypesByFormat = Mapping[str, tuple[str, ...]]
HTML: MediaTypesByFormat = {"html": ("text/html", "application/xhtml+xml")}
GRAPHS: MediaTypesByFormat = {
    "turtle": ("text/turtle", "application/x-turtle", "text/n3"),
    "jsonld": ("application/ld+json", "application/json"),
    "rdfxml": ("application/rdf+xml", "application/xml", "text/xml"),
    "ntriples": ("application/n-triples", "text/plain"),
}
TABLES: MediaTypesByFormat = {
    "json": ("application/sparql-results+json", "application/json"),
    "xml": ("application/sparql-results+xml", "application/xml", "text/xml"),
    "csv": ("text/csv",),
    "tsv": ("text/tab-separated-values", "text/plain"),
}
GRAPH_LABELS = {"turtle": "Turtle", "jsonld": "JSON-LD", "rdfxml": "RDF/XML", "ntriples": "N-Triples"}

XSI = "http://www.w3.org/2001/XMLSchema-instance"


def accepted(offer: MediaTypesByFormat) -> str:
    """The format that the Accept header prefers, else the first. Empty if it rules out all."""
    if not request.accept_mimetypes:
        return next(iter(offer))
    wanted = MIMEAccept((value.partition(";")[0], quality) for value, quality in request.accept_mimetypes)
    names = {types[0]: name for name, types in offer.items()}
    # A wildcard stands for the proper types only, lest it bring back one that was ruled out by name.
    names |= {other: name for name, types in offer.items() for other in types[1:] if other in wanted.values()}
    return names.get(wanted.best_match(names) or "", "")


def graph_format() -> str | None:
    """The RDF syntax that ?format= or the Accept header asks for. None for a page."""
    name = request.args.get("format") or accepted({**HTML, **GRAPHS}) or "html"
    if name not in {*HTML, *GRAPHS}:
        abort(plain(f"There is no format of that name. There are html, {', '.join(GRAPHS)}.", 406))
    return name if name in GRAPHS else None


def graph_response(ntriples: Iterable[str], name: str, file_stem: str) -> Response:
    written = io.BytesIO()
    write_rdf(ntriples, name, written)
    response = Response(written.getvalue(), mimetype=GRAPHS[name][0])
    response.headers.set("Content-Disposition", "inline", filename=f"{file_stem}.{RDF_FORMATS[name]}")
    response.vary.add("Accept")
    return shared(response)


def shared(response: Response) -> Response:
    """Lets scripts of other sites read an answer, if it is from the public's view."""
    if current_site().audience == PUBLIC:
        response.headers["Access-Control-Allow-Origin"] = "*"
    return response


def plain(text: str, status: int = 200) -> Response:
    return shared(Response(f"{text}\n".encode("utf-8", "replace"), status, mimetype="text/plain"))


def busy(text: str) -> Response:
    response = plain(text, 503)
    response.headers["Retry-After"] = "5"
    return response


def add(parent: etree._Element, name: str, text: object = None, /, **attributes: object) -> etree._Element:
    """Appends an element, in its parent's namespace unless `name` has one. Any text may be given."""
    tag = name if name[0] == "{" else etree.QName(etree.QName(parent).namespace, name).text
    stated = {key: xml_safe(str(value)) for key, value in attributes.items()}
    element = etree.SubElement(parent, tag, stated)
    element.text = None if text is None else xml_safe(str(text))
    return element


def root(namespace: str, name: str, schema: str = "", **prefixes: str) -> etree._Element:
    known: dict[str | None, str] = {} if namespace in prefixes.values() else {None: namespace}
    known.update((prefixes | {"xsi": XSI} if schema else prefixes).items())
    element = etree.Element(f"{{{namespace}}}{name}", nsmap=known)  # type: ignore[arg-type]
    if schema:
        element.set(f"{{{XSI}}}schemaLocation", f"{namespace} {schema}")
    return element


def xml_response(document: etree._Element) -> Response:
    return shared(
        Response(etree.tostring(document, encoding="UTF-8", xml_declaration=True), mimetype="text/xml")
    )
