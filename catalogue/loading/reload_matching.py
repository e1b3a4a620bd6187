"""Decides whether a file is a new version of a source in the catalogue, or another finding aid."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from pathlib import PurePath

from faszikel.catalogue.holdings import SourceSummary, read_blocks
from faszikel.catalogue.inventory import Inventory
from faszikel.loaders.graph.keys import PreviousUnit, derive_source_key, stated_key
from faszikel.loaders.model import ParsedSource
from faszikel.ontology.rdf.ntriples import fz, key_of, rico
from faszikel.ontology.rdf.predicates import PARENT

_SAMPLE = 200
_FEW = 3  # so few units that their differing says nothing


def former_units(inventory: Inventory, key: str) -> list[PreviousUnit]:
    marks = (fz("sourceId"), rico("identifier"), rico("title"))
    return [
        PreviousUnit(key_of(block.subject), key_of(block.term(PARENT) or ""), *map(block.text, marks))
        for block in read_blocks(inventory.path(key))
        if block.kind == "unit"
    ]


def _shared(these: Iterable[str], those: Iterable[str]) -> tuple[float, float]:
    """The share of the smaller set, and of the larger, that both have."""
    one, other = set(these) - {""}, set(those) - {""}
    sizes = sorted((len(one), len(other)))
    return (len(one & other) / sizes[0], len(one & other) / sizes[1]) if sizes[0] else (0, 0)


def _overlap(source: ParsedSource, former: Sequence[PreviousUnit]) -> tuple[float, float]:
    """By titles or by codes, of the lowest units only: headings such as "Allgemeines" recur in every fonds."""
    parents, former_parents = {unit.parent for unit in source.units}, {unit.parent for unit in former}
    now = [(unit.first("reference"), unit.first("title")) for unit in source.units if unit not in parents]
    before = [(unit.reference, unit.title) for unit in former if unit.key not in former_parents]
    by_title = _shared((title for _, title in now), (title for _, title in before))
    by_code = _shared(*([code for code, _ in units if not code.isdigit()] for units in (now, before)))
    return max(by_title[0], by_code[0]), max(by_title[1], by_code[1])


def _differ(one: str, other: str) -> bool:
    return bool(one and other and one != other)


def _likeness(source: ParsedSource, summary: SourceSummary, inventory: Inventory) -> float:
    """Above 0 if the source is a new version of the other, and the higher the surer."""
    top, former_top = source.units[0], summary.tops[0]
    code, given = top.first("reference"), top.first("sourceId")
    title = "" if top.implied else top.first("title")
    same_path = source.file == summary.file
    same_file = PurePath(source.file).name == PurePath(summary.file).name
    same_code, same_title = (
        code != "" and code == former_top.reference,
        title != "" and title == former_top.title,
    )
    same_id = given != "" and given == former_top.source_id
    other_fonds = _differ(code, former_top.reference) or (
        not same_code
        and not same_title
        and (_differ(given, former_top.source_id) or _differ(source.finding_aid_id, summary.finding_aid_id))
    )
    if other_fonds and not same_path:
        return 0
    of_smaller, of_larger = _overlap(source, former_units(inventory, summary.key))
    few = min(len(source.units), summary.units) <= _FEW
    if other_fonds:
        same = of_larger >= 0.5 and (same_title or same_id or not _differ(title, former_top.title))
    elif _differ(source.finding_aid_id, summary.finding_aid_id):
        same = of_larger >= 0.5
    elif same_path:
        same = of_smaller > 0 or same_code or same_title or (few and not _differ(title, former_top.title))
    elif same_code or same_title or same_id:
        same = of_smaller >= 0.2 or ((same_file or (same_id and same_title)) and (same_code or same_id))
    else:
        same = of_larger >= 0.5 and not _differ(title, former_top.title)
    return 1 + same_path + same_code + of_larger if same else 0


def _sample(values: Sequence[str]) -> Sequence[str]:
    return values[:: max(1, len(values) // _SAMPLE)]


def find_former(
    source: ParsedSource, inventory: Inventory, known: Sequence[SourceSummary], barred: Collection[str]
) -> str | None:
    """The key of the source that this one replaces. It replaces none in `barred`."""
    open_to_it = {summary.key: summary for summary in known if summary.key not in barred}
    # UUIDs, the keys in our own exports, and the keys of authority records mean the same in any file.
    keys = _sample([*filter(None, map(stated_key, source.units)), *(record.key for record in source.records)])
    holders = Counter(holder for holder, _ in inventory.holders("key", keys))
    for key, count in holders.most_common():
        summary = open_to_it.get(key)
        if summary and summary.overview == source.overview and bool(summary.units) == bool(source.units):
            by_records = summary.file == source.file or 2 * min(count, len(source.records)) > min(
                summary.records, _SAMPLE
            )
            if 2 * count > len(keys) > (len(source.units) > 1) if source.units else by_records:
                return key
    if not source.units:
        # A record keeps its own id when its key changes, as it does on gaining a GND id.
        same = open_to_it.get(source.key)
        single = same and (same.file == source.file or same.records == len(source.records) == 1)
        return source.key if single else None
    derived, top, name = derive_source_key(source), source.units[0], PurePath(source.file).name
    codes = _sample(
        [code for unit in source.units if (code := unit.first("reference")) and not code.isdigit()]
    )
    by_code = {holder for holder, _ in Counter(h for h, _ in inventory.holders("code", codes)).most_common(3)}
    candidates = [
        summary
        for summary in open_to_it.values()
        if summary.tops
        and summary.overview == source.overview
        and (
            summary.key in (derived, *by_code)
            or (summary.file.endswith(name) and PurePath(summary.file).name == name)
            or (summary.reference and summary.reference == top.first("reference"))
            or (summary.title == top.first("title") and not top.implied)
            or (summary.tops[0].source_id and summary.tops[0].source_id == top.first("sourceId"))
        )
    ]
    likeness, key = max(
        ((_likeness(source, summary, inventory), summary.key) for summary in candidates), default=(0, "")
    )
    return key if likeness else None
