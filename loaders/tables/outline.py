"""Tables that are laid out for the eye: with rows of headings, a column for each level, or a class named once."""

import re
from itertools import pairwise

from faszikel.loaders.model import ParsedUnit
from faszikel.loaders.tables.headings import TableColumn
from faszikel.loaders.tables.layout import SheetTable
from faszikel.ontology.levels import level_index

_NUMBERED_HEADING = re.compile(r"(?:[0-9]+(?:\.[0-9]+)*\.?|[IVX]+\.) +[^\W\d]{4}.*", re.S)
_WORDS = re.compile(r"[^\W\d]{4}\D*")


def _states_tree(table: SheetTable) -> bool:
    return any(map(table.column, ("iri", "statedParent", "levelAsStated")))


def _groups(table: SheetTable) -> list[TableColumn]:
    """The columns that name what a row belongs to, from the top down."""
    named = (c for name in ("fondsTitle", "classification") for c in table.columns if c.name == name)
    return [column for column in named if table.values(column) and not column.internal]


def section_rows(table: SheetTable) -> set[int]:
    """Rows that hold nothing but a heading for those below: merged across, numbered, or words among codes."""
    sheet, code, title = table.sheet, table.column("reference"), table.column("title")
    found = {
        top for top, left, _, right in sheet.merged if right - left >= min(2, len(table.columns) - 1) > 0
    }
    if code and len(table.columns) > 1 and not table.column("iri"):
        found.update(table.rows_with(code, _NUMBERED_HEADING.fullmatch))
        worded = table.rows_with(code, _WORDS.fullmatch)
        found.update(worded if 2 * len(worded) <= len(table.body) else ())
        found.update(table.rows_with(title, _NUMBERED_HEADING.fullmatch) if title else ())
    return {row for row in found.intersection(table.body) if sum(map(bool, sheet.rows[row])) == 1}


def outline_columns(table: SheetTable) -> list[TableColumn]:
    """The columns of a table in which each row has its title in the column for its level, from the top down."""
    title = table.column("title")
    if not title or title.internal or _states_tree(table):
        return []
    steps = [c for c in _groups(table) if len(table.rows_with(c, bool)) < len(table.body)] + [title]
    if len(steps) < 2 or not any(table.cell(table.body[0], column.index) for column in steps[:-1]):
        return []
    alone = all(sum(bool(table.cell(row, column.index)) for column in steps) < 2 for row in table.body)
    return steps if alone else []


class RowHierarchy:
    """The rows that are open while such a table is read."""

    def __init__(self, steps: list[TableColumn]) -> None:
        self.steps = steps
        self.open: list[tuple[int, ParsedUnit]] = []

    def place(self, unit: ParsedUnit, cells: list[tuple[TableColumn, str]]) -> list[tuple[TableColumn, str]]:
        """Gives the unit its parent and level, and returns its cells with its title as such."""
        step = next((column for column, _ in cells if column in self.steps), self.steps[-1])
        depth = self.steps.index(step)
        self.open = [entry for entry in self.open if entry[0] < depth]
        unit.parent = self.open[-1][1] if self.open else None
        self.open.append((depth, unit))
        if step.name != "title":
            named = level_index().find(step.heading)
            unit.level = "fonds" if step.name == "fondsTitle" else named.name if named else "class"
        return [(column.read_as("title") if column is step else column, text) for column, text in cells]


def _is_named_once(table: SheetTable, column: TableColumn, rows: list[int], is_top: bool) -> bool:
    """Whether a value is never repeated in the next row, and empty cells follow in good number."""
    cells = [table.cell(row, column.index) for row in rows]
    repeated = any(one == other for one, other in pairwise(filter(None, cells)))
    heads_groups = not is_top or (bool(cells[0]) and len(table.values(column)) > 1)
    return heads_groups and not repeated and 2 * cells.count("") >= len(cells)


def carry_down(table: SheetTable, sections: set[int]) -> None:
    """Repeats a fonds or class that is named in its first row only, as merged cells are once saved as CSV."""
    rows = [row for row in table.body if row not in sections]
    carried: list[TableColumn] = []
    groups = [] if _states_tree(table) or not rows else _groups(table)
    for place, column in enumerate(groups):
        if not _is_named_once(table, column, rows, not carried):
            continue
        above, value = groups[:place], ""
        context: list[str] = []
        for row in rows:
            before, context = context, [table.cell(row, other.index) for other in above]
            value = table.cell(row, column.index) or (value if context == before else "")
            table.write(row, column.index, value)
        carried.append(column)
        table.sheet.add_notice(f'Empty cells in "{column.heading}" were taken to mean the value above them.')
