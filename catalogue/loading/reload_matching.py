"""Decides whether a file is a new version of a source in the catalogue, or another finding aid.

Keys that the file itself states decide first. Without them, the file is compared with each source that has something
in common with it: by its path, its topmost unit, and how many of their units are the same.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import PurePath
from typing import NamedTuple

from faszikel.catalogue.holdings import SourceSummary, read_blocks
from faszikel.catalogue.inventory import Inventory
from faszikel.loaders.graph.keys import PreviousUnit, derive_source_key, stated_key
from faszikel.loaders.model import ParsedSource
from faszikel.ontology.rdf.ntriples import fz, key_of, rico
from faszikel.ontology.rdf.predicates import PARENT

_SAMPLE_SIZE = 200  # about so many of a file's keys or codes are looked up
MANY_UNITS = 20  # a file under another name that would remove so many is refused
_FEW_UNITS = 3  # with so few, it says nothing that two versions share no unit
_CANDIDATES_BY_CODE = 3


class SourceComparison(NamedTuple):
    """How a file and a source agree. Code, title and id are those of their topmost units.

    Where one of the two lacks a value, it is neither the same nor another.
    """

    same_path: bool = False
    same_file_name: bool = False
    same_code: bool = False
    same_title: bool = False
    same_id: bool = False
    other_code: bool = False
    other_title: bool = False
    other_id: bool = False
    other_finding_aid_id: bool = False
    has_few_units: bool = False
    may_be_supplement: bool = False

    @property
    def is_other_fonds(self) -> bool:
        """True if the two say that they describe different fonds."""
        if self.other_code:
            return True
        if self.same_code or self.same_title:
            return False
        return self.other_id or self.other_finding_aid_id


class UnitOverlap(NamedTuple):
    """The share of the smaller list of units, and of the larger, that both lists have."""

    of_smaller: float
    of_larger: float


def read_previous_units(inventory: Inventory, source_key: str) -> list[PreviousUnit]:
    """Return the units of a stored source, each with what identifies it."""
    predicates = (fz("sourceId"), rico("identifier"), rico("title"))
    return [
        PreviousUnit(key_of(block.subject), key_of(block.term(PARENT) or ""), *map(block.text, predicates))
        for block in read_blocks(inventory.path(source_key))
        if block.kind == "unit"
    ]


def _overlap(new_values: Iterable[str], old_values: Iterable[str]) -> UnitOverlap:
    new, old = set(new_values) - {""}, set(old_values) - {""}
    if not new or not old:
        return UnitOverlap(0, 0)
    common = len(new & old)
    return UnitOverlap(common / min(len(new), len(old)), common / max(len(new), len(old)))


def _without_running_numbers(codes: Iterable[str]) -> list[str]:
    """Return the codes that can identify a unit. Every list has a number 1."""
    return [code for code in codes if code and not code.isdigit()]


def _measure_overlap(source: ParsedSource, previous: Sequence[PreviousUnit]) -> UnitOverlap:
    """Compare the units by title and by code, and return the better result.

    Only the lowest units count, because headings such as "Allgemeines" recur in every fonds.
    """
    new_parents, old_parents = {unit.parent for unit in source.units}, {unit.parent for unit in previous}
    new = [unit for unit in source.units if unit not in new_parents]
    old = [unit for unit in previous if unit.key not in old_parents]
    by_title = _overlap((unit.first("title") for unit in new), (unit.title for unit in old))
    by_code = _overlap(
        _without_running_numbers(unit.first("reference") for unit in new),
        _without_running_numbers(unit.reference for unit in old),
    )
    return UnitOverlap(
        max(by_title.of_smaller, by_code.of_smaller), max(by_title.of_larger, by_code.of_larger)
    )


def _agree(new: str, old: str) -> bool:
    return new != "" and new == old


def _differ(new: str, old: str) -> bool:
    return new != "" and old != "" and new != old


def _may_be_supplement(source: ParsedSource, stored: SourceSummary) -> bool:
    """True if the shorter of the two is a table, and neither one that has merely grown nor a file that is refused."""
    lacking = stored.units - len(source.units)
    if lacking > 0:
        return bool(source.columns) and lacking < MANY_UNITS
    return bool(stored.headings) and dict(stored.headings).keys() != dict(source.columns).keys()


def _compare(source: ParsedSource, stored: SourceSummary) -> SourceComparison:
    new_top, old_top = source.units[0], stored.tops[0]
    code, source_id = new_top.first("reference"), new_top.first("sourceId")
    title = "" if new_top.implied else new_top.first("title")
    return SourceComparison(
        same_path=source.file == stored.file,
        same_file_name=PurePath(source.file).name == PurePath(stored.file).name,
        same_code=_agree(code, old_top.reference),
        same_title=_agree(title, old_top.title),
        same_id=_agree(source_id, old_top.source_id),
        other_code=_differ(code, old_top.reference),
        other_title=_differ(title, old_top.title),
        other_id=_differ(source_id, old_top.source_id),
        other_finding_aid_id=_differ(source.finding_aid_id, stored.finding_aid_id),
        may_be_supplement=_may_be_supplement(source, stored),
        has_few_units=min(len(source.units), stored.units) <= _FEW_UNITS,
    )


def is_new_version(comparison: SourceComparison, overlap: UnitOverlap) -> bool:
    """True if the file is a new version of the source. The first case that applies decides."""
    shares_half_of_the_units = overlap.of_larger >= 0.5

    # The file names another fonds. It may still be the same file, in which the fonds has got a new code.
    if comparison.is_other_fonds:
        keeps_its_name = comparison.same_id or not comparison.other_title
        return comparison.same_path and shares_half_of_the_units and keeps_its_name

    # A fonds may have several finding aids, so the same fonds is not enough.
    if comparison.other_finding_aid_id:
        return shares_half_of_the_units

    # The same path needs only one sign that the file has not been overwritten with something else.
    if comparison.same_path:
        too_small_to_tell = comparison.has_few_units and not comparison.other_title
        return overlap.of_smaller > 0 or comparison.same_code or comparison.same_title or too_small_to_tell

    # A short list under another name adds to a finding aid, or repeats some of it. Either may hold the only block.
    if comparison.may_be_supplement and not comparison.same_file_name and overlap.of_larger <= 0.5:
        return False

    # Another path, but the same fonds: some units must be the same, or a second sign must agree.
    if comparison.same_code or comparison.same_title or comparison.same_id:
        has_same_file_name = comparison.same_file_name and (comparison.same_code or comparison.same_id)
        has_same_id_and_title = comparison.same_id and comparison.same_title
        return overlap.of_smaller >= 0.2 or has_same_file_name or has_same_id_and_title

    # Nothing says which fonds this is, so only the units can tell.
    return shares_half_of_the_units and not comparison.other_title


def _sample(values: Sequence[str]) -> Sequence[str]:
    return values[:: max(1, len(values) // _SAMPLE_SIZE)]


def _find_by_stated_keys(
    source: ParsedSource, inventory: Inventory, replaceable: Mapping[str, SourceSummary]
) -> str | None:
    """Return the source that holds most of the keys which the file states.

    UUIDs, the keys in Faszikel's own exports, and the keys of authority records mean the same in any file.
    """
    unit_keys = filter(None, map(stated_key, source.units))
    keys = _sample([*unit_keys, *(record.key for record in source.records)])
    matches_by_source = Counter(holder for holder, _ in inventory.holders("key", keys))
    for source_key, matches in matches_by_source.most_common():
        stored = replaceable.get(source_key)
        if not stored or stored.overview != source.overview or bool(stored.units) != bool(source.units):
            continue
        if source.units:
            has_enough_keys = (
                len(keys) > 1 or len(source.units) == 1
            )  # one key does not identify a whole list
            if has_enough_keys and matches > len(keys) / 2:
                return source_key
        else:
            covers_most_records = min(matches, len(source.records)) > min(stored.records, _SAMPLE_SIZE) / 2
            if stored.file == source.file or covers_most_records:
                return source_key
    return None


def _find_authority_file(source: ParsedSource, replaceable: Mapping[str, SourceSummary]) -> str | None:
    """Recognise a file of authority records whose keys have changed, as a record's does when it gains a GND id."""
    stored = replaceable.get(source.key)
    if stored is None:
        return None
    is_same_single_record = stored.records == len(source.records) == 1
    return source.key if stored.file == source.file or is_same_single_record else None


def _find_candidates(
    source: ParsedSource, inventory: Inventory, replaceable: Iterable[SourceSummary]
) -> list[SourceSummary]:
    """Return the sources that have anything in common with the file. Only their units are read and compared."""
    codes = _sample(_without_running_numbers(unit.first("reference") for unit in source.units))
    codes_by_source = Counter(holder for holder, _ in inventory.holders("code", codes))
    likely_keys = {derive_source_key(source), *dict(codes_by_source.most_common(_CANDIDATES_BY_CODE))}
    top, file_name = source.units[0], PurePath(source.file).name

    def has_anything_in_common(stored: SourceSummary) -> bool:
        # `endswith` is only a shortcut: making a path for each of thousands of sources is slow.
        same_file_name = stored.file.endswith(file_name) and PurePath(stored.file).name == file_name
        return (
            stored.key in likely_keys
            or same_file_name
            or _agree(top.first("reference"), stored.reference)
            or (top.first("title") == stored.title and not top.implied)
            or _agree(top.first("sourceId"), stored.tops[0].source_id)
        )

    same_kind = (stored for stored in replaceable if stored.tops and stored.overview == source.overview)
    return list(filter(has_anything_in_common, same_kind))


def _find_by_comparison(
    source: ParsedSource, inventory: Inventory, replaceable: Iterable[SourceSummary]
) -> str | None:
    """Return the source of which the file is most surely a new version."""
    scores: dict[str, float] = {}
    for stored in _find_candidates(source, inventory, replaceable):
        comparison = _compare(source, stored)
        if comparison.is_other_fonds and not comparison.same_path:
            continue  # without reading its units
        overlap = _measure_overlap(source, read_previous_units(inventory, stored.key))
        if is_new_version(comparison, overlap):
            scores[stored.key] = comparison.same_path + comparison.same_code + overlap.of_larger
    return max(scores, key=lambda key: (scores[key], key), default=None)


def find_replaced_source(
    source: ParsedSource, inventory: Inventory, stored: Iterable[SourceSummary], excluded: Collection[str]
) -> str | None:
    """Return the key of the source that a file replaces, or None if it is new. It replaces none in `excluded`."""
    replaceable = {summary.key: summary for summary in stored if summary.key not in excluded}
    if key := _find_by_stated_keys(source, inventory, replaceable):
        return key
    if not source.units:
        return _find_authority_file(source, replaceable)
    return _find_by_comparison(source, inventory, replaceable.values())
