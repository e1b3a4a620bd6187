"""Adds the fonds and the classes that a table names in its columns, or needs, but has no rows for."""

import re
from collections import Counter
from collections.abc import Mapping

from faszikel.loaders.model import ParsedUnit
from faszikel.ontology.levels import levels

# This title is stored, so it is not translated. The name of the file or sheet is never used in its place, because
# that name was not written for the public.
UNTITLED_FONDS = "Bestand ohne Titel"

_LEADING_NUMBER = re.compile(r"((?:[0-9]{1,4}|[IVX]{1,5}(?=\.)|[A-Z](?=\.))(?:\.[0-9]{1,4})*)\.?(?:\s+|$)")
_PATH_SEPARATOR = re.compile(r"\s*(?:-?>+|→|\||\\)\s*|(?<=[^\W\d]) ?/ ?(?=[0-9]+\.[0-9.]* [^\W\d])")
_DIGITS_OR_LETTERS = re.compile(r"[0-9]{1,9}|[^\W\d]+")

# The pieces of a number such as "1.2", padded with zeros so that they sort as numbers.
ClassNumber = tuple[str, ...]


def depth_of(unit: ParsedUnit) -> int:
    """Return the depth of a unit's level. An unknown level counts as a file."""
    return levels()[unit.level or "file"].depth


def _leading_number(title: str) -> ClassNumber:
    match = _LEADING_NUMBER.match(title)
    return tuple(piece.zfill(9) for piece in match[1].split(".")) if match else ()


def numbering_of(unit: ParsedUnit) -> ClassNumber:
    """Return the pieces of a unit's reference code, or else those of the number before its title."""
    pieces = _DIGITS_OR_LETTERS.findall(unit.first("reference"))
    if pieces:
        return tuple(piece.zfill(9) for piece in pieces)
    return _leading_number(unit.first("title"))


def _make_implied_unit(
    level: str, parent: ParsedUnit | None, first_row: ParsedUnit, title: str, code: str = ""
) -> ParsedUnit:
    values = {name: [text] for name, text in (("title", title), ("reference", code)) if text}
    return ParsedUnit(parent, first_row.line, first_row.sheet, level, implied=True, values=values)


def _is_within(unit: ParsedUnit | None, ancestor: ParsedUnit) -> bool:
    """True if `unit` is `ancestor` or stands below it."""
    while unit and unit is not ancestor:
        unit = unit.parent
    return unit is ancestor


def _index_described_fonds(units: list[ParsedUnit]) -> dict[str, ParsedUnit]:
    """Return the rows that describe a fonds, by title and by code. A sole fonds at the top also has the name ""."""
    fonds_depth = levels()["fonds"].depth
    described = [unit for unit in units if depth_of(unit) == fonds_depth]
    by_name = {
        name: unit for unit in described for name in (unit.first("title"), unit.first("reference")) if name
    }
    if len(described) == 1 and not described[0].parent:
        by_name[""] = described[0]
    return by_name


def add_fonds(units: list[ParsedUnit], mapped_fonds: Mapping[str, str]) -> list[ParsedUnit]:
    """Put each row that has no parent under a fonds. Return all units, with each new fonds before its first row.

    `mapped_fonds` has the title and reference code that the mapping gives, if any.
    """
    fonds_depth = levels()["fonds"].depth
    # A row of an export has a key, and keeps its place in the catalogue.
    parentless = [unit for unit in units if not unit.parent and depth_of(unit) > fonds_depth and not unit.key]
    code_and_title = {unit: (unit.first("fondsReference"), unit.first("fondsTitle")) for unit in parentless}
    # If the rows name only one fonds, it also holds for the rows that name none.
    named_fonds = set(code_and_title.values()) - {("", "")}
    default = named_fonds.pop() if len(named_fonds) == 1 else ("", "")
    fonds_by_name = _index_described_fonds(units)
    added_before: dict[ParsedUnit, ParsedUnit] = {}
    for unit in parentless:
        code, title = code_and_title[unit] if any(code_and_title[unit]) else default
        fonds = fonds_by_name.get(code or title)
        if not fonds or _is_within(fonds, unit):
            new_code = code or mapped_fonds.get("reference", "")
            new_title = title or mapped_fonds.get("title") or new_code or UNTITLED_FONDS
            fonds = added_before[unit] = _make_implied_unit("fonds", None, unit, new_title, new_code)
            fonds_by_name[code or title] = fonds_by_name[title or code] = fonds
        unit.parent = fonds
    all_units = []
    for unit in units:
        if unit in added_before:
            all_units.append(added_before[unit])
        all_units.append(unit)
    return all_units


def _before_slash(text: str) -> str:
    return text.partition("/")[0].strip()


def _split_path(text: str, starts: Counter[str]) -> list[str]:
    """Return the titles in a cell such as "Amt > Rat". `starts` counts how all such cells begin."""
    start = _before_slash(text)
    # "Schule / Bau" is a path only if another cell begins with "Schule" too.
    slashes_separate = starts[start] > 1 and not start[-1:].isdigit() and not _PATH_SEPARATOR.search(text)
    titles = text.split("/") if slashes_separate else _PATH_SEPARATOR.split(text)
    return list(filter(None, map(str.strip, titles)))


def _read_class_paths(combinations: set[tuple[str, ...]]) -> dict[tuple[str, ...], list[str]]:
    """Return the titles of the classes from the top down, for each combination of classification cells."""
    starts = Counter(map(_before_slash, {text for cells in combinations for text in cells}))
    paths = {}
    for cells in combinations:
        path: list[str] = []
        for text in cells:
            for title in _split_path(text, starts):
                # A class's number may have a column of its own.
                if path and _LEADING_NUMBER.fullmatch(path[-1]) and not _leading_number(title):
                    title = f"{path.pop()} {title}"
                path.append(" ".join(title.split()))
        paths[cells] = path
    return paths


def _nest_by_number(classes: list[ParsedUnit]) -> list[ParsedUnit]:
    """Put "1.2 Schulen" under "1 Verwaltung". Return the classes, the numbered ones first and by their numbers."""
    numbers = {unit: _leading_number(unit.first("title")) for unit in classes}
    by_parent_and_number = {(unit.parent, numbers[unit]): unit for unit in reversed(classes)}
    for unit, number in numbers.items():
        for length in range(len(number) - 1, 0, -1):
            if higher_class := by_parent_and_number.get((unit.parent, number[:length])):
                unit.parent = higher_class
                break
    arabic_numbers = {unit: number for unit, number in numbers.items() if "".join(number).isdigit()}
    return sorted(classes, key=lambda unit: (unit not in arabic_numbers, arabic_numbers.get(unit, ())))


def _names_only_a_class(unit: ParsedUnit) -> bool:
    has_other_content = unit.notes or unit.identifiers or unit.withheld or unit.facts
    return unit.values.keys() <= {"classification", "fondsTitle", "fondsReference"} and not has_other_content


def _needs_class(unit: ParsedUnit, class_depth: int) -> bool:
    """True if a row stands directly under a fonds, and is neither a class itself nor a row of an export."""
    if unit.key or unit.level == "class" or not unit.parent:
        return False
    return depth_of(unit.parent) < class_depth <= depth_of(unit)


def add_classes(units: list[ParsedUnit]) -> list[ParsedUnit]:
    """Group the rows that stand directly under a fonds by their classification. Return all units.

    A row that does nothing but name its class is replaced by that class.
    """
    class_depth, file_depth = levels()["class"].depth, levels()["file"].depth
    cells_by_unit = {
        unit: tuple(unit.values["classification"])
        for unit in units
        if "classification" in unit.values and _needs_class(unit, class_depth)
    }
    paths = _read_class_paths(set(cells_by_unit.values()))
    groups = {(unit.parent, unit.first("title")): unit for unit in units if depth_of(unit) < file_depth}
    added: list[ParsedUnit] = []
    for unit, cells in cells_by_unit.items():
        for title in paths[cells]:
            group = groups.get((unit.parent, title))
            if group is None:
                group = groups[unit.parent, title] = _make_implied_unit("class", unit.parent, unit, title)
                added.append(group)
            # A group that is itself being classified could end up below this row.
            if group in cells_by_unit:
                break
            unit.parent = group
    parents = {unit.parent for unit in units}
    replaced = {unit for unit in cells_by_unit if _names_only_a_class(unit) and unit not in parents}
    return _nest_by_number(added) + [unit for unit in units if unit not in replaced]


def withhold_implied_units(units_in_tree_order: list[ParsedUnit]) -> None:
    """Mark an added fonds or class as internal unless a unit directly below it is public."""
    parents_of_public: set[ParsedUnit | None] = set()
    for unit in reversed(units_in_tree_order):
        if unit.implied and unit not in parents_of_public:
            unit.internal = True
        if not unit.internal:
            parents_of_public.add(unit.parent)
