"""XML as text, which is several times quicker than a tree. Whatever passes through here is well-formed."""

import re
from collections.abc import Iterable, Iterator
from urllib.parse import quote

from faszikel.core.xml_characters import NOT_IN_XML, xml_safe

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

_SPECIAL = re.compile(f'[&<>"\r{NOT_IN_XML}]')
# Word's line and page breaks are among the characters that XML cannot hold.
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "", "\x0b": "\n", "\x0c": "\n"}
_PARAGRAPH_BREAK = re.compile(r"\n\s*\n")
_NOT_IN_AN_ADDRESS = re.compile(r"%(?![0-9A-Fa-f]{2})|[\[\]\x00-\x1f\x7f]|#(?=.*#)", re.S)
_START = re.compile(
    r"(?:[A-Za-z][A-Za-z0-9+.-]*:|(?![^/?#]*:))(?://(?:[^/?#@]*@)?[^/?#@:]*(?::[0-9]{1,5})?(?:[/?#]|$)|(?!//))"
)
_ACTIVE = re.compile(r"\s*(?:javascript|vbscript|data):", re.I)


def escaped(text: str) -> str:
    if not _SPECIAL.search(text):
        return text
    return _SPECIAL.sub(lambda found: _ESCAPES.get(found[0], xml_safe(found[0])), text)


def attributes(**values: str) -> str:
    """Those that have a value. `xlink_href` is written as xlink:href."""
    return "".join(f' {name.replace("_", ":")}="{escaped(value)}"' for name, value in values.items() if value)


def element(tag: str, text: str, /, **values: str) -> str:
    return f"<{tag}{attributes(**values) if values else ''}>{escaped(text)}</{tag}>"


def around(tag: str, markup: str | Iterable[str], /, **values: str) -> str:
    """An element around markup; nothing, if there is none."""
    inner = markup if isinstance(markup, str) else "".join(markup)
    return f"<{tag}{attributes(**values) if values else ''}>{inner}</{tag}>" if inner else ""


def with_breaks(text: str) -> str:
    return escaped(text).replace("\n", "<lb/>")


def paragraphs(texts: Iterable[str]) -> list[str]:
    return [piece for text in texts for piece in (_PARAGRAPH_BREAK.split(text) if "\n" in text else (text,))]


def address(url: str) -> str:
    """The text as an xs:anyURI; empty if it cannot be one, or would run as a script in a portal's page."""
    url = _NOT_IN_AN_ADDRESS.sub(lambda found: quote(found[0]), url.strip())
    return url if _START.match(url) and not _ACTIVE.match(url) else ""


def encoded(pieces: Iterable[str]) -> Iterator[bytes]:
    return (piece.encode("utf-8") for piece in pieces)


def document(markup: str) -> bytes:
    """A small document, indented."""
    from lxml import etree

    return DECLARATION.encode() + etree.tostring(
        etree.fromstring(markup), encoding="utf-8", pretty_print=True
    )
