"""Turns a unit's or an agent's fields into rows, labelled as its guideline labels them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from rapidfuzz import fuzz

from faszikel.catalogue.views.view import View
from faszikel.core.i18n import Text, current_language, tr, tr_context
from faszikel.ontology.headings import heading_for
from faszikel.ontology.rdf.namespaces import FZ
from faszikel.ontology.registry import Field, fields
from faszikel.webapp.addresses import local_url, web_url
from faszikel.webapp.nodes import ViewNode, read_linked_nodes, read_node
from faszikel.webapp.pages.display_text import dates, title

# Shown elsewhere on the page, or of use only to machines.
_LEFT_OUT = {
    "levelAsStated", "sourceId", "statedParent", "languageCode", "scriptCode", "citation",
    "authorisedName", "agentType", "agentGndId",
}  # fmt: skip
_EMAIL = re.compile(r"[\w.+-]+@[\w-]+(?:\.[\w-]+)+")
# EAC-CPF's codes say no more than the label beside them.
_RELATION_CODE = re.compile(r"(?:temporal|hierarchical)-\w+|associative")
_MIN_SIMILARITY = 80


class FieldValue(NamedTuple):
    text: str
    url: str | None = None
    remark: Text = ""
    folded: str = ""  # more of the text, shown on demand


class FieldRow(NamedTuple):
    field: str
    label: Text
    values: list[FieldValue]
    original: str = ""  # the guideline's German label, beside a label in another language


@cache
def _fields_by_property(describes: str) -> dict[str, tuple[int, Field]]:
    """Return the fields of one class by their property, each with its position in the registry."""
    numbered = enumerate(fields().values())
    return {field.property: (position, field) for position, field in numbered if field.describes == describes}


def _text_value(text: str) -> FieldValue:
    """Return a text as a value, with a link if the whole text is an e-mail or web address."""
    if _EMAIL.fullmatch(text):
        return FieldValue(text, f"mailto:{text}")
    return FieldValue(text, None if len(text.split()) > 1 else web_url(text))


def link_value(link: ViewNode) -> FieldValue:
    """Return a link or digital copy as a value. An address that is not http or https is shown as text."""
    address, label = link.one("fz:url"), link.one("fz:label", "rico:title")
    url = web_url(address)
    return FieldValue(label or address, url, address if label and not url else "")


def _named_values(view: View, texts: list[str], mentions: list[ViewNode]) -> Iterator[FieldValue]:
    """Yield a field's values: first each name as it was written, linked to its page, then the other texts.

    A text that is used for a name is removed from `texts`.
    """
    for mention in mentions:
        entity = read_node(view, mention.one("fz:entity"))
        if not entity:
            continue
        text = title(entity)
        nearest = text if text in texts else max(texts, key=lambda own: fuzz.WRatio(own, text), default="")
        is_only_name = len(mentions) == len(texts) == 1
        if nearest and (is_only_name or fuzz.WRatio(nearest, text) >= _MIN_SIMILARITY):
            texts.remove(nearest)
            text = nearest
        role = mention.one("fz:role")
        remarks = ("" if _RELATION_CODE.fullmatch(role) else role, dates(mention), mention.one("fz:text"))
        yield FieldValue(text, local_url(entity.iri), ", ".join(filter(None, remarks)))
    yield from map(_text_value, texts)


def _group_by_field(nodes: list[ViewNode]) -> dict[str, list[ViewNode]]:
    grouped = defaultdict(list)
    for node in nodes:
        grouped[node.one("fz:field").removeprefix(FZ)].append(node)
    return grouped


def _field_row(field: Field, values: list[FieldValue], guidelines: tuple[str, ...]) -> FieldRow:
    """Return a field's row. The guideline's own label is added if the row's label does not repeat it."""
    own = next((field.headings[name][0] for name in guidelines if name in field.headings), "")
    label = heading_for(field, guidelines, current_language())
    is_repetition = own == label or own in field.labels.values()
    return FieldRow(field.name, label, values, "" if is_repetition else own)


def read_field_rows(
    view: View, node: ViewNode, describes: str, guidelines: tuple[str, ...] = ()
) -> list[FieldRow]:
    """Return the rows that describe a node.

    `describes` is its class, such as "Agent", and `guidelines` its profile's chain.
    """
    known = _fields_by_property(describes)
    instantiations = read_linked_nodes(view, node, "rico:hasOrHadInstantiation")
    physical_forms = [form for form in instantiations if not form.is_a("fz:DigitalCopy")]
    mentions = _group_by_field(read_linked_nodes(view, node, "fz:mention", "fz:relation"))
    links = _group_by_field(read_linked_nodes(view, node, "fz:link"))
    used = {name for holder in (node, *physical_forms) for name in holder.values}
    used |= {fields()[name].property for name in (*mentions, *links) if name in fields()}
    rows = []
    for _, field in sorted(known[name] for name in used & known.keys()):
        if field.name in _LEFT_OUT:
            continue
        texts = list(
            dict.fromkeys(text for holder in (node, *physical_forms) for text in holder.all(field.property))
        )
        link_values = [link_value(link) for link in links.pop(field.name, ())]
        values = [
            value for value in _named_values(view, texts, mentions[field.name]) if value not in link_values
        ]
        if values or link_values:
            rows.append(_field_row(field, values + link_values, guidelines))
    for identifier in read_linked_nodes(view, node, "rico:hasOrHadIdentifier"):
        label = identifier.one("rico:type") or tr("Other identifier")
        rows.append(FieldRow("", label, [FieldValue(identifier.one("rico:textualValue"))]))
    for note in read_linked_nodes(view, node, "fz:labelledNote"):
        rows.append(
            FieldRow(
                "", note.one("fz:label") or tr_context("field", "Note"), [_text_value(note.one("fz:text"))]
            )
        )
    if other_links := [link_value(link) for others in links.values() for link in others]:
        rows.append(FieldRow("", tr("Links"), other_links))
    return rows
