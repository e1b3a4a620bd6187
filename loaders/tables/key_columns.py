"""Chooses the columns that give a unit's reference code, title and dates, where a table has several or none."""

from itertools import chain

from faszikel.core.i18n import tr
from faszikel.loaders.tables.headings import TableColumn
from faszikel.loaders.tables.sheet_table import SheetTable
from faszikel.ontology.headings import fold

# A unit has only one value in each of these fields. A further value goes to the field named here, where the empty
# name means a labelled note.
FIELD_FOR_FURTHER_VALUES = {
    "title": "alternativeTitle",
    **dict.fromkeys(("reference", "levelAsStated", "uuid", "sourceId"), ""),
}
# The columns that serve as the reference code or title if a table has none.
_SUBSTITUTES = {"reference": ("runningNumber", "inventoryNumber"), "title": ("scopeAndContent",)}
# The fields from which a reference code or title is composed later, so that no substitute is needed.
_COMPOSED_FROM = {
    "reference": ("orderNumber", "provisionalNumber"),
    "title": ("subjectName", "buildingProject"),
}
# The higher the number, the less likely it is that a column with this heading holds the unit's own dates.
_VAGUENESS = {"datum": 1, "date": 1, "jahr": 2, "year": 2, "zeit": 3}

_FIELDS_IN_LIST_OF_FONDS = {"fondsTitle": "title", "fondsReference": "reference"}
# A row with one of these fields describes a unit within its fonds, and not the fonds itself.
_FIELDS_OF_OWN_UNIT = (
    *("iri", "levelAsStated", "runningNumber", "inventoryNumber", "title", "reference"),
    *chain(*_COMPOSED_FROM.values()),
)


def _rank_column(table: SheetTable, column: TableColumn) -> tuple[bool, bool, bool, int]:
    """Return a sort key that prefers a mapped column, then a public one, the field's own label, and more values."""
    labels = set(map(fold, column.field.labels.values())) if column.field else set()
    return not column.settled, column.internal, fold(column.heading) not in labels, -len(table.values(column))


def _keep_best_column(table: SheetTable, field_name: str, field_for_others: str) -> None:
    candidates = [column for column in table.columns if column.name == field_name and table.values(column)]
    candidates.sort(key=lambda column: _rank_column(table, column))
    for column in candidates[1:]:
        table.replace_column(column, column.read_as(field_for_others))


def _find_substitute(table: SheetTable, field_name: str) -> TableColumn | None:
    for substitute in _SUBSTITUTES[field_name]:
        for column in table.columns:
            if column.name == substitute and not column.settled and table.values(column):
                return column
    return None


def _use_substitutes(table: SheetTable) -> None:
    """Read another column as the reference code or the title, if the table gives neither it nor its parts."""
    present = {column.name for column in table.columns}
    for name in _SUBSTITUTES:
        is_missing = present.isdisjoint((name, "iri", *_COMPOSED_FROM[name]))
        if is_missing and (substitute := _find_substitute(table, name)):
            table.replace_column(substitute, substitute.read_as(name))


def _vagueness(column: TableColumn) -> int:
    return _VAGUENESS.get(fold(column.heading), 0)


def _keep_best_date_column(table: SheetTable) -> None:
    """Make a note of a "Datum" beside a "Laufzeit": it dates something else, unless no row fills both."""
    candidates = [
        column
        for column in table.columns
        if column.name == "date" and not column.part and table.values(column)
    ]
    if not candidates:
        return
    best, *others = sorted(
        candidates, key=lambda column: (not column.settled, column.internal, _vagueness(column))
    )
    for column in others:
        a_row_fills_both = any(table.cell(row, best.index) for row in table.rows_with(column, bool))
        if a_row_fills_both and not column.settled and _vagueness(column):
            table.replace_column(column, column.read_as(""))


def _is_list_of_fonds(table: SheetTable) -> bool:
    """True if each row names another fonds, and nothing else in the rows has a code or a title."""
    column = table.find_column("fondsTitle")
    if not column or len(table.body_rows) < 2:
        return False
    all_differ = len(table.values(column)) == len(table.body_rows)
    return all_differ and not any(map(table.find_column, _FIELDS_OF_OWN_UNIT))


def _read_as_list_of_fonds(table: SheetTable) -> None:
    for position, column in enumerate(table.columns):
        if column.name in _FIELDS_IN_LIST_OF_FONDS:
            table.columns[position] = column.read_as(_FIELDS_IN_LIST_OF_FONDS[column.name])
    table.default_level = "fonds"
    table.sheet.add_notice(tr("Each row names another fonds, so the table was read as a list of fonds."))


def choose_key_columns(table: SheetTable) -> None:
    """Change the columns' fields so that, as far as possible, each unit gets one code, one title and its dates."""
    if _is_list_of_fonds(table):
        _read_as_list_of_fonds(table)
    _keep_best_date_column(table)
    for name, field_for_others in FIELD_FOR_FURTHER_VALUES.items():
        _keep_best_column(table, name, field_for_others)
    _use_substitutes(table)
