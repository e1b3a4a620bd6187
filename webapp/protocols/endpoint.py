"""/sparql: the query operation of the SPARQL 1.1 Protocol, and its service description."""

from urllib.parse import parse_qsl

from flask import Flask, Response, abort, current_app, request
from werkzeug.datastructures import MultiDict

from faszikel.core.i18n import (
    ENGLISH,
    in_language,
)
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.rdf.namespaces import FZ, RDF, RICO
from faszikel.ontology.rdf.ntriples import literal
from faszikel.ontology.rdf.serialization import RDF_FORMATS
from faszikel.sparql.limits import QueryLimitError, read_limits
from faszikel.sparql.query_workers import QueryWorkerPool
from faszikel.sparql.run import QueryError
from faszikel.sparql.visitor_query import SPREADSHEET, QueryRequest, ResultFormatError, SerializedResult
from faszikel.webapp.protocols import editor
from faszikel.webapp.protocols.media import (
    GRAPHS,
    HTML,
    TABLES,
    accepted,
    busy,
    graph_response,
    plain,
    shared,
)
from faszikel.webapp.site import MenuEntry, current_site, current_view

_FORM, _QUERY, _UPDATE = (
    "application/x-www-form-urlencoded",
    "application/sparql-query",
    "application/sparql-update",
)
_SD = "http://www.w3.org/ns/sparql-service-description#"
_VOID = "http://rdfs.org/ns/void#"
_RESULTS = [
    *(f"SPARQL_Results_{name.upper()}" for name in TABLES),
    "Turtle",
    "JSON-LD",
    "RDF_XML",
    "N-Triples",
]


def _parameters() -> MultiDict[str, str]:
    """From the address and the body. Bytes that are not UTF-8 are refused, as they would change the query."""
    posted = request.method == "POST"
    if posted and request.mimetype not in (_FORM, _QUERY, _UPDATE):
        abort(plain(f"A query is posted as {_FORM} or {_QUERY}.", 415))
    try:
        body = request.get_data().decode("utf-8-sig") if posted else ""
        pairs = parse_qsl(request.query_string.decode("utf-8"), True, errors="strict")
        if posted and request.mimetype == _FORM:
            pairs += parse_qsl(body, True, errors="strict")
        elif posted:
            pairs.append(("query" if request.mimetype == _QUERY else "update", body))
    except UnicodeError:
        abort(plain("A query must be in UTF-8.", 400))
    return MultiDict(pairs)


def _refuse_others(stated: MultiDict[str, str], base: str) -> None:
    if "update" in stated:
        abort(plain("Updates are not allowed: this endpoint only reads.", 403))
    if len(stated.getlist("query")) > 1:
        abort(plain("A request may hold only one query.", 400))
    if set(stated.getlist("default-graph-uri")) - {"", base} or any(stated.getlist("named-graph-uri")):
        abort(plain("There is only the default graph. Leave default-graph-uri and named-graph-uri out.", 400))


def _description() -> str:
    view = current_view()
    service, dataset, graph = (f"<{view.base}sparql{fragment}>" for fragment in ("", "#dataset", "#graph"))
    limits = read_limits(view.catalogue)
    note = f"Read-only. A query may take {limits.seconds:g} seconds and give {limits.rows} rows."
    said = [
        f"{service} <{RDF}type> <{_SD}Service>",
        f"{service} <{_SD}endpoint> {service}",
        f"{service} <{_SD}supportedLanguage> <{_SD}SPARQL11Query>",
        *(f"{service} <{_SD}resultFormat> <http://www.w3.org/ns/formats/{name}>" for name in _RESULTS),
        f"{service} <http://purl.org/dc/terms/description> {literal(note)}@en",
        f"{service} <{_SD}defaultDataset> {dataset}",
        f"{dataset} <{RDF}type> <{_SD}Dataset>",
        f"{dataset} <{_SD}defaultGraph> {graph}",
        f"{graph} <{RDF}type> <{_SD}Graph>",
        f"{graph} <{_VOID}uriSpace> {literal(view.base)}",
        *(f"{graph} <{_VOID}vocabulary> <{namespace[:-1]}>" for namespace in (RICO, FZ)),
    ]
    return "".join(f"{line} .\n" for line in said)


def _question(stated: MultiDict[str, str]) -> QueryRequest:
    name = stated.get("download") or stated.get("format", "")
    table = SPREADSHEET if stated.get("download") == "csv" else name if name in TABLES else accepted(TABLES)
    return QueryRequest(stated["query"], table, name if name in GRAPHS else accepted(GRAPHS))


def _result(pool: QueryWorkerPool, stated: MultiDict[str, str]) -> Response:
    try:
        document = pool.ask(current_view(), _question(stated))
    except QueryLimitError as error:
        text = in_language(error, ENGLISH)  # a program names no language, and would get German
        return busy(text) if error.limit == "workers" else plain(text, 422)
    except QueryError as error:
        text = in_language(error, ENGLISH)
        return plain(text, 406 if isinstance(error, ResultFormatError) else 400)
    assert isinstance(document, SerializedResult)
    name = "csv" if document.format == SPREADSHEET else document.format
    response = Response(document.content, mimetype={**TABLES, **GRAPHS}[name][0])
    if stated.get("download"):
        response.headers.set(
            "Content-Disposition", "attachment", filename=f"result.{RDF_FORMATS.get(name, name)}"
        )
    return shared(response)


def _preflight() -> Response:
    response = shared(current_app.make_default_options_response())
    if current_site().audience == PUBLIC:
        response.headers["Access-Control-Allow-Methods"] = "GET, POST"
        response.headers["Access-Control-Allow-Headers"] = "Accept, Content-Type"
        response.headers["Access-Control-Max-Age"] = "86400"
    return response


def sparql() -> Response:
    if request.method == "OPTIONS":
        return _preflight()
    stated, pool = _parameters(), current_app.extensions["faszikel.pool"]
    _refuse_others(stated, current_view().base)
    named = {stated.get("format"), stated.get("download")} & {*TABLES, *GRAPHS}
    if "query" in stated:
        for_people = not named and accepted({**TABLES, **GRAPHS, **HTML}) == "html"
        response = editor.page(pool, stated) if for_people else _result(pool, stated)
    elif request.method == "POST":
        response = plain("The request has no query.", 400)
    else:
        name = stated["format"] if stated.get("format") in GRAPHS else accepted({**HTML, **GRAPHS})
        if name == "html":
            response = editor.page(pool, stated)
        elif name:
            response = graph_response([_description()], name, "service")
        else:
            response = plain("The request has no query.", 400)
    response.vary.add("Accept")
    return response


def register(app: Flask) -> None:
    site = app.extensions["faszikel"]
    read_limits(site.catalogue)  # a wrong setting stops the start, not the first visitor
    app.extensions["faszikel.pool"] = QueryWorkerPool()
    app.add_url_rule("/sparql", view_func=sparql, methods=["GET", "POST", "OPTIONS"])
    site.hooks.menu.append(MenuEntry("sparql", "SPARQL"))
