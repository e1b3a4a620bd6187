"""Finds the name that a misspelt one was meant to be."""

from collections.abc import Iterable
from difflib import SequenceMatcher

from faszikel.core.i18n import Text, tr


def nearest_name(word: str, names: Iterable[str], least_likeness: float = 0.6) -> str | None:
    """Return the name that is most like `word`, or None if none reaches `least_likeness` (from 0 to 1).

    Capitals only break a tie. So does having the same letters, which finds "de" for "ed".
    """
    matcher = SequenceMatcher(None, "", word.casefold())
    nearest, best = None, (least_likeness, -1.0, -1.0)
    for name in names:
        matcher.set_seq1(name.casefold())
        if matcher.quick_ratio() < best[0]:  # an upper bound of the slow `ratio`
            continue
        likeness = matcher.ratio(), matcher.quick_ratio(), SequenceMatcher(None, name, word).ratio()
        if likeness > best:
            nearest, best = name, likeness
    return nearest


def did_you_mean(word: str, names: Iterable[str]) -> Text:
    """Return " Did you mean NAME?", with its leading blank, to append to a message. Return "" if no name is near."""
    nearest = nearest_name(word, names)
    return tr(" Did you mean {name}?", name=nearest) if nearest else ""
