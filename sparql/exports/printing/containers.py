"""Finds the containers of a fonds, and the texts that Zürich's handbook (5.2.1) puts on the label of each."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from faszikel.ontology.keys import make_key
from faszikel.sparql.exports.model import ExportUnit
from faszikel.sparql.exports.printing.arrangement import full_reference, is_grouping
from faszikel.sparql.exports.printing.front_matter import code_range, year_range
from faszikel.sparql.exports.printing.sorting import sort_key

_SEPARATOR = re.compile(r"[|;,\n]")
_FROM_FIRST_DIGIT = re.compile(r"[0-9].*", re.S)
_USABLE_AS_BARCODE = re.compile(r"[A-Z]{0,3}[0-9]{6,14}")
_PROVISIONAL_REMARK = re.compile(r"\s*\[[^\]]*(?:Bearbeitung|provisorisch)[^\]]*\]")  # Zürich 5.2.2
_BARCODE_DIGITS = 12


@dataclass
class Container:
    """A box, folder or the like, with the units in it."""

    name: str
    type: str = ""
    units: list[ExportUnit] = field(default_factory=list)


class LabelSections(NamedTuple):
    """The texts of a label's sections 1 to 4."""

    division: str
    fonds: str
    common_class: str  # with its dates
    codes: str  # the lowest and the highest


def container_names(text: str) -> list[str]:
    """Return the names of the containers in a cell. named/linear-metres.rq reads a cell in the same way.

    In "Box 1, Folder 3" the folder lies within the box. "Box 1, Box 2" and "Box 1, 2" are two boxes.
    """
    parts = list(filter(None, map(str.strip, _SEPARATOR.split(text))))
    kinds = [_FROM_FIRST_DIGIT.sub("", part) for part in parts]  # such as "Box "; empty for a bare number
    names = []
    for part, kind in zip(parts, kinds, strict=True):
        if not kind:
            names.append(kinds[0] + part)
        elif kind == kinds[0] or "," not in text:
            names.append(part)
    return names


def _units_in_containers(top: ExportUnit) -> Iterator[tuple[ExportUnit | None, ExportUnit]]:
    """Yield each unit that readers order, with the unit that states its container: itself, or a unit above it.

    A higher unit that states a container is also yielded with None, so that its container is found even if every
    unit below it lies elsewhere.
    """
    has_container_below = {
        ancestor for unit, _ in top.walk() if "container" in unit.values for ancestor in unit.ancestors()
    }
    stack: list[tuple[ExportUnit, ExportUnit | None]] = [(top, None)]
    while stack:
        unit, stating_unit = stack.pop()
        if "container" in unit.values:
            stating_unit = unit
        if stating_unit:
            children_are_ordered = unit.children and (is_grouping(unit) or unit in has_container_below)
            if not children_are_ordered:
                yield unit, stating_unit
                continue
            if stating_unit is unit:
                yield None, unit
        stack += [(child, stating_unit) for child in reversed(unit.children)]


def find_containers(top: ExportUnit) -> list[Container]:
    """Return the containers of a fonds, sorted by name."""
    containers: dict[str, Container] = {}
    higher_units: dict[str, list[ExportUnit]] = {}  # the content of a container that holds no lower unit
    for unit, stating_unit in _units_in_containers(top):
        for name in (name for text in stating_unit.values["container"] for name in container_names(text)):
            container = containers.setdefault(name, Container(name))
            container.type = container.type or stating_unit.first("containerType")
            if unit:
                container.units.append(unit)
            else:
                higher_units.setdefault(name, []).append(stating_unit)
    for name, units in higher_units.items():
        containers[name].units = containers[name].units or units
    return sorted(containers.values(), key=lambda container: sort_key(container.name))


def barcode(container: Container, top: ExportUnit) -> str:
    """Return the container's own number, if that is long enough to be unique in the archive.

    Otherwise return a number that stays the same as long as the container's name and the fonds' key do.
    """
    if _USABLE_AS_BARCODE.fullmatch(container.name):
        return container.name
    number = int(make_key("container", top.key, container.name), 16)
    return str(number % 10**_BARCODE_DIGITS).zfill(_BARCODE_DIGITS)


def _classes_above(unit: ExportUnit, top: ExportUnit) -> list[ExportUnit]:
    """Return the classes from the unit up to the fonds, the nearest first."""
    path = [unit, *unit.ancestors()]
    return [other for other in path[: path.index(top)] if other.children and is_grouping(other)]


def _common_class(container: Container, top: ExportUnit) -> str:
    """Return the title and dates of the lowest class that includes all units of the container, if there is one."""
    first, *others = (_classes_above(unit, top) for unit in container.units)
    common = next((candidate for candidate in first if all(candidate in classes for classes in others)), None)
    if common is None:
        return ""
    dates = common.first("date") or year_range([unit for unit, _ in common.walk()])
    title = common.first("title")
    return title if dates in title else f"{title}, {dates}"


def _code_for_ordering(unit: ExportUnit) -> str:
    """Return the code by which readers order the unit. A part without a code is ordered by that of its file."""
    with_code = next((other for other in (unit, *unit.ancestors()) if other.first("reference")), None)
    if with_code is None or (with_code is not unit and is_grouping(with_code)):
        return ""
    return full_reference(with_code)


def _division_title(top: ExportUnit) -> str:
    """Return the title of the division above a fonds, or else of the topmost unit below the archive."""
    above = [unit for unit in top.ancestors() if unit.level != "archive"]
    if not above:
        return ""
    return next((unit for unit in above if unit.level == "division"), above[-1]).first("title")


def label_sections(container: Container, top: ExportUnit) -> LabelSections:
    """Return the texts of a container's label."""
    codes = list(filter(None, map(_code_for_ordering, container.units)))
    return LabelSections(
        division=_division_title(top),
        fonds=_PROVISIONAL_REMARK.sub("", top.first("title")),
        common_class=_common_class(container, top),
        codes=code_range(codes) or full_reference(top),
    )
