"""Notes and other prose: which field a section fills, by its element and its heading."""

import re

from faszikel.loaders.ead.links import link_of, stated_field
from faszikel.loaders.ead.names import element_fields, read_inline
from faszikel.loaders.ead.text import has_own_text, line, prose, tag_name, take_out
from faszikel.loaders.ead.unit_builder import STRUCTURAL, UnitBuilder, labels_of
from faszikel.loaders.model import ParsedCopy
from faszikel.loaders.xml import Element
from faszikel.ontology.audiences import may_see
from faszikel.ontology.rdf.namespaces import FZ
from faszikel.ontology.rdf.ntriples import literal
from faszikel.ontology.registry import Field, fields

# These say nothing of their content, so that the heading alone does.
_NOTES = frozenset({"odd", "note", "didnote"})
# These hold whatever an export has no better element for.
_BROAD = _NOTES | {"abstract", "physdesc", "physfacet", "materialspec"}
_SECTIONS = frozenset(
    {"accessrestrict", "userestrict", "odd", "arrangement", "acqinfo", "legalstatus", "physloc"}
)
_LICENCES = {"ead": "descriptionLicence", "dao": "copyLicence"}
_FOR_STAFF = re.compile(r"\bintern(?:e[mnrs]?|al)?\b|\bnicht.?öffentlich|\bvertraulich", re.I)
_PERIOD = re.compile("(schutzfrist)|sperrfrist|gesperrt", re.I)
_CLOSING_TYPES = ("closed", "restricted", "gesperrt")
_LONGEST_NAME = 250


def _may_fill(meant: Field, name: str, usual: Field | None) -> bool:
    if meant.name in STRUCTURAL:
        return False
    if usual is None or meant is usual or meant.restricts:
        return True
    if meant.audience != usual.audience:
        return may_see(meant.audience, usual.audience)  # a heading may hide a text, but never disclose it
    return name in _BROAD or (name in ("scopecontent", "processinfo") and meant.kind == "Prose")


def _read_periods(element: Element, draft: UnitBuilder) -> None:
    """The DDB's way to state when a period ends: a date, with the kind of period as its event."""
    for item in element.iter("{*}chronitem"):
        date = next(item.iter("{*}date", "{*}datesingle"), None)
        event = " ".join(line(event) for event in item.iter("{*}event"))
        if date is None or not (period := _PERIOD.search(event)):
            continue
        meant = draft.find(event)
        field = "protectionEnd" if period[1] else "blockEnd"
        if meant and meant.restricts and "LastDay" in meant.readings.values():
            field = meant.name
        text, normal = line(date), date.get("normal") or date.get("standarddate", "")
        # Where the two disagree both count, and so the later one holds.
        for value in (text, "" if normal[:4] in text else normal):
            if value:
                draft.unit.add(field, value)


def _fill(field: Field, text: str, draft: UnitBuilder) -> None:
    if field.kind == "List" or field.names:
        for value in text.split("\n"):
            if value := value.strip().removeprefix("- "):
                if len(value) > _LONGEST_NAME:
                    draft.unit.add(field.name, value)
                else:
                    draft.unit.fill(field, value)
    else:
        draft.unit.add(field.name, text)


def _keep_heading(heading: str, draft: UnitBuilder) -> None:
    draft.unit.facts.append((f"<{FZ}sourceHeading>", literal(heading)))


def _place(element: Element, name: str, heading: str, text: str, draft: UnitBuilder) -> str:
    """Puts the text where it belongs, and returns the name of that field."""
    labels, usual = labels_of(element), element_fields().get(name)
    if name == "userestrict" and labels and labels[0] in _LICENCES:
        usual = fields()[_LICENCES[labels.pop(0)]]
    if heading:
        labels.insert(0, heading)
    meant = draft.field_for(labels)
    if meant and not _may_fill(meant, name, usual):
        meant = None
    if not meant and any(map(_FOR_STAFF.search, labels)) and name != "accessrestrict":
        usual, name = fields()["internalNote"], ""
    if meant and text:
        _fill(meant, text, draft)
        if heading and draft.find(heading) is meant:
            _keep_heading(heading, draft)
        elif heading:
            draft.headings.append((meant.name, len(draft.unit.values[meant.name]) - 1, heading))
        return meant.name
    label = labels[0] if labels else ""
    if usual is None or (label and name in _NOTES):
        if text or (heading and not meant):
            draft.note(name, label, text)
        elif heading:
            _keep_heading(heading, draft)
        return "note"
    if text:
        draft.unit.add(usual.name, text)
        if label:
            draft.headings.append((usual.name, len(draft.unit.values[usual.name]) - 1, label))
    elif heading and (meant is usual or usual.name != "accessConditions") and usual.audience == "public":
        _keep_heading(heading, draft)
    elif heading:
        draft.unit.add(usual.name, heading)
    return usual.name


def read_section(element: Element, draft: UnitBuilder) -> None:
    """Any element that holds prose, and any that EAD does not have."""
    name, heading, inner = tag_name(element.tag), "", []
    for child in list(element):
        child_name = tag_name(child.tag)
        if child_name == "head" and not heading:
            heading = line(child)
            take_out(child, " " if child.tail else "")
        elif child_name in _SECTIONS:
            inner.append(child)
            take_out(child, " " if child.tail else "")
    # Most sections are one plain paragraph.
    plain = len(element) == 1 and not len(element[0]) and not has_own_text(element)
    text = prose(element)
    if name == "accessrestrict" and not (text or heading or inner):
        # Any other type may be the name of a field that the export writes although it is empty.
        text = " ".join(label for label in labels_of(element) if label.lower() in _CLOSING_TYPES)
    field = _place(element, name, heading, text, draft)
    if len(element) and not (plain and tag_name(element[0].tag) == "p"):
        read_inline(element, field, draft)
        if name == "accessrestrict":
            _read_periods(element, draft)
    if element.keys() and (link := link_of(element, field)):
        draft.unit.links.append(link)
    for child in inner:
        if not may_see("public", fields()[field].audience) and tag_name(child.tag) != "accessrestrict":
            draft.unit.add(field, prose(child))
        else:
            read_section(child, draft)


def read_finding_aids(element: Element, draft: UnitBuilder) -> None:
    """EAD(DDB) gives a unit's address in the archive's own system as a link that stands alone here."""
    inner = element
    while len(inner) == 1 and not has_own_text(inner):
        inner = inner[0]
    link = link_of(inner, "permalink")
    field = stated_field(inner)
    if link and field == "digitalCopy":
        draft.unit.copies.append(ParsedCopy(link.url, link.label, link.role))
    elif link and field:
        draft.unit.links.append(link._replace(field=field))
    elif link and link.role.startswith("url_"):
        draft.unit.links.append(link if "://" in link.url else link._replace(field="findingAids"))
    else:
        read_section(element, draft)


def settle_headings(draft: UnitBuilder) -> None:
    """A heading is the first line of its section where it tells sections apart, or may change their sense."""
    for name, position, heading in draft.headings:
        field, texts = fields()[name], draft.unit.values[name]
        in_text = len(texts) > 1 or name == "accessConditions" or field.audience != "public"
        if in_text and field.kind == "Prose":
            texts[position] = f"{heading}\n{texts[position]}"
        else:
            _keep_heading(heading, draft)
