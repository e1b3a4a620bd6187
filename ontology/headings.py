"""Finds the field or level that a heading means, however it is spelled."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Generic, Protocol, TypeVar
from unicodedata import normalize

_NOT_A_LETTER = re.compile(r"[\W_]+")
_UMLAUT = re.compile(r"(?<=[aou])e")


class HasHeadings(Protocol):
    @property
    def labels(self) -> Mapping[str, str]: ...
    @property
    def headings(self) -> Mapping[str, tuple[str, ...]]: ...


T = TypeVar("T", bound=HasHeadings)


@lru_cache(maxsize=8192)
def fold(heading: str) -> str:
    """The same for "Überlieferungs-Art", "ueberlieferungsart" and "Uberlieferungsart"."""
    return _UMLAUT.sub("", _NOT_A_LETTER.sub("", normalize("NFKD", heading.casefold())))


class HeadingIndex(Generic[T]):
    """Headings in order of trust: the given guidelines', the general ones, then any other guideline's."""

    def __init__(self, things: Iterable[T], guidelines: Sequence[str]) -> None:
        things = list(things)
        foreign: dict[str, list[T]] = {}
        for thing in things:
            for heading in {fold(heading) for headings in thing.headings.values() for heading in headings}:
                foreign.setdefault(heading, []).append(thing)
        # Where two other guidelines mean different things by one word, it stays unknown.
        self._known = {heading: found[0] for heading, found in foreign.items() if len(found) == 1}
        for thing in reversed(things):
            self._known.update({fold(label): thing for label in thing.labels.values()})
        for guideline in ("any", *reversed(guidelines)):
            for thing in reversed(things):
                self._known.update({fold(heading): thing for heading in thing.headings.get(guideline, ())})

    def find(self, heading: str) -> T | None:
        return self._known.get(fold(heading))


def heading_for(thing: HasHeadings, guidelines: Sequence[str], language: str) -> str:
    """What to call a field or level: in German the guideline's own word, if it has one."""
    if language == "de":
        for guideline in guidelines:
            if headings := thing.headings.get(guideline):
                return headings[0]
    return thing.labels[language]
