"""A table within a sheet: its headings, its columns, and the rows that hold descriptions."""

from collections.abc import Callable
from dataclasses import dataclass, field

from faszikel.loaders.tables.grid import Sheet
from faszikel.loaders.tables.headings import TableColumn

RowCells = list[tuple[TableColumn, str]]  # the filled cells of a row, each with its column


@dataclass(eq=False)
class SheetTable:
    """Rows are given by their index in the sheet. A sheet may hold several tables, one below the other."""

    sheet: Sheet
    headings: list[str]  # one for each column; empty where it has none
    header_rows: range
    known_headings: int = 0  # how many of the headings were understood
    body_rows: list[int] = field(default_factory=list)
    surrounding_rows: list[int] = field(default_factory=list)  # titles, hints and totals
    columns: list[TableColumn] = field(default_factory=list)
    default_level: str = "file"  # of a row that states none
    _values_by_column: dict[int, list[str]] = field(default_factory=dict)

    def cell(self, row: int, column: int) -> str:
        """Return a cell's text, which is empty beyond the end of its row."""
        cells = self.sheet.rows[row]
        return cells[column] if column < len(cells) else ""

    def set_cell(self, row: int, column: int, text: str) -> None:
        cells = self.sheet.rows[row]
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text

    def replace_cells(self, column: TableColumn, text_by_row: dict[int, str]) -> None:
        """Set cells of a column, and have its distinct values collected again."""
        for row, text in text_by_row.items():
            self.set_cell(row, column.index, text)
        self._values_by_column.pop(column.index, None)

    def values(self, column: TableColumn) -> list[str]:
        """Return a column's distinct values, in the order of the rows. They are collected only once."""
        index = column.index
        if index not in self._values_by_column:
            rows = map(self.sheet.rows.__getitem__, self.body_rows)
            distinct = dict.fromkeys(cells[index] for cells in rows if index < len(cells))
            self._values_by_column[index] = [value for value in distinct if value]
        return self._values_by_column[index]

    def find_column(self, field_name: str) -> TableColumn | None:
        """Return the first column that holds this field as a whole and is not empty."""
        for column in self.columns:
            if column.name == field_name and not column.part and self.values(column):
                return column
        return None

    def replace_column(self, old: TableColumn, new: TableColumn) -> None:
        self.columns[self.columns.index(old)] = new

    def rows_with(self, column: TableColumn, test: Callable[[str], object]) -> list[int]:
        """Return the rows whose cell in this column is filled and passes the test."""
        matching = set(filter(test, self.values(column)))
        if not matching:
            return []
        return [row for row in self.body_rows if self.cell(row, column.index) in matching]
