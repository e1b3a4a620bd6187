"""Runs an export into a folder: every file arrives, or the folder stays as it was."""

import os
import re
import shutil
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from filelock import FileLock

from faszikel.core.atomic_write import UNFINISHED
from faszikel.core.errors import FaszikelError
from faszikel.core.parallel import without_garbage_collection
from faszikel.sparql.exports import FORMATS
from faszikel.sparql.exports.job import ExportFile, ExportJob

_EARLIER, _LOCK = ".earlier", ".lock"
_LEFTOVER = re.compile(rf"\.[0-9a-f]{{8}}(?:{re.escape(UNFINISHED)}|{re.escape(_EARLIER)})")


def _stage(files: Iterable[ExportFile], stage: Path) -> list[str]:
    names = []
    for name, content in files:
        with (stage / name).open("xb") as stream:
            if callable(content):
                content(stream)
            else:
                stream.writelines([content] if isinstance(content, bytes) else content)
            stream.flush()
            os.fsync(stream.fileno())
        names.append(name)
    return names


def _swap(folder: Path, stage: Path, names: list[str], stale: list[str]) -> None:
    """Each file is the earlier or the new one at every moment, and all come back if one cannot be replaced."""
    aside = stage.with_suffix(_EARLIER)  # not within the stage, which goes whatever happens
    aside.mkdir()
    done = []
    try:
        for name in (*stale, *names):
            if (folder / name).is_file():
                try:
                    (aside / name).hardlink_to(folder / name)
                except OSError:
                    shutil.copy2(folder / name, aside / name)
                if name in stale:
                    (folder / name).unlink()
            if name not in stale:
                (stage / name).replace(folder / name)
            done.append(name)
    except BaseException:
        for name in reversed(done):
            if (aside / name).exists():
                (aside / name).replace(folder / name)
            elif name not in stale:
                (folder / name).unlink()
        shutil.rmtree(aside, ignore_errors=True)
        raise
    shutil.rmtree(aside, ignore_errors=True)


def _clear_up(folder: Path) -> None:
    """After exports that were killed. One that is still running holds the lock in its stage."""
    for path in list(folder.iterdir()):
        if _LEFTOVER.fullmatch(path.name) and path.is_dir():
            stage = path.with_suffix(UNFINISHED)
            with suppress(OSError):  # such as Timeout
                if stage.exists():
                    with FileLock(stage / _LOCK, blocking=False):
                        pass
                shutil.rmtree(path, ignore_errors=True)


def write_files(
    files: Iterable[ExportFile], job: ExportJob, folder: Path, supersedes: str = ""
) -> list[Path]:
    """Earlier files whose names match `supersedes` go, as they may describe what has been closed since."""
    stage, existed = folder / f".{os.urandom(4).hex()}{UNFINISHED}", folder.exists()
    try:
        stage.mkdir(parents=True)
        with FileLock(stage / _LOCK):
            _clear_up(folder)
            with without_garbage_collection():
                names = _stage(files, stage)
            others = sorted({path.name for path in folder.iterdir()} - set(names))
            stale = [name for name in others if supersedes and re.fullmatch(supersedes, name)]
            _swap(folder, stage, names, stale)
    except OSError as error:
        raise FaszikelError(
            f"The export could not be written, and {folder} is as it was: {error.strerror or error}."
        ) from error
    finally:
        shutil.rmtree(stage, ignore_errors=True)
        if not existed:
            with suppress(OSError):
                folder.rmdir()  # only if it is empty
    for name in stale:
        job.notify(f"Removed {folder / name}, which is from an earlier export and no part of this one.")
    for step in job.afterwards:
        step()
    job.afterwards.clear()
    return [folder / name for name in names]


def export(name: str, job: ExportJob, folder: Path) -> list[Path]:
    """Runs one of `FORMATS`, and returns the files that it wrote."""
    module = import_module(f"{__package__}.{FORMATS[name].module}")
    supersedes = "" if job.keys else getattr(module, "SUPERSEDES", "")
    return write_files(module.files(job), job, folder, supersedes)
