"""Opens a table file. Its content decides which format it has, whatever its name says.

A workbook's reader is imported only when it is needed, so that a text file loads sooner.
"""

import io
import zipfile
import zlib
from pathlib import Path

from lxml import etree

from faszikel.core.errors import InputError
from faszikel.core.i18n import tr
from faszikel.loaders.files import InputFile
from faszikel.loaders.tables.check_reports import without_report
from faszikel.loaders.tables.delimited import read_delimited
from faszikel.loaders.tables.grid import MAX_BYTES, Sheet, file_too_large_error
from faszikel.loaders.tables.mapping import TableMapping, read_mapping

_ZIP_SIGNATURE = b"PK\x03\x04"
# Microsoft's compound file holds an XLS workbook, or an XLSX workbook that has a password.
_COMPOUND_FILE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED_STREAM_NAME = "EncryptedPackage".encode("utf-16-le")

_HAS_PASSWORD = tr("The workbook is protected by a password. Save a copy without one.")
_IS_DAMAGED = tr(
    "The workbook is damaged, cut off or of another kind. Open it in a spreadsheet and save it as XLSX."
)
_DAMAGED_ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    etree.XMLSyntaxError,
    EOFError,
    RuntimeError,
    LookupError,
    ValueError,
)


def _is_encrypted_ods(package: zipfile.ZipFile) -> bool:
    """True if content.xml does not begin like XML."""
    with package.open("content.xml") as content:
        start = content.read(200)
    return b"<office:" not in start and b"<?xml" not in start


def _read_zipped_workbook(data: bytes, file: str) -> tuple[str, list[Sheet]]:
    """Return "XLSX" or "ODS", and the workbook's sheets."""
    from faszikel.loaders.tables.ods import read_ods
    from faszikel.loaders.tables.xlsx import read_xlsx

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            if sum(member.file_size for member in package.infolist()) > MAX_BYTES:
                raise file_too_large_error(file)
            if "content.xml" not in package.namelist():
                return "XLSX", read_xlsx(package, file)
            if _is_encrypted_ods(package):
                raise InputError(file, _HAS_PASSWORD)
            return "ODS", read_ods(package, file)
    except _DAMAGED_ZIP_ERRORS as error:
        raise InputError(file, _IS_DAMAGED) from error


def _read_compound_file(data: bytes, file: str) -> list[Sheet]:
    from faszikel.loaders.tables.xls import read_xls

    try:
        return read_xls(data, file)
    except InputError:
        raise
    except Exception as error:  # xlrd raises errors of every kind for a damaged file
        has_password = _ENCRYPTED_STREAM_NAME in data or "encrypted" in str(error)
        raise InputError(file, _HAS_PASSWORD if has_password else _IS_DAMAGED) from error


def _read_file(file: InputFile, mapping: TableMapping) -> tuple[str, list[Sheet]]:
    if not file.member and file.path.is_file() and file.path.stat().st_size > MAX_BYTES:
        raise file_too_large_error(file.name)
    data = file.read(MAX_BYTES + 1) if file.member else file.read()
    if len(data) > MAX_BYTES:
        raise file_too_large_error(file.name)
    if data.startswith(_ZIP_SIGNATURE):
        return _read_zipped_workbook(data, file.name)
    if data.startswith(_COMPOUND_FILE_SIGNATURE):
        return "XLS", _read_compound_file(data, file.name)
    return "CSV", [read_delimited(data, file.name, mapping.encoding, mapping.separator)]


def open_sheets(file: InputFile, mapping: TableMapping) -> tuple[str, list[Sheet]]:
    """Return the name of the file's format, and its sheets."""
    format_name, sheets = _read_file(file, mapping)
    return format_name, without_report(sheets, file.name, mapping.sheets)


def read_sheets(file: InputFile, mapping: Path | None = None) -> list[Sheet]:
    """Return the file's sheets as rows of text, without interpreting headings or values."""
    _, sheets = open_sheets(file, read_mapping(mapping))
    return sheets
