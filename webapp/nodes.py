"""Reads the statements about one unit, agent or place straight from a view's store."""

from collections.abc import Iterator
from dataclasses import dataclass

from pyoxigraph import NamedNode

from faszikel.catalogue.views.view import View
from faszikel.ontology.rdf.namespaces import PREFIXES
from faszikel.ontology.rdf.ntriples import key_of


def _expand(term: str) -> str:
    """Return the IRI of a prefixed name such as "rico:title". An IRI stays as it is."""
    prefix, _, name = term.partition(":")
    return PREFIXES[prefix] + name if prefix in PREFIXES else term


@dataclass(frozen=True)
class ViewNode:
    """A node with the values of its properties. A property is named by its IRI, or in short as in "rico:title"."""

    iri: str
    values: dict[str, list[str]]

    def __bool__(self) -> bool:
        return bool(self.values)

    @property
    def key(self) -> str:
        return key_of(self.iri)

    def all(self, *properties: str) -> list[str]:
        """Return the values of these properties: in the order of the properties, and sorted within each."""
        return [value for name in properties for value in sorted(self.values.get(_expand(name), ()))]

    def one(self, *properties: str) -> str:
        """Return the smallest value of the first property that has any, or ""."""
        for name in properties:
            if values := self.values.get(_expand(name)):
                return min(values)
        return ""

    def is_a(self, name: str) -> bool:
        return _expand(name) in self.all("rdf:type")


def read_node(view: View, iri: str) -> ViewNode:
    """Read a node from the view. If the view does not hold the IRI, the node is empty, and so false."""
    if not iri:
        return ViewNode(iri, {})
    values: dict[str, list[str]] = {}
    for quad in view.store.quads_for_pattern(NamedNode(iri), None, None):
        values.setdefault(quad.predicate.value, []).append(getattr(quad.object, "value", ""))
    return ViewNode(iri, values)


def read_linked_nodes(view: View, node: ViewNode, *properties: str) -> list[ViewNode]:
    """Return the nodes to which these properties point, as far as the view holds them."""
    targets = (read_node(view, iri) for iri in node.all(*properties))
    return [target for target in targets if target]


def find_referring_iris(view: View, name: str, iri: str) -> Iterator[str]:
    """Yield the IRIs of the nodes that point to `iri` with the property `name`."""
    for quad in view.store.quads_for_pattern(None, NamedNode(_expand(name)), NamedNode(iri)):
        yield getattr(quad.subject, "value", "")


def ancestors(view: View, node: ViewNode, known: dict[str, ViewNode] | None = None) -> list[ViewNode]:
    """Return the units above a unit, the topmost first. `known` caches them by IRI for the next call."""
    known = {} if known is None else known
    found: dict[str, ViewNode] = {}
    while (iri := node.one("rico:isDirectlyIncludedIn")) and iri not in found:
        if iri not in known:
            known[iri] = read_node(view, iri)
        node = found[iri] = known[iri]
    return [node for node in reversed(found.values()) if node]


def with_gnd_records(view: View, node: ViewNode) -> list[ViewNode]:
    """Return the node, followed by the GND records to which it is linked."""
    return [node, *(read_node(view, iri) for iri in node.all("owl:sameAs"))]
