"""A catalogue's folder: its settings, where things lie, and the lock of its one writer."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from filelock import FileLock, Timeout

from faszikel.catalogue.settings import (
    SETTINGS_FILE,
    CatalogueSettings,
    checked_base,
    read_settings,
    settings_text,
)
from faszikel.core.atomic_write import remove_unfinished, replace_file, sync_folder
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import Notify, ignore_notice
from faszikel.shapes.profiles.loading import Profile, built_in, load_profile


class Catalogue:
    def __init__(self, folder: Path, notify: Notify = ignore_notice) -> None:
        self.folder = Path(folder).resolve()
        self.holdings = self.folder / "holdings"
        self.decisions = self.folder / "decisions"
        self.cache = self.folder / "cache"
        self.change_mark = self.cache / "changing"  # see `ingest.changing`
        self.notify = notify
        self._lock = FileLock(self.folder / ".lock")
        self._read: tuple[bytes, CatalogueSettings] | None = None
        if not (self.folder / SETTINGS_FILE).is_file():
            raise FaszikelError(
                f"{self.folder} is not a catalogue. Name one with -C DIR, or make one with 'faszikel init DIR'."
            )
        _ = self.settings  # refuses a newer format before anything is touched

    @property
    def settings(self) -> CatalogueSettings:
        """As they are now: a server notices a change without a restart."""
        path = self.folder / SETTINGS_FILE
        content = path.read_bytes()
        if self._read is None or self._read[0] != content:
            self._read = content, read_settings(path)
        return self._read[1]

    @property
    def profile(self) -> Profile:
        return load_profile(self.locate_profile(self.settings.profile))

    def locate_profile(self, stored: str) -> str:
        """What `load_profile` needs for a profile as the settings and the holdings name it."""
        return stored if stored in built_in() else str(self.folder / stored)

    @contextmanager
    def writing(self, wait: bool = True) -> Iterator[None]:
        """Keeps every other writer out. Raises filelock.Timeout if there is one and `wait` is false."""
        try:
            self._lock.acquire(blocking=False)
        except Timeout:
            if not wait:
                raise
            self.notify("Waiting for another command that is writing to this catalogue.")
            self._lock.acquire()
        try:
            if self._lock.lock_counter == 1:
                self._clear_up()
            yield
        finally:
            sync_folder(self.holdings)
            sync_folder(self.decisions)
            self._lock.release()

    def _clear_up(self) -> None:
        """After a writer that was killed."""
        with suppress(OSError):
            self.change_mark.unlink()
        for folder in self.decisions.glob("**/"):
            remove_unfinished(folder)


def stored_profile(named: str, folder: Path) -> str:
    """How a catalogue in `folder` names a profile: one inside it moves along with it."""
    if named in built_in():
        return named
    path, folder = Path(named).resolve(), folder.resolve()
    return f"./{path.relative_to(folder).as_posix()}" if path.is_relative_to(folder) else path.as_posix()


def create_catalogue(folder: Path, settings: CatalogueSettings) -> Catalogue:
    load_profile(settings.profile)
    settings = replace(
        settings, base_iri=checked_base(settings.base_iri), profile=stored_profile(settings.profile, folder)
    )
    if os.path.lexists(folder / SETTINGS_FILE):
        raise FaszikelError(f"{folder} is a catalogue already. Its settings are in {folder / SETTINGS_FILE}.")
    for name in ("holdings", "decisions", "cache"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    with replace_file(folder / SETTINGS_FILE) as stream:
        stream.write(settings_text(settings).encode("utf-8"))
    return Catalogue(folder)
