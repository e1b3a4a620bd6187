"""Names with their candidates, as the last `gnd link` left them in cache/."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from typing import NamedTuple

from faszikel.authority.gnd.database import open_database
from faszikel.authority.scoring.reasons import Candidate, MatchReason
from faszikel.catalogue.folder import Catalogue
from faszikel.ontology.gnd_records import GndRecord, record_from

_SCHEMA = """
CREATE TABLE IF NOT EXISTS cases (
    node TEXT PRIMARY KEY, name TEXT, kind TEXT, units INTEGER, years TEXT, ids TEXT, candidates TEXT
);
CREATE INDEX IF NOT EXISTS cases_order ON cases (units DESC, name, node, ids);
CREATE TABLE IF NOT EXISTS holdings (stamp TEXT);
"""


class Case(NamedTuple):
    node: str
    name: str
    kind: str  # Person, Family, CorporateBody, Agent, Place or Concept
    units: int  # how many name it
    years: str  # theirs, such as "1908–1912"
    candidates: tuple[Candidate, ...]  # the best first


def open_cases(catalogue: Catalogue) -> AbstractContextManager[sqlite3.Connection]:
    return open_database(catalogue.cache / "gnd" / "cases.sqlite", _SCHEMA)


def store(db: sqlite3.Connection, cases: Iterable[Case]) -> None:
    """Those that have been decided stay, so that they come back after an undo."""
    for case in cases:
        db.execute("DELETE FROM cases WHERE node = ?", [case.node])
        if case.candidates:
            ids = " ".join(candidate.record.id for candidate in case.candidates)
            candidates = json.dumps([(record.as_json(), *rest) for record, *rest in case.candidates])
            db.execute("INSERT INTO cases VALUES (?, ?, ?, ?, ?, ?, ?)", [*case[:-1], ids, candidates])


def _record(text: str) -> GndRecord:
    return record_from(json.loads(text))


def find(db: sqlite3.Connection, node: str) -> Case | None:
    query = "SELECT name, kind, units, years, candidates FROM cases WHERE node = ?"
    for name, kind, units, years, stored in db.execute(query, [node]):
        candidates = tuple(
            Candidate(
                _record(record), score, tuple(MatchReason(code, tuple(details)) for code, details in reasons)
            )
            for record, score, reasons in json.loads(stored)
        )
        return Case(node, name, kind, units, years, candidates)
    return None


def listed(db: sqlite3.Connection) -> Iterator[tuple[str, list[str]]]:
    """Each node with its candidates' ids, the most often named first."""
    rows = db.execute("SELECT node, ids FROM cases ORDER BY units DESC, name, node").fetchall()
    return ((node, ids.split()) for node, ids in rows)


def holdings_stamp(catalogue: Catalogue) -> str:
    return str(catalogue.holdings.stat().st_mtime_ns) if catalogue.holdings.exists() else ""


def is_stale(db: sqlite3.Connection, stamp: str) -> bool:
    """Whether a load or removal may have taken names away."""
    return db.execute("SELECT stamp FROM holdings").fetchall() not in ([], [(stamp,)])


def prune(db: sqlite3.Connection, stamp: str, present: Iterable[str]) -> None:
    gone = {node for node, _ in listed(db)}.difference(present)
    db.executemany("DELETE FROM cases WHERE node = ?", [(node,) for node in gone])
    db.execute("DELETE FROM holdings")
    db.execute("INSERT INTO holdings VALUES (?)", [stamp])
