"""What a date text means."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal

DatePrecision = Literal["day", "month", "year"]

# Anything outside these is a typing error or a number of another kind.
FIRST_YEAR = 500
LAST_YEAR = 2199


class UnreadableDateError(ValueError):
    """The text is not a date, or could mean more than one. Never leaves this package."""


class ImpossibleDateError(UnreadableDateError):
    """The text has the form of a date, but the calendar has no such day or month."""


@dataclass(frozen=True, slots=True)
class DateSpan:
    """A first and a last day, both included; None where that end is open."""

    begin: date | None
    end: date | None


@dataclass(frozen=True, slots=True)
class UnitDates:
    """The dates of one unit. `begin` and `end` are the main span, from which protection periods count."""

    status: Literal["read", "undated", "unreadable"]
    begin: date | None = None
    end: date | None = None
    earlier: tuple[DateSpan, ...] = ()
    later: tuple[DateSpan, ...] = ()
    gaps: tuple[DateSpan, ...] = ()
    estimated: bool = False
    open_begin: bool = False
    open_end: bool = False
    reversed: bool = False  # then, and only then, begin > end
    contradicts_normal: bool = False
    precision: DatePrecision = "year"  # the finest in the main span
    text_unreadable: bool = False  # there is a text, but the span had to come from @normal
    impossible: bool = False  # the text is unreadable because it names a day such as 31 February
    inferred: bool = False  # in square brackets, or given after "ohne Datum"
    partly_undated: bool = False  # "1952-1953, o. Dat."
    misplaced_brackets: bool = False  # a date bracketed in front is not earlier, or one behind not later
    normal: DateSpan | None = None  # what @normal says, where it contradicts the text
    text: str = field(default="", compare=False)  # what was read, for `spell`
