"""Settles how each column is read: by the mapping, by its heading, and by its neighbours and values."""

import re
from collections.abc import Callable
from dataclasses import replace

from faszikel.loaders.model import Options
from faszikel.loaders.tables.grid import column_letter
from faszikel.loaders.tables.headings import Column, read_heading, states_restriction, suggests_restriction
from faszikel.loaders.tables.layout import Table
from faszikel.loaders.tables.mapping import TableMapping
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.errors import InputError
from faszikel.ontology.headings import fold
from faszikel.ontology.levels import level_index

# A unit has one of each. Of two columns for the same, the other becomes this field, or a labelled note.
_SINGLE = {
    "title": "alternativeTitle",
    **dict.fromkeys(("reference", "levelAsStated", "uuid", "sourceId"), ""),
}
# Hiding these columns is a way to tidy the screen, and the tree or the protection depends on them.
_NEVER_WITHHELD = ("iri", "sourceId", "uuid", "statedParent", "levelAsStated")
_STAND_INS = {"reference": ("runningNumber", "inventoryNumber"), "title": ("scopeAndContent",)}
_MAKE_UP = {"reference": ("orderNumber", "provisionalNumber"), "title": ("subjectName", "buildingProject")}

_TOWN = re.compile(r"(?:[A-Z]{1,2}-)?\d{4,5} \D{3,}")
_YES_OR_NO = re.compile(r"ja|nein|j|n|x|yes|no|true|false|wahr|falsch|0|1", re.I)
_BY_VALUES = (
    ("protectionCategory", re.compile(r"\d{1,3}(?:[.,]0)?"), "protectionDuration"),
    ("protectionCategory", re.compile(r"\d{4}(?:-\d\d-\d\d|[.,]0)?|\d\d?\.\d\d?\.\d{4}"), "protectionEnd"),
    ("publications", _YES_OR_NO, "publicationStatus"),
    (
        "dimensions",
        re.compile(r"\.?(?:jpe?g|tiff?|png|gif|pdf(?:/a)?|mp[34]|wav|docx?|\w+/[a-z]+\d?)", re.I),
        "fileFormat",
    ),
    ("fondsTitle", re.compile(r"(?!.*[a-zäöü]{4}).*\d.*|[A-Z]{1,3}"), "fondsReference"),
)


def _stated(table: Table, mapping: TableMapping, read: Callable[[str], Column]) -> list[Column]:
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


def _with_neighbours(table: Table, column: Column, left: list[Column], options: Options) -> Column:
    """Headings that say nothing alone: "bis", "Name", "Tag", "GND"."""
    parts = {other.part for other in table.columns}
    has_year = any(
        other.name == "date" and fold(other.heading) in ("jahr", "year") for other in table.columns
    )
    word = fold(column.heading)
    if column.part in ("from", "to") and word in ("von", "ab", "bis", "ende", "from", "to", "until"):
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


def _by_values(table: Table, column: Column, options: Options) -> Column:
    """Words that archives use for different things, unless the guideline has settled them."""
    values, field = table.values(column), column.field
    own = field and {fold(heading) for name in options.guidelines for heading in field.headings.get(name, ())}
    if not field or not values or (own and fold(column.heading) in own):
        return column
    for name, pattern, meant in _BY_VALUES:
        if column.name == name and all(map(pattern.fullmatch, values)):
            if meant != "fondsReference" or not table.column(meant):
                return column.read_as(meant)
    if fold(column.heading) == "location" and 2 * sum(map(bool, map(_TOWN.fullmatch, values))) > len(values):
        return column.read_as("indexPlace")
    if fold(column.heading) in ("typ", "type", "art") and not table.column("levelAsStated"):
        found = [level_index(options.guidelines).find(value) for value in values]
        if all(found) and any(level and level.depth < 90 for level in found):
            return column.read_as("levelAsStated")
    # Another guideline's harmless field, or this table's only word on protection? Unknown columns are closed.
    foreign = fold(column.heading) not in map(fold, field.headings.get("any", ())) and not field.isadg
    if foreign and suggests_restriction(column.heading) and not states_restriction(field):
        if not any(other.name == "iri" or (other.field and other.field.restricts) for other in table.columns):
            return column.read_as("")
    return column


def _one_of_each(table: Table) -> None:
    for name, otherwise in _SINGLE.items():
        rivals = [column for column in table.columns if column.name == name and table.values(column)]
        labels = set(map(fold, rivals[0].field.labels.values())) if rivals and rivals[0].field else set()
        rivals.sort(
            key=lambda c: (not c.settled, c.internal, fold(c.heading) not in labels, -len(table.values(c)))
        )
        for column in rivals[1:]:
            table.columns[table.columns.index(column)] = column.read_as(otherwise)
    names = {column.name for column in table.columns}
    for name, others in _STAND_INS.items():
        if names.isdisjoint((name, "iri", *_MAKE_UP[name])):
            found = (c for other in others for c in table.columns if c.name == other and not c.settled)
            if stand_in := next(filter(table.values, found), None):
                table.columns[table.columns.index(stand_in)] = stand_in.read_as(name)


def _withhold_hidden(table: Table) -> None:
    for position, column in enumerate(table.columns):
        if column.name in _NEVER_WITHHELD or states_restriction(column.field):
            table.columns[position] = replace(column, internal=False)
        elif column.index in table.sheet.hidden_columns and table.values(column) and not column.ignored:
            # An unknown column that may state a restriction has to stay where it can close the unit.
            if column.field or not suggests_restriction(column.heading):
                table.columns[position] = replace(column, internal=True)
                table.sheet.tell(f'Column "{column.heading}" is hidden, so only staff will see it.')


def settle_columns(
    table: Table, mapping: TableMapping, read: Callable[[str], Column], options: Options
) -> None:
    table.columns = _stated(table, mapping, read)
    columns: list[Column] = []
    for column in table.columns:
        if not column.settled:
            column = _by_values(table, _with_neighbours(table, column, columns, options), options)
        columns.append(column)
    table.columns = columns
    _withhold_hidden(table)
    _one_of_each(table)


def unused_entries(tables: list[Table], mapping: TableMapping, file: str) -> list[str]:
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
