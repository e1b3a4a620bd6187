"""Writes a file whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from faszikel.ontology.errors import FaszikelError

UNFINISHED = ".unfinished"


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of `path` once the block has ended without an error."""
    if path.exists() and not path.is_file() and not path.is_dir():
        # A device or a pipe, such as /dev/null, is written to and never replaced.
        with path.open("wb") as stream:
            yield stream
        return
    target = path.resolve() if path.is_symlink() else path
    draft = target.with_name(f".{target.name}.{os.urandom(4).hex()}{UNFINISHED}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as stream:
            if target.is_file():
                shutil.copymode(target, draft)  # who may read it stays as it was
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    except OSError as error:
        raise FaszikelError(
            f"{path} could not be written and is as it was: {error.strerror or error}."
        ) from error
    finally:
        if draft.exists():
            draft.unlink()
