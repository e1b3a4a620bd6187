"""The SPARQL page for researchers."""

import re
from typing import NamedTuple

from flask import Response, abort, make_response, render_template
from werkzeug.datastructures import MultiDict

from faszikel.ontology.rdf.namespaces import PREFIXES
from faszikel.sparql.guard import ForbiddenQueryError
from faszikel.sparql.limits import QueryLimitError, read_limits
from faszikel.sparql.query_workers import QueryWorkerPool
from faszikel.sparql.run import QueryError, QuerySyntaxError, named_queries, purpose
from faszikel.sparql.visitor_query import QueryRequest
from faszikel.webapp.language import language, number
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
_GERMAN = re.compile("^# de: (.*)", re.M)
_INVALID = {
    "prefix": "Das Präfix {near}: ist weder vordefiniert noch mit PREFIX deklariert.",
    "grouping": "Die Abfrage wählt eine Variable aus, die weder in GROUP BY steht noch gezählt oder aggregiert wird.",
    "end": "Die Abfrage endet in Zeile {line} zu früh. Fehlt eine Klammer oder ein Anführungszeichen?",
    "token": "Die Abfrage ist in Zeile {line} bei „{near}“ kein gültiges SPARQL. Ist ein Wort verschrieben, oder"
    " fehlt eine Klammer oder ein Punkt?",
}
_STOPPED = {
    "seconds": "sie länger als {} Sekunden lief. Grenzen Sie sie ein",
    "rows": "sie mehr als {} Zeilen ergibt. Rufen Sie diese mit LIMIT und OFFSET in Teilen ab",
    "answer_megabytes": "die Antwort größer als {} MB ist. Rufen Sie diese in Teilen ab",
    "memory_megabytes": "sie mehr als {} MB Speicher brauchte. Sortieren oder gruppieren Sie weniger Zeilen",
    "workers": "gerade zu viele andere laufen. Versuchen Sie es gleich noch einmal",
    "": "sie zu groß oder zu tief verschachtelt ist. Vereinfachen Sie sie",
}


class QueryProblem(NamedTuple):
    text: str
    language: str


def _purpose(query: str) -> QueryProblem:
    german = _GERMAN.search(query) if language() == "de" else None
    return QueryProblem(german[1], "de") if german else QueryProblem(purpose(query), "en")


def _complaint(error: QueryError) -> list[QueryProblem]:
    """Oxigraph speaks only English, so its own words may follow the German ones."""
    english = QueryProblem(str(error), "en")
    if language() != "de":
        return [english]
    if isinstance(error, QueryLimitError):
        cause = _STOPPED[error.limit].format(number(round(error.value)))
        return [QueryProblem(f"Die Abfrage hat kein Ergebnis, weil {cause}.", "de")]
    if isinstance(error, ForbiddenQueryError):
        return [
            QueryProblem(
                f"{error.keyword} ist nicht erlaubt: Eine Abfrage liest nur, und nur in diesem Katalog.", "de"
            )
        ]
    if isinstance(error, QuerySyntaxError):
        return [QueryProblem(_INVALID[error.kind].format(near=error.near, line=error.line), "de")]
    return [QueryProblem("Die Abfrage lässt sich nicht beantworten.", "de"), english]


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
