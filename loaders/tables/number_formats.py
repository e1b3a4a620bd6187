"""Writes a workbook's number as its cell's format asks: as a date, as a time, or with leading zeros."""

import math
import re
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from faszikel.loaders.tables.grid import DateCell

# Formats that a workbook names by number alone (ECMA-376, 18.8.30). 14 looks different in each country.
BUILT_IN_FORMATS = {
    2: "0.00",
    4: "0.00",
    9: "0%",
    10: "0.00%",
    **dict.fromkeys((14, 15, 16, *range(27, 37), *range(50, 59)), "yyyy-mm-dd"),
    17: "yyyy-mm",
    **dict.fromkeys((18, 20), "h:mm"),
    **dict.fromkeys((19, 21, 45, 46, 47), "h:mm:ss"),
    22: "yyyy-mm-dd h:mm",
}

_SECONDS_PER_DAY = 86_400
# The pieces of a format code whose letters stand for no date or time: literal text, padding, colours and keywords.
_NOT_A_PLACEHOLDER = re.compile(r'"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]|general|standard|am/pm', re.I)
_PLAIN_NUMBER_CODE = re.compile(
    r'((?:"[^"]*"|\\.| )*)'  # text before the number
    r"[#,]*(0[0,]*)?"  # a zero for each digit that is always shown
    r"(?:\.(0*)#*)?"  # the same for the decimals
    r"(%?)"
    r'((?:"[^"]*"|\\.| )*)'  # text after the number
)


class _CellFormat(NamedTuple):
    date: str = ""  # a template for str.format
    time: str = ""  # "h:mm" or "h:mm:ss"
    prefix: str = ""
    min_digits: int = 0
    min_decimals: int = 0
    is_percent: bool = False
    suffix: str = ""


def _unquote(code: str) -> str:
    """Return the literal text of a format code, without its quotation marks and backslashes."""
    return re.sub(r'"([^"]*)"|\\(.)', lambda match: match[1] or match[2] or "", code)


def _time_format(placeholders: str) -> str:
    if "s" in placeholders:
        return "h:mm:ss"
    return "h:mm" if "h" in placeholders else ""


@lru_cache(maxsize=1024)
def _parse_format(code: str) -> _CellFormat:
    """Parse a format code. Only its first section counts, which is the one for positive numbers."""
    placeholders = _NOT_A_PLACEHOLDER.sub("", code).partition(";")[0].lower()
    time = _time_format(placeholders)
    # The year always has four digits and the order is never month first, so that no date is ambiguous.
    has_points = "." in code and not placeholders.startswith("y")
    if "d" in placeholders:
        return _CellFormat("{0.day:02}.{0.month:02}.{0.year}" if has_points else "{0.year}-{0:%m-%d}", time)
    # In a time without a year, "m" means minutes.
    if "m" in placeholders and ("y" in placeholders or not time):
        return _CellFormat("{0.month:02}.{0.year}" if has_points else "{0.year}-{0.month:02}")
    if "y" in placeholders:
        return _CellFormat("{0.year}")
    plain = _PLAIN_NUMBER_CODE.fullmatch(code.partition(";")[0])
    if time or not plain:
        return _CellFormat(time=time)
    prefix, digits, decimals, percent, suffix = plain.groups("")
    return _CellFormat(
        prefix=_unquote(prefix),
        min_digits=digits.count("0"),
        min_decimals=len(decimals),
        is_percent=bool(percent),
        suffix=_unquote(suffix),
    )


def _format_time(seconds: int, time_format: str) -> str:
    text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}"
    return f"{text}:{seconds % 60:02}" if time_format == "h:mm:ss" or seconds % 60 else text


def _day_zero(days: int, counts_from_1904: bool) -> datetime:
    """Return the day from which a workbook counts this number of days."""
    if counts_from_1904:
        return datetime(1904, 1, 1)
    # Excel counts a 29 February 1900. LibreOffice does not, and counts backwards for older dates.
    return datetime(1899, 12, 31 if 0 < days < 60 else 30)


def _format_date_or_time(value: float, cell_format: _CellFormat, counts_from_1904: bool) -> DateCell:
    total_seconds = round(value * _SECONDS_PER_DAY)
    if not cell_format.date:
        return DateCell(_format_time(total_seconds, cell_format.time))
    days, seconds = divmod(total_seconds, _SECONDS_PER_DAY)
    text = cell_format.date.format(_day_zero(days, counts_from_1904) + timedelta(days))
    if cell_format.time and seconds:
        text += f" {_format_time(seconds, cell_format.time)}"
    return DateCell(text)


def format_cell_number(value: float, code: str = "", counts_from_1904: bool = False) -> str:
    """Return a number as its cell shows it, but never rounded and without thousands separators."""
    if not math.isfinite(value):
        return str(value)
    cell_format = _parse_format(code)
    # Beyond these limits, the year could be outside 1 to 9999.
    if (cell_format.date or cell_format.time) and -600_000 < value < 2_900_000:
        return _format_date_or_time(value, cell_format, counts_from_1904)
    factor, percent_sign = (100, "%") if cell_format.is_percent else (1, "")
    # Fifteen digits are all that a spreadsheet keeps; more would show 0.30000000000000004.
    exact = Decimal(f"{abs(value) * factor:.15g}")
    whole, _, fraction = f"{exact:f}".partition(".")
    number = whole.zfill(cell_format.min_digits)
    if fraction := fraction.ljust(cell_format.min_decimals, "0"):
        number += f".{fraction}"
    sign = "-" if value < 0 else ""
    return f"{cell_format.prefix}{sign}{number}{percent_sign}{cell_format.suffix}".strip()
