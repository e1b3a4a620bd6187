"""Waives a catalogue's findings, as a steward names them, and sets its baseline. Each takes the writer's lock."""

from collections.abc import Sequence
from datetime import date
from pathlib import PurePath

from faszikel.catalogue.checking.checks import catalogue_report
from faszikel.catalogue.folder import Catalogue
from faszikel.core.errors import FaszikelError
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.shapes.profiles.loading import did_you_mean
from faszikel.shapes.validation.findings import Finding
from faszikel.shapes.validation.report import CheckReport
from faszikel.shapes.validation.waivers import (
    BASELINE,
    WAIVERS,
    Waiver,
    read_table,
    waive,
    waiver_for,
    write_table,
)


def _source(report: CheckReport, named: str) -> tuple[str, str]:
    """The key and file of the one source that has this key or file name."""
    found = {s.key: s.file for s in report.sources if named in (s.key, s.file, PurePath(s.file).name)}
    if len(found) != 1:
        how_many = "Several sources are" if found else "No source is"
        raise FaszikelError(f"{how_many} called {named}. Give its key, as 'faszikel list' shows it.")
    return found.popitem()


def _on_unit(findings: Sequence[Finding], rule: str, unit: str) -> list[Finding]:
    matches = [f for f in findings if unit == f.place.reference or key_of(unit) == key_of(f.place.node)]
    matches = matches or [finding for finding in findings if unit == finding.place.title]
    if not matches:
        raise FaszikelError(f"{rule} has no finding on {unit}. Name the unit as the report does.")
    if len({finding.place.finding_aid for finding in matches}) > 1:
        choices = dict.fromkeys(f"{key_of(f.place.node)} in {f.place.finding_aid}" for f in matches[:6])
        raise FaszikelError(
            f"{unit} stands in several finding aids. Add --source, or give a key: {'; '.join(choices)}."
        )
    return matches


def waive_findings(
    catalogue: Catalogue,
    rule: str,
    units: Sequence[str],
    reason: str,
    *,
    source: str | None = None,
    profiles: Sequence[str] = (),
    depth: str = "",
    progress: ProgressReporter = no_progress,
) -> int:
    """Each of `units` is a key, IRI, reference code or title. Returns how many findings are waived.

    Without `units`, the waiver is for all that the rule finds in `source`, or anywhere, now or later.
    """
    with catalogue.writing():
        report = catalogue_report(catalogue, profiles, depth=depth, show_waived=True, progress=progress)
        known = {name for book in report.books for name in book.rules}
        if rule not in known:
            near = did_you_mean(rule, known) or " If it is another profile's, name that with --profile."
            raise FaszikelError(f"The catalogue is not checked by a rule {rule}.{near}")
        key, file = _source(report, source) if source else ("", "")
        entries = (e for e in report.entries if e.rule.id == rule and key in ("", e.source.key))
        findings = [finding for entry in entries for finding in entry.findings]
        if units:
            findings = [finding for unit in units for finding in _on_unit(findings, rule, unit)]
            waivers = [waiver_for(finding, reason) for finding in findings]
        else:
            waivers = [Waiver(rule, key, "", date.today().isoformat(), file, reason)]
        waive(catalogue.decisions, waivers)
    return len(set(findings))


def withdraw_waivers(catalogue: Catalogue, rule: str, names: Sequence[str] = ()) -> int:
    """The rule's waivers on these units or sources, or all of them. Returns how many there were."""

    def is_named(waiver: Waiver) -> bool:
        file = "" if waiver.digest else PurePath(waiver.name).name
        return not names or any(name in (waiver.name, file) or key_of(name) == waiver.key for name in names)

    with catalogue.writing():
        before = read_table(catalogue.decisions / WAIVERS)
        after = [waiver for waiver in before if waiver.rule != rule or not is_named(waiver)]
        if len(after) == len(before):
            raise FaszikelError(
                "There is no such waiver. 'faszikel waive --list' shows those that there are."
            )
        write_table(catalogue.decisions / WAIVERS, after)
    return len(before) - len(after)


def set_baseline(
    catalogue: Catalogue,
    profiles: Sequence[str] = (),
    depth: str = "",
    progress: ProgressReporter = no_progress,
) -> int:
    """Accepts today's findings, in the place of an earlier baseline. Returns how many there are."""
    with catalogue.writing():
        report = catalogue_report(catalogue, profiles, depth=depth, show_waived=True, progress=progress)
        accepted = [waiver_for(finding) for entry in report.entries for finding in entry.findings]
        write_table(catalogue.decisions / BASELINE, accepted)
    return len(accepted)


def drop_baseline(catalogue: Catalogue) -> None:
    with catalogue.writing():
        (catalogue.decisions / BASELINE).unlink(missing_ok=True)
