"""Records the signs in and around a table, each on the rows or cells that it is about."""

import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import pairwise

from faszikel.loaders import signs
from faszikel.loaders.model import ParsedUnit
from faszikel.loaders.signs import SignRecorder
from faszikel.loaders.tables.headings import TableColumn, states_restriction
from faszikel.loaders.tables.legends import (
    ANY_COLOUR,
    LegendEntry,
    compile_symbol,
    explains_mark,
    read_legend,
)
from faszikel.loaders.tables.outline import find_lone_rows, is_numbered_heading
from faszikel.loaders.tables.sheet_table import SheetTable
from faszikel.loaders.tables.styled_rows import find_styled_rows
from faszikel.loaders.tables.surrounding_texts import ABOUT_ALL_ROWS, SurroundingText, join_cells
from faszikel.ontology.headings import fold

_LONGEST_FLAG = len("falsch")
_MOST_WORDS_OF_CODE = 5
# What a legend may mean by a colour that no row has. People draw the lines between these differently.
_NEAR_COLOURS = {
    "orange": ("yellow", "red"),
    "yellow": ("orange",),
    "red": ("orange", "purple"),
    "purple": ("blue",),
}
_MOST_HEADINGS_OF_SIDE_NOTE = 2  # with more, these are further columns of the table
_NUMBER_FIELDS = ("reference", "runningNumber", "sourceId", "statedParent", "levelAsStated", "date", "extent")
_URL = re.compile(r"\w+://\S+")
_WORD = re.compile(r"[^\s,;:()]+")
# Where a line has these, it means more rows than those whose codes it spells out.
_RANGE_OF_CODES = re.compile(
    r"\d\s*(?:[-–,]|bis|und|to|and)\s*(?!\d{4}|\d\d?\.\d)(?:[A-Z]\w{0,3}\s)?\d|\bab\b|\bff\b"
)


def _place_of(column: TableColumn) -> str:
    return column.name or f"{signs.NOTE_PLACE}{column.heading}"


class TableSigns:
    """Records the signs of one table. Texts come first, since a legend changes what a colour means."""

    def __init__(self, table: SheetTable, units: Mapping[int, ParsedUnit], recorder: SignRecorder) -> None:
        """`units` has the unit of each row, in the order of the rows."""
        self._table, self._units, self._recorder = table, units, recorder
        self._columns = {column.index: column for column in table.columns if not column.ignored}
        self._styled = find_styled_rows(table, units)
        self._lone_rows = {row: text for row, text in find_lone_rows(table).items() if row in units}
        self._colour_legends: dict[str, list[str]] = {}
        self._legends: list[str] = []
        self._listed_terms: dict[str, None] = {}
        self._explained_rows: set[int] = set()

    def _add(self, rows: Iterable[int], kind: str, value: str) -> None:
        self._recorder.add((self._units[row] for row in rows if row in self._units), kind, value)

    def _add_to_column(self, column: TableColumn, kind: str, value: str) -> None:
        """Record a sign on a column's cells. It holds for their rows if they name the rows, or only tick them."""
        if states_restriction(column.field) or not self._recorder.matters(kind, value):
            return  # a restricting column is read for itself
        rows = [row for row in self._table.rows_with(column, bool) if row in self._units]
        has_ticks = not column.field and all(
            len(text) <= _LONGEST_FLAG for text in self._table.values(column)
        )
        if has_ticks or column.name in ("reference", "title"):
            self._add(rows, kind, value)
        else:
            self._recorder.add(map(self._units.__getitem__, rows), kind, value, [_place_of(column)])

    @cached_property
    def _rows_by_code(self) -> dict[str, list[int]]:
        rows_by_code: dict[str, list[int]] = {}
        for row, unit in self._units.items():
            code = "".join(unit.first("reference").split())
            if any(map(str.isdigit, code)) and row not in self._lone_rows:
                rows_by_code.setdefault(code, []).append(row)
        return rows_by_code

    def _find_named_rows(self, text: str) -> list[int]:
        """Return the rows whose reference codes a text names, if it is about no other rows."""
        if ABOUT_ALL_ROWS.search(text) or _RANGE_OF_CODES.search(text):
            return []
        words = [word.rstrip(".") for word in _WORD.findall(text)]
        rows: list[int] = []
        for start in range(len(words)):
            codes = ("".join(words[start : start + count]) for count in range(_MOST_WORDS_OF_CODE, 0, -1))
            follows_label = start > 0 and words[start - 1] in ("Nr", "Nummer", "No", "Signatur")
            known = (
                code for code in codes if code in self._rows_by_code and (follows_label or not code.isdigit())
            )
            rows += self._rows_by_code.get(next(known, ""), ())
        return rows

    def _find_marked(
        self, entry: LegendEntry, columns: list[TableColumn]
    ) -> tuple[set[int], list[TableColumn]]:
        """Return the rows, and those of the columns, that bear the mark which a legend explains."""
        styled = self._styled
        if entry.style == signs.STRUCK:
            return styled.cancelled_rows.get(signs.STRUCK, set()), []
        if entry.style:
            by_colour = styled.rows_by_colour.items()
            rows = {row for (_, name), rows in by_colour if entry.style in (name, ANY_COLOUR) for row in rows}
            indexes = styled.columns_by_colour.get(entry.style, ())
            return rows, [] if rows else [column for column in columns if column.index in indexes]
        has_symbol = compile_symbol(entry.symbol).search
        searched = (
            column for column in columns if not (entry.symbol.isdigit() and column.name in _NUMBER_FIELDS)
        )
        rows = {row for column in searched for row in self._table.rows_with(column, has_symbol)}
        return rows, [column for column in columns if has_symbol(column.heading)]

    def _add_legend(self, entry: LegendEntry, kind: str, columns: list[TableColumn]) -> None:
        colours = {name for _, name in self._styled.rows_by_colour}
        if entry.style not in colours:
            near = (name for name in _NEAR_COLOURS.get(entry.style, ()) if name in colours)
            entry = entry._replace(style=next(near, entry.style))
        rows, marked_columns = self._find_marked(entry, columns)
        # A text file has lost its colours, and any row may have had one.
        if entry.style and not rows and not self._table.sheet.name:
            self._add(self._units, kind, entry.text)
            return
        for column in marked_columns:
            self._add_to_column(column, signs.LEGEND, entry.text)
        if entry.style in ("", signs.STRUCK):
            self._add(sorted(rows), signs.LEGEND, entry.text)
        else:
            self._colour_legends.setdefault(entry.style, []).append(entry.text)
        if rows:
            self._explained_rows |= rows
            self._legends.append(entry.text)
        elif not marked_columns:
            # The mark may be one that Faszikel cannot see.
            self._add(self._units, signs.UNUSED_LEGEND, entry.text)

    def _add_statement(self, text: str, around: SurroundingText) -> None:
        """Record a statement without a mark: on the rows or the column that it names, or else on all rows."""
        if around.first_cell:
            headings = {fold(column.heading): column for column in self._columns.values()}
            if (column := headings.get(fold(around.first_cell))) and not states_restriction(column.field):
                self._add_to_column(column, around.kind, text)
                return
            # A list of codes says by its sheet's name what it is.
            if rows := self._rows_by_code.get("".join(around.first_cell.split())):
                self._add(rows, signs.SHEET_NAME, around.sheet)
        if not self._recorder.matters(around.kind, text):
            return
        rows = self._find_named_rows(text)
        if around.kind == signs.OTHER_SHEET and not rows and self._recorder.only_asks(around.kind, text):
            self._listed_terms[text] = None
        else:
            self._add(rows or self._units, around.kind, text)

    def add_text(self, around: SurroundingText) -> None:
        """Record a text that stands outside the rows."""
        has_sample_colour = any(name == around.sample for _, name in self._styled.rows_by_colour)
        for entry in read_legend(around.text):
            if has_sample_colour and not entry.symbol and not ABOUT_ALL_ROWS.search(entry.text):
                entry = entry._replace(style=entry.style if entry.style == signs.STRUCK else around.sample)
            if entry.style or entry.symbol:
                self._add_legend(entry, around.kind, list(self._columns.values()))
            else:
                self._add_statement(entry.text, around)

    def _add_comments(self) -> None:
        for (row, index), text in self._table.sheet.comments.items():
            column = self._columns.get(index)
            if row not in self._table.header_rows:
                self._add([row], signs.COMMENT, _URL.sub("", text))
                continue
            for entry in read_legend(text):
                if entry.style or entry.symbol:
                    has_own_marks = column and self._find_marked(entry, [column])[0]
                    columns = [column] if column and has_own_marks else list(self._columns.values())
                    self._add_legend(entry, signs.HEADING_COMMENT, columns)
                elif column and not ABOUT_ALL_ROWS.search(entry.text):
                    self._add_to_column(column, signs.HEADING_COMMENT, entry.text)
                else:
                    self._add(self._units, signs.HEADING_COMMENT, entry.text)

    def _add_side_cells(self) -> None:
        """Record the cells to the right of the headings, and a heading that stands apart from the others."""
        table = self._table
        if not table.header_rows:
            return
        width = 1 + max((index for index, column in self._columns.items() if column.field), default=0)
        while width < len(table.headings) and table.headings[width]:
            width += 1
        side = [column for index, column in self._columns.items() if index >= width]
        if not side or sum(map(bool, table.headings[width:])) > _MOST_HEADINGS_OF_SIDE_NOTE:
            return
        headless = [
            column.index for column in side if not any(table.headings[column.index : column.index + 1])
        ]
        for row in (*table.header_rows, *self._units):
            for text in join_cells(table.sheet.rows[row][width:]):
                is_lone_heading = row in table.header_rows and (
                    " " in text or not any(map(table.values, side))
                )
                if is_lone_heading or explains_mark(text):
                    self.add_text(SurroundingText(signs.LINE, text))
                elif any(table.cell(row, index) for index in headless):
                    is_for_all = ABOUT_ALL_ROWS.search(text)
                    self._add(self._units if is_for_all else [row], signs.BESIDE_ROW, text)

    def _add_lone_rows(self) -> None:
        """Record each row that holds only words, on itself and on the rows down to the next of its kind."""
        lone_rows = self._lone_rows
        unnumbered = [row for row, text in lone_rows.items() if not is_numbered_heading(text)]
        end = len(self._table.sheet.rows)
        next_row = dict(pairwise([*lone_rows, end])) | dict(pairwise([*unnumbered, end]))
        for row, text in lone_rows.items():
            is_last = row == self._table.body_rows[-1] and not is_numbered_heading(text)
            is_remark_below = is_last and (
                self._units[row].first("title") != text or self._units[row].level == "class"
            )
            if explains_mark(text) or is_remark_below or (is_last and ABOUT_ALL_ROWS.search(text)):
                self.add_text(SurroundingText(signs.LINE, text))
            elif self._recorder.matters(signs.HEADING_ROW, text):
                self._add(self._find_named_rows(text) or range(row, next_row[row]), signs.HEADING_ROW, text)

    def _add_styles(self) -> None:
        styled = self._styled
        for (kind, name), rows in styled.rows_by_colour.items():
            legend = "; ".join(self._colour_legends.get(name) or self._colour_legends.get(ANY_COLOUR, ()))
            self._add(sorted(rows), kind, f"{name} ({legend})" if legend else name)
        for kind, rows in styled.cancelled_rows.items():
            self._add(sorted(rows), kind, signs.ROW)
        for kind, cells in styled.cancelled_cells.items():
            for row, index in cells:
                if column := self._columns.get(index):
                    self._recorder.add([self._units[row]], kind, signs.CELL, [_place_of(column)])

    def add_own_signs(self) -> None:
        """Record what stands within the table. This must be the last call."""
        self._add(self._units, signs.SHEET_NAME, self._table.sheet.name)
        self._add_comments()
        self._add_side_cells()
        self._add_lone_rows()
        self._add_styles()
        self._add(self._units, signs.LISTED_TERMS, "; ".join(self._listed_terms))
        for legend in self._legends:
            self._add((row for row in self._units if row not in self._explained_rows), signs.UNMARKED, legend)
