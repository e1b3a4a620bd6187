"""Reads CQL, the query language of SRU, as far as it has a meaning for the search index."""

import re
from collections import deque
from collections.abc import Callable

from faszikel.ontology.levels import level_index
from faszikel.webapp.search.query import SearchQuery

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|[()/"]|[=<>]+|[^\s()/"=<>]+', re.S)
_DAY = re.compile(r"([0-9]{1,4})(?:-[0-9]{2}){0,2}|[0-9]{1,2}\.[0-9]{1,2}\.([0-9]{4})")
_JOINS = ("and", "or", "not", "prox")
_EQUAL = ("=", "==", "===", "exact", "equal")  # Archives Online's implementers also send ===
_RELATIONS = (*_EQUAL, "all", "any", "adj", "within", "encloses", "<", ">", "<=", ">=", "<>")
LONGEST = 2000
_MOST_CLAUSES = 30


class SruDiagnosticError(Exception):
    """`number` is from SRU's list of diagnostics, info:srw/diagnostic/1."""

    def __init__(self, number: int, message: str, details: object = "") -> None:
        super().__init__(message)
        self.number, self.details = number, str(details)


def _words(relation: str, term: str) -> str:
    """In the search's own syntax, of which a term may use only a final *."""
    if relation not in (*_EQUAL, "all", "any", "adj"):
        raise SruDiagnosticError(19, "Unsupported relation", relation)
    words = term.replace('"', " ").split()
    if len(words) > 1 and relation not in ("all", "any", "="):
        return f'"{" ".join(words)}"'
    plain = (word.lstrip("-").lower() for word in words)  # neither -word nor OR
    return (" OR " if relation == "any" else " ").join(filter(None, plain))


def _reference(relation: str, term: str) -> SearchQuery:
    if relation not in (*_EQUAL, "all", "adj"):
        raise SruDiagnosticError(19, "Unsupported relation", relation)
    return SearchQuery(reference=term.removesuffix("*").strip())


def _level(relation: str, term: str) -> SearchQuery:
    if relation not in (*_EQUAL, "all", "adj"):
        raise SruDiagnosticError(19, "Unsupported relation", relation)
    level = level_index().find(term)
    return SearchQuery(level=level.name if level else term)


def _dates(relation: str, term: str) -> SearchQuery:
    """Units whose dates touch these years. Dates are compared by the year."""
    days = [_DAY.fullmatch(day) for day in term.replace("/", " ").split()]
    years = [int(day[1] or day[2]) for day in days if day]
    if len(years) != len(days) or len(years) > (1 if relation[0] in "<>" else 2):
        raise SruDiagnosticError(36, "Term in invalid format for index or relation", term)
    if not years:
        return SearchQuery()
    if relation in (*_EQUAL, "within"):
        return SearchQuery(first_year=min(years), last_year=max(years))
    if relation == "encloses":
        return SearchQuery(all_of=tuple(SearchQuery(first_year=year, last_year=year) for year in years))
    if relation in (">", ">="):
        return SearchQuery(first_year=years[0] + (relation == ">"))
    if relation in ("<", "<="):
        return SearchQuery(last_year=years[0] - (relation == "<"))
    raise SruDiagnosticError(19, "Unsupported relation", relation)


INDEXES: dict[str, Callable[[str, str], SearchQuery]] = {
    "cql.serverChoice": lambda relation, term: SearchQuery(words=_words(relation, term)),
    "cql.allRecords": lambda relation, term: SearchQuery(),
    "isad.reference": _reference,
    "isad.title": lambda relation, term: SearchQuery(title=_words(relation, term)),
    "isad.date": _dates,
    "isad.descriptionlevel": _level,
}
_BY_NAME = {
    spelling.lower(): read for name, read in INDEXES.items() for spelling in (name, name.partition(".")[2])
}
_BY_NAME |= {"dc.title": _BY_NAME["title"], "dc.date": _dates, "cql.keywords": _BY_NAME["serverchoice"]}


def _term(tokens: deque[str]) -> str:
    token = tokens.popleft() if tokens else ""
    if token in ("", '"') or token[0] in "()/=<>":
        raise SruDiagnosticError(10, "Query syntax error", f"A term is missing before {token or 'the end'}")
    return re.sub(r"(?s)\\(.)", r"\1", token[1:-1]) if token[0] == '"' else token


def _clause(tokens: deque[str]) -> SearchQuery:
    if tokens and tokens[0] == "(":
        tokens.popleft()
        inner = _clauses(tokens)
        if not tokens:
            raise SruDiagnosticError(13, "Invalid or unsupported use of parentheses")
        tokens.popleft()
        return inner
    first = _term(tokens)
    if not tokens or tokens[0].lower() in (*_JOINS, ")", "sortby"):
        return SearchQuery(words=_words("=", first))
    relation = tokens.popleft().lower().removeprefix("cql.")
    if tokens and tokens[0] == "/":
        raise SruDiagnosticError(20, "Unsupported relation modifier", "".join(list(tokens)[1:2]))
    term = _term(tokens)
    if relation not in _RELATIONS:
        raise SruDiagnosticError(19, "Unsupported relation", relation)
    if first.lower() not in _BY_NAME:
        raise SruDiagnosticError(16, "Unsupported index", first)
    return _BY_NAME[first.lower()](relation, term)


def _clauses(tokens: deque[str]) -> SearchQuery:
    """CQL's operators have one rank, and bind from the left."""
    query = _clause(tokens)
    while tokens and tokens[0] != ")":
        join = tokens.popleft().lower()
        if join == "and":
            query = SearchQuery(all_of=(query, _clause(tokens)))
        elif join == "or":
            query = SearchQuery(any_of=(query, _clause(tokens)))
        elif join == "not":
            query = SearchQuery(all_of=(query,), none_of=(_clause(tokens),))
        elif join == "prox":
            raise SruDiagnosticError(39, "Proximity not supported")
        elif join == "sortby":
            raise SruDiagnosticError(80, "Sort not supported")
        else:
            raise SruDiagnosticError(10, "Query syntax error", f"Expected and, or or not before {join}")
    return query


def read_cql(text: str) -> SearchQuery:
    if len(text) > LONGEST:
        raise SruDiagnosticError(12, "Too many characters in query", LONGEST)
    tokens = deque(_TOKEN.findall(text))
    if sum(token.lower() in (*_JOINS, "(") for token in tokens) > _MOST_CLAUSES:
        raise SruDiagnosticError(38, "Too many boolean operators in query", _MOST_CLAUSES)
    query = _clauses(tokens)
    if tokens:
        raise SruDiagnosticError(13, "Invalid or unsupported use of parentheses")
    return query
