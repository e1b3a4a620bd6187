"""Reads the colours and the strike-through of an ODS workbook's cells, and the texts of its printed pages."""

import re
from zipfile import ZipFile

from lxml import etree

from faszikel.loaders.tables.colours import make_style
from faszikel.loaders.tables.grid import BOLD, ITALIC, UNDERLINED, CellStyle, clean_text
from faszikel.loaders.tables.zipped_xml import iter_elements

_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_FORMATTING = "{urn:oasis:names:tc:opendocument:xmlns:xsl-fo-compatible:1.0}"
_FILL, _FONT, _STRIKE = (
    f"{_FORMATTING}background-color",
    f"{_FORMATTING}color",
    f"{_STYLE}text-line-through-style",
)
_FACES = {
    f"{_FORMATTING}font-weight": BOLD,
    f"{_FORMATTING}font-style": ITALIC,
    f"{_STYLE}text-underline-style": UNDERLINED,
}
_RGB = re.compile("#([0-9A-Fa-f]{6})")
_PAGE_FIELDS = (
    "{*}sheet-name",
    "{*}page-number",
    "{*}page-count",
    "{*}date",
    "{*}time",
    "{*}title",
    "{*}file-name",
)
_DEFAULT_PAGE = "Default"


def _read_rgb(text: str) -> str:
    match = _RGB.fullmatch(text)
    return match[1].upper() if match else ""


class OdsStyles:
    """Collects a workbook's styles by their names. A style must be added before it is asked for."""

    def __init__(self, package: ZipFile) -> None:
        self._properties: dict[str | None, dict[str, str]] = {}
        self._page_names: dict[str | None, str] = {}
        self._page_texts: dict[str, list[str]] = {}
        self.by_name: dict[str | None, CellStyle] = {}  # those that are not plain
        if "styles.xml" in package.namelist():
            for name, element in iter_elements(package, "styles.xml", "style", "master-page"):
                if name == "style":
                    self.add(element)
                else:
                    self._add_page(element)

    def add(self, element: etree._Element) -> None:
        """Add a style of cells, rows, text or tables."""
        name = element.get(f"{_STYLE}name", "")
        properties = dict(self._properties.get(element.get(f"{_STYLE}parent-style-name"), {}))
        for child in element:
            properties |= {
                key: value for key in (_FILL, _FONT, _STRIKE, *_FACES) if (value := child.get(key))
            }
        self._properties[name] = properties
        fill, font = (_read_rgb(properties.get(key, "")) for key in (_FILL, _FONT))
        faces = frozenset(
            face for key, face in _FACES.items() if properties.get(key, "none") not in ("none", "normal")
        )
        if style := make_style(fill, font, properties.get(_STRIKE, "none") != "none", faces):
            self.by_name[name] = style
        if page := element.get(f"{_STYLE}master-page-name"):
            self._page_names[name] = page

    def _add_page(self, page: etree._Element) -> None:
        etree.strip_elements(page, *_PAGE_FIELDS, with_tail=False)
        shown = (margin for margin in page if margin.get(f"{_STYLE}display") != "false")
        texts = (
            clean_text("".join(map(str, line.itertext()))) for part in shown for line in part.iter("{*}p")
        )
        self._page_texts[page.get(f"{_STYLE}name", "")] = list(dict.fromkeys(filter(None, texts)))

    def page_texts(self, table_style: str | None) -> list[str]:
        """Return the lines of the header and footer with which a table is printed."""
        return list(self._page_texts.get(self._page_names.get(table_style, _DEFAULT_PAGE), ()))
