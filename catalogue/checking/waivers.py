"""Waives a catalogue's findings, and sets its baseline. Each function takes the catalogue's lock."""

from collections.abc import Sequence
from datetime import date
from pathlib import PurePath

from faszikel.catalogue.checking.checks import catalogue_report
from faszikel.catalogue.folder import Catalogue
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import join_texts, tr
from faszikel.core.nearest_name import did_you_mean
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.shapes.validation.findings import Finding
from faszikel.shapes.validation.report import CheckReport
from faszikel.shapes.validation.waivers import (
    BASELINE,
    WAIVERS,
    Waiver,
    read_waivers,
    waive,
    waiver_for,
    write_waivers,
)


def _unknown_rule_error(rule: str, known: set[str]) -> FaszikelError:
    problem = tr("The catalogue is not checked by a rule {rule}.", rule=rule)
    if suggestion := did_you_mean(rule, known):
        return FaszikelError(join_texts("", [problem, suggestion]))
    return FaszikelError(
        join_texts(" ", [problem, tr("If it is another profile's, name that with --profile.")])
    )


def _find_source(report: CheckReport, name: str) -> tuple[str, str]:
    """Return the key and file of the one source that has this key or file name."""
    matches = {
        source.key: source.file
        for source in report.sources
        if name in (source.key, source.file, PurePath(source.file).name)
    }
    if not matches:
        raise FaszikelError(
            tr("No source is called {name}. Give its key, as 'faszikel list' shows it.", name=name)
        )
    if len(matches) > 1:
        raise FaszikelError(
            tr(
                "Several sources are called {name}. Give the key of one, as 'faszikel list' shows it.",
                name=name,
            )
        )
    return matches.popitem()


def _findings_on_unit(findings: Sequence[Finding], rule: str, unit: str) -> list[Finding]:
    """Return the findings on the unit with this code, key or IRI, or else with this title."""
    matches = [
        finding
        for finding in findings
        if unit == finding.place.reference or key_of(unit) == key_of(finding.place.node)
    ]
    matches = matches or [finding for finding in findings if unit == finding.place.title]
    if not matches:
        raise FaszikelError(
            tr("{rule} has no finding on {unit}. Name the unit as the report does.", rule=rule, unit=unit)
        )
    places = [finding.place for finding in matches]
    if len({place.finding_aid for place in places}) > 1:
        choices = dict.fromkeys(
            tr("{key} in {finding_aid}", key=key_of(place.node), finding_aid=place.finding_aid)
            for place in places[:6]
        )
        raise FaszikelError(
            tr(
                "{unit} stands in several finding aids. Add --source, or give a key: {keys}.",
                unit=unit,
                keys=join_texts("; ", choices),
            )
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
    """Waive a rule's findings, and return their number.

    Each of `units` is a key, IRI, reference code or title. Without `units`, the waiver is for all that the rule
    finds in `source`, or anywhere, now or later.
    """
    with catalogue.writing():
        report = catalogue_report(catalogue, profiles, depth=depth, show_waived=True, progress=progress)
        known = {name for book in report.books for name in book.rules}
        if rule not in known:
            raise _unknown_rule_error(rule, known)
        key, file = _find_source(report, source) if source else ("", "")
        entries = (
            entry for entry in report.entries if entry.rule.id == rule and key in ("", entry.source.key)
        )
        findings = [finding for entry in entries for finding in entry.findings]
        if units:
            findings = [finding for unit in units for finding in _findings_on_unit(findings, rule, unit)]
            waivers = [waiver_for(finding, reason) for finding in findings]
        else:
            waivers = [Waiver(rule, key, "", date.today().isoformat(), file, reason)]
        waive(catalogue.decisions, waivers)
    return len(set(findings))


def withdraw_waivers(catalogue: Catalogue, rule: str, names: Sequence[str] = ()) -> int:
    """Withdraw a rule's waivers on these units or sources, or all of them. Return their number."""

    def is_named(waiver: Waiver) -> bool:
        is_on_source = not waiver.digest
        file = PurePath(waiver.name).name if is_on_source else ""
        return not names or any(name in (waiver.name, file) or key_of(name) == waiver.key for name in names)

    with catalogue.writing():
        before = read_waivers(catalogue.decisions / WAIVERS)
        after = [waiver for waiver in before if waiver.rule != rule or not is_named(waiver)]
        if len(after) == len(before):
            raise FaszikelError(
                tr("There is no such waiver. 'faszikel waive --list' shows those that there are.")
            )
        write_waivers(catalogue.decisions / WAIVERS, after)
    return len(before) - len(after)


def set_baseline(
    catalogue: Catalogue,
    profiles: Sequence[str] = (),
    depth: str = "",
    progress: ProgressReporter = no_progress,
) -> int:
    """Accept today's findings, in place of an earlier baseline. Return their number."""
    with catalogue.writing():
        report = catalogue_report(catalogue, profiles, depth=depth, show_waived=True, progress=progress)
        accepted = [waiver_for(finding) for entry in report.entries for finding in entry.findings]
        write_waivers(catalogue.decisions / BASELINE, accepted)
    return len(accepted)


def drop_baseline(catalogue: Catalogue) -> None:
    with catalogue.writing():
        (catalogue.decisions / BASELINE).unlink(missing_ok=True)
