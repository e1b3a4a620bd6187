"""Stores the review queue in cache/: the names and their candidates, as the last `gnd link` left them."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from typing import NamedTuple

from faszikel.authority.gnd.database import open_database
from faszikel.authority.scoring.reasons import Candidate, MatchReason
from faszikel.catalogue.folder import Catalogue
from faszikel.ontology.gnd_records import record_from_json

_SCHEMA = """
CREATE TABLE IF NOT EXISTS cases (
    node TEXT PRIMARY KEY, name TEXT, kind TEXT, units INTEGER, years TEXT, ids TEXT, candidates TEXT
);
CREATE INDEX IF NOT EXISTS cases_order ON cases (units DESC, name, node, ids);
CREATE TABLE IF NOT EXISTS holdings (stamp TEXT);
"""


class Case(NamedTuple):
    """A name with the GND records that it may mean."""

    node: str
    name: str
    kind: str  # Person, Family, CorporateBody, Agent, Place or Concept
    units: int  # how many units mention the name
    years: str  # the dates of those units, such as "1908–1912"
    candidates: tuple[Candidate, ...]  # the best first


def open_queue(catalogue: Catalogue) -> AbstractContextManager[sqlite3.Connection]:
    return open_database(catalogue.cache / "gnd" / "cases.sqlite", _SCHEMA)


def _write_candidates(candidates: Iterable[Candidate]) -> str:
    return json.dumps([(record.as_json(), score, reasons) for record, score, reasons in candidates])


def _read_candidates(stored: str) -> Iterator[Candidate]:
    for record, score, stored_reasons in json.loads(stored):
        reasons = tuple(MatchReason(code, tuple(details)) for code, details in stored_reasons)
        yield Candidate(record_from_json(json.loads(record)), score, reasons)


def store_cases(db: sqlite3.Connection, cases: Iterable[Case]) -> None:
    """Store the cases that have candidates. Decided cases are stored too, so that they come back after an undo."""
    for node, name, kind, units, years, candidates in cases:
        db.execute("DELETE FROM cases WHERE node = ?", [node])
        if candidates:
            ids = " ".join(candidate.record.id for candidate in candidates)
            row = [node, name, kind, units, years, ids, _write_candidates(candidates)]
            db.execute("INSERT INTO cases VALUES (?, ?, ?, ?, ?, ?, ?)", row)


def find_case(db: sqlite3.Connection, node: str) -> Case | None:
    query = "SELECT name, kind, units, years, candidates FROM cases WHERE node = ?"
    row = db.execute(query, [node]).fetchone()
    if row is None:
        return None
    name, kind, units, years, candidates = row
    return Case(node, name, kind, units, years, tuple(_read_candidates(candidates)))


def list_nodes(db: sqlite3.Connection) -> Iterator[tuple[str, list[str]]]:
    """Yield each node with its candidates' ids. The most often mentioned nodes come first."""
    rows = db.execute("SELECT node, ids FROM cases ORDER BY units DESC, name, node").fetchall()
    return ((node, ids.split()) for node, ids in rows)


def holdings_fingerprint(catalogue: Catalogue) -> str:
    """Return a text that changes whenever a source is loaded or removed."""
    return str(catalogue.holdings.stat().st_mtime_ns) if catalogue.holdings.exists() else ""


def is_stale(db: sqlite3.Connection, fingerprint: str) -> bool:
    """True if a load or a removal may have taken names away since the queue was last pruned."""
    stored = [text for (text,) in db.execute("SELECT stamp FROM holdings")]
    return bool(stored) and stored != [fingerprint]


def prune(db: sqlite3.Connection, fingerprint: str, nodes_to_keep: Iterable[str]) -> None:
    """Delete the cases of all other nodes, and note the fingerprint of the holdings for which that was done."""
    gone = {node for node, _ in list_nodes(db)}.difference(nodes_to_keep)
    db.executemany("DELETE FROM cases WHERE node = ?", [(node,) for node in gone])
    db.execute("DELETE FROM holdings")
    db.execute("INSERT INTO holdings VALUES (?)", [fingerprint])
