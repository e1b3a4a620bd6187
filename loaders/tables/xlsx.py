"""Reads XLSX.

The libraries that are fast enough do not tell hidden rows, error values or number formats, on which it depends
what may be published and whether 7 is "007"; and they reserve memory for every cell up to the furthest one.
"""

import posixpath
import re
from dataclasses import dataclass
from functools import lru_cache
from zipfile import ZipFile

from lxml import etree

from faszikel.loaders.tables.grid import (
    MAX_COLUMNS,
    UNCALCULATED,
    DateCell,
    Sheet,
    check_size,
    column_index,
    tidy,
)
from faszikel.loaders.tables.number_formats import BUILT_IN, number_text
from faszikel.loaders.tables.zipped_xml import elements

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_ADDRESS = re.compile(r"([A-Z]{1,3})([0-9]+)")
_TRUE = ("1", "true")

_column = lru_cache(maxsize=2048)(column_index)


@dataclass(frozen=True)
class _Book:
    file: str
    package: ZipFile
    strings: list[str]
    formats: dict[str | None, str]  # by the number of a cell's style
    from_1904: bool


def _relations(package: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """Kind and target of what a part refers to, by id."""
    folder, name = posixpath.split(part)
    listing = posixpath.join(folder, "_rels", f"{name}.rels")
    if listing not in package.namelist():
        return {}
    found = {}
    for _, relation in elements(package, listing, "Relationship"):
        target = relation.get("Target", "")
        if relation.get("TargetMode") != "External":
            target = posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
        found[relation.get("Id", "")] = (relation.get("Type", "").rpartition("/")[2], target)
    return found


def _relation_id(element: etree._Element) -> str:
    return next((str(value) for name, value in element.items() if str(name).endswith("}id")), "")


def _unescaped(text: str) -> str:
    return tidy(_ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text)


def _rich_text(element: etree._Element) -> str:
    if len(element) == 1 and not len(element[0]):
        return _unescaped(element[0].text or "")
    etree.strip_elements(element, "{*}rPh")
    return _unescaped("".join(run.text or "" for run in element.iter("{*}t")))


def _formats(package: ZipFile, part: str) -> dict[str | None, str]:
    codes, styles = dict(BUILT_IN), []
    for name, element in elements(package, part, "numFmts", "cellXfs"):
        if name == "numFmts":
            codes |= {int(code.get("numFmtId", "0")): code.get("formatCode", "") for code in element}
        else:
            styles = [int(style.get("numFmtId", "0")) for style in element]
    return {str(index): codes.get(number, "") for index, number in enumerate(styles)}


def _text(cell: etree._Element, book: _Book) -> str:
    kind, content = cell.get("t"), cell[0]
    if kind == "s":
        return book.strings[int(content.text)] if content.text else ""
    if kind == "inlineStr":
        return _rich_text(cell[-1])
    value = cell.findtext("{*}v") if content.tag.endswith("}f") else content.text
    if not value:
        return UNCALCULATED if content.tag.endswith("}f") and kind != "str" else ""
    if kind in (None, "n"):
        return number_text(float(value), book.formats.get(cell.get("s"), ""), book.from_1904)
    if kind == "b":
        return "true" if value in _TRUE else "false"
    return DateCell(value.partition("T00:00:00")[0]) if kind == "d" else _unescaped(value)


def _cells(row: etree._Element, book: _Book) -> list[str]:
    cells: list[str] = []
    column = -1
    for cell in row:
        address = cell.get("r")
        column = _column(address.rstrip("0123456789")) if address else column + 1
        if len(cell) and (text := _text(cell, book)):
            if column >= len(cells):
                cells += [""] * (column + 1 - len(cells))
            cells[column] = text
    return cells


def _corners(reference: str) -> list[tuple[int, int]]:
    return [(int(row) - 1, _column(letters)) for letters, row in _ADDRESS.findall(reference)]


def _is_hidden(element: etree._Element, size: str) -> bool:
    return element.get("hidden") in _TRUE or float(element.get(size, "1")) == 0


def _fill(sheet: Sheet, part: str, book: _Book, cells_before: int) -> int:
    """Returns the number of cells."""
    relations = _relations(book.package, part)
    index, width = -1, 0
    for name, element in elements(book.package, part, "row", "col", "mergeCell", "hyperlink"):
        if name == "row":
            index = int(element.get("r", index + 2)) - 1
            if cells := _cells(element, book):
                width = max(width, len(cells))
                check_size(book.file, index + 1, width, sheet.name, cells_before)
                sheet.rows.extend([] for _ in range(index + 1 - len(sheet.rows)))
                sheet.rows[index] = cells
                if _is_hidden(element, "ht"):
                    sheet.hidden_rows.add(index)
        elif name == "col" and _is_hidden(element, "width"):
            last = min(int(element.get("max", "0")), MAX_COLUMNS)
            sheet.hidden_columns.update(range(int(element.get("min", "1")) - 1, last))
        elif name == "mergeCell" and len(corners := _corners(element.get("ref", ""))) == 2:
            sheet.merged.append((*corners[0], *corners[1]))
        elif name == "hyperlink" and (link := relations.get(_relation_id(element))):
            sheet.comments[_corners(element.get("ref", ""))[0]] = link[1]
    for kind, target in relations.values():
        for _, comment in elements(book.package, target, "comment") if kind == "comments" else ():
            cell = _corners(comment.get("ref", ""))[0]
            sheet.comments[cell] = f"{_rich_text(comment)}\n{sheet.comments.get(cell, '')}".strip()
    return len(sheet.rows) * width


def read_xlsx(package: ZipFile, file: str) -> list[Sheet]:
    main = dict(_relations(package, "").values())["officeDocument"]
    relations = _relations(package, main)
    parts = dict(relations.values())
    listed: list[tuple[Sheet, str]] = []
    from_1904 = False
    for name, element in elements(package, main, "sheet", "workbookPr"):
        if name == "workbookPr":
            from_1904 |= element.get("date1904") in _TRUE
        elif (relation := relations.get(_relation_id(element))) and relation[0] == "worksheet":
            hidden = element.get("state", "visible") != "visible"
            listed.append((Sheet(element.get("name", ""), [], hidden), relation[1]))
    shared = elements(package, parts["sharedStrings"], "si") if "sharedStrings" in parts else ()
    formats = _formats(package, parts["styles"]) if "styles" in parts else {}
    book = _Book(file, package, [_rich_text(string) for _, string in shared], formats, from_1904)
    cells = 0
    for sheet, part in listed:
        cells += _fill(sheet, part, book, cells)
    return [sheet for sheet, _ in listed]
