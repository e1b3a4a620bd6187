"""The one entry for reading dates."""

import re
from datetime import date

from faszikel.ontology.dates.conventions import DateConventions
from faszikel.ontology.dates.model import Dates

_NEUTRAL = DateConventions()


def read_dates(text: str, conventions: DateConventions = _NEUTRAL, normal: str = "") -> Dates:
    """Read a plain year or range of years."""
    if match := re.fullmatch(r"([12][0-9]{3})(?: ?[-–/] ?([12][0-9]{3}))?", text.strip() or normal):
        begin, end = date(int(match[1]), 1, 1), date(int(match[2] or match[1]), 12, 31)
        return Dates("read", begin, end, reversed=begin > end)
    return Dates("unreadable" if text.strip() else "undated")


def spell(dates: Dates, conventions: DateConventions) -> str | None:
    """Write the dates as a guideline wants them, or give None."""
    return None
