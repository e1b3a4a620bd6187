"""Finds the units that another source closes under the same fonds and reference code."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from faszikel.catalogue.access.survey import NO_PARENT, SourceSurvey
from faszikel.catalogue.access.survey_cache import Surveys
from faszikel.catalogue.holdings import SourceSummary
from faszikel.catalogue.inventory import Inventory
from faszikel.loaders.tables.classification import UNTITLED_FONDS
from faszikel.shapes.access.days import NO_PERIOD
from faszikel.shapes.access.inheritance import UnitClosure

_WHOLE_FONDS = "\n"  # stands in place of the code of a fonds


class ClosedElsewhere(NamedTuple):
    """A unit that its own source leaves open for longer than another source does."""

    source: str
    unit: str
    fonds: str  # the name by which a question asks about it
    other_source: str
    closure: UnitClosure  # in the other source


class _CodedUnit(NamedTuple):
    source: str
    key: str
    fonds_names: frozenset[str]  # empty if the source does not name the fonds
    fonds_label: str
    title: str
    closure: UnitClosure
    is_implied: bool


def _comparable(text: str) -> str:
    return "".join(text.casefold().split())


def _fonds_names(code: str, title: str) -> frozenset[str]:
    """Return the texts by which two sources can name the same fonds. A table may give either in one column."""
    return frozenset(_comparable(name) for name in (code, title) if name and name != UNTITLED_FONDS)


def find_overlapping_sources(
    summaries: Sequence[SourceSummary], inventory: Inventory, not_in_inventory: Collection[str]
) -> set[str]:
    """Return the finding aids that may describe a unit twice, or one that another describes."""
    finding_aids = [summary for summary in summaries if not summary.overview and summary.units]
    sources_by_name: dict[str, set[str]] = defaultdict(set)
    unnamed = set()
    for summary in finding_aids:
        for top in summary.tops:
            names = _fonds_names(top.reference, top.title)
            for name in names:
                sources_by_name[name].add(summary.key)
            if not names:
                unnamed.add(summary.key)
    found = {key for keys in sources_by_name.values() if len(keys) > 1 for key in keys}
    found.update(summary.key for summary in finding_aids if summary.repeats_codes)
    # An overview that does not call itself a Tektonik has the fonds further down.
    sources_by_code = {top.reference: summary.key for summary in finding_aids for top in summary.tops}
    tektoniks = {summary.key for summary in summaries if summary.overview}
    for source, _, code in inventory.units_with((), sources_by_code):
        if source != sources_by_code[code] and source not in tektoniks:
            found.update((source, sources_by_code[code]))
    if unnamed and not_in_inventory:
        found.update(summary.key for summary in finding_aids)
    elif unnamed:
        found.update(inventory.sources_sharing_codes(unnamed))
    return found.intersection(summary.key for summary in finding_aids)


def _coded_units(source: str, survey: SourceSurvey) -> Iterator[tuple[str, _CodedUnit]]:
    """Yield each unit that has a code, after that code."""
    fonds_by_place: list[tuple[frozenset[str], str]] = []
    for unit in survey.units:
        is_fonds = unit.is_fonds or unit.parent == NO_PARENT
        if is_fonds:
            fonds_by_place.append((_fonds_names(unit.code, unit.title), unit.title or unit.code))
        else:
            fonds_by_place.append(fonds_by_place[unit.parent])
        names, label = fonds_by_place[-1]
        coded = _CodedUnit(
            source, unit.key, names, label, unit.title, survey.closure_of(unit), unit.is_implied
        )
        if is_fonds and names and not unit.is_record:
            yield _WHOLE_FONDS, coded
        if unit.code:
            yield _comparable(unit.code), coded


def _are_of_one_fonds(first: _CodedUnit, second: _CodedUnit, code: str) -> bool:
    if first.fonds_names and second.fonds_names:
        return not first.fonds_names.isdisjoint(second.fonds_names)
    return any(map(str.isalpha, code))  # a bare number says nothing without its fonds


def _closes_longer(other: UnitClosure, own: UnitClosure) -> bool:
    return other.online > own.online or other.on_site > own.on_site


def find_closed_elsewhere(surveys: Surveys, keys: Iterable[str]) -> list[ClosedElsewhere]:
    """Return the units of these sources that another of them, or another row of their own, closes for longer."""
    units = [unit for key, survey in surveys.read_each(sorted(keys)) for unit in _coded_units(key, survey)]
    # By code: the different closures, each with the titles of the units that have it.
    closed_by_code: dict[str, dict[_CodedUnit, set[str]]] = defaultdict(lambda: defaultdict(set))
    for code, unit in units:
        # An implied unit is closed only because its rows are.
        if unit.closure.online != NO_PERIOD and not unit.is_implied:
            closed_by_code[code][unit._replace(key="", title="")].add(unit.title)
    found: dict[ClosedElsewhere, None] = {}
    for code, unit in units:
        for other, titles in closed_by_code.get(code, {}).items():
            # Within one source, volumes and items may share a code. There the row must repeat the title, or have none.
            is_same_unit = other.source != unit.source or (
                code != _WHOLE_FONDS and not titles.isdisjoint(("", unit.title))
            )
            if (
                is_same_unit
                and _closes_longer(other.closure, unit.closure)
                and _are_of_one_fonds(unit, other, code)
            ):
                fonds = unit.fonds_label if unit.fonds_names else other.fonds_label
                found[ClosedElsewhere(unit.source, unit.key, fonds, other.source, other.closure)] = None
    return list(found)
