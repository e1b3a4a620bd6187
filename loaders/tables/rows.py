"""Makes a unit of each row of a table."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from faszikel.loaders.model import ParsedSource, ParsedUnit, ReadOptions
from faszikel.loaders.tables.atom import fill_events, translating_rows
from faszikel.loaders.tables.grid import column_letter, describe_rows
from faszikel.loaders.tables.headings import ATOM, TableColumn
from faszikel.loaders.tables.key_columns import SINGLE
from faszikel.loaders.tables.layout import SheetTable
from faszikel.loaders.tables.mapping import TableMapping
from faszikel.loaders.tables.outline import RowHierarchy, carry_down, outline_columns, section_rows
from faszikel.loaders.tables.repairs import repaired_values, tell_doubts
from faszikel.loaders.tables.values import fill, fill_dates, fill_name
from faszikel.loaders.tables.yes_no_columns import unticked_rows, with_heading
from faszikel.ontology.headings import fold
from faszikel.ontology.keys import KEY_LENGTH
from faszikel.ontology.levels import level_index, levels

UNIT_IRI = re.compile(rf"<?\S*unit/([0-9a-f]{{{KEY_LENGTH}}})>?")

# How an export marks a fonds or class that no source describes. It must stay as closed as the rows in it.
_ADDED_LEVEL = re.compile(r"(.+) \((?:ergänzt|added)\)")

RowCells = list[tuple[TableColumn, str]]


def _fill_row(unit: ParsedUnit, cells: RowCells, options: ReadOptions) -> None:
    parts: dict[str, RowCells] = {}
    for column, text in cells:
        if column.part and column.field:
            parts.setdefault(ATOM if column.part == ATOM else column.name, []).append((column, text))
        elif column.name == "iri" and (match := UNIT_IRI.fullmatch(text)):
            unit.key = match[1]
        elif column.name == "iri":
            unit.identifiers.append((column.heading, text))
        else:
            fill(unit, *(with_heading(column, text) if len(text) < 7 else (column, text)), options.dates)
    for name, found in parts.items():
        texts, first = {column.part: text for column, text in found}, found[0][0]
        if name == ATOM:
            fill_events(unit, {fold(column.heading): text for column, text in found}, options.dates)
        elif len(texts) < len(found):  # several pairs of columns, which cannot be told apart
            for column, text in found:
                fill(unit, column.read_as("" if column.part == "gnd" else name), text, options.dates)
        elif name == "date":
            fill_dates(unit, texts, options.dates)
        elif first.field:
            fill_name(unit, first.field, texts, first.role)


def _continuing_rows(table: SheetTable) -> set[int]:
    """Rows that share the merged reference code of the row above, and have no title of their own."""
    code, title = table.column("reference"), table.column("title")
    return {
        row
        for top, left, bottom, _ in table.sheet.merged
        if code and title and left == code.index
        for row in range(top + 1, min(bottom + 1, len(table.sheet.rows)))
        if table.cell(row, title.index) in ("", table.cell(top, title.index))
    }


def _added(cells: RowCells, table: SheetTable, unit: ParsedUnit) -> Iterator[tuple[TableColumn, str]]:
    """What a row adds to the unit that it continues."""
    for column, text in cells:
        if text != table.cell(unit.line - 1, column.index):
            taken = column.name in SINGLE and column.name in unit.values
            yield column.read_as(SINGLE[column.name]) if taken else column, text


def _shifted_rows(table: SheetTable) -> set[int]:
    """Rows of a text file in which a stray separator has moved the cells, and with them any restriction."""
    rows, width = table.sheet.rows, len(table.headings)
    if table.sheet.name or not table.header:
        return set()
    usual = max(width, Counter(len(rows[row]) for row in table.body).most_common(1)[0][0])
    found = [row for row in table.body if len(rows[row]) > usual or any(rows[row][width:])]
    if found:
        table.sheet.add_notice(
            f"There are more cells than headings in {describe_rows(found)}, so values may stand in the wrong"
            " columns. Only staff will see these rows. Put quotation marks round text that holds the separator."
        )
    return set(found)


def _broken_rows(table: SheetTable) -> set[int]:
    """Rows of a text file that are pieces of one, because a line break in a cell was not put in quotes."""
    rows, width = table.sheet.rows, len(table.headings)
    if table.sheet.name or not table.header:
        return set()
    found: list[int] = []
    for is_short, group in groupby(table.body, lambda row: len(rows[row]) < width):
        run = list(group) if is_short else []
        separators = sum(len(rows[row]) - 1 for row in run)
        if separators not in (0, width - 1) or len(run) == len(table.body):
            return set()  # This file leaves out the empty cells at the end of a row.
        found += run if separators else []
    if found:
        table.sheet.add_notice(
            f"A line break seems to cut a row in pieces ({describe_rows(found)}), so values may stand in the wrong"
            " columns. Only staff will see these rows. Put quotation marks round text that has several lines."
        )
    return set(found)


def _internal_rows(table: SheetTable) -> set[int]:
    if hidden := sorted(table.sheet.hidden_rows.intersection(table.body)):
        table.sheet.add_notice(
            f"Only staff will see what is hidden or filtered out ({describe_rows(hidden)})."
            " To publish such rows, show them and load the file again."
        )
    return {*hidden, *_shifted_rows(table), *_broken_rows(table)}


def _comments(table: SheetTable) -> dict[int, list[tuple[str, str]]]:
    """Comments on cells and the targets of links. Neither shows in the table, so they are for staff."""
    headings = {column.index: column.heading for column in table.columns}
    found: dict[int, list[tuple[str, str]]] = {}
    for (row, index), text in table.sheet.comments.items():
        if table.header.stop <= row < len(table.sheet.rows) and text not in ("", table.cell(row, index)):
            found.setdefault(row, []).append((headings.get(index, column_letter(index)), text))
    if found:
        table.sheet.add_notice(
            f"Comments and links on cells ({describe_rows(sorted(found))}) became notes for staff."
        )
    return found


def _level(stated: str, mapping: TableMapping, options: ReadOptions) -> str:
    if name := mapping.levels.get(fold(stated)):
        return name
    level = level_index(options.guidelines).find(stated)
    return level.name if level else ""


def read_units(
    table: SheetTable, source: ParsedSource, mapping: TableMapping, options: ReadOptions
) -> Iterator[ParsedUnit]:
    sheet, columns = table.sheet, [column for column in table.columns if not column.ignored]
    steps = outline_columns(table)
    sections = section_rows(table) if not steps else set()
    if not steps:
        carry_down(table, sections)
    plan = [
        (column.index, column, repaired_values(table, column)) for column in columns if table.values(column)
    ]
    for _, column, _ in plan:
        tell_doubts(table, column)
        if column.field is None:
            source.unmapped[column.heading] += len(table.rows_with(column, bool))
    source.columns += [(column.heading, column.name) for column in columns]
    continuing = _continuing_rows(table) | translating_rows(table)
    internal, comments = _internal_rows(table), _comments(table)
    outline, unticked = RowHierarchy(steps), unticked_rows(table)
    has_internal = any(column.internal for column in columns)
    unit: ParsedUnit | None = None
    for row in table.body:
        texts = sheet.rows[row]
        cells = [
            (column, text)
            for index, column, repairs in plan
            if index < len(texts) and (text := repairs.get(texts[index], texts[index]))
        ]
        if not cells:
            continue
        if unit and row in continuing:
            cells = list(_added(cells, table, unit))
        else:
            unit = ParsedUnit(line=row + 1, sheet=sheet.name)
        unit.internal |= row in internal
        if row in sections and cells and not cells[0][0].internal:
            unit.level = "class"
            unit.add("title", cells.pop()[1])
        elif steps and unit.line == row + 1:
            cells = outline.place(unit, cells)
        if has_internal and (secret := [cell for cell in cells if cell[0].internal]):
            _fill_row(unit.internal_part(), secret, options)
            cells = [cell for cell in cells if not cell[0].internal]
        _fill_row(unit, cells, options)
        if row in comments:
            unit.internal_part().notes += comments[row]
        if unit.line == row + 1:
            stated = unit.first("levelAsStated")
            if added := _ADDED_LEVEL.fullmatch(stated):
                unit.implied, stated = True, added[1]
                del unit.values["levelAsStated"]
            unit.level = unit.level or (_level(stated, mapping, options) if stated else table.level)
            if row in unticked and (not unit.level or levels()[unit.level].depth >= levels()["file"].depth):
                unit.internal = True
            yield unit
