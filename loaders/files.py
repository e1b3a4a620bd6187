"""Finds the files to read in paths, folders and zip archives."""

import lzma
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from hashlib import blake2b
from pathlib import Path, PurePosixPath
from typing import IO

from faszikel.core.errors import InputError
from faszikel.core.i18n import Notify
from faszikel.loaders.notices import about_file

MAX_FILE_BYTES = 4 * 2**30
MAX_ZIP_BYTES = 64 * 2**30
MAX_ZIP_MEMBERS = 100_000
MAX_ZIP_RATIO = 500  # finding aids pack about 20 to 1
_SMALL_BYTES = 2**20
_RDF_ROOT = re.compile(rb"<(?:\w+:)?RDF\s")

TABLE_SUFFIXES = frozenset({".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".ods"})
RDF_SUFFIXES = frozenset({".ttl", ".trig", ".nt", ".nq", ".rdf", ".owl", ".jsonld"})
SUFFIXES = frozenset({".xml", ".ead", ".zip"}) | TABLE_SUFFIXES | RDF_SUFFIXES


@dataclass(frozen=True)
class InputFile:
    """A file on disk, or a member of a zip archive."""

    path: Path
    member: str = ""
    batch: "RdfFileSet | None" = field(default=None, compare=False, repr=False)

    @property
    def name(self) -> str:
        return f"{self.path}/{self.member}" if self.member else str(self.path)

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.member or self.path.name).suffix.lower()

    @property
    def stem(self) -> str:
        return PurePosixPath(self.member or self.path.name).stem

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            if self.member:
                status = self.path.stat()
                archive = copy(_directory(self.path.resolve(), status.st_mtime_ns, status.st_size))
                with self.path.open("rb") as archive.fp, archive.open(self.member) as stream:
                    yield stream
            else:
                if self.path.stat().st_size > MAX_FILE_BYTES:
                    raise _too_large(self.name)
                with self.path.open("rb") as stream:
                    yield stream
        except OSError as error:
            raise InputError(self.name, f"The file cannot be read: {error.strerror or error}.") from error
        except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, NotImplementedError) as error:
            raise InputError(self.name, f"The zip archive cannot be unpacked ({error}).") from error

    def read(self, size: int = -1) -> bytes:
        with self.open() as stream:
            return stream.read(size)


@dataclass(frozen=True)
class RdfFileSet:
    """The RDF files of one command. They are one graph, as each may describe what another names."""

    files: tuple[InputFile, ...]

    @cached_property
    def checksum(self) -> str:
        digest = blake2b(digest_size=16)
        for file in self.files:
            with suppress(InputError), file.open() as stream:
                while chunk := stream.read(2**20):
                    digest.update(chunk)
            digest.update(b"\0")
        return digest.hexdigest()


@lru_cache(maxsize=1)
def _directory(path: Path, *_version: int) -> zipfile.ZipFile:
    """A zip archive's list of members, with no file held open. Reading it for each would be quadratic."""
    with path.open("rb") as stream:
        return zipfile.ZipFile(stream)


def _too_large(name: str) -> InputError:
    return InputError(name, f"The file is larger than {MAX_FILE_BYTES // 2**30} GB; export it in parts.")


def _is_clutter(parts: Iterable[str]) -> bool:
    """Hidden files, Office's lock files, and what macOS adds to an archive."""
    return any(part.startswith((".", "~$", "__MACOSX")) and part not in (".", "..") for part in parts)


def _members(path: Path, notify: Notify) -> Iterator[InputFile | InputError]:
    try:
        with zipfile.ZipFile(path) as archive:
            members = [info for info in archive.infolist() if not info.is_dir()]
    except (OSError, ValueError, zipfile.BadZipFile, NotImplementedError) as error:
        yield InputError(path, f"The zip archive cannot be opened ({error}); it may be cut off.")
        return
    if len(members) > MAX_ZIP_MEMBERS or sum(info.file_size for info in members) > MAX_ZIP_BYTES:
        limits = f"{MAX_ZIP_MEMBERS:,} files or {MAX_ZIP_BYTES // 2**30} GB"
        yield InputError(path, f"The zip archive holds more than {limits}; load it in parts.")
        return
    found, names = False, Counter(info.filename for info in members)
    for info in sorted(members, key=lambda info: info.filename):
        file = InputFile(path, info.filename)
        if _is_clutter(PurePosixPath(info.filename).parts):
            continue
        if file.suffix not in SUFFIXES:
            notify(about_file(file.name, "skipped, as it is no kind of file that Faszikel reads."))
            continue
        found = True
        if file.suffix == ".zip":
            yield InputError(file.name, "This is a zip archive within a zip archive; unpack it first.")
        elif names[info.filename] > 1:
            yield InputError(file.name, "The zip archive holds several files of this name; unpack it first.")
        elif info.flag_bits & 1:
            yield InputError(file.name, "The file is encrypted; unpack it first.")
        elif info.file_size > MAX_FILE_BYTES:
            yield _too_large(file.name)
        elif info.file_size > max(_SMALL_BYTES, MAX_ZIP_RATIO * info.compress_size):
            yield InputError(
                file.name, f"The file unpacks to over {MAX_ZIP_RATIO} times its size; unpack it first."
            )
        else:
            yield file
    if not found:
        yield InputError(path, "The zip archive holds no file that Faszikel reads.")


def _is_rdf(file: InputFile) -> bool:
    if file.suffix == ".xml":
        with suppress(InputError):
            return _RDF_ROOT.search(file.read(4096).replace(b"\0", b"")) is not None
    return file.suffix in RDF_SUFFIXES or file.suffix == ".json"


def find_files(paths: Iterable[Path], notify: Notify) -> Iterator[InputFile | InputError]:
    """Each file once, in a fixed order. A bad path comes as an error in its place, so that the rest go on."""
    found = list(_found(paths, notify))
    rdf = dict.fromkeys(file for file in found if isinstance(file, InputFile) and _is_rdf(file))
    batch = RdfFileSet(tuple(rdf)) if len(rdf) > 1 else None
    for file in found:
        yield replace(file, batch=batch) if isinstance(file, InputFile) and file in rdf else file


def _found(paths: Iterable[Path], notify: Notify) -> Iterator[InputFile | InputError]:
    seen: set[Path] = set()
    for path in paths:
        if path.is_dir():
            inside = sorted(
                p for p in path.rglob("*") if p.is_file() and not _is_clutter(p.relative_to(path).parts)
            )
            files = [file for file in inside if file.suffix.lower() in SUFFIXES]
            if not files:
                yield InputError(path, "The folder holds no file that Faszikel reads.")
            elif skipped := [file.name for file in inside if file.suffix.lower() not in SUFFIXES]:
                examples = ", ".join(skipped[:3]) + (", ..." if len(skipped) > 3 else "")
                notify(
                    about_file(
                        path, f"skipped {len(skipped)} of a kind that Faszikel does not read ({examples})."
                    )
                )
        elif path.is_file():
            files = [path]
        elif path.exists():
            yield InputError(path, "This is a pipe or a device; save its content as a file first.")
            continue
        else:
            yield InputError(path, "There is no such file or folder.")
            continue
        for file in files:
            if file.resolve() not in seen:
                seen.add(file.resolve())
                yield from _members(file, notify) if file.suffix.lower() == ".zip" else [InputFile(file)]
