"""Measures the staff pages on a catalogue with many findings, beside reading its report from the check's cache.

The generated finding aids are loaded under a guideline that they were not written for.
"""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from lxml import html

from benchmarks.generate import write_archive
from benchmarks.measure import FASZIKEL, run
from faszikel.catalogue.checking.checks import catalogue_report
from faszikel.catalogue.folder import Catalogue
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.webapp.app import create_app


def _tell(what: str, job: Callable[[], object], times: int = 5) -> None:
    costs = []
    for _ in range(times):
        start = time.process_time()
        job()
        costs.append(1000 * (time.process_time() - start))
    print(f"{what}: first {costs[0]:.0f} ms CPU, median {statistics.median(costs):.0f} ms CPU", flush=True)


def _measure(catalogue: Catalogue) -> None:
    report = catalogue_report(catalogue)
    findings = sum(group.findings for group in report.groups)
    print(f"{report.units:,} units, {findings:,} findings in {len(report.entries):,} entries")
    _tell("baseline, the report from the cache", lambda: catalogue_report(catalogue), 3)
    app = create_app(catalogue, "staff")
    app.extensions["faszikel.checker"].max_wait_seconds = 600
    client = app.test_client()
    client.get("/", query_string={"token": app.config["TOKEN"]})

    def get(path: str) -> str:
        response = client.get(path)
        if response.status_code != 200:
            raise RuntimeError(f"{path} answered {response.status_code}")
        return response.text

    rule = max(report.groups, key=lambda group: len(group.entries)).rule
    folded = max(report.entries, key=lambda entry: len(entry.findings))
    key, one_rule = key_of(folded.findings[0].place.node), f"/staff/findings?rule={rule.id}&page=9"
    for what, path in {
        "all rules": "/staff/findings",
        "one rule": one_rule,
        "a folded entry's units": f"/staff/findings?rule={folded.rule.id}&source={folded.source.key}&page=9",
        "a word in all findings": "/staff/findings?q=schule",
        "a unit": f"/unit/{key}",
        "who sees what": f"/staff/preview/{key}",
    }.items():
        _tell(what, lambda path=path: get(path))
    forms = iter(html.fromstring(get(one_rule)).xpath("//li//form"))

    def waive() -> None:
        form = next(forms)
        if client.post(form.action, data=dict(form.form_values()) | {"reason": "x"}).status_code != 303:
            raise RuntimeError("The waiver was refused.")
        get(one_rule)

    _tell("a waiver and the page after it", waive)
    app.extensions["faszikel"].close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, default=100_000)
    parser.add_argument("--profile", default="bayern")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        files, folder = Path(name, "files"), Path(name, "catalogue")
        write_archive(files, given.units, 10)
        run(*FASZIKEL, "init", folder, "--profile", given.profile)
        run(*FASZIKEL, "-C", folder, "load", files)
        _measure(Catalogue(folder))


if __name__ == "__main__":
    main()
