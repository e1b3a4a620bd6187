"""A report: what a check found in all its sources. reports/ writes it out."""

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
    rule: Rule
    entries: list[FindingGroup]

    @property
    def findings(self) -> int:
        return sum(len(entry.findings) for entry in self.entries)


@dataclass(frozen=True)
class CheckReport:
    sources: Sequence[SourceResult]  # a source comes once for each profile
    entries: Sequence[FindingGroup]
    depths: Sequence[DescriptionDepth]
    waived: int
    base: str
    tables: Callable[[SourceResult], list[Sheet]] = (
        lambda source: []
    )  # the sheets of a source that is a table
    notices: Sequence[Text] = ()  # of the readers
    unread: Sequence[Text] = ()  # for each file that could not be read, why

    @property
    def distinct_sources(self) -> list[SourceResult]:
        return list({source.key: source for source in reversed(self.sources)}.values())[::-1]

    @property
    def units(self) -> int:
        return sum(source.units for source in self.distinct_sources)

    @property
    def books(self) -> list[Rulebook]:
        return list(dict.fromkeys(source.book for source in self.sources))

    @cached_property
    def counts(self) -> Mapping[str, int]:
        """The entries of each severity, the gravest first."""
        counted = Counter(entry.rule.severity for entry in self.entries)
        return {severity: counted[severity] for severity in SEVERITIES.values()}

    @cached_property
    def groups(self) -> list[RuleFindings]:
        """By rule: the gravest first, and within a severity the most frequent."""
        groups: dict[tuple[object, ...], RuleFindings] = {}
        for entry in self.entries:
            rule = entry.rule
            groups.setdefault((rule.id, rule.severity, rule.section), RuleFindings(rule, [])).entries.append(
                entry
            )
        order = list(SEVERITIES.values())
        return sorted(groups.values(), key=lambda g: (order.index(g.rule.severity), -g.findings, g.rule.id))

    def on_unit(self, unit: str, source: str = "") -> list[FindingGroup]:
        """The findings on one unit, given by its key or IRI; also those that the report shows folded.

        The key of its `source` spares a search through the others.
        """
        end = f"/{key_of(unit)}>"
        entries = (entry for entry in self.entries if source in ("", entry.source.key))
        found = ((entry, f) for entry in entries for f in entry.findings if f.place.node.endswith(end))
        return [entry._replace(findings=(finding,), fold="") for entry, finding in found]

    def renamed(self, shown: Callable[[str], str]) -> "CheckReport":
        """With the names of its files passed through `shown`."""
        new = {id(source): replace(source, file=shown(source.file)) for source in self.sources}
        old = {source.key: source for source in self.sources}
        return replace(
            self,
            sources=list(new.values()),
            entries=[entry._replace(source=new[id(entry.source)]) for entry in self.entries],
            depths=[depth._replace(source=new[id(depth.source)]) for depth in self.depths],
            tables=lambda source: self.tables(old[source.key]),
            notices=[change_values(notice, shown) for notice in self.notices],
            unread=[change_values(error, shown) for error in self.unread],
        )

    def iri(self, finding: Finding) -> str:
        return self.base + finding.place.node[len(NEUTRAL_BASE) + 1 : -1]
