"""Drafts a mapping that says how a table is read, for a person to correct.

Only the comments are translated. The settings are the same in every language.
"""

import json
import re
from collections.abc import Iterator

from faszikel.core.errors import InputError
from faszikel.core.i18n import Text, tr
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import ReadOptions
from faszikel.loaders.tables.grid import column_letter
from faszikel.loaders.tables.headings import ATOM, TableColumn
from faszikel.loaders.tables.mapping import NOTE, TableMapping
from faszikel.loaders.tables.sheet_kinds import classify_sheets
from faszikel.loaders.tables.sheet_table import SheetTable
from faszikel.ontology.headings import fold
from faszikel.ontology.levels import level_index

_YEAR = re.compile(r"\b[12][0-9]{3}\b")
_MAX_UNKNOWN_LEVELS = 50
_INTRODUCTION = tr(
    "How Faszikel reads this table. Correct the lines below, and pass this file with --mapping.\n"
    "A column is read as a field (`faszikel mapping --fields` lists them), or as one of:\n"
    '  "labelledNote"  a note under the column\'s heading\n'
    '  "internal"      the same, for staff alone\n'
    '  "ignore"        not read at all'
)


def _comment(text: Text) -> str:
    """Return a text as TOML comment lines, in the current language."""
    return "\n".join(f"# {line}" for line in str(text).split("\n"))


def _quote(text: str) -> str:
    """Return a text as a TOML string."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _format_setting(column: TableColumn) -> str:
    """Return the TOML value that says how a column is read."""
    target = column.name or NOTE
    if column.field and column.part:
        target += f".{column.part}"
    options = []
    if column.split:
        options.append(f"split = {_quote(column.split)}")
    if column.internal:
        options.append("internal = true")
    if options:
        return f"{{ field = {_quote(target)}, {', '.join(options)} }}"
    return _quote(target)


def _format_example(table: SheetTable, column: TableColumn) -> str:
    """Return a comment with the start of the column's first value, or "" for an empty column."""
    values = table.values(column)
    example = " ".join(values[0].split()) if values else ""
    return f"  # {_quote(example[:40])}" if example else ""


def _column_lines(tables: list[SheetTable]) -> Iterator[str]:
    """Yield a line for each column. It goes by its heading, or by its letter if that heading is not unique."""
    written: set[str] = set()
    for table in tables:
        folded_headings = list(map(fold, table.headings))
        for column in table.columns:
            folded = fold(column.heading)
            is_unique = folded and folded_headings.count(folded) == 1
            key = _quote(column.heading) if is_unique else column_letter(column.index)
            if fold(key) in written:
                continue
            written.add(fold(key))
            line = f"{key} = {_format_setting(column)}{_format_example(table, column)}"
            if column.part == ATOM:
                yield _comment(
                    tr("{column} is read together with AtoM's other columns of its kind.", column=key)
                )
            elif column.measure or (not is_unique and len(tables) > 1):
                # An active line would lose the heading's unit of measure, or apply to the other sheets too.
                yield _comment(line)
            else:
                yield line


def _header_row_line(tables: list[SheetTable]) -> str:
    """Return the setting header_row. It is commented out unless one number is right for all tables."""
    numbers = {table.header_rows.stop for table in tables}
    has_two_header_rows = any(len(table.header_rows) > 1 for table in tables)
    if len(numbers) > 1 or has_two_header_rows:
        return "# header_row = 1"
    return f"header_row = {numbers.pop()}"


def _find_unknown_levels(tables: list[SheetTable], options: ReadOptions) -> list[str]:
    stated: list[str] = []
    for table in tables:
        if column := table.find_column("levelAsStated"):
            stated += table.values(column)
    return [word for word in dict.fromkeys(stated) if not level_index(options.guidelines).find(word)]


def draft_mapping(file: InputFile, options: ReadOptions, header_row: int | None = None) -> str:
    """Return the text of a mapping for a file, with its comments in the current language."""
    classified = classify_sheets(file, TableMapping(header_row=header_row), options)
    tables = classified.unit_tables or [table for table in classified.other_tables if table.columns][:1]
    if not tables:
        raise InputError(file.name, tr("It holds no table of units, and only those take a mapping."))
    # If no heading is known and one of them holds a year, they are an ordinary row and the table has no headings.
    if header_row is None and not tables[0].known_headings and any(map(_YEAR.search, tables[0].headings)):
        return draft_mapping(file, options, header_row=0)
    lines = [
        _comment(_INTRODUCTION),
        "",
        _comment(tr("The row of the headings, or 0 if there is none; columns then go by their letters.")),
        _header_row_line(tables),
        "",
        _comment(tr("The fonds for rows that have none above them. Its title is public.")),
        "[fonds]",
        '# title = "Gemeinde Musterau"',
        '# reference = "A 1"',
        "",
        "[columns]",
        *_column_lines(tables),
    ]
    if unknown_levels := _find_unknown_levels(tables, options)[:_MAX_UNKNOWN_LEVELS]:
        explanation = tr("Levels that are not known, such as fonds, class, series, file or item.")
        lines += ["", _comment(explanation), "[levels]"]
        lines += [f'# {_quote(word)} = "file"' for word in unknown_levels]
    return "\n".join(lines) + "\n"
