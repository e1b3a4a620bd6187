"""The export `csv`: tables in the form of CSV that a German Excel opens without an import dialogue."""

from collections.abc import Iterator

from faszikel.core.csv_writer import GERMAN_EXCEL, csv_bytes
from faszikel.sparql.exports.job import ExportFile, ExportJob
from faszikel.sparql.exports.tables.rows import build_tables


def files(job: ExportJob) -> Iterator[ExportFile]:
    """Yield a CSV file for each selected source."""
    for table in build_tables(job):
        content = csv_bytes([table.headings, *table.rows], GERMAN_EXCEL._replace(quote_all=True))
        yield ExportFile(f"{table.stem}.csv", content)
