"""The review queue, for the terminal, the table and the browser. It is for staff alone, and uses no network."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple

from faszikel.authority.gnd.index import open_index
from faszikel.authority.gnd.sources import collect_related_records
from faszikel.authority.linking import queue
from faszikel.authority.linking.find_node import all_headings, find_node, present, refuse_unmasking
from faszikel.authority.linking.queue import Case
from faszikel.catalogue.decisions import log_writer
from faszikel.catalogue.decisions.log import LINK, REJECT, UNDO, Decision, in_force, read_decisions
from faszikel.catalogue.decisions.log_writer import LinkState
from faszikel.catalogue.folder import Catalogue
from faszikel.core.errors import FaszikelError
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.gnd_ids import read_gnd_id
from faszikel.ontology.gnd_records import FITTING, GndRecord
from faszikel.ontology.keys import gnd_key
from faszikel.ontology.rdf.ntriples import key_of

__all__ = ["Case", "Decision", "accept", "count_pending", "history", "pending", "reject", "undo"]


class ReviewAnswer(NamedTuple):
    action: str  # "link" or "reject"
    node: str
    gnd_id: str | None  # None rejects all candidates
    place: str = ""  # where it was read, for an error to name


@contextmanager
def _queue(catalogue: Catalogue) -> Iterator[tuple[sqlite3.Connection, LinkState]]:
    standing, stamp = log_writer.standing(catalogue), queue.holdings_stamp(catalogue)
    with queue.open_cases(catalogue) as db:
        if queue.is_stale(db, stamp):
            known = all_headings(catalogue)
            queue.prune(db, stamp, [n for n, _ in queue.listed(db) if present(n, standing.outcome) in known])
            db.commit()
        yield db, standing


def _open_nodes(db: sqlite3.Connection, standing: LinkState) -> Iterator[str]:
    for node, ids in queue.listed(db):
        if standing.is_open(node) and not all(standing.rejects(node, gnd_id) for gnd_id in ids):
            yield node


def pending(catalogue: Catalogue, offset: int = 0, limit: int | None = None) -> list[Case]:
    with _queue(catalogue) as (db, standing):
        nodes = islice(_open_nodes(db, standing), offset, None if limit is None else offset + limit)
        return [
            case._replace(
                candidates=tuple(c for c in case.candidates if not standing.rejects(node, c.record.id))
            )
            for node in nodes
            if (case := queue.find(db, node))
        ]


def count_pending(catalogue: Catalogue) -> int:
    with _queue(catalogue) as (db, standing):
        return sum(1 for _ in _open_nodes(db, standing))


def _checked_id(text: str) -> str:
    if gnd_id := read_gnd_id(text):
        return gnd_id
    raise FaszikelError(f"'{text}' is no GND id: its form or check character is wrong.")


def _decisions(
    verdict: ReviewAnswer, case: Case, linked: str, standing: LinkState, by: str
) -> Iterator[Decision]:
    """None where the same has been decided already."""
    ids = [c.record.id for c in case.candidates] if verdict.gnd_id is None else [_checked_id(verdict.gnd_id)]
    current = standing.outcome.current
    for gnd_id in ids:
        same = bool(linked) and current(gnd_key(linked)) == current(gnd_key(gnd_id))
        if linked and same == (verdict.action == REJECT):
            raise FaszikelError(
                f"'{case.name}' is linked to GND {linked}. Take that back first with 'faszikel gnd undo',"
                " or correct the finding aid if it states the id."
            )
        if not linked and (verdict.action == LINK or not standing.rejects(case.node, gnd_id)):
            yield log_writer.decision(by, verdict.action, case.node, gnd_id, case.name)


def _guard_merged(catalogue: Catalogue, node: str, record: GndRecord | None) -> None:
    public, whole = all_headings(catalogue, PUBLIC).get(node), all_headings(catalogue).get(node)
    if public and whole and (hidden := [name for name in whole.names if name not in public.names]):
        for name in [record.name] if record else hidden:
            refuse_unmasking(public, name)


def _records(
    catalogue: Catalogue, links: Iterable[tuple[Case, str]], standing: LinkState
) -> Iterator[GndRecord]:
    """What is at hand of the linked records. `gnd refresh` fetches the rest."""
    with open_index(catalogue) as index:
        for case, gnd_id in links:
            record = next((c.record for c in case.candidates if c.record.id == gnd_id), index.record(gnd_id))
            if record and record.kind not in FITTING[case.kind]:
                raise FaszikelError(f"'{case.name}' ({case.kind}) cannot be {record.label} ({record.kind}).")
            if key_of(case.node) in standing.outcome.merged:
                _guard_merged(catalogue, case.node, record)
            yield from collect_related_records(record, index.record) if record else ()


def decide(catalogue: Catalogue, verdicts: Iterable[ReviewAnswer], by: str) -> list[Decision]:
    """Keeps all of the verdicts or, after an error, none."""
    made: list[Decision] = []
    links: dict[str, tuple[Case, str]] = {}
    known = None
    with catalogue.writing(), _queue(catalogue) as (db, standing):
        for verdict in verdicts:
            try:
                case, stated = queue.find(db, verdict.node), ""
                if not case or (not standing.is_open(case.node) and not standing.link_of(case.node)):
                    known = known or all_headings(catalogue)
                    found = find_node(known, verdict.node, standing.outcome)
                    case = queue.find(db, found.node) or Case(found.node, found.name, found.kind, 0, "", ())
                    stated = found.gnd_id
                linked = links[case.node][1] if case.node in links else standing.link_of(case.node) or stated
                for decision in _decisions(verdict, case, linked, standing, by):
                    made.append(decision)
                    if decision.action == LINK:
                        links[case.node] = case, decision.target
            except FaszikelError as error:
                raise FaszikelError(f"{verdict.place}: {error}" if verdict.place else str(error)) from None
        log_writer.append(catalogue, made, list(_records(catalogue, links.values(), standing)))
    return made


def accept(catalogue: Catalogue, node: str, gnd_id: str, by: str) -> Decision:
    for decision in decide(catalogue, [ReviewAnswer(LINK, node, gnd_id)], by):
        return decision
    raise FaszikelError(f"'{node}' is linked to GND {gnd_id} already.")


def reject(catalogue: Catalogue, node: str, gnd_id: str | None, by: str) -> list[Decision]:
    return decide(catalogue, [ReviewAnswer(REJECT, node, gnd_id)], by)


def history(catalogue: Catalogue) -> list[Decision]:
    return in_force(read_decisions(catalogue.decisions))[::-1]


def undo_all(catalogue: Catalogue, decision_ids: Iterable[str], by: str) -> list[Decision]:
    """The decisions that were taken back: all of them or, after an error, none."""
    with catalogue.writing():
        valid = {decision.id: decision for decision in history(catalogue)}
        wanted = list(dict.fromkeys(decision_ids))
        if unknown := [decision_id for decision_id in wanted if decision_id not in valid]:
            raise FaszikelError(f"No decision '{unknown[0]}' is in force. 'faszikel gnd history' lists them.")
        undone = [valid[decision_id] for decision_id in wanted]
        log_writer.append(
            catalogue, [log_writer.decision(by, UNDO, old.node, old.id, old.name) for old in undone]
        )
    return undone


def undo(catalogue: Catalogue, decision_id: str, by: str) -> Decision:
    return undo_all(catalogue, [decision_id], by)[0]
