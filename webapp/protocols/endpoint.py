"""Serves /sparql: the query operation of the SPARQL 1.1 Protocol, and its service description."""

from urllib.parse import parse_qsl

from flask import Flask, Response, abort, current_app, request
from werkzeug.datastructures import MultiDict

from faszikel.core.i18n import ENGLISH, in_language
from faszikel.ontology.rdf.namespaces import FZ, RDF, RICO
from faszikel.ontology.rdf.ntriples import literal
from faszikel.ontology.rdf.serialization import RDF_FORMATS
from faszikel.sparql.limits import read_limits
from faszikel.sparql.query_workers import QueryWorkerPool
from faszikel.sparql.run import QueryError
from faszikel.sparql.visitor_query import SPREADSHEET, QueryRequest, SerializedResult
from faszikel.webapp.protocols.media_types import (
    GRAPH_TYPES,
    HTML_TYPES,
    TABLE_TYPES,
    allow_cross_origin,
    busy_response,
    graph_response,
    negotiate_format,
    text_response,
)
from faszikel.webapp.protocols.query_page import render_query_page, status_for_error
from faszikel.webapp.site import MenuEntry, current_site, current_view

_FORM_TYPE = "application/x-www-form-urlencoded"
_QUERY_TYPE = "application/sparql-query"
_UPDATE_TYPE = "application/sparql-update"
_RESULT_TYPES = {**TABLE_TYPES, **GRAPH_TYPES}

_SD = "http://www.w3.org/ns/sparql-service-description#"
_VOID = "http://rdfs.org/ns/void#"
_W3C_FORMAT_NAMES = [
    *(f"SPARQL_Results_{name.upper()}" for name in TABLE_TYPES),
    "Turtle",
    "JSON-LD",
    "RDF_XML",
    "N-Triples",
]


def _read_parameters() -> MultiDict[str, str]:
    """Return the parameters from the address and the body.

    Bytes that are not UTF-8 are refused, since replacing them would change the query.
    """
    is_post = request.method == "POST"
    if is_post and request.mimetype not in (_FORM_TYPE, _QUERY_TYPE, _UPDATE_TYPE):
        abort(text_response(f"A query is posted as {_FORM_TYPE} or {_QUERY_TYPE}.", 415))
    try:
        body = request.get_data().decode("utf-8-sig") if is_post else ""
        pairs = parse_qsl(request.query_string.decode("utf-8"), keep_blank_values=True, errors="strict")
        if is_post and request.mimetype == _FORM_TYPE:
            pairs += parse_qsl(body, keep_blank_values=True, errors="strict")
        elif is_post:
            pairs.append(("query" if request.mimetype == _QUERY_TYPE else "update", body))
    except UnicodeError:
        abort(text_response("A query must be in UTF-8.", 400))
    return MultiDict(pairs)


def _refuse_unsupported(parameters: MultiDict[str, str], base: str) -> None:
    """End the request if it holds an update or several queries, or names a graph."""
    if "update" in parameters:
        abort(text_response("Updates are not allowed: this endpoint only reads.", 403))
    if len(parameters.getlist("query")) > 1:
        abort(text_response("A request may hold only one query.", 400))
    other_default_graphs = set(parameters.getlist("default-graph-uri")) - {"", base}
    if other_default_graphs or any(parameters.getlist("named-graph-uri")):
        text = "There is only the default graph. Leave default-graph-uri and named-graph-uri out."
        abort(text_response(text, 400))


def _describe_service() -> str:
    """Return the service description in N-Triples."""
    view = current_view()
    service, dataset, graph = (f"<{view.base}sparql{fragment}>" for fragment in ("", "#dataset", "#graph"))
    limits = read_limits(view.catalogue)
    note = f"Read-only. A query may take {limits.seconds:g} seconds and give {limits.rows} rows."
    statements = [
        f"{service} <{RDF}type> <{_SD}Service>",
        f"{service} <{_SD}endpoint> {service}",
        f"{service} <{_SD}supportedLanguage> <{_SD}SPARQL11Query>",
        *(
            f"{service} <{_SD}resultFormat> <http://www.w3.org/ns/formats/{name}>"
            for name in _W3C_FORMAT_NAMES
        ),
        f"{service} <http://purl.org/dc/terms/description> {literal(note)}@en",
        f"{service} <{_SD}defaultDataset> {dataset}",
        f"{dataset} <{RDF}type> <{_SD}Dataset>",
        f"{dataset} <{_SD}defaultGraph> {graph}",
        f"{graph} <{RDF}type> <{_SD}Graph>",
        f"{graph} <{_VOID}uriSpace> {literal(view.base)}",
        *(f"{graph} <{_VOID}vocabulary> <{namespace[:-1]}>" for namespace in (RICO, FZ)),
    ]
    return "".join(f"{statement} .\n" for statement in statements)


def _build_query_request(parameters: MultiDict[str, str]) -> QueryRequest:
    """Return the query with a format for a table and one for a graph. Only the worker finds out which it gives."""
    named_format = parameters.get("download") or parameters.get("format", "")
    if parameters.get("download") == "csv":
        table_format = SPREADSHEET
    elif named_format in TABLE_TYPES:
        table_format = named_format
    else:
        table_format = negotiate_format(TABLE_TYPES)
    graph_format = named_format if named_format in GRAPH_TYPES else negotiate_format(GRAPH_TYPES)
    return QueryRequest(parameters["query"], table_format, graph_format)


def _answer_program(pool: QueryWorkerPool, parameters: MultiDict[str, str]) -> Response:
    """Run the query, and return its result as a file or its error as plain text."""
    try:
        result = pool.ask(current_view(), _build_query_request(parameters))
    except QueryError as error:
        text = in_language(error, ENGLISH)  # a program names no language, and would get German
        status = status_for_error(error)
        return busy_response(text) if status == 503 else text_response(text, status)
    assert isinstance(result, SerializedResult)
    format_name = "csv" if result.format == SPREADSHEET else result.format
    response = Response(result.content, mimetype=_RESULT_TYPES[format_name][0])
    if parameters.get("download"):
        suffix = RDF_FORMATS.get(format_name, format_name)
        response.headers.set("Content-Disposition", "attachment", filename=f"result.{suffix}")
    return allow_cross_origin(response)


def _wants_page(parameters: MultiDict[str, str]) -> bool:
    """True if the result is to be shown on the query page: no format is named, and the client prefers HTML."""
    if parameters.get("format") in _RESULT_TYPES or parameters.get("download") in _RESULT_TYPES:
        return False
    return negotiate_format({**_RESULT_TYPES, **HTML_TYPES}) == "html"


def _answer_without_query(pool: QueryWorkerPool, parameters: MultiDict[str, str]) -> Response:
    """Return the query page to a browser, and the service description to a program that asks for RDF."""
    if request.method != "POST":
        format_name = parameters.get("format", "")
        if format_name not in GRAPH_TYPES:
            format_name = negotiate_format({**HTML_TYPES, **GRAPH_TYPES})
        if format_name == "html":
            return render_query_page(pool, parameters)
        if format_name:
            return graph_response([_describe_service()], format_name, "service")
    return text_response("The request has no query.", 400)


def _answer_preflight() -> Response:
    """Answer the OPTIONS request that a browser sends before another site's script may query."""
    response = allow_cross_origin(current_app.make_default_options_response())
    if not current_site().is_internal:
        response.headers["Access-Control-Allow-Methods"] = "GET, POST"
        response.headers["Access-Control-Allow-Headers"] = "Accept, Content-Type"
        response.headers["Access-Control-Max-Age"] = "86400"
    return response


def sparql() -> Response:
    if request.method == "OPTIONS":
        return _answer_preflight()
    parameters = _read_parameters()
    _refuse_unsupported(parameters, current_view().base)
    pool = current_app.extensions["faszikel.pool"]
    if "query" not in parameters:
        response = _answer_without_query(pool, parameters)
    elif _wants_page(parameters):
        response = render_query_page(pool, parameters)
    else:
        response = _answer_program(pool, parameters)
    response.vary.add("Accept")
    return response


def register(app: Flask) -> None:
    site = app.extensions["faszikel"]
    read_limits(site.catalogue)  # a wrong setting stops the start, not the first visitor
    app.extensions["faszikel.pool"] = QueryWorkerPool()
    app.add_url_rule("/sparql", view_func=sparql, methods=["GET", "POST", "OPTIONS"])
    site.hooks.menu.append(MenuEntry("sparql", "SPARQL"))
