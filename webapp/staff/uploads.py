"""Checks uploaded files, and keeps the latest reports. The files are on disk only while they are read."""

import os
import re
import secrets
import tempfile
import threading
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path, PureWindowsPath

from werkzeug.datastructures import FileStorage

from faszikel.catalogue.checking.checks import file_report
from faszikel.catalogue.folder import Catalogue
from faszikel.core.errors import FaszikelError
from faszikel.shapes.profiles.loading import Profile
from faszikel.shapes.validation.report import CheckReport

MAX_REPORTS = 5  # few, since each may hold a whole table
_UNPACKED_FACTOR = 10  # once unpacked, an upload may be this many times the size limit
_UNSAFE_CHARACTER = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]')
# Windows takes these names for devices, whatever their suffix.
_WINDOWS_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\.|$)")
_MAX_STEM_BYTES = 160
_MAX_SUFFIX_BYTES = 12


class UploadTooLargeError(FaszikelError):
    """The uploaded zip archives and workbooks unpack to more than the limit."""


@dataclass(frozen=True)
class CheckedUpload:
    """The report on an upload. Its notices and errors are not yet translated, so any visitor can read them."""

    file_names: list[str]
    report: CheckReport
    profile: Profile
    depth: str
    time: datetime


class RecentUploads:
    """The reports on the latest uploads, in memory."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self.by_key: dict[str, CheckedUpload] = {}  # the newest first

    def add(self, upload: CheckedUpload) -> str:
        """Keep a report, and return its new key. Beyond `MAX_REPORTS`, the oldest report is forgotten."""
        key = secrets.token_hex(8)
        with self._lock:
            self.by_key = dict([(key, upload), *self.by_key.items()][:MAX_REPORTS])
        return key


def _truncate(text: str, max_bytes: int) -> str:
    return text.encode()[:max_bytes].decode(errors="ignore")


def safe_file_name(sent_name: str) -> str:
    """Return a name that every file system accepts.

    It is as close to the sent name as possible, because a table without a fonds is named after its file.
    """
    cleaned = _UNSAFE_CHARACTER.sub("_", PureWindowsPath(sent_name).name).strip(". ")
    path = Path(cleaned or "_")
    name = _truncate(path.stem, _MAX_STEM_BYTES) + _truncate(path.suffix, _MAX_SUFFIX_BYTES)
    return f"_{name}" if _WINDOWS_DEVICE.match(name) else name


def _unpacked_size(path: Path) -> int:
    """Return the unpacked size of a zip archive, which a workbook is too.

    Return 0 for any other file, and for a damaged archive: its reader will say what is wrong.
    """
    with (
        suppress(zipfile.BadZipFile, OSError, ValueError, NotImplementedError),
        zipfile.ZipFile(path) as archive,
    ):
        return sum(member.file_size for member in archive.infolist())
    return 0


def _save_file(file: FileStorage, folder: Path) -> Path:
    """Save an uploaded file and return its path. A name that is taken gets a number, as in "list (2).csv"."""
    wanted_path = path = folder / safe_file_name(file.filename or "")
    number = 1
    while path.exists():
        number += 1
        path = wanted_path.with_stem(f"{wanted_path.stem} ({number})")
    file.save(path)
    return path


def check_upload(
    files: Sequence[FileStorage], profile: Profile, depth: str, catalogue: Catalogue, max_bytes: int
) -> CheckedUpload:
    """Check uploaded files together. The temporary folder's path is removed from the report and its errors."""
    with tempfile.TemporaryDirectory(prefix="faszikel-upload-") as folder:
        paths = [_save_file(file, Path(folder)) for file in files]
        if sum(map(_unpacked_size, paths)) > _UNPACKED_FACTOR * max_bytes:
            raise UploadTooLargeError
        report = file_report(paths, [profile.address], catalogue=catalogue, depth=depth)
        # The work list needs the tables after their files have been deleted.
        tables = {source.key: report.tables(source) for source in report.sources if source.columns}
    report = replace(report, tables=lambda source: tables.get(source.key, []))
    report = report.renamed(lambda text: text.replace(folder + os.sep, ""))
    return CheckedUpload([path.name for path in paths], report, profile, depth, datetime.now())
