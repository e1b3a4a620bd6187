"""Reports values that are ambiguous, or that a spreadsheet has probably changed. They are kept as they are."""

import re
from collections.abc import Callable

from faszikel.core.i18n import Text, tr
from faszikel.loaders.tables.ditto_marks import DITTO
from faszikel.loaders.tables.grid import UNCALCULATED, DateCell, describe_rows
from faszikel.loaders.tables.headings import TableColumn
from faszikel.loaders.tables.repairs import (
    NUMBER_WITH_EXPONENT,
    find_date_order,
    holds_dates,
    is_ambiguous_date,
)
from faszikel.loaders.tables.sheet_table import SheetTable

# Spreadsheets make dates or rounded numbers of the values in these fields, such as "1/12" or "1:50".
_CODE_FIELDS = (
    *("reference", "formerReference", "fileReference", "fondsReference", "orderNumber", "subNumber"),
    *("accession", "sourceId", "statedParent", "classification", "container", "scale"),
)
_FORMULA_ERROR = re.compile(r"#(?:N/A|NV|(?:REF|BEZUG|VALUE|WERT|DIV/0|NUM|ZAHL|NULL)!|NAME\?|#{2,})")
_MONTH = "(?:Jan|Feb|Mrz|Mär|Mar|Apr|Mai|May|Jun|Jul|Aug|Sep|Okt|Oct|Nov|Dez|Dec)"
_SHORT_DATE = re.compile(rf"\d\d?[.-] ?{_MONTH}|{_MONTH}[ -]\d\d")
_WITHOUT_CENTURY = re.compile(rf"[0-9]{{1,2}}[./-] ?(?:[0-9]{{1,2}}|{_MONTH})[./ -] ?[0-9]{{2}}")
_DAY_COUNT = re.compile(r"[1-7][0-9]{4}")
_NEAR_1905 = re.compile(r"\b190[345]\b")


def _looks_like_date(value: str) -> bool:
    return isinstance(value, DateCell) or _SHORT_DATE.fullmatch(value) is not None


def _may_be_typed_year(value: str) -> bool:
    """True for a date cell near 1905. A year that is typed into a date cell counts days: 1950 is 3 May 1905."""
    return isinstance(value, DateCell) and _NEAR_1905.search(value) is not None


def _explain_formula_error(value: str) -> Text:
    return tr(
        '"{value}" is an error value in place of a formula\'s result. Correct the formula.', value=value
    )


def _explain_uncalculated_formula(value: str) -> Text:
    return tr(
        '"{value}" is a formula without its result. Open the workbook in a spreadsheet and save it.',
        value=value,
    )


def _explain_ditto(value: str) -> Text:
    return tr('"{value}" is kept as it stands. If it means the value above, write that out.', value=value)


def _explain_code_turned_into_date(value: str) -> Text:
    return tr(
        '"{value}" is a date or time, which the spreadsheet probably made of something like 1/12.'
        " Format the column as text and type it again.",
        value=value,
    )


def _explain_shortened_number(value: str) -> Text:
    return tr(
        '"{value}" is a number that the spreadsheet shortened, so digits may be lost.'
        " Format the column as text and type it again.",
        value=value,
    )


def _explain_ambiguous_date(value: str) -> Text:
    return tr(
        '"{value}" is ambiguous, as day or month may come first. Write it like 31.01.1950.', value=value
    )


def _explain_missing_century(value: str) -> Text:
    return tr('"{value}" is a date without its century. Write the year in full.', value=value)


def _explain_day_count(value: str) -> Text:
    return tr(
        '"{value}" is a number that may be a spreadsheet\'s count of days. Format it as a date.', value=value
    )


def _explain_typed_year(value: str) -> Text:
    return tr(
        '"{value}" is a day near 1905, which is what a year becomes in a date cell.'
        " If so: Format the column as text and type it again.",
        value=value,
    )


def report_doubtful_values(table: SheetTable, column: TableColumn) -> None:
    """Add a notice for each kind of doubtful value in the column, with its rows and its first example."""

    def report(is_doubtful: Callable[[str], object], explain: Callable[[str], Text]) -> None:
        if rows := table.rows_with(column, is_doubtful):
            table.sheet.add_notice(
                tr(
                    'Column "{heading}", {rows}: {explanation}',
                    heading=column.heading,
                    rows=describe_rows(rows),
                    explanation=explain(table.cell(rows[0], column.index)),
                )
            )

    report(_FORMULA_ERROR.fullmatch, _explain_formula_error)
    report(UNCALCULATED.__eq__, _explain_uncalculated_formula)
    report(DITTO.fullmatch, _explain_ditto)
    if column.name in _CODE_FIELDS:
        report(_looks_like_date, _explain_code_turned_into_date)
        report(NUMBER_WITH_EXPONENT.fullmatch, _explain_shortened_number)
    elif holds_dates(column):
        values = table.values(column)
        if not find_date_order(values):
            report(is_ambiguous_date, _explain_ambiguous_date)
        report(_WITHOUT_CENTURY.fullmatch, _explain_missing_century)
        report(_DAY_COUNT.fullmatch, _explain_day_count)
        date_cells = [value for value in values if isinstance(value, DateCell)]
        if 2 * sum(map(_may_be_typed_year, date_cells)) > len(date_cells):
            report(_may_be_typed_year, _explain_typed_year)
