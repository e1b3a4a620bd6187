"""Adds the fonds and the classes that a table names in its columns, or needs, but has no rows for."""

import re
from collections import Counter
from collections.abc import Mapping

from faszikel.loaders.model import ParsedUnit
from faszikel.ontology.levels import levels

# The name of a file or sheet is never used: it was not written for the public.
NEUTRAL_TITLE = "Bestand ohne Titel"

_NUMBER = re.compile(r"((?:[0-9]{1,4}|[IVX]{1,5}(?=\.)|[A-Z](?=\.))(?:\.[0-9]{1,4})*)\.?(?:\s+|$)")
_STEP = re.compile(r"\s*(?:-?>+|→|\||\\)\s*|(?<=[^\W\d]) ?/ ?(?=[0-9]+\.[0-9.]* [^\W\d])")
_PIECE = re.compile(r"[0-9]{1,9}|[^\W\d]+")

ClassNumber = tuple[str, ...]


def depth_of(unit: ParsedUnit) -> int:
    """A level that is not known counts as a file."""
    return levels()[unit.level or "file"].depth


def _number(heading: str) -> ClassNumber:
    match = _NUMBER.match(heading)
    return tuple(piece.zfill(9) for piece in match[1].split(".")) if match else ()


def numbering(unit: ParsedUnit) -> ClassNumber:
    """The pieces of a group's code, or else of the number before its title."""
    return tuple(piece.zfill(9) for piece in _PIECE.findall(unit.first("reference"))) or _number(
        unit.first("title")
    )


def _implied(
    level: str, parent: ParsedUnit | None, first_row: ParsedUnit, title: str, code: str = ""
) -> ParsedUnit:
    values = {name: [text] for name, text in (("title", title), ("reference", code)) if text}
    return ParsedUnit(parent, first_row.line, first_row.sheet, level, implied=True, values=values)


def add_fonds(units: list[ParsedUnit], stated: Mapping[str, str]) -> list[ParsedUnit]:
    """Puts each row that is left without a parent under a fonds, and returns all units."""
    fonds_depth = levels()["fonds"].depth
    described = [unit for unit in units if depth_of(unit) == fonds_depth]
    # A row of an export keeps its place in the catalogue.
    loose = [unit for unit in units if not unit.parent and depth_of(unit) > fonds_depth and not unit.key]
    names = {unit: (unit.first("fondsReference"), unit.first("fondsTitle")) for unit in loose}
    named = set(names.values()) - {("", "")}
    default = next(iter(named)) if len(named) == 1 else ("", "")
    known = {
        text: unit for unit in described for text in (unit.first("title"), unit.first("reference")) if text
    }
    if len(described) == 1 and not described[0].parent:
        known[""] = described[0]
    added: dict[ParsedUnit, ParsedUnit] = {}
    for unit in loose:
        code, title = names[unit] if any(names[unit]) else default
        if not (fonds := known.get(code or title)) or _is_within(fonds, unit):
            code_or_stated = code or stated.get("reference", "")
            title_or_stated = title or stated.get("title") or code_or_stated or NEUTRAL_TITLE
            fonds = added[unit] = _implied("fonds", None, unit, title_or_stated, code_or_stated)
            known[code or title] = known[title or code] = fonds
        unit.parent = fonds
    return [member for unit in units for member in ((added[unit], unit) if unit in added else (unit,))]


def _is_within(unit: ParsedUnit | None, other: ParsedUnit) -> bool:
    while unit and unit is not other:
        unit = unit.parent
    return unit is other


def _paths(stated: set[tuple[str, ...]]) -> dict[tuple[str, ...], list[str]]:
    """The headings from the top down, for each combination of classification cells."""
    texts = {text for cells in stated for text in cells}
    # "Schule / Bau" is a path only if "Schule" heads something else too.
    heads = Counter(text.partition("/")[0].strip() for text in texts)
    paths = {}
    for cells in stated:
        path: list[str] = []
        for text in cells:
            head = text.partition("/")[0].strip()
            slashed = heads[head] > 1 and not head[-1:].isdigit() and not _STEP.search(text)
            for step in filter(None, map(str.strip, text.split("/") if slashed else _STEP.split(text))):
                # The number may have a column of its own.
                if path and _NUMBER.fullmatch(path[-1]) and not _number(step):
                    step = f"{path.pop()} {step}"
                path.append(" ".join(step.split()))
        paths[cells] = path
    return paths


def _nest_by_number(classes: list[ParsedUnit]) -> list[ParsedUnit]:
    """ "1.2 Schulen" goes under "1 Verwaltung". Numbered classes follow their numbers, not the rows."""
    numbers = {unit: _number(unit.first("title")) for unit in classes}
    by_number = {(unit.parent, numbers[unit]): unit for unit in reversed(classes)}
    for unit, number in numbers.items():
        shorter = (by_number.get((unit.parent, number[:length])) for length in range(len(number) - 1, 0, -1))
        unit.parent = next(filter(None, shorter), unit.parent)
    in_figures = {unit: number for unit, number in numbers.items() if "".join(number).isdigit()}
    return sorted(classes, key=lambda unit: (unit not in in_figures, in_figures.get(unit, ())))


def _names_only_a_class(unit: ParsedUnit) -> bool:
    others = unit.notes or unit.identifiers or unit.withheld
    return unit.values.keys() <= {"classification", "fondsTitle", "fondsReference"} and not others


def add_classes(units: list[ParsedUnit]) -> list[ParsedUnit]:
    """Groups the rows that stand directly under a fonds by their classification, and returns all units."""
    group_depth = levels()["class"].depth
    stated = {
        unit: tuple(unit.values["classification"])
        for unit in units
        if "classification" in unit.values and not unit.key and unit.level != "class"
        if unit.parent and depth_of(unit.parent) < group_depth <= depth_of(unit)
    }
    paths = _paths(set(stated.values()))
    described = {
        (unit.parent, unit.first("title")): unit for unit in units if depth_of(unit) < levels()["file"].depth
    }
    added: list[ParsedUnit] = []
    for unit, cells in stated.items():
        for title in paths[cells]:
            if (unit.parent, title) not in described:
                added.append(_implied("class", unit.parent, unit, title))
                described[unit.parent, title] = added[-1]
            if (group := described[unit.parent, title]) in stated:
                break
            unit.parent = group
    parents = {unit.parent for unit in units}
    replaced = {unit for unit in stated if _names_only_a_class(unit) and unit not in parents}
    return _nest_by_number(added) + [unit for unit in units if unit not in replaced]


def withhold_implied(ordered: list[ParsedUnit]) -> None:
    """A heading that comes only from internal rows is internal too."""
    shown: set[ParsedUnit | None] = set()
    for unit in reversed(ordered):
        unit.internal |= unit.implied and unit not in shown
        if not unit.internal:
            shown.add(unit.parent)
