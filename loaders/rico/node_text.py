"""What a node is called, and what it says, in words."""

import re
from collections.abc import Iterator

from faszikel.loaders.agents.records import AgentPeriod
from faszikel.loaders.model import ParsedName
from faszikel.loaders.rico.graph import InputGraph, RdfValue, TextLiteral, is_blank
from faszikel.loaders.rico.markup import line, prose
from faszikel.loaders.rico.syntax import LOCAL
from faszikel.loaders.rico.terms import GROUPS, tail
from faszikel.ontology.dates import read_dates
from faszikel.ontology.gnd_ids import looks_like_gnd

_LANGUAGES = {"de": 0, "": 0, "en": 1}
_PREFERRED = re.compile(r"pr[eé]f[eé]r|authori[sz]ed|autoris|bevorzugt|ansetzung|main|haupt", re.I)
_SECONDARY = re.compile(r"altern|varia|former|parall|other|früher|weiter|ancien|autre", re.I)
_ISO_DAY = re.compile(r"(\d{4}(?:-\d\d){0,2})(?:T[\d:.]+)?(?:Z|[+-]\d\d:\d\d)?")
_WORDS = re.compile(r"\D+|.*[ ,].*|\d{1,3}")
_KINDS = {"Group": "CorporateBody", "Position": "Agent", "Mechanism": "Agent"}
_FOREIGN_KINDS = {"foaf:Person": "Person", "schema:Person": "Person", "schema:Place": "Place"}
_FOREIGN_KINDS |= {"foaf:Organization": "CorporateBody", "schema:Organization": "CorporateBody"}
_A_UNIT = "[…]"  # its title must not get into another text, as it may be closed
_DEEPEST = 3  # a name of a type of a name; further down there are only circles


def address(node: str) -> str:
    """A node's IRI as its file has it."""
    if is_blank(node):
        return ""
    return re.sub("^[^/#]*#", "#", node.removeprefix(LOCAL)) if node.startswith(LOCAL) else node


def _unnamed(node: str) -> str:
    """The end of the IRI where that is made of words, or else all of it."""
    return "" if is_blank(node) else tail(node) if _WORDS.fullmatch(tail(node)) else address(node)


def names(graph: InputGraph, node: str, depth: int = 0) -> list[tuple[str, str]]:
    """Each name, the best first, with its own node if it has one."""
    found: list[tuple[tuple[int, int, int], str, str]] = []
    for place, name in enumerate(GROUPS["names"] if node in graph.said else ()):
        for value in graph.take(node, name):
            if isinstance(value, TextLiteral):
                found.append(((1, place, _LANGUAGES.get(value.language[:2], 2)), line(value), ""))
            elif depth < _DEEPEST and value not in graph.units:
                kind = " ".join(called(graph, v, depth + 1) for v in graph.peek(value, *GROUPS["types"]))
                minor = _SECONDARY.search(kind) or graph.peek(value, *GROUPS["ends"])
                standing = 0 if _PREFERRED.search(kind) else 2 if minor else 1
                texts = [text for text, _ in names(graph, value, depth + 1)] or [_unnamed(value)]
                found += [((standing, place, number), text, value) for number, text in enumerate(texts)]
    return [(text, own) for _, text, own in sorted(found, key=lambda name: name[0]) if text]


def called(graph: InputGraph, value: RdfValue, depth: int = 0) -> str:
    """On one line. Of a node's names in several languages, one is enough."""
    if isinstance(value, TextLiteral):
        return line(value)
    if value in graph.units:
        return _A_UNIT
    found = names(graph, value, depth)
    return found[0][0] if found else _unnamed(value)


def first(graph: InputGraph, node: str, *properties: str) -> str:
    return "; ".join(filter(None, (called(graph, value) for value in graph.take(node, *properties))))


def date_of(graph: InputGraph, value: RdfValue, depth: int = 0) -> AgentPeriod:
    if isinstance(value, TextLiteral):
        text = line(value)
        day = _ISO_DAY.fullmatch(text)
        return AgentPeriod(day[1], day[1]) if day else AgentPeriod(text)
    if value in graph.units:
        return AgentPeriod()
    normal = re.sub(r"T[\d:.+Z]+", "", first(graph, value, "normalizedDateValue", "normalizedValue"))
    texts = [first(graph, value, "expressedDate"), *(text for text, _ in names(graph, value))]
    inner = period_of(graph, value, depth + 1) if depth < _DEEPEST else AgentPeriod()
    text, normal = next(filter(None, texts), inner.text), normal or inner.normal
    if not text and not normal:
        return date_of(graph, TextLiteral(tail(value))) if not is_blank(value) else AgentPeriod()
    return AgentPeriod(text, normal)


def span_of(graph: InputGraph, node: str, depth: int = 0) -> AgentPeriod:
    """From its beginning and its end. Where both are plain days, there is no text."""
    begins, ends = (
        [date_of(graph, value, depth) for value in graph.take(node, *GROUPS[side])]
        for side in ("beginnings", "ends")
    )
    begins, ends = ([day for day in days if any(day)] for days in (begins, ends))
    if not begins and not ends:
        return AgentPeriod()
    begin = min(begins, key=lambda day: day.normal or "~", default=AgentPeriod("", ".."))
    end = max(ends, key=lambda day: day.normal, default=AgentPeriod("", ".."))
    both = begin.normal and end.normal
    normal = f"{begin.normal.partition('/')[0]}/{end.normal.rpartition('/')[2]}" if both else ""
    if all(day.text in ("", day.normal) for day in (begin, end)):
        return AgentPeriod("", normal)
    words = [day.text or day.normal.strip(".") for day in (begin, end)]
    return AgentPeriod("–".join(dict.fromkeys(words)), normal)


def days_of(period: AgentPeriod) -> object:
    """The same for two ways of writing the same dates."""
    dates = read_dates(period.text, normal=period.normal)
    return (dates.begin, dates.end) if dates.begin or dates.end else period


def period_of(graph: InputGraph, node: str, depth: int = 0) -> AgentPeriod:
    """Its span, with the dates of the first property that gives any."""
    span = span_of(graph, node, depth)
    name = next((name for name in GROUPS["dates"] if name in graph.said.get(node, ())), "")
    # Beside a span, only rico:date is the same thing in words.
    if not name or (any(span) and name != "date"):
        return span
    dates = list(dict.fromkeys(date_of(graph, value, depth) for value in graph.take(node, name)))
    worded = {days_of(day) for day in dates if not day.normal} if len(dates) > 1 else set()
    dates = [day for day in dates if not (worded and day.normal and days_of(day) in worded)]
    if len(dates) == 1:
        return AgentPeriod(
            dates[0].text, span.normal or ("" if dates[0].text == dates[0].normal else dates[0].normal)
        )
    return AgentPeriod(
        ", ".join(dict.fromkeys(filter(None, (d.text or d.normal for d in dates)))), span.normal
    )


def in_words(period: AgentPeriod) -> str:
    return period.text or "–".join(dict.fromkeys(period.normal.replace("..", "").split("/")))


def told(graph: InputGraph, value: RdfValue) -> str:
    """A value with what belongs to it: an extent's amount, or the type, dates and description of an event."""
    if isinstance(value, TextLiteral):
        return prose(value)
    if graph.is_a(value, "Date"):
        return in_words(date_of(graph, value))
    if kind_of(graph, value) or value not in graph.said or value in graph.units:
        return called(graph, value)
    amount = f"{first(graph, value, 'quantity')} {first(graph, value, 'unitOfMeasurement', 'hasUnitOfMeasurement')}"
    name = next((text for text, _ in names(graph, value)), "")
    kind = first(graph, value, "hasExtentType", "hasActivityType", "hasEventType", "hasOrHadRuleType", "type")
    main, *details = [*filter(None, (name, amount.strip(), kind, in_words(period_of(graph, value)))), ""]
    aside = "; ".join(detail for detail in details if detail not in main)
    remarks = [
        prose(v) if isinstance(v, TextLiteral) else called(graph, v)
        for v in graph.take(value, *GROUPS["remarks"])
    ]
    return ": ".join(filter(None, (f"{main} ({aside})" if aside else main, *remarks))) or _unnamed(value)


def kind_of(graph: InputGraph, value: RdfValue) -> str:
    """The class of an agent or a place, or nothing."""
    classes = graph.classes.get(value, ()) if isinstance(value, str) else ()
    kind = next((name for name in (*GROUPS["agents"], "Place", *_FOREIGN_KINDS) if name in classes), "")
    return _KINDS.get(kind) or _FOREIGN_KINDS.get(kind, kind)


def identifiers(graph: InputGraph, node: str) -> Iterator[tuple[str, str]]:
    """Type and value. Some producers give the type as the literal's datatype."""
    for value in graph.take(node, *GROUPS["identifiers"]):
        if isinstance(value, TextLiteral):
            kind, text = "" if "www.w3.org" in value.datatype else tail(value.datatype), line(value)
        else:
            text = first(graph, value, "identifier") or next(
                (t for t, _ in names(graph, value)), address(value)
            )
            kind = first(graph, value, *GROUPS["types"])
        if text:
            yield kind, text


def gnd_id(graph: InputGraph, node: str) -> str:
    same = graph.peek(node, *GROUPS["same"], "rdfs:seeAlso")
    stated = [("", node), *(("", value if isinstance(value, str) else value.text) for value in same)]
    stated += [("GND", first(graph, node, "gndo:gndIdentifier")), *identifiers(graph, node)]
    found = (text for kind, text in stated if text and ("GND" in kind.upper() or looks_like_gnd(text)))
    return next(found, "").removesuffix("/about")


def name_for(graph: InputGraph, field: str, value: RdfValue, role: str = "") -> ParsedName:
    """An agent is known by its IRI, which also leads to its record if that is loaded on another day."""
    if isinstance(value, TextLiteral):
        return ParsedName(field, line(value), role=role)
    kind, text = kind_of(graph, value), called(graph, value)
    by_iri = kind != "Place" and not field.endswith(("Place", "Subject")) and not value.startswith(LOCAL)
    gnd = gnd_id(graph, value)
    return ParsedName(field, text or gnd, kind, role, gnd, address(value) if by_iri and not gnd else "")
