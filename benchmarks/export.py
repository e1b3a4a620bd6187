"""Measures `faszikel export ead-ddb` beside the load of the same units, both as whole processes."""

import argparse
import shutil
import tempfile
from pathlib import Path

from benchmarks.generate import write_archive
from benchmarks.measure import FASZIKEL, report, run, together


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, default=50_000)
    parser.add_argument("--files", type=int, nargs="+", default=[1, 20], help="among how many fonds")
    parser.add_argument("--formats", nargs="+", default=["ead-ddb"])
    given = parser.parse_args()
    for files in given.files:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            command = (*FASZIKEL, "-C", folder / "catalogue")
            run(
                *FASZIKEL,
                "init",
                folder / "catalogue",
                "--name",
                "Archiv",
                "--isil",
                "DE-0",
                "--state",
                "Bayern",
            )
            load = run(*command, "load", *write_archive(folder / "files", given.units, files))
            # A load leaves the view to the first command that needs it.
            view = run(*command, "query", "ASK {}")
            for export in given.formats:
                cost = run(*command, "export", export, "-o", folder / export)
                what = f"{export}, {given.units:,} units in {files} fonds"
                report(what, cost, "load and view", together(load, view))
                report(what, cost, "load alone", load)
                shutil.rmtree(folder / export)


if __name__ == "__main__":
    main()
