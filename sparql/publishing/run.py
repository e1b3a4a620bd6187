"""Publishes a view: only the changes if the graph is as the last run left it, and otherwise everything.

The graph has a stamp only between runs. The cache holds a copy of the view that was sent with that stamp.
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
from faszikel.core.i18n import Text, tr
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.ontology.keys import make_key
from faszikel.sparql.publishing.connection import ServerConnection, ServerEndpoints
from faszikel.sparql.publishing.graphs import check_graph_name, read_graphs, record_graph
from faszikel.sparql.publishing.remote import GraphChecksum, RemoteGraph, hash_triple
from faszikel.sparql.publishing.sent_views import copy_view, open_copied_store, triples_only_in


class PublishResult(NamedTuple):
    added: int
    withdrawn: int = 0
    replaced: Text = ""  # why the whole graph was sent, if it was


class _SentView(NamedTuple):
    """The record of a run, in receipt.json."""

    stamp: str  # also the name of the folder with the copy of the view
    audience: str
    base: str
    generation: str
    checksum: GraphChecksum | None = None  # None after --quick


@dataclass(frozen=True)
class PublishTarget:
    catalogue: Catalogue
    graph: str
    remote: RemoteGraph
    folder: Path  # in the cache


class _MustReplaceError(FaszikelError):
    """Sending the changes is not safe. The message is a clause that says why."""


@contextmanager
def open_target(
    catalogue: Catalogue,
    connection: ServerConnection,
    endpoints: ServerEndpoints,
    name: str | None,
    take_over: bool,
) -> Iterator[PublishTarget]:
    """Record a graph as the catalogue's, and lock it. A graph that holds someone else's data needs `take_over`."""
    url, graphs = endpoints.update, read_graphs(catalogue)
    known = graphs.published.get(url, [])
    graph = graphs.own if name is None else check_graph_name(name)
    is_empty = RemoteGraph(connection, endpoints, graph).is_empty()
    if not (is_empty or take_over or graph in (graphs.own, *known)):
        raise FaszikelError(
            tr(
                "The graph <{graph}> at {url} holds data that this catalogue did not put there. Name another graph,"
                " or give --replace to delete that data.",
                graph=graph,
                url=url,
            )
        )
    if graph not in known:
        graph = record_graph(catalogue, url, name, published=True)
    for other in sorted(set(known) - {graph}):
        catalogue.notify(
            tr("This run leaves the catalogue's graph <{graph}> on that server as it is.", graph=other)
        )
    folder = catalogue.cache / "published" / make_key(url, graph)
    folder.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(folder / "lock").acquire(blocking=False)
    except Timeout:
        raise FaszikelError(
            tr("Another command is publishing to <{graph}>. Try again when it has ended.", graph=graph)
        ) from None
    with lock:
        yield PublishTarget(catalogue, graph, RemoteGraph(connection, endpoints, graph), folder)


def _read_last_sent(target: PublishTarget) -> _SentView | None:
    try:
        # Read by position, because earlier releases had another name for the checksum.
        sent = _SentView(*json.loads((target.folder / "receipt.json").read_bytes()).values())
        return sent._replace(checksum=GraphChecksum(*sent.checksum)) if sent.checksum else sent
    except (OSError, ValueError, TypeError, AttributeError):
        return None


def _delete_unused_copies(target: PublishTarget) -> None:
    last = _read_last_sent(target)
    for folder in target.folder.glob("*/"):
        if not last or folder.name != last.stamp:
            shutil.rmtree(folder, ignore_errors=True)


def _copy_current_view(
    target: PublishTarget, audience: str, last: _SentView | None, progress: ProgressReporter
) -> _SentView:
    """Copy the view, so that loads can go on while it is being sent. Return `last` if the view is unchanged."""
    with target.catalogue.writing():
        for _ in range(2):
            with open_view(target.catalogue, audience, progress=progress) as view:
                if last and last.generation == view.generation:
                    return last
                stamp = os.urandom(16).hex()
                if copy_view(view, target.folder / stamp):
                    return _SentView(stamp, audience, view.base, view.generation)
                ViewFolder(view.cache).invalidate()
    raise FaszikelError(
        tr(
            "The view cannot be copied to {folder}. Make room, or delete {cache}.",
            folder=target.folder,
            cache=target.catalogue.cache,
        )
    )


class _ChecksumCounter:
    """Computes the checksum of triples while they are being sent."""

    def __init__(self) -> None:
        self.triples = self.sum = 0

    def count(self, quads: Iterable[Quad]) -> Iterator[Quad]:
        for quad in quads:
            self.triples += 1
            self.sum += hash_triple(quad)
            yield quad


def _server_holds(target: PublishTarget, view: _SentView, expected: GraphChecksum | None) -> bool:
    """True if the graph has the expected checksum and as many triples as the view.

    The count guards against a change that the comparison of the two copies has missed.
    """
    found = target.remote.compute_checksum()
    with suppress(OSError, RuntimeError):
        return found == expected and found.triples == len(open_copied_store(target.folder / view.stamp))
    return False


def _send_changes(
    target: PublishTarget, last: _SentView, current: _SentView, quick: bool
) -> tuple[PublishResult, GraphChecksum | None]:
    remote, removed, added = target.remote, _ChecksumCounter(), _ChecksumCounter()
    if remote.read_stamps() != [last.stamp]:
        raise _MustReplaceError(tr("a run was interrupted, or someone else has changed the graph"))
    if (last.audience, last.base) != (current.audience, current.base):
        raise _MustReplaceError(tr("the audience or the base address has changed"))
    if not quick and not last.checksum:
        raise _MustReplaceError(tr("it was sent with --quick and never checked"))
    if current is not last:
        before, after = target.folder / last.stamp, target.folder / current.stamp
        remote.remove_stamp(last.stamp)
        try:
            remote.remove(removed.count(triples_only_in(before, after, current.base)))
            remote.add(added.count(triples_only_in(after, before, current.base)))
        except (OSError, RuntimeError, InputError, sqlite3.DatabaseError):
            raise _MustReplaceError(tr("the record in cache/ is damaged")) from None
    checksum = None
    if last.checksum:
        triples = last.checksum.triples + added.triples - removed.triples
        checksum = GraphChecksum(triples, last.checksum.sum + added.sum - removed.sum)
    if not quick and not _server_holds(target, current, checksum):
        raise _MustReplaceError(tr("the graph does not hold what was sent to it"))
    return PublishResult(added.triples, removed.triples), checksum


def _send_all(
    target: PublishTarget, current: _SentView, quick: bool, progress: ProgressReporter
) -> tuple[int, GraphChecksum | None]:
    target.remote.drop()
    store = open_copied_store(target.folder / current.stamp)
    total = len(store)
    target.remote.add(progress(store, tr("Publishing"), total))
    checksum = None if quick else target.remote.compute_checksum()
    if checksum and checksum.triples != total:
        raise FaszikelError(
            tr(
                "{sent:,} triples were sent to <{graph}>, but it holds {held:,}. See whether something else writes"
                " to it, and whether all the addresses lead to the same data.",
                sent=total,
                graph=target.graph,
                held=checksum.triples,
            )
        )
    return total, checksum


def publish(
    target: PublishTarget,
    audience: str,
    replace: bool = False,
    quick: bool = False,
    progress: ProgressReporter = no_progress,
) -> PublishResult:
    """Bring the graph in step with an audience's view. `quick` trusts the stamp, and asks for no checksum."""
    last = None if replace else _read_last_sent(target)
    try:
        current = _copy_current_view(target, audience, last, progress)
        try:
            if replace:
                raise _MustReplaceError(tr("--replace was given"))
            if last is None:
                raise _MustReplaceError(tr("cache/ has no record of an earlier run"))
            result, checksum = _send_changes(target, last, current, quick)
            if current is last:
                return result
        except _MustReplaceError as reason:
            (target.folder / "receipt.json").unlink(missing_ok=True)
            if current is last:  # That copy may be the damaged one.
                current = _copy_current_view(target, audience, None, progress)
            total, checksum = _send_all(target, current, quick, progress)
            result = PublishResult(total, replaced=reason.message)
        with replace_file(target.folder / "receipt.json") as stream:
            stream.write(json.dumps(current._replace(checksum=checksum)._asdict()).encode("ascii"))
        target.remote.add_stamp(current.stamp)
        return result
    finally:
        _delete_unused_copies(target)


def withdraw(target: PublishTarget, url: str) -> None:
    """Take the graph off the server, and forget it."""
    target.remote.drop()
    (target.folder / "receipt.json").unlink(missing_ok=True)
    _delete_unused_copies(target)
    record_graph(target.catalogue, url, target.graph, published=False)
