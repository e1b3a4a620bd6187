"""Arranges rows in a tree: by the parents that they name, else by their levels in reading order."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import pairwise

from faszikel.core.errors import InputError
from faszikel.loaders.model import ParsedUnit
from faszikel.loaders.tables.classification import depth_of, numbering
from faszikel.loaders.tables.rows import UNIT_IRI
from faszikel.ontology.levels import levels
from faszikel.ontology.rdf.ntriples import TRUE, fz, literal

MAX_DEPTH = 200

_GROUPING = re.compile(r"(?<=\d)['’](?=\d{3})")
_WHOLE_CODE = re.compile(r"\[?([A-Z]+ (?:[A-Z]+ )?[0-9]+(?: [a-z])?(?:[.][0-9]+)?)\]?")
_RANGE = re.compile("[-–]")
_NO_PARENT = ("", "0", "-1", "-", "–", "root", "keine", "none")
_NAMING_FIELDS = ("sourceId", "uuid", "reference", "orderNumber", "runningNumber", "title")


def _mark(text: str) -> str:
    """The same for "A 1" and "a  1", and for "27’384" and "27384"."""
    match = UNIT_IRI.fullmatch(text)
    return match[1] if match else _GROUPING.sub("", " ".join(text.casefold().split()))


def _ways_to_name(units: list[ParsedUnit]) -> Iterator[Callable[[ParsedUnit], str]]:
    yield lambda unit: unit.key
    for name in _NAMING_FIELDS:
        yield lambda unit, name=name: unit.first(name)  # type: ignore[misc]
    # An export's own ids may stand in a column that has no field, or in one that is hidden.
    for label in dict.fromkeys(label for unit in units for label, _ in unit.notes):
        yield lambda unit, label=label: dict(unit.notes).get(label, "")  # type: ignore[misc]
    yield lambda unit: unit.withheld.first("reference") if unit.withheld else ""


def _indexes(units: list[ParsedUnit], wanted: set[str]) -> list[dict[str, list[int]]]:
    """For each way to name a row, the rows that the stated parents would mean. The best fit comes first."""
    found = []
    for position, name_of in enumerate(_ways_to_name(units)):
        index: dict[str, list[int]] = {}
        for place, unit in enumerate(units):
            if (name := name_of(unit)) and (mark := _mark(name)) in wanted:
                index.setdefault(mark, []).append(place)
        is_field = position <= len(_NAMING_FIELDS)
        # Any other column must fit most parents, and uniquely, so that chance hides no missing parent.
        if is_field or (2 * len(index) > len(wanted) and all(len(rows) == 1 for rows in index.values())):
            found.append(index)
        if len(index) == len(wanted) and is_field:
            break
    return sorted(found, key=len, reverse=True)


def _break_cycles(units: list[ParsedUnit]) -> None:
    done: set[ParsedUnit] = set()
    for start in units:
        path: dict[ParsedUnit, int] = {}
        unit: ParsedUnit | None = start
        while unit and unit not in done and unit not in path:
            path[unit], unit = len(path), unit.parent
        if unit in path and unit:
            cycle = list(path)[path[unit] :]
            for member in cycle:
                member.facts.append((fz("parentCycle"), TRUE))
            min(cycle, key=lambda member: (member.sheet, member.line)).parent = None
        done.update(path)


def _follow_parents(units: list[ParsedUnit], stated: list[str]) -> None:
    marks = [text and _mark(text) for text in stated]
    indexes = _indexes(units, set(filter(None, marks)))
    for place, (unit, mark) in enumerate(zip(units, marks, strict=True)):
        if rows := next((index[mark] for index in indexes if mark in index), None):
            # Where several rows bear the name, it is the nearest one above.
            unit.parent = units[rows[max(0, bisect_left(rows, place) - 1)]]
        elif mark not in _NO_PARENT:
            unit.facts.append((fz("missingParent"), literal(stated[place])))
    _break_cycles(units)


def _stands_below(unit: ParsedUnit, stack: list[ParsedUnit]) -> bool:
    """Whether a row belongs under the last open one."""
    above = stack[-1]
    if depth_of(unit) != depth_of(above) or depth_of(unit) >= levels()["file"].depth:
        return depth_of(unit) > depth_of(above)
    own, other = numbering(unit), numbering(above)
    if other and len(own) > len(other) and own[: len(other)] == other:
        return True
    # A series may stand in a class, and a class in a series, unless one of its own kind is still open.
    is_inner = depth_of(unit) > levels()["fonds"].depth
    return is_inner and all(earlier.level != unit.level for earlier in stack)


def _follow_levels(units: list[ParsedUnit], fits: Callable[[ParsedUnit, ParsedUnit], bool]) -> None:
    stack: list[ParsedUnit] = []
    for before, unit in pairwise([units[0], *units]):
        if unit.sheet != before.sheet and not unit.first("levelAsStated"):
            stack.clear()
        while stack and not _stands_below(unit, stack):
            stack.pop()
        unit.parent = next((above for above in reversed(stack) if fits(unit, above)), unit.parent)
        stack.append(unit)


def _stands_alone(unit: ParsedUnit, above: ParsedUnit) -> bool:
    """An item "Z 1.8" or "PLAN A 5" is no part of the file "Z 1.7" before it.

    It must have a protection category of its own, as it loses that of the file.
    """
    if unit.level != "item" or depth_of(above) < levels()["file"].depth:
        return False
    own, other = _WHOLE_CODE.fullmatch(unit.first("reference")), _WHOLE_CODE.match(above.first("reference"))
    if not (own and other and unit.first("protectionCategory")) or _RANGE.search(above.first("reference")):
        return False
    return not re.match(rf"{re.escape(other[1])}(?![0-9])", own[1])


def _is_left_to_its_group(unit: ParsedUnit, above: ParsedUnit) -> bool:
    """Beside a column of parents, a row is part of a file only if it says so."""
    return not (unit.key or "statedParent" in unit.values) and depth_of(above) < levels()["file"].depth


def _follow_depths(units: list[ParsedUnit]) -> None:
    """A level column that counts 1, 2, 3 tells the tree but not the levels."""
    stack: list[tuple[int, ParsedUnit]] = []
    for unit in units:
        depth, unit.level = int(unit.first("levelAsStated")), unit.level or "file"
        while stack and stack[-1][0] >= depth:
            stack.pop()
        if stack:
            unit.parent = stack[-1][1]
            unit.parent.level = "class" if unit.parent.level == "file" else unit.parent.level
        stack.append((depth, unit))


def link_rows(units: list[ParsedUnit]) -> None:
    """Sets the parent of each row that has one among the rows."""
    stated = [unit.first("statedParent") for unit in units]
    if any(stated):
        _follow_parents(units, stated)
        # A column that most rows leave empty is for the exceptions; an export's says all there is.
        if 2 * sum(map(bool, stated)) < len(units):
            _follow_levels(units, _is_left_to_its_group)
            _break_cycles(units)
    elif all(re.fullmatch("[0-9]{1,2}", unit.first("levelAsStated")) for unit in units):
        _follow_depths(units)
    else:
        _follow_levels(units, lambda unit, above: not (unit.parent or _stands_alone(unit, above)))


def link_leaves(units: list[ParsedUnit]) -> int:
    """Rows that repeat a code and add a folio describe pieces of that file. Returns how many there are."""
    files: dict[str, ParsedUnit] = {}
    count = 0
    for unit in units:
        code, folio = unit.first("reference"), unit.first("folio")
        if not code or unit.key or "levelAsStated" in unit.values or "statedParent" in unit.values:
            continue
        if not any(map(str.isdigit, folio)):
            files.setdefault(code, unit)
        elif code in files:
            unit.parent, unit.level, count = files[code], "item", count + 1
            unit.values["reference"] = [f"{code}, fol. {folio}"]
    return count


def in_tree_order(units: list[ParsedUnit], file: str) -> list[ParsedUnit]:
    """Each unit after its parent, and those of one parent in the order given."""
    children: dict[ParsedUnit | None, list[ParsedUnit]] = {}
    for unit in units:
        children.setdefault(unit.parent, []).append(unit)
    ordered, waiting = [], [(unit, 1) for unit in reversed(children.get(None, []))]
    while waiting:
        unit, depth = waiting.pop()
        if depth > MAX_DEPTH:
            cause = (
                f"The rows are nested more than {MAX_DEPTH} deep. Check the column that names the parents."
            )
            raise InputError(file, cause, f"row {unit.line}")
        ordered.append(unit)
        waiting += [(child, depth + 1) for child in reversed(children.get(unit, ()))]
    return ordered
