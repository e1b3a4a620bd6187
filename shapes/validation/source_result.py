"""Checks one source by itself. A worker process does this, and the cache keeps the result."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from hashlib import blake2b

from faszikel.ontology.rdf.ntriples import fz, key_of
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.ontology.registry import fields
from faszikel.shapes.engines import validate
from faszikel.shapes.engines.data_graph import DataGraph
from faszikel.shapes.engines.targets import find_unmatched_rules
from faszikel.shapes.profiles.loading import load_profile
from faszikel.shapes.profiles.rules import Rulebook, read_rulebook
from faszikel.shapes.validation.findings import Finding
from faszikel.shapes.validation.locator import FindingLocator, findings_of


@dataclass(frozen=True)
class SourceResult:
    """All that a report needs to know of one source under one profile."""

    key: str
    file: str
    profile: str
    units: int  # without those that Faszikel added
    columns: list[tuple[str, str]]  # a table's headings, each with its field or ""
    filled: dict[str, int]  # in how many units each field has a value
    stated: dict[str, list[str]]  # the levels on which each field has a value; "" for an authority record
    finding_aids: dict[str, int]  # the name of each, and its units
    unmatched: list[str]  # an archive's own rules that apply to nothing here
    marks: list[int]  # the hashes of the values by which rules find units of other sources
    findings: Sequence[Finding]  # of all depths, and with their consequences
    cross_source_findings: list[Finding]  # of the rules that span sources
    valid_on: str = ""  # the day of the check, if the source has one of the rulebook's `clock_properties`

    @property
    def book(self) -> Rulebook:
        return read_rulebook(load_profile(self.profile))

    @property
    def headings(self) -> dict[str, str]:
        """The table's first heading for each field."""
        headings = {name: heading for heading, name in reversed(self.columns) if name}
        if "orderNumber" in headings:  # a reference code that was composed is corrected in that column
            headings.setdefault("reference", headings["orderNumber"])
        return headings


def hash_value(term: str) -> int:
    """Return a short hash of a value, by which equal values in other sources are found."""
    return int.from_bytes(blake2b(term.encode(), digest_size=7).digest())


def cross_source_predicates(book: Rulebook) -> set[str]:
    """Return the predicates whose values the rules compare across sources."""
    return {predicate for rule in book.rules.values() for predicate in rule.compared_properties}


def _count_filled(data: DataGraph, units: set[str]) -> dict[str, int]:
    """Count, for each field, the units in which it has a value."""
    counts = {
        name: len(units.intersection(_nodes_with_property(data, field.property)))
        for name, field in fields().items()
        if field.describes == "RecordResource"
    }
    return {name: count for name, count in counts.items() if count}


def _levels_by_field(data: DataGraph, described: set[str]) -> dict[str, list[str]]:
    """Return, for each field that has a value, the levels on which it has one."""
    level_of = dict(data.pairs(fz("level")))
    levels_by_field = {}
    for name, field in fields().items():
        levels = {
            level_of.get(node, "")
            for node in described.intersection(_nodes_with_property(data, field.property))
        }
        if levels:
            levels_by_field[name] = sorted(set(map(key_of, levels)))
    return levels_by_field


def check_source(source: SourceGraph, engine: str) -> SourceResult:
    """Run all the rules of a source's profile on it."""
    book = read_rulebook(load_profile(source.profile))
    data = DataGraph(source.blocks(), source.context)
    locator = FindingLocator(data)
    findings = findings_of(validate(engine, book, tuple(book.rules.values()), data), locator)
    tops = {unit: top for unit, top in data.pairs(fz("inFindingAid")) if unit not in data.context}
    units = tops.keys() - data.subjects(fz("implied"))
    described = set(data.described)
    compared_values = {
        term
        for predicate in cross_source_predicates(book)
        for node, term in data.pairs(predicate)
        if node in described
    }
    own_rules = [rule for rule in book.rules.values() if not rule.is_built_in]
    depends_on_day = any(
        any(data.pairs(predicate))
        for properties in book.clock_properties.values()
        for predicate in properties
    )
    return SourceResult(
        valid_on=date.today().isoformat() if depends_on_day else "",
        key=source.key,
        file=source.file,
        profile=source.profile,
        units=len(units),
        columns=[
            (data.text(column, fz("label")), data.text(column, fz("field")).rpartition("#")[2])
            for _, column in data.pairs(fz("column"))
        ],
        filled=_count_filled(data, units),
        stated=_levels_by_field(data, described),
        finding_aids=dict(Counter(locator.finding_aid(top) for unit, top in tops.items() if unit in units)),
        unmatched=find_unmatched_rules(book.shapes, own_rules, data),
        marks=sorted(set(map(hash_value, compared_values))),
        findings=[finding for finding in findings if not book.rules[finding.rule].compared_properties],
        cross_source_findings=[
            finding for finding in findings if book.rules[finding.rule].compared_properties
        ],
    )


def _nodes_with_property(data: DataGraph, iri: str) -> Iterable[str]:
    """Yield the nodes that have a property. A property of a unit's physical form counts for the unit."""
    return (node.replace("#physical>", ">") for node, _ in data.pairs(f"<{iri}>"))
