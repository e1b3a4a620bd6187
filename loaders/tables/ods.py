"""Reads OpenDocument spreadsheets, which hold each cell's text as it is shown."""

import re
from zipfile import ZipFile

from lxml import etree

from faszikel.loaders.tables.colours import merge_styles
from faszikel.loaders.tables.grid import MAX_COLUMNS, CellStyle, DateCell, Sheet, check_size, clean_text
from faszikel.loaders.tables.number_formats import format_cell_number
from faszikel.loaders.tables.ods_styles import OdsStyles
from faszikel.loaders.tables.zipped_xml import iter_elements

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_LINK_TARGET = "{http://www.w3.org/1999/xlink}href"
_SHAPE_TAGS = ("{*}text-box", "{*}custom-shape", "{*}rect")
_WHITESPACE_BY_TAG = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_UNAMBIGUOUS_DATE = re.compile(r"\d{4}|\d\d?\.\d{4}|\d\d?\. ?\d\d?\. ?\d{4}|\d{4}-\d\d")
_PLAIN_NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)?")
_LETTER_OTHER_THAN_EXPONENT = re.compile("[A-DF-Za-z]")


def _read_inline_text(element: etree._Element) -> str:
    text = element.text or ""
    for child in element:
        whitespace = _WHITESPACE_BY_TAG.get(child.tag, "") * min(int(child.get(f"{_TEXT}c", "1")), 100)
        text += (whitespace or _read_inline_text(child)) + (child.tail or "")
    return text


def _read_paragraphs(element: etree._Element) -> str:
    return clean_text("\n".join([_read_inline_text(child) for child in element if child.tag == f"{_TEXT}p"]))


def _read_cell(cell: etree._Element) -> str:
    """Return the text that a cell shows, or its stored value where that text is ambiguous or rounded."""
    kind, shown = cell.get(f"{_OFFICE}value-type"), _read_paragraphs(cell)
    if kind == "date":
        iso_date = cell.get(f"{_OFFICE}date-value", "").partition("T00:00:00")[0].replace("T", " ")
        return DateCell(shown if _UNAMBIGUOUS_DATE.fullmatch(shown) else iso_date)
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", shown)
    if kind == "float" and not shown.startswith("#"):
        value = float(cell.get(f"{_OFFICE}value", "0"))
        # The shown text may be rounded or grouped, but only it has the zeros of "007" and "1.10".
        is_exact = _PLAIN_NUMBER.fullmatch(shown) and float(shown.replace(",", ".")) == value
        if is_exact or _LETTER_OTHER_THAN_EXPONENT.search(shown):
            return shown
        return format_cell_number(value)
    return shown or clean_text(cell.get(f"{_OFFICE}string-value", ""))


def _read_count(element: etree._Element, name: str) -> int:
    """Return an attribute such as table:number-columns-repeated, which is 1 unless it is stated."""
    return int(element.get(f"{_TABLE}number-{name}", "1"))


def _is_hidden(element: etree._Element) -> bool:
    """True if a row or column is hidden, filtered out, or in a collapsed group."""
    is_collapsed = any(group.get(f"{_TABLE}display") == "false" for group in element.iterancestors())
    return is_collapsed or element.get(f"{_TABLE}visibility", "visible") != "visible"


def _read_row(element: etree._Element, row: int, sheet: Sheet, file: str) -> list[str]:
    """Return the texts of a row's cells, and add its merged cells to the sheet."""
    cells: list[str] = []
    column = 0
    for cell in element:
        repeats = _read_count(cell, "columns-repeated")
        if cell.tag == f"{_TABLE}table-cell" and (text := _read_cell(cell)):
            if column + repeats > MAX_COLUMNS:
                check_size(file, row + 1, column + repeats, sheet.name)
            cells += [""] * (column - len(cells)) + [text] * repeats
            height, width = _read_count(cell, "rows-spanned"), _read_count(cell, "columns-spanned")
            if height * width > 1:
                sheet.merged.append((row, column, row + height - 1, column + width - 1))
        column += repeats
    return cells


def _read_styles(
    element: etree._Element, styles: OdsStyles, column_styles: dict[int, CellStyle], width: int
) -> dict[int, CellStyle]:
    """Return the styles of a row's first `width` cells. A cell without one has that of its row or column."""
    by_name, found = styles.by_name, {}
    row_default = element.get(f"{_TABLE}default-cell-style-name")
    row_style = by_name.get(element.get(f"{_TABLE}style-name"))
    has_spans = element.find(f".//{_TEXT}span") is not None
    column = 0
    for cell in element:
        name, repeats = cell.get(f"{_TABLE}style-name", row_default), _read_count(cell, "columns-repeated")
        spans = cell.iterfind(f"{_TEXT}p//{_TEXT}span") if has_spans else ()
        span_styles = [style for span in spans if (style := by_name.get(span.get(f"{_TEXT}style-name")))]
        for index in range(column, min(column + repeats, width)):
            style = (by_name.get(name) if name else column_styles.get(index)) or row_style
            for span_style in span_styles:
                style = merge_styles(style, span_style)
            if style:
                found[index] = style
        column += repeats
    return found


def _add_text_boxes(element: etree._Element, sheet: Sheet) -> None:
    """Add the text of the shapes that are anchored in a row, or on the sheet."""
    sheet.text_boxes += filter(None, map(_read_paragraphs, element.iter(*_SHAPE_TAGS)))


def _add_comments(element: etree._Element, row: int, sheet: Sheet) -> None:
    """Add a row's comments, and the targets of its links, to the sheet."""
    for comment in element.iter(f"{_OFFICE}annotation", f"{_TEXT}a"):
        for cell in comment.iterancestors(f"{_TABLE}table-cell"):
            column = sum(_read_count(left, "columns-repeated") for left in cell.itersiblings(preceding=True))
            target = comment.get(_LINK_TARGET)
            texts = sheet.links if target else sheet.comments
            texts[row, column] = (
                f"{texts.get((row, column), '')}\n{target or _read_paragraphs(comment)}".strip()
            )


def read_ods(package: ZipFile, file: str) -> list[Sheet]:
    """Return the sheets of an ODS workbook, hidden ones included."""
    sheets, hidden_styles, cells_before = [], set(), 0
    sheet, next_row, next_column, width = Sheet("", []), 0, 0, 0
    styles = OdsStyles(package)
    column_styles: dict[int, CellStyle] = {}
    names = ("style", "shapes", "table-column", "table-row", "table")
    for name, element in iter_elements(package, "content.xml", *names):
        if name == "shapes":
            _add_text_boxes(element, sheet)
        elif name == "style":
            styles.add(element)
            if any(child.get(f"{_TABLE}display") == "false" for child in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
        elif name == "table-column":
            column = next_column
            next_column += _read_count(element, "columns-repeated")
            if _is_hidden(element):
                sheet.hidden_columns.update(range(column, min(next_column, MAX_COLUMNS)))
            if style := styles.by_name.get(element.get(f"{_TABLE}default-cell-style-name")):
                column_styles |= dict.fromkeys(range(column, min(next_column, MAX_COLUMNS)), style)
        elif name == "table-row":
            row = next_row
            next_row += _read_count(element, "rows-repeated")
            sheet.name = sheet.name or next(element.iterancestors(f"{_TABLE}table")).get(f"{_TABLE}name", "")
            if cells := _read_row(element, row, sheet, file):
                width = max(width, len(cells))
                check_size(file, next_row, width, sheet.name, cells_before)
                sheet.rows.extend([] for _ in range(row - len(sheet.rows)))
                sheet.rows.extend(list(cells) for _ in range(row, next_row))
                if styles.by_name and (found := _read_styles(element, styles, column_styles, width + 1)):
                    for repeated in range(row, next_row):
                        sheet.set_styles(repeated, found)
                if _is_hidden(element):
                    sheet.hidden_rows.update(range(row, next_row))
            _add_comments(element, row, sheet)
            _add_text_boxes(element, sheet)
        else:  # A table's element comes when it ends, after its columns and rows.
            sheet.hidden = element.get(f"{_TABLE}style-name") in hidden_styles
            sheet.page_texts = styles.page_texts(element.get(f"{_TABLE}style-name"))
            column_styles.clear()
            sheets.append(sheet)
            cells_before += len(sheet.rows) * width
            sheet, next_row, next_column, width = Sheet("", []), 0, 0, 0
    return sheets
