"""What an export is asked for, and what it gives back."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import BinaryIO, NamedTuple
from unicodedata import normalize

from faszikel.catalogue.views.view import View
from faszikel.core.i18n import Notify, ignore_notice

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue", "ß": "ss"})
_LONGEST_STEM = 40


@dataclass(frozen=True)
class ExportJob:
    view: View
    keys: tuple[str, ...] = ()  # as the user gave them; `outline.chosen` finds their fonds. Without any, all.
    language: str = "de"
    syntax: str = "turtle"  # of RDF
    notify: Notify = ignore_notice
    afterwards: list[Callable[[], None]] = field(default_factory=list)  # run once every file is in its place


class ExportFile(NamedTuple):
    name: str
    content: bytes | Iterable[bytes] | Callable[[BinaryIO], None]  # or a function that writes them


def file_stem(words: str, key: str) -> str:
    """A name that every file system takes. The words help people, and the key keeps it apart from others."""
    plain = normalize("NFKD", words.translate(_UMLAUTS)).encode("ascii", "ignore").decode()
    stem = re.sub("[^A-Za-z0-9]+", "_", plain)[:_LONGEST_STEM].strip("_")
    return f"{stem}-{key}" if stem else key
