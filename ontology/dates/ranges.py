"""A list of dates and ranges, with the words that qualify them: "vor 1900, ca. 1920-1925"."""

import re
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from faszikel.ontology.dates.conventions import DateConventions
from faszikel.ontology.dates.model import UnreadableDateError
from faszikel.ontology.dates.points import DAY, DatePoint, read_point
from faszikel.ontology.dates.shortened_dates import complete, is_shortened

ESTIMATES = frozenset({"about", "circa", "?"})
_BOUNDS = frozenset({"before", "after", "since", "between"})
_QUALIFIERS = ESTIMATES | _BOUNDS | {"following", "undated", "bulk", "open"}
_AFTER_DATE = ESTIMATES | {"following"}
# What databases store where they have no date.
_PLACEHOLDER = re.compile(r"(?:\d\d?\. ){0,2}(?:0000|9999)(?:\. \d\d?){0,2}|0")


class RangeEnd(NamedTuple):
    """One date with its qualifiers; `point` is None where the text gives no date."""

    point: DatePoint | None
    marks: frozenset[str]


class DateRange(NamedTuple):
    """A date or range as written (`ends`), and the days that it covers; None where it is open."""

    begin: date | None
    end: date | None
    ends: tuple[RangeEnd, ...]


def read_ranges(text: str, conventions: DateConventions) -> list[DateRange]:
    """Read tokens that hold no brackets."""
    pieces = [_split(piece) for piece in text.split(",") if piece.strip()]
    shortened = [any(is_shortened(words) for words, _ in piece) for piece in pieces]
    if any(shortened):
        for piece in pieces:
            complete([words for words, _ in piece])
        complete([words for piece in pieces for words, _ in piece])
    ranges = []
    for piece, was_shortened in zip(pieces, shortened, strict=True):
        ends = [RangeEnd(read_point(words, conventions) if words else None, marks) for words, marks in piece]
        found = _range(tuple(ends), conventions)
        # In "Nov.-Feb. 1950" the year is not November's.
        if is_reversed(found) and (was_shortened or len(pieces) > 1):
            raise UnreadableDateError
        ranges.append(found)
    return ranges


def is_reversed(found: DateRange) -> bool:
    return bool(found.begin and found.end and found.begin > found.end)


def _split(piece: str) -> list[tuple[list[str], frozenset[str]]]:
    """The tokens and qualifiers of each date in a range. Either side may be a pair, as 1943/44."""
    sides = [side.split("/") for side in piece.split("-")]
    if len(sides) > 2 or any(len(side) > 2 for side in sides):
        raise UnreadableDateError
    dates = []
    for side in sides:
        pair = [_qualified(part.split()) for part in side]
        if len(pair) == 2 and (bounds := pair[0][1] & {"before", "after", "since"}):
            pair[1] = pair[1][0], pair[1][1] | bounds
        dates += pair
    return dates


def _qualified(words: list[str]) -> tuple[list[str], frozenset[str]]:
    marks = set()
    while words and words[0] in _QUALIFIERS:
        marks.add(words.pop(0))
    if ("following" in marks) or ("open" in marks and words):
        raise UnreadableDateError
    while words and words[-1] in _AFTER_DATE:
        marks.add(words.pop())
    if _PLACEHOLDER.fullmatch(" ".join(words)):
        marks.add("open" if words.count("9999") + words.count("9999.") and "99" not in words else "undated")
        words = []
    if len(marks & (_BOUNDS - {"between"})) > 1 or (not words and marks & (_BOUNDS | {"about", "circa"})):
        raise UnreadableDateError
    return words, frozenset(marks)


def _covered(end: RangeEnd, conventions: DateConventions) -> tuple[date | None, date | None]:
    point, marks = end
    if point is None:
        return None, None
    first, last = point.begin, point.end
    if not marks:
        return first, last
    if point.kind == "calendar" and point.precision == "year":
        years = max(
            conventions.about_years * ("about" in marks), conventions.circa_years * ("circa" in marks)
        )
        first = first.replace(year=first.year - years)
        last = last.replace(year=last.year + years + ("following" in marks))
    elif "following" in marks:
        raise UnreadableDateError
    # An estimated bound may lie anywhere in the years that it covers.
    if "before" in marks:
        return None, last if last != point.end else point.begin - DAY
    if "after" in marks:
        return first if first != point.begin else point.end + DAY, None
    return first, None if "since" in marks else last


def _range(ends: tuple[RangeEnd, ...], conventions: DateConventions) -> DateRange:
    first, last = ends[0], ends[-1]
    if len(ends) > 2:
        points = [end.point for end in ends if end.point]
        if any(a.begin > b.end for a, b in pairwise(points)) or not all(end.point for end in ends[1:-1]):
            raise UnreadableDateError
    begin, end = _covered(first, conventions)[0], _covered(last, conventions)[1]
    if any("between" in other.marks for other in ends[1:]):
        raise UnreadableDateError
    if "between" in first.marks:
        if len(ends) < 2 or not first.point or not last.point:
            raise UnreadableDateError
        # "zwischen 1960 und 1961" leaves nothing once its ends are taken away.
        if conventions.between_excludes_ends and first.point.end + DAY < last.point.begin:
            begin, end = first.point.end + DAY, last.point.begin - DAY
    return DateRange(begin, end, ends)
