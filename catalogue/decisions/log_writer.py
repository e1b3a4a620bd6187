"""Writes decisions, and the GND records that they need, to decisions/."""

import json
import os
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from faszikel.catalogue.decisions.log import (
    DECISIONS_FILE,
    GND_RECORDS_FILE,
    LINK,
    REJECT,
    SPLIT,
    Decision,
    DecisionEffects,
    LogEntry,
    compute_effects,
    in_force,
    read_decisions,
    read_records,
)
from faszikel.catalogue.folder import Catalogue
from faszikel.core.atomic_write import replace_file
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.keys import gnd_key
from faszikel.ontology.rdf.ntriples import key_of

AUTOMATIC = "faszikel gnd link"  # stored in place of a person's name, and so never translated


def sign_decision(by: str) -> tuple[str, str, str]:
    """Return the first three values of a new decision: its id, the present time, and who makes it."""
    if not by.strip():
        raise FaszikelError(tr("A decision needs the name of the person who makes it."))
    now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    new_id = f"d{os.urandom(5).hex()}"  # the letter keeps a spreadsheet from reading the id as a number
    return new_id, now, by.strip()


def make_decision(
    by: str, action: str, node: str, target: str, name: str = "", reason: str = "", units: Sequence[str] = ()
) -> Decision:
    """Return a decision with a new id and the present time. It is not written yet."""
    return Decision(*sign_decision(by), action, node, target, name, reason, tuple(units))


def _encode_line(entry: LogEntry) -> bytes:
    values = {name: value for name, value in entry._asdict().items() if value}
    return f"{json.dumps(values, ensure_ascii=False)}\n".encode("utf-8", "replace")


def append_lines(catalogue: Catalogue, path: Path, entries: Sequence[LogEntry]) -> None:
    """Add entries to a log: all of them, or none."""
    if not entries:
        return
    with catalogue.writing():
        earlier_lines = path.read_bytes().rstrip() if path.exists() else b""
        with replace_file(path) as stream:
            if earlier_lines:
                stream.write(earlier_lines + b"\n")
            stream.writelines(map(_encode_line, entries))


def _with_new_records(stored: dict[str, GndRecord], new: Iterable[GndRecord]) -> dict[str, GndRecord]:
    """Return the stored records with the new ones added, less those that the GND has merged into another."""
    by_id = dict(stored)
    for record in new:
        # Every former id is kept: a source may still state it, even if the GND's record no longer lists it.
        former_ids = set(record.former_ids)
        for gnd_id in (record.id, *record.former_ids):
            if gnd_id in by_id:
                former_ids.update(by_id.pop(gnd_id).former_ids)
        by_id[record.id] = record._replace(former_ids=tuple(sorted(former_ids - {record.id})))
    merged_ids = {former for record in by_id.values() for former in record.former_ids}
    return {gnd_id: record for gnd_id, record in by_id.items() if gnd_id not in merged_ids}


def store_gnd_records(catalogue: Catalogue, records: Iterable[GndRecord]) -> None:
    """Store GND records in place of their earlier versions. The file is written only if it changes."""
    with catalogue.writing():
        before = read_records(catalogue.decisions)
        after = _with_new_records(before, records)
        if after != before:
            with replace_file(catalogue.decisions / GND_RECORDS_FILE) as stream:
                for gnd_id in sorted(after):
                    stream.write(f"{after[gnd_id].as_json()}\n".encode("utf-8", "replace"))


def append_decisions(
    catalogue: Catalogue, decisions: Sequence[Decision], records: Sequence[GndRecord] = ()
) -> None:
    """Add decisions to the log, and store the GND records that they link to.

    The records are written first. If the command is killed in between, they show nowhere without their decisions.
    """
    with catalogue.writing():
        if records:
            store_gnd_records(catalogue, records)
        append_lines(catalogue, catalogue.decisions / DECISIONS_FILE, decisions)


class LinkState(NamedTuple):
    """What the decisions so far mean for further links. The sets hold the keys of current nodes."""

    effects: DecisionEffects
    rejections: set[tuple[str, str]]  # a node, and the node of the GND record that was rejected for it
    overruled: set[
        str
    ]  # a steward has split these nodes or undone their link, so none is linked automatically

    def link_of(self, node: str) -> str:
        """Return the GND id to which the node, or one merged with it, is linked. Return "" if there is none."""
        links = self.effects.links
        return next((links[key] for key in self.effects.group(key_of(node)) if key in links), "")

    def is_open(self, node: str) -> bool:
        """True if the node is neither linked nor replaced by another node."""
        return key_of(node) not in self.effects.moved and not self.link_of(node)

    def rejects(self, node: str, gnd_id: str) -> bool:
        """True if a steward has rejected this GND record for the node."""
        if not self.rejections:
            return False
        current = self.effects.current
        return (current(key_of(node)), current(gnd_key(gnd_id))) in self.rejections


def read_link_state(catalogue: Catalogue) -> LinkState:
    """Read the log, and return what its decisions mean for further links."""
    entries = read_decisions(catalogue.decisions)
    effects = compute_effects(entries, read_records(catalogue.decisions).values())
    valid_entries = in_force(entries)
    valid_ids = {entry.id for entry in valid_entries}
    rejections = set()
    overruled = [entry.node for entry in entries if entry.action == LINK and entry.id not in valid_ids]
    for entry in valid_entries:
        if entry.action == REJECT:
            rejections.add((effects.current(key_of(entry.node)), effects.current(gnd_key(entry.target))))
        elif entry.action == SPLIT:
            overruled += [entry.node, entry.target]
    return LinkState(effects, rejections, {effects.current(key_of(node)) for node in overruled})
