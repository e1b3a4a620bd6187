"""Fills a unit from the elements that describe it."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache

from faszikel.loaders.ead.audience import is_internal, marked_within, split_off_internal
from faszikel.loaders.ead.dates import read_date, read_structured_date, settle_dates
from faszikel.loaders.ead.links import read_copies
from faszikel.loaders.ead.names import (
    read_index,
    read_inline,
    read_origination,
    read_record_type,
    read_repository,
    read_term,
)
from faszikel.loaders.ead.sections import read_finding_aids, read_section, settle_headings
from faszikel.loaders.ead.text import NAMES, has_own_text, line, tag_name, take_out
from faszikel.loaders.ead.unit_builder import STRUCTURAL, FieldFinder, UnitBuilder, labels_of
from faszikel.loaders.model import ParsedUnit
from faszikel.loaders.xml import Element
from faszikel.ontology.headings import fold
from faszikel.ontology.rdf.ntriples import fz, literal

COMPONENTS = ("c", *(f"c{depth:02}" for depth in range(1, 13)))

ElementReader = Callable[[Element, UnitBuilder], None]

# Types of identifier that serve as the reference code where a unit has no other.
_CODES = frozenset(
    {"refcode", "referencecode", "ehrimainidentifier", "cotegroupee", "callno", "bestellnummer"}
)


def _read_identifier(element: Element, draft: UnitBuilder) -> None:
    unit, text, labels = draft.unit, line(element), labels_of(element)
    field = draft.field_for(labels) if labels else None
    if len(element):
        read_inline(element, field.name if field else "reference", draft)
    if not text:
        return
    if field and field.name not in STRUCTURAL:
        unit.fill(field, text)
    elif labels and not (field and field.name == "reference"):
        unit.identifiers.append((labels[0], text))
    elif "reference" not in unit.values:
        unit.add("reference", text)
    elif text != unit.first("reference"):
        unit.identifiers.append((labels[0] if labels else "", text))


def _read_title(element: Element, draft: UnitBuilder) -> None:
    unit, text = draft.unit, line(element)
    field = draft.field_for(labels_of(element)) if element.keys() else None
    if field and field.name not in STRUCTURAL and (field.audience != "public" or "title" in unit.values):
        name = field.name
    else:
        name = "title" if unit.first("title") in ("", text) else "alternativeTitle"
    if text:
        unit.add(name, text)
    if len(element):
        read_inline(element, name, draft)
        for date in element.iter("{*}unitdate"):
            read_date(date, draft)


def _read_physical(element: Element, draft: UnitBuilder) -> None:
    if len(element) and not has_own_text(element):
        _read_children(element, draft)
    elif element.get("encodinganalog") in ("3.1.5", "300"):  # ISAD(G)'s and MARC's numbers for the extent
        _read_measure(element, draft)
    else:
        for part in element.iterchildren("{*}extent", "{*}dimensions", "{*}genreform"):
            _reader(part.tag)(part, draft)
        read_section(element, draft)


def _read_measure(element: Element, draft: UnitBuilder) -> None:
    if text := line(element):
        name = "dimensions" if tag_name(element.tag) == "dimensions" else "extent"
        measure = element.get("unit", "")
        draft.unit.add(name, text if measure in text else f"{text} {measure}")


def _read_structured_physical(element: Element, draft: UnitBuilder) -> None:
    amount = list(element.iterchildren("{*}quantity", "{*}unittype"))
    if text := " ".join(map(line, amount)).strip():
        draft.unit.add("extent", text)
    for part in amount:
        take_out(part)
    _read_children(element, draft)


def _read_languages(element: Element, draft: UnitBuilder) -> None:
    unit = draft.unit
    for part in [element] if has_own_text(element) else element:
        if text := line(part):
            unit.add("language", text)
    for part in element.iterdescendants():
        if code := part.get("langcode"):
            unit.add("languageCode", code)
        if code := part.get("scriptcode"):
            unit.add("scriptCode", code)


def _read_container(element: Element, draft: UnitBuilder) -> None:
    unit, kind = draft.unit, element.get("type") or element.get("localtype", "")
    if text := line(element):
        text = text if kind.lower() in text.lower() else f"{kind} {text}"
        unit.values["container"] = [", ".join([*unit.values.get("container", ()), text])]
    if label := element.get("label", "").strip():
        unit.add("containerType", label)


def _read_heading(element: Element, draft: UnitBuilder) -> None:
    if text := line(element):
        draft.unit.facts.append((fz("sourceHeading"), literal(text)))


def _read_children(element: Element, draft: UnitBuilder) -> None:
    loose = [text] if (text := element.text) and not text.isspace() else []
    for child in element:
        _reader(child.tag)(child, draft)
        if (text := child.tail) and not text.isspace():
            loose.append(text)
    if loose:
        draft.note(tag_name(element.tag), "", " ".join(" ".join(loose).split()))


_READERS: dict[str, ElementReader] = {
    **dict.fromkeys(("did", "dsc", "descgrp", "admininfo", "add", "physdescset"), _read_children),
    **dict.fromkeys(("dao", "daogrp", "daoset"), read_copies),
    **dict.fromkeys(("controlaccess", "index"), read_index),
    **dict.fromkeys(("extent", "dimensions"), _read_measure),
    **dict.fromkeys(NAMES, read_term),
    "container": _read_container,
    "genreform": read_record_type,
    "head": _read_heading,
    "langmaterial": _read_languages,
    "origination": read_origination,
    "otherfindaid": read_finding_aids,
    "physdesc": _read_physical,
    "physdescstructured": _read_structured_physical,
    "repository": read_repository,
    "unitdate": read_date,
    "unitdatestructured": read_structured_date,
    "unitid": _read_identifier,
    "unittitle": _read_title,
}


@lru_cache(maxsize=1024)
def _reader(tag: object) -> ElementReader:
    return _READERS.get(tag_name(tag), read_section)


def _fill(draft: UnitBuilder, elements: Sequence[Element]) -> None:
    unit = draft.unit
    for element in elements:
        _read_children(element, draft)
    if draft.dates:
        settle_dates(draft)
    if draft.headings:
        settle_headings(draft)
    for kind, code in unit.identifiers:
        if "reference" not in unit.values and fold(kind) in _CODES:
            unit.identifiers.remove((kind, code))
            unit.add("reference", code)


def describe(
    unit: ParsedUnit, elements: Sequence[Element], find: FieldFinder, unmapped: Counter[str]
) -> None:
    """`elements` are the one or two that stand for the unit, with their components taken out."""
    secrets = []
    for element in filter(marked_within, elements):
        for did in filter(is_internal, element.iterchildren("{*}did")):
            unit.internal = True
            del did.attrib["audience"]
        if (secret := split_off_internal(element)) is not None:
            secrets.append(secret)
    _fill(UnitBuilder(unit, unit.level, find, unmapped), elements)
    if len(elements) > 1:
        unit.notes, unit.links = list(dict.fromkeys(unit.notes)), list(dict.fromkeys(unit.links))
    if secrets:
        hidden = unit.internal_part()
        _fill(UnitBuilder(hidden, unit.level, find, unmapped), secrets)
        # A unit has one title and one reference code, for staff too.
        if "title" in unit.values:
            for title in hidden.values.pop("title", ()):
                hidden.add("internalTitle", title)
        if "reference" in unit.values:
            hidden.identifiers += [("", code) for code in hidden.values.pop("reference", ())]
