"""`faszikel gnd`."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import click

from faszikel.commands._language import language_option, output_language
from faszikel.commands._review import by_option, echo_printable, review_in_terminal, show_case
from faszikel.commands._shared import echo, echo_table, notify, open_catalogue, progress, usage_error
from faszikel.core.errors import FaszikelError, InputError
from faszikel.core.i18n import ENGLISH, Text, in_language, join_texts, tr, tr_context, tr_plural

if TYPE_CHECKING:
    from faszikel.authority.linking.link import LinkProgress
    from faszikel.authority.linking.lookup import LinkResult
    from faszikel.authority.linking.refresh import GndChanges
    from faszikel.catalogue.decisions.log import Decision

T = TypeVar("T")

_FILE = click.Path(dir_okay=False, path_type=Path)
_offline_option = click.option(
    "--offline", is_flag=True, help="Use only the index that 'gnd import' has made."
)
_ACTIONS = {
    "link": tr_context("decision", "link"),
    "reject": tr_context("decision", "reject"),
    "merge": tr_context("decision", "merge"),
    "split": tr_context("decision", "split"),
}
_HISTORY_HEADINGS = (
    tr_context("gnd history", "id"),
    tr_context("gnd history", "when"),
    tr_context("gnd history", "by"),
    tr_context("gnd history", "action"),
    tr_context("gnd history", "name"),
    tr_context("gnd history", "target"),
    tr_context("gnd history", "reason"),
)


@click.group()
def command() -> None:
    """Link agents, places and subjects to the GND."""


def _count_names(count: int) -> Text:
    return tr_plural("{count:,} name", "{count:,} names", count)


def _count_links(count: int) -> Text:
    return tr_plural("{count:,} link", "{count:,} links", count)


def _with_progress_notices(records: Iterable[T], path: Path) -> Iterator[T]:
    for count, record in enumerate(records, 1):
        if count % 250_000 == 0:
            notify(tr("{path}: {count:,} records so far.", path=path, count=count))
        yield record


def _print_changes(changes: "GndChanges") -> None:
    for node, present_id in changes.merged:
        echo_printable(
            tr(
                "merged   {name}: GND {old_id} is now {new_id}.",
                name=node.name,
                old_id=node.gnd_id,
                new_id=present_id,
            )
        )
    for node in changes.deleted:
        echo_printable(
            tr("deleted  {name}: the GND no longer has {gnd_id}.", name=node.name, gnd_id=node.gnd_id)
        )
    if changes.unknown:
        notify(
            tr_plural(
                "The local index lacks {count:,} linked id, such as {examples}.",
                "The local index lacks {count:,} linked ids, such as {examples}.",
                len(changes.unknown),
                examples=", ".join(node.gnd_id for node in changes.unknown[:5]),
            )
        )


def _report_names_not_looked_up(result: "LinkResult") -> None:
    """Give notice of the closed names that were left out. Raise an error if the service failed."""
    if result.withheld:
        notify(
            tr(
                "Not sent out, as the public does not see them: {names}."
                " They can be looked up in a dump: see 'faszikel gnd import'.",
                names=_count_names(result.withheld),
            )
        )
    if outage := result.run.outage or result.changes.outage:
        consequence = tr_plural(
            "{count:,} name could not be looked up, and nothing has been noted about it.",
            "{count:,} names could not be looked up, and nothing has been noted about them.",
            result.run.not_looked_up + result.changes.not_looked_up,
        )
        advice = tr("Run the command again to go on from here, or use --offline with a dump.")
        raise FaszikelError(join_texts(" ", [outage.message, consequence, advice]))


@command.command("import")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(path_type=Path))
def import_(paths: tuple[Path, ...]) -> None:
    """Read DNB dumps (Turtle, RDF/XML, JSON-LD) or lobid's JSON, gzipped or not, into the local index."""
    from faszikel.authority.gnd.dumps import find_dumps, read_dump
    from faszikel.authority.gnd.index import open_index
    from faszikel.authority.linking.lookup import fill_in_records

    catalogue, files = open_catalogue(), find_dumps(paths)
    records = imported_files = failed_files = 0
    with open_index(catalogue) as index:
        for path in files:
            try:
                added = index.add(_with_progress_notices(read_dump(path), path))
            except InputError as error:
                notify(error.message)
                failed_files += 1
                continue
            if added:
                records += added
                imported_files += 1
            else:
                notify(tr("{path}: The file holds no GND record.", path=path))
    echo(
        tr_plural(
            "Imported {records} from {count:,} file.",
            "Imported {records} from {count:,} files.",
            imported_files,
            records=tr_plural("{count:,} record", "{count:,} records", records),
        )
    )
    if records:
        _print_changes(fill_in_records(catalogue, progress))
    if failed_files or not records:
        raise FaszikelError(
            tr_plural(
                "{count:,} file could not be imported.",
                "{count:,} files could not be imported.",
                failed_files or len(files),
            )
        )


def _summarise_linking(run: "LinkProgress", waiting: int, dry_run: bool) -> Text:
    counts = {
        "names": _count_names(len(run.examined)),
        "linked": len(run.links),
        "unmatched": sum(not case.candidates for case in run.examined),
        "waiting": waiting,
    }
    if dry_run:
        return tr(
            "Looked up {names}: {linked:,} would be linked, {unmatched:,} without a candidate."
            " For 'faszikel gnd review': {waiting:,}.",
            **counts,
        )
    return tr(
        "Looked up {names}: {linked:,} linked, {unmatched:,} without a candidate."
        " For 'faszikel gnd review': {waiting:,}.",
        **counts,
    )


@command.command()
@_offline_option
@click.option("--dry-run", is_flag=True, help="Show the links that would be made, and keep none.")
@language_option()
def link(offline: bool, dry_run: bool, language: str) -> None:
    """Link the names that are certain, and leave those with candidates for review.

    Without --offline, names that the public sees are sent to lobid. Others never are.
    """
    from faszikel.authority.linking.lookup import link_names
    from faszikel.authority.review import count_pending
    from faszikel.authority.scoring.reasons import join_reasons

    catalogue = open_catalogue()
    result = link_names(catalogue, offline, dry_run, progress)
    run = result.run
    for case, _ in run.links:
        best = case.candidates[0]
        # The reasons are for people, so they follow the locale even where the rest of the line is English.
        reasons = in_language(join_reasons(best.reasons), language)
        echo_printable(
            tr(
                "linked   {name} = {record}. {reasons}",
                name=case.name,
                record=best.record.label,
                reasons=reasons,
            )
        )
    _print_changes(result.changes)
    with_candidates = sum(bool(case.candidates) for case in run.examined)
    waiting = with_candidates - len(run.links) if dry_run else count_pending(catalogue)
    if run.examined or not run.outage:
        echo(_summarise_linking(run, waiting, dry_run))
    _report_names_not_looked_up(result)


def _print_decision_counts(decisions: "list[Decision]") -> None:
    links = sum(decision.action == "link" for decision in decisions)
    rejections = tr_plural("{count:,} rejection", "{count:,} rejections", len(decisions) - links)
    echo(tr("Kept {links} and {rejections}.", links=_count_links(links), rejections=rejections))


@command.command()
@click.argument("node", required=False)
@click.option("--accept", metavar="ID", help="Link NODE, a name or an IRI, to this GND id.")
@click.option("--reject", metavar="ID", help="Note that NODE is not this GND record.")
@click.option("--list", "only_list", is_flag=True, help="Show the open cases, and ask nothing.")
@click.option("-o", "--output", "target", type=_FILE, help="Write the open cases as a table, .xlsx or .csv.")
@click.option("--read", "source", type=_FILE, help="Read such a table back, with its decisions.")
@by_option
@language_option()
def review(
    node: str | None,
    accept: str | None,
    reject: str | None,
    only_list: bool,
    target: Path | None,
    source: Path | None,
    by: str,
    language: str,
) -> None:
    """Decide on the names that wait, in the terminal or in a table. Closed units' names are among them."""
    from faszikel.authority.linking.review_table import read_table, write_table
    from faszikel.authority.review import ReviewAnswer, count_pending, decide, pending
    from faszikel.catalogue.decisions.log import LINK, REJECT

    gnd_id = accept or reject
    modes = [option for option in (accept, reject, only_list, target, source) if option]
    if len(modes) > 1 or bool(node) != bool(gnd_id):
        raise usage_error(tr("Give NODE with --accept or --reject, or else one of --list, -o and --read."))
    catalogue = open_catalogue()
    if node:
        answer = ReviewAnswer(LINK if accept else REJECT, node, gnd_id)
        _print_decision_counts(decide(catalogue, [answer], by))
    elif source:
        _print_decision_counts(decide(catalogue, read_table(source), by))
    elif target:
        write_table(target, pending(catalogue), language)
        notify(
            tr(
                "Wrote {path}. It may hold closed units' names. Fill in the first column, then use --read.",
                path=target,
            )
        )
    elif only_list:
        for case in pending(catalogue):
            show_case(case, language)
    else:
        review_in_terminal(catalogue, pending(catalogue), language, by)
    notify(tr("Waiting for review: {names}.", names=_count_names(count_pending(catalogue))))


@command.command()
@_offline_option
def refresh(offline: bool) -> None:
    """Fetch the linked records again, follow merged ids, and report deleted ones."""
    from faszikel.authority.linking.lookup import refresh_links

    result = refresh_links(open_catalogue(), offline, progress)
    changes = result.changes
    _print_changes(changes)
    if changes.looked_up or not changes.outage:
        echo(
            tr(
                "Checked {links}: {merged:,} merged, {deleted:,} deleted.",
                links=_count_links(changes.looked_up - len(changes.unknown)),
                merged=len(changes.merged),
                deleted=len(changes.deleted),
            )
        )
    _report_names_not_looked_up(result)


def _history_row(decision: "Decision") -> tuple[str, ...]:
    return (
        decision.id,
        decision.when,
        decision.by,
        decision.action,
        decision.name,
        decision.target,
        decision.reason,
    )


def _translate_decision(decision: "Decision", language: str) -> "Decision":
    """Return a copy to show, with its action and the explanation of an automatic link in the given language."""
    from faszikel.authority.scoring.reasons import read_explanation

    if language == ENGLISH:
        return decision
    action = in_language(_ACTIONS.get(decision.action, decision.action), language)
    return decision._replace(action=action, reason=in_language(read_explanation(decision.reason), language))


@command.command()
@click.argument("text", default="")
def history(text: str) -> None:
    """List the links, rejections, merges and splits in force, or those that contain TEXT."""
    from faszikel.authority.review import history as read_history

    wanted, rows = text.casefold(), []
    for decision in read_history(open_catalogue()):
        stored, shown = _history_row(decision), _history_row(_translate_decision(decision, output_language()))
        if wanted in " ".join(stored).casefold() or wanted in " ".join(shown).casefold():
            rows.append(shown)
    echo_table(_HISTORY_HEADINGS, rows)


@command.command()
@click.argument("ids", metavar="ID...", nargs=-1, required=True)
@by_option
def undo(ids: tuple[str, ...], by: str) -> None:
    """Take back links, rejections, merges or splits, by their ids in 'gnd history'."""
    from faszikel.authority.review import undo_all

    for decision in undo_all(open_catalogue(), ids, by):
        action = _ACTIONS.get(decision.action, decision.action)
        echo_printable(
            tr(
                "Taken back: {action} of {name} ({target}).",
                action=action,
                name=decision.name,
                target=decision.target,
            )
        )
