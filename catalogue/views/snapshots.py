"""A view on disk: snapshots that never change, a pointer to the current one, and the locks of their readers.

Oxigraph must not be read beside a writer, so each change goes into a hard-linked copy of the last snapshot.
"""

import json
import os
import shutil
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from faszikel.catalogue.views.source_view import SourceView
from faszikel.core.atomic_write import read_with_checksum, remove_unfinished, write_with_checksum

_POINTER_FILE = "current"
_SNAPSHOT_PREFIX = "snapshot-"


class SnapshotPointer(NamedTuple):
    """Names the current snapshot, and says what it was made from and on which days it is valid."""

    snapshot: str
    fingerprint: str  # of everything that it was made from
    quick_fingerprint: str  # the fingerprint of what can be checked on every request
    software_fingerprint: str  # includes the base IRI; if it differs, nothing of the snapshot can be reused
    entities_fingerprint: str  # of the decisions, GND records and authority records
    profiles: dict[str, str]  # the fingerprint of each profile in use
    valid_from: str
    valid_until: str

    def is_valid_on(self, day: date) -> bool:
        return self.valid_from <= day.isoformat() <= self.valid_until


class ViewFolder:
    """The folder of one view, in cache/views/."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.source_files = folder / "shares"  # a file for each SourceView
        self.index_file = folder / "settlement.sqlite"  # the CrossSourceIndex

    def pointer(self) -> SnapshotPointer | None:
        """Read the pointer. Return None if it is missing or damaged."""
        try:
            return SnapshotPointer(**json.loads(read_with_checksum(self.folder / _POINTER_FILE)))
        except (OSError, ValueError, TypeError):
            return None

    def last_source_views(self) -> dict[str, SourceView]:
        """Return what the current snapshot holds of each source, whichever release has made it.

        Raise ValueError, KeyError or OSError if there is none, or it is damaged.
        """
        return self.read_source_views(json.loads(read_with_checksum(self.folder / _POINTER_FILE))["snapshot"])

    def write_pointer(self, pointer: SnapshotPointer) -> None:
        write_with_checksum(self.folder / _POINTER_FILE, json.dumps(pointer._asdict()).encode("ascii"))

    def invalidate(self) -> None:
        """Delete the pointer, so that the view is rebuilt when it is next opened."""
        (self.folder / _POINTER_FILE).unlink(missing_ok=True)

    def store_path(self, snapshot: str) -> Path:
        return self.folder / snapshot / "store"

    def has_snapshot(self, snapshot: str) -> bool:
        return (self.store_path(snapshot) / "CURRENT").exists()

    def create_snapshot(self) -> str:
        """Create the folder of a new snapshot, and return its name."""
        name = f"{_SNAPSHOT_PREFIX}{os.urandom(8).hex()}"
        (self.folder / name / "readers").mkdir(parents=True)
        return name

    def _read_manifest(self, snapshot: str) -> bytes:
        """Return the store's manifest, which goes into the checksum of the list of sources.

        RocksDB takes a truncated manifest for an earlier state, in which a closed unit may still be open.
        """
        store = self.store_path(snapshot)
        return (store / (store / "CURRENT").read_text("ascii").strip()).read_bytes()

    def read_source_views(self, snapshot: str) -> dict[str, SourceView]:
        """Return what a snapshot holds of each source. Raise ValueError or OSError if the snapshot is damaged."""
        content = read_with_checksum(self.folder / snapshot / "contents", self._read_manifest(snapshot))
        return {key: SourceView(*values) for key, values in json.loads(content).items()}

    def write_source_views(self, snapshot: str, source_views: dict[str, SourceView]) -> None:
        """Record what a snapshot holds of each source. Its store must be complete and closed."""
        content = json.dumps(source_views).encode("ascii")
        write_with_checksum(self.folder / snapshot / "contents", content, self._read_manifest(snapshot))

    def lock_snapshot(self, snapshot: str) -> FileLock:
        """Keep a snapshot from being deleted, until the returned lock is released or its process ends."""
        lock = FileLock(self.folder / snapshot / "readers" / os.urandom(8).hex(), thread_local=False)
        lock.acquire()
        return lock

    def _has_readers(self, snapshot: Path) -> bool:
        """True if a reader has locked the snapshot. Also deletes the lock files of readers that have ended."""
        is_locked = False
        for path in snapshot.glob("readers/*"):
            try:
                with FileLock(path, blocking=False):
                    pass
                path.unlink(missing_ok=True)
            except (Timeout, OSError):
                is_locked = True
        return is_locked

    @property
    def in_use(self) -> bool:
        """True if a command or a server has one of the snapshots open."""
        return any(map(self._has_readers, self.folder.glob(f"{_SNAPSHOT_PREFIX}*")))

    def delete_unused(self) -> None:
        """Delete the files that neither the pointer nor a reader needs. The caller holds the catalogue's lock."""
        pointer = self.pointer()
        remove_unfinished(self.folder)
        needed_files: set[str] = set()
        for snapshot in self.folder.glob(f"{_SNAPSHOT_PREFIX}*"):
            is_current = pointer and snapshot.name == pointer.snapshot
            if is_current or self._has_readers(snapshot):
                with suppress(OSError, ValueError, TypeError):
                    source_views = self.read_source_views(snapshot.name)
                    needed_files.update(source_view.file_name for source_view in source_views.values())
            else:
                shutil.rmtree(snapshot, ignore_errors=True)
        for path in self.source_files.glob("*"):
            if path.name not in needed_files:
                with suppress(OSError):
                    path.unlink()
