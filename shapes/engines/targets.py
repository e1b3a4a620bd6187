"""Finds the nodes that a rule applies to, and runs SPARQL on as little of the data as each query reads."""

from collections.abc import Iterator
from functools import cache

from pyoxigraph import QuerySolution, QuerySolutions, RdfFormat, Store

from faszikel.ontology.rdf.namespaces import RDFS
from faszikel.ontology.rdf.ntriples import TYPE
from faszikel.shapes.engines.data_graph import DataGraph
from faszikel.shapes.profiles.rules import Rule
from faszikel.shapes.profiles.shapes_graph import TARGETS, ShapesGraph, sh
from faszikel.shapes.profiles.sparql_analysis import RuleQuery, read_query

RuleTarget = tuple[str, str]  # predicate and object

query_of = cache(read_query)


def targets_of(shapes: ShapesGraph, rule: Rule) -> list[RuleTarget]:
    return [(kind, term) for kind in TARGETS for term in shapes.objects(rule.node, kind)]


class TargetSelector:
    """Selects the focus nodes of targets. Its store gets a property's triples only once a query reads them."""

    def __init__(self, shapes: ShapesGraph, data: DataGraph) -> None:
        self._shapes, self._data = shapes, data
        self._store = Store()
        self._loaded: set[str] = set()
        self._nodes_by_target: dict[RuleTarget, set[str]] = {}

    def select(self, query: RuleQuery, text: str) -> Iterator[QuerySolution]:
        """Run `text`, which is `query` or a query around it."""
        present = self._data.properties
        needed = present if query.reads_any_property else query.iris & present
        missing = needed - self._loaded
        for lines in self._data.ntriples(sorted(missing)):
            self._store.load(lines, RdfFormat.N_TRIPLES, lenient=True)
        self._loaded |= missing
        solutions = self._store.query(query.prologue + text)
        assert isinstance(solutions, QuerySolutions)
        return solutions

    def nodes(self, target: RuleTarget) -> set[str]:
        if target not in self._nodes_by_target:
            self._nodes_by_target[target] = self._select_nodes(*target)
        return self._nodes_by_target[target]

    def _class_and_subclasses(self, iri: str) -> set[str]:
        classes = {iri}
        while True:
            below = {
                subclass for subclass, above in self._data.pairs(f"<{RDFS}subClassOf>") if above in classes
            }
            if below <= classes:
                return classes
            classes |= below

    def _select_nodes(self, kind: str, term: str) -> set[str]:
        data = self._data
        if kind == sh("targetNode"):
            return {term}
        if kind == sh("targetSubjectsOf"):
            return set(data.subjects(term))
        if kind == sh("targetObjectsOf"):
            return {value for _, value in data.pairs(term)}
        if kind == sh("targetClass"):
            classes = self._class_and_subclasses(term)
            return {node for node, stated in data.pairs(TYPE) if stated in classes}
        query = query_of(self._shapes, term)
        if query.first_property and query.first_property not in data.properties:
            return set()
        selected = (row["this"] for row in self.select(query, query.optimised))
        return {str(node) for node in selected if node is not None}


def find_unmatched_rules(shapes: ShapesGraph, rules: list[Rule], data: DataGraph) -> list[str]:
    """Return the ids of the rules whose targets select no node."""
    selector = TargetSelector(shapes, data)
    rule_ids = []
    for rule in rules:
        targets = targets_of(shapes, rule)
        can_tell = all(kind != sh("target") or shapes.text(term, sh("select")) for kind, term in targets)
        if can_tell and not any(map(selector.nodes, targets)):
            rule_ids.append(rule.id)
    return rule_ids
