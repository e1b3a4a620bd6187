"""`faszikel access`."""

from datetime import datetime
from typing import TYPE_CHECKING

import click

from faszikel.commands._review import by_option, echo_printable
from faszikel.commands._shared import echo_table, notify, open_catalogue, progress
from faszikel.core.i18n import Text, make_printable, tr, tr_context

if TYPE_CHECKING:
    from faszikel.catalogue.access.report import AccessReport
    from faszikel.catalogue.decisions.access_log import AccessDecision

_HISTORY_HEADINGS = (
    tr_context("access history", "id"),
    tr_context("access history", "when"),
    tr_context("access history", "by"),
    tr_context("access history", "decision"),
    tr_context("access history", "reason"),
)


@click.group()
def command() -> None:
    """Answer questions about access, and close units by hand."""


def _notify_of(report: "AccessReport") -> None:
    from faszikel.catalogue.access.report import describe_report

    for line in describe_report(report):
        notify(line)


def _describe(decision: "AccessDecision") -> Text:
    from faszikel.catalogue.decisions.access_log import ANSWER, RELEASE

    name = make_printable(decision.name)[:100]
    if decision.action == ANSWER:
        return tr('"{wording}": {answer}', wording=name, answer=make_printable(decision.value))
    if decision.action == RELEASE:
        return tr("released {file}", file=name)
    unit = make_printable(f"{decision.target} {name}".strip())
    if decision.value:
        return tr("closed {unit} until {day}", unit=unit, day=decision.last_closed_day)
    return tr("closed {unit}", unit=unit)


@command.command()
@click.argument("references", metavar="REFERENCE...", nargs=-1, required=True)
@click.option(
    "--until",
    type=click.DateTime(["%Y-%m-%d", "%d.%m.%Y"]),
    metavar="DATE",
    help="The last closed day, as YYYY-MM-DD or DD.MM.YYYY. Without it, the units stay closed.",
)
@click.option("--reason", required=True, help="The reason, for those who read the decision later.")
@by_option
def close(references: tuple[str, ...], until: datetime | None, reason: str, by: str) -> None:
    """Take units down at once, with all below them. That outlasts every reload.

    A REFERENCE is a reference code or an IRI. Every unit that has the code is closed.
    """
    from faszikel.catalogue.access.deciding import close_units
    from faszikel.webapp.search.reindex_lock import reindexing_for_servers

    catalogue = open_catalogue()
    with reindexing_for_servers(catalogue, progress):
        result = close_units(catalogue, references, until.date() if until else None, reason, by, progress)
    for decision in result.decisions:
        echo_printable(
            tr(
                "Decided: {decision}. To take it back: faszikel access undo {id}",
                decision=_describe(decision),
                id=decision.id,
            )
        )
    _notify_of(result.report)
    notify(
        tr(
            "Files that you have exported, and servers that you have published to, change only when you do so again."
        )
    )


@command.command()
def history() -> None:
    """List the answers and closings in force, and the releases."""
    from faszikel.catalogue.decisions.access_log import read_access_decisions

    rows = [
        (
            decision.id,
            decision.when,
            make_printable(decision.by),
            _describe(decision),
            make_printable(decision.reason),
        )
        for decision in read_access_decisions(open_catalogue().decisions)
    ]
    echo_table(_HISTORY_HEADINGS, rows)


@command.command()
@click.argument("ids", metavar="ID...", nargs=-1, required=True)
@by_option
def undo(ids: tuple[str, ...], by: str) -> None:
    """Take back answers or closings, by their ids in 'access history'."""
    from faszikel.catalogue.access.deciding import undo_decisions
    from faszikel.webapp.search.reindex_lock import reindexing_for_servers

    catalogue = open_catalogue()
    with reindexing_for_servers(catalogue, progress):
        result = undo_decisions(catalogue, ids, by, progress)
    for decision in result.decisions:
        echo_printable(tr("Taken back: {decision}.", decision=_describe(decision)))
    _notify_of(result.report)
