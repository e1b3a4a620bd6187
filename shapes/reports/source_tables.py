"""Fetches the tables that a report is about, so that a workbook can show them with their faulty cells marked."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cache
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from faszikel.core.errors import InputError
from faszikel.core.i18n import ignore_notice
from faszikel.loaders.files import InputFile, find_files
from faszikel.loaders.model import ParsedSource, ReadOptions
from faszikel.loaders.signs import FILE_NAME, FOLDER_NAME, SignRecorder, split_wording
from faszikel.loaders.tables.grid import Sheet
from faszikel.ontology import registry
from faszikel.ontology.rdf.blocks import Block, PredicateSet
from faszikel.ontology.rdf.namespaces import RDF
from faszikel.ontology.rdf.ntriples import fz, rico, text_of
from faszikel.ontology.rdf.predicates import MISSING_PARENT, PARENT, SIGN
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.engines.data_graph import DataGraph
from faszikel.shapes.profiles.loading import load_profile
from faszikel.shapes.validation.source_result import SourceResult

_VALUE_SEPARATOR = " | "


@dataclass(slots=True)
class CheckedSheet(Sheet):
    """A sheet for a report, with what its cells do not show."""

    staff_rows: set[int] = field(default_factory=set)  # for staff alone, for a cause that a copy would lose
    signs: dict[int, list[str]] = field(default_factory=dict)  # by row: the signs that a copy would lose
    stored: SourceGraph | None = None  # the source that the sheet was rebuilt from, if it is not from a file

    @classmethod
    def of(cls, sheet: Sheet) -> "CheckedSheet":
        return cls(**{member.name: getattr(sheet, member.name) for member in fields(sheet)})


class _RebuiltRow(NamedTuple):
    """A unit's texts by heading: those that are open, and those in its internal part."""

    open_cells: dict[str, str]
    internal_cells: dict[str, str]
    comments: dict[str, str]
    is_internal: bool
    signs: list[str]


def _rebuild_row(
    data: DataGraph, node: str, first_headings: Mapping[str, str], note_headings: set[str]
) -> _RebuiltRow:
    """Return a unit's row. `first_headings` has the first heading of each field, and the others are `note_headings`."""
    signs = list(map(text_of, data.objects(node, SIGN)))
    row = _RebuiltRow({}, {}, {}, bool(data.objects(node, fz("internal"))), signs)
    withheld = {
        (data.term(part, f"<{RDF}predicate>"), data.term(part, f"<{RDF}object>"))
        for part in data.objects(node, fz("withheld"))
    }

    def add(cells: dict[str, str], heading: str, text: str) -> None:
        cells[heading] = f"{cells[heading]}{_VALUE_SEPARATOR}{text}" if heading in cells else text

    for name, heading in first_headings.items():
        described = registry.fields()[name]
        predicate = f"<{described.property}>"
        for term in data.objects(f"{node[:-1]}#physical>" if described.physical else node, predicate):
            add(
                row.internal_cells if (predicate, term) in withheld else row.open_cells,
                heading,
                text_of(term),
            )
        if described.physical:
            for term in data.objects(f"{node[:-1]}#internal-physical>", predicate):
                add(row.internal_cells, heading, text_of(term))
    for note in data.objects(node, fz("labelledNote")):
        label, text = data.text(note, fz("label")), data.text(note, fz("text"))
        if (fz("labelledNote"), note) not in withheld:
            add(row.open_cells, label, text)
        else:
            add(row.internal_cells if label in note_headings else row.comments, label, text)
    return row


def _rebuild_sheet(
    name: str, rows: dict[int, _RebuiltRow], headings: list[str], lines_around: list[str]
) -> CheckedSheet:
    """Return a sheet with each row at its index. Internal texts go into hidden columns and comments."""
    with_open = {heading for row in rows.values() for heading in row.open_cells}
    with_internal = {heading for row in rows.values() for heading in row.internal_cells}
    # A heading with both kinds of text gets two columns. Each column is a heading, and whether it is hidden.
    columns = [(heading, heading in with_internal - with_open) for heading in headings]
    columns += [(heading, True) for heading in headings if heading in with_internal & with_open]
    # The lines around the table stand above its headings as far as there is room, and else below its last row.
    room = max(0, min(rows) - 1)
    around = [line.split("\t") for line in lines_around]
    gap: list[list[str]] = [[] for _ in range(room - len(around))]
    sheet = CheckedSheet(name, [*around[:room], *gap, [heading for heading, _ in columns]])
    sheet.hidden_columns = {index for index, (_, is_hidden) in enumerate(columns) if is_hidden}
    sheet.rows += [[] for _ in range(max(rows) + 1 - len(sheet.rows))]
    for index, row in rows.items():
        sheet.rows[index] = [
            (row.internal_cells if is_hidden else row.open_cells).get(heading, "")
            for heading, is_hidden in columns
        ]
        for heading, text in row.comments.items():
            cell = index, headings.index(heading) if heading in headings else 0
            comment, _, last_line = text.rpartition("\n")
            if "://" in last_line and " " not in last_line:
                text, sheet.links[cell] = comment, last_line
            if text:
                sheet.comments[cell] = text
    sheet.rows += around[room:]
    sheet.signs = {index: row.signs for index, row in rows.items() if row.signs}
    sheet.staff_rows = {index for index, row in rows.items() if row.is_internal}
    if len(sheet.staff_rows) < len(rows):  # a sheet without a visible row would be of no use
        sheet.hidden_rows = set(sheet.staff_rows)
    return sheet


def rebuilt_tables(graphs: Mapping[str, SourceGraph], source: SourceResult) -> list[Sheet]:
    """Rebuild a loaded table from its graph, since a catalogue does not keep the file.

    Each unit goes back into its row, with its values as they were read. `graphs` are by the source's key.
    """
    data = DataGraph(graphs[source.key].blocks())
    headings = list(dict.fromkeys(heading for heading, _ in source.columns))
    first_headings = {name: heading for heading, name in reversed(source.columns) if name}
    note_headings = set(headings) - set(first_headings.values())
    rows_by_sheet: dict[str, dict[int, _RebuiltRow]] = {}
    for node in data.described:
        line = int(data.text(node, fz("line")) or 0)
        if line and not data.objects(node, fz("implied")):
            # A row may also describe the units above its own unit. Its own unit comes last, and so stays.
            rows = rows_by_sheet.setdefault(data.text(node, fz("sheet")), {})
            rows[line - 1] = _rebuild_row(data, node, first_headings, note_headings)
    source_notes = data.objects(data.described[0], fz("labelledNote"))
    sheets: list[Sheet] = []
    for name, rows in rows_by_sheet.items():
        own_notes = (note for note in source_notes if name in ("", data.text(note, fz("label"))))
        lines_around = [line for note in own_notes for line in data.text(note, fz("text")).split("\n")]
        sheet = _rebuild_sheet(name, rows, headings, lines_around)
        sheet.stored = graphs[source.key]
        sheets.append(sheet)
    return sheets


@cache
def _stated_predicates() -> frozenset[str]:
    """Return the predicates that hold what a table says. The catalogue derives the others from these."""
    own = map(fz, ("level", "internal", "implied", "label", "text", "url", "normalDate", "role"))
    of_fields = (f"<{described.property}>" for described in registry.fields().values())
    return frozenset({*own, *of_fields, SIGN, MISSING_PARENT, rico("textualValue"), f"<{RDF}predicate>"})


def _summarize_blocks(blocks: Iterable[Block]) -> Iterator[tuple[int | None, Counter[tuple[str, str]]]]:
    """Yield the position of each unit's parent, and the unit's statements. Keys and parts' numbers are left out."""
    positions: dict[str | None, int] = {}
    stated = _stated_predicates()
    for block in blocks:
        if block.kind == "source":  # its notes hold the lines around the table, and sheets that were not read
            yield None, Counter((fz("text"), text) for text in block.objects(PredicateSet([fz("text")])))
        else:
            positions[block.subject] = len(positions)
            statements = (
                (predicate, term) for _, predicate, term in block.statements() if predicate in stated
            )
            yield positions.get(block.term(PARENT)), Counter(statements)


def loads_like_stored(path: Path, stored: SourceGraph) -> bool:
    """True if a table gives the same units, in the same tree and as closed, as a source in the catalogue has."""
    from faszikel.loaders.formats import read_source
    from faszikel.loaders.graph.keys import assign_keys
    from faszikel.loaders.graph.units import build_source_blocks

    options = load_profile(stored.profile).options(None)
    try:
        source = read_source(InputFile(path), options)
        source.key = stored.key
        assign_keys(source)
    except InputError:
        return False
    pairs = zip_longest(
        _summarize_blocks(build_source_blocks(source, options)), _summarize_blocks(stored.blocks())
    )
    return all(read == kept for read, kept in pairs)


def _find_misread_rows(file: InputFile, mapping: Path | None, source: SourceResult) -> set[int]:
    """Return the rows of a text file that are for staff because their cells have moved. A workbook cannot show that."""
    from faszikel.loaders.tables.internal_rows import find_internal_rows
    from faszikel.loaders.tables.mapping import read_mapping
    from faszikel.loaders.tables.sheet_kinds import classify_sheets

    classified = classify_sheets(file, read_mapping(mapping), load_profile(source.profile).options(mapping))
    return {row for table in classified.unit_tables if table.body_rows for row in find_internal_rows(table)}


def _add_signs(sheets: list[CheckedSheet], file: InputFile, options: ReadOptions) -> None:
    """Give the sheets the signs that depend on their file: on its name, its folders, or its being a text file."""
    from faszikel.loaders.formats import read_source

    recorder = SignRecorder(ParsedSource(file.name, ""), options)
    names = [(FILE_NAME, file.stem), *((FOLDER_NAME, folder) for folder in file.folders)]
    by_name = {sheet.name: sheet for sheet in sheets}
    is_text_file = "" in by_name
    if not is_text_file and not any(recorder.matters(kind, name) for kind, name in names):
        return
    for unit in read_source(file, options).units:
        signs = [text_of(term) for predicate, term in unit.facts if predicate == SIGN]
        if lost := [
            sign for sign in signs if is_text_file or split_wording(sign)[0] in (FILE_NAME, FOLDER_NAME)
        ]:
            by_name[unit.sheet].signs[unit.line - 1] = lost


def read_tables(paths: Sequence[Path], mapping: Path | None, source: SourceResult) -> list[Sheet]:
    """Read the sheets of a source's file again, without empty ones. The file is one of `paths`, or lies in one."""
    from faszikel.loaders.tables.sheets import read_sheets

    for file in find_files(paths, ignore_notice):
        if isinstance(file, InputFile) and file.name == source.file:
            sheets = [CheckedSheet.of(sheet) for sheet in read_sheets(file, mapping) if sheet.rows]
            for sheet in sheets:
                if not sheet.name:
                    sheet.staff_rows = _find_misread_rows(file, mapping, source)
            _add_signs(sheets, file, load_profile(source.profile).options(mapping))
            return list(sheets)
    return []
