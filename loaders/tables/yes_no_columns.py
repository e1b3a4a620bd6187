"""Reads the columns about access that hold yes, no or a tick, which mean nothing without their heading."""

import re

from faszikel.core.i18n import tr
from faszikel.loaders.tables.headings import TableColumn, states_restriction
from faszikel.loaders.tables.sheet_table import SheetTable

_YES_OR_NO = re.compile(r"ja|nein|j|n|x|yes|no|wahr|falsch|true|false", re.I)
_ACCESS_HEADING = re.compile(
    r"(?:ben(?:u|ü|ue)tz(?:ung|bar|barkeit)|zugang|zug(?:ä|ae)nglich(?:keit)?|einsehbar|access)\W*", re.I
)
_RESTRICTION_HEADING = re.compile(r"\w*(?:schr(?:ä|ae)nkung(?:en)?|restrictions?)\W*", re.I)


def prefix_with_heading(column: TableColumn, text: str) -> tuple[TableColumn, str]:
    """Turn a yes or no about access into conditions such as "Benutzbar: nein". Return other cells as they are.

    The heading is needed because "nein" opens a unit under "Beschränkung", and closes it under "Benutzbar".
    """
    heading = column.heading.strip()
    asks_about_access = _ACCESS_HEADING.fullmatch(heading) or (
        column.name == "accessConditions" and _RESTRICTION_HEADING.fullmatch(heading)
    )
    if asks_about_access and states_restriction(column.field) and _YES_OR_NO.fullmatch(text):
        return column.read_as("accessConditions"), f"{heading.rstrip('?: ')}: {text}"
    return column, text


def find_unticked_rows(table: SheetTable) -> set[int]:
    """Return the rows without a tick, if the table releases rows for publication by ticks alone."""
    column = table.find_column("publicationStatus")
    if not column or column.ignored:
        return set()
    if {text.lower() for text in table.values(column)} != {"x"}:
        return set()
    unticked = {row for row in table.body_rows if not table.cell(row, column.index)}
    if unticked:
        table.sheet.add_notice(
            tr("Only staff will see the files that have no tick under '{heading}'.", heading=column.heading)
        )
    return unticked
