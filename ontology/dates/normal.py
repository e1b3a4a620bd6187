"""EAD's normal attribute: its dates, and whether they can be those of the text."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import date

from faszikel.ontology.dates.conventions import DateConventions
from faszikel.ontology.dates.model import DatePrecision, DateSpan, UnitDates, UnreadableDateError
from faszikel.ontology.dates.points import DAY
from faszikel.ontology.dates.text import meaning, parse

_NEUTRAL = DateConventions()
_ISO_DAY = "((?:1[0-9]|20)[0-9]{2}-[0-9]{2}-[0-9]{2})"
_WHOLE_DAYS = re.compile(f"{_ISO_DAY}(?:/{_ISO_DAY})?")
_FIELDS: dict[DatePrecision, int] = {"year": 1, "month": 2, "day": 3}


def read_normal(normal: str) -> UnitDates:
    """Read ISO 8601 dates and intervals, and what exports put in their place."""
    if match := _WHOLE_DAYS.fullmatch(normal):  # the usual form, which needs none of the grammar
        with suppress(ValueError):
            begin, end = date.fromisoformat(match[1]), date.fromisoformat(match[2] or match[1])
            return UnitDates("read", begin, end, reversed=begin > end, precision=_precision(begin, end))
    # Here 1905-06 is a month for certain, and 2999 is how some systems write an open end.
    dotted = re.sub(r"(?<![\d.])(\d{4})-(0[1-9]|1[0-2])(?![\d-])", r"\1.\2", normal)
    dotted = re.sub(r"(?<=/) ?2999", "9999", dotted)
    try:
        dates = meaning(parse(dotted, _NEUTRAL), "")
    except UnreadableDateError:
        return UnitDates("unreadable")
    return replace(dates, precision=_precision(dates.begin, dates.end))


def _precision(begin: date | None, end: date | None) -> DatePrecision:
    """Exports pad a year to 1 January and 31 December."""
    return max(begin_precision(begin), end_precision(end), key=_FIELDS.__getitem__)


def begin_precision(day: date | None) -> DatePrecision:
    """The coarsest unit that starts on this day."""
    if day and day.day > 1:
        return "day"
    return "month" if day and day.month > 1 else "year"


def end_precision(day: date | None) -> DatePrecision:
    return begin_precision(day and day + DAY)


def contradicts(text: UnitDates, normal: UnitDates, vague: bool) -> bool:
    """Whether both cannot be right. Either may be the coarser, and @normal may take in the brackets."""
    spans = (DateSpan(text.begin, text.end), *text.earlier, *text.later)
    earliest = min(span.begin or date.min for span in spans)
    latest = max(span.end or date.max for span in spans)
    if text.reversed or normal.reversed:
        return text.reversed != normal.reversed
    if vague or text.estimated or text.partly_undated or text.open_begin or text.open_end:
        # Exports turn "vor 1900" into 1900, so a year's distance is no contradiction.
        return (normal.begin or date.min).year > latest.year + 1 or (
            (normal.end or date.max).year < earliest.year - 1
        )
    return not (
        _fits(normal.begin, earliest, text.begin or earliest, begins=True)
        and _fits(normal.end, text.end or latest, latest, begins=False)
    )


def _fits(day: date | None, low: date, high: date, begins: bool) -> bool:
    if day is None or low <= day <= high:
        return True
    nearest = low if day < low else high
    precision = begin_precision if begins else end_precision
    fields = min(_FIELDS[precision(day)], _FIELDS[precision(nearest)])
    return day.timetuple()[:fields] == nearest.timetuple()[:fields]
