"""Gives a source and its units the keys that their IRIs end in."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from faszikel.loaders.model import ParsedSource, ParsedUnit
from faszikel.ontology.keys import make_key

_UUID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.I)


class PreviousUnit(NamedTuple):
    """A unit as the previous load of its source had it."""

    key: str
    parent: str
    source_id: str
    reference: str
    title: str


def derive_source_key(source: ParsedSource) -> str:
    if source.key:
        return source.key
    if not source.units:
        return make_key("records", *sorted(record.key for record in source.records))
    top = source.units[0]
    # A finding aid's id is not enough: some archives give the same one to every export.
    name = top.first("reference") or top.first("sourceId") or top.first("title") or source.title
    if top.implied and not top.first("reference"):
        name += next(
            (unit.first("reference") or unit.first("title") for unit in source.units if not unit.implied), ""
        )
    return make_key("overview" if source.overview else "source", source.finding_aid_id, name)


def stated_key(unit: ParsedUnit) -> str:
    """The key that a unit has in whatever file it stands, if any."""
    uuid = None if unit.key else _UUID.search(unit.first("uuid") or unit.first("sourceId"))
    return make_key("uuid", uuid[0].lower()) if uuid else unit.key


def _derived(unit: ParsedUnit, source: ParsedSource, ids: Counter[str], codes: Counter[str]) -> str:
    given, code = unit.first("sourceId"), unit.first("reference")
    # EAD(DDB) gives a fonds the same id in its finding aid and in the Tektonik, and so it gets one key.
    if given and unit.level == "fonds" and (source.overview or given == source.finding_aid_id):
        return make_key("fonds", given)
    if given and ids[given] == 1:
        return make_key(source.key, "id", given)
    if code and codes[code] == 1:
        return make_key(source.key, "reference", code)
    if unit.parent is None and unit is source.units[0]:
        return make_key(source.key, "top")
    return _by_content(unit, source)


def _by_content(unit: ParsedUnit, source: ParsedSource) -> str:
    above = unit.parent.key if unit.parent else ""
    said = (unit.first(name) for name in ("sourceId", "reference", "title", "date", "container"))
    return make_key(source.key, above, *said)


def _only(pairs: Iterable[tuple[object, str]]) -> dict[object, str]:
    """The pairs whose first member occurs once."""
    found: dict[object, str] = {}
    for mark, key in pairs:
        found[mark] = "" if mark in found else key
    return found


def _renumbered(source: ParsedSource, former: Iterable[PreviousUnit]) -> dict[ParsedUnit, str]:
    """The former keys of units that have kept code and title under another id, as running numbers shift."""
    before = {unit.key: unit for unit in former}
    by_name = _only(((unit.reference, unit.title), unit.key) for unit in before.values() if unit.source_id)
    if not by_name:
        return {}
    names = [(unit.first("reference"), unit.first("title")) for unit in source.units]
    counts = Counter(names)
    return {
        unit: key
        for unit, name in zip(source.units, names, strict=True)
        if all(name) and counts[name] == 1 and (key := by_name.get(name))
        if unit.first("sourceId") != before[key].source_id and unit.level != "fonds" and not stated_key(unit)
    }


def assign_keys(source: ParsedSource, former: Iterable[PreviousUnit] = (), taken: Iterable[str] = ()) -> None:
    """Sets the key of the source and of every unit.

    A unit keeps its `former` key where its id changed, as it does in each AUGIAS export, but its reference
    code or its place and title did not. Keys in `taken` belong to other sources.
    """
    source.key = derive_source_key(source)
    ids = Counter(unit.first("sourceId") for unit in source.units)
    codes = Counter(unit.first("reference") for unit in source.units)
    before = {unit.key: unit for unit in former}
    # A former key is free for another unit only if nothing in the file still has the id that it came from.
    free = [unit for unit in before.values() if not ids[unit.source_id] or not unit.source_id]
    by_id = _only((unit.source_id, unit.key) for unit in before.values() if unit.source_id)
    by_code = _only((unit.reference, unit.key) for unit in free if unit.reference)
    by_title = _only(
        ((unit.parent, unit.title), unit.key)
        for unit in free
        if not codes[unit.reference] or not unit.reference
    )
    used, repeats = set(taken), Counter[str]()
    kept = {unit: key for unit, key in _renumbered(source, before.values()).items() if key not in used}
    used.update(kept.values())
    for unit in source.units:
        if unit in kept:
            unit.key = kept[unit]
            continue
        key = stated_key(unit) or _derived(unit, source, ids, codes)
        given, code = unit.first("sourceId"), unit.first("reference")
        # After a renumbering, the key that derives from an id may be another unit's.
        another = key in before and given and not stated_key(unit) and by_id.get(given, key) != key
        if before and (key not in before or another) and not unit.key:
            candidates = (
                by_id.get(given) if ids[given] == 1 else "",
                by_code.get(code) if codes[code] == 1 else "",
                by_title.get((unit.parent.key if unit.parent else "", unit.first("title"))),
            )
            key = next((candidate for candidate in candidates if candidate and candidate not in used), key)
        if key in used:
            key = stem = _by_content(unit, source)
            while key in used:
                repeats[stem] += 1
                key = make_key(stem, str(repeats[stem]))
        unit.key = key
        used.add(key)
