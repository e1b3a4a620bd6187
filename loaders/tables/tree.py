"""Arranges rows in a tree: by the parents that they name, or else by their levels in reading order."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

from faszikel.core.errors import InputError
from faszikel.core.i18n import tr
from faszikel.loaders.model import ParsedUnit
from faszikel.loaders.tables.classification import depth_of, numbering_of
from faszikel.loaders.tables.rows import UNIT_IRI
from faszikel.ontology.levels import levels
from faszikel.ontology.rdf.ntriples import TRUE, fz, literal

MAX_DEPTH = 200

_THOUSANDS_SEPARATOR = re.compile(r"(?<=\d)['’](?=\d{3})")
_COMPLETE_CODE = re.compile(r"\[?([A-Z]+ (?:[A-Z]+ )?[0-9]+(?: [a-z])?(?:[.][0-9]+)?)\]?")
_RANGE_DASH = re.compile("[-–]")
_NO_PARENT = ("", "0", "-1", "-", "–", "root", "keine", "none")
_IDENTIFYING_FIELDS = ("sourceId", "uuid", "reference", "orderNumber", "runningNumber", "title")

_IdGetter = Callable[[ParsedUnit], str]
_PositionsById = dict[str, list[int]]


def _normalise_id(text: str) -> str:
    """Return the same text for "A 1" and "a  1", for "27’384" and "27384", and for an IRI and its key."""
    if match := UNIT_IRI.fullmatch(text):
        return match[1]
    return _THOUSANDS_SEPARATOR.sub("", " ".join(text.casefold().split()))


def _field_value(name: str, unit: ParsedUnit) -> str:
    return unit.first(name)


def _note_value(label: str, unit: ParsedUnit) -> str:
    return dict(unit.notes).get(label, "")


def _usual_ids() -> Iterator[_IdGetter]:
    """Yield a function for each value by which a parent is usually named."""
    yield lambda unit: unit.key
    for name in _IDENTIFYING_FIELDS:
        yield partial(_field_value, name)


def _other_ids(units: list[ParsedUnit]) -> Iterator[_IdGetter]:
    """Yield the same for columns that have no field or are hidden, since an export's own ids may be there."""
    for label in dict.fromkeys(label for unit in units for label, _ in unit.notes):
        yield partial(_note_value, label)
    yield lambda unit: unit.withheld.first("reference") if unit.withheld else ""


def _index_by(get_id: _IdGetter, units: list[ParsedUnit], parent_ids: set[str]) -> _PositionsById:
    index: _PositionsById = {}
    for position, unit in enumerate(units):
        if (text := get_id(unit)) and (unit_id := _normalise_id(text)) in parent_ids:
            index.setdefault(unit_id, []).append(position)
    return index


def _index_parents(units: list[ParsedUnit], parent_ids: set[str]) -> list[_PositionsById]:
    """Return, for each kind of id, the rows that `parent_ids` would mean. The kind that finds most comes first."""
    indexes = []
    for get_id in _usual_ids():
        indexes.append(_index_by(get_id, units, parent_ids))
        if len(indexes[-1]) == len(parent_ids):
            return sorted(indexes, key=len, reverse=True)
    for get_id in _other_ids(units):
        index = _index_by(get_id, units, parent_ids)
        # Such a column must fit most parents, and uniquely, so that a chance match hides no missing parent.
        if 2 * len(index) > len(parent_ids) and all(len(positions) == 1 for positions in index.values()):
            indexes.append(index)
    return sorted(indexes, key=len, reverse=True)


def _break_cycles(units: list[ParsedUnit]) -> None:
    """Mark the units that are their own ancestors, and take the parent from the first row of each cycle."""
    visited: set[ParsedUnit] = set()
    for start in units:
        path: dict[ParsedUnit, int] = {}  # each unit with its distance from `start`
        unit: ParsedUnit | None = start
        while unit and unit not in visited and unit not in path:
            path[unit] = len(path)
            unit = unit.parent
        if unit and unit in path:
            cycle = list(path)[path[unit] :]
            for member in cycle:
                member.facts.append((fz("parentCycle"), TRUE))
            min(cycle, key=lambda member: (member.sheet, member.line)).parent = None
        visited.update(path)


def _link_by_stated_parents(units: list[ParsedUnit], stated_parents: list[str]) -> None:
    parent_ids = [text and _normalise_id(text) for text in stated_parents]
    indexes = _index_parents(units, set(filter(None, parent_ids)))
    for position, (unit, parent_id) in enumerate(zip(units, parent_ids, strict=True)):
        if candidates := next((index[parent_id] for index in indexes if parent_id in index), None):
            # Of several rows with that id, the parent is the nearest one above, or else the first.
            nearest = max(0, bisect_left(candidates, position) - 1)
            unit.parent = units[candidates[nearest]]
        elif parent_id not in _NO_PARENT:
            unit.facts.append((fz("missingParent"), literal(stated_parents[position])))
    _break_cycles(units)


def _belongs_under_last(unit: ParsedUnit, ancestors: list[ParsedUnit]) -> bool:
    """True if a unit belongs under the last of `ancestors`, by its level or by its number."""
    above = ancestors[-1]
    depth, depth_above = depth_of(unit), depth_of(above)
    if depth != depth_above or depth >= levels()["file"].depth:
        return depth > depth_above
    number, number_above = numbering_of(unit), numbering_of(above)
    if number_above and len(number) > len(number_above) and number[: len(number_above)] == number_above:
        return True
    # A series may stand in a class, and a class in a series, unless one of its own level is among the ancestors.
    is_below_fonds = depth > levels()["fonds"].depth
    return is_below_fonds and all(ancestor.level != unit.level for ancestor in ancestors)


def _link_by_levels(units: list[ParsedUnit], may_link: Callable[[ParsedUnit, ParsedUnit], bool]) -> None:
    """Put each unit under the nearest higher row above it for which `may_link(unit, above)` is true."""
    ancestors: list[ParsedUnit] = []
    for previous, unit in pairwise([units[0], *units]):
        if unit.sheet != previous.sheet and not unit.first("levelAsStated"):
            ancestors.clear()
        while ancestors and not _belongs_under_last(unit, ancestors):
            ancestors.pop()
        unit.parent = next((above for above in reversed(ancestors) if may_link(unit, above)), unit.parent)
        ancestors.append(unit)


def _is_separate_item(unit: ParsedUnit, above: ParsedUnit) -> bool:
    """True for an item such as "Z 1.8" or "PLAN A 5", which is no part of the file "Z 1.7" above it.

    The item must have a protection category of its own, because it does not inherit that of the file.
    """
    if unit.level != "item" or depth_of(above) < levels()["file"].depth:
        return False
    if not unit.first("protectionCategory") or _RANGE_DASH.search(above.first("reference")):
        return False
    item_code = _COMPLETE_CODE.fullmatch(unit.first("reference"))
    file_code = _COMPLETE_CODE.match(above.first("reference"))
    if not (item_code and file_code):
        return False
    extends_file_code = re.match(rf"{re.escape(file_code[1])}(?![0-9])", item_code[1])
    return not extends_file_code


def _may_link_without_parent_column(unit: ParsedUnit, above: ParsedUnit) -> bool:
    return not unit.parent and not _is_separate_item(unit, above)


def _may_link_beside_parent_column(unit: ParsedUnit, above: ParsedUnit) -> bool:
    """True if the row names no parent and `above` is a group. Such a row is part of a file only if it says so."""
    has_own_place = unit.key or "statedParent" in unit.values
    return not has_own_place and depth_of(above) < levels()["file"].depth


def _link_by_depth_numbers(units: list[ParsedUnit]) -> None:
    """Follow a level column that counts 1, 2, 3. It names no levels, so a row with rows under it is a class."""
    ancestors: list[ParsedUnit] = []
    depths: list[int] = []
    for unit in units:
        depth = int(unit.first("levelAsStated"))
        unit.level = unit.level or "file"
        while depths and depths[-1] >= depth:
            depths.pop()
            ancestors.pop()
        if ancestors:
            unit.parent = ancestors[-1]
            if unit.parent.level == "file":
                unit.parent.level = "class"
        ancestors.append(unit)
        depths.append(depth)


def link_rows(units: list[ParsedUnit]) -> None:
    """Set the parent of each row that has one among the rows."""
    stated_parents = [unit.first("statedParent") for unit in units]
    if any(stated_parents):
        _link_by_stated_parents(units, stated_parents)
        # A column that most rows leave empty names only the exceptions. An export's column is complete.
        if 2 * sum(map(bool, stated_parents)) < len(units):
            _link_by_levels(units, _may_link_beside_parent_column)
            _break_cycles(units)
    elif all(re.fullmatch("[0-9]{1,2}", unit.first("levelAsStated")) for unit in units):
        _link_by_depth_numbers(units)
    else:
        _link_by_levels(units, _may_link_without_parent_column)


def link_folio_rows(units: list[ParsedUnit]) -> int:
    """Make each row that repeats a file's reference code with a folio an item in that file. Return their number."""
    files_by_code: dict[str, ParsedUnit] = {}
    count = 0
    for unit in units:
        code, folio = unit.first("reference"), unit.first("folio")
        has_own_place = unit.key or "levelAsStated" in unit.values or "statedParent" in unit.values
        if not code or has_own_place:
            continue
        if not any(map(str.isdigit, folio)):
            files_by_code.setdefault(code, unit)
        elif code in files_by_code:
            unit.parent, unit.level = files_by_code[code], "item"
            unit.values["reference"] = [f"{code}, fol. {folio}"]
            count += 1
    return count


def sort_in_tree_order(units: list[ParsedUnit], file: str) -> list[ParsedUnit]:
    """Return the units depth first. The children of one parent keep their order."""
    children: dict[ParsedUnit | None, list[ParsedUnit]] = {}
    for unit in units:
        children.setdefault(unit.parent, []).append(unit)
    ordered = []
    stack = [(unit, 1) for unit in reversed(children.get(None, []))]
    while stack:
        unit, depth = stack.pop()
        if depth > MAX_DEPTH:
            cause = tr(
                "The rows are nested more than {depth} deep. Check the column that names the parents.",
                depth=MAX_DEPTH,
            )
            raise InputError(file, cause, tr("row {row}", row=unit.line))
        ordered.append(unit)
        stack += [(child, depth + 1) for child in reversed(children.get(unit, ()))]
    return ordered
