"""Reads the sheets that describe no units: authority files, and indexes of persons, bodies and places."""

import re
from collections.abc import Sequence

from faszikel.core.i18n import tr
from faszikel.loaders.agents import tables as agent_tables
from faszikel.loaders.graph.entities import build_entity
from faszikel.loaders.model import AuthorityRecord, ParsedName, ParsedSource, ReadOptions
from faszikel.loaders.tables.grid import Sheet
from faszikel.loaders.tables.headings import TableColumn, placeholder_heading
from faszikel.loaders.tables.layout import find_table
from faszikel.loaders.tables.sheet_table import SheetTable
from faszikel.ontology.headings import fold
from faszikel.ontology.rdf.ntriples import TYPE, fz, key_of, literal
from faszikel.ontology.registry import field_index, fields

# Each group is named for what the index lists. The first two names are values of the field agentType.
_INDEX_NAME = re.compile(
    r"(?:(?P<Person>personen)|(?P<Körperschaft>organisations|k(?:ö|oe)rperschafts)|(?P<Place>orts))"
    r"[ _-]?(?:index|register)",
    re.I,
)
_ID = re.compile(r"[A-Za-z]{0,3}[0-9]+")


def index_kind(name: str) -> str:
    """Return "Person", "Körperschaft" or "Place" if a sheet's or file's name is that of an index, and else ""."""
    match = _INDEX_NAME.search(name)
    return (match and match.lastgroup) or ""


def find_agent_table(sheet: Sheet, header_row: int | None, options: ReadOptions) -> SheetTable | None:
    """Return the sheet's table if its headings are those of an authority file or of an archive's description."""
    agent_fields = field_index(options.guidelines, "Agent")

    def read_heading(heading: str) -> TableColumn:
        return TableColumn(heading, agent_fields.find(heading))

    first_rows = Sheet(sheet.name, sheet.rows[: max(60, header_row or 0)])
    if not any(map(any, first_rows.rows)):
        return None
    sample = find_table(first_rows, read_heading, header_row)
    if not agent_tables.describes_agents(sample.headings, options):
        return None
    return find_table(sheet, read_heading, sample.header_rows.stop if header_row is None else header_row)


def _find_name_column(table: SheetTable) -> int:
    """Return the index of the column headed "Name", or else of the first that holds more than ids."""
    columns = [TableColumn(heading, index=index) for index, heading in enumerate(table.headings)]
    headed_name = [column for column in columns if fold(column.heading) == "name"]
    with_words = [column for column in columns if not all(map(_ID.fullmatch, table.values(column)))]
    return (headed_name or with_words or columns)[0].index


def _note_triples(subject: str, number: int, label: str, text: str) -> str:
    """Return the N-Triples of a place's labelled note."""
    note = f"{subject.removesuffix('>')}#{number:03}>"
    return (
        f"{subject} {fz('labelledNote')} {note} .\n"
        f"{note} {TYPE} {fz('Note')} .\n"
        f"{note} {fz('label')} {literal(label)} .\n"
        f"{note} {fz('text')} {literal(text)} .\n"
    )


def _add_places(source: ParsedSource, table: SheetTable, headings: Sequence[str]) -> None:
    """Add a record for each distinct name. The other cells of its rows become labelled notes."""
    name_column = _find_name_column(table)
    for index, heading in enumerate(headings):
        source.columns.append((heading, "indexPlace" if index == name_column else ""))
    rows_by_name: dict[str, list[int]] = {}
    for row in table.body_rows:
        name = " ".join(table.cell(row, name_column).split()) or f"[{row + 1}]"
        rows_by_name.setdefault(name, []).append(row)
    for name, rows in rows_by_name.items():
        subject, triples = build_entity(ParsedName("indexPlace", name), "")
        other_cells = [
            (index, text)
            for row in rows
            for index, text in enumerate(table.sheet.rows[row])
            if text and index != name_column
        ]
        for number, (index, text) in enumerate(other_cells, 1):
            label = headings[index] if index < len(headings) else ""
            triples += _note_triples(subject, number, label, text)
        internal = not table.sheet.hidden_rows.isdisjoint(rows)
        source.records.append(AuthorityRecord("place", key_of(subject), rows[0] + 1, internal, triples))


def _add_agents(
    source: ParsedSource, table: SheetTable, headings: list[str], agent_type: str, options: ReadOptions
) -> None:
    """Add a record for each row. `agent_type` is that of all rows in an index, and empty for an authority file."""
    rows = [(row + 1, table.sheet.rows[row]) for row in table.body_rows]
    if not agent_type:
        agent_tables.read_rows(source, headings, rows, options)
        return
    # The headings that are supplied here are read like the file's own, so they do not follow the user's language.
    if not agent_tables.describes_agents(headings, options):
        name_column = _find_name_column(table)
        table.sheet.add_notice(
            tr('Column "{heading}" was taken for the names of this index.', heading=headings[name_column])
        )
        headings = headings.copy()
        headings[name_column] = fields()["authorisedName"].labels["de"]
    type_heading = fields()["agentType"].labels["de"]
    rows_with_type = [(line, [agent_type, *cells]) for line, cells in rows]
    agent_tables.read_rows(source, [type_heading, *headings], rows_with_type, options)
    source.columns.remove((type_heading, "agentType"))


def add_records(
    source: ParsedSource, table: SheetTable, kind: str, options: ReadOptions
) -> list[AuthorityRecord]:
    """Add the table's agents or places to the source, and return them. `kind` is the table's `index_kind`."""
    first_new, sheet = len(source.records), table.sheet
    headings = [heading or placeholder_heading(index) for index, heading in enumerate(table.headings)]
    hidden_columns = sheet.hidden_columns.intersection(range(len(headings)))
    for index in hidden_columns:
        headings[index] += " (intern)"  # read like a heading in the file, and stored, so not translated
    if kind == "Place":
        _add_places(source, table, headings)
    else:
        _add_agents(source, table, headings, kind, options)
    if sheet.hidden_rows or hidden_columns:
        sheet.add_notice(tr("Only staff will see its hidden rows and columns."))
    records = source.records[first_new:]
    for record in records:
        record.internal |= record.line - 1 in sheet.hidden_rows
    return records
