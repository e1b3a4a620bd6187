"""Finds the rows that only staff may see, because they are hidden or their cells are in the wrong columns."""

from collections import Counter
from itertools import groupby

from faszikel.core.i18n import tr
from faszikel.loaders.tables.grid import describe_rows
from faszikel.loaders.tables.sheet_table import SheetTable


def _find_hidden_rows(table: SheetTable) -> list[int]:
    hidden = sorted(table.sheet.hidden_rows.intersection(table.body_rows))
    if hidden:
        table.sheet.add_notice(
            tr(
                "Only staff will see what is hidden or filtered out ({rows})."
                " To publish such rows, show them and load the file again.",
                rows=describe_rows(hidden),
            )
        )
    return hidden


def _find_shifted_rows(table: SheetTable) -> list[int]:
    """Return the rows in which a stray separator has moved the cells, and with them any restriction."""
    rows, width = table.sheet.rows, len(table.headings)
    [(commonest_length, _)] = Counter(len(rows[row]) for row in table.body_rows).most_common(1)
    usual_length = max(width, commonest_length)
    shifted = [row for row in table.body_rows if len(rows[row]) > usual_length or any(rows[row][width:])]
    if shifted:
        table.sheet.add_notice(
            tr(
                "There are more cells than headings in {rows}, so values may stand in the wrong columns."
                " Only staff will see these rows. Put quotation marks round text that holds the separator.",
                rows=describe_rows(shifted),
            )
        )
    return shifted


def _find_broken_rows(table: SheetTable) -> list[int]:
    """Return the rows that are pieces of one row, because a line break in a cell was not put in quotation marks."""
    rows, width = table.sheet.rows, len(table.headings)
    broken: list[int] = []
    for is_short, group in groupby(table.body_rows, lambda row: len(rows[row]) < width):
        if not is_short:
            continue
        short_rows = list(group)
        separators = sum(len(rows[row]) - 1 for row in short_rows)
        if separators not in (0, width - 1) or len(short_rows) == len(table.body_rows):
            return []  # This file leaves out the empty cells at the end of a row.
        if separators:
            broken += short_rows
    if broken:
        table.sheet.add_notice(
            tr(
                "A line break seems to cut a row in pieces ({rows}), so values may stand in the wrong columns."
                " Only staff will see these rows. Put quotation marks round text that has several lines.",
                rows=describe_rows(broken),
            )
        )
    return broken


def find_internal_rows(table: SheetTable) -> set[int]:
    """Return the rows that only staff may see, and add a notice for each cause."""
    internal = set(_find_hidden_rows(table))
    is_text_file = not table.sheet.name
    if is_text_file and table.header_rows:
        internal.update(_find_shifted_rows(table), _find_broken_rows(table))
    return internal
