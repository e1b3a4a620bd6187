"""Parsed values beside a field's text, so that rules and queries need not parse."""

import re
from collections.abc import Iterator
from functools import lru_cache

from faszikel.ontology.dates import DateConventions, Dates, Span, read_dates, spell
from faszikel.ontology.namespaces import XSD
from faszikel.ontology.terms import TRUE, day, fz, literal, rico

_NUMBER = re.compile(
    r"\s*(?:ca\.\s*)?([0-9]{1,3}(?:['’][0-9]{3})+|[0-9]{1,15})(?:[.,]([0-9]{1,9}))?(?![0-9]|[.,][0-9])"
)


def reading(text: str, how: str, conventions: DateConventions) -> str | None:
    """The text as an N-Triples term; `how` is FirstDay, LastDay or Number."""
    if how == "Number":
        match = _NUMBER.match(text)
        if not match:
            return None
        whole = re.sub("['’]", "", match[1])
        return f'"{whole}.{match[2] or 0}"^^<{XSD}decimal>'
    dates = read_dates(text, conventions)
    found = dates.begin if how == "FirstDay" else dates.end
    return day(found) if found else None


def _interval(span: Span) -> str:
    return literal(f"{span.begin or '..'}/{span.end or '..'}")


def _beside_main_span(dates: Dates) -> Iterator[tuple[str, str]]:
    for name, spans in (
        ("earlierDates", dates.earlier),
        ("laterDates", dates.later),
        ("dateGap", dates.gaps),
    ):
        yield from ((name, _interval(span)) for span in spans)
    if begins := [span.begin for span in dates.earlier if span.begin]:
        yield "earliestDate", day(min(begins))
    if ends := [span.end for span in dates.later if span.end]:
        yield "latestDate", day(max(ends))
    if dates.status != "read" or dates.text_unreadable:
        yield "dateStatus", literal("unreadable" if dates.text_unreadable else dates.status)
    elif dates.precision != "year":
        yield "datePrecision", literal(dates.precision)
    flags = {
        "dateEstimated": dates.estimated,
        "dateOpenBegin": dates.open_begin,
        "dateOpenEnd": dates.open_end,
        "dateContradictsNormal": dates.contradicts_normal,
    }
    yield from ((name, TRUE) for name, flag in flags.items() if flag)


@lru_cache(maxsize=65536)
def date_statements(text: str, normal: str, conventions: DateConventions) -> tuple[str, ...]:
    """Predicate and object of everything that is said about a unit's dates."""
    dates = read_dates(text, conventions, normal)
    spelled = spell(dates, conventions) if dates.status == "read" else None
    said = [f"{rico('date')} {literal(text or spelled or normal)}"]
    if dates.begin:
        said.append(f"{rico('beginningDate')} {day(dates.begin)}")
    if dates.end:
        said.append(f"{rico('endDate')} {day(dates.end)}")
    if normal:
        said.append(f"{fz('normalDate')} {literal(normal)}")
    if not text:
        said.append(f"{fz('dateFromNormal')} {TRUE}")
    elif spelled and spelled != text and conventions != DateConventions():
        said.append(f"{fz('dateAsPrescribed')} {literal(spelled)}")
    said += [f"{fz(name)} {term}" for name, term in _beside_main_span(dates)]
    return tuple(said)
