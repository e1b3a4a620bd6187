"""Brings a view up to date, by applying only the differences to a copy of its last snapshot."""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from datetime import date
from functools import partial
from itertools import chain
from pathlib import Path

from pyoxigraph import Store

from faszikel.catalogue.access.state import AccessState
from faszikel.catalogue.errors import is_environment_error
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.holdings import read_blocks
from faszikel.catalogue.views.cross_source import CrossSourceIndex
from faszikel.catalogue.views.fingerprints import view_fingerprints
from faszikel.catalogue.views.snapshots import SnapshotPointer, ViewFolder
from faszikel.catalogue.views.source_view import CrossSourceData, SourceView, build_source_view
from faszikel.catalogue.views.store_writer import apply_changes
from faszikel.core.errors import InputError
from faszikel.core.i18n import tr
from faszikel.core.parallel import ProgressReporter, parallel_map
from faszikel.ontology.rdf.blocks import Block


class _UnusableSnapshotError(Exception):
    """The last snapshot, or a file that belongs to it, is damaged or does not match the others."""


def _lines_only_in(path: Path, other: Path | None) -> Iterator[str]:
    """Yield the lines of one file of blocks that the other file lacks. Without another file, yield all."""
    try:
        if other is None:
            yield from (block.own for block in read_blocks(path))
            return
        other_hashes = {hash(block.own) for block in read_blocks(other)}
        changed = {
            block.subject: block.own for block in read_blocks(path) if hash(block.own) not in other_hashes
        }
        if not changed:
            return
        for other_block in read_blocks(other):
            if own := changed.pop(other_block.subject, None):
                yield Block(other_block.subject, own).without_lines(other_block.own).own
        yield from changed.values()
    except (InputError, FileNotFoundError) as error:
        raise _UnusableSnapshotError from error


def _unit_lines_only_in(
    folder: Path, source_views: Mapping[str, SourceView], others: Mapping[str, SourceView]
) -> Iterator[str]:
    """Yield, source by source, the lines about units that `source_views` have and `others` lack."""
    for key, source_view in source_views.items():
        other = others.get(key)
        if other is None:
            yield from _lines_only_in(folder / source_view.file_name, None)
        elif other.file_name != source_view.file_name:
            yield from _lines_only_in(folder / source_view.file_name, folder / other.file_name)


class _SnapshotBuilder:
    """Makes one new snapshot of a view, with either `build_from_nothing` or `build_from`."""

    def __init__(
        self,
        catalogue: Catalogue,
        view_folder: ViewFolder,
        audience: str,
        as_of: date,
        progress: ProgressReporter,
    ) -> None:
        self._catalogue = catalogue
        self._folder = view_folder
        self._audience = audience
        self._as_of = as_of
        self._progress = progress
        # These are taken before anything is read, so that a change in between leaves the snapshot out of date.
        self._fingerprints = view_fingerprints(catalogue)
        self._sources, self._entities = AccessState.read(catalogue, progress).graphs_for(audience)
        self._source_views: dict[str, SourceView] = {}  # of the new snapshot, as far as they are ready

    def build_from_nothing(self) -> None:
        """Filter every source, and fill a new store."""
        self._folder.invalidate()
        for database_file in self._folder.folder.glob(f"{self._folder.index_file.name}*"):
            database_file.unlink()
        snapshot = self._folder.create_snapshot()
        index = CrossSourceIndex(self._folder.index_file)
        with closing(index.db):
            self._write_snapshot(snapshot, index, removed=(), added=self._all_lines(index))
        self._switch_to(snapshot)

    def build_from(self, last: SnapshotPointer) -> None:
        """Filter only the sources that need it, and apply the differences to a copy of the last snapshot."""
        snapshot = self._folder.create_snapshot()
        before = self._copy_snapshot(last.snapshot, snapshot)
        index = CrossSourceIndex(self._folder.index_file)
        with closing(index.db):
            if index.generation != last.snapshot:
                raise _UnusableSnapshotError
            self._reuse_valid_source_views(before)
            list(self._filter_remaining_sources(index))
            after = self._source_views
            for removed_source in before.keys() - after.keys():
                index.replace_source(removed_source, CrossSourceData())
            if last.entities_fingerprint != self._entities.fingerprint:
                index.mark_all_entities_stale()
            cross_source = index.compute_changes(self._entities)
            removed = chain(
                _unit_lines_only_in(self._folder.source_files, before, after), cross_source.removed
            )
            added = chain(_unit_lines_only_in(self._folder.source_files, after, before), cross_source.added)
            self._write_snapshot(snapshot, index, removed, added)
        self._switch_to(snapshot)

    def _copy_snapshot(self, old: str, new: str) -> dict[str, SourceView]:
        """Make a hard-linked copy of the old snapshot's store. Return what that store holds of each source."""
        try:
            source_views = self._folder.read_source_views(old)
            Store.read_only(str(self._folder.store_path(old))).backup(str(self._folder.store_path(new)))
        except (OSError, RuntimeError, ValueError, TypeError) as error:
            raise _UnusableSnapshotError from error
        return source_views

    def _reuse_valid_source_views(self, before: Mapping[str, SourceView]) -> None:
        """Keep the result for each source that is unchanged, and whose periods give the same result on this day."""
        for source in self._sources:
            old = before.get(source.key)
            if old and old.fingerprint == source.fingerprint and old.is_valid_on(self._as_of):
                self._source_views[source.key] = old

    def _filter_remaining_sources(self, index: CrossSourceIndex) -> Iterator[SourceView]:
        """Filter each source that has no result yet, and enter it in the index. Yield each result when it is ready."""
        sources = [source for source in self._sources if source.key not in self._source_views]
        build = partial(
            build_source_view, self._folder.source_files, self._audience, self._as_of, self._entities
        )
        results = parallel_map(build, sources, sum(source.units for source in sources))
        label = tr("Preparing the {audience} view", audience=self._audience)
        results = self._progress(results, label, len(sources))
        for source, (source_view, cross_source_data) in zip(sources, results, strict=True):
            self._source_views[source.key] = source_view
            index.replace_source(source.key, cross_source_data)
            yield source_view

    def _all_lines(self, index: CrossSourceIndex) -> Iterator[str]:
        """Yield the content of a new store, which is thus filled while the workers still filter other sources."""
        for source_view in self._filter_remaining_sources(index):
            yield from _lines_only_in(self._folder.source_files / source_view.file_name, None)
        yield from index.compute_changes(self._entities).added

    def _write_snapshot(
        self, snapshot: str, index: CrossSourceIndex, removed: Iterable[str], added: Iterable[str]
    ) -> None:
        """Change the snapshot's store, and then save its list of sources and the index."""
        apply_changes(
            str(self._folder.store_path(snapshot)), removed, added, self._catalogue.settings.base_iri
        )
        in_order = {source.key: self._source_views[source.key] for source in self._sources}
        self._folder.write_source_views(snapshot, in_order)
        index.commit(snapshot)

    def _switch_to(self, snapshot: str) -> None:
        """Make the snapshot the current one. It is valid on the days on which all its sources are."""
        source_views = self._source_views.values()
        pointer = SnapshotPointer(
            snapshot,
            self._fingerprints.fingerprint,
            self._fingerprints.quick_fingerprint,
            self._fingerprints.software_fingerprint,
            self._entities.fingerprint,
            self._fingerprints.profiles,
            valid_from=max((source.valid_from for source in source_views), default=date.min.isoformat()),
            valid_until=min((source.valid_until for source in source_views), default=date.max.isoformat()),
        )
        self._folder.write_pointer(pointer)


def refresh_view(
    catalogue: Catalogue, view_folder: ViewFolder, audience: str, as_of: date, progress: ProgressReporter
) -> None:
    """Make a new snapshot, from the last one if that can be used. The caller holds the catalogue's lock."""
    view_folder.delete_unused()  # otherwise the files of killed runs could fill the disk before any run finishes
    last = view_folder.pointer()
    try:
        if last and last.software_fingerprint == view_fingerprints(catalogue).software_fingerprint:
            try:
                _SnapshotBuilder(catalogue, view_folder, audience, as_of, progress).build_from(last)
                return
            except (_UnusableSnapshotError, sqlite3.DatabaseError, RuntimeError) as error:
                if isinstance(error, sqlite3.Error) and is_environment_error(error):
                    raise
                catalogue.notify(
                    tr(
                        "The {audience} view in cache/ cannot be used, and is being made anew.",
                        audience=audience,
                    )
                )
        _SnapshotBuilder(catalogue, view_folder, audience, as_of, progress).build_from_nothing()
    finally:
        view_folder.delete_unused()
