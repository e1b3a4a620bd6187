"""Renders the query page, on which researchers write and run SPARQL."""

from typing import NamedTuple

from flask import Response, abort, make_response, render_template
from werkzeug.datastructures import MultiDict

from faszikel.core.i18n import ENGLISH, current_language, translate
from faszikel.ontology.rdf.namespaces import PREFIXES
from faszikel.sparql.limits import QueryLimitError, read_limits
from faszikel.sparql.query_workers import QueryWorkerPool
from faszikel.sparql.run import QueryError, QuerySyntaxError, named_queries, query_purpose
from faszikel.sparql.visitor_query import QueryRequest, ResultFormatError
from faszikel.webapp.protocols.media_types import GRAPH_LABELS
from faszikel.webapp.site import current_view

SHOWN_ROWS = 500

_DEFAULT_QUERY = """SELECT ?reference ?title ?dates ?unit WHERE {
  ?unit fz:level level:file ;
        rico:title ?title .
  OPTIONAL { ?unit rico:identifier ?reference }
  OPTIONAL { ?unit rico:date ?dates }
}
LIMIT 25"""
_TABLE_LABELS = {"csv": "CSV", "tsv": "TSV", "json": "JSON", "xml": "XML"}


class ExampleLabel(NamedTuple):
    text: str
    language: str


class QueryLine(NamedTuple):
    number: int
    text: str
    has_error: bool


def status_for_error(error: QueryError) -> int:
    """Return the HTTP status for a query that failed, on the page and at the endpoint alike."""
    if isinstance(error, QueryLimitError):
        return 503 if error.limit == "workers" else 422
    return 406 if isinstance(error, ResultFormatError) else 400


def _label_example(query: str) -> ExampleLabel:
    """Return what a named query is for: in the current language, or in English if there is no translation."""
    english = query_purpose(query)
    text = translate(english)
    return ExampleLabel(text, ENGLISH if text == english else current_language())


def _lines_around_error(query: str, error: QueryError) -> list[QueryLine]:
    """Return the line of a syntax error with its two neighbours, or nothing if the error has no line."""
    if not isinstance(error, QuerySyntaxError) or not error.line:
        return []
    return [
        QueryLine(number, text, has_error=number == error.line)
        for number, text in enumerate(query.split("\n"), 1)
        if abs(number - error.line) <= 1
    ]


def render_query_page(pool: QueryWorkerPool, parameters: MultiDict[str, str]) -> Response:
    """Return the page. If the request has a query or names an example, the page shows its result or its error."""
    view = current_view()
    example = parameters.get("example", "")
    if example and example not in named_queries():
        abort(404)
    query = (parameters.get("query") or named_queries().get(example, "")).replace("\r\n", "\n")
    result_or_error: dict[str, object] = {}
    status = 200
    if query.strip():
        try:
            result_or_error = {"result": pool.ask(view, QueryRequest(query, preview=SHOWN_ROWS))}
        except QueryError as error:
            result_or_error = {"error": error.message, "error_lines": _lines_around_error(query, error)}
            status = status_for_error(error)
    else:
        query = _DEFAULT_QUERY
    page = render_template(
        "protocols/sparql.html",
        query=query,
        example=example,
        examples={name: _label_example(text) for name, text in named_queries().items()},
        prefixes=PREFIXES,
        limits=read_limits(view.catalogue),
        base=view.base,
        graph_labels=GRAPH_LABELS,
        table_labels=_TABLE_LABELS,
        **result_or_error,
    )
    return make_response(page, status)
