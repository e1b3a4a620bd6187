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

from faszikel.core.errors import InputError, describe_os_error
from faszikel.core.i18n import Notify, Text, tr, tr_plural
from faszikel.loaders.notices import about_file

MAX_FILE_BYTES = 4 * 2**30
MAX_ZIP_BYTES = 64 * 2**30
MAX_ZIP_MEMBERS = 100_000
MAX_ZIP_RATIO = 500  # finding aids pack about 20 to 1
_RATIO_APPLIES_ABOVE_BYTES = 2**20
_ENCRYPTED_FLAG = 1
_MAX_EXAMPLES = 3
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
    # The names of the folders and the zip archive through which a command reached it, from the top down.
    folders: tuple[str, ...] = field(default=(), compare=False, repr=False)

    @property
    def name(self) -> str:
        """The path that messages show. A member appears below its zip archive, as if that were a folder."""
        return f"{self.path}/{self.member}" if self.member else str(self.path)

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.member or self.path.name).suffix.lower()

    @property
    def stem(self) -> str:
        return PurePosixPath(self.member or self.path.name).stem

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """Open the file for reading. A failure to open, read or unpack it raises an InputError."""
        try:
            if self.member:
                status = self.path.stat()
                archive = copy(_read_zip_directory(self.path.resolve(), status.st_mtime_ns, status.st_size))
                with self.path.open("rb") as archive.fp, archive.open(self.member) as stream:
                    yield stream
            else:
                if self.path.stat().st_size > MAX_FILE_BYTES:
                    raise _too_large_error(self.name)
                with self.path.open("rb") as stream:
                    yield stream
        except OSError as error:
            if self.member and error.errno is None:  # bz2 reports damaged data in this way
                raise _unpacking_error(self.name, error) from error
            cause = tr("The file cannot be read: {cause}.", cause=describe_os_error(error))
            raise InputError(self.name, cause) from error
        except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, NotImplementedError) as error:
            raise _unpacking_error(self.name, error) from error

    def read(self, size: int = -1) -> bytes:
        """Return the first `size` bytes, or by default the whole file."""
        with self.open() as stream:
            return stream.read(size)


@dataclass(frozen=True)
class RdfFileSet:
    """The RDF files of one command. They form one graph, as a file may describe nodes that another names."""

    files: tuple[InputFile, ...]

    @cached_property
    def checksum(self) -> str:
        """A checksum of the contents of all the files."""
        digest = blake2b(digest_size=16)
        for file in self.files:
            with suppress(InputError), file.open() as stream:
                while chunk := stream.read(2**20):
                    digest.update(chunk)
            digest.update(b"\0")
        return digest.hexdigest()


@lru_cache(maxsize=1)
def _read_zip_directory(path: Path, *_version: int) -> zipfile.ZipFile:
    """Read a zip archive's list of members, and leave no file open.

    The list is cached, since reading it for each member would take quadratic time. `_version` is the
    archive's time of change and size, so that a changed archive is read again.
    """
    with path.open("rb") as stream:
        return zipfile.ZipFile(stream)


def _too_large_error(name: str) -> InputError:
    cause = tr("The file is larger than {size} GB; export it in parts.", size=MAX_FILE_BYTES // 2**30)
    return InputError(name, cause)


def _unpacking_error(name: str, error: Exception) -> InputError:
    """Explain why a member of a zip archive cannot be unpacked."""
    if isinstance(error, NotImplementedError):
        cause = tr(
            "The zip archive cannot be unpacked, as its compression is not supported; unpack it first."
        )
    else:
        cause = tr("The zip archive cannot be unpacked, as it is damaged; copy it or pack it again.")
    return InputError(name, cause)


def _opening_error(path: Path, error: Exception) -> InputError:
    """Explain why a zip archive's list of members cannot be read."""
    if isinstance(error, OSError):
        return InputError(
            path, tr("The zip archive cannot be opened: {cause}.", cause=describe_os_error(error))
        )
    if isinstance(error, NotImplementedError):
        return _unpacking_error(str(path), error)
    return InputError(path, tr("The zip archive cannot be opened; it may be cut off, or be no zip archive."))


def _is_clutter(parts: Iterable[str]) -> bool:
    """True for the path of a hidden file, an Office lock file, or a file that macOS adds to a zip archive."""
    return any(part.startswith((".", "~$", "__MACOSX")) and part not in (".", "..") for part in parts)


def _check_member(file: InputFile, info: zipfile.ZipInfo, has_namesake: bool) -> InputFile | InputError:
    """Return a member of a zip archive if it may be read, and otherwise the error that says why not."""
    if file.suffix == ".zip":
        cause = tr("This is a zip archive within a zip archive; unpack it first.")
    elif has_namesake:
        cause = tr("The zip archive holds several files of this name; unpack it first.")
    elif info.flag_bits & _ENCRYPTED_FLAG:
        cause = tr("The file is encrypted; unpack it first.")
    elif info.file_size > MAX_FILE_BYTES:
        return _too_large_error(file.name)
    elif info.file_size > max(_RATIO_APPLIES_ABOVE_BYTES, MAX_ZIP_RATIO * info.compress_size):
        cause = tr("The file unpacks to over {ratio} times its size; unpack it first.", ratio=MAX_ZIP_RATIO)
    else:
        return file
    return InputError(file.name, cause)


def _list_members(path: Path, folders: tuple[str, ...], notify: Notify) -> Iterator[InputFile | InputError]:
    """Yield the members of a zip archive that Faszikel reads, sorted by name."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = [info for info in archive.infolist() if not info.is_dir()]
    except (OSError, ValueError, zipfile.BadZipFile, NotImplementedError) as error:
        yield _opening_error(path, error)
        return
    if len(members) > MAX_ZIP_MEMBERS or sum(info.file_size for info in members) > MAX_ZIP_BYTES:
        cause = tr(
            "The zip archive holds more than {files:,} files or {size} GB; load it in parts.",
            files=MAX_ZIP_MEMBERS,
            size=MAX_ZIP_BYTES // 2**30,
        )
        yield InputError(path, cause)
        return
    name_counts = Counter(info.filename for info in members)
    has_input = False
    for info in sorted(members, key=lambda info: info.filename):
        file = InputFile(
            path, info.filename, folders=(*folders, path.stem, *PurePosixPath(info.filename).parent.parts)
        )
        if _is_clutter(PurePosixPath(info.filename).parts):
            continue
        if file.suffix in SUFFIXES:
            has_input = True
            yield _check_member(file, info, has_namesake=name_counts[info.filename] > 1)
        else:
            notify(about_file(file.name, tr("skipped, as it is no kind of file that Faszikel reads.")))
    if not has_input:
        yield InputError(path, tr("The zip archive holds no file that Faszikel reads."))


def _skipped_notice(names: list[str]) -> Text:
    """Return the notice that counts the files skipped in a folder, and names the first few."""
    examples = ", ".join(names[:_MAX_EXAMPLES])
    if len(names) > _MAX_EXAMPLES:
        examples += ", ..."
    return tr_plural(
        "skipped {count} of a kind that Faszikel does not read ({examples}).",
        "skipped {count} of a kind that Faszikel does not read ({examples}).",
        len(names),
        examples=examples,
    )


def _list_folder(folder: Path, notify: Notify) -> list[Path]:
    """Return the files that Faszikel reads in a folder and its subfolders, sorted by path."""
    contents = sorted(
        path
        for path in folder.rglob("*")
        if path.is_file() and not _is_clutter(path.relative_to(folder).parts)
    )
    files = [path for path in contents if path.suffix.lower() in SUFFIXES]
    skipped = [path.name for path in contents if path.suffix.lower() not in SUFFIXES]
    if files and skipped:
        notify(about_file(folder, _skipped_notice(skipped)))
    return files


def _name_folders(file: Path, given: Path) -> tuple[str, ...]:
    """Return the folders above a file: those of a relative path, or else the `given` folder and those in it."""
    folder = file.parent
    if given.is_absolute():
        folder = file.relative_to(given.parent).parent
    return tuple(name for name in folder.parts if name != "..")


def _expand_paths(paths: Iterable[Path], notify: Notify) -> Iterator[InputFile | InputError]:
    """Yield each file once, with folders and zip archives replaced by their contents."""
    seen: set[Path] = set()
    for path in paths:
        files = []
        if path.is_dir():
            files = _list_folder(path, notify)
            if not files:
                yield InputError(path, tr("The folder holds no file that Faszikel reads."))
        elif path.is_file():
            files = [path]
        elif path.exists():
            yield InputError(path, tr("This is a pipe or a device; save its content as a file first."))
        else:
            yield InputError(path, tr("There is no such file or folder."))
        for file in files:
            if file.resolve() in seen:
                continue
            seen.add(file.resolve())
            folders = _name_folders(file, path)
            if file.suffix.lower() == ".zip":
                yield from _list_members(file, folders, notify)
            else:
                yield InputFile(file, folders=folders)


def _is_rdf(file: InputFile) -> bool:
    """True if the suffix marks the file as RDF, or if an .xml file starts with an RDF element."""
    if file.suffix == ".xml":
        with suppress(InputError):
            return _RDF_ROOT.search(file.read(4096).replace(b"\0", b"")) is not None
    return file.suffix in RDF_SUFFIXES or file.suffix == ".json"


def find_files(paths: Iterable[Path], notify: Notify) -> Iterator[InputFile | InputError]:
    """Yield each file once, in a fixed order.

    For a bad path an error is yielded and not raised, so that the other files can still be read.
    """
    entries = list(_expand_paths(paths, notify))
    rdf_files = dict.fromkeys(entry for entry in entries if isinstance(entry, InputFile) and _is_rdf(entry))
    rdf_set = RdfFileSet(tuple(rdf_files)) if len(rdf_files) > 1 else None
    for entry in entries:
        if isinstance(entry, InputFile) and entry in rdf_files:
            yield replace(entry, batch=rdf_set)
        else:
            yield entry
