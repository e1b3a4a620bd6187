"""Builds XML as text, which is several times faster than building a tree. The result is always well-formed."""

import re
from collections.abc import Iterable, Iterator
from urllib.parse import quote

from faszikel.core.xml_characters import NOT_IN_XML, xml_safe

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

_NEEDS_ESCAPE = re.compile(f'[&<>"\r{NOT_IN_XML}]')
# Word's line and page breaks are among the characters that XML cannot hold.
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "", "\x0b": "\n", "\x0c": "\n"}
_PARAGRAPH_BREAK = re.compile(r"\n\s*\n")
_NOT_ALLOWED_IN_URL = re.compile(r"%(?![0-9A-Fa-f]{2})|[\[\]\x00-\x1f\x7f]|#(?=.*#)", re.S)
# A valid scheme or none, and then a valid user, host and port or none.
_VALID_URL_START = re.compile(
    r"(?:[A-Za-z][A-Za-z0-9+.-]*:|(?![^/?#]*:))(?://(?:[^/?#@]*@)?[^/?#@:]*(?::[0-9]{1,5})?(?:[/?#]|$)|(?!//))"
)
_SCRIPT_URL = re.compile(r"\s*(?:javascript|vbscript|data):", re.I)


def escape_text(text: str) -> str:
    """Return the text, made safe for an element's content or an attribute's value."""
    if not _NEEDS_ESCAPE.search(text):
        return text
    return _NEEDS_ESCAPE.sub(lambda match: _ESCAPES.get(match[0], xml_safe(match[0])), text)


def format_attributes(**attributes: str) -> str:
    """Return the markup of the attributes that have a value. `xlink_href` is written as xlink:href."""
    return "".join(
        f' {name.replace("_", ":")}="{escape_text(value)}"' for name, value in attributes.items() if value
    )


def element(tag: str, text: str, /, **attributes: str) -> str:
    """Return an element that holds plain text. It is written even if the text is empty."""
    return f"<{tag}{format_attributes(**attributes) if attributes else ''}>{escape_text(text)}</{tag}>"


def wrap(tag: str, markup: str | Iterable[str], /, **attributes: str) -> str:
    """Return an element that holds markup. Return an empty text if there is no markup."""
    inner = markup if isinstance(markup, str) else "".join(markup)
    if not inner:
        return ""
    return f"<{tag}{format_attributes(**attributes) if attributes else ''}>{inner}</{tag}>"


def escape_with_breaks(text: str) -> str:
    """Return the escaped text, with EAD's <lb/> for each line break."""
    return escape_text(text).replace("\n", "<lb/>")


def split_paragraphs(texts: Iterable[str]) -> list[str]:
    """Return the paragraphs of all the texts. An empty line ends a paragraph."""
    paragraphs = []
    for text in texts:
        if "\n" in text:
            paragraphs += _PARAGRAPH_BREAK.split(text)
        else:
            paragraphs.append(text)
    return paragraphs


def safe_url(url: str) -> str:
    """Return the URL as an xs:anyURI.

    Return an empty text if it cannot be made valid, or if it would run as a script in a portal's page.
    """
    url = _NOT_ALLOWED_IN_URL.sub(lambda match: quote(match[0]), url.strip())
    return url if _VALID_URL_START.match(url) and not _SCRIPT_URL.match(url) else ""


def encode_utf8(pieces: Iterable[str]) -> Iterator[bytes]:
    """Encode a document piece by piece, so that the whole need not be in memory."""
    return (piece.encode("utf-8") for piece in pieces)


def indent_document(markup: str) -> bytes:
    """Return the markup as an indented document. This builds a tree, so it is for small documents."""
    from lxml import etree

    root = etree.fromstring(markup)
    return DECLARATION.encode() + etree.tostring(root, encoding="utf-8", pretty_print=True)
