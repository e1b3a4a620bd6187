"""Decides what depends on several sources: which entities and which cross-references a view shows."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from faszikel.catalogue.entities import EntityResolver
from faszikel.catalogue.entities.ntriples import GND_TERM_PREFIX, hash_names_in
from faszikel.catalogue.entities.resolver import VisibleLines
from faszikel.catalogue.views.cross_references import phrases_in
from faszikel.catalogue.views.source_view import (
    FROM_CLOSED,
    FROM_OTHER_RECORD,
    FROM_OWN_RECORD,
    FROM_UNIT,
    CrossSourceData,
)
from faszikel.ontology.rdf.blocks import Block, Triple, join_lines, split_lines
from faszikel.ontology.rdf.entity_lines import group_by_node
from faszikel.shapes.access.redaction import without_statements

_SCHEMA = """
-- The name of the snapshot whose store matches these tables.
CREATE TABLE IF NOT EXISTS generation (name TEXT);
-- Each source's NodeDescriptions.
CREATE TABLE IF NOT EXISTS description (source TEXT, node TEXT, origin TEXT, record TEXT, lines TEXT);
CREATE INDEX IF NOT EXISTS description_source ON description (source);
CREATE INDEX IF NOT EXISTS description_node ON description (node, origin);
CREATE INDEX IF NOT EXISTS description_record ON description (record) WHERE record != '';
-- The lines that each entity has in the store, by the node that they are about: itself, or a GND record.
CREATE TABLE IF NOT EXISTS shown (entity TEXT, node TEXT, lines TEXT, PRIMARY KEY (entity, node));
CREATE INDEX IF NOT EXISTS shown_node ON shown (node);
-- The phrases that identify each source's closed units.
CREATE TABLE IF NOT EXISTS closed_phrase (source TEXT, phrase TEXT);
CREATE INDEX IF NOT EXISTS closed_phrase_source ON closed_phrase (source);
CREATE INDEX IF NOT EXISTS closed_phrase_phrase ON closed_phrase (phrase);
-- Each source's CrossReferences. `shown` is NULL until a reference has been judged.
CREATE TABLE IF NOT EXISTS reference (source TEXT, lines TEXT, text TEXT, shown INTEGER);
CREATE INDEX IF NOT EXISTS reference_source ON reference (source);
"""


class StoreChanges(NamedTuple):
    """Pieces of N-Triples to remove from the store, and pieces to add after that."""

    removed: list[str]
    added: list[str]


class CrossSourceIndex:
    """A database of the `CrossSourceData` of all sources in a view.

    To update it, call `replace_source` for each changed source, then `compute_changes`, and then `commit`.
    """

    def __init__(self, path: Path) -> None:
        self.db = sqlite3.connect(path)
        self.db.executescript(_SCHEMA)
        self._stale_nodes: set[str] = set()  # their lines in the store may have to change
        self._changed_phrases: set[str] = set()  # of the units that have been closed or opened
        self._replaced_references: list[str] = []  # the lines of those that are still in the store

    @property
    def generation(self) -> str:
        """The name of the snapshot whose store matches this index."""
        return "".join(self._column("SELECT name FROM generation"))

    def _column(self, query: str, *values: object) -> list[str]:
        return [value for (value,) in self.db.execute(query, values)]

    def replace_source(self, source_key: str, data: CrossSourceData) -> None:
        """Store a source's data in place of its earlier data, and note what differs."""
        query = "SELECT node, origin, record, lines FROM description WHERE source = ?"
        changed_descriptions = set(self.db.execute(query, [source_key])).symmetric_difference(
            data.descriptions
        )
        self._stale_nodes.update(node for node, _, _, _ in changed_descriptions)
        old_phrases = self._column("SELECT phrase FROM closed_phrase WHERE source = ?", source_key)
        self._changed_phrases |= data.closed_phrases.symmetric_difference(old_phrases)
        query = "SELECT lines FROM reference WHERE source = ? AND shown"
        self._replaced_references += self._column(query, source_key)

        for table in ("description", "closed_phrase", "reference"):
            self.db.execute(f"DELETE FROM {table} WHERE source = ?", [source_key])
        self.db.executemany(
            "INSERT INTO description VALUES (?, ?, ?, ?, ?)",
            [(source_key, *description) for description in data.descriptions],
        )
        self.db.executemany(
            "INSERT INTO closed_phrase VALUES (?, ?)",
            [(source_key, phrase) for phrase in data.closed_phrases],
        )
        self.db.executemany(
            "INSERT INTO reference VALUES (?, ?, ?, NULL)",
            [(source_key, *reference) for reference in data.references],
        )

    def mark_all_entities_stale(self) -> None:
        """Have every entity described again, as is needed after a decision."""
        self._stale_nodes.update(self._column("SELECT node FROM description UNION SELECT entity FROM shown"))

    def compute_changes(self, entities: EntityResolver) -> StoreChanges:
        """Judge the entities and cross-references that the replaced sources concern. Return what must change."""
        of_entities = self._update_entities(entities)
        of_references = self._update_references()
        return StoreChanges(
            of_entities.removed + of_references.removed, of_entities.added + of_references.added
        )

    def commit(self, snapshot: str) -> None:
        """Save the changes, and record that they match this snapshot."""
        self.db.execute("DELETE FROM generation")
        self.db.execute("INSERT INTO generation VALUES (?)", [snapshot])
        self.db.commit()

    def lines(self) -> Iterator[str]:
        """Yield all that this index has put into the store, in pieces of N-Triples."""
        query = "SELECT lines FROM shown UNION ALL SELECT lines FROM reference WHERE shown"
        return (piece for (piece,) in self.db.execute(query))

    def _is_closed(self, node: str) -> bool:
        """True if a closed description mentions this entity, and no visible unit does. Visible records do not count."""
        query = "SELECT 1 FROM description WHERE node = ? AND origin = ? LIMIT 1"
        return bool(self._column(query, node, FROM_CLOSED)) and not self._column(query, node, FROM_UNIT)

    def _nodes_in_record_of(self, node: str) -> list[str]:
        """Return the other nodes that this node's authority record mentions."""
        # SQLite uses the partial index only if the query repeats its condition.
        return self._column("SELECT node FROM description WHERE record = ? AND record != ''", node)

    def _visible_lines(self, node: str) -> VisibleLines:
        """Return what the view may show about a node. A closed entity has nothing, and no record may name it."""
        query = "SELECT origin, record, lines FROM description WHERE node = ? ORDER BY origin, source, record"
        by_origin: dict[str, list[tuple[str, str]]] = {}
        for origin, record, text in dict.fromkeys(self.db.execute(query, [node])):
            by_origin.setdefault(origin, []).append((record, text))
        if FROM_CLOSED in by_origin and FROM_UNIT not in by_origin:
            return VisibleLines([], [])
        from_mentions = [text for _, text in by_origin.get(FROM_UNIT, ())]
        from_mentions += [
            text for record, text in by_origin.get(FROM_OTHER_RECORD, ()) if not self._is_closed(record)
        ]
        from_records = [text for _, text in by_origin.get(FROM_OWN_RECORD, ())]
        if from_records:
            closed_nodes = set(filter(self._is_closed, self._nodes_in_record_of(node)))
            if closed_nodes:
                from_records = [_without_relations(Block(node, text), closed_nodes) for text in from_records]
        return VisibleLines(from_mentions, from_records)

    def _describe_entity(self, node: str, entities: EntityResolver, closed_names: set[str]) -> str:
        """Return the lines that the view shows for an entity. A node that another has replaced has none."""
        group = entities.group(node)
        if group[0] != node:
            return ""
        visible_members = {}
        for member in group:
            visible = self._visible_lines(member)
            if visible.from_mentions or visible.from_records:
                visible_members[member] = visible
        return entities.describe_group(node, visible_members, closed_names) if visible_members else ""

    def _closed_names(self) -> set[str]:
        """Return the hashes of the names that only closed descriptions have. No GND record may bring them in."""
        hashes = self._column("SELECT DISTINCT lines FROM description WHERE origin = ?", FROM_CLOSED)
        closed_names = set(" ".join(hashes).split())
        if closed_names:
            query = """SELECT lines FROM description
                WHERE origin = ? OR node NOT IN (SELECT node FROM description WHERE origin = ?)"""
            for (open_lines,) in self.db.execute(query, [FROM_UNIT, FROM_CLOSED]):
                closed_names -= hash_names_in(open_lines)
        return closed_names

    def _mark_dependent_nodes_stale(self, entities: EntityResolver) -> None:
        """Add the nodes that an authority record relates to a stale one, and the current node of each."""
        query = "SELECT record FROM description WHERE node = ? AND origin = ?"
        for node in list(self._stale_nodes):
            self._stale_nodes.update(self._nodes_in_record_of(node))
            self._stale_nodes.update(self._column(query, node, FROM_OTHER_RECORD))
        self._stale_nodes.update([entities.group(node)[0] for node in self._stale_nodes])

    def _update_entities(self, entities: EntityResolver) -> StoreChanges:
        """Describe each stale entity again, and compare that with its lines in the store."""
        self._mark_dependent_nodes_stale(entities)
        closed_names = set()
        if self._stale_nodes and entities.effects.records:
            closed_names = self._closed_names()
            # Any GND record in the view may have a name that has just been closed or opened.
            query = "SELECT entity FROM shown WHERE node GLOB ?"
            self._stale_nodes.update(self._column(query, f"{GND_TERM_PREFIX}*"))
        old_lines: dict[
            str, set[str]
        ] = {}  # of the entities that have changed, by the node that they are about
        added: list[str] = []
        for entity in sorted(self._stale_nodes):
            before = dict(self.db.execute("SELECT node, lines FROM shown WHERE entity = ?", [entity]))
            after = group_by_node(self._describe_entity(entity, entities, closed_names))
            if after != before:
                self.db.execute("DELETE FROM shown WHERE entity = ?", [entity])
                rows = [(entity, node, text) for node, text in after.items()]
                self.db.executemany("INSERT INTO shown VALUES (?, ?, ?)", rows)
                added += after.values()
                for node, text in before.items():
                    old_lines.setdefault(node, set()).update(split_lines(text))
        return StoreChanges(list(self._no_longer_shown(old_lines)), added)

    def _no_longer_shown(self, old_lines: dict[str, set[str]]) -> Iterator[str]:
        """Yield the old lines that no entity has now. Two entities can have the same line about a third node."""
        for node, node_lines in old_lines.items():
            still_shown = "".join(self._column("SELECT lines FROM shown WHERE node = ?", node))
            if unused := node_lines.difference(split_lines(still_shown)):
                yield join_lines(unused)

    def _names_closed_unit(self, phrases: Iterable[str]) -> bool:
        query = "SELECT 1 FROM closed_phrase WHERE phrase IN (SELECT value FROM json_each(?)) LIMIT 1"
        return bool(self._column(query, json.dumps(list(phrases))))

    def _update_references(self) -> StoreChanges:
        """Judge each new cross-reference, and each one that names a unit which has been closed or opened."""
        changes = StoreChanges(removed=list(self._replaced_references), added=[])
        is_anything_closed = bool(self._column("SELECT 1 FROM closed_phrase LIMIT 1"))
        query = "SELECT rowid, source, lines, text, shown FROM reference"
        if not self._changed_phrases:
            query += " WHERE shown IS NULL"
        for row_id, source_key, reference_lines, text, was_shown in self.db.execute(query).fetchall():
            is_new = was_shown is None
            phrases = phrases_in(text, source_key) if is_anything_closed or not is_new else set()
            if not is_new and phrases.isdisjoint(self._changed_phrases):
                continue
            is_shown = not self._names_closed_unit(phrases)
            self.db.execute("UPDATE reference SET shown = ? WHERE rowid = ?", [is_shown, row_id])
            if is_shown and not was_shown:
                changes.added.append(reference_lines)
            elif was_shown and not is_shown:
                changes.removed.append(reference_lines)
        return changes


def _without_relations(record: Block, nodes: set[str]) -> str:
    """Return the lines of an authority record without its relations to these nodes."""

    def leads_to_node(triple: Triple) -> bool:
        _, _, term = triple
        return term in nodes

    return without_statements(record, leads_to_node).own
