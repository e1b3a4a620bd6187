"""Reads what a store says about one node."""

from collections.abc import Iterator

from pyoxigraph import BlankNode, Literal, NamedNode, Store

from faszikel.ontology.rdf.namespaces import OWL, RDF, RICO

_NAMING = [
    NamedNode(iri)
    for iri in (f"{RDF}type", f"{RICO}name", f"{RICO}title", f"{RICO}identifier", f"{OWL}sameAs")
]


def describe_node(store: Store, iri: str) -> Iterator[str]:
    """Yield N-Triples: all statements about a node and its parts, and the names of the nodes that they refer to."""
    node_and_parts: list[NamedNode | BlankNode] = [NamedNode(iri)]
    neighbours: list[NamedNode | BlankNode] = []
    seen = set(node_and_parts)
    for subject in node_and_parts:  # the list grows as parts are found
        for quad in store.quads_for_pattern(subject, None, None):
            yield f"{quad.triple} .\n"
            node = quad.object
            if not isinstance(node, NamedNode | BlankNode) or node in seen:
                continue
            seen.add(node)
            if isinstance(node, BlankNode) or node.value.startswith(f"{iri}#"):
                node_and_parts.append(node)
            else:
                neighbours.append(node)
    for neighbour in neighbours:
        for predicate in _NAMING:
            yield from (f"{quad.triple} .\n" for quad in store.quads_for_pattern(neighbour, predicate, None))


def read_values_by_property(store: Store, iri: str) -> dict[str, list[str]]:
    """Return the sorted texts or IRIs of each property of a node."""
    by_property: dict[str, list[str]] = {}
    for quad in store.quads_for_pattern(NamedNode(iri), None, None):
        if isinstance(quad.object, NamedNode | Literal):
            by_property.setdefault(quad.predicate.value, []).append(quad.object.value)
    return {predicate: sorted(values) for predicate, values in by_property.items()}
