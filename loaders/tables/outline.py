"""Reads tables whose layout shows the tree: by rows of headings, a column for each level, or a class named once."""

import re
from collections.abc import Container
from itertools import pairwise

from faszikel.core.i18n import tr
from faszikel.loaders.model import ParsedUnit
from faszikel.loaders.tables.headings import TableColumn, states_restriction, suggests_restriction
from faszikel.loaders.tables.sheet_table import RowCells, SheetTable
from faszikel.ontology.levels import level_index

_NUMBERED_HEADING = re.compile(r"(?:[0-9]+(?:\.[0-9]+)*\.?|[IVX]+\.) +[^\W\d]{4}.*", re.S)
_WORD = re.compile(r"[^\W\d]{4}")
_ONLY_WORDS = re.compile(r"[^\W\d]{4}\D*")


def _states_tree(table: SheetTable) -> bool:
    """True if a column gives each row's IRI, parent or level, so that the layout need not be read."""
    return any(map(table.find_column, ("iri", "statedParent", "levelAsStated")))


def _find_group_columns(table: SheetTable) -> list[TableColumn]:
    """Return the public columns that name a row's fonds and classes, from the top down."""
    fonds = [column for column in table.columns if column.name == "fondsTitle"]
    classes = [column for column in table.columns if column.name == "classification"]
    return [column for column in fonds + classes if table.values(column) and not column.internal]


def is_numbered_heading(text: str) -> bool:
    """True for a text such as "1.2 Schulen"."""
    return _NUMBERED_HEADING.fullmatch(text) is not None


def _may_restrict(column: TableColumn) -> bool:
    return states_restriction(column.field) or (not column.field and suggests_restriction(column.heading))


def find_section_rows(table: SheetTable) -> dict[int, int]:
    """Return the rows that hold a heading for the rows below, each with the index of the heading's column.

    Such a heading is merged across columns, is numbered, or consists of words in a column of reference codes.
    Beside it may stand a restriction for its section, and beside a numbered heading in place of a code a remark too.
    """
    sheet, codes, titles = table.sheet, table.find_column("reference"), table.find_column("title")
    if len(table.columns) < 2:
        return {}
    min_span = min(3, len(table.columns))
    candidates = {top for top, left, _, right in sheet.merged if right - left + 1 >= min_span}
    if codes and not table.find_column("iri"):
        candidates.update(table.rows_with(codes, _NUMBERED_HEADING.fullmatch))
        rows_with_words = table.rows_with(codes, _ONLY_WORDS.fullmatch)
        if 2 * len(rows_with_words) <= len(table.body_rows):
            candidates.update(rows_with_words)
        if titles:
            candidates.update(table.rows_with(titles, _NUMBERED_HEADING.fullmatch))
    restricting = {column.index for column in table.columns if _may_restrict(column)}
    remarks = {column.index for column in table.columns if column.name in ("", "note", "internalNote")}
    sections = {}
    for row in candidates.intersection(table.body_rows):
        filled = [index for index, cell in enumerate(sheet.rows[row]) if cell]
        if len(filled) > 1:
            replaces_code = codes and titles and is_numbered_heading(table.cell(row, codes.index))
            beside = restricting | remarks if replaces_code else restricting
            filled = [index for index in filled if index not in beside]
        if len(filled) == 1:
            sections[row] = filled[0]
    return sections


def find_lone_rows(table: SheetTable) -> dict[int, str]:
    """Return the text of each row that is a heading or a remark between the rows, and describes no file."""
    if _states_tree(table):
        lone = {}
    else:
        lone = {row: table.cell(row, index) for row, index in find_section_rows(table).items()}
    if len(table.columns) > 1 and not table.find_column("iri"):
        codes, rows = table.find_column("reference"), table.sheet.rows
        single = [row for row in table.body_rows if len(rows[row]) - rows[row].count("") == 1]
        for row in single if 2 * len(single) <= len(table.body_rows) else ():
            text = max(rows[row])
            if (codes or _is_set_apart(table, row)) and _WORD.search(text):
                lone[row] = text
    return dict(sorted(lone.items()))


def _is_set_apart(table: SheetTable, row: int) -> bool:
    return not any(table.sheet.rows[row - 1]) or row == table.body_rows[-1]


def find_level_columns(table: SheetTable) -> list[TableColumn]:
    """Return the columns for the levels, from the top down, if each row has its title in the one for its level."""
    titles, rows = table.find_column("title"), table.body_rows
    if not titles or titles.internal or _states_tree(table):
        return []
    groups = [
        column for column in _find_group_columns(table) if len(table.rows_with(column, bool)) < len(rows)
    ]
    starts_with_group = any(table.cell(rows[0], column.index) for column in groups)
    if not starts_with_group:
        return []
    columns = [*groups, titles]
    for row in rows:
        if sum(bool(table.cell(row, column.index)) for column in columns) > 1:
            return []
    return columns


class RowHierarchy:
    """Builds the tree of a table that has a column for each level, one row after the other."""

    def __init__(self, level_columns: list[TableColumn]) -> None:
        self._level_columns = level_columns
        self._ancestors: list[tuple[int, ParsedUnit]] = []  # each with its depth, from the top down

    def add_row(self, unit: ParsedUnit, cells: RowCells) -> RowCells:
        """Set the unit's parent and level. Return its cells, with the one in a level's column as the title."""
        filled = (column for column, _ in cells if column in self._level_columns)
        own_column = next(filled, self._level_columns[-1])
        own_depth = self._level_columns.index(own_column)
        self._ancestors = [(depth, above) for depth, above in self._ancestors if depth < own_depth]
        if self._ancestors:
            _, unit.parent = self._ancestors[-1]
        self._ancestors.append((own_depth, unit))
        if own_column.name == "fondsTitle":
            unit.level = "fonds"
        elif own_column.name != "title":
            level = level_index().find(own_column.heading)
            unit.level = level.name if level else "class"
        return [(column.read_as("title") if column is own_column else column, text) for column, text in cells]


def _names_each_group_once(table: SheetTable, column: TableColumn, rows: list[int], is_top: bool) -> bool:
    """True if no value repeats the one before it, and at least half of the cells are empty.

    The topmost such column must also be filled in the first row, and name more than one group.
    """
    cells = [table.cell(row, column.index) for row in rows]
    if is_top and not (cells[0] and len(table.values(column)) > 1):
        return False
    has_repeats = any(above == below for above, below in pairwise(filter(None, cells)))
    return not has_repeats and 2 * cells.count("") >= len(cells)


def _fill_column_down(
    table: SheetTable, column: TableColumn, higher: list[TableColumn], rows: list[int]
) -> None:
    """Copy each value into the empty cells below it, until one of the `higher` columns changes."""
    value = ""
    previous_groups: list[str] = []
    for row in rows:
        groups = [table.cell(row, other.index) for other in higher]
        if groups != previous_groups:
            value = ""
        value = table.cell(row, column.index) or value
        table.set_cell(row, column.index, value)
        previous_groups = groups


def fill_groups_down(table: SheetTable, section_rows: Container[int]) -> None:
    """Repeat a fonds or class that is named only in its first row. Merged cells look like that once saved as CSV."""
    rows = [row for row in table.body_rows if row not in section_rows]
    if not rows or _states_tree(table):
        return
    columns = _find_group_columns(table)
    is_top = True
    for position, column in enumerate(columns):
        if _names_each_group_once(table, column, rows, is_top):
            _fill_column_down(table, column, columns[:position], rows)
            is_top = False
            table.sheet.add_notice(
                tr(
                    'Empty cells in "{heading}" were taken to mean the value above them.',
                    heading=column.heading,
                )
            )
