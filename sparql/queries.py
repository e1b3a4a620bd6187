"""Runs SPARQL, given as text or by the name of a .rq file in this folder."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path

from pyoxigraph import Literal, NamedNode, QueryBoolean, QuerySolutions, QueryTriples, Store, Variable

from faszikel.ontology.errors import FaszikelError
from faszikel.ontology.namespaces import PREFIXES

FOLDER = Path(__file__).parent
NAMED = FOLDER / "named"

Binding = str | int | NamedNode | Literal  # a str is text, never an IRI
Row = dict[str, str]  # each variable's text or IRI; empty where it is unbound
Result = QuerySolutions | QueryBoolean | QueryTriples

_NAME = re.compile(r"[a-z0-9][a-z0-9-]*(?:/[a-z0-9][a-z0-9_-]*)*")


class QueryError(FaszikelError):
    """A query is wrong, or not allowed."""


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


def run(store: Store, query: str, base: str, bindings: Mapping[str, Binding] | None = None) -> Result:
    """`query` is SPARQL, a named query, or the path of a .rq file below this folder without its suffix.

    Oxigraph binds only variables that the query selects. A query that Faszikel did not write must pass
    `guard.refuse_unsafe` first.
    """
    text = _from_file(query) if _NAME.fullmatch(query) else query
    terms = {
        Variable(name): Literal(value) if isinstance(value, str | int) else value
        for name, value in (bindings or {}).items()
    }
    try:
        return store.query(text, base_iri=base, prefixes=PREFIXES, substitutions=terms)
    except SyntaxError as error:
        raise QueryError(explained(text, str(error.msg))) from None


def explained(text: str, said: str) -> str:
    place = re.match(r"error at (\d+):(\d+): (.*)", said, re.S)
    if not place:
        return f"The query is not valid SPARQL: {said}."
    line, column = int(place[1]), int(place[2])
    declared = {*PREFIXES, *re.findall(r"(?i)prefix\s+([\w-]*):", text)}
    bare = re.sub(r"<[^<>\s]*>|\"[^\"\n]*\"|'[^'\n]*'|#.*", " ", text)
    if unknown := [
        prefix for prefix in re.findall(r"(?<![\w?$-])([A-Za-z][\w-]*):", bare) if prefix not in declared
    ]:
        return f"The query uses the prefix {unknown[0]}: without declaring it. Predefined are {', '.join(PREFIXES)}."
    near = (text.split("\n")[line - 1 : line] or [""])[0][max(0, column - 30) : column + 20].strip()
    expected = (
        place[3] if len(place[3]) < 120 else "look for a missing bracket, full stop or keyword before it"
    )
    return f"The query is not valid SPARQL at line {line}, column {column}, near '{near}': {expected}."


def rows(store: Store, query: str, base: str, bindings: Mapping[str, Binding] | None = None) -> Iterator[Row]:
    solutions = run(store, query, base, bindings)
    if not isinstance(solutions, QuerySolutions):
        raise QueryError("This must be a SELECT query.")
    names = [variable.value for variable in solutions.variables]
    for solution in solutions:
        yield {name: "" if term is None else term.value for name, term in zip(names, solution, strict=True)}  # type: ignore[union-attr]
