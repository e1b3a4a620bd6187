"""Finds the rows and columns of a table that bear the mark which a legend explains."""

from collections.abc import Mapping

from faszikel.loaders import signs
from faszikel.loaders.model import ParsedUnit
from faszikel.loaders.tables.grid import BOLD, ITALIC, UNDERLINED
from faszikel.loaders.tables.headings import TableColumn
from faszikel.loaders.tables.legends import (
    ANY_COLOUR,
    HIDDEN,
    LegendEntry,
    compile_symbol,
)
from faszikel.loaders.tables.sheet_table import SheetTable
from faszikel.loaders.tables.styled_rows import StyledRows

STYLES_WITHOUT_COLOUR = (signs.STRUCK, HIDDEN, BOLD, ITALIC, UNDERLINED)
# What a legend may mean by a colour that no row has. People draw the lines between these differently.
_NEAR_COLOURS = {
    "orange": ("yellow", "red"),
    "yellow": ("orange",),
    "red": ("orange", "purple"),
    "purple": ("blue",),
}
_NUMBER_FIELDS = ("reference", "runningNumber", "sourceId", "statedParent", "levelAsStated", "date", "extent")


class MarkFinder:
    """Searches one table for colours, faces and symbols."""

    def __init__(self, table: SheetTable, units: Mapping[int, ParsedUnit], styled: StyledRows) -> None:
        self._table, self._units, self._styled = table, units, styled

    def with_nearest_colour(self, entry: LegendEntry) -> LegendEntry:
        """Return the entry with a similar colour that some row has, if no row has its own."""
        colours = {name for _, name in self._styled.rows_by_colour}
        if entry.style not in colours:
            near = (name for name in _NEAR_COLOURS.get(entry.style, ()) if name in colours)
            entry = entry._replace(style=next(near, entry.style))
        return entry

    def _find_styled(self, style: str) -> set[int]:
        """Return the rows that are hidden, struck through, or set in a face such as italics."""
        sheet = self._table.sheet
        if style == HIDDEN:
            return sheet.hidden_rows & self._units.keys()
        if style == signs.STRUCK:
            cells, titles = self._styled.cancelled_cells.get(style, ()), self._table.find_column("title")
            rows = {row for row, index in cells if titles and index == titles.index}
            return rows | self._styled.cancelled_rows.get(style, set())
        return {
            row
            for row in self._units.keys() & sheet.styles.keys()
            if any(
                style in own.faces and self._table.cell(row, index)
                for index, own in sheet.styles[row].items()
            )
        }

    def find_marked(
        self, entry: LegendEntry, columns: list[TableColumn]
    ) -> tuple[set[int], list[TableColumn]]:
        """Return the rows, and those of the columns, that bear the mark which a legend explains."""
        styled = self._styled
        if entry.style in STYLES_WITHOUT_COLOUR:
            return self._find_styled(entry.style), []
        if entry.style:
            by_colour = styled.rows_by_colour.items()
            rows = {row for (_, name), rows in by_colour if entry.style in (name, ANY_COLOUR) for row in rows}
            indexes = styled.columns_by_colour.get(entry.style, ())
            return rows, [] if rows else [column for column in columns if column.index in indexes]
        has_symbol = compile_symbol(entry.symbol).search
        searched = (
            column for column in columns if not (entry.symbol.isdigit() and column.name in _NUMBER_FIELDS)
        )
        rows = {row for column in searched for row in self._table.rows_with(column, has_symbol)}
        return rows, [column for column in columns if has_symbol(column.heading)]
