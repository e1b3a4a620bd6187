"""A unit's or an agent's fields, as rows under the labels of its guideline."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from rapidfuzz import fuzz

from faszikel.catalogue.views.view import View
from faszikel.core.i18n import (
    Text,
    current_language,
    tr,
    tr_context,
)
from faszikel.ontology.headings import heading_for
from faszikel.ontology.rdf.namespaces import FZ
from faszikel.ontology.registry import Field, fields
from faszikel.webapp.addresses import local_url, web_url
from faszikel.webapp.nodes import ViewNode, linked, read_node
from faszikel.webapp.pages.display_text import dates, title

# Shown elsewhere on the page, or of use only to machines.
_LEFT_OUT = {
    "levelAsStated", "sourceId", "statedParent", "languageCode", "scriptCode", "citation",
    "authorisedName", "agentType", "agentGndId",
}  # fmt: skip
_EMAIL = re.compile(r"[\w.+-]+@[\w-]+(?:\.[\w-]+)+")
# EAC-CPF's codes say no more than the label beside them.
_RELATION_CODE = re.compile(r"(?:temporal|hierarchical)-\w+|associative")
_ALIKE = 80


class FieldValue(NamedTuple):
    text: str
    url: str | None = None
    remark: Text = ""
    folded: str = ""  # more of the text, shown on demand


class FieldRow(NamedTuple):
    field: str
    label: Text
    values: list[FieldValue]
    original: str = ""  # the guideline's own label, beside an English one


@cache
def _fields_by_property(describes: str) -> dict[str, tuple[int, Field]]:
    return {f.property: (at, f) for at, f in enumerate(fields().values()) if f.describes == describes}


def _text(text: str) -> FieldValue:
    if _EMAIL.fullmatch(text):
        return FieldValue(text, f"mailto:{text}")
    return FieldValue(text, None if len(text.split()) > 1 else web_url(text))


def link_value(link: ViewNode) -> FieldValue:
    """An address that is not of the web is shown, but not as a link."""
    address, label = link.one("fz:url"), link.one("fz:label", "rico:title")
    url = web_url(address)
    return FieldValue(label or address, url, address if label and not url else "")


def _named(view: View, texts: list[str], mentions: list[ViewNode]) -> Iterator[FieldValue]:
    """Each name as it was written, leading to the page of its node."""
    for mention in mentions:
        entity = read_node(view, mention.one("fz:entity"))
        if not entity:
            continue
        text = title(entity)
        nearest = text if text in texts else max(texts, key=lambda own: fuzz.WRatio(own, text), default="")
        if nearest and (len(mentions) == len(texts) == 1 or fuzz.WRatio(nearest, text) >= _ALIKE):
            texts.remove(text := nearest)
        role = mention.one("fz:role")
        remarks = ("" if _RELATION_CODE.fullmatch(role) else role, dates(mention), mention.one("fz:text"))
        yield FieldValue(text, local_url(entity.iri), ", ".join(filter(None, remarks)))
    yield from map(_text, texts)


def _by_field(parts: list[ViewNode]) -> dict[str, list[ViewNode]]:
    grouped = defaultdict(list)
    for part in parts:
        grouped[part.one("fz:field").removeprefix(FZ)].append(part)
    return grouped


def _row(field: Field, values: list[FieldValue], guidelines: tuple[str, ...]) -> FieldRow:
    own = next((field.headings[name][0] for name in guidelines if name in field.headings), "")
    label = heading_for(field, guidelines, current_language())
    is_repetition = own == label or own in field.labels.values()
    return FieldRow(field.name, label, values, "" if is_repetition else own)


def description(
    view: View, node: ViewNode, describes: str, guidelines: tuple[str, ...] = ()
) -> list[FieldRow]:
    known = _fields_by_property(describes)
    forms = [
        form for form in linked(view, node, "rico:hasOrHadInstantiation") if not form.is_a("fz:DigitalCopy")
    ]
    mentions = _by_field(linked(view, node, "fz:mention", "fz:relation"))
    links = _by_field(linked(view, node, "fz:link"))
    used = {name for said in (node, *forms) for name in said.values}
    used |= {fields()[name].property for name in (*mentions, *links) if name in fields()}
    rows = []
    for _, field in sorted(known[name] for name in used & known.keys()):
        if field.name in _LEFT_OUT:
            continue
        texts = list(dict.fromkeys(text for said in (node, *forms) for text in said.all(field.property)))
        further = [link_value(link) for link in links.pop(field.name, ())]
        values = [value for value in _named(view, texts, mentions[field.name]) if value not in further]
        if values or further:
            rows.append(_row(field, values + further, guidelines))
    for identifier in linked(view, node, "rico:hasOrHadIdentifier"):
        label = identifier.one("rico:type") or tr("Other identifier")
        rows.append(FieldRow("", label, [FieldValue(identifier.one("rico:textualValue"))]))
    for note in linked(view, node, "fz:labelledNote"):
        rows.append(
            FieldRow("", note.one("fz:label") or tr_context("field", "Note"), [_text(note.one("fz:text"))])
        )
    if rest := [link_value(link) for others in links.values() for link in others]:
        rows.append(FieldRow("", tr("Links"), rest))
    return rows
