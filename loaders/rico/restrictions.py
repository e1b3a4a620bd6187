"""Reads a node's statements about access into the fields from which protection periods are worked out."""

import re
from collections.abc import Iterator

from faszikel.loaders.rico.graph import InputGraph, RdfValue, TextLiteral
from faszikel.loaders.rico.node_names import display_name, read_names, take_text
from faszikel.loaders.rico.node_text import describe_value, period_text, read_span
from faszikel.loaders.rico.terms import GROUPS, is_rico, property_label

_NO_RESTRICTION = re.compile(
    r"0|false|no|nein|open(?: ?access)?|public|free|none|unrestricted|no restrictions?|offen|öffentlich|keine|libre"
    r"|frei(?: zugänglich| benutzbar| einsehbar)?|librement communicable|c_abf2",
    re.I,
)
_ACCESS_WORD = re.compile(
    r"acc[eè]s|restri|clos(?:ed|ure)|embargo|protect|confiden|secret|communica|délai|zug[aä]ng|schutz|sperr|frist"
    r"|ben[uü]tz|einsicht|geheim|vertraulich",
    re.I,
)
_CLOSING_WORD = re.compile(
    r"\bclosed\b|confidenti|\bsecret\b|embargo|gesperrt|schutzfrist|sperrfrist|geheim\b|vertraulich|verschlusssache"
    r"|(?:non[ -]|in)communicable|^restricted$",
    re.I,
)
_INTERNAL_WORD = re.compile(r"intern(?:al)?|private?|hidden", re.I)
_NUMBER_OF_YEARS = re.compile(r"P?(\d{1,3})Y?")
_YEAR_OR_NOT_PUBLIC = re.compile(r"\d{4}|(?i:non|not)[ _-]?(?i:public)")

# The name of a field, and a text for that field.
RestrictionValue = tuple[str, str]


def read_restrictions(graph: InputGraph, node: str) -> list[RestrictionValue]:
    """Return the restrictions in a node's conditions of access, its rules and its statuses."""
    restrictions = _take_conditions(graph, node)
    for name in GROUPS["rules"]:
        for rule in graph.peek(node, name):
            if _concerns_access(graph, rule):
                restrictions += _read_rule(graph, rule, graph.relations.get((node, name, rule), []))
    for name in (*GROUPS["statuses"], *_custom_access_properties(graph, node)):
        for value in graph.peek(node, name):
            text = describe_value(graph, value)
            if _CLOSING_WORD.search(text):
                restrictions.append(("accessConditions", f"{property_label(name)}: {text}"))
    return list(dict.fromkeys(restrictions))


def is_restricted(graph: InputGraph, node: str) -> bool:
    """True if a node has any restriction. Use it for a copy or an authority record, which have no periods."""
    texts = [text for _, text in read_restrictions(graph, node)]
    texts += [
        describe_value(graph, value) for value in graph.peek(node, *_custom_access_properties(graph, node))
    ]
    return not all(map(_means_open, texts))


def _means_open(text: str) -> bool:
    """True if the text says that there is no restriction, and says nothing else."""
    return _NO_RESTRICTION.fullmatch(text.strip(" .")) is not None


def _take_conditions(graph: InputGraph, node: str) -> list[RestrictionValue]:
    conditions = graph.take(node, *GROUPS["access"])
    return [restriction for condition in conditions for restriction in _read_condition(graph, condition)]


def _read_condition(graph: InputGraph, value: RdfValue) -> Iterator[RestrictionValue]:
    """Yield the restrictions in one condition of access, or in one rule."""
    end = _read_end(graph, value) if isinstance(value, str) else ""
    text = describe_value(graph, value)
    if years := _NUMBER_OF_YEARS.fullmatch(text):
        yield "protectionDuration", years[1]
    elif text:
        yield "accessConditions", text
    may_be_code = not years and not _means_open(text)
    if end:
        yield "protectionEnd", end
    elif isinstance(value, str) and may_be_code and not graph.peek(value, *GROUPS["remarks"]):
        # A bare IRI is a code from an unknown list. As a ground for a block, it closes until someone has looked.
        if not read_names(graph, value):
            yield "blockReason", text or "?"
    elif _YEAR_OR_NOT_PUBLIC.fullmatch(text):
        field = "blockEnd" if text.isdigit() else "blockReason"
        yield field, text


def _read_end(graph: InputGraph, node: str) -> str:
    """Return the end of a node's span. Return the span's whole text if it has no normal form."""
    span = read_span(graph, node)
    return span.normal.rpartition("/")[2].strip(".") if span.normal else period_text(span)


def _read_rule(graph: InputGraph, rule: RdfValue, relations: list[str]) -> list[RestrictionValue]:
    """Return the restrictions in a rule, and in the relation nodes that apply the rule."""
    restrictions = list(_read_condition(graph, rule))
    if isinstance(rule, str):
        restrictions += _take_conditions(graph, rule)
    for relation in relations:
        restrictions += _take_conditions(graph, relation)
        if relation != rule and (end := take_text(graph, relation, "endDate")):
            restrictions.append(("protectionEnd", end))
    return restrictions


def _concerns_access(graph: InputGraph, rule: RdfValue) -> bool:
    """True if a rule has conditions of access, or a word about access in its name, description or type."""
    if isinstance(rule, TextLiteral):
        return bool(_ACCESS_WORD.search(rule.text))
    values = graph.peek(rule, *GROUPS["names"], *GROUPS["remarks"], *GROUPS["types"], "hasOrHadRuleType")
    texts = [value.text if isinstance(value, TextLiteral) else display_name(graph, value) for value in values]
    if graph.peek(rule, *GROUPS["access"]):
        return True
    return bool(_ACCESS_WORD.search(" ".join([display_name(graph, rule), *texts])))


def _custom_access_properties(graph: InputGraph, node: str) -> list[str]:
    """Return the producer's own properties of a node whose names suggest that they concern access."""
    known = (*GROUPS["access"], *GROUPS["addresses"])
    custom = (name for name in graph.properties.get(node, ()) if not is_rico(name) and name not in known)
    return [
        name
        for name in custom
        if _ACCESS_WORD.search(property_label(name)) or _INTERNAL_WORD.fullmatch(property_label(name))
    ]
