"""Reads the columns about access that hold yes, no or a tick, which mean nothing without their heading."""

import re

from faszikel.core.i18n import tr
from faszikel.loaders.tables.headings import TableColumn, states_restriction
from faszikel.loaders.tables.sheet_table import SheetTable
from faszikel.loaders.tables.ticks import CONSENT, NOT_NEEDED, YES_OR_NO, is_yes
from faszikel.ontology.headings import fold

# The rules on access know these. Any other way to say yes or no is stored as "ja" or "nein".
_KNOWN_ANSWER = re.compile(r"ja|nein|x|yes|no|wahr|falsch|true|false", re.I)
_ACCESS_HEADING = re.compile(
    r"(?:ben(?:u|ü|ue)tz(?:ung|bar|barkeit)|zugang|zug(?:ä|ae)nglich(?:keit)?|einsehbar|access)\W*", re.I
)
_OTHER_ACCESS_HEADING = re.compile(r"zugriff\W*", re.I)
_RESTRICTION_HEADING = re.compile(r"\w*(?:schr(?:ä|ae)nkung(?:en)?|restrictions?)\W*", re.I)
# As a publication status, these say yes. "Offen" does not, since a release that is "offen" may be pending.
_WIDEST_RELEASE = re.compile(
    r"(?:im |ins |für )?(?:internet|web|www|portal|alle|jedermann|öffentlichkeit)|everyone|visible"
    r"|frei(?: zugänglich)?|un(?:be|einge)schränkt|erteilt|genehmigt|erlaubt|grün|ö",
    re.I,
)
# Beside ticks, these withhold the tick, although alone they would state nothing.
_NO_TICK = re.compile(r"\W+|[^\W\d]\W*|n/a|k\. ?A\.?|entfällt|unbekannt", re.I)


def _spell_answer(text: str) -> str:
    if _KNOWN_ANSWER.fullmatch(text):
        return text
    return "ja" if is_yes(text) else "nein"


def prefix_with_heading(column: TableColumn, text: str) -> tuple[TableColumn, str]:
    """Turn a yes or no about access into conditions such as "Benutzbar: nein". Return other cells as they are.

    The heading is needed because "nein" opens a unit under "Beschränkung", and closes it under "Benutzbar".
    """
    if column.name == "publicationStatus" and _WIDEST_RELEASE.fullmatch(text):
        text = "ja"
    if column.name == "accessConditions" and NOT_NEEDED.fullmatch(text) and CONSENT.fullmatch(column.heading):
        return column, f"{column.heading.rstrip('?: ')} {text}" if " " in text else text
    if not states_restriction(column.field) or not YES_OR_NO.fullmatch(text):
        return column, text
    heading = column.heading.strip()
    if column.name == "publicationStatus" and not _ACCESS_HEADING.fullmatch(heading):
        return column, text if text in ("0", "1") else _spell_answer(text)
    if _OTHER_ACCESS_HEADING.fullmatch(heading):
        heading = "Zugang"
    asks_about_access = _ACCESS_HEADING.fullmatch(heading) or (
        column.name == "accessConditions" and _RESTRICTION_HEADING.fullmatch(heading)
    )
    # Among conditions in words, a dash or "keine" says that there are none.
    is_answer = is_yes(text) or (text.lower() not in ("keine", "kein", "none", "ohne") and text[0].isalnum())
    if asks_about_access and is_answer:
        return column.read_as("accessConditions"), f"{heading.rstrip('?: ')}: {_spell_answer(text)}"
    return column, "nein" if text.lower() in ("n", "ne", "nee", "nope", "non", "faux", "falso", "☐") else text


def find_refusals(table: SheetTable, column: TableColumn, releasing: set[str]) -> dict[str, str]:
    """Return "nein" for each dash and the like in a column that permits use by ticks, here or in another sheet."""
    permits = column.name == "publicationStatus" or _asks_about_access(column)
    if not (permits and states_restriction(column.field)):
        return {}
    values = table.values(column)
    if not (any(map(is_yes, values)) or fold(column.heading) in releasing):
        return {}
    return {text: "nein" for text in values if text != "0" and _is_refusal(text)}


def _asks_about_access(column: TableColumn) -> bool:
    heading = column.heading.strip()
    return bool(_ACCESS_HEADING.fullmatch(heading) or _OTHER_ACCESS_HEADING.fullmatch(heading))


def _is_refusal(text: str) -> bool:
    """True for a value that says no beside ticks, and is not known to do so alone."""
    if is_yes(text) or _KNOWN_ANSWER.fullmatch(text) or _WIDEST_RELEASE.fullmatch(text):
        return False
    return bool(YES_OR_NO.fullmatch(text) or _NO_TICK.fullmatch(text))


def _releases_by_ticks(table: SheetTable, column: TableColumn) -> bool:
    """True if a tick in the column opens its row, and the column has ticks."""
    if column.ignored or not states_restriction(column.field):
        return False
    values = table.values(column)
    if column.name == "publicationStatus":
        return any(is_yes(text) or _WIDEST_RELEASE.fullmatch(text) for text in values)
    has_only_answers = all(YES_OR_NO.fullmatch(text) or _is_refusal(text) for text in values)
    return _asks_about_access(column) and any(map(is_yes, values)) and has_only_answers


def find_releasing_headings(tables: list[SheetTable]) -> set[str]:
    """Return the folded headings under which any of the tables releases rows by ticks."""
    return {
        fold(column.heading)
        for table in tables
        for column in table.columns
        if _releases_by_ticks(table, column)
    }


def find_unticked_rows(table: SheetTable, releasing: set[str]) -> set[int]:
    """Return the rows with an empty cell in a column that releases rows for publication by ticks."""
    unticked: set[int] = set()
    for column in table.columns:
        has_ticks_elsewhere = fold(column.heading) in releasing and not table.values(column)
        if not (has_ticks_elsewhere or _releases_by_ticks(table, column)):
            continue
        if rows := {row for row in table.body_rows if not table.cell(row, column.index)}:
            unticked |= rows
            table.sheet.add_notice(
                tr(
                    "Only staff will see the files that have no tick under '{heading}'.",
                    heading=column.heading,
                )
            )
    return unticked
