"""The two files in decisions/ on agents, places and subjects, and what they add up to."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from faszikel.core.errors import InputError
from faszikel.ontology.gnd_records import GndRecord, record_from
from faszikel.ontology.keys import gnd_key, make_key
from faszikel.ontology.rdf.ntriples import key_of

T = TypeVar("T")

DECISIONS = "entities.jsonl"
RECORDS = "gnd-records.jsonl"
LINK, REJECT, MERGE, SPLIT, UNDO = ACTIONS = "link", "reject", "merge", "split", "undo"


class Decision(NamedTuple):
    id: str
    when: str
    by: str
    action: str
    node: str  # such as "agent/3f9c0a61d2b84e7a5c10"
    target: str  # a GND id; the node merged into, or split off; for an undo, the id of a decision
    name: str = ""  # the node's at the time, for people who read the file
    reason: str = ""
    units: tuple[str, ...] = ()  # the keys of those that a split takes along


def _read(path: Path, make: Callable[[dict[str, Any]], T]) -> list[T]:
    found = []
    for number, line in enumerate(path.read_bytes().split(b"\n") if path.exists() else (), 1):
        try:
            if line.strip():
                found.append(make(json.loads(line.decode("utf-8-sig"))))
        except (ValueError, TypeError, AttributeError):
            raise InputError(
                path, "The line is damaged. Restore the file from a backup, or delete the line.", number
            ) from None
    return found


def _are_texts(*values: object) -> bool:
    return all(isinstance(value, str) for value in values)


def _decision(stated: dict[str, Any]) -> Decision:
    decision = Decision(**stated)._replace(units=tuple(stated.get("units", ())))
    if decision.action not in ACTIONS or not _are_texts(*decision[:-1], *decision.units):
        raise ValueError(decision)
    return decision


def _record(stated: dict[str, Any]) -> GndRecord:
    record = record_from(stated)
    texts = (
        record.id,
        record.kind,
        record.name,
        record.begin,
        record.end,
        *record.variants,
        *record.former_ids,
    )
    if not _are_texts(*texts, *(text for related in record.related for text in related)):
        raise ValueError(record)
    return record


def read_decisions(folder: Path) -> list[Decision]:
    return _read(folder / DECISIONS, _decision)


def read_records(folder: Path) -> dict[str, GndRecord]:
    return {record.id: record for record in _read(folder / RECORDS, _record)}


def in_force(decisions: list[Decision]) -> list[Decision]:
    undone = {decision.target for decision in decisions if decision.action == UNDO}
    return [decision for decision in decisions if decision.action != UNDO and decision.id not in undone]


class NodeSplit(NamedTuple):
    keys: frozenset[str]  # of the nodes that were one at the time
    units: frozenset[str]
    into: str


@dataclass
class DecisionEffects:
    """Nodes are known by their keys here."""

    records: Mapping[str, GndRecord] = field(default_factory=dict)  # by the key of each present and former id
    moved: dict[str, str] = field(default_factory=dict)  # to the node that has taken its place
    members: dict[str, list[str]] = field(default_factory=dict)  # the reverse
    links: dict[str, str] = field(default_factory=dict)  # to the GND id, as decided
    merged: set[str] = field(default_factory=set)  # those that a steward has merged, either way
    splits: list[NodeSplit] = field(default_factory=list)

    def current(self, key: str) -> str:
        return self.moved.get(key, key)

    def group(self, key: str) -> list[str]:
        """All that are one with it, the present node first."""
        return [key := self.current(key), *self.members.get(key, ())]

    def join(self, key: str, into: str) -> None:
        leaving, into = self.group(key), self.current(into)
        if leaving[0] != into:
            self.members.pop(leaving[0], None)
            self.members.setdefault(into, []).extend(leaving)
            self.moved.update(dict.fromkeys(leaving, into))

    @property
    def fingerprint(self) -> str:
        splits = [(sorted(split.keys), sorted(split.units), split.into) for split in self.splits]
        return make_key(repr((self.moved, self.links, sorted(self.merged), splits)))


def outcome_of(decisions: list[Decision], records: Iterable[GndRecord]) -> DecisionEffects:
    by_key = {gnd_key(record.id): record for record in records}
    by_key |= {gnd_key(former): record for record in list(by_key.values()) for former in record.former_ids}
    outcome = DecisionEffects(by_key)
    for decision in in_force(decisions):
        key = key_of(decision.node)
        if decision.action == LINK:
            outcome.links.update(dict.fromkeys(outcome.group(key), decision.target))
            outcome.join(key, gnd_key(decision.target))
        elif decision.action == MERGE:
            outcome.join(key, key_of(decision.target))
            outcome.merged.update(outcome.group(key))
        elif decision.action == SPLIT:
            split = NodeSplit(
                frozenset(outcome.group(key)), frozenset(decision.units), key_of(decision.target)
            )
            outcome.splits.append(split)
    # Last, so that the GND's own merges do not change what a decision meant when it was made.
    for key, record in by_key.items():
        outcome.join(key, gnd_key(record.id))
    return outcome
