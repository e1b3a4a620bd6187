"""Builds the XML documents of OAI-PMH, SRU and the sitemap."""

from lxml import etree

from faszikel.core.xml_characters import xml_safe

_XSI = "http://www.w3.org/2001/XMLSchema-instance"


def make_root(namespace: str, name: str, schema: str = "", **prefixes: str) -> etree._Element:
    """Return a root element that declares `prefixes`. Its own namespace is the default, unless it has a prefix."""
    declared: dict[str | None, str] = {}
    if namespace not in prefixes.values():
        declared[None] = namespace
    declared.update(prefixes.items())
    if schema:
        declared["xsi"] = _XSI
    element = etree.Element(f"{{{namespace}}}{name}", nsmap=declared)  # type: ignore[arg-type]
    if schema:
        element.set(f"{{{_XSI}}}schemaLocation", f"{namespace} {schema}")
    return element


def add_child(
    parent: etree._Element, name: str, text: object = None, /, **attributes: object
) -> etree._Element:
    """Append an element and return it. It is in its parent's namespace, unless `name` has one.

    The text and the attributes may hold characters that XML does not allow.
    """
    tag = name if name[0] == "{" else etree.QName(etree.QName(parent).namespace, name).text
    safe_attributes = {key: xml_safe(str(value)) for key, value in attributes.items()}
    element = etree.SubElement(parent, tag, safe_attributes)
    element.text = None if text is None else xml_safe(str(text))
    return element
