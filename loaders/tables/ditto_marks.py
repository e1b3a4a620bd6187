"""Reads the marks, such as "dto.", by which a cell repeats the one above it."""

import re

from faszikel.core.i18n import tr
from faszikel.loaders.tables.grid import describe_rows
from faszikel.loaders.tables.headings import TableColumn, states_restriction
from faszikel.loaders.tables.sheet_table import SheetTable

_QUOTES = r"""[-–]? ?(?:["„“”〃]{1,2}|,,|'') ?[-–]?"""
_WORDS = r"dto|dito|ditto|desgl|desgleichen|dgl|ebd|ebenso|wie (?:vor|oben)|s\. ?o|siehe oben|as above"
DITTO = re.compile(rf"{_QUOTES}|(?:{_WORDS})\.?", re.I)


def find_repeated_texts(table: SheetTable, column: TableColumn) -> dict[int, str]:
    """Return each row that has a ditto mark in the column, with the nearest text above it."""
    marks = set(filter(DITTO.fullmatch, table.values(column)))
    repeated, above = {}, ""
    for row in table.body_rows if marks else ():
        text = table.cell(row, column.index)
        if text not in marks:
            above = text or above
        elif above:
            repeated[row] = above
    return repeated


def write_out_restrictions(table: SheetTable) -> None:
    """Replace the ditto marks in the columns about access. Other text is not copied, as its row may be closed."""
    for column in table.columns:
        if column.ignored or not states_restriction(column.field):
            continue
        if repeated := find_repeated_texts(table, column):
            table.replace_cells(column, repeated)
            table.sheet.add_notice(
                tr(
                    'Column "{heading}", {rows}: The ditto mark was read as the value above it.',
                    heading=column.heading,
                    rows=describe_rows(list(repeated)),
                )
            )
