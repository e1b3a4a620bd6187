"""A view on disk: snapshots that never change, a pointer to the current one, and the readers who hold them.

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

_POINTER = "current"
_PREFIX = "snapshot-"


class SnapshotPointer(NamedTuple):
    snapshot: str
    stamp: str  # of everything that it was made from
    glance: str  # of what can be looked at on every request
    terms: str  # of the settings and the software: under others, nothing can be carried over
    decisions: str
    profiles: dict[str, str]
    valid_from: str
    valid_until: str

    def holds_on(self, day: date) -> bool:
        return self.valid_from <= day.isoformat() <= self.valid_until


class ViewFolder:
    """The folder of one view."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.shares = folder / "shares"
        self.settlement = folder / "settlement.sqlite"

    def pointer(self) -> SnapshotPointer | None:
        try:
            return SnapshotPointer(**json.loads(read_with_checksum(self.folder / _POINTER)))
        except (OSError, ValueError, TypeError):
            return None

    def point_to(self, pointer: SnapshotPointer) -> None:
        write_with_checksum(self.folder / _POINTER, json.dumps(pointer._asdict()).encode("ascii"))

    def forget(self) -> None:
        """Has the view made anew when it is next wanted."""
        (self.folder / _POINTER).unlink(missing_ok=True)

    def has(self, snapshot: str) -> bool:
        return (self.folder / snapshot / "store" / "CURRENT").exists()

    def new_snapshot(self) -> str:
        name = f"{_PREFIX}{os.urandom(8).hex()}"
        (self.folder / name / "readers").mkdir(parents=True)
        return name

    def _manifest(self, snapshot: str) -> bytes:
        """RocksDB takes one that is cut short for an earlier state, in which a closed unit may still be open."""
        store = self.folder / snapshot / "store"
        return (store / (store / "CURRENT").read_text("ascii").strip()).read_bytes()

    def read_shares(self, snapshot: str) -> dict[str, SourceView]:
        """Raises ValueError or OSError if the snapshot is damaged."""
        stated = json.loads(read_with_checksum(self.folder / snapshot / "contents", self._manifest(snapshot)))
        return {key: SourceView(*values) for key, values in stated.items()}

    def write_shares(self, snapshot: str, shares: dict[str, SourceView]) -> None:
        """The store must be complete and closed."""
        content = json.dumps(shares).encode("ascii")
        write_with_checksum(self.folder / snapshot / "contents", content, self._manifest(snapshot))

    def hold(self, snapshot: str) -> FileLock:
        """Keeps a snapshot from being removed, until the lock is released or its process ends."""
        lock = FileLock(self.folder / snapshot / "readers" / os.urandom(8).hex(), thread_local=False)
        lock.acquire()
        return lock

    def _is_held(self, snapshot: Path) -> bool:
        held = False
        for path in snapshot.glob("readers/*"):
            try:
                with FileLock(path, blocking=False):
                    pass
                path.unlink(missing_ok=True)
            except (Timeout, OSError):
                held = True
        return held

    @property
    def in_use(self) -> bool:
        return any(map(self._is_held, self.folder.glob(f"{_PREFIX}*")))

    def tidy(self) -> None:
        """Removes what neither the pointer nor a reader needs. Only the catalogue's writer may."""
        pointer = self.pointer()
        remove_unfinished(self.folder)
        needed: set[str] = set()
        for snapshot in self.folder.glob(f"{_PREFIX}*"):
            if (pointer and snapshot.name == pointer.snapshot) or self._is_held(snapshot):
                with suppress(OSError, ValueError, TypeError):
                    needed.update(share.name for share in self.read_shares(snapshot.name).values())
            else:
                shutil.rmtree(snapshot, ignore_errors=True)
        for path in self.shares.glob("*"):
            if path.name not in needed:
                with suppress(OSError):
                    path.unlink()
