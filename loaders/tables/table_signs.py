"""Records the signs in and around a table, each on the rows or cells that it is about."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise, takewhile

from faszikel.loaders import signs
from faszikel.loaders.model import ParsedUnit
from faszikel.loaders.signs import SignRecorder
from faszikel.loaders.tables.ditto_marks import find_repeated_texts
from faszikel.loaders.tables.headings import TableColumn, states_restriction
from faszikel.loaders.tables.legends import (
    ANY_COLOUR,
    HIDDEN,
    OTHER_ROWS,
    LegendEntry,
    explains_mark,
    read_legend,
)
from faszikel.loaders.tables.marks import STYLES_WITHOUT_COLOUR, MarkFinder
from faszikel.loaders.tables.named_parts import CodeIndex, find_named_columns
from faszikel.loaders.tables.outline import find_lone_rows, is_numbered_heading
from faszikel.loaders.tables.remark_rows import find_rows_above, may_point_down, may_point_up
from faszikel.loaders.tables.sheet_table import SheetTable
from faszikel.loaders.tables.styled_rows import find_styled_rows
from faszikel.loaders.tables.surrounding_texts import ABOUT_ALL_ROWS, SurroundingText, join_cells
from faszikel.ontology.headings import fold

_LONGEST_FLAG = len("falsch")
_MOST_HEADINGS_OF_SIDE_NOTE = 2  # with more, these are further columns of the table
_URL = re.compile(r"\w+://\S+")
_REST = r"(?:alle[s]? |all |der |die |the )?(?:übrige|andere|restliche|rest\b|sonst\b|other)\w*"
_OPEN = r"frei|offen|öffentlich|zugänglich|benutzbar|einsehbar|uneingeschränkt|open|public"
_REST_IS_OPEN = re.compile(
    rf"(?:^|[,;–-] ?){_REST}(?: (?:akten|einheiten|nummern|files|ist|sind|is|are|alles))*:?(?: (?:{_OPEN}))+\W*$",
    re.I,
)
_ABOUT_REST = re.compile(rf"[,;] (?P<statement>{_REST}.*)", re.I)
_INTRODUCES_LIST = re.compile(r":$|\b(?:folgende|nachstehende|following)", re.I)
_NAMES_EXCEPTIONS = re.compile(r"\b(?:nur|only|bis auf|ausnahme|ausgenommen|except)", re.I)
_SELECTS_ROWS = re.compile(r"\b(?:mit|wenn|falls|akten?|zeilen?|with|if|files?|rows?)\b", re.I)


def _place_of(column: TableColumn) -> str:
    return column.name or f"{signs.NOTE_PLACE}{column.heading}"


class TableSigns:
    """Records the signs of one table. Texts come first, since a legend changes what a colour means."""

    def __init__(self, table: SheetTable, units: Mapping[int, ParsedUnit], recorder: SignRecorder) -> None:
        """`units` has the unit of each row, in the order of the rows."""
        self._table, self._units, self._recorder = table, units, recorder
        self._columns = {column.index: column for column in table.columns if not column.ignored}
        self._styled = find_styled_rows(table, units)
        self._marks = MarkFinder(table, units, self._styled)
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
    def _codes(self) -> CodeIndex:
        return CodeIndex({row: unit for row, unit in self._units.items() if row not in self._lone_rows})

    def _add_to_named_rows(self, kind: str, text: str) -> bool:
        """Record a text on the rows that it names. Return False if it names none, or is about others too."""
        statement = _REST_IS_OPEN.sub("", text)
        if rest := _ABOUT_REST.search(statement):
            if not self._add_to_named_rows(kind, statement[: rest.start()]):
                return False
            self._add(self._units.keys() - self._codes.find_named_rows(statement), kind, rest["statement"])
            return True
        if ABOUT_ALL_ROWS.search(statement) or OTHER_ROWS.search(statement):
            return False
        rows = self._codes.find_named_rows(statement)
        self._add(sorted(rows), kind, statement)
        if rows:
            self._explained_rows |= rows
            self._legends.append(statement)
        return bool(rows)

    def _add_to_named_columns(self, kind: str, text: str) -> bool:
        """Record a text on the columns that it names. Return False if it names none, or is about rows."""
        columns = find_named_columns(text, list(self._columns.values()))
        if not columns or _SELECTS_ROWS.search(text) or ABOUT_ALL_ROWS.search(text):
            return False
        for column in columns:
            self._add_to_column(column, kind, text)
        return not any(states_restriction(column.field) for column in columns)

    def _add_open_values(self, entry: LegendEntry, columns: list[TableColumn]) -> None:
        """Record the cells of unknown columns that the legend calls open, or leaves open by closing the others."""
        for column in columns:
            if entry.symbol and not column.field:
                rows = self._table.rows_with(column, lambda text: text == entry.symbol)
                units = (self._units[row] for row in rows if row in self._units)
                self._recorder.add(units, signs.OPEN_VALUE, entry.text, [_place_of(column)])
                is_only_mark = set(self._table.values(column)) == {entry.symbol}
                if is_only_mark and self._recorder.closes(signs.LEGEND, entry.text):
                    units = (
                        unit for row, unit in self._units.items() if not self._table.cell(row, column.index)
                    )
                    self._recorder.add(units, signs.OPEN_VALUE, signs.EMPTY_VALUE, [_place_of(column)])

    def _add_legend(self, entry: LegendEntry, kind: str, columns: list[TableColumn]) -> None:
        entry = self._marks.with_nearest_colour(entry)
        rows, marked_columns = self._marks.find_marked(entry, columns)
        # A text file has lost its colours, and any row may have had one.
        has_lost_style = entry.style not in ("", HIDDEN) and not self._table.sheet.name
        is_list_item = entry.symbol and not marked_columns and ABOUT_ALL_ROWS.search(entry.text)
        if not rows and (has_lost_style or is_list_item):
            self._add(self._units, kind, entry.text)
            return
        for column in marked_columns:
            self._add_to_column(column, signs.LEGEND, entry.text)
        if entry.style in ("", *STYLES_WITHOUT_COLOUR):
            self._add(sorted(rows), signs.LEGEND, entry.text)
            self._add_open_values(entry, columns)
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
            if rows := self._codes.find_code(around.first_cell):
                self._add(rows, signs.SHEET_NAME, around.sheet)
        kind = around.kind
        if not self._recorder.matters(kind, text) or (self._explained_rows and _REST_IS_OPEN.match(text)):
            return
        if self._add_to_named_rows(kind, text) or self._add_to_named_columns(kind, text):
            return
        if kind == signs.OTHER_SHEET and self._recorder.only_asks(kind, text):
            self._listed_terms[text] = None
        else:
            self._add(self._units, kind, text)

    def _is_symbol_used(self, entry: LegendEntry) -> bool:
        return bool(entry.symbol) and any(self._marks.find_marked(entry, list(self._columns.values())))

    def _add_to_listed_rows(self, around: SurroundingText, later: Iterable[SurroundingText]) -> bool:
        """Record a line such as "Gesperrt sind:" on the rows that the next lines name. Return False if it is none."""
        text = around.text
        if not _INTRODUCES_LIST.search(text) or not self._recorder.closes(around.kind, text):
            return False
        is_about_others = any(words.search(text) for words in (ABOUT_ALL_ROWS, OTHER_ROWS, _NAMES_EXCEPTIONS))
        if is_about_others or explains_mark(text):
            return False
        lines = takewhile(lambda line: line.sheet == around.sheet and not line.text.endswith(":"), later)
        if rows := self._codes.find_listed_rows(line.text for line in lines):
            self._add(sorted(rows | self._codes.find_named_rows(text)), around.kind, text)
        return bool(rows)

    def add_texts(self, texts: Sequence[SurroundingText]) -> None:
        """Record the texts that stand outside the rows, which must be in their order."""
        for position, around in enumerate(texts):
            if not self._add_to_listed_rows(
                around, (texts[later] for later in range(position + 1, len(texts)))
            ):
                self._add_text(around)

    def _add_text(self, around: SurroundingText) -> None:
        """Record a text that stands outside the rows."""
        has_sample_colour = any(name == around.sample for _, name in self._styled.rows_by_colour)
        for entry in read_legend(around.text):
            if (
                has_sample_colour
                and not self._is_symbol_used(entry)
                and not ABOUT_ALL_ROWS.search(entry.text)
            ):
                entry = entry._replace(
                    style=entry.style if entry.style in STYLES_WITHOUT_COLOUR else around.sample
                )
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
                    has_own_marks = column and self._marks.find_marked(entry, [column])[0]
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
                    self._add_text(SurroundingText(signs.LINE, text))
                elif any(table.cell(row, index) for index in headless):
                    is_for_all = ABOUT_ALL_ROWS.search(text)
                    self._add(self._units if is_for_all else [row], signs.BESIDE_ROW, text)

    def _add_lone_rows(self) -> None:
        """Record each row that holds only words, on itself and on the rows down to the next of its kind."""
        lone_rows = self._lone_rows
        unnumbered = [row for row, text in lone_rows.items() if not is_numbered_heading(text)]
        end = len(self._table.sheet.rows)
        next_row = dict(pairwise([*lone_rows, end])) | dict(pairwise([*unnumbered, end]))
        # A remark on the rows above does not end the section in which it stands.
        remarks = {row for row, text in lone_rows.items() if find_rows_above(row, text, self._file_rows)}
        for row in reversed(lone_rows):
            if next_row[row] in remarks:
                next_row[row] = next_row[next_row[row]]
        for row, text in lone_rows.items():
            is_last = row == self._table.body_rows[-1] and not is_numbered_heading(text)
            is_remark_below = is_last and (
                self._units[row].first("title") != text or self._units[row].level == "class"
            )
            if explains_mark(text) or is_remark_below or (is_last and ABOUT_ALL_ROWS.search(text)):
                self._add_text(SurroundingText(signs.LINE, text))
            elif self._recorder.matters(signs.HEADING_ROW, text) and not self._add_to_named_rows(
                signs.HEADING_ROW, text
            ):
                self._add_to_neighbours(row, text, range(row + 1, next_row[row]))

    @cached_property
    def _file_rows(self) -> set[int]:
        return self._units.keys() - self._lone_rows.keys()

    def _add_to_neighbours(self, row: int, text: str, below: range) -> None:
        """Record a line on the side that it speaks of. If it may mean the other side too, ask about that."""
        if above := find_rows_above(row, text, self._file_rows):
            self._add([*above, row], signs.HEADING_ROW, text)
            self._add(below if may_point_down(text) else (), signs.NEXT_TO_LINE, text)
            return
        self._add([row, *below], signs.HEADING_ROW, text)
        if may_point_up(text) and row - 1 in self._file_rows:
            self._add([row - 1], signs.NEXT_TO_LINE, text)

    def _add_repeated_remarks(self) -> None:
        for column in self._columns.values():
            if column.name in ("", "note", "internalNote"):
                for row, text in find_repeated_texts(self._table, column).items():
                    self._add([row], signs.DITTO, text)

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

    def add_own_signs(self, has_other_sheets: bool) -> None:
        """Record what stands within the table. This must be the last call."""
        name = self._table.sheet.name
        is_only_set_apart = has_other_sheets and not self._recorder.matters(signs.SHEET_NAME, name)
        self._add(self._units, signs.SEPARATE_SHEET if is_only_set_apart else signs.SHEET_NAME, name)
        self._add_comments()
        self._add_side_cells()
        self._add_lone_rows()
        self._add_repeated_remarks()
        self._add_styles()
        self._add(self._units, signs.LISTED_TERMS, "; ".join(self._listed_terms))
        for legend in self._legends:
            self._add((row for row in self._units if row not in self._explained_rows), signs.UNMARKED, legend)
