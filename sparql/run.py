"""Runs SPARQL, given as text or by the name of a .rq file in this folder."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pyoxigraph import Literal, NamedNode, QueryBoolean, QuerySolutions, QueryTriples, Store, Variable

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import Text
from faszikel.ontology.rdf.namespaces import PREFIXES

if TYPE_CHECKING:
    from faszikel.catalogue.views.view import View

FOLDER = Path(__file__).parent
NAMED = FOLDER / "named"

QueryBinding = str | int | NamedNode | Literal  # a str is text, never an IRI
ResultRow = dict[str, str]  # each variable's text or IRI; empty where it is unbound
QueryResult = QuerySolutions | QueryBoolean | QueryTriples

_NAME = re.compile(r"[a-z0-9][a-z0-9-]*(?:/[a-z0-9][a-z0-9_-]*)*")


class QueryError(FaszikelError):
    """A query is wrong, or not allowed."""


class QuerySyntaxError(QueryError):
    def __init__(self, kind: str, near: str = "", line: int = 0) -> None:
        super().__init__(kind, near, line)
        self.kind, self.near, self.line = kind, near, line

    @property
    def message(self) -> Text:
        invalid, known = f"The query is not valid SPARQL in line {self.line}", ", ".join(PREFIXES)
        return {
            "prefix": f"The query uses the prefix {self.near}: without declaring it. Predefined are {known}.",
            "grouping": "The query selects a variable that is neither in GROUP BY nor counted or otherwise aggregated.",
            "end": f"{invalid}: it ends too early. Look for a missing bracket or quotation mark.",
            "token": f"{invalid}, near '{self.near}'. Look for a misspelling, or a missing bracket or full stop.",
        }[self.kind]


@cache
def named_queries() -> Mapping[str, str]:
    """The queries for researchers, by name."""
    return {path.stem: path.read_text(encoding="utf-8") for path in sorted(NAMED.glob("*.rq"))}


def purpose(query: str) -> str:
    """The line with which a .rq file starts."""
    return query.partition("\n")[0].lstrip("# ")


@cache
def _from_file(name: str) -> str:
    return named_queries().get(name) or (FOLDER / f"{name}.rq").read_text(encoding="utf-8")


def run(
    store: Store, query: str, base: str, bindings: Mapping[str, QueryBinding] | None = None
) -> QueryResult:
    """`query` is SPARQL, a named query, or the path of a .rq file below this folder without its suffix.

    Oxigraph binds only variables that the query selects. A query that Faszikel did not write must pass
    `guard.refuse_unsafe` first.
    """
    text = _from_file(query) if _NAME.fullmatch(query) else query
    terms: dict[Variable, Any] = {
        Variable(name): Literal(value) if isinstance(value, str | int) else value
        for name, value in (bindings or {}).items()
    }
    try:
        return store.query(text, base_iri=base, prefixes=PREFIXES, substitutions=terms)
    except SyntaxError as error:
        raise syntax_error(text, str(error.msg)) from None


def syntax_error(text: str, said: str) -> QueryError:
    """From what Oxigraph said, which names every token that it tried and the place where the longest one ended."""
    place = re.match(r"error at (\d+):(\d+): expected (?:one of )?(.*)", said, re.S)
    if not place:
        return QueryError(f"The query is not valid SPARQL: {said}.")
    declared = {*PREFIXES, *re.findall(r"(?i)prefix\s+([\w-]*):", text)}
    bare = re.sub(r"<[^<>\s]*>|\"[^\"\n]*\"|'[^'\n]*'|#.*", " ", text)
    if unknown := [p for p in re.findall(r"(?<![\w?$-])([A-Za-z][\w-]*):", bare) if p not in declared]:
        return QuerySyntaxError("prefix", unknown[0])
    if "variable that is unbound" in said:
        return QuerySyntaxError("grouping")
    expected = place[3].split(", ")
    offset = sum(len(line) + 1 for line in text.split("\n")[: int(place[1]) - 1]) + int(place[2]) - 1
    keywords = [word for word in expected if re.fullmatch("[A-Z][A-Z_0-9]+", word)]
    if len(keywords) == len(set(expected) - {"[_]"}):
        offset = max(0, offset - min(map(len, keywords), default=0))
    if not text[offset:].strip():
        return QuerySyntaxError("end", "", text.rstrip().count("\n") + 1)
    offset = len(text) - len(text[offset:].lstrip())
    near = text[offset : offset + 30].partition("\n")[0].strip()
    return QuerySyntaxError("token", near, text.count("\n", 0, offset) + 1)


def select_rows(view: "View", query: str, **bindings: QueryBinding) -> Iterator[ResultRow]:
    """Yield the answers to a SELECT query, given as text or by name."""
    solutions = run(view.store, query, view.base, bindings)
    if not isinstance(solutions, QuerySolutions):
        raise QueryError("This must be a SELECT query.")
    names = [variable.value for variable in solutions.variables]
    for solution in solutions:
        yield {name: "" if term is None else term.value for name, term in zip(names, solution, strict=True)}
