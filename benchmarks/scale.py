"""Measures whole catalogues of growing size, in finding aids of a thousand units under one Tektonik."""

import argparse
import os
import tempfile
from pathlib import Path

import psutil

from benchmarks.generate import write_archive
from benchmarks.measure import FASZIKEL, PYTHON, SEARCHABLE, VIEW, Cost, report, run, together
from benchmarks.pages import percentiles, write_flat_fonds
from benchmarks.views import BULK_LOAD

_UNITS_IN_A_FILE = 1000
_DUMP = f"{VIEW}; from pyoxigraph import RdfFormat; view.store.dump(sys.argv[2], RdfFormat.N_QUADS)"


def _catalogue(folder: Path) -> tuple[object, ...]:
    run(*FASZIKEL, "init", folder, "--name", "Erfundenhausen", "--isil", "DE-0000", "--state", "Bayern")
    return (*FASZIKEL, "-C", folder)


def _reloading(here: tuple[object, ...], file: Path) -> dict[str, Cost]:
    """The fastest of three, each with another title changed."""
    rounds = []
    for _ in range(3):
        file.write_bytes(file.read_bytes().replace(b", Bd. ", b", Band ", 1))
        checked = together(run(*here, "load", file), run(*here, "check", statuses=(0, 1)))
        rounds.append((checked, run(*PYTHON, "-c", SEARCHABLE, here[-1])))
    fastest = (min(costs, key=lambda cost: cost.seconds) for costs in zip(*rounds, strict=True))
    return dict(zip(("reload and recheck", "then update view and index"), fastest, strict=True))


def _measure(folder: Path, units: int) -> dict[str, Cost]:
    files = write_archive(folder / "files", units, max(1, units // _UNITS_IN_A_FILE))
    here = _catalogue(folder / "catalogue")
    costs = {"load": run(*here, "load", folder / "files")}
    costs["view and index"] = run(*PYTHON, "-c", SEARCHABLE, here[-1])
    run(*PYTHON, "-c", _DUMP, here[-1], folder / "view.nt")
    bare = run(*PYTHON, "-c", BULK_LOAD, folder / "view.nt", folder / "store")
    (folder / "view.nt").unlink()
    report("files to a searchable public view", together(*costs.values()), "bulk_load of its triples", bare)
    costs["check"] = run(*here, "check", statuses=(0, 1))
    costs["export ead-ddb"] = run(*here, "export", "ead-ddb", "-o", folder / "delivery")
    report("load of unchanged files", run(*here, "load", folder / "files"), "the first load", costs["load"])
    alone = _catalogue(folder / "alone")
    run(*alone, "load", files[0])
    run(*PYTHON, "-c", SEARCHABLE, alone[-1])
    baselines = _reloading(alone, files[0])
    for what, cost in _reloading(here, files[0]).items():
        report(f"one changed finding aid: {what}", cost, "in a catalogue of its own", baselines[what])
    for name in ("files", "catalogue/holdings", "catalogue/cache"):
        size = sum(path.stat().st_size for path in (folder / name).rglob("*") if path.is_file())
        print(f"{name}: {size / 2**20:,.0f} MB on disk")
    run(*here, "load", write_flat_fonds(folder / "flat.xml", units))
    for kind, milliseconds in percentiles(folder / "catalogue", units, 200).items():
        print(f"page, {kind}: 95th percentile {milliseconds:.1f} ms", flush=True)
    return costs


def _cores(folder: Path, units: int) -> None:
    write_archive(folder / "files", units, max(2, units // _UNITS_IN_A_FILE))
    process, costs = psutil.Process(), {}
    available = process.cpu_affinity()
    for count in (1, 2):
        process.cpu_affinity(available[:count])  # which every command inherits
        os.environ["FASZIKEL_JOBS"] = str(count)
        here = _catalogue(folder / f"on-{count}")
        costs[count] = run(*here, "load", folder / "files"), run(*here, "check", statuses=(0, 1))
    process.cpu_affinity(available)
    del os.environ["FASZIKEL_JOBS"]
    for what, one, two in zip(("load", "check"), *costs.values(), strict=True):
        report(f"{what} of {units:,} units on one core", one, "on two", two)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, nargs="+", default=[10_000, 100_000, 1_000_000])
    parser.add_argument(
        "--cores", type=int, default=100_000, metavar="UNITS", help="for one core against two"
    )
    given = parser.parse_args()
    for units in given.units:
        print(f"{units:,} units", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            for what, cost in _measure(Path(folder), units).items():
                each = 1e6 * cost.seconds / units
                print(
                    f"{what}: {cost.seconds:.1f} s, {each:.0f} µs a unit, {cost.megabytes:.0f} MB", flush=True
                )
    if given.cores and hasattr(psutil.Process, "cpu_affinity"):
        with tempfile.TemporaryDirectory() as folder:
            _cores(Path(folder), given.cores)


if __name__ == "__main__":
    main()
