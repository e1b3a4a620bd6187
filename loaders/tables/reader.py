"""Makes a source of a file's tables."""

import re
from collections.abc import Iterable

from faszikel.core.errors import InputError
from faszikel.loaders.agents import tables
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import ParsedSource, ParsedUnit, ReadOptions
from faszikel.loaders.tables import atom
from faszikel.loaders.tables.classification import add_classes, add_fonds, numbering, withhold_implied
from faszikel.loaders.tables.columns import unused_entries
from faszikel.loaders.tables.grid import Sheet
from faszikel.loaders.tables.index_sheets import add_records
from faszikel.loaders.tables.layout import SheetTable
from faszikel.loaders.tables.mapping import read_mapping
from faszikel.loaders.tables.rows import read_units
from faszikel.loaders.tables.sheet_kinds import SortedSheets, survey
from faszikel.loaders.tables.tree import in_tree_order, link_leaves, link_rows
from faszikel.ontology.keys import make_key

_SECRET = re.compile(
    r"(?<!nicht )(?<![a-z])(?:intern|internal|vertraulich|gesperrte?|geheim|confidential|dienstgebrauch"
    r"|nicht (?:öffentlich|veröffentlichen))(?![a-z])",
    re.I,
)


def _text(sheet: Sheet, rows: Iterable[int]) -> str:
    return "\n".join("\t".join(sheet.rows[row]).strip() for row in rows if any(sheet.rows[row]))


def _is_internal(table: SheetTable) -> bool:
    """Whether the whole table is for staff; if so, the sheet says why."""
    sheet = table.sheet
    if sheet.hidden:
        sheet.add_notice(
            "It is hidden, so only staff will see its rows. To publish them, show it and load it again."
        )
    elif word := _SECRET.search(f"{sheet.name}\n{_text(sheet, table.asides)}"):
        sheet.add_notice(f'The table\'s name or title says "{word[0]}", so only staff will see its rows.')
    elif atom.is_accession_register(table):
        sheet.add_notice(
            "This is a register of accessions, which names donors, so only staff will see its rows."
        )
    else:
        return False
    return True


def _read_downwards(source: ParsedSource, sheet: Sheet, options: ReadOptions) -> bool:
    """An archive may describe itself in two columns, with one element in each row."""
    before = len(source.records)
    if not tables.read_downwards(source, sheet.rows, options):
        return False
    if sheet.hidden or sheet.hidden_rows or sheet.hidden_columns.intersection((0, 1)):
        sheet.add_notice("It is hidden, or part of it is, so only staff will see this description.")
        for record in source.records[before:]:
            record.internal = True
    return True


def _keep_the_rest(source: ParsedSource, found: SortedSheets) -> None:
    for table in (*found.units, *(table for table, _ in found.records)):
        if table.asides:
            source.notes.append((table.sheet.name or "Tabelle", _text(table.sheet, sorted(table.asides))))
    for table in (*found.events, *found.others):
        sheet = table.sheet
        source.notes.append((sheet.name or "Tabelle", _text(sheet, range(len(sheet.rows)))))
        sheet.notices.clear()
        what = "lists events of units in another file" if table in found.events else "describes no records"
        sheet.add_notice(
            f"To judge by its headings, this table {what}, so its text was kept as a note for staff."
        )


def _refuse(found: SortedSheets, file: str) -> InputError:
    if found.units:
        table = found.units[0]
        return InputError(file, "The table has headings but no rows.", table.sheet.place(table.header.start))
    if not found.others:
        return InputError(file, "The table is empty.")
    table = found.others[0]
    if not table.header and not table.headings and not table.body:
        cause = "The headings run down the first column. Transpose the table, so that each row describes one unit."
        return InputError(file, cause, table.sheet.place(0))
    start = ", ".join(f'"{heading[:30]}"' for heading in table.headings[:4])
    cause = (
        f"No headings were recognised; this row has {start}. Head the columns with words such as Signatur, Titel"
        " and Laufzeit, or write a mapping with `faszikel mapping FILE` and pass it with --mapping."
    )
    return InputError(file, cause, table.sheet.place(table.header.start))


def _source_key(units: list[ParsedUnit]) -> str:
    """For a table without one described top: by its lowest code, which sorting or adding rows leaves alone."""
    tops = [unit for unit in units if unit.parent is None]
    if len(tops) == 1 and (not tops[0].implied or tops[0].first("reference")):
        return ""
    rows = [unit for unit in tops if unit.first("reference")] or [unit for unit in units if not unit.implied]
    coded = [unit for unit in rows if unit.first("reference")]
    lowest = min(coded, key=numbering) if coded else min(rows or tops, key=lambda unit: unit.first("title"))
    code = lowest.first("reference")
    if any(map(str.isalpha, code)):
        return make_key("table", code)
    # Every other list begins with a number 1 too.
    said = [texts[0] for _, texts in sorted(lowest.values.items())] + [text for _, text in lowest.notes]
    return make_key("table", code, lowest.first("fondsTitle"), lowest.first("title") or " ".join(said))


def read(file: InputFile, options: ReadOptions) -> ParsedSource:
    mapping = read_mapping(options.mapping)
    source = ParsedSource(file.name, "")
    found = survey(file, mapping, options, lambda sheet: _read_downwards(source, sheet, options))
    source.format = found.format
    if unused := unused_entries(found.units, mapping, file.name):
        source.notices.append(f"The table lacks these columns of the mapping: {', '.join(unused)}.")
    units: list[ParsedUnit] = []
    secret: set[str] = set()
    for table in filter(lambda table: table.body, found.units):
        rows = list(read_units(table, source, mapping, options))
        # A title holds for all tables below it.
        if table.sheet.name in secret or _is_internal(table):
            secret.add(table.sheet.name)
            for unit in rows:
                unit.internal = True
        units += rows
    if units:
        link_rows(units)
        if leaves := link_leaves(units):
            source.notices.append(
                f"{leaves:,} rows repeat a file's reference code with a folio. They became items in that file."
            )
        source.units = in_tree_order(add_classes(add_fonds(units, mapping.fonds)), file.name)
        withhold_implied(source.units)
        source.key = _source_key(source.units)
    for table, kind in found.records:
        internal = _is_internal(table)
        for record in add_records(source, table, kind, options):
            record.internal |= internal
    if not (units or source.records or found.events):
        raise _refuse(found, file.name)
    _keep_the_rest(source, found)
    if not units:
        source.key = source.key or make_key("records", file.stem)
    source.columns = list(dict.fromkeys(source.columns))
    source.notices += dict.fromkeys(notice for sheet in found.sheets for notice in sheet.notices)
    return source
