"""Judges the words of a sign, wherever they stand: a sentence, a label with its value, or a title."""

import re

from faszikel.loaders.model import SignVerdict
from faszikel.shapes.access.headings.unknown_headings import meaning_of_heading
from faszikel.shapes.access.signs.plain_texts import (
    FIRST_FAR_YEAR,
)
from faszikel.shapes.access.wording.clauses import ClauseKind
from faszikel.shapes.access.wording.markings import is_marking, may_be_marking
from faszikel.shapes.access.wording.restriction_text import HARMLESS_KINDS, read_text
from faszikel.shapes.access.wording.words import read_meanings

HARMLESS, DOUBTFUL, CLOSING = SignVerdict.HARMLESS, SignVerdict.DOUBTFUL, SignVerdict.CLOSING

LONGEST_PHRASE = 5
CLOSING_KINDS = frozenset({ClauseKind.CLOSED, ClauseKind.RESERVED})
_USES = frozenset({"use", "usable", "publishing", "online", "ordering"})  # meanings of words
_LEFT_OUT = re.compile(
    r"\b(?:nicht (?:\w+ )?(?:enthalten|aufgeführt|aufgenommen)|not (?:included|listed))", re.I
)
_MOST_WORDS_SEARCHED = 40
_BETWEEN_WORDS_OF_NAME = re.compile(
    r"_|(?<=[a-zäöü]{2})(?=[A-ZÄÖÜ][a-zäöü])|(?<=[^\W\d]{3})(?=\d)|-(?=[^\W\d]{2})"
)
YES_VALUE = re.compile("1|ja|j|x|yes|y|true|wahr|on", re.I)
NO_VALUE = re.compile("0|nein|n|no|false|falsch|off|none|never|nie", re.I)
_SHORT_LABEL = re.compile(r"[^\W\d]+(?:[ /-][^\W\d]+){0,3}\??")
_FILTER = re.compile(r"\b(?:filter|auswahl|selektion)\W+(?P<name>\w[\w ]*?) ?[=:] ?(?P<value>\w+)\W*$", re.I)
_UNTIL = re.compile(r"\b(?:bis|ab|vor|until|from|before)\b", re.I)
_RECORDS = r"akten?|unterlagen|bestand|bestände|teil|liste|sachen?|dossiers?|archivgut|einheiten|material"
CLOSED_RECORDS = re.compile(rf"\b(?:sperr|verschluss|geheim|sekret|vs-?)(?:{_RECORDS})\b", re.I)
_RECORDS_WITH_ATTRIBUTE = re.compile(rf"(?:\S{{1,5}}[.)] )?(?P<attribute>.+?)e[mnrs]? (?:{_RECORDS})", re.I)


def says_closed(text: str) -> bool:
    """True if a sentence closes, whatever it names: "Die grauen sind gesperrt", but not "Geheimes Staatsarchiv".

    A sign is seldom the subject of a file, so it needs less than a remark in a cell does.
    """
    if read_text(text).kinds.isdisjoint(CLOSING_KINDS):
        return False
    words = text.split()[:_MOST_WORDS_SEARCHED]
    for end, following in enumerate([*words[1:], ""], 1):
        describes_noun = following.istitle() and words[end - 1][-1].isalpha()
        phrases = (" ".join(words[start:end]) for start in range(max(0, end - LONGEST_PHRASE), end))
        if not describes_noun and any(map(is_marking, phrases)):
            return True
    return False


def judge_flag(name: str, value: str) -> SignVerdict | None:
    """Judge a yes or a no by the name before it. Return None for any other value, or if the name says nothing."""
    is_yes, is_no = YES_VALUE.fullmatch(value), NO_VALUE.fullmatch(value)
    if not (is_yes or is_no):
        return None
    meaning = meaning_of_heading(name)
    if meaning in ("release", "use"):
        return CLOSING if is_no else HARMLESS
    if meaning in ("restriction", "internal", "personal") or is_marking(split_name(name)):
        return CLOSING if is_yes else HARMLESS
    return None


def _judge_labelled(label: str, value: str) -> SignVerdict | None:
    """Judge "label: value" as a field for access, if the label is about access. Otherwise return None."""
    if not _SHORT_LABEL.fullmatch(label):
        return None
    if verdict := judge_flag(label, value):
        return verdict
    is_about_access = label.count(" ") < 2 and meaning_of_heading(label) in ("release", "use")
    if not is_about_access or not any(map(str.isalpha, value)):
        return None
    reading = read_text(value)
    if reading.periods or not reading.kinds.isdisjoint({*CLOSING_KINDS, ClauseKind.PROTECTED}):
        return CLOSING
    return None if reading.kinds <= HARMLESS_KINDS else DOUBTFUL


def _hints_at_restriction(text: str) -> bool:
    """True if a text is no marking by its words, but denies some use, or names an end that is far off."""
    reading, meanings = read_text(text), set(read_meanings(text))
    has_far_end = any(period.end and period.end.year >= FIRST_FAR_YEAR for period in reading.periods)
    if has_far_end and _UNTIL.search(text):
        return True
    denies_use = "barred" in meanings or ("not" in meanings and not meanings.isdisjoint(_USES))
    return denies_use and not reading.says_open and "damage" not in meanings


def judge_words(text: str) -> SignVerdict:
    label, _, value = text.rpartition(": ")
    if (
        label
        and (verdict := _judge_labelled(label, value))
        and (verdict is not DOUBTFUL or not is_marking(text))
    ):
        return verdict
    if not may_be_marking(text):
        return DOUBTFUL if _hints_at_restriction(text) else HARMLESS
    return CLOSING if is_marking(text) or says_closed(text) else DOUBTFUL


def selects_closed_units(line: str) -> bool:
    """True if a line ends with the filter of an export, and that lets only closed units through."""
    selection = _FILTER.search(line)
    return selection is not None and judge_flag(selection["name"], selection["value"]) is CLOSING


def judge_title(text: str) -> SignVerdict:
    """Judge a line that may as well name a subject, be a form's empty field, or say what a list leaves out."""
    if selects_closed_units(text):
        return CLOSING
    verdict = judge_words(text)
    records = _RECORDS_WITH_ATTRIBUTE.fullmatch(text)  # as in "Nicht benutzbare Unterlagen"
    names_closed_records = (records and is_marking(records["attribute"])) or CLOSED_RECORDS.fullmatch(text)
    if names_closed_records or (verdict is CLOSING and YES_VALUE.fullmatch(text.partition(": ")[2])):
        return CLOSING
    meanings = set(read_meanings(text))
    names_subject = (
        meanings <= {"privacy", "records", "number", "unknown"} and "!" not in text and not text.isupper()
    )
    is_empty_field = text.endswith(":") and "closed" not in meanings
    return (
        DOUBTFUL
        if verdict is CLOSING and (names_subject or is_empty_field or _LEFT_OUT.search(text))
        else verdict
    )


def judge_any(*texts: str) -> SignVerdict:
    """Return the strictest verdict on several readings of one text."""
    return max(map(judge_words, texts), key=lambda verdict: verdict.value)


def split_name(name: str) -> str:
    """Return a name such as "Akten_nichtOnline" as words."""
    return _BETWEEN_WORDS_OF_NAME.sub(" ", name)
