"""Links and digital copies."""

from faszikel.loaders.ead.text import has_own_text, line, prose, tag_name
from faszikel.loaders.ead.unit_builder import UnitBuilder
from faszikel.loaders.model import ParsedCopy, ParsedLink
from faszikel.loaders.xml import Element, attributes
from faszikel.ontology.rdf.namespaces import FZ
from faszikel.ontology.registry import fields

LINKS = frozenset({"extref", "extptr", "ref", "ptr", "archref", "bibref", "title", "dao", "daoloc"})
LINKS |= {"extrefloc", "extptrloc", "refloc", "ptrloc"}


def _target(element: Element) -> tuple[str, str, str]:
    """Address, title and role. XLink's attributes come in its namespace, in a wrong one or in none."""
    said = {tag_name(name): value.strip() for name, value in attributes(element)}
    url = said.get("href") or said.get("entityref") or (f"#{said['target']}" if "target" in said else "")
    return url, said.get("title") or said.get("linktitle", ""), said.get("role") or said.get("linkrole", "")


def link_of(element: Element, field: str) -> ParsedLink | None:
    url, title, role = _target(element)
    return ParsedLink(field, url, line(element) or title, role) if url else None


def stated_field(element: Element) -> str:
    """The field that our own exports name as a link's arcrole, since EAD(DDB) has one place for all links."""
    arcrole = next((value for name, value in attributes(element) if tag_name(name) == "arcrole"), "")
    return arcrole.removeprefix(FZ) if arcrole.startswith(FZ) and arcrole.removeprefix(FZ) in fields() else ""


def _caption(description: Element) -> tuple[str, str, str]:
    """Title, media type and description, which EAD(DDB) gives as one list item."""
    items = description.findall("{*}list/{*}item")
    if len(items) == 1 and len(description) == len(description[0]) == 1:
        parts = {tag_name(child.tag): line(child) for child in items[0]}
        regular = len(parts) == len(items[0]) and parts.keys() <= {"name", "genreform", "title"}
        if regular and not any(map(has_own_text, (description, description[0], items[0]))):
            return parts.get("name", ""), parts.get("genreform", ""), parts.get("title", "")
    return "", "", prose(description)


def read_copies(element: Element, draft: UnitBuilder) -> None:
    """A dao, or a group of them."""
    title, media_type, description = _target(element)[1], element.get("daotype", ""), ""
    places = [element] if _target(element)[0] else []
    texts = [element.text or ""]
    for child in element:
        if tag_name(child.tag) in ("daodesc", "descriptivenote") and not description:
            name, kind, description = _caption(child)
            texts.append(title if name else "")
            title, media_type = name or title, kind or media_type
        elif _target(child)[0]:
            places.append(child)
        else:
            texts.append(prose(child))
        texts.append(child.tail or "")
    description = "\n\n".join(filter(None, [description, *map(str.strip, texts)]))
    for place in places:
        url, own_title, role = _target(place)
        said = (
            title if own_title not in ("", title) else "",
            description,
            "" if place is element else prose(place),
        )
        text = "\n\n".join(filter(None, said))
        draft.unit.copies.append(ParsedCopy(url, own_title or title, role, media_type, text))
    if not places and (title or description):
        draft.note(tag_name(element.tag), "", "\n\n".join(filter(None, (title, media_type, description))))
