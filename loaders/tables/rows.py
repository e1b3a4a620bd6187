"""Makes a unit of each row of a table."""

import re

from faszikel.core.i18n import tr
from faszikel.loaders.model import ParsedSource, ParsedUnit, ReadOptions
from faszikel.loaders.signs import SIGN_HEADING, restore_signs
from faszikel.loaders.tables import atom
from faszikel.loaders.tables.ditto_marks import write_out_restrictions
from faszikel.loaders.tables.doubtful_values import report_doubtful_values
from faszikel.loaders.tables.grid import column_letter, describe_rows
from faszikel.loaders.tables.headings import ATOM, TableColumn
from faszikel.loaders.tables.internal_rows import find_internal_rows
from faszikel.loaders.tables.key_columns import FIELD_FOR_FURTHER_VALUES
from faszikel.loaders.tables.mapping import TableMapping
from faszikel.loaders.tables.outline import (
    RowHierarchy,
    fill_groups_down,
    find_level_columns,
    find_section_rows,
)
from faszikel.loaders.tables.repairs import find_repairs
from faszikel.loaders.tables.sheet_table import RowCells, SheetTable
from faszikel.loaders.tables.values import add_cell, add_date_parts, add_name_parts
from faszikel.loaders.tables.yes_no_columns import find_refusals, find_unticked_rows, prefix_with_heading
from faszikel.ontology.headings import fold
from faszikel.ontology.keys import KEY_LENGTH
from faszikel.ontology.levels import ADDED_LEVEL_MARKS, level_index, levels

UNIT_IRI = re.compile(rf"<?\S*unit/([0-9a-f]{{{KEY_LENGTH}}})>?")

# A fonds or class that an export has added. It must stay as closed as the rows in it.
_ADDED_LEVEL = re.compile(rf"(.+) \((?:{'|'.join(ADDED_LEVEL_MARKS)})\)")
_LONGEST_YES_OR_NO = len("nicht erforderlich")


def _add_parts(unit: ParsedUnit, name: str, cells: RowCells, options: ReadOptions) -> None:
    """Add the cells that together make up a value. `name` is their field's name, or `ATOM`."""
    if name == ATOM:
        by_heading = {fold(column.heading): text for column, text in cells}
        atom.add_events_and_identifiers(unit, by_heading, options.dates)
        return
    by_part = {column.part: text for column, text in cells}
    first_column, _ = cells[0]
    if len(by_part) < len(cells):
        # There are several pairs of columns, which cannot be told apart. So each cell is read alone.
        for column, text in cells:
            add_cell(unit, column.read_as("" if column.part == "gnd" else name), text, options.dates)
    elif name == "date":
        add_date_parts(unit, by_part, options.dates)
    elif first_column.field:
        add_name_parts(unit, first_column.field, by_part, first_column.role)


def _add_cells(unit: ParsedUnit, cells: RowCells, options: ReadOptions) -> None:
    parts_by_field: dict[str, RowCells] = {}
    for column, text in cells:
        if column.part and column.field:
            name = ATOM if column.part == ATOM else column.name
            parts_by_field.setdefault(name, []).append((column, text))
        elif column.name == "iri":
            if match := UNIT_IRI.fullmatch(text):
                unit.key = match[1]
            else:
                unit.identifiers.append((column.heading, text))
        else:
            if len(text) <= _LONGEST_YES_OR_NO:
                column, text = prefix_with_heading(column, text)
            add_cell(unit, column, text, options.dates)
    for name, parts in parts_by_field.items():
        _add_parts(unit, name, parts, options)


def _add_internal_cells(unit: ParsedUnit, cells: RowCells, options: ReadOptions) -> RowCells:
    """Add the cells of internal columns to the part of the unit that only staff see. Return the other cells."""
    internal_cells = [(column, text) for column, text in cells if column.internal]
    if not internal_cells:
        return cells
    _add_cells(unit.internal_part(), internal_cells, options)
    return [(column, text) for column, text in cells if not column.internal]


def _find_continuation_rows(table: SheetTable) -> set[int]:
    """Return the rows that share the merged reference code of the row above, and have no title of their own."""
    codes, titles = table.find_column("reference"), table.find_column("title")
    if not (codes and titles):
        return set()
    return {
        row
        for top, left, bottom, _ in table.sheet.merged
        if left == codes.index
        for row in range(top + 1, min(bottom + 1, len(table.sheet.rows)))
        if table.cell(row, titles.index) in ("", table.cell(top, titles.index))
    }


def _select_new_cells(cells: RowCells, table: SheetTable, unit: ParsedUnit) -> RowCells:
    """Return the cells of a continuation row that differ from those in the unit's first row."""
    new_cells = []
    for column, text in cells:
        if text == table.cell(unit.line - 1, column.index):
            continue
        if column.name in FIELD_FOR_FURTHER_VALUES and column.name in unit.values:
            column = column.read_as(FIELD_FOR_FURTHER_VALUES[column.name])
        new_cells.append((column, text))
    return new_cells


def _collect_comments(table: SheetTable) -> dict[int, list[tuple[str, str]]]:
    """Return each row's comments and link targets as labelled notes. The table shows neither, so they are for staff."""
    headings = {column.index: column.heading for column in table.columns}
    notes_by_row: dict[int, list[tuple[str, str]]] = {}
    comments, links = table.sheet.comments, table.sheet.links
    for row, index in sorted(comments.keys() | links.keys()):
        text = f"{comments.get((row, index), '')}\n{links.get((row, index), '')}".strip()
        is_below_header = table.header_rows.stop <= row < len(table.sheet.rows)
        if is_below_header and text not in ("", table.cell(row, index)):
            notes_by_row.setdefault(row, []).append((headings.get(index, column_letter(index)), text))
    if notes_by_row:
        rows = describe_rows(sorted(notes_by_row))
        table.sheet.add_notice(tr("Comments and links on cells ({rows}) became notes for staff.", rows=rows))
    return notes_by_row


def _set_level(unit: ParsedUnit, table: SheetTable, mapping: TableMapping, options: ReadOptions) -> None:
    """Set the level that the row states, unless the layout has given one. An unknown level leaves it empty."""
    stated = unit.first("levelAsStated")
    if added := _ADDED_LEVEL.fullmatch(stated):
        unit.implied, stated = True, added[1]
        del unit.values["levelAsStated"]
    if unit.level:
        return
    if not stated:
        unit.level = table.default_level
    elif mapped := mapping.levels.get(fold(stated)):
        unit.level = mapped
    elif level := level_index(options.guidelines).find(stated):
        unit.level = level.name


def _is_file_or_lower(unit: ParsedUnit) -> bool:
    return not unit.level or levels()[unit.level].depth >= levels()["file"].depth


def _record_columns(table: SheetTable, columns: list[TableColumn], source: ParsedSource) -> None:
    """Note in the source how the columns are read, and report their doubtful values."""
    for column in filter(table.values, columns):
        report_doubtful_values(table, column)
        if column.field is None:
            source.unmapped[column.heading] += len(table.rows_with(column, bool))
    source.columns += [(column.heading, column.name) for column in columns]


def read_units(
    table: SheetTable, source: ParsedSource, mapping: TableMapping, options: ReadOptions, releasing: set[str]
) -> dict[int, ParsedUnit]:
    """Return the unit of each row. A row that continues the one above has the same unit.

    `releasing` has the folded headings under which a tick releases a row.
    """
    sheet, columns = table.sheet, [column for column in table.columns if not column.ignored]
    sign_columns = [column for column in table.columns if column.heading == SIGN_HEADING]
    columns = [column for column in columns if column not in sign_columns]
    units: dict[int, ParsedUnit] = {}
    write_out_restrictions(table)
    level_columns = find_level_columns(table)
    section_rows: dict[int, int] = {}
    if not level_columns:
        section_rows = find_section_rows(table)
        fill_groups_down(table, section_rows)
    filled_columns = [
        (column.index, column, find_refusals(table, column, releasing) | find_repairs(table, column))
        for column in columns
        if table.values(column)
    ]
    _record_columns(table, columns, source)
    continuation_rows = _find_continuation_rows(table) | atom.find_translation_rows(table)
    internal_rows = find_internal_rows(table)
    comments = _collect_comments(table)
    unticked_rows = find_unticked_rows(table, releasing)
    hierarchy = RowHierarchy(level_columns)
    has_internal_columns = any(column.internal for column in columns)
    unit: ParsedUnit | None = None
    for row in table.body_rows:
        texts = sheet.rows[row]
        cells: RowCells = []
        for index, column, repairs in filled_columns:
            if index < len(texts) and (text := repairs.get(texts[index], texts[index])):
                cells.append((column, text))
        if not cells:
            continue
        if unit and row in continuation_rows:
            is_new_unit = False
            cells = _select_new_cells(cells, table, unit)
        else:
            is_new_unit = True
            unit = ParsedUnit(line=row + 1, sheet=sheet.name)
        units[row] = unit
        unit.internal |= row in internal_rows
        for column in sign_columns:
            restore_signs(unit, table.cell(row, column.index))
        if row in section_rows and cells:
            column, heading = next((cell for cell in cells if cell[0].index == section_rows[row]), cells[0])
            if not column.internal and (len(cells) == 1 or column.index == section_rows[row]):
                cells.remove((column, heading))
                unit.level = "class"
                unit.add("title", heading)
        elif level_columns and is_new_unit:
            cells = hierarchy.add_row(unit, cells)
        if has_internal_columns:
            cells = _add_internal_cells(unit, cells, options)
        _add_cells(unit, cells, options)
        if row in comments:
            unit.internal_part().notes += comments[row]
        if is_new_unit:
            _set_level(unit, table, mapping, options)
            if row in unticked_rows and _is_file_or_lower(unit):
                unit.internal = True
    return units
