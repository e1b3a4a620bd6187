"""Lists and searches the agents, places and subjects of a view."""

from faszikel.catalogue.views.view import View
from faszikel.webapp.search.hits import SearchResult, listed
from faszikel.webapp.search.index import reader_of, term
from faszikel.webapp.search.matching import every, matching_names


def find_names(
    view: View, kind: str, words: str = "", offset: int = 0, limit: int = 20, letter: str = ""
) -> SearchResult:
    """The best first, or without words in the order of the alphabet. `letter` is one from a to z."""
    wanted = [term("kind", kind)]
    if words.strip():
        wanted.append(matching_names(reader_of(view), words))
    if letter:
        wanted.append(term("initial", letter))
    return listed(view, every(wanted), kind, offset, limit, None if words.strip() else "sort")


def count_naming(view: View, key: str) -> int:
    """How many units name it, or have it as their provenance."""
    return reader_of(view).count(term("entity", key))
