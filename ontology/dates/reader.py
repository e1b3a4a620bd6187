"""The entry point for reading dates: from a text, from EAD's normal attribute, or from both."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import lru_cache

from faszikel.ontology.dates.conventions import DateConventions
from faszikel.ontology.dates.model import DateSpan, ImpossibleDateError, UnitDates, UnreadableDateError
from faszikel.ontology.dates.normal import dates_contradict, read_normal
from faszikel.ontology.dates.text import is_vague, parse_date_text, to_unit_dates

_DEFAULT_CONVENTIONS = DateConventions()
# Most dates are plain years or days, which need none of the grammar.
_YEAR = "(1[0-9]{3}|20[0-9]{2})"
_YEAR_RANGE = re.compile(rf"{_YEAR}(?: ?[-–/] ?{_YEAR})?")
_PADDED_YEAR_RANGE = re.compile(rf"{_YEAR}-01-01/{_YEAR}-12-31")
_DAY = rf"([0-9][0-9]?)\.([0-9][0-9]?)\.{_YEAR}"
_DAY_RANGE = re.compile(rf"{_DAY}(?: ?[-–] ?{_DAY})?")


@lru_cache(maxsize=16384)
def read_dates(text: str, conventions: DateConventions = _DEFAULT_CONVENTIONS, normal: str = "") -> UnitDates:
    """Read the dates of a unit. A text that is no date, or is ambiguous, gets the status "unreadable".

    The text has priority. `normal` is used where the text is missing, says "undated" or cannot be read.
    """
    text, normal = text.strip(), normal.strip()
    if not normal:
        from_text, _ = _read_text(text, conventions)
        return from_text
    match = _PADDED_YEAR_RANGE.fullmatch(normal) or _YEAR_RANGE.fullmatch(normal)
    from_normal = _read_year_range(match, "") if match else read_normal(normal)
    if not text:
        return from_normal
    from_text, text_is_vague = _read_text(text, conventions)
    if from_normal.status != "read":
        return from_text
    if from_text.status == "unreadable":
        return replace(
            from_normal, text_unreadable=text != normal, impossible=from_text.impossible, text=text
        )
    if from_text.status == "undated":
        if from_text.open_end:
            return from_text
        return replace(from_normal, estimated=True, inferred=True, text=text)
    spans_differ = (from_text.begin, from_text.end) != (from_normal.begin, from_normal.end)
    if spans_differ and dates_contradict(from_text, from_normal, text_is_vague):
        return replace(
            from_text, contradicts_normal=True, normal=DateSpan(from_normal.begin, from_normal.end)
        )
    return from_text


def _read_year_range(match: re.Match[str], text: str) -> UnitDates:
    begin, end = date(int(match[1]), 1, 1), date(int(match[2] or match[1]), 12, 31)
    return UnitDates("read", begin, end, reversed=begin > end, text=text)


def _read_day_range(match: re.Match[str], text: str) -> UnitDates:
    begin = date(int(match[3]), int(match[2]), int(match[1]))
    end = date(int(match[6]), int(match[5]), int(match[4])) if match[4] else begin
    return UnitDates("read", begin, end, reversed=begin > end, precision="day", text=text)


def _read_text(text: str, conventions: DateConventions) -> tuple[UnitDates, bool]:
    """Return the dates of a text, and whether the text is vague (see `is_vague`)."""
    if match := _YEAR_RANGE.fullmatch(text):
        return _read_year_range(match, text), False
    if match := _DAY_RANGE.fullmatch(text):
        with suppress(ValueError):  # 00.05.1950 and 31.02.1950 are left to the grammar
            return _read_day_range(match, text), False
    try:
        parsed = parse_date_text(text, conventions)
        return to_unit_dates(parsed, text), is_vague(parsed)
    except UnreadableDateError as error:
        return UnitDates("unreadable", impossible=isinstance(error, ImpossibleDateError), text=text), False
