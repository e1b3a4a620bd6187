"""Groups, finds and renames agents, places and subjects in N-Triples lines."""

import re
from collections.abc import Callable

from faszikel.ontology.rdf.blocks import split_lines
from faszikel.ontology.rdf.namespaces import NEUTRAL_BASE

# An authority record's parts do not match. They keep their IRIs, since those of two merged records would collide.
_ENTITY = re.compile(rf"<{NEUTRAL_BASE}(agent|place|subject)/(\w+)>")


def group_by_node(text: str) -> dict[str, str]:
    """Return the lines by the node that they are about, each line once. A part's lines go with its node."""
    groups: dict[str, str] = {}
    for line in dict.fromkeys(split_lines(text)):
        node = line[: line.index(">")].partition("#")[0] + ">"
        groups[node] = f"{groups.get(node, '')}{line}\n"
    return groups


def find_entities(text: str) -> list[tuple[str, str]]:
    """Return the kind and the key of each agent, place and subject in the lines."""
    return _ENTITY.findall(text)


def find_entity_keys(text: str) -> list[str]:
    """Return the key of each agent, place and subject in the lines."""
    return [key for _, key in _ENTITY.findall(text)]


def rename_entities(text: str, new_key: Callable[[str], str]) -> str:
    """Return the lines, or a single term, with the key of each agent, place and subject replaced."""
    return _ENTITY.sub(lambda match: f"<{NEUTRAL_BASE}{match[1]}/{new_key(match[2])}>", text)
