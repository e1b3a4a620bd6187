"""`gnd link`: links what is certain, and leaves the rest for review."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from faszikel.authority.gnd.search_name import SearchName, read_name_usage, read_search_names
from faszikel.authority.gnd.sources import (
    GndSource,
    RequestFailedError,
    ServiceUnavailableError,
    collect_related_records,
)
from faszikel.authority.linking import queue
from faszikel.authority.linking.queue import Case
from faszikel.authority.scoring import rank
from faszikel.authority.scoring.reasons import MatchReason, write_explanation
from faszikel.catalogue.decisions import log_writer
from faszikel.catalogue.decisions.log import LINK
from faszikel.catalogue.decisions.log_writer import AUTOMATIC, LinkState
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.view import open_view
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.ontology.audiences import PUBLIC, STAFF
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.rdf.ntriples import key_of

_BATCH = 20
_SHOWN = 5  # candidates for review
_MOST_REFUSALS = 3  # in a row


@dataclass
class CatalogueNames:
    """A catalogue's nodes. A public one has only what the public sees of it, so nothing closed decides a link."""

    public: list[SearchName] = field(default_factory=list)
    closed: list[SearchName] = field(default_factory=list)


def catalogue_names(catalogue: Catalogue, progress: ProgressReporter = no_progress) -> CatalogueNames:
    with open_view(catalogue, STAFF, progress=progress) as view:
        everything, used = read_search_names(view), read_name_usage(view)
    with open_view(catalogue, PUBLIC, progress=progress) as view:
        public = read_search_names(view)
    names = CatalogueNames()
    for node, heading in sorted(everything.items()):
        seen = public.get(node, heading)
        # Only a closed unit may state the id, which the public then must not learn by a link either.
        is_public = node in public and seen.gnd_id == heading.gnd_id
        seen = (seen if is_public else heading)._replace(use=used.get(node, heading.use))
        (names.public if is_public else names.closed).append(seen)
    return names


@dataclass
class LinkProgress:
    """What has been found so far."""

    examined: list[Case] = field(default_factory=list)
    certain: list[tuple[Case, list[GndRecord]]] = field(default_factory=list)  # with the records to keep
    unasked: int = 0
    outage: ServiceUnavailableError | None = None


def _examine(batch: Sequence[SearchName], source: GndSource, standing: LinkState, run: LinkProgress) -> None:
    lookup = lru_cache(maxsize=None)(source.record)
    for heading, found in zip(batch, source.candidates(batch), strict=True):
        ranked = rank(heading, found, lookup)
        if ranked and key_of(heading.node) in standing.overruled:
            ranked[0] = ranked[0].with_reasons(MatchReason("overruled"))
        shown = tuple(ranked[:_SHOWN])
        case = Case(heading.node, heading.name, heading.kind, heading.use.units, heading.use.years, shown)
        if ranked and ranked[0].certain and not standing.rejects(heading.node, ranked[0].record.id):
            run.certain.append((case, collect_related_records(ranked[0].record, lookup)))
        run.examined.append(case)


def _batches(wanted: Sequence[SearchName]) -> Iterator[Sequence[SearchName]]:
    return (wanted[start : start + _BATCH] for start in range(0, len(wanted), _BATCH))


def examine(
    wanted: Sequence[SearchName],
    source: GndSource,
    standing: LinkState,
    run: LinkProgress,
    progress: ProgressReporter = no_progress,
) -> None:
    """Adds to `run`, which therefore holds what was found before an interruption."""
    before, refusals = len(run.examined), 0
    for batch in progress(_batches(wanted), "Looking names up", -(-len(wanted) // _BATCH)):
        try:
            _examine(batch, source, standing, run)
            refusals = 0
        except ServiceUnavailableError as error:
            run.outage, refusals = error, refusals + 1
            if not isinstance(error, RequestFailedError) or refusals == _MOST_REFUSALS:
                break
    run.unasked += len(wanted) - (len(run.examined) - before)


def settle(catalogue: Catalogue, run: LinkProgress, names: CatalogueNames, stamp: str) -> None:
    """Keeps the links and the queue. `stamp` is that of the holdings from which `names` were read."""
    with catalogue.writing(), queue.open_cases(catalogue) as db:
        # A steward may have decided in the meantime.
        standing = log_writer.standing(catalogue)
        run.certain = [
            (case, records)
            for case, records in run.certain
            if standing.is_open(case.node) and not standing.rejects(case.node, records[0].id)
        ]
        made = [
            log_writer.decision(
                AUTOMATIC, LINK, case.node, records[0].id, case.name, write_explanation(case.candidates[0])
            )
            for case, records in run.certain
        ]
        log_writer.append(catalogue, made, [record for _, records in run.certain for record in records])
        queue.store(db, run.examined)
        decided = (node for node, _ in queue.listed(db) if not standing.is_open(node))
        queue.prune(db, stamp, [*(heading.node for heading in (*names.public, *names.closed)), *decided])
