"""Rules that span sources. Each source is checked again beside just those foreign units that share a value with it."""

from collections.abc import Mapping, Sequence

from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import TYPE
from faszikel.ontology.rdf.predicates import PARENT, RECORD_SET_CLASS
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.engines import validate
from faszikel.shapes.engines.data_graph import DataGraph
from faszikel.shapes.profiles.loading import load_profile
from faszikel.shapes.profiles.rules import read_rulebook
from faszikel.shapes.validation.findings import Finding
from faszikel.shapes.validation.locator import FindingLocator, findings_of
from faszikel.shapes.validation.source_result import SourceResult, cross_source_predicates, hash_value

# A value such as "1" may stand in thousands of sources. Pairing each with each would never end.
MOST_SOURCES = 8

# Each value's mark (its hash), with the units that have the value and the units above them.
SourceExcerpt = list[tuple[int, list[Block]]]


def find_shared_marks(results: Sequence[SourceResult]) -> dict[int, dict[int, list[int]]]:
    """Return, for the index of each result, the indexes of other sources' results and the marks shared with each."""
    if len({result.key for result in results}) < 2:
        return {}
    seen: set[int] = set()
    repeated: set[int] = set()
    for result in results:
        repeated.update(seen.intersection(result.marks))
        seen.update(result.marks)
    indexes_by_mark: dict[int, list[int]] = {}
    for index, result in enumerate(results):
        for mark in sorted(repeated.intersection(result.marks)):
            indexes_by_mark.setdefault(mark, []).append(index)
    shared: dict[int, dict[int, list[int]]] = {}
    for mark, indexes in indexes_by_mark.items():
        for index in indexes:
            for other in indexes[:MOST_SOURCES]:
                if results[other].key != results[index].key:
                    shared.setdefault(index, {}).setdefault(other, []).append(mark)
    return shared


def read_excerpt(task: tuple[SourceGraph, set[int]]) -> SourceExcerpt:
    """Return the source's units that have a value with one of the wanted marks, and the units above them."""
    source, wanted = task
    predicates = cross_source_predicates(read_rulebook(load_profile(source.profile)))
    record_sets = {block.subject: block for block in source.context}
    units_by_mark: dict[int, list[Block]] = {}
    for block in source.blocks():
        if block.has_statement(TYPE, RECORD_SET_CLASS):
            record_sets[block.subject] = block
        for predicate in predicates:
            for term in block.terms(predicate):
                if (mark := hash_value(term)) in wanted:
                    units_by_mark.setdefault(mark, []).extend(_with_ancestors(block, record_sets))
    return list(units_by_mark.items())


def _with_ancestors(block: Block, record_sets: Mapping[str, Block]) -> list[Block]:
    """Return the unit and the units above it. A circle of parents ends the list."""
    units = [block]
    while (parent := record_sets.get(units[-1].term(PARENT) or "")) and parent not in units:
        units.append(parent)
    return units


def check_across(task: tuple[SourceGraph, str]) -> list[Finding]:
    """Return the findings of the rules that span sources. The source's context must include the foreign units."""
    source, engine = task
    book = read_rulebook(load_profile(source.profile))
    data = DataGraph(source.blocks(), source.context)
    rules = tuple(rule for rule in book.rules.values() if rule.compared_properties)
    return findings_of(validate(engine, book, rules, data), FindingLocator(data))
