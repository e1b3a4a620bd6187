"""Finds the rows that a line between the rows is about, where it is no heading for the rows below."""

import re
from collections.abc import Container
from itertools import takewhile

from faszikel.loaders.tables.outline import is_numbered_heading

_UPWARDS = r"vor(?:an)?stehend|vorhergehend|vorangehend|vorig|vorherig|vorgenannt|obig|obenstehend"
_POINTS_UP = re.compile(
    rf"\b(?:{_UPWARDS}|oben\b|darüber|bis hier|o\. ?g\.|above|preceding|previous)|[↑⬆]", re.I
)
_POINTS_DOWN = re.compile(
    r"\b(?:(?:nach)?folg(?:end|t\b)|nachstehend|nächste|unten|ab hier|below|following|next)|[↓⬇]|:$", re.I
)
_NAMES_ONE_FILE = re.compile(r"\b(?:akte?|einheit|nummer|band|dossier|eintrag|zeile|file|item|row)\b", re.I)
_IN_BRACKETS = re.compile(r"\(.*\)|\[.*\]", re.S)


def may_point_up(text: str) -> bool:
    """True unless a line is a numbered heading, or says that it is about the rows below alone."""
    return not is_numbered_heading(text) and bool(_POINTS_UP.search(text) or not _POINTS_DOWN.search(text))


def find_rows_above(row: int, text: str, files: Container[int]) -> list[int]:
    """Return the rows above that a line speaks of, by its words or its brackets. `files` has the rows of files."""
    if not may_point_up(text) or row - 1 not in files:
        return []
    if _POINTS_UP.search(text) and not _NAMES_ONE_FILE.search(text):
        return list(takewhile(files.__contains__, range(row - 1, -1, -1)))
    return [row - 1] if _POINTS_UP.search(text) or _IN_BRACKETS.fullmatch(text) else []


def may_point_down(text: str) -> bool:
    """True unless a line says that it is about the rows above alone."""
    return bool(_POINTS_DOWN.search(text) or not _POINTS_UP.search(text))
