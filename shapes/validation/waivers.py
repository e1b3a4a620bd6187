"""Findings that a steward has accepted: waivers with a reason, and the baseline. Both are tables in decisions/."""

import csv
import io
from collections.abc import Iterable
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from faszikel.core.atomic_write import replace_file
from faszikel.core.csv_writer import TAB_SEPARATED, UnescapedCell, write_csv
from faszikel.core.errors import FaszikelError, InputError
from faszikel.core.i18n import tr
from faszikel.core.text_files import read_text
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.shapes.validation.findings import Finding

WAIVERS, BASELINE = "waivers.tsv", "baseline.tsv"


class Waiver(NamedTuple):
    """A row of either table. The names of these fields are the tables' headings."""

    rule: str
    # The key of a unit. With a source's key, or none, the waiver covers all of the rule's findings there or anywhere.
    key: str
    digest: str  # of the field and its faulty value: once that changes, the finding is a new one
    day: str = ""
    name: str = ""  # the unit's code or title, or the source's file, for those who read the table
    reason: str = ""  # empty in the baseline


def digest_of(finding: Finding) -> str:
    return make_key(finding.field, finding.value or "")[:10]


def waiver_for(finding: Finding, reason: str = "") -> Waiver:
    place = finding.place
    name = (place.reference or place.title or "")[:80]
    return Waiver(
        finding.rule, key_of(place.node), digest_of(finding), date.today().isoformat(), name, reason
    )


def read_waivers(path: Path) -> list[Waiver]:
    if not path.exists():
        return []
    rows = csv.reader(io.StringIO(read_text(path), newline=""), dialect="excel-tab")
    waivers = []
    try:
        for row in rows:
            if len(row) not in (0, len(Waiver._fields)):
                raise csv.Error
            if row and tuple(row) != Waiver._fields:
                waivers.append(Waiver(*row))
    except csv.Error as error:
        cause = tr(
            "A row needs these, with tabs between them: {columns}. Correct or delete it.",
            columns=", ".join(Waiver._fields),
        )
        raise InputError(path, cause, rows.line_num) from error
    return waivers


def write_waivers(path: Path, waivers: Iterable[Waiver]) -> None:
    """Write a table, sorted so that version control shows small differences. The caller holds the catalogue's lock."""
    latest = {(waiver.rule, waiver.key, waiver.digest): waiver for waiver in waivers}
    rows = sorted(latest.values())
    with replace_file(path) as stream:
        cells = (map(UnescapedCell, row) for row in (Waiver._fields, *rows))
        write_csv(cells, stream, TAB_SEPARATED._replace(line_end="\n"))


def waive(decisions: Path, waivers: Iterable[Waiver]) -> None:
    """Add waivers, such as `waiver_for(finding, reason)`. The caller holds the catalogue's lock."""
    added = [waiver._replace(reason=" ".join(waiver.reason.split())) for waiver in waivers]
    if not all(waiver.reason for waiver in added):
        raise FaszikelError(tr("A waiver needs a reason, so that others can tell why the finding may stay."))
    write_waivers(decisions / WAIVERS, read_waivers(decisions / WAIVERS) + added)


class AcceptedFindings:
    """The waivers and the baseline in `decisions`. They are parsed only if a finding is asked about."""

    def __init__(self, decisions: Path | None) -> None:
        self.decisions = decisions
        self._files = [decisions / name for name in (WAIVERS, BASELINE)] if decisions else []
        self.fingerprint = make_key("", *(read_text(file) for file in self._files if file.exists()))

    @cached_property
    def _by_rule(self) -> dict[str, set[tuple[str, str]]]:
        by_rule: dict[str, set[tuple[str, str]]] = {}
        for file in self._files:
            for waiver in read_waivers(file):
                by_rule.setdefault(waiver.rule, set()).add((waiver.key, waiver.digest))
        return by_rule

    def holds(self, finding: Finding, source: str) -> bool:
        """True if a waiver or the baseline covers the finding. `source` is the key of the finding's source."""
        accepted = self._by_rule.get(finding.rule)
        if not accepted:
            return False
        everywhere, in_source = ("", ""), (source, "")
        this_finding = key_of(finding.place.node), digest_of(finding)
        return everywhere in accepted or in_source in accepted or this_finding in accepted
