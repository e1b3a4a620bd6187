"""The node for a named agent, place or subject."""

import re
from functools import lru_cache

from faszikel.loaders.model import Name
from faszikel.ontology.gnd import read_gnd_id
from faszikel.ontology.keys import authority_key, gnd_key, make_key
from faszikel.ontology.namespaces import GND, OWL
from faszikel.ontology.registry import fields
from faszikel.ontology.terms import TYPE, fz, literal, node, rico

_PATHS = {"Place": "place", "Concept": "subject"}
_LIFE_DATES = re.compile(r"\d{4}\s*[-–]\s*\d{4}")
_INVERTED_NAME = re.compile(r"[^,\s]+, [^,]+")


def _key(name: Name, kind: str, source_key: str) -> str:
    if name.record_id:
        return authority_key(f"{name.record_file}:{name.record_id}" if name.record_file else name.record_id)
    # A name alone never makes two persons one, so such a node belongs to the source that names it.
    personal = kind in ("Person", "Family") or (kind == "Agent" and _INVERTED_NAME.fullmatch(name.text))
    scope = source_key if personal and not _LIFE_DATES.search(name.text) else ""
    group = "Agent" if kind == "CorporateBody" else kind
    return make_key(group, " ".join(name.text.split()), scope)


@lru_cache(maxsize=65536)
def entity(name: Name, source_key: str) -> tuple[str, str]:
    """The node, and the N-Triples lines about it."""
    kind = name.kind or fields()[name.field].names
    gnd_id = read_gnd_id(name.gnd) if name.gnd else None
    subject = node(_PATHS.get(kind, "agent"), gnd_key(gnd_id) if gnd_id else _key(name, kind, source_key))
    said = [f"{TYPE} {rico(kind)}", f"{rico('name')} {literal(name.text)}"]
    if name.normal and name.normal != name.text:
        said.append(f"{fz('variantName')} {literal(name.normal)}")
    if gnd_id:
        said.append(f"<{OWL}sameAs> <{GND}{gnd_id}>")
    if name.record_id:
        said.append(f"{fz('authorityId')} {literal(f'{name.record_file} {name.record_id}'.strip())}")
    return subject, "".join(f"{subject} {statement} .\n" for statement in said)
