"""Hands on the sheets that describe no units: authority files, and indexes of persons, bodies and places."""

import re
from collections.abc import Sequence

from faszikel.loaders.agents import tables
from faszikel.loaders.graph.entities import entity
from faszikel.loaders.model import AuthorityRecord, ParsedName, ParsedSource, ReadOptions
from faszikel.loaders.tables.grid import Sheet, column_letter
from faszikel.loaders.tables.headings import TableColumn
from faszikel.loaders.tables.layout import SheetTable, find_table
from faszikel.ontology.headings import fold
from faszikel.ontology.rdf.ntriples import TYPE, fz, key_of, literal
from faszikel.ontology.registry import field_index, fields

_INDEX = re.compile(
    r"(?:(personen)|(organisations|k(?:ö|oe)rperschafts)|(orts))[ _-]?(?:index|register)", re.I
)
_KINDS = ("Person", "Körperschaft", "Place")
_CODE = re.compile(r"[A-Za-z]{0,3}[0-9]+")


def index_kind(name: str) -> str:
    """What an index lists, by the name of its sheet or file; empty if that names no index."""
    match = _INDEX.search(name)
    return _KINDS[match.lastindex - 1] if match and match.lastindex else ""


def agent_table(sheet: Sheet, header_row: int | None, options: ReadOptions) -> SheetTable | None:
    """The sheet's table, if its headings are those of an authority file or of an archive's description."""
    index = field_index(options.guidelines, "Agent")

    def read(heading: str) -> TableColumn:
        return TableColumn(heading, index.find(heading))

    start = Sheet(sheet.name, sheet.rows[: max(60, header_row or 0)])
    if not any(map(any, start.rows)):
        return None
    trial = find_table(start, read, header_row)
    if not tables.recognises(trial.headings, options):
        return None
    return find_table(sheet, read, header_row if header_row is not None else trial.header.stop)


def _name_column(table: SheetTable) -> int:
    """The column headed as the name, else the first that holds no ids."""
    columns = [TableColumn(heading, index=index) for index, heading in enumerate(table.headings)]
    named = [column for column in columns if fold(column.heading) == "name"]
    worded = [column for column in columns if not all(map(_CODE.fullmatch, table.values(column)))]
    return (named or worded or columns)[0].index


def _add_places(source: ParsedSource, table: SheetTable, headings: Sequence[str]) -> None:
    named = _name_column(table)
    source.columns += [(text, "indexPlace" if index == named else "") for index, text in enumerate(headings)]
    rows: dict[str, list[int]] = {}
    for row in table.body:
        rows.setdefault(" ".join(table.cell(row, named).split()) or f"[{row + 1}]", []).append(row)
    for name, numbers in rows.items():
        subject, own = entity(ParsedName("indexPlace", name), "")
        cells = (cell for row in numbers for cell in enumerate(table.sheet.rows[row]))
        for number, (index, text) in enumerate((cell for cell in cells if cell[1] and cell[0] != named), 1):
            note, label = f"{subject[:-1]}#{number:03}>", "".join(headings[index : index + 1])
            own += f"{subject} {fz('labelledNote')} {note} .\n{note} {TYPE} {fz('Note')} .\n"
            own += f"{note} {fz('label')} {literal(label)} .\n{note} {fz('text')} {literal(text)} .\n"
        internal = not table.sheet.hidden_rows.isdisjoint(numbers)
        source.records.append(AuthorityRecord("place", key_of(subject), numbers[0] + 1, internal, own))


def add_records(
    source: ParsedSource, table: SheetTable, kind: str, options: ReadOptions
) -> list[AuthorityRecord]:
    """Adds the table's agents or places to the source, and returns them."""
    before, sheet = len(source.records), table.sheet
    headings = [text or f"Spalte {column_letter(index)}" for index, text in enumerate(table.headings)]
    headings = [f"{text} (intern)" if i in sheet.hidden_columns else text for i, text in enumerate(headings)]
    rows = [(row + 1, sheet.rows[row]) for row in table.body]
    if kind == "Place":
        _add_places(source, table, headings)
    elif kind:
        if not tables.recognises(headings, options):
            named = _name_column(table)
            sheet.add_notice(f'Column "{headings[named]}" was taken for the names of this index.')
            headings[named] = fields()["authorisedName"].labels["de"]
        added = fields()["agentType"].labels["de"]
        tables.read_rows(source, [added, *headings], [(n, [kind, *row]) for n, row in rows], options)
        source.columns.remove((added, "agentType"))
    else:
        tables.read_rows(source, headings, rows, options)
    if sheet.hidden_rows or not sheet.hidden_columns.isdisjoint(range(len(headings))):
        sheet.add_notice("Only staff will see its hidden rows and columns.")
    for record in source.records[before:]:
        record.internal |= record.line - 1 in sheet.hidden_rows
    return source.records[before:]
