"""A sheet as rows of text, and the limits on its size."""

import re
from dataclasses import dataclass, field
from unicodedata import normalize

from faszikel.core.csv_writer import (
    unescape_formula,
)
from faszikel.core.errors import InputError
from faszikel.core.i18n import Text

MAX_BYTES = 512 * 2**20  # of a text file, or of a workbook once unpacked
MAX_ROWS = 500_000
MAX_COLUMNS = 1_000
MAX_CELLS = 20_000_000  # rows times columns, over all sheets
MAX_CELL_CHARACTERS = 1_000_000

# Stands for a formula that was saved without its result, like the spreadsheets' own error values.
UNCALCULATED = "#FORMULA!"

_LINE_END = re.compile("\r\n?|[\x0b\x0c\u2028\u2029]")
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\u00ad\u200b\u2060\ufeff]")
_AS_FORMULA = re.compile(r'="([^"]*)"')


class DateCell(str):
    """The text of a cell that the spreadsheet holds as a date: what was typed into it is no longer known."""

    __slots__ = ()


@dataclass(slots=True)
class Sheet:
    """`rows[0][0]` is cell A1. Rows may differ in length. Rows and columns are counted from 0 here."""

    name: str  # empty for a text file
    rows: list[list[str]]
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  # top, left, bottom, right
    comments: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column
    notices: list[Text] = field(default_factory=list)

    def place(self, row: int) -> str:
        return f'sheet "{self.name}", row {row + 1}' if self.name else f"row {row + 1}"

    def tell(self, text: str) -> None:
        self.notices.append(f'Sheet "{self.name}": {text}' if self.name else text)


def unguard(text: str) -> str:
    # Database exports write ="007" so that Excel keeps the zeros.
    if text[:1] == "=" and (match := _AS_FORMULA.fullmatch(text)):
        return match[1]
    return unescape_formula(text)


def tidy(text: str) -> str:
    """Without what cannot be seen: outer spaces, control characters, and the kind of line end."""
    if not text.isprintable():
        text = _INVISIBLE.sub("", _LINE_END.sub("\n", text)).replace("\u00a0", " ").replace("\u202f", " ")
    return text.strip() if text.isascii() else normalize("NFC", text.strip())


def column_letter(index: int) -> str:
    above, last = divmod(index, 26)
    return (column_letter(above - 1) if above else "") + chr(ord("A") + last)


def column_index(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1])) - 1


def row_numbers(rows: list[int]) -> str:
    """ "row 3", or "rows 3, 4, 9 and 12 more"."""
    shown = ", ".join(str(row + 1) for row in rows[:5])
    if len(rows) == 1:
        return f"row {shown}"
    return f"rows {shown} and {len(rows) - 5:,} more" if len(rows) > 5 else f"rows {shown}"


def check_size(file: str, rows: int, columns: int, sheet: str = "", cells_before: int = 0) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS or cells_before + rows * columns > MAX_CELLS:
        cause = (
            f"The table reaches cell {column_letter(max(columns, 1) - 1)}{rows}, but Faszikel reads at most"
            f" {MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells."
            " Delete stray cells outside the table, or split the file."
        )
        raise InputError(file, cause, f'sheet "{sheet}"' if sheet else None)


def too_large(file: str) -> InputError:
    return InputError(file, f"The table takes more than {MAX_BYTES // 2**20} MB; split the file.")
