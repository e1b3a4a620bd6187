"""The default engine: the `shacl` package for SHACL Core, Oxigraph for SPARQL, and pySHACL for anything else."""

from collections.abc import Iterable, Iterator

from faszikel.shapes.engines import ShaclResult, shacl_core
from faszikel.shapes.engines.data_graph import DataGraph
from faszikel.shapes.engines.plans import RulePlan, plan_of
from faszikel.shapes.engines.targets import TargetSelector
from faszikel.shapes.profiles.paths import may_match, sparql_path
from faszikel.shapes.profiles.rules import Rule, Rulebook
from faszikel.shapes.profiles.shapes_graph import ShapesGraph
from faszikel.shapes.profiles.sparql_analysis import RuleQuery, parse_query

_NODES_IN_A_QUERY = 20_000


def _run_query(
    rule: Rule, query: RuleQuery, focus_nodes: set[str], selector: TargetSelector, data: DataGraph
) -> Iterator[ShaclResult]:
    """Run a SPARQL constraint. LATERAL binds $this before the query runs, as SHACL asks, for many nodes in one call."""
    if query.first_property:
        focus_nodes = focus_nodes.intersection(data.subjects(query.first_property))
    nodes = list(focus_nodes)
    names = sorted(query.variables - {"this", "value", "path"})
    for start in range(0, len(nodes), _NODES_IN_A_QUERY):
        values = " ".join(nodes[start : start + _NODES_IN_A_QUERY])
        text = f"SELECT DISTINCT * WHERE {{ VALUES ?this {{ {values} }} LATERAL {{ {query.optimised}\n}} }}"
        for row in selector.select(query, text):
            focus, value, path = (str(row[name] or "") for name in ("this", "value", "path"))
            variables = tuple((name, str(row[name])) for name in names if row[name] is not None)
            yield ShaclResult(rule, focus, value if value != focus else "", path, "SPARQL", variables)


def _find_missing_values(
    shapes: ShapesGraph, plan: RulePlan, focus_nodes: set[str], selector: TargetSelector, data: DataGraph
) -> Iterator[ShaclResult]:
    """Find the nodes that lack a mandatory value.

    This bypasses the Core engine, which is slow for each result: a field may be absent from every unit.
    """
    rule, path = plan.rule, plan.required
    is_single_property = path.startswith("<")
    if is_single_property:
        for node in focus_nodes.difference(data.subjects(path)):
            yield ShaclResult(rule, node, "", path, "MinCount")
        return
    if not may_match(shapes, path, data.properties):
        yield from (ShaclResult(rule, node, "", "", "MinCount") for node in focus_nodes)
        return
    text = f"SELECT ?this WHERE {{ FILTER NOT EXISTS {{ ?this {sparql_path(shapes, path)} ?any }} }}"
    for result in _run_query(rule, parse_query(text, {}), focus_nodes, selector, data):
        yield result._replace(component="MinCount")


def validate(book: Rulebook, rules: Iterable[Rule], data: DataGraph) -> Iterator[ShaclResult]:
    planned = {rule: plan_of(book.shapes, rule) for rule in rules}
    plans = list(filter(None, planned.values()))
    selector = TargetSelector(book.shapes, data)
    focus_nodes = {target: selector.nodes(target) for plan in plans for target in plan.targets}
    for plan in plans:
        if not (plan.queries or plan.required):
            continue
        first, *more = (focus_nodes[target] for target in plan.targets)
        nodes = first.union(*more) if more else first
        for query in plan.queries:
            yield from _run_query(plan.rule, query, nodes, selector, data)
        if plan.required and nodes:
            yield from _find_missing_values(book.shapes, plan, nodes, selector, data)
    del selector  # frees its store, so that the two engines do not hold the data at the same time
    yield from shacl_core.validate(book.shapes, [plan for plan in plans if plan.core], focus_nodes, data)
    unsupported = tuple(rule for rule, plan in planned.items() if not plan)
    if unsupported:
        from faszikel.shapes.engines import reference

        yield from reference.validate(book, unsupported, data)
