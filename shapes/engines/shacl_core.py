"""Runs SHACL Core in the `shacl` package, a batch of focus nodes at a time: it needs 10 kB for each result."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache

import shacl

from faszikel.core.errors import InputError
from faszikel.core.i18n import tr
from faszikel.ontology.rdf.blocks import lines
from faszikel.shapes.engines import ShaclResult
from faszikel.shapes.engines.data_graph import DataGraph
from faszikel.shapes.engines.plans import RulePlan
from faszikel.shapes.engines.targets import RuleTarget
from faszikel.shapes.profiles.rules import Rule
from faszikel.shapes.profiles.shapes_graph import ShapeProperties, ShapesGraph, sh, statements

NODES_IN_A_BATCH = 1000
_MAX_FULL_READINGS = 8  # how often the engine may parse all the data, for rules that cannot do with a part
_ONE_PROPERTY = re.compile(r"<[^<>]*>")

FocusNodes = Mapping[RuleTarget, set[str]]


def _target_properties(plans: Iterable[RulePlan]) -> dict[RuleTarget, str]:
    """Return a made-up property for each target. Its values in the data tell the engine the target's nodes."""
    targets = dict.fromkeys(target for plan in plans for target in plan.targets)
    return {target: f"<urn:target:{number}>" for number, target in enumerate(targets)}


@lru_cache(maxsize=64)
def _compile_shapes(plans: tuple[RulePlan, ...], shapes: ShapesGraph) -> shacl.Shapes:
    graph: dict[str, ShapeProperties] = {}
    target_properties = _target_properties(plans)
    for plan in plans:
        graph |= plan.core
    for plan in plans:
        node = plan.rule.node
        graph[node] = graph[node] | {
            sh("targetObjectsOf"): [target_properties[target] for target in plan.targets]
        }
    try:
        return shacl.Shapes.from_text(lines(statements(graph)), "ntriples")
    except ValueError as error:
        if len(plans) > 1:  # Compile each rule alone, so that the error names the faulty one.
            for plan in plans:
                _compile_shapes((plan,), shapes)
        rule, cause = plans[0].rule, " ".join(str(error).removeprefix("invalid shapes graph: ").split())
        raise InputError(
            shapes.changed_in[rule.node],
            tr("The rule {rule} is not valid SHACL: {cause}.", rule=rule.id, cause=cause),
        ) from error


def _reachable_lines(nodes: list[str], pairs_by_node: Mapping[str, list[str]]) -> Iterator[str]:
    """Yield the statements about these nodes, and about all nodes that they lead to."""
    waiting, seen = list(nodes), set(nodes)
    for node in waiting:
        pairs = iter(pairs_by_node.get(node, ()))
        for predicate, term in zip(pairs, pairs, strict=True):
            yield f"{node} {predicate} {term} .\n"
            if term in pairs_by_node and term not in seen:
                seen.add(term)
                waiting.append(term)


def _batches(
    plans: tuple[RulePlan, ...], focus_nodes: FocusNodes, data: DataGraph
) -> Iterator[tuple[list[str], str]]:
    """Yield batches of focus nodes, each with all the data that the rules can reach from its nodes."""
    active = [plan for plan in plans if any(focus_nodes[target] for target in plan.targets)]
    reads = sorted({iri for plan in active for iri in plan.reads} & data.properties)
    nodes = sorted(set[str]().union(*(focus_nodes[target] for target in _target_properties(active))))
    if len(nodes) <= NODES_IN_A_BATCH or any(plan.has_inverse_path for plan in active):
        text, size = "".join(data.ntriples(reads)), max(NODES_IN_A_BATCH, len(nodes) // _MAX_FULL_READINGS)
        yield from ((nodes[start : start + size], text) for start in range(0, len(nodes), size))
        return
    pairs_by_node: dict[str, list[str]] = defaultdict(list)  # predicate, object, predicate, object, ...
    for predicate in reads:
        for node, term in data.pairs(predicate):
            pairs_by_node[node] += (predicate, term)
    for start in range(0, len(nodes), NODES_IN_A_BATCH):
        batch = nodes[start : start + NODES_IN_A_BATCH]
        yield batch, "".join(_reachable_lines(batch, pairs_by_node))


def validate(
    shapes: ShapesGraph, plans: Iterable[RulePlan], focus_nodes: FocusNodes, data: DataGraph
) -> Iterator[ShaclResult]:
    # A rule that follows a property backwards may reach any node, so it cannot do with an excerpt of the data.
    by_has_inverse_path: dict[bool, list[RulePlan]] = defaultdict(list)
    for plan in plans:
        by_has_inverse_path[plan.has_inverse_path].append(plan)
    for group in map(tuple, by_has_inverse_path.values()):
        engine, target_properties = _compile_shapes(group, shapes), _target_properties(group)
        rules: dict[str | None, Rule] = {plan.rule.node: plan.rule for plan in group}
        for nodes, text in _batches(group, focus_nodes, data):
            target_lines = [
                f"<urn:x> {predicate} {node} .\n"
                for target, predicate in target_properties.items()
                for node in focus_nodes[target].intersection(nodes)
            ]
            for result in engine.validate_text(text + "".join(target_lines), "ntriples").results:
                focus, value, path = result.focus_node, result.value, result.path
                yield ShaclResult(
                    rules[result.root_shape],
                    focus,
                    value if value and value != focus else "",
                    path if path and _ONE_PROPERTY.fullmatch(path) else "",
                    result.component.removesuffix("ConstraintComponent"),
                )
