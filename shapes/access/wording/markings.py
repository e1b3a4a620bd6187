"""Finds the markings in free text, where the same words may as well be what the records are about.

"Straßensperre" and "Datenschutz im Betrieb" are subjects. A marking is a segment of its own that consists of talk
about access.
"""

import re
from collections.abc import Iterator
from enum import StrEnum, auto
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from faszikel.shapes.access.wording.clauses import (
    RESTRICTING_WORDS,
    ClauseKind,
    classify_clause,
    classify_phrase,
)
from faszikel.shapes.access.wording.restriction_text import HARMLESS_KINDS, read_text
from faszikel.shapes.access.wording.words import has_cue, read_meanings, read_words


class TextPlace(StrEnum):
    """Where a text stands. That decides how readily its words are taken for a marking."""

    REMARK = auto()  # speaks about the unit
    TERMS_OF_USE = auto()  # a remark in which a bar is taken to be about copying, unless it says otherwise
    TITLE = auto()  # names a subject
    CONTENTS = auto()  # speaks about the documents in the unit, or about their history
    CODE = auto()


class Marking(NamedTuple):
    """Words in a free text that restrict access, or may do so."""

    words: str
    is_sure: bool
    cue: str = ""  # the word that makes a possible marking of words that are otherwise not understood


class _Segment(NamedTuple):
    text: str
    is_stressed: bool  # by brackets, stars, capitals or an exclamation mark
    is_whole: bool  # the text has no other segment


_ABBREVIATIONS = [
    "einschl",
    "voraussichtl",
    "schriftl",
    "gesetzl",
    "teilw",
    "bzw",
    "ggf",
    "evtl",
    "gem",
    "vgl",
    "abs",
    "art",
    "tlw",
    "mind",
    "inkl",
]
_FULL_STOP = r"(?<=[^\W\d_]{3})" + "".join(f"(?<!\\b{word})" for word in _ABBREVIATIONS) + r"\.(?=[\s-]|$)"
_BETWEEN_SEGMENTS = re.compile(
    rf"([;\n|()\[\]{{}}<>*#!]+|\++(?=\s|$)|//|(?:^|\s)[-–—/+]+(?=\s|$)|[–—](?=\D)|,(?=\s)|{_FULL_STOP}"
    r"|(?<=\d{4})\.(?=\s)|:(?!\s*(?:\d|bis\b|(?:ja|nein|kein\w*|yes|no|none|true|false|frei|abgelaufen)\W*$)))",
    re.I,
)
_CAPITALS = re.compile(r"\b[A-ZÄÖÜ]{2}[A-ZÄÖÜß -]{2,}[A-ZÄÖÜ]\b")
_LOCK = re.compile("[🔒🔐🔏⛔🚫]")
# A star before a date stands for a birth.
_BARE_SIGN = re.compile(r"^\s*[*!]+(?!\s*\d)|\*+\s*$|[(\[](?:S|G|Sp|SF|V|X|\*|!)[)\]]")
_SIGN_IN_CODE = re.compile(r"[*!]")
# Nouns that mark a unit, and that hardly ever name a subject.
_MARKING_NOUN = re.compile(
    r"\b(?:(?:sperr|schutz)(?:vermerk|frist|fr)|\w+ungssperre|verschlusss?ache|vs.nfd)\b"
)
# This tells what has not happened to a manuscript, and forbids nothing.
_NOT_DONE = re.compile(
    r"\b(?:nicht|not|nie|never) (?:veröffentlicht|publiziert|benutzt|used|published)\W*$", re.I
)
_INFLECTED = re.compile(r"(?:lich|geheim|intern|gesperrt|schuetzt|schraenkt)e[mnrs]?$")
_NO_MARKING = HARMLESS_KINDS | {ClauseKind.PROBABLY_HARMLESS, ClauseKind.UNKNOWN, ClauseKind.CITATION}
_REMARKS = (TextPlace.REMARK, TextPlace.TERMS_OF_USE)
_ABOUT_READING = frozenset({"closed", "secret", "block", "privacy", "barred", "use", "usable", "online"})
_LONGEST_POSSIBLE = 12  # words in a segment of a title or of the contents


def _split_segments(text: str) -> Iterator[_Segment]:
    """Yield the parts of a text that its punctuation or its capitals set apart."""
    pieces = ["", *_BETWEEN_SEGMENTS.split(text), ""]
    is_whole = sum(bool(piece.strip(" .")) for piece in pieces[1::2]) == 1
    for before, piece, after in zip(pieces[::2], pieces[1::2], pieces[2::2], strict=False):
        is_enclosed = bool(set(before) & set("([{<*#+") or set(after) & set(")]}>*#!"))
        yield _Segment(piece.strip(), is_enclosed or (piece.isupper() and not text.isupper()), is_whole)
        if not piece.isupper():
            yield from (_Segment(capitals, True, False) for capitals in _CAPITALS.findall(piece))


def _speaks_of_access(segment: str) -> bool:
    """True if the words restrict access, whatever else stands among them."""
    clause = classify_clause(segment.lower())
    if clause.kind not in _NO_MARKING:
        return True
    # "Frei ab 2040" restricts without a restricting word.
    names_late_day = any(end and end.year >= 2000 for end in clause.periods.ends)
    return names_late_day and not clause.meanings.isdisjoint({"open", "usable", "use"})


def _is_statement(segment: str, meanings: tuple[str, ...]) -> bool:
    """True if the words state a restriction. A bare noun, such as "Datenschutz", may as well name a subject."""
    words = set(meanings)
    if words & {"closed", "secret"}:
        spellings = (word for meaning, word in read_words(segment) if meaning in ("closed", "secret"))
        return not all(_INFLECTED.search(word) or word == "sperren" for word in spellings)
    if words & {"barred", "only", "not"} or _MARKING_NOUN.search(segment.lower()):
        return True
    if "time" in words:
        return bool(words & {"open", "usable"} or re.search(r"\b(?:bis|until)\b|\d jahre", segment.lower()))
    return bool(words & {"usable", "required"} or ("still" in words and "block" in words))


def _opens_with_marking(segment: str, meanings: tuple[str, ...]) -> bool:
    """True if the words that are not understood only add a reason or a name: "gesperrt auf Wunsch von Dr. Ebb"."""
    known = tuple(takewhile("unknown".__ne__, meanings))
    if not known or classify_phrase(known) in _NO_MARKING or not _is_statement(segment, known):
        return False
    words = read_words(segment)
    first_unknown = next(index for index, (meaning, _) in enumerate(words) if meaning == "unknown")
    return words[first_unknown - 1][0] in ("because", "nothing", "event", "permission", "consulting", "time")


def _judge_remark(segment: _Segment, meanings: tuple[str, ...]) -> bool | None:
    """Return True for a sure marking in a remark, False for a possible one, and None for none."""
    words = set(meanings)
    if "unknown" not in words:
        is_bare_noun = words <= {
            "permission",
            "consulting",
            "unchecked",
            "restriction",
            "persons",
            "time",
            "number",
        }
        return not is_bare_noun or segment.is_stressed
    names_unit = meanings[0] == "records" and "closed" in words
    has_marking_noun = bool(_MARKING_NOUN.search(segment.text.lower()))
    bars_use = "closed" in words and bool(words & {"because", "privacy"})
    return _opens_with_marking(segment.text, meanings) or names_unit or has_marking_noun or bars_use


def _judge_subject(segment: _Segment, meanings: tuple[str, ...], place: TextPlace) -> bool | None:
    """Like `_judge_remark`, for a title or for the contents."""
    words = set(meanings)
    is_statement = _is_statement(segment.text, meanings)
    if "unknown" in words:
        if _opens_with_marking(segment.text, meanings) and not segment.is_whole and "secret" not in words:
            return True
        has_strong_word = words & {"closed", "secret", "block"} or (words & {"barred", "permission"})
        is_short = len(meanings) <= _LONGEST_POSSIBLE
        return False if is_statement and has_strong_word and is_short else None
    if is_statement:
        # In a list of contents, "geheim" is the grade that one document once had.
        is_grade_of_document = place is TextPlace.CONTENTS and "secret" in words and not segment.is_whole
        return not is_grade_of_document
    if words & {"privacy", "block", "limited", "closed", "secret"}:
        if segment.is_stressed:
            return True
        return False if "records" in words or not segment.is_whole else None
    return None


def _cue_of(segment: str) -> str:
    """Return the first restricting word of a segment that has words which are not understood, or else ""."""
    words = read_words(segment)
    if all(meaning != "unknown" for meaning, _ in words):
        return ""
    return next((word for meaning, word in words if meaning in RESTRICTING_WORDS | {"not", "only"}), "")


def _find_signs(text: str, place: TextPlace) -> Iterator[Marking]:
    if lock := _LOCK.search(text):
        yield Marking(lock[0], True)
    elif place in (TextPlace.CODE, TextPlace.TITLE):
        sign = _BARE_SIGN.search(text) or (place is TextPlace.CODE and _SIGN_IN_CODE.search(text))
        if sign:
            yield Marking(sign[0].strip(), False)


def _find_in_code(code: str) -> Iterator[Marking]:
    """Yield the markings in a reference code. A code names no subject, so any closing word counts."""
    for meaning, word in read_words(code):
        if meaning in ("closed", "secret", "block", "privacy"):
            yield Marking(word, not _INFLECTED.search(word))


@lru_cache(maxsize=16384)
def find_markings(text: str, place: TextPlace) -> tuple[Marking, ...]:
    """Return the sure and the possible markings in a text."""
    if not has_cue(text):
        return ()
    markings = list(_find_signs(text, place))
    if place in _REMARKS and read_text(text).kinds <= HARMLESS_KINDS and not read_text(text).periods:
        return tuple(markings)
    is_for_conservation = (
        classify_clause(text.lower()).kind is ClauseKind.PROBABLY_HARMLESS and len(text) < 120
    )
    for segment in _split_segments(" ".join(text.split(" "))):
        if not has_cue(segment.text) or not _speaks_of_access(segment.text):
            continue
        meanings = read_meanings(segment.text)
        if _NOT_DONE.search(segment.text):
            markings += [Marking(segment.text, False)] if place in _REMARKS else []
            continue
        if place is TextPlace.TERMS_OF_USE and _ABOUT_READING.isdisjoint(meanings):
            continue
        is_remark = place in _REMARKS
        is_sure = _judge_remark(segment, meanings) if is_remark else _judge_subject(segment, meanings, place)
        if is_sure is not None:
            markings.append(Marking(segment.text, is_sure and not is_for_conservation, _cue_of(segment.text)))
    if place is TextPlace.CODE and not any(marking.is_sure for marking in markings):
        markings += _find_in_code(text)
    return tuple(dict.fromkeys(markings))


def is_marking(text: str) -> bool:
    """True if a comment, a cell, a sheet's name or a line above a table surely restricts access."""
    return any(marking.is_sure for marking in find_markings(text.replace("_", " "), TextPlace.REMARK))


def may_be_marking(text: str) -> bool:
    """True if such a text might restrict access. This includes every text for which `is_marking` is true."""
    return bool(find_markings(text.replace("_", " "), TextPlace.REMARK))
