"""Works out which values open and which close, where a heading lists them or one value negates the other."""

import re
from collections.abc import Collection
from functools import lru_cache

from faszikel.loaders.tables.ticks import CONSENT, NEEDED, NOT_NEEDED, is_no, is_yes
from faszikel.shapes.access.headings.cell_kinds import Cell, kind_of_cell
from faszikel.shapes.access.headings.unknown_headings import (
    RELEASE,
    RESTRICTION,
    STATUS,
    USE,
    HeadingMeaning,
    read_meaning,
)
from faszikel.shapes.access.wording.markings import is_marking

_EXPLAINED_VALUE = re.compile(r"([^\s,;/(\[=:]{1,5})\s*=\s*([^,;/()\[\]=]+?)(?=\s*(?:[,;/)\]]|\S+\s*=|$))")
_ALTERNATIVES = re.compile(r"(?:^|(?<=[(\[:]))([^()\[\]:/]+(?:/[^()\[\]:/]+){1,3})(?=[)\]]|$)")
_NEGATED = re.compile(r"(?:nicht|not|non|un|n)[-. ]*(.+)")
_OPEN_WORDS = (
    "öffentlich",
    "oeffentlich",
    "frei",
    "zugänglich",
    "benutzbar",
    "einsehbar",
    "public",
    "online",
)
_EMPTY_WORDS = ("leer", "empty", "blank")
_MOST_VALUES = 4


def _closes(words: str) -> bool | None:
    """Return True if the words close a unit, False if they open it, and None if they say neither."""
    kind, meaning = kind_of_cell(words, HeadingMeaning()), read_meaning(words)
    if kind is Cell.OPEN_WORD or (meaning.topic in (RELEASE, USE) and meaning.is_understood):
        return False
    is_restricting = meaning.topic not in ("", RELEASE, USE, STATUS) and meaning.is_understood
    return True if kind is Cell.LOCK or is_restricting or is_marking(words) else None


def find_negated_pair(values: Collection[str]) -> dict[str, bool]:
    """Return a value about access and its negation, such as "ö" and "nö", each with whether it closes."""
    by_stem = {value.lower().rstrip("."): value.lower() for value in values if len(values) <= _MOST_VALUES}
    for stem, value in by_stem.items():
        if (negated := _NEGATED.fullmatch(stem)) and negated[1] in by_stem:
            is_short_for_open = any(word.startswith(negated[1]) for word in _OPEN_WORDS)
            closes = False if is_short_for_open else _closes(negated[1])
            if closes is not None:
                return {by_stem[negated[1]]: closes, value: not closes}
    return {}


def find_need_for_consent(heading: str, values: Collection[str]) -> dict[str, bool]:
    """Return the values that say whether the consent which a heading names is needed, each with whether it closes."""
    if not CONSENT.fullmatch(heading):
        return {}
    answers = (text for text in values if NEEDED.fullmatch(text) or NOT_NEEDED.fullmatch(text))
    return {text.lower(): not NOT_NEEDED.fullmatch(text) for text in answers}


def _read_explained_values(heading: str) -> dict[str, bool]:
    """Return the values of "1=frei, 2=auf Antrag". Beside a value that opens, any other explanation closes."""
    words = {key.lower(): text for key, text in _EXPLAINED_VALUE.findall(heading)}
    closes = {key: _closes(text) for key, text in words.items()}
    topic = read_meaning(_EXPLAINED_VALUE.sub("", heading)).topic
    for key, text in words.items():
        if topic and topic != STATUS and (is_yes(text) or is_no(text)):
            closes[key] = is_no(text) == (topic in (RELEASE, USE))
    if all(verdict is None for verdict in closes.values()):
        return {}
    return {"" if key in _EMPTY_WORDS else key: verdict is not False for key, verdict in closes.items()}


def _read_alternatives(heading: str) -> dict[str, bool]:
    """Return the values of "frei/gesperrt" or "ö/nö", and their initials where those differ."""
    match = _ALTERNATIVES.search(heading)
    words = [word.strip().lower() for word in match[1].split("/")] if match else []
    closes = {word: _closes(word) for word in words if word}
    if not {True, False} <= set(closes.values()):
        return find_negated_pair(words)
    values = {word: verdict is not False for word, verdict in closes.items()}
    initials = {word[0]: verdict for word, verdict in values.items()}
    return values | initials if len(initials) == len(values) else values


@lru_cache(maxsize=4096)
def read_meaning_with_values(heading: str) -> HeadingMeaning:
    """Return what a heading says. If it lists its values, any value that it does not call open closes."""
    explained = _read_explained_values(heading)
    values = explained or _read_alternatives(heading)
    meaning = read_meaning(heading)
    if not values or meaning.has_other_subject:
        return meaning
    closes_when_empty = values.get("", not any(values.values()))
    return HeadingMeaning(
        USE if closes_when_empty else RESTRICTION,
        speaks_of_access=True,
        is_understood=bool(explained),
        listed_values=tuple(values.items()),
    )
