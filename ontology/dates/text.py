"""Reads a whole date text: the main span with its gaps, and the dates in round brackets around it."""

import re
from datetime import date
from typing import NamedTuple

from faszikel.ontology.dates.conventions import DateConventions
from faszikel.ontology.dates.model import ONE_DAY, DatePrecision, DateSpan, UnitDates, UnreadableDateError
from faszikel.ontology.dates.ranges import ESTIMATE_QUALIFIERS, DateRange, RangeEnd, is_reversed, read_ranges
from faszikel.ontology.dates.tokens import tokenize

_MAX_TEXT_LENGTH = 4000
_ROUND_BRACKETS = re.compile(r"\(([^()]*)\)")
_BRACES = re.compile(r"\{([^{}]*)\}")  # written for round brackets, as in "{1817} 1842-1924"
# Finds a bracket, written as "#", that stands in the place of a range's beginning or end.
_BRACKET_AS_RANGE_END = re.compile(r"(?:^|,)[ #]*#\s*[-/]|[-/]\s*#[ #]*(?:,|$)")
_NONZERO_DIGIT = re.compile("[1-9]")
_PRECISIONS_FINEST_FIRST: tuple[DatePrecision, ...] = ("day", "month", "year")


class ParsedDateText(NamedTuple):
    """The ranges of a date text, grouped by where they stand in it."""

    main: list[DateRange]
    bracketed_before: list[DateRange]  # (1943) 1950-1960
    bracketed_within: list[DateRange]  # 1950 (1955), 1960
    bracketed_after: list[DateRange]  # 1950-1960 (1975)
    inferred: bool  # in square brackets, or given after "ohne Datum"
    undated: list[DateRange]  # the items that name no day


def parse_date_text(text: str, conventions: DateConventions) -> ParsedDateText:
    """Split a text into its ranges, or raise UnreadableDateError."""
    if len(text) > _MAX_TEXT_LENGTH:
        raise UnreadableDateError
    text = _BRACES.sub(r"(\1)", text)
    parts = _ROUND_BRACKETS.split(tokenize(text))
    # The bracket inside[n] stands between outside[n] and outside[n + 1].
    outside, inside = parts[::2], parts[1::2]
    # In "1950-(1955)" the bracket may hold the end itself.
    if inside and _BRACKET_AS_RANGE_END.search("#".join(outside)):
        raise UnreadableDateError
    main = read_ranges(" ".join(outside), conventions)
    before: list[DateRange] = []
    within: list[DateRange] = []
    after: list[DateRange] = []
    dated_indexes = []
    if inside:
        dated_indexes = [index for index, part in enumerate(outside) if _NONZERO_DIGIT.search(part)]
    for index, bracket in enumerate(inside):
        ranges = read_ranges(bracket, conventions)
        if not ranges or any(map(is_reversed, ranges)):
            raise UnreadableDateError
        if not dated_indexes or "bulk" in bracket or outside[index].endswith("undated "):
            main += ranges
        elif index < dated_indexes[0]:
            before += ranges
        elif index >= dated_indexes[-1]:
            after += ranges
        else:
            within += ranges
    undated = [item for item in (*main, *before, *within, *after) if not (item.begin or item.end)]
    if undated:
        main, before, within, after = map(_without_undated, (main, before, within, after))
    if len(main) > 1 and any(map(is_reversed, main)):
        raise UnreadableDateError
    all_bracketed = bool(inside) and not dated_indexes
    if all_bracketed and main and "," not in "".join(outside):
        undated = []  # in "o. D. (1950)" the bracket supplies the missing date
    text_outside = _ROUND_BRACKETS.sub("", text) if inside else text
    follows_undated = any(end.point and "undated" in end.qualifiers for end in _ends_of(main))
    inferred = all_bracketed or "[" in text_outside or follows_undated
    return ParsedDateText(main, before, within, after, inferred, undated)


def _without_undated(ranges: list[DateRange]) -> list[DateRange]:
    return [date_range for date_range in ranges if date_range.begin or date_range.end]


def _ends_of(ranges: list[DateRange]) -> list[RangeEnd]:
    return [end for date_range in ranges for end in date_range.ends]


def is_vague(parsed: ParsedDateText) -> bool:
    """True if a date is qualified, or is a period such as a century. Its limits are then a matter of convention."""
    ends = _ends_of([*parsed.main, *parsed.bracketed_before, *parsed.bracketed_after])
    return any(end.point.kind != "calendar" or end.qualifiers for end in ends if end.point)


def to_unit_dates(parsed: ParsedDateText, text: str) -> UnitDates:
    """Work out the main span of a parsed text, with its gaps, its bracketed spans and its flags."""
    main = parsed.main
    has_open_item = any("open" in end.qualifiers for end in _ends_of(parsed.undated))
    if not main:
        if parsed.bracketed_before or parsed.bracketed_within or parsed.bracketed_after:
            raise UnreadableDateError
        return UnitDates("undated", open_end=has_open_item, text=text)
    if has_open_item:  # "1950, 31.12.9999" is open from its latest range on
        latest_begin = max(date_range.begin or date_range.end or date.min for date_range in main)
        main = [*main, DateRange(latest_begin, None, ())]
    first = min([date_range.begin or date.min for date_range in main])
    last = max([date_range.end or date.max for date_range in main])
    ends = _ends_of(main)
    precisions = {end.point.precision for end in ends if end.point}
    estimated = parsed.inferred or any(map(_is_estimate, ends))
    earlier, later = list(parsed.bracketed_before), list(parsed.bracketed_after)
    for date_range in parsed.bracketed_within:
        if date_range.begin and date_range.begin < first:
            earlier.append(date_range)
        else:
            later.append(date_range)
    return UnitDates(
        "read",
        None if first == date.min else first,
        None if last == date.max else last,
        earlier=tuple([_earlier_span(date_range, first) for date_range in earlier]),
        later=tuple([_later_span(date_range, last) for date_range in later]),
        gaps=_find_gaps(main),
        estimated=estimated,
        open_begin=first == date.min,
        open_end=last == date.max,
        reversed=first > last,
        precision=next(precision for precision in _PRECISIONS_FINEST_FIRST if precision in precisions),
        inferred=parsed.inferred,
        partly_undated=bool(parsed.undated),
        misplaced_brackets=not estimated and first <= last and _has_misplaced_brackets(parsed, first, last),
        text=text,
    )


def _is_estimate(end: RangeEnd) -> bool:
    if not end.point:
        return False
    return end.point.estimated or "between" in end.qualifiers or bool(end.qualifiers & ESTIMATE_QUALIFIERS)


def _earlier_span(bracketed: DateRange, main_begin: date) -> DateSpan:
    """Return the days of a bracket before the main span. An open range, as in (1656-) 1715, runs up to it."""
    if bracketed.end is None and bracketed.begin is not None and bracketed.begin < main_begin:
        return DateSpan(bracketed.begin, main_begin - ONE_DAY)
    return DateSpan(bracketed.begin, bracketed.end)


def _later_span(bracketed: DateRange, main_end: date) -> DateSpan:
    """Return the days of a bracket after the main span. An open range, as in 1806 (-1810), runs on from it."""
    if bracketed.begin is None and bracketed.end is not None and bracketed.end > main_end:
        return DateSpan(main_end + ONE_DAY, bracketed.end)
    return DateSpan(bracketed.begin, bracketed.end)


def _has_misplaced_brackets(parsed: ParsedDateText, main_begin: date, main_end: date) -> bool:
    """True if a bracket before the main span is not earlier than that span, or a bracket after it not later."""
    for bracketed in parsed.bracketed_before:
        if main_begin != date.min and bracketed.begin and bracketed.begin >= main_begin:
            return True
    for bracketed in parsed.bracketed_after:
        if main_end != date.max and bracketed.end and bracketed.end <= main_end:
            return True
    return False


def _find_gaps(ranges: list[DateRange]) -> tuple[DateSpan, ...]:
    """Return the spans between the ranges that none of the ranges covers."""
    spans = sorted([(date_range.begin or date.min, date_range.end or date.max) for date_range in ranges])
    gaps = []
    _, covered_until = spans[0]
    for begin, end in spans[1:]:
        if begin - covered_until > ONE_DAY:
            gaps.append(DateSpan(covered_until + ONE_DAY, begin - ONE_DAY))
        covered_until = max(covered_until, end)
    return tuple(gaps)
