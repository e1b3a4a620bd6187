"""Reads the check boxes of a form's head."""

import re

_BOX = re.compile(r"([☐□☒☑⊠]|[\[(][ xX]?[\])])")


def keep_ticked_options(text: str) -> str:
    """Return "Frei: nein" for "Frei: ☐ ja ☒ nein". A text without a ticked box stays as it is."""
    label, colon, options = text.rpartition(": ")
    pieces = [piece.strip() for piece in _BOX.split(options)]
    boxes, stands_after = pieces[1::2], not pieces[-1]
    words = pieces[:-1:2] if stands_after else pieces[2::2]
    ticked = [word for box, word in zip(boxes, words, strict=True) if box.strip("☐□[]() ")]
    if len(boxes) < 2 or not ticked or (stands_after and not colon):
        return text
    if not stands_after and pieces[0]:
        label, colon = f"{label} {pieces[0]}".strip(), ": "
    return label + colon + ", ".join(ticked)
