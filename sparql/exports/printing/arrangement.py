"""Lays a fonds' tree out as a sequence of headings, runs of volumes, and numbered entries."""

import re
from dataclasses import dataclass, field

from faszikel.ontology.levels import levels
from faszikel.sparql.exports.model import ExportUnit
from faszikel.sparql.exports.printing.sorting import SortKey, sort_key

_SERIES = ("series", "subseries")
_VOLUME_WORD = r"(?:Bd\.|Band|Vol\.|Volume)"
# "Bd. 2", "Bd. 2: Anlagen", "Protokolle, Bd. 2" and "Protokolle (Bd. 2)"
_VOLUME_ALONE = re.compile(rf"{_VOLUME_WORD} ?[0-9IVX]+\b", re.I)
_VOLUME_LAST = re.compile(rf"(.*?[^\s,;:–-])[\s,;:–-]+(\()?({_VOLUME_WORD} ?([0-9]+[a-z]?))(?(2)\))", re.S)
_NUMBERED = re.compile(r"((?:[0-9]{1,3}|[A-Z]|[IVX]+)(?:\.[0-9]+)*\.|[0-9]{1,3}(?:\.[0-9]+)*) +(\S.*)", re.S)
_COUNTED = re.compile(r"(?:Series?|Teil|Part|Abteilung) (?:[0-9]+|[IVX]+|[A-Z])\b")
_LONGEST_NUMBER = 16
_LONGEST_RUN_TITLE = 500


@dataclass(slots=True)
class PrintedLine:
    kind: str  # heading; resumed (a heading again, after those below it); run; entry
    unit: (
        ExportUnit | None
    )  # none for a run of volumes that only their common title makes, and for a resumed heading
    depth: int  # of a heading, from 1; of the others, how far they are indented
    title: str
    mark: str = ""  # a heading's place in the classification
    first: int = 0  # an entry's running number; for the others, those of the entries below
    last: int = 0


@dataclass
class _Run:
    title: str
    volumes: dict[str, tuple[SortKey, ExportUnit, str]] = field(
        default_factory=dict
    )  # by number: order, unit, title


def full_code(unit: ExportUnit) -> str:
    """With that of the fonds before it, where it is a bare number."""
    return unit.facts.get("fullReference", "").partition("\n")[0] or unit.first("reference")


def is_grouping(unit: ExportUnit) -> bool:
    """Whether it classifies other units, rather than being one that readers order."""
    if unit.level and unit.level not in _SERIES:
        return levels()[unit.level].depth < levels()["file"].depth
    return bool(unit.children) or not (unit.first("reference") or unit.first("date") or not unit.level)


def _holds_volumes(unit: ExportUnit) -> bool:
    titles = [child.first("title") for child in unit.children if not child.is_stub]
    return bool(titles) and all(map(_VOLUME_ALONE.match, titles))


def _series_among_entries(units: list[ExportUnit], depth: int) -> set[ExportUnit]:
    """A series is a heading like a class, unless it stands between files or merely holds volumes."""
    groupings = [unit for unit in units if is_grouping(unit)]
    series = [unit for unit in groupings if unit.level in ("", *_SERIES)]
    of_volumes = set(filter(_holds_volumes, series))
    if len(groupings) == len(units):
        return of_volumes if len(of_volumes) == len(units) else set()
    plain = {unit for unit in series if all(child.level != "class" for child in unit.children)}
    return plain if depth else of_volumes


def _volume(unit: ExportUnit, word: str) -> tuple[str, str, str]:
    """The title of its run, its number, and what to call it there. All empty if it is no volume."""
    title = unit.first("title")
    if number := unit.first("volume"):
        return title, number, f"{word} {number}" if number[0].isdigit() or number.isupper() else number
    match = _VOLUME_LAST.fullmatch(title) if len(title) < _LONGEST_RUN_TITLE else None
    return (match[1], match[4], match[3]) if match else ("", "", "")


def _with_runs(units: list[ExportUnit], word: str) -> list[ExportUnit | _Run]:
    """Bavaria 2.1.1.3: volumes gather where the first of them stands. A number that recurs opens another run."""
    found: list[ExportUnit | _Run] = []
    open_runs: dict[tuple[str, str], _Run] = {}
    for unit in units:
        title, number, called = _volume(unit, word)
        if not title or is_grouping(unit):
            found.append(unit)
            continue
        key = (unit.first("volumeSeries"), title)
        if key not in open_runs or number in open_runs[key].volumes:
            open_runs[key] = _Run(title)
            found.append(open_runs[key])
        open_runs[key].volumes[number] = (sort_key(unit.first("volumeOrder") or number), unit, called)
    return found


def _heading(unit: ExportUnit, depth: int) -> PrintedLine:
    title, code = unit.first("title"), unit.first("reference")
    if match := _NUMBERED.fullmatch(title):
        return PrintedLine("heading", unit, depth, match[2], match[1])
    return PrintedLine("heading", unit, depth, title, code if len(code) <= _LONGEST_NUMBER else "")


def _below(
    above: PrintedLine, units: list[ExportUnit], word: str
) -> list[tuple[PrintedLine, list[ExportUnit]]]:
    """The lines directly below one, each with the units that are to follow it."""
    in_entries = above.kind != "heading"
    indent = above.depth + 1 if in_entries else 0
    among_entries = _series_among_entries(units, above.depth)
    found: list[tuple[PrintedLine, list[ExportUnit]]] = []
    for item in _with_runs(units, word):
        if isinstance(item, _Run):
            volumes = sorted(item.volumes.values(), key=lambda volume: volume[0])
            if len(volumes) == 1:
                _, unit, called = volumes[0]
                title = f"{item.title}, {called}" if unit.first("volume") else unit.first("title")
                found.append((PrintedLine("entry", unit, indent, title), unit.children))
            else:
                found.append((PrintedLine("run", None, indent, item.title), []))
                found += [
                    (PrintedLine("entry", unit, indent + 1, called), unit.children)
                    for _, unit, called in volumes
                ]
        elif not is_grouping(item):
            title = item.first("title") or _volume(item, word)[2]
            found.append((PrintedLine("entry", item, indent, title), item.children))
        elif in_entries or item in among_entries:
            kind = "entry" if item.first("reference") else "run"
            found.append((PrintedLine(kind, item, indent, item.first("title")), item.children))
        else:
            found.append((_heading(item, above.depth + 1), item.children))
    return _resumed(above, found)


def _resumed(
    above: PrintedLine, lines: list[tuple[PrintedLine, list[ExportUnit]]]
) -> list[tuple[PrintedLine, list[ExportUnit]]]:
    """An entry after a heading of the same rank would seem to belong under it."""
    found: list[tuple[PrintedLine, list[ExportUnit]]] = []
    for line, units in lines:
        if found and found[-1][0].kind == "heading" and line.kind != "heading":
            found.append((PrintedLine("resumed", None, above.depth, above.title), []))
        found.append((line, units))
    return found


def _number_headings(lines: list[PrintedLine]) -> None:
    """Only where the archive has numbered none."""
    headings = [line for line in lines if line.kind == "heading"]
    if any(line.mark or _COUNTED.match(line.title) for line in headings):
        return
    counts: list[int] = []
    for line in headings:
        counts = [*counts, 0][: line.depth]
        counts[-1] += 1
        line.mark = ".".join(map(str, counts))


def _without_wrapper(top: ExportUnit) -> list[ExportUnit]:
    """Some systems put the whole classification under one bare heading that repeats the fonds' title."""
    if len(top.children) == 1 and (only := top.children[0]).children and not only.notes:
        title, fonds = only.first("title"), top.first("title")
        code, fonds_code = (
            re.sub(r"\W", "", text) for text in (title.removesuffix(fonds), top.first("reference"))
        )
        bare = only.values.keys() <= {"title", "levelAsStated", "sourceId", "uuid"}
        if bare and title.endswith(fonds) and fonds_code.endswith(code):
            return only.children
    return top.children


def arrange(top: ExportUnit, volume_word: str) -> list[PrintedLine]:
    """All below `top`, in the order of the book. A tree may be too deep to recurse."""
    lines: list[PrintedLine] = []
    number = 0
    start = PrintedLine("heading", top, 0, top.first("title"))
    waiting: list[tuple[PrintedLine, list[ExportUnit] | None]] = list(
        _below(start, _without_wrapper(top), volume_word)[::-1]
    )
    while waiting:
        line, units = waiting.pop()
        if units is None:  # all below it are through
            line.last = number
            continue
        lines.append(line)
        line.first = number + 1
        if line.kind == "entry":
            number = line.last = line.first
        else:
            waiting.append((line, None))
        if units:
            waiting += reversed(_below(line, units, volume_word))
    _number_headings(lines)
    return lines
