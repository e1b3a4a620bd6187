"""Runs an export into a folder: every file arrives, or the folder stays as it was."""

import os
import re
import shutil
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from faszikel.ontology.disk import UNFINISHED
from faszikel.ontology.errors import FaszikelError
from faszikel.sparql.assembly import without_collection
from faszikel.sparql.exports import FORMATS
from faszikel.sparql.exports.job import File, Job


def _stage(files: Iterable[File], stage: Path) -> list[str]:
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
    """The earlier files are moved aside first, so that they can come back if one cannot be replaced."""
    aside = stage / ".earlier"
    aside.mkdir()
    moves = [(folder / name, aside / name) for name in (*names, *stale) if (folder / name).is_file()]
    moves += [(stage / name, folder / name) for name in names]
    done = []
    try:
        for origin, target in moves:
            origin.replace(target)
            done.append((origin, target))
    except BaseException:
        for origin, target in reversed(done):
            target.replace(origin)
        raise


def write_files(files: Iterable[File], job: Job, folder: Path, supersedes: str = "") -> list[Path]:
    """Earlier files whose names match `supersedes` go, as they may describe what has been closed since."""
    stage, existed = folder / f".{os.urandom(4).hex()}{UNFINISHED}", folder.exists()
    try:
        stage.mkdir(parents=True)
        with without_collection():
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


def export(name: str, job: Job, folder: Path) -> list[Path]:
    """Runs one of `FORMATS`, and returns the files that it wrote."""
    module = import_module(f"{__package__}.{FORMATS[name].module}")
    supersedes = "" if job.keys else getattr(module, "SUPERSEDES", "")
    return write_files(module.files(job), job, folder, supersedes)
