"""Collects the texts that stand around a table: lines, print headers, text boxes, and sheets that are not read."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from faszikel.loaders.signs import FILL, LINE, OTHER_SHEET, PRINT_HEADER, TEXT_BOX
from faszikel.loaders.tables.grid import Sheet
from faszikel.loaders.tables.legends import SAMPLE_TEXT
from faszikel.loaders.tables.sheet_table import SheetTable
from faszikel.loaders.tables.styled_rows import name_colours

# Words by which a text says that it is about more than the row or column in which it stands.
ABOUT_ALL_ROWS = re.compile(
    r"\b(?:alle[ns]?|sämtliche\w*|gesamte\w*|ganze\w*|all|whole|entire|liste?|tabelle|table|bestand|findbuch)\b",
    re.I,
)
_MOST_CELLS_OF_STATEMENT = 3
_MOST_CELLS_OF_LINE = 8  # a wider row holds spare headings or hints, and counts like another sheet
_MOST_ROWS_OF_OTHER_SHEET = 5000


class SurroundingText(NamedTuple):
    """A text outside a table's rows."""

    kind: str  # of sign
    text: str
    sample: str = ""  # the name of a colour that is shown beside or behind it, as in a legend
    first_cell: str = ""  # on another sheet, this may be the heading or the code that the text is about
    sheet: str = ""  # the name of that other sheet


def _is_label(cell: str) -> bool:
    """True for words, and for a digit that a legend explains."""
    return cell[-1].isalpha() or (len(cell) == 1 and cell.isdecimal())


def join_cells(cells: Iterable[str]) -> list[str]:
    """Return the statements in a row of a form's head. A label is joined with the value after it."""
    filled = list(filter(None, cells))
    if len(filled) == 2 and filled[1][0] != "=" and _is_label(filled[0]):
        return [": ".join(filled)]
    statements: list[str] = []
    for cell in filled:
        if statements and not cell.endswith(":"):
            statements[-1] += f" {cell}"
        else:
            statements.append(cell)
    return statements


def _find_sample(sheet: Sheet, row: int, may_be_title: bool) -> str:
    """Return the colour that a line shows as a legend does. A title's own colour explains nothing."""
    cells, styles = sheet.rows[row], sheet.styles.get(row, {})
    first_text = next((column for column, cell in enumerate(cells) if cell), 0)
    texts = list(filter(None, cells))
    # The sample may hold a word of its own, as in "Beispiel | = gesperrt".
    has_sample_text = len(texts) == 2 and (texts[1][0] == "=" or SAMPLE_TEXT.fullmatch(texts[0]))
    line_column = cells.index(texts[1], first_text + 1) if has_sample_text else first_text
    line_colours = name_colours(styles[line_column]) if line_column in styles else ()
    for column, style in sorted(styles.items()):
        is_swatch = column < line_column or (column == line_column + 1 and not any(cells[column:]))
        for kind, name in name_colours(style):
            if (
                is_swatch
                and (kind, name) not in line_colours
                and (kind == FILL or column == first_text < line_column)
            ):
                return name
            if kind == FILL and not may_be_title:
                return name
    return ""


def read_lines(sheet: Sheet, rows: Iterable[int], header_row: int) -> Iterator[SurroundingText]:
    """Yield the statements in rows around a table whose headings start in `header_row`."""
    follows_legend = False
    for row in sorted(rows):
        follows_legend |= any(cell.lower().startswith("legend") for cell in sheet.rows[row])
        label_count = sum(cell.endswith(":") for cell in sheet.rows[row])
        if sum(map(bool, sheet.rows[row])) > _MOST_CELLS_OF_LINE + 2 * label_count:
            yield from (SurroundingText(OTHER_SHEET, cell) for cell in sheet.rows[row] if cell)
            continue
        sample = _find_sample(sheet, row, may_be_title=row < header_row and not follows_legend)
        yield from (SurroundingText(LINE, text, sample) for text in join_cells(sheet.rows[row]))


def read_sheet_texts(sheet: Sheet, tables: Iterable[SheetTable]) -> Iterator[SurroundingText]:
    """Yield a sheet's print headers, its text boxes, and the comments that belong to none of its tables."""
    yield from (SurroundingText(PRINT_HEADER, text) for text in sheet.page_texts)
    yield from (SurroundingText(TEXT_BOX, text) for text in sheet.text_boxes)
    if sheet.comments:
        own_rows = {row for table in tables for row in (*table.header_rows, *table.body_rows)}
        yield from (
            SurroundingText(LINE, text) for (row, _), text in sheet.comments.items() if row not in own_rows
        )


def read_other_sheet(sheet: Sheet) -> Iterator[SurroundingText]:
    """Yield the statements on a sheet that describes no units. In a wide row, each cell is one."""
    for row, cells in enumerate(sheet.rows[:_MOST_ROWS_OF_OTHER_SHEET]):
        filled = list(filter(None, cells))
        texts = join_cells(filled) if len(filled) <= _MOST_CELLS_OF_STATEMENT else filled
        for text in texts:
            yield SurroundingText(
                OTHER_SHEET, text, _find_sample(sheet, row, row == 0), filled[0], sheet.name
            )
    yield from (SurroundingText(OTHER_SHEET, text) for text in (*sheet.text_boxes, *sheet.comments.values()))
