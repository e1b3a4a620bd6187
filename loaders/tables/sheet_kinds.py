"""Decides what each sheet of a file holds: units, authority records, or something else, such as a legend."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

from faszikel.core.errors import InputError
from faszikel.core.i18n import tr
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import ReadOptions
from faszikel.loaders.tables import atom
from faszikel.loaders.tables.columns import assign_fields
from faszikel.loaders.tables.grid import Sheet
from faszikel.loaders.tables.headings import HeadingReader, TableColumn, read_heading
from faszikel.loaders.tables.index_sheets import find_agent_table, index_kind
from faszikel.loaders.tables.layout import find_tables, headings_run_downwards
from faszikel.loaders.tables.mapping import TableMapping
from faszikel.loaders.tables.sheet_table import SheetTable
from faszikel.loaders.tables.sheets import open_sheets
from faszikel.ontology.headings import fold

# The names of the sheets that a template has beside its table. They are recognised in files, so they are fixed and
# do not come from a translation. A template in a further language takes the English names.
HELP_SHEETS = {"de": ("Faszikel-Hilfe", "Faszikel-Listen"), "en": ("Faszikel help", "Faszikel lists")}

_IDENTIFYING_FIELDS = {"reference", "orderNumber", "provisionalNumber", "iri"}
_CORE_FIELDS = {*_IDENTIFYING_FIELDS, "title", "date", "levelAsStated"}
_NAME_OF_LEGEND = re.compile(r"hilfe|legende|anleitung|erläuterung|hinweise|help|readme|instructions", re.I)


@dataclass
class ClassifiedSheets:
    """A file's sheets, and the tables in them by what they hold."""

    format: str
    sheets: list[Sheet]
    unit_tables: list[SheetTable] = field(default_factory=list)
    record_tables: list[tuple[SheetTable, str]] = field(default_factory=list)  # each with its `index_kind`
    event_tables: list[SheetTable] = field(default_factory=list)  # AtoM's, about units in another file
    other_tables: list[SheetTable] = field(default_factory=list)
    skipped_legends: list[Sheet] = field(default_factory=list)  # left out by the mapping

    def unread_sheets(self) -> list[Sheet]:
        """Return the sheets that describe nothing, and so may hold remarks on the other sheets."""
        with_units = {table.sheet.name for table in self.unit_tables}
        sheets = {table.sheet.name: table.sheet for table in self.other_tables}
        return [*(sheet for name, sheet in sheets.items() if name not in with_units), *self.skipped_legends]


def _field_names(table: SheetTable) -> set[str]:
    return {column.name for column in table.columns if column.field}


def _rank_as_main_table(table: SheetTable) -> tuple[bool, int, int]:
    has_identifiers = bool(_field_names(table) & _IDENTIFYING_FIELDS)
    return has_identifiers, table.known_headings, len(table.body_rows)


def _describes_units(table: SheetTable, main_table: SheetTable) -> bool:
    """True if the rows are units. Any table but the main one needs more evidence, as it may be a legend."""
    names = _field_names(table)
    if table is main_table:
        is_mapped = any(column.settled for column in table.columns)
        return is_mapped or table.known_headings > 1 or not names.isdisjoint(_CORE_FIELDS)
    if table.sheet is main_table.sheet or names == _field_names(main_table):
        return True
    if names & _IDENTIFYING_FIELDS and len(names) > 1:
        return True
    return "title" in names and len(names) > 2 and not _NAME_OF_LEGEND.search(table.sheet.name)


def _select_sheets(sheets: list[Sheet], mapping: TableMapping, file: str) -> list[Sheet]:
    """Return the sheets that the mapping names, or else all. Empty sheets and a template's help are left out."""
    present = {fold(sheet.name): sheet.name for sheet in sheets}
    # A text file has one sheet without a name, which is read whichever sheets the mapping names.
    if missing := [name for name in mapping.sheets if fold(name) not in present and sheets[0].name]:
        cause = tr(
            '{mapping} names a sheet "{sheet}", but the sheets are {sheets}.',
            mapping=mapping.file,
            sheet=missing[0],
            sheets=", ".join(present.values()),
        )
        raise InputError(file, cause)
    help_sheets = {name for names in HELP_SHEETS.values() for name in names}
    wanted = set(map(fold, mapping.sheets)) or set(present)
    selected = [sheet for sheet in sheets if not sheet.name or fold(sheet.name) in wanted]
    return [sheet for sheet in selected if sheet.name not in help_sheets and any(map(any, sheet.rows))]


def _make_heading_reader(mapping: TableMapping, options: ReadOptions) -> HeadingReader:
    """Return a `read_heading` that asks the mapping first, and remembers its answers."""
    by_folded = {fold(heading): column for heading, column in mapping.columns.items() if fold(heading)}

    @cache
    def read(heading: str) -> TableColumn:
        return mapping.columns.get(heading) or by_folded.get(fold(heading)) or read_heading(heading, options)

    return read


def classify_sheets(
    file: InputFile,
    mapping: TableMapping,
    options: ReadOptions,
    read_without_table: Callable[[Sheet], bool] = lambda _: False,
) -> ClassifiedSheets:
    """Open a file, find its tables, and decide what each one holds.

    `read_without_table` sees each sheet first. It returns True if it has read a sheet that has no row of headings.
    """
    read = _make_heading_reader(mapping, options)
    classified = ClassifiedSheets(*open_sheets(file, mapping))
    candidates: list[SheetTable] = []
    selected = _select_sheets(classified.sheets, mapping, file.name)
    not_skipped = {sheet.name for sheet in selected}.union(*HELP_SHEETS.values())
    classified.skipped_legends = [
        sheet
        for sheet in classified.sheets
        if sheet.name not in not_skipped and _NAME_OF_LEGEND.search(sheet.name)
    ]
    for sheet in selected:
        if read_without_table(sheet):
            continue
        kind = index_kind(sheet.name or file.stem)
        if not mapping.columns and (agents := find_agent_table(sheet, mapping.header_row, options)):
            classified.record_tables.append((agents, kind))
            continue
        if mapping.header_row is None and headings_run_downwards(sheet, read):
            classified.other_tables.append(SheetTable(sheet, [], range(0)))
            continue
        for table in find_tables(sheet, read, mapping.header_row):
            has_core_field = any(read(heading).name in _CORE_FIELDS for heading in table.headings)
            if kind and table.headings and not mapping.columns and not has_core_field:
                classified.record_tables.append((table, kind))
                continue
            assign_fields(table, mapping, read, options)
            atom.adjust_columns(table)
            if atom.lists_events(table):
                classified.event_tables.append(table)
            else:
                candidates.append(table)
    if candidates:
        main_table = max(candidates, key=_rank_as_main_table)
        for table in candidates:
            is_named_in_mapping = bool(mapping.sheets and _field_names(table))
            if is_named_in_mapping or _describes_units(table, main_table):
                classified.unit_tables.append(table)
            else:
                classified.other_tables.append(table)
    return classified
