"""Checks files that came through the browser. They are on disk only while they are read."""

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

KEPT = 5  # reports; each may hold a whole table
_UNPACKED = 10  # times the limit on an upload
_UNFIT = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]')
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\.|$)")  # to Windows, whatever follows
_LONGEST_STEM, _LONGEST_SUFFIX = 160, 12  # bytes


class UploadTooLargeError(FaszikelError):
    """A zip archive unpacks to more than the pages take."""


@dataclass(frozen=True)
class CheckedUpload:
    names: list[str]
    report: CheckReport
    profile: Profile
    depth: str
    time: datetime


class RecentUploads:
    """The latest reports, in memory."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self.latest: dict[str, CheckedUpload] = {}  # the newest first

    def keep(self, upload: CheckedUpload) -> str:
        key = secrets.token_hex(8)
        with self._lock:
            self.latest = dict([(key, upload), *self.latest.items()][:KEPT])
        return key


def _cut(text: str, most: int) -> str:
    return text.encode()[:most].decode(errors="ignore")


def safe_name(sent: str) -> str:
    """As near to the file's own name as any file system allows: a table without a fonds is named after it."""
    path = Path(_UNFIT.sub("_", PureWindowsPath(sent).name).strip(". ") or "_")
    name = _cut(path.stem, _LONGEST_STEM) + _cut(path.suffix, _LONGEST_SUFFIX)
    return f"_{name}" if _DEVICE.match(name) else name


def _unpacked_size(path: Path) -> int:
    """A workbook is a zip archive too. What is wrong with a damaged one is for its reader to say."""
    with (
        suppress(zipfile.BadZipFile, OSError, ValueError, NotImplementedError),
        zipfile.ZipFile(path) as archive,
    ):
        return sum(member.file_size for member in archive.infolist())
    return 0


def _saved(file: FileStorage, folder: Path) -> Path:
    first = path = folder / safe_name(file.filename or "")
    number = 1
    while path.exists():
        number += 1
        path = first.with_stem(f"{first.stem} ({number})")
    file.save(path)
    return path


def check_upload(
    files: Sequence[FileStorage], profile: Profile, depth: str, catalogue: Catalogue, limit: int
) -> CheckedUpload:
    """Neither the report nor what it says of unread files shows a path of this machine."""
    with tempfile.TemporaryDirectory(prefix="faszikel-upload-") as folder:
        paths = [_saved(file, Path(folder)) for file in files]
        if sum(map(_unpacked_size, paths)) > _UNPACKED * limit:
            raise UploadTooLargeError
        report = file_report(paths, [profile.address], catalogue=catalogue, depth=depth)
        tables = {source.key: report.tables(source) for source in report.sources if source.columns}
    report = replace(report, tables=lambda source: tables.get(source.key, []))
    report = report.renamed(lambda text: text.replace(folder + os.sep, ""))
    return CheckedUpload([path.name for path in paths], report, profile, depth, datetime.now())
