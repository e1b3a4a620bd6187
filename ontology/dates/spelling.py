"""Dates written as a guideline prescribes."""

import re
from datetime import date

from faszikel.ontology.dates.conventions import DateConventions
from faszikel.ontology.dates.model import DatePrecision, UnitDates, UnreadableDateError
from faszikel.ontology.dates.normal import begin_precision, end_precision
from faszikel.ontology.dates.points import DAY
from faszikel.ontology.dates.ranges import DateRange, RangeEnd
from faszikel.ontology.dates.reader import read_dates
from faszikel.ontology.dates.text import ParsedDateText, parse

_MONTHS = (
    *("Januar", "Februar", "März", "April", "Mai", "Juni"),
    *("Juli", "August", "September", "Oktober", "November", "Dezember"),
)
_BOUNDS = {"before": "vor", "after": "nach", "since": "ab"}
_WITHOUT_SPELLING = frozenset({"?", "following", "bulk"})


class _NoSpellingError(Exception):
    """The guideline has no way to say this."""


def spell(dates: UnitDates, conventions: DateConventions) -> str | None:
    """The text itself if the guideline allows it, else its spelling, or None if that would lose something."""
    if dates.status != "read" or dates.text_unreadable or (dates.reversed and dates.text):
        return None
    text = dates.text
    if text and (conventions.any_spelling or (len(text) == 4 and text.isdigit())):
        return text
    if dates.gaps and text and not conventions.gaps_allowed:
        return None
    if not text:
        return _from_days(dates, conventions)
    try:
        written = parse(text, conventions)
        spelled = _whole(written, conventions)
    except (_NoSpellingError, UnreadableDateError):
        return None
    if _allowed(text, spelled, conventions):
        return text
    if re.search(r"[\d.] ?[-–,]? ?\[|\][^)]*\d", text.replace("o. D.", "").replace("o.D.", "")):
        # Only a part is inferred, and brackets around the whole would hide which.
        plain = [re.sub(r"[\[\]]", "", form) for form in (text, spelled)]
        return text if _allowed(plain[0], plain[1], conventions) else None
    again = read_dates(spelled, conventions)
    same = all(
        getattr(again, name) == getattr(dates, name) for name in ("begin", "end", "earlier", "later", "gaps")
    )
    return spelled if same and again.estimated >= dates.estimated else None


def _allowed(text: str, spelled: str, conventions: DateConventions) -> bool:
    # The guidelines print an en dash where they ask for a hyphen, so the two count as one.
    text, spelled = text.replace("–", "-"), spelled.replace("–", "-")
    if conventions.any_separator:
        text, spelled = (re.sub(" ?- ?", "-", form) for form in (text, spelled))
    if conventions.year_first_allowed:
        text = re.sub(r"\b(\d{4})\.(\d\d)\.(\d\d)\b", r"\3.\2.\1", text)
        text = re.sub(r"\b(\d{4})\.(\d\d)\b", r"\2.\1", text)
    return text == spelled


def _from_days(dates: UnitDates, conventions: DateConventions) -> str | None:
    """Spell dates that came without a text."""
    if not dates.begin or not dates.end or dates.earlier or dates.later or dates.estimated:
        return None
    begins = [dates.begin, *(gap.end + DAY for gap in dates.gaps if gap.end)]
    ends = [*(gap.begin - DAY for gap in dates.gaps if gap.begin), dates.end]
    items = []
    for begin, end in zip(begins, ends, strict=True):
        precisions = (begin_precision(begin), end_precision(end))
        precision: DatePrecision = (
            "day" if "day" in precisions else "month" if "month" in precisions else "year"
        )
        items.append(
            _joined(_day(begin, precision, conventions), _day(end, precision, conventions), conventions)
        )
    return ", ".join(items)


def _whole(written: ParsedDateText, conventions: DateConventions) -> str:
    if written.undated or written.among or not written.main:
        raise _NoSpellingError
    if (written.front or written.behind) and not conventions.brackets_allowed:
        raise _NoSpellingError
    front, main, behind = (
        ", ".join(_range(found, conventions, bracketed) for found in ranges)
        for ranges, bracketed in ((written.front, True), (written.main, False), (written.behind, True))
    )
    # Where inferred dates and estimates have the same mark, once is enough.
    if written.inferred and not (
        conventions.inferred_form == conventions.circa_form
        and conventions.circa_form.format("").strip() in main
    ):
        main = conventions.inferred_form.format(main)
    return " ".join(filter(None, (front and f"({front})", main, behind and f"({behind})")))


def _range(found: DateRange, conventions: DateConventions, bracketed: bool) -> str:
    first, last = found.ends[0], found.ends[-1]
    if len(found.ends) > 2 or (len(found.ends) == 2 and first.marks & last.marks & _BOUNDS.keys()):
        raise _NoSpellingError
    if not first.point or not last.point:
        if bracketed or not conventions.open_ends_allowed or "?" in first.marks | last.marks:
            raise _NoSpellingError
        return f"ab {_end(first, conventions)}" if first.point else f"bis {_end(last, conventions)}"
    if "since" in first.marks and len(found.ends) == 2:
        first = RangeEnd(first.point, first.marks - {"since"})
    if "between" in first.marks:
        if not conventions.between_excludes_ends:
            raise _NoSpellingError
        return f"zwischen {_end(first, conventions)} und {_end(last, conventions)}"
    return _joined(_end(first, conventions), _end(last, conventions), conventions)


def _joined(first: str, last: str, conventions: DateConventions) -> str:
    return first if first == last else f"{first}{conventions.range_separator}{last}"


def _end(end: RangeEnd, conventions: DateConventions) -> str:
    point, marks = end
    if not point or point.kind == "period" or marks & _WITHOUT_SPELLING:
        raise _NoSpellingError
    if "since" in marks and not conventions.open_ends_allowed:
        raise _NoSpellingError
    if point.kind == "part of century" and not conventions.century_parts_allowed:
        text = _joined(str(point.begin.year), str(point.end.year), conventions)
        marks |= {"circa"} if point.estimated else set()
    else:
        text = point.name or _day(point.begin, point.precision, conventions)
    if "circa" in marks:
        text = conventions.circa_form.format(text)
    elif "about" in marks:
        text = conventions.about_form.format(text)
    return " ".join([*(word for mark, word in _BOUNDS.items() if mark in marks), text])


def _day(day: date, precision: DatePrecision, conventions: DateConventions) -> str:
    if precision == "year":
        return str(day.year)
    if conventions.month_names:
        month = f"{_MONTHS[day.month - 1]} {day.year}"
        return f"{day.day}. {month}" if precision == "day" else month
    month = f"{day.month:02}.{day.year}"
    return f"{day.day:02}.{month}" if precision == "day" else month
