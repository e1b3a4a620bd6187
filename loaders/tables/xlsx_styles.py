"""Reads the colours and the strike-through of an XLSX workbook's cells, also where a simple condition sets them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from zipfile import ZipFile

from lxml import etree

from faszikel.loaders.tables.colours import apply_tint, make_style, merge_styles
from faszikel.loaders.tables.grid import BOLD, ITALIC, MAX_ROWS, UNDERLINED, CellStyle, Sheet, column_index
from faszikel.loaders.tables.zipped_xml import iter_elements

_RGB = re.compile("[0-9A-F]{6}")
_THEME_ORDER = (
    "lt1",
    "dk1",
    "lt2",
    "dk2",
    *(f"accent{number}" for number in range(1, 7)),
    "hlink",
    "folHlink",
)
_BASIC_COLOURS = "000000 FFFFFF FF0000 00FF00 0000FF FFFF00 FF00FF 00FFFF "
# The colours that a style names by number, unless the workbook lists its own.
_DEFAULT_PALETTE = (
    2 * _BASIC_COLOURS + "800000 008000 000080 808000 800080 008080 C0C0C0 808080 "
    "9999FF 993366 FFFFCC CCFFFF 660066 FF8080 0066CC CCCCFF 000080 FF00FF FFFF00 00FFFF 800080 800000 008080 0000FF "
    "00CCFF CCFFFF CCFFCC FFFF99 99CCFF FF99CC CC99FF FFCC99 3366FF 33CCCC 99CC00 FFCC00 FF9900 FF6600 666699 969696 "
    "003366 339966 003300 333300 993300 993366 333399 333333"
)

_RANGE = re.compile(r"([A-Z]{1,3})([0-9]*)(?::([A-Z]{1,3})([0-9]*))?")
_VALUE = r'(?:"(?P<text>[^"]*)"|(?P<number>[0-9]+))'
_COMPARISON = re.compile(rf"(?P<cell>\$?[A-Z]{{1,3}}[0-9]+)?\s*(?P<operator>=|<>)\s*{_VALUE}")
_OPERATORS = {"equal": "=", "notEqual": "<>"}


def _valid_rgb(text: str) -> str:
    """Return the last six digits of a colour such as "FFFF0000", or "" if they are no colour."""
    rgb = text[-6:].upper()
    return rgb if _RGB.fullmatch(rgb) else ""


@dataclass
class XlsxStyles:
    """The styles of a workbook that are not plain, each by its number."""

    theme: dict[str, str] = field(default_factory=dict)
    palette: dict[str, str] = field(default_factory=dict)
    of_cells: dict[str | None, CellStyle] = field(default_factory=dict)
    of_conditions: dict[str | None, CellStyle] = field(default_factory=dict)
    of_strings: dict[str | None, CellStyle] = field(default_factory=dict)  # shared strings, styled in part

    def _read_colour(self, element: etree._Element | None) -> str:
        if element is None:
            return ""
        rgb = (
            _valid_rgb(element.get("rgb", ""))
            or self.theme.get(element.get("theme", ""))
            or self.palette.get(element.get("indexed", ""), "")
        )
        return apply_tint(rgb, float(tint)) if rgb and (tint := element.get("tint")) else rgb

    def read_font(self, font: etree._Element | None) -> tuple[str, bool, frozenset[str]]:
        """Return a font's colour, whether it is struck through, and its faces."""
        if font is None:
            return "", False, frozenset()
        strike = font.find("{*}strike")
        is_struck = strike is not None and strike.get("val", "1") in ("1", "true")
        faces = frozenset(
            face
            for tag, face in (("b", BOLD), ("i", ITALIC), ("u", UNDERLINED))
            if (element := font.find(f"{{*}}{tag}")) is not None
            and element.get("val") not in ("0", "false", "none")
        )
        return self._read_colour(font.find("{*}color")), is_struck, faces

    def read_fill(self, fill: etree._Element | None, is_conditional: bool = False) -> str:
        """Return a fill's colour. A conditional format states it as the background of the pattern."""
        if fill is None or fill.find("{*}patternFill[@patternType='none']") is not None:
            return ""
        names = ("bgColor", "fgColor") if is_conditional else ("fgColor", "color")
        return next(filter(None, (self._read_colour(fill.find(f".//{{*}}{name}")) for name in names)), "")

    def read_runs(self, string: etree._Element) -> CellStyle | None:
        """Return the colour and the strike-through that any part of a text has."""
        runs = (run for run in string.iterchildren("{*}r") if run.findtext("{*}t", "").strip())
        style = None
        for run in runs:
            if run_style := make_style("", *self.read_font(run.find("{*}rPr"))):
                style = merge_styles(style, run_style)
        return style


def _read_theme(package: ZipFile, part: str) -> dict[str, str]:
    for _, scheme in iter_elements(package, part, "clrScheme"):
        colours = (scheme.find(f"{{*}}{name}/*") for name in _THEME_ORDER)
        return {
            str(number): _valid_rgb(colour.get("lastClr") or colour.get("val", ""))
            for number, colour in enumerate(colours)
            if colour is not None
        }
    return {}


def read_styles(package: ZipFile, styles_part: str, theme_part: str) -> XlsxStyles:
    """Return the styles of cells and of conditional formats. A missing part has an empty name."""
    styles = XlsxStyles(_read_theme(package, theme_part) if theme_part in package.namelist() else {})
    if not styles_part:
        return styles
    for _, root in iter_elements(package, styles_part, "styleSheet"):
        own_palette = [_valid_rgb(colour.get("rgb", "")) for colour in root.iter("{*}rgbColor")]
        palette = own_palette or _DEFAULT_PALETTE.split()
        styles.palette = {str(number): rgb for number, rgb in enumerate(palette[:64])}
        fonts = dict(enumerate(map(styles.read_font, root.iterfind("{*}fonts/{*}font"))))
        fills = dict(enumerate(map(styles.read_fill, root.iterfind("{*}fills/{*}fill"))))
        for number, entry in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
            font = fonts.get(int(entry.get("fontId", "0")), ("", False, frozenset()))
            if style := make_style(fills.get(int(entry.get("fillId", "0")), ""), *font):
                styles.of_cells[str(number)] = style
        for number, entry in enumerate(root.iterfind("{*}dxfs/{*}dxf")):
            fill = styles.read_fill(entry.find("{*}fill"), is_conditional=True)
            if style := make_style(fill, *styles.read_font(entry.find("{*}font"))):
                styles.of_conditions[str(number)] = style
    return styles


def _read_condition(rule: etree._Element) -> tuple[str, Callable[[str], bool]] | None:
    """Return the cell that a rule tests ("" for each cell itself) and the test, or None if that is not simple."""
    kind, formula = rule.get("type"), rule.findtext("{*}formula", "").strip()
    if kind == "containsText":
        wanted = rule.get("text", "").casefold()
        return "", lambda text: wanted in text.casefold()
    if kind == "notContainsBlanks":
        return "", bool
    if kind == "cellIs":
        formula = _OPERATORS.get(rule.get("operator", ""), "") + formula
    match = _COMPARISON.fullmatch(formula)
    if not match:
        return None
    value, is_equal = (match["text"] or match["number"] or "").casefold(), match["operator"] == "="
    return match["cell"] or "", lambda text: (text.casefold() == value) == is_equal


def apply_conditional_format(element: etree._Element, sheet: Sheet, styles: XlsxStyles) -> None:
    """Add the styles that a conditional format gives to filled rows, if it compares a cell of the row with a value."""
    areas = _RANGE.findall(element.get("sqref", "").replace("$", ""))
    for rule in element:
        style, condition = styles.of_conditions.get(rule.get("dxfId")), _read_condition(rule)
        if not (style and condition):
            continue
        tested_cell, test = condition
        tested_letters = tested_cell.strip("$0123456789")
        for left, top, right, bottom in areas:
            first_column = column_index(left)
            last_row = int((bottom if right else top) or MAX_ROWS)
            for row in range(max(int(top or "1") - 1, 0), min(last_row, len(sheet.rows))):
                cells, added = sheet.rows[row], {}
                for column in range(first_column, min(column_index(right or left) + 1, len(cells))):
                    tested = column_index(tested_letters) if tested_letters else column
                    if tested_letters and not tested_cell.startswith("$"):
                        tested += column - first_column
                    if test(cells[tested] if tested < len(cells) else ""):
                        added[column] = merge_styles(sheet.style(row, column), style)
                if added:
                    sheet.set_styles(row, {**sheet.styles.get(row, {}), **added})
