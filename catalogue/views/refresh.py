"""Brings a view up to date, by applying only the differences to a copy of its last snapshot."""

import sqlite3
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from datetime import date
from functools import partial
from itertools import chain
from pathlib import Path

from pyoxigraph import Store

from faszikel.catalogue.errors import is_environment_error
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.holdings import read_blocks
from faszikel.catalogue.tree import parts_and_entities
from faszikel.catalogue.views.cross_source import CrossSourceIndex
from faszikel.catalogue.views.fingerprints import view_fingerprints
from faszikel.catalogue.views.snapshots import SnapshotPointer, ViewFolder
from faszikel.catalogue.views.source_view import CrossSourceData, SourceView, make_share
from faszikel.catalogue.views.store_writer import apply_changes
from faszikel.core.errors import InputError
from faszikel.core.parallel import ProgressReporter, parallel_map
from faszikel.ontology.rdf.blocks import Block


class _UnusableError(Exception):
    """What the cache holds cannot be built on."""


def _lacking(path: Path, other: Path | None) -> Iterator[str]:
    """The lines of one share that the other lacks."""
    try:
        if other is None:
            yield from (block.own for block in read_blocks(path))
            return
        known = {hash(block.own) for block in read_blocks(other)}
        changed = {block.subject: block.own for block in read_blocks(path) if hash(block.own) not in known}
        for block in read_blocks(other) if changed else ():
            if own := changed.pop(block.subject, None):
                yield Block(block.subject, own).without_lines(block.own).own
        yield from changed.values()
    except (InputError, FileNotFoundError) as error:
        raise _UnusableError from error


def _differences(
    slot: ViewFolder, these: Mapping[str, SourceView], those: Mapping[str, SourceView]
) -> Iterator[str]:
    for key, share in these.items():
        other = those.get(key)
        if other is None or other.name != share.name:
            yield from _lacking(slot.shares / share.name, slot.shares / other.name if other else None)


def _update(
    catalogue: Catalogue,
    slot: ViewFolder,
    audience: str,
    as_of: date,
    last: SnapshotPointer | None,
    progress: ProgressReporter,
) -> None:
    stamp, glance, terms, profiles = view_fingerprints(catalogue)
    parts, entities = parts_and_entities(catalogue)
    if last is None:
        slot.forget()
        for leftover in slot.folder.glob(f"{slot.settlement.name}*"):
            leftover.unlink()
    snapshot = slot.new_snapshot()
    path = str(slot.folder / snapshot / "store")
    try:
        before = slot.read_shares(last.snapshot) if last else {}
        if last:
            Store.read_only(str(slot.folder / last.snapshot / "store")).backup(path)
    except (OSError, RuntimeError, ValueError, TypeError) as error:
        raise _UnusableError from error
    settlement = CrossSourceIndex(slot.settlement)
    with closing(settlement.db):
        if last and settlement.generation != last.snapshot:
            raise _UnusableError
        known = ((part, before.get(part.key)) for part in parts)
        shares = {p.key: s for p, s in known if s and s.fingerprint == p.fingerprint and s.holds_on(as_of)}
        stale = [part for part in parts if part.key not in shares]
        made = parallel_map(
            partial(make_share, slot.shares, audience, as_of, entities),
            stale,
            sum(part.units for part in stale),
        )

        def arrivals() -> Iterator[SourceView]:
            shown = progress(made, f"Preparing the {audience} view", len(stale))
            for part, (share, rest) in zip(stale, shown, strict=True):
                shares[part.key] = share
                settlement.replace(part.key, rest)
                yield share
            for key in before.keys() - shares.keys():
                settlement.replace(key, CrossSourceData())
            if last and last.decisions != entities.fingerprint:
                settlement.touch_all()

        def everything() -> Iterator[str]:
            """A new store is filled while the workers are still at the other sources."""
            for share in arrivals():
                yield from _lacking(slot.shares / share.name, None)
            yield from settlement.changes(entities)[1]

        removals: Iterable[str] = ()
        additions: Iterable[str] = everything()
        if last:
            deque(arrivals(), 0)
            removed, added = settlement.changes(entities)
            removals = chain(_differences(slot, before, shares), removed)
            additions = chain(_differences(slot, shares, before), added)
        apply_changes(path, removals, additions, catalogue.settings.base_iri)
        slot.write_shares(snapshot, {part.key: shares[part.key] for part in parts})
        settlement.commit(snapshot)
    first = max((share.valid_from for share in shares.values()), default=date.min.isoformat())
    final = min((share.valid_until for share in shares.values()), default=date.max.isoformat())
    slot.point_to(
        SnapshotPointer(snapshot, stamp, glance, terms, entities.fingerprint, profiles, first, final)
    )


def refresh(
    catalogue: Catalogue, slot: ViewFolder, audience: str, as_of: date, progress: ProgressReporter
) -> None:
    """The caller holds the catalogue's lock."""
    slot.tidy()  # or what killed runs have left could fill the disk before one gets through
    last = slot.pointer()
    try:
        if last and last.terms == view_fingerprints(catalogue).terms:
            try:
                return _update(catalogue, slot, audience, as_of, last, progress)
            except (_UnusableError, sqlite3.DatabaseError, RuntimeError) as error:
                if isinstance(error, sqlite3.Error) and is_environment_error(error):
                    raise
                catalogue.notify(f"The {audience} view in cache/ cannot be used, and is being made anew.")
        _update(catalogue, slot, audience, as_of, None, progress)
    finally:
        slot.tidy()
