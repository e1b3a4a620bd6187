"""A unit's children and neighbours, a page at a time however many there are."""

from bisect import bisect_left
from typing import NamedTuple

from faszikel.catalogue.views.view import View
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.webapp.nodes import ViewNode
from faszikel.webapp.search.documents import HEADING
from faszikel.webapp.search.index import ChildAddresses, reader_of, term
from faszikel.webapp.search.spelling import code_parts, natural, words_of


class ChildrenPage(NamedTuple):
    """Some of the children of one unit, in their order."""

    units: list[ViewNode]  # with no more than title, reference code and dates
    offset: int
    total: int


def _headings(view: View, family: ChildAddresses) -> list[ViewNode]:
    documents = (reader_of(view).searcher.doc(address).to_dict() for _, address in family)
    return [
        ViewNode(
            f"{view.base}unit/{said['key'][0]}", {iri: said.get(name, []) for name, iri in HEADING.items()}
        )
        for said in documents
    ]


def _roots(view: View) -> list[ViewNode]:
    """No source ranks the topmost units, so they go by reference code, then title. Those without a code lead."""

    def order(unit: ViewNode) -> tuple[str, str, str]:
        code, title = unit.one("fz:fullReference"), unit.one("rico:title")
        return natural(code_parts(code)), natural(words_of(title)), unit.iri

    reader = reader_of(view)
    return reader.remember("roots", lambda: sorted(_headings(view, reader.family("none")), key=order))


def children(view: View, parent: str, offset: int, limit: int) -> ChildrenPage:
    """`parent` is an IRI, or empty for the topmost units."""
    if not parent:
        return ChildrenPage(_roots(view)[offset : offset + limit], offset, len(_roots(view)))
    family = reader_of(view).family(key_of(parent))
    return ChildrenPage(_headings(view, family[offset : offset + limit]), offset, len(family))


def count_children(view: View, iri: str) -> int:
    return len(reader_of(view).family(key_of(iri)) if iri else _roots(view))


def count_below(view: View, iri: str) -> int:
    return reader_of(view).count(term("above", key_of(iri)))


def around(view: View, unit: ViewNode, reach: int) -> ChildrenPage:
    """The unit with up to `reach` of its siblings on either side."""
    parent = unit.one("rico:isDirectlyIncludedIn")
    if parent:
        reader = reader_of(view)
        family = reader.family(key_of(parent))
        rank = reader.searcher.search(term("key", unit.key), 1, False, "rank").hits[0][0]
        at = bisect_left(family, rank, key=lambda child: child[0])
        while reader.key(family[at][1]) != unit.key:
            at += 1
    else:
        at = [root.iri for root in _roots(view)].index(unit.iri)
    start = max(0, at - reach)
    return children(view, parent, start, at + reach + 1 - start)
