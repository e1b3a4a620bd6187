"""Records the ids of the last delivery, so that the next delivery can say which have vanished."""

from collections.abc import Mapping
from pathlib import Path

from faszikel.core.atomic_write import replace_file
from faszikel.core.i18n import join_texts, tr, tr_plural
from faszikel.sparql.exports.internal import is_future_view
from faszikel.sparql.exports.job import ExportJob

_MOST_IDS_SHOWN = 100


def _read_record(record: Path) -> dict[str, str]:
    """Return the id of each unit's document, by the unit's id."""
    lines = record.read_text(encoding="utf-8", errors="replace").splitlines() if record.exists() else []
    rows = (line.partition("\t") for line in lines)
    return {unit_id: document_id for unit_id, _, document_id in rows if unit_id}


def _report_vanished(job: ExportJob, vanished: list[tuple[str, str]], log: Path) -> None:
    """Name the first of the vanished ids, and append all of them to the log."""
    job.notify(
        tr_plural(
            "{count:,} id has vanished since the previous delivery:",
            "{count:,} ids have vanished since the previous delivery:",
            len(vanished),
        )
    )
    for document_id, unit_id in vanished[:_MOST_IDS_SHOWN]:
        if unit_id == document_id:
            job.notify(f"  {unit_id}")
        else:
            job.notify(join_texts("", ["  ", tr("{id} (in {document})", id=unit_id, document=document_id)]))
    job.notify(tr("{file} lists all vanished ids. Ask the portal to withdraw them.", file=log))
    earlier = log.read_bytes() if log.exists() else b""
    with replace_file(log) as stream:
        stream.write(earlier)
        for document_id, unit_id in vanished:
            stream.write(f"{job.view.as_of}\t{unit_id}\t{document_id}\n".encode())


def compare_and_record(job: ExportJob, export: str, delivered: Mapping[str, str]) -> None:
    """Report the ids that have vanished since the previous delivery, and record the ids of this one.

    `delivered` has the id of each unit's document, by the unit's id. The record holds only ids, and stays in the
    catalogue. An export as of a future day is no delivery, so it is neither compared nor recorded.
    """
    if is_future_view(job.view):
        return
    catalogue = job.view.catalogue
    with catalogue.writing():
        record = catalogue.decisions / "deliveries" / f"{export}-{job.view.audience}.tsv"
        previous = _read_record(record)
        current = dict(delivered)
        if job.keys:  # a delivery of some fonds says nothing about the other documents
            documents = set(delivered.values())
            for unit_id, document_id in previous.items():
                if document_id not in documents:
                    current.setdefault(unit_id, document_id)
        vanished = sorted((previous[unit_id], unit_id) for unit_id in previous if unit_id not in current)
        if vanished:
            _report_vanished(job, vanished, record.with_stem(f"{record.stem}-vanished"))
        elif previous:
            job.notify(tr("No id has vanished since the previous delivery."))
        with replace_file(record) as stream:
            stream.writelines(f"{unit_id}\t{current[unit_id]}\n".encode() for unit_id in sorted(current))
