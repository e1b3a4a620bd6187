"""Finds the rows and cells that a colour or a strike-through sets apart, as against the table's mere design."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from faszikel.loaders.model import ParsedUnit
from faszikel.loaders.signs import BLACKED_OUT, FILL, FONT, STRUCK
from faszikel.loaders.tables.classification import depth_of
from faszikel.loaders.tables.colours import name_colour
from faszikel.loaders.tables.grid import CellStyle
from faszikel.loaders.tables.sheet_table import SheetTable
from faszikel.ontology.levels import levels

ColourMark = tuple[str, str]  # FILL or FONT, and the colour's name

# How many rows of a colour must alternate with others to be taken for stripes. Fewer may do so by chance.
_FEWEST_STRIPES = {"grey": 2, "blue": 2, "red": 5}
_FEWEST_OTHER_STRIPES = 3
_FEWEST_CELLS_OF_COLUMN = 3


@dataclass
class StyledRows:
    """What the styles of one table mark."""

    rows_by_colour: dict[ColourMark, set[int]] = field(default_factory=dict)
    columns_by_colour: dict[str, set[int]] = field(
        default_factory=dict
    )  # coloured as a whole, or their heading
    # By STRUCK or BLACKED_OUT: whole rows, and the row and column of single cells
    cancelled_rows: dict[str, set[int]] = field(default_factory=dict)
    cancelled_cells: dict[str, list[tuple[int, int]]] = field(default_factory=dict)


@lru_cache(maxsize=1024)
def _name_cancellation(style: CellStyle) -> str:
    """Return STRUCK, BLACKED_OUT for text in the colour of its background, or "" for neither."""
    if style.struck:
        return STRUCK
    fill, font = name_colour(style.fill or "FFFFFF"), name_colour(style.font or "000000")
    return BLACKED_OUT if fill == font and (fill in ("black", "white") or style.fill == style.font) else ""


@lru_cache(maxsize=1024)
def name_colours(style: CellStyle) -> tuple[ColourMark, ...]:
    """Return a style's colours by name. White text only goes with a dark fill, and so does not count."""
    if _name_cancellation(style) == BLACKED_OUT:
        return ()
    marks = ((kind, name_colour(rgb)) for kind, rgb in ((FILL, style.fill), (FONT, style.font)) if rgb)
    return tuple(mark for mark in marks if mark != (FONT, "white"))


def _are_stripes(rows: set[int], all_rows: list[int], colour: str) -> bool:
    """True if the rows are every second row of the table, or of the sheet."""
    if len(rows) < _FEWEST_STRIPES.get(colour, _FEWEST_OTHER_STRIPES):
        return False
    parity = min(rows) % 2
    return rows in (set(all_rows[::2]), set(all_rows[1::2]), {row for row in all_rows if row % 2 == parity})


def _shows_level(rows: set[int], units: Mapping[int, ParsedUnit], colour: str) -> bool:
    """True if the rows are headings, and the colour is that of all headings of their level, or is not red."""
    if any(depth_of(units[row]) >= levels()["file"].depth for row in rows):
        return False
    coloured_levels = {units[row].level for row in rows}
    is_on_all = all(row in rows for row, unit in units.items() if unit.level in coloured_levels)
    return colour in ("grey", "blue") or (is_on_all and (colour != "red" or len(rows) > 1))


def _collect_colours(
    table: SheetTable, units: Mapping[int, ParsedUnit]
) -> dict[int, dict[ColourMark, set[int]]]:
    """Return the rows that have each colour, by column. The colour of a link's text does not count."""
    sheet = table.sheet
    by_column: dict[int, dict[ColourMark, set[int]]] = {}
    for row in units.keys() & sheet.styles.keys():
        for column, style in sheet.styles[row].items():
            for mark in name_colours(style):
                text = table.cell(row, column)
                is_link = mark[1] != "red" and ((row, column) in sheet.links or "://" in text)
                if mark[0] == FILL or (text and not is_link):
                    by_column.setdefault(column, {}).setdefault(mark, set()).add(row)
    return by_column


def _add_colours(styled: StyledRows, table: SheetTable, units: Mapping[int, ParsedUnit]) -> None:
    files = [row for row, unit in units.items() if depth_of(unit) >= levels()["file"].depth] or list(units)
    for column, rows_by_mark in _collect_colours(table, units).items():
        filled = [row for row in files if table.cell(row, column)]
        whole = filled if len(filled) >= min(_FEWEST_CELLS_OF_COLUMN, len(files)) else files
        for kind in (FILL, FONT):
            colours = {name: rows for (of, name), rows in rows_by_mark.items() if of == kind}
            # Where every cell has a colour, the commonest is the column's own, unless that is red beside others.
            if colours and set().union(*colours.values()).issuperset(whole):
                sizes = Counter({name: len(rows) * (name != "red") for name, rows in colours.items()})
                [(usual, _)] = sizes.most_common(1)
                styled.columns_by_colour.setdefault(usual, set()).add(column)
                del colours[usual]
            for name, rows in colours.items():
                styled.rows_by_colour.setdefault((kind, name), set()).update(rows)
    for mark, rows in list(styled.rows_by_colour.items()):
        are_stripes = any(_are_stripes(rows, all_rows, mark[1]) for all_rows in (files, list(units)))
        if are_stripes or _shows_level(rows, units, mark[1]):
            del styled.rows_by_colour[mark]
    for row in table.header_rows:
        for column, style in table.sheet.styles.get(row, {}).items():
            for _, name in name_colours(style):
                styled.columns_by_colour.setdefault(name, set()).add(column)


def _add_cancellations(styled: StyledRows, table: SheetTable, row: int, code_column: int | None) -> None:
    """Add a row if its code or most of its cells are cancelled, and otherwise each cell that is."""
    columns_by_kind: dict[str, list[int]] = {}
    for column, style in table.sheet.styles[row].items():
        if (kind := _name_cancellation(style)) and table.cell(row, column):
            columns_by_kind.setdefault(kind, []).append(column)
    for kind, columns in columns_by_kind.items():
        if code_column in columns or 2 * len(columns) > sum(map(bool, table.sheet.rows[row])):
            styled.cancelled_rows.setdefault(kind, set()).add(row)
        else:
            styled.cancelled_cells.setdefault(kind, []).extend((row, column) for column in columns)


def find_styled_rows(table: SheetTable, units: Mapping[int, ParsedUnit]) -> StyledRows:
    """Return what the table's styles mark. `units` has the unit of each row, in the order of the rows."""
    styled = StyledRows()
    _add_colours(styled, table, units)
    codes = table.find_column("reference")
    for row in sorted(units.keys() & table.sheet.styles.keys()):
        _add_cancellations(styled, table, row, codes.index if codes else None)
    return styled
