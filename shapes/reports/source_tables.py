"""Fetches the tables that a report is about, so that a workbook can show them with their faulty cells marked."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from faszikel.core.i18n import ignore_notice
from faszikel.loaders.files import InputFile, find_files
from faszikel.loaders.tables.grid import Sheet
from faszikel.ontology.rdf.ntriples import fz
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.engines.data_graph import DataGraph
from faszikel.shapes.validation.locator import FindingLocator
from faszikel.shapes.validation.source_result import SourceResult


def rebuilt_tables(graphs: Mapping[str, SourceGraph], source: SourceResult) -> list[Sheet]:
    """Rebuild a loaded table from its graph, since a catalogue does not keep the file.

    Each unit goes back into its row, with its values as they were read. `graphs` are by the source's key.
    """
    data = DataGraph(graphs[source.key].blocks())
    locator = FindingLocator(data)
    headings = [heading for heading, _ in source.columns]
    first_heading = {field: heading for heading, field in reversed(source.columns)}
    sheets: dict[str, Sheet] = {}
    for node in data.described:
        location = locator.place(node)
        if not location or not location.line or data.objects(node, fz("implied")):
            continue
        notes = {
            data.text(note, fz("label")): data.text(note, fz("text"))
            for note in data.objects(node, fz("labelledNote"))
        }
        cells = []
        for heading, field in source.columns:
            if field and first_heading[field] == heading:
                cells.append(" | ".join(locator.texts(node, field)))
            else:
                cells.append(notes.get(heading, ""))
        if location.sheet not in sheets:
            sheets[location.sheet] = Sheet(location.sheet, [list(headings)])
        rows = sheets[location.sheet].rows
        rows += [[] for _ in range(location.line - len(rows))]
        # A row may also describe the units above its own unit. Its own unit comes last, and so stays.
        rows[location.line - 1] = cells
    return list(sheets.values())


def read_tables(paths: Sequence[Path], mapping: Path | None, source: SourceResult) -> list[Sheet]:
    """Read the sheets of a source's file again, without empty ones. The file is one of `paths`, or lies in one."""
    from faszikel.loaders.tables.sheets import read_sheets

    for file in find_files(paths, ignore_notice):
        if isinstance(file, InputFile) and file.name == source.file:
            return [sheet for sheet in read_sheets(file, mapping) if sheet.rows]
    return []
