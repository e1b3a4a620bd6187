"""Reads a list of dates and ranges, with the words that qualify them: "vor 1900, ca. 1920-1925"."""

import re
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from faszikel.ontology.dates.conventions import DateConventions
from faszikel.ontology.dates.model import ONE_DAY, UnreadableDateError
from faszikel.ontology.dates.points import DatePoint, read_point
from faszikel.ontology.dates.shortened_dates import complete_shortened_dates, is_shortened

ESTIMATE_QUALIFIERS = frozenset({"about", "circa", "?"})
_ONE_SIDED_BOUNDS = frozenset({"before", "after", "since"})
_LEADING_QUALIFIERS = (
    ESTIMATE_QUALIFIERS | _ONE_SIDED_BOUNDS | {"between", "following", "undated", "bulk", "open"}
)
_TRAILING_QUALIFIERS = ESTIMATE_QUALIFIERS | {"following"}
_QUALIFIERS_THAT_NEED_A_DATE = _ONE_SIDED_BOUNDS | {"between", "about", "circa"}
# The values that databases store where they have no date, such as 00.00.0000 and 31.12.9999.
_PLACEHOLDER = re.compile(r"(?:\d\d?\. ){0,2}(?:0000|9999)(?:\. \d\d?){0,2}|0")

# The tokens of one date, and the qualifiers that stood around them.
_QualifiedTokens = tuple[list[str], frozenset[str]]


class RangeEnd(NamedTuple):
    """One date with its qualifiers, such as "circa". `point` is None where the text gives no date."""

    point: DatePoint | None
    qualifiers: frozenset[str]


class DateRange(NamedTuple):
    """A single date or a range. `begin` and `end` are its first and last day, or None on an open side."""

    begin: date | None
    end: date | None
    ends: tuple[RangeEnd, ...]  # its dates as they are written


def read_ranges(text: str, conventions: DateConventions) -> list[DateRange]:
    """Read the ranges between the commas of a tokenized text. The text must hold no brackets."""
    items = [_split_range(item) for item in text.split(",") if item.strip()]
    shortened_items = [any(is_shortened(tokens) for tokens, _ in item) for item in items]
    if any(shortened_items):
        # A date is completed from its own range first, and only then from the ranges beside it.
        for item in items:
            complete_shortened_dates([tokens for tokens, _ in item])
        complete_shortened_dates([tokens for item in items for tokens, _ in item])
    ranges = []
    for item, was_shortened in zip(items, shortened_items, strict=True):
        ends = [
            RangeEnd(read_point(tokens, conventions) if tokens else None, qualifiers)
            for tokens, qualifiers in item
        ]
        date_range = _build_range(tuple(ends), conventions)
        # In "Nov.-Feb. 1950" the year is not November's.
        if is_reversed(date_range) and (was_shortened or len(items) > 1):
            raise UnreadableDateError
        ranges.append(date_range)
    return ranges


def is_reversed(date_range: DateRange) -> bool:
    """True if the range ends before it begins."""
    return bool(date_range.begin and date_range.end and date_range.begin > date_range.end)


def _split_range(text: str) -> list[_QualifiedTokens]:
    """Return the tokens and qualifiers of each date in a range. Either side may be a pair, such as 1943/44."""
    sides = [side.split("/") for side in text.split("-")]
    if len(sides) > 2 or any(len(side) > 2 for side in sides):
        raise UnreadableDateError
    dates = []
    for side in sides:
        tokens, qualifiers = _split_qualifiers(side[0].split())
        dates.append((tokens, qualifiers))
        if len(side) == 2:
            # In "vor 1943/44" the bound applies to both years.
            second_tokens, second_qualifiers = _split_qualifiers(side[1].split())
            dates.append((second_tokens, second_qualifiers | (qualifiers & _ONE_SIDED_BOUNDS)))
    return dates


def _split_qualifiers(tokens: list[str]) -> _QualifiedTokens:
    """Take the qualifiers off both ends of a date. A placeholder becomes the qualifier "open" or "undated"."""
    qualifiers = set()
    while tokens and tokens[0] in _LEADING_QUALIFIERS:
        qualifiers.add(tokens.pop(0))
    if "following" in qualifiers or ("open" in qualifiers and tokens):
        raise UnreadableDateError
    while tokens and tokens[-1] in _TRAILING_QUALIFIERS:
        qualifiers.add(tokens.pop())
    if _PLACEHOLDER.fullmatch(" ".join(tokens)):
        # 31.12.9999 is an open end, while 99.99.9999 is an unknown date.
        is_open_end = ("9999" in tokens or "9999." in tokens) and "99" not in tokens
        qualifiers.add("open" if is_open_end else "undated")
        tokens = []
    if len(qualifiers & _ONE_SIDED_BOUNDS) > 1:
        raise UnreadableDateError
    if not tokens and qualifiers & _QUALIFIERS_THAT_NEED_A_DATE:
        raise UnreadableDateError
    return tokens, frozenset(qualifiers)


def _covered_days(end: RangeEnd, conventions: DateConventions) -> tuple[date | None, date | None]:
    """Return the first and last day that a date covers with its qualifiers, or None for an open side."""
    point, qualifiers = end
    if point is None:
        return None, None
    first, last = point.begin, point.end
    if not qualifiers:
        return first, last
    if point.kind == "calendar" and point.precision == "year":
        margin = _margin_in_years(qualifiers, conventions)
        following_years = 1 if "following" in qualifiers else 0
        first = first.replace(year=first.year - margin)
        last = last.replace(year=last.year + margin + following_years)
    elif "following" in qualifiers:
        raise UnreadableDateError
    # An exact bound is excluded. An estimated bound may lie anywhere in the years that it covers.
    if "before" in qualifiers:
        return None, (point.begin - ONE_DAY if last == point.end else last)
    if "after" in qualifiers:
        return (point.end + ONE_DAY if first == point.begin else first), None
    if "since" in qualifiers:
        return first, None
    return first, last


def _margin_in_years(qualifiers: frozenset[str], conventions: DateConventions) -> int:
    """Return by how many years "um" or "ca." widens a year on each side."""
    about_years = conventions.about_years if "about" in qualifiers else 0
    circa_years = conventions.circa_years if "circa" in qualifiers else 0
    return max(about_years, circa_years)


def _build_range(ends: tuple[RangeEnd, ...], conventions: DateConventions) -> DateRange:
    """Work out the first and last day of a range from its one to four dates."""
    first, last = ends[0], ends[-1]
    if len(ends) > 2:
        points = [end.point for end in ends if end.point]
        is_out_of_order = any(earlier.begin > later.end for earlier, later in pairwise(points))
        if is_out_of_order or not all(end.point for end in ends[1:-1]):
            raise UnreadableDateError
    begin, _ = _covered_days(first, conventions)
    _, end = _covered_days(last, conventions)
    if any("between" in other.qualifiers for other in ends[1:]):
        raise UnreadableDateError
    if "between" in first.qualifiers:
        if len(ends) < 2 or not first.point or not last.point:
            raise UnreadableDateError
        # "zwischen 1960 und 1961" keeps its ends, as nothing would be left without them.
        if conventions.between_excludes_ends and first.point.end + ONE_DAY < last.point.begin:
            begin, end = first.point.end + ONE_DAY, last.point.begin - ONE_DAY
    return DateRange(begin, end, ends)
