"""Times whole processes, and prints figures beside their baselines."""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil

PYTHON = (sys.executable,)
FASZIKEL = (sys.executable, "-m", "faszikel")
# For `python -c`, with a catalogue's folder: they bring its public view, and then its index, up to date.
VIEW = "import sys; from faszikel.catalogue.views.view import *; view = open_view(Catalogue(sys.argv[1]), 'public')"
SEARCHABLE = f"{VIEW}; from faszikel.webapp.search.index import reader_of; reader_of(view)"


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float  # with those of its workers
    megabytes: float  # the peak of its largest process, sampled


def together(*costs: Cost) -> Cost:
    seconds, cpu_seconds = (sum(getattr(cost, name) for cost in costs) for name in ("seconds", "cpu_seconds"))
    return Cost(seconds, cpu_seconds, max(cost.megabytes for cost in costs))


def run(*command: object, statuses: tuple[int, ...] = (0,)) -> Cost:
    """Runs a command to its end, discarding what it prints."""
    with tempfile.TemporaryFile() as errors:
        before, start, peak = psutil.Process().cpu_times(), time.perf_counter(), 0
        process = psutil.Popen([str(word) for word in command], stdout=subprocess.DEVNULL, stderr=errors)
        members, samples = [process], 0
        while process.poll() is None:
            with suppress(psutil.Error):
                samples += 1
                if samples % 25 == 0:
                    members = [process, *process.children(recursive=True)]
                peak = max(peak, *(member.memory_info().rss for member in members))
            time.sleep(0.01)
        seconds, after = time.perf_counter() - start, psutil.Process().cpu_times()
        if process.returncode not in statuses:
            errors.seek(0)
            raise RuntimeError(f"{command} failed: {errors.read().decode('utf-8', 'replace')[-2000:]}")
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return Cost(seconds, cpu, peak / 2**20)


def report(what: str, cost: Cost, baseline_name: str, baseline: Cost) -> None:
    print(
        f"{what}: {cost.seconds:.2f} s ({cost.cpu_seconds:.2f} s CPU), {cost.megabytes:.0f} MB;"
        f" {baseline_name}: {baseline.seconds:.2f} s ({baseline.cpu_seconds:.2f} s CPU), {baseline.megabytes:.0f} MB;"
        f" ratio {cost.seconds / baseline.seconds:.2f}",
        flush=True,
    )
