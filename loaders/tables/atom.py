"""What is particular to AtoM's CSV: columns whose values, set off by bars, belong together by position."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise, zip_longest

from faszikel.loaders.model import ParsedName, ParsedUnit
from faszikel.loaders.tables.headings import TableColumn
from faszikel.loaders.tables.layout import SheetTable
from faszikel.loaders.tables.values import date_range, iso_range
from faszikel.ontology.dates import DateConventions
from faszikel.ontology.headings import fold

_EVENTS = (
    "eventTypes",
    "eventDates",
    "eventStartDates",
    "eventEndDates",
    "eventActors",
    "eventActorHistories",
)
_IDENTIFIERS = ("alternativeIdentifierLabels", "alternativeIdentifiers")
_MAKING = ("", "creation", "accumulation", "collection", "entstehung", "anlage", "création")
_WITH_BARS = ("note", "publications", "container", "containerType", "location")


def _has(table: SheetTable, *headings: str) -> bool:
    return not set(map(fold, headings)).isdisjoint(map(fold, table.headings))


def is_accession_register(table: SheetTable) -> bool:
    return _has(table, "donorName", "acquisitionDate") and _has(table, "accessionNumber")


def lists_events(table: SheetTable) -> bool:
    return _has(table, "eventActorName")


def _adjusted(column: TableColumn) -> TableColumn:
    if column.name == "language":
        return column.read_as("languageCode")
    return replace(column, split="|") if column.name in _WITH_BARS else column


def adjust_columns(table: SheetTable) -> None:
    if _has(table, "legacyId", "qubitParentSlug", "eventDates", "culture"):
        table.columns = [column if column.settled else _adjusted(column) for column in table.columns]


def translating_rows(table: SheetTable) -> set[int]:
    """A row with the id of the one before it, and another culture, is its translation."""
    given, culture = table.column("sourceId"), [c for c in table.columns if fold(c.heading) == "culture"]
    return {
        row
        for before, row in (pairwise(table.body) if culture else ())
        if given and table.cell(before, given.index) == table.cell(row, given.index) != ""
        if table.cell(before, culture[0].index) != table.cell(row, culture[0].index)
    }


def _side_by_side(cells: Mapping[str, str], headings: tuple[str, ...]) -> Iterator[list[str]]:
    for values in zip_longest(
        *(cells.get(fold(heading), "").split("|") for heading in headings), fillvalue=""
    ):
        yield ["" if value.strip() == "NULL" else value.strip() for value in values]


def fill_events(unit: ParsedUnit, cells: Mapping[str, str], conventions: DateConventions) -> None:
    """`cells` are by folded heading. Only events in which records arise give dates and provenance."""
    spans = []
    for kind, written, start, end, actor, history in _side_by_side(cells, _EVENTS):
        dates = written or date_range(start, end)
        if kind.lower() not in _MAKING:
            unit.notes.append((kind, ", ".join(filter(None, (actor, dates, history))) or kind))
            continue
        for name, text in (("date", dates), ("provenance", actor), ("creatorHistory", history)):
            if text:
                unit.add(name, text)
        if actor:
            unit.names.append(ParsedName("provenance", actor, role=kind))
        if written and start:
            spans.append(iso_range(date_range(start, end), conventions))
    if spans and all(spans) and len(spans) == len(unit.values["date"]):
        unit.normal_date = f"{min(span[:10] for span in spans)}/{max(span[11:] for span in spans)}"
    unit.identifiers += [(label, value) for label, value in _side_by_side(cells, _IDENTIFIERS) if value]
