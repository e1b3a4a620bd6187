"""The part of a view that no single source decides: agents, places and subjects, and cross-references."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from faszikel.catalogue.entities import EntityResolver
from faszikel.catalogue.entities.ntriples import GND_TERM_PREFIX, hash_names_in
from faszikel.catalogue.entities.resolver import VisibleLines
from faszikel.catalogue.views.cross_references import probes
from faszikel.catalogue.views.source_view import CLOSED, RECORD, RELATED, UNIT, CrossSourceData
from faszikel.ontology.rdf.blocks import Block, join_lines, split_lines
from faszikel.ontology.rdf.entity_lines import group_by_node
from faszikel.shapes.access.redaction import without

_SCHEMA = """
CREATE TABLE IF NOT EXISTS generation (name TEXT);
CREATE TABLE IF NOT EXISTS said (part TEXT, node TEXT, by_whom TEXT, record TEXT, lines TEXT);
CREATE INDEX IF NOT EXISTS said_part ON said (part);
CREATE INDEX IF NOT EXISTS said_node ON said (node, by_whom);
CREATE INDEX IF NOT EXISTS said_record ON said (record) WHERE record != '';
CREATE TABLE IF NOT EXISTS shown (owner TEXT, node TEXT, lines TEXT, PRIMARY KEY (owner, node));
CREATE INDEX IF NOT EXISTS shown_node ON shown (node);
CREATE TABLE IF NOT EXISTS closed (part TEXT, mark TEXT);
CREATE INDEX IF NOT EXISTS closed_part ON closed (part);
CREATE INDEX IF NOT EXISTS closed_mark ON closed (mark);
CREATE TABLE IF NOT EXISTS reference (part TEXT, lines TEXT, text TEXT, shown INTEGER);
CREATE INDEX IF NOT EXISTS reference_part ON reference (part);
"""


class CrossSourceIndex:
    """Takes each changed source's remainder, then says which lines leave the store and which enter it."""

    def __init__(self, path: Path) -> None:
        self.db = sqlite3.connect(path)
        self.db.executescript(_SCHEMA)
        self._touched: set[str] = set()
        self._marks: set[str] = set()  # those that have closed or opened
        self._removed: list[str] = []

    @property
    def generation(self) -> str:
        """The snapshot with which it is in step."""
        return "".join(self._column("SELECT name FROM generation"))

    def _column(self, query: str, *values: object) -> list[str]:
        return [row[0] for row in self.db.execute(query, values)]

    def replace(self, part: str, rest: CrossSourceData) -> None:
        before = set(self.db.execute("SELECT node, by_whom, record, lines FROM said WHERE part = ?", [part]))
        self._touched.update(row[0] for row in before.symmetric_difference(rest.said))
        self._marks |= rest.closed_marks.symmetric_difference(
            self._column("SELECT mark FROM closed WHERE part = ?", part)
        )
        self._removed += self._column("SELECT lines FROM reference WHERE part = ? AND shown", part)
        for table in ("said", "closed", "reference"):
            self.db.execute(f"DELETE FROM {table} WHERE part = ?", [part])
        self.db.executemany("INSERT INTO said VALUES (?, ?, ?, ?, ?)", [(part, *said) for said in rest.said])
        self.db.executemany("INSERT INTO closed VALUES (?, ?)", [(part, mark) for mark in rest.closed_marks])
        self.db.executemany(
            "INSERT INTO reference VALUES (?, ?, ?, NULL)", [(part, *found) for found in rest.references]
        )

    def touch_all(self) -> None:
        self._touched.update(self._column("SELECT node FROM said UNION SELECT owner FROM shown"))

    def _suppressed(self, node: str) -> bool:
        """Whether only what is closed names it, other authority records aside."""
        query = "SELECT 1 FROM said WHERE node = ? AND by_whom = ? LIMIT 1"
        return bool(self._column(query, node, CLOSED)) and not self._column(query, node, UNIT)

    def _open_lines(self, node: str) -> VisibleLines:
        """What those that name it say, and what its own records say."""
        query = "SELECT by_whom, record, lines FROM said WHERE node = ? ORDER BY by_whom, part, record"
        rows = self.db.execute(query, [node])
        said = {by: list(dict.fromkeys(group)) for by, group in groupby(rows, itemgetter(0))}
        if CLOSED in said and UNIT not in said:
            return VisibleLines([], [])
        named = [row[2] for row in said.get(UNIT, ())]
        named += [lines for _, record, lines in said.get(RELATED, ()) if not self._suppressed(record)]
        records = [row[2] for row in said.get(RECORD, ())]
        if records:
            related = self._column("SELECT node FROM said WHERE record = ? AND record != ''", node)
            if gone := set(filter(self._suppressed, related)):
                records = [without(Block(node, own), lambda triple: triple[2] in gone).own for own in records]
        return VisibleLines(named, records)

    def _described(self, node: str, entities: EntityResolver, closed_names: set[str]) -> str:
        group = entities.group(node)
        if group[0] != node:
            return ""
        members = {member: said for member in group if any(said := self._open_lines(member))}
        return entities.describe_group(node, members, closed_names) if members else ""

    def _closed_names(self) -> set[str]:
        """The marks of the names that only what is closed carries. The GND must not bring them in either."""
        closed = set(
            " ".join(self._column("SELECT DISTINCT lines FROM said WHERE by_whom = ?", CLOSED)).split()
        )
        query = "SELECT lines FROM said WHERE by_whom = ? OR node NOT IN (SELECT node FROM said WHERE by_whom = ?)"
        for (said,) in self.db.execute(query, [UNIT, CLOSED]) if closed else ():
            closed -= hash_names_in(said)
        return closed

    def _entity_changes(self, entities: EntityResolver) -> tuple[list[str], list[str]]:
        for node in list(self._touched):
            self._touched.update(
                self._column("SELECT node FROM said WHERE record = ? AND record != ''", node)
            )
            self._touched.update(
                self._column("SELECT record FROM said WHERE node = ? AND by_whom = ?", node, RELATED)
            )
        self._touched.update([entities.group(node)[0] for node in self._touched])
        closed_names = set()
        if self._touched and entities.effects.records:
            closed_names = self._closed_names()
            self._touched.update(
                self._column("SELECT owner FROM shown WHERE node GLOB ?", f"{GND_TERM_PREFIX}*")
            )
        leaving: dict[str, set[str]] = {}
        added: list[str] = []
        for owner in sorted(self._touched):
            before = dict(self.db.execute("SELECT node, lines FROM shown WHERE owner = ?", [owner]))
            now = group_by_node(self._described(owner, entities, closed_names))
            if now != before:
                self.db.execute("DELETE FROM shown WHERE owner = ?", [owner])
                self.db.executemany(
                    "INSERT INTO shown VALUES (?, ?, ?)", [(owner, *entry) for entry in now.items()]
                )
                added += now.values()
                for node, lines in before.items():
                    leaving.setdefault(node, set()).update(split_lines(lines))
        # A node's description may bring lines about other nodes. Such a line stays while any description has it.
        for node, gone in leaving.items():
            gone.difference_update(
                split_lines("".join(self._column("SELECT lines FROM shown WHERE node = ?", node)))
            )
        return [join_lines(gone) for gone in leaving.values() if gone], added

    def _names_closed(self, marks: Iterable[str]) -> bool:
        query = "SELECT 1 FROM closed WHERE mark IN (SELECT value FROM json_each(?)) LIMIT 1"
        return bool(self._column(query, json.dumps(list(marks))))

    def _reference_changes(self) -> tuple[list[str], list[str]]:
        removed = list(self._removed)
        added: list[str] = []
        anything_closed = bool(self._column("SELECT 1 FROM closed LIMIT 1"))
        query = "SELECT rowid, part, lines, text, shown FROM reference" + (
            "" if self._marks else " WHERE shown IS NULL"
        )
        for row, part, lines, text, shown in self.db.execute(query).fetchall():
            marks = probes(text, part) if anything_closed or shown is not None else set()
            if shown is None or not marks.isdisjoint(self._marks):
                now = not self._names_closed(marks)
                self.db.execute("UPDATE reference SET shown = ? WHERE rowid = ?", [now, row])
                if now != bool(shown):
                    (added if now else removed).append(lines)
        return removed, added

    def changes(self, entities: EntityResolver) -> tuple[list[str], list[str]]:
        """N-Triples to remove, and then to add."""
        (removed, added), (unlinked, linked) = self._entity_changes(entities), self._reference_changes()
        return removed + unlinked, added + linked

    def lines(self) -> Iterator[str]:
        """All that it has in the store, in pieces of N-Triples."""
        query = "SELECT lines FROM shown UNION ALL SELECT lines FROM reference WHERE shown"
        return (lines for (lines,) in self.db.execute(query))

    def commit(self, generation: str) -> None:
        self.db.execute("DELETE FROM generation")
        self.db.execute("INSERT INTO generation VALUES (?)", [generation])
        self.db.commit()
