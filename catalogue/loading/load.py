"""Loads files into a catalogue and removes sources from it. Each file is taken whole or not at all."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from faszikel.catalogue.folder import Catalogue, stored_profile
from faszikel.catalogue.holdings import SUFFIX, SourceSummary
from faszikel.catalogue.inventory import Inventory, open_inventory
from faszikel.catalogue.loading.diff import SourceDiff
from faszikel.catalogue.loading.staging import (
    DRAFT,
    LoadTask,
    StagedSource,
    checksum,
    foreign_keys,
    make_draft,
)
from faszikel.catalogue.views.fingerprints import quick_fingerprint
from faszikel.catalogue.views.view import refresh_views_in_use
from faszikel.core.atomic_write import remove_unfinished
from faszikel.core.errors import FaszikelError, InputError
from faszikel.core.i18n import Text
from faszikel.core.parallel import ProgressReporter, no_progress, parallel_map, uses_cluster
from faszikel.core.software import software_fingerprint
from faszikel.loaders.files import InputFile, find_files
from faszikel.loaders.model import ReadOptions
from faszikel.loaders.notices import condensed
from faszikel.ontology.keys import KEY_LENGTH
from faszikel.shapes.profiles.loading import Profile, load_profile

_BYTES_PER_UNIT = 600


@dataclass(frozen=True)
class LoadResult:
    file: str
    summary: SourceSummary
    is_new: bool = False
    changes: SourceDiff = field(default_factory=SourceDiff)


def _clear_up(catalogue: Catalogue) -> None:
    for leftover in catalogue.holdings.glob(f".*{DRAFT}"):
        leftover.unlink(missing_ok=True)
    for folder in (catalogue.holdings, catalogue.cache / "check", catalogue.cache / "named"):
        remove_unfinished(folder)


@contextmanager
def changing(catalogue: Catalogue, progress: ProgressReporter = no_progress) -> Iterator[None]:
    """For whoever changes holdings/ or decisions/: once it ends, no output shows the old state any more.

    Until then a server may go on with a view that was up to date at the start, which the mark lets it tell.
    """
    with catalogue.writing():
        with suppress(OSError):
            catalogue.change_mark.write_text(quick_fingerprint(catalogue), "ascii")
        try:
            _clear_up(catalogue)
            yield
        finally:
            _clear_up(catalogue)
            refresh_views_in_use(catalogue, progress)
            with suppress(OSError):
                catalogue.change_mark.unlink()


def _name(file: InputFile, folder: Path) -> str:
    """A file inside the catalogue moves along with it."""
    path = file.path.resolve()
    name = (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()
    return f"{name}/{file.member}" if file.member else name


class _Load:
    """One run of `load`."""

    def __init__(
        self, catalogue: Catalogue, inventory: Inventory, profile: Profile | None, mapping: Path | None
    ) -> None:
        self.catalogue, self.inventory, self.profile, self.mapping = catalogue, inventory, profile, mapping
        self.known = {summary.key: summary for summary in inventory.summaries()}
        self.by_file = {summary.file: summary for summary in self.known.values()}
        self.claimed: set[str] = set()
        self.ways: dict[Profile, tuple[ReadOptions, str]] = {}  # how files are read under each

    def order(self, file: InputFile, profile: Profile | None, replaces: str | None) -> LoadTask:
        folder = self.catalogue.folder
        name = _name(file, folder)
        profile = profile or self.profile_of(self.by_file.get(name))
        if profile not in self.ways:
            options = replace(profile.options(self.mapping), profile=stored_profile(profile.address, folder))
            mapping = self.mapping.read_bytes().hex() if self.mapping else ""
            self.ways[profile] = (
                options,
                f"{software_fingerprint()} {options.profile} {profile.fingerprint} {mapping}",
            )
        options, how = self.ways[profile]
        return LoadTask(folder, file, name, checksum(file, how), options, replaces)

    def profile_of(self, former: SourceSummary | None) -> Profile:
        """A source keeps its profile unless another is named: a laxer one could open what is closed."""
        return (
            load_profile(self.catalogue.locate_profile(former.profile)) if former else self.catalogue.profile
        )

    def sent(self, orders: list[LoadTask]) -> list[LoadTask]:
        """The orders as workers get them."""
        if not orders or not uses_cluster():
            return orders
        copy = self.catalogue.holdings / f".inventory-{os.urandom(8).hex()}{DRAFT}"
        self.inventory.copy_to(copy)
        return [replace(order, inventory=copy) for order in orders]

    def settled(self, order: LoadTask, draft: StagedSource | InputError) -> StagedSource | InputError:
        """Drafts again where the first draft did not know enough, as of the other files of this load."""
        if isinstance(draft, StagedSource) and (
            (draft.displaced and self.claimed) or (draft.is_new and draft.entry.summary.key in self.claimed)
        ):
            draft.path.unlink()
            draft = make_draft(order)  # an earlier file may have given up those keys, or be the same source
        if isinstance(draft, InputError):
            return draft
        summary = draft.entry.summary
        keys = [key for key, _ in draft.entry.units[: summary.units]]
        if summary.key in self.claimed or foreign_keys(
            keys, summary.key, summary.overview, self.inventory, self.known
        ):
            draft.path.unlink()
            draft = make_draft(replace(order, barred=frozenset(self.claimed)))
        if isinstance(draft, StagedSource) and not draft.is_new and not self.profile:
            former = self.known[draft.entry.summary.key]
            if former.profile != order.options.profile:
                draft.path.unlink()
                draft = make_draft(self.order(order.file, self.profile_of(former), former.key))
        return draft

    def commit(self, draft: StagedSource) -> None:
        path = self.inventory.path(draft.entry.summary.key)
        draft.path.replace(path)
        self.inventory.put(draft.entry, path.stat())
        self.known[draft.entry.summary.key] = draft.entry.summary


def load(
    catalogue: Catalogue,
    paths: Iterable[Path],
    profile: Profile | None = None,
    mapping: Path | None = None,
    dry_run: bool = False,
    replaces: str | None = None,
    progress: ProgressReporter = no_progress,
) -> Iterator[LoadResult | InputError]:
    """What became of each file. `replaces` names the source that the one file replaces, or is "" for none."""
    with changing(catalogue, progress), open_inventory(catalogue) as inventory:
        run = _Load(catalogue, inventory, profile, mapping)
        files = list(find_files(paths, catalogue.notify))
        if replaces:
            if len(files) > 1:
                raise FaszikelError("--replace takes one file.")
            former = inventory.find_source(replaces)
            replaces, profile = former.key, profile or run.profile_of(former)
        orders = []
        for file in files:
            try:
                if isinstance(file, InputError):
                    raise file
                order = run.order(file, profile, replaces)
            except InputError as error:
                yield error
                continue
            same = run.by_file.get(order.name)
            if same and same.checksum == order.checksum and replaces is None:
                run.claimed.add(same.key)
                yield LoadResult(file.name, same)
            else:
                orders.append(order)
        size = sum(path.stat().st_size for path in {order.file.path for order in orders})
        drafts = progress(
            parallel_map(make_draft, run.sent(orders), size // _BYTES_PER_UNIT), "Loading", len(orders)
        )
        notices: list[Text] = []
        for order, first in zip(orders, drafts, strict=True):
            draft = run.settled(order, first)
            if isinstance(draft, InputError):
                yield draft
                continue
            notices += draft.notices
            run.claimed.add(draft.entry.summary.key)
            if not dry_run:
                run.commit(draft)
            yield LoadResult(order.file.name, draft.entry.summary, draft.is_new, draft.changes)
        for notice in condensed(notices):
            catalogue.notify(notice)


def remove(catalogue: Catalogue, named: str) -> SourceSummary | None:
    """Returns what the source was. A whole key needs no reading of its file, which may be damaged."""
    with changing(catalogue):
        by_key = (
            len(named) == KEY_LENGTH
            and named.isalnum()
            and (catalogue.holdings / f"{named}{SUFFIX}").exists()
        )
        try:
            with open_inventory(catalogue) as current:
                summary = current.find_source(named)
        except InputError:
            if not by_key:
                raise
            summary = None
        if summary and summary.overview and summary.states_access:
            catalogue.notify(
                f"{summary.file} is a Tektonik with statements on access. Any finding aids that only it"
                " closed are now open; load it again to close them."
            )
        key = summary.key if summary else named
        (catalogue.holdings / f"{key}{SUFFIX}").unlink()
        (catalogue.cache / "named" / key).unlink(missing_ok=True)
        return summary
