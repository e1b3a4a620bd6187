"""Fills a unit from the elements that describe it."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache

from faszikel.loaders.ead.audience import descendants_with_audience, split_off_internal
from faszikel.loaders.ead.dates import merge_dates, read_date, read_structured_date
from faszikel.loaders.ead.links import read_copies
from faszikel.loaders.ead.names import (
    read_index,
    read_inline,
    read_origination,
    read_record_type,
    read_repository,
    read_term,
)
from faszikel.loaders.ead.sections import place_headings, read_finding_aids, read_section
from faszikel.loaders.ead.text import NAME_TAGS, has_own_text, line_text, tag_name
from faszikel.loaders.ead.unit_builder import STRUCTURAL_FIELDS, FieldFinder, UnitBuilder, read_labels
from faszikel.loaders.model import ParsedUnit
from faszikel.loaders.xml import Element, has_closed_audience, remove_element
from faszikel.ontology.headings import fold

ElementReader = Callable[[Element, UnitBuilder], None]

# Types of identifier that serve as the reference code if a unit has no other.
_REFERENCE_CODE_TYPES = frozenset(
    {"refcode", "referencecode", "ehrimainidentifier", "cotegroupee", "callno", "bestellnummer"}
)
_EXTENT_ANALOGS = ("3.1.5", "300")  # ISAD(G)'s and MARC's numbers for the extent


def _read_identifier(element: Element, builder: UnitBuilder) -> None:
    """Read a unitid into the field that its label names, as the reference code, or as a further identifier."""
    unit, text, labels = builder.unit, line_text(element), read_labels(element)
    field = builder.choose_field(labels) if labels else None
    if len(element):
        read_inline(element, field.name if field else "reference", builder)
    if not text:
        return
    is_reference = not labels or (field and field.name == "reference")
    if field and field.name not in STRUCTURAL_FIELDS:
        unit.fill(field, text)
    elif is_reference and "reference" not in unit.values:
        unit.add("reference", text)
    elif not is_reference or text != unit.first("reference"):
        unit.identifiers.append((labels[0] if labels else "", text))


def _choose_title_field(element: Element, text: str, builder: UnitBuilder) -> str:
    """Return the field for a unittitle. Its label counts if it hides the text, or if the unit has a title."""
    unit = builder.unit
    field = builder.choose_field(read_labels(element)) if element.keys() else None
    if (
        field
        and field.name not in STRUCTURAL_FIELDS
        and (field.audience != "public" or "title" in unit.values)
    ):
        return field.name
    return "title" if unit.first("title") in ("", text) else "alternativeTitle"


def _read_title(element: Element, builder: UnitBuilder) -> None:
    text = line_text(element)
    field = _choose_title_field(element, text, builder)
    if text:
        builder.unit.add(field, text)
    if len(element):
        read_inline(element, field, builder)
        for date in element.iter("{*}unitdate"):
            read_date(date, builder)


def _read_physical_description(element: Element, builder: UnitBuilder) -> None:
    if len(element) and not has_own_text(element):
        _read_children(element, builder)
    elif element.get("encodinganalog") in _EXTENT_ANALOGS:
        _read_measure(element, builder)
    else:
        for child in element.iterchildren("{*}extent", "{*}dimensions", "{*}genreform"):
            _choose_reader(child.tag)(child, builder)
        read_section(element, builder)


def _read_measure(element: Element, builder: UnitBuilder) -> None:
    """Read an extent or dimensions, with the unit of measure from its attribute if the text lacks it."""
    if text := line_text(element):
        field = "dimensions" if tag_name(element.tag) == "dimensions" else "extent"
        unit_of_measure = element.get("unit", "")
        builder.unit.add(field, text if unit_of_measure in text else f"{text} {unit_of_measure}")


def _read_structured_physical_description(element: Element, builder: UnitBuilder) -> None:
    """Read EAD3's physdescstructured, whose quantity and unittype together are the extent."""
    extent_elements = list(element.iterchildren("{*}quantity", "{*}unittype"))
    if text := " ".join(map(line_text, extent_elements)).strip():
        builder.unit.add("extent", text)
    for child in extent_elements:
        remove_element(child)
    _read_children(element, builder)


def _read_languages(element: Element, builder: UnitBuilder) -> None:
    """Read a langmaterial, which is either one sentence or a list of languages, and the codes within it."""
    unit = builder.unit
    languages = [element] if has_own_text(element) else list(element)
    for language in languages:
        if text := line_text(language):
            unit.add("language", text)
    for descendant in element.iterdescendants():
        if code := descendant.get("langcode"):
            unit.add("languageCode", code)
        if code := descendant.get("scriptcode"):
            unit.add("scriptCode", code)


def _read_container(element: Element, builder: UnitBuilder) -> None:
    """Read a container. All of a unit's containers make one value, such as "Box 3, Folder 12"."""
    unit, container_type = builder.unit, element.get("type") or element.get("localtype", "")
    if text := line_text(element):
        if container_type.lower() not in text.lower():
            text = f"{container_type} {text}"
        unit.values["container"] = [", ".join([*unit.values.get("container", ()), text])]
    if label := element.get("label", "").strip():
        unit.add("containerType", label)


def _read_heading(element: Element, builder: UnitBuilder) -> None:
    builder.add_source_heading(line_text(element))


def _read_children(element: Element, builder: UnitBuilder) -> None:
    """Read each child with its own reader. Any text between the children becomes a note."""
    stray_texts = []
    if (text := element.text) and not text.isspace():
        stray_texts.append(text)
    for child in element:
        _choose_reader(child.tag)(child, builder)
        if (text := child.tail) and not text.isspace():
            stray_texts.append(text)
    if stray_texts:
        builder.add_note(tag_name(element.tag), "", " ".join(" ".join(stray_texts).split()))


_READER_BY_TAG: dict[str, ElementReader] = {
    **dict.fromkeys(("did", "dsc", "descgrp", "admininfo", "add", "physdescset"), _read_children),
    **dict.fromkeys(("dao", "daogrp", "daoset"), read_copies),
    **dict.fromkeys(("controlaccess", "index"), read_index),
    **dict.fromkeys(("extent", "dimensions"), _read_measure),
    **dict.fromkeys(NAME_TAGS, read_term),
    "container": _read_container,
    "genreform": read_record_type,
    "head": _read_heading,
    "langmaterial": _read_languages,
    "origination": read_origination,
    "otherfindaid": read_finding_aids,
    "physdesc": _read_physical_description,
    "physdescstructured": _read_structured_physical_description,
    "repository": read_repository,
    "unitdate": read_date,
    "unitdatestructured": read_structured_date,
    "unitid": _read_identifier,
    "unittitle": _read_title,
}


@lru_cache(maxsize=1024)
def _choose_reader(tag: object) -> ElementReader:
    return _READER_BY_TAG.get(tag_name(tag), read_section)


def _read_elements(builder: UnitBuilder, elements: Sequence[Element]) -> None:
    """Read the elements, and then place the dates, headings and identifiers that depend on all of them."""
    unit = builder.unit
    for element in elements:
        _read_children(element, builder)
    if builder.dates:
        merge_dates(builder)
    if builder.headings:
        place_headings(builder)
    for identifier_type, code in unit.identifiers:
        if "reference" not in unit.values and fold(identifier_type) in _REFERENCE_CODE_TYPES:
            unit.identifiers.remove((identifier_type, code))
            unit.add("reference", code)


def fill_unit(
    unit: ParsedUnit,
    elements: Sequence[Element],
    find_field: FieldFinder,
    unmapped: Counter[str],
    has_audience: bool = True,
) -> None:
    """Fill a unit and its internal part from the one or two elements that describe it.

    Their components must have been removed. Elements without a field are counted in `unmapped`.
    `has_audience` may be false if no element is internal, which saves searching for one.
    """
    internal_copies = []
    for element in filter(descendants_with_audience, elements if has_audience else ()):
        # An internal did makes the whole unit internal.
        for did in filter(has_closed_audience, element.iterchildren("{*}did")):
            unit.internal = True
            del did.attrib["audience"]
        internal_copy = split_off_internal(element)
        if internal_copy is not None:
            internal_copies.append(internal_copy)
    _read_elements(UnitBuilder(unit, unit.level, find_field, unmapped), elements)
    if len(elements) > 1:
        unit.notes = list(dict.fromkeys(unit.notes))
        unit.links = list(dict.fromkeys(unit.links))
    if internal_copies:
        internal = unit.internal_part()
        _read_elements(UnitBuilder(internal, unit.level, find_field, unmapped), internal_copies)
        # A unit has one title and one reference code, for staff too.
        if "title" in unit.values:
            for title in internal.values.pop("title", ()):
                internal.add("internalTitle", title)
        if "reference" in unit.values:
            internal.identifiers += [("", code) for code in internal.values.pop("reference", ())]
