"""Writes one unit in EAD(DDB) 1.2.

What each level may hold follows the XSD 1.1 schemas, which are stricter than those in XSD 1.0. The German words in
this module are prescribed by the portal, and are not translated.
"""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from faszikel.ontology.names.bodies import seems_personal
from faszikel.ontology.rdf.namespaces import FZ, SKOS
from faszikel.ontology.rdf.turtle import read_descriptions
from faszikel.ontology.registry import fields
from faszikel.sparql.exports.ead.delivery import EadDelivery
from faszikel.sparql.exports.ead.elements import (
    LICENCE_TYPES,
    OMITTED_FIELDS,
    entity_kind,
    is_web_address,
    labelled_notes,
    origination_label,
    pop_langmaterial,
    section,
    texts_without_entity,
    unitdate,
)
from faszikel.sparql.exports.model import ExportCopy, ExportEntity, ExportLink, ExportName, ExportUnit
from faszikel.sparql.exports.xml_writer import (
    element,
    escape_text,
    escape_with_breaks,
    format_attributes,
    safe_url,
    split_paragraphs,
    wrap,
)


class AllowedElements(NamedTuple):
    """The elements that one kind of component may hold."""

    further_ids: bool = True  # more than one <unitid>
    introduction: bool = False  # <scopecontent> and <relatedmaterial>
    rights: bool = True  # <userestrict>
    copies: bool = False  # <daogrp>, which only files and items have
    link_role: str = "url_archivalunit"  # of a permalink


FONDS = AllowedElements(further_ids=False, introduction=True, link_role="url_findbuch")
TEKTONIK_ENTRY = AllowedElements(further_ids=False, introduction=True, rights=False, link_role="url_bestand")
CLASS = AllowedElements()
FILE = AllowedElements(copies=True)

_ORIGINATION_FIELDS = ("provenance", "earlierProvenance", "creator")
_INDEX_TAGS = {"Person": "persname", "Family": "persname", "CorporateBody": "corpname", "Place": "geogname"}
_INTRODUCTION_TAGS = {"scopeAndContent": "scopecontent", "relatedMaterial": "relatedmaterial"}
# The portal's media types, each with a pattern for a copy's stated media type or its URL.
_MEDIA_TYPES = {
    "VOLLTEXT": "^volltext",
    "OHNE MEDIENTYP": "^ohne medientyp",
    "SONSTIGES": "^sonstiges",
    "BILD": r"^bild|^image|\.(?:jpe?g|jp2|png|gif|tiff?)$",
    "AUDIO": r"^audio|\.(?:mp3|wav|ogg|flac)$",
    "TEXT": r"^text|pdf$",
}


@cache
def vocabulary(name: str) -> tuple[str, ...]:
    """Return the terms of one of the closed lists in the profile ead-ddb."""
    path = Path(str(files("faszikel.shapes") / "guidelines" / "ead-ddb" / "vocabularies.ttl"))
    return tuple(
        term[f"{SKOS}prefLabel@de"][0]
        for term in read_descriptions([path]).values()
        if term.get(f"{SKOS}inScheme", [""])[0].endswith(f"/{name}")
    )


@lru_cache(maxsize=4096)
def _authority_attributes(entity: ExportEntity) -> str:
    """Return the attributes that link a name to its authority record, if it has one."""
    if entity.gnd:
        return format_attributes(source="GND", authfilenumber=entity.gnd)
    source, _, number = entity.authority_id.partition(" ")
    if number and re.fullmatch("[A-Za-z0-9_.-]+", source):
        return format_attributes(source=source, authfilenumber=number)
    return format_attributes(authfilenumber=entity.authority_id)


def _index_entry(kind: str, text: str, attributes: str = "") -> str:
    if kind == "Agent":
        kind = "Person" if seems_personal(text) else "CorporateBody"
    tag = _INDEX_TAGS.get(kind, "subject")
    return f"<indexentry><{tag}{attributes}>{escape_text(text)}</{tag}></indexentry>"


def _origination(name: ExportName, allowed: AllowedElements, labels: dict[str, str]) -> str:
    # A label that is only a role is loaded as a creator's on a file, and as a provenance's on any level above.
    field_when_loaded = "creator" if allowed.copies else "provenance"
    role = name.role if name.field == field_when_loaded else ""
    text, authority = escape_with_breaks(name.text), _authority_attributes(name.entity)
    content = f"<name{authority}>{text}</name>" if authority else text
    return wrap("origination", content, label=origination_label(name.field, role, labels))


def _media_type(copy: ExportCopy) -> str:
    """Return the portal's media type for a copy, by its stated media type or else by its URL."""
    for text in (copy.media_type.lower(), copy.url.lower()):
        for media_type, pattern in _MEDIA_TYPES.items():
            if re.search(pattern, text):
                return media_type
    return "OHNE MEDIENTYP"


def _daogrp(copy: ExportCopy) -> str:
    """Return the <daogrp> of a digital copy."""
    item = wrap("name", escape_with_breaks(copy.title)) + wrap("title", escape_with_breaks(copy.description))
    item += element("genreform", _media_type(copy))
    role = copy.role
    if not role:  # the portal accepts a copy only if it knows its role
        role = "image_full" if re.search(_MEDIA_TYPES["BILD"], copy.url.lower()) else "externer_viewer"
    location = format_attributes(xlink_href=safe_url(copy.url), xlink_role=role)
    return f"<daogrp><daodesc><list><item>{item}</item></list></daodesc><daoloc{location}/></daogrp>"


def copy_as_link(copy: ExportCopy) -> ExportLink:
    """Return a link to a digital copy, for a level that may not hold <daogrp>."""
    return ExportLink("digitalCopy", copy.url, copy.title, copy.role)


def otherfindaid(link: ExportLink, allowed: AllowedElements) -> str:
    """Return a link as <otherfindaid>. The schema allows links nowhere else, so @arcrole names the link's field."""
    url = safe_url(link.url)
    if link.field == "permalink":
        extref = element("extref", link.label, xlink_href=url, xlink_role=link.role or allowed.link_role)
    else:
        extref = element(
            "extref",
            "",
            xlink_href=url,
            xlink_role=link.role,
            xlink_arcrole=FZ + link.field,
            xlink_title=link.label,
        )
    return wrap("otherfindaid", extref)


def pop_userestrict(values: dict[str, list[str]], links: list[ExportLink]) -> Iterator[str]:
    """Remove the conditions of use and the licences from `values` and `links`, and yield them as <userestrict>."""
    if texts := values.pop("useConditions", None):
        # The schema allows no <lb/> here.
        yield wrap("userestrict", (element("p", text) for text in split_paragraphs(texts)))
    for name, licence_type in LICENCE_TYPES.items():
        links_by_label = {link.label: link for link in links if link.field == name}
        paragraphs = []
        for text in dict.fromkeys([*split_paragraphs(values.pop(name, ())), *links_by_label]):
            if link := links_by_label.get(text):
                links.remove(link)
                url = link.url
            else:
                url = text if is_web_address(text) else ""
            paragraphs.append(f"<p>{element('extref', text, xlink_href=safe_url(url))}</p>")
        yield wrap("userestrict", paragraphs, type=licence_type)


def _pop_did(
    unit: ExportUnit, values: dict[str, list[str]], allowed: AllowedElements, labels: dict[str, str]
) -> Iterator[str]:
    """Yield the content of <did>, and remove from `values` each value that it holds."""
    for name, tag in (("reference", "unitid"), ("title", "unittitle")):
        first, *others = values.pop(name, None) or [""]
        if first or name == "title":
            yield f"<{tag}>{escape_with_breaks(first)}</{tag}>"
        if others:
            values[name] = others
    if allowed.further_ids:
        for text in values.pop("formerReference", ()):
            yield f'<unitid type="Altsignatur">{escape_with_breaks(text)}</unitid>'
        for id_type, text in unit.identifiers:
            default_type = "" if "reference" in unit.values else "ID"
            yield element("unitid", text, type=id_type or default_type)
    if values.pop("date", None):
        yield unitdate(unit)
    contains_type = ' type="Enthält"' if allowed.copies else ""
    for name, type_attribute in (("contains", contains_type), ("alsoContains", ' type="Darin"')):
        for text in values.pop(name, ()):
            yield f"<abstract{type_attribute}>{escape_with_breaks(text)}</abstract>"
    for origin in unit.names:
        if origin.field in _ORIGINATION_FIELDS:
            yield _origination(origin, allowed, labels)
    for field in _ORIGINATION_FIELDS:
        if field in values:
            for text in texts_without_entity(unit, field, values.pop(field)):
                yield wrap(
                    "origination", escape_with_breaks(text), label=origination_label(field, "", labels)
                )
    for text in values.pop("recordType", ()):
        normal = text if text in vocabulary("record-type") else ""
        yield f"<physdesc>{element('genreform', text, normal=normal)}</physdesc>"
    for name in ("extent", "dimensions"):
        if name in values:
            for text in split_paragraphs(values.pop(name)):
                yield f"<physdesc><{name}>{escape_with_breaks(text)}</{name}></physdesc>"
    for text in values.pop("physicalDescription", ()):
        yield f"<physdesc>{escape_with_breaks(text)}</physdesc>"
    if "material" in values:
        yield from (element("materialspec", text) for text in split_paragraphs(values.pop("material")))
    if "language" in values or "languageCode" in values or "scriptCode" in values:
        yield pop_langmaterial(values)
    if "note" in values:
        yield section("note", "", values.pop("note"))


def component_content(unit: ExportUnit, allowed: AllowedElements, delivery: EadDelivery) -> str:
    """Return the markup within a unit's <c>, without the components below it."""
    labels, registry = delivery.labels, fields()
    values, links = dict(unit.values), list(unit.links)
    markup = ["<did>", *_pop_did(unit, values, allowed, labels), "</did>"]
    may_state_rights = links or "useConditions" in values or not LICENCE_TYPES.keys().isdisjoint(values)
    if allowed.rights and may_state_rights:
        markup += pop_userestrict(values, links)
    index_entries = []
    for term in unit.names:
        if term.field not in _ORIGINATION_FIELDS and term.field != "holder":
            role = term.role if registry[term.field].ead else labels[term.field]
            attributes = _authority_attributes(term.entity) + (format_attributes(role=role) if role else "")
            index_entries.append(_index_entry(entity_kind(term), term.text, attributes))
    for name, texts in values.items():
        if name in OMITTED_FIELDS or (name == "holder" and texts == [delivery.archive.name]):
            continue
        field = registry[name]
        if field.names and field.ead and name != "holder":
            index_entries += [
                _index_entry(field.names, text) for text in texts_without_entity(unit, name, texts)
            ]
        elif name == "accessConditions":
            markup.append(section("accessrestrict", "", texts))
        elif name in _INTRODUCTION_TAGS and allowed.introduction:
            markup.append(section(_INTRODUCTION_TAGS[name], "", texts))
        else:
            tag = "accessrestrict" if field.restricts else "odd"
            markup += [section(tag, labels[name], [text]) for text in texts]
    markup += labelled_notes(unit)
    if not allowed.further_ids:
        markup += [section("odd", id_type or "ID", [text]) for id_type, text in unit.identifiers]
    if index_entries:
        markup.append(wrap("index", index_entries))
    markup += [otherfindaid(link, allowed) for link in links]
    for copy in unit.copies:
        markup.append(_daogrp(copy) if allowed.copies else otherfindaid(copy_as_link(copy), allowed))
    return "".join(markup)
