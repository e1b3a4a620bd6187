"""Refuses queries that would reach other servers or change something.

Only SERVICE needs a check of its own. The query parser rejects LOAD and the other updates, and FROM only names a
graph of the store.
"""

import re
from itertools import accumulate

from faszikel.core.i18n import Text, tr
from faszikel.ontology.rdf.service_guard import calls_service, find_syntax_error
from faszikel.sparql.run import QueryError, syntax_error

_PROLOGUE = re.compile(r"(?:\s|#.*|(?:base|prefix)[^<]*<[^>]*>)*+", re.I)
_UPDATE = re.compile("insert|delete|load|clear|drop|create|copy|move|add|with", re.I)
_BRACKET = re.compile(r"([(\[{])|[)\]}]")
_MAX_DEPTH = 200  # the parser overflows its stack at some depth, which ends the process


class ForbiddenQueryError(QueryError):
    """A query has a keyword that is not allowed."""

    def __init__(self, keyword: str) -> None:
        super().__init__(keyword)
        self.keyword = keyword

    @property
    def message(self) -> Text:
        return tr(
            "{keyword} is not allowed: a query only reads, and only from this catalogue.",
            keyword=self.keyword,
        )


def _nesting_depth(query: str) -> int:
    steps = (1 if opening_bracket else -1 for opening_bracket in _BRACKET.findall(query))
    return max(accumulate(steps), default=0)


def _update_keyword(query: str) -> str | None:
    """Return the keyword with which the text begins if it is an update, such as DELETE."""
    prologue = _PROLOGUE.match(query)
    update = _UPDATE.match(query, prologue.end() if prologue else 0)
    return update[0].upper() if update else None


def refuse_unsafe(query: str) -> None:
    """Raise a QueryError unless the text is a valid query without SERVICE."""
    if _nesting_depth(query) > _MAX_DEPTH:
        raise QueryError(
            tr("The query nests more than {depth} brackets. Write it with fewer.", depth=_MAX_DEPTH)
        )
    if parser_message := find_syntax_error(query):
        if keyword := _update_keyword(query):
            raise ForbiddenQueryError(keyword)
        raise syntax_error(query, parser_message)
    if calls_service(query):
        raise ForbiddenQueryError("SERVICE")
