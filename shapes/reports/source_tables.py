"""The tables behind a report, so that a workbook can show them with their faulty cells marked."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from faszikel.loaders.files import InputFile, find_files
from faszikel.loaders.tables.grid import Sheet
from faszikel.ontology.rdf.ntriples import fz
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.engines.data_graph import DataGraph
from faszikel.shapes.validation.locator import FindingLocator
from faszikel.shapes.validation.source_result import SourceResult


def rebuilt_tables(parts: Mapping[str, SourceGraph], source: SourceResult) -> list[Sheet]:
    """A catalogue does not keep the file. Each unit goes back into its row, with its values as they were read."""
    data, columns = DataGraph(parts[source.key].blocks()), source.columns
    locator = FindingLocator(data)
    first = {name: heading for heading, name in reversed(columns)}
    sheets: dict[str, Sheet] = {}
    for node in data.described:
        place = locator.place(node)
        if not place or not place.line or data.objects(node, fz("implied")):
            continue
        rows = sheets.setdefault(place.sheet, Sheet(place.sheet, [[heading for heading, _ in columns]])).rows
        rows += [[] for _ in range(place.line - len(rows))]
        notes = {
            data.text(n, fz("label")): data.text(n, fz("text"))
            for n in data.objects(node, fz("labelledNote"))
        }
        cells = [
            " | ".join(locator.texts(node, name))
            if name and first[name] == heading
            else notes.get(heading, "")
            for heading, name in columns
        ]
        # A row may also describe the units above it. Its own comes last.
        rows[place.line - 1] = cells
    return list(sheets.values())


def read_tables(paths: Sequence[Path], mapping: Path | None, source: SourceResult) -> list[Sheet]:
    """From the source's file, which is one of `paths` or lies in one."""
    from faszikel.loaders.tables.sheets import read_sheets

    files = (file for file in find_files(paths, lambda _: None) if isinstance(file, InputFile))
    file = next((file for file in files if file.name == source.file), None)
    return [sheet for sheet in read_sheets(file, mapping) if sheet.rows] if file else []
