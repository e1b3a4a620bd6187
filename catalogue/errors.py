"""Tells a fault of the disk or the cache from a fault of the program, and puts it into a sentence."""

import re
import sqlite3
from pathlib import Path

from faszikel.catalogue.holdings import SUFFIX, refuse_damaged
from faszikel.core.errors import FaszikelError, InputError
from faszikel.core.i18n import Text

# With these the file may well be sound, so making it anew would only lose it.
_HINDRANCES = (
    *(sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_NOMEM),
    *(sqlite3.SQLITE_READONLY, sqlite3.SQLITE_PERM, sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED),
)
# RocksDB and tantivy raise plain exceptions, so only their words tell.
_DAMAGE = re.compile(r"Corruption: |Data corrupted|IO error: No such file")
_NO_ROOM = re.compile("IO error: .*No space left")


class CacheError(FaszikelError):
    """Something in cache/ is damaged."""

    def __init__(self, cause: object, file: object = "A file in cache/") -> None:
        super().__init__(str(cause), str(file))

    @property
    def message(self) -> Text:
        cause, file = self.args
        cause = " ".join(cause.split())[:400]
        return f"{file} is damaged ({cause}); nothing is lost, and 'faszikel verify' makes it anew."


def is_environment_error(error: sqlite3.Error) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in _HINDRANCES


def explain_error(error: BaseException) -> FaszikelError | None:
    """None for what is not known to be either."""
    if isinstance(error, FaszikelError):
        return error
    if getattr(error, "sqlite_errorcode", 0) == sqlite3.SQLITE_FULL or (
        isinstance(error, OSError) and _NO_ROOM.match(str(error))
    ):
        return FaszikelError(
            "The disk is full. Make room, and run the command again; nothing has been spoilt."
        )
    if isinstance(error, sqlite3.DatabaseError) and not isinstance(error, sqlite3.ProgrammingError):
        if not is_environment_error(error):
            return CacheError(error)
        return FaszikelError(
            f"A file in cache/ could not be read or written ({error}). See that the disk has room and that you"
            " may write there, and run the command again; if that does not help, run 'faszikel verify'."
        )
    if isinstance(error, OSError | RuntimeError | ValueError) and _DAMAGE.match(str(error)):
        return CacheError(error)
    if isinstance(error, OSError):
        return FaszikelError(f"{error.filename or 'Faszikel had to stop'}: {error.strerror or error}.")
    return None


def diagnose_error(error: Exception, folder: Path) -> FaszikelError | None:
    """Also looks into the catalogue in `folder`, where a garbled file can cause an error of any kind."""
    if fault := explain_error(error):
        return fault
    for place in ("holdings", "cache/views/*/shares"):
        for path in folder.glob(f"{place}/[!.]*{SUFFIX}"):
            try:
                refuse_damaged(path)
            except InputError as found:
                return found if place == "holdings" else CacheError("it cannot be unpacked", path)
    return None
