"""Decides what each sheet of a file is: a table of units, one of agents, or something beside them."""

import re
from dataclasses import dataclass, field
from functools import cache

from faszikel.loaders import authority_tables
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import Options
from faszikel.loaders.tables import atom
from faszikel.loaders.tables.columns import settle_columns
from faszikel.loaders.tables.grid import Sheet
from faszikel.loaders.tables.headings import Column, read_heading
from faszikel.loaders.tables.layout import Table, find_table
from faszikel.loaders.tables.mapping import TableMapping
from faszikel.loaders.tables.sheets import open_sheets
from faszikel.ontology.errors import InputError
from faszikel.ontology.headings import fold
from faszikel.ontology.registry import field_index

# The sheets that a template has beside its table.
HELP_SHEETS = {"de": ("Faszikel-Hilfe", "Faszikel-Listen"), "en": ("Faszikel help", "Faszikel lists")}

_IDENTIFYING = {"reference", "orderNumber", "provisionalNumber", "iri"}
_DESCRIBING = {*_IDENTIFYING, "title", "date", "levelAsStated"}
_INDEX = re.compile(r"index|register|normdaten|thesaurus", re.I)
_EXPLANATION = re.compile(r"hilfe|legende|anleitung|erläuterung|hinweise|help|readme|instructions", re.I)


@dataclass
class Survey:
    format: str
    sheets: list[Sheet]
    units: list[Table] = field(default_factory=list)
    agents: list[Table] = field(default_factory=list)
    indexes: list[Table] = field(default_factory=list)  # lists of names or events, which describe no units
    others: list[Table] = field(default_factory=list)


def _agent_table(sheet: Sheet, mapping: TableMapping, options: Options) -> Table | None:
    index = field_index(options.guidelines, "Agent")
    trial = Sheet(sheet.name, [list(row) for row in sheet.rows[:60]])
    if not any(map(any, trial.rows)):
        return None
    table = find_table(trial, lambda heading: Column(heading, index.find(heading)), mapping.header_row)
    if mapping.columns or not authority_tables.recognises(table.headings, options):
        return None
    return find_table(sheet, lambda heading: Column(heading, index.find(heading)), table.header.stop)


def _names(table: Table) -> set[str]:
    return {column.name for column in table.columns if column.field}


def _is_index(table: Table, file: InputFile, options: Options) -> bool:
    stated = {read_heading(heading, options).name for heading in table.headings}
    named = _INDEX.search(table.sheet.name or file.stem) and not any(c.settled for c in table.columns)
    return stated.isdisjoint(_DESCRIBING) and bool(named or atom.lists_events(table))


def _describes_units(table: Table, main: Table) -> bool:
    """Beside the main table, a sheet may as well be a legend or a list of terms."""
    names, mapped = _names(table), any(column.settled for column in table.columns)
    if table is main:
        return mapped or table.known > 1 or not names.isdisjoint(_DESCRIBING)
    if names == _names(main) or (names & _IDENTIFYING and len(names) > 1):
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


def survey(file: InputFile, mapping: TableMapping, options: Options) -> Survey:
    mapped = {fold(heading): column for heading, column in mapping.columns.items() if fold(heading)}

    @cache
    def read(heading: str) -> Column:
        return mapping.columns.get(heading) or mapped.get(fold(heading)) or read_heading(heading, options)

    found, tables = Survey(*open_sheets(file, mapping)), []
    for sheet in _chosen(found.sheets, mapping, file.name):
        if agents := _agent_table(sheet, mapping, options):
            found.agents.append(agents)
            continue
        table = find_table(sheet, read, mapping.header_row)
        settle_columns(table, mapping, read, options)
        atom.adjust_columns(table)
        (found.indexes if _is_index(table, file, options) else tables).append(table)
    for table in tables:
        main = max(
            tables, key=lambda other: (bool(_names(other) & _IDENTIFYING), other.known, len(other.body))
        )
        is_named = bool(mapping.sheets) and bool(_names(table))
        (found.units if is_named or _describes_units(table, main) else found.others).append(table)
    return found
