"""Judges whether one segment of a free text is a marking, or says what the records are about.

"Straßensperre" and "Datenschutz im Betrieb" are subjects. A marking consists of talk about access.
"""

import re
from enum import StrEnum, auto
from itertools import takewhile

from faszikel.shapes.access.wording.clauses import (
    ClauseKind,
    classify_clause,
    classify_phrase,
)
from faszikel.shapes.access.wording.free_text.cues import has_cue
from faszikel.shapes.access.wording.free_text.segments import Segment
from faszikel.shapes.access.wording.restriction_text import HARMLESS_KINDS, read_text
from faszikel.shapes.access.wording.vocabulary import BLOCKED_THINGS
from faszikel.shapes.access.wording.words import has_word, read_meanings, read_words


class TextPlace(StrEnum):
    """Where a text stands. That decides how readily its words are taken for a marking."""

    REMARK = auto()  # speaks about the unit
    TERMS_OF_USE = auto()  # a remark in which a bar is taken to be about copying, unless it says otherwise
    TITLE = auto()  # names a subject
    CONTENTS = auto()  # speaks about the documents in the unit, or about their history
    CODE = auto()
    VALUE = auto()  # a name, a former code, an extent or any other short value
    LABEL = auto()  # says what kind of thing a value is, or is technical; only a closing stem counts


# Nouns that mark a unit, and that hardly ever name a subject.
_MARKING_NOUN = re.compile(
    r"\b(?:(?:sperr|schutz)(?:vermerk|frist|fr)|\w+ungssperre|verschlusss?ache|vs.nfd)\b"
)
# This tells what has not happened to a manuscript, and forbids nothing.
_NOT_DONE = re.compile(
    r"\b(?:nicht|not|nie|never) (?:veröffentlicht|publiziert|benutzt|used|published)\W*$", re.I
)
ATTRIBUTE_OR_NOUN = re.compile(r"(?:lich|geheim|intern|gesperrt)e[mnrs]?$|^sperren$|sachen$|^geheimakten$")
_ADDRESSES_READER = re.compile(r"\b(?:achtung|vorsicht|beachten|unterlieg(?:t|en)|wegen)\b")
_UNTIL_OR_YEARS = re.compile(r"\b(?:bis|until)\b|\d jahre")
_MARKING_AT_EITHER_END = re.compile(
    r"^(?:gesperrt|vertraulich) |\w (?:gesperrt|vertraulich|nicht öffentlich)$"
)
_WORD_IN_CODE = re.compile(r"[^\W\d_]{4}")
_BEFORE_REASON = frozenset({"because", "nothing", "event", "permission", "consulting", "time"})
KIND_OF_RECORDS = re.compile(
    r"(?:akten?|akt|unterlagen|dossiers?|daten|protokolle?|briefe?|gutachten|fotos?)$"
)
_WHOLE_UNIT = re.compile(r"(?:akten?|unterlagen|dossier|daten|sache|angelegenheit|fassung|version|liste)$")
_GRADE = re.compile(r"(?:\w+ )?VS(?:[ -]\w+)?")
_INTRODUCES_SUBJECT = re.compile(
    r"^(?:betr\b|betrifft|betreffend|siehe|vgl\b|zum? |zur |über |concerns|about )"
)
_WEAK_ON_THEIR_OWN = frozenset({"permission", "consulting", "unchecked", "restriction", "time", "number"})
_REQUEST_AS_SUBJECT = re.compile(r"antrag|\bfragen", re.I)
_WORDS_OF_REQUEST = frozenset({"unknown", "consulting", "permission", "number", "time"})
_NO_MARKING = HARMLESS_KINDS | {ClauseKind.PROBABLY_HARMLESS, ClauseKind.UNKNOWN, ClauseKind.CITATION}
REMARKS = (TextPlace.REMARK, TextPlace.TERMS_OF_USE)
ABOUT_READING = frozenset({"closed", "secret", "block", "privacy", "barred", "use", "usable", "online"})
# In a title or in the contents, a longer segment is running text.
_LONGEST_SEGMENT = 16  # words


def speaks_of_access(segment: str) -> bool:
    """True if the words restrict access, whatever else stands among them."""
    clause = classify_clause(segment.lower())
    if clause.kind not in _NO_MARKING:
        return True
    if clause.kind is ClauseKind.UNKNOWN and clause.meanings >= {"only", "use"}:
        return True
    # "Frei ab 2040" restricts without a restricting word.
    names_late_day = any(period.end and period.end.year >= 2000 for period in read_text(segment).periods)
    return names_late_day and not clause.meanings.isdisjoint({"open", "usable", "use", "not"})


def _is_statement(segment: str, meanings: tuple[str, ...]) -> bool:
    """True if the words state a restriction. A bare noun, such as "Datenschutz", may as well name a subject."""
    words, text = set(meanings), segment.lower()
    if words & {"closed", "secret"}:
        spellings = (word for meaning, word in read_words(text) if meaning in ("closed", "secret"))
        names_closed_records = words - {"number"} == {"closed", "records"}  # "Gesperrte Akten"
        return names_closed_records or not all(map(ATTRIBUTE_OR_NOUN.search, spellings))
    if words & {"barred", "only", "not", "usable", "required"} or words >= {"still", "block"}:
        return True
    if "time" in words and ("open" in words or _UNTIL_OR_YEARS.search(text)):
        return True
    return bool(_MARKING_NOUN.search(text) or _ADDRESSES_READER.search(text))


def _opens_with_marking(segment: str, meanings: tuple[str, ...]) -> bool:
    """True if the words that are not understood only add a reason or a name: "gesperrt auf Wunsch von Dr. Ebb"."""
    known = tuple(takewhile("unknown".__ne__, meanings))
    if not known or classify_phrase(known) in _NO_MARKING or not _is_statement(segment, known):
        return False
    words = [meaning for meaning, _ in read_words(segment)]
    return "unknown" in words and words[words.index("unknown") - 1] in _BEFORE_REASON


def _names_blocked_thing(segment: str) -> bool:
    """True if something other than records is said to be closed, as in "Straße gesperrt"."""
    words = read_words(segment)
    if any(meaning in ("records", "privacy") or KIND_OF_RECORDS.search(word) for meaning, word in words):
        return False
    return any(meaning == "unknown" and has_word(BLOCKED_THINGS, word) for meaning, word in words)


def _judge_remark(segment: Segment, meanings: tuple[str, ...]) -> bool:
    """True for a sure marking in a remark, and false for a possible one."""
    words, text = set(meanings), segment.text.lower()
    if _INTRODUCES_SUBJECT.search(text) and not words & {"barred", "closed"}:
        return False
    if "unknown" not in words:
        return segment.is_stressed or not words <= _WEAK_ON_THEIR_OWN
    if words & {"closed", "secret"} and (_is_statement(text, meanings) or _WHOLE_UNIT.search(text)):
        return not _names_blocked_thing(text)
    bars_reading = "barred" in words or words >= {"not", "online"} or words >= {"not", "publishing"}
    needs_permission = "permission" in words and not words.isdisjoint({"only", "use", "required"})
    is_reserved = "only" in words and not words.isdisjoint({"use", "usable"})
    is_protected = "privacy" in words and (
        meanings.count("unknown") == 1 or bool(words & {"because", "records"})
    )
    has_terms = bool(words & {"time", "because"}) and not _names_blocked_thing(text)
    has_period = has_terms and not words.isdisjoint({"limited", "block"})
    if bars_reading or needs_permission or is_reserved or is_protected or has_period:
        return True
    return bool(_MARKING_NOUN.search(text)) or _opens_with_marking(text, meanings)


def _judge_among_other_words(segment: Segment, meanings: tuple[str, ...], place: TextPlace) -> bool | None:
    """Like `_judge_subject`, for a segment with words that are not about access."""
    words, text = set(meanings), segment.text.lower()
    if _opens_with_marking(text, meanings) and not segment.is_whole and "secret" not in words:
        return True
    if place is TextPlace.TITLE and _MARKING_AT_EITHER_END.search(text) and not _names_blocked_thing(text):
        return True
    has_strong_word = not words.isdisjoint({"closed", "secret", "block", "barred", "permission"})
    is_possible = has_strong_word and _is_statement(text, meanings)
    return False if is_possible else None


def _judge_subject(segment: Segment, meanings: tuple[str, ...], place: TextPlace) -> bool | None:
    """Return True for a sure marking in a title or in the contents, False for a possible one, and None for none."""
    words = set(meanings)
    if "unknown" in words:
        return _judge_among_other_words(segment, meanings, place)
    if _is_statement(segment.text, meanings):
        # In a list of contents, "geheim" is the grade that one document once had.
        is_grade_of_document = place is TextPlace.CONTENTS and "secret" in words and not segment.is_whole
        is_own_sentence = segment.is_exclaimed or (segment.text[0].isupper() and not segment.is_stressed)
        return is_own_sentence or "only" in words or not is_grade_of_document
    if words.isdisjoint({"privacy", "block", "limited", "closed", "secret"}):
        return False if segment.is_stressed and "consulting" in words else None
    if segment.is_stressed and "privat" not in segment.text.lower():
        return True
    if segment.is_whole:
        return False if "records" in words else None
    return words == {"privacy", "records"}


def judge_segment(segment: Segment, place: TextPlace) -> bool | None:
    """Return True for a sure marking, False for a possible one, and None for none."""
    text, is_remark = segment.text, place in REMARKS
    if is_remark and _GRADE.fullmatch(text):
        return text.startswith("VS")  # after a place name, it may be a canton
    is_running_text = not is_remark and text.count(" ") >= _LONGEST_SEGMENT
    is_part_of_code = place is TextPlace.CODE and not _WORD_IN_CODE.search(text)
    if is_running_text or is_part_of_code or not has_cue(text) or not speaks_of_access(text):
        return None
    if _NOT_DONE.search(text):
        return False if is_remark else None
    meanings = read_meanings(text)
    names_only_request = "unknown" in meanings and set(meanings) <= _WORDS_OF_REQUEST
    if names_only_request and _REQUEST_AS_SUBJECT.search(text):
        return None
    if place is TextPlace.TERMS_OF_USE and ABOUT_READING.isdisjoint(meanings):
        return None
    return _judge_remark(segment, meanings) if is_remark else _judge_subject(segment, meanings, place)
