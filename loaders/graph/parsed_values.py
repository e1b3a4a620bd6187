"""Parsed values beside a field's text, so that rules and queries need not parse."""

import re
from collections.abc import Iterator
from datetime import date
from functools import lru_cache

from faszikel.ontology.dates import DateConventions, DateSpan, UnitDates, read_dates, spell
from faszikel.ontology.rdf.namespaces import XSD
from faszikel.ontology.rdf.ntriples import TRUE, day, fz, literal, rico

_NUMBER = re.compile(
    r"\s*(?:ca\.\s*)?([0-9]{1,3}(?:['’ ][0-9]{3})+|[0-9]{1,15})(?:[.,]([0-9]{1,9}))?(?![0-9]|[.,][0-9])"
)
# In a period field this is a real limit, "closed until further notice", and not a missing one.
_LAST_DAY_OF_ALL = re.compile(r"\s*(?:(?:31\. ?12\. ?)?9999|9999[-.]?12[-.]?31(?:[ T]00:00:00)?)\s*")
_NEUTRAL = DateConventions()


def reading(text: str, how: str, conventions: DateConventions) -> str | None:
    """The text as an N-Triples term; `how` is FirstDay, LastDay or Number."""
    if how == "Number":
        match = _NUMBER.match(text)
        if not match:
            return None
        whole = re.sub("['’ ]", "", match[1])
        return f'"{whole}.{match[2] or 0}"^^<{XSD}decimal>'
    if how == "LastDay" and _LAST_DAY_OF_ALL.fullmatch(text):
        return day(date.max)
    dates = read_dates(text, conventions)
    if dates.status != "read" or dates.reversed:
        return None
    first, last = _outermost(dates)
    found = first if how == "FirstDay" else last
    return day(found) if found else None


def _outermost(dates: UnitDates) -> tuple[date | None, date | None]:
    """The first and last day with the bracketed dates, on whichever side those stand."""
    spans = (*dates.earlier, *dates.later)
    days = [found for span in spans for found in (span.begin, span.end) if found]
    return dates.begin and min([dates.begin, *days]), dates.end and max([dates.end, *days])


def _interval(span: DateSpan) -> str:
    return literal(f"{span.begin or '..'}/{span.end or '..'}")


def _beside_main_span(dates: UnitDates) -> Iterator[tuple[str, str]]:
    for name, spans in (
        ("earlierDates", dates.earlier),
        ("laterDates", dates.later),
        ("dateGap", dates.gaps),
    ):
        yield from ((name, _interval(span)) for span in spans)
    first, last = _outermost(dates)
    if first and first != dates.begin:
        yield "earliestDate", day(first)
    if last and last != dates.end:
        yield "latestDate", day(last)
    if dates.status != "read" or dates.text_unreadable:
        yield "dateStatus", literal("unreadable" if dates.text_unreadable else dates.status)
    elif dates.precision != "year":
        yield "datePrecision", literal(dates.precision)
    flags = {
        "dateEstimated": dates.estimated,
        "dateOpenBegin": dates.open_begin,
        "dateOpenEnd": dates.open_end,
        "dateContradictsNormal": dates.contradicts_normal,
        "dateImpossible": dates.impossible,
        "dateReversed": dates.reversed,
        "dateInferred": dates.inferred,
        "datePartlyUndated": dates.partly_undated,
        "dateBracketsMisplaced": dates.misplaced_brackets,
    }
    yield from ((name, TRUE) for name, flag in flags.items() if flag)


@lru_cache(maxsize=65536)
def date_statements(text: str, normal: str, conventions: DateConventions) -> tuple[str, ...]:
    """Predicate and object of everything that is said about a unit's dates."""
    dates = read_dates(text, conventions, normal)
    spelled = spell(dates, conventions) if not text or conventions != _NEUTRAL else None
    said = [f"{rico('date')} {literal(text or spelled or normal)}"]
    if dates.begin:
        said.append(f"{rico('beginningDate')} {day(dates.begin)}")
    if dates.end:
        said.append(f"{rico('endDate')} {day(dates.end)}")
    if normal:
        said.append(f"{fz('normalDate')} {literal(normal)}")
    if not text:
        said.append(f"{fz('dateFromNormal')} {TRUE}")
    elif spelled and spelled != text:
        said.append(f"{fz('dateAsPrescribed')} {literal(spelled)}")
    said += [f"{fz(name)} {term}" for name, term in _beside_main_span(dates)]
    return tuple(said)
