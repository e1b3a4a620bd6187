"""Brings SHACL as it is written elsewhere into the form of one shape for each rule."""

from faszikel.ontology.rdf.ntriples import TYPE, fz
from faszikel.shapes.profiles.shapes_graph import TARGETS, ShapesGraph, local_name, sh

_HANDED_DOWN = (*TARGETS, *map(fz, ("section", "fromDepth", "suppresses")), sh("deactivated"), sh("severity"))


def split_bundles(shapes: ShapesGraph) -> None:
    """Most SHACL elsewhere bundles property shapes, each with its message, in one node shape. Each is a rule."""
    for node, said in list(shapes.said.items()):
        members = said.get(sh("property"), [])
        if node[0] != "<" or not members or not any(target in said for target in TARGETS):
            continue
        if sh("message") in said:
            # Copies, so that a result's shape leads back to one rule.
            said[sh("property")] = [shapes.add_node(dict(shapes.said.get(member, {}))) for member in members]
            continue
        handed = {predicate: said[predicate] for predicate in _HANDED_DOWN if predicate in said}
        constraints = {name for name in said if name.startswith(sh("")[:-1])} - {*handed, sh("property")}
        if len(members) == 1 and not constraints:
            shapes.said[node] = said | shapes.said.get(members[0], {}) | {TYPE: [sh("PropertyShape")]}
            del shapes.said[node][sh("property")]
            continue
        for member in said.pop(sh("property")):
            own = shapes.said.get(member, {})
            name = member if member[0] == "<" else own.get(sh("path"), ["_"])[0]
            rule = f"{node[:-1]}-{local_name(name) if name[0] == '<' else 'path'}>"
            while rule in shapes.said:
                rule = f"{rule[:-1]}-2>"
            shapes.said[rule] = handed | own
            shapes.defined_in[rule], shapes.changed_in[rule] = (
                shapes.defined_in[node],
                shapes.changed_in[node],
            )
        if not constraints:
            del shapes.said[node]
