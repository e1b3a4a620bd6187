"""Collects what the unknown columns of a table hold, since one cell alone does not show what a column is for."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import fz
from faszikel.shapes.access.headings.labelled_notes import labelled_notes

_MAX_VALUES = 50


class ColumnValues(NamedTuple):
    """What one unknown column of one sheet holds. The inventory stores this as JSON."""

    sheet: str
    heading: str
    rows: int  # of the sheet
    filled: int
    values: dict[str, int]  # the first different values, each with its number of rows


class ColumnValueCollector:
    """Takes a source's blocks in their order."""

    def __init__(self) -> None:
        self._is_table = False
        self._rows: Counter[str] = Counter()
        self._filled: Counter[tuple[str, str]] = Counter()
        self._values: dict[tuple[str, str], Counter[str]] = {}

    def add(self, block: Block) -> None:
        if block.kind == "source":
            self._is_table = block.has(fz("column"))
        elif self._is_table and block.has(fz("line")):
            sheet = block.text(fz("sheet"))
            self._rows[sheet] += 1
            for heading, text in labelled_notes(block):
                self._filled[sheet, heading] += 1
                values = self._values.setdefault((sheet, heading), Counter())
                if text in values or len(values) < _MAX_VALUES:
                    values[text] += 1

    def result(self) -> tuple[ColumnValues, ...]:
        return tuple(
            ColumnValues(sheet, heading, self._rows[sheet], self._filled[sheet, heading], dict(values))
            for (sheet, heading), values in self._values.items()
        )


def collect_column_values(blocks: Iterable[Block]) -> tuple[ColumnValues, ...]:
    """Return what the unknown columns among a source's blocks hold."""
    collector = ColumnValueCollector()
    for block in blocks:
        collector.add(block)
    return collector.result()
