"""Writes how a table is read as a mapping, for a person to correct."""

import json
import re
from collections.abc import Iterator

from faszikel.core.errors import InputError
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import ReadOptions
from faszikel.loaders.tables.grid import column_letter
from faszikel.loaders.tables.headings import ATOM, TableColumn
from faszikel.loaders.tables.layout import SheetTable
from faszikel.loaders.tables.mapping import NOTE, TableMapping
from faszikel.loaders.tables.sheet_kinds import survey
from faszikel.ontology.headings import fold
from faszikel.ontology.levels import level_index

_YEAR = re.compile(r"\b[12][0-9]{3}\b")
_INTRODUCTION = """\
# How Faszikel reads this table. Correct the lines below, and pass this file with --mapping.
# A column is read as a field (`faszikel mapping --fields` lists them), or as one of:
#   "labelledNote"  a note under the column's heading
#   "internal"      the same, for staff alone
#   "ignore"        not read at all
"""
_FONDS = """
# The fonds for rows that have none above them. Its title is public.
[fonds]
# title = "Gemeinde Musterau"
# reference = "A 1"
"""


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _entry(column: TableColumn) -> str:
    target = _quoted(f"{column.name}.{column.part}" if column.field and column.part else column.name or NOTE)
    settings = [f"split = {_quoted(column.split)}"] if column.split else []
    settings += ["internal = true"] if column.internal else []
    return f"{{ field = {target}, {', '.join(settings)} }}" if settings else target


def _column_lines(tables: list[SheetTable]) -> Iterator[str]:
    written: set[str] = set()
    for table in tables:
        headings = list(map(fold, table.headings))
        for column in table.columns:
            key = fold(column.heading)
            unique = key and headings.count(key) == 1
            name = _quoted(column.heading) if unique else column_letter(column.index)
            if fold(name) in written:
                continue
            written.add(fold(name))
            example = " ".join("".join(table.values(column)[:1]).split())
            remark = f"  # {_quoted(example[:40])}" if example else ""
            if column.part == ATOM:
                yield f"# {name} is read together with AtoM's other columns of its kind."
            elif column.measure or (not unique and len(tables) > 1):
                # A line would lose the heading's unit of measure, or apply to the other sheets too.
                yield f"# {name} = {_entry(column)}{remark}"
            else:
                yield f"{name} = {_entry(column)}{remark}"


def _unknown_levels(tables: list[SheetTable], options: ReadOptions) -> list[str]:
    stated = (table.values(column) for table in tables if (column := table.column("levelAsStated")))
    words = dict.fromkeys(word for values in stated for word in values)
    return [word for word in words if not level_index(options.guidelines).find(word)][:50]


def draft_mapping(file: InputFile, options: ReadOptions, header_row: int | None = None) -> str:
    found = survey(file, TableMapping(header_row=header_row), options)
    tables = found.units or [table for table in found.others if table.columns][:1]
    if not tables:
        raise InputError(file.name, "It holds no table of units, and only those take a mapping.")
    # Headings that nobody knows and that hold a year are a row like any other.
    if header_row is None and not tables[0].known and any(map(_YEAR.search, tables[0].headings)):
        return draft_mapping(file, options, 0)
    rows = {table.header.stop if len(table.header) < 2 else None for table in tables}
    row = rows.pop() if len(rows) == 1 else None
    lines = [
        _INTRODUCTION,
        "# The row of the headings, or 0 if there is none; columns then go by their letters.",
    ]
    lines.append("# header_row = 1" if row is None else f"header_row = {row}")
    lines += [_FONDS, "[columns]", *_column_lines(tables)]
    if words := _unknown_levels(tables, options):
        lines += ["", "# Levels that are not known, such as fonds, class, series, file or item.", "[levels]"]
        lines += [f'# {_quoted(word)} = "file"' for word in words]
    return "\n".join(lines) + "\n"
