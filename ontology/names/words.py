"""Steps that all kinds of names need: normalizing their words, and taking off brackets and marks of doubt."""

import re
from functools import lru_cache
from unicodedata import normalize

_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "æ": "a", "œ": "o", "ı": "i", "þ": "th"})
_ACCENTS_AND_APOSTROPHES = re.compile("[\u0300-\u036f\x98\x9c'’ʼʻʹ`´]")
_WORD = re.compile(r"[^\W_]+")
_QUALIFIER = re.compile(r"[(<]([^()<>]*)[)>]")
_UMLAUT_E = re.compile(r"(?<=[aou])e")
_DOUBT_MARK = re.compile(
    r"[\[(]\s*(?:\?+|(?:vermutl|wahrscheinl|mutma(?:ß|ss)l|vielleicht|wohl|evtl|fragl|unsicher)\w*\.?)\s*[\])]"
    r"|\?+|\b(?:(?:vermutl|wahrscheinl|mutma(?:ß|ss)l)(?:ich|\.)|vielleicht|evtl\.|(?-i:wohl)(?= )|probably)",
    re.I,
)


@lru_cache(maxsize=65536)
def normalized_words(text: str) -> tuple[str, ...]:
    """Return the words of a name, normalized so that "Müller", "Mueller" and "MULLER" become the same."""
    text = text.casefold()
    if not text.isascii():
        text = normalize("NFKD", text.replace("´", "")).translate(_PLAIN_LETTERS)
    return tuple(_WORD.findall(_UMLAUT_E.sub("", _ACCENTS_AND_APOSTROPHES.sub("", text))))


def word_set(text: str) -> frozenset[str]:
    """Return the normalized words of a text as a set, so that word lists in the code can be spelt as usual."""
    return frozenset(normalized_words(text))


def strip_doubt_marks(text: str) -> tuple[str, bool]:
    """Return the name without marks of doubt and square brackets, and whether it had a mark of doubt."""
    plain, mark_count = _DOUBT_MARK.subn("", normalize("NFC", text))
    return " ".join(plain.replace("[", "").replace("]", "").split()).strip(" ,;"), mark_count > 0


def without_qualifiers(text: str) -> str:
    """Return the name without its qualifiers, which are the texts in round or angle brackets."""
    return " ".join(_QUALIFIER.sub(" ", text).split())


def find_qualifiers(text: str) -> list[str]:
    """Return the texts that stand in round or angle brackets."""
    return _QUALIFIER.findall(text)
