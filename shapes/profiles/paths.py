"""Reads SHACL's property paths."""

from collections.abc import Set

from faszikel.core.i18n import tr
from faszikel.shapes.profiles.shapes_graph import FIRST, InvalidRuleError, ShapesGraph, sh

_NOT_A_PATH = tr("sh:path must be a property or a SHACL path.")
_UNARY_OPERATORS = {
    sh("zeroOrMorePath"): "*",
    sh("oneOrMorePath"): "+",
    sh("zeroOrOnePath"): "?",
    sh("inversePath"): "^",
}


def _operator_and_steps(shapes: ShapesGraph, path: str) -> tuple[str, list[str]]:
    """Return a path's operator, as SPARQL writes it, and the paths to which the operator applies."""
    if shapes.objects(path, FIRST):
        return "/", shapes.members(path)
    for head in shapes.objects(path, sh("alternativePath")):
        if members := shapes.members(head):
            return "|", members
    for predicate, operator in _UNARY_OPERATORS.items():
        if steps := shapes.objects(path, predicate):
            return operator, steps[:1]
    raise InvalidRuleError(_NOT_A_PATH)


def sparql_path(shapes: ShapesGraph, path: str, outer_paths: tuple[str, ...] = ()) -> str:
    """Return a path in SPARQL's syntax. Raise an InvalidRuleError if it is no path, or contains itself."""
    if path[0] == "<":
        return path
    if path in outer_paths:
        raise InvalidRuleError(_NOT_A_PATH)
    operator, steps = _operator_and_steps(shapes, path)
    texts = [sparql_path(shapes, step, (*outer_paths, path)) for step in steps]
    if operator in "/|":
        return f"({operator.join(texts)})"
    return f"(^{texts[0]})" if operator == "^" else f"({texts[0]}{operator})"


def may_match(shapes: ShapesGraph, path: str, properties: Set[str]) -> bool:
    """True if a path can lead anywhere in data that have only these properties."""
    if path[0] == "<":
        return path in properties
    operator, steps = _operator_and_steps(shapes, path)
    if operator in "*?":
        return True
    matches = [may_match(shapes, step, properties) for step in steps]
    return any(matches) if operator == "|" else all(matches)


def last_properties(shapes: ShapesGraph, path: str) -> list[str]:
    """Return the properties from which a path's values come. An inverse or a repeated step has none."""
    if path[0] == "<":
        return [path]
    operator, steps = _operator_and_steps(shapes, path)
    if operator == "/":
        return last_properties(shapes, steps[-1])
    if operator == "|":
        return [property for step in steps for property in last_properties(shapes, step)]
    return []
