"""The review queue, as the terminal, the table and the staff pages use it.

The names in `__all__` are public API. The queue may hold names from closed units, so it is for staff alone. Nothing
here uses the network.
"""

import os
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from faszikel.authority.gnd.index import open_index
from faszikel.authority.gnd.search_name import SearchName
from faszikel.authority.gnd.sources import collect_related_records
from faszikel.authority.linking import queue
from faszikel.authority.linking.cover_names import check_cover_name
from faszikel.authority.linking.find_node import current_path, find_node, read_nodes
from faszikel.authority.linking.kind_labels import describe_kind
from faszikel.authority.linking.queue import Case
from faszikel.catalogue.decisions import log_writer
from faszikel.catalogue.decisions.log import LINK, REJECT, UNDO, Decision, in_force, read_decisions
from faszikel.catalogue.decisions.log_writer import LinkState
from faszikel.catalogue.folder import Catalogue
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import Text, join_texts, tr
from faszikel.core.parallel import in_this_process
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.gnd_ids import read_gnd_id
from faszikel.ontology.gnd_records import GND_TYPES_BY_CLASS, GndRecord
from faszikel.ontology.keys import gnd_key
from faszikel.ontology.rdf.ntriples import key_of

__all__ = ["Case", "Decision", "accept", "count_pending", "history", "pending", "reject", "undo"]

CatalogueOrPath = Catalogue | str | os.PathLike[str]


class ReviewAnswer(NamedTuple):
    action: str  # "link" or "reject"
    node: str
    gnd_id: str | None  # None rejects all candidates
    place: Text = ""  # the file and row that the answer comes from, for an error to name


class _NewLink(NamedTuple):
    case: Case
    gnd_id: str


@contextmanager
def _open_catalogue(catalogue: CatalogueOrPath) -> Iterator[Catalogue]:
    """Open the catalogue if it is given as a path. A script does that, and a worker would run the script again."""
    if isinstance(catalogue, Catalogue):
        yield catalogue
    else:
        with in_this_process():
            yield Catalogue(Path(catalogue))


@contextmanager
def _open_queue(catalogue: Catalogue) -> Iterator[tuple[sqlite3.Connection, LinkState]]:
    """Open the queue, after deleting the cases of names that have left the catalogue."""
    state, fingerprint = log_writer.read_link_state(catalogue), queue.holdings_fingerprint(catalogue)
    with queue.open_queue(catalogue) as db:
        if queue.is_stale(db, fingerprint):
            nodes = read_nodes(catalogue)
            existing = [
                node for node, _ in queue.list_nodes(db) if current_path(node, state.effects) in nodes
            ]
            queue.prune(db, fingerprint, existing)
            db.commit()
        yield db, state


def _list_undecided_nodes(db: sqlite3.Connection, state: LinkState) -> Iterator[str]:
    for node, candidate_ids in queue.list_nodes(db):
        if state.is_open(node) and not all(state.rejects(node, gnd_id) for gnd_id in candidate_ids):
            yield node


def _without_rejected(case: Case, state: LinkState) -> Case:
    remaining = [
        candidate for candidate in case.candidates if not state.rejects(case.node, candidate.record.id)
    ]
    return case._replace(candidates=tuple(remaining))


def pending(catalogue: CatalogueOrPath, offset: int = 0, limit: int | None = None) -> list[Case]:
    """Return the undecided cases, without their rejected candidates. The most often mentioned names come first."""
    end = None if limit is None else offset + limit
    with _open_catalogue(catalogue) as opened, _open_queue(opened) as (db, state):
        nodes = islice(_list_undecided_nodes(db, state), offset, end)
        cases = (queue.find_case(db, node) for node in nodes)
        return [_without_rejected(case, state) for case in cases if case]


def count_pending(catalogue: CatalogueOrPath) -> int:
    """Return the number of undecided cases."""
    with _open_catalogue(catalogue) as opened, _open_queue(opened) as (db, state):
        return sum(1 for _ in _list_undecided_nodes(db, state))


def _require_gnd_id(text: str) -> str:
    if gnd_id := read_gnd_id(text):
        return gnd_id
    raise FaszikelError(tr("'{text}' is no GND id: its form or check character is wrong.", text=text))


def _check_against_link(action: str, gnd_id: str, case: Case, linked_id: str, state: LinkState) -> None:
    """Raise an error if an answer rejects the record that a node is linked to, or links the node to another."""
    current_key = state.effects.current
    is_linked_record = current_key(gnd_key(linked_id)) == current_key(gnd_key(gnd_id))
    contradicts_link = is_linked_record if action == REJECT else not is_linked_record
    if contradicts_link:
        raise FaszikelError(
            tr(
                "'{name}' is linked to GND {gnd_id}. Take that back first with 'faszikel gnd undo',"
                " or correct the finding aid if it states the id.",
                name=case.name,
                gnd_id=linked_id,
            )
        )


def _make_decisions(
    answer: ReviewAnswer, case: Case, linked_id: str, state: LinkState, by: str
) -> Iterator[Decision]:
    """Yield the decisions that an answer amounts to, but none that has been made already."""
    if answer.gnd_id is None:
        gnd_ids = [candidate.record.id for candidate in case.candidates]
    else:
        gnd_ids = [_require_gnd_id(answer.gnd_id)]
    for gnd_id in gnd_ids:
        if linked_id:
            _check_against_link(answer.action, gnd_id, case, linked_id, state)
        elif answer.action == LINK or not state.rejects(case.node, gnd_id):
            yield log_writer.make_decision(by, answer.action, case.node, gnd_id, case.name)


def _check_merged_node(catalogue: Catalogue, node: str, record: GndRecord | None) -> None:
    """Raise an error if linking a merged node would tell the public one of its closed names."""
    public_node, staff_node = read_nodes(catalogue, PUBLIC).get(node), read_nodes(catalogue).get(node)
    if not public_node or not staff_node:
        return
    closed_names = [name for name in staff_node.names if name not in public_node.names]
    if closed_names and record:
        check_cover_name(public_node, record.name)
    else:
        for name in closed_names:
            check_cover_name(public_node, name)


def _check_kind(case: Case, record: GndRecord) -> None:
    if record.kind not in GND_TYPES_BY_CLASS[case.kind]:
        raise FaszikelError(
            tr(
                "'{name}' ({kind}) cannot be {record} ({record_kind}).",
                name=case.name,
                kind=describe_kind(case.kind),
                record=record.label,
                record_kind=describe_kind(record.kind),
            )
        )


def _check_links(catalogue: Catalogue, links: Iterable[_NewLink], state: LinkState) -> list[GndRecord]:
    """Raise an error if a link must not be made. Otherwise return the records to store with the links.

    Only the records that the queue or the local index has are returned. `gnd refresh` fetches the rest.
    """
    records = []
    with open_index(catalogue) as index:
        for case, gnd_id in links:
            candidate_records = {candidate.record.id: candidate.record for candidate in case.candidates}
            record = candidate_records.get(gnd_id) or index.record(gnd_id)
            if record:
                _check_kind(case, record)
                records += collect_related_records(record, index.record)
            if key_of(case.node) in state.effects.merged:
                _check_merged_node(catalogue, case.node, record)
    return records


def _was_merged_away(node: str, state: LinkState) -> bool:
    return not state.is_open(node) and not state.link_of(node)


def _case_without_candidates(node: SearchName) -> Case:
    return Case(node.node, node.name, node.kind, units=0, years="", candidates=())


def decide(catalogue: CatalogueOrPath, answers: Iterable[ReviewAnswer], by: str) -> list[Decision]:
    """Store the answers as decisions, and return those. After an error, none is stored."""
    decisions: list[Decision] = []
    new_links: dict[str, _NewLink] = {}
    with _open_catalogue(catalogue) as opened, opened.writing(), _open_queue(opened) as (db, state):
        # Reading the nodes needs the staff view, which most answers can do without.
        all_nodes = cache(lambda: read_nodes(opened))
        for answer in answers:
            try:
                case, stated_id = queue.find_case(db, answer.node), ""
                if not case or _was_merged_away(case.node, state):
                    node = find_node(all_nodes(), answer.node, state.effects)
                    case = queue.find_case(db, node.node) or _case_without_candidates(node)
                    stated_id = node.gnd_id
                if case.node in new_links:
                    linked_id = new_links[case.node].gnd_id
                else:
                    linked_id = state.link_of(case.node) or stated_id
                for decision in _make_decisions(answer, case, linked_id, state, by):
                    decisions.append(decision)
                    if decision.action == LINK:
                        new_links[case.node] = _NewLink(case, decision.target)
            except FaszikelError as error:
                message = join_texts(": ", [answer.place, error.message]) if answer.place else error.message
                raise FaszikelError(message) from None
        log_writer.append_decisions(opened, decisions, _check_links(opened, new_links.values(), state))
    return decisions


def accept(catalogue: CatalogueOrPath, node: str, gnd_id: str, by: str) -> Decision:
    """Link a node to a GND id, and return the decision."""
    decisions = decide(catalogue, [ReviewAnswer(LINK, node, gnd_id)], by)
    if not decisions:
        raise FaszikelError(tr("'{node}' is linked to GND {gnd_id} already.", node=node, gnd_id=gnd_id))
    return decisions[0]


def reject(catalogue: CatalogueOrPath, node: str, gnd_id: str | None, by: str) -> list[Decision]:
    """Reject one of a node's candidates, or all of them if `gnd_id` is None. Return the decisions."""
    return decide(catalogue, [ReviewAnswer(REJECT, node, gnd_id)], by)


def history(catalogue: CatalogueOrPath) -> list[Decision]:
    """Return the decisions in force, the newest first."""
    with _open_catalogue(catalogue) as opened:
        return in_force(read_decisions(opened.decisions))[::-1]


def undo_all(catalogue: CatalogueOrPath, decision_ids: Iterable[str], by: str) -> list[Decision]:
    """Take the decisions back, and return them. After an error, none is taken back."""
    with _open_catalogue(catalogue) as opened, opened.writing():
        decisions_by_id = {decision.id: decision for decision in history(opened)}
        undone = []
        for decision_id in dict.fromkeys(decision_ids):
            if decision_id not in decisions_by_id:
                raise FaszikelError(
                    tr("No decision '{id}' is in force. 'faszikel gnd history' lists them.", id=decision_id)
                )
            undone.append(decisions_by_id[decision_id])
        log_writer.append_decisions(
            opened, [log_writer.make_decision(by, UNDO, old.node, old.id, old.name) for old in undone]
        )
    return undone


def undo(catalogue: CatalogueOrPath, decision_id: str, by: str) -> Decision:
    """Take a decision back, and return it."""
    return undo_all(catalogue, [decision_id], by)[0]
