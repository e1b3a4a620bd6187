"""`faszikel waive`."""

from typing import TYPE_CHECKING

import click

from faszikel.commands._shared import (
    echo,
    open_catalogue,
    progress,
    usage_error,
)
from faszikel.commands.check import depth_option, profiles_option
from faszikel.core.i18n import (
    Text,
    join_texts,
    tr,
    tr_plural,
)

if TYPE_CHECKING:
    from faszikel.catalogue.folder import Catalogue


def _count_waivers(count: int) -> Text:
    return tr_plural("{count:,} waiver", "{count:,} waivers", count)


def _list_waivers(catalogue: "Catalogue") -> None:
    from faszikel.shapes.reports.sentences import count_findings
    from faszikel.shapes.validation.waivers import BASELINE, WAIVERS, read_waivers

    waivers, baseline = (read_waivers(catalogue.decisions / name) for name in (WAIVERS, BASELINE))
    for waiver in waivers:
        place = waiver.name or waiver.key or tr("everywhere")
        echo(join_texts("  ", [waiver.day, waiver.rule, join_texts(": ", [place, waiver.reason])]))
    echo(
        tr(
            "{waivers}; {findings} in the baseline.",
            waivers=_count_waivers(len(waivers)),
            findings=count_findings(len(baseline)),
        )
    )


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
    from faszikel.shapes.reports.sentences import count_findings

    if bool(rule) + baseline + show != 1:
        raise usage_error(tr("Give one of RULE, --baseline and --list."))
    if baseline and (source or reason):
        raise usage_error(tr("The baseline is for the whole catalogue, and takes no --source or --reason."))
    says_where = bool(units or source) != everywhere
    if rule and not undo and not (says_where and reason.strip()):
        raise usage_error(tr("Give a --reason, and say where: with UNITS, --source, or else --everywhere."))
    catalogue = open_catalogue()
    if show:
        _list_waivers(catalogue)
    elif rule and undo:
        count = withdraw_waivers(catalogue, rule, units or ([source] if source else []))
        echo(tr("Withdrew {waivers}.", waivers=_count_waivers(count)))
    elif rule:
        count = waive_findings(
            catalogue, rule, units, reason, source=source, profiles=profiles, depth=depth, progress=progress
        )
        findings = count_findings(count)
        if units:
            echo(tr("Waived {findings} of {rule}.", findings=findings, rule=rule))
        else:
            echo(tr("Waived {findings} of {rule}, and any to come.", findings=findings, rule=rule))
    elif undo:
        drop_baseline(catalogue)
        echo(tr("There is no baseline any more."))
    else:
        count = set_baseline(catalogue, profiles, depth, progress)
        echo(
            tr(
                "The baseline holds {findings}. From now on, check shows only new ones.",
                findings=count_findings(count),
            )
        )
