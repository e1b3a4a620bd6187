"""Tables as CSV, in the form that a German spreadsheet opens as it is."""

from collections.abc import Iterator

from faszikel.core.csv_writer import GERMAN_EXCEL, csv_bytes
from faszikel.sparql.exports.job import ExportFile, ExportJob
from faszikel.sparql.exports.tables.rows import tables


def files(job: ExportJob) -> Iterator[ExportFile]:
    for table in tables(job):
        content = csv_bytes([table.headings, *table.rows], GERMAN_EXCEL._replace(quote_all=True))
        yield ExportFile(f"{table.stem}.csv", content)
