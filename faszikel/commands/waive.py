"""`faszikel waive`."""

from collections.abc import Sequence
from datetime import date
from pathlib import PurePath
from typing import TYPE_CHECKING

import click

from faszikel.commands._shared import counted, notify, open_catalogue, progress
from faszikel.commands.check import depth_option, held_parts, profiles_option
from faszikel.ontology.errors import FaszikelError

if TYPE_CHECKING:
    from faszikel.shapes.report import Report
    from faszikel.shapes.waivers import Waiver
    from faszikel.sparql.catalogue import Catalogue


def _all_findings(catalogue: "Catalogue", profiles: Sequence[str], depth: str) -> "Report":
    from faszikel.shapes.check import check
    from faszikel.sparql.workers import spread

    parts = held_parts(catalogue, profiles)
    return check(parts, depth=depth, cache=catalogue.cache, spread=spread, progress=progress, notify=notify)


def _source(report: "Report", named: str) -> tuple[str, str]:
    """The key and file of the one source that has this key or file name."""
    found = {s.key: s.file for s in report.sources if named in (s.key, s.file, PurePath(s.file).name)}
    if len(found) != 1:
        how_many = "Several sources are" if found else "No source is"
        raise FaszikelError(f"{how_many} called {named}. Give its key, as 'faszikel list' shows it.")
    return found.popitem()


def _waivers(
    report: "Report", rule: str, units: Sequence[str], source: str | None, reason: str
) -> list["Waiver"]:
    from faszikel.ontology.terms import key_of
    from faszikel.shapes.profiles import did_you_mean
    from faszikel.shapes.waivers import Waiver, waiver_for

    known = {name for book in report.books for name in book.rules}
    if rule not in known:
        near = did_you_mean(rule, known) or " If it is another profile's, name that with --profile."
        raise FaszikelError(f"The catalogue is not checked by a rule {rule}.{near}")
    key, file = _source(report, source) if source else ("", "")
    if not units:
        return [Waiver(rule, key, "", date.today().isoformat(), file, reason)]
    found = [f for e in report.entries if e.rule.id == rule and key in ("", e.source.key) for f in e.findings]
    waivers = []
    for unit in units:
        matches = [f for f in found if unit == f.place.reference or key_of(unit) == key_of(f.place.node)]
        matches = matches or [finding for finding in found if unit == finding.place.title]
        if not matches:
            raise FaszikelError(f"{rule} has no finding on {unit}. Name the unit as the report does.")
        if len({finding.place.finding_aid for finding in matches}) > 1:
            choices = "; ".join(
                dict.fromkeys(f"{key_of(f.place.node)} in {f.place.finding_aid}" for f in matches[:6])
            )
            raise FaszikelError(
                f"{unit} stands in several finding aids. Add --source, or give a key: {choices}."
            )
        waivers += [waiver_for(finding, reason) for finding in matches]
    return waivers


def _undo(catalogue: "Catalogue", rule: str, names: Sequence[str]) -> None:
    from faszikel.ontology.terms import key_of
    from faszikel.shapes.waivers import WAIVERS, read_table, write_table

    def is_named(waiver: "Waiver") -> bool:
        file = "" if waiver.digest else PurePath(waiver.name).name
        return not names or any(name in (waiver.name, file) or key_of(name) == waiver.key for name in names)

    before = read_table(catalogue.decisions / WAIVERS)
    after = [waiver for waiver in before if waiver.rule != rule or not is_named(waiver)]
    if len(after) == len(before):
        raise FaszikelError("There is no such waiver. 'faszikel waive --list' shows those that there are.")
    write_table(catalogue.decisions / WAIVERS, after)
    click.echo(f"Withdrew {counted(len(before) - len(after), 'waiver')}.")


def _list(catalogue: "Catalogue") -> None:
    from faszikel.shapes.waivers import BASELINE, WAIVERS, read_table

    waivers, baseline = (read_table(catalogue.decisions / name) for name in (WAIVERS, BASELINE))
    for waiver in waivers:
        click.echo(
            f"{waiver.day}  {waiver.rule}  {waiver.name or waiver.key or 'everywhere'}: {waiver.reason}"
        )
    click.echo(f"{counted(len(waivers), 'waiver')}; {counted(len(baseline), 'finding')} in the baseline.")


@click.command()
@click.argument("rule", required=False)
@click.argument("units", nargs=-1)
@click.option("--reason", default="", metavar="TEXT", help="Why the finding may stay.")
@click.option("--source", metavar="KEY|FILE", help="Only in this source; without UNITS, in all of it.")
@click.option("--everywhere", is_flag=True, help="In the whole catalogue, also for what is loaded later.")
@click.option(
    "--baseline", is_flag=True, help="Accept all of today's findings, so that check shows only new ones."
)
@click.option("--undo", is_flag=True, help="Withdraw the rule's waivers, or the baseline.")
@click.option("--list", "show", is_flag=True, help="Show the waivers.")
@profiles_option
@depth_option
def command(
    rule: str | None,
    units: tuple[str, ...],
    reason: str,
    source: str | None,
    everywhere: bool,
    baseline: bool,
    undo: bool,
    show: bool,
    profiles: tuple[str, ...],
    depth: str,
) -> None:
    """Accept findings, so that check no longer shows them.

    RULE is a rule's id, and each of UNITS a reference code, title or IRI. A unit's waiver holds across reloads,
    until the faulty value changes.
    """
    from faszikel.shapes.waivers import BASELINE, waive, waiver_for, write_table

    if bool(rule) + baseline + show != 1:
        raise click.UsageError("Give one of RULE, --baseline and --list.")
    if baseline and (source or reason):
        raise click.UsageError("The baseline is for the whole catalogue, and takes no --source or --reason.")
    if rule and not undo and (bool(units or source) == everywhere or not reason.strip()):
        raise click.UsageError("Give a --reason, and say where: with UNITS, --source, or else --everywhere.")
    catalogue = open_catalogue()
    if show:
        return _list(catalogue)
    with catalogue.writing():
        if rule and undo:
            _undo(catalogue, rule, units or ([source] if source else []))
        elif rule:
            waivers = _waivers(_all_findings(catalogue, profiles, depth), rule, units, source, reason)
            waive(catalogue.decisions, waivers)
            click.echo(f"Waived {counted(len(waivers), 'finding') if units else 'all findings'} of {rule}.")
        elif undo:
            (catalogue.decisions / BASELINE).unlink(missing_ok=True)
            click.echo("There is no baseline any more.")
        else:
            entries = _all_findings(catalogue, profiles, depth).entries
            accepted = [waiver_for(finding) for entry in entries for finding in entry.findings]
            write_table(catalogue.decisions / BASELINE, accepted)
            click.echo(
                f"The baseline holds {counted(len(accepted), 'finding')}. From now on, check shows only new ones."
            )
