"""What a node says about access, in the fields from which periods are worked out."""

import re
from collections.abc import Iterator

from faszikel.loaders.rico.graph import InputGraph, RdfValue, TextLiteral
from faszikel.loaders.rico.node_text import called, first, in_words, names, span_of, told
from faszikel.loaders.rico.terms import GROUPS, is_rico, label

_OPEN = re.compile(
    r"0|false|no|nein|open(?: ?access)?|public|free|none|unrestricted|no restrictions?|offen|öffentlich|keine|libre"
    r"|frei(?: zugänglich| benutzbar| einsehbar)?|librement communicable|c_abf2",
    re.I,
)
_ON_ACCESS = re.compile(
    r"acc[eè]s|restri|clos(?:ed|ure)|embargo|protect|confiden|secret|communica|délai|zug[aä]ng|schutz|sperr|frist"
    r"|ben[uü]tz|einsicht|geheim|vertraulich",
    re.I,
)
_CLOSING = re.compile(
    r"\bclosed\b|confidenti|\bsecret\b|embargo|gesperrt|schutzfrist|sperrfrist|geheim\b|vertraulich|verschlusssache"
    r"|(?:non[ -]|in)communicable|^restricted$",
    re.I,
)
_INTERNAL = re.compile(r"intern(?:al)?|private?|hidden", re.I)
_YEARS = re.compile(r"P?(\d{1,3})Y?")


def is_open(text: str) -> bool:
    """Whether it says that there is no restriction, and nothing else."""
    return _OPEN.fullmatch(text.strip(" .")) is not None


def _condition(graph: InputGraph, value: RdfValue) -> Iterator[tuple[str, str]]:
    span = span_of(graph, value) if isinstance(value, str) else None
    text = told(graph, value)
    if years := _YEARS.fullmatch(text):
        yield "protectionDuration", years[1]
    elif text:
        yield "accessConditions", text
    if span and (end := span.normal.rpartition("/")[2].strip(".") if span.normal else in_words(span)):
        yield "protectionEnd", end
    elif (
        isinstance(value, str)
        and not years
        and not is_open(text)
        and not graph.peek(value, *GROUPS["remarks"])
    ):
        # A bare IRI is a code from a list that we do not have. As a ground, it closes until someone has looked.
        if not names(graph, value):
            yield "blockReason", text or "?"
    elif re.fullmatch(r"\d{4}|(?i:non|not)[ _-]?(?i:public)", text):
        yield "blockEnd" if text.isdigit() else "blockReason", text


def _is_on_access(graph: InputGraph, rule: RdfValue) -> bool:
    if isinstance(rule, TextLiteral):
        return bool(_ON_ACCESS.search(rule.text))
    said = [
        value.text if isinstance(value, TextLiteral) else called(graph, value)
        for value in graph.peek(
            rule, *GROUPS["names"], *GROUPS["remarks"], *GROUPS["types"], "hasOrHadRuleType"
        )
    ]
    return bool(
        graph.peek(rule, *GROUPS["access"]) or _ON_ACCESS.search(" ".join([called(graph, rule), *said]))
    )


def _own_properties(graph: InputGraph, node: str) -> list[str]:
    """Those of the producer's own whose names sound as if they bore on access."""
    known = (*GROUPS["access"], *GROUPS["addresses"])
    said = (name for name in graph.said.get(node, ()) if not is_rico(name) and name not in known)
    return [name for name in said if _ON_ACCESS.search(label(name)) or _INTERNAL.fullmatch(label(name))]


def restrictions(graph: InputGraph, node: str) -> list[tuple[str, str]]:
    """Field and text."""
    found = [said for value in graph.take(node, *GROUPS["access"]) for said in _condition(graph, value)]
    for name in GROUPS["rules"]:
        for rule in graph.peek(node, name):
            if not _is_on_access(graph, rule):
                continue
            found += _condition(graph, rule)
            for about in [rule, *graph.relations.get((node, name, rule), ())]:
                if isinstance(about, str):
                    found += [
                        s for value in graph.take(about, *GROUPS["access"]) for s in _condition(graph, value)
                    ]
                    if about != rule and (end := first(graph, about, "endDate")):
                        found.append(("protectionEnd", end))
    for name in (*GROUPS["statuses"], *_own_properties(graph, node)):
        texts = (told(graph, value) for value in graph.peek(node, name))
        found += [("accessConditions", f"{label(name)}: {text}") for text in texts if _CLOSING.search(text)]
    return list(dict.fromkeys(found))


def is_restricted(graph: InputGraph, node: str) -> bool:
    """For a copy or an authority record, which have no periods of their own."""
    texts = [text for _, text in restrictions(graph, node)]
    texts += [told(graph, value) for value in graph.peek(node, *_own_properties(graph, node))]
    return not all(map(is_open, texts))
