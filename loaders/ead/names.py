"""Reads the elements that name an agent, a place or a subject: provenance, holder and index terms."""

import re
from functools import cache

from faszikel.loaders.ead.links import LINK_TAGS, read_link
from faszikel.loaders.ead.text import NAME_TAGS, has_own_text, line_text, prose_text, tag_name
from faszikel.loaders.ead.unit_builder import STRUCTURAL_FIELDS, UnitBuilder, read_labels
from faszikel.loaders.model import ParsedLink, ParsedName
from faszikel.loaders.xml import Element, attributes
from faszikel.ontology.gnd_ids import looks_like_gnd, read_gnd_id
from faszikel.ontology.isil import is_national_isil
from faszikel.ontology.rdf.namespaces import GND
from faszikel.ontology.registry import Field, fields

_KIND_BY_TAG = {"persname": "Person", "corpname": "CorporateBody", "famname": "Family"}
_GND_SOURCE = re.compile(r"\b(?:gnd|pnd|de-588|gemeinsame normdatei)\b", re.I)
_NON_HOLDER_ROLES = ("aggregator", "übergeordnete institution")
# At these levels, an origination with a role names a creator and not the provenance.
_CREATOR_LEVELS = ("file", "subfile", "item", "part")
# A name in any other field may be hidden with that field, so it must not become an index term.
_INDEXED_FIELDS = ("title", "scopeAndContent", "contains", "alsoContains")


@cache
def default_fields() -> dict[str, Field]:
    """Return the field that each EAD element fills unless its label names another."""
    unit_fields = [field for field in fields().values() if field.describes == "RecordResource"]
    return {tag: field for field in reversed(unit_fields) for tag in field.ead}


def _join_roles(outer_role: str, own_role: str) -> str:
    if outer_role and own_role and outer_role != own_role:
        return f"{outer_role}, {own_role}"
    return outer_role or own_role


def _parse_name(element: Element, field: str, outer_role: str = "") -> ParsedName:
    """Return the name in an element, with its role and authority id. `outer_role` is the parent's label."""
    values = dict(attributes(element))
    kind, text = _KIND_BY_TAG.get(tag_name(element.tag), ""), line_text(element)
    if not values:
        return ParsedName(field, text, kind, outer_role)
    normal = " ".join(values.get("normal", "").split())
    role = _join_roles(outer_role, (values.get("role") or values.get("relator", "")).strip())
    record_id = (values.get("authfilenumber") or values.get("identifier", "")).strip()
    authority_file = values.get("source", "").strip()
    text = text or normal or record_id
    if not record_id:
        if field == "holder" and is_national_isil(values.get("id", "")):
            return ParsedName(
                field, text, kind, role, record_id=values["id"], record_file="ISIL", normal=normal
            )
        return ParsedName(field, text, kind, role, normal=normal)
    if authority_file == "GND" or _GND_SOURCE.search(authority_file) or looks_like_gnd(record_id):
        return ParsedName(field, text, kind, role, gnd=record_id, normal=normal)
    return ParsedName(field, text, kind, role, record_id=record_id, record_file=authority_file, normal=normal)


def _add_name(name: ParsedName, builder: UnitBuilder) -> None:
    if name.text:
        builder.unit.add(name.field, name.text)
        builder.unit.names.append(name)


def _add_gnd_link(element: Element, field: str, builder: UnitBuilder) -> None:
    """Keep the GND id of a term that does not become a node, as a link."""
    if element.get("authfilenumber") or element.get("identifier"):
        name = _parse_name(element, field)
        if gnd_id := read_gnd_id(name.gnd):
            builder.unit.links.append(ParsedLink(field, GND + gnd_id, name.text))


def read_term(element: Element, builder: UnitBuilder) -> None:
    """Read an index term. If its role names a field for the same kind of name, the term goes there."""
    default_field = default_fields()[tag_name(element.tag)]
    name = _parse_name(element, default_field.name)
    role_field = builder.find_field(name.role) if name.role else None
    if role_field and role_field.name not in STRUCTURAL_FIELDS:
        is_agent_for_agent_field = role_field.names == "Agent" and name.kind
        if role_field.names == default_field.names or is_agent_for_agent_field:
            name = name._replace(field=role_field.name)
    _add_name(name, builder)


def read_inline(element: Element, field: str, builder: UnitBuilder) -> None:
    """Read the links and tagged names within the text of a field."""
    for descendant in element.iterdescendants():
        tag = tag_name(descendant.tag)
        if tag in LINK_TAGS:
            if link := read_link(descendant, field):
                builder.unit.links.append(link)
        elif tag in NAME_TAGS:
            if field in _INDEXED_FIELDS:
                read_term(descendant, builder)
            else:
                _add_gnd_link(descendant, field, builder)


def read_origination(element: Element, builder: UnitBuilder) -> None:
    """Read an origination into the field that its label names, or else as provenance or creator."""
    labels = read_labels(element)
    field, role = builder.choose_field(labels), ""
    if not field or field.name in STRUCTURAL_FIELDS:
        role = ", ".join(labels)
        field = fields()["creator" if role and builder.level in _CREATOR_LEVELS else "provenance"]
    name_elements = [child for child in element if tag_name(child.tag) in NAME_TAGS]
    has_other_children = len(element) > len(name_elements)
    if name_elements and field.names:
        for child in name_elements:
            _add_name(_parse_name(child, field.name, role), builder)
        if has_other_children or has_own_text(element):
            builder.unit.add(field.name, line_text(element))
    elif text := line_text(element):
        builder.unit.add(field.name, text)
        if field.names:
            builder.unit.names.append(ParsedName(field.name, text, role=role))
    if has_other_children:
        read_inline(element, field.name, builder)


def read_repository(element: Element, builder: UnitBuilder) -> None:
    """Read the holder. Text outside a name element is its name, or a note if the unit has a holder already."""
    untagged_texts = [element.text or ""]
    for child in element:
        tag, role = tag_name(child.tag), child.get("role", "")
        if tag in NAME_TAGS and role.lower() not in _NON_HOLDER_ROLES:
            _add_name(_parse_name(child, "holder"), builder)
        elif tag in LINK_TAGS and (link := read_link(child, "holder")):
            builder.unit.links.append(link)
        elif tag in ("emph", "abbr", "subarea", "lb"):
            untagged_texts.append(f" {line_text(child)} ")
        elif text := prose_text(child):
            builder.add_note(tag, role, text)
            read_inline(child, "holder", builder)
        untagged_texts.append(child.tail or "")
    if text := " ".join("".join(untagged_texts).split()):
        if "holder" in builder.unit.values:
            builder.add_note("repository", "", text)
        else:
            _add_name(ParsedName("holder", text), builder)


def _read_fact(element: Element, builder: UnitBuilder) -> None:
    """Read an index entry that names nobody as a note, such as <name role="Geschlecht" normal="weiblich"/>."""
    label = element.get("role") or next(iter(read_labels(element)), "")
    normal, text = element.get("normal", ""), prose_text(element)
    if tag_name(element.tag) == "name" and normal and text and normal != text:
        text = f"{normal}: {text}"
    if text or normal:
        builder.add_note(tag_name(element.tag), label, text or normal)
        _add_gnd_link(element, "note", builder)
        read_inline(element, "note", builder)


def _is_fact(element: Element, in_item: bool) -> bool:
    """True if a name element in an index states a fact, and is no index term.

    The DDB's profile for compensation files lists the parts of a name, and facts about it, as list items.
    """
    if not element.get("role"):
        return False
    tag = tag_name(element.tag)
    if in_item:
        return tag in ("name", "persname")
    return tag == "name" and not line_text(element)


def read_record_type(element: Element, builder: UnitBuilder) -> None:
    """Read a genreform. EAD(DDB) has the archive's own word as its text, and the portal's in @normal."""
    for text in (line_text(element), element.get("normal", "").strip()):
        if text:
            builder.unit.add("recordType", text)
    _add_gnd_link(element, "recordType", builder)


def read_index(element: Element, builder: UnitBuilder) -> None:
    """Read a controlaccess or an index, and the groups within it."""
    in_item = tag_name(element.tag) == "item"
    for child in element:
        tag = tag_name(child.tag)
        if tag in NAME_TAGS and not _is_fact(child, in_item):
            read_term(child, builder)
        elif tag in ("indexentry", "controlaccess", "index", "namegrp", "list", "item"):
            read_index(child, builder)
        elif tag == "genreform":
            read_record_type(child, builder)
        elif tag == "head":
            builder.add_source_heading(line_text(child))
        elif tag in LINK_TAGS and (link := read_link(child, "note")):
            builder.unit.links.append(link)
        else:
            _read_fact(child, builder)
    if has_own_text(element):
        builder.add_note(tag_name(element.tag), "", prose_text(element))
