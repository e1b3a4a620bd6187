"""Recognises errors of the disk and the cache, and explains them in a sentence."""

import re
import sqlite3
from pathlib import Path

from faszikel.catalogue.holdings import SUFFIX, refuse_damaged
from faszikel.core.errors import FaszikelError, InputError, describe_os_error
from faszikel.core.i18n import Text, join_texts, tr

# After these errors the database may be undamaged, so it must not be deleted and made anew.
_ENVIRONMENT_ERRORS = (
    *(sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_NOMEM),
    *(sqlite3.SQLITE_READONLY, sqlite3.SQLITE_PERM, sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED),
)
# RocksDB and tantivy raise plain exceptions, so only the message tells the cause.
_DAMAGE = re.compile(r"Corruption: |Data corrupted|IO error: No such file")
_DISK_FULL = re.compile("IO error: .*No space left")


class CacheError(FaszikelError):
    """Something in cache/ is damaged."""

    def __init__(self, cause: Text | BaseException, file: Path | None = None) -> None:
        if isinstance(cause, BaseException):
            cause = " ".join(str(cause).split())[:400]
        super().__init__(cause, file)

    @property
    def message(self) -> Text:
        cause, file = self.args
        return tr(
            "{file} is damaged ({cause}); nothing is lost, and 'faszikel verify' makes it anew.",
            file=file or tr("A file in cache/"),
            cause=cause,
        )


def unpacking_error(file: Path) -> CacheError:
    return CacheError(tr("it cannot be unpacked"), file)


def is_environment_error(error: sqlite3.Error) -> bool:
    """True if SQLite failed for lack of space, memory or permission, or because of a lock."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in _ENVIRONMENT_ERRORS


def _is_disk_full(error: BaseException) -> bool:
    if isinstance(error, OSError):
        return bool(_DISK_FULL.match(str(error)))
    return getattr(error, "sqlite_errorcode", 0) == sqlite3.SQLITE_FULL


def explain_error(error: BaseException) -> FaszikelError | None:
    """Explain a disk or cache error. Return None for any other, which is a mistake in the program."""
    if isinstance(error, FaszikelError):
        return error
    if _is_disk_full(error):
        return FaszikelError(
            tr("The disk is full. Make room, and run the command again; nothing has been spoilt.")
        )
    if isinstance(error, sqlite3.DatabaseError) and not isinstance(error, sqlite3.ProgrammingError):
        if not is_environment_error(error):
            return CacheError(error)
        return FaszikelError(
            tr(
                "A file in cache/ could not be read or written ({cause}). See that the disk has room and that you"
                " may write there, and run the command again; if that does not help, run 'faszikel verify'.",
                cause=str(error),
            )
        )
    if isinstance(error, OSError | RuntimeError | ValueError) and _DAMAGE.match(str(error)):
        return CacheError(error)
    if isinstance(error, OSError):
        subject = error.filename or tr("Faszikel had to stop")
        return FaszikelError(join_texts("", [subject, ": ", describe_os_error(error), "."]))
    return None


def _find_damaged_file(folder: Path, pattern: str) -> InputError | None:
    for path in folder.glob(f"{pattern}/[!.]*{SUFFIX}"):
        try:
            refuse_damaged(path)
        except InputError as error:
            return error
    return None


def diagnose_error(error: Exception, folder: Path) -> FaszikelError | None:
    """Like `explain_error`, but also search the catalogue in `folder`: a damaged file can cause any kind of error."""
    if explanation := explain_error(error) or _find_damaged_file(folder, "holdings"):
        return explanation
    in_cache = _find_damaged_file(folder, "cache/views/*/shares")
    return unpacking_error(Path(in_cache.file)) if in_cache else None
