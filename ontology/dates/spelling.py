"""Writes dates as a guideline prescribes. The guidelines are German, so the result is never translated."""

import re
from datetime import date

from faszikel.ontology.dates.conventions import DateConventions
from faszikel.ontology.dates.model import ONE_DAY, DatePrecision, UnitDates, UnreadableDateError
from faszikel.ontology.dates.normal import span_precision
from faszikel.ontology.dates.ranges import DateRange, RangeEnd
from faszikel.ontology.dates.reader import read_dates
from faszikel.ontology.dates.text import ParsedDateText, parse_date_text

_MONTH_NAMES = (
    *("Januar", "Februar", "März", "April", "Mai", "Juni"),
    *("Juli", "August", "September", "Oktober", "November", "Dezember"),
)
_BOUND_WORDS = {"before": "vor", "after": "nach", "since": "ab"}
_QUALIFIERS_WITHOUT_SPELLING = frozenset({"?", "following", "bulk"})
_DATE_OUTSIDE_SQUARE_BRACKETS = re.compile(r"[\d.] ?[-–,]? ?\[|\][^)]*\d")


class _NoSpellingError(Exception):
    """The guideline has no spelling for these dates."""


def spell(dates: UnitDates, conventions: DateConventions) -> str | None:
    """Return the dates in the guideline's spelling, or None if that spelling would lose information.

    A text that the guideline allows is returned unchanged.
    """
    text = dates.text
    if dates.status != "read" or dates.text_unreadable:
        return None
    if not text:
        return _spell_without_text(dates, conventions)
    if dates.reversed:
        return None
    is_plain_year = len(text) == 4 and text.isdigit()
    if conventions.any_spelling or is_plain_year:
        return text
    if dates.gaps and not conventions.gaps_allowed:
        return None
    try:
        spelled = _spell_parsed_text(parse_date_text(text, conventions), conventions)
    except (_NoSpellingError, UnreadableDateError):
        return None
    if _is_allowed_variant(text, spelled, conventions):
        return text
    if _is_partly_inferred(text):
        # Brackets around the whole would hide which part is inferred, so no other spelling is offered.
        is_allowed = _is_allowed_variant(_remove_brackets(text), _remove_brackets(spelled), conventions)
        return text if is_allowed else None
    return spelled if _keeps_meaning(dates, read_dates(spelled, conventions)) else None


def _is_partly_inferred(text: str) -> bool:
    """True if square brackets enclose only a part of the dates, as in "[1950]-1960"."""
    return bool(_DATE_OUTSIDE_SQUARE_BRACKETS.search(text.replace("o. D.", "").replace("o.D.", "")))


def _remove_brackets(text: str) -> str:
    return text.replace("[", "").replace("]", "")


def _keeps_meaning(original: UnitDates, reread: UnitDates) -> bool:
    """True if a new spelling covers the same days as the original, and an estimate is still an estimate."""
    if original.estimated and not reread.estimated:
        return False
    return all(
        getattr(reread, name) == getattr(original, name)
        for name in ("begin", "end", "earlier", "later", "gaps")
    )


def _is_allowed_variant(text: str, spelled: str, conventions: DateConventions) -> bool:
    """True if the text differs from the prescribed spelling only in ways that the guideline allows."""
    # The guidelines print an en dash where they ask for a hyphen, so the two count as the same.
    text, spelled = text.replace("–", "-"), spelled.replace("–", "-")
    if conventions.any_separator:
        text, spelled = (re.sub(" ?- ?", "-", form) for form in (text, spelled))
    if conventions.year_first_allowed:
        text = re.sub(r"\b(\d{4})\.(\d\d)\.(\d\d)\b", r"\3.\2.\1", text)
        text = re.sub(r"\b(\d{4})\.(\d\d)\b", r"\2.\1", text)
    return text == spelled


def _spell_without_text(dates: UnitDates, conventions: DateConventions) -> str | None:
    """Spell dates that came from the normal attribute alone."""
    if not dates.begin or not dates.end or dates.earlier or dates.later or dates.estimated:
        return None
    begins = [dates.begin, *(gap.end + ONE_DAY for gap in dates.gaps if gap.end)]
    ends = [*(gap.begin - ONE_DAY for gap in dates.gaps if gap.begin), dates.end]
    ranges = []
    for begin, end in zip(begins, ends, strict=True):
        precision = span_precision(begin, end)
        first, last = _spell_day(begin, precision, conventions), _spell_day(end, precision, conventions)
        ranges.append(_join_range(first, last, conventions))
    return ", ".join(ranges)


def _spell_parsed_text(parsed: ParsedDateText, conventions: DateConventions) -> str:
    """Spell the main span, and the bracketed dates before and after it."""
    if parsed.undated or parsed.bracketed_within or not parsed.main:
        raise _NoSpellingError
    if (parsed.bracketed_before or parsed.bracketed_after) and not conventions.brackets_allowed:
        raise _NoSpellingError
    text = _spell_ranges(parsed.main, conventions, bracketed=False)
    if parsed.inferred:
        # Where inferred dates and estimates have the same mark, the mark is written only once.
        circa_mark = conventions.circa_form.format("").strip()
        has_mark = conventions.inferred_form == conventions.circa_form and circa_mark in text
        if not has_mark:
            text = conventions.inferred_form.format(text)
    if parsed.bracketed_before:
        text = f"({_spell_ranges(parsed.bracketed_before, conventions, bracketed=True)}) {text}"
    if parsed.bracketed_after:
        text = f"{text} ({_spell_ranges(parsed.bracketed_after, conventions, bracketed=True)})"
    return text


def _spell_ranges(ranges: list[DateRange], conventions: DateConventions, bracketed: bool) -> str:
    return ", ".join([_spell_range(date_range, conventions, bracketed) for date_range in ranges])


def _spell_range(date_range: DateRange, conventions: DateConventions, bracketed: bool) -> str:
    if len(date_range.ends) > 2:
        raise _NoSpellingError
    first, last = date_range.ends[0], date_range.ends[-1]
    has_two_ends = len(date_range.ends) == 2
    if has_two_ends and first.qualifiers & last.qualifiers & _BOUND_WORDS.keys():  # vor 1943/44
        raise _NoSpellingError
    if not first.point or not last.point:
        if bracketed or not conventions.open_ends_allowed or "?" in first.qualifiers | last.qualifiers:
            raise _NoSpellingError
        if first.point:
            return f"ab {_spell_end(first, conventions)}"
        return f"bis {_spell_end(last, conventions)}"
    if has_two_ends and "since" in first.qualifiers:
        first = RangeEnd(first.point, first.qualifiers - {"since"})
    if "between" in first.qualifiers:
        if not conventions.between_excludes_ends:
            raise _NoSpellingError
        return f"zwischen {_spell_end(first, conventions)} und {_spell_end(last, conventions)}"
    return _join_range(_spell_end(first, conventions), _spell_end(last, conventions), conventions)


def _join_range(first: str, last: str, conventions: DateConventions) -> str:
    return first if first == last else f"{first}{conventions.range_separator}{last}"


def _spell_end(end: RangeEnd, conventions: DateConventions) -> str:
    """Spell one date with its qualifiers, such as "vor ca. 1900"."""
    point, qualifiers = end
    if not point or point.kind == "period" or qualifiers & _QUALIFIERS_WITHOUT_SPELLING:
        raise _NoSpellingError
    if "since" in qualifiers and not conventions.open_ends_allowed:
        raise _NoSpellingError
    if point.kind == "part of century" and not conventions.century_parts_allowed:
        text = _join_range(str(point.begin.year), str(point.end.year), conventions)
        if point.estimated:
            qualifiers |= {"circa"}
    else:
        text = point.name or _spell_day(point.begin, point.precision, conventions)
    if "circa" in qualifiers:
        text = conventions.circa_form.format(text)
    elif "about" in qualifiers:
        text = conventions.about_form.format(text)
    bounds = [word for bound, word in _BOUND_WORDS.items() if bound in qualifiers]
    return " ".join([*bounds, text])


def _spell_day(day: date, precision: DatePrecision, conventions: DateConventions) -> str:
    """Spell a day, or only its month or its year, as `precision` says."""
    if precision == "year":
        return str(day.year)
    if conventions.month_names:
        month = f"{_MONTH_NAMES[day.month - 1]} {day.year}"
        return f"{day.day}. {month}" if precision == "day" else month
    month = f"{day.month:02}.{day.year}"
    return f"{day.day:02}.{month}" if precision == "day" else month
