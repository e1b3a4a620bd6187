"""Records which files the exports have written into a folder.

The record lies in the catalogue's cache, and never in the folder, which may be public. It holds hashes in place of the
files' names.
"""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from faszikel.catalogue.folder import Catalogue
from faszikel.core.atomic_write import read_with_checksum, write_with_checksum
from faszikel.ontology.keys import make_key


class FileOrigin(NamedTuple):
    """The run of an export that wrote a file."""

    export: str  # the format, or the name of a .rq file
    variant: str  # the syntax of RDF, or the name given with --template
    selection: str  # a hash of the KEYs
    audience: str  # who was allowed to see the file
    generation: str  # of the view


def _hash_content(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


class FolderRecord:
    """The origin and the hash of each exported file in one folder."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._files: dict[str, tuple[FileOrigin, str]]  # by the hash of the name
        try:
            stored = json.loads(read_with_checksum(path))
            self._files = {key: (FileOrigin(*origin), digest) for key, (origin, digest) in stored.items()}
        except (FileNotFoundError, ValueError, TypeError):
            self._files = {}

    def origin(self, file: Path) -> FileOrigin | None:
        """Return the export that last wrote a file of this name, if one is recorded."""
        origin, _ = self._files.get(make_key(file.name), (None, ""))
        return origin

    def is_unchanged(self, file: Path) -> bool:
        """True if a recorded file still holds exactly what was exported."""
        _, digest = self._files[make_key(file.name)]
        return digest == _hash_content(file)

    def add(self, file: Path, origin: FileOrigin) -> None:
        self._files[make_key(file.name)] = origin, _hash_content(file)

    def save(self, folder: Path) -> None:
        """Write the record, without the files that are no longer in the folder."""
        present = {make_key(path.name) for path in folder.iterdir()}
        files = {key: entry for key, entry in self._files.items() if key in present}
        write_with_checksum(self._path, json.dumps(files).encode("utf-8"))


@contextmanager
def open_folder_record(catalogue: Catalogue, folder: Path) -> Iterator[FolderRecord]:
    """Lock a folder's record, and yield it. A missing or damaged record is empty."""
    folder = folder.resolve()
    if folder.is_relative_to(catalogue.folder):  # such a folder moves with the catalogue
        folder = folder.relative_to(catalogue.folder)
    path = catalogue.cache / "exports" / make_key(folder.as_posix())
    path.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(path.with_suffix(".lock")):
        yield FolderRecord(path)
