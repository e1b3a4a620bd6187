"""The errors that Faszikel shows to people. Each prints as a sentence in the current language."""

import errno

from faszikel.core.i18n import Text, join_texts, tr

# The operating system's own words are English, whatever the locale. These are the ones that users meet.
_SYSTEM_CAUSES = {
    errno.EACCES: tr("Permission denied"),
    errno.EADDRINUSE: tr("Address already in use"),
    errno.EADDRNOTAVAIL: tr("Cannot assign requested address"),
    errno.EEXIST: tr("File exists"),
    errno.EFBIG: tr("File too large"),
    errno.EIO: tr("Input/output error"),
    errno.EISDIR: tr("Is a directory"),
    errno.ENAMETOOLONG: tr("File name too long"),
    errno.ENOENT: tr("No such file or directory"),
    errno.ENOSPC: tr("No space left on device"),
    errno.ENOTDIR: tr("Not a directory"),
    errno.EPERM: tr("Operation not permitted"),
    errno.EROFS: tr("Read-only file system"),
}


class FaszikelError(Exception):
    """A command cannot do its job. The message says why, and what to do."""

    @property
    def message(self) -> Text:
        """The sentence, not yet translated. A subclass that composes its sentence overrides this."""
        return self.args[0] if len(self.args) == 1 else super().__str__()

    def __str__(self) -> str:
        return str(self.message)


class InputError(FaszikelError):
    """A file cannot be read. `place` is a line number, or words such as "sheet 2, row 7"."""

    def __init__(self, file: object, cause: Text, place: int | Text | None = None) -> None:
        super().__init__(str(file), cause, place)
        self.file = str(file)
        self.cause = cause
        self.place = place

    @property
    def message(self) -> Text:
        place = tr("line {line}", line=self.place) if isinstance(self.place, int) else self.place
        where = join_texts(", ", [self.file, place]) if place else self.file
        return join_texts(": ", [where, self.cause])


def describe_gzip_error(error: Exception) -> Text:
    """Return why a gzipped file cannot be unpacked, translated if the file is merely cut off."""
    if isinstance(error, EOFError):
        return tr("Compressed file ended before the end-of-stream marker was reached")
    return str(error)


def describe_os_error(error: OSError) -> Text:
    """Return the cause of a failed system call, translated if it is a common one."""
    return _SYSTEM_CAUSES.get(error.errno or 0) or error.strerror or str(error)
