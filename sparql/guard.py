"""Refuses queries that would reach other servers or change something.

Oxigraph makes an HTTP call for SERVICE and has no switch for that. Its parser needs no blanks between keywords, so
looking for the word is not enough: the parser itself is asked whether the word counts as a keyword.
"""

import re

from pyoxigraph import Store

from faszikel.ontology.namespaces import DEFAULT_BASE, PREFIXES
from faszikel.sparql.queries import QueryError

_SERVICE = re.compile("(servic)e", re.I)
_ESCAPE = re.compile(r"\\u([0-9A-Fa-f]{4})|\\U(00[01][0-9A-Fa-f]{5})")
_UPDATE = re.compile(r"(?im)(?:^|[\s>;}])(insert|delete|load|clear|drop|create|copy|move|add|with)\b(?![:-])")


def _unescaped(match: re.Match[str]) -> str:
    character = chr(min(int(match[1] or match[2], 16), 0x10FFFF))
    return character if character.isascii() and character.isalpha() else match[0]


def _parses(query: str) -> bool:
    try:
        Store().query(query, base_iri=DEFAULT_BASE, prefixes={**PREFIXES})
    except SyntaxError:
        return False
    return True


def refuse_unsafe(query: str) -> None:
    """Passes a query only if it is still one with every "service" in it misspelt.

    In a text, a name or a comment the misspelling does no harm, while as a keyword it is a syntax error.
    """
    spelled = _ESCAPE.sub(_unescaped, query)
    if _SERVICE.search(spelled) and not _parses(_SERVICE.sub(r"\1q", spelled)):
        raise QueryError(
            "SERVICE is not allowed: a query reads this catalogue only. If it has none, it is not valid SPARQL."
        )
    if (
        (update := _UPDATE.search(spelled))
        and not re.search("(?i)select|construct|describe|ask", spelled[: update.start(1)])
        and not _parses(_SERVICE.sub(r"\1q", spelled))
    ):
        raise QueryError(f"{update[1].upper()} is not allowed: a query only reads.")
