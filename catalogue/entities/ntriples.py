"""Sorts and renames the N-Triples lines about agents, places and subjects."""

import re
from collections.abc import Callable
from functools import lru_cache

from faszikel.ontology.keys import make_key
from faszikel.ontology.names.words import words
from faszikel.ontology.names.years import split_life_dates
from faszikel.ontology.rdf.namespaces import GND, NEUTRAL_BASE, OWL, PREFIXES
from faszikel.ontology.rdf.ntriples import fz, rico, text_of

NAME, VARIANT = rico("name"), fz("variantName")
SAME_AS = f"<{OWL}sameAs>"
REPLACES = f"<{PREFIXES['dcterms']}replaces>"
GND_TERM = f"<{GND}"

# A record's parts keep their IRIs: those of two merged records would collide.
_NODE = re.compile(rf"(<{NEUTRAL_BASE}(?:agent|place|subject)/)(\w+)>")
_NAMES = re.compile(rf'(?:{re.escape(NAME)}|{re.escape(VARIANT)}) (".*") \.$', re.M)


def by_node(shared: str) -> dict[str, str]:
    """Lines by the node that they are about, each once. A part's lines go with its node."""
    found: dict[str, str] = {}
    for line in dict.fromkeys(shared.split("\n")[:-1]):
        node = line[: line.index(">")].partition("#")[0] + ">"
        found[node] = f"{found.get(node, '')}{line}\n"
    return found


def renamed(text: str, new_key: Callable[[str], str]) -> str:
    return _NODE.sub(lambda found: f"{found[1]}{new_key(found[2])}>", text)


def node_keys(text: str) -> list[str]:
    return [key for _, key in _NODE.findall(text)]


def with_key(node: str, key: str) -> str:
    return f"{node.rpartition('/')[0]}/{key}>"


@lru_cache(maxsize=65536)
def name_mark(name: str) -> str:
    """The same for "Huber, Hans (1900-1980)" and "Hans Huber", and it does not spell the name."""
    return make_key(*sorted(words(split_life_dates(name)[0])))


def name_marks(said: str) -> set[str]:
    return {name_mark(text_of(term)) for term in _NAMES.findall(said)}
