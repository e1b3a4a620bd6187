"""Writes decisions, and the GND records that they need, to decisions/."""

import json
import os
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from faszikel.catalogue.decisions.log import (
    DECISIONS,
    LINK,
    RECORDS,
    REJECT,
    SPLIT,
    Decision,
    DecisionEffects,
    in_force,
    outcome_of,
    read_decisions,
    read_records,
)
from faszikel.catalogue.folder import Catalogue
from faszikel.core.atomic_write import replace_file
from faszikel.core.errors import FaszikelError
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.keys import gnd_key
from faszikel.ontology.rdf.ntriples import key_of

AUTOMATIC = "faszikel gnd link"


def decision(
    by: str, action: str, node: str, target: str, name: str = "", reason: str = "", units: Sequence[str] = ()
) -> Decision:
    if not by.strip():
        raise FaszikelError("A decision needs the name of the person who makes it.")
    now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    # The letter keeps a spreadsheet from reading the id as a number.
    return Decision(
        f"d{os.urandom(5).hex()}", now, by.strip(), action, node, target, name, reason, tuple(units)
    )


def _line(made: Decision) -> bytes:
    stated = {name: value for name, value in made._asdict().items() if value}
    return f"{json.dumps(stated, ensure_ascii=False)}\n".encode("utf-8", "replace")


def keep_records(catalogue: Catalogue, records: Iterable[GndRecord]) -> None:
    with catalogue.writing():
        before = read_records(catalogue.decisions)
        now = dict(before)
        for record in records:
            # A source may still state an id that the GND has merged, whether or not its record lists it.
            absorbed = [now.pop(known) for known in (record.id, *record.former_ids) if known in now]
            former = {*record.former_ids, *(other for old in absorbed for other in old.former_ids)}
            now[record.id] = record._replace(former_ids=tuple(sorted(former - {record.id})))
        merged = {former for record in now.values() for former in record.former_ids}
        now = {gnd_id: record for gnd_id, record in now.items() if gnd_id not in merged}
        if now != before:
            with replace_file(catalogue.decisions / RECORDS) as stream:
                stream.writelines(f"{now[key].as_json()}\n".encode("utf-8", "replace") for key in sorted(now))


def append(catalogue: Catalogue, decisions: Sequence[Decision], records: Sequence[GndRecord] = ()) -> None:
    """The records go first: without their decisions they show nowhere."""
    path = catalogue.decisions / DECISIONS
    with catalogue.writing():
        if records:
            keep_records(catalogue, records)
        if decisions:
            before = path.read_bytes().rstrip() if path.exists() else b""
            with replace_file(path) as stream:
                stream.writelines([before + b"\n" if before else b"", *map(_line, decisions)])


class LinkState(NamedTuple):
    """What the decisions so far mean for further ones. Nodes are known by their keys."""

    outcome: DecisionEffects
    rejections: set[tuple[str, str]]  # of the present node and of the GND record's node
    overruled: set[str]  # a steward has split them or taken a link back, so no link is made unasked

    def link_of(self, node: str) -> str:
        links = self.outcome.links
        return next((links[key] for key in self.outcome.group(key_of(node)) if key in links), "")

    def is_open(self, node: str) -> bool:
        return key_of(node) not in self.outcome.moved and not self.link_of(node)

    def rejects(self, node: str, gnd_id: str) -> bool:
        current = self.outcome.current
        return bool(self.rejections) and (current(key_of(node)), current(gnd_key(gnd_id))) in self.rejections


def standing(catalogue: Catalogue) -> LinkState:
    decisions = read_decisions(catalogue.decisions)
    outcome = outcome_of(decisions, read_records(catalogue.decisions).values())
    valid = in_force(decisions)
    current, kept = outcome.current, {made.id for made in valid}
    rejections = {
        (current(key_of(made.node)), current(gnd_key(made.target))) for made in valid if made.action == REJECT
    }
    overruled = [made.node for made in decisions if made.action == LINK and made.id not in kept]
    overruled += [node for made in valid if made.action == SPLIT for node in (made.node, made.target)]
    return LinkState(outcome, rejections, {current(key_of(node)) for node in overruled})
