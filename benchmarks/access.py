"""Measures what the questions and the report of what opens add to a load and its public view.

One baseline is this Faszikel with both switched off. It still reads the restrictions, which decide what is closed.
The other is the release that had neither, and read fewer restrictions. It is taken from the git history.
"""

import argparse
import io
import statistics
import subprocess
import tarfile
import tempfile
import tomllib
from pathlib import Path

from benchmarks.generate import write_archive
from benchmarks.measure import FASZIKEL, PYTHON, Cost, report, run, together

ROOT = Path(__file__).parent.parent
RELEASE = "b73d14e"
# Workers import the script too. Looking for personal files serves only a question.
WITHOUT_QUESTIONS = """
from faszikel.catalogue.access import changes, guard, report
from faszikel.cli import main
from faszikel.shapes.access.personal import PersonalDataDetector

nothing = changes.PublicChanges()
guard.AccessGuard.finish = lambda *arguments: report.AccessReport(nothing, nothing, [], [], False)
PersonalDataDetector.read = lambda *arguments: None
if __name__ == "__main__":
    main()
"""


def source_folders(checkout: Path) -> dict[str, str]:
    """Returns the folder of each package."""
    project = tomllib.loads((checkout / "pyproject.toml").read_text("utf-8"))
    return dict(project["tool"]["setuptools"]["package-dir"])


def install_release(folder: Path) -> tuple[object, ...]:
    """Lays the release out as a wheel would, and returns the command that runs it."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder / "checkout", filter="data")
    for package, source in sorted(source_folders(folder / "checkout").items()):
        (folder / "checkout" / source).rename(folder.joinpath(*package.split(".")))
    # Both get their bytecode beforehand, as they do when pip installs them.
    run(
        *PYTHON,
        "-m",
        "compileall",
        "-q",
        folder / "faszikel",
        *(ROOT / source for source in source_folders(ROOT).values()),
    )
    # Python looks for packages beside a script first, in its workers too.
    script = folder / "release.py"
    script.write_text("from faszikel.cli import main\nif __name__ == '__main__':\n    main()\n", "utf-8")
    return (*PYTHON, script)


def load_and_view(command: tuple[object, ...], files: Path, reviewed: bool = False) -> Cost:
    with tempfile.TemporaryDirectory() as name:
        run(*command, "init", name, *(["--reviewed"] if reviewed else []))
        steps = [("load", files), *([("release", "--yes")] if reviewed else []), ("query", "ASK {}")]
        return together(*(run(*command, "-C", name, *step) for step in steps))


def median(costs: list[Cost]) -> Cost:
    return Cost(
        *(statistics.median(values) for values in zip(*(vars(cost).values() for cost in costs), strict=True))
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, default=100_000)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        files = Path(name) / "files"
        write_archive(files, options.units, max(1, options.units // 1000))
        release = install_release(Path(name))
        script = Path(name) / "without" / "questions.py"
        script.parent.mkdir()
        script.write_text(WITHOUT_QUESTIONS, "utf-8")
        earlier, switched_off, automatic, reviewed = [], [], [], []
        for _ in range(options.rounds):  # in turns, so that a slow minute of the machine hits all alike
            earlier.append(load_and_view(release, files))
            switched_off.append(load_and_view((*PYTHON, script), files))
            automatic.append(load_and_view(FASZIKEL, files))
            reviewed.append(load_and_view(FASZIKEL, files, reviewed=True))
        for what, costs in (("load and view", automatic), ("load, release and view", reviewed)):
            what = f"{what}, {options.units:,} units"
            report(what, median(costs), "without questions and report", median(switched_off))
            report(what, median(costs), f"release {RELEASE}", median(earlier))


if __name__ == "__main__":
    main()
