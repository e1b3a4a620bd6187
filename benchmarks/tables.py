"""Measures `faszikel convert` of a sheet beside that of a finding aid in EAD with as many units."""

import argparse
import csv
import tempfile
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter

from benchmarks.generate import write_finding_aid
from benchmarks.measure import FASZIKEL, Cost, report, run
from faszikel.loaders.files import InputFile
from faszikel.loaders.formats import read_source
from faszikel.loaders.model import ReadOptions
from faszikel.ontology.registry import fields


def _rows(finding_aid: Path) -> Iterator[list[str]]:
    """The finding aid's units, with a column for each field that it uses."""
    units = read_source(InputFile(finding_aid), ReadOptions()).units
    names = list(dict.fromkeys(name for unit in units for name in unit.values))
    yield [*(fields()[name].labels["de"] for name in names), "Übergeordnete ID", "Permalink"]
    for unit in units:
        parent = unit.parent.first("sourceId") if unit.parent else ""
        link = unit.links[0].url if unit.links else ""
        yield [*("; ".join(unit.values.get(name, ())) for name in names), parent, link]


def write_sheets(finding_aid: Path) -> list[Path]:
    text, workbook = finding_aid.with_suffix(".csv"), finding_aid.with_suffix(".xlsx")
    with text.open("w", encoding="utf-8", newline="") as stream, xlsxwriter.Workbook(workbook) as book:
        lines, sheet = csv.writer(stream, delimiter=";"), book.add_worksheet()
        for number, row in enumerate(_rows(finding_aid)):
            lines.writerow(row)
            for column, cell in enumerate(row):
                if cell:
                    sheet.write_string(number, column, cell)
    return [text, workbook]


def _convert(file: Path, runs: int) -> Cost:
    costs = [run(*FASZIKEL, "convert", file, "--format", "ntriples") for _ in range(runs)]
    return min(costs, key=lambda cost: cost.seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=50_000)
    parser.add_argument("--runs", type=int, default=3, help="the fastest counts")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        finding_aid = write_finding_aid(Path(folder, "findbuch.xml"), given.rows)
        baseline = _convert(finding_aid, given.runs)
        for file in write_sheets(finding_aid):
            what = f"convert, {given.rows:,} rows of {file.suffix[1:].upper()}"
            report(what, _convert(file, given.runs), "the same units in EAD", baseline)


if __name__ == "__main__":
    main()
