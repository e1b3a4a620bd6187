"""Reads XLSX.

No library is used. Those that are fast enough do not report hidden rows, error values or number formats, which decide
whether a row may be published and whether 7 is "007". They also reserve memory for every cell up to the furthest one.
"""

import posixpath
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple
from zipfile import ZipFile

from lxml import etree

from faszikel.loaders.tables.colours import merge_styles
from faszikel.loaders.tables.grid import (
    MAX_COLUMNS,
    UNCALCULATED,
    CellStyle,
    DateCell,
    Sheet,
    check_size,
    clean_text,
    column_index,
)
from faszikel.loaders.tables.number_formats import BUILT_IN_FORMATS, format_cell_number
from faszikel.loaders.tables.xlsx_styles import XlsxStyles, apply_conditional_format, read_styles
from faszikel.loaders.tables.zipped_xml import iter_elements

_ESCAPED_CHARACTER = re.compile(r"_x([0-9A-Fa-f]{4})_")
_CELL_ADDRESS = re.compile(r"([A-Z]{1,3})([0-9]+)")
# A program may save the legend "= nicht öffentlich" as a formula.
_WORDS_AS_FORMULA = re.compile(r" [^\W\d]{4}[\w ,.-]*")
_TRUE = ("1", "true")
# In a print header, "&L", "&C" and "&R" start its three parts. The other codes set the font or insert a value.
_PAGE_PART = re.compile("&[LCR]")
_PAGE_CODE = re.compile(r'&(?:"[^"]*"|K[0-9A-Fa-f+-]{6}|[0-9]+|[A-Za-z])')
_SHEET_ELEMENTS = ("row", "col", "mergeCell", "hyperlink", "conditionalFormatting", "headerFooter")

_cached_column_index = lru_cache(maxsize=2048)(column_index)


@dataclass(frozen=True)
class _XlsxWorkbook:
    """The data that all sheets of a workbook share."""

    file: str
    package: ZipFile
    shared_strings: list[str]
    number_formats: dict[str | None, str]  # by the number of a cell's style
    counts_from_1904: bool
    styles: XlsxStyles


class _XlsxRelationship(NamedTuple):
    """A reference from one part of the workbook to another part, or to a URL."""

    kind: str  # such as "worksheet" or "comments"
    target: str


def _read_relationships(package: ZipFile, part: str) -> dict[str, _XlsxRelationship]:
    """Return a part's relationships by their ids."""
    folder, name = posixpath.split(part)
    listing = posixpath.join(folder, "_rels", f"{name}.rels")
    if listing not in package.namelist():
        return {}
    relationships = {}
    for _, element in iter_elements(package, listing, "Relationship"):
        kind, target = element.get("Type", "").rpartition("/")[2], element.get("Target", "")
        if element.get("TargetMode") != "External":
            target = posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
        relationships[element.get("Id", "")] = _XlsxRelationship(kind, target)
    return relationships


def _relationship_id(element: etree._Element) -> str:
    return next((str(value) for name, value in element.items() if str(name).endswith("}id")), "")


def _unescape(text: str) -> str:
    """Return clean text, with escapes such as "_x000D_" replaced by their characters."""
    if "_x" in text:
        text = _ESCAPED_CHARACTER.sub(lambda match: chr(int(match[1], 16)), text)
    return clean_text(text)


def _read_rich_text(element: etree._Element) -> str:
    """Return a string's text without its formatting and its phonetic hints."""
    if len(element) == 1 and not len(element[0]):
        return _unescape(element[0].text or "")
    etree.strip_elements(element, "{*}rPh")
    return _unescape("".join(run.text or "" for run in element.iter("{*}t")))


def _read_number_formats(package: ZipFile, part: str) -> dict[str | None, str]:
    """Return the format code of each cell style, by the style's number."""
    codes, format_ids = dict(BUILT_IN_FORMATS), []
    for name, element in iter_elements(package, part, "numFmts", "cellXfs"):
        if name == "numFmts":
            codes |= {int(code.get("numFmtId", "0")): code.get("formatCode", "") for code in element}
        else:
            format_ids = [int(style.get("numFmtId", "0")) for style in element]
    return {str(style): codes.get(format_id, "") for style, format_id in enumerate(format_ids)}


def _read_cell(cell: etree._Element, workbook: _XlsxWorkbook) -> str:
    """Return the text of a cell that has at least one child element."""
    kind, content = cell.get("t"), cell[0]
    if kind == "s":
        return workbook.shared_strings[int(content.text)] if content.text else ""
    if kind == "inlineStr":
        return _read_rich_text(cell[-1])
    is_formula = content.tag.endswith("}f")
    value = cell.findtext("{*}v") if is_formula else content.text
    if is_formula and not value and _WORDS_AS_FORMULA.fullmatch(content.text or ""):
        return f"={content.text}"
    if not value:
        # The result of a formula of the kind "str" may be an empty text.
        return UNCALCULATED if is_formula and kind != "str" else ""
    if kind in (None, "n"):
        code = workbook.number_formats.get(cell.get("s"), "")
        return format_cell_number(float(value), code, workbook.counts_from_1904)
    if kind == "b":
        return "true" if value in _TRUE else "false"
    if kind == "d":
        return DateCell(value.partition("T00:00:00")[0])
    return _unescape(value)


def _read_partial_style(cell: etree._Element, styles: XlsxStyles) -> CellStyle | None:
    """Return the style that a part of a filled cell's text has."""
    kind = cell.get("t")
    if kind == "inlineStr":
        return styles.read_runs(cell[-1])
    return styles.of_strings.get(cell[0].text) if kind == "s" else None


def _read_row(row: etree._Element, workbook: _XlsxWorkbook) -> tuple[list[str], dict[int, CellStyle]]:
    """Return the texts of a row's cells, up to the last one that is filled, and the styles that are not plain."""
    cells: list[str] = []
    styles: dict[int, CellStyle] = {}
    cell_styles = workbook.styles.of_cells
    # A workbook without shared strings has its texts in the cells, and their styles with them.
    may_have_runs = workbook.styles.of_strings or (
        not workbook.shared_strings and row.find(".//{*}rPr") is not None
    )
    column = -1
    for cell in row:
        address = cell.get("r")
        column = _cached_column_index(address.rstrip("0123456789")) if address else column + 1
        if cell_styles and (style := cell_styles.get(cell.get("s"))):
            styles[column] = style
        if len(cell) and (text := _read_cell(cell, workbook)):
            if column >= len(cells):
                cells += [""] * (column + 1 - len(cells))
            cells[column] = text
            if may_have_runs and (style := _read_partial_style(cell, workbook.styles)):
                styles[column] = merge_styles(styles.get(column), style)
    if cell_styles and not styles and (style := cell_styles.get(row.get("s"))):
        styles = dict.fromkeys(range(len(cells)), style)
    return cells, styles


def _read_corners(element: etree._Element) -> list[tuple[int, int]]:
    """Return row and column of the cell that an element refers to, or of both corners of its range."""
    addresses = _CELL_ADDRESS.findall(element.get("ref", ""))
    return [(int(row) - 1, _cached_column_index(letters)) for letters, row in addresses]


def _is_hidden(element: etree._Element, size_attribute: str) -> bool:
    """True if a row or column is marked as hidden, or has a height or width of zero."""
    return element.get("hidden") in _TRUE or float(element.get(size_attribute, "1")) == 0


def _add_comments(sheet: Sheet, part: str, package: ZipFile) -> None:
    """Add the comments of a part to the sheet. A thread replaces the comment that stands in for it."""
    threads: dict[tuple[int, int], list[str]] = {}
    for name, comment in iter_elements(package, part, "comment", "threadedComment"):
        cell = _read_corners(comment)[0]
        if name == "threadedComment":
            threads.setdefault(cell, []).append(_unescape(comment.findtext("{*}text", "")))
        else:
            sheet.comments.setdefault(cell, _read_rich_text(comment))
    sheet.comments |= {cell: "\n".join(texts) for cell, texts in threads.items()}


def _read_text_boxes(part: str, package: ZipFile) -> list[str]:
    """Return the text of each shape in a drawing."""
    texts = []
    for _, box in iter_elements(package, part, "txBody"):
        lines = ("".join(run.text or "" for run in line.iter("{*}t")) for line in box.iter("{*}p"))
        texts.append(clean_text("\n".join(lines)))
    return list(filter(None, texts))


def _read_page_texts(element: etree._Element) -> list[str]:
    """Return the parts of the headers and footers, without their codes."""
    codes = (_unescape(child.text or "").replace("&&", "\0") for child in element)
    parts = (_PAGE_CODE.sub("", part) for text in codes for part in _PAGE_PART.split(text))
    return list(dict.fromkeys(filter(None, (part.replace("\0", "&").strip() for part in parts))))


def _fill_sheet(sheet: Sheet, part: str, workbook: _XlsxWorkbook, cells_before: int) -> int:
    """Read a worksheet's part into `sheet`. Return its number of cells, as rows times columns."""
    relationships = _read_relationships(workbook.package, part)
    row, width = -1, 0
    for name, element in iter_elements(workbook.package, part, *_SHEET_ELEMENTS):
        if name == "row":
            row = int(element.get("r", row + 2)) - 1
            cells, styles = _read_row(element, workbook)
            if cells:
                width = max(width, len(cells))
                check_size(workbook.file, row + 1, width, sheet.name, cells_before)
                sheet.rows.extend([] for _ in range(row + 1 - len(sheet.rows)))
                sheet.rows[row] = cells
                if styles:
                    sheet.set_styles(row, styles)
                if _is_hidden(element, "ht"):
                    sheet.hidden_rows.add(row)
        elif name == "col" and _is_hidden(element, "width"):
            last = min(int(element.get("max", "0")), MAX_COLUMNS)
            sheet.hidden_columns.update(range(int(element.get("min", "1")) - 1, last))
        elif name == "mergeCell" and len(corners := _read_corners(element)) == 2:
            top_left, bottom_right = corners
            sheet.merged.append((*top_left, *bottom_right))
        elif name == "hyperlink" and (link := relationships.get(_relationship_id(element))):
            sheet.links[_read_corners(element)[0]] = link.target
        elif name == "conditionalFormatting":
            apply_conditional_format(element, sheet, workbook.styles)
        elif name == "headerFooter":
            sheet.page_texts += _read_page_texts(element)
    for relationship in relationships.values():
        if relationship.kind in ("comments", "threadedComment"):
            _add_comments(sheet, relationship.target, workbook.package)
        elif relationship.kind == "drawing" and relationship.target in workbook.package.namelist():
            sheet.text_boxes += _read_text_boxes(relationship.target, workbook.package)
    return len(sheet.rows) * width


def _read_shared_strings(package: ZipFile, part: str, styles: XlsxStyles) -> list[str]:
    """Return the workbook's texts, and add to `styles` those of the texts that are styled in part."""
    strings: list[str] = []
    for _, string in iter_elements(package, part, "si"):
        if len(string) == 1 and not len(text := string[0]):
            strings.append(_unescape(text.text or ""))
            continue
        if style := styles.read_runs(string):
            styles.of_strings[str(len(strings))] = style
        strings.append(_read_rich_text(string))
    return strings


def read_xlsx(package: ZipFile, file: str) -> list[Sheet]:
    """Return the worksheets of an XLSX workbook, hidden ones included."""
    main_part = dict(_read_relationships(package, "").values())["officeDocument"]
    relationships = _read_relationships(package, main_part)
    sheets_and_parts: list[tuple[Sheet, str]] = []
    counts_from_1904 = False
    for name, element in iter_elements(package, main_part, "sheet", "workbookPr"):
        if name == "workbookPr":
            counts_from_1904 |= element.get("date1904") in _TRUE
            continue
        relationship = relationships.get(_relationship_id(element))
        if relationship and relationship.kind == "worksheet":
            hidden = element.get("state", "visible") != "visible"
            sheets_and_parts.append((Sheet(element.get("name", ""), [], hidden), relationship.target))
    parts = dict(relationships.values())
    formats = _read_number_formats(package, parts["styles"]) if "styles" in parts else {}
    styles = read_styles(package, parts.get("styles", ""), parts.get("theme", ""))
    strings = (
        _read_shared_strings(package, parts["sharedStrings"], styles) if "sharedStrings" in parts else []
    )
    workbook = _XlsxWorkbook(file, package, strings, formats, counts_from_1904, styles)
    cell_count = 0
    for sheet, part in sheets_and_parts:
        cell_count += _fill_sheet(sheet, part, workbook, cell_count)
    return [sheet for sheet, _ in sheets_and_parts]
