"""Runs `gnd link` and `gnd refresh`, and chooses where each name is looked up.

A name that only closed units mention is looked up in the local index alone.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from typing import NamedTuple

from faszikel.authority.gnd.index import open_index
from faszikel.authority.gnd.search_name import SearchName
from faszikel.authority.gnd.sources import GndSource, ServiceUnavailableError
from faszikel.authority.linking import queue
from faszikel.authority.linking.link import (
    CatalogueNames,
    LinkProgress,
    examine_names,
    read_catalogue_names,
    store_results,
)
from faszikel.authority.linking.refresh import GndChanges, fetch_records, find_links_without_record
from faszikel.catalogue.decisions import log_writer
from faszikel.catalogue.folder import Catalogue
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr
from faszikel.core.parallel import ProgressReporter, no_progress


class _NamesForSource(NamedTuple):
    names: Sequence[SearchName]
    source: GndSource
    is_online: bool = False


@dataclass
class LinkResult:
    run: LinkProgress
    changes: GndChanges
    withheld: int = 0  # closed names that were not looked up, because there is no local index


@contextmanager
def _open_sources(
    catalogue: Catalogue, names: CatalogueNames, offline: bool, bypass_cache: bool = False
) -> Iterator[list[_NamesForSource]]:
    """Open lobid, the local index or both, and say which names each may be asked about."""
    with open_index(catalogue) as index:
        if offline and index.is_empty:
            raise FaszikelError(
                tr("There is no local index of the GND. Make one with 'faszikel gnd import DUMP'.")
            )
        if offline:
            yield [_NamesForSource(names.all, index)]
            return
        from faszikel.authority.gnd.lobid import open_lobid

        with (
            open_lobid(catalogue, catalogue.notify) as lobid,
            lobid.bypass_cache() if bypass_cache else nullcontext(),
        ):
            sources = [_NamesForSource(names.public, lobid, is_online=True)]
            if not index.is_empty:
                sources.append(_NamesForSource(names.closed, index))
            yield sources


def link_names(
    catalogue: Catalogue, offline: bool, dry_run: bool = False, progress: ProgressReporter = no_progress
) -> LinkResult:
    """Link the names that are certain, and queue the rest. Also fetch the records of ids that finding aids state."""
    fingerprint = queue.holdings_fingerprint(catalogue)
    all_names = read_catalogue_names(catalogue, progress)
    state = log_writer.read_link_state(catalogue)
    result = LinkResult(LinkProgress(), GndChanges())
    with _open_sources(catalogue, all_names, offline) as sources:
        if all(source.is_online for source in sources):
            result.withheld = sum(not name.gnd_id for name in all_names.closed)
        try:
            for names, source, is_online in sources:
                unlinked = [name for name in names if not name.gnd_id]
                examine_names(unlinked, source, state, result.run, progress)
                source_is_down = is_online and result.run.outage
                if not dry_run and not source_is_down:
                    without_record = find_links_without_record(catalogue, names)
                    fetch_records(catalogue, without_record, source, result.changes, is_online, progress)
        finally:
            if not dry_run:
                store_results(catalogue, result.run, all_names, fingerprint)
    return result


def refresh_links(
    catalogue: Catalogue, offline: bool, progress: ProgressReporter = no_progress
) -> LinkResult:
    """Fetch the record of each linked name again."""
    all_names = read_catalogue_names(catalogue, progress)
    result = LinkResult(LinkProgress(), GndChanges())
    with (
        suppress(ServiceUnavailableError),
        _open_sources(catalogue, all_names, offline, bypass_cache=True) as sources,
    ):
        if all(source.is_online for source in sources):
            result.withheld = sum(bool(name.gnd_id) for name in all_names.closed)
        for names, source, is_online in sources:
            linked = [name for name in names if name.gnd_id]
            fetch_records(catalogue, linked, source, result.changes, is_online, progress)
        if result.changes.outage:
            # Leaving by an error marks the run as unfinished, so that the next run resumes it.
            raise result.changes.outage
    return result


def fill_in_records(catalogue: Catalogue, progress: ProgressReporter = no_progress) -> GndChanges:
    """After an import, take from the index the records of linked ids that have none yet."""
    names, changes = read_catalogue_names(catalogue, progress), GndChanges()
    with open_index(catalogue) as index:
        without_record = find_links_without_record(catalogue, names.all)
        fetch_records(catalogue, without_record, index, changes, has_whole_gnd=False)
    return changes
