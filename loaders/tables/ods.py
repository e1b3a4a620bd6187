"""Reads OpenDocument spreadsheets, which hold each cell's text as it is shown."""

import re
from zipfile import ZipFile

from lxml import etree

from faszikel.loaders.tables.grid import MAX_COLUMNS, DateCell, Sheet, check_size, tidy
from faszikel.loaders.tables.number_formats import number_text
from faszikel.loaders.tables.zipped_xml import elements

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_LINK = "{http://www.w3.org/1999/xlink}href"
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_FULL_DATE = re.compile(r"\d{4}|\d\d?\.\d{4}|\d\d?\. ?\d\d?\. ?\d{4}|\d{4}-\d\d")


def _inline(element: etree._Element) -> str:
    text = element.text or ""
    for child in element:
        space = _SPACES.get(child.tag, "") * min(int(child.get(f"{_TEXT}c", "1")), 100)
        text += (space or _inline(child)) + (child.tail or "")
    return text


def _paragraphs(element: etree._Element) -> str:
    return tidy("\n".join([_inline(child) for child in element if child.tag == f"{_TEXT}p"]))


def _text(cell: etree._Element) -> str:
    kind, shown = cell.get(f"{_OFFICE}value-type"), _paragraphs(cell)
    if kind == "date":
        day = cell.get(f"{_OFFICE}date-value", "").partition("T00:00:00")[0].replace("T", " ")
        return DateCell(shown if _FULL_DATE.fullmatch(shown) else day)
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", shown)
    if kind == "float" and not shown.startswith("#"):
        value = float(cell.get(f"{_OFFICE}value", "0"))
        # What is shown may be rounded or grouped, but it alone has the zeros of "007" and "1.10".
        exact = re.fullmatch(r"[0-9]+(?:[.,][0-9]+)?", shown) and float(shown.replace(",", ".")) == value
        return shown if exact or re.search("[A-DF-Za-z]", shown) else number_text(value)
    return shown or tidy(cell.get(f"{_OFFICE}string-value", ""))


def _count(element: etree._Element, name: str) -> int:
    return int(element.get(f"{_TABLE}number-{name}", "1"))


def _is_hidden(element: etree._Element) -> bool:
    folded = any(group.get(f"{_TABLE}display") == "false" for group in element.iterancestors())
    return folded or element.get(f"{_TABLE}visibility", "visible") != "visible"


def _cells(row: etree._Element, index: int, sheet: Sheet, file: str) -> list[str]:
    cells: list[str] = []
    column = 0
    for cell in row:
        repeats = _count(cell, "columns-repeated")
        if cell.tag == f"{_TABLE}table-cell" and (text := _text(cell)):
            if column + repeats > MAX_COLUMNS:
                check_size(file, index + 1, column + repeats, sheet.name)
            cells += [""] * (column - len(cells)) + [text] * repeats
            height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if height * width > 1:
                sheet.merged.append((index, column, index + height - 1, column + width - 1))
        column += repeats
    return cells


def _remarks(row: etree._Element, index: int, sheet: Sheet) -> None:
    for remark in row.iter(f"{_OFFICE}annotation", f"{_TEXT}a"):
        for cell in remark.iterancestors(f"{_TABLE}table-cell"):
            place = index, sum(_count(left, "columns-repeated") for left in cell.itersiblings(preceding=True))
            text = remark.get(_LINK) or _paragraphs(remark)
            sheet.comments[place] = f"{sheet.comments.get(place, '')}\n{text}".strip()


def read_ods(package: ZipFile, file: str) -> list[Sheet]:
    sheets, hidden_styles, cells_before = [], set(), 0
    sheet, index, column, width = Sheet("", []), 0, 0, 0
    for name, element in elements(package, "content.xml", "style", "table-column", "table-row", "table"):
        if name == "style":
            if any(child.get(f"{_TABLE}display") == "false" for child in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
        elif name == "table-column":
            start, column = column, column + _count(element, "columns-repeated")
            if _is_hidden(element):
                sheet.hidden_columns.update(range(start, min(column, MAX_COLUMNS)))
        elif name == "table-row":
            start, index = index, index + _count(element, "rows-repeated")
            sheet.name = sheet.name or next(element.iterancestors(f"{_TABLE}table")).get(f"{_TABLE}name", "")
            if cells := _cells(element, start, sheet, file):
                width = max(width, len(cells))
                check_size(file, index, width, sheet.name, cells_before)
                sheet.rows.extend([] for _ in range(start - len(sheet.rows)))
                sheet.rows.extend(list(cells) for _ in range(start, index))
                _remarks(element, start, sheet)
                if _is_hidden(element):
                    sheet.hidden_rows.update(range(start, index))
        else:
            sheet.hidden = element.get(f"{_TABLE}style-name") in hidden_styles
            sheets.append(sheet)
            cells_before += len(sheet.rows) * width
            sheet, index, column, width = Sheet("", []), 0, 0, 0
    return sheets
