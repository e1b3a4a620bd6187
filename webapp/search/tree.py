"""Lists a unit's children and siblings from the index, a page at a time however many there are."""

from bisect import bisect_left
from operator import itemgetter
from typing import NamedTuple

from faszikel.catalogue.views.view import View
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.webapp.nodes import ViewNode
from faszikel.webapp.search.documents import STORED_FIELDS
from faszikel.webapp.search.index import ChildAddresses, reader_of, term_query
from faszikel.webapp.search.spelling import code_parts, natural_sort_key, words_of


class ChildrenPage(NamedTuple):
    """Some of the children of one unit, in their order."""

    units: list[ViewNode]  # with no more than title, reference code and dates
    offset: int
    total: int


def _read_units(view: View, addresses: ChildAddresses) -> list[ViewNode]:
    """Read units from the index, with only their title, reference code and dates."""
    documents = (reader_of(view).searcher.doc(address).to_dict() for _, address in addresses)
    return [
        ViewNode(
            f"{view.base}unit/{document['key'][0]}",
            {iri: document.get(name, []) for name, iri in STORED_FIELDS.items()},
        )
        for document in documents
    ]


def _roots(view: View) -> list[ViewNode]:
    """Return the topmost units by reference code, then title, since no source ranks them.

    Units without a code come first.
    """

    def order(unit: ViewNode) -> tuple[str, str, str]:
        code, title = unit.one("fz:fullReference"), unit.one("rico:title")
        return natural_sort_key(code_parts(code)), natural_sort_key(words_of(title)), unit.iri

    reader = reader_of(view)
    return reader.cached("roots", lambda: sorted(_read_units(view, reader.children("none")), key=order))


def children(view: View, parent: str, offset: int, limit: int) -> ChildrenPage:
    """Return a page of a unit's children. `parent` is an IRI, or "" for the topmost units."""
    if not parent:
        return ChildrenPage(_roots(view)[offset : offset + limit], offset, len(_roots(view)))
    addresses = reader_of(view).children(key_of(parent))
    return ChildrenPage(_read_units(view, addresses[offset : offset + limit]), offset, len(addresses))


def count_children(view: View, iri: str) -> int:
    return len(reader_of(view).children(key_of(iri)) if iri else _roots(view))


def count_below(view: View, iri: str) -> int:
    """Count the units below a unit, at any depth."""
    return reader_of(view).count(term_query("above", key_of(iri)))


def with_siblings(view: View, unit: ViewNode, count: int) -> ChildrenPage:
    """Return a unit with up to `count` of its siblings on either side."""
    parent = unit.one("rico:isDirectlyIncludedIn")
    if parent:
        reader = reader_of(view)
        addresses = reader.children(key_of(parent))
        rank, _ = reader.searcher.search(term_query("key", unit.key), 1, False, "rank").hits[0]
        position = bisect_left(addresses, rank, key=itemgetter(0))
        _, address = addresses[position]
        while reader.key(address) != unit.key:  # siblings may share a rank
            position += 1
            _, address = addresses[position]
    else:
        position = [root.iri for root in _roots(view)].index(unit.iri)
    start = max(0, position - count)
    return children(view, parent, start, position + count + 1 - start)
