"""Reads what identifies a node: its IRI, names, identifiers and GND id, and its kind."""

import re
from collections.abc import Iterator
from operator import itemgetter

from faszikel.loaders.model import ParsedName
from faszikel.loaders.rico.graph import InputGraph, RdfValue, TextLiteral, is_blank, raw_text
from faszikel.loaders.rico.markup import as_line
from faszikel.loaders.rico.syntax import RELATIVE_BASE
from faszikel.loaders.rico.terms import GROUPS, local_name
from faszikel.ontology.gnd_ids import looks_like_gnd

# How far nested nodes are followed: to the name of a type of a name. Further down there are only cycles.
MAX_DEPTH = 3

# Among several names, that with the lowest rank is the best.
_PREFERRED_RANK, _ORDINARY_RANK, _SECONDARY_RANK = range(3)
_LANGUAGE_RANKS = {"de": 0, "": 0, "en": 1}
_OTHER_LANGUAGE_RANK = 2
_PREFERRED_TYPE = re.compile(r"pr[eé]f[eé]r|authori[sz]ed|autoris|bevorzugt|ansetzung|main|haupt", re.I)
_SECONDARY_TYPE = re.compile(r"altern|varia|former|parall|other|früher|weiter|ancien|autre", re.I)
_READABLE_LOCAL_NAME = re.compile(r"\D+|.*[ ,].*|\d{1,3}")
# The kind of each class of agent or place. If a node has several classes, the first in this table decides.
_KINDS_BY_CLASS = {name: name for name in (*GROUPS["agents"], "Place")} | {
    "Group": "CorporateBody",
    "Position": "Agent",
    "Mechanism": "Agent",
    "foaf:Person": "Person",
    "schema:Person": "Person",
    "schema:Place": "Place",
    "foaf:Organization": "CorporateBody",
    "schema:Organization": "CorporateBody",
}
# Stands for a unit's title, which must not get into another text because the unit may be closed.
_UNIT_PLACEHOLDER = "[…]"


def written_iri(node: str) -> str:
    """Return a node's IRI as its file writes it, or "" for a blank node."""
    if is_blank(node):
        return ""
    if node.startswith(RELATIVE_BASE):
        return re.sub("^[^/#]*#", "#", node.removeprefix(RELATIVE_BASE))
    return node


def name_from_iri(node: str) -> str:
    """Return a name for a node that has none: the end of its IRI if that is readable, else the whole IRI."""
    if is_blank(node):
        return ""
    name = local_name(node)
    return name if _READABLE_LOCAL_NAME.fullmatch(name) else written_iri(node)


def read_names_with_nodes(graph: InputGraph, node: str, depth: int = 0) -> list[tuple[str, str]]:
    """Return each name of a node, the best first, with the node that holds the name ("" for a literal)."""
    if node not in graph.properties:
        return []
    ranked: list[tuple[tuple[int, int, int], str, str]] = []
    for property_rank, name in enumerate(GROUPS["names"]):
        for value in graph.take(node, name):
            if isinstance(value, TextLiteral):
                language_rank = _LANGUAGE_RANKS.get(value.language[:2], _OTHER_LANGUAGE_RANK)
                ranked.append(((_ORDINARY_RANK, property_rank, language_rank), as_line(value), ""))
            elif depth < MAX_DEPTH and value not in graph.units:
                rank = _rank_name_node(graph, value, depth + 1)
                texts = read_names(graph, value, depth + 1) or [name_from_iri(value)]
                ranked += [((rank, property_rank, index), text, value) for index, text in enumerate(texts)]
    ranked.sort(key=itemgetter(0))
    return [(text, name_node) for _, text, name_node in ranked if text]


def _rank_name_node(graph: InputGraph, name_node: str, depth: int) -> int:
    """Rank a name by its type. A name that has an end date is secondary."""
    types = " ".join(display_name(graph, value, depth) for value in graph.peek(name_node, *GROUPS["types"]))
    if _PREFERRED_TYPE.search(types):
        return _PREFERRED_RANK
    if _SECONDARY_TYPE.search(types) or graph.peek(name_node, *GROUPS["ends"]):
        return _SECONDARY_RANK
    return _ORDINARY_RANK


def read_names(graph: InputGraph, node: str, depth: int = 0) -> list[str]:
    """Return the names or titles of a node, the best first."""
    return [text for text, _ in read_names_with_nodes(graph, node, depth)]


def best_name(graph: InputGraph, node: str, depth: int = 0) -> str:
    """Return the best name or title of a node, or "" if it has none."""
    for text, _ in read_names_with_nodes(graph, node, depth):
        return text
    return ""


def display_name(graph: InputGraph, value: RdfValue, depth: int = 0) -> str:
    """Return one line that stands for any value: a literal's text, or a node's best name or its IRI."""
    if isinstance(value, TextLiteral):
        return as_line(value)
    if value in graph.units:
        return _UNIT_PLACEHOLDER
    return best_name(graph, value, depth) or name_from_iri(value)


def take_text(graph: InputGraph, node: str, *properties: str) -> str:
    """Take the values of these properties, and return their display names joined by semicolons."""
    return "; ".join(filter(None, (display_name(graph, value) for value in graph.take(node, *properties))))


def entity_kind(graph: InputGraph, value: RdfValue) -> str:
    """Return Person, Family, CorporateBody, Agent or Place. Return "" for any other value."""
    if isinstance(value, str) and (classes := graph.classes.get(value)):
        for name, kind in _KINDS_BY_CLASS.items():
            if name in classes:
                return kind
    return ""


def is_agent(graph: InputGraph, node: str) -> bool:
    """True for a person, a family, a corporate body or any other agent."""
    return entity_kind(graph, node) not in ("", "Place")


def read_identifiers(graph: InputGraph, node: str) -> Iterator[tuple[str, str]]:
    """Yield the type and the value of each identifier. Some producers give the type as the literal's datatype."""
    for value in graph.take(node, *GROUPS["identifiers"]):
        if isinstance(value, TextLiteral):
            text = as_line(value)
            kind = "" if "www.w3.org" in value.datatype else local_name(value.datatype)
        else:
            text = take_text(graph, value, "identifier") or best_name(graph, value) or written_iri(value)
            kind = take_text(graph, value, *GROUPS["types"])
        if text:
            yield kind, text


def _find_gnd_id(graph: InputGraph, node: str) -> str:
    """Return the GND id, as written, from a node's IRI, its links or its identifiers. Return "" if it has none."""
    links = graph.peek(node, *GROUPS["same"], "rdfs:seeAlso")
    candidates = [
        ("", node),
        *(("", raw_text(link)) for link in links),
        ("GND", take_text(graph, node, "gndo:gndIdentifier")),
        *read_identifiers(graph, node),
    ]
    for kind, text in candidates:
        if text and ("GND" in kind.upper() or looks_like_gnd(text)):
            return text.removesuffix("/about")
    return ""


def to_parsed_name(graph: InputGraph, field: str, value: RdfValue, role: str = "") -> ParsedName:
    """Return the agent, place or subject that a value names.

    An agent without a GND id is identified by its IRI. That also leads to its record if this is loaded later.
    """
    if isinstance(value, TextLiteral):
        return ParsedName(field, as_line(value), role=role)
    kind, text = entity_kind(graph, value), display_name(graph, value)
    gnd_id = _find_gnd_id(graph, value)
    may_be_agent = kind != "Place" and not field.endswith(("Place", "Subject"))
    identified_by_iri = may_be_agent and not gnd_id and not value.startswith(RELATIVE_BASE)
    record_id = written_iri(value) if identified_by_iri else ""
    return ParsedName(field, text or gnd_id, kind, role, gnd_id, record_id)
