"""The report as a table: a row for each affected unit, under the keys of the JSON report."""

from itertools import chain
from typing import BinaryIO

from faszikel.core.csv_writer import CsvFormat, write_csv
from faszikel.shapes.reports.json import as_mapping
from faszikel.shapes.validation.report import CheckReport

COLUMNS = "rule section severity message unit reference value suggestion file line column sheet".split()  # noqa: SIM905


def write(report: CheckReport, language: str, stream: BinaryIO) -> None:
    findings = (as_mapping(report, single, language) for entry in report.entries for single in entry.singly())
    rows = ([finding.get(name) or "" for name in COLUMNS] for finding in findings)
    write_csv(chain([COLUMNS], rows), stream, CsvFormat(byte_order_mark=True))
