"""Reads the decisions about entities and their GND records from decisions/, and computes their combined effect."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Protocol, TypeVar

from faszikel.core.errors import InputError
from faszikel.core.i18n import tr
from faszikel.ontology.gnd_records import GndRecord, record_from_json
from faszikel.ontology.keys import gnd_key, make_key
from faszikel.ontology.rdf.ntriples import key_of

T = TypeVar("T")

DECISIONS_FILE = "entities.jsonl"
GND_RECORDS_FILE = "gnd-records.jsonl"
LINK, REJECT, MERGE, SPLIT, UNDO = ACTIONS = "link", "reject", "merge", "split", "undo"


class LogEntry(Protocol):
    """What the lines of all logs of decisions have in common."""

    @property
    def id(self) -> str: ...
    @property
    def action(self) -> str: ...
    @property
    def target(self) -> str: ...
    def _asdict(self) -> dict[str, Any]: ...


D = TypeVar("D", bound=LogEntry)


class Decision(NamedTuple):
    """One line of the log. The names of these fields are the keys in the file."""

    id: str
    when: str
    by: str
    action: str
    node: str  # such as "agent/3f9c0a61d2b84e7a5c10"
    target: str  # a GND id; the node merged into, or split off; for an undo, the id of a decision
    name: str = ""  # the node's name at the time, for people who read the file
    reason: str = ""
    units: tuple[str, ...] = ()  # the keys of the units that a split moves to the new node


def read_json_lines(path: Path, parse: Callable[[dict[str, Any]], T]) -> list[T]:
    """Return the parsed object of each line. A missing file has none."""
    if not path.exists():
        return []
    parsed = []
    for number, line in enumerate(path.read_bytes().split(b"\n"), 1):
        try:
            if line.strip():
                parsed.append(parse(json.loads(line.decode("utf-8-sig"))))
        except (ValueError, TypeError, AttributeError):
            cause = tr("The line is damaged. Restore the file from a backup, or delete the line.")
            raise InputError(path, cause, number) from None
    return parsed


def are_strings(*values: object) -> bool:
    return all(isinstance(value, str) for value in values)


def _parse_decision(values: dict[str, Any]) -> Decision:
    decision = Decision(**values)._replace(units=tuple(values.get("units", ())))
    *texts, units = decision
    if decision.action not in ACTIONS or not are_strings(*texts, *units):
        raise ValueError(decision)
    return decision


def _parse_gnd_record(values: dict[str, Any]) -> GndRecord:
    record = record_from_json(values)
    texts = [record.id, record.kind, record.name, record.begin, record.end]
    related_texts = (text for relation in record.related for text in relation)
    if not are_strings(*texts, *record.variants, *record.former_ids, *related_texts):
        raise ValueError(record)
    return record


def read_decisions(folder: Path) -> list[Decision]:
    """Return all decisions, oldest first, including those that were undone."""
    return read_json_lines(folder / DECISIONS_FILE, _parse_decision)


def read_records(folder: Path) -> dict[str, GndRecord]:
    """Return the stored GND records by their ids."""
    return {record.id: record for record in read_json_lines(folder / GND_RECORDS_FILE, _parse_gnd_record)}


def in_force(decisions: list[D]) -> list[D]:
    """Return the decisions that have not been undone, without the undo entries themselves."""
    undone = {decision.target for decision in decisions if decision.action == UNDO}
    return [decision for decision in decisions if decision.action != UNDO and decision.id not in undone]


class NodeSplit(NamedTuple):
    """A split: wherever these units mention one of `keys`, they mention the node `into` instead."""

    keys: frozenset[str]  # of the nodes that were merged with each other at the time
    units: frozenset[str]
    into: str


@dataclass
class DecisionEffects:
    """The combined effect of all decisions in force. Nodes are given by their keys."""

    records: Mapping[str, GndRecord] = field(default_factory=dict)  # by the key of each present and former id
    moved: dict[str, str] = field(default_factory=dict)  # each replaced node, to the node that replaces it
    members: dict[str, list[str]] = field(default_factory=dict)  # the reverse of `moved`
    links: dict[str, str] = field(default_factory=dict)  # each linked node, to the GND id as it was decided
    merged: set[str] = field(default_factory=set)  # the nodes on both sides of a steward's merge
    splits: list[NodeSplit] = field(default_factory=list)

    def current(self, key: str) -> str:
        """Return the key of the node that has replaced this one, or else the key itself."""
        return self.moved.get(key, key)

    def group(self, key: str) -> list[str]:
        """Return the keys of all nodes that stand for the same entity as this one, the current node first."""
        current = self.current(key)
        return [current, *self.members.get(current, ())]

    def move_group(self, key: str, into: str) -> None:
        """Replace a node, and all nodes merged with it, by the current node of `into`."""
        old, new = self.current(key), self.current(into)
        if old != new:
            group = [old, *self.members.pop(old, ())]
            self.members.setdefault(new, []).extend(group)
            self.moved.update(dict.fromkeys(group, new))

    @property
    def sorted_splits(self) -> list[tuple[list[str], list[str], str]]:
        """The splits with their sets sorted, so that a fingerprint of them is the same in every process."""
        return [(sorted(split.keys), sorted(split.units), split.into) for split in self.splits]

    @property
    def fingerprint(self) -> str:
        """A hash of everything here but the GND records."""
        return make_key(repr((self.moved, self.links, sorted(self.merged), self.sorted_splits)))


def compute_effects(decisions: list[Decision], records: Iterable[GndRecord]) -> DecisionEffects:
    """Apply the decisions in force in their order, and then the merges that the GND itself has made."""
    by_key = {gnd_key(record.id): record for record in records}
    by_key |= {gnd_key(former): record for record in list(by_key.values()) for former in record.former_ids}
    effects = DecisionEffects(by_key)
    for decision in in_force(decisions):
        key = key_of(decision.node)
        if decision.action == LINK:
            effects.links.update(dict.fromkeys(effects.group(key), decision.target))
            effects.move_group(key, gnd_key(decision.target))
        elif decision.action == MERGE:
            effects.move_group(key, key_of(decision.target))
            effects.merged.update(effects.group(key))
        elif decision.action == SPLIT:
            keys, units = frozenset(effects.group(key)), frozenset(decision.units)
            effects.splits.append(NodeSplit(keys, units, key_of(decision.target)))
    # The GND's merges come last, so that they do not change what a decision meant when it was made.
    for key, record in by_key.items():
        effects.move_group(key, gnd_key(record.id))
    return effects
