"""Gives a source and its units the keys that their IRIs end in.

IRIs are published. A change to the arguments of any `make_key` call here, or to the order in which keys
are tried, changes the IRIs of existing catalogues.
"""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple, TypeVar

from faszikel.loaders.model import ParsedSource, ParsedUnit
from faszikel.ontology.keys import make_key

_UUID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.I)
_CONTENT_FIELDS = ("sourceId", "reference", "title", "date", "container")

_Value = TypeVar("_Value")


class PreviousUnit(NamedTuple):
    """A unit as the previous load of its source had it."""

    key: str
    parent: str  # the parent's key; empty for a top unit
    source_id: str
    reference: str
    title: str


def _first_described_name(source: ParsedSource) -> str:
    """Return the reference code or title of the first unit that the file itself describes."""
    for unit in source.units:
        if not unit.implied:
            return unit.first("reference") or unit.first("title")
    return ""


def derive_source_key(source: ParsedSource) -> str:
    """Return the source's key if it has one. Otherwise derive a key from its top unit or its records."""
    if source.key:
        return source.key
    if not source.units:
        return make_key("records", *sorted(record.key for record in source.records))
    top = source.units[0]
    # A finding aid's id is not enough: some archives give the same id to every export.
    name = top.first("reference") or top.first("sourceId") or top.first("title") or source.title
    if top.implied and not top.first("reference"):
        name += _first_described_name(source)
    return make_key("overview" if source.overview else "source", source.finding_aid_id, name)


def stated_key(unit: ParsedUnit) -> str:
    """Return the key that a unit has in any file: its exported key, or a key from its UUID, or an empty text."""
    if unit.key:
        return unit.key
    uuid = _UUID.search(unit.first("uuid") or unit.first("sourceId"))
    return make_key("uuid", uuid[0].lower()) if uuid else ""


def _parent_key(unit: ParsedUnit) -> str:
    return unit.parent.key if unit.parent else ""


def _index_keys(pairs: Iterable[tuple[_Value, str]]) -> dict[_Value, str]:
    """Map each value to its key. A value that occurs more than once maps to an empty text."""
    keys: dict[_Value, str] = {}
    for value, key in pairs:
        keys[value] = "" if value in keys else key
    return keys


class _KeyAssigner:
    """Chooses the keys of one source's units, with regard to the keys of the previous load."""

    def __init__(self, source: ParsedSource, previous: Iterable[PreviousUnit], taken: Iterable[str]) -> None:
        self.source = source
        self.id_counts = Counter(unit.first("sourceId") for unit in source.units)
        self.code_counts = Counter(unit.first("reference") for unit in source.units)
        self.used_keys = set(taken)
        self.repeat_counts: Counter[str] = Counter()  # by content key

        self.previous = {unit.key: unit for unit in previous}
        previous_units = self.previous.values()
        # A previous key may pass to a unit with another id only if the id that it came from has left the file.
        without_id_match = [
            unit for unit in previous_units if not unit.source_id or unit.source_id not in self.id_counts
        ]
        without_code_match = [
            unit for unit in without_id_match if not unit.reference or unit.reference not in self.code_counts
        ]
        self.previous_by_id = _index_keys(
            (unit.source_id, unit.key) for unit in previous_units if unit.source_id
        )
        self.previous_by_code = _index_keys(
            (unit.reference, unit.key) for unit in without_id_match if unit.reference
        )
        self.previous_by_parent_and_title = _index_keys(
            ((unit.parent, unit.title), unit.key) for unit in without_code_match
        )

    def assign(self) -> None:
        """Set the key of every unit. Parents come first, since a unit's key may derive from its parent's."""
        renumbered = self._find_renumbered_units()
        self.used_keys.update(renumbered.values())
        for unit in self.source.units:
            unit.key = renumbered.get(unit) or self._choose_key(unit)
            self.used_keys.add(unit.key)

    def _find_renumbered_units(self) -> dict[ParsedUnit, str]:
        """Return the previous keys of the units that have the same reference code and title under another id.

        That happens where ids are running numbers, which shift when a unit is inserted.
        """
        previous_by_name = _index_keys(
            ((unit.reference, unit.title), unit.key) for unit in self.previous.values() if unit.source_id
        )
        if not previous_by_name:
            return {}
        names = [(unit.first("reference"), unit.first("title")) for unit in self.source.units]
        name_counts = Counter(names)
        keys = {}
        for unit, name in zip(self.source.units, names, strict=True):
            key = previous_by_name.get(name)
            is_identified_by_name = all(name) and name_counts[name] == 1
            if not key or not is_identified_by_name or key in self.used_keys:
                continue
            has_other_id = unit.first("sourceId") != self.previous[key].source_id
            if has_other_id and unit.level != "fonds" and not stated_key(unit):
                keys[unit] = key
        return keys

    def _choose_key(self, unit: ParsedUnit) -> str:
        """Return the unit's stated or derived key, or its previous key, or else a key from its content."""
        key = stated_key(unit) or self._derive_key(unit)
        has_exported_key = bool(unit.key)
        if self.previous and not has_exported_key and self._is_new_to_unit(key, unit):
            key = self._find_previous_key(unit) or key
        if key in self.used_keys:
            key = self._unused_content_key(unit)
        return key

    def _derive_key(self, unit: ParsedUnit) -> str:
        """Derive a key from the unit's id or reference code if that is unique, and else from its place."""
        source = self.source
        source_id, code = unit.first("sourceId"), unit.first("reference")
        # EAD(DDB) gives a fonds the same id in its finding aid and in the Tektonik, and so it gets one key.
        if source_id and unit.level == "fonds" and (source.overview or source_id == source.finding_aid_id):
            return make_key("fonds", source_id)
        if source_id and self.id_counts[source_id] == 1:
            return make_key(source.key, "id", source_id)
        if code and self.code_counts[code] == 1:
            return make_key(source.key, "reference", code)
        if unit.parent is None and unit is source.units[0]:
            return make_key(source.key, "top")
        return self._content_key(unit)

    def _is_new_to_unit(self, key: str, unit: ParsedUnit) -> bool:
        """True if the previous load lacked this key, or gave another key to the unit's id."""
        if key not in self.previous:
            return True
        source_id = unit.first("sourceId")
        if not source_id or stated_key(unit):
            return False
        # After a renumbering, the key that derives from an id may be another unit's.
        return self.previous_by_id.get(source_id, key) != key

    def _find_previous_key(self, unit: ParsedUnit) -> str | None:
        """Return the unused key of the previous unit with the same id, reference code, or parent and title."""
        source_id, code = unit.first("sourceId"), unit.first("reference")
        candidates = []
        if self.id_counts[source_id] == 1:
            candidates.append(self.previous_by_id.get(source_id))
        if self.code_counts[code] == 1:
            candidates.append(self.previous_by_code.get(code))
        candidates.append(self.previous_by_parent_and_title.get((_parent_key(unit), unit.first("title"))))
        return next((key for key in candidates if key and key not in self.used_keys), None)

    def _content_key(self, unit: ParsedUnit) -> str:
        """Derive a key from the unit's parent and its main fields."""
        return make_key(self.source.key, _parent_key(unit), *map(unit.first, _CONTENT_FIELDS))

    def _unused_content_key(self, unit: ParsedUnit) -> str:
        """Return the unit's content key. Units with the same parent and content are numbered in order."""
        key = content_key = self._content_key(unit)
        while key in self.used_keys:
            self.repeat_counts[content_key] += 1
            key = make_key(content_key, str(self.repeat_counts[content_key]))
        return key


def assign_keys(source: ParsedSource, former: Iterable[PreviousUnit] = (), taken: Iterable[str] = ()) -> None:
    """Set the key of the source and of every unit.

    `former` are the units of the previous load. A unit keeps its previous key if its id changed, as it does in
    each AUGIAS export, but its reference code or its parent and title did not. Keys in `taken` belong to other
    sources.
    """
    source.key = derive_source_key(source)
    _KeyAssigner(source, former, taken).assign()
