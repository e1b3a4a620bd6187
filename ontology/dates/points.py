"""Reads a single date: a day, month, year, season, decade or century, or a part of a year or century."""

from datetime import date
from typing import NamedTuple

from faszikel.ontology.dates.conventions import DateConventions
from faszikel.ontology.dates.model import (
    FIRST_YEAR,
    LAST_YEAR,
    ONE_DAY,
    DatePrecision,
    ImpossibleDateError,
    UnreadableDateError,
)
from faszikel.ontology.dates.words import MONTHS

# The first and last month of each season. A month beyond 12 lies in the next year.
_SEASONS = {
    "spring": (3, 5),
    "summer": (6, 8),
    "autumn": (9, 11),
    "winter": (12, 14),
    "summerterm": (4, 9),
    "winterterm": (10, 15),
}
_PARTS_PER_WHOLE = {"half": 2, "third": 3, "quarter": 4}
_FRACTION_NAMES = {"half": "Hälfte", "third": "Drittel", "quarter": "Viertel"}
_PHASE_NAMES = {"early": "Anfang", "mid": "Mitte", "late": "Ende"}
_PATTERN_LETTERS = (
    dict.fromkeys(MONTHS, "M")
    | dict.fromkeys(_SEASONS, "S")
    | dict.fromkeys(_PARTS_PER_WHOLE, "F")
    | dict.fromkeys(_PHASE_NAMES, "P")
    | {f"R{number}": "R" for number in range(1, 22)}
    | {"century": "C", "decade": "D", "last": "L"}
)
# The order of year, month and day in each pattern of a calendar date.
_CALENDAR_ORDERS = {
    "Y": "y",
    **dict.fromkeys(("NY", "MY"), "my"),
    **dict.fromkeys(("YN", "YM"), "ym"),
    **dict.fromkeys(("NNY", "NMY", "NRY"), "dmy"),
    **dict.fromkeys(("YNN", "YMN", "YRN"), "ymd"),
    "MNY": "mdy",
    "YNM": "ydm",
}
# The numbers that databases write for an unknown day or month.
_UNKNOWN = (0, 99)


class DatePoint(NamedTuple):
    """The days that one date covers. `kind` is "calendar" for a plain day, month or year."""

    begin: date
    end: date
    precision: DatePrecision = "year"
    kind: str = "calendar"  # or "century", "part of century", "period"
    estimated: bool = False
    # The German spelling, where the days cannot give it: for a century, its parts, and a Julian leap day.
    name: str = ""


def token_pattern(tokens: list[str]) -> str:
    """Return one letter for each token, such as "NMY" for the tokens of "3. Mai 1950".

    Y  year                M  month name                       P  phase (early, mid, late)
    N  one or two digits   S  season                           C  the word "century"
    R  Roman numeral       F  fraction (half, third, quarter)  D  the word "decade"
                                                               L  the word "last"
    """
    return "".join([_PATTERN_LETTERS.get(token) or _number_letter(token.rstrip(".")) for token in tokens])


def _number_letter(token: str) -> str:
    if not token.isdigit() or len(token) > 4:
        raise UnreadableDateError
    return "Y" if len(token) > 2 else "N"


def token_number(token: str) -> int:
    """Return the number that a token stands for: 5 for "5.", for "MAY" and for the Roman numeral "R5"."""
    return MONTHS.index(token) + 1 if token in MONTHS else int(token.strip("R."))


def read_point(tokens: list[str], conventions: DateConventions) -> DatePoint:
    """Read the tokens of one date. They must include its year or its century."""
    pattern = token_pattern(tokens)
    if pattern in _CALENDAR_ORDERS:
        return _read_calendar_date(tokens, pattern)
    pattern = pattern.replace("R", "N")
    if pattern in ("NC", "PNC", "NFNC", "LFNC"):
        return _read_century(tokens[:-2], token_number(tokens[-2]), conventions)
    if pattern in ("PY", "PMY", "PYD", "PSY"):
        # Nobody has defined where "Ende 1950" starts, so all of the year is covered.
        return read_point(tokens[1:], conventions)._replace(kind="period", estimated=True)
    if pattern in ("NFY", "LFY"):
        position, part_count = _read_fraction(tokens)
        year = _check_year(token_number(tokens[2]))
        return _month_span(year, 12 * (position - 1) // part_count + 1, 12 * position // part_count)
    if pattern in ("SY", "SYN", "SYY"):
        return _read_season(tokens)
    if pattern == "YS":
        return _read_season(tokens[::-1])
    if pattern == "YD":
        return _read_decade(tokens[0])
    raise UnreadableDateError


def _check_year(year: int) -> int:
    """Return the year, or raise UnreadableDateError if the number is too small or too large for a year."""
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise UnreadableDateError
    return year


def _last_day_of_month(year: int, month: int) -> date:
    return date(year + month // 12, month % 12 + 1, 1) - ONE_DAY


def _read_calendar_date(tokens: list[str], pattern: str) -> DatePoint:
    if pattern in ("NY", "YN"):
        # Without a dot between them, the smaller number may be anything. 1.950 is a year with a thousands mark.
        year_token = tokens[pattern.index("Y")]
        if not tokens[0].endswith(".") or len(year_token) < 4:
            raise UnreadableDateError
    parts = dict(zip(_CALENDAR_ORDERS[pattern], map(token_number, tokens), strict=True))
    if "M" in pattern and parts.get("d") == 99:
        raise UnreadableDateError
    return _calendar_point(_check_year(parts["y"]), parts.get("m", 0), parts.get("d", 0))


def _calendar_point(year: int, month: int, day: int) -> DatePoint:
    """Return the days that a calendar date covers. Its month or its day may be unknown."""
    if month in _UNKNOWN:
        if day > 31 and day not in _UNKNOWN:
            raise ImpossibleDateError
        kind = "calendar" if day in _UNKNOWN else "period"
        return DatePoint(date(year, 1, 1), date(year, 12, 31), kind=kind)
    if month > 12:
        raise ImpossibleDateError
    if day in _UNKNOWN:
        return DatePoint(date(year, month, 1), _last_day_of_month(year, month), "month")
    try:
        exact_day = date(year, month, day)
    except ValueError:
        is_julian_leap_day = (month, day) == (2, 29) and year % 100 == 0 and year <= 1700
        if is_julian_leap_day:
            # xsd:date has no such day, so the days on either side stand for it.
            return DatePoint(date(year, 2, 28), date(year, 3, 1), "day", name=f"29.02.{year}")
        raise ImpossibleDateError from None
    return DatePoint(exact_day, exact_day, "day")


def _month_span(year: int, first_month: int, last_month: int) -> DatePoint:
    return DatePoint(date(year, first_month, 1), _last_day_of_month(year, last_month), "month", "period")


def _read_season(tokens: list[str]) -> DatePoint:
    """Read a season and its year. A second year may follow, as in "Winter 1943/44"."""
    year = _check_year(token_number(tokens[1]))
    first_month, last_month = _SEASONS[tokens[0]]
    if len(tokens) == 3:
        if last_month <= 12 or token_number(tokens[2]) not in (year + 1, (year + 1) % 100):
            raise UnreadableDateError
    elif tokens[0] == "winter":
        first_month = 1  # a year has two winters, and both are covered
    return _month_span(year, first_month, last_month)._replace(estimated=True)


def _read_decade(token: str) -> DatePoint:
    year = _check_year(token_number(token))
    if year % 100 == 0:  # "the 1900s" may be a century
        raise UnreadableDateError
    return DatePoint(date(year, 1, 1), date(year + 9, 12, 31), kind="period")


def _read_fraction(tokens: list[str]) -> tuple[int, int]:
    """Return which part is meant and how many parts there are: (2, 3) for "2. Drittel"."""
    part_count = _PARTS_PER_WHOLE[tokens[1]]
    position = part_count if tokens[0] == "last" else token_number(tokens[0])
    if not 1 <= position <= part_count:
        raise UnreadableDateError
    return position, part_count


def _read_century(part_tokens: list[str], century: int, conventions: DateConventions) -> DatePoint:
    """Return a century or a part of it. `part_tokens` is empty, a phase, or the two tokens of a fraction."""
    base_year = _check_year((century - 1) * 100)
    position, part_count, part_name = 1, 1, ""
    is_phase = len(part_tokens) == 1
    if is_phase:
        # The beginning is the first quarter, and the end is the last. The middle is set below.
        position, part_count = (1, 4) if part_tokens == ["early"] else (4, 4)
        part_name = f"{_PHASE_NAMES[part_tokens[0]]} "
    elif part_tokens:
        position, part_count = _read_fraction(part_tokens)
        part_name = f"{position}. {_FRACTION_NAMES[part_tokens[1]]} "
    first_year = 100 * (position - 1) // part_count + conventions.century_starts_at
    last_year = 100 * position // part_count
    if part_tokens == ["mid"]:
        first_year, last_year = 50 - conventions.mid_century_years, 50 + conventions.mid_century_years
    return DatePoint(
        date(base_year + first_year, 1, 1),
        date(base_year + last_year, 12, 31),
        kind="part of century" if part_tokens else "century",
        estimated=is_phase,
        name=f"{part_name}{century}. Jh.",
    )
