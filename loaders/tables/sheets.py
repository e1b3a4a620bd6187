"""Opens a table by what is in the file, whatever its name says."""

import io
import zipfile
import zlib
from pathlib import Path

from lxml import etree

from faszikel.core.errors import InputError
from faszikel.loaders.files import InputFile
from faszikel.loaders.tables.delimited import read_delimited
from faszikel.loaders.tables.grid import MAX_BYTES, Sheet, too_large
from faszikel.loaders.tables.mapping import TableMapping, read_mapping
from faszikel.loaders.tables.ods import read_ods
from faszikel.loaders.tables.xlsx import read_xlsx

_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_PASSWORD = "The workbook is protected by a password. Save a copy without one."
_DAMAGED = (
    "The workbook is damaged, cut off or of another kind. Open it in a spreadsheet and save it as XLSX."
)
_FAULTS = (
    zipfile.BadZipFile,
    zlib.error,
    etree.XMLSyntaxError,
    EOFError,
    RuntimeError,
    LookupError,
    ValueError,
)


def _zipped(data: bytes, file: str) -> tuple[str, list[Sheet]]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            if sum(part.file_size for part in package.infolist()) > MAX_BYTES:
                raise too_large(file)
            if "content.xml" not in package.namelist():
                return "XLSX", read_xlsx(package, file)
            with package.open("content.xml") as content:
                if b"<office:" not in (start := content.read(200)) and b"<?xml" not in start:
                    raise InputError(file, _PASSWORD)
            return "ODS", read_ods(package, file)
    except _FAULTS as error:
        raise InputError(file, _DAMAGED) from error


def _compound(data: bytes, file: str) -> list[Sheet]:
    from faszikel.loaders.tables.xls import read_xls

    try:
        return read_xls(data, file)
    except InputError:
        raise
    except Exception as error:  # xlrd meets a damaged file with errors of every kind
        locked = _ENCRYPTED in data or "encrypted" in str(error)
        raise InputError(file, _PASSWORD if locked else _DAMAGED) from error


def open_sheets(file: InputFile, mapping: TableMapping) -> tuple[str, list[Sheet]]:
    """The name of the file's format, and its sheets."""
    if not file.member and file.path.is_file() and file.path.stat().st_size > MAX_BYTES:
        raise too_large(file.name)
    data = file.read(MAX_BYTES + 1) if file.member else file.read()
    if len(data) > MAX_BYTES:
        raise too_large(file.name)
    if data.startswith(_ZIP):
        return _zipped(data, file.name)
    if data.startswith(_COMPOUND):
        return "XLS", _compound(data, file.name)
    return "CSV", [read_delimited(data, file.name, mapping.encoding, mapping.separator)]


def read_sheets(file: InputFile, mapping: Path | None = None) -> list[Sheet]:
    """The file's sheets as rows of text, before any of it is understood."""
    return open_sheets(file, read_mapping(mapping))[1]
