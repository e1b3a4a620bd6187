"""The text of a literal, which may be XHTML with headings of its own."""

import re
from html.parser import HTMLParser

from faszikel.loaders.rico.graph import TextLiteral

_BLOCKS = frozenset({"p", "div", "section", "ul", "ol", "dl", "table", "blockquote", "pre", "address"})
_BREAKS = {"br": "\n", "li": "\n- ", "tr": "\n", "dt": "\n- ", "dd": ": ", "td": " | ", "th": " | "}
_HEADING = re.compile("h[1-6]")
_WRAPPED = re.compile(r"\n(?: {3}|\t)[ \t]*(?=[^\s-])")  # by a program that indents XML
_LINE_END = re.compile(r"(?<![ \t])[ \t]*(?:\r\n?|\n)")
_STARTS_AS_HTML = re.compile(r"\s*<(?:\w+:)?(?:p|div|ul|h[1-6])[ >]")


class _Sections(HTMLParser):
    """A heading holds until the next one, or until the element around it ends."""

    def __init__(self) -> None:
        super().__init__()
        self.found: list[tuple[list[str], list[str]]] = [([], [])]
        self.pieces = self.found[0][1]
        self.depth = self.headed_at = 0
        self.address = ""

    def _start(self, heading: bool) -> None:
        self.found.append(([], []))
        self.pieces, self.headed_at = self.found[-1][0 if heading else 1], self.depth if heading else 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        name = tag.rpartition(":")[2]
        if _HEADING.fullmatch(name):
            # One within the section of another is part of its text, and stays under that one's word.
            if not self.headed_at or self.depth <= self.headed_at:
                self._start(heading=True)
        elif name == "a":
            self.address = dict(attrs).get("href") or ""
        self.depth += name in ("div", "section")
        self.pieces.append("\n\n" if name in _BLOCKS else _BREAKS.get(name, ""))

    def handle_endtag(self, tag: str) -> None:
        name = tag.rpartition(":")[2]
        self.depth -= name in ("div", "section")
        if _HEADING.fullmatch(name):
            self.pieces = self.found[-1][1]
        elif name == "a" and self.address not in "".join(self.pieces[-3:]):
            self.pieces.append(f" ({self.address})")
        if self.depth < self.headed_at:
            self._start(heading=False)
        if name in _BLOCKS or _HEADING.fullmatch(name):
            self.pieces.append("\n\n")

    def handle_data(self, data: str) -> None:
        self.pieces.append(re.sub(r"[ \t\r\n]+", " ", data))

    def unknown_decl(self, data: str) -> None:
        self.handle_data(data.removeprefix("CDATA["))


def _tidy(pieces: list[str]) -> str:
    lines = (" ".join(line.split()).removeprefix("| ") for line in "".join(pieces).split("\n"))
    text = re.sub(r"(?m)^-\n+", "- ", "\n".join(lines))
    return re.sub(r"(?m)^(- .*)\n+(?=- )", r"\1\n", re.sub(r"\n{3,}", "\n\n", text)).strip()


def sections(literal: TextLiteral) -> list[tuple[str, str]]:
    """Each heading, which may be empty, with its text."""
    if literal.datatype.endswith(("#XMLLiteral", "#HTML")) or _STARTS_AS_HTML.match(literal.text):
        parser = _Sections()
        parser.feed(re.sub(r"<!\[(?!CDATA\[)", "&lt;![", literal.text))
        parser.close()
        found = [(" ".join(_tidy(heading).split()), _tidy(text)) for heading, text in parser.found]
        return [section for section in found if any(section)]
    text = _WRAPPED.sub(" ", _LINE_END.sub("\n", literal.text)).strip()
    return [("", text)] if text else []


def prose(literal: TextLiteral) -> str:
    return "\n\n".join(part for section in sections(literal) for part in section if part)


def line(literal: TextLiteral) -> str:
    return " ".join(prose(literal).split())
