"""Settles how each column is read: by the mapping, by its heading, and by its neighbours and values."""

import re
from collections.abc import Callable
from dataclasses import replace

from faszikel.core.errors import InputError
from faszikel.loaders.model import ReadOptions
from faszikel.loaders.tables.grid import column_letter
from faszikel.loaders.tables.headings import (
    TableColumn,
    read_heading,
    states_restriction,
    suggests_internal,
    suggests_restriction,
)
from faszikel.loaders.tables.key_columns import settle_identity
from faszikel.loaders.tables.layout import SheetTable
from faszikel.loaders.tables.mapping import TableMapping
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.headings import fold
from faszikel.ontology.levels import level_index, levels

# Hiding these columns is a way to tidy the screen, and the tree depends on them.
_NEVER_WITHHELD = ("iri", "sourceId", "uuid", "statedParent", "levelAsStated")

# Columns in which "gesperrt" is about the unit; the first stands for the unknown ones.
_STATES = ("", "workStatus", "availability", "accessibility", "physicalUsability", "dataUse")

_BARE_LIMITS = ("von", "ab", "bis", "ende", "eroffnung", "abschluss", "from", "to", "until")
_CODE = re.compile(r"(?!.*[a-zäöü]{4}).*\d.*|[A-Z]{1,3}")
_CLOSED = re.compile(
    r"gesperrt(?: bis .*)?|intern|vertraulich|geheim|nicht öffentlich|closed|confidential", re.I
)
_PROGRESS = re.compile(r"erledigt|unbearbeitet|begonnen|offen|fertig|ja|nein|x|done", re.I)
_TOWN = re.compile(r"(?:[A-Z]{1,2}-)?\d{4,5} \D{3,}")
_YES_OR_NO = re.compile(r"ja|nein|j|n|x|yes|no|true|false|wahr|falsch|0|1", re.I)
_YEAR_OR_DAY = re.compile(r"\d{4}(?:-\d\d-\d\d|[.,]0)?|\d\d?\.\d\d?\.\d{4}")
_BY_VALUES = (
    ("protectionCategory", re.compile(r"\d{1,3}(?:[.,]0)?"), "protectionDuration"),
    ("protectionCategory", _YEAR_OR_DAY, "protectionEnd"),
    ("blockReason", _YEAR_OR_DAY, "blockEnd"),
    ("publications", _YES_OR_NO, "publicationStatus"),
    (
        "dimensions",
        re.compile(r"\.?(?:jpe?g|tiff?|png|gif|pdf(?:/a)?|mp[34]|wav|docx?|\w+/[a-z]+\d?)", re.I),
        "fileFormat",
    ),
    ("fondsTitle", _CODE, "fondsReference"),
)


def _stated(
    table: SheetTable, mapping: TableMapping, read: Callable[[str], TableColumn]
) -> list[TableColumn]:
    width = max(len(table.headings), *(len(table.sheet.rows[row]) for row in table.body), 0)
    folded = set(map(fold, table.headings))
    columns = []
    for index in range(width):
        heading, letter = "".join(table.headings[index : index + 1]), column_letter(index)
        by_letter = mapping.columns.get(letter) if fold(letter) not in folded else None
        column = replace(by_letter or read(heading), heading=heading or f"Spalte {letter}", index=index)
        if heading or table.values(column):
            columns.append(column)
    return columns


def _with_neighbours(
    table: SheetTable, column: TableColumn, left: list[TableColumn], options: ReadOptions
) -> TableColumn:
    """Headings that say nothing alone: "bis", "Name", "Tag", "GND"."""
    parts = {other.part for other in table.columns}
    has_year = any(
        other.name == "date" and fold(other.heading) in ("jahr", "year") for other in table.columns
    )
    word = fold(column.heading)
    if column.part in ("from", "to") and word in _BARE_LIMITS:
        before = next((other for other in reversed(left) if other.part not in ("from", "to")), None)
        dated = left and left[-1].name == "date"
        if before and suggests_restriction(before.heading) and not (dated and left[-1] is before):
            named = read_heading(f"{re.sub(r' (von|ab)$', '', before.heading)} {column.heading}", options)
            return replace(
                named, index=column.index, heading=column.heading if named.field else named.heading
            )
        if not dated and not parts >= {"from", "to"}:
            return column.read_as("")
    if column.name == "date" and not column.part:
        right = table.columns[len(left) + 1 : len(left) + 2]
        if "from" not in parts and right and right[0].part == "to":
            return column.read_as("date", "from")
        if "month" in parts and word in ("jahr", "year"):
            return column.read_as("date", "year")
    if "." in column.part and column.part.partition(".")[0] not in parts:
        return column.read_as("")
    if column.part in ("day", "month") and not (has_year and "month" in parts):
        return column.read_as("")
    if word == "name" and "forename" in parts:
        return replace(column, part="surname")
    if column.part == "forename" and (
        surname := next((c for c in table.columns if fold(c.heading) == "name"), None)
    ):
        return replace(column, field=surname.field)
    if word in ("gnd", "gndid", "gndnr", "gndnummer") and left and left[-1].field and left[-1].field.names:
        return column.read_as(left[-1].name, "gnd")
    return column


def _is_own_word(column: TableColumn, *guidelines: str) -> bool:
    headings = column.field.headings if column.field else {}
    return any(fold(column.heading) == fold(word) for name in guidelines for word in headings.get(name, ()))


def _by_values(table: SheetTable, column: TableColumn, options: ReadOptions) -> TableColumn:
    """Words that archives use for different things, unless the guideline has settled them."""
    values, word = table.values(column), fold(column.heading)
    if not column.field or not values or _is_own_word(column, *options.guidelines):
        return column
    for name, pattern, meant in _BY_VALUES:
        if column.name == name and all(map(pattern.fullmatch, values)) and not table.column(meant):
            return column.read_as(meant)
    if column.field.names and all(map(_PROGRESS.fullmatch, values)):
        return column.read_as("")
    if word in ("akte", "dossier") and all(map(_CODE.fullmatch, values)):
        return column.read_as("runningNumber")
    if word == "location" and 2 * sum(1 for value in values if _TOWN.fullmatch(value)) > len(values):
        return column.read_as("indexPlace")
    if word in ("typ", "type", "art") and not table.column("levelAsStated"):
        found = [level_index(options.guidelines).find(value) for value in values]
        if all(found) and any(level and level.depth < levels()["file"].depth for level in found):
            return column.read_as("levelAsStated")
    return column


def _as_restriction(table: SheetTable, column: TableColumn, options: ReadOptions) -> TableColumn:
    """A column that seems harmless, or is not known, may be all that the table says about protection."""
    field, values = column.field, table.values(column)
    if states_restriction(field) or column.part or not values or _is_own_word(column, *options.guidelines):
        return column
    # Beside a column that states the protection, or in an export, it is what its heading says.
    stated = any(c.name == "iri" or (c.field and c.field.restricts) for c in table.columns)
    foreign = field and not (stated or field.isadg or _is_own_word(column, "any"))
    headed = foreign and suggests_restriction(column.heading)
    if headed and all(map(_YES_OR_NO.fullmatch, values)):
        return column.read_as("publicationStatus")
    if headed or (column.name in _STATES and len(values) < 30 and any(map(_CLOSED.fullmatch, values))):
        internal = field.audience != PUBLIC if field else suggests_internal(column.heading)
        return replace(column.read_as("accessConditions"), internal=internal)
    return column


def _withhold_hidden(table: SheetTable) -> None:
    for position, column in enumerate(table.columns):
        if column.name in _NEVER_WITHHELD:
            table.columns[position] = replace(column, internal=False)
        elif column.index in table.sheet.hidden_columns and table.values(column) and not column.ignored:
            table.columns[position] = replace(column, internal=True)
            table.sheet.add_notice(f'Column "{column.heading}" is hidden, so only staff will see it.')


def settle_columns(
    table: SheetTable, mapping: TableMapping, read: Callable[[str], TableColumn], options: ReadOptions
) -> None:
    table.columns = _stated(table, mapping, read)
    columns: list[TableColumn] = []
    for column in table.columns:
        if not column.settled:
            column = _by_values(table, _with_neighbours(table, column, columns, options), options)
            column = _as_restriction(table, column, options)
        columns.append(column)
    table.columns = columns
    _withhold_hidden(table)
    settle_identity(table)


def unused_entries(tables: list[SheetTable], mapping: TableMapping, file: str) -> list[str]:
    """The mapping's columns that the file lacks. One that was meant to protect must not go astray."""
    columns = [column for table in tables for column in table.columns]
    present = {fold(column.heading) for column in columns} | {fold(column_letter(c.index)) for c in columns}
    unused = [key for key in mapping.columns if fold(key) not in present]
    for key in unused:
        entry = mapping.columns[key]
        guarded = entry.field and (states_restriction(entry.field) or entry.field.audience != PUBLIC)
        if (entry.internal or entry.ignored or guarded) and not all(column.settled for column in columns):
            cause = f'{mapping.file} protects a column "{key}", which the table lacks. Correct or remove that line.'
            raise InputError(file, cause)
    return unused
