"""Lists and searches the agents, places and subjects of a view."""

from faszikel.catalogue.views.view import View
from faszikel.webapp.search.hits import SearchResult, find_nodes
from faszikel.webapp.search.index import reader_of, term_query
from faszikel.webapp.search.matching import match_all, matching_names


def find_names(
    view: View, kind: str, words: str = "", offset: int = 0, limit: int = 20, letter: str = ""
) -> SearchResult:
    """Return a page of agents, places or subjects: the best match first, or without words in alphabetical order.

    `letter`, from a to z, keeps only the names that begin with it.
    """
    wanted = [term_query("kind", kind)]
    if words.strip():
        wanted.append(matching_names(reader_of(view), words))
    if letter:
        wanted.append(term_query("initial", letter))
    return find_nodes(view, match_all(wanted), kind, offset, limit, None if words.strip() else "sort")


def count_mentioning_units(view: View, key: str) -> int:
    """Count the units that name an agent, place or subject, or have it as their provenance."""
    return reader_of(view).count(term_query("entity", key))
