"""SHACL's property paths."""

from collections.abc import Set

from faszikel.shapes.profiles.shapes_graph import FIRST, ShapesGraph, sh

_NO_PATH = "sh:path must be a property or a SHACL path"
_REPEATS = {sh("zeroOrMorePath"): "*", sh("oneOrMorePath"): "+", sh("zeroOrOnePath"): "?"}


def _parts(shapes: ShapesGraph, path: str) -> tuple[str, list[str]]:
    """The operator, as SPARQL writes it, and what it applies to. Raises ValueError for what is no path."""
    if shapes.objects(path, FIRST):
        return "/", shapes.members(path)
    for head in shapes.objects(path, sh("alternativePath")):
        if members := shapes.members(head):
            return "|", members
    for predicate, operator in (_REPEATS | {sh("inversePath"): "^"}).items():
        if steps := shapes.objects(path, predicate):
            return operator, steps[:1]
    raise ValueError(_NO_PATH)


def sparql_path(shapes: ShapesGraph, path: str, within: tuple[str, ...] = ()) -> str:
    if path[0] == "<":
        return path
    if path in within:
        raise ValueError(_NO_PATH)
    operator, steps = _parts(shapes, path)
    written = [sparql_path(shapes, step, (*within, path)) for step in steps]
    if operator in "/|":
        return f"({operator.join(written)})"
    return f"(^{written[0]})" if operator == "^" else f"({written[0]}{operator})"


def may_match(shapes: ShapesGraph, path: str, properties: Set[str]) -> bool:
    """Whether it can lead anywhere in data that have only these properties."""
    if path[0] == "<":
        return path in properties
    operator, steps = _parts(shapes, path)
    matching = [may_match(shapes, step, properties) for step in steps]
    return operator in "*?" or (any(matching) if operator == "|" else all(matching))


def last_properties(shapes: ShapesGraph, path: str) -> list[str]:
    """Those from which its values come, if it reaches them in one step forwards."""
    if path[0] == "<":
        return [path]
    operator, steps = _parts(shapes, path)
    chosen = steps if operator == "|" else steps[-1:] if operator == "/" else []
    return [found for step in chosen for found in last_properties(shapes, step)]
