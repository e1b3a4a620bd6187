"""Extracts the text of an EAD element, with its paragraphs, lists and tables as plain lines."""

import re
from functools import lru_cache

from faszikel.loaders.xml import Element

# Layout marks: control characters that XML cannot hold, and that survive the collapsing of white space.
_PARAGRAPH, _LINE, _INDENT = "\x01", "\x02", "\x03"
_PARAGRAPH_BREAK = re.compile(" ?(?:\x02[\x03 ]*)*\x01[\x01\x02 ]*")
_LINE_BREAK = re.compile(" ?\x02 ?")
_ANY_BREAK = re.compile(r"[\x01\x02][\x01\x02\s]*")
_ESCAPED_BREAK = "<lb/>"  # AUGIAS escapes the element, which makes it text

NAME_TAGS = frozenset(
    {"persname", "corpname", "famname", "name", "geogname", "subject", "function", "occupation"}
)
_STYLE_TAGS = frozenset({"emph", "abbr", "expan", "foreign", "lb", "ptr", "extptr"})
_INLINE_TAGS = NAME_TAGS | _STYLE_TAGS | {
    "archref", "bibref", "bibseries", "date", "datesingle", "dimensions", "edition", "extent", "extref",
    "genreform", "imprint", "language", "num", "origination", "physfacet", "publisher", "quote", "ref",
    "repository", "script", "title", "unitdate", "unitid", "unittitle",
}  # fmt: skip
# Elements whose children are part of one running text, even with no words between them.
RUNNING_TEXT_TAGS = _INLINE_TAGS | {
    "p", "head", "item", "entry", "event", "label", "abstract", "addressline", "didnote",
}  # fmt: skip
_LIST_TAGS = frozenset({"list", "chronlist", "address", "tgroup", "thead", "tbody"})
_ITEM_TAGS = frozenset({"item", "defitem", "chronitem"})
# Elements whose children go on one line, with this text between them.
_SEPARATOR_BY_TAG = {
    "defitem": ": ", "chronitem": ": ", "row": " | ", "listhead": ": ", "daterange": "–",
    "eventgrp": "; ", "chronitemset": "; ", "dateset": ", ", "languageset": ", ",
}  # fmt: skip


@lru_cache(maxsize=1024)
def tag_name(tag: object) -> str:
    """Return the name of an element or attribute in lower case, without its namespace."""
    return str(tag).rpartition("}")[2].lower()


def has_own_text(element: Element) -> bool:
    """True if the element has text outside its children."""
    if (text := element.text) and not text.isspace():
        return True
    for child in element:  # noqa: SIM110 (a generator takes twice as long, and this runs for most elements)
        if (text := child.tail) and not text.isspace():
            return True
    return False


def _flatten(marked_text: str) -> str:
    """Return a text with layout marks as a single line."""
    text = marked_text.replace(_ESCAPED_BREAK, " ")
    return " ".join(text.replace(_PARAGRAPH, " ").replace(_LINE, " ").replace(_INDENT, "").split())


def _marked_running_text(element: Element) -> str:
    """Return mixed text and children with layout marks. Inline elements that touch get a blank between them."""
    pieces = [element.text or ""]
    follows_inline = False
    for child in element:
        name, text, tail = tag_name(child.tag), _marked_text(child), child.tail or ""
        if name == "lb":
            text = _LINE + text
        elif name not in _INLINE_TAGS:
            text = f"{_PARAGRAPH}{text}{_PARAGRAPH}"
        elif follows_inline and name not in _STYLE_TAGS:
            text = f" {text}"
        follows_inline = not tail and name not in _STYLE_TAGS
        pieces += (text, tail)
    return "".join(pieces)


def _marked_list_entry(element: Element) -> str:
    """Return a child of a list with layout marks. An item starts with a dash, and its later lines are indented."""
    text = _marked_text(element).strip(f"{_PARAGRAPH}{_LINE} \t\r\n")
    if not text or tag_name(element.tag) not in _ITEM_TAGS:
        return text
    return "- " + _ANY_BREAK.sub(_LINE + _INDENT, text)


def _marked_text(element: Element) -> str:
    """Return all the text in an element, with layout marks for its paragraphs, lines and indents."""
    if not len(element):
        return element.text or element.get("normal") or element.get("standarddate") or ""
    name = tag_name(element.tag)
    if has_own_text(element):
        return _marked_running_text(element)
    if name in _LIST_TAGS:
        return _LINE.join(filter(None, map(_marked_list_entry, element)))
    if name in _SEPARATOR_BY_TAG:
        return _SEPARATOR_BY_TAG[name].join(_flatten(_marked_text(child)) for child in element)
    if tag_name(element[0].tag) == "part":
        return ", ".join(filter(None, map(line_text, element)))
    if name in RUNNING_TEXT_TAGS:
        return _marked_running_text(element)
    return _PARAGRAPH.join(map(_marked_text, element))


def line_text(element: Element) -> str:
    """Return all the text in an element on one line."""
    if len(element):
        return _flatten(_marked_text(element))
    text = element.text
    return " ".join(text.replace(_ESCAPED_BREAK, " ").split()) if text else ""


def prose_text(element: Element) -> str:
    """Return all the text in an element. An empty line separates paragraphs, and list items start with a dash."""
    marked_text = _marked_text(element) if len(element) else element.text or ""
    text = " ".join(marked_text.replace(_ESCAPED_BREAK, _LINE).split())
    if _LINE in text:
        text = _LINE_BREAK.sub(_LINE, text)
    if _PARAGRAPH in text:
        text = _PARAGRAPH_BREAK.sub("\n\n", text)
    return text.replace(_LINE, "\n").replace(_INDENT, "  ").strip()


def join_paragraphs(*paragraphs: str) -> str:
    """Join the paragraphs that are not empty, with an empty line between them."""
    return "\n\n".join(filter(None, paragraphs))
