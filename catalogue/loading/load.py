"""Loads files into a catalogue and removes sources from it. Each file is taken whole or not at all."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from faszikel.catalogue.access.guard import AccessGuard
from faszikel.catalogue.access.report import describe_report
from faszikel.catalogue.access.state import SourceFile
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.holdings import SUFFIX, SourceSummary
from faszikel.catalogue.inventory import Inventory, open_inventory
from faszikel.catalogue.loading.diff import SourceDiff
from faszikel.catalogue.loading.readings import ReadingChoice, stored_name
from faszikel.catalogue.loading.staging import (
    STAGED_SUFFIX,
    LoadTask,
    StagedSource,
    compute_checksum,
    find_conflicting_keys,
    stage_source,
)
from faszikel.catalogue.views.fingerprints import quick_fingerprint
from faszikel.catalogue.views.view import refresh_views_in_use
from faszikel.core.atomic_write import remove_unfinished
from faszikel.core.errors import FaszikelError, InputError
from faszikel.core.i18n import Text, tr
from faszikel.core.parallel import ProgressReporter, no_progress, parallel_map, uses_cluster
from faszikel.loaders.files import InputFile, find_files
from faszikel.loaders.notices import merge_repeated_notices
from faszikel.ontology.keys import KEY_LENGTH
from faszikel.shapes.profiles.loading import Profile

_BYTES_PER_UNIT = 600  # a rough figure, to tell whether a load is worth starting worker processes


@dataclass(frozen=True)
class LoadResult:
    """What loading one file did to the catalogue."""

    file: str
    summary: SourceSummary
    is_new: bool = False
    changes: SourceDiff = field(default_factory=SourceDiff)


def _delete_temporary_files(catalogue: Catalogue) -> None:
    for leftover in catalogue.holdings.glob(f".*{STAGED_SUFFIX}"):
        leftover.unlink(missing_ok=True)
    for folder in (catalogue.holdings, catalogue.cache / "check", catalogue.cache / "named"):
        remove_unfinished(folder)


@contextmanager
def change_catalogue(catalogue: Catalogue, progress: ProgressReporter = no_progress) -> Iterator[None]:
    """Hold the lock for a change to holdings/ or decisions/. Afterwards no output shows the old state.

    Meanwhile a server may go on with a view that was up to date at the start. The change mark lets it tell that.
    """
    with catalogue.writing():
        with suppress(OSError):
            catalogue.change_mark.write_text(quick_fingerprint(catalogue), "ascii")
        try:
            _delete_temporary_files(catalogue)
            yield
        finally:
            _delete_temporary_files(catalogue)
            refresh_views_in_use(catalogue, progress)
            with suppress(OSError):
                catalogue.change_mark.unlink()


class _LoadRun:
    """One run of `load`. It knows which sources its earlier files stand for."""

    def __init__(
        self, catalogue: Catalogue, inventory: Inventory, readings: ReadingChoice, guard: AccessGuard
    ) -> None:
        self.catalogue, self.inventory, self.readings, self.guard = catalogue, inventory, readings, guard
        self.stored = {summary.key: summary for summary in inventory.summaries()}
        self.stored_by_file = {summary.file: summary for summary in self.stored.values()}
        self.loaded_keys: set[str] = set()

    def make_task(self, file: InputFile, replaces: str | None) -> LoadTask:
        """Return the task for a file. `replaces` is as for `load`, but a key."""
        folder = self.catalogue.folder
        name = stored_name(file.path, folder) + (f"/{file.member}" if file.member else "")
        reading = self.readings.for_source(
            self.stored[replaces] if replaces else self.stored_by_file.get(name)
        )
        checksum = compute_checksum(file, reading.fingerprint)
        needs_release = self.guard.state.is_reviewed
        return LoadTask(
            folder, file, name, checksum, reading.options, reading.mapping_name, needs_release, replaces
        )

    def prepare_for_workers(self, tasks: list[LoadTask]) -> list[LoadTask]:
        """Give the tasks a copy of the inventory if they run on other machines, which cannot share its database."""
        if not tasks or not uses_cluster():
            return tasks
        copy = self.catalogue.holdings / f".inventory-{os.urandom(8).hex()}{STAGED_SUFFIX}"
        self.inventory.copy_to(copy)
        return [replace(task, inventory=copy) for task in tasks]

    def _conflicts_with_earlier_files(self, staged: StagedSource) -> bool:
        summary = staged.summary
        if summary.key in self.loaded_keys:
            return True
        unit_keys = [key for key, _ in staged.row.units[: summary.units]]
        return bool(
            find_conflicting_keys(unit_keys, summary.key, summary.overview, self.inventory, self.stored)
        )

    def reconcile(self, task: LoadTask, staged: StagedSource | InputError) -> StagedSource | InputError:
        """Stage a file again if its worker lacked knowledge: of this run's earlier files, or of how to read it."""
        if isinstance(staged, InputError):
            return staged
        keys_may_be_free_now = staged.has_key_conflicts and bool(self.loaded_keys)
        repeats_earlier_file = staged.is_new and staged.summary.key in self.loaded_keys
        if keys_may_be_free_now or repeats_earlier_file:
            staged = _stage_again(staged, task)
        if isinstance(staged, StagedSource) and self._conflicts_with_earlier_files(staged):
            staged = _stage_again(staged, replace(task, excluded=frozenset(self.loaded_keys)))
        if isinstance(staged, InputError) or staged.is_new:
            return staged
        replaced = self.stored[staged.summary.key]
        if self.readings.for_source(replaced).options != task.options:
            return _stage_again(staged, self.make_task(task.file, replaced.key))
        return staged

    def commit(self, staged: StagedSource, dry_run: bool) -> None:
        key = staged.summary.key
        self.loaded_keys.add(key)
        self.guard.before_change_of(
            key, SourceFile.of_staged(staged.row, staged.path), staged.changes.counts["added"] > 0
        )
        if dry_run:
            return
        path = self.inventory.path(key)
        staged.path.replace(path)
        self.inventory.put(staged.row, path.stat())
        self.stored[key] = staged.summary
        self.guard.after_commit_of(key)


def _stage_again(staged: StagedSource, task: LoadTask) -> StagedSource | InputError:
    staged.path.unlink()
    return stage_source(task)


def load(
    catalogue: Catalogue,
    paths: Iterable[Path],
    profile: Profile | None = None,
    mapping: Path | None = None,
    dry_run: bool = False,
    replaces: str | None = None,
    progress: ProgressReporter = no_progress,
    keep_mapping: bool = True,
) -> Iterator[LoadResult | InputError]:
    """Load files, and yield a result or an error for each.

    `replaces` names the source that a single file replaces. With "" the files replace none, and with None Faszikel
    finds out. At the end, the catalogue is notified of what opens and closes.
    """
    with change_catalogue(catalogue, progress), open_inventory(catalogue) as inventory:
        guard = AccessGuard(catalogue, dry_run, progress)
        run = _LoadRun(catalogue, inventory, ReadingChoice(catalogue, profile, mapping, keep_mapping), guard)
        files = list(find_files(paths, catalogue.notify))
        if replaces:
            if len(files) > 1:
                raise FaszikelError(tr("--replace takes one file."))
            replaces = inventory.find_source(replaces).key
        tasks, unchanged = [], set[str]()
        for file in files:
            try:
                if isinstance(file, InputError):
                    raise file
                task = run.make_task(file, replaces)
            except InputError as error:
                yield error
                continue
            stored = run.stored_by_file.get(task.name)
            if stored and stored.checksum == task.checksum and replaces is None:
                run.loaded_keys.add(stored.key)
                unchanged.add(stored.key)
                yield LoadResult(file.name, stored)
            else:
                tasks.append(task)
        guard.before.prepare(
            run.stored_by_file[task.name].key for task in tasks if task.name in run.stored_by_file
        )
        size = sum(path.stat().st_size for path in {task.file.path for task in tasks})
        from_workers = parallel_map(stage_source, run.prepare_for_workers(tasks), size // _BYTES_PER_UNIT)
        notices: list[Text] = []
        for task, from_worker in zip(tasks, progress(from_workers, tr("Loading"), len(tasks)), strict=True):
            staged = run.reconcile(task, from_worker)
            if isinstance(staged, InputError):
                yield staged
                continue
            notices += staged.notices
            run.commit(staged, dry_run)
            yield LoadResult(task.file.name, staged.summary, staged.is_new, staged.changes)
        for notice in merge_repeated_notices(notices):
            catalogue.notify(notice)
        if run.loaded_keys:
            for line in describe_report(guard.finish(run.loaded_keys - unchanged, unchanged)):
                catalogue.notify(line)


def _is_key_of_stored_file(catalogue: Catalogue, name: str) -> bool:
    return len(name) == KEY_LENGTH and name.isalnum() and (catalogue.holdings / f"{name}{SUFFIX}").exists()


def _delete_source(catalogue: Catalogue, key: str, dry_run: bool) -> None:
    if not dry_run:
        (catalogue.holdings / f"{key}{SUFFIX}").unlink()
        (catalogue.cache / "named" / key).unlink(missing_ok=True)


def remove(catalogue: Catalogue, name: str, dry_run: bool = False) -> SourceSummary | None:
    """Remove a source, and return its summary. A damaged source can be removed by its whole key, and returns None."""
    with change_catalogue(catalogue):
        try:
            with open_inventory(catalogue) as inventory:
                summary = inventory.find_source(name)
            guard = AccessGuard(catalogue, dry_run)
            guard.before_change_of(summary.key, None)
        except InputError:
            if not _is_key_of_stored_file(catalogue, name):
                raise
            _delete_source(catalogue, name, dry_run)
            catalogue.notify(
                tr(
                    "The source was damaged, so Faszikel cannot say what its removal opens. Load its file again."
                )
            )
            return None
        _delete_source(catalogue, summary.key, dry_run)
        for line in describe_report(guard.finish()):
            catalogue.notify(line)
        return summary
