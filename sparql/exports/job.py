"""The input of an export, and the files that it makes."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import BinaryIO, NamedTuple
from unicodedata import normalize

from faszikel.catalogue.views.view import View
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import Notify, ignore_notice

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue", "ß": "ss"})
_LONGEST_STEM = 40
STEM_PATTERN = r"(?:\w+-)?[0-9a-f]{20}"  # matches what `file_stem` returns


class NothingToExportError(FaszikelError):
    """The view does not hold what was asked for. It may have done so when an earlier export was written."""


@dataclass(frozen=True)
class ExportJob:
    """The view to export, and the user's choices."""

    view: View
    keys: tuple[str, ...] = ()  # the fonds to export, as the user named them; empty for all
    language: str = "de"  # of the words inside the files. Notices and errors follow the user's language.
    syntax: str = "turtle"  # of RDF
    notify: Notify = ignore_notice
    # Steps to run once every file is in its place.
    after_writing: list[Callable[[], None]] = field(default_factory=list)


class ExportFile(NamedTuple):
    """A file to be written into the output folder."""

    name: str
    content: bytes | Iterable[bytes] | Callable[[BinaryIO], None]  # the bytes, or a function that writes them


def file_stem(words: str, key: str) -> str:
    """Return a file name, without suffix, that every file system accepts.

    The words let people recognise the file, and the key makes its name unique.
    """
    ascii_words = normalize("NFKD", words.translate(_UMLAUTS)).encode("ascii", "ignore").decode()
    stem = re.sub("[^A-Za-z0-9]+", "_", ascii_words)[:_LONGEST_STEM].strip("_")
    return f"{stem}-{key}" if stem else key
