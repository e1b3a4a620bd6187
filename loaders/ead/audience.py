"""Separates the elements that a source marks as internal from the open ones, before either are read."""

from copy import deepcopy

from lxml import etree

from faszikel.loaders.ead.text import RUNNING_TEXT_TAGS, has_own_text, tag_name
from faszikel.loaders.xml import Element, has_closed_audience, remove_element

_OMISSION = "[…]"
# The children of these elements make no sense alone.
_INDIVISIBLE_TAGS = RUNNING_TEXT_TAGS | {
    "chronitem", "defitem", "row", "daterange", "physdescstructured", "dao", "daoloc",
}  # fmt: skip
_CONTAINER_TAGS = frozenset({"did", "dsc", "physdesc", "origination", "repository"})
# A name's authorised form or id, or a date's normal form, would reveal the words left out of its text.
_REVEALING_ATTRIBUTES = ("normal", "standarddate", "authfilenumber", "identifier")

# Returns the descendants of an element that have an audience attribute. `EadSigns` has made its spelling plain.
descendants_with_audience = etree.XPath("descendant::*/@audience/..", regexp=False)


def _internal_descendants(element: Element) -> list[Element]:
    return list(filter(has_closed_audience, descendants_with_audience(element)))  # type: ignore[arg-type]


def _is_running_text(element: Element) -> bool:
    """True if the element's children are parts of one sentence or statement."""
    name = tag_name(element.tag)
    if name == "did":
        return False
    return has_own_text(element) or (name in _INDIVISIBLE_TAGS and name not in _CONTAINER_TAGS)


def _remove_open_elements(element: Element) -> None:
    """Remove everything but the internal elements, the sentences that they stand in, and their headings."""
    for child in list(element):
        if has_closed_audience(child) or tag_name(child.tag) == "head":
            continue
        if not _internal_descendants(child):
            element.remove(child)
            continue
        has_internal_heading = any(map(has_closed_audience, child.iterchildren("{*}head")))
        if not _is_running_text(child) and not has_internal_heading:
            _remove_open_elements(child)


def split_off_internal(element: Element) -> Element | None:
    """Remove the internal descendants of `element`, and return a copy of `element` that holds only those.

    Return None if there are none. A gap in a sentence is marked with "[…]".
    """
    internal_elements = _internal_descendants(element)
    if not internal_elements:
        return None
    internal_copy = deepcopy(element)
    _remove_open_elements(internal_copy)
    for internal in internal_elements:
        parent = internal.getparent()
        in_sentence = parent is not None and parent is not element and _is_running_text(parent)
        for ancestor in internal.iterancestors():
            for attribute in _REVEALING_ATTRIBUTES:
                ancestor.attrib.pop(attribute, "")
        remove_element(internal, _OMISSION if in_sentence else "")
    return internal_copy
