"""What spreadsheets and exports do to values unasked: undone where that is safe, and otherwise told."""

import re
from collections.abc import Callable, Iterator

from faszikel.loaders.tables.grid import UNCALCULATED, DateCell, describe_rows
from faszikel.loaders.tables.headings import TableColumn, states_restriction
from faszikel.loaders.tables.layout import SheetTable
from faszikel.loaders.tables.number_formats import format_cell_number

_CODES = (
    *("reference", "formerReference", "fileReference", "fondsReference", "orderNumber", "subNumber"),
    *("accession", "sourceId", "statedParent", "classification", "container"),
)
_WITH_POINT = re.compile(r"([0-9]+)[.,]0+")
_FIGURES = re.compile(r"[0-9]+(?:[.,][0-9]+)*")
_EXPONENT = re.compile(r"[0-9](?:[.,][0-9]+)?[eE][+-][0-9]{2}")
_ERROR = re.compile(r"#(?:N/A|NV|(?:REF|BEZUG|VALUE|WERT|DIV/0|NUM|ZAHL|NULL)!|NAME\?|#{2,})")
_MONTH = "(?:Jan|Feb|Mrz|Mär|Mar|Apr|Mai|May|Jun|Jul|Aug|Sep|Okt|Oct|Nov|Dez|Dec)"
_SHORT_DATE = re.compile(rf"\d\d?[.-] ?{_MONTH}|{_MONTH}[ -]\d\d")
_SLASHED = re.compile(r"([0-9]{1,2})/([0-9]{1,2})/([0-9]{4})")
_SHORT_YEAR = re.compile(rf"[0-9]{{1,2}}[./-] ?(?:[0-9]{{1,2}}|{_MONTH})[./ -] ?[0-9]{{2}}")
_DITTO = re.compile(r'-? ?["„“”〃]{1,2} ?-?|dto\.?|dito|ditto|desgl\.?|dgl\.?|wie vor|s\. ?o\.', re.I)
_DAY_COUNT = re.compile(r"[1-7][0-9]{4}")


def _is_quantity(column: TableColumn) -> bool:
    field = column.field
    return bool(field and (field.readings or field.name in ("date", "extent") or states_restriction(field)))


def _holds_dates(column: TableColumn) -> bool:
    return column.name == "date" or states_restriction(column.field) or column.name.endswith("Date")


def _is_ambiguous(value: str) -> bool:
    match = _SLASHED.fullmatch(value)
    return bool(match and int(match[1]) != int(match[2]) and max(int(match[1]), int(match[2])) <= 12)


def _order_of_days(table: SheetTable, column: TableColumn) -> str:
    """How to write 03/04/1950 with points, if the column's other dates show which number is the day."""
    matches = list(filter(None, map(_SLASHED.fullmatch, table.values(column))))
    day_first, month_first = (any(int(match[place]) > 12 for match in matches) for place in (1, 2))
    return "" if day_first == month_first else r"\1.\2.\3" if day_first else r"\2.\1.\3"


def _settled_days(table: SheetTable, column: TableColumn) -> dict[str, str]:
    unclear = list(filter(_is_ambiguous, table.values(column)))
    if not (unclear and (order := _order_of_days(table, column))):
        return {}
    settled = {value: _SLASHED.sub(order, value) for value in unclear}
    table.sheet.add_notice(
        f'Column "{column.heading}": {unclear[0]} and its like were read as {settled[unclear[0]]}'
        " (day.month.year), as its other dates show."
    )
    return settled


def repaired_values(table: SheetTable, column: TableColumn) -> dict[str, str]:
    """The values to read otherwise than they are written."""
    values = table.values(column)
    # What a database writes for an empty cell.
    repairs = {"NULL": ""} if "NULL" in values else {}
    if _holds_dates(column):
        repairs |= _settled_days(table, column)
    whole = {value: match[1] for value in values if (match := _WITH_POINT.fullmatch(value))}
    if _is_quantity(column):
        powers = filter(_EXPONENT.fullmatch, values)
        return (
            repairs | whole | {value: format_cell_number(float(value.replace(",", "."))) for value in powers}
        )
    # "3.0" is a code of its own beside "3.1" or "3", but not where every number in the column ends so.
    if whole and all(value in whole or value == "0" for value in filter(_FIGURES.fullmatch, values)):
        if column.name == "reference":
            written, read = next(iter(whole.items()))
            table.sheet.add_notice(
                f'Every number in "{column.heading}" ends like {written}, and was read like {read}.'
            )
        return repairs | whole
    return repairs


def _typed_as_year(value: str) -> bool:
    """A year typed into a date cell counts days: 1950 is 3 May 1905."""
    return isinstance(value, DateCell) and re.search(r"\b190[345]\b", value) is not None


def _doubts(table: SheetTable, column: TableColumn) -> Iterator[tuple[Callable[[str], object], str]]:
    yield _ERROR.fullmatch, "an error value in place of a formula's result. Correct the formula."
    yield UNCALCULATED.__eq__, "a formula without its result. Open the workbook in a spreadsheet and save it."
    yield _DITTO.fullmatch, "kept as it stands. If it means the value above, write that out."
    retype = "Format the column as text and type it again."
    if column.name in (*_CODES, "scale"):
        yield (
            lambda value: isinstance(value, DateCell) or _SHORT_DATE.fullmatch(value),
            f"a date or time, which the spreadsheet probably made of something like 1/12. {retype}",
        )
        yield _EXPONENT.fullmatch, f"a number that the spreadsheet shortened, so digits may be lost. {retype}"
    elif _holds_dates(column):
        if not _order_of_days(table, column):
            yield _is_ambiguous, "ambiguous, as day or month may come first. Write it like 31.01.1950."
        yield _SHORT_YEAR.fullmatch, "a date without its century. Write the year in full."
        yield _DAY_COUNT.fullmatch, "a number that may be a spreadsheet's count of days. Format it as a date."
        days = [value for value in table.values(column) if isinstance(value, DateCell)]
        if 2 * sum(map(_typed_as_year, days)) > len(days):
            yield (
                _typed_as_year,
                f"a day near 1905, which is what a year becomes in a date cell. If so: {retype}",
            )


def tell_doubts(table: SheetTable, column: TableColumn) -> None:
    for test, what in _doubts(table, column):
        if rows := table.rows_with(column, test):
            example = table.cell(rows[0], column.index)
            table.sheet.add_notice(f'Column "{column.heading}", {describe_rows(rows)}: "{example}" is {what}')
