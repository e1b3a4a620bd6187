"""Chooses the source for each name. Whatever only closed units name is looked up in the local index alone."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from typing import NamedTuple

from faszikel.authority.gnd.index import open_index
from faszikel.authority.gnd.search_name import SearchName
from faszikel.authority.gnd.sources import GndSource, ServiceUnavailableError
from faszikel.authority.linking import queue
from faszikel.authority.linking.link import CatalogueNames, LinkProgress, catalogue_names, examine, settle
from faszikel.authority.linking.refresh import GndChanges, fetch_records, lacking_records
from faszikel.catalogue.decisions import log_writer
from faszikel.catalogue.folder import Catalogue
from faszikel.core.errors import FaszikelError
from faszikel.core.parallel import ProgressReporter, no_progress


class _Share(NamedTuple):
    headings: Sequence[SearchName]
    source: GndSource
    online: bool = False


@dataclass
class LinkResult:
    run: LinkProgress
    changes: GndChanges
    held_back: int = 0  # closed names, where there is no local index to look them up in


@contextmanager
def _shares(
    catalogue: Catalogue, names: CatalogueNames, offline: bool, afresh: bool = False
) -> Iterator[list[_Share]]:
    with open_index(catalogue) as index, ExitStack() as stack:
        if offline and index.is_empty:
            raise FaszikelError(
                "There is no local index of the GND. Make one with 'faszikel gnd import DUMP'."
            )
        if offline:
            yield [_Share([*names.public, *names.closed], index)]
            return
        from faszikel.authority.gnd.lobid import open_lobid

        lobid = stack.enter_context(open_lobid(catalogue, catalogue.notify))
        with lobid.afresh() if afresh else nullcontext():
            yield [
                _Share(names.public, lobid, online=True),
                *([] if index.is_empty else [_Share(names.closed, index)]),
            ]


def link(
    catalogue: Catalogue, offline: bool, dry_run: bool = False, progress: ProgressReporter = no_progress
) -> LinkResult:
    """Also fetches the records of ids that the finding aids state."""
    stamp, names = queue.holdings_stamp(catalogue), catalogue_names(catalogue, progress)
    standing, result = log_writer.standing(catalogue), LinkResult(LinkProgress(), GndChanges())
    with _shares(catalogue, names, offline) as shares:
        if shares[-1].online:
            result.held_back = sum(not heading.gnd_id for heading in names.closed)
        try:
            for headings, source, online in shares:
                wanted = [heading for heading in headings if not heading.gnd_id]
                examine(wanted, source, standing, result.run, progress)
                if not dry_run and not (online and result.run.outage):
                    lacking = lacking_records(catalogue, headings)
                    fetch_records(catalogue, lacking, source, result.changes, online, progress)
        finally:
            if not dry_run:
                settle(catalogue, result.run, names, stamp)
    return result


def refresh(catalogue: Catalogue, offline: bool, progress: ProgressReporter = no_progress) -> LinkResult:
    names, result = catalogue_names(catalogue, progress), LinkResult(LinkProgress(), GndChanges())
    with suppress(ServiceUnavailableError), _shares(catalogue, names, offline, afresh=True) as shares:
        if shares[-1].online:
            result.held_back = sum(bool(heading.gnd_id) for heading in names.closed)
        for headings, source, online in shares:
            linked = [heading for heading in headings if heading.gnd_id]
            fetch_records(catalogue, linked, source, result.changes, online, progress)
        if result.changes.outage:
            raise result.changes.outage  # which marks the run as unfinished, so that the next one resumes it
    return result


def complete(catalogue: Catalogue, progress: ProgressReporter = no_progress) -> GndChanges:
    """After an import: takes from the index the records of linked ids that have none yet."""
    names, changes = catalogue_names(catalogue, progress), GndChanges()
    with open_index(catalogue) as index:
        fetch_records(
            catalogue, lacking_records(catalogue, [*names.public, *names.closed]), index, changes, False
        )
    return changes
