"""Finds the signs in EAD that stand outside its text: unknown attributes, comments and processing instructions."""

import re
from collections import Counter
from collections.abc import Iterable
from copy import deepcopy
from functools import lru_cache

from lxml import etree

from faszikel.loaders import signs
from faszikel.loaders.ead.description import fill_unit
from faszikel.loaders.ead.text import line_text, tag_name
from faszikel.loaders.ead.unit_builder import FieldFinder
from faszikel.loaders.model import ParsedUnit
from faszikel.loaders.signs import SignRecorder
from faszikel.loaders.tables.legends import compile_symbol, read_legend
from faszikel.loaders.xml import Element, attributes, has_closed_audience, is_in_internal_part, remove_element
from faszikel.ontology.registry import fields

# The attributes of EAD, XLink and XML whose values are read as data, or cannot be about access.
_PLAIN_NAMES = """
    id level encodinganalog normal source authfilenumber identifier rules role relator href title show actuate arcrole
    linktype target xpointer entityref from to parent langcode scriptcode lang script base space countrycode
    repositorycode mainagencycode url publicid urn instanceurl calendar era certainty datechar unit render numeration
    mark continuation listtype align valign colname namest nameend morerows colsep rowsep cols colnum colwidth char
    charoff frame pgwide tpattern placement expan abbr standarddate standarddatetime notbefore notafter unitdatetype
    containerid daotype otherdaotype coverage linkrole linktitle physdescstructuredtype otherphysdescstructuredtype
    dsctype otherdsctype approximate parallel relationtype otherrelationtype lastdatetimeverified transliteration
    coordinatesystem schemalocation nonamespaceschemalocation langencoding scriptencoding dateencoding countryencoding
    repositoryencoding relatedencoding use_aggregator_logo
"""
_PLAIN_ATTRIBUTES = frozenset(_PLAIN_NAMES.split())
# The values of altrender that are about layout, and those by which ArchivesSpace tells kinds of extent apart.
_LAYOUT = """
    links rechts left right center zentriert bold fett italic kursiv underline whole part carrier materialtype
    spaceoccupied
"""
_LAYOUT_WORDS = frozenset(_LAYOUT.split())
_LABEL_ATTRIBUTES = frozenset(
    {"type", "label", "localtype", "othertype", "otherlevel", "findaidstatus", "value"}
)
# The label of these is read as a heading, and asked about as one.
_LABELLED_TAGS = frozenset({"odd", "note", "didnote", "unitid", "accessrestrict", "userestrict"})
# A sign on one of these, or directly in it, is about the whole unit.
_WHOLE_UNIT_TAGS = frozenset({"did", "dsc", "unitid", "accessrestrict"})
# The label of these is data or layout, and so need not be a name of their field.
_FREELY_LABELLED_TAGS = frozenset({"container", "repository", "list", "date", "dsc", "archdesc"})
_HOLDS_ONWARDS = re.compile(
    r"\bab hier|folgende|\bbeginn\b|\banfang\b|\bstart\b|from here|following|\bbegin\b", re.I
)
_ENDS_RANGE = re.compile(r"\W*(?:ende?|bis hier)\b", re.I)
_SPEAKS_OF_SYMBOL = re.compile(r"[*†‡#°=]|Stern|[Aa]sterisk|gekennzeichnet|markiert|marked")

_FoundSign = tuple[str, str]  # kind and value


@lru_cache(maxsize=1024)
def _are_plain(names: tuple[str, ...]) -> bool:
    return _PLAIN_ATTRIBUTES.issuperset(map(tag_name, names))


def _is_public_field(place: str) -> bool:
    return place in fields() and fields()[place].audience == "public"


def _is_remark(node: Element) -> bool:
    """True for a comment or a processing instruction."""
    return not isinstance(node.tag, str)


def _read_remark(node: Element) -> _FoundSign:
    if target := getattr(node, "target", ""):
        return signs.INSTRUCTION, f"{target} {node.text or ''}"
    return signs.XML_COMMENT, node.text or ""


def _follows_on_same_line(node: Element) -> bool:
    """True if a remark ends the line on which the element before it ends."""
    previous = node.getprevious()
    return previous is not None and "\n" not in (previous.tail or "") and "\n" in (node.tail or "")


def add_legend_signs(units: list[ParsedUnit], recorder: SignRecorder) -> None:
    """Record what the introduction says of a symbol, on the units whose title or code bears that symbol."""
    top = units[0]
    texts = [*(text for values in top.values.values() for text in values), *(text for _, text in top.notes)]
    for text in filter(_SPEAKS_OF_SYMBOL.search, texts):
        for entry in read_legend(text):
            if entry.symbol and not entry.symbol.isalnum() and recorder.closes(signs.LEGEND, entry.text):
                has_symbol = compile_symbol(entry.symbol).search
                marked = (
                    unit
                    for unit in units[1:]
                    if has_symbol(unit.first("title")) or has_symbol(unit.first("reference"))
                )
                recorder.add(marked, signs.LEGEND, entry.text)


class EadSigns:
    """Records the signs of one finding aid, and takes its comments and processing instructions out of the tree."""

    def __init__(self, recorder: SignRecorder, find_field: FieldFinder) -> None:
        self._recorder, self._find_field = recorder, find_field
        self.has_audience = False  # whether any element so far was internal
        # What a comment such as "ab hier gesperrt" says of the further components, by their parent element.
        self._holding_onwards: dict[Element | None, list[_FoundSign]] = {}

    def _read_attributes(self, element: Element) -> list[_FoundSign]:
        """Return the element's signs. Any spelling of a closed audience becomes the plain attribute."""
        found = []
        for full_name, value in attributes(element):
            name = tag_name(full_name)
            if name == "audience":
                if has_closed_audience(element):
                    element.set("audience", "internal")
                    self.has_audience = True
            elif name in _LABEL_ATTRIBUTES:
                if not self._find_field(value) and tag_name(element.tag) not in _LABELLED_TAGS:
                    is_free = name == "otherlevel" or tag_name(element.tag) in _FREELY_LABELLED_TAGS
                    found.append((signs.LABEL if is_free else signs.FIELD_LABEL, f"{name}={value}"))
            elif name not in _PLAIN_ATTRIBUTES and not _LAYOUT_WORDS.issuperset(value.lower().split()):
                found.append((signs.ATTRIBUTE, f"{name}={value}"))
        return found

    def _read_alone(self, elements: Iterable[Element]) -> ParsedUnit:
        """Return a unit that is filled from copies of only these elements."""
        holder, unit = etree.Element("c"), ParsedUnit()
        for element in elements:
            holder.append(deepcopy(element))
            holder[-1].tail = None
        etree.strip_tags(holder, etree.Comment, etree.PI)
        fill_unit(unit, [holder], self._find_field, Counter(), has_audience=False)
        return unit

    def _find_places_of_title(self, title: Element) -> list[str]:
        """Return the fields that a further title fills. The list is empty for the unit's own title."""
        earlier = [
            other for other in title.itersiblings(title.tag, preceding=True) if not has_closed_audience(other)
        ]
        if not earlier or len(title):
            return []
        unit, text = self._read_alone([*reversed(earlier), title]), line_text(title)
        places = [name for name, values in unit.values.items() if text in values]
        return [] if "title" in places else places

    def _find_places(self, element: Element, component: Element) -> list[str]:
        """Return the fields and notes that an element fills. An empty list stands for the whole unit."""
        path = [element, *element.iterancestors()]
        path = path[: path.index(component)]
        if path and tag_name(element.tag) == "unittitle":
            return self._find_places_of_title(element)
        if not path or tag_name(element.tag) in _WHOLE_UNIT_TAGS:
            return []
        section = next((step for step in reversed(path) if tag_name(step.tag) != "did"), element)
        unit = self._read_alone([section])
        if unit.identifiers:
            return []
        fields = [*unit.values, *(name.field for name in unit.names), *(link.field for link in unit.links)]
        fields += ["digitalCopy"] * bool(unit.copies) + ["date"] * bool(unit.normal_date)
        return [*dict.fromkeys(fields), *(f"{signs.NOTE_PLACE}{label}" for label, _ in unit.notes)]

    def take_preceding(self, component: Element, unit: ParsedUnit, previous_unit: ParsedUnit | None) -> None:
        """Record and remove the remarks just before a component. `previous_unit` is that of the element before."""
        remarks: list[Element] = []
        while (node := (remarks[-1] if remarks else component).getprevious()) is not None and _is_remark(
            node
        ):
            remarks.append(node)
        if not remarks and not self._holding_onwards:
            return
        parent = component.getparent()
        for remark in reversed(remarks):
            kind, value = _read_remark(remark)
            is_first_in_unit = (
                unit.parent and not previous_unit and parent is not None and tag_name(parent.tag) != "dsc"
            )
            if _ENDS_RANGE.match(value):
                self._holding_onwards.pop(parent, None)
            elif _HOLDS_ONWARDS.search(value) and self._recorder.matters(kind, value):
                self._holding_onwards.setdefault(parent, []).append((kind, value))
            elif previous_unit and remark is remarks[-1] and _follows_on_same_line(remark):
                self._recorder.add([previous_unit], kind, value)
            else:
                # Between a unit's description and its first component, it may be about either.
                self._recorder.add(
                    [unit, unit.parent] if is_first_in_unit and unit.parent else [unit], kind, value
                )
        for remark in remarks:
            remove_element(remark)
        for kind, value in self._holding_onwards.get(parent, ()):
            self._recorder.add([unit], kind, value)

    def take_trailing(self, component: Element, unit: ParsedUnit) -> None:
        """Record and remove the remark that follows the last component of its parent, if there is one."""
        remark = component.getnext()
        if remark is not None and _is_remark(remark):
            kind, value = _read_remark(remark)
            if not _ENDS_RANGE.match(value):
                self._recorder.add([unit], kind, value)
            remove_element(remark)

    def take_inner(self, component: Element, unit: ParsedUnit, whole_unit: bool = False) -> None:
        """Record the signs on and in an element whose components are gone, and remove the remarks in it."""
        has_remarks = False
        for node in component.iter():
            if type(node) is not Element:
                found, has_remarks = [_read_remark(node)], True
            elif (names := node.keys()) and not _are_plain(tuple(names)):
                found = self._read_attributes(node)
            else:
                continue
            for kind, value in found:
                if self._recorder.matters(kind, value):
                    element = node.getparent() if _is_remark(node) else node
                    places = [] if whole_unit or element is None else self._find_places(element, component)
                    if kind == signs.FIELD_LABEL and places and is_in_internal_part(node):
                        continue
                    if kind == signs.FIELD_LABEL and not any(map(_is_public_field, places)):
                        kind = signs.LABEL
                    self._recorder.add([unit], kind, value, places)
        if has_remarks:
            etree.strip_tags(component, etree.Comment, etree.PI)
        if not whole_unit:
            for head in component.iter("{*}head"):
                self._take_heading(head, component, unit)

    def _take_heading(self, head: Element, component: Element, unit: ParsedUnit) -> None:
        """Record a heading that is no name of a field, on the public fields that its section fills."""
        section, text = head.getparent(), line_text(head)
        if section is None or tag_name(section.tag) in _LABELLED_TAGS or self._find_field(text):
            return
        if self._recorder.matters(signs.FIELD_LABEL, f"head={text}") and not is_in_internal_part(head):
            places = list(filter(_is_public_field, self._find_places(section, component)))
            self._recorder.add([unit] if places else [], signs.FIELD_LABEL, f"head={text}", places)
