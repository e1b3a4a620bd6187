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

from faszikel.ontology.disk import replacing
from faszikel.sparql.shares import Share

_POINTER = "current.json"
_PREFIX = "snapshot-"


class Pointer(NamedTuple):
    snapshot: str
    stamp: str  # of everything that it was made from
    glance: str  # of what can be looked at on every request
    terms: str  # of the settings and the software: under others, nothing can be carried over
    decisions: str
    valid_from: str
    valid_until: str

    def holds_on(self, day: date) -> bool:
        return self.valid_from <= day.isoformat() <= self.valid_until


class Slot:
    """The folder of one view."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.shares = folder / "shares"
        self.settlement = folder / "settlement.sqlite"

    def pointer(self) -> Pointer | None:
        try:
            return Pointer(**json.loads((self.folder / _POINTER).read_bytes()))
        except (OSError, ValueError, TypeError):
            return None

    def point_to(self, pointer: Pointer) -> None:
        with replacing(self.folder / _POINTER) as stream:
            stream.write(json.dumps(pointer._asdict()).encode("ascii"))

    def forget(self) -> None:
        """Has the view made anew when it is next wanted."""
        (self.folder / _POINTER).unlink(missing_ok=True)

    def new_snapshot(self) -> str:
        name = f"{_PREFIX}{os.urandom(8).hex()}"
        (self.folder / name / "readers").mkdir(parents=True)
        return name

    def read_shares(self, snapshot: str) -> dict[str, Share]:
        stated = json.loads((self.folder / snapshot / "shares.json").read_bytes())
        return {key: Share(*values) for key, values in stated.items()}

    def write_shares(self, snapshot: str, shares: dict[str, Share]) -> None:
        with replacing(self.folder / snapshot / "shares.json") as stream:
            stream.write(json.dumps(shares).encode("ascii"))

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
