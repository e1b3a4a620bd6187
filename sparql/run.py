"""Runs SPARQL, given as text or by the name of a .rq file in this folder."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pyoxigraph import Literal, NamedNode, QueryBoolean, QuerySolutions, QueryTriples, Store, Variable

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import Text, tr
from faszikel.ontology.rdf.namespaces import PREFIXES

if TYPE_CHECKING:
    from faszikel.catalogue.views.view import View

QUERY_FOLDER = Path(__file__).parent
NAMED = QUERY_FOLDER / "named"

QueryBinding = str | int | NamedNode | Literal  # a str is text, never an IRI
ResultRow = dict[str, str]  # each variable's text or IRI; empty where it is unbound
QueryResult = QuerySolutions | QueryBoolean | QueryTriples

_NAME = re.compile(r"[a-z0-9][a-z0-9-]*(?:/[a-z0-9][a-z0-9_-]*)*")
_PARSER_MESSAGE = re.compile(
    r"error at (?P<line>\d+):(?P<column>\d+): expected (?:one of )?(?P<expected>.*)", re.S
)
_IRI_TEXT_OR_COMMENT = re.compile(r"<[^<>\s]*>|\"[^\"\n]*\"|'[^'\n]*'|#.*")
_USED_PREFIX = re.compile(r"(?<![\w?$-])([A-Za-z][\w-]*):")


class QueryError(FaszikelError):
    """A query is wrong, or not allowed."""


class QuerySyntaxError(QueryError):
    """A query is not valid SPARQL. `line` is 0 if the place is not known."""

    def __init__(self, kind: str, near: str = "", line: int = 0) -> None:
        super().__init__(kind, near, line)
        self.kind, self.near, self.line = kind, near, line

    @property
    def message(self) -> Text:
        messages = {
            "prefix": tr(
                "The query uses the prefix {prefix}: without declaring it. Predefined are {known}.",
                prefix=self.near,
                known=", ".join(PREFIXES),
            ),
            "grouping": tr(
                "The query selects a variable that is neither in GROUP BY nor counted or otherwise aggregated."
            ),
            "end": tr(
                "The query is not valid SPARQL in line {line}: it ends too early."
                " Look for a missing bracket or quotation mark.",
                line=self.line,
            ),
            "token": tr(
                "The query is not valid SPARQL in line {line}, near '{near}'."
                " Look for a misspelling, or a missing bracket or full stop.",
                line=self.line,
                near=self.near,
            ),
        }
        return messages[self.kind]


@cache
def named_queries() -> Mapping[str, str]:
    """Return the text of each query for researchers, by name."""
    return {path.stem: path.read_text(encoding="utf-8") for path in sorted(NAMED.glob("*.rq"))}


def query_purpose(query: str) -> str:
    """Return the comment in the first line of a .rq file, which says what the query is for."""
    return query.partition("\n")[0].lstrip("# ")


@cache
def _read_query(name: str) -> str:
    return named_queries().get(name) or (QUERY_FOLDER / f"{name}.rq").read_text(encoding="utf-8")


def run_query(
    store: Store, query: str, base: str, bindings: Mapping[str, QueryBinding] | None = None
) -> QueryResult:
    """Run a query on a store.

    `query` is SPARQL, the name of a named query, or the path of a .rq file below this folder without its suffix.
    Oxigraph binds only variables that the query selects. A query that Faszikel did not write must pass
    `guard.refuse_unsafe` first.
    """
    text = _read_query(query) if _NAME.fullmatch(query) else query
    terms: dict[Variable, Any] = {
        Variable(name): Literal(value) if isinstance(value, str | int) else value
        for name, value in (bindings or {}).items()
    }
    try:
        return store.query(text, base_iri=base, prefixes=PREFIXES, substitutions=terms)
    except SyntaxError as error:
        raise syntax_error(text, str(error.msg)) from None


def _undeclared_prefix(query: str) -> str | None:
    declared = {*PREFIXES, *re.findall(r"(?i)prefix\s+([\w-]*):", query)}
    used = _USED_PREFIX.findall(_IRI_TEXT_OR_COMMENT.sub(" ", query))
    return next((prefix for prefix in used if prefix not in declared), None)


def _error_offset(query: str, line: int, column: int, expected: list[str]) -> int:
    """Return where the wrong token begins. Oxigraph names the place where the longest token that it tried ended."""
    offset = sum(len(earlier) + 1 for earlier in query.split("\n")[: line - 1]) + column - 1
    keywords = [token for token in expected if re.fullmatch("[A-Z][A-Z_0-9]+", token)]
    only_keywords_fit = len(keywords) == len(set(expected) - {"[_]"})
    if only_keywords_fit:
        return max(0, offset - min(map(len, keywords), default=0))
    return offset


def syntax_error(query: str, parser_message: str) -> QueryError:
    """Turn Oxigraph's message, which lists every token that it tried, into an error that says what to do."""
    place = _PARSER_MESSAGE.match(parser_message)
    if not place:
        return QueryError(tr("The query is not valid SPARQL: {cause}.", cause=parser_message))
    if prefix := _undeclared_prefix(query):
        return QuerySyntaxError("prefix", prefix)
    if "variable that is unbound" in parser_message:
        return QuerySyntaxError("grouping")
    offset = _error_offset(query, int(place["line"]), int(place["column"]), place["expected"].split(", "))
    rest = query[offset:].lstrip()
    if not rest:
        return QuerySyntaxError("end", "", query.rstrip().count("\n") + 1)
    near = rest[:30].partition("\n")[0].strip()
    return QuerySyntaxError("token", near, query.count("\n", 0, len(query) - len(rest)) + 1)


def select_rows(view: "View", query: str, **bindings: QueryBinding) -> Iterator[ResultRow]:
    """Yield the answers to a SELECT query, given as text or by name."""
    solutions = run_query(view.store, query, view.base, bindings)
    if not isinstance(solutions, QuerySolutions):
        raise QueryError(tr("This must be a SELECT query."))
    names = [variable.value for variable in solutions.variables]
    for solution in solutions:
        yield {name: "" if term is None else term.value for name, term in zip(names, solution, strict=True)}
