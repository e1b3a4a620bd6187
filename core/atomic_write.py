"""Writes a file whole or not at all."""

import os
import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from faszikel.core.errors import FaszikelError

UNFINISHED = ".unfinished"


@contextmanager
def replace_file(path: Path) -> Iterator[BinaryIO]:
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
        with suppress(OSError):
            draft.unlink()


def remove_unfinished(folder: Path) -> None:
    """What `replacing` left there when its process was killed."""
    for path in folder.glob(f".*{UNFINISHED}"):
        with suppress(OSError):
            path.unlink()


def sync_folder(folder: Path) -> None:
    """Makes renames and removals in it outlast a power cut. Windows neither needs nor allows this."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _seal(content: bytes, beside: bytes) -> bytes:
    return b"%08x" % zlib.crc32(content, zlib.crc32(beside))


def write_with_checksum(path: Path, content: bytes, beside: bytes = b"") -> None:
    """With a checksum in the first line, which also covers `beside`."""
    with replace_file(path) as stream:
        stream.writelines([_seal(content, beside), b"\n", content])


def read_with_checksum(path: Path, beside: bytes = b"") -> bytes:
    """Raises ValueError unless both are as they were written."""
    seal, _, content = path.read_bytes().partition(b"\n")
    if seal != _seal(content, beside):
        raise ValueError(f"{path} does not match its checksum")
    return content
