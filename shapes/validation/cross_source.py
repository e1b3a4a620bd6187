"""Rules that span sources. Each source is checked again beside just those foreign units that share a value with it."""

from collections.abc import Sequence

from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import TYPE
from faszikel.ontology.rdf.predicates import PARENT, RECORD_SET_CLASS
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.engines import validate
from faszikel.shapes.engines.data_graph import DataGraph
from faszikel.shapes.profiles.loading import load_profile
from faszikel.shapes.profiles.rules import rulebook
from faszikel.shapes.validation.findings import Finding
from faszikel.shapes.validation.locator import FindingLocator, findings_of
from faszikel.shapes.validation.source_result import SourceResult, across, mark_of

# A value such as "1" may stand in thousands of sources. Pairing each with each would never end.
MOST_SOURCES = 8

# For each mark: it, and the units that have it with those above them.
SourceExcerpt = list[tuple[int, list[Block]]]


def shared_marks(outcomes: Sequence[SourceResult]) -> dict[int, dict[int, list[int]]]:
    """For each outcome's number: the numbers of other sources' outcomes, and the marks that it shares with each."""
    if len({outcome.key for outcome in outcomes}) < 2:
        return {}
    seen: set[int] = set()
    repeated: set[int] = set()
    for outcome in outcomes:
        repeated.update(seen.intersection(outcome.marks))
        seen.update(outcome.marks)
    holders: dict[int, list[int]] = {}
    for number, outcome in enumerate(outcomes):
        for mark in sorted(repeated.intersection(outcome.marks)):
            holders.setdefault(mark, []).append(number)
    shared: dict[int, dict[int, list[int]]] = {}
    for mark, numbers in holders.items():
        for number in numbers:
            for other in numbers[:MOST_SOURCES]:
                if outcomes[other].key != outcomes[number].key:
                    shared.setdefault(number, {}).setdefault(other, []).append(mark)
    return shared


def excerpt(task: tuple[SourceGraph, set[int]]) -> SourceExcerpt:
    part, wanted = task
    predicates = across(rulebook(load_profile(part.profile)))
    branches = {block.subject: block for block in part.context}
    found: dict[int, list[Block]] = {}
    for block in part.blocks():
        if block.has_statement(TYPE, RECORD_SET_CLASS):
            branches[block.subject] = block
        for predicate in predicates:
            for term in block.terms(predicate):
                if (mark := mark_of(term)) in wanted:
                    line = [block]
                    while (above := branches.get(line[-1].term(PARENT) or "")) and above not in line:
                        line.append(above)
                    found.setdefault(mark, []).extend(line)
    return list(found.items())


def check_across(task: tuple[SourceGraph, str]) -> list[Finding]:
    """The findings of the spanning rules, on a part whose context includes the foreign units."""
    part, engine = task
    book = rulebook(load_profile(part.profile))
    data = DataGraph(part.blocks(), part.context)
    rules = tuple(rule for rule in book.rules.values() if rule.across)
    return findings_of(validate(engine, book, rules, data), FindingLocator(data))
