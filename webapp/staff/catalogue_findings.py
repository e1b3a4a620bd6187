"""Keeps the result of a check of the catalogue in memory, and applies the current waivers to it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from faszikel.catalogue.checking.checks import catalogue_report
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.inventory import open_inventory
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.shapes.validation.findings import Finding
from faszikel.shapes.validation.grouping import FindingGroup
from faszikel.shapes.validation.report import CheckReport
from faszikel.shapes.validation.source_result import SourceResult
from faszikel.shapes.validation.waivers import (
    BASELINE,
    WAIVERS,
    AcceptedFindings,
    Waiver,
    read_waivers,
    waiver_for,
)
from faszikel.webapp.staff.findings_list import narrow_entry

_INDEXED_SOURCES = 8  # for how many sources the findings are kept by unit

WaiverScope = tuple[str, str, str]  # the rule, the key of a unit or source, and the digest


def _count_findings(entries: Sequence[FindingGroup]) -> int:
    return sum(len(entry.findings) for entry in entries)


def _scope_of(waiver: Waiver) -> WaiverScope:
    return waiver.rule, waiver.key, waiver.digest


class OpenFindings(NamedTuple):
    """The findings that are left under the current waivers and baseline."""

    report: CheckReport
    sources: dict[str, SourceResult]  # the sources that have open findings, by key
    accepted: AcceptedFindings
    waivers: dict[WaiverScope, Waiver]

    def find_waiver(self, entry: FindingGroup) -> Waiver | None:
        """Return the narrowest waiver that covers a single finding, or None if only the baseline covers it."""
        finding = entry.findings[0]
        this_finding = _scope_of(waiver_for(finding))
        in_source, everywhere = (finding.rule, entry.source.key, ""), (finding.rule, "", "")
        for scope in (this_finding, in_source, everywhere):
            if scope in self.waivers:
                return self.waivers[scope]
        return None


class CatalogueFindings:
    """All the findings of one check. Waivers are applied afterwards, so that a new waiver needs no new check."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        report = catalogue_report(catalogue, show_waived=True)
        self.full_report = replace(
            report, entries=sorted(report.entries, key=lambda entry: entry.source.file)
        )
        self._cached_open_findings: OpenFindings | None = None
        self._findings_by_unit = lru_cache(_INDEXED_SOURCES)(self._index_by_unit)

    def _index_by_unit(self, source_key: str) -> dict[str, list[tuple[FindingGroup, Finding]]]:
        by_unit = defaultdict(list)
        for entry in self.full_report.entries:
            if entry.source.key == source_key:
                for finding in entry.findings:
                    by_unit[key_of(finding.place.node)].append((entry, finding))
        return by_unit

    def find_source_keys(self, unit_key: str) -> list[str]:
        """Return the keys of the sources that describe a unit. A fonds may be in a Tektonik and in its finding aid."""
        with open_inventory(self.catalogue) as inventory:
            return sorted({source_key for source_key, _ in inventory.holders("key", [unit_key])})

    def entries_on_unit(self, unit_key: str, source_keys: Sequence[str]) -> list[FindingGroup]:
        """Return an entry for each finding on a unit, including the waived findings."""
        return [
            narrow_entry(entry, (finding,))
            for source_key in source_keys
            for entry, finding in self._findings_by_unit(source_key).get(unit_key, ())
        ]

    def _open_entries(self, accepted: AcceptedFindings, waived_rules: set[str]) -> Iterator[FindingGroup]:
        """Yield the entries without their accepted findings. Only the `waived_rules` can have such findings."""
        for entry in self.full_report.entries:
            if entry.rule.id not in waived_rules:
                yield entry
                continue
            left = [finding for finding in entry.findings if not accepted.holds(finding, entry.source.key)]
            if left:
                yield narrow_entry(entry, left)

    def _apply_waivers(self, accepted: AcceptedFindings) -> OpenFindings:
        waivers = read_waivers(self.catalogue.decisions / WAIVERS)
        baseline = read_waivers(self.catalogue.decisions / BASELINE)
        entries = list(self._open_entries(accepted, {waiver.rule for waiver in (*waivers, *baseline)}))
        waived_count = _count_findings(self.full_report.entries) - _count_findings(entries)
        return OpenFindings(
            report=replace(self.full_report, entries=entries, waived=waived_count),
            sources={entry.source.key: entry.source for entry in entries},
            accepted=accepted,
            waivers={_scope_of(waiver): waiver for waiver in waivers},
        )

    def open_findings(self) -> OpenFindings:
        """Return the findings that are not waived. The result is cached until the waivers or the baseline change."""
        accepted, cached = AcceptedFindings(self.catalogue.decisions), self._cached_open_findings
        if cached is None or cached.accepted.fingerprint != accepted.fingerprint:
            cached = self._cached_open_findings = self._apply_waivers(accepted)
        return cached
