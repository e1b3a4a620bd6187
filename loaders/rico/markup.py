"""Turns a literal into plain text. The literal may be XHTML with headings of its own."""

import re
from html.parser import HTMLParser
from typing import NamedTuple

from faszikel.loaders.rico.graph import TextLiteral

_BLOCK_TAGS = frozenset({"p", "div", "section", "ul", "ol", "dl", "table", "blockquote", "pre", "address"})
_SECTION_TAGS = ("div", "section")
_SEPARATORS = {"br": "\n", "li": "\n- ", "tr": "\n", "dt": "\n- ", "dd": ": ", "td": " | ", "th": " | "}
_HEADING_TAG = re.compile("h[1-6]")
_WRAPPED_LINE = re.compile(r"\n(?: {3}|\t)[ \t]*(?=[^\s-])")  # wrapped by a program that indents XML
_LINE_END = re.compile(r"(?<![ \t])[ \t]*(?:\r\n?|\n)")
_HTML_START = re.compile(r"\s*<(?:\w+:)?(?:p|div|ul|h[1-6])[ >]")


class _SectionPieces(NamedTuple):
    """The pieces of text that have been collected for one section."""

    heading: list[str]
    body: list[str]


class _SectionParser(HTMLParser):
    """Splits HTML into sections. A section lasts until the next heading, or until the element around it ends."""

    def __init__(self) -> None:
        super().__init__()
        self.sections = [_SectionPieces([], [])]
        self.pieces = self.sections[0].body  # the list that takes the next text
        self.depth = 0  # the number of open <div> and <section> elements
        self.heading_depth = 0  # the depth of the current heading; 0 if there is none
        self.link_url = ""

    def _start_section(self, has_heading: bool) -> None:
        section = _SectionPieces([], [])
        self.sections.append(section)
        self.pieces = section.heading if has_heading else section.body
        self.heading_depth = self.depth if has_heading else 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        name = tag.rpartition(":")[2]
        if _HEADING_TAG.fullmatch(name):
            # A nested heading is part of the outer section's text, so the outer heading still applies to it.
            is_nested = self.heading_depth != 0 and self.depth > self.heading_depth
            if not is_nested:
                self._start_section(has_heading=True)
        elif name == "a":
            self.link_url = dict(attrs).get("href") or ""
        elif name in _SECTION_TAGS:
            self.depth += 1
        self.pieces.append("\n\n" if name in _BLOCK_TAGS else _SEPARATORS.get(name, ""))

    def handle_endtag(self, tag: str) -> None:
        name = tag.rpartition(":")[2]
        if name in _SECTION_TAGS:
            self.depth -= 1
        elif _HEADING_TAG.fullmatch(name):
            self.pieces = self.sections[-1].body
        elif name == "a" and self.link_url not in "".join(self.pieces[-3:]):
            self.pieces.append(f" ({self.link_url})")
        if self.depth < self.heading_depth:
            self._start_section(has_heading=False)
        if name in _BLOCK_TAGS or _HEADING_TAG.fullmatch(name):
            self.pieces.append("\n\n")

    def handle_data(self, data: str) -> None:
        self.pieces.append(re.sub(r"[ \t\r\n]+", " ", data))

    def unknown_decl(self, data: str) -> None:
        self.handle_data(data.removeprefix("CDATA["))


def _join_pieces(pieces: list[str]) -> str:
    """Join pieces of text, with one blank line between paragraphs and none between the items of a list."""
    lines = (" ".join(line.split()).removeprefix("| ") for line in "".join(pieces).split("\n"))
    text = re.sub(r"(?m)^-\n+", "- ", "\n".join(lines))
    text = re.sub(r"\n{3,}", "\n\n", text)
    return re.sub(r"(?m)^(- .*)\n+(?=- )", r"\1\n", text).strip()


def split_sections(literal: TextLiteral) -> list[tuple[str, str]]:
    """Return the heading and the text of each section. The heading may be empty."""
    if literal.datatype.endswith(("#XMLLiteral", "#HTML")) or _HTML_START.match(literal.text):
        parser = _SectionParser()
        parser.feed(re.sub(r"<!\[(?!CDATA\[)", "&lt;![", literal.text))
        parser.close()
        sections = [
            (" ".join(_join_pieces(heading).split()), _join_pieces(body)) for heading, body in parser.sections
        ]
        return [section for section in sections if any(section)]
    text = _WRAPPED_LINE.sub(" ", _LINE_END.sub("\n", literal.text)).strip()
    return [("", text)] if text else []


def as_paragraphs(literal: TextLiteral) -> str:
    """Return the literal as plain text in paragraphs. Each heading becomes a paragraph."""
    return "\n\n".join(text for section in split_sections(literal) for text in section if text)


def as_line(literal: TextLiteral) -> str:
    """Return the literal as plain text on one line."""
    return " ".join(as_paragraphs(literal).split())
