"""Measures deriving the public view beside loading the same triples into Oxigraph unfiltered."""

import argparse
import tempfile
from datetime import date, timedelta
from pathlib import Path

from benchmarks.generate import write_archive
from benchmarks.measure import FASZIKEL, PYTHON, report, run

BULK_LOAD = (
    "import sys; from pyoxigraph import RdfFormat, Store; store = Store(sys.argv[2]);"
    " store.bulk_load(path=sys.argv[1], format=RdfFormat.N_TRIPLES); store.flush()"
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, default=50_000)
    units = parser.parse_args().units
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_archive(folder / "files", units, max(1, units // 2500))
        run(*FASZIKEL, "convert", folder / "files", "-o", folder / "all.nt")
        run(*FASZIKEL, "init", folder / "catalogue")
        here = (*FASZIKEL, "-C", folder / "catalogue")
        run(*here, "load", folder / "files")
        baseline = run(*PYTHON, "-c", BULK_LOAD, folder / "all.nt", folder / "store")
        report(
            f"public view, {units:,} units", run(*here, "query", "ASK {}"), "unfiltered bulk_load", baseline
        )
        # The generated periods end with a year, so that nothing opens on one of these two days.
        today = date.today()
        other = today + timedelta(days=-1 if (today.month, today.day) == (12, 31) else 1)
        next_day = run(*here, "query", "ASK {}", "--as-of", other)
        report(
            "a query on a day on which nothing opens",
            next_day,
            "on the same day",
            run(*here, "query", "ASK {}"),
        )


if __name__ == "__main__":
    main()
