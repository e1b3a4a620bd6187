"""Checks one part by itself. This is what a worker does, and what the cache keeps."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from hashlib import blake2b

from faszikel.ontology.rdf.ntriples import fz, key_of
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.ontology.registry import fields
from faszikel.shapes.engines import validate
from faszikel.shapes.engines.data_graph import DataGraph
from faszikel.shapes.engines.targets import unmatched
from faszikel.shapes.profiles.loading import load_profile
from faszikel.shapes.profiles.rules import Rulebook, rulebook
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
    marks: list[int]  # of the values by which rules find units of other sources
    findings: Sequence[Finding]  # of all depths, and with their consequences
    spanning: list[Finding]  # those of the rules that span sources

    @property
    def book(self) -> Rulebook:
        return rulebook(load_profile(self.profile))

    @property
    def headings(self) -> dict[str, str]:
        """The table's first heading for each field. A composed reference code is mended in its number."""
        headings = {name: heading for heading, name in reversed(self.columns) if name}
        return {"reference": headings["orderNumber"]} | headings if "orderNumber" in headings else headings


def mark_of(term: str) -> int:
    return int.from_bytes(blake2b(term.encode(), digest_size=7).digest())


def across(book: Rulebook) -> set[str]:
    return {predicate for rule in book.rules.values() for predicate in rule.across}


def _filled(data: DataGraph, units: set[str]) -> dict[str, int]:
    counts = {
        name: len(units.intersection(_owners(data, field.property)))
        for name, field in fields().items()
        if field.describes == "RecordResource"
    }
    return {name: count for name, count in counts.items() if count}


def check_part(part: SourceGraph, engine: str) -> SourceResult:
    book = rulebook(load_profile(part.profile))
    data = DataGraph(part.blocks(), part.context)
    locator = FindingLocator(data)
    findings = findings_of(validate(engine, book, tuple(book.rules.values()), data), locator)
    tops = {unit: top for unit, top in data.pairs(fz("inFindingAid")) if unit not in data.context}
    units = tops.keys() - data.subjects(fz("implied"))
    own, levels = set(data.described), dict(data.pairs(fz("level")))
    return SourceResult(
        key=part.key,
        file=part.file,
        profile=part.profile,
        units=len(units),
        columns=[
            (data.text(column, fz("label")), data.text(column, fz("field")).rpartition("#")[2])
            for _, column in data.pairs(fz("column"))
        ],
        filled=_filled(data, units),
        stated={
            name: sorted({key_of(level) for level in {levels.get(node, "") for node in holders}})
            for name, field in fields().items()
            if (holders := own.intersection(_owners(data, field.property)))
        },
        finding_aids=dict(Counter(locator.finding_aid(top) for unit, top in tops.items() if unit in units)),
        unmatched=unmatched(
            book.shapes, [rule for rule in book.rules.values() if not rule.is_built_in], data
        ),
        marks=sorted({mark_of(term) for p in across(book) for node, term in data.pairs(p) if node in own}),
        findings=[finding for finding in findings if not book.rules[finding.rule].across],
        spanning=[finding for finding in findings if book.rules[finding.rule].across],
    )


def _owners(data: DataGraph, iri: str) -> Iterable[str]:
    return (node.replace("#physical>", ">") for node, _ in data.pairs(f"<{iri}>"))
