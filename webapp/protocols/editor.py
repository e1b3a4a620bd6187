"""The SPARQL page for researchers."""

from typing import NamedTuple

from flask import Response, abort, make_response, render_template
from werkzeug.datastructures import MultiDict

from faszikel.core.i18n import ENGLISH, Text, current_language, tr, translate
from faszikel.ontology.rdf.namespaces import PREFIXES
from faszikel.sparql.guard import ForbiddenQueryError
from faszikel.sparql.limits import QueryLimitError, read_limits
from faszikel.sparql.query_workers import QueryWorkerPool
from faszikel.sparql.run import QueryError, QuerySyntaxError, named_queries, purpose
from faszikel.sparql.visitor_query import QueryRequest
from faszikel.webapp.protocols.media import GRAPH_LABELS
from faszikel.webapp.site import current_view

SHOWN_ROWS = 500

_FIRST_QUERY = """SELECT ?reference ?title ?dates ?unit WHERE {
  ?unit fz:level level:file ;
        rico:title ?title .
  OPTIONAL { ?unit rico:identifier ?reference }
  OPTIONAL { ?unit rico:date ?dates }
}
LIMIT 25"""
_TABLE_LABELS = {"csv": "CSV", "tsv": "TSV", "json": "JSON", "xml": "XML"}


class QueryProblem(NamedTuple):
    text: Text
    language: str


def _purpose(query: str) -> QueryProblem:
    english = purpose(query)
    text = translate(english)
    return QueryProblem(text, ENGLISH if text == english else current_language())


def _describe_limit(error: QueryLimitError) -> Text:
    match error.limit:
        case "seconds":
            return tr(
                "The query has no result, because it ran for more than {seconds:g} seconds. Make it narrower.",
                seconds=error.value,
            )
        case "rows":
            return tr(
                "The query has no result, because it has more than {rows} rows."
                " Fetch them in parts, with LIMIT and OFFSET.",
                rows=round(error.value),
            )
        case "answer_megabytes":
            return tr(
                "The query has no result, because its answer is larger than {megabytes:g} MB. Fetch it in parts.",
                megabytes=error.value,
            )
        case "memory_megabytes":
            return tr(
                "The query has no result, because it needed more than {megabytes:g} MB of memory."
                " Sort or group fewer rows.",
                megabytes=error.value,
            )
        case "workers":
            return tr("The query has no result, because too many others are running. Try again in a moment.")
        case _:
            return tr(
                "The query has no result, because it is too large or too deeply nested. Make it simpler."
            )


def _describe_syntax_error(error: QuerySyntaxError) -> Text:
    match error.kind:
        case "prefix":
            return tr(
                "The query uses the prefix {prefix}: without declaring it. Predefined are {known}.",
                prefix=error.near,
                known=", ".join(PREFIXES),
            )
        case "grouping":
            return tr(
                "The query selects a variable that is neither in GROUP BY nor counted or otherwise aggregated."
            )
        case "end":
            return tr(
                "The query is not valid SPARQL in line {line}: it ends too early."
                " Look for a missing bracket or quotation mark.",
                line=error.line,
            )
        case _:
            return tr(
                "The query is not valid SPARQL in line {line}, near '{near}'."
                " Look for a misspelling, or a missing bracket or full stop.",
                line=error.line,
                near=error.near,
            )


def _complaint(error: QueryError) -> list[QueryProblem]:
    """Return the paragraphs that explain an error. Oxigraph speaks only English, so its words follow a translation."""
    text = error.message
    if isinstance(error, QueryLimitError):
        text = _describe_limit(error)
    elif isinstance(error, QuerySyntaxError):
        text = _describe_syntax_error(error)
    elif isinstance(error, ForbiddenQueryError):
        text = tr(
            "{keyword} is not allowed: a query only reads, and only from this catalogue.",
            keyword=error.keyword,
        )
    if isinstance(text, str) and current_language() != ENGLISH:
        summary = tr("The query cannot be answered.")
        return [QueryProblem(summary, current_language()), QueryProblem(text, ENGLISH)]
    return [QueryProblem(text, current_language())]


def _excerpt(query: str, error: QueryError) -> list[tuple[int, str, bool]]:
    """The lines around a syntax error, each with its number and whether it is the one."""
    faulty = error.line if isinstance(error, QuerySyntaxError) and error.line else -2
    return [(n, line, n == faulty) for n, line in enumerate(query.split("\n"), 1) if abs(n - faulty) < 2]


def page(pool: QueryWorkerPool, stated: MultiDict[str, str]) -> Response:
    view, example = current_view(), stated.get("example", "")
    if example and example not in named_queries():
        abort(404)
    query = (stated.get("query") or named_queries().get(example, "")).replace("\r\n", "\n")
    outcome: dict[str, object] = {}
    status = 200
    if query.strip():
        try:
            outcome = {"result": pool.ask(view, QueryRequest(query, preview=SHOWN_ROWS))}
        except QueryError as error:
            outcome = {"complaint": _complaint(error), "excerpt": _excerpt(query, error)}
            status = (
                400 if not isinstance(error, QueryLimitError) else 503 if error.limit == "workers" else 422
            )
    text = render_template(
        "protocols/sparql.html",
        query=query if query.strip() else _FIRST_QUERY,
        example=example,
        examples={name: _purpose(text) for name, text in named_queries().items()},
        prefixes=PREFIXES,
        limits=read_limits(view.catalogue),
        base=view.base,
        graph_labels=GRAPH_LABELS,
        table_labels=_TABLE_LABELS,
        **outcome,
    )
    return make_response(text, status)
