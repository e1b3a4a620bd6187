"""Reads what is particular to AtoM's CSV, such as columns whose values belong together by position."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise, zip_longest

from faszikel.loaders.model import ParsedName, ParsedUnit
from faszikel.loaders.tables.headings import TableColumn
from faszikel.loaders.tables.sheet_table import SheetTable
from faszikel.loaders.tables.values import join_date_range, to_iso_range
from faszikel.ontology.dates import DateConventions
from faszikel.ontology.headings import fold

_EVENT_HEADINGS = (
    "eventTypes",
    "eventDates",
    "eventStartDates",
    "eventEndDates",
    "eventActors",
    "eventActorHistories",
)
_IDENTIFIER_HEADINGS = ("alternativeIdentifierLabels", "alternativeIdentifiers")
_CREATION_EVENTS = ("", "creation", "accumulation", "collection", "entstehung", "anlage", "création")
_FIELDS_SPLIT_AT_BARS = ("note", "publications", "container", "containerType", "location")


def _has_any_heading(table: SheetTable, *headings: str) -> bool:
    return not set(map(fold, headings)).isdisjoint(map(fold, table.headings))


def is_accession_register(table: SheetTable) -> bool:
    """True for AtoM's CSV of accessions."""
    return _has_any_heading(table, "donorName", "acquisitionDate") and _has_any_heading(
        table, "accessionNumber"
    )


def lists_events(table: SheetTable) -> bool:
    """True for AtoM's CSV of events, whose rows are about the units of another file."""
    return _has_any_heading(table, "eventActorName")


def _adjust_column(column: TableColumn) -> TableColumn:
    if column.settled:
        return column
    if column.name == "language":
        return column.read_as("languageCode")
    return replace(column, split="|") if column.name in _FIELDS_SPLIT_AT_BARS else column


def adjust_columns(table: SheetTable) -> None:
    """If the table is AtoM's, read its languages as codes, and split some more fields at bars."""
    if _has_any_heading(table, "legacyId", "qubitParentSlug", "eventDates", "culture"):
        table.columns = [_adjust_column(column) for column in table.columns]


def find_translation_rows(table: SheetTable) -> set[int]:
    """Return the rows that translate the row above: they have the same id, and another culture."""
    ids = table.find_column("sourceId")
    cultures = next((column for column in table.columns if fold(column.heading) == "culture"), None)
    if not (ids and cultures):
        return set()
    translations = set()
    for above, row in pairwise(table.body_rows):
        own_id = table.cell(row, ids.index)
        has_same_id = own_id and own_id == table.cell(above, ids.index)
        if has_same_id and table.cell(row, cultures.index) != table.cell(above, cultures.index):
            translations.add(row)
    return translations


def _zip_values(cells: Mapping[str, str], headings: tuple[str, ...]) -> Iterator[list[str]]:
    """Split these cells at their bars, and yield the first value of each cell, then the second, and so on."""
    values_by_cell = [cells.get(fold(heading), "").split("|") for heading in headings]
    for values in zip_longest(*values_by_cell, fillvalue=""):
        yield ["" if value.strip() == "NULL" else value.strip() for value in values]


def add_events_and_identifiers(
    unit: ParsedUnit, cells: Mapping[str, str], conventions: DateConventions
) -> None:
    """Add AtoM's events and alternative identifiers to a unit. `cells` has the texts by folded heading.

    Only the events in which records are created give dates and provenance. The others become notes.
    """
    iso_ranges = []
    for kind, written_dates, start, end, actor, history in _zip_values(cells, _EVENT_HEADINGS):
        dates = written_dates or join_date_range(start, end)
        if kind.lower() not in _CREATION_EVENTS:
            unit.notes.append((kind, ", ".join(filter(None, (actor, dates, history))) or kind))
            continue
        for name, text in (("date", dates), ("provenance", actor), ("creatorHistory", history)):
            if text:
                unit.add(name, text)
        if actor:
            unit.names.append(ParsedName("provenance", actor, role=kind))
        if written_dates and start:
            iso_ranges.append(to_iso_range(join_date_range(start, end), conventions))
    if iso_ranges and all(iso_ranges) and len(iso_ranges) == len(unit.values["date"]):
        begins, ends = zip(*(iso_range.split("/") for iso_range in iso_ranges), strict=True)
        unit.normal_date = f"{min(begins)}/{max(ends)}"
    unit.identifiers += [(label, value) for label, value in _zip_values(cells, _IDENTIFIER_HEADINGS) if value]
