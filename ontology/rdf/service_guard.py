"""Finds the keyword SERVICE in a SPARQL query, without running the query.

Oxigraph makes an HTTP call for SERVICE and has no switch for that. Its parser needs no blanks between keywords, so
looking for the word is not enough: the parser itself is asked whether the word counts as a keyword.
"""

import re
import secrets
from string import ascii_lowercase

from pyoxigraph import DefaultGraph, Store

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr
from faszikel.ontology.rdf.namespaces import DEFAULT_BASE, PREFIXES


def _letters_or_escapes(letters: str) -> str:
    """Return a pattern for these letters, each as itself or as a numeric escape."""
    return "".join(rf"(?:{letter}|\\u[+0]*(?:{ord(letter):x}|{ord(letter.upper()):x}))" for letter in letters)


_SERVICE = re.compile(f"{_letters_or_escapes('serv')}(?={_letters_or_escapes('ice')})", re.I)
_CANNOT_PARSE = tr("This version of pyoxigraph cannot check a query without running it.")


def _parse(query: str) -> str | None:
    """Return the parser's error message, or None if the query parses.

    Oxigraph has no call that only parses. So the last two options below contradict each other, which Oxigraph
    notices after it has parsed the query and before it runs the query.
    """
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
        return str(tr("it holds bytes that are not UTF-8"))
    except ValueError:
        return None
    raise FaszikelError(_CANNOT_PARSE)


def find_syntax_error(query: str) -> str | None:
    """Return the parser's error message, or None if the query is valid. The query is never run."""
    # If another version of Oxigraph runs queries or skips the parser, fail before it gets this query.
    if _parse("ASK {}") or not _parse("ASK {"):
        raise FaszikelError(_CANNOT_PARSE)
    return _parse(query)


def calls_service(query: str) -> bool:
    """True if a valid query stops being valid once every "service" in it is misspelt.

    In a text, a name or a comment the misspelling does no harm, while in a keyword it is a syntax error. The
    misspelling is random, so that no prefix can be declared to match it.
    """
    random_letters = "".join(secrets.choice(ascii_lowercase) for _ in range(24))
    misspelt = _SERVICE.sub(rf"\g<0>{random_letters}", query)
    if misspelt == query:
        return False
    return find_syntax_error(query) is None and find_syntax_error(misspelt) is not None
