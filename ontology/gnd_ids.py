"""GND ids: finding one in the forms that sources write, and proving its check character."""

import re

_WRAPPING = re.compile(
    r"^(?:\(DE-588[a-c]?\)|(?:https?://)?(?:www\.)?(?:d-nb\.info|lobid\.org)/gnd/|gnd:?)", re.I
)
_FORM = re.compile(r"([0-9]{1,8})-([0-9X])|(1[0-9]{7,8}|3[0-9]{7})([0-9X])")


def looks_like_gnd(text: str) -> bool:
    """Whether the text itself says that it is a GND id, by a prefix or an address."""
    return _WRAPPING.match("".join(text.split())) is not None


def read_gnd_id(text: str) -> str | None:
    """The bare id, or None if the text is no GND id or its check character is wrong."""
    bare = _WRAPPING.sub("", "".join(text.split())).removesuffix("/").upper()
    match = _FORM.fullmatch(bare)
    if not match:
        return None
    digits, check = match[1] or match[3], match[2] or match[4]
    total = sum(int(digit) * weight for weight, digit in enumerate(reversed(digits), start=2))
    expected = total % 11 if match[1] else (11 - total % 11) % 11
    return bare if check == "0123456789X"[expected] else None
