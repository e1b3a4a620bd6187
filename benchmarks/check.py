"""Measures `faszikel check` as whole processes, from file to report.

speed    the default engine beside `--engine pyshacl`; the two reports must be the same
memory   one very large finding aid
recheck  a large catalogue after one finding aid has changed, beside that finding aid alone
"""

import argparse
import json
import tempfile
from pathlib import Path

from benchmarks.generate import write_archive, write_finding_aid
from benchmarks.measure import FASZIKEL, Cost, report, run

_MEASURES = ("speed", "memory", "recheck")


def _check(target: Path, *words: object, before: tuple[object, ...] = ()) -> Cost:
    return run(*FASZIKEL, *before, "check", *words, "--lang", "en", "-o", target, statuses=(0, 1))


def _fastest(costs: list[Cost]) -> Cost:
    return min(costs, key=lambda cost: cost.seconds)


def speed(folder: Path, profile: str, units: int, runs: int) -> None:
    file = write_finding_aid(folder / "speed.xml", units)
    ours, theirs = folder / "fast.json", folder / "pyshacl.json"
    fast = _fastest([_check(ours, file, "--profile", profile) for _ in range(runs)])
    reference = _check(theirs, file, "--profile", profile, "--engine", "pyshacl")
    if ours.read_bytes() != theirs.read_bytes():
        raise SystemExit("The two engines' reports differ.")
    findings = sum(finding.get("count", 1) for finding in json.loads(ours.read_bytes())["findings"])
    what = f"check, {units:,} units under {profile}, {findings:,} findings, with pySHACL"
    report(what, reference, "the default engine", fast)


def memory(folder: Path, profile: str, units: int) -> None:
    file = write_finding_aid(folder / "memory.xml", units)
    cost = _check(folder / "report.html", file, "--profile", profile)
    print(
        f"check, {units:,} units in one file under {profile}: {cost.seconds:.2f} s, {cost.megabytes:.0f} MB"
    )


def recheck(folder: Path, profile: str, units: int, files: int, runs: int) -> None:
    paths = write_archive(folder / "files", units, files)
    catalogue, target = folder / "catalogue", folder / "report.txt"
    inside = ("-C", catalogue)
    run(*FASZIKEL, "init", catalogue, "--profile", profile)
    run(*FASZIKEL, *inside, "load", folder / "files")
    whole = _check(target, before=inside)
    again = []
    for _ in range(runs):
        paths[0].write_bytes(paths[0].read_bytes().replace(b"</unittitle>", b" (neu)</unittitle>", 5))
        run(*FASZIKEL, *inside, "load", paths[0])
        again.append(_check(target, before=inside))
    alone = _fastest([_check(target, paths[0], "--profile", profile) for _ in range(runs)])
    what = f"check again, 1 of {files:,} finding aids changed ({units:,} units under {profile})"
    report(what, _fastest(again), "that finding aid alone", alone)
    report(what, _fastest(again), "the first check", whole)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--only", choices=_MEASURES)
    parser.add_argument("--profile", default="bayern")
    parser.add_argument(
        "--units", type=int, default=10_000, help="for speed; the others take ten times as many"
    )
    parser.add_argument("--files", type=int, default=50, help="in the catalogue")
    parser.add_argument("--runs", type=int, default=3, help="the fastest counts; pySHACL runs once")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if given.only in (None, "speed"):
            speed(folder, given.profile, given.units, given.runs)
        if given.only in (None, "memory"):
            memory(folder, given.profile, 10 * given.units)
        if given.only in (None, "recheck"):
            recheck(folder, given.profile, 10 * given.units, given.files, given.runs)


if __name__ == "__main__":
    main()
