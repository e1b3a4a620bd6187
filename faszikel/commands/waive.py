"""`faszikel waive`."""

from typing import TYPE_CHECKING

import click

from faszikel.commands._shared import counted, open_catalogue, progress
from faszikel.commands.check import depth_option, profiles_option

if TYPE_CHECKING:
    from faszikel.catalogue.folder import Catalogue


def _list(catalogue: "Catalogue") -> None:
    from faszikel.shapes.validation.waivers import BASELINE, WAIVERS, read_table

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
    from faszikel.catalogue.checking.waivers import (
        drop_baseline,
        set_baseline,
        waive_findings,
        withdraw_waivers,
    )

    if bool(rule) + baseline + show != 1:
        raise click.UsageError("Give one of RULE, --baseline and --list.")
    if baseline and (source or reason):
        raise click.UsageError("The baseline is for the whole catalogue, and takes no --source or --reason.")
    if rule and not undo and (bool(units or source) == everywhere or not reason.strip()):
        raise click.UsageError("Give a --reason, and say where: with UNITS, --source, or else --everywhere.")
    catalogue = open_catalogue()
    if show:
        _list(catalogue)
    elif rule and undo:
        count = withdraw_waivers(catalogue, rule, units or ([source] if source else []))
        click.echo(f"Withdrew {counted(count, 'waiver')}.")
    elif rule:
        count = waive_findings(
            catalogue, rule, units, reason, source=source, profiles=profiles, depth=depth, progress=progress
        )
        click.echo(f"Waived {counted(count, 'finding')} of {rule}{'' if units else ', and any to come'}.")
    elif undo:
        drop_baseline(catalogue)
        click.echo("There is no baseline any more.")
    else:
        count = set_baseline(catalogue, profiles, depth, progress)
        click.echo(f"The baseline holds {counted(count, 'finding')}. From now on, check shows only new ones.")
