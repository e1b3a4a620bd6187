"""Provenance, holder and index terms: the elements that name an agent, a place or a subject."""

import re
from functools import cache

from faszikel.loaders.ead.links import LINKS, link_of
from faszikel.loaders.ead.text import NAMES, has_own_text, line, prose, tag_name
from faszikel.loaders.ead.unit_builder import STRUCTURAL, UnitBuilder, labels_of
from faszikel.loaders.model import ParsedLink, ParsedName
from faszikel.loaders.xml import Element, attributes
from faszikel.ontology.gnd_ids import looks_like_gnd, read_gnd_id
from faszikel.ontology.isil import is_national_isil
from faszikel.ontology.rdf.namespaces import FZ, GND
from faszikel.ontology.rdf.ntriples import literal
from faszikel.ontology.registry import Field, fields

_KINDS = {"persname": "Person", "corpname": "CorporateBody", "famname": "Family"}
_GND_SOURCE = re.compile(r"\b(?:gnd|pnd|de-588|gemeinsame normdatei)\b", re.I)
_NOT_THE_HOLDER = ("aggregator", "übergeordnete institution")
_SINGLE_RECORDS = ("file", "subfile", "item", "part")
# A name in any other field may be hidden with that field, so it must not become an index term.
_INDEXED_FIELDS = ("title", "scopeAndContent", "contains", "alsoContains")


@cache
def element_fields() -> dict[str, Field]:
    """The field that each EAD element holds unless its label says otherwise."""
    described = [field for field in fields().values() if field.describes == "RecordResource"]
    return {element: field for field in reversed(described) for element in field.ead}


def _name(element: Element, field: str, role: str = "") -> ParsedName:
    said = dict(attributes(element))
    kind, text = _KINDS.get(tag_name(element.tag), ""), line(element)
    if not said:
        return ParsedName(field, text, kind, role)
    normal = " ".join(said.get("normal", "").split())
    own_role = (said.get("role") or said.get("relator", "")).strip()
    role = f"{role}, {own_role}" if role and own_role and role != own_role else role or own_role
    number = (said.get("authfilenumber") or said.get("identifier", "")).strip()
    source = said.get("source", "").strip()
    text = text or normal or number
    if number and (source == "GND" or _GND_SOURCE.search(source) or looks_like_gnd(number)):
        return ParsedName(field, text, kind, role, number, normal=normal)
    if not number and field == "holder" and is_national_isil(said.get("id", "")):
        number, source = said["id"], "ISIL"
    return ParsedName(field, text, kind, role, "", number, source if number else "", normal)


def _add(name: ParsedName, draft: UnitBuilder) -> None:
    if name.text:
        draft.unit.add(name.field, name.text)
        draft.unit.names.append(name)


def link_to_gnd(element: Element, field: str, draft: UnitBuilder) -> None:
    """Keeps the GND id of a term that does not become a node."""
    if element.get("authfilenumber") or element.get("identifier"):
        name = _name(element, field)
        if gnd_id := read_gnd_id(name.gnd):
            draft.unit.links.append(ParsedLink(field, GND + gnd_id, name.text))


def read_term(element: Element, draft: UnitBuilder) -> None:
    field = element_fields()[tag_name(element.tag)]
    name = _name(element, field.name)
    meant = draft.find(name.role) if name.role else None
    if meant and (meant.names == field.names or (meant.names == "Agent" and name.kind)):
        name = name if meant.name in STRUCTURAL else name._replace(field=meant.name)
    _add(name, draft)


def read_inline(element: Element, field: str, draft: UnitBuilder) -> None:
    """The links and marked names within a text."""
    for inner in element.iterdescendants():
        name = tag_name(inner.tag)
        if name in LINKS:
            if link := link_of(inner, field):
                draft.unit.links.append(link)
        elif name in NAMES:
            if field in _INDEXED_FIELDS:
                read_term(inner, draft)
            else:
                link_to_gnd(inner, field, draft)


def read_origination(element: Element, draft: UnitBuilder) -> None:
    labels = labels_of(element)
    field, role = draft.field_for(labels), ""
    if not field or field.name in STRUCTURAL:
        role = ", ".join(labels)
        field = fields()["creator" if role and draft.level in _SINGLE_RECORDS else "provenance"]
    named = [child for child in element if tag_name(child.tag) in NAMES]
    if named and field.names:
        for child in named:
            _add(_name(child, field.name, role), draft)
        if len(named) < len(element) or has_own_text(element):
            draft.unit.add(field.name, line(element))
    elif text := line(element):
        draft.unit.add(field.name, text)
        if field.names:
            draft.unit.names.append(ParsedName(field.name, text, "", role))
    if len(element) > len(named):
        read_inline(element, field.name, draft)


def read_repository(element: Element, draft: UnitBuilder) -> None:
    loose = [element.text or ""]
    for child in element:
        name, role = tag_name(child.tag), child.get("role", "")
        if name in NAMES and role.lower() not in _NOT_THE_HOLDER:
            _add(_name(child, "holder"), draft)
        elif name in LINKS and (link := link_of(child, "holder")):
            draft.unit.links.append(link)
        elif name in ("emph", "abbr", "subarea", "lb"):
            loose.append(f" {line(child)} ")
        elif text := prose(child):
            draft.note(name, role, text)
            read_inline(child, "holder", draft)
        loose.append(child.tail or "")
    if text := " ".join("".join(loose).split()):
        if "holder" in draft.unit.values:
            draft.note("repository", "", text)
        else:
            _add(ParsedName("holder", text), draft)


def _read_statement(element: Element, draft: UnitBuilder) -> None:
    """An entry that states a fact, such as <name role="Geschlecht" normal="weiblich"/>, and names nobody."""
    label = element.get("role") or next(iter(labels_of(element)), "")
    normal, text = element.get("normal", ""), prose(element)
    if tag_name(element.tag) == "name" and normal and text and normal != text:
        text = f"{normal}: {text}"
    if text or normal:
        draft.note(tag_name(element.tag), label, text or normal)
        link_to_gnd(element, "note", draft)
        read_inline(element, "note", draft)


def read_record_type(element: Element, draft: UnitBuilder) -> None:
    # EAD(DDB) has the archive's own word as text, and the portal's in @normal.
    for text in (line(element), element.get("normal", "").strip()):
        if text:
            draft.unit.add("recordType", text)
    link_to_gnd(element, "recordType", draft)


def read_index(element: Element, draft: UnitBuilder) -> None:
    """controlaccess and index, and the groups within them."""
    # The DDB's profile for compensation files lists the parts of a name, and facts about it, as items.
    in_item = tag_name(element.tag) == "item"
    for child in element:
        name = tag_name(child.tag)
        if name in NAMES:
            may_be_fact = name == "name" or (in_item and name == "persname")
            if may_be_fact and child.get("role") and (in_item or not line(child)):
                _read_statement(child, draft)
            else:
                read_term(child, draft)
        elif name in ("indexentry", "controlaccess", "index", "namegrp", "list", "item"):
            read_index(child, draft)
        elif name == "genreform":
            read_record_type(child, draft)
        elif name == "head":
            if heading := line(child):
                draft.unit.facts.append((f"<{FZ}sourceHeading>", literal(heading)))
        elif name in LINKS and (link := link_of(child, "note")):
            draft.unit.links.append(link)
        else:
            _read_statement(child, draft)
    if has_own_text(element):
        draft.note(tag_name(element.tag), "", prose(element))
