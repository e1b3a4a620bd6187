"""A whole date text: the main span with its gaps, and the dates in round brackets around it."""

import re
from datetime import date
from typing import NamedTuple

from faszikel.ontology.dates.conventions import DateConventions
from faszikel.ontology.dates.model import Dates, Precision, Span, UnreadableError
from faszikel.ontology.dates.points import DAY
from faszikel.ontology.dates.ranges import ESTIMATES, Range, is_reversed, read_ranges
from faszikel.ontology.dates.tokens import tokens

_LONGEST_TEXT = 4000
_BRACKETS = re.compile(r"\(([^()]*)\)")
_BRACES = re.compile(r"\{([^{}]*)\}")  # for round brackets, as in "{1817} 1842-1924"
_FINEST_FIRST: tuple[Precision, ...] = ("day", "month", "year")


class Written(NamedTuple):
    """A text's ranges by where they stand."""

    main: list[Range]
    front: list[Range]
    among: list[Range]
    behind: list[Range]
    inferred: bool
    undated: list[Range]  # the items that name no day


def parse(text: str, conventions: DateConventions) -> Written:
    """Take a text apart, or raise UnreadableError."""
    if len(text) > _LONGEST_TEXT:
        raise UnreadableError
    text = _BRACES.sub(r"(\1)", text)
    parts = _BRACKETS.split(tokens(text))
    outside, inside = parts[::2], parts[1::2]
    # In "1950-(1955)" the bracket may hold the end itself.
    if inside and re.search(r"(?:^|,)[ #]*#\s*[-/]|[-/]\s*#[ #]*(?:,|$)", "#".join(outside)):
        raise UnreadableError
    main = read_ranges(" ".join(outside), conventions)
    front: list[Range] = []
    among: list[Range] = []
    behind: list[Range] = []
    dated = [index for index, part in enumerate(outside) if re.search("[1-9]", part)] if inside else []
    for index, part in enumerate(inside):
        ranges = read_ranges(part, conventions)
        if not ranges or any(map(is_reversed, ranges)):
            raise UnreadableError
        if not dated or "bulk" in part or outside[index].endswith("undated "):
            main += ranges
        else:
            (front if index < dated[0] else behind if index >= dated[-1] else among).extend(ranges)
    undated = [found for found in (*main, *front, *among, *behind) if not (found.begin or found.end)]
    main, front, among, behind = (
        [found for found in group if found.begin or found.end] for group in (main, front, among, behind)
    )
    if len(main) > 1 and any(map(is_reversed, main)):
        raise UnreadableError
    only_bracketed = bool(inside) and not dated
    if only_bracketed and "," not in "".join(outside) and main:
        undated = []  # "o. D. (1950)" dates what had no date
    inferred = (
        only_bracketed
        or "[" in (re.sub(r"\([^()]*\)", "", text) if inside else text)
        or any(end.point and "undated" in end.marks for found in main for end in found.ends)
    )
    return Written(main, front, among, behind, inferred, undated)


def meaning(written: Written, text: str) -> Dates:
    main = written.main
    if not main:
        if written.front or written.among or written.behind:
            raise UnreadableError
        is_open = any("open" in end.marks for found in written.undated for end in found.ends)
        return Dates("undated", open_end=is_open, text=text)
    if any("open" in end.marks for found in written.undated for end in found.ends):
        main = [*main, Range(max(found.begin or found.end or date.min for found in main), None, ())]
    first = min([found.begin or date.min for found in main])
    last = max([found.end or date.max for found in main])
    ends = [end for found in main for end in found.ends]
    precisions = {end.point.precision for end in ends if end.point}
    estimated = written.inferred or any(
        end.point and (end.point.estimated or end.marks & ESTIMATES or "between" in end.marks) for end in ends
    )
    front = written.front + [found for found in written.among if (found.begin or first) < first]
    behind = written.behind + [found for found in written.among if (found.begin or first) >= first]
    return Dates(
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


def _before(found: Range, first: date) -> Span:
    """An open bracket, as in (1656-) 1715, runs up to the main span."""
    runs_up = found.end is None and found.begin is not None and found.begin < first
    return Span(found.begin, first - DAY if runs_up else found.end)


def _behind(found: Range, last: date) -> Span:
    runs_on = found.begin is None and found.end is not None and found.end > last
    return Span(last + DAY if runs_on else found.begin, found.end)


def _misplaced(written: Written, first: date, last: date) -> bool:
    return any(first != date.min and found.begin and found.begin >= first for found in written.front) or any(
        last != date.max and found.end and found.end <= last for found in written.behind
    )


def _gaps(ranges: list[Range]) -> tuple[Span, ...]:
    spans = sorted([(found.begin or date.min, found.end or date.max) for found in ranges])
    gaps = []
    reached = spans[0][1]
    for begin, end in spans[1:]:
        if begin - reached > DAY:
            gaps.append(Span(reached + DAY, begin - DAY))
        reached = max(reached, end)
    return tuple(gaps)
