"""Finds the field or level that a heading means, however it is spelled."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Generic, Protocol, TypeVar
from unicodedata import normalize

# The language in which the guidelines, and so their headings, are written.
GUIDELINE_LANGUAGE = "de"

_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
_UMLAUT_E = re.compile(r"(?<=[aou])e")


class HasHeadings(Protocol):
    """A field or a level. It has labels by language, and headings by guideline."""

    @property
    def labels(self) -> Mapping[str, str]: ...
    @property
    def headings(self) -> Mapping[str, tuple[str, ...]]: ...


T = TypeVar("T", bound=HasHeadings)


@lru_cache(maxsize=8192)
def fold(heading: str) -> str:
    """Return a heading in a form for comparing, without case, accents, umlauts and punctuation.

    The result is the same for "Überlieferungs-Art", "ueberlieferungsart" and "Uberlieferungsart".
    """
    return _UMLAUT_E.sub("", _NOT_ALPHANUMERIC.sub("", normalize("NFKD", heading.casefold())))


class HeadingIndex(Generic[T]):
    """Finds a field or a level by its heading.

    Where a heading has several meanings, the first of these wins: the headings of the given guidelines, the
    general headings, the labels, the headings of any other guideline.
    """

    def __init__(self, entries: Iterable[T], guidelines: Sequence[str]) -> None:
        entries = list(entries)
        # The weakest meanings go in first, so that stronger ones replace them.
        self._by_heading = _unambiguous_headings(entries)
        for entry in reversed(entries):
            self._add(entry, entry.labels.values())
        for guideline in ("any", *reversed(guidelines)):
            for entry in reversed(entries):
                self._add(entry, entry.headings.get(guideline, ()))

    def _add(self, entry: T, headings: Iterable[str]) -> None:
        for heading in headings:
            self._by_heading[fold(heading)] = entry

    def find(self, heading: str) -> T | None:
        """Return the field or level that the heading means, or None if the heading is unknown."""
        return self._by_heading.get(fold(heading))


def _unambiguous_headings(entries: Iterable[T]) -> dict[str, T]:
    """Index the headings of all guidelines. Leave out a heading by which two of them mean different things."""
    meanings: dict[str, list[T]] = {}
    for entry in entries:
        for heading in {fold(heading) for headings in entry.headings.values() for heading in headings}:
            meanings.setdefault(heading, []).append(entry)
    return {heading: candidates[0] for heading, candidates in meanings.items() if len(candidates) == 1}


def heading_for(entry: HasHeadings, guidelines: Sequence[str], language: str) -> str:
    """Return the label of a field or level. In the guidelines' language, prefer a guideline's own heading."""
    if language == GUIDELINE_LANGUAGE:
        for guideline in guidelines:
            if headings := entry.headings.get(guideline):
                return headings[0]
    return entry.labels[language]
