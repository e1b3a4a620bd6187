"""The tables behind a report, so that a workbook can show them with their faulty cells marked."""

from collections.abc import Callable, Sequence
from pathlib import Path

from faszikel.loaders.files import InputFile, find_files
from faszikel.loaders.tables import read_sheets
from faszikel.loaders.tables.grid import Sheet
from faszikel.ontology.terms import fz
from faszikel.shapes.data import Data
from faszikel.shapes.findings import Locator
from faszikel.shapes.outcomes import Outcome
from faszikel.shapes.parts import Part

Tables = Callable[[Outcome], list[Sheet]]


def _rebuilt(part: Part, columns: list[tuple[str, str]]) -> list[Sheet]:
    """A catalogue does not keep the file. Each unit goes back into its row, with its values as they were read."""
    data = Data(part.blocks())
    locator = Locator(data)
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


def tables_of(parts: Sequence[Part], paths: Sequence[Path] = (), mapping: Path | None = None) -> Tables:
    """From the files where they are at hand, else from the parts."""
    files = {file.name: file for file in find_files(paths, lambda _: None) if isinstance(file, InputFile)}
    by_key = {part.key: part for part in parts}

    def sheets(source: Outcome) -> list[Sheet]:
        if source.file in files:
            return [sheet for sheet in read_sheets(files[source.file], mapping) if sheet.rows]
        return _rebuilt(by_key[source.key], source.columns)

    return sheets
