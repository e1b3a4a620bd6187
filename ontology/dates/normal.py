"""Reads EAD's normal attribute, and tests whether it agrees with the date text."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import date

from faszikel.ontology.dates.conventions import DateConventions
from faszikel.ontology.dates.model import ONE_DAY, DatePrecision, DateSpan, UnitDates, UnreadableDateError
from faszikel.ontology.dates.text import parse_date_text, to_unit_dates

_DEFAULT_CONVENTIONS = DateConventions()
_ISO_DAY = "((?:1[0-9]|20)[0-9]{2}-[0-9]{2}-[0-9]{2})"
_ISO_DAY_RANGE = re.compile(f"{_ISO_DAY}(?:/{_ISO_DAY})?")
# How many of year, month and day a precision gives.
_PART_COUNTS: dict[DatePrecision, int] = {"year": 1, "month": 2, "day": 3}


def read_normal(normal: str) -> UnitDates:
    """Read ISO 8601 dates and intervals, and the other forms that exports put into the attribute."""
    if match := _ISO_DAY_RANGE.fullmatch(normal):  # the usual form, which needs none of the grammar
        with suppress(ValueError):
            begin, end = date.fromisoformat(match[1]), date.fromisoformat(match[2] or match[1])
            return UnitDates("read", begin, end, reversed=begin > end, precision=span_precision(begin, end))
    # In this attribute 1905-06 is a month for certain, and 2999 is how some systems write an open end.
    text = re.sub(r"(?<![\d.])(\d{4})-(0[1-9]|1[0-2])(?![\d-])", r"\1.\2", normal)
    text = re.sub(r"(?<=/) ?2999", "9999", text)
    try:
        dates = to_unit_dates(parse_date_text(text, _DEFAULT_CONVENTIONS), "")
    except UnreadableDateError:
        return UnitDates("unreadable")
    return replace(dates, precision=span_precision(dates.begin, dates.end))


def span_precision(begin: date | None, end: date | None) -> DatePrecision:
    """Return the coarsest precision that can express a span. Exports pad a year to 1 January and 31 December."""
    return max(_begin_precision(begin), _end_precision(end), key=_PART_COUNTS.__getitem__)


def _begin_precision(day: date | None) -> DatePrecision:
    """Return "year" for the first day of a year, "month" for the first day of another month, else "day"."""
    if day and day.day > 1:
        return "day"
    return "month" if day and day.month > 1 else "year"


def _end_precision(day: date | None) -> DatePrecision:
    """Return "year" for the last day of a year, "month" for the last day of another month, else "day"."""
    return _begin_precision(day + ONE_DAY if day else None)


def dates_contradict(text: UnitDates, normal: UnitDates, text_is_vague: bool) -> bool:
    """True if the dates of the text and those of the normal attribute cannot both be right.

    Either may be less precise than the other, and the attribute may include the text's bracketed dates.
    """
    if text.reversed or normal.reversed:
        return text.reversed != normal.reversed
    spans = (DateSpan(text.begin, text.end), *text.earlier, *text.later)
    earliest = min(span.begin or date.min for span in spans)
    latest = max(span.end or date.max for span in spans)
    is_inexact = text_is_vague or text.estimated or text.partly_undated or text.open_begin or text.open_end
    if is_inexact:
        # Exports turn "vor 1900" into 1900, so a year's distance is no contradiction.
        begins_too_late = normal.begin is not None and normal.begin.year > latest.year + 1
        ends_too_early = normal.end is not None and normal.end.year < earliest.year - 1
        return begins_too_late or ends_too_early
    begin_agrees = _lies_between(normal.begin, earliest, text.begin or earliest, is_begin=True)
    return not (begin_agrees and _lies_between(normal.end, text.end or latest, latest, is_begin=False))


def _lies_between(day: date | None, low: date, high: date, is_begin: bool) -> bool:
    """True if the day lies between the two limits, or equals the nearer limit at the coarser precision."""
    if day is None or low <= day <= high:
        return True
    nearest = low if day < low else high
    precision_of = _begin_precision if is_begin else _end_precision
    part_count = min(_PART_COUNTS[precision_of(day)], _PART_COUNTS[precision_of(nearest)])
    return day.timetuple()[:part_count] == nearest.timetuple()[:part_count]
