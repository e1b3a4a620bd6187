"""One end of a range: a day, month, year, season, decade, century, or part of one."""

from datetime import date, timedelta
from typing import NamedTuple

from faszikel.ontology.dates.conventions import DateConventions
from faszikel.ontology.dates.model import (
    FIRST_YEAR,
    LAST_YEAR,
    DatePrecision,
    ImpossibleDateError,
    UnreadableDateError,
)
from faszikel.ontology.dates.words import MONTHS

DAY = timedelta(days=1)

# First and last month; beyond 12 is the next year.
_SEASONS = {
    "spring": (3, 5),
    "summer": (6, 8),
    "autumn": (9, 11),
    "winter": (12, 14),
    "summerterm": (4, 9),
    "winterterm": (10, 15),
}
_FRACTIONS = {"half": (2, "Hälfte"), "third": (3, "Drittel"), "quarter": (4, "Viertel")}
_PHASES = {"early": "Anfang", "mid": "Mitte", "late": "Ende"}
_LETTERS = (
    dict.fromkeys(MONTHS, "M")
    | dict.fromkeys(_SEASONS, "S")
    | dict.fromkeys(_FRACTIONS, "F")
    | dict.fromkeys(_PHASES, "P")
    | {f"R{number}": "R" for number in range(1, 22)}
    | {"century": "C", "decade": "D", "last": "L"}
)
# Which token of a calendar date is the year, month and day.
_ORDERS = {
    "Y": "y",
    **dict.fromkeys(("NY", "MY"), "my"),
    **dict.fromkeys(("YN", "YM"), "ym"),
    **dict.fromkeys(("NNY", "NMY", "NRY"), "dmy"),
    **dict.fromkeys(("YNN", "YMN", "YRN"), "ymd"),
    "MNY": "mdy",
    "YNM": "ydm",
}
_UNKNOWN = (0, 99)


class DatePoint(NamedTuple):
    """The days that one date covers. `kind` is "calendar" for a plain day, month or year."""

    begin: date
    end: date
    precision: DatePrecision = "year"
    kind: str = "calendar"  # or "century", "part of century", "period"
    estimated: bool = False
    name: str = ""  # the German name of a century or its part


def shape(words: list[str]) -> str:
    """A letter for each token: Year, Number, Roman, Month, Season, Fraction, Phase, Century, Decade, Last."""
    return "".join([_LETTERS.get(word) or _number_letter(word.rstrip(".")) for word in words])


def _number_letter(word: str) -> str:
    if not word.isdigit() or len(word) > 4:
        raise UnreadableDateError
    return "Y" if len(word) > 2 else "N"


def number(word: str) -> int:
    return MONTHS.index(word) + 1 if word in MONTHS else int(word.strip("R."))


def read_point(words: list[str], conventions: DateConventions) -> DatePoint:
    """Read a date that has its year or century."""
    letters = shape(words)
    if letters in _ORDERS:
        # Without its dot the number may be anything; 1.950 is a year with a thousands mark.
        if letters in ("NY", "YN") and (words[0][-1] != "." or len(words[letters.index("Y")]) < 4):
            raise UnreadableDateError
        parts = dict(zip(_ORDERS[letters], map(number, words), strict=True))
        if "M" in letters and parts.get("d") == 99:
            raise UnreadableDateError
        return _calendar(_year(parts["y"]), parts.get("m", 0), parts.get("d", 0))
    letters = letters.replace("R", "N")
    if letters in ("NC", "PNC", "NFNC", "LFNC"):
        return _century(words[:-2], number(words[-2]), conventions)
    if letters in ("PY", "PMY", "PYD", "PSY"):
        # Nobody has defined where "Ende 1950" starts, so all of the year is covered.
        return read_point(words[1:], conventions)._replace(kind="period", estimated=True)
    if letters in ("NFY", "LFY"):
        index, count = _fraction(words)
        return _months(_year(number(words[2])), 12 * (index - 1) // count + 1, 12 * index // count)
    if letters in ("SY", "YS", "SYN", "SYY"):
        return _season(words[::-1] if letters == "YS" else words)
    if letters == "YD" and (year := _year(number(words[0]))) % 100:  # the 1900s may be a century
        return DatePoint(date(year, 1, 1), date(year + 9, 12, 31), kind="period")
    raise UnreadableDateError


def _year(year: int) -> int:
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise UnreadableDateError
    return year


def _month_end(year: int, month: int) -> date:
    return date(year + month // 12, month % 12 + 1, 1) - DAY


def _calendar(year: int, month: int, day: int) -> DatePoint:
    if month in _UNKNOWN:
        if day > 31 and day not in _UNKNOWN:
            raise ImpossibleDateError
        return DatePoint(
            date(year, 1, 1), date(year, 12, 31), kind="calendar" if day in _UNKNOWN else "period"
        )
    if month > 12:
        raise ImpossibleDateError
    if day in _UNKNOWN:
        return DatePoint(date(year, month, 1), _month_end(year, month), "month")
    try:
        found = date(year, month, day)
    except ValueError:
        if (month, day) == (2, 29) and year % 100 == 0 and year <= 1700:
            # A Julian leap day, which xsd:date lacks: the days on either side stand for it.
            return DatePoint(date(year, 2, 28), date(year, 3, 1), "day", name=f"29.02.{year}")
        raise ImpossibleDateError from None
    return DatePoint(found, found, "day")


def _months(year: int, first: int, last: int) -> DatePoint:
    return DatePoint(date(year, first, 1), _month_end(year, last), "month", "period")


def _season(words: list[str]) -> DatePoint:
    year = _year(number(words[1]))
    first, last = _SEASONS[words[0]]
    if len(words) == 3:
        if last <= 12 or number(words[2]) not in (year + 1, (year + 1) % 100):
            raise UnreadableDateError
    elif words[0] == "winter":
        first = 1  # a year has two winters
    return _months(year, first, last)._replace(estimated=True)


def _fraction(words: list[str]) -> tuple[int, int]:
    count = _FRACTIONS[words[1]][0]
    index = count if words[0] == "last" else number(words[0])
    if not 1 <= index <= count:
        raise UnreadableDateError
    return index, count


def _century(part: list[str], century: int, conventions: DateConventions) -> DatePoint:
    base = _year((century - 1) * 100)
    index, count, name = 1, 1, ""
    if len(part) == 2:
        index, count = _fraction(part)
        name = f"{index}. {_FRACTIONS[part[1]][1]} "
    elif part:
        index, count, name = (1 if part == ["early"] else 4), 4, f"{_PHASES[part[0]]} "
    first, last = 100 * (index - 1) // count + conventions.century_starts_at, 100 * index // count
    if part == ["mid"]:
        first, last = 50 - conventions.mid_century_years, 50 + conventions.mid_century_years
    return DatePoint(
        date(base + first, 1, 1),
        date(base + last, 12, 31),
        kind="part of century" if part else "century",
        estimated=len(part) == 1,
        name=f"{name}{century}. Jh.",
    )
