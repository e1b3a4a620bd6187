"""One run of `publish`: only the changes where the graph is as it was left, and otherwise everything.

The graph bears a stamp only between runs, and the cache holds the edition of that stamp.
"""

import json
import os
import shutil
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout
from pyoxigraph import Quad

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.snapshots import ViewFolder
from faszikel.catalogue.views.view import open_view
from faszikel.core.atomic_write import replace_file
from faszikel.core.errors import FaszikelError, InputError
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.ontology.keys import make_key
from faszikel.sparql.publishing.connection import ServerConnection, ServerEndpoints
from faszikel.sparql.publishing.graphs import checked_name, note_graph, read_graphs
from faszikel.sparql.publishing.remote import GraphChecksum, RemoteGraph, summand
from faszikel.sparql.publishing.sent_views import keep_edition, lacking, store_of


class PublishResult(NamedTuple):
    added: int
    withdrawn: int = 0
    replaced: str = ""  # why the whole graph was sent, if it was


class _Receipt(NamedTuple):
    stamp: str  # also the name of the edition's folder
    audience: str
    base: str
    generation: str
    tally: GraphChecksum | None = None


@dataclass(frozen=True)
class PublishTarget:
    catalogue: Catalogue
    graph: str
    remote: RemoteGraph
    folder: Path  # in the cache


class _DoubtError(Exception):
    """Why the graph must be replaced."""


@contextmanager
def open_target(
    catalogue: Catalogue,
    connection: ServerConnection,
    endpoints: ServerEndpoints,
    name: str | None,
    take_over: bool,
) -> Iterator[PublishTarget]:
    """Notes the graph as the catalogue's. One that holds someone else's data needs `take_over`."""
    url, graphs = endpoints.update, read_graphs(catalogue)
    known = graphs.published.get(url, [])
    graph = graphs.own if name is None else checked_name(name)
    is_empty = RemoteGraph(connection, endpoints, graph).is_empty()
    if not (is_empty or take_over or graph in (graphs.own, *known)):
        raise FaszikelError(
            f"The graph <{graph}> at {url} holds data that this catalogue did not put there. Name another graph,"
            " or give --replace to delete that data."
        )
    if graph not in known:
        graph = note_graph(catalogue, url, name, published=True)
    for other in sorted(set(known) - {graph}):
        catalogue.notify(f"This run leaves the catalogue's graph <{other}> on that server as it is.")
    folder = catalogue.cache / "published" / make_key(url, graph)
    folder.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(folder / "lock").acquire(blocking=False)
    except Timeout:
        raise FaszikelError(
            f"Another command is publishing to <{graph}>. Try again when it has ended."
        ) from None
    with lock:
        yield PublishTarget(catalogue, graph, RemoteGraph(connection, endpoints, graph), folder)


def _last_receipt(target: PublishTarget) -> _Receipt | None:
    try:
        receipt = _Receipt(**json.loads((target.folder / "receipt.json").read_bytes()))
        return receipt._replace(tally=receipt.tally and GraphChecksum(*receipt.tally))
    except (OSError, ValueError, TypeError):
        return None


def _tidy(target: PublishTarget) -> None:
    last = _last_receipt(target)
    for folder in target.folder.glob("*/"):
        if not last or folder.name != last.stamp:
            shutil.rmtree(folder, ignore_errors=True)


def _edition(
    target: PublishTarget, audience: str, last: _Receipt | None, progress: ProgressReporter
) -> _Receipt:
    """Keeps the view as it is now, so that loads can go on while it is being sent."""
    with target.catalogue.writing():
        for _ in range(2):
            with open_view(target.catalogue, audience, progress=progress) as view:
                if last and last.generation == view.generation:
                    return last
                stamp = os.urandom(16).hex()
                if keep_edition(view, target.folder / stamp):
                    return _Receipt(stamp, audience, view.base, view.generation)
                ViewFolder(view.cache).forget()
    raise FaszikelError(
        f"The view cannot be copied to {target.folder}. Make room, or delete {target.catalogue.cache}."
    )


class _Count:
    """Tallies triples as they pass."""

    def __init__(self) -> None:
        self.triples = self.sum = 0

    def passing(self, quads: Iterable[Quad]) -> Iterator[Quad]:
        for quad in quads:
            self.triples += 1
            self.sum += summand(quad)
            yield quad


def _holds(target: PublishTarget, edition: _Receipt, tally: GraphChecksum | None) -> bool:
    """The store's own count guards against a change that the comparison of editions has missed."""
    found = target.remote.tally()
    with suppress(OSError, RuntimeError):
        return found == tally and found.triples == len(store_of(target.folder / edition.stamp))
    return False


def _send_changes(
    target: PublishTarget, last: _Receipt, now: _Receipt, quick: bool
) -> tuple[PublishResult, GraphChecksum | None]:
    remote, gone, new = target.remote, _Count(), _Count()
    if remote.stamps() != [last.stamp]:
        raise _DoubtError("a run was interrupted, or someone else has changed the graph")
    if (last.audience, last.base) != (now.audience, now.base):
        raise _DoubtError("the audience or the base address has changed")
    if not quick and not last.tally:
        raise _DoubtError("it was sent with --quick and never checked")
    if now is not last:
        before, after = target.folder / last.stamp, target.folder / now.stamp
        remote.unstamp(last.stamp)
        try:
            remote.remove(gone.passing(lacking(before, after, now.base)))
            remote.add(new.passing(lacking(after, before, now.base)))
        except (OSError, RuntimeError, InputError, sqlite3.DatabaseError):
            raise _DoubtError("the record in cache/ is damaged") from None
    tally = last.tally and GraphChecksum(
        last.tally.triples + new.triples - gone.triples, last.tally.sum + new.sum - gone.sum
    )
    if not quick and not _holds(target, now, tally):
        raise _DoubtError("the graph does not hold what was sent to it")
    return PublishResult(new.triples, gone.triples), tally


def _send_all(
    target: PublishTarget, now: _Receipt, quick: bool, progress: ProgressReporter
) -> tuple[int, GraphChecksum | None]:
    target.remote.drop()
    store = store_of(target.folder / now.stamp)
    total = len(store)
    target.remote.add(progress(store, "Publishing", total))
    tally = None if quick else target.remote.tally()
    if tally and tally.triples != total:
        raise FaszikelError(
            f"{total:,} triples were sent to <{target.graph}>, but it holds {tally.triples:,}. See whether"
            " something else writes to it, and whether all the addresses lead to the same data."
        )
    return total, tally


def publish(
    target: PublishTarget,
    audience: str,
    replace: bool = False,
    quick: bool = False,
    progress: ProgressReporter = no_progress,
) -> PublishResult:
    """`quick` trusts the stamp, and does not have the server add up the graph."""
    last = None if replace else _last_receipt(target)
    try:
        now = _edition(target, audience, last, progress)
        try:
            if last is None:
                raise _DoubtError(
                    "--replace was given" if replace else "cache/ has no record of an earlier run"
                )
            outcome, tally = _send_changes(target, last, now, quick)
            if now is last:
                return outcome
        except _DoubtError as doubt:
            (target.folder / "receipt.json").unlink(missing_ok=True)
            now = _edition(target, audience, None, progress) if now is last else now
            total, tally = _send_all(target, now, quick, progress)
            outcome = PublishResult(total, replaced=str(doubt))
        with replace_file(target.folder / "receipt.json") as stream:
            stream.write(json.dumps(now._replace(tally=tally)._asdict()).encode("ascii"))
        target.remote.stamp(now.stamp)
        return outcome
    finally:
        _tidy(target)


def withdraw(target: PublishTarget, url: str) -> None:
    target.remote.drop()
    (target.folder / "receipt.json").unlink(missing_ok=True)
    _tidy(target)
    note_graph(target.catalogue, url, target.graph, published=False)
