"""Builds the node of a named agent, place or subject, and of the places or offices above it in its name."""

from functools import lru_cache

from faszikel.loaders.model import ParsedName
from faszikel.ontology.gnd_ids import read_gnd_id
from faszikel.ontology.keys import authority_key, gnd_key, make_key
from faszikel.ontology.names.bodies import seems_personal, superior_body
from faszikel.ontology.names.places import read_place
from faszikel.ontology.names.words import strip_doubt_marks
from faszikel.ontology.names.years import split_life_dates
from faszikel.ontology.rdf.namespaces import GND, OWL
from faszikel.ontology.rdf.ntriples import TYPE, fz, literal, node_iri, rico
from faszikel.ontology.registry import fields

_IRI_PATH_BY_KIND = {"Place": "place", "Concept": "subject"}
_BODY_KINDS = ("CorporateBody", "Agent")
_MAX_NAME_LENGTH = 400  # a longer text is prose, not a name


def _derive_personal_key(text: str, kind: str, qualifier: str, source_key: str) -> str:
    """Derive the key of a person or family. Sources share it only if both life dates are given and certain."""
    bare_name, birth, death = split_life_dates(text)
    if birth and death:
        _, is_doubtful = strip_doubt_marks(text)
        if not is_doubtful:
            return make_key("Family" if kind == "Family" else "Person", bare_name, birth, death)
    # A name alone never makes two persons one, so such a node belongs to the source that names it.
    return make_key(kind, f"{text}; {qualifier}" if qualifier else text, source_key)


def _derive_key(name: ParsedName, kind: str, source_key: str) -> str:
    """Derive the key of a node without a GND id from its authority record's id, or else from its name."""
    if name.record_id:
        return authority_key(f"{name.record_file}:{name.record_id}" if name.record_file else name.record_id)
    text = " ".join(name.text.split())
    if len(text) > _MAX_NAME_LENGTH:
        return make_key(kind, text, source_key)
    if kind == "Place":
        return make_key(kind, read_place(text).identity, "")
    if kind in ("Person", "Family") or (kind == "Agent" and seems_personal(text)):
        return _derive_personal_key(text, kind, name.qualifier, source_key)
    return make_key("Agent" if kind == "CorporateBody" else kind, text, "")


def _find_parent(text: str, kind: str) -> tuple[str, ParsedName] | None:
    """Return the predicate and name of the containing place or superior office that a name includes."""
    if len(text) > _MAX_NAME_LENGTH:
        return None
    if kind == "Place" and (container := read_place(text).container):
        return rico("isDirectlyContainedBy"), ParsedName("", container, kind)
    if kind in _BODY_KINDS and (office := superior_body(text)):
        return rico("isOrWasSubordinateTo"), ParsedName("", office, "CorporateBody")
    return None


@lru_cache(maxsize=65536)
def build_entity(name: ParsedName, source_key: str) -> tuple[str, str]:
    """Return a name's node, and the N-Triples about that node and the places or offices above it."""
    kind = name.kind or fields()[name.field].names
    parent = _find_parent(name.text, kind)
    if parent and kind == "Agent":
        kind = "CorporateBody"
    gnd_id = read_gnd_id(name.gnd) if name.gnd else None
    if name.key:
        key = name.key
    elif gnd_id:
        key = gnd_key(gnd_id)
    else:
        key = _derive_key(name, kind, source_key)
    subject = node_iri(_IRI_PATH_BY_KIND.get(kind, "agent"), key)
    statements = [f"{TYPE} {rico(kind)}", f"{rico('name')} {literal(name.text)}"]
    if name.normal and name.normal != name.text:
        statements.append(f"{fz('variantName')} {literal(name.normal)}")
    if gnd_id:
        statements.append(f"<{OWL}sameAs> <{GND}{gnd_id}>")
    if name.record_id:
        authority_id = f"{name.record_file} {name.record_id}".strip()
        statements.append(f"{fz('authorityId')} {literal(authority_id)}")
    parent_lines = ""
    if parent:
        predicate, parent_name = parent
        parent_node, parent_lines = build_entity(parent_name, source_key)
        statements.append(f"{predicate} {parent_node}")
    return subject, "".join(f"{subject} {statement} .\n" for statement in statements) + parent_lines
