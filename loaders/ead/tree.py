"""Streams a finding aid's components into a tree of units."""

import re

from faszikel.core.errors import InputError
from faszikel.loaders.ead.audience import is_internal
from faszikel.loaders.ead.back_index import take_entries
from faszikel.loaders.ead.description import COMPONENTS, describe
from faszikel.loaders.ead.header import read_header
from faszikel.loaders.ead.text import line, tag_name, take_out
from faszikel.loaders.ead.unit_builder import field_finder
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import ParsedSource, ParsedUnit, ReadOptions
from faszikel.loaders.xml import Element, line_number, stream_elements
from faszikel.ontology.levels import level_index

_UNITS = frozenset({"archdesc", *COMPONENTS})
_OWN_ID = re.compile("fz-([0-9a-f]{20})")
_OVERVIEWS = ("tektonik", "holdings_guide")
_WHOLE_FONDS = ("fonds", "collection")
# A Tektonik borrows the levels of a finding aid for the levels above it.
_OVERVIEW_LEVELS = {"class": "fondsGroup", "series": "fondsGroup", "subseries": "fondsGroup", "file": "fonds"}


def _stated(element: Element, name: str) -> str:
    found = element.find(f"{{*}}did/{{*}}{name}")
    return "" if found is None else line(found)


class _Tree:
    """The units so far. A component's element is read and dropped as soon as it ends."""

    def __init__(self, source: ParsedSource, options: ReadOptions) -> None:
        self.source = source
        self.find = field_finder(options)
        self.levels = level_index(options.guidelines)
        self.kind = ""  # archdesc/@type
        self.open: dict[Element, ParsedUnit] = {}
        self.first: tuple[Element, ParsedUnit] | None = (
            None  # a top component that may be the archdesc once more
        )
        self.tops = 0
        self.spent: Element | None = None

    def _level(self, element: Element, unit: ParsedUnit) -> None:
        given = element.get("level", "").strip()
        stated = element.get("otherlevel", "").strip() if given in ("otherlevel", "") else ""
        if stated or given:
            unit.add("levelAsStated", stated or given)
            level = self.levels.find(stated or given)
            unit.level = level.name if level else ""
        at_top = unit.parent is None or unit.parent.parent is None
        if self.source.overview:
            if unit.parent is None or (at_top and given == "collection" and self.kind == "tektonik"):
                unit.level = "archive"
            elif not stated:
                unit.level = _OVERVIEW_LEVELS.get(given, unit.level)
        elif at_top and given == "collection" and self.kind == "findbuch":
            unit.level = "fonds"

    def _unit(self, element: Element) -> ParsedUnit:
        """The element's unit. Those above it come into being first, which keeps the order of the source."""
        if unit := self.open.get(element):
            return unit
        internal, above = is_internal(element), element.getparent()
        while above is not None and tag_name(above.tag) not in _UNITS:
            internal = internal or is_internal(above)
            above = above.getparent()
        parent = None if above is None else self._unit(above)
        if parent is None:
            self.kind = (element.get("type") or element.get("localtype", "")).strip().lower()
            self.source.overview = self.source.overview or self.kind in _OVERVIEWS
        unit = self.open[element] = ParsedUnit(parent, line_number(element), internal=internal)
        self._level(element, unit)
        self.source.units.append(unit)
        return unit

    def _describe(self, unit: ParsedUnit, *described_by: Element) -> None:
        for element in described_by:
            if unit.parent is None:
                for target, terms in take_entries(element, self.source.units):
                    describe(target, [terms], self.find, self.source.unmapped)
            if given := element.get("id", "").strip():
                if own := _OWN_ID.fullmatch(given):
                    unit.key = unit.key or own[1]
                if "sourceId" in unit.values:
                    unit.identifiers.append(("id", given))
                else:
                    unit.add("sourceId", given)
        describe(unit, described_by, self.find, self.source.unmapped)

    def _is_same(self, archdesc: Element, top: ParsedUnit, component: Element, unit: ParsedUnit) -> bool:
        if self.tops > 1 or (unit.level not in _WHOLE_FONDS and unit.level != "archive"):
            return False
        if self.source.overview:
            return unit.level == "archive" or (
                component.get("level") == "fonds" and unit is not self.source.units[-1]
            )
        if self.kind == "findbuch":
            return True
        if top.level not in _WHOLE_FONDS:
            return False
        pairs = [(_stated(archdesc, name), _stated(component, name)) for name in ("unitid", "unittitle")]
        agree = [one == other for one, other in pairs if one and other]
        return component.get("id") == self.source.finding_aid_id or not agree or agree[0]

    def _end_top(self, archdesc: Element, top: ParsedUnit) -> None:
        first, self.first = self.first, None
        if first:
            component, unit = first
            take_out(component)
            if self._is_same(archdesc, top, component, unit):
                self.source.units.remove(top)
                unit.parent, unit.internal = None, unit.internal or top.internal
                unit.level = "archive" if self.source.overview else unit.level
                self._describe(unit, component, archdesc)
                return
            self._describe(unit, component)
            if self.kind == "findbuch" and unit.level == top.level == "fonds":
                top.level = "fondsGroup"
        self._describe(top, archdesc)

    def _keep_state(self, archdesc: Element) -> None:
        """EAD(DDB) names a Tektonik's federal state in the label of its repository."""
        if self.kind == "tektonik" and not self.source.units[0].internal:
            labels = (found.get("label", "").strip() for found in archdesc.iterfind("{*}did/{*}repository"))
            self.source.notes += [("repository label", label) for label in labels if label]

    def end(self, element: Element) -> None:
        # The parser may still be adding to the text behind an element that has just ended, so it goes later.
        if self.spent is not None:
            tail = self.spent.tail
            self.spent.tail = None if not tail or tail.isspace() else tail
            take_out(self.spent)
            self.spent = None
        unit = self._unit(element)
        del self.open[element]
        if unit.parent is None:
            self._end_top(element, unit)
            self._keep_state(element)
            self.tops = 0
        else:
            if unit.parent.parent is None:
                self.tops += 1
                if self.tops == 1:
                    self.first = element, unit
                    return
            self._describe(unit, element)
        element.clear(keep_tail=True)  # type: ignore[call-arg]
        self.spent = element


def read(file: InputFile, options: ReadOptions) -> ParsedSource:
    source = ParsedSource(file.name, "ead")
    tree, root = _Tree(source, options), None
    for element in stream_elements(file, ["ead", *_UNITS]):
        if tag_name(element.tag) == "ead":
            root = element
        else:
            tree.end(element)
    if root is None or not source.units:
        cause = "This EAD file describes nothing, as it has no <archdesc>; export it again."
        raise InputError(file.name, cause, 1 if root is None else line_number(root))
    top = source.units[0]
    for part in root:
        if hidden := read_header(part, source, is_internal(root)):
            top.internal_part().notes += hidden
    if loose := " ".join(" ".join(filter(None, [root.text, *(part.tail for part in root)])).split()):
        (top.internal_part() if is_internal(root) else source).notes.append(("ead", loose))
    return source
