"""Arranges a fonds' tree as a sequence of headings, sets of volumes and numbered entries."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from faszikel.ontology.levels import levels
from faszikel.sparql.exports.model import ExportUnit
from faszikel.sparql.exports.printing.sorting import SortKey, sort_key

_SERIES_LEVELS = ("series", "subseries")
_VOLUME_WORD = r"(?:Bd\.|Band|Vol\.|Volume)"
# "Bd. 2" and "Bd. 2: Anlagen"
_STARTS_WITH_VOLUME = re.compile(rf"{_VOLUME_WORD} ?[0-9IVX]+\b", re.I)
# "Protokolle, Bd. 2" and "Protokolle (Bd. 2)"
_ENDS_WITH_VOLUME = re.compile(
    rf"(?P<title>.*?[^\s,;:–-])[\s,;:–-]+(?P<bracket>\()?"
    rf"(?P<name>{_VOLUME_WORD} ?(?P<number>[0-9]+[a-z]?))(?(bracket)\))",
    re.S,
)
# "03.1 Bau" and "II. Bau"
_NUMBERED_TITLE = re.compile(
    r"(?P<number>(?:[0-9]{1,3}|[A-Z]|[IVX]+)(?:\.[0-9]+)*\.|[0-9]{1,3}(?:\.[0-9]+)*) +(?P<title>\S.*)", re.S
)
# "Series II: Letters"
_NUMBERED_PART = re.compile(r"(?:Series?|Teil|Part|Abteilung) (?:[0-9]+|[IVX]+|[A-Z])\b")
_LONGEST_HEADING_NUMBER = 16
_LONGEST_VOLUME_TITLE = 500


@dataclass(slots=True)
class PrintedLine:
    """One item of the printed list. Its `kind` is one of these:

    - "heading": a class or series.
    - "resumed": a heading that is repeated after the headings below it.
    - "set": the common title of some volumes, or a series that stands between files.
    - "entry": a unit that readers can order.
    """

    kind: str
    unit: ExportUnit | None  # None for a resumed heading, and for volumes that only share a title
    depth: int  # for a heading, its depth from 1; for other lines, how far they are indented
    title: str
    heading_number: str = ""  # a heading's place in the classification
    # An entry's running number. Other lines have the first and last number of the entries below them.
    first: int = 0
    last: int = 0


_LineWithChildren = tuple[PrintedLine, list[ExportUnit]]


class _Volume(NamedTuple):
    unit: ExportUnit
    common_title: str
    number: str
    name: str  # such as "Bd. 2"

    def order(self) -> SortKey:
        return sort_key(self.unit.first("volumeOrder") or self.number)


@dataclass
class _VolumeSet:
    title: str
    volumes: dict[str, _Volume] = field(default_factory=dict)  # by number


def full_reference(unit: ExportUnit) -> str:
    """Return the unit's reference code. A bare number is preceded by the fonds' code."""
    return unit.facts.get("fullReference", "").partition("\n")[0] or unit.first("reference")


def is_grouping(unit: ExportUnit) -> bool:
    """True if the unit classifies other units, and false if readers can order it."""
    if unit.level and unit.level not in _SERIES_LEVELS:
        return levels()[unit.level].depth < levels()["file"].depth
    if unit.children:
        return True
    # An empty series is a grouping unless it has a code or dates. An empty unit without a level never is.
    return bool(unit.level) and not unit.first("reference") and not unit.first("date")


def _holds_only_volumes(unit: ExportUnit) -> bool:
    titles = [child.first("title") for child in unit.children if not child.is_stub]
    return bool(titles) and all(map(_STARTS_WITH_VOLUME.match, titles))


def _series_among_entries(siblings: list[ExportUnit], depth: int) -> set[ExportUnit]:
    """Return the series that are not printed as headings, because they stand between files or hold only volumes."""
    groupings = [unit for unit in siblings if is_grouping(unit)]
    series = [unit for unit in groupings if unit.level in ("", *_SERIES_LEVELS)]
    series_of_volumes = set(filter(_holds_only_volumes, series))
    if len(groupings) == len(siblings):
        return series_of_volumes if len(series_of_volumes) == len(siblings) else set()
    if not depth:
        return series_of_volumes
    return {unit for unit in series if all(child.level != "class" for child in unit.children)}


def _as_volume(unit: ExportUnit, volume_word: str) -> _Volume | None:
    """Return the unit as a volume, if it has a volume number in its own field or at the end of its title."""
    title = unit.first("title")
    if number := unit.first("volume"):
        is_bare_number = number[0].isdigit() or number.isupper()
        return _Volume(unit, title, number, f"{volume_word} {number}" if is_bare_number else number)
    if len(title) < _LONGEST_VOLUME_TITLE and (match := _ENDS_WITH_VOLUME.fullmatch(title)):
        return _Volume(unit, match["title"], match["number"], match["name"])
    return None


def _gather_volumes(siblings: list[ExportUnit], volume_word: str) -> list[ExportUnit | _VolumeSet]:
    """Return the units, with the volumes of each file gathered at the place of the first (Bavaria 2.1.1.3).

    A volume number that occurs again begins another set.
    """
    items: list[ExportUnit | _VolumeSet] = []
    open_sets: dict[tuple[str, str], _VolumeSet] = {}
    for unit in siblings:
        volume = _as_volume(unit, volume_word)
        if not volume or not volume.common_title or is_grouping(unit):
            items.append(unit)
            continue
        key = (unit.first("volumeSeries"), volume.common_title)
        if key not in open_sets or volume.number in open_sets[key].volumes:
            open_sets[key] = _VolumeSet(volume.common_title)
            items.append(open_sets[key])
        open_sets[key].volumes[volume.number] = volume
    return items


def _volume_lines(volume_set: _VolumeSet, indent: int) -> list[_LineWithChildren]:
    """Return the common title and an entry for each volume. A single volume is an ordinary entry."""
    volumes = sorted(volume_set.volumes.values(), key=_Volume.order)
    if len(volumes) == 1:
        unit, name = volumes[0].unit, volumes[0].name
        title = f"{volume_set.title}, {name}" if unit.first("volume") else unit.first("title")
        return [(PrintedLine("entry", unit, indent, title), unit.children)]
    lines: list[_LineWithChildren] = [(PrintedLine("set", None, indent, volume_set.title), [])]
    for volume in volumes:
        lines.append((PrintedLine("entry", volume.unit, indent + 1, volume.name), volume.unit.children))
    return lines


def _heading_line(unit: ExportUnit, depth: int) -> PrintedLine:
    """Return a heading, numbered by the start of its title or else by a short reference code."""
    title, code = unit.first("title"), unit.first("reference")
    if match := _NUMBERED_TITLE.fullmatch(title):
        return PrintedLine("heading", unit, depth, match["title"], match["number"])
    return PrintedLine("heading", unit, depth, title, code if len(code) <= _LONGEST_HEADING_NUMBER else "")


def _lines_below(
    parent: PrintedLine, children: list[ExportUnit], volume_word: str
) -> list[_LineWithChildren]:
    """Return the lines directly below a line, each with the units that are to follow it."""
    is_within_entries = parent.kind != "heading"
    indent = parent.depth + 1 if is_within_entries else 0
    series_among_entries = _series_among_entries(children, parent.depth)
    lines: list[_LineWithChildren] = []
    for item in _gather_volumes(children, volume_word):
        if isinstance(item, _VolumeSet):
            lines += _volume_lines(item, indent)
        elif not is_grouping(item):
            title = item.first("title")
            if not title and (volume := _as_volume(item, volume_word)):
                title = volume.name
            lines.append((PrintedLine("entry", item, indent, title), item.children))
        elif is_within_entries or item in series_among_entries:
            kind = "entry" if item.first("reference") else "set"
            lines.append((PrintedLine(kind, item, indent, item.first("title")), item.children))
        else:
            lines.append((_heading_line(item, parent.depth + 1), item.children))
    return _with_resumed_headings(parent, lines)


def _with_resumed_headings(parent: PrintedLine, lines: list[_LineWithChildren]) -> list[_LineWithChildren]:
    """Repeat the parent's heading before an entry that follows a subheading, or it would seem to belong there."""
    result: list[_LineWithChildren] = []
    follows_heading = False
    for line, children in lines:
        if follows_heading and line.kind != "heading":
            result.append((PrintedLine("resumed", None, parent.depth, parent.title), []))
        result.append((line, children))
        follows_heading = line.kind == "heading"
    return result


def _number_headings(lines: list[PrintedLine]) -> None:
    """Number the headings 1, 1.1, 1.2 and so on, unless the archive has numbered any of them."""
    headings = [line for line in lines if line.kind == "heading"]
    if any(line.heading_number or _NUMBERED_PART.match(line.title) for line in headings):
        return
    counts: list[int] = []
    for line in headings:
        counts = [*counts, 0][: line.depth]
        counts[-1] += 1
        line.heading_number = ".".join(map(str, counts))


def _only_repeats_fonds(heading: ExportUnit, top: ExportUnit) -> bool:
    """True if a heading says nothing but the fonds' title, perhaps after the fonds' code or the end of that code."""
    if heading.notes or not heading.values.keys() <= {"title", "levelAsStated", "sourceId", "uuid"}:
        return False
    title, fonds_title = heading.first("title"), top.first("title")
    code = re.sub(r"\W", "", title.removesuffix(fonds_title))
    return title.endswith(fonds_title) and re.sub(r"\W", "", top.first("reference")).endswith(code)


def _main_units(top: ExportUnit) -> list[ExportUnit]:
    """Return the fonds' children. Some systems put them all under one heading that repeats the fonds; skip that."""
    if len(top.children) == 1:
        only_child = top.children[0]
        if only_child.children and _only_repeats_fonds(only_child, top):
            return only_child.children
    return top.children


def arrange(top: ExportUnit, volume_word: str) -> list[PrintedLine]:
    """Return the lines for all units below `top`, in the order of printing. `volume_word` is "Vol." or the like.

    This uses a stack, because a tree may be too deep for recursion.
    """
    lines: list[PrintedLine] = []
    running_number = 0
    fonds_line = PrintedLine("heading", top, 0, top.first("title"))
    stack: list[tuple[PrintedLine, list[ExportUnit] | None]] = []
    stack += reversed(_lines_below(fonds_line, _main_units(top), volume_word))
    while stack:
        line, children = stack.pop()
        if children is None:  # all lines below this one are done
            line.last = running_number
            continue
        lines.append(line)
        line.first = running_number + 1
        if line.kind == "entry":
            running_number = line.last = line.first
        else:
            stack.append((line, None))
        if children:
            stack += reversed(_lines_below(line, children, volume_word))
    _number_headings(lines)
    return lines
