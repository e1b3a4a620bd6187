"""How the default engine runs a rule, or that it cannot."""

from dataclasses import dataclass
from functools import cache

from faszikel.ontology.rdf.namespaces import RDFS, SH
from faszikel.ontology.rdf.ntriples import TYPE, integer
from faszikel.shapes.engines.targets import RuleTarget, query_of, targets_of
from faszikel.shapes.profiles.paths import may_match
from faszikel.shapes.profiles.rules import Rule
from faszikel.shapes.profiles.shapes_graph import (
    CONSTRAINTS,
    TARGETS,
    ShapeProperties,
    ShapesGraph,
    sh,
    statements,
)
from faszikel.shapes.profiles.sparql_analysis import RuleQuery

_OTHER_TERMS = """path alternativePath inversePath zeroOrMorePath oneOrMorePath zeroOrOnePath flags qualifiedMinCount
    qualifiedMaxCount message severity deactivated name description order group defaultValue"""
_COVERED = CONSTRAINTS | frozenset(map(sh, _OTHER_TERMS.split()))
_PREBOUND = frozenset({"PATH", "currentShape", "shapesGraph", "failure"})


@dataclass(frozen=True, eq=False)
class RulePlan:
    rule: Rule
    targets: tuple[RuleTarget, ...]
    required: str  # the path, if the rule's only Core constraint is that it has a value
    core: dict[
        str, ShapeProperties
    ]  # without targets, queries and messages; empty if there is no other Core constraint
    reads: frozenset[str]  # every IRI in `core`, and so every property that it reads
    looks_back: bool  # `core` has an inverse path
    queries: tuple[RuleQuery, ...]


@cache
def _own_parameters(shapes: ShapesGraph) -> frozenset[str]:
    parameters = [term for said in shapes.said.values() for term in said.get(sh("parameter"), ())]
    return frozenset(path for parameter in parameters for path in shapes.objects(parameter, sh("path")))


@cache
def plan_of(shapes: ShapesGraph, rule: Rule) -> RulePlan | None:
    """None for a rule that is left to pySHACL."""
    own = {p: terms for p, terms in shapes.said[rule.node].items() if p not in (*TARGETS, sh("sparql"))}
    core = ShapesGraph(shapes.said | {rule.node: own}).reached(rule.node)
    for said in core.values():
        said.pop(sh("message"), None)
    used = {predicate for said in core.values() for predicate in said}
    constraints = shapes.objects(rule.node, sh("sparql"))
    queries = [
        query_of(shapes, node) for node in constraints if shapes.text(node, sh("deactivated")) != "true"
    ]
    if (
        any(predicate.startswith(f"<{SH}") for predicate in used - _COVERED)
        or used & _own_parameters(shapes)
        or not all(shapes.text(node, sh("select")) for node in shapes.objects(rule.node, TARGETS[0]))
        or (queries and sh("path") in own)
        or any(query.variables & _PREBOUND or not query.select for query in queries)
    ):
        return None
    reads = {term for _, predicate, term in statements(core) if term[0] == "<"}
    if sh("class") in used:
        reads |= {TYPE, f"<{RDFS}subClassOf>"}
    paths, stated = own.get(sh("path"), []), CONSTRAINTS & own.keys()
    only_required = len(paths) == 1 and stated == {sh("minCount")} and own[sh("minCount")] == [integer(1)]
    # A path that may be empty always has a value, which SPARQL sees only for nodes that are in its store.
    only_required = only_required and not may_match(shapes, paths[0], frozenset())
    return RulePlan(
        rule,
        tuple(targets_of(shapes, rule)),
        paths[0] if only_required else "",
        core if stated and not only_required else {},
        frozenset(reads),
        sh("inversePath") in used,
        tuple(queries),
    )
