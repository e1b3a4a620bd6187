"""Which columns give a unit's code, title and dates, where a table has several for them or none."""

from itertools import chain

from faszikel.loaders.tables.layout import SheetTable
from faszikel.ontology.headings import fold

# A unit has one of each. Of two columns for the same, the other becomes this field, or a labelled note.
SINGLE = {
    "title": "alternativeTitle",
    **dict.fromkeys(("reference", "levelAsStated", "uuid", "sourceId"), ""),
}
_STAND_INS = {"reference": ("runningNumber", "inventoryNumber"), "title": ("scopeAndContent",)}
_MAKE_UP = {"reference": ("orderNumber", "provisionalNumber"), "title": ("subjectName", "buildingProject")}
_VAGUE_DATES = {"datum": 1, "date": 1, "jahr": 2, "year": 2, "zeit": 3}


def _one_of_each(table: SheetTable) -> None:
    for name, otherwise in SINGLE.items():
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


def _one_date(table: SheetTable) -> None:
    """A "Datum" beside a "Laufzeit" is the day of something else, unless each row fills only one of them."""
    rivals = [c for c in table.columns if c.name == "date" and not c.part and table.values(c)]
    rivals.sort(key=lambda c: (not c.settled, c.internal, _VAGUE_DATES.get(fold(c.heading), 0)))
    for column in rivals[1:]:
        both = any(table.cell(row, rivals[0].index) for row in table.rows_with(column, bool))
        if both and not column.settled and _VAGUE_DATES.get(fold(column.heading)):
            table.columns[table.columns.index(column)] = column.read_as("")


def _as_list_of_fonds(table: SheetTable) -> None:
    """Where each row names another fonds and nothing else has a name, the rows are those fonds."""
    naming = {"fondsTitle": "title", "fondsReference": "reference"}
    own = {
        "iri",
        "levelAsStated",
        "runningNumber",
        "inventoryNumber",
        *naming.values(),
        *chain(*_MAKE_UP.values()),
    }
    title = table.column("fondsTitle")
    if title and len(table.values(title)) == len(table.body) > 1 and not any(map(table.column, own)):
        table.columns = [c.read_as(naming[c.name]) if c.name in naming else c for c in table.columns]
        table.level = "fonds"
        table.sheet.add_notice("Each row names another fonds, so the table was read as a list of fonds.")


def settle_identity(table: SheetTable) -> None:
    _as_list_of_fonds(table)
    _one_date(table)
    _one_of_each(table)
