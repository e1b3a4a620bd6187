"""The steps of `gnd link`: read the names, rank their candidates, then store the links and the review queue."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from faszikel.authority.gnd.search_name import SearchName, read_name_usage, read_search_names
from faszikel.authority.gnd.sources import (
    GndSource,
    ServiceUnavailableError,
    collect_related_records,
    should_stop,
)
from faszikel.authority.linking import queue
from faszikel.authority.linking.queue import Case
from faszikel.authority.scoring import rank
from faszikel.authority.scoring.reasons import MatchReason, write_explanation
from faszikel.catalogue.decisions import log_writer
from faszikel.catalogue.decisions.log import LINK, Decision
from faszikel.catalogue.decisions.log_writer import AUTOMATIC, LinkState
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.view import open_view
from faszikel.core.i18n import tr
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.ontology.audiences import PUBLIC, STAFF
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.rdf.ntriples import key_of

_BATCH_SIZE = 20
_CANDIDATES_FOR_REVIEW = 5


@dataclass
class CatalogueNames:
    """A catalogue's nodes. A public node has only its public names and life dates, so no closed one decides a link."""

    public: list[SearchName] = field(default_factory=list)
    closed: list[SearchName] = field(default_factory=list)

    @property
    def all(self) -> list[SearchName]:
        return [*self.public, *self.closed]


def read_catalogue_names(catalogue: Catalogue, progress: ProgressReporter = no_progress) -> CatalogueNames:
    with open_view(catalogue, STAFF, progress=progress) as view:
        staff_names, usage_by_node = read_search_names(view), read_name_usage(view)
    with open_view(catalogue, PUBLIC, progress=progress) as view:
        public_names = read_search_names(view)
    names = CatalogueNames()
    for node, staff_name in sorted(staff_names.items()):
        usage = usage_by_node.get(node, staff_name.usage)
        public_name = public_names.get(node)
        # If only a closed unit states the GND id, the public must not learn that id through a link either.
        if public_name and public_name.gnd_id == staff_name.gnd_id:
            names.public.append(public_name._replace(usage=usage))
        else:
            names.closed.append(staff_name._replace(usage=usage))
    return names


class AutomaticLink(NamedTuple):
    case: Case  # its best candidate is the one to link
    records: list[
        GndRecord
    ]  # that candidate's record and the related records, which are stored with the link

    @property
    def gnd_id(self) -> str:
        return self.case.candidates[0].record.id


@dataclass
class LinkProgress:
    """The results of a run of `gnd link` so far."""

    examined: list[Case] = field(default_factory=list)
    links: list[AutomaticLink] = field(default_factory=list)
    not_looked_up: int = 0
    outage: ServiceUnavailableError | None = None


def _examine_batch(
    batch: Sequence[SearchName], source: GndSource, state: LinkState, run: LinkProgress
) -> None:
    lookup = lru_cache(maxsize=None)(source.record)
    for name, found in zip(batch, source.candidates(batch), strict=True):
        candidates = rank(name, found, lookup)[:_CANDIDATES_FOR_REVIEW]
        if candidates and key_of(name.node) in state.overruled:
            candidates[0] = candidates[0].with_reasons(MatchReason("overruled"))
        case = Case(name.node, name.name, name.kind, name.usage.units, name.usage.years, tuple(candidates))
        best = candidates[0] if candidates else None
        if best and best.certain and not state.rejects(name.node, best.record.id):
            run.links.append(AutomaticLink(case, collect_related_records(best.record, lookup)))
        run.examined.append(case)


def examine_names(
    names: Sequence[SearchName],
    source: GndSource,
    state: LinkState,
    run: LinkProgress,
    progress: ProgressReporter = no_progress,
) -> None:
    """Find and rank each name's candidates. The results are added to `run`, so that an interruption loses none."""
    batches = [names[start : start + _BATCH_SIZE] for start in range(0, len(names), _BATCH_SIZE)]
    examined_before, failures_in_a_row = len(run.examined), 0
    for batch in progress(batches, tr("Looking names up"), len(batches)):
        try:
            _examine_batch(batch, source, state, run)
            failures_in_a_row = 0
        except ServiceUnavailableError as error:
            run.outage = error
            failures_in_a_row += 1
            if should_stop(error, failures_in_a_row):
                break
    run.not_looked_up += len(names) - (len(run.examined) - examined_before)


def _make_decision(link: AutomaticLink) -> Decision:
    explanation = write_explanation(link.case.candidates[0])
    return log_writer.make_decision(AUTOMATIC, LINK, link.case.node, link.gnd_id, link.case.name, explanation)


def store_results(catalogue: Catalogue, run: LinkProgress, names: CatalogueNames, fingerprint: str) -> None:
    """Store the links and the queue. `fingerprint` is that of the holdings from which `names` were read."""
    with catalogue.writing(), queue.open_queue(catalogue) as db:
        # Staff may have decided on a name in the meantime.
        state = log_writer.read_link_state(catalogue)
        run.links = [
            link
            for link in run.links
            if state.is_open(link.case.node) and not state.rejects(link.case.node, link.gnd_id)
        ]
        records = [record for link in run.links for record in link.records]
        log_writer.append_decisions(catalogue, [_make_decision(link) for link in run.links], records)
        queue.store_cases(db, run.examined)
        existing = [name.node for name in names.all]
        decided = [node for node, _ in queue.list_nodes(db) if not state.is_open(node)]
        queue.prune(db, fingerprint, existing + decided)
