"""One unit in EAD(DDB) 1.2. What each level may hold follows the XSD 1.1 schemas, which are the stricter."""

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
from faszikel.sparql.exports.ead.common import (
    LICENCES,
    UNSAID,
    EadDelivery,
    is_web_address,
    kind_of,
    langmaterial,
    notes,
    origination_label,
    section,
    unitdate,
    unnamed,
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
    """What a kind of component may hold."""

    more_ids: bool = True
    introduction: bool = False  # scopecontent and relatedmaterial
    rights: bool = True  # userestrict
    copies: bool = False
    link_role: str = "url_archivalunit"


FONDS = AllowedElements(more_ids=False, introduction=True, link_role="url_findbuch")
ENTRY = AllowedElements(more_ids=False, introduction=True, rights=False, link_role="url_bestand")
CLASS = AllowedElements()
FILE = AllowedElements(copies=True)

_ORIGINS = ("provenance", "earlierProvenance", "creator")
_TERMS = {"Person": "persname", "Family": "persname", "CorporateBody": "corpname", "Place": "geogname"}
_INTRODUCTION = {"scopeAndContent": "scopecontent", "relatedMaterial": "relatedmaterial"}
_MEDIA = {
    "VOLLTEXT": "^volltext",
    "OHNE MEDIENTYP": "^ohne medientyp",
    "SONSTIGES": "^sonstiges",
    "BILD": r"^bild|^image|\.(?:jpe?g|jp2|png|gif|tiff?)$",
    "AUDIO": r"^audio|\.(?:mp3|wav|ogg|flac)$",
    "TEXT": r"^text|pdf$",
}


@cache
def vocabulary(name: str) -> tuple[str, ...]:
    """One of the closed lists of the profile ead-ddb."""
    described = read_descriptions(
        [Path(str(files("faszikel.shapes") / "guidelines" / "ead-ddb" / "vocabularies.ttl"))]
    )
    return tuple(
        entry[f"{SKOS}prefLabel@de"][0]
        for entry in described.values()
        if entry.get(f"{SKOS}inScheme", [""])[0].endswith(f"/{name}")
    )


@lru_cache(maxsize=4096)
def _authority(entity: ExportEntity) -> str:
    if entity.gnd:
        return format_attributes(source="GND", authfilenumber=entity.gnd)
    source, _, number = entity.authority_id.partition(" ")
    if number and re.fullmatch("[A-Za-z0-9_.-]+", source):
        return format_attributes(source=source, authfilenumber=number)
    return format_attributes(authfilenumber=entity.authority_id)


def _term(kind: str, text: str, said: str = "") -> str:
    if kind == "Agent":
        kind = "Person" if seems_personal(text) else "CorporateBody"
    tag = _TERMS.get(kind, "subject")
    return f"<indexentry><{tag}{said}>{escape_text(text)}</{tag}></indexentry>"


def _origination(name: ExportName, label: str) -> str:
    text, ids = escape_with_breaks(name.text), _authority(name.entity)
    return wrap("origination", f"<name{ids}>{text}</name>" if ids else text, label=label)


def _daogrp(copy: ExportCopy) -> str:
    texts = (copy.media_type.lower(), copy.url.lower())
    kinds = (kind for text in texts for kind, pattern in _MEDIA.items() if re.search(pattern, text))
    item = wrap("name", escape_with_breaks(copy.title)) + wrap("title", escape_with_breaks(copy.description))
    item += element("genreform", next(kinds, "OHNE MEDIENTYP"))
    # The portal takes only a copy whose role it knows.
    role = copy.role or ("image_full" if re.search(_MEDIA["BILD"], texts[1]) else "externer_viewer")
    place = format_attributes(xlink_href=safe_url(copy.url), xlink_role=role)
    return f"<daogrp><daodesc><list><item>{item}</item></list></daodesc><daoloc{place}/></daogrp>"


def other_link(link: ExportLink, place: AllowedElements) -> str:
    """A link may stand nowhere else, so its arcrole says which field it belongs to."""
    if link.field == "permalink":
        role = link.role or place.link_role
        return wrap(
            "otherfindaid", element("extref", link.label, xlink_href=safe_url(link.url), xlink_role=role)
        )
    said = {"xlink_role": link.role, "xlink_arcrole": FZ + link.field, "xlink_title": link.label}
    return wrap("otherfindaid", element("extref", "", xlink_href=safe_url(link.url), **said))


def rights(values: dict[str, list[str]], links: list[ExportLink]) -> Iterator[str]:
    """Takes the conditions of use and the licences out of `values` and `links`."""
    if texts := values.pop("useConditions", None):
        # No line break may stand here.
        yield wrap("userestrict", (element("p", text) for text in split_paragraphs(texts)))
    for name, kind in LICENCES.items():
        linked = {link.label: link for link in links if link.field == name}
        lines = []
        for text in dict.fromkeys([*split_paragraphs(values.pop(name, ())), *linked]):
            if link := linked.get(text):
                links.remove(link)
            url = link.url if link else text if is_web_address(text) else ""
            lines.append(f"<p>{element('extref', text, xlink_href=safe_url(url))}</p>")
        yield wrap("userestrict", lines, type=kind)


def _did(
    unit: ExportUnit, values: dict[str, list[str]], place: AllowedElements, labels: dict[str, str]
) -> Iterator[str]:
    """Takes what it writes out of `values`."""
    for name, tag in (("reference", "unitid"), ("title", "unittitle")):
        first, *others = values.pop(name, None) or [""]
        if first or name == "title":
            yield f"<{tag}>{escape_with_breaks(first)}</{tag}>"
        if others:
            values[name] = others
    if place.more_ids:
        for text in values.pop("formerReference", ()):
            yield f'<unitid type="Altsignatur">{escape_with_breaks(text)}</unitid>'
        for kind, text in unit.identifiers:
            yield element("unitid", text, type=kind or ("" if "reference" in unit.values else "ID"))
    if values.pop("date", None):
        yield unitdate(unit)
    for name, kind in (("contains", ' type="Enthält"' * place.copies), ("alsoContains", ' type="Darin"')):
        for text in values.pop(name, ()):
            yield f"<abstract{kind}>{escape_with_breaks(text)}</abstract>"
    for origin in unit.names:
        if origin.field in _ORIGINS:
            # A label that is only a role reads as a creator's on a file, and as a provenance's above it.
            as_read = origin.field == ("creator" if place.copies else "provenance")
            yield _origination(
                origin, origination_label(origin if as_read else origin._replace(role=""), labels)
            )
    for field, label in zip(_ORIGINS, ("", "pre", labels["creator"]), strict=True):
        if field in values:
            for text in unnamed(unit, field, values.pop(field)):
                yield wrap("origination", escape_with_breaks(text), label=label)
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
        yield langmaterial(values)
    if "note" in values:
        yield section("note", "", values.pop("note"))


def description(unit: ExportUnit, place: AllowedElements, delivery: EadDelivery) -> str:
    """All of a component but its own tags and the components within."""
    labels, registry = delivery.labels, fields()
    values, links = dict(unit.values), list(unit.links)
    out = ["<did>", *_did(unit, values, place, labels), "</did>"]
    if place.rights and (links or "useConditions" in values or not LICENCES.keys().isdisjoint(values)):
        out += rights(values, links)
    terms = []
    for term in unit.names:
        if term.field not in _ORIGINS and term.field != "holder":
            role = term.role if registry[term.field].ead else labels[term.field]
            said = _authority(term.entity) + (format_attributes(role=role) if role else "")
            terms.append(_term(kind_of(term), term.text, said))
    for name, texts in values.items():
        if name in UNSAID or (name == "holder" and texts == [delivery.archive.name]):
            continue
        field = registry[name]
        if field.names and field.ead and name != "holder":
            terms += [_term(field.names, text) for text in unnamed(unit, name, texts)]
        elif name == "accessConditions":
            out.append(section("accessrestrict", "", texts))
        elif name in _INTRODUCTION and place.introduction:
            out.append(section(_INTRODUCTION[name], "", texts))
        else:
            tag = "accessrestrict" if field.restricts else "odd"
            out += [section(tag, labels[name], [text]) for text in texts]
    out += notes(unit)
    if not place.more_ids:
        out += [section("odd", kind or "ID", [text]) for kind, text in unit.identifiers]
    if terms:
        out.append(wrap("index", terms))
    out += [other_link(link, place) for link in links]
    for copy in unit.copies:
        as_link = ExportLink("digitalCopy", copy.url, copy.title, copy.role)
        out.append(_daogrp(copy) if place.copies else other_link(as_link, place))
    return "".join(out)
