"""The text of a workbook's number, by the cell's format: dates, times, leading zeros and all."""

import math
import re
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from faszikel.loaders.tables.grid import DateCell

# Formats that a workbook names by number alone (ECMA-376, 18.8.30). 14 looks different in each country.
BUILT_IN = {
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

_NO_DIGIT = re.compile(r'"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]|general|standard|am/pm', re.I)
_PLAIN = re.compile(r'((?:"[^"]*"|\\.| )*)([#,]*)(0[0,]*)?(?:\.(0*)#*)?(%?)((?:"[^"]*"|\\.| )*)')


class _Format(NamedTuple):
    date: str = ""  # a template for str.format
    time: str = ""  # "h:mm" or "h:mm:ss"
    before: str = ""
    digits: int = 0
    decimals: int = 0
    percent: bool = False
    after: str = ""


def _literal(code: str) -> str:
    return re.sub(r'"([^"]*)"|\\(.)', lambda match: match[1] or match[2] or "", code)


@lru_cache(maxsize=1024)
def _read_format(code: str) -> _Format:
    letters = _NO_DIGIT.sub("", code).partition(";")[0].lower()
    time = "h:mm:ss" if "s" in letters else "h:mm" if "h" in letters else ""
    if "d" in letters or "y" in letters or ("m" in letters and not time):
        # The year always has four digits and the order is never month first, so that nothing is ambiguous.
        dotted = "." in code and not letters.startswith("y")
        if "d" in letters:
            return _Format("{0.day:02}.{0.month:02}.{0.year}" if dotted else "{0.year}-{0:%m-%d}", time)
        if "m" in letters:
            return _Format("{0.month:02}.{0.year}" if dotted else "{0.year}-{0.month:02}")
        return _Format("{0.year}")
    if time or not (plain := _PLAIN.fullmatch(code.partition(";")[0])):
        return _Format(time=time)
    before, _, zeros, decimals, percent, after = plain.groups("")
    return _Format("", "", _literal(before), zeros.count("0"), len(decimals), bool(percent), _literal(after))


def _clock(seconds: int, code: str) -> str:
    text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}"
    return f"{text}:{seconds % 60:02}" if code == "h:mm:ss" or seconds % 60 else text


def _moment(value: float, shape: _Format, from_1904: bool) -> DateCell:
    days, seconds = divmod(round(value * 86400), 86400)
    if not shape.date:
        return DateCell(_clock(days * 86400 + seconds, shape.time))
    # Excel counts a 29 February 1900. LibreOffice does not, and counts backwards for older dates.
    start = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 31 if 0 < days < 60 else 30)
    text = shape.date.format(start + timedelta(days))
    return DateCell(f"{text} {_clock(seconds, shape.time)}" if shape.time and seconds else text)


def number_text(value: float, code: str = "", from_1904: bool = False) -> str:
    """The number as its cell shows it, but never rounded and without thousands separators."""
    if not math.isfinite(value):
        return str(value)
    shape = _read_format(code)
    if (shape.date or shape.time) and -600_000 < value < 2_900_000:
        return _moment(value, shape, from_1904)
    # Fifteen digits are all that a spreadsheet keeps; more would show 0.30000000000000004.
    exact = Decimal(f"{abs(value) * (100 if shape.percent else 1):.15g}")
    whole, _, fraction = f"{exact:f}".partition(".")
    fraction = fraction.ljust(shape.decimals, "0")
    number = "-" * (value < 0) + whole.zfill(shape.digits) + (f".{fraction}" if fraction else "")
    return f"{shape.before}{number}{'%' * shape.percent}{shape.after}".strip()
