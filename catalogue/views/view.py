"""One audience's view of a catalogue on one day. Every query, export and page reads from one."""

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
from faszikel.catalogue.views.refresh import refresh
from faszikel.catalogue.views.snapshots import SnapshotPointer, ViewFolder
from faszikel.core.errors import FaszikelError, InputError
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.ontology.audiences import AUDIENCES
from faszikel.ontology.rdf.blocks import Block
from faszikel.shapes.profiles.loading import Profile, built_in, load_profile


class View:
    """A snapshot: it stays as it is, and on disk, until it is closed or no longer referred to."""

    def __init__(
        self,
        catalogue: Catalogue,
        slot: ViewFolder,
        pointer: SnapshotPointer,
        audience: str,
        as_of: date | None,
    ) -> None:
        self.catalogue = catalogue
        self.audience = audience
        self.base = catalogue.settings.base_iri
        self.generation = pointer.snapshot  # another whenever the content may be
        self.cache: Path = slot.folder  # for indexes that are made from this view
        self.store_path = slot.folder / pointer.snapshot / "store"
        self._slot, self._pointer, self._as_of, self._opened = slot, pointer, as_of, date.today()
        self._hold = slot.hold(pointer.snapshot)
        self._shares = slot.read_shares(pointer.snapshot)
        self.store = Store.read_only(str(self.store_path))
        self.shown = sum(share.shown for share in self._shares.values())
        self.withheld = sum(share.withheld for share in self._shares.values())

    @property
    def as_of(self) -> date:
        return self._as_of or (date.today() if self._pointer.holds_on(date.today()) else self._opened)

    @property
    def sources(self) -> dict[str, str]:
        """Each source's key, to a mark that changes whenever its `blocks` may have."""
        return {key: share.name for key, share in self._shares.items()}

    def blocks(self, source_key: str) -> Iterator[Block]:
        """A source's visible units, each after its parent, under the neutral base: for building an index.

        Cross-references and the lines about agents, places and subjects are only in the store.
        """
        path = self._slot.shares / self._shares[source_key].name
        try:
            yield from (block for block in read_blocks(path) if block.kind == "unit")
        except (InputError, FileNotFoundError) as error:
            self.discard()
            raise unpacking_error(path) from error

    def discard(self) -> None:
        """For one that turned out to be damaged: it is made anew when it is next wanted."""
        if self._slot.pointer() == self._pointer:
            self._slot.forget()

    def profile(self, name: str) -> Profile:
        """The profile that an fz:profile in this view names."""
        if name not in built_in():
            for profile in map(load_profile, map(self.catalogue.locate_profile, self._pointer.profiles)):
                if profile.name == name:
                    return profile
        return load_profile(name if name in built_in() else "isadg")

    def latest(self) -> "View":
        """This view, or a newer one if holdings, settings or the day call for it. Quick enough for each request."""
        catalogue, pointer = self.catalogue, self._slot.pointer()
        if (
            pointer
            and pointer.holds_on(self._as_of or date.today())
            and self._slot.has(pointer.snapshot)
            and pointer.profiles == profile_fingerprints(catalogue, pointer.profiles)
        ):
            fresh = pointer.glance == quick_fingerprint(catalogue)
            if not fresh:
                try:
                    with catalogue.writing(wait=False):
                        return open_view(catalogue, self.audience, self._as_of)
                except Timeout:
                    fresh = _is_being_changed(catalogue, pointer) and self.base == catalogue.settings.base_iri
            if fresh and pointer.snapshot == self.generation:
                return self
            if fresh and (newer := _opened(catalogue, self._slot, pointer, self.audience, self._as_of)):
                return newer
        return open_view(catalogue, self.audience, self._as_of)

    def close(self) -> None:
        with suppress(AttributeError):
            del self.store
        self._hold.release()
        with suppress(OSError):
            Path(self._hold.lock_file).unlink()

    def __enter__(self) -> "View":
        return self

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        self.close()


def _is_being_changed(catalogue: Catalogue, pointer: SnapshotPointer) -> bool:
    """Whether the writer is a load that found this view up to date, and will leave it so. No other promises that."""
    with suppress(OSError):
        return catalogue.change_mark.read_bytes() == pointer.glance.encode()
    return False


def _opened(
    catalogue: Catalogue, slot: ViewFolder, pointer: SnapshotPointer, audience: str, as_of: date | None
) -> View | None:
    """None if the snapshot is damaged, or was replaced before it was held."""
    try:
        view = View(catalogue, slot, pointer, audience, as_of)
    except (OSError, RuntimeError, ValueError, TypeError):
        return None
    return view if slot.pointer() == pointer else None


def _current(catalogue: Catalogue, slot: ViewFolder, day: date) -> SnapshotPointer | None:
    pointer = slot.pointer()
    return (
        pointer
        if pointer and pointer.holds_on(day) and pointer.stamp == view_fingerprints(catalogue).stamp
        else None
    )


def slots(catalogue: Catalogue) -> Iterator[tuple[ViewFolder, str, date | None]]:
    for folder in sorted((catalogue.cache / "views").glob("*")):
        audience, _, day = folder.name.partition("@")
        with suppress(ValueError):
            if audience in AUDIENCES:
                yield ViewFolder(folder), audience, date.fromisoformat(day) if day else None


def _drop_other_days(catalogue: Catalogue, but: ViewFolder | None = None) -> None:
    for slot, _, day in slots(catalogue):
        if day and (but is None or slot.folder != but.folder) and not slot.in_use:
            slot.forget()
            shutil.rmtree(slot.folder, ignore_errors=True)


def open_view(
    catalogue: Catalogue, audience: str, as_of: date | None = None, progress: ProgressReporter = no_progress
) -> View:
    """The view as of that day, made or brought up to date first if need be. Without a day it follows the calendar."""
    if audience not in AUDIENCES:
        raise FaszikelError(f"There is no audience '{audience}'. Name one of {', '.join(AUDIENCES)}.")
    day = as_of or date.today()
    slot = ViewFolder(catalogue.cache / "views" / audience)
    if day != date.today() and audience != "staff" and not _current(catalogue, slot, day):
        slot = ViewFolder(catalogue.cache / "views" / f"{audience}@{day}")
    if (pointer := _current(catalogue, slot, day)) and (
        view := _opened(catalogue, slot, pointer, audience, as_of)
    ):
        return view
    with catalogue.writing():
        if "@" in slot.folder.name:
            _drop_other_days(catalogue, but=slot)
        for _ in range(2):
            if not _current(catalogue, slot, day):
                refresh(catalogue, slot, audience, day, progress)
            if (pointer := slot.pointer()) and (view := _opened(catalogue, slot, pointer, audience, as_of)):
                return view
            slot.forget()
    raise FaszikelError(f"The view in {slot.folder} cannot be opened. Run 'faszikel verify'.")


def refresh_views_in_use(catalogue: Catalogue, progress: ProgressReporter = no_progress) -> None:
    """For a writer to call before it lets go of the lock. The other views are refreshed when they are next wanted."""
    _drop_other_days(catalogue)
    in_use = [
        (slot, audience, day or date.today()) for slot, audience, day in slots(catalogue) if slot.in_use
    ]
    try:
        while in_use:
            slot, audience, day = in_use[-1]
            if not _current(catalogue, slot, day):
                refresh(catalogue, slot, audience, day, progress)
            in_use.pop()
    finally:
        for slot, _, _ in in_use:
            slot.forget()
    for slot, _, _ in slots(catalogue):
        slot.tidy()
