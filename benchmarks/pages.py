"""Measures the pages of `faszikel serve` over HTTP, beside a static file from the same server.

Each archive has one fonds that holds half of its units directly, up to 50,000.
"""

import argparse
import http.client
import random
import re
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote, urlsplit

from benchmarks.generate import write_archive, write_finding_aid
from benchmarks.measure import FASZIKEL, PYTHON, SEARCHABLE, VIEW, run

_WORDS = (
    "Schule", "Brücken", "Muehlbach", "Neubau Rathaus", "Lager", "Feuerwehr Lindenau", "Bau", "Strasse",
    "Hochwasser Gutachten", "Verpacht*", '"des Friedhofs"', "Kämmerei -Verkauf", "Erfundenhausen", "A 1/17",
    "Müller", "Wasserleitung OR Krankenhaus", "",
)  # fmt: skip
_RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"


class Visitor:
    def __init__(self, address: str) -> None:
        self.connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=120)

    def get(self, path: str, must_succeed: bool = True) -> str:
        self.connection.request("GET", path)
        response = self.connection.getresponse()
        body = response.read().decode("utf-8")
        if must_succeed and response.status != 200:
            raise RuntimeError(f"{path} answered {response.status}")
        return body

    def units(self, path: str) -> list[str]:
        return re.findall(r'<h3><a href="(/unit/\w+)"', self.get(path))

    def percentile(self, paths: list[str]) -> float:
        """The 95th, in milliseconds."""
        times = []
        for path in paths:
            start = time.perf_counter()
            self.get(path)
            times.append(1000 * (time.perf_counter() - start))
        return statistics.quantiles(times, n=20)[-1]


@contextmanager
def _serving(catalogue: Path) -> Iterator[str]:
    command = [*FASZIKEL, "-C", str(catalogue), "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.terminate()


@contextmanager
def _runaway_query(address: str) -> Iterator[None]:
    """Asks again whenever the server cuts it off."""
    enough = threading.Event()

    def ask() -> None:
        while not enough.is_set():
            Visitor(address).get(f"/sparql?query={quote(_RUNAWAY)}", must_succeed=False)

    thread = threading.Thread(target=ask)
    thread.start()
    time.sleep(2)
    try:
        yield
    finally:
        enough.set()
        thread.join()


def _flat_units(units: int) -> int:
    return min(units // 2, 50_000)


def write_flat_fonds(path: Path, units: int) -> Path:
    return write_finding_aid(path, _flat_units(units), flat=True, number=99_999)


def _paths(visitor: Visitor, units: int, requests: int) -> dict[str, list[str]]:
    dice = random.Random(1)
    flat = visitor.units("/search?reference=A+99999&level=fonds")[0]
    years = (dice.randint(1865, 1990) for _ in range(requests))
    searches = (f"/search?from={year}&to={year}&level=file&order=newest&page=2" for year in years)
    files = [dice.choice(visitor.units(search)) for search in searches]
    sets = visitor.units("/search?level=series") + visitor.units("/search?level=class")
    pages = (f"{flat}?page={dice.randint(1, _flat_units(units) // 55)}" for _ in range(requests))
    agents = re.findall(r'href="(/agent/\w+)"', visitor.get("/names"))
    refinements = (
        "",
        "",
        "&page=3",
        "&level=file",
        "&from=1900&to=1950",
        "&order=oldest",
        "&order=reference",
    )
    return {
        "static file": ["/static/site.css"] * requests,
        "unit": files,
        "tree": [dice.choice((page, page, dice.choice(sets), "/holdings", "/")) for page in pages],
        "search": [f"/search?q={quote(dice.choice(_WORDS))}{dice.choice(refinements)}" for _ in files],
        "agent": [dice.choice(agents) for _ in files],
    }


def _measure(folder: Path, units: int, requests: int) -> dict[str, float]:
    write_archive(folder / "files", units - _flat_units(units), max(10, units // 5000))
    write_flat_fonds(folder / "files" / "flat.xml", units)
    catalogue = folder / "catalogue"
    run(*FASZIKEL, "init", catalogue)
    run(*FASZIKEL, "-C", catalogue, "load", folder / "files")
    view, index = run(*PYTHON, "-c", VIEW, catalogue), run(*PYTHON, "-c", SEARCHABLE, catalogue)
    print(
        f"{units:,} units: index {index.seconds:.1f} s ({index.cpu_seconds:.1f} s CPU), {index.megabytes:.0f} MB;"
        f" the view itself {view.seconds:.1f} s ({view.cpu_seconds:.1f} s CPU)",
        flush=True,
    )
    return percentiles(catalogue, units, requests)


def percentiles(catalogue: Path, units: int, requests: int) -> dict[str, float]:
    """The catalogue must hold the fonds of `write_flat_fonds`."""
    with _serving(catalogue) as address:
        visitor = Visitor(address)
        paths = _paths(visitor, units, requests)
        figures = {kind: visitor.percentile(some) for kind, some in paths.items()}
        with _runaway_query(address):
            for kind in ("unit", "tree", "search"):
                figures[f"{kind}, beside a runaway query"] = visitor.percentile(paths[kind])
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, nargs="+", default=[10_000, 100_000])
    parser.add_argument("--requests", type=int, default=200, help="for each kind of page")
    given = parser.parse_args()
    first: dict[str, float] = {}
    for units in given.units:
        with tempfile.TemporaryDirectory() as folder:
            figures = _measure(Path(folder), units, given.requests)
        for kind, time_taken in figures.items():
            growth = f", {time_taken / first[kind]:.2f} times that at {given.units[0]:,}" if first else ""
            print(f"  {kind}: 95th percentile {time_taken:.1f} ms{growth}", flush=True)
        first = first or figures


if __name__ == "__main__":
    main()
