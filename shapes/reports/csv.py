"""The report as a table: a row for each affected unit, under the keys of the JSON report."""

import codecs
import csv
from typing import BinaryIO

from faszikel.loaders.tables.grid import guard
from faszikel.shapes.reports.json import as_mapping
from faszikel.shapes.validation.report import Report

COLUMNS = "rule section severity message unit reference value suggestion file line column sheet".split()  # noqa: SIM905


def write(report: Report, language: str, stream: BinaryIO) -> None:
    # Without the byte-order mark, Excel misreads the umlauts.
    writer = csv.writer(codecs.getwriter("utf-8-sig")(stream, "replace"))
    writer.writerow(COLUMNS)
    for entry in report.entries:
        for single in entry.singly():
            said = as_mapping(report, single, language)
            writer.writerow([guard(str(said.get(name) or "")) for name in COLUMNS])
