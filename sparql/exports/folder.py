"""Writes an export into a folder. Either every file arrives, or the folder stays as it was."""

import os
import re
import shutil
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from filelock import FileLock

from faszikel.core.atomic_write import UNFINISHED_SUFFIX
from faszikel.core.errors import FaszikelError, describe_os_error
from faszikel.core.i18n import tr
from faszikel.core.parallel import without_garbage_collection
from faszikel.sparql.exports import FORMATS
from faszikel.sparql.exports.earlier_files import ExportKind, find_earlier_files
from faszikel.sparql.exports.folder_record import open_folder_record
from faszikel.sparql.exports.job import ExportFile, ExportJob, NothingToExportError

_BACKUP_SUFFIX = ".earlier"
_LOCK_FILE = ".lock"
_UNNAMED_EXPORT = ExportKind("")
_TEMPORARY_FOLDER = re.compile(
    rf"\.[0-9a-f]{{8}}(?:{re.escape(UNFINISHED_SUFFIX)}|{re.escape(_BACKUP_SUFFIX)})"
)


def _write_to_staging(files: Iterable[ExportFile], staging: Path) -> list[str]:
    """Write the files into the staging folder, and return their names."""
    names = []
    for name, content in files:
        with (staging / name).open("xb") as stream:
            if callable(content):
                content(stream)
            else:
                stream.writelines([content] if isinstance(content, bytes) else content)
            stream.flush()
            os.fsync(stream.fileno())
        names.append(name)
    return names


def _move_into_place(folder: Path, staging: Path, names: list[str], obsolete: list[str]) -> None:
    """Move the staged files into the folder, and delete the obsolete ones.

    At every moment, each file is either its earlier or its new version. If any file cannot be replaced, all earlier
    files are restored.
    """
    backup = staging.with_suffix(_BACKUP_SUFFIX)  # not within the staging folder, which is always deleted
    backup.mkdir()
    done = []
    try:
        for name in (*obsolete, *names):
            if (folder / name).is_file():
                try:
                    (backup / name).hardlink_to(folder / name)
                except OSError:
                    shutil.copy2(folder / name, backup / name)
                if name in obsolete:
                    (folder / name).unlink()
            if name not in obsolete:
                (staging / name).replace(folder / name)
            done.append(name)
    except BaseException:
        for name in reversed(done):
            if (backup / name).exists():
                (backup / name).replace(folder / name)
            elif name not in obsolete:
                (folder / name).unlink()
        shutil.rmtree(backup, ignore_errors=True)
        raise
    shutil.rmtree(backup, ignore_errors=True)


def _remove_leftovers(folder: Path) -> None:
    """Delete the temporary folders of exports that were killed.

    An export that is still running holds the lock in its staging folder, and is left alone.
    """
    for path in list(folder.iterdir()):
        if _TEMPORARY_FOLDER.fullmatch(path.name) and path.is_dir():
            staging = path.with_suffix(UNFINISHED_SUFFIX)
            with suppress(OSError):  # such as the lock's Timeout
                if staging.exists():
                    with FileLock(staging / _LOCK_FILE, blocking=False):
                        pass
                shutil.rmtree(path, ignore_errors=True)


def _replace_earlier_files(
    folder: Path, staging: Path, names: list[str], kind: ExportKind, job: ExportJob
) -> None:
    """Put the staged files in the place of this export's earlier files, and record them."""
    with open_folder_record(job.view.catalogue, folder) as record:
        earlier = find_earlier_files(folder, names, kind, job, record)
        origin = kind.origin(job)
        for name in names:
            record.add(staging / name, origin)
        _move_into_place(folder, staging, names, [file.name for file in earlier.obsolete])
        for notice in earlier.describe(folder):
            job.notify(notice)
        try:
            record.save(folder)
        except FaszikelError as error:  # the export itself is complete
            job.notify(error.message)


def write_files(
    files: Iterable[ExportFile], job: ExportJob, folder: Path, kind: ExportKind = _UNNAMED_EXPORT
) -> list[Path]:
    """Write the files into the folder, and return their paths.

    The stale files of the same kind of export are deleted, because they may describe units that have been closed
    since. That also happens if nothing is left to export.
    """
    staging = folder / f".{os.urandom(4).hex()}{UNFINISHED_SUFFIX}"
    folder_existed = folder.exists()
    try:
        staging.mkdir(parents=True)
        with FileLock(staging / _LOCK_FILE):
            _remove_leftovers(folder)
            try:
                with without_garbage_collection():
                    names = _write_to_staging(files, staging)
            except NothingToExportError:
                _replace_earlier_files(folder, staging, [], kind, job)
                raise
            _replace_earlier_files(folder, staging, names, kind, job)
    except OSError as error:
        raise FaszikelError(
            tr(
                "The export could not be written, and {folder} is as it was: {cause}.",
                folder=folder,
                cause=describe_os_error(error),
            )
        ) from error
    finally:
        shutil.rmtree(staging, ignore_errors=True)
        if not folder_existed:
            with suppress(OSError):
                folder.rmdir()  # only if it is empty
    for step in job.after_writing:
        step()
    job.after_writing.clear()
    return [folder / name for name in names]


def run_export(name: str, job: ExportJob, folder: Path) -> list[Path]:
    """Run the export of one of the `FORMATS`, and return the paths of the files that it wrote."""
    module = import_module(f"{__package__}.{FORMATS[name].module}")
    variant = job.syntax if name == "rdf" else ""
    kind = ExportKind(name, variant, module.FILE_NAME_PATTERN, getattr(module, "is_own_file", None))
    return write_files(module.files(job), job, folder, kind)
