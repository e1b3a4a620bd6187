"""Refuses queries that would reach other servers or change something.

Oxigraph makes an HTTP call for SERVICE and has no switch for that. Its parser needs no blanks between keywords, so
looking for the word is not enough: the parser itself is asked whether the word counts as a keyword. LOAD and the
other updates are no queries to that parser, and FROM only names a graph of the store.
"""

import re
import secrets
from itertools import accumulate
from string import ascii_lowercase

from pyoxigraph import DefaultGraph, Store

from faszikel.core.i18n import Text
from faszikel.ontology.rdf.namespaces import DEFAULT_BASE, PREFIXES
from faszikel.sparql.run import QueryError, syntax_error


def _spelt(letters: str) -> str:
    """A pattern for these letters, each as itself or as a numeric escape."""
    return "".join(rf"(?:{one}|\\u[+0]*(?:{ord(one):x}|{ord(one.upper()):x}))" for one in letters)


_SERVICE = re.compile(f"{_spelt('serv')}(?={_spelt('ice')})", re.I)
_PROLOGUE = re.compile(r"(?:\s|#.*|(?:base|prefix)[^<]*<[^>]*>)*+", re.I)
_UPDATE = re.compile("insert|delete|load|clear|drop|create|copy|move|add|with", re.I)
_BRACKET = re.compile(r"([(\[{])|[)\]}]")
_DEEPEST = 200  # the parser overflows its stack at some depth, which ends the process


class RefusalError(QueryError):
    """A query has a keyword that is not allowed."""

    def __init__(self, keyword: str) -> None:
        super().__init__(keyword)
        self.keyword = keyword

    @property
    def message(self) -> Text:
        return f"{self.keyword} is not allowed: a query only reads, and only from this catalogue."


def _fault(query: str) -> str | None:
    """What the parser says against a query, which is never run."""
    # There is no call that only parses. These two options contradict each other, which is noticed after parsing.
    try:
        Store().query(
            query,
            base_iri=DEFAULT_BASE,
            prefixes=PREFIXES,
            default_graph=DefaultGraph(),
            use_default_graph_as_union=True,
        )
    except SyntaxError as error:
        return str(error.msg)
    except UnicodeError:
        return "it holds bytes that are not UTF-8"
    except ValueError:
        return None
    raise QueryError("This version of pyoxigraph cannot check a query without running it.")


def refuse_unsafe(query: str) -> None:
    """Passes a query only if it is one, and is still one with every "service" in it misspelt.

    In a text, a name or a comment the misspelling does no harm, while as a keyword it is a syntax error. It is
    random, so that no prefix can be declared to match it.
    """
    # Fails before a visitor's query is touched, should another version run queries or skip the parser.
    if _fault("ASK {}") or not _fault("ASK {"):
        raise QueryError("This version of pyoxigraph cannot check a query without running it.")
    if max(accumulate(1 if opens else -1 for opens in _BRACKET.findall(query)), default=0) > _DEEPEST:
        raise QueryError(f"The query nests more than {_DEEPEST} brackets. Write it with fewer.")
    if fault := _fault(query):
        prologue = _PROLOGUE.match(query)
        if update := _UPDATE.match(query, prologue.end() if prologue else 0):
            raise RefusalError(update[0].upper())
        raise syntax_error(query, fault)
    noise = "".join(secrets.choice(ascii_lowercase) for _ in range(24))
    misspelt = _SERVICE.sub(rf"\g<0>{noise}", query)
    if misspelt != query and _fault(misspelt):
        raise RefusalError("SERVICE")
