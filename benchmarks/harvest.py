"""What OAI-PMH's bookkeeping costs: at first, after one finding aid has changed, and for a page of a harvest."""

import argparse
import sqlite3
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from benchmarks.generate import write_archive
from benchmarks.measure import FASZIKEL, run
from faszikel.catalogue.folder import Catalogue
from faszikel.sparql.harvest.record_list import RecordContent, RecordList, RecordSelection
from faszikel.webapp.app import create_app

_PER_FILE = 2000


def _seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def _site(folder: Path, units: int) -> None:
    paths = write_archive(folder / "in", units, max(2, units // _PER_FILE))
    run(*FASZIKEL, "init", folder / "catalogue", "--name", "Archiv", "--isil", "DE-0000", "--state", "Bayern")
    run(*FASZIKEL, "-C", folder / "catalogue", "load", folder / "in")
    app = create_app(Catalogue(folder / "catalogue"))
    client, site = app.test_client(), app.extensions["faszikel"]

    def cost(verb: str, prefix: str) -> str:
        def ask() -> None:
            while (status := client.get(f"/oai?verb={verb}&metadataPrefix={prefix}").status_code) == 503:
                pass
            assert status == 200

        return f"{prefix} {_seconds(ask):.2f} s"

    view = site.latest()
    baseline = _seconds(lambda: sum(1 for source in view.sources for _ in view.blocks(source)))
    print(f"{units} units, CPU time. Reading each unit of the view once: {baseline:.2f} s")
    print("first request:", cost("ListIdentifiers", "oai_dc"), cost("ListIdentifiers", "ead"))
    print("a page of records:", cost("ListRecords", "oai_dc"))
    paths[0].write_text(paths[0].read_text("utf-8").replace(", Bd. 1<", ", Band 1<"), "utf-8")
    run(*FASZIKEL, "-C", folder / "catalogue", "load", paths[0])
    site.latest()
    print("after one finding aid changed:", cost("ListIdentifiers", "oai_dc"), cost("ListIdentifiers", "ead"))
    site.close()


def _record_list(folder: Path, records: int) -> None:
    def store(source: int, version: int) -> None:
        numbers = range(source * _PER_FILE, (source + 1) * _PER_FILE)
        names = (f"https://archiv.example/unit/{n * 0x9E3779B97F4A7C15F39D % 2**80:020x}" for n in numbers)
        record_list.store_source(
            str(source), str(version), (RecordContent(name, f"{source:020x}", version) for name in names)
        )

    with closing(sqlite3.connect(folder / f"{records}.sqlite")) as db:
        record_list = RecordList(db, folder / f"{records}.txt")
        steps: dict[str, Callable[[], object]] = {
            "all sources": lambda: [store(source, 1) for source in range(records // _PER_FILE)],
            "one source": lambda: store(1, 2),
            "count": lambda: record_list.count(RecordSelection()),
            "a page": lambda: record_list.select(RecordSelection(), records // 2, 250),
            "a page of a set": lambda: record_list.select(RecordSelection(finding_aid=f"{1:020x}"), 0, 250),
            "sets": record_list.finding_aid_keys,
        }
        print(
            f"record list of {records}:",
            ", ".join(f"{name} {_seconds(step):.3f} s" for name, step in steps.items()),
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, default=100_000)
    parser.add_argument("--records", type=int, default=1_000_000, help="for the record list alone")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        _site(Path(name), given.units)
        for records in (given.records // 10, given.records):
            _record_list(Path(name), records)


if __name__ == "__main__":
    main()
