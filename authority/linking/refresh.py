"""Fetches and stores the records of linked ids, and finds the ids that the GND has merged or deleted."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from faszikel.authority.gnd.search_name import SearchName
from faszikel.authority.gnd.sources import (
    GndSource,
    ServiceUnavailableError,
    collect_related_records,
    should_stop,
)
from faszikel.catalogue.decisions import log_writer
from faszikel.catalogue.folder import Catalogue
from faszikel.core.i18n import tr
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.keys import gnd_key


@dataclass
class GndChanges:
    looked_up: int = 0
    merged: list[tuple[SearchName, str]] = field(default_factory=list)  # each with its present id
    deleted: list[SearchName] = field(default_factory=list)
    unknown: list[SearchName] = field(
        default_factory=list
    )  # missing from a source that has only part of the GND
    not_looked_up: int = 0
    outage: ServiceUnavailableError | None = None


def find_links_without_record(catalogue: Catalogue, names: Sequence[SearchName]) -> list[SearchName]:
    """Return the names that have a GND id whose record the catalogue has not stored yet."""
    stored = log_writer.read_link_state(catalogue).effects.records
    return [name for name in names if name.gnd_id and gnd_key(name.gnd_id) not in stored]


def fetch_records(
    catalogue: Catalogue,
    linked_names: Sequence[SearchName],
    source: GndSource,
    changes: GndChanges,
    has_whole_gnd: bool,
    progress: ProgressReporter = no_progress,
) -> None:
    """Fetch and store each name's record, and add to `changes` what has become of its id.

    An id that the source lacks counts as deleted only if the source has the whole GND.
    """
    stored = log_writer.read_link_state(catalogue).effects.records
    records: list[GndRecord] = []
    looked_up_before, failures_in_a_row = changes.looked_up, 0
    try:
        for name in progress(linked_names, tr("Fetching records"), len(linked_names)):
            try:
                if record := source.record(name.gnd_id):
                    records += collect_related_records(record, source.record)
            except ServiceUnavailableError as error:
                changes.outage = error
                failures_in_a_row += 1
                if should_stop(error, failures_in_a_row):
                    break
                continue
            failures_in_a_row = 0
            changes.looked_up += 1
            if record and record.id != name.gnd_id:
                changes.merged.append((name, record.id))
            elif not record and has_whole_gnd:
                changes.deleted.append(name)
                last_known = stored.get(gnd_key(name.gnd_id), GndRecord(name.gnd_id))
                records.append(last_known._replace(deleted=True))
            elif not record:
                changes.unknown.append(name)
    finally:
        changes.not_looked_up += len(linked_names) - (changes.looked_up - looked_up_before)
        log_writer.store_gnd_records(catalogue, records)
