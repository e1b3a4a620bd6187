"""Recognises the ways in which a cell says yes or no."""

import re

_YES = re.compile(
    r"[(\[]?(?:ja|j|jawohl|jo|jap|x+|yes|y|true|wahr|oui|vrai|s[iì]|vero|ok|-?1(?:[.,]0)?|[+✓✔☑☒✅√×]\ufe0f?)[)\].!]?",
    re.I,
)
_NO = re.compile(
    r"[(\[]?(?:nein|nee?|n|no|nope|non|nicht|nie|niemals|keine?|none|ohne"
    r"|false|falsch|faux|falso|0(?:[.,]0)?|[-–—]+|[/☐])[)\].!]?",
    re.I,
)
# A heading that asks whether somebody must agree, and the answers to it.
CONSENT = re.compile(
    r"(?:genehmigung|bewilligung|zustimmung|einwilligung|erlaubnis|permission|consent)\W*", re.I
)
NEEDED = re.compile(r"nötig|notwendig|erforderlich|einholen|needed|required", re.I)
NOT_NEEDED = re.compile(r"nicht (?:nötig|notwendig|erforderlich)|entfällt|not (?:needed|required)", re.I)
YES_OR_NO = re.compile(f"{_YES.pattern}|{_NO.pattern}", re.I)


def is_yes(text: str) -> bool:
    """True for a yes, a tick or a 1."""
    return _YES.fullmatch(text) is not None


def is_no(text: str) -> bool:
    """True for a no, a dash or a 0."""
    return _NO.fullmatch(text) is not None
