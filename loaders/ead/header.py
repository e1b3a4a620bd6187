"""Reads a finding aid's description of itself: its header and title page."""

from collections.abc import Iterator

from faszikel.loaders.ead.audience import split_off_internal
from faszikel.loaders.ead.text import RUNNING_TEXT_TAGS, has_own_text, line_text, prose_text, tag_name
from faszikel.loaders.model import ParsedSource
from faszikel.loaders.xml import Element, has_closed_audience

# Each of these becomes one note together with its children.
_SINGLE_NOTE_TAGS = RUNNING_TEXT_TAGS | {
    "address", "change", "creation", "div", "langusage", "list", "maintenanceevent", "note",
}  # fmt: skip
_KEPT_ATTRIBUTES = ("mainagencycode", "url", "instanceurl")


def _read_notes(element: Element) -> Iterator[tuple[str, str]]:
    """Yield the texts in an element as notes, each labelled with the name of its element or attribute."""
    name = tag_name(element.tag)
    if name in _SINGLE_NOTE_TAGS or has_own_text(element):
        if text := prose_text(element):
            yield name, text
    else:
        for child in element:
            yield from _read_notes(child)
    for attribute in _KEPT_ATTRIBUTES:
        if value := element.get(attribute):
            yield attribute, value


def _first_text(header: Element, *names: str) -> str:
    """Return the first text that an element with one of these names has, or an empty text."""
    elements = header.iter(*(f"{{*}}{name}" for name in names))
    return next(filter(None, map(line_text, elements)), "")


def read_header(element: Element, source: ParsedSource, all_internal: bool) -> list[tuple[str, str]]:
    """Add the header's open part to the source, and return its internal part as notes."""
    # The id is taken even from an internal header, as the source's key derives from it.
    source.finding_aid_id = source.finding_aid_id or _first_text(element, "eadid", "recordid")
    if all_internal or has_closed_audience(element):
        return list(_read_notes(element))
    internal_copy = split_off_internal(element)
    source.title = source.title or _first_text(element, "titleproper")
    source.notes += _read_notes(element)
    return [] if internal_copy is None else list(_read_notes(internal_copy))
