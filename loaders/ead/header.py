"""What a finding aid says about itself: its header and title page."""

from collections.abc import Iterator

from faszikel.loaders.ead.audience import is_internal, split_off_internal
from faszikel.loaders.ead.text import RUNNING, has_own_text, line, prose, tag_name
from faszikel.loaders.model import ParsedSource
from faszikel.loaders.xml import Element

_WHOLES = RUNNING | {"address", "change", "creation", "div", "langusage", "list", "maintenanceevent", "note"}
_ATTRIBUTES = ("mainagencycode", "url", "instanceurl")


def _notes(element: Element) -> Iterator[tuple[str, str]]:
    name = tag_name(element.tag)
    if name in _WHOLES or has_own_text(element):
        if text := prose(element):
            yield name, text
    else:
        for child in element:
            yield from _notes(child)
    yield from ((attribute, value) for attribute in _ATTRIBUTES if (value := element.get(attribute)))


def _first(header: Element, *names: str) -> str:
    return next(filter(None, map(line, header.iter(*(f"{{*}}{name}" for name in names)))), "")


def read_header(element: Element, source: ParsedSource, internal: bool) -> list[tuple[str, str]]:
    """Adds the open part to the source, and returns the internal part as notes."""
    # The id is taken even from an internal header, as the source's key derives from it.
    source.finding_aid_id = source.finding_aid_id or _first(element, "eadid", "recordid")
    if internal or is_internal(element):
        return list(_notes(element))
    secret = split_off_internal(element)
    source.title = source.title or _first(element, "titleproper")
    source.notes += _notes(element)
    return [] if secret is None else list(_notes(secret))
