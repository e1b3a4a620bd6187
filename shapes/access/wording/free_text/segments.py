"""Splits free text into the parts that its punctuation or its capitals set apart."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_ABBREVIATIONS = (
    "einschl|voraussichtl|schriftl|gesetzl|teilw|bzw|ggf|evtl|gem|vgl|abs|art|tlw|mind|inkl|gesp|prof"
)
_NO_ABBREVIATION = "".join(f"(?<!\\b{word})" for word in _ABBREVIATIONS.split("|"))
_FULL_STOP = rf"(?:(?<=[^\W\d_]{{3}}){_NO_ABBREVIATION}|(?<=\d{{4}}))\.(?=[\s-]|$)"
_DASH = r"(?:^|\s)[-–—/]+(?=\s|$)|(?<=\s)-(?=\w)|(?<=\w)-$|[–—](?=\D)|(?<=\s)/(?=[^\W\d])|/$|//|--+|=>|->|→|_"
# The colon in "Sperrfrist: 2040" and in "Sperrvermerk: keiner" joins a label to its value.
_SHORT_ANSWER = r"(?:ja|nein|kein\w*|yes|no|none|true|false|frei|abgelaufen|aufgehoben|entfällt|[-–])\W*$"
_COLON = rf":(?!\s*(?:\d|bis\b|{_SHORT_ANSWER}))"
_BETWEEN_SEGMENTS = re.compile(rf"([;\n|()\[\]{{}}<>*#!]+|\+\++|,(?=\s)|{_DASH}|{_FULL_STOP}|{_COLON})", re.I)
_BETWEEN_SENTENCES = re.compile(rf"[;\n|!]|{_FULL_STOP}", re.I)
_CAPITALS = re.compile(r"\b(?!DSGVO)[A-ZÄÖÜ]{2}[A-ZÄÖÜß -]{2,}[A-ZÄÖÜ]\b")
_STRESS_BEFORE = frozenset("([{<*#+")
_STRESS_AFTER = frozenset(")]}>*#+!")


class Segment(NamedTuple):
    """One part of a free text."""

    text: str
    is_stressed: bool  # by brackets, stars, capitals or an exclamation mark
    is_exclaimed: bool
    is_whole: bool  # the text has no other segment


def split_sentences(text: str) -> Iterator[str]:
    """Yield the sentences and the lines of a text."""
    return filter(None, map(str.strip, _BETWEEN_SENTENCES.split(text)))


def split_segments(text: str) -> Iterator[Segment]:
    """Yield the segments of a text. Words in capitals are yielded once more, on their own."""
    pieces = ["", *_BETWEEN_SEGMENTS.split(text), ""]
    is_whole = sum(bool(piece.strip(" .")) for piece in pieces[1::2]) == 1
    for before, piece, after in zip(pieces[::2], pieces[1::2], pieces[2::2], strict=False):
        is_enclosed = not (_STRESS_BEFORE.isdisjoint(before) and _STRESS_AFTER.isdisjoint(after))
        is_stressed = is_enclosed or (piece.isupper() and not text.isupper())
        yield Segment(piece.strip(), is_stressed, "!" in after, is_whole)
        if not piece.isupper():
            yield from (Segment(capitals, True, False, False) for capitals in _CAPITALS.findall(piece))
