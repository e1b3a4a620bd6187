"""The findings of a check in all its sources. The modules in reports/ write them out."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from faszikel.core.i18n import Text, change_values
from faszikel.loaders.tables.grid import Sheet
from faszikel.ontology.rdf.namespaces import NEUTRAL_BASE
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.shapes.profiles.rules import SEVERITIES, Rule, Rulebook
from faszikel.shapes.validation.findings import Finding
from faszikel.shapes.validation.grouping import DescriptionDepth, FindingGroup
from faszikel.shapes.validation.source_result import SourceResult


class RuleFindings(NamedTuple):
    """All that one rule has found."""

    rule: Rule
    entries: list[FindingGroup]

    @property
    def findings(self) -> int:
        return sum(len(entry.findings) for entry in self.entries)


@dataclass(frozen=True)
class CheckReport:
    """The result of a check."""

    sources: Sequence[SourceResult]  # a source comes once for each profile
    entries: Sequence[FindingGroup]
    depths: Sequence[DescriptionDepth]
    waived: int
    base: str
    # Returns the sheets of a source that is a table.
    tables: Callable[[SourceResult], list[Sheet]] = lambda source: []
    notices: Sequence[Text] = ()  # of the readers
    unread: Sequence[Text] = ()  # for each file that could not be read, why

    @property
    def distinct_sources(self) -> list[SourceResult]:
        """Each source once, with its result under the first profile."""
        first_by_key: dict[str, SourceResult] = {}
        for source in self.sources:
            first_by_key.setdefault(source.key, source)
        return list(first_by_key.values())

    @property
    def units(self) -> int:
        return sum(source.units for source in self.distinct_sources)

    @property
    def books(self) -> list[Rulebook]:
        return list(dict.fromkeys(source.book for source in self.sources))

    @cached_property
    def counts(self) -> Mapping[str, int]:
        """The number of entries of each severity, the gravest first."""
        counted = Counter(entry.rule.severity for entry in self.entries)
        return {severity: counted[severity] for severity in SEVERITIES.values()}

    @cached_property
    def groups(self) -> list[RuleFindings]:
        """The entries by rule. The gravest rules come first, and within a severity those with the most findings."""
        groups: dict[tuple[object, ...], RuleFindings] = {}
        for entry in self.entries:
            rule = entry.rule
            key = rule.id, rule.severity, rule.section
            groups.setdefault(key, RuleFindings(rule, [])).entries.append(entry)
        severities = list(SEVERITIES.values())
        return sorted(
            groups.values(),
            key=lambda group: (severities.index(group.rule.severity), -group.findings, group.rule.id),
        )

    def on_unit(self, unit: str, source: str = "") -> list[FindingGroup]:
        """Return the findings on one unit, given by its key or IRI. Folded findings are returned singly.

        The key of the unit's `source` spares a search through the other sources.
        """
        node_suffix = f"/{key_of(unit)}>"
        return [
            entry._replace(findings=(finding,), fold="")
            for entry in self.entries
            if not source or entry.source.key == source
            for finding in entry.findings
            if finding.place.node.endswith(node_suffix)
        ]

    def renamed(self, rename: Callable[[str], str]) -> "CheckReport":
        """Return a copy in which every file name has been passed through `rename`."""
        new = {id(source): replace(source, file=rename(source.file)) for source in self.sources}
        old = {source.key: source for source in self.sources}
        return replace(
            self,
            sources=list(new.values()),
            entries=[entry._replace(source=new[id(entry.source)]) for entry in self.entries],
            depths=[depth._replace(source=new[id(depth.source)]) for depth in self.depths],
            tables=lambda source: self.tables(old[source.key]),
            notices=[change_values(notice, rename) for notice in self.notices],
            unread=[change_values(error, rename) for error in self.unread],
        )

    def iri(self, finding: Finding) -> str:
        """Return the IRI of a finding's unit under the catalogue's base address."""
        return self.base + finding.place.node[len(NEUTRAL_BASE) + 1 : -1]
