"""Adds parsed dates and numbers beside a field's text, so that rules and queries need not parse it."""

import re
from collections.abc import Iterator
from datetime import date
from functools import lru_cache

from faszikel.ontology.dates import DateConventions, DateSpan, UnitDates, read_dates, spell
from faszikel.ontology.rdf.namespaces import XSD
from faszikel.ontology.rdf.ntriples import TRUE, date_literal, fz, literal, rico

_NUMBER = re.compile(
    r"\s*(?:ca\.\s*)?([0-9]{1,3}(?:['’ ][0-9]{3})+|[0-9]{1,15})(?:[.,]([0-9]{1,9}))?(?![0-9]|[.,][0-9])"
)
# In a period field this is a real limit, "closed until further notice", and not a missing date.
_YEAR_9999 = re.compile(r"\s*(?:(?:31\. ?12\. ?)?9999|9999[-.]?12[-.]?31(?:[ T]00:00:00)?)\s*")
_DEFAULT_CONVENTIONS = DateConventions()


def _parse_number(text: str) -> str | None:
    """Return the number that a text starts with as an xsd:decimal, or None."""
    match = _NUMBER.match(text)
    if not match:
        return None
    whole = re.sub("['’ ]", "", match[1])
    fraction = match[2] or "0"
    return f'"{whole}.{fraction}"^^<{XSD}decimal>'


def parse_value(text: str, how: str, conventions: DateConventions) -> str | None:
    """Parse a text into an N-Triples term, or return None. `how` is FirstDay, LastDay or Number."""
    if how == "Number":
        return _parse_number(text)
    if how == "LastDay" and _YEAR_9999.fullmatch(text):
        return date_literal(date.max)
    dates = read_dates(text, conventions)
    if dates.status != "read" or dates.reversed:
        return None
    first, last = _outermost_days(dates)
    limit = first if how == "FirstDay" else last
    return date_literal(limit) if limit else None


def _outermost_days(dates: UnitDates) -> tuple[date | None, date | None]:
    """Return the first and last day, counting the bracketed dates on either side. An open end stays None."""
    spans = (*dates.earlier, *dates.later)
    days = [limit for span in spans for limit in (span.begin, span.end) if limit]
    first = min([dates.begin, *days]) if dates.begin else None
    last = max([dates.end, *days]) if dates.end else None
    return first, last


def _interval_literal(span: DateSpan) -> str:
    return literal(f"{span.begin or '..'}/{span.end or '..'}")


def _date_details(dates: UnitDates) -> Iterator[tuple[str, str]]:
    """Yield the fz: property and the object for each fact about the dates other than their main span."""
    for name, spans in (
        ("earlierDates", dates.earlier),
        ("laterDates", dates.later),
        ("dateGap", dates.gaps),
    ):
        yield from ((name, _interval_literal(span)) for span in spans)
    first, last = _outermost_days(dates)
    if first and first != dates.begin:
        yield "earliestDate", date_literal(first)
    if last and last != dates.end:
        yield "latestDate", date_literal(last)
    if dates.text_unreadable:
        yield "dateStatus", literal("unreadable")
    elif dates.status != "read":
        yield "dateStatus", literal(dates.status)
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
    """Return every statement about a unit's dates, each as a predicate and an object in N-Triples."""
    dates = read_dates(text, conventions, normal)
    needs_spelling = not text or conventions != _DEFAULT_CONVENTIONS
    prescribed_text = spell(dates, conventions) if needs_spelling else None
    statements = [f"{rico('date')} {literal(text or prescribed_text or normal)}"]
    if dates.begin:
        statements.append(f"{rico('beginningDate')} {date_literal(dates.begin)}")
    if dates.end:
        statements.append(f"{rico('endDate')} {date_literal(dates.end)}")
    if normal:
        statements.append(f"{fz('normalDate')} {literal(normal)}")
    if not text:
        statements.append(f"{fz('dateFromNormal')} {TRUE}")
    elif prescribed_text and prescribed_text != text:
        statements.append(f"{fz('dateAsPrescribed')} {literal(prescribed_text)}")
    statements += [f"{fz(name)} {term}" for name, term in _date_details(dates)]
    return tuple(statements)
