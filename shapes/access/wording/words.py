"""Turns a phrase into the meanings of its words, and resolves its negations."""

import re
import unicodedata
from functools import cache, lru_cache

from faszikel.shapes.access.wording.stated_periods import replace_times, with_digits
from faszikel.shapes.access.wording.vocabulary import VOCABULARY

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss"})
_ACCENTS = re.compile("[\u0300-\u036f]")
_SPACED_LETTERS = re.compile(r"\b(?:[^\W\d_] ){5,}[^\W\d_]\b")
_NEITHER_NOR = re.compile(r"\b(weder\b[^.;]{1,60}?)\bnoch\b")
# "zu bis 2045" and "bis 2045 zu"
_SHUT_UNTIL = re.compile(r"(?:^|(?<=[(\[])|(?<=bleibt ))zu(?= bis\b)|(?<=bis \d{4} )zu(?=\W*$)")
_ABBREVIATED_NOT = re.compile(r"\bn(?:\. ?|icht )(?:ver)?(?:ö|oe)ff(?:entl)?\b\.?", re.I)
_TIME = "\x00"  # stands for a day or a duration
_OTHER_TOKENS = {
    "time": _TIME,
    "colon": "[:=]",
    "section": r"§+\s*\d*[a-z]?\b",
    "number": r"\d+[a-z]?\b",
    "unknown": r"[^\W_]+",
}

_RESTRICTION = "(?:block|restriction|closed|secret|limited|privacy)"
_ACCESS = "(?:use|usable|open|allowed|online|publishing)"
_FILLING = "(?:(?:records|still|may|law) )*"
# Each rule replaces a run of meanings by what they say together. "barred" is a denial of access.
_RULES = (
    (r"(?<!\S)(?:label )+(?:colon )?", ""),
    # An answer takes its sense from the words before it.
    (rf"(?:{_RESTRICTION} )+{_FILLING}(?:colon )?(?:no|not|without) $", "open "),
    (rf"(?:{_RESTRICTION} )+(?:colon )?yes $", "closed "),
    (rf"(?:{_ACCESS} )+(?:colon )?(?:no|not) $", "barred "),
    (rf"(?:{_ACCESS} )+(?:colon )?yes $", "open "),
    (r"^(?:(?:block|restriction) )+colon (?=(?:open|usable|not|without) )", ""),
    (r"not (?:use |usable )*without (?=permission|consulting)", "only "),
    # Whoever is named after the permission to copy holds the rights.
    (r"^((?:publishing )?(?:copying )+(?:only |required )+permission )(?:unknown ){1,3}$", r"\1"),
    (r"not (?:still )?expired ", "still block "),
    (rf"(?:{_RESTRICTION} )+(?:(?:records|still|law|time|section|number|colon) )*expired ", "open "),
    # "No access restrictions" denies the restriction, and "keine Benutzung wegen Sperrfrist" the use.
    (
        rf"(?:not|without) {_FILLING}(?:use (?=restriction)|unknown (?=block|restriction))?(?:{_RESTRICTION} )+",
        "open ",
    ),
    (r"(?:not|without) (?:permission|consulting) (?:required )?|permission not required ", "open "),
    (
        r"not (?:still |may |law |time )*(?:(?:use|usable|open) )+|not (?:ordering |persons |unknown ){1,3}use $",
        "barred ",
    ),
    (r"use ((?:\w+ )*?)(?:not allowed|forbidden) ", r"barred \1"),
)


def fold_spelling(text: str) -> str:
    """Return the text in lower case, with "ae" for "ä" and without accents."""
    text = text.lower()
    if text.isascii():
        return text
    text = unicodedata.normalize("NFC", text).translate(_UMLAUTS)
    return _ACCENTS.sub("", unicodedata.normalize("NFD", text))


def expand_abbreviations(text: str) -> str:
    """Return the text with "n. öffentl." written out, as its stops would split it."""
    return _ABBREVIATED_NOT.sub("nicht öffentlich", text)


def _between_words(match: re.Match[str]) -> str:
    return r"[\s_.'’-]" + ("*" if match[0].endswith("?") else "+")


def compile_words(patterns: str) -> str:
    """Return one regular expression for a vocabulary's list of patterns."""
    choices = "|".join(patterns.split())
    return re.sub(r"_\??", _between_words, choices.replace("~", "[a-z]*"))


@cache
def _any_word(patterns: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{compile_words(patterns)})\b")


def has_word(patterns: str, folded: str) -> bool:
    """True if a folded text has a word from a vocabulary's list of patterns."""
    return bool(_any_word(patterns).search(folded))


def without_words(patterns: str, folded: str) -> str:
    """Return a folded text without the words from a vocabulary's list of patterns."""
    return _any_word(patterns).sub(" ", folded)


@cache
def _scanner() -> tuple[re.Pattern[str], list[str]]:
    """Return the pattern that finds each word, and the meaning of each of its groups."""
    entries = [entry for group in VOCABULARY for entry in group.items()]
    words = "|".join(f"({compile_words(patterns)})" for _, patterns in entries)
    others = "|".join(f"({pattern})" for pattern in _OTHER_TOKENS.values())
    meanings = ["", *(meaning for meaning, _ in entries), *_OTHER_TOKENS]
    return re.compile(rf"(?=[a-z])(?:{words})(?![^\W\d_])|{others}"), meanings


@cache
def _rules() -> list[tuple[re.Pattern[str], str]]:
    return [(re.compile(rf"(?<!\S)(?:{pattern})"), result) for pattern, result in _RULES]


def read_words(phrase: str) -> list[tuple[str, str]]:
    """Return the meaning and the folded spelling of each word. A word that is in no vocabulary is "unknown"."""
    scanner, meanings = _scanner()
    text = _SPACED_LETTERS.sub(lambda match: match[0].replace(" ", ""), phrase.lower().replace(_TIME, " "))
    text = _SHUT_UNTIL.sub("gesperrt", _NEITHER_NOR.sub(r"\1nicht", text))
    text = fold_spelling(replace_times(with_digits(text), _TIME))
    return [(meanings[match.lastindex or 0], match[0]) for match in scanner.finditer(text)]


@lru_cache(maxsize=16384)
def read_meanings(phrase: str) -> tuple[str, ...]:
    """Return the meanings of a phrase's words, without those that mean nothing and with negations resolved."""
    meanings = "".join(f"{meaning} " for meaning, _ in read_words(phrase) if meaning != "nothing")
    for pattern, result in _rules():
        meanings = pattern.sub(result, meanings)
    return tuple(meaning for meaning in meanings.split() if meaning != "colon")
