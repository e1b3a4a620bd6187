"""The fonds of a view and the tree above them; and the units of each fonds."""

import gc
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from faszikel.catalogue.views.view import View
from faszikel.core.errors import FaszikelError
from faszikel.sparql.exports.job import file_stem
from faszikel.sparql.exports.model import ExportUnit
from faszikel.sparql.exports.read_units import read_graph, units_of

_GROUPS = ("archive", "division", "department", "fondsGroup")
_FONDS = ("fonds", "collection")
_WORTH_COLLECTING = 2000  # units


@dataclass(frozen=True, eq=False)
class Fonds:
    """A fonds; or what stands in for one, where units have no fonds above them."""

    unit: ExportUnit  # its own description, with the units above it but not those below
    described: bool  # false for a mere entry in a Tektonik
    beside: frozenset[str] = frozenset()  # for a group with units of its own, the children that are not those

    @property
    def aid(self) -> str:
        """The IRI of the topmost unit of its source."""
        return self.unit.facts["inFindingAid"]

    @property
    def stem(self) -> str:
        """For a file's name."""
        return file_stem(self.unit.first("reference") or self.unit.first("title"), self.unit.key)


@dataclass(frozen=True)
class FondsTree:
    tops: list[ExportUnit]  # the tree, down to the fonds and no further
    fonds: dict[str, Fonds]  # by IRI, in the order of the tree
    units: dict[str, ExportUnit]


def _natural(unit: ExportUnit) -> tuple[object, ...]:
    """Puts B 9 before B 10."""
    pieces = re.split("([0-9]+)", (unit.first("reference") or unit.first("title")).casefold())
    return [piece.zfill(20) if piece.isdigit() else piece for piece in pieces], unit.iri


def _is_top(unit: ExportUnit) -> bool:
    return unit.facts["inFindingAid"] == unit.iri


def _is_group(unit: ExportUnit) -> bool:
    below = [other for other, depth in unit.walk() if depth]
    if any(map(_is_top, below)):
        return True
    if unit.level in _GROUPS:
        return bool(below) or "directlyIncludes" not in unit.facts
    return unit.level != "fonds" and any(other.level == "fonds" for other in below)


def read_outline(view: View) -> FondsTree:
    units = units_of(read_graph(view, ["exports/outline"]))
    tops = sorted((unit for unit in units.values() if not unit.parent), key=_natural)
    fonds = {}
    waiting = tops[::-1]
    while waiting:
        unit = waiting.pop()
        included = set(unit.facts.get("directlyIncludes", "").split())
        if _is_group(unit):
            unit.children.sort(key=lambda child: (child.rank, _natural(child)))
            waiting += reversed(unit.children)
            beside = frozenset(child.iri for child in unit.children)
            if included - beside:
                fonds[unit.iri] = Fonds(unit, True, beside)
        else:
            unit.children = []
            fonds[unit.iri] = Fonds(unit, bool(included) or _is_top(unit))
    return FondsTree(tops, fonds, units)


def _marks(unit: ExportUnit) -> set[str]:
    said = (unit.iri, unit.key, f"fz-{unit.key}")
    named = (unit.first(name) for name in ("reference", "title", "sourceId"))
    return {" ".join(mark.split()).casefold() for mark in (*said, *named) if mark}


def _sources(view: View, outline: FondsTree, key: str) -> list[ExportUnit]:
    """Only staff see which source a unit is from, so that `list`'s keys are looked up in the inventory."""
    from faszikel.catalogue.inventory import open_inventory

    with open_inventory(view.catalogue) as inventory:
        try:
            iris = [f"{view.base}unit/{top.key}" for top in inventory.find_source(key).tops]
        except FaszikelError:
            return []
    return [outline.units[iri] for iri in iris if iri in outline.units]


def chosen(view: View, outline: FondsTree, keys: Sequence[str]) -> list[Fonds]:
    """The described fonds at or below the keys, or all for none. A closed one is as unknown as any other."""
    wanted: set[str] = set()
    for key in keys:
        mark = " ".join(key.split()).casefold()
        found = [unit for top in outline.tops for unit, _ in top.walk() if mark in _marks(unit)]
        iris = {below.iri for unit in found or _sources(view, outline, key) for below, _ in unit.walk()}
        if not any(outline.fonds[iri].described for iri in iris & outline.fonds.keys()):
            raise FaszikelError(
                f"The audience {view.audience} sees no finding aid '{key}'. Name a fonds by its reference code,"
                " or a source by its key in 'faszikel list'."
            )
        wanted |= iris
    return [fonds for iri, fonds in outline.fonds.items() if fonds.described and (iri in wanted or not keys)]


def read_finding_aid(view: View, aid: str) -> dict[str, ExportUnit]:
    """All units below and including a source's topmost one, in three queries."""
    units = units_of(read_graph(view, ["exports/units", "exports/parts", "exports/entities"], aid=aid))
    for unit in units.values():
        unit.facts["inFindingAid"] = aid
    return units


def read_fonds(view: View, wanted: Iterable[Fonds]) -> Iterator[tuple[Fonds, ExportUnit]]:
    """Each fonds with its whole tree, source by source. The top's `parent` leads up into the outline."""
    by_aid: dict[str, list[Fonds]] = {}
    for fonds in wanted:
        by_aid.setdefault(fonds.aid, []).append(fonds)
    spent = 0
    for aid, some in by_aid.items():
        if spent > _WORTH_COLLECTING:  # parents and children hold each other, and the collector may be off
            gc.collect()
            spent = 0
        units = read_finding_aid(view, aid)
        for fonds in some:
            top = units[fonds.unit.iri]
            top.parent = fonds.unit.parent
            top.children = [child for child in top.children if child.iri not in fonds.beside]
            yield fonds, top
        spent += len(units)
        del units, top


def profile_name(unit: ExportUnit) -> str:
    """Of the profile under which the unit was loaded, for `View.profile`."""
    return next((up.facts["profile"] for up in (unit, *unit.ancestors()) if "profile" in up.facts), "isadg")
