"""The containers of a fonds, and what Zürich's 5.2.1 puts on the label of each."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from faszikel.ontology.keys import make_key
from faszikel.sparql.exports.model import ExportUnit
from faszikel.sparql.exports.printing.arrangement import full_code, is_grouping
from faszikel.sparql.exports.printing.front_matter import code_range, years
from faszikel.sparql.exports.printing.sorting import sort_key

_SEPARATOR = re.compile(r"[|;,\n]")
_FROM_THE_NUMBER = re.compile(r"[0-9].*", re.S)
_OWN_BARCODE = re.compile(r"[A-Z]{0,3}[0-9]{6,14}")
_PROVISIONAL = re.compile(r"\s*\[[^\]]*(?:Bearbeitung|provisorisch)[^\]]*\]")  # 5.2.2
_DIGITS = 12


@dataclass
class Container:
    name: str
    type: str = ""
    units: list[ExportUnit] = field(default_factory=list)


def container_names(text: str) -> list[str]:
    """In "Box 1, Folder 3" the folder lies within the box; "Box 1, Box 2" and "Box 1, 2" are two boxes.

    named/linear-metres.rq reads them in the same way.
    """
    parts = [part for piece in _SEPARATOR.split(text) if (part := piece.strip())]
    kinds = [_FROM_THE_NUMBER.sub("", part) for part in parts]
    return [
        part if kind else kinds[0] + part
        for part, kind in zip(parts, kinds, strict=True)
        if kind in ("", kinds[0]) or "," not in text
    ]


def _filed(top: ExportUnit) -> Iterator[tuple[ExportUnit, ExportUnit]]:
    """Each unit that readers order, with the unit that states its container: itself, or one above it."""
    above_stating = {up for unit, _ in top.walk() if "container" in unit.values for up in unit.ancestors()}
    waiting: list[tuple[ExportUnit, ExportUnit | None]] = [(top, None)]
    while waiting:
        unit, stating = waiting.pop()
        stating = unit if "container" in unit.values else stating
        if stating and not (unit.children and (is_grouping(unit) or unit in above_stating)):
            yield unit, stating
            continue
        if stating is unit:  # so that a container is not lost in which none of the units below lies
            yield ExportUnit(""), unit
        waiting += [(child, stating) for child in reversed(unit.children)]


def containers(top: ExportUnit) -> list[Container]:
    found: dict[str, Container] = {}
    whole: dict[str, list[ExportUnit]] = {}
    for unit, stating in _filed(top):
        for name in (name for text in stating.values["container"] for name in container_names(text)):
            container = found.setdefault(name, Container(name))
            container.type = container.type or stating.first("containerType")
            if unit.iri:
                container.units.append(unit)
            else:
                whole.setdefault(name, []).append(stating)
    for name, units in whole.items():
        found[name].units = found[name].units or units
    return sorted(found.values(), key=lambda container: sort_key(container.name))


def barcode(container: Container, top: ExportUnit) -> str:
    """The container's own number if it is long enough to be the only one in the archive; else one that lasts."""
    if _OWN_BARCODE.fullmatch(container.name):
        return container.name
    return str(int(make_key("container", top.key, container.name), 16) % 10**_DIGITS).zfill(_DIGITS)


def _classes(unit: ExportUnit, top: ExportUnit) -> list[ExportUnit]:
    """Those between the fonds and the unit, the nearest first."""
    line = [unit, *unit.ancestors()]
    return [up for up in line[: line.index(top)] if up.children and is_grouping(up)]


def _common_class(container: Container, top: ExportUnit) -> str:
    first, *others = (_classes(unit, top) for unit in container.units)
    common = next((up for up in first if all(up in other for other in others)), None)
    if common is None:
        return ""
    dates = common.first("date") or years([unit for unit, _ in common.walk()])
    title = common.first("title")
    return title if dates in title else f"{title}, {dates}"


def _code(unit: ExportUnit) -> str:
    """A part without a code of its own is ordered by that of its file."""
    coded = next((up for up in (unit, *unit.ancestors()) if up.first("reference")), None)
    if coded is None or (coded is not unit and is_grouping(coded)):
        return ""
    return full_code(coded)


def sections(container: Container, top: ExportUnit) -> tuple[str, str, str, str]:
    """The division, the fonds, the common class with its dates, and the lowest and highest code."""
    above = [unit for unit in top.ancestors() if unit.level != "archive"]
    division = next(
        (unit for unit in above if unit.level == "division"), above[-1] if above else ExportUnit("")
    )
    codes = [code for unit in container.units if (code := _code(unit))]
    fonds = _PROVISIONAL.sub("", top.first("title"))
    return division.first("title"), fonds, _common_class(container, top), code_range(codes) or full_code(top)
