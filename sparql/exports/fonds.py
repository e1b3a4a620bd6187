"""Finds the fonds of a view, selects those that the user named, and reads their units."""

import gc
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from faszikel.catalogue.views.view import View
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr
from faszikel.sparql.exports.job import NothingToExportError, file_stem
from faszikel.sparql.exports.model import ExportUnit
from faszikel.sparql.exports.read_units import build_units, read_graph

_LEVELS_ABOVE_FONDS = ("archive", "division", "department", "fondsGroup")
_UNITS_BETWEEN_GARBAGE_COLLECTIONS = 2000


@dataclass(frozen=True, eq=False)
class Fonds:
    """A fonds. Where units have no fonds above them, the unit above them takes its place."""

    unit: ExportUnit  # the fonds' own description, linked to the units above it but not to those below
    has_finding_aid: bool  # false for a mere entry in a Tektonik
    # A group of fonds may also hold units directly. These are the IRIs of its other children: its fonds and groups.
    subgroup_iris: frozenset[str] = frozenset()

    @property
    def finding_aid_iri(self) -> str:
        """The IRI of the topmost unit of the fonds' source."""
        return self.unit.facts["inFindingAid"]

    @property
    def stem(self) -> str:
        """The name for the fonds' file, without suffix."""
        return file_stem(self.unit.first("reference") or self.unit.first("title"), self.unit.key)


@dataclass(frozen=True)
class FondsOutline:
    """The outline of an archive: its tree down to the fonds, without the units in them."""

    tops: list[ExportUnit]  # the units that have no parent
    fonds: dict[str, Fonds]  # by IRI, in the order of the tree
    units: dict[str, ExportUnit]  # by IRI


def _natural_sort_key(unit: ExportUnit) -> tuple[object, ...]:
    """Return a key that sorts by reference code, with B 9 before B 10."""
    pieces = re.split("([0-9]+)", (unit.first("reference") or unit.first("title")).casefold())
    return [piece.zfill(20) if piece.isdigit() else piece for piece in pieces], unit.iri


def _is_group(unit: ExportUnit) -> bool:
    """True if the unit groups fonds, and is not a fonds itself."""
    descendants = [other for other, depth in unit.walk() if depth]
    if any(other.is_top_of_finding_aid for other in descendants):
        return True
    if unit.level in _LEVELS_ABOVE_FONDS:
        return bool(descendants) or "directlyIncludes" not in unit.facts
    return unit.level != "fonds" and any(other.level == "fonds" for other in descendants)


def read_outline(view: View) -> FondsOutline:
    """Return the view's fonds and the tree above them."""
    units = build_units(read_graph(view, ["exports/outline"]))
    tops = sorted((unit for unit in units.values() if not unit.parent), key=_natural_sort_key)
    fonds = {}
    stack = tops[::-1]
    while stack:
        unit = stack.pop()
        all_children = set(unit.facts.get("directlyIncludes", "").split())
        if _is_group(unit):
            unit.children.sort(key=lambda child: (child.rank, _natural_sort_key(child)))
            stack += reversed(unit.children)
            children_in_outline = frozenset(child.iri for child in unit.children)
            if all_children - children_in_outline:
                fonds[unit.iri] = Fonds(unit, has_finding_aid=True, subgroup_iris=children_in_outline)
        else:
            unit.children = []
            fonds[unit.iri] = Fonds(unit, has_finding_aid=bool(all_children) or unit.is_top_of_finding_aid)
    return FondsOutline(tops, fonds, units)


def _normalise_key(key: str) -> str:
    return " ".join(key.split()).casefold()


def _keys_of(unit: ExportUnit) -> set[str]:
    """Return every KEY by which a user can name the unit."""
    ids = (unit.iri, unit.key, f"fz-{unit.key}")
    texts = (unit.first(name) for name in ("reference", "title", "sourceId"))
    return {_normalise_key(key) for key in (*ids, *texts) if key}


def _find_tops_of_source(view: View, outline: FondsOutline, key: str) -> list[ExportUnit]:
    """Return the topmost units of the source that has this key in `faszikel list`.

    The key is looked up in the inventory, because only the view for staff says which source a unit is from.
    """
    from faszikel.catalogue.inventory import open_inventory

    with open_inventory(view.catalogue) as inventory:
        try:
            iris = [f"{view.base}unit/{top.key}" for top in inventory.find_source(key).tops]
        except FaszikelError:
            return []
    return [outline.units[iri] for iri in iris if iri in outline.units]


def select_fonds(view: View, outline: FondsOutline, keys: Sequence[str]) -> list[Fonds]:
    """Return the fonds with a finding aid at or below the units that the keys name. Without keys, return all.

    The key of a closed fonds gives the same error as an unknown key.
    """
    selected: set[str] = set()
    for key in keys:
        normalised = _normalise_key(key)
        named = [unit for top in outline.tops for unit, _ in top.walk() if normalised in _keys_of(unit)]
        named = named or _find_tops_of_source(view, outline, key)
        iris = {below.iri for unit in named for below, _ in unit.walk()}
        if not any(outline.fonds[iri].has_finding_aid for iri in iris & outline.fonds.keys()):
            raise NothingToExportError(
                tr(
                    "The audience {audience} sees no finding aid '{key}'. Name a fonds by its reference code,"
                    " or a source by its key in 'faszikel list'.",
                    audience=view.audience,
                    key=key,
                )
            )
        selected |= iris
    described = [fonds for fonds in outline.fonds.values() if fonds.has_finding_aid]
    return [fonds for fonds in described if fonds.unit.iri in selected] if keys else described


def read_finding_aid(view: View, top_iri: str) -> dict[str, ExportUnit]:
    """Return a source's topmost unit and all units below it, by IRI. This takes three queries."""
    queries = ["exports/units", "exports/parts", "exports/entities"]
    units = build_units(read_graph(view, queries, aid=top_iri))
    for unit in units.values():
        unit.facts["inFindingAid"] = top_iri
    return units


def read_fonds(view: View, selected: Iterable[Fonds]) -> Iterator[tuple[Fonds, ExportUnit]]:
    """Yield each fonds with the top of its whole tree, one source at a time.

    The top's `parent` leads up into the outline.
    """
    by_finding_aid: dict[str, list[Fonds]] = {}
    for fonds in selected:
        by_finding_aid.setdefault(fonds.finding_aid_iri, []).append(fonds)
    uncollected_units = 0
    for top_iri, fonds_of_source in by_finding_aid.items():
        # Parents and children refer to each other, so only the garbage collector frees them. It may be turned off.
        if uncollected_units > _UNITS_BETWEEN_GARBAGE_COLLECTIONS:
            gc.collect()
            uncollected_units = 0
        units = read_finding_aid(view, top_iri)
        for fonds in fonds_of_source:
            top = units[fonds.unit.iri]
            top.parent = fonds.unit.parent
            top.children = [child for child in top.children if child.iri not in fonds.subgroup_iris]
            yield fonds, top
        uncollected_units += len(units)
        del units, top


def profile_name(unit: ExportUnit) -> str:
    """Return the name of the profile under which the unit was loaded, for `View.profile`."""
    for candidate in (unit, *unit.ancestors()):
        if "profile" in candidate.facts:
            return candidate.facts["profile"]
    return "isadg"
