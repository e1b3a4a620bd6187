"""Writes a report as a table with a row for each affected unit. The columns are keys of the JSON report."""

from collections.abc import Iterator
from typing import Any, BinaryIO

from faszikel.core.csv_writer import CsvFormat, write_csv
from faszikel.shapes.reports.json import as_mapping
from faszikel.shapes.validation.report import CheckReport

COLUMNS = "rule section severity message unit reference value suggestion file line column sheet".split()  # noqa: SIM905


def _rows(report: CheckReport, language: str) -> Iterator[list[Any]]:
    yield COLUMNS
    for group in report.entries:
        for single in group.unfold():
            finding = as_mapping(report, single, language)
            yield [finding.get(name) or "" for name in COLUMNS]


def write(report: CheckReport, language: str, stream: BinaryIO) -> None:
    """Write the report as CSV in UTF-8, with the byte order mark that Excel needs."""
    write_csv(_rows(report, language), stream, CsvFormat(byte_order_mark=True))
