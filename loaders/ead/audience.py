"""Parts what a source marks as internal from the rest, before either is read."""

from copy import deepcopy

from lxml import etree

from faszikel.loaders.ead.text import RUNNING, has_own_text, tag_name, take_out
from faszikel.loaders.xml import Element

OMISSION = "[…]"

_OPEN = frozenset({"", "external", "extern", "public"})
marked_within = etree.XPath("descendant::*/@audience/..", regexp=False)
# Their parts make no sense alone.
_WHOLES = RUNNING | {"chronitem", "defitem", "row", "daterange", "physdescstructured", "dao", "daoloc"}
_RESTATING = ("normal", "standarddate", "authfilenumber", "identifier")
_STRUCTURE = frozenset({"did", "dsc", "physdesc", "origination", "repository"})


def is_internal(element: Element) -> bool:
    """A misspelt audience counts as internal: nobody writes one to say what is the default."""
    audience = element.get("audience")
    return audience is not None and audience.strip().lower() not in _OPEN


def _internal_within(element: Element) -> list[Element]:
    return [found for found in marked_within(element) if is_internal(found)]  # type: ignore[union-attr, arg-type, misc]


def _is_running_text(element: Element) -> bool:
    name = tag_name(element.tag)
    return name != "did" and (has_own_text(element) or (name in _WHOLES and name not in _STRUCTURE))


def _keep_internal(element: Element) -> None:
    """Drops all but the internal elements, the sentences that they stand in, and their headings."""
    for child in list(element):
        if is_internal(child) or tag_name(child.tag) == "head":
            continue
        if not _internal_within(child):
            element.remove(child)
        elif not _is_running_text(child) and not any(map(is_internal, child.iterchildren("{*}head"))):
            _keep_internal(child)


def split_off_internal(element: Element) -> Element | None:
    """Takes what is internal out of `element`, and returns a copy of `element` that holds just that."""
    internal = _internal_within(element)
    if not internal:
        return None
    secret = deepcopy(element)
    _keep_internal(secret)
    for found in internal:
        parent = found.getparent()
        in_sentence = parent is not None and parent is not element and _is_running_text(parent)
        # A name's authorised form, or a date's normal one, would tell what is left out of its text.
        for above in found.iterancestors():
            for attribute in _RESTATING:
                above.attrib.pop(attribute, "")
        take_out(found, OMISSION if in_sentence else "")
    return secret
