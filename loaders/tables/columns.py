"""Gives each column its field: by the mapping, by its heading, and by its neighbours and values."""

import re
from dataclasses import replace

from faszikel.core.errors import InputError
from faszikel.core.i18n import tr
from faszikel.loaders.model import ReadOptions
from faszikel.loaders.tables.grid import column_letter
from faszikel.loaders.tables.heading_words import is_for_staff
from faszikel.loaders.tables.headings import (
    HeadingReader,
    TableColumn,
    placeholder_heading,
    read_heading,
    states_restriction,
    suggests_restriction,
)
from faszikel.loaders.tables.key_columns import choose_key_columns
from faszikel.loaders.tables.mapping import TableMapping
from faszikel.loaders.tables.sheet_table import SheetTable
from faszikel.loaders.tables.ticks import YES_OR_NO
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.headings import fold
from faszikel.ontology.levels import level_index, levels

# People hide these columns only to tidy the screen, and the tree depends on them.
_NEVER_WITHHELD = ("iri", "sourceId", "uuid", "statedParent", "levelAsStated")

# In these fields, a value such as "gesperrt" is about the unit. The empty name stands for unknown columns.
_STATUS_FIELDS = ("", "workStatus", "availability", "accessibility", "physicalUsability", "dataUse")

# Folded headings that say nothing alone.
_BARE_LIMITS = ("von", "ab", "bis", "ende", "eroffnung", "abschluss", "from", "to", "until")
_BARE_GND = ("gnd", "gndid", "gndnr", "gndnummer")
_YEAR_HEADINGS = ("jahr", "year")

_CODE = re.compile(r"(?!.*[a-zäöü]{4}).*\d.*|[A-Z]{1,3}")
_CLOSED = re.compile(
    r"gesperrt(?: bis .*)?|intern|vertraulich|geheim|nicht öffentlich|closed|confidential", re.I
)
_OPEN = re.compile(r"frei|offen|öffentlich|open|public", re.I)
_WORK_PROGRESS = re.compile(r"erledigt|unbearbeitet|begonnen|offen|fertig|ja|nein|x|done", re.I)
_POSTCODE_AND_TOWN = re.compile(r"(?:[A-Z]{1,2}-)?\d{4,5} \D{3,}")
_YEAR_OR_DAY = re.compile(r"\d{4}(?:-\d\d-\d\d|[.,]0)?|\d\d?\.\d\d?\.\d{4}")
_YEAR_TO_COME = re.compile(r"(?:\d\d?\.){0,2}2(?:0[3-9]|1\d)\d(?:-\d\d-\d\d)?")
_PROTECTING = re.compile("schutz|sperr", re.I)
_NUMBER_OF_YEARS = re.compile(r"\d{1,3}(?:[.,]0)?")
_FILE_FORMAT = re.compile(r"\.?(?:jpe?g|tiff?|png|gif|pdf(?:/a)?|mp[34]|wav|docx?|\w+/[a-z]+\d?)", re.I)
# The field that the heading names, a pattern, and the field that is meant if all values match the pattern.
_FIELDS_BY_VALUES = (
    ("protectionCategory", _NUMBER_OF_YEARS, "protectionDuration"),
    ("protectionCategory", _YEAR_OR_DAY, "protectionEnd"),
    ("blockReason", _YEAR_OR_DAY, "blockEnd"),
    ("publications", YES_OR_NO, "publicationStatus"),
    ("dimensions", _FILE_FORMAT, "fileFormat"),
    ("fondsTitle", _CODE, "fondsReference"),
)


def _read_columns(table: SheetTable, mapping: TableMapping, read: HeadingReader) -> list[TableColumn]:
    """Return the columns that have a heading or a value, each as the mapping or its heading alone has it."""
    width = max(len(table.headings), *(len(table.sheet.rows[row]) for row in table.body_rows), 0)
    folded_headings = set(map(fold, table.headings))
    columns = []
    for index in range(width):
        heading = table.headings[index] if index < len(table.headings) else ""
        letter = column_letter(index)
        # In a mapping, "A" means the first column, unless a column has that heading.
        by_letter = mapping.columns.get(letter) if fold(letter) not in folded_headings else None
        column = replace(
            by_letter or read(heading), heading=heading or placeholder_heading(index), index=index
        )
        if heading or table.values(column):
            columns.append(column)
    return columns


def _restriction_to_the_left(left: list[TableColumn]) -> TableColumn | None:
    """Return the column about protection that a bare "von" or "bis" after these columns belongs to, if any."""
    nearest = next((column for column in reversed(left) if column.part not in ("from", "to")), None)
    if not nearest or not suggests_restriction(nearest.heading):
        return None
    is_adjacent_date = nearest is left[-1] and nearest.name == "date"
    return None if is_adjacent_date else nearest


def _read_as_limit_of(restriction: TableColumn, column: TableColumn, options: ReadOptions) -> TableColumn:
    """Read "bis" after "Schutzfrist" or "Schutzfrist von" as "Schutzfrist bis"."""
    stem = re.sub(r" (von|ab)$", "", restriction.heading)
    joined = read_heading(f"{stem} {column.heading}", options)
    return replace(joined, index=column.index, heading=column.heading if joined.field else joined.heading)


def _refine_date_column(
    table: SheetTable, column: TableColumn, left: list[TableColumn], options: ReadOptions
) -> TableColumn | None:
    """Return another reading of a column such as "bis", "Jahr" or "Tag", if the other columns call for one."""
    parts = {other.part for other in table.columns}
    heading = fold(column.heading)
    if column.part in ("from", "to") and heading in _BARE_LIMITS:
        if restriction := _restriction_to_the_left(left):
            return _read_as_limit_of(restriction, column, options)
        follows_date = left and left[-1].name == "date"
        if not follows_date and not parts >= {"from", "to"}:
            return column.read_as("")
    if column.name == "date" and not column.part:
        right = table.columns[len(left) + 1 :]
        if "from" not in parts and right and right[0].part == "to":
            return column.read_as("date", "from")
        if "month" in parts and heading in _YEAR_HEADINGS:
            return column.read_as("date", "year")
    # A day or a month is no date without a column for its year.
    limit, _, day_or_month = column.part.partition(".")
    if day_or_month and limit not in parts:
        return column.read_as("")
    if column.part in ("day", "month"):
        has_year = any(
            other.name == "date" and fold(other.heading) in _YEAR_HEADINGS for other in table.columns
        )
        if not (has_year and "month" in parts):
            return column.read_as("")
    return None


def _refine_name_column(
    table: SheetTable, column: TableColumn, left: list[TableColumn]
) -> TableColumn | None:
    """Return another reading of "Name", "Vorname" or "GND", if the other columns call for one."""
    heading = fold(column.heading)
    if heading == "name" and any(other.part == "forename" for other in table.columns):
        return replace(column, part="surname")
    if column.part == "forename":
        for other in table.columns:
            if fold(other.heading) == "name":
                return replace(column, field=other.field)
    follows_names = left and left[-1].field and left[-1].field.names
    if heading in _BARE_GND and follows_names:
        return column.read_as(left[-1].name, "gnd")
    return None


def _is_heading_of(column: TableColumn, *guidelines: str) -> bool:
    """True if one of the guidelines uses this very heading for the column's field."""
    headings = column.field.headings if column.field else {}
    return any(fold(column.heading) == fold(word) for name in guidelines for word in headings.get(name, ()))


def _holds_levels(values: list[str], options: ReadOptions) -> bool:
    """True if all values are levels, and at least one of them is above a file."""
    found = [level_index(options.guidelines).find(value) for value in values]
    return all(found) and any(level and level.depth < levels()["file"].depth for level in found)


def _refine_by_values(table: SheetTable, column: TableColumn, options: ReadOptions) -> TableColumn:
    """Let the values decide about a heading that archives use for different things, unless the guideline does."""
    values, heading = table.values(column), fold(column.heading)
    if not column.field or not values or _is_heading_of(column, *options.guidelines):
        return column
    for named, pattern, meant in _FIELDS_BY_VALUES:
        if column.name == named and all(map(pattern.fullmatch, values)) and not table.find_column(meant):
            return column.read_as(meant)
    if column.field.names and all(map(_WORK_PROGRESS.fullmatch, values)):
        return column.read_as("")
    if heading in ("akte", "dossier") and all(map(_CODE.fullmatch, values)):
        return column.read_as("runningNumber")
    if heading == "location":
        towns = sum(1 for value in values if _POSTCODE_AND_TOWN.fullmatch(value))
        if 2 * towns > len(values):
            return column.read_as("indexPlace")
    may_be_level = heading in ("typ", "type", "art") and not table.find_column("levelAsStated")
    if may_be_level and _holds_levels(values, options):
        return column.read_as("levelAsStated")
    return column


def _heading_may_mean_restriction(table: SheetTable, column: TableColumn) -> bool:
    """True if the heading sounds like a restriction, and names a harmless field only in another guideline."""
    if not column.field or column.field.isadg or _is_heading_of(column, "any"):
        return False
    # In an export, or beside a column that states the protection, the heading means the field that it names.
    if any(other.name == "iri" or (other.field and other.field.restricts) for other in table.columns):
        return False
    return suggests_restriction(column.heading)


def _may_mark_rows(table: SheetTable, column: TableColumn) -> bool:
    """True if a column may close its rows, although its heading names a harmless field.

    Such a column is kept as a note, on which the rules for unknown headings then decide.
    """
    values = table.values(column)
    if any(other.name == "iri" for other in table.columns):
        return False
    if column.name == "date":
        has_other_dates = sum(other.name == "date" for other in table.columns) > 1
        return has_other_dates and all(map(_YEAR_TO_COME.fullmatch, values))
    if column.name == "dataUse":
        return True
    if column.name == "runningNumber":
        return all(YES_OR_NO.fullmatch(value) and not value[0].isdigit() for value in values)
    return bool(_PROTECTING.search(column.heading)) and all(map(YES_OR_NO.fullmatch, values))


def _detect_restriction(table: SheetTable, column: TableColumn, options: ReadOptions) -> TableColumn:
    """Read a harmless or unknown column as a restriction if it may be all that the table says about protection."""
    field, values = column.field, table.values(column)
    if states_restriction(field) or not values or _is_heading_of(column, *options.guidelines):
        return column
    if field and _may_mark_rows(table, column):
        return column.read_as("")
    # As conditions of access, the other values of an unknown column would not be understood, and so would close.
    has_other_values = not all(_CLOSED.fullmatch(value) or _OPEN.fullmatch(value) for value in values)
    if column.part or (not field and has_other_values):
        return column
    by_heading = _heading_may_mean_restriction(table, column)
    if by_heading and all(map(YES_OR_NO.fullmatch, values)):
        return column.read_as("publicationStatus")
    by_values = column.name in _STATUS_FIELDS and len(values) < 30 and any(map(_CLOSED.fullmatch, values))
    if by_heading or by_values:
        internal = field.audience != PUBLIC if field else is_for_staff(column.heading)
        return replace(column.read_as("accessConditions"), internal=internal)
    return column


def _withhold_hidden_columns(table: SheetTable) -> None:
    for position, column in enumerate(table.columns):
        if column.name in _NEVER_WITHHELD:
            table.columns[position] = replace(column, internal=False)
        elif column.index in table.sheet.hidden_columns and table.values(column) and not column.ignored:
            table.columns[position] = replace(column, internal=True)
            table.sheet.add_notice(
                tr('Column "{heading}" is hidden, so only staff will see it.', heading=column.heading)
            )


def assign_fields(
    table: SheetTable, mapping: TableMapping, read: HeadingReader, options: ReadOptions
) -> None:
    """Set `table.columns`, which say how each column is read."""
    table.columns = _read_columns(table, mapping, read)
    refined: list[TableColumn] = []
    for column in table.columns:
        if not column.settled:
            column = (
                _refine_date_column(table, column, refined, options)
                or _refine_name_column(table, column, refined)
                or column
            )
            column = _refine_by_values(table, column, options)
            column = _detect_restriction(table, column, options)
        refined.append(column)
    table.columns = refined
    _withhold_hidden_columns(table)
    choose_key_columns(table)


def _protects(column: TableColumn) -> bool:
    """True if the column is kept from the public, or can close a unit."""
    if column.internal or column.ignored or states_restriction(column.field):
        return True
    return column.field is not None and column.field.audience != PUBLIC


def find_missing_columns(tables: list[SheetTable], mapping: TableMapping, file: str) -> list[str]:
    """Return the columns that the mapping names and the file lacks.

    The file is refused if a missing column was meant to protect something, and the mapping does not cover all of the
    file's columns. The column may then be there under another spelling, and would be published.
    """
    columns = [column for table in tables for column in table.columns]
    present = {fold(column.heading) for column in columns}
    present |= {fold(column_letter(column.index)) for column in columns}
    missing = [heading for heading in mapping.columns if fold(heading) not in present]
    all_are_mapped = all(column.settled for column in columns)
    for heading in missing:
        if _protects(mapping.columns[heading]) and not all_are_mapped:
            cause = tr(
                '{mapping} protects a column "{heading}", which the table lacks. Correct or remove that line.',
                mapping=mapping.file,
                heading=heading,
            )
            raise InputError(file, cause)
    return missing
