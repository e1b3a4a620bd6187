"""Reads links and digital copies."""

from typing import NamedTuple

from faszikel.loaders.ead.text import has_own_text, join_paragraphs, line_text, prose_text, tag_name
from faszikel.loaders.ead.unit_builder import UnitBuilder
from faszikel.loaders.model import ParsedCopy, ParsedLink
from faszikel.loaders.xml import Element, attributes
from faszikel.ontology.rdf.namespaces import FZ
from faszikel.ontology.registry import fields

LINK_TAGS = frozenset({
    "extref", "extptr", "ref", "ptr", "archref", "bibref", "title", "dao", "daoloc",
    "extrefloc", "extptrloc", "refloc", "ptrloc",
})  # fmt: skip


class _LinkAttributes(NamedTuple):
    url: str
    title: str
    role: str


def _read_link_attributes(element: Element) -> _LinkAttributes:
    """Return a link's attributes. Files put them into XLink's namespace, into a wrong one or into none."""
    values = {tag_name(name): value.strip() for name, value in attributes(element)}
    url = values.get("href") or values.get("entityref", "")
    if not url and "target" in values:
        url = f"#{values['target']}"
    title = values.get("title") or values.get("linktitle", "")
    role = values.get("role") or values.get("linkrole", "")
    return _LinkAttributes(url, title, role)


def read_link(element: Element, field: str) -> ParsedLink | None:
    """Return the element as a link within `field`, or None if it has no address."""
    url, title, role = _read_link_attributes(element)
    return ParsedLink(field, url, line_text(element) or title, role) if url else None


def field_from_arcrole(element: Element) -> str:
    """Return the field that a link's arcrole names, or an empty text.

    Faszikel's own exports write the field there, since EAD(DDB) has one place for all links.
    """
    arcrole = next((value for name, value in attributes(element) if tag_name(name) == "arcrole"), "")
    field = arcrole.removeprefix(FZ)
    return field if arcrole.startswith(FZ) and field in fields() else ""


def _read_caption(description: Element) -> tuple[str, str, str]:
    """Return a copy's title, media type and description.

    EAD(DDB) gives the three as the only item of a list. Any other content is all description.
    """
    items = description.findall("{*}list/{*}item")
    if len(items) == 1 and len(description) == len(description[0]) == 1:
        item_list, item = description[0], items[0]
        texts = {tag_name(child.tag): line_text(child) for child in item}
        has_only_ddb_elements = len(texts) == len(item) and texts.keys() <= {"name", "genreform", "title"}
        if has_only_ddb_elements and not any(map(has_own_text, (description, item_list, item))):
            return texts.get("name", ""), texts.get("genreform", ""), texts.get("title", "")
    return "", "", prose_text(description)


def read_copies(element: Element, builder: UnitBuilder) -> None:
    """Read a dao, or a group of them, as digital copies. Without any address, its text becomes a note."""
    url, title, _ = _read_link_attributes(element)
    media_type, description = element.get("daotype", ""), ""
    locations = [element] if url else []
    other_texts = [element.text or ""]
    for child in element:
        if tag_name(child.tag) in ("daodesc", "descriptivenote") and not description:
            caption_title, caption_media_type, description = _read_caption(child)
            if caption_title:
                other_texts.append(title)
                title = caption_title
            media_type = caption_media_type or media_type
        elif _read_link_attributes(child).url:
            locations.append(child)
        else:
            other_texts.append(prose_text(child))
        other_texts.append(child.tail or "")
    description = join_paragraphs(description, *map(str.strip, other_texts))
    for location in locations:
        url, own_title, role = _read_link_attributes(location)
        replaced_title = title if own_title not in ("", title) else ""
        own_description = "" if location is element else prose_text(location)
        text = join_paragraphs(replaced_title, description, own_description)
        builder.unit.copies.append(ParsedCopy(url, own_title or title, role, media_type, text))
    if not locations and (title or description):
        builder.add_note(tag_name(element.tag), "", join_paragraphs(title, media_type, description))
