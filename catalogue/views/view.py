"""One audience's view of a catalogue on one day. Every query, export and page reads from a view."""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from pathlib import Path
from types import TracebackType

from filelock import Timeout
from pyoxigraph import Store

from faszikel.catalogue.errors import unpacking_error
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.holdings import read_blocks
from faszikel.catalogue.views.fingerprints import profile_fingerprints, quick_fingerprint, view_fingerprints
from faszikel.catalogue.views.snapshots import SnapshotPointer, ViewFolder
from faszikel.core.errors import FaszikelError, InputError
from faszikel.core.i18n import tr
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.ontology.audiences import AUDIENCES, STAFF
from faszikel.ontology.rdf.blocks import Block
from faszikel.shapes.profiles.loading import Profile, built_in_profiles, load_profile


class View:
    """An open snapshot. It stays unchanged, and on disk, until this object is closed or no longer referred to."""

    def __init__(
        self,
        catalogue: Catalogue,
        view_folder: ViewFolder,
        pointer: SnapshotPointer,
        audience: str,
        as_of: date | None,
    ) -> None:
        self.catalogue = catalogue
        self.audience = audience
        self.base = catalogue.settings.base_iri
        self.generation = pointer.snapshot  # changes whenever the content may have
        self.cache: Path = view_folder.folder  # for indexes that are made from this view
        self.store_path = view_folder.store_path(pointer.snapshot)
        self._folder = view_folder
        self._pointer = pointer
        self._requested_day = as_of  # None if the view follows the calendar
        self._opened_on = date.today()
        self._lock = view_folder.lock_snapshot(pointer.snapshot)
        self._source_views = view_folder.read_source_views(pointer.snapshot)
        self.store = Store.read_only(str(self.store_path))
        self.shown = sum(source.shown for source in self._source_views.values())
        self.withheld = sum(source.withheld for source in self._source_views.values())

    @property
    def as_of(self) -> date:
        """The day that was asked for; else today while the snapshot is valid; else the day when it was opened."""
        if self._requested_day:
            return self._requested_day
        today = date.today()
        return today if self._pointer.is_valid_on(today) else self._opened_on

    @property
    def sources(self) -> dict[str, str]:
        """For each source's key, a fingerprint that changes whenever its `blocks` may have."""
        return {key: source.file_name for key, source in self._source_views.items()}

    def blocks(self, source_key: str) -> Iterator[Block]:
        """Yield a source's visible units, each after its parent, under the neutral base. Indexes are built from these.

        Cross-references and the lines about agents, places and subjects are only in the store.
        """
        path = self._folder.source_files / self._source_views[source_key].file_name
        try:
            yield from (block for block in read_blocks(path) if block.kind == "unit")
        except (InputError, FileNotFoundError) as error:
            self.discard()
            raise unpacking_error(path) from error

    def discard(self) -> None:
        """Have this view rebuilt when it is next opened, because it has turned out to be damaged."""
        if self._folder.pointer() == self._pointer:
            self._folder.invalidate()

    def profile(self, name: str) -> Profile:
        """Return the profile that an fz:profile in this view names, or ISAD(G) if there is none of that name."""
        if name in built_in_profiles():
            return load_profile(name)
        for stored_name in self._pointer.profiles:
            profile = load_profile(self.catalogue.locate_profile(stored_name))
            if profile.name == name:
                return profile
        return load_profile("isadg")

    def latest(self) -> "View":
        """Return this view, or a newer one if the catalogue or the day has changed. Quick enough for each request."""
        pointer = self._folder.pointer()
        if not pointer or not self._is_usable(pointer):
            return self._reopen()
        if pointer.quick_fingerprint != quick_fingerprint(self.catalogue):
            with suppress(Timeout), self.catalogue.writing(wait=False):
                return self._reopen()
            # Another process holds the catalogue's lock.
            if not self._may_serve_during_load(pointer):
                return self._reopen()
        if pointer.snapshot == self.generation:
            return self
        newer = _open_snapshot(self.catalogue, self._folder, pointer, self.audience, self._requested_day)
        return newer or self._reopen()

    def _is_usable(self, pointer: SnapshotPointer) -> bool:
        """True if the snapshot is valid on this view's day, exists, and was made under the present profiles."""
        return (
            pointer.is_valid_on(self._requested_day or date.today())
            and self._folder.has_snapshot(pointer.snapshot)
            and pointer.profiles == profile_fingerprints(self.catalogue, pointer.profiles)
        )

    def _may_serve_during_load(self, pointer: SnapshotPointer) -> bool:
        """True if the writer is a load that found this snapshot up to date, and the base IRI is unchanged.

        Such a load updates the view before it releases the lock. No other writer promises that.
        """
        try:
            fingerprint_before_load = self.catalogue.change_mark.read_bytes()
        except OSError:
            return False
        return (
            fingerprint_before_load == pointer.quick_fingerprint.encode()
            and self.base == self.catalogue.settings.base_iri
        )

    def _reopen(self) -> "View":
        return open_view(self.catalogue, self.audience, self._requested_day)

    def close(self) -> None:
        with suppress(AttributeError):
            del self.store
        self._lock.release()
        with suppress(OSError):
            Path(self._lock.lock_file).unlink()

    def __enter__(self) -> "View":
        return self

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        self.close()


def _open_snapshot(
    catalogue: Catalogue,
    view_folder: ViewFolder,
    pointer: SnapshotPointer | None,
    audience: str,
    as_of: date | None,
) -> View | None:
    """Open the pointer's snapshot. Return None if there is none, it is damaged, or it was replaced before the lock."""
    if pointer is None:
        return None
    try:
        view = View(catalogue, view_folder, pointer, audience, as_of)
    except (OSError, RuntimeError, ValueError, TypeError):
        return None
    return view if view_folder.pointer() == pointer else None


def _up_to_date_pointer(catalogue: Catalogue, view_folder: ViewFolder, day: date) -> SnapshotPointer | None:
    """Return the folder's pointer if its snapshot is valid on that day, and nothing has changed since it was made."""
    pointer = view_folder.pointer()
    if (
        pointer
        and pointer.is_valid_on(day)
        and pointer.fingerprint == view_fingerprints(catalogue).fingerprint
    ):
        return pointer
    return None


def _refresh_if_stale(
    catalogue: Catalogue, view_folder: ViewFolder, audience: str, day: date, progress: ProgressReporter
) -> None:
    if not _up_to_date_pointer(catalogue, view_folder, day):
        # Most commands find their view up to date, and need not wait for the readers of restrictions to load.
        from faszikel.catalogue.views.refresh import refresh_view

        refresh_view(catalogue, view_folder, audience, day, progress)


def list_view_folders(catalogue: Catalogue) -> Iterator[tuple[ViewFolder, str, date | None]]:
    """Yield the folder, the audience and the day of each view in cache/. The day is None for today's view."""
    for folder in sorted((catalogue.cache / "views").glob("*")):
        audience, _, day = folder.name.partition("@")
        with suppress(ValueError):
            if audience in AUDIENCES:
                yield ViewFolder(folder), audience, date.fromisoformat(day) if day else None


def _delete_views_of_other_days(catalogue: Catalogue, keep: Path | None = None) -> None:
    """Delete each view for a particular day that nobody is reading, except the one in the folder `keep`."""
    for view_folder, _, day in list_view_folders(catalogue):
        if day and view_folder.folder != keep and not view_folder.in_use:
            view_folder.invalidate()
            shutil.rmtree(view_folder.folder, ignore_errors=True)


def _choose_folder(catalogue: Catalogue, audience: str, day: date) -> ViewFolder:
    """Return the folder of today's view if that serves for the day too, and otherwise a folder for that day."""
    todays = ViewFolder(catalogue.cache / "views" / audience)
    if day == date.today() or audience == STAFF or _up_to_date_pointer(catalogue, todays, day):
        return todays
    return ViewFolder(catalogue.cache / "views" / f"{audience}@{day}")


def open_view(
    catalogue: Catalogue, audience: str, as_of: date | None = None, progress: ProgressReporter = no_progress
) -> View:
    """Return the view as of that day, after making or updating it if need be. Without a day it follows the calendar."""
    if audience not in AUDIENCES:
        raise FaszikelError(
            tr(
                "There is no audience '{audience}'. Name one of {audiences}.",
                audience=audience,
                audiences=", ".join(AUDIENCES),
            )
        )
    day = as_of or date.today()
    view_folder = _choose_folder(catalogue, audience, day)
    pointer = _up_to_date_pointer(catalogue, view_folder, day)
    if view := _open_snapshot(catalogue, view_folder, pointer, audience, as_of):
        return view
    with catalogue.writing():
        if "@" in view_folder.folder.name:
            _delete_views_of_other_days(catalogue, keep=view_folder.folder)
        for _ in range(2):  # if the snapshot turns out to be damaged, the second attempt rebuilds it
            _refresh_if_stale(catalogue, view_folder, audience, day, progress)
            if view := _open_snapshot(catalogue, view_folder, view_folder.pointer(), audience, as_of):
                return view
            view_folder.invalidate()
    raise FaszikelError(
        tr("The view in {folder} cannot be opened. Run 'faszikel verify'.", folder=view_folder.folder)
    )


def refresh_views_in_use(catalogue: Catalogue, progress: ProgressReporter = no_progress) -> None:
    """Update the views that have readers. A writer calls this before it releases the catalogue's lock.

    The other views are updated when they are next opened.
    """
    _delete_views_of_other_days(catalogue)
    pending = [
        (view_folder, audience, day or date.today())
        for view_folder, audience, day in list_view_folders(catalogue)
        if view_folder.in_use
    ]
    try:
        while pending:
            view_folder, audience, day = pending[-1]
            _refresh_if_stale(catalogue, view_folder, audience, day, progress)
            pending.pop()
    finally:
        # After an error, no reader may go on with a view that was not updated.
        for view_folder, _, _ in pending:
            view_folder.invalidate()
    for view_folder, _, _ in list_view_folders(catalogue):
        view_folder.delete_unused()
