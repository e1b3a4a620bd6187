"""Streams a finding aid's components into a tree of units."""

import re

from faszikel.core.errors import InputError
from faszikel.core.i18n import tr
from faszikel.loaders.ead.back_index import take_index_entries
from faszikel.loaders.ead.description import fill_unit
from faszikel.loaders.ead.header import read_header
from faszikel.loaders.ead.signs import EadSigns, add_legend_signs
from faszikel.loaders.ead.text import line_text, tag_name
from faszikel.loaders.ead.unit_builder import make_field_finder
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import ParsedSource, ParsedUnit, ReadOptions
from faszikel.loaders.signs import HEADER, SignRecorder
from faszikel.loaders.xml import Element, has_closed_audience, line_number, remove_element, stream_elements
from faszikel.ontology.levels import level_index

_UNIT_TAGS = frozenset({"archdesc", "c", *(f"c{depth:02}" for depth in range(1, 13))})
_EXPORTED_ID = re.compile("fz-(?P<key>[0-9a-f]{20})")
_OVERVIEW_TYPES = ("tektonik", "holdings_guide")
# The elements of a header that may say who can see the finding aid. The others hold names, addresses and history.
_HEADER_STATEMENTS = frozenset(
    {"titleproper", "subtitle", "p", "note", "div", "edition", "term", "accessrestrict", "userestrict", "ead"}
)
_FONDS_LEVELS = ("fonds", "collection")
# A Tektonik uses EAD's levels within a fonds for the levels above the fonds.
_OVERVIEW_LEVELS = {"class": "fondsGroup", "series": "fondsGroup", "subseries": "fondsGroup", "file": "fonds"}


def _did_text(element: Element, name: str) -> str:
    """Return the text of the first element of this name in a unit's did, or an empty text."""
    child = element.find(f"{{*}}did/{{*}}{name}")
    return "" if child is None else line_text(child)


def _have_same_code_or_title(archdesc: Element, component: Element) -> bool:
    """True unless the reference codes differ. If either lacks a code, the titles are compared instead."""
    for name in ("unitid", "unittitle"):
        outer, inner = _did_text(archdesc, name), _did_text(component, name)
        if outer and inner:
            return outer == inner
    return True


class _EadTreeBuilder:
    """Adds units to a source. A component's element is read and dropped as soon as it ends."""

    def __init__(self, source: ParsedSource, options: ReadOptions) -> None:
        self.source = source
        self.find_field = make_field_finder(options)
        self.recorder = SignRecorder(source, options)
        self.signs = EadSigns(self.recorder, self.find_field)
        self.levels = level_index(options.guidelines)
        self.archdesc_type = ""
        self.open_units: dict[Element, ParsedUnit] = {}  # those whose elements have not ended yet
        # The first component waits for the end of the archdesc, since both may describe the same unit.
        self.first_component: tuple[Element, ParsedUnit] | None = None
        self.top_component_count = 0
        self.finished_element: Element | None = None  # read, but not yet removed
        self.last_component: tuple[Element, ParsedUnit] | None = None  # the one that ended last

    def _set_level(self, element: Element, unit: ParsedUnit) -> None:
        """Set the unit's level from its attributes, allowing for EAD(DDB)'s own use of EAD's levels."""
        ead_level = element.get("level", "").strip()
        other_level = element.get("otherlevel", "").strip() if ead_level in ("otherlevel", "") else ""
        if stated_level := other_level or ead_level:
            unit.add("levelAsStated", stated_level)
            level = self.levels.find(stated_level)
            unit.level = level.name if level else ""
        is_top_collection = ead_level == "collection" and (unit.parent is None or unit.parent.parent is None)
        if self.source.overview:
            if unit.parent is None or (is_top_collection and self.archdesc_type == "tektonik"):
                unit.level = "archive"
            elif not other_level:
                unit.level = _OVERVIEW_LEVELS.get(ead_level, unit.level)
        elif is_top_collection and self.archdesc_type == "findbuch":
            unit.level = "fonds"

    def _open_unit(self, element: Element) -> ParsedUnit:
        """Return the element's unit, and create it if it is new.

        Its ancestors are created first, which keeps the units in the order of the source.
        """
        if unit := self.open_units.get(element):
            return unit
        internal, ancestor = has_closed_audience(element), element.getparent()
        while ancestor is not None and tag_name(ancestor.tag) not in _UNIT_TAGS:
            internal = internal or has_closed_audience(ancestor)
            ancestor = ancestor.getparent()
        parent = None if ancestor is None else self._open_unit(ancestor)
        if parent is None:
            self.archdesc_type = (element.get("type") or element.get("localtype", "")).strip().lower()
            self.source.overview = self.source.overview or self.archdesc_type in _OVERVIEW_TYPES
        unit = self.open_units[element] = ParsedUnit(parent, line_number(element), internal=internal)
        self._set_level(element, unit)
        self.source.units.append(unit)
        last, last_unit = self.last_component or (None, None)
        is_sibling = last is not None and last.getparent() is element.getparent()
        self.signs.take_preceding(element, unit, last_unit if is_sibling else None)
        return unit

    def _fill_unit(self, unit: ParsedUnit, *elements: Element) -> None:
        """Fill a unit from its elements and their ids. A top unit hands its index entries to their targets."""
        for element in elements:
            if unit.parent is None:
                for target, terms in take_index_entries(element, self.source.units):
                    fill_unit(target, [terms], self.find_field, self.source.unmapped)
            if element_id := element.get("id", "").strip():
                if exported := _EXPORTED_ID.fullmatch(element_id):
                    unit.key = unit.key or exported["key"]
                if "sourceId" in unit.values:
                    unit.identifiers.append(("id", element_id))
                else:
                    unit.add("sourceId", element_id)
        fill_unit(unit, elements, self.find_field, self.source.unmapped, self.signs.has_audience)

    def _is_same_unit(self, archdesc: Element, top: ParsedUnit, component: Element, unit: ParsedUnit) -> bool:
        """True if the archdesc has one component only, and both describe the same fonds or archive."""
        if self.top_component_count > 1 or unit.level not in (*_FONDS_LEVELS, "archive"):
            return False
        if self.source.overview:
            has_children = unit is not self.source.units[-1]
            return unit.level == "archive" or (component.get("level") == "fonds" and has_children)
        if self.archdesc_type == "findbuch":
            return True
        if top.level not in _FONDS_LEVELS:
            return False
        return component.get("id") == self.source.finding_aid_id or _have_same_code_or_title(
            archdesc, component
        )

    def _finish_archdesc(self, archdesc: Element, top: ParsedUnit) -> None:
        """Fill the top unit and its first component, as a single unit if they describe the same one."""
        if self.first_component:
            remove_element(self.first_component[0])
        self.signs.take_inner(archdesc, top)
        if self.first_component:
            component, unit = self.first_component
            self.first_component = None
            if self._is_same_unit(archdesc, top, component, unit):
                self.source.units.remove(top)
                unit.parent = None
                unit.internal = unit.internal or top.internal
                unit.facts += top.facts
                if self.source.overview:
                    unit.level = "archive"
                self._fill_unit(unit, component, archdesc)
                return
            self._fill_unit(unit, component)
            if self.archdesc_type == "findbuch" and unit.level == top.level == "fonds":
                top.level = "fondsGroup"
        self._fill_unit(top, archdesc)

    def _keep_federal_state(self, archdesc: Element) -> None:
        """Keep the label of a Tektonik's repository as a note. EAD(DDB) names the federal state there."""
        if self.archdesc_type == "tektonik" and not self.source.units[0].internal:
            for repository in archdesc.iterfind("{*}did/{*}repository"):
                if label := repository.get("label", "").strip():
                    self.source.notes.append(("repository label", label))

    def read_unit(self, element: Element) -> None:
        """Read an archdesc or a component that has just ended."""
        unit = self._open_unit(element)
        del self.open_units[element]
        if self.last_component and self.last_component[1].parent is unit:
            self.signs.take_trailing(*self.last_component)
        self.last_component = element, unit
        # The parser may still be adding to the text behind an element that has just ended. So each element is
        # removed only when the next one ends.
        if (finished := self.finished_element) is not None:
            if (finished.tail or "").isspace():
                finished.tail = None
            remove_element(finished)
            self.finished_element = None
        if unit.parent is None:
            self._finish_archdesc(element, unit)
            self._keep_federal_state(element)
            self.top_component_count = 0
        else:
            self.signs.take_inner(element, unit)
            if unit.parent.parent is None:
                self.top_component_count += 1
                if self.top_component_count == 1:
                    self.first_component = element, unit
                    return
            self._fill_unit(unit, element)
        element.clear(keep_tail=True)  # type: ignore[call-arg]
        self.finished_element = element


def _record_header_signs(notes: list[tuple[str, str]], top: ParsedUnit, recorder: SignRecorder) -> None:
    for label, text in notes:
        if label in _HEADER_STATEMENTS:
            recorder.add([top], HEADER, text)


def _read_rest_of_root(root: Element, tree: _EadTreeBuilder) -> None:
    """Read the header and any stray text in the root. Internal notes go to the top unit's internal part."""
    source = tree.source
    top = source.units[0]
    tree.signs.take_preceding(root, top, None)
    tree.signs.take_inner(root, top, whole_unit=True)
    for child in root:
        if internal_notes := read_header(child, source, has_closed_audience(root)):
            top.internal_part().notes += internal_notes
            top.internal_part().line = top.line
            _record_header_signs(internal_notes, top.internal_part(), tree.recorder)
    stray_texts = filter(None, [root.text, *(child.tail for child in root)])
    if text := " ".join(" ".join(stray_texts).split()):
        notes = top.internal_part().notes if has_closed_audience(root) else source.notes
        notes.append(("ead", text))
    _record_header_signs(source.notes, top, tree.recorder)
    add_legend_signs(source.units, tree.recorder)
    tree.recorder.add_notices()


def read(file: InputFile, options: ReadOptions) -> ParsedSource:
    """Read an EAD file. Raise an InputError if it is no well-formed XML, or describes no unit."""
    source = ParsedSource(file.name, "ead")
    tree = _EadTreeBuilder(source, options)
    root = None
    for element in stream_elements(file, ["ead", *_UNIT_TAGS]):
        if tag_name(element.tag) == "ead":
            root = element
        else:
            tree.read_unit(element)
    if root is None or not source.units:
        cause = tr("This EAD file describes nothing, as it has no <archdesc>; export it again.")
        raise InputError(file.name, cause, 1 if root is None else line_number(root))
    _read_rest_of_root(root, tree)
    return source
