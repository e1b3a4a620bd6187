"""The one entry for reading dates: a text, EAD's normal attribute, or both."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import lru_cache

from faszikel.ontology.dates.conventions import DateConventions
from faszikel.ontology.dates.model import DateSpan, ImpossibleDateError, UnitDates, UnreadableDateError
from faszikel.ontology.dates.normal import contradicts, read_normal
from faszikel.ontology.dates.text import meaning, parse

_NEUTRAL = DateConventions()
# Most dates are plain years or days, which need none of the grammar.
_YEAR = "(1[0-9]{3}|20[0-9]{2})"
_YEARS = re.compile(rf"{_YEAR}(?: ?[-–/] ?{_YEAR})?")
_PADDED_YEARS = re.compile(rf"{_YEAR}-01-01/{_YEAR}-12-31")
_DAY = rf"([0-9][0-9]?)\.([0-9][0-9]?)\.{_YEAR}"
_DAYS = re.compile(rf"{_DAY}(?: ?[-–] ?{_DAY})?")


@lru_cache(maxsize=16384)
def read_dates(text: str, conventions: DateConventions = _NEUTRAL, normal: str = "") -> UnitDates:
    """Read any text; what is no date, or could mean several, gets the status "unreadable".

    The text wins. `normal` stands in where the text is missing, says "undated" or cannot be read.
    """
    text, normal = text.strip(), normal.strip()
    if not normal:
        return _read_text(text, conventions)[0]
    match = _PADDED_YEARS.fullmatch(normal) or _YEARS.fullmatch(normal)
    machine = _years(match, "") if match else read_normal(normal)
    if not text:
        return machine
    dates, vague = _read_text(text, conventions)
    if machine.status != "read":
        return dates
    if dates.status == "unreadable":
        return replace(machine, text_unreadable=text != normal, impossible=dates.impossible, text=text)
    if dates.status == "undated":
        return dates if dates.open_end else replace(machine, estimated=True, inferred=True, text=text)
    if (dates.begin, dates.end) != (machine.begin, machine.end) and contradicts(dates, machine, vague):
        return replace(dates, contradicts_normal=True, normal=DateSpan(machine.begin, machine.end))
    return dates


def _years(match: re.Match[str], text: str) -> UnitDates:
    begin, end = date(int(match[1]), 1, 1), date(int(match[2] or match[1]), 12, 31)
    return UnitDates("read", begin, end, reversed=begin > end, text=text)


def _read_text(text: str, conventions: DateConventions) -> tuple[UnitDates, bool]:
    """The dates, and whether the text names a period, such as a century, whose limits are a convention."""
    if match := _YEARS.fullmatch(text):
        return _years(match, text), False
    if match := _DAYS.fullmatch(text):
        with suppress(ValueError):  # the grammar knows what 00.05.1950 and 31.02.1950 are
            begin = date(int(match[3]), int(match[2]), int(match[1]))
            end = date(int(match[6]), int(match[5]), int(match[4])) if match[4] else begin
            return UnitDates("read", begin, end, reversed=begin > end, precision="day", text=text), False
    try:
        written = parse(text, conventions)
        dates = meaning(written, text)
    except UnreadableDateError as error:
        return UnitDates("unreadable", impossible=isinstance(error, ImpossibleDateError), text=text), False
    ends = [end for found in (*written.main, *written.front, *written.behind) for end in found.ends]
    return dates, any(end.point and (end.point.kind != "calendar" or end.marks) for end in ends)
