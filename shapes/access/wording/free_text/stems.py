"""Finds the strong closing stems that no other rule has taken for a marking. Each is worth a question."""

import re

from faszikel.shapes.access.wording.free_text.segment_rules import TextPlace
from faszikel.shapes.access.wording.vocabulary import SUBJECT_COMPOUNDS, SUBJECT_NAMES
from faszikel.shapes.access.wording.words import fold_spelling, without_words

_STEMS = (
    r"sperr|geheim|vertraulich|verschluss|schutzfr|datenschutz|embargo|nicht.?oeffentl|unzugaenglich|sekretier"
    r"|dienstgebrauch|confiden[tz]i|\b(?:intern|restricted|classified|nfd)\b"
)
_ABBREVIATIONS = r"\b(?:int|vertr|gesp|geh)(?:\.|$)|\bn\. ?oe\b"
_CLOSING_STEM = re.compile(f"{_STEMS}|{_ABBREVIATIONS}")
_ENCLOSED = r"[(\[{<][^)\]}>]*|(?<!\w)[/*+#]+[^/*+#]+"
_CAPITALS = r"\b[A-ZÄÖÜ][A-ZÄÖÜß .-]{2,}(?![a-zäöü])"
_LAST_ABBREVIATION = r"(?<!\S)(?:\w\. ?)?\w{1,5}\.$"
_SET_APART = re.compile(f"{_ENCLOSED}|{_CAPITALS}|{_LAST_ABBREVIATION}")
_BEFORE_LAST_PART = re.compile(r"\s[-/|]+\s?|[–—]|[,;:]\s|(?<=\w{4})\.\s")
_LONGEST_ADDITION = 40  # characters
_LONGEST_NOTE = 100  # characters
_LONGEST_VALUE = 300  # characters; a longer text is prose


def _parts_set_apart(title: str) -> list[str]:
    """Return what a title has in brackets, slashes, stars or capitals, and after its last dash, comma or stop."""
    return [*_SET_APART.findall(title), *_BEFORE_LAST_PART.split(title.strip())[1:][-1:]]


def find_closing_stem(text: str, place: TextPlace) -> str:
    """Return the first closing stem that is no part of a known subject or name, or else ""."""
    if place is TextPlace.TITLE:
        parts = _parts_set_apart(text)
    elif place is TextPlace.CONTENTS and _LONGEST_NOTE < len(text) <= _LONGEST_VALUE:
        # A list of contents names subjects, as titles do.
        parts = [part for line in text.splitlines() for part in _SET_APART.findall(line)]
        parts += [part for part in _BEFORE_LAST_PART.split(text)[-1:] if len(part) <= _LONGEST_ADDITION]
    else:
        parts = [text] if len(text) <= _LONGEST_VALUE else []
    for part in filter(_CLOSING_STEM.search, (fold_spelling(part).replace("_", " ") for part in parts)):
        if stem := _CLOSING_STEM.search(without_words(SUBJECT_NAMES + SUBJECT_COMPOUNDS, part)):
            return stem[0]
    return ""
