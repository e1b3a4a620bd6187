"""Makes a source of all the tables in a file."""

import re
from collections.abc import Iterable

from faszikel.core.errors import InputError
from faszikel.core.i18n import Text, join_texts, tr, tr_plural
from faszikel.loaders.agents import tables as agent_tables
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import ParsedSource, ParsedUnit, ReadOptions
from faszikel.loaders.signs import SignRecorder
from faszikel.loaders.tables import atom
from faszikel.loaders.tables.classification import (
    add_classes,
    add_fonds,
    numbering_of,
    withhold_implied_units,
)
from faszikel.loaders.tables.columns import find_missing_columns
from faszikel.loaders.tables.grid import Sheet
from faszikel.loaders.tables.index_sheets import add_records
from faszikel.loaders.tables.mapping import TableMapping, read_mapping
from faszikel.loaders.tables.rows import read_units
from faszikel.loaders.tables.sheet_kinds import ClassifiedSheets, classify_sheets
from faszikel.loaders.tables.sheet_table import SheetTable
from faszikel.loaders.tables.surrounding_texts import read_lines, read_other_sheet, read_sheet_texts
from faszikel.loaders.tables.table_signs import TableSigns
from faszikel.loaders.tables.tree import link_folio_rows, link_rows, sort_in_tree_order
from faszikel.loaders.tables.yes_no_columns import find_releasing_headings
from faszikel.ontology.keys import make_key

# No question is asked about authority records, so these words around a table of them make it internal at once.
_CONFIDENTIAL = re.compile(
    r"(?<!nicht )(?<![a-z])(?:intern|internal|vertraulich|gesperrte?|geheim|confidential|dienstgebrauch"
    r"|nicht (?:öffentlich|veröffentlichen))(?![a-z])",
    re.I,
)
# The label of a note from a text file, which has no sheet name. It is stored, so it is not translated.
_TEXT_FILE_LABEL = "Tabelle"

_KEPT_EVENTS = tr(
    "To judge by its headings, this table lists events of units in another file,"
    " so its text was kept as a note for staff."
)
_KEPT_OTHER_TABLE = tr(
    "To judge by its headings, this table describes no records, so its text was kept as a note for staff."
)


def _join_rows(sheet: Sheet, rows: Iterable[int]) -> str:
    """Return these rows as lines of text, with tabs between the cells."""
    return "\n".join("\t".join(sheet.rows[row]).strip() for row in rows if any(sheet.rows[row]))


def _find_reason_to_withhold(table: SheetTable) -> Text | None:
    """Return the notice that says why only staff may see the whole table, or None if it is not internal."""
    sheet = table.sheet
    if sheet.hidden:
        return tr(
            "It is hidden, so only staff will see its rows. To publish them, show it and load it again."
        )
    if atom.is_accession_register(table):
        return tr("This is a register of accessions, which names donors, so only staff will see its rows.")
    return None


def _read_archive_description(source: ParsedSource, sheet: Sheet, options: ReadOptions) -> bool:
    """Read a sheet in which an archive describes itself, with one element in each row. Return False for others."""
    first_new = len(source.records)
    if not agent_tables.read_downwards(source, sheet.rows, options):
        return False
    if sheet.hidden or sheet.hidden_rows or sheet.hidden_columns.intersection((0, 1)):
        sheet.add_notice(tr("It is hidden, or part of it is, so only staff will see this description."))
        for record in source.records[first_new:]:
            record.internal = True
    return True


def _record_signs(
    classified: ClassifiedSheets,
    units_by_table: dict[SheetTable, dict[int, ParsedUnit]],
    recorder: SignRecorder,
) -> None:
    """Record the signs of each table. The lines above a table also hold for the later tables in its sheet."""
    elsewhere = [text for sheet in classified.unread_sheets() for text in read_other_sheet(sheet)]
    for table, units in units_by_table.items():
        sheet, start = table.sheet, table.header_rows.start
        neighbours = [other for other in classified.unit_tables if other.sheet is sheet]
        rows = {
            row for other in neighbours if other.header_rows.start <= start for row in other.surrounding_rows
        }
        # A line between two tables that stands nearer to the lower table is that table's title.
        if later := [other.header_rows.start for other in neighbours if other.header_rows.start > start]:
            last = table.body_rows[-1]
            rows = {row for row in rows if row < last or row - last <= later[0] - row}
        table_signs = TableSigns(table, units, recorder)
        table_signs.add_texts(
            [*read_lines(sheet, rows, start), *read_sheet_texts(sheet, neighbours), *elsewhere]
        )
        table_signs.add_own_signs(has_other_sheets=len(neighbours) < len(units_by_table))
    recorder.add_notices()


def _record_sheets_of_columns(tables: list[SheetTable], source: ParsedSource) -> None:
    """Note which sheets have each unknown column. The rows do not show a column that is wholly empty."""
    if len({table.sheet.name for table in tables}) < 2:
        return
    for table in tables:
        for column in table.columns:
            if not (column.name or column.ignored):
                sheets = source.sheets_by_heading.setdefault(column.heading, [])
                if table.sheet.name not in sheets:
                    sheets.append(table.sheet.name)


def _read_unit_tables(
    source: ParsedSource, classified: ClassifiedSheets, mapping: TableMapping, options: ReadOptions
) -> list[ParsedUnit]:
    """Return the units of all tables, in the order of their rows."""
    units: list[ParsedUnit] = []
    units_by_table: dict[SheetTable, dict[int, ParsedUnit]] = {}
    internal_sheets: set[str] = set()
    tables = [table for table in classified.unit_tables if table.body_rows]
    releasing = find_releasing_headings(tables)
    _record_sheets_of_columns(tables, source)
    for table in tables:
        units_by_table[table] = read_units(table, source, mapping, options, releasing)
        table_units = list(dict.fromkeys(units_by_table[table].values()))
        if table.sheet.name not in internal_sheets and (reason := _find_reason_to_withhold(table)):
            table.sheet.add_notice(reason)
            internal_sheets.add(table.sheet.name)
        if table.sheet.name in internal_sheets:
            for unit in table_units:
                unit.internal = True
        units += table_units
    _record_signs(classified, units_by_table, SignRecorder(source, options))
    return units


def _build_tree(source: ParsedSource, units: list[ParsedUnit], mapping: TableMapping) -> None:
    """Set the source's units, in tree order and with the fonds and classes that have no rows."""
    link_rows(units)
    if count := link_folio_rows(units):
        source.notices.append(
            tr_plural(
                "{count:,} row repeats a file's reference code with a folio. It became an item in that file.",
                "{count:,} rows repeat a file's reference code with a folio. They became items in that file.",
                count,
            )
        )
    source.units = sort_in_tree_order(add_classes(add_fonds(units, mapping.fonds)), source.file)
    withhold_implied_units(source.units)


def _read_record_table(source: ParsedSource, table: SheetTable, kind: str, options: ReadOptions) -> None:
    reason = _find_reason_to_withhold(table)
    if match := _CONFIDENTIAL.search(
        f"{table.sheet.name}\n{_join_rows(table.sheet, table.surrounding_rows)}"
    ):
        reason = tr(
            'The table\'s name or title says "{word}", so only staff will see its rows.', word=match[0]
        )
    if reason:
        table.sheet.add_notice(reason)
    for record in add_records(source, table, kind, options):
        record.internal |= reason is not None


def _keep_rest_as_notes(source: ParsedSource, classified: ClassifiedSheets) -> None:
    """Keep the rows around the tables, and the tables that were not read, as notes for staff."""
    record_tables = [table for table, _ in classified.record_tables]
    for table in (*classified.unit_tables, *record_tables):
        if table.surrounding_rows:
            text = _join_rows(table.sheet, sorted(table.surrounding_rows))
            source.notes.append((table.sheet.name or _TEXT_FILE_LABEL, text))
    for table in (*classified.event_tables, *classified.other_tables):
        sheet = table.sheet
        source.notes.append((sheet.name or _TEXT_FILE_LABEL, _join_rows(sheet, range(len(sheet.rows)))))
        sheet.notices.clear()
        sheet.add_notice(_KEPT_EVENTS if table in classified.event_tables else _KEPT_OTHER_TABLE)


def _nothing_to_load_error(classified: ClassifiedSheets, file: str) -> InputError:
    """Return the error that says why a file gave neither units nor records."""
    if classified.unit_tables:
        table = classified.unit_tables[0]
        cause = tr("The table has headings but no rows.")
        return InputError(file, cause, table.sheet.place(table.header_rows.start))
    if not classified.other_tables:
        return InputError(file, tr("The table is empty."))
    table = classified.other_tables[0]
    if not table.header_rows and not table.headings and not table.body_rows:
        cause = tr(
            "The headings run down the first column. Transpose the table, so that each row describes one unit."
        )
        return InputError(file, cause, table.sheet.place(0))
    first_cells = [tr('"{cell}"', cell=heading[:30]) for heading in table.headings[:4]]
    cause = tr(
        "No headings were recognised; this row has {cells}. Head the columns with words such as Signatur, Titel"
        " and Laufzeit, or write a mapping with `faszikel mapping FILE` and pass it with --mapping.",
        cells=join_texts(", ", first_cells),
    )
    return InputError(file, cause, table.sheet.place(table.header_rows.start))


def _make_source_key(units: list[ParsedUnit]) -> str:
    """Return a key made from the table's lowest reference code, which sorting or adding rows leaves alone.

    Return "" if a single top unit is described or has a code. The key is then derived from that unit.
    """
    top_units = [unit for unit in units if unit.parent is None]
    if len(top_units) == 1 and (not top_units[0].implied or top_units[0].first("reference")):
        return ""
    candidates = [unit for unit in top_units if unit.first("reference")]
    if not candidates:
        candidates = [unit for unit in units if not unit.implied]
    if with_code := [unit for unit in candidates if unit.first("reference")]:
        lowest = min(with_code, key=numbering_of)
    else:
        lowest = min(candidates or top_units, key=lambda unit: unit.first("title"))
    code = lowest.first("reference")
    if any(map(str.isalpha, code)):
        return make_key("table", code)
    # A bare number is not enough, because every other list begins with a number 1 too.
    texts = [values[0] for _, values in sorted(lowest.values.items())] + [text for _, text in lowest.notes]
    return make_key("table", code, lowest.first("fondsTitle"), lowest.first("title") or " ".join(texts))


def read(file: InputFile, options: ReadOptions) -> ParsedSource:
    """Return the units and authority records in a table file, with notices on how they were read."""
    mapping = read_mapping(options.mapping)
    source = ParsedSource(file.name, "")
    classified = classify_sheets(
        file, mapping, options, lambda sheet: _read_archive_description(source, sheet, options)
    )
    source.format = classified.format
    if missing := find_missing_columns(classified.unit_tables, mapping, file.name):
        source.notices.append(
            tr("The table lacks these columns of the mapping: {columns}.", columns=", ".join(missing))
        )
    units = _read_unit_tables(source, classified, mapping, options)
    if units:
        _build_tree(source, units, mapping)
        source.key = _make_source_key(source.units)
    for table, kind in classified.record_tables:
        _read_record_table(source, table, kind, options)
    if not (units or source.records or classified.event_tables):
        raise _nothing_to_load_error(classified, file.name)
    _keep_rest_as_notes(source, classified)
    if not units:
        source.key = source.key or make_key("records", file.stem)
    source.columns = list(dict.fromkeys(source.columns))
    source.notices += dict.fromkeys(notice for sheet in classified.sheets for notice in sheet.notices)
    return source
