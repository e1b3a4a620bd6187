"""Reads and counts the days on which periods end."""

import re
from datetime import date
from functools import lru_cache

from faszikel.ontology.dates import read_dates
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import fz, rico

# The last closed day of what was never closed, and of what never opens.
NO_PERIOD = date.min
FOREVER = date.max

# A file is recent until so many years after its dates end. No general archives act counts more from a birth.
RECENT_YEARS = 110
# A period that ended before this day is over for good. Nothing that is derived may depend on today's date.
LONG_AGO = date(2026, 1, 1)

_NUMERIC_DAY = re.compile(r"(?P<day>\d\d?)\.\s?(?P<month>\d\d?)\.\s?(?P<year>\d{4})")
_ISO_DAY = re.compile(r"(?P<year>\d{4})[-.](?P<month>\d\d)[-.](?P<day>\d\d)")


def plus_years(day: date, years: int) -> date:
    """Return the same day `years` later. A period from 29 February ends on the last day of February."""
    if day.year + years > FOREVER.year:
        return FOREVER
    try:
        return day.replace(year=day.year + years)
    except ValueError:
        return date(day.year + years, 2, 28)


@lru_cache(maxsize=16384)
def last_day(text: str) -> date | None:
    """Return the last day that a text covers, or None. 31.12.0000 is NO_PERIOD, and any day of 9999 FOREVER."""
    text = text.strip()
    if text == "9999":
        return FOREVER
    if match := _NUMERIC_DAY.fullmatch(text) or _ISO_DAY.fullmatch(text):
        day, month, year = map(int, match.group("day", "month", "year"))
        if year in (0, 9999):
            return FOREVER if year else NO_PERIOD
        try:
            return date(year, month, day) if year >= 1000 else None
        except ValueError:
            return None
    # A year of two digits could lie in either century.
    if not re.search(r"\d{4}", text):
        return None
    dates = read_dates(text)
    return None if dates.reversed or dates.open_end else dates.end


def end_of_dates(block: Block) -> date | None:
    """Return the end of the main span of the unit's dates. Bracketed dates never count."""
    begin, end = block.text(rico("beginningDate")), block.text(rico("endDate"))
    if not end or begin > end:
        return None
    days = [date.fromisoformat(end)]
    if block.term(fz("dateContradictsNormal")):
        days.append(read_dates("", normal=block.text(fz("normalDate"))).end or NO_PERIOD)
    return max(days)


def last_recent_day(end: date | None) -> date:
    """Return the last day on which a period can run for records whose dates end so. Undated records stay recent."""
    return plus_years(end, RECENT_YEARS) if end else FOREVER


def is_too_old(end: date | None) -> bool:
    """True if no period can run any more for records whose dates end so."""
    return last_recent_day(end) < LONG_AGO
