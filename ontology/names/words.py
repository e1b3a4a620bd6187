"""What all names share: their words in a form that can be compared, and marks of doubt."""

import re
from functools import lru_cache
from unicodedata import normalize

_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "æ": "a", "œ": "o", "ı": "i", "þ": "th"})
_MARKS = re.compile("[\u0300-\u036f\x98\x9c'’ʼʻʹ`´]")
_WORD = re.compile(r"[^\W_]+")
_QUALIFIER = re.compile(r"[(<]([^()<>]*)[)>]")
_UMLAUT = re.compile(r"(?<=[aou])e")
_DOUBT = re.compile(
    r"[\[(]\s*(?:\?+|(?:vermutl|wahrscheinl|mutma(?:ß|ss)l|vielleicht|wohl|evtl|fragl|unsicher)\w*\.?)\s*[\])]"
    r"|\?+|\b(?:(?:vermutl|wahrscheinl|mutma(?:ß|ss)l)(?:ich|\.)|vielleicht|evtl\.|(?-i:wohl)(?= )|probably)",
    re.I,
)


@lru_cache(maxsize=65536)
def words(text: str) -> tuple[str, ...]:
    """The same for "Müller", "Mueller" and "MULLER"."""
    text = text.casefold()
    if not text.isascii():
        text = normalize("NFKD", text.replace("´", "")).translate(_LETTERS)
    return tuple(_WORD.findall(_UMLAUT.sub("", _MARKS.sub("", text))))


def word_set(text: str) -> frozenset[str]:
    """For lists in the code, which can then be spelt as usual."""
    return frozenset(words(text))


def without_doubt(text: str) -> tuple[str, bool]:
    """The name without marks of doubt and square brackets, and whether it had such a mark."""
    plain, marks = _DOUBT.subn("", normalize("NFC", text))
    return " ".join(plain.replace("[", "").replace("]", "").split()).strip(" ,;"), marks > 0


def unqualified(text: str) -> str:
    """Without what stands in round or angle brackets."""
    return " ".join(_QUALIFIER.sub(" ", text).split())


def qualifiers(text: str) -> list[str]:
    return _QUALIFIER.findall(text)
