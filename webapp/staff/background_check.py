"""Keeps the catalogue's findings at hand. A check runs beside the requests, so that no page waits for long."""

import threading
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, wait
from dataclasses import replace
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from flask import current_app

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
    read_table,
    waiver_for,
)
from faszikel.webapp.site import current_view

_SOURCES_AT_HAND = 8


def _count(entries: Sequence[FindingGroup]) -> int:
    return sum(len(entry.findings) for entry in entries)


class OpenFindings(NamedTuple):
    """The findings under the waivers of the moment."""

    report: CheckReport  # without what is waived
    faulty: dict[str, SourceResult]  # the sources that have open findings, by key
    accepted: AcceptedFindings
    waivers: dict[tuple[str, str, str], Waiver]  # by rule, key and digest

    def waiver_of(self, entry: FindingGroup) -> Waiver | None:
        """The narrowest that holds for a single finding. None if only the baseline does."""
        finding = entry.findings[0]
        scopes = (waiver_for(finding)[:3], (finding.rule, entry.source.key, ""), (finding.rule, "", ""))
        return next((self.waivers[scope] for scope in scopes if scope in self.waivers), None)


class CatalogueFindings:
    """All that one check found. Waivers are applied afterwards, so that a new one costs no check."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        found = catalogue_report(catalogue, show_waived=True)
        self.whole = replace(found, entries=sorted(found.entries, key=lambda entry: entry.source.file))
        self._last: OpenFindings | None = None
        self._by_unit = lru_cache(_SOURCES_AT_HAND)(self._read_units)

    def _read_units(self, source: str) -> dict[str, list[tuple[FindingGroup, Finding]]]:
        units = defaultdict(list)
        for entry in (entry for entry in self.whole.entries if entry.source.key == source):
            for finding in entry.findings:
                units[key_of(finding.place.node)].append((entry, finding))
        return units

    def sources_of(self, key: str) -> list[str]:
        """A fonds may stand in an overview as well as in its finding aid."""
        with open_inventory(self.catalogue) as inventory:
            return sorted({source for source, _ in inventory.holders("key", [key])})

    def on_unit(self, key: str, sources: Sequence[str]) -> list[FindingGroup]:
        """Each by itself, the waived ones too."""
        found = (pair for source in sources for pair in self._by_unit(source).get(key, ()))
        return [entry._replace(findings=(finding,), fold="") for entry, finding in found]

    def _open_entries(self, accepted: AcceptedFindings, concerned: set[str]) -> Iterator[FindingGroup]:
        for entry in self.whole.entries:
            if entry.rule.id not in concerned:
                yield entry
            elif kept := [one for one in entry.findings if not accepted.holds(one, entry.source.key)]:
                yield entry._replace(findings=kept, fold=entry.fold if len(kept) > 1 else "")

    def standing(self) -> OpenFindings:
        decisions = self.catalogue.decisions
        accepted, last = AcceptedFindings(decisions), self._last
        if last is None or last.accepted.fingerprint != accepted.fingerprint:
            waivers = read_table(decisions / WAIVERS)
            concerned = {waiver.rule for waiver in (*waivers, *read_table(decisions / BASELINE))}
            entries = list(self._open_entries(accepted, concerned))
            report = replace(self.whole, entries=entries, waived=_count(self.whole.entries) - _count(entries))
            faulty = {entry.source.key: entry.source for entry in entries}
            last = self._last = OpenFindings(
                report, faulty, accepted, {waiver[:3]: waiver for waiver in waivers}
            )
        return last


class BackgroundChecker:
    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.patience = 2.0  # for how many seconds from the start of a check pages wait for it
        self._lock, self._checking = threading.Lock(), threading.Lock()
        self._state: object = None
        self._started = 0.0
        self._result = Future[CatalogueFindings]()

    def _check(self, result: Future[CatalogueFindings]) -> None:
        with self._checking:
            try:
                result.set_result(CatalogueFindings(self.catalogue))
            except Exception as error:
                result.set_exception(error)

    def findings(self, state: object, patient: bool) -> CatalogueFindings | None:
        """None while the check runs. Another `state` starts another check, as does asking again after an error."""
        with self._lock:
            if state != self._state:
                self._state, self._started, self._result = state, time.monotonic(), Future()
                threading.Thread(target=self._check, args=[self._result], daemon=True).start()
            result, left = self._result, self._started + self.patience - time.monotonic()
        if not wait([result], None if patient else max(0, left)).done:
            return None
        if result.exception():
            self._state = None
        return result.result()


def current_findings(patient: bool = False) -> CatalogueFindings | None:
    checker: BackgroundChecker = current_app.extensions["faszikel.checker"]
    return checker.findings((current_view().generation, date.today()), patient)
