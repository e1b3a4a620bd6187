"""The loader's names for classes and properties, and the tables in terms.toml."""

import re
import tomllib
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote

TABLES: dict[str, dict[str, Any]] = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
GROUPS: dict[str, list[str]] = TABLES["groups"]
INVERSES: dict[str, str] = TABLES["inverses"]

_RICO = re.compile(r"https?://(?:www\.)?ica\.org/standards/RiC/ontology(?:/[\w.-]+)?/?[#/](\w+)")
_PREFIXES = {
    namespace: prefix
    for prefix, given in TABLES["prefixes"].items()
    for namespace in ([given] if isinstance(given, str) else given)
}
_ENDS_OF_RELATIONS = {
    "relationHasSource": re.compile(r"[a-z]\w+RelationHasSource"),
    "relationHasTarget": re.compile(r"[a-z]\w+RelationHasTarget"),
    "relationConnects": re.compile(r"[a-z]\w+RelationConnects"),
    "thingIsSourceOfRelation": re.compile(r"[a-z]\w+IsSourceOf\w+Relation"),
    "thingIsTargetOfRelation": re.compile(r"[a-z]\w+IsTargetOf\w+Relation"),
    "thingIsConnectedToRelation": re.compile(r"[a-z]\w+(?:IsConnectedTo|(?<=agent|erson)Has)\w+Relation"),
}
_CAMEL = re.compile(r"(?<=[a-zäöü])(?=[A-ZÄÖÜ])|_")
_VERB = re.compile(r"^(?:has or had|is or was|has|is) ")


@lru_cache(maxsize=4096)
def term(iri: str) -> str:
    """RiC-O 1.1's own name, such as "title"; "rdfs:label" for other known vocabularies; else the IRI."""
    if found := _RICO.fullmatch(iri):
        name = found[1]
        name = next((end for end, old in _ENDS_OF_RELATIONS.items() if old.fullmatch(name)), name)
    else:
        cut = max(iri.rfind("#"), iri.rfind("/")) + 1
        name = f"{_PREFIXES[iri[:cut]]}:{iri[cut:]}" if iri[:cut] in _PREFIXES else iri
    return str(TABLES["renamed"].get(name) or TABLES["unofficial"].get(name) or name)


def is_rico(name: str) -> bool:
    return ":" not in name


def tail(iri: str) -> str:
    """What follows the namespace."""
    return unquote(re.split("[#/:]", iri.rstrip("/#"))[-1]).strip()


@lru_cache(maxsize=4096)
def label(name: str) -> str:
    """A property in words: "Authenticity note" for authenticityNote."""
    words = _CAMEL.sub(" ", tail(name)).lower()
    return (_VERB.sub("", words) if is_rico(name) else words).capitalize()
