"""What a view says about one unit, agent or place, read straight from its store."""

from collections.abc import Iterator
from dataclasses import dataclass

from pyoxigraph import NamedNode

from faszikel.catalogue.views.view import View
from faszikel.ontology.rdf.namespaces import PREFIXES
from faszikel.ontology.rdf.ntriples import key_of


def _iri(term: str) -> str:
    prefix, _, name = term.partition(":")
    return PREFIXES[prefix] + name if prefix in PREFIXES else term


@dataclass(frozen=True)
class ViewNode:
    """A property is named by its IRI, or in short as in "rico:title"."""

    iri: str
    values: dict[str, list[str]]

    def __bool__(self) -> bool:
        return bool(self.values)

    @property
    def key(self) -> str:
        return key_of(self.iri)

    def all(self, *properties: str) -> list[str]:
        return [value for name in properties for value in sorted(self.values.get(_iri(name), ()))]

    def one(self, *properties: str) -> str:
        """The value of the first property that has one."""
        for name in properties:
            if values := self.values.get(_iri(name)):
                return min(values)
        return ""

    def is_a(self, name: str) -> bool:
        return _iri(name) in self.all("rdf:type")


def read_node(view: View, iri: str) -> ViewNode:
    """Empty, and so false, if the view does not hold it."""
    values: dict[str, list[str]] = {}
    for quad in view.store.quads_for_pattern(NamedNode(iri), None, None) if iri else ():
        values.setdefault(quad.predicate.value, []).append(getattr(quad.object, "value", ""))
    return ViewNode(iri, values)


def linked(view: View, node: ViewNode, *properties: str) -> list[ViewNode]:
    return [found for iri in node.all(*properties) if (found := read_node(view, iri))]


def linking(view: View, name: str, iri: str) -> Iterator[str]:
    """The nodes that lead to `iri` by that property."""
    for quad in view.store.quads_for_pattern(None, NamedNode(_iri(name)), NamedNode(iri)):
        yield getattr(quad.subject, "value", "")


def ancestors(view: View, node: ViewNode, known: dict[str, ViewNode] | None = None) -> list[ViewNode]:
    """The units above, the topmost first. `known` saves reading them again for the next unit."""
    known = {} if known is None else known
    found: dict[str, ViewNode] = {}
    while (iri := node.one("rico:isDirectlyIncludedIn")) and iri not in found:
        if iri not in known:
            known[iri] = read_node(view, iri)
        node = found[iri] = known[iri]
    return [node for node in reversed(found.values()) if node]


def counterparts(view: View, node: ViewNode) -> list[ViewNode]:
    """The node, and then what the GND says of it."""
    return [node, *(read_node(view, iri) for iri in node.all("owl:sameAs"))]
