"""Rewrites SHACL from other projects so that each rule is one shape."""

from faszikel.ontology.rdf.ntriples import TYPE, fz
from faszikel.shapes.profiles.shapes_graph import TARGETS, ShapesGraph, local_name, sh

# A property shape that becomes a rule takes these from its node shape.
_INHERITED = (*TARGETS, *map(fz, ("section", "fromDepth", "suppresses")), sh("deactivated"), sh("severity"))


def _new_rule_iri(shapes: ShapesGraph, node: str, member: str) -> str:
    """Return an unused IRI for a property shape: its node shape's IRI, with its own name or its path's."""
    name = member
    if member[0] != "<":
        name = shapes.by_subject.get(member, {}).get(sh("path"), ["_"])[0]
    suffix = local_name(name) if name[0] == "<" else "path"
    iri = f"{node[:-1]}-{suffix}>"
    while iri in shapes.by_subject:
        iri = f"{iri[:-1]}-2>"
    return iri


def split_node_shapes(shapes: ShapesGraph) -> None:
    """Make a rule of each property shape in a node shape, unless the node shape has a message of its own.

    Most SHACL elsewhere bundles property shapes, each with its message, in one node shape.
    """
    for node, properties in list(shapes.by_subject.items()):
        members = properties.get(sh("property"), [])
        has_target = any(target in properties for target in TARGETS)
        if node[0] != "<" or not members or not has_target:
            continue
        if sh("message") in properties:
            # The members are copied, so that a result's shape leads back to one rule.
            properties[sh("property")] = [
                shapes.add_node(dict(shapes.by_subject.get(m, {}))) for m in members
            ]
            continue
        inherited = {predicate: properties[predicate] for predicate in _INHERITED if predicate in properties}
        shacl_predicates = {predicate for predicate in properties if predicate.startswith(sh("")[:-1])}
        own_constraints = shacl_predicates - {*inherited, sh("property")}
        if len(members) == 1 and not own_constraints:
            shapes.by_subject[node] = (
                properties | shapes.by_subject.get(members[0], {}) | {TYPE: [sh("PropertyShape")]}
            )
            del shapes.by_subject[node][sh("property")]
            continue
        for member in properties.pop(sh("property")):
            rule = _new_rule_iri(shapes, node, member)
            shapes.by_subject[rule] = inherited | shapes.by_subject.get(member, {})
            shapes.defined_in[rule] = shapes.defined_in[node]
            shapes.changed_in[rule] = shapes.changed_in[node]
        if not own_constraints:
            del shapes.by_subject[node]
