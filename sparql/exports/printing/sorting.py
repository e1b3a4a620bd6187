"""Sorts in the German order (DIN 5007), with numbers by their value."""

import re

from anyascii import anyascii

SortKey = tuple[tuple[str, ...], str, str]  # the words in ASCII, the text in lower case, and the text itself

_UMLAUTS_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_QUOTATION_MARK = re.compile("['`\"]")
_TOKEN = re.compile("[0-9]+|[a-z]+|,")


def sort_key(text: str, umlauts: str = "a") -> SortKey:
    """Return a key that sorts word by word: "Bad Tölz" before "Baden", and "Berg, Zita" before "Berg am Laim".

    Accents count only between texts that are otherwise the same. Other scripts sort by their transliteration.
    """
    lower = text.lower()
    in_ascii = anyascii(lower.translate(_UMLAUTS_SPELLED_OUT) if umlauts == "ae" else lower).lower()
    tokens = _TOKEN.findall(_QUOTATION_MARK.sub("", in_ascii))
    return tuple(token.zfill(20) if token.isdigit() else token for token in tokens), lower, text


def initial_letter(key: SortKey) -> str:
    """Return the letter under which an index lists a text, or an empty text if it does not begin with a letter."""
    words, _, _ = key
    initial = words[0][0] if words else ""
    return initial.upper() if initial.isalpha() else ""
