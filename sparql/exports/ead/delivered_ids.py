"""Remembers the ids of the last delivery, so that the next one can say which have vanished."""

from collections.abc import Mapping

from faszikel.core.atomic_write import replace_file
from faszikel.sparql.exports.job import ExportJob

_SHOWN = 100


def compare_and_remember(job: ExportJob, export: str, delivered: Mapping[str, str]) -> None:
    """`delivered` leads from each id to that of its file. The record holds only ids, and stays in the catalogue."""
    with job.view.catalogue.writing():
        _compare_and_remember(job, export, delivered)


def _compare_and_remember(job: ExportJob, export: str, delivered: Mapping[str, str]) -> None:
    catalogue = job.view.catalogue
    record = catalogue.decisions / "deliveries" / f"{export}-{job.view.audience}.tsv"
    log = record.with_stem(f"{record.stem}-vanished")
    lines = record.read_text(encoding="utf-8", errors="replace").splitlines() if record.exists() else []
    before = {name: file for name, _, file in (line.partition("\t") for line in lines) if name}
    files = set(delivered.values())
    # A delivery of some fonds says nothing of the others.
    kept = {name: file for name, file in before.items() if job.keys and file not in files}
    vanished = sorted(
        (file, name) for name, file in before.items() if name not in delivered and name not in kept
    )
    if vanished:
        many = len(vanished) > 1
        job.notify(
            f"{len(vanished):,} id{'s have' if many else ' has'} vanished since the previous delivery:"
        )
        for file, name in vanished[:_SHOWN]:
            job.notify(f"  {name}" if name == file else f"  {name} (in {file})")
        job.notify(f"{log} lists all, for you to ask the portal to withdraw them.")
        earlier = log.read_bytes() if log.exists() else b""
        with replace_file(log) as stream:
            stream.write(earlier)
            stream.writelines(f"{job.view.as_of}\t{name}\t{file}\n".encode() for file, name in vanished)
    elif before:
        job.notify("No id has vanished since the previous delivery.")
    with replace_file(record) as stream:
        stream.writelines(
            f"{name}\t{file}\n".encode() for name, file in sorted({**kept, **delivered}.items())
        )
