"""`faszikel gnd`."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import click

from faszikel.commands._language import language_option
from faszikel.commands._review import ask, by_option, printable, show
from faszikel.commands._shared import counted, notify, open_catalogue, progress
from faszikel.core.errors import FaszikelError, InputError

if TYPE_CHECKING:
    from faszikel.authority.linking.lookup import LinkResult
    from faszikel.authority.linking.refresh import GndChanges

T = TypeVar("T")

_FILE = click.Path(dir_okay=False, path_type=Path)
_offline_option = click.option(
    "--offline", is_flag=True, help="Use only the index that 'gnd import' has made."
)


@click.group()
def command() -> None:
    """Link agents, places and subjects to the GND."""


def _reported(records: Iterable[T], path: Path) -> Iterator[T]:
    for count, record in enumerate(records, 1):
        if count % 250_000 == 0:
            notify(f"{path}: {count:,} records so far.")
        yield record


def _tell_changes(changes: "GndChanges") -> None:
    for heading, present in changes.merged:
        click.echo(printable(f"merged   {heading.name}: GND {heading.gnd_id} is now {present}."))
    for heading in changes.deleted:
        click.echo(printable(f"deleted  {heading.name}: the GND no longer has {heading.gnd_id}."))
    if changes.unknown:
        some = ", ".join(heading.gnd_id for heading in changes.unknown[:5])
        notify(f"The local index lacks {counted(len(changes.unknown), 'linked id')}, such as {some}.")


def _conclude(result: "LinkResult") -> None:
    if result.held_back:
        notify(
            f"Not sent out, as the public does not see them: {counted(result.held_back, 'name')}."
            " They can be looked up in a dump: see 'faszikel gnd import'."
        )
    if outage := result.run.outage or result.changes.outage:
        left = counted(result.run.unasked + result.changes.unasked, "name")
        raise FaszikelError(
            f"{outage} {left} could not be looked up, and nothing has been noted about them."
            " Run the command again to go on from here, or use --offline with a dump."
        )


@command.command("import")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(path_type=Path))
def import_(paths: tuple[Path, ...]) -> None:
    """Read DNB dumps (Turtle, RDF/XML, JSON-LD) or lobid's JSON, gzipped or not, into the local index."""
    from faszikel.authority.gnd.dumps import find_dumps, read_dump
    from faszikel.authority.gnd.index import open_index
    from faszikel.authority.linking.lookup import complete

    catalogue, files = open_catalogue(), find_dumps(paths)
    counts, failed = [], 0
    with open_index(catalogue) as index:
        for path in files:
            try:
                counts.append(index.add(_reported(read_dump(path), path)))
                if not counts[-1]:
                    notify(f"{path}: The file holds no GND record.")
            except InputError as error:
                notify(str(error))
                failed += 1
    click.echo(f"Imported {counted(sum(counts), 'record')} from {counted(sum(map(bool, counts)), 'file')}.")
    if any(counts):
        _tell_changes(complete(catalogue, progress))
    if failed or not any(counts):
        raise FaszikelError(f"{counted(failed or len(files), 'file')} could not be imported.")


@command.command()
@_offline_option
@click.option("--dry-run", is_flag=True, help="Show the links that would be made, and keep none.")
@language_option()
def link(offline: bool, dry_run: bool, language: str) -> None:
    """Link the names that are certain, and leave those with candidates for review.

    Without --offline, names that the public sees are sent to lobid. Others never are.
    """
    from faszikel.authority import review
    from faszikel.authority.linking import lookup

    catalogue = open_catalogue()
    result = lookup.link(catalogue, offline, dry_run, progress)
    for case, _ in result.run.certain:
        record, _, reasons = case.candidates[0]
        why = " ".join(reason.text(language) for reason in reasons)
        click.echo(printable(f"linked   {case.name} = {record.label}. {why}"))
    _tell_changes(result.changes)
    examined, linked = result.run.examined, len(result.run.certain)
    without = sum(not case.candidates for case in examined)
    waiting = len(examined) - linked - without if dry_run else review.count_pending(catalogue)
    if examined or not result.run.outage:
        click.echo(
            f"Looked up {counted(len(examined), 'name')}: {linked:,} {'would be ' * dry_run}linked,"
            f" {without:,} without a candidate. For 'faszikel gnd review': {waiting:,}."
        )
    _conclude(result)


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
    from faszikel.authority import review as queue
    from faszikel.authority.linking.review_table import read_table, write_table

    if sum(map(bool, (accept, reject, only_list, target, source))) > 1 or bool(node) != bool(
        accept or reject
    ):
        raise click.UsageError("Give NODE with --accept or --reject, or else one of --list, -o and --read.")
    catalogue = open_catalogue()
    if node or source:
        stated = queue.ReviewAnswer("link" if accept else "reject", node or "", accept or reject)
        made = queue.decide(catalogue, read_table(source) if source else [stated], by)
        links = sum(decision.action == "link" for decision in made)
        click.echo(f"Kept {counted(links, 'link')} and {counted(len(made) - links, 'rejection')}.")
    elif target:
        write_table(target, queue.pending(catalogue), language)
        notify(f"Wrote {target}. It may hold closed units' names. Fill in the first column, then use --read.")
    elif only_list:
        for case in queue.pending(catalogue):
            show(case, language)
    else:
        ask(catalogue, queue.pending(catalogue), language, by)
    notify(f"Waiting for review: {counted(queue.count_pending(catalogue), 'name')}.")


@command.command()
@_offline_option
def refresh(offline: bool) -> None:
    """Fetch the linked records again, follow merged ids, and report deleted ones."""
    from faszikel.authority.linking import lookup

    result = lookup.refresh(open_catalogue(), offline, progress)
    changes = result.changes
    _tell_changes(changes)
    if changes.asked or not changes.outage:
        checked = counted(changes.asked - len(changes.unknown), "link")
        click.echo(f"Checked {checked}: {len(changes.merged):,} merged, {len(changes.deleted):,} deleted.")
    _conclude(result)


@command.command()
@click.argument("text", default="")
def history(text: str) -> None:
    """List the links, rejections, merges and splits in force, or those that contain TEXT."""
    from faszikel.authority import review as queue
    from faszikel.sparql.results import aligned

    rows = [
        (d.id, d.when, d.by, d.action, d.name, d.target, d.reason) for d in queue.history(open_catalogue())
    ]
    found = [row for row in rows if text.casefold() in " ".join(row).casefold()]
    click.echo(aligned(("id", "when", "by", "action", "name", "target", "reason"), found), nl=False)


@command.command()
@click.argument("ids", metavar="ID...", nargs=-1, required=True)
@by_option
def undo(ids: tuple[str, ...], by: str) -> None:
    """Take back links, rejections, merges or splits, by their ids in 'gnd history'."""
    from faszikel.authority.review import undo_all

    for decision in undo_all(open_catalogue(), ids, by):
        click.echo(printable(f"Taken back: {decision.action} of {decision.name} ({decision.target})."))
