"""Reads the index at the back of a finding aid.

Each term goes to the units that it points to, so that it is closed whenever they are.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from copy import deepcopy

from lxml import etree

from faszikel.loaders.ead.text import NAME_TAGS, line_text, tag_name
from faszikel.loaders.model import ParsedUnit
from faszikel.loaders.xml import Element, attributes, has_closed_audience, remove_element

# The key is a field, "sourceId" or "reference", and its value.
_UnitsByIdentifier = dict[tuple[str, str], list[ParsedUnit]]


def _index_units(units: Sequence[ParsedUnit]) -> _UnitsByIdentifier:
    """Return the units below the top unit by their ids and by their reference codes."""
    index: _UnitsByIdentifier = {}
    for unit in units:
        for field in ("sourceId", "reference"):
            if unit.parent and (identifier := unit.first(field)):
                index.setdefault((field, identifier), []).append(unit)
    return index


def _find_targets(pointer: Element, index: _UnitsByIdentifier) -> list[ParsedUnit]:
    """Return the units that a ref or ptr names by id, or else by the reference code in its text."""
    ids = (value.lstrip("#") for name, value in attributes(pointer) if tag_name(name) in ("target", "href"))
    units = [unit for source_id in ids for unit in index.get(("sourceId", source_id), ())]
    return units or index.get(("reference", line_text(pointer)), [])


def _copy_terms(entry: Element) -> Element:
    """Return a new controlaccess with the entry's terms. It is internal if the entry or an ancestor is."""
    terms = etree.Element("controlaccess")
    for child in entry:
        if tag_name(child.tag) in (*NAME_TAGS, "namegrp"):
            term = deepcopy(child)
            term.tail = None
            terms.append(term)
    if any(map(has_closed_audience, (entry, *entry.iterancestors()))):
        terms.set("audience", "internal")
    return terms


def take_index_entries(top: Element, units: Sequence[ParsedUnit]) -> Iterator[tuple[ParsedUnit, Element]]:
    """Remove the index entries that point to units from `top`.

    Yield each of those units with a new component that holds the entry's terms as a controlaccess.
    """
    entries = deque(entry for index in top.iter("{*}index") for entry in index.iterchildren("{*}indexentry"))
    unit_index = _index_units(units) if entries else {}
    while entries:
        entry = entries.popleft()
        pointers = entry.iter("{*}ref", "{*}ptr")
        targets = [unit for pointer in pointers for unit in _find_targets(pointer, unit_index)]
        if not targets:
            continue
        terms = _copy_terms(entry)
        for unit in dict.fromkeys(targets):
            component = etree.Element("c")
            component.append(deepcopy(terms))
            yield unit, component
        # The entry's full wording is for staff, since it names the other units too, which may be closed.
        pieces = (str(piece).strip() for piece in entry.itertext())
        targets[0].internal_part().notes.append(("indexentry", " ".join(filter(None, pieces))))
        subentries = list(entry.iterchildren("{*}indexentry"))
        if has_closed_audience(terms):
            for subentry in subentries:
                subentry.set("audience", "internal")
        entries.extendleft(reversed(subentries))
        remove_element(entry)
