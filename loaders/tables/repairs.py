"""Undoes the changes that spreadsheets and exports make to values, where that is safe.

doubtful_values.py reports the changes that cannot be undone.
"""

import re

from faszikel.core.i18n import tr
from faszikel.loaders.tables.headings import TableColumn, states_restriction
from faszikel.loaders.tables.number_formats import format_cell_number
from faszikel.loaders.tables.sheet_table import SheetTable

NUMBER_WITH_EXPONENT = re.compile(r"[0-9](?:[.,][0-9]+)?[eE][+-][0-9]{2}")

_ENDS_IN_POINT_ZERO = re.compile(r"([0-9]+)[.,]0+")
_ONLY_NUMBERS = re.compile(r"[0-9]+(?:[.,][0-9]+)*")
_DATE_WITH_SLASHES = re.compile(r"(?P<first>[0-9]{1,2})/(?P<second>[0-9]{1,2})/(?P<year>[0-9]{4})")


def _holds_quantities(column: TableColumn) -> bool:
    """True if the column holds dates, periods or amounts, in which "12.0" can only mean 12."""
    field = column.field
    if field is None:
        return False
    return bool(field.readings) or field.name in ("date", "extent") or states_restriction(field)


def holds_dates(column: TableColumn) -> bool:
    """True if the column's field holds dates, or may hold them as the end of a restriction."""
    return column.name == "date" or states_restriction(column.field) or column.name.endswith("Date")


def is_ambiguous_date(value: str) -> bool:
    """True for a date such as 03/04/1950, in which either number may be the month."""
    match = _DATE_WITH_SLASHES.fullmatch(value)
    if not match:
        return False
    first, second = int(match["first"]), int(match["second"])
    return first != second and max(first, second) <= 12


def find_date_order(values: list[str]) -> str:
    """Return the template that rewrites 03/04/1950 as day.month.year, if the values show which number is the day."""
    matches = list(filter(None, map(_DATE_WITH_SLASHES.fullmatch, values)))
    day_is_first = any(int(match["first"]) > 12 for match in matches)
    day_is_second = any(int(match["second"]) > 12 for match in matches)
    if day_is_first == day_is_second:
        return ""
    return r"\g<first>.\g<second>.\g<year>" if day_is_first else r"\g<second>.\g<first>.\g<year>"


def _repair_ambiguous_dates(table: SheetTable, column: TableColumn) -> dict[str, str]:
    values = table.values(column)
    ambiguous = list(filter(is_ambiguous_date, values))
    if not ambiguous:
        return {}
    template = find_date_order(values)
    if not template:
        return {}
    repairs = {value: _DATE_WITH_SLASHES.sub(template, value) for value in ambiguous}
    table.sheet.add_notice(
        tr(
            'Column "{heading}": {written} and its like were read as {read} (day.month.year),'
            " as its other dates show.",
            heading=column.heading,
            written=ambiguous[0],
            read=repairs[ambiguous[0]],
        )
    )
    return repairs


def _repair_numbers(table: SheetTable, column: TableColumn) -> dict[str, str]:
    """Read "12.0" as "12" unless it may be a code. In a quantity, also write out "1.2E+03"."""
    values = table.values(column)
    matches = filter(None, map(_ENDS_IN_POINT_ZERO.fullmatch, values))
    repairs = {match.string: match[1] for match in matches}
    if _holds_quantities(column):
        for value in filter(NUMBER_WITH_EXPONENT.fullmatch, values):
            repairs[value] = format_cell_number(float(value.replace(",", ".")))
        return repairs
    # "3.0" is a code of its own beside "3.1" or "3", but not where every number in the column ends so.
    numbers = filter(_ONLY_NUMBERS.fullmatch, values)
    if not repairs or not all(number in repairs or number == "0" for number in numbers):
        return {}
    if column.name == "reference":
        written, read = next(iter(repairs.items()))
        table.sheet.add_notice(
            tr(
                'Every number in "{heading}" ends like {written}, and was read like {read}.',
                heading=column.heading,
                written=written,
                read=read,
            )
        )
    return repairs


def find_repairs(table: SheetTable, column: TableColumn) -> dict[str, str]:
    """Return the column's values that are not to be read as they are written, each with its replacement."""
    # A database writes NULL for an empty cell.
    repairs = {"NULL": ""} if "NULL" in table.values(column) else {}
    if holds_dates(column):
        repairs |= _repair_ambiguous_dates(table, column)
    return repairs | _repair_numbers(table, column)
