"""Decides what each sheet of a file is: a table of units, one of agents, or something beside them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

from faszikel.core.errors import InputError
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import ReadOptions
from faszikel.loaders.tables import atom
from faszikel.loaders.tables.columns import settle_columns
from faszikel.loaders.tables.grid import Sheet
from faszikel.loaders.tables.headings import TableColumn, read_heading
from faszikel.loaders.tables.index_sheets import agent_table, index_kind
from faszikel.loaders.tables.layout import SheetTable, find_tables, runs_downwards
from faszikel.loaders.tables.mapping import TableMapping
from faszikel.loaders.tables.sheets import open_sheets
from faszikel.ontology.headings import fold

# The sheets that a template has beside its table.
HELP_SHEETS = {"de": ("Faszikel-Hilfe", "Faszikel-Listen"), "en": ("Faszikel help", "Faszikel lists")}

_IDENTIFYING = {"reference", "orderNumber", "provisionalNumber", "iri"}
_DESCRIBING = {*_IDENTIFYING, "title", "date", "levelAsStated"}
_EXPLANATION = re.compile(r"hilfe|legende|anleitung|erläuterung|hinweise|help|readme|instructions", re.I)

SheetHandler = Callable[[Sheet], bool]


@dataclass
class SortedSheets:
    format: str
    sheets: list[Sheet]
    units: list[SheetTable] = field(default_factory=list)
    records: list[tuple[SheetTable, str]] = field(default_factory=list)  # with what an index lists
    events: list[SheetTable] = field(default_factory=list)  # AtoM's, of units that another file describes
    others: list[SheetTable] = field(default_factory=list)


def _names(table: SheetTable) -> set[str]:
    return {column.name for column in table.columns if column.field}


def _describes_units(table: SheetTable, main: SheetTable) -> bool:
    """Beside the main table, a sheet may as well be a legend or a list of terms."""
    names, mapped = _names(table), any(column.settled for column in table.columns)
    if table is main:
        return mapped or table.known > 1 or not names.isdisjoint(_DESCRIBING)
    if table.sheet is main.sheet or names == _names(main) or (names & _IDENTIFYING and len(names) > 1):
        return True
    return "title" in names and len(names) > 2 and not _EXPLANATION.search(table.sheet.name)


def _chosen(sheets: list[Sheet], mapping: TableMapping, file: str) -> list[Sheet]:
    present = {fold(sheet.name): sheet.name for sheet in sheets}
    if missing := [name for name in mapping.sheets if fold(name) not in present and sheets[0].name]:
        cause = (
            f'{mapping.file} names a sheet "{missing[0]}", but the sheets are {", ".join(present.values())}.'
        )
        raise InputError(file, cause)
    own = {name for names in HELP_SHEETS.values() for name in names}
    wanted = set(map(fold, mapping.sheets)) or set(present)
    return [
        sheet
        for sheet in sheets
        if (not sheet.name or fold(sheet.name) in wanted)
        and sheet.name not in own
        and any(map(any, sheet.rows))
    ]


def survey(
    file: InputFile, mapping: TableMapping, options: ReadOptions, taken: SheetHandler = lambda _: False
) -> SortedSheets:
    """`taken` may claim a sheet that has no row of headings."""
    mapped = {fold(heading): column for heading, column in mapping.columns.items() if fold(heading)}

    @cache
    def read(heading: str) -> TableColumn:
        return mapping.columns.get(heading) or mapped.get(fold(heading)) or read_heading(heading, options)

    found = SortedSheets(*open_sheets(file, mapping))
    tables: list[SheetTable] = []
    for sheet in _chosen(found.sheets, mapping, file.name):
        if taken(sheet):
            continue
        kind = index_kind(sheet.name or file.stem)
        if not mapping.columns and (agents := agent_table(sheet, mapping.header_row, options)):
            found.records.append((agents, kind))
            continue
        if mapping.header_row is None and runs_downwards(sheet, read):
            found.others.append(SheetTable(sheet, [], range(0)))
            continue
        for table in find_tables(sheet, read, mapping.header_row):
            describes = not _DESCRIBING.isdisjoint(read(text).name for text in table.headings)
            if kind and not (mapping.columns or describes):
                found.records.append((table, kind))
                continue
            settle_columns(table, mapping, read, options)
            atom.adjust_columns(table)
            (found.events if atom.lists_events(table) else tables).append(table)
    for table in tables:
        main = max(
            tables, key=lambda other: (bool(_names(other) & _IDENTIFYING), other.known, len(other.body))
        )
        is_named = bool(mapping.sheets) and bool(_names(table))
        (found.units if is_named or _describes_units(table, main) else found.others).append(table)
    return found
