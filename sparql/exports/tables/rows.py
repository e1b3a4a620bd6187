"""Builds one table for each loaded source, because loading a table replaces a whole source."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from faszikel.catalogue.inventory import open_inventory
from faszikel.catalogue.views.view import View
from faszikel.core.i18n import tr
from faszikel.ontology.audiences import STAFF
from faszikel.ontology.rdf.namespaces import FZ
from faszikel.ontology.registry import fields
from faszikel.shapes.access.headings.unknown_headings import is_internal, meaning_of_heading
from faszikel.shapes.access.policy import read_access_policy
from faszikel.sparql.exports.earlier_files import key_in_name
from faszikel.sparql.exports.fonds import (
    FondsOutline,
    profile_name,
    read_finding_aid,
    read_outline,
    select_fonds,
)
from faszikel.sparql.exports.internal import is_future_view
from faszikel.sparql.exports.job import ExportJob, file_stem
from faszikel.sparql.exports.model import ExportUnit
from faszikel.sparql.exports.tables.cells import CellsByColumn, ColumnKey, TableStyle, build_cells
from faszikel.sparql.exports.tables.headings import column_heading
from faszikel.sparql.run import select_rows

_FIELDS_OF_EVERY_TABLE = ("levelAsStated", "reference", "title", "date")
_LAST_FIELDS = ("iri", "statedParent")
_MOST_NOTE_COLUMNS = 300


@dataclass(frozen=True)
class ExportTable:
    """The table of one source, ready to be written in any format."""

    stem: str  # the file's name, without suffix
    headings: list[str]
    rows: list[list[str]]
    levels: list[str]  # of each row


def _merge_surplus_notes(rows: list[CellsByColumn]) -> None:
    """Move notes into the field for notes once too many labels have a column, since a sheet's width is limited.

    A label that suggests a restriction always keeps its column.
    """
    labels = dict.fromkeys(
        name for row in rows for kind, name in row if kind == "note" and not meaning_of_heading(name)
    )
    surplus = set(list(labels)[_MOST_NOTE_COLUMNS:])
    if not surplus:
        return
    for row in rows:
        for label in [name for kind, name in row if kind == "note" and name in surplus]:
            column = ("field", "internalNote" if is_internal(label) else "note")
            notes = [f"{label}: {text}" for text in row.pop(("note", label))]
            row[column] = ["\n\n".join([*row.get(column, ()), *notes])]


def _split_long_text(text: str, longest_cell: int) -> Iterator[str]:
    """Yield pieces that fit a cell. They end with a paragraph if possible, as loading joins them with an empty line."""
    while len(text) > longest_cell:
        breaks = (text.rfind(separator, 1, longest_cell) for separator in ("\n\n", "\n", " "))
        end = next((position for position in breaks if position > 0), longest_cell)
        yield text[:end]
        text = text[end:].lstrip()
    yield text


def _sort_columns(columns: Iterable[ColumnKey], template: list[str]) -> list[ColumnKey]:
    """Return the columns in order: the level, the fields of the profile's template, other fields, notes, IRIs.

    The columns of GND ids and of machine-readable dates follow their fields.
    """
    field_order = dict.fromkeys(("levelAsStated", *template, *_FIELDS_OF_EVERY_TABLE, *fields()))
    positions = {name: position for position, name in enumerate(field_order)}

    def sort_key(column: ColumnKey) -> tuple[bool, bool, int, bool]:
        kind, name = column
        field = "date" if kind == "date" else name
        position = 0 if kind == "note" else positions[field]
        return kind == "field" and name in _LAST_FIELDS, kind == "note", position, kind != "field"

    return sorted(columns, key=sort_key)


def _build_table(
    stem: str,
    units: list[ExportUnit],
    style: TableStyle,
    template: list[str],
    source_fields: Iterable[str],
    longest_cell: int,
) -> ExportTable:
    """Return the table of the units. Each of `source_fields` gets a column even if no unit fills it."""
    rows = [build_cells(unit, style) for unit in units]
    _merge_surplus_notes(rows)
    # How many columns of the sheet each heading needs.
    counts = {("field", name): 1 for name in (*_FIELDS_OF_EVERY_TABLE, *source_fields) if name in fields()}
    for row in rows:
        for column, texts in row.items():
            if longest_cell and any(len(text) > longest_cell for text in texts):
                texts = row[column] = [
                    piece for text in texts for piece in _split_long_text(text, longest_cell)
                ]
            if len(texts) > counts.get(column, 0):
                counts[column] = len(texts)
    headings: list[str] = []
    first_position: dict[ColumnKey, int] = {}
    for column in _sort_columns(counts, template):
        first_position[column] = len(headings)
        headings += [column_heading(column, style)] * counts[column]
    body = [[""] * len(headings) for _ in rows]
    for row, cells in zip(rows, body, strict=True):
        for column, texts in row.items():
            for offset, text in enumerate(texts):
                cells[first_position[column] + offset] = text
    return ExportTable(stem, headings, body, [unit.level for unit in units])


def _tops_by_source(outline: FondsOutline) -> dict[str, list[ExportUnit]]:
    """Return the topmost units of each source. In a view that names no sources, each top counts as a source."""
    sources: dict[str, list[ExportUnit]] = {}
    for top in outline.tops:
        for unit, _ in top.walk():
            if unit.is_top_of_finding_aid:
                sources.setdefault(unit.facts.get("source", unit.iri), []).append(unit)
    return sources


def _read_source_units(view: View, tops: list[ExportUnit]) -> list[ExportUnit]:
    """Return all units of a source in order. Its tops keep the source's order, unless a Tektonik arranges them."""
    if not any(top.parent for top in tops):
        tops = sorted(tops, key=lambda top: top.rank)
    units = []
    for top in tops:
        tree = read_finding_aid(view, top.iri)[top.iri]
        tree.parent = top.parent
        units += [unit for unit, _ in tree.walk()]
    return units


def has_own_source(view: View, file_name: str, text: str) -> bool:
    """True if a table is named after the top of one of this catalogue's sources, and its text has that unit's IRI."""
    key = key_in_name(file_name)
    if f"{view.base}unit/{key}" not in text:
        return False
    with open_inventory(view.catalogue) as inventory:
        return any(top.key == key for source in inventory.summaries() for top in source.tops)


def build_tables(job: ExportJob, longest_cell: int = 0) -> Iterator[ExportTable]:
    """Yield the table of each selected source.

    A text of more than `longest_cell` characters continues in a further column. 0 sets no limit.
    """
    view, outline = job.view, read_outline(job.view)
    selected = {fonds.finding_aid_iri for fonds in select_fonds(view, outline, job.keys)}
    source_facts = list(select_rows(view, "exports/columns"))
    tektonik_sources = {row["source"] for row in source_facts if row["overview"]}
    simplified_count = 0
    for source, tops in _tops_by_source(outline).items():
        if job.keys and selected.isdisjoint(top.iri for top in tops):
            continue
        top = tops[0]
        if source in tektonik_sources:
            job.notify(
                tr(
                    "'{title}' is a Tektonik, which a table cannot replace; it is left out.",
                    title=top.first("title"),
                )
            )
            continue
        profile = view.profile(profile_name(top))
        style = TableStyle(
            profile.options(None),
            read_access_policy(profile),
            view.audience,
            job.language,
            is_future_view(view),
        )
        units = _read_source_units(view, tops)
        simplified_count += any(unit.links or unit.identifiers or unit.internal_part for unit in units)
        # An empty column can be a statement: under some guidelines, a missing period closes a unit.
        source_fields = [row["field"].removeprefix(FZ) for row in source_facts if row["source"] == source]
        stem = file_stem(top.first("reference") or top.first("title"), top.key)
        template = profile.settings("profile.toml").get("template", [])
        yield _build_table(stem, units, style, template, source_fields, longest_cell)
    if view.audience != STAFF:
        job.notify(
            tr(
                "These tables lack what is closed. To edit a table and load it again, export it for --audience staff."
            )
        )
    elif simplified_count:
        job.notify(
            tr(
                "In {count:,} of these tables, links, further identifiers or internal parts are given as text."
                " They stay text if the table is loaded again.",
                count=simplified_count,
            )
        )
