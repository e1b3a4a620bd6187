"""Finds the table in a sheet: its headings, and the rows that hold descriptions."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice, zip_longest

from faszikel.loaders.tables.grid import Sheet, describe_rows
from faszikel.loaders.tables.headings import TableColumn, suggests_internal, suggests_restriction

HeadingReader = Callable[[str], TableColumn]

_HEADER_SEARCH_ROWS = 50
_HINT = re.compile(
    r"[(\[].*[)\]]|[-–*]+|[TDMJY./ -]{4,}|Pflicht\w*|optional|Text|Zahl|Datum|Jahre?|[cm]m|lfm|min|ja/nein",
    re.I,
)
_TOTAL = re.compile(
    r"(?:total|summe|gesamt(?:summe|ergebnis|umfang)?|insgesamt|sum|grand total)\W*"
    r"|(?:seite|page) \d+(?: (?:von|of) \d+)?|stand:? [\d. -]+",
    re.I,
)
_FENCE = re.compile(r"```\w*")


@dataclass(eq=False)
class SheetTable:
    sheet: Sheet
    headings: list[str]  # one for each column; empty where it has none
    header: range  # the rows that hold them
    known: int = 0  # how many were understood
    body: list[int] = field(default_factory=list)
    asides: list[int] = field(default_factory=list)  # titles, hints and totals
    columns: list[TableColumn] = field(default_factory=list)
    level: str = "file"  # of a row that states none
    _values: dict[int, list[str]] = field(default_factory=dict)

    def cell(self, row: int, column: int) -> str:
        cells = self.sheet.rows[row]
        return cells[column] if column < len(cells) else ""

    def write(self, row: int, column: int, text: str) -> None:
        cells = self.sheet.rows[row]
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text

    def values(self, column: TableColumn) -> list[str]:
        """A column's distinct values."""
        if (index := column.index) not in self._values:
            rows = map(self.sheet.rows.__getitem__, self.body)
            found = dict.fromkeys(cells[index] for cells in rows if index < len(cells))
            self._values[index] = [value for value in found if value]
        return self._values[index]

    def column(self, name: str, part: str = "") -> TableColumn | None:
        """The first column for this field that has a value."""
        found = (column for column in self.columns if column.name == name and column.part == part)
        return next(filter(self.values, found), None)

    def rows_with(self, column: TableColumn, test: Callable[[str], object]) -> list[int]:
        wanted = set(filter(test, self.values(column)))
        return [row for row in self.body if self.cell(row, column.index) in wanted] if wanted else []


def _known(headings: list[str], read: HeadingReader) -> int:
    return len({(c.name, c.part, c.ignored) for c in map(read, headings) if c.field or c.settled})


def _guards(heading: str) -> bool:
    return suggests_restriction(heading) or suggests_internal(heading)


def _joined(upper: list[str], lower: list[str], spans: dict[int, int], read: HeadingReader) -> Iterator[str]:
    """The headings of two rows, of which the upper one names groups of columns."""
    group, last = "", -1
    for index, (above, below) in enumerate(zip_longest(upper, lower, fillvalue="")):
        if above or not below or 0 <= last < index:
            group, last = above, spans.get(index, index if spans else -1)
        both = f"{group} {below}"
        if not (group and below) or group == below:
            yield below or above
        elif read(both).field or (_guards(group) and not _guards(below)):
            yield both
        else:
            yield below


def _header(sheet: Sheet, read: HeadingReader) -> SheetTable:
    filled = list(islice((i for i, row in enumerate(sheet.rows) if any(row)), _HEADER_SEARCH_ROWS))
    scores = {row: _known(sheet.rows[row], read) for row in filled}
    best = max(filled, key=scores.__getitem__)
    # Of two tables in a sheet, the lower may have more headings. The rows of the upper are no titles.
    words = set(sheet.rows[best]) - {""}
    best = next(
        (row for row in filled if scores[row] > 1 and len(words.intersection(sheet.rows[row])) > 1), best
    )
    if scores[best] < 2:
        widths = {row: sum(map(bool, sheet.rows[row])) for row in filled}
        best = next(row for row in filled if widths[row] * 2 > max(widths.values()))
    table = SheetTable(sheet, list(sheet.rows[best]), range(best, best + 1), scores[best])
    for top in (best, best - 1):
        if top not in scores or top + 1 not in scores:
            continue
        upper, lower = sheet.rows[top], sheet.rows[top + 1]
        spans = {left: right for row, left, _, right in sheet.merged if row == top}
        headings = list(_joined(upper, lower, spans, read))
        known = _known(headings, read)
        # A row of descriptions is never taken for headings: below, most cells must be such, or stand empty.
        below = [new for new, cell in zip(headings, lower, strict=False) if cell]
        is_header = top < best or 2 * sum(read(new).field is not None for new in below) > len(below)
        guarding = top < best and any(upper[1:]) and any(len(c) < 40 and _guards(c) for c in upper)
        if (is_header and known > table.known) or guarding:
            return SheetTable(sheet, headings, range(top, top + 2), known)
    return table


def _fill_merged(sheet: Sheet, start: int) -> None:
    """A cell that is merged downwards holds for each of its rows."""
    for top, left, bottom, _ in sheet.merged:
        if start <= top < len(sheet.rows) and left < len(sheet.rows[top]):
            for cells in filter(any, sheet.rows[top + 1 : bottom + 1]):
                cells += [""] * (left + 1 - len(cells))
                cells[left] = sheet.rows[top][left]


def _explains_headings(cells: list[str], headings: list[str], read: HeadingReader) -> bool:
    """A row of units or format hints, or the headings in a second language."""
    pairs = [(read(cell).field, read(heading).field) for cell, heading in zip(cells, headings, strict=False)]
    alike = sum(1 for below, above in pairs if below and below is above)
    filled = list(filter(None, cells))
    return alike >= max(2, 0.6 * len(filled)) or (len(filled) > 1 and all(map(_HINT.fullmatch, filled)))


def _is_footer(cells: list[str]) -> bool:
    first, *rest = filter(None, cells)
    sums = not any(re.search(r"[^\W\d]{4}", cell) for cell in rest)
    return bool((_TOTAL.fullmatch(first) and sums) or _FENCE.fullmatch(first))


def runs_downwards(sheet: Sheet, read: HeadingReader) -> bool:
    """Whether the headings stand in the first column, and not in a row."""
    first = [cells[0] for cells in sheet.rows[:_HEADER_SEARCH_ROWS] if cells and cells[0]]
    across = max(_known(cells, read) for cells in sheet.rows[:_HEADER_SEARCH_ROWS])
    return across < 2 and _known(first, read) >= max(3, 2 * len(first) / 3)


def _next_header(table: SheetTable, read: HeadingReader) -> int:
    """The row in which another table begins, with some of the same headings; else the end of the sheet."""
    rows = table.sheet.rows
    own = [rows[row] for row in table.header if row < len(rows)]
    words = {cell for cells in own for cell in cells if cell}
    for row in range(table.header.stop + 1, len(rows)) if table.header else ():
        cells = rows[row]
        alike = len(words.intersection(cells)) > 1 and cells not in own
        if alike and 3 * _known(cells, read) >= 2 * sum(map(bool, cells)):
            return row
    return len(rows)


def _with_body(table: SheetTable, stop: int, read: HeadingReader) -> SheetTable:
    sheet, rows = table.sheet, table.sheet.rows
    repeated = [rows[row] for row in table.header if row < len(rows)]
    body = [row for row in range(table.header.stop, stop) if any(rows[row]) and rows[row] not in repeated]
    if body and _explains_headings(rows[body[0]], table.headings, read):
        table.asides.append(body.pop(0))
    # A form may come with more rows numbered than were filled in.
    numbered = [
        index for index, heading in enumerate(table.headings) if read(heading).name == "runningNumber"
    ]
    while body and (
        _is_footer(cells := rows[body[-1]]) or [i for i, cell in enumerate(cells) if cell] == numbered
    ):
        table.asides.append(body.pop())
    table.body = body
    table.headings = [" ".join(heading.split()) for heading in table.headings]
    if table.asides:
        where = describe_rows(sorted(table.asides))
        sheet.add_notice(f"Titles, hints or totals around the table ({where}) were kept as notes for staff.")
    return table


def _first_table(sheet: Sheet, read: HeadingReader, header_row: int | None) -> SheetTable:
    rows = sheet.rows
    if header_row is None:
        table = _header(sheet, read)
    else:
        headings = list(rows[header_row - 1]) if 0 < header_row <= len(rows) else []
        table = SheetTable(sheet, headings, range(max(header_row - 1, 0), header_row), _known(headings, read))
    table.asides = [row for row in range(min(table.header.start, len(rows))) if any(rows[row])]
    _fill_merged(sheet, table.header.stop)
    return table


def find_table(sheet: Sheet, read: HeadingReader, header_row: int | None) -> SheetTable:
    """The sheet must not be empty. `header_row` counts from 1, and is 0 where there is none."""
    return _with_body(_first_table(sheet, read, header_row), len(sheet.rows), read)


def find_tables(sheet: Sheet, read: HeadingReader, header_row: int | None) -> Iterator[SheetTable]:
    """Like `find_table`, for a sheet whose headings may change further down."""
    table = _first_table(sheet, read, header_row)
    while (stop := _next_header(table, read)) < len(sheet.rows):
        yield _with_body(table, stop, read)
        sheet.add_notice(f"Row {stop + 1} has new headings, which hold for the rows below it.")
        headings = list(sheet.rows[stop])
        table = SheetTable(sheet, headings, range(stop, stop + 1), _known(headings, read))
    yield _with_body(table, stop, read)
