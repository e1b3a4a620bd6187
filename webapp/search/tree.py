"""A unit's children and neighbours, a page at a time however many there are."""

from typing import NamedTuple

from tantivy import Order

from faszikel.ontology.terms import key_of
from faszikel.sparql.views import View
from faszikel.webapp.nodes import Node, read_node
from faszikel.webapp.search.hits import listed
from faszikel.webapp.search.index import reader_of, term
from faszikel.webapp.search.matching import between, every
from faszikel.webapp.search.spelling import code_parts, natural, words_of


class Window(NamedTuple):
    """Some of the children of one unit, in their order."""

    iris: list[str]
    offset: int
    total: int


def _roots(view: View) -> list[str]:
    """No source ranks the topmost units, so they go by reference code, then title. Those without a code lead."""

    def order(iri: str) -> tuple[str, str, str]:
        unit = read_node(view, iri)
        return (
            natural(code_parts(unit.one("fz:fullReference"))),
            natural(words_of(unit.one("rico:title"))),
            iri,
        )

    def in_order() -> list[str]:
        query = term("parent", "none")
        return sorted(listed(view, query, "unit", 0, reader_of(view).count(query), "rank").iris, key=order)

    return reader_of(view).remember("roots", in_order)


def children(view: View, parent: str, offset: int, limit: int) -> Window:
    """`parent` is an IRI, or empty for the topmost units."""
    if not parent:
        roots = _roots(view)
        return Window(roots[offset : offset + limit], offset, len(roots))
    query = term("parent", key_of(parent))
    total = count_children(view, parent)
    limit = min(limit, total - offset)
    if limit <= 0:
        return Window([], offset, total)
    if offset > total // 2:  # an offset costs time, so the far half is read from the end
        found = listed(view, query, "unit", total - offset - limit, limit, "rank", Order.Desc)
        return Window(found.iris[::-1], offset, total)
    return Window(listed(view, query, "unit", offset, limit, "rank").iris, offset, total)


def count_children(view: View, iri: str) -> int:
    return reader_of(view).count(term("parent", key_of(iri) or "none"))


def count_below(view: View, iri: str) -> int:
    return reader_of(view).count(term("above", key_of(iri)))


def around(view: View, unit: Node, reach: int) -> Window:
    """The unit with up to `reach` of its siblings on either side."""
    parent = unit.one("rico:isDirectlyIncludedIn")
    if not parent:
        start = max(0, _roots(view).index(unit.iri) - reach)
        return children(view, "", start, _roots(view).index(unit.iri) + reach + 1 - start)
    searcher = reader_of(view).searcher
    rank = searcher.search(term("key", unit.key), 1, False, "rank").hits[0][0]
    siblings = term("parent", key_of(parent))
    before = listed(
        view,
        every([siblings, between("rank", None, rank)], [term("key", unit.key)]),
        "unit",
        0,
        reach,
        "rank",
        Order.Desc,
    )
    after = listed(view, every([siblings, between("rank", rank + 1, None)]), "unit", 0, reach, "rank")
    iris = [*reversed(before.iris), unit.iri, *after.iris]
    return Window(iris, before.total - len(before.iris), before.total + 1 + after.total)
