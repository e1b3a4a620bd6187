"""Turns the values that are nodes of their own into text: dates, extents, events and rules."""

import re

from faszikel.loaders.agents.records import AgentPeriod
from faszikel.loaders.rico.graph import InputGraph, RdfValue, TextLiteral, is_blank
from faszikel.loaders.rico.markup import as_line, as_paragraphs
from faszikel.loaders.rico.node_names import (
    MAX_DEPTH,
    best_name,
    display_name,
    entity_kind,
    name_from_iri,
    take_text,
)
from faszikel.loaders.rico.terms import GROUPS, local_name
from faszikel.ontology.dates import read_dates

_ISO_DATE = re.compile(r"(\d{4}(?:-\d\d){0,2})(?:T[\d:.]+)?(?:Z|[+-]\d\d:\d\d)?")
_TIME_OF_DAY = re.compile(r"T[\d:.+Z]+")
_OPEN_END = AgentPeriod("", "..")
_TYPE_PROPERTIES = ("hasExtentType", "hasActivityType", "hasEventType", "hasOrHadRuleType", "type")


def read_date(graph: InputGraph, value: RdfValue, depth: int = 0) -> AgentPeriod:
    """Return the text and the normal form of one date, which may be a literal or a node."""
    if isinstance(value, TextLiteral):
        text = as_line(value)
        match = _ISO_DATE.fullmatch(text)
        return AgentPeriod(match[1], match[1]) if match else AgentPeriod(text)
    if value in graph.units:
        return AgentPeriod()
    normal = _TIME_OF_DAY.sub("", take_text(graph, value, "normalizedDateValue", "normalizedValue"))
    # All three are read, even where the first is enough, so that none of them is left over as a note.
    expressed, name = take_text(graph, value, "expressedDate"), best_name(graph, value)
    nested = read_period(graph, value, depth + 1) if depth < MAX_DEPTH else AgentPeriod()
    text, normal = expressed or name or nested.text, normal or nested.normal
    if text or normal or is_blank(value):
        return AgentPeriod(text, normal)
    return read_date(graph, TextLiteral(local_name(value)))


def _take_dates(graph: InputGraph, node: str, group: str, depth: int) -> list[AgentPeriod]:
    dates = [read_date(graph, value, depth) for value in graph.take(node, *GROUPS[group])]
    return [date for date in dates if date.text or date.normal]


def read_span(graph: InputGraph, node: str, depth: int = 0) -> AgentPeriod:
    """Return the span from a node's earliest beginning to its latest end. Two ISO dates give no text."""
    beginnings = _take_dates(graph, node, "beginnings", depth)
    ends = _take_dates(graph, node, "ends", depth)
    if not beginnings and not ends:
        return AgentPeriod()
    # "~" sorts after the digits, so a date that has a normal form is preferred.
    begin = min(beginnings, key=lambda date: date.normal or "~", default=_OPEN_END)
    end = max(ends, key=lambda date: date.normal, default=_OPEN_END)
    normal = ""
    if begin.normal and end.normal:
        normal = f"{begin.normal.partition('/')[0]}/{end.normal.rpartition('/')[2]}"
    if all(date.text in ("", date.normal) for date in (begin, end)):
        return AgentPeriod("", normal)
    texts = [date.text or date.normal.strip(".") for date in (begin, end)]
    return AgentPeriod("–".join(dict.fromkeys(texts)), normal)


def period_key(period: AgentPeriod) -> object:
    """Return a value that is the same for two ways of writing the same dates."""
    dates = read_dates(period.text, normal=period.normal)
    return (dates.begin, dates.end) if dates.begin or dates.end else period


def read_period(graph: InputGraph, node: str, depth: int = 0) -> AgentPeriod:
    """Return a node's dates: its span, together with the first of its other date properties."""
    span = read_span(graph, node, depth)
    name = next((name for name in GROUPS["dates"] if name in graph.properties.get(node, ())), "")
    # Only rico:date gives a span in words. Beside a span, any other property dates something else.
    if not name or (any(span) and name != "date"):
        return span
    dates = _without_repeats([read_date(graph, value, depth) for value in graph.take(node, name)])
    if len(dates) == 1:
        text, normal = dates[0]
        return AgentPeriod(text, span.normal or ("" if text == normal else normal))
    texts = filter(None, (date.text or date.normal for date in dates))
    return AgentPeriod(", ".join(dict.fromkeys(texts)), span.normal)


def _without_repeats(dates: list[AgentPeriod]) -> list[AgentPeriod]:
    """Leave out each repeated date, and each normalized date that another date gives in words."""
    dates = list(dict.fromkeys(dates))
    if len(dates) < 2:
        return dates
    given_in_words = {period_key(date) for date in dates if not date.normal}
    if not given_in_words:
        return dates
    return [date for date in dates if not date.normal or period_key(date) not in given_in_words]


def period_text(period: AgentPeriod) -> str:
    """Return a period's text, or else its normal form with a dash for the slash."""
    return period.text or "–".join(dict.fromkeys(period.normal.replace("..", "").split("/")))


def describe_value(graph: InputGraph, value: RdfValue) -> str:
    """Return a value as text with its details: an extent's amount, or an event's type, dates and description."""
    if isinstance(value, TextLiteral):
        return as_paragraphs(value)
    if graph.is_a(value, "Date"):
        return period_text(read_date(graph, value))
    if entity_kind(graph, value) or value not in graph.properties or value in graph.units:
        return display_name(graph, value)
    quantity = take_text(graph, value, "quantity")
    measure = take_text(graph, value, "unitOfMeasurement", "hasUnitOfMeasurement")
    facts = (
        best_name(graph, value),
        f"{quantity} {measure}".strip(),
        take_text(graph, value, *_TYPE_PROPERTIES),
        period_text(read_period(graph, value)),
    )
    summary, *details = [fact for fact in facts if fact] or [""]
    if new_details := [detail for detail in details if detail not in summary]:
        summary = f"{summary} ({'; '.join(new_details)})"
    remarks = [
        as_paragraphs(remark) if isinstance(remark, TextLiteral) else display_name(graph, remark)
        for remark in graph.take(value, *GROUPS["remarks"])
    ]
    return ": ".join(filter(None, (summary, *remarks))) or name_from_iri(value)
