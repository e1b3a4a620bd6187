"""What a store says about one node."""

from collections.abc import Iterator

from pyoxigraph import BlankNode, Literal, NamedNode, Store

from faszikel.ontology.rdf.namespaces import OWL, RDF, RICO

_NAMING = [
    NamedNode(iri)
    for iri in (f"{RDF}type", f"{RICO}name", f"{RICO}title", f"{RICO}identifier", f"{OWL}sameAs")
]


def description(store: Store, iri: str) -> Iterator[str]:
    """N-Triples: all that is said of a node and its parts, and what names the nodes that they lead to."""
    own: list[NamedNode | BlankNode] = [NamedNode(iri)]
    seen = set(own)
    others: list[NamedNode | BlankNode] = []
    for subject in own:
        for quad in store.quads_for_pattern(subject, None, None):
            yield f"{quad.triple} .\n"
            if isinstance(node := quad.object, NamedNode | BlankNode) and node not in seen:
                seen.add(node)
                is_part = isinstance(node, BlankNode) or node.value.startswith(f"{iri}#")
                (own if is_part else others).append(node)
    for other in others:
        for predicate in _NAMING:
            yield from (f"{quad.triple} .\n" for quad in store.quads_for_pattern(other, predicate, None))


def values_of(store: Store, iri: str) -> dict[str, list[str]]:
    """Each property of a node, to its texts or IRIs in sorted order."""
    said: dict[str, list[str]] = {}
    for quad in store.quads_for_pattern(NamedNode(iri), None, None):
        if isinstance(value := quad.object, NamedNode | Literal):
            said.setdefault(quad.predicate.value, []).append(value.value)
    return {predicate: sorted(values) for predicate, values in said.items()}
