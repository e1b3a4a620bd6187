"""Keeps the records of linked ids, and finds those that the GND has merged or deleted."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from faszikel.authority.gnd.search_name import SearchName
from faszikel.authority.gnd.sources import (
    GndSource,
    RequestFailedError,
    ServiceUnavailableError,
    collect_related_records,
)
from faszikel.catalogue.decisions import log_writer
from faszikel.catalogue.folder import Catalogue
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.keys import gnd_key

_MOST_REFUSALS = 3  # in a row


@dataclass
class GndChanges:
    asked: int = 0
    merged: list[tuple[SearchName, str]] = field(default_factory=list)  # with the present id
    deleted: list[SearchName] = field(default_factory=list)
    unknown: list[SearchName] = field(default_factory=list)  # to a source that has only part of the GND
    unasked: int = 0
    outage: ServiceUnavailableError | None = None


def lacking_records(catalogue: Catalogue, linked: Sequence[SearchName]) -> list[SearchName]:
    known = log_writer.standing(catalogue).outcome.records
    return [heading for heading in linked if heading.gnd_id and gnd_key(heading.gnd_id) not in known]


def fetch_records(
    catalogue: Catalogue,
    linked: Sequence[SearchName],
    source: GndSource,
    changes: GndChanges,
    whole: bool,
    progress: ProgressReporter = no_progress,
) -> None:
    """`whole` says that the source has all of the GND, so that an id which it lacks has been deleted."""
    known = log_writer.standing(catalogue).outcome.records
    records: list[GndRecord] = []
    before, refusals = changes.asked, 0
    try:
        for heading in progress(linked, "Fetching records", len(linked)):
            try:
                record = source.record(heading.gnd_id)
                records += collect_related_records(record, source.record) if record else ()
            except ServiceUnavailableError as error:
                changes.outage, refusals = error, refusals + 1
                if isinstance(error, RequestFailedError) and refusals < _MOST_REFUSALS:
                    continue
                break
            changes.asked, refusals = changes.asked + 1, 0
            if record and record.id != heading.gnd_id:
                changes.merged.append((heading, record.id))
            elif not record and whole:
                changes.deleted.append(heading)
                records.append(
                    known.get(gnd_key(heading.gnd_id), GndRecord(heading.gnd_id))._replace(deleted=True)
                )
            elif not record:
                changes.unknown.append(heading)
    finally:
        changes.unasked += len(linked) - (changes.asked - before)
        log_writer.keep_records(catalogue, records)
