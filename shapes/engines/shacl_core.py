"""Runs SHACL Core in the `shacl` package, a batch of focus nodes at a time: it needs 10 kB for each result."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache

import shacl

from faszikel.core.errors import InputError
from faszikel.ontology.rdf.blocks import lines
from faszikel.shapes.engines import ShaclResult
from faszikel.shapes.engines.data_graph import DataGraph
from faszikel.shapes.engines.plans import RulePlan
from faszikel.shapes.engines.targets import RuleTarget
from faszikel.shapes.profiles.rules import Rule
from faszikel.shapes.profiles.shapes_graph import ShapeProperties, ShapesGraph, sh, statements

FOCI_AT_ONCE = 1000
_MOST_READINGS = 8  # of all the data, for the rules that need it
_ONE_PROPERTY = re.compile(r"<[^<>]*>")

FocusNodes = Mapping[RuleTarget, set[str]]


def _mark(number: int) -> str:
    """The property by which the data tells the engine which nodes a target has."""
    return f"<urn:target:{number}>"


def _marks(plans: Iterable[RulePlan]) -> dict[RuleTarget, str]:
    targets = dict.fromkeys(target for plan in plans for target in plan.targets)
    return {target: _mark(number) for number, target in enumerate(targets)}


@lru_cache(maxsize=64)
def compiled(plans: tuple[RulePlan, ...], shapes: ShapesGraph) -> shacl.Shapes:
    graph: dict[str, ShapeProperties] = {}
    marks = _marks(plans)
    for plan in plans:
        graph |= plan.core
    for plan in plans:
        node = plan.rule.node
        graph[node] = graph[node] | {sh("targetObjectsOf"): [marks[target] for target in plan.targets]}
    try:
        return shacl.Shapes.from_text(lines(statements(graph)), "ntriples")
    except ValueError as error:
        for single in plans if len(plans) > 1 else ():
            compiled((single,), shapes)
        rule, cause = plans[0].rule, " ".join(str(error).removeprefix("invalid shapes graph: ").split())
        raise InputError(
            shapes.changed_in[rule.node], f"The rule {rule.id} is not valid SHACL: {cause}."
        ) from error


def _reached(nodes: list[str], said: Mapping[str, list[str]]) -> Iterator[str]:
    """The statements about these nodes, and about all that they lead to."""
    waiting, seen = list(nodes), set(nodes)
    for node in waiting:
        pairs = iter(said.get(node, ()))
        for predicate, term in zip(pairs, pairs, strict=True):
            yield f"{node} {predicate} {term} .\n"
            if term in said and term not in seen:
                seen.add(term)
                waiting.append(term)


def _batches(
    plans: tuple[RulePlan, ...], foci: FocusNodes, data: DataGraph
) -> Iterator[tuple[list[str], str]]:
    """Focus nodes, with all the data that the rules can read from them."""
    active = [plan for plan in plans if any(foci[target] for target in plan.targets)]
    reads = sorted({iri for plan in active for iri in plan.reads} & data.properties)
    nodes = sorted(set[str]().union(*(foci[target] for target in _marks(active))))
    if len(nodes) <= FOCI_AT_ONCE or any(plan.looks_back for plan in active):
        text, size = "".join(data.ntriples(reads)), max(FOCI_AT_ONCE, len(nodes) // _MOST_READINGS)
        yield from ((nodes[start : start + size], text) for start in range(0, len(nodes), size))
        return
    said: dict[str, list[str]] = defaultdict(list)  # predicate, object, predicate, object, ...
    for predicate in reads:
        for node, term in data.pairs(predicate):
            said[node] += (predicate, term)
    for start in range(0, len(nodes), FOCI_AT_ONCE):
        batch = nodes[start : start + FOCI_AT_ONCE]
        yield batch, "".join(_reached(batch, said))


def validate(
    shapes: ShapesGraph, plans: Iterable[RulePlan], foci: FocusNodes, data: DataGraph
) -> Iterator[ShaclResult]:
    # A rule that follows a property backwards may reach any node, so it cannot do with an excerpt of the data.
    kinds: dict[bool, list[RulePlan]] = defaultdict(list)
    for plan in plans:
        kinds[plan.looks_back].append(plan)
    for alike in map(tuple, kinds.values()):
        engine, marks = compiled(alike, shapes), _marks(alike)
        rules: dict[str | None, Rule] = {plan.rule.node: plan.rule for plan in alike}
        for nodes, text in _batches(alike, foci, data):
            marked = [
                f"<urn:x> {mark} {n} .\n" for t, mark in marks.items() for n in foci[t].intersection(nodes)
            ]
            for result in engine.validate_text(text + "".join(marked), "ntriples").results:
                focus, value, path = result.focus_node, result.value, result.path
                yield ShaclResult(
                    rules[result.root_shape],
                    focus,
                    value if value and value != focus else "",
                    path if path and _ONE_PROPERTY.fullmatch(path) else "",
                    result.component.removesuffix("ConstraintComponent"),
                )
