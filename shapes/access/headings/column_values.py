"""Collects what the unknown columns of a table hold, since one cell alone does not show what a column is for."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from faszikel.loaders.graph.notes import find_notes
from faszikel.ontology.levels import levels
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.namespaces import LEVEL
from faszikel.ontology.rdf.ntriples import fz, text_of
from faszikel.ontology.rdf.predicates import FIELD, IMPLIED, LABEL, LEVEL_OF_DESCRIPTION, PARENT

SHEET, LINE = fz("sheet"), fz("line")
_MAX_VALUES = 50
_LONGEST_VALUE = 200  # characters


class ColumnValues(NamedTuple):
    """What one unknown column of one sheet holds. The inventory stores this as JSON."""

    sheet: str
    heading: str
    rows: int  # of the sheet, without those above the files that have an empty cell and rows below them
    filled: int  # 0 for a column that is empty in this sheet
    values: dict[str, int]  # the first different values, each with its number of rows
    is_mapped: bool = False  # a mapping names it as a note
    is_internal: bool = False  # it is hidden, or a mapping keeps it for staff
    childless_groups: Sequence[
        str
    ] = ()  # the lines of the rows above the level of a file that have no row below


def is_above_files(block: Block) -> bool:
    """True for a fonds, a series and the like. Without a level, only a topmost unit is one."""
    level = levels().get(block.text(LEVEL_OF_DESCRIPTION).removeprefix(LEVEL))
    return level.depth < levels()["file"].depth if level else not block.term(PARENT)


def _unknown_columns(source: Block) -> tuple[dict[str, bool], list[tuple[str, str]]]:
    """Return the headings that name no field, each with whether a mapping says so, and their sheets with them."""
    parts: dict[str, dict[str, str]] = {part: {} for part in source.terms(fz("column"))}
    sheets: list[tuple[str, str]] = []
    for subject, predicate, term in source.statements():
        if subject in parts:
            parts[subject][predicate] = term
            if predicate == SHEET:
                sheets.append((text_of(term), subject))
    is_mapped = {text_of(part[LABEL]): fz("mapped") in part for part in parts.values() if FIELD not in part}
    return is_mapped, [(sheet, text_of(parts[subject][LABEL])) for sheet, subject in sheets]


class ColumnValueCollector:
    """Takes a source's blocks in their order."""

    def __init__(self) -> None:
        self._is_mapped: dict[str, bool] = {}  # by unknown heading
        self._placed: list[tuple[str, str]] = []  # sheet and heading, if the source has several sheets
        self._rows: Counter[str] = Counter()  # without the groups
        self._groups: dict[
            str | None, tuple[str, str, set[str]]
        ] = {}  # by subject: sheet, line, filled columns
        self._parents: set[str | None] = set()
        self._filled: Counter[tuple[str, str]] = Counter()
        self._values: dict[tuple[str, str], Counter[str]] = {}
        self._public: set[tuple[str, str]] = set()

    def add(self, block: Block) -> None:
        if block.kind == "source":
            self._is_mapped, self._placed = _unknown_columns(block)
        elif self._is_mapped and block.kind == "unit":
            self._parents.add(block.term(PARENT))
            if not block.has(IMPLIED):
                self._add_row(block)

    def _add_row(self, block: Block) -> None:
        sheet, filled = block.text(SHEET), set()
        for note in find_notes(block):
            if note.label not in self._is_mapped:
                continue
            filled.add(note.label)
            if not note.is_internal:
                self._public.add((sheet, note.label))
            values, text = self._values.setdefault((sheet, note.label), Counter()), note.text[:_LONGEST_VALUE]
            if text in values or len(values) < _MAX_VALUES:
                values[text] += 1
        for heading in filled:
            self._filled[sheet, heading] += 1
        is_group = is_above_files(block)
        self._rows[sheet] += not is_group
        if is_group:
            self._groups[block.subject] = sheet, block.text(LINE), filled

    def _describe(self, sheet: str, heading: str) -> ColumnValues:
        rows, childless_lines = self._rows[sheet], []
        for subject, (group_sheet, line, filled) in self._groups.items():
            if group_sheet == sheet and heading in filled:
                rows += 1
            elif group_sheet == sheet and subject not in self._parents:
                childless_lines.append(line)
        values = self._values.get((sheet, heading), Counter())
        return ColumnValues(
            sheet,
            heading,
            rows + len(childless_lines),
            self._filled[sheet, heading],
            dict(values),
            is_mapped=self._is_mapped[heading],
            is_internal=bool(values) and (sheet, heading) not in self._public,
            childless_groups=childless_lines,
        )

    def result(self) -> tuple[ColumnValues, ...]:
        filled_headings = {heading for _, heading in self._values}
        placed_headings = {heading for _, heading in self._placed}
        empty = [
            (sheet, heading)
            for sheet in self._rows
            for heading in self._is_mapped
            if heading not in filled_headings and heading not in placed_headings
        ]
        columns = dict.fromkeys((*self._values, *self._placed, *empty))
        return tuple(self._describe(sheet, heading) for sheet, heading in columns)


def collect_column_values(blocks: Iterable[Block]) -> tuple[ColumnValues, ...]:
    """Return what the unknown columns among a source's blocks hold."""
    collector = ColumnValueCollector()
    for block in blocks:
        collector.add(block)
    return collector.result()
