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

_FOCI_AT_ONCE = 20_000


def _queried(
    rule: Rule, query: RuleQuery, foci: set[str], selector: TargetSelector, data: DataGraph
) -> Iterator[ShaclResult]:
    """LATERAL binds $this before the query runs, as SHACL asks, and for many nodes in one call."""
    nodes = list(foci.intersection(data.subjects(query.first_property)) if query.first_property else foci)
    names = sorted(query.variables - {"this", "value", "path"})
    for start in range(0, len(nodes), _FOCI_AT_ONCE):
        values = " ".join(nodes[start : start + _FOCI_AT_ONCE])
        text = f"SELECT DISTINCT * WHERE {{ VALUES ?this {{ {values} }} LATERAL {{ {query.tuned}\n}} }}"
        for row in selector.select(query, text):
            focus, value, path = (str(row[name] or "") for name in ("this", "value", "path"))
            variables = tuple((name, str(row[name])) for name in names if row[name] is not None)
            yield ShaclResult(rule, focus, value if value != focus else "", path, "SPARQL", variables)


def _lacking(
    shapes: ShapesGraph, plan: RulePlan, foci: set[str], selector: TargetSelector, data: DataGraph
) -> Iterator[ShaclResult]:
    """A mandatory field may be absent from every unit, and the Core engine pays dearly for each result."""
    rule, path = plan.rule, plan.required
    if path[0] == "<":
        yield from (
            ShaclResult(rule, node, "", path, "MinCount") for node in foci.difference(data.subjects(path))
        )
        return
    if not may_match(shapes, path, data.properties):
        yield from (ShaclResult(rule, node, "", "", "MinCount") for node in foci)
        return
    text = f"SELECT ?this WHERE {{ FILTER NOT EXISTS {{ ?this {sparql_path(shapes, path)} ?any }} }}"
    for result in _queried(rule, parse_query(text, {}), foci, selector, data):
        yield result._replace(component="MinCount")


def validate(book: Rulebook, rules: Iterable[Rule], data: DataGraph) -> Iterator[ShaclResult]:
    planned = {rule: plan_of(book.shapes, rule) for rule in rules}
    plans = list(filter(None, planned.values()))
    selector = TargetSelector(book.shapes, data)
    foci = {target: selector.nodes(target) for plan in plans for target in plan.targets}
    for plan in plans:
        if not (plan.queries or plan.required):
            continue
        first, *more = (foci[target] for target in plan.targets)
        nodes = first.union(*more) if more else first
        for query in plan.queries:
            yield from _queried(plan.rule, query, nodes, selector, data)
        if plan.required and nodes:
            yield from _lacking(book.shapes, plan, nodes, selector, data)
    del selector  # its store, so that the two engines do not hold the data at the same time
    yield from shacl_core.validate(book.shapes, [plan for plan in plans if plan.core], foci, data)
    if others := tuple(rule for rule, plan in planned.items() if not plan):
        from faszikel.shapes.engines import reference

        yield from reference.validate(book, others, data)
