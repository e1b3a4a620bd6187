"""Reads tables: CSV, TSV, XLSX, XLS and ODS."""

import csv
import io

from faszikel.loaders.files import InputFile
from faszikel.loaders.model import Options, Source, Unit
from faszikel.loaders.tables.grid import Sheet, tidy
from faszikel.ontology.levels import level_index
from faszikel.ontology.registry import field_index


def read_sheets(file: InputFile) -> list[Sheet]:
    if file.suffix in (".xlsx", ".xlsm", ".xls", ".ods"):
        from python_calamine import load_workbook

        book = load_workbook(io.BytesIO(file.read()))
        grids = {name: book.get_sheet_by_name(name).to_python(False) for name in book.sheet_names}
        return [Sheet(n, [[str(c).removesuffix(".0") for c in r] for r in g]) for n, g in grids.items()]
    text = file.read().decode("utf-8-sig")
    separator = max(";,\t", key=text.partition("\n")[0].count)
    return [Sheet("", list(csv.reader(io.StringIO(text, newline=""), delimiter=separator)))]


def read(file: InputFile, options: Options) -> Source:
    sheet = read_sheets(file)[0]
    found = [(heading, field_index(options.guidelines).find(heading)) for heading in sheet.rows[0]]
    fonds = Unit(level="fonds", implied=True, values={"title": ["Bestand ohne Titel"]})
    source = Source(file.name, file.suffix[1:].upper())
    source.columns = [(heading, field.name if field else "") for heading, field in found]
    by_code: dict[str, Unit] = {}
    for line, row in enumerate(sheet.rows[1:], 2):
        unit = Unit(line=line, sheet=sheet.name, level="file")
        for (heading, field), text in zip(found, map(tidy, row), strict=False):
            if text and field:
                for value in text.split(";") if field.kind == "List" and "%" not in text else [text]:
                    unit.fill(field, value.strip())
            elif text:
                unit.notes.append((heading, text))
                source.unmapped[heading] += 1
        if stated := unit.first("levelAsStated"):
            level = level_index(options.guidelines).find(stated)
            unit.level = level.name if level else ""
        if unit.level != "fonds":
            unit.parent = by_code.get(unit.first("statedParent") or "?", fonds)
        by_code[unit.first("reference")] = unit
        source.units.append(unit)
    if any(unit.parent is fonds for unit in source.units):
        source.units.insert(0, fonds)
    return source
