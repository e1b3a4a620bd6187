"""Works out how the default engine runs a rule, and whether it can."""

from dataclasses import dataclass
from functools import cache

from faszikel.ontology.rdf.namespaces import RDFS, SH
from faszikel.ontology.rdf.ntriples import TYPE, integer_literal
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
_SUPPORTED = CONSTRAINTS | frozenset(map(sh, _OTHER_TERMS.split()))
_PREBOUND = frozenset({"PATH", "currentShape", "shapesGraph", "failure"})


@dataclass(frozen=True, eq=False)
class RulePlan:
    """A rule, split into the parts that the default engine runs in different ways."""

    rule: Rule
    targets: tuple[RuleTarget, ...]
    required: str  # the path, if the rule's only Core constraint is that it has a value
    # The rule's shapes without targets, queries and messages. Empty if it has no Core constraint besides `required`.
    core: dict[str, ShapeProperties]
    reads: frozenset[str]  # every IRI in `core`, and so every property that it reads
    has_inverse_path: bool  # in `core`
    queries: tuple[RuleQuery, ...]


@cache
def _custom_parameters(shapes: ShapesGraph) -> frozenset[str]:
    """Return the parameters of the constraint components that a profile defines itself."""
    parameters = [
        term for properties in shapes.by_subject.values() for term in properties.get(sh("parameter"), ())
    ]
    return frozenset(path for parameter in parameters for path in shapes.objects(parameter, sh("path")))


def _needs_pyshacl(shapes: ShapesGraph, rule: Rule, predicates: set[str], queries: list[RuleQuery]) -> bool:
    """True if a rule uses a feature that the default engine lacks. `predicates` are those of its Core shapes."""
    has_unsupported_term = any(predicate.startswith(f"<{SH}") for predicate in predicates - _SUPPORTED)
    has_custom_component = bool(predicates & _custom_parameters(shapes))
    has_other_target = not all(
        shapes.text(node, sh("select")) for node in shapes.objects(rule.node, sh("target"))
    )
    has_query_on_path = bool(queries) and sh("path") in shapes.by_subject[rule.node]
    has_unsupported_query = any(query.variables & _PREBOUND or not query.select for query in queries)
    return (
        has_unsupported_term
        or has_custom_component
        or has_other_target
        or has_query_on_path
        or has_unsupported_query
    )


def _required_path(shapes: ShapesGraph, properties: ShapeProperties) -> str:
    """Return a shape's path if its only constraint is that the path has a value, and otherwise ""."""
    paths = properties.get(sh("path"), [])
    if len(paths) != 1 or CONSTRAINTS & properties.keys() != {sh("minCount")}:
        return ""
    if properties[sh("minCount")] != [integer_literal(1)]:
        return ""
    # A path that may be empty always has a value, which SPARQL sees only for nodes that are in its store.
    return "" if may_match(shapes, paths[0], frozenset()) else paths[0]


@cache
def plan_of(shapes: ShapesGraph, rule: Rule) -> RulePlan | None:
    """Return the plan for a rule, or None if the rule is left to pySHACL."""
    own = {
        predicate: terms
        for predicate, terms in shapes.by_subject[rule.node].items()
        if predicate not in (*TARGETS, sh("sparql"))
    }
    core = ShapesGraph(shapes.by_subject | {rule.node: own}).reachable(rule.node)
    for properties in core.values():
        properties.pop(sh("message"), None)
    predicates = {predicate for properties in core.values() for predicate in properties}
    constraints = shapes.objects(rule.node, sh("sparql"))
    queries = [
        query_of(shapes, node) for node in constraints if shapes.text(node, sh("deactivated")) != "true"
    ]
    if _needs_pyshacl(shapes, rule, predicates, queries):
        return None
    reads = {term for _, _, term in statements(core) if term.startswith("<")}
    if sh("class") in predicates:
        reads |= {TYPE, f"<{RDFS}subClassOf>"}
    required = _required_path(shapes, own)
    needs_core_engine = bool(CONSTRAINTS & own.keys()) and not required
    return RulePlan(
        rule=rule,
        targets=tuple(targets_of(shapes, rule)),
        required=required,
        core=core if needs_core_engine else {},
        reads=frozenset(reads),
        has_inverse_path=sh("inversePath") in predicates,
        queries=tuple(queries),
    )
