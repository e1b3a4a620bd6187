"""German sort order (DIN 5007), with numbers by their value."""

import re

from anyascii import anyascii

SortKey = tuple[tuple[str, ...], str, str]

_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_IGNORED = re.compile("['`\"]")
_TOKEN = re.compile("[0-9]+|[a-z]+|,")


def sort_key(text: str, umlauts: str = "a") -> SortKey:
    """Word by word, so that "Bad Tölz" precedes "Baden", and "Berg, Zita" precedes "Berg am Laim".

    Accents count only between texts that are otherwise the same, and other scripts sort as transliterated.
    """
    lower = text.lower()
    plain = anyascii(lower.translate(_SPELT_OUT) if umlauts == "ae" else lower).lower()
    tokens = _TOKEN.findall(_IGNORED.sub("", plain))
    return tuple(token.zfill(20) if token.isdigit() else token for token in tokens), lower, text


def initial(key: SortKey) -> str:
    """The letter under which an index lists it; empty for what begins with none."""
    first = key[0][0][0] if key[0] else ""
    return first.upper() if first.isalpha() else ""
