"""The names by which the reader knows classes and properties, and the tables in terms.toml."""

import re
import tomllib
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote

TABLES: dict[str, dict[str, Any]] = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
GROUPS: dict[str, list[str]] = TABLES["groups"]
INVERSES: dict[str, str] = TABLES["inverses"]

_RICO_IRI = re.compile(r"https?://(?:www\.)?ica\.org/standards/RiC/ontology(?:/[\w.-]+)?/?[#/](\w+)")
_PREFIXES_BY_NAMESPACE = {
    namespace: prefix
    for prefix, namespaces in TABLES["prefixes"].items()
    for namespace in ([namespaces] if isinstance(namespaces, str) else namespaces)
}
# RiC-O 0.2 has its own properties for the ends of each kind of relation. These patterns find them.
_OLD_RELATION_ENDS = {
    "relationHasSource": re.compile(r"[a-z]\w+RelationHasSource"),
    "relationHasTarget": re.compile(r"[a-z]\w+RelationHasTarget"),
    "relationConnects": re.compile(r"[a-z]\w+RelationConnects"),
    "thingIsSourceOfRelation": re.compile(r"[a-z]\w+IsSourceOf\w+Relation"),
    "thingIsTargetOfRelation": re.compile(r"[a-z]\w+IsTargetOf\w+Relation"),
    "thingIsConnectedToRelation": re.compile(r"[a-z]\w+(?:IsConnectedTo|(?<=agent|erson)Has)\w+Relation"),
}
_WORD_BOUNDARY = re.compile(r"(?<=[a-zäöü])(?=[A-ZÄÖÜ])|_")
_LEADING_VERB = re.compile(r"^(?:has or had|is or was|has|is) ")


@lru_cache(maxsize=4096)
def term_name(iri: str) -> str:
    """Return the reader's name for a class or property.

    A term of RiC-O gets its name in RiC-O 1.1, such as "title". A term of another known vocabulary gets a prefix,
    as in "rdfs:label". Any other term keeps its IRI.
    """
    if match := _RICO_IRI.fullmatch(iri):
        name = match[1]
        name = next((new for new, pattern in _OLD_RELATION_ENDS.items() if pattern.fullmatch(name)), name)
    else:
        namespace_length = max(iri.rfind("#"), iri.rfind("/")) + 1
        prefix = _PREFIXES_BY_NAMESPACE.get(iri[:namespace_length])
        name = f"{prefix}:{iri[namespace_length:]}" if prefix else iri
    return str(TABLES["renamed"].get(name) or TABLES["unofficial"].get(name) or name)


def is_rico(name: str) -> bool:
    """True if a result of `term_name` is a term of RiC-O."""
    return ":" not in name


def local_name(iri: str) -> str:
    """Return the part of an IRI that follows its namespace."""
    return unquote(re.split("[#/:]", iri.rstrip("/#"))[-1]).strip()


@lru_cache(maxsize=4096)
def property_label(name: str) -> str:
    """Return a property's name in words: "Authenticity note" for authenticityNote."""
    words = _WORD_BOUNDARY.sub(" ", local_name(name)).lower()
    if is_rico(name):
        words = _LEADING_VERB.sub("", words)
    return words.capitalize()
