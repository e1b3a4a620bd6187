"""The index at the back of a finding aid. Its terms go to the units that they point to, and close with them."""

from collections import deque
from collections.abc import Iterator, Sequence
from copy import deepcopy

from lxml import etree

from faszikel.loaders.ead.audience import is_internal
from faszikel.loaders.ead.text import NAMES, line, tag_name, take_out
from faszikel.loaders.model import ParsedUnit
from faszikel.loaders.xml import Element, attributes


def _by_mark(units: Sequence[ParsedUnit]) -> dict[tuple[str, str], list[ParsedUnit]]:
    found: dict[tuple[str, str], list[ParsedUnit]] = {}
    for unit in units:
        for name in ("sourceId", "reference"):
            if unit.parent and (mark := unit.first(name)):
                found.setdefault((name, mark), []).append(unit)
    return found


def _pointed_to(pointer: Element, known: dict[tuple[str, str], list[ParsedUnit]]) -> list[ParsedUnit]:
    ids = (value.lstrip("#") for name, value in attributes(pointer) if tag_name(name) in ("target", "href"))
    by_id = [unit for given in ids for unit in known.get(("sourceId", given), ())]
    return by_id or known.get(("reference", line(pointer)), [])


def take_entries(top: Element, units: Sequence[ParsedUnit]) -> Iterator[tuple[ParsedUnit, Element]]:
    """Takes the entries that point to units out of `top`, and gives each unit its terms as a controlaccess."""
    entries = deque(entry for index in top.iter("{*}index") for entry in index.iterchildren("{*}indexentry"))
    known = _by_mark(units) if entries else {}
    while entries:
        entry = entries.popleft()
        pointers = list(entry.iter("{*}ref", "{*}ptr"))
        targets = dict.fromkeys(unit for pointer in pointers for unit in _pointed_to(pointer, known))
        if not targets:
            continue
        terms = etree.Element("controlaccess")
        for child in entry:
            if tag_name(child.tag) in (*NAMES, "namegrp"):
                terms.append(deepcopy(child))
                terms[-1].tail = None
        if any(map(is_internal, (entry, *entry.iterancestors()))):
            terms.set("audience", "internal")
        for unit in targets:
            holder = etree.Element("c")
            holder.append(deepcopy(terms))
            yield unit, holder
        # Its wording names the other units too, which may be closed.
        next(iter(targets)).internal_part().notes.append(
            ("indexentry", " ".join(filter(None, map(str.strip, map(str, entry.itertext())))))
        )
        below = list(entry.iterchildren("{*}indexentry"))
        if is_internal(terms):
            for inner in below:
                inner.set("audience", "internal")
        entries.extendleft(reversed(below))
        take_out(entry)
