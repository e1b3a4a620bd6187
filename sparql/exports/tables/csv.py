"""The export `csv`: tables in the form of CSV that a German Excel opens without an import dialogue."""

import re
from collections.abc import Iterator
from pathlib import Path

from faszikel.catalogue.views.view import View
from faszikel.core.csv_writer import GERMAN_EXCEL, csv_bytes
from faszikel.sparql.exports.job import STEM_PATTERN, ExportFile, ExportJob
from faszikel.sparql.exports.tables.rows import build_tables, has_own_source

FILE_NAME_PATTERN = rf"{STEM_PATTERN}\.csv"

_QUOTED_CELL = '(?:"[^"]*+")++'
_EXPORTED_TEXT = re.compile(f"\ufeff(?:{_QUOTED_CELL}(?:;{_QUOTED_CELL})*+\r\n)++")


def is_own_file(path: Path, view: View) -> bool:
    """True if the file is a table of this catalogue that no spreadsheet has saved: every cell is still quoted."""
    text = path.read_bytes().decode("utf-8", "replace")
    return bool(_EXPORTED_TEXT.fullmatch(text)) and has_own_source(view, path.name, text)


def files(job: ExportJob) -> Iterator[ExportFile]:
    """Yield a CSV file for each selected source."""
    for table in build_tables(job):
        content = csv_bytes([table.headings, *table.rows], GERMAN_EXCEL._replace(quote_all=True))
        yield ExportFile(f"{table.stem}.csv", content)
