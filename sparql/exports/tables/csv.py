"""Tables as CSV, in the form that a German spreadsheet opens as it is."""

import csv
import io
from collections.abc import Iterator

from faszikel.loaders.tables.grid import guard
from faszikel.sparql.exports.job import File, Job
from faszikel.sparql.exports.tables.rows import tables


def files(job: Job) -> Iterator[File]:
    for table in tables(job):
        text = io.StringIO(newline="")
        writer = csv.writer(text, delimiter=";", quoting=csv.QUOTE_ALL)
        writer.writerows(
            [guard(cell) if cell else "" for cell in row] for row in (table.headings, *table.rows)
        )
        yield File(f"{table.stem}.csv", text.getvalue().encode("utf-8-sig"))
