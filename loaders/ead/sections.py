"""Reads notes and other prose. A section's element and its heading decide which field it fills."""

import re

from faszikel.loaders.ead.links import field_from_arcrole, read_link
from faszikel.loaders.ead.names import default_fields, read_inline
from faszikel.loaders.ead.text import has_own_text, line_text, prose_text, tag_name
from faszikel.loaders.ead.unit_builder import STRUCTURAL_FIELDS, UnitBuilder, read_labels
from faszikel.loaders.model import ParsedCopy
from faszikel.loaders.tables.ticks import is_yes
from faszikel.loaders.xml import Element, remove_element
from faszikel.ontology.audiences import may_see
from faszikel.ontology.registry import Field, fields

# These elements say nothing about their content, so only the heading does.
_NOTE_TAGS = frozenset({"odd", "note", "didnote"})
# These hold whatever an export has no better element for.
_CATCH_ALL_TAGS = _NOTE_TAGS | {"abstract", "physdesc", "physfacet", "materialspec"}
# Within another section, these are read as sections of their own.
_SUBSECTION_TAGS = frozenset(
    {"accessrestrict", "userestrict", "odd", "arrangement", "acqinfo", "legalstatus", "physloc"}
)
_LICENCE_FIELD_BY_TYPE = {"ead": "descriptionLicence", "dao": "copyLicence"}
_INTERNAL_LABEL = re.compile(r"\bintern(?:e[mnrs]?|al)?\b|\bnicht.?öffentlich|\bvertraulich", re.I)
_MOST_WORDS_OF_FLAG = 3
_PERIOD_EVENT = re.compile("(?P<protection>schutzfrist)|sperrfrist|gesperrt", re.I)
_CLOSING_TYPES = ("closed", "restricted", "gesperrt")
_MAX_NAME_LENGTH = 250  # a longer line is kept as a value, but names nobody


def _may_fill(label_field: Field, tag: str, default_field: Field | None) -> bool:
    """True if a section may fill the field that its label names, in place of its element's default field."""
    if label_field.name in STRUCTURAL_FIELDS:
        return False
    if default_field is None or label_field is default_field or label_field.restricts:
        return True
    if label_field.audience != default_field.audience:
        # A heading may hide a text, but never disclose it.
        return may_see(label_field.audience, default_field.audience)
    return tag in _CATCH_ALL_TAGS or (tag in ("scopecontent", "processinfo") and label_field.kind == "Prose")


def _read_period_ends(element: Element, builder: UnitBuilder) -> None:
    """Read the ends of periods as the DDB states them: a date, with the kind of period as its event."""
    for item in element.iter("{*}chronitem"):
        date = next(item.iter("{*}date", "{*}datesingle"), None)
        event = " ".join(map(line_text, item.iter("{*}event")))
        period = _PERIOD_EVENT.search(event)
        if date is None or not period:
            continue
        field = "protectionEnd" if period["protection"] else "blockEnd"
        event_field = builder.find_field(event)
        if event_field and event_field.restricts and "LastDay" in event_field.readings.values():
            field = event_field.name
        text, normal = line_text(date), date.get("normal") or date.get("standarddate", "")
        if text:
            builder.unit.add(field, text)
        # If the text lacks the normal form's year, both count, and so the later date holds.
        if normal[:4] not in text:
            builder.unit.add(field, normal)


def _fill_field(field: Field, text: str, builder: UnitBuilder) -> None:
    """Add a text to a field. In a list, or a field of names, each line is a value."""
    if field.kind != "List" and not field.names:
        builder.unit.add(field.name, text)
        return
    for line in text.split("\n"):
        value = line.strip().removeprefix("- ")
        if len(value) > _MAX_NAME_LENGTH:
            builder.unit.add(field.name, value)
        elif value:
            builder.unit.fill(field, value)


def _only_marks_note(label: str, is_heading: bool, text: str) -> bool:
    """True if a label only says that its note is for staff. Before a yes or a year, it is about the unit."""
    if not _INTERNAL_LABEL.fullmatch(label) or (is_heading and not label.lower().startswith("intern")):
        return False
    has_year = any(map(str.isdigit, text)) and len(text.split()) <= _MOST_WORDS_OF_FLAG
    return not (is_yes(text) or has_year)


def _add_section(element: Element, tag: str, heading: str, text: str, builder: UnitBuilder) -> str:
    """Add a section's text and heading to the field where they belong, and return that field's name."""
    labels, default_field = read_labels(element), default_fields().get(tag)
    if tag == "userestrict" and labels and labels[0] in _LICENCE_FIELD_BY_TYPE:
        default_field = fields()[_LICENCE_FIELD_BY_TYPE[labels.pop(0)]]
    if heading:
        labels.insert(0, heading)
    label = labels[0] if labels else ""
    is_labelled_note = bool(label) and tag in _NOTE_TAGS
    label_field = builder.choose_field(labels)
    if label_field and not _may_fill(label_field, tag, default_field):
        label_field = None
    if not label_field and tag != "accessrestrict" and any(map(_INTERNAL_LABEL.search, labels)):
        default_field, is_labelled_note = fields()["internalNote"], False

    if label_field and text:
        _fill_field(label_field, text, builder)
        if heading and builder.find_field(heading) is label_field:
            builder.add_source_heading(heading)
        elif heading:
            builder.postpone_heading(label_field.name, heading)
        return label_field.name
    if default_field is None or is_labelled_note:
        if text or (heading and not label_field):
            builder.add_note(tag, label, text)
        else:
            builder.add_source_heading(heading)
        return "note"
    if text:
        builder.unit.add(default_field.name, text)
        if default_field.name == "internalNote" and _only_marks_note(label, bool(heading), text):
            builder.add_source_heading(label)
        elif label:
            builder.postpone_heading(default_field.name, label)
    elif heading:
        _add_heading_without_text(heading, default_field, label_field, builder)
    return default_field.name


def _add_heading_without_text(
    heading: str, field: Field, label_field: Field | None, builder: UnitBuilder
) -> None:
    """Keep the heading of an empty section. It becomes the field's value if it may restrict, or is not public."""
    may_restrict = field.name == "accessConditions" and label_field is not field
    if may_restrict or field.audience != "public":
        builder.unit.add(field.name, heading)
    else:
        builder.add_source_heading(heading)


def read_section(element: Element, builder: UnitBuilder) -> None:
    """Read an element that holds prose, or an element that EAD does not have."""
    tag, heading, subsections = tag_name(element.tag), "", []
    for child in list(element):
        child_tag = tag_name(child.tag)
        if child_tag == "head" and not heading:
            heading = line_text(child)
            remove_element(child, " " if child.tail else "")
        elif child_tag in _SUBSECTION_TAGS:
            subsections.append(child)
            remove_element(child, " " if child.tail else "")
    text = prose_text(element)
    if tag == "accessrestrict" and not (text or heading or subsections):
        # Any other type may be the name of a field that the export writes although it is empty.
        text = " ".join(label for label in read_labels(element) if label.lower() in _CLOSING_TYPES)
    field = _add_section(element, tag, heading, text, builder)
    if len(element) and not _is_one_plain_paragraph(element):
        read_inline(element, field, builder)
        if tag == "accessrestrict":
            _read_period_ends(element, builder)
    if element.keys() and (link := read_link(element, field)):
        builder.unit.links.append(link)
    for subsection in subsections:
        # The subsections of a hidden field stay hidden with it, unless they restrict access.
        if not may_see("public", fields()[field].audience) and tag_name(subsection.tag) != "accessrestrict":
            builder.unit.add(field, prose_text(subsection))
        else:
            read_section(subsection, builder)


def _is_one_plain_paragraph(section: Element) -> bool:
    """True if the section's only child is a paragraph without markup. Most sections are, and need no search."""
    if len(section) != 1:
        return False
    child = section[0]
    return not len(child) and tag_name(child.tag) == "p"


def read_finding_aids(element: Element, builder: UnitBuilder) -> None:
    """Read an otherfindaid. In EAD(DDB), a link that stands alone there is the unit's page at its archive."""
    innermost = element
    while len(innermost) == 1 and not has_own_text(innermost):
        innermost = innermost[0]
    link = read_link(innermost, "permalink")
    field = field_from_arcrole(innermost)
    if link and field == "digitalCopy":
        builder.unit.copies.append(ParsedCopy(link.url, link.label, link.role))
    elif link and field:
        builder.unit.links.append(link._replace(field=field))
    elif link and link.role.startswith("url_"):
        builder.unit.links.append(link if "://" in link.url else link._replace(field="findingAids"))
    else:
        read_section(element, builder)


def place_headings(builder: UnitBuilder) -> None:
    """Make each pending heading the first line of its section, or else keep it apart from the text.

    It is a first line if it tells several sections apart, may change the sense of an access condition, or
    must be hidden with its field.
    """
    for heading in builder.headings:
        field, texts = fields()[heading.field], builder.unit.values[heading.field]
        belongs_in_text = len(texts) > 1 or field.name == "accessConditions" or field.audience != "public"
        if belongs_in_text and field.kind == "Prose":
            texts[heading.position] = f"{heading.text}\n{texts[heading.position]}"
        else:
            builder.add_source_heading(heading.text)
