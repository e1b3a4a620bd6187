"""Measures `faszikel convert` beside a bare lxml parse of the same file, both as whole processes."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.generate import write_finding_aid
from benchmarks.measure import FASZIKEL, PYTHON, report, run

_PARSE = "import sys; from lxml import etree; etree.parse(sys.argv[1])"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, nargs="+", default=[50_000], help="several show how time grows")
    parser.add_argument("--runs", type=int, default=3, help="the fastest counts")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for units in given.units:
            for shape, flat in (("in a tree", False), ("under one parent", True)):
                file = write_finding_aid(Path(folder, "findbuch.xml"), units, flat=flat)
                pairs = [
                    (
                        run(*FASZIKEL, "convert", file, "--format", "ntriples"),
                        run(*PYTHON, "-c", _PARSE, file),
                    )
                    for _ in range(given.runs)
                ]
                cost, baseline = (
                    min(costs, key=lambda cost: cost.seconds) for costs in zip(*pairs, strict=True)
                )
                what = f"convert, {units:,} units {shape} ({file.stat().st_size / 2**20:.0f} MB)"
                report(what, cost, "lxml parse", baseline)


if __name__ == "__main__":
    main()
