"""Tables as CSV, in the form that a German spreadsheet opens as it is."""

from collections.abc import Iterator

from faszikel.core.csv_writer import GERMAN_EXCEL, csv_bytes
from faszikel.sparql.exports.job import File, Job
from faszikel.sparql.exports.tables.rows import tables


def files(job: Job) -> Iterator[File]:
    for table in tables(job):
        content = csv_bytes([table.headings, *table.rows], GERMAN_EXCEL._replace(quote_all=True))
        yield File(f"{table.stem}.csv", content)
