"""Writes a file whole or not at all."""

import os
import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from faszikel.core.errors import FaszikelError, describe_os_error
from faszikel.core.i18n import tr

UNFINISHED_SUFFIX = ".unfinished"


@contextmanager
def replace_file(path: Path) -> Iterator[BinaryIO]:
    """Yield a stream to write to. Its content replaces `path` only if the `with` block ends without an error."""
    is_special_file = path.exists() and not path.is_file() and not path.is_dir()
    if is_special_file:
        # A device or a pipe, such as /dev/null, is written to and never replaced.
        with path.open("wb") as stream:
            yield stream
        return
    target = path.resolve() if path.is_symlink() else path
    temporary = target.with_name(f".{target.name}.{os.urandom(4).hex()}{UNFINISHED_SUFFIX}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with temporary.open("wb") as stream:
            if target.is_file():
                shutil.copymode(target, temporary)  # the file keeps its permissions
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        temporary.replace(target)
    except OSError as error:
        cause = describe_os_error(error)
        raise FaszikelError(
            tr("{path} could not be written and is as it was: {cause}.", path=path, cause=cause)
        ) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def remove_unfinished(folder: Path) -> None:
    """Remove the temporary files that `replace_file` left in a folder because its process was killed."""
    for path in folder.glob(f".*{UNFINISHED_SUFFIX}"):
        with suppress(OSError):
            path.unlink()


def sync_folder(folder: Path) -> None:
    """Flush a folder to disk, so that renames and removals in it survive a power cut.

    Windows neither needs nor allows this, so an error is ignored.
    """
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _checksum(content: bytes, related_data: bytes) -> bytes:
    return b"%08x" % zlib.crc32(content, zlib.crc32(related_data))


def write_with_checksum(path: Path, content: bytes, related_data: bytes = b"") -> None:
    """Write a file whose first line is a checksum. The checksum also covers `related_data`, which is not written."""
    with replace_file(path) as stream:
        stream.writelines([_checksum(content, related_data), b"\n", content])


def read_with_checksum(path: Path, related_data: bytes = b"") -> bytes:
    """Return the content that `write_with_checksum` wrote. Raise ValueError if it or `related_data` has changed."""
    checksum, _, content = path.read_bytes().partition(b"\n")
    if checksum != _checksum(content, related_data):
        raise ValueError(f"{path} does not match its checksum")
    return content
