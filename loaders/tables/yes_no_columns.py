"""Columns on access that hold yes, no or a tick, which mean nothing without their heading."""

import re

from faszikel.loaders.tables.headings import TableColumn, states_restriction
from faszikel.loaders.tables.layout import SheetTable

_ANSWER = re.compile(r"ja|nein|j|n|x|yes|no|wahr|falsch|true|false", re.I)
_GRANTS = re.compile(
    r"(?:ben(?:u|ü|ue)tz(?:ung|bar|barkeit)|zugang|zug(?:ä|ae)nglich(?:keit)?|einsehbar|access)\W*", re.I
)
_BARS = re.compile(r"\w*(?:schr(?:ä|ae)nkung(?:en)?|restrictions?)\W*", re.I)


def with_heading(column: TableColumn, text: str) -> tuple[TableColumn, str]:
    """A "nein" opens under "Beschränkung", and closes under "Benutzbar"."""
    heading = column.heading.strip()
    asks = _GRANTS.fullmatch(heading) or (column.name == "accessConditions" and _BARS.fullmatch(heading))
    if asks and states_restriction(column.field) and _ANSWER.fullmatch(text):
        return column.read_as("accessConditions"), f"{heading.rstrip('?: ')}: {text}"
    return column, text


def unticked_rows(table: SheetTable) -> set[int]:
    """Where a tick releases a row, the lack of one does not."""
    column = table.column("publicationStatus")
    if not column or column.ignored or {text.lower() for text in table.values(column)} != {"x"}:
        return set()
    found = {row for row in table.body if not table.cell(row, column.index)}
    if found:
        table.sheet.add_notice(f"Only staff will see the files that have no tick under '{column.heading}'.")
    return found
