"""The result of reading a date text, and the errors that can occur on the way."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Literal

DatePrecision = Literal["day", "month", "year"]

ONE_DAY = timedelta(days=1)

# A number outside these years is a typing error or a number of another kind.
FIRST_YEAR = 500
LAST_YEAR = 2199


class UnreadableDateError(ValueError):
    """The text is not a date, or is ambiguous. This error never leaves the package."""


class ImpossibleDateError(UnreadableDateError):
    """The text has the form of a date, but the calendar has no such day or month."""


@dataclass(frozen=True, slots=True)
class DateSpan:
    """A first and a last day, both included. Either is None where the span is open."""

    begin: date | None
    end: date | None


@dataclass(frozen=True, slots=True)
class UnitDates:
    """The dates of one unit. `begin` and `end` are the main span, from which protection periods count."""

    status: Literal["read", "undated", "unreadable"]
    begin: date | None = None
    end: date | None = None
    earlier: tuple[DateSpan, ...] = ()  # in round brackets before the main span
    later: tuple[DateSpan, ...] = ()  # in round brackets after the main span
    gaps: tuple[DateSpan, ...] = ()  # the days within the main span that no range covers
    estimated: bool = False
    open_begin: bool = False
    open_end: bool = False
    reversed: bool = False  # true exactly if begin > end
    contradicts_normal: bool = False
    precision: DatePrecision = "year"  # that of the most precise date in the main span
    text_unreadable: bool = False  # there is a text, but the span had to come from @normal
    impossible: bool = False  # the text is unreadable because it names a day such as 31 February
    inferred: bool = False  # in square brackets, or given after "ohne Datum"
    partly_undated: bool = False  # "1952-1953, o. Dat."
    # A bracket before the main span is not earlier than that span, or a bracket after it is not later.
    misplaced_brackets: bool = False
    normal: DateSpan | None = None  # the span of @normal, where it contradicts the text
    text: str = field(default="", compare=False)  # the text that was read, which spelling.py needs
