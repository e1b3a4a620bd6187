"""The node for a named agent, place or subject, with the places or offices that its name puts above it."""

from functools import lru_cache

from faszikel.loaders.model import ParsedName
from faszikel.ontology.gnd_ids import read_gnd_id
from faszikel.ontology.keys import authority_key, gnd_key, make_key
from faszikel.ontology.names.bodies import seems_personal, superior
from faszikel.ontology.names.places import read_place
from faszikel.ontology.names.words import without_doubt
from faszikel.ontology.names.years import split_life_dates
from faszikel.ontology.rdf.namespaces import GND, OWL
from faszikel.ontology.rdf.ntriples import TYPE, fz, literal, node, rico
from faszikel.ontology.registry import fields

_PATHS = {"Place": "place", "Concept": "subject"}
_BODIES = ("CorporateBody", "Agent")
_LONGEST_NAME = 400  # beyond it, a cell holds prose


def _key(name: ParsedName, kind: str, source_key: str) -> str:
    if name.record_id:
        return authority_key(f"{name.record_file}:{name.record_id}" if name.record_file else name.record_id)
    text = " ".join(name.text.split())
    if len(text) > _LONGEST_NAME:
        return make_key(kind, text, source_key)
    if kind == "Place":
        return make_key(kind, read_place(text).identity, "")
    if kind in ("Person", "Family") or (kind == "Agent" and seems_personal(text)):
        plain, birth, death = split_life_dates(text)
        if birth and death and not without_doubt(text)[1]:
            return make_key("Family" if kind == "Family" else "Person", plain, birth, death)
        # A name alone never makes two persons one, so such a node belongs to the source that names it.
        return make_key(kind, f"{text}; {name.qualifier}" if name.qualifier else text, source_key)
    return make_key("Agent" if kind == "CorporateBody" else kind, text, "")


def _above(text: str, kind: str) -> tuple[str, ParsedName] | None:
    if len(text) > _LONGEST_NAME:
        return None
    if kind == "Place" and (container := read_place(text).container):
        return rico("isDirectlyContainedBy"), ParsedName("", container, kind)
    if kind in _BODIES and (office := superior(text)):
        return rico("isOrWasSubordinateTo"), ParsedName("", office, "CorporateBody")
    return None


@lru_cache(maxsize=65536)
def entity(name: ParsedName, source_key: str) -> tuple[str, str]:
    """The node, and the N-Triples lines about it and about those above it."""
    kind = name.kind or fields()[name.field].names
    above = _above(name.text, kind)
    if above and kind == "Agent":
        kind = "CorporateBody"
    gnd_id = read_gnd_id(name.gnd) if name.gnd else None
    key = name.key or (gnd_key(gnd_id) if gnd_id else _key(name, kind, source_key))
    subject = node(_PATHS.get(kind, "agent"), key)
    said = [f"{TYPE} {rico(kind)}", f"{rico('name')} {literal(name.text)}"]
    if name.normal and name.normal != name.text:
        said.append(f"{fz('variantName')} {literal(name.normal)}")
    if gnd_id:
        said.append(f"<{OWL}sameAs> <{GND}{gnd_id}>")
    if name.record_id:
        said.append(f"{fz('authorityId')} {literal(f'{name.record_file} {name.record_id}'.strip())}")
    others = ""
    if above:
        parent, others = entity(above[1], source_key)
        said.append(f"{above[0]} {parent}")
    return subject, "".join(f"{subject} {statement} .\n" for statement in said) + others
