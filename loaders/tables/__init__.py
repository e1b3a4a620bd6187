"""Reads tables: CSV, TSV, XLSX, XLS and ODS.

A file becomes sheets of text (sheets.py), each sheet a table with settled columns (survey.py), each row a unit
(rows.py), and the units a tree (tree.py, classes.py).
"""

from pathlib import Path

from faszikel.loaders.files import InputFile
from faszikel.loaders.tables.grid import Sheet
from faszikel.loaders.tables.mapping import read_mapping
from faszikel.loaders.tables.reader import read
from faszikel.loaders.tables.sheets import open_sheets

__all__ = ["Sheet", "read", "read_sheets"]


def read_sheets(file: InputFile, mapping: Path | None = None) -> list[Sheet]:
    """The file's sheets as rows of text, before any of it is understood."""
    return open_sheets(file, read_mapping(mapping))[1]
