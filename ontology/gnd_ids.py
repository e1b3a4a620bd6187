"""Reads a GND id in the forms that sources write, and verifies its check character."""

import re

_PREFIX = re.compile(
    r"^(?:\(DE-588[a-c]?\)|(?:https?://)?(?:www\.)?(?:d-nb\.info|lobid\.org)/gnd/|gnd:?)", re.I
)
# Digits and check character: groups 1 and 2 for an id with a hyphen, 3 and 4 for an id without.
_GND_ID = re.compile(r"([0-9]{1,8})-([0-9X])|(1[0-9]{7,8}|3[0-9]{7})([0-9X])")


def looks_like_gnd(text: str) -> bool:
    """True if the text starts with a prefix or an address of the GND, such as "(DE-588)"."""
    return _PREFIX.match("".join(text.split())) is not None


def read_gnd_id(text: str) -> str | None:
    """Return the id without its prefix, or None if the text is no GND id or its check character is wrong."""
    gnd_id = _PREFIX.sub("", "".join(text.split())).removesuffix("/").upper()
    match = _GND_ID.fullmatch(gnd_id)
    if not match:
        return None
    has_hyphen = match[1] is not None
    digits, check_character = match.group(1, 2) if has_hyphen else match.group(3, 4)
    total = sum(int(digit) * weight for weight, digit in enumerate(reversed(digits), start=2))
    expected = total % 11 if has_hyphen else (11 - total % 11) % 11
    return gnd_id if check_character == "0123456789X"[expected] else None
