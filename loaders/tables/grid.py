"""A sheet as rows of text: its cells' text, their addresses, and the limits on its size."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple
from unicodedata import normalize

from faszikel.core.csv_writer import unescape_formula
from faszikel.core.errors import InputError
from faszikel.core.i18n import Text, tr

MAX_BYTES = 512 * 2**20  # of a text file, or of a workbook once unpacked
MAX_ROWS = 500_000
MAX_COLUMNS = 1_000
MAX_CELLS = 20_000_000  # rows times columns, over all sheets
MAX_CELL_CHARACTERS = 1_000_000

# The text of a formula that was saved without its result. It looks like the spreadsheets' own error values.
UNCALCULATED = "#FORMULA!"

BOLD, ITALIC, UNDERLINED = "bold", "italic", "underlined"

_MAX_LISTED_ROWS = 5
_LINE_END = re.compile("\r\n?|[\x0b\x0c\u2028\u2029]")
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\u00ad\u200b\u2060\ufeff]")
_TEXT_AS_FORMULA = re.compile(r'="([^"]*)"')


class DateCell(str):
    """The text of a cell that the spreadsheet stores as a date. The text that was typed is no longer known."""

    __slots__ = ()


class CellStyle(NamedTuple):
    """What sets a cell apart. A colour is written as "FF0000". It is empty for a white fill and for black text."""

    fill: str = ""
    font: str = ""
    struck: bool = False
    faces: frozenset[str] = frozenset()  # of BOLD, ITALIC and UNDERLINED


@dataclass(slots=True)
class Sheet:
    """A worksheet or a text file. Rows and columns count from 0, so `rows[0][0]` is cell A1."""

    name: str  # empty for a text file
    rows: list[list[str]]  # they may differ in length
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  # top, left, bottom, right
    comments: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column
    links: dict[tuple[int, int], str] = field(default_factory=dict)  # their targets, by row and column
    # By row and then by column, for the cells that are not plain. Rows may share a mapping, so none is changed.
    styles: dict[int, Mapping[int, CellStyle]] = field(default_factory=dict)
    page_texts: list[str] = field(default_factory=list)  # the header and footer with which it is printed
    text_boxes: list[str] = field(default_factory=list)
    notices: list[Text] = field(default_factory=list)

    def style(self, row: int, column: int) -> CellStyle | None:
        """Return a cell's style, or None if it is plain."""
        return self.styles[row].get(column) if row in self.styles else None

    def set_styles(self, row: int, styles: Mapping[int, CellStyle]) -> None:
        """Set the styles of a row's cells. To save memory, a row shares them with a like row just above it."""
        for above in (self.styles.get(row - 1), self.styles.get(row - 2)):
            if above == styles:
                styles = above
        self.styles[row] = styles

    def place(self, row: int) -> Text:
        """Return the words by which a message names a row, counted as the spreadsheet shows it."""
        if self.name:
            return tr('sheet "{sheet}", row {row}', sheet=self.name, row=row + 1)
        return tr("row {row}", row=row + 1)

    def add_notice(self, notice: Text) -> None:
        """Add a notice for the person who loads the file. In a workbook, it starts with the sheet's name."""
        if self.name:
            notice = tr('Sheet "{sheet}": {notice}', sheet=self.name, notice=notice)
        self.notices.append(notice)


def remove_formula_guard(text: str) -> str:
    """Remove the marks that keep a spreadsheet from taking a CSV cell for a formula or a number."""
    # Database exports write ="007" so that Excel keeps the zeros.
    if text[:1] == "=" and (match := _TEXT_AS_FORMULA.fullmatch(text)):
        return match[1]
    return unescape_formula(text)


def clean_text(text: str) -> str:
    """Remove differences that nobody can see: outer spaces, control characters, and the kind of line end."""
    if not text.isprintable():
        text = _INVISIBLE.sub("", _LINE_END.sub("\n", text)).replace("\u00a0", " ").replace("\u202f", " ")
    return text.strip() if text.isascii() else normalize("NFC", text.strip())


def column_letter(index: int) -> str:
    """Return "A" for column 0, and "AA" for column 26."""
    leading, last = divmod(index, 26)
    prefix = column_letter(leading - 1) if leading else ""
    return prefix + chr(ord("A") + last)


def column_index(letters: str) -> int:
    """Return 0 for column "A", and 26 for column "AA"."""
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def describe_rows(rows: list[int]) -> Text:
    """Return "row 3", "rows 3, 4", or "rows 3, 4, 5, 6, 9 and 12 more"."""
    if len(rows) == 1:
        return tr("row {row}", row=rows[0] + 1)
    listed = ", ".join(str(row + 1) for row in rows[:_MAX_LISTED_ROWS])
    if len(rows) > _MAX_LISTED_ROWS:
        return tr("rows {rows} and {count:,} more", rows=listed, count=len(rows) - _MAX_LISTED_ROWS)
    return tr("rows {rows}", rows=listed)


def check_size(file: str, rows: int, columns: int, sheet: str = "", cells_before: int = 0) -> None:
    """Refuse a sheet that exceeds the limits. `cells_before` counts the cells of the earlier sheets."""
    if rows > MAX_ROWS or columns > MAX_COLUMNS or cells_before + rows * columns > MAX_CELLS:
        last_cell = f"{column_letter(max(columns, 1) - 1)}{rows}"
        cause = tr(
            "The table reaches cell {cell}, but Faszikel reads at most {rows:,} rows, {columns:,} columns and"
            " {cells:,} cells. Delete stray cells outside the table, or split the file.",
            cell=last_cell,
            rows=MAX_ROWS,
            columns=MAX_COLUMNS,
            cells=MAX_CELLS,
        )
        raise InputError(file, cause, tr('sheet "{sheet}"', sheet=sheet) if sheet else None)


def file_too_large_error(file: str) -> InputError:
    """Return the error for a file of more than `MAX_BYTES`."""
    cause = tr("The table takes more than {size} MB; split the file.", size=MAX_BYTES // 2**20)
    return InputError(file, cause)
