"""Finds the markings in free text: signs, words in a code, segments that speak of access, and whole sentences."""

import re
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from faszikel.shapes.access.wording.clauses import (
    RESTRICTING_WORDS,
    ClauseKind,
    classify_clause,
)
from faszikel.shapes.access.wording.free_text.cues import has_cue_or_year
from faszikel.shapes.access.wording.free_text.segment_rules import (
    ABOUT_READING,
    ATTRIBUTE_OR_NOUN,
    KIND_OF_RECORDS,
    REMARKS,
    TextPlace,
    judge_segment,
    speaks_of_access,
)
from faszikel.shapes.access.wording.free_text.segments import split_segments
from faszikel.shapes.access.wording.free_text.sentences import find_limiting_sentences
from faszikel.shapes.access.wording.free_text.stems import find_closing_stem
from faszikel.shapes.access.wording.restriction_text import HARMLESS_KINDS, read_text
from faszikel.shapes.access.wording.words import expand_abbreviations, read_meanings, read_words


class Marking(NamedTuple):
    """Words in a free text that restrict access, or may do so."""

    words: str
    is_sure: bool
    cue: str = ""  # the word that makes a possible marking of words that are otherwise not understood
    is_sentence: bool = False  # it was found by its build, and is sure only if it speaks of the whole unit
    end: date | None = None  # the day to come that such a sentence names


_ADDRESS = re.compile(r"\bhttps?://\S+")
_LOCK = re.compile("[🔒🔐🔏⛔🚫]")
# A star before a date stands for a birth.
_BARE_SIGN = re.compile(r"^\s*[*!]+(?!\s*\d)|\*+\s*$|[(\[](?:S|G|Sp|SF|V|VS|X|\*|!)[)\]]")
_SIGN_IN_CODE = re.compile(r"[*!]")
_MARKING_IN_CODE = re.compile(r"(?<=\d)\W*(?:VS|geh)\W*$")
_YEAR_AFTER_CODE = re.compile(r"\d.*(?:\b(?:bis|ab|vor|until) |[(\[])2\d{3}")
_WORDS_AS_CODE = re.compile(r"[^\W\d]{3,} [^\W\d]{2,} [^\W\d]{3,}")
_GRADE_OF_OFFICE = re.compile(r"\b(?:geh|geheim\w*|vs|nfd)\b", re.I)
_DATE_OR_MEASURE = frozenset({"time", "number", "event", "endless"})
_NUMBERING = re.compile(r"^(?:[\d.]+|[IVX]+\.?|[A-Za-z][.)])\s+")
_LONGEST_STATEMENT = 160  # characters of a text that is read as one statement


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
    if abbreviation := _MARKING_IN_CODE.search(code):
        yield Marking(abbreviation[0].strip(), True)
    for meaning, word in read_words(code):
        # Two or three letters may as well be those of a fonds.
        if meaning in ("closed", "secret", "block", "privacy") and len(word) > 3:
            yield Marking(word, not ATTRIBUTE_OR_NOUN.search(word))


def _is_harmless_remark(text: str) -> bool:
    """True for a remark that is understood as a whole and closes nothing, such as "Gesperrt (Schimmel)"."""
    if len(text) > _LONGEST_STATEMENT:
        return False
    reading = read_text(text)
    return reading.kinds <= HARMLESS_KINDS and not reading.periods


def _may_be_for_conservation(text: str) -> bool:
    if len(text) > _LONGEST_STATEMENT:
        return False
    clause = classify_clause(text.lower())
    return clause.kind is ClauseKind.PROBABLY_HARMLESS and not clause.meanings.isdisjoint(
        {"damage", "surrogate"}
    )


def _find_in_sentences(text: str, place: TextPlace) -> Iterator[Marking]:
    """Yield the markings that the build of a sentence reveals."""
    for sentence in find_limiting_sentences(text, place in REMARKS):
        if place is TextPlace.CODE and not (_YEAR_AFTER_CODE.search(text) or _WORDS_AS_CODE.search(text)):
            continue
        meanings = read_meanings(sentence.text)
        may_bar_reading = not ABOUT_READING.isdisjoint(meanings) or (
            sentence.end and "copying" not in meanings
        )
        if place is not TextPlace.TERMS_OF_USE or may_bar_reading:
            is_sure = sentence.is_plain and sentence.is_of_whole and not _may_be_for_conservation(text)
            yield Marking(sentence.text, is_sure, is_sentence=True, end=sentence.end)


def _find_in_words(text: str, place: TextPlace) -> list[Marking]:
    """Return the markings in the segments and the sentences of a text."""
    markings = []
    for segment in split_segments(text):
        is_sure = judge_segment(segment, place)
        if is_sure is not None:
            is_sure = is_sure and not _may_be_for_conservation(text)
            markings.append(Marking(segment.text, is_sure, _cue_of(segment.text)))
    if place is TextPlace.CODE and not any(marking.is_sure for marking in markings):
        markings += _find_in_code(text)
    markings += _find_in_sentences(text, place)
    return markings


def _find_in_value(text: str) -> Iterator[Marking]:
    """Yield the markings in a short value. In a former code, "geheim" is the grade that an office once gave."""
    if _DATE_OR_MEASURE.issuperset(read_meanings(text)) or _is_harmless_remark(text):
        return
    for marking in _find_in_words(text, TextPlace.VALUE):
        is_grade = _GRADE_OF_OFFICE.search(marking.words) and "closed" not in read_meanings(marking.words)
        yield marking._replace(is_sure=False) if is_grade else marking


@lru_cache(maxsize=16384)
def find_markings(text: str, place: TextPlace) -> tuple[Marking, ...]:
    """Return the sure and the possible markings in a text."""
    if not has_cue_or_year(text):
        return ()
    markings = list(_find_signs(text, place))
    text = expand_abbreviations(text)
    if place in REMARKS and _is_harmless_remark(text):
        return tuple(markings)
    text = _ADDRESS.sub(" ", text)
    if place is TextPlace.VALUE:
        markings += _find_in_value(text)
    elif place is not TextPlace.LABEL:
        markings += _find_in_words(text, place)
    if not markings and (stem := find_closing_stem(text, place)) and not _is_harmless_remark(text):
        markings.append(Marking(text, False, stem))
    return tuple(dict.fromkeys(markings))


def names_closed_records(title: str) -> bool:
    """True if a title as a whole is a phrase such as "II. Nicht benutzbare Unterlagen"."""
    words = read_words(_NUMBERING.sub("", title))
    meanings = set(read_meanings(_NUMBERING.sub("", title)))
    if any(meaning == "unknown" and not KIND_OF_RECORDS.search(word) for meaning, word in words):
        return False
    if "unknown" in meanings:
        return bool(meanings & {"closed", "barred"})
    if meanings == {"secret"}:
        return bool(KIND_OF_RECORDS.search(title.lower()) or "sache" in title.lower())
    return "records" in meanings and speaks_of_access(_NUMBERING.sub("", title))


def is_marking(text: str) -> bool:
    """True if a comment, a cell, a sheet's name or a line above a table surely restricts access."""
    return any(marking.is_sure for marking in find_markings(text.replace("_", " "), TextPlace.REMARK))


def may_be_marking(text: str) -> bool:
    """True if such a text might restrict access. This includes every text for which `is_marking` is true."""
    return bool(find_markings(text.replace("_", " "), TextPlace.REMARK))
