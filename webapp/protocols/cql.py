"""Parses CQL, the query language of SRU, as far as the search index can answer it."""

import re
from collections import deque
from collections.abc import Callable

from faszikel.ontology.levels import level_index
from faszikel.webapp.search.query import SearchQuery

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|[()/"]|[=<>]+|[^\s()/"=<>]+', re.S)
_DATE = re.compile(
    r"(?P<iso_year>[0-9]{1,4})(?:-[0-9]{2}){0,2}|[0-9]{1,2}\.[0-9]{1,2}\.(?P<dotted_year>[0-9]{4})"
)
_BOOLEAN_OPERATORS = ("and", "or", "not", "prox")
_EQUALS = ("=", "==", "===", "exact", "equal")  # Archives Online's implementers also send ===
_RELATIONS = (*_EQUALS, "all", "any", "adj", "within", "encloses", "<", ">", "<=", ">=", "<>")
_MAX_LENGTH = 2000
_MAX_OPERATORS = 30  # an opening bracket counts as one


class SruDiagnosticError(Exception):
    """A request cannot be answered. `number` and the message are from SRU's list, info:srw/diagnostic/1."""

    def __init__(self, number: int, message: str, details: object = "") -> None:
        super().__init__(message)
        self.number, self.details = number, str(details)


def _unsupported_relation(relation: str) -> SruDiagnosticError:
    return SruDiagnosticError(19, "Unsupported relation", relation)


def _to_search_syntax(relation: str, term: str) -> str:
    """Return a term in the syntax of the site's search. Of that syntax, the term itself may use only a final *."""
    if relation not in (*_EQUALS, "all", "any", "adj"):
        raise _unsupported_relation(relation)
    words = term.replace('"', " ").split()
    is_phrase = len(words) > 1 and relation not in ("all", "any", "=")
    if is_phrase:
        return f'"{" ".join(words)}"'
    plain_words = (word.lstrip("-").lower() for word in words)  # so that neither -word nor OR is an operator
    separator = " OR " if relation == "any" else " "
    return separator.join(filter(None, plain_words))


def _reference_query(relation: str, term: str) -> SearchQuery:
    if relation not in (*_EQUALS, "all", "adj"):
        raise _unsupported_relation(relation)
    return SearchQuery(reference=term.removesuffix("*").strip())


def _level_query(relation: str, term: str) -> SearchQuery:
    if relation not in (*_EQUALS, "all", "adj"):
        raise _unsupported_relation(relation)
    level = level_index().find(term)
    return SearchQuery(level=level.name if level else term)


def _read_years(term: str, max_dates: int) -> list[int]:
    """Return the year of each date in a term."""
    dates = [_DATE.fullmatch(text) for text in term.replace("/", " ").split()]
    if not all(dates) or len(dates) > max_dates:
        raise SruDiagnosticError(36, "Term in invalid format for index or relation", term)
    return [int(date["iso_year"] or date["dotted_year"]) for date in dates if date]


def _date_query(relation: str, term: str) -> SearchQuery:
    """Return a query for the units whose dates overlap the term's years. Months and days are ignored."""
    is_comparison = relation.startswith(("<", ">"))
    years = _read_years(term, max_dates=1 if is_comparison else 2)
    if not years:
        return SearchQuery()
    if relation in (*_EQUALS, "within"):
        return SearchQuery(first_year=min(years), last_year=max(years))
    match relation:
        case "encloses":
            return SearchQuery(all_of=tuple(SearchQuery(first_year=year, last_year=year) for year in years))
        case ">":
            return SearchQuery(first_year=years[0] + 1)
        case ">=":
            return SearchQuery(first_year=years[0])
        case "<":
            return SearchQuery(last_year=years[0] - 1)
        case "<=":
            return SearchQuery(last_year=years[0])
    raise _unsupported_relation(relation)


# For each index, the function that makes a query from a relation and a term.
INDEXES: dict[str, Callable[[str, str], SearchQuery]] = {
    "cql.serverChoice": lambda relation, term: SearchQuery(words=_to_search_syntax(relation, term)),
    "cql.allRecords": lambda relation, term: SearchQuery(),
    "isad.reference": _reference_query,
    "isad.title": lambda relation, term: SearchQuery(title=_to_search_syntax(relation, term)),
    "isad.date": _date_query,
    "isad.descriptionlevel": _level_query,
}
# A query may write an index in either case, without its prefix, or under one of three other names.
_INDEXES_BY_SPELLING = {
    **{name.lower(): make_query for name, make_query in INDEXES.items()},
    **{name.lower().partition(".")[2]: make_query for name, make_query in INDEXES.items()},
    "dc.title": INDEXES["isad.title"],
    "dc.date": INDEXES["isad.date"],
    "cql.keywords": INDEXES["cql.serverChoice"],
}


def _parse_term(tokens: deque[str]) -> str:
    """Take the next token, and return it without its quotation marks and backslashes."""
    token = tokens.popleft() if tokens else ""
    if token in ("", '"') or token[0] in "()/=<>":
        raise SruDiagnosticError(10, "Query syntax error", f"A term is missing before {token or 'the end'}")
    if token.startswith('"'):
        return re.sub(r"(?s)\\(.)", r"\1", token[1:-1])
    return token


def _parse_clause(tokens: deque[str]) -> SearchQuery:
    """Parse a query in brackets, a term alone, or an index with a relation and a term."""
    if tokens and tokens[0] == "(":
        tokens.popleft()
        inner = _parse_clauses(tokens)
        if not tokens:
            raise SruDiagnosticError(13, "Invalid or unsupported use of parentheses")
        tokens.popleft()
        return inner
    index_or_term = _parse_term(tokens)
    is_term_alone = not tokens or tokens[0].lower() in (*_BOOLEAN_OPERATORS, ")", "sortby")
    if is_term_alone:
        return SearchQuery(words=_to_search_syntax("=", index_or_term))
    relation = tokens.popleft().lower().removeprefix("cql.")
    if tokens and tokens[0] == "/":
        modifier = tokens[1] if len(tokens) > 1 else ""
        raise SruDiagnosticError(20, "Unsupported relation modifier", modifier)
    term = _parse_term(tokens)
    if relation not in _RELATIONS:
        raise _unsupported_relation(relation)
    make_query = _INDEXES_BY_SPELLING.get(index_or_term.lower())
    if not make_query:
        raise SruDiagnosticError(16, "Unsupported index", index_or_term)
    return make_query(relation, term)


def _parse_clauses(tokens: deque[str]) -> SearchQuery:
    """Parse clauses up to a closing bracket or the end. CQL's operators have one rank, and bind from the left."""
    query = _parse_clause(tokens)
    while tokens and tokens[0] != ")":
        operator = tokens.popleft().lower()
        if operator == "and":
            query = SearchQuery(all_of=(query, _parse_clause(tokens)))
        elif operator == "or":
            query = SearchQuery(any_of=(query, _parse_clause(tokens)))
        elif operator == "not":
            query = SearchQuery(all_of=(query,), none_of=(_parse_clause(tokens),))
        elif operator == "prox":
            raise SruDiagnosticError(39, "Proximity not supported")
        elif operator == "sortby":
            raise SruDiagnosticError(80, "Sort not supported")
        else:
            raise SruDiagnosticError(10, "Query syntax error", f"Expected and, or or not before {operator}")
    return query


def read_cql(text: str) -> SearchQuery:
    """Return the search that a CQL query asks for, or raise an SruDiagnosticError."""
    if len(text) > _MAX_LENGTH:
        raise SruDiagnosticError(12, "Too many characters in query", _MAX_LENGTH)
    tokens = deque(_TOKEN.findall(text))
    if sum(token.lower() in (*_BOOLEAN_OPERATORS, "(") for token in tokens) > _MAX_OPERATORS:
        raise SruDiagnosticError(38, "Too many boolean operators in query", _MAX_OPERATORS)
    query = _parse_clauses(tokens)
    if tokens:
        raise SruDiagnosticError(13, "Invalid or unsupported use of parentheses")
    return query
