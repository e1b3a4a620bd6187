"""Refuses queries that would reach other servers or change something.

LOAD and the other updates are no queries to the parser, and FROM only names a graph of the store.
"""

import re
from itertools import accumulate

from faszikel.core.i18n import Text
from faszikel.ontology.rdf.service_guard import calls_service, parser_objection
from faszikel.sparql.run import QueryError, syntax_error

_PROLOGUE = re.compile(r"(?:\s|#.*|(?:base|prefix)[^<]*<[^>]*>)*+", re.I)
_UPDATE = re.compile("insert|delete|load|clear|drop|create|copy|move|add|with", re.I)
_BRACKET = re.compile(r"([(\[{])|[)\]}]")
_DEEPEST = 200  # the parser overflows its stack at some depth, which ends the process


class ForbiddenQueryError(QueryError):
    """A query has a keyword that is not allowed."""

    def __init__(self, keyword: str) -> None:
        super().__init__(keyword)
        self.keyword = keyword

    @property
    def message(self) -> Text:
        return f"{self.keyword} is not allowed: a query only reads, and only from this catalogue."


def refuse_unsafe(query: str) -> None:
    """Raise a QueryError unless the text is a valid query without SERVICE."""
    if max(accumulate(1 if opens else -1 for opens in _BRACKET.findall(query)), default=0) > _DEEPEST:
        raise QueryError(f"The query nests more than {_DEEPEST} brackets. Write it with fewer.")
    if fault := parser_objection(query):
        prologue = _PROLOGUE.match(query)
        if update := _UPDATE.match(query, prologue.end() if prologue else 0):
            raise ForbiddenQueryError(update[0].upper())
        raise syntax_error(query, fault)
    if calls_service(query):
        raise ForbiddenQueryError("SERVICE")
