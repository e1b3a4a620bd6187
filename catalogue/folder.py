"""Opens or creates a catalogue's folder, and holds the lock that admits one writer at a time."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from filelock import FileLock, Timeout

from faszikel.catalogue.setting_declarations import FORMAT
from faszikel.catalogue.settings import (
    SETTINGS_FILE,
    CatalogueSettings,
    format_settings,
    normalise_base_address,
    read_settings,
    write_top_setting,
)
from faszikel.core.atomic_write import remove_unfinished, replace_file, sync_folder
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import Notify, ignore_notice, tr
from faszikel.core.setting_warnings import warn_about
from faszikel.shapes.profiles.loading import Profile, built_in_profiles, load_profile


class Catalogue:
    """A catalogue on disk: the places of its parts, its settings and its lock."""

    def __init__(self, folder: Path, notify: Notify = ignore_notice) -> None:
        self.folder = Path(folder).resolve()
        self.holdings = self.folder / "holdings"
        self.decisions = self.folder / "decisions"
        self.cache = self.folder / "cache"
        self.surveys = self.cache / "access"
        self.change_mark = self.cache / "changing"  # exists while a command changes the holdings
        self.notify = notify
        self._lock = FileLock(self.folder / ".lock")
        self._cached_settings: tuple[bytes, CatalogueSettings] | None = None
        if not (self.folder / SETTINGS_FILE).is_file():
            raise FaszikelError(
                tr(
                    "{folder} is not a catalogue. Name one with -C DIR, or make one with 'faszikel init DIR'.",
                    folder=self.folder,
                )
            )
        _ = self.settings  # refuses a newer format before anything is touched

    @property
    def settings(self) -> CatalogueSettings:
        """The settings as the file holds them at this moment, so that a server needs no restart."""
        path = self.folder / SETTINGS_FILE
        content = path.read_bytes()
        if self._cached_settings is None or self._cached_settings[0] != content:
            settings = read_settings(path)
            self._cached_settings = content, settings
            warn_about((path, content), lambda: settings.problems)
        return self._cached_settings[1]

    @property
    def profile(self) -> Profile:
        """The profile under which new sources are loaded."""
        return load_profile(self.locate_profile(self.settings.profile))

    def locate_profile(self, stored: str) -> str:
        """Turn a profile's name in the settings or the holdings into the argument of `load_profile`."""
        return stored if stored in built_in_profiles() else str(self.folder / stored)

    def upgrade_format(self) -> None:
        """Mark the catalogue as being in the present format. Call this before writing what an older one lacks.

        Format 2 only adds to format 1, but a release that knows only format 1 would publish what the additions close.
        """
        if self.settings.format < FORMAT:
            write_top_setting(self.folder / SETTINGS_FILE, "format", FORMAT)
            sync_folder(self.folder)

    @contextmanager
    def writing(self, wait: bool = True) -> Iterator[None]:
        """Keep every other writer out. Raise filelock.Timeout if there is one and `wait` is false."""
        try:
            self._lock.acquire(blocking=False)
        except Timeout:
            if not wait:
                raise
            self.notify(tr("Waiting for another command that is writing to this catalogue."))
            self._lock.acquire()
        try:
            if self._lock.lock_counter == 1:
                self._remove_leftovers()
            yield
        finally:
            sync_folder(self.holdings)
            sync_folder(self.decisions)
            self._lock.release()

    def _remove_leftovers(self) -> None:
        """Remove what a writer that was killed has left behind."""
        with suppress(OSError):
            self.change_mark.unlink()
        for folder in self.decisions.glob("**/"):
            remove_unfinished(folder)


def stored_profile(name_or_folder: str, folder: Path) -> str:
    """Return the name under which the catalogue in `folder` stores a profile.

    A profile inside the catalogue gets a relative path, so that both can be moved together.
    """
    if name_or_folder in built_in_profiles():
        return name_or_folder
    path, folder = Path(name_or_folder).resolve(), folder.resolve()
    return f"./{path.relative_to(folder).as_posix()}" if path.is_relative_to(folder) else path.as_posix()


def create_catalogue(folder: Path, settings: CatalogueSettings) -> Catalogue:
    """Make a new catalogue in `folder`, and open it."""
    load_profile(settings.profile)  # refuses an unknown profile before anything is written
    settings = replace(
        settings,
        base_iri=normalise_base_address(settings.base_iri),
        profile=stored_profile(settings.profile, folder),
    )
    if os.path.lexists(folder / SETTINGS_FILE):
        raise FaszikelError(
            tr(
                "{folder} is a catalogue already. Its settings are in {file}.",
                folder=folder,
                file=folder / SETTINGS_FILE,
            )
        )
    for name in ("holdings", "decisions", "cache"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    with replace_file(folder / SETTINGS_FILE) as stream:
        stream.write(format_settings(settings).encode("utf-8"))
    return Catalogue(folder)
