"""The text of an element, with its paragraphs, lists and tables as plain lines."""

import re
from functools import lru_cache

from faszikel.loaders.xml import Element

# Marks that XML cannot hold, and that survive the collapsing of white space.
_PARAGRAPH, _LINE, _INDENT = "\x01", "\x02", "\x03"
_PARAGRAPH_BREAK = re.compile(" ?(?:\x02[\x03 ]*)*\x01[\x01\x02 ]*")
_LINE_BREAK = re.compile(" ?\x02 ?")
_ESCAPED_BREAK = "<lb/>"  # AUGIAS escapes the element, which makes it text

NAMES = frozenset(
    {"persname", "corpname", "famname", "name", "geogname", "subject", "function", "occupation"}
)
_STYLES = frozenset({"emph", "abbr", "expan", "foreign", "lb", "ptr", "extptr"})
_PHRASES = NAMES | _STYLES | {
    "archref", "bibref", "bibseries", "date", "datesingle", "dimensions", "edition", "extent", "extref",
    "genreform", "imprint", "language", "num", "origination", "physfacet", "publisher", "quote", "ref",
    "repository", "script", "title", "unitdate", "unitid", "unittitle",
}  # fmt: skip
# Elements whose children are part of one running text, even with no words between them.
RUNNING = _PHRASES | {"p", "head", "item", "entry", "event", "label", "abstract", "addressline", "didnote"}
_ITEMS = frozenset({"item", "defitem", "chronitem"})
_SEPARATORS = {"defitem": ": ", "chronitem": ": ", "row": " | ", "listhead": ": ", "daterange": "–"}
_SEPARATORS |= {"eventgrp": "; ", "chronitemset": "; ", "dateset": ", ", "languageset": ", "}
_LISTS = frozenset({"list", "chronlist", "address", "tgroup", "thead", "tbody"})


@lru_cache(maxsize=1024)
def tag_name(tag: object) -> str:
    """A name without its namespace."""
    return str(tag).rpartition("}")[2].lower()


def has_own_text(element: Element) -> bool:
    if (text := element.text) and not text.isspace():
        return True
    for child in element:  # noqa: SIM110 (a generator takes twice as long, and this runs for most elements)
        if (text := child.tail) and not text.isspace():
            return True
    return False


def _flat(marked: str) -> str:
    marked = marked.replace(_ESCAPED_BREAK, " ")
    return " ".join(marked.replace(_PARAGRAPH, " ").replace(_LINE, " ").replace(_INDENT, "").split())


def _running(element: Element) -> str:
    pieces, after_phrase = [element.text or ""], False
    for child in element:
        name, text, tail = tag_name(child.tag), _marked(child), child.tail or ""
        if name == "lb":
            text = _LINE + text
        elif name not in _PHRASES:
            text = f"{_PARAGRAPH}{text}{_PARAGRAPH}"
        elif after_phrase and name not in _STYLES:
            text = f" {text}"
        after_phrase = not tail and name not in _STYLES
        pieces += (text, tail)
    return "".join(pieces)


def _list_line(element: Element) -> str:
    text = _marked(element).strip(f"{_PARAGRAPH}{_LINE} \t\r\n")
    if not text or tag_name(element.tag) not in _ITEMS:
        return text
    lines = re.split(f"[{_PARAGRAPH}{_LINE}][{_PARAGRAPH}{_LINE}\\s]*", text)
    return "- " + f"{_LINE}{_INDENT}".join(lines)


def _marked(element: Element) -> str:
    if not len(element):
        return element.text or element.get("normal") or element.get("standarddate") or ""
    name = tag_name(element.tag)
    if has_own_text(element):
        return _running(element)
    if name in _LISTS:
        return _LINE.join(filter(None, map(_list_line, element)))
    if name in _SEPARATORS:
        return _SEPARATORS[name].join(_flat(_marked(child)) for child in element)
    if tag_name(element[0].tag) == "part":
        return ", ".join(filter(None, map(line, element)))
    if name in RUNNING:
        return _running(element)
    return _PARAGRAPH.join(map(_marked, element))


def line(element: Element) -> str:
    """All the text within, on one line."""
    if len(element):
        return _flat(_marked(element))
    text = element.text
    return " ".join(text.replace(_ESCAPED_BREAK, " ").split()) if text else ""


def prose(element: Element) -> str:
    """All the text within. An empty line sets off paragraphs, and list items start with a dash."""
    marked = _marked(element) if len(element) else element.text or ""
    text = " ".join(marked.replace(_ESCAPED_BREAK, _LINE).split())
    if _LINE in text:
        text = _LINE_BREAK.sub(_LINE, text)
    if _PARAGRAPH in text:
        text = _PARAGRAPH_BREAK.sub("\n\n", text)
    return text.replace(_LINE, "\n").replace(_INDENT, "  ").strip()


def take_out(element: Element, leaving: str = "") -> None:
    """Removes an element, but not the text that follows it."""
    parent, previous = element.getparent(), element.getprevious()
    if parent is None:
        return
    if rest := leaving + (element.tail or ""):
        if previous is None:
            parent.text = (parent.text or "") + rest
        else:
            previous.tail = (previous.tail or "") + rest
    parent.remove(element)
