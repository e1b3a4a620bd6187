"""A whole date text: the main span with its gaps, and the dates in round brackets around it."""

import re
from datetime import date
from typing import NamedTuple

from faszikel.ontology.dates.conventions import DateConventions
from faszikel.ontology.dates.model import DatePrecision, DateSpan, UnitDates, UnreadableDateError
from faszikel.ontology.dates.points import DAY
from faszikel.ontology.dates.ranges import ESTIMATES, DateRange, is_reversed, read_ranges
from faszikel.ontology.dates.tokens import tokens

_LONGEST_TEXT = 4000
_BRACKETS = re.compile(r"\(([^()]*)\)")
_BRACES = re.compile(r"\{([^{}]*)\}")  # for round brackets, as in "{1817} 1842-1924"
_FINEST_FIRST: tuple[DatePrecision, ...] = ("day", "month", "year")


class ParsedDateText(NamedTuple):
    """A text's ranges by where they stand."""

    main: list[DateRange]
    front: list[DateRange]
    among: list[DateRange]
    behind: list[DateRange]
    inferred: bool
    undated: list[DateRange]  # the items that name no day


def parse(text: str, conventions: DateConventions) -> ParsedDateText:
    """Take a text apart, or raise UnreadableError."""
    if len(text) > _LONGEST_TEXT:
        raise UnreadableDateError
    text = _BRACES.sub(r"(\1)", text)
    parts = _BRACKETS.split(tokens(text))
    outside, inside = parts[::2], parts[1::2]
    # In "1950-(1955)" the bracket may hold the end itself.
    if inside and re.search(r"(?:^|,)[ #]*#\s*[-/]|[-/]\s*#[ #]*(?:,|$)", "#".join(outside)):
        raise UnreadableDateError
    main = read_ranges(" ".join(outside), conventions)
    front: list[DateRange] = []
    among: list[DateRange] = []
    behind: list[DateRange] = []
    dated = [index for index, part in enumerate(outside) if re.search("[1-9]", part)] if inside else []
    for index, part in enumerate(inside):
        ranges = read_ranges(part, conventions)
        if not ranges or any(map(is_reversed, ranges)):
            raise UnreadableDateError
        if not dated or "bulk" in part or outside[index].endswith("undated "):
            main += ranges
        else:
            (front if index < dated[0] else behind if index >= dated[-1] else among).extend(ranges)
    undated = [found for found in (*main, *front, *among, *behind) if not (found.begin or found.end)]
    main, front, among, behind = (
        [found for found in group if found.begin or found.end] for group in (main, front, among, behind)
    )
    if len(main) > 1 and any(map(is_reversed, main)):
        raise UnreadableDateError
    only_bracketed = bool(inside) and not dated
    if only_bracketed and "," not in "".join(outside) and main:
        undated = []  # "o. D. (1950)" dates what had no date
    inferred = (
        only_bracketed
        or "[" in (re.sub(r"\([^()]*\)", "", text) if inside else text)
        or any(end.point and "undated" in end.marks for found in main for end in found.ends)
    )
    return ParsedDateText(main, front, among, behind, inferred, undated)


def meaning(written: ParsedDateText, text: str) -> UnitDates:
    main = written.main
    if not main:
        if written.front or written.among or written.behind:
            raise UnreadableDateError
        is_open = any("open" in end.marks for found in written.undated for end in found.ends)
        return UnitDates("undated", open_end=is_open, text=text)
    if any("open" in end.marks for found in written.undated for end in found.ends):
        main = [*main, DateRange(max(found.begin or found.end or date.min for found in main), None, ())]
    first = min([found.begin or date.min for found in main])
    last = max([found.end or date.max for found in main])
    ends = [end for found in main for end in found.ends]
    precisions = {end.point.precision for end in ends if end.point}
    estimated = written.inferred or any(
        end.point and (end.point.estimated or end.marks & ESTIMATES or "between" in end.marks) for end in ends
    )
    front = written.front + [found for found in written.among if (found.begin or first) < first]
    behind = written.behind + [found for found in written.among if (found.begin or first) >= first]
    return UnitDates(
        "read",
        None if first == date.min else first,
        None if last == date.max else last,
        earlier=tuple([_before(found, first) for found in front]),
        later=tuple([_behind(found, last) for found in behind]),
        gaps=_gaps(main),
        estimated=estimated,
        open_begin=first == date.min,
        open_end=last == date.max,
        reversed=first > last,
        precision=next(precision for precision in _FINEST_FIRST if precision in precisions),
        inferred=written.inferred,
        partly_undated=bool(written.undated),
        misplaced_brackets=not estimated and first <= last and _misplaced(written, first, last),
        text=text,
    )


def _before(found: DateRange, first: date) -> DateSpan:
    """An open bracket, as in (1656-) 1715, runs up to the main span."""
    runs_up = found.end is None and found.begin is not None and found.begin < first
    return DateSpan(found.begin, first - DAY if runs_up else found.end)


def _behind(found: DateRange, last: date) -> DateSpan:
    runs_on = found.begin is None and found.end is not None and found.end > last
    return DateSpan(last + DAY if runs_on else found.begin, found.end)


def _misplaced(written: ParsedDateText, first: date, last: date) -> bool:
    return any(first != date.min and found.begin and found.begin >= first for found in written.front) or any(
        last != date.max and found.end and found.end <= last for found in written.behind
    )


def _gaps(ranges: list[DateRange]) -> tuple[DateSpan, ...]:
    spans = sorted([(found.begin or date.min, found.end or date.max) for found in ranges])
    gaps = []
    reached = spans[0][1]
    for begin, end in spans[1:]:
        if begin - reached > DAY:
            gaps.append(DateSpan(reached + DAY, begin - DAY))
        reached = max(reached, end)
    return tuple(gaps)
