"""Reads and writes the decisions about access: answers to questions, closings and releases."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from faszikel.catalogue.decisions.log import UNDO, are_strings, in_force, read_json_lines
from faszikel.catalogue.decisions.log_writer import append_lines, sign_decision
from faszikel.catalogue.folder import Catalogue
from faszikel.shapes.access.days import FOREVER
from faszikel.shapes.access.headings.answers import parse_heading_answer
from faszikel.shapes.access.questions import Answers, is_unit_answer

ACCESS_FILE = "access.jsonl"
ANSWER, CLOSE, RELEASE = "answer", "close", "release"


class AccessDecision(NamedTuple):
    """One line of the log. The names of these fields are the keys in the file."""

    id: str
    when: str
    by: str
    action: str
    target: (
        str  # the id of a question; a reference code; the key of a source; for an undo, the id of a decision
    )
    value: str = ""  # the answer; for a closing, its last day, if it has one
    kind: str = ""  # of the question
    name: str = ""  # the wording, the title or the file at the time, for people who read the log
    reason: str = ""
    units: tuple[str, ...] = ()  # for a closing, the keys of the units that had the code
    sources: tuple[str, ...] = ()  # and the keys of their sources

    @property
    def last_closed_day(self) -> date:
        return date.fromisoformat(self.value) if self.value else FOREVER


def make_access_decision(by: str, action: str, target: str, **details: Any) -> AccessDecision:
    """Return a decision with a new id and the present time. It is not written yet."""
    return AccessDecision(*sign_decision(by), action, target, **details)


def _parse_decision(values: dict[str, Any]) -> AccessDecision:
    lists: dict[str, Any] = {name: tuple(values.get(name, ())) for name in ("units", "sources")}
    decision = AccessDecision(**values | lists)
    *texts, units, sources = decision
    if decision.action not in (ANSWER, CLOSE, RELEASE, UNDO) or not are_strings(*texts, *units, *sources):
        raise ValueError(decision)
    if decision.action == CLOSE:
        _ = decision.last_closed_day
    if decision.action == ANSWER and not (
        is_unit_answer(decision.value) or parse_heading_answer(decision.value)
    ):
        raise ValueError(decision)
    return decision


def read_access_decisions(folder: Path) -> list[AccessDecision]:
    """Return the decisions in force, oldest first."""
    return in_force(read_json_lines(folder / ACCESS_FILE, _parse_decision))


def append_access_decisions(catalogue: Catalogue, decisions: Sequence[AccessDecision]) -> None:
    append_lines(catalogue, catalogue.decisions / ACCESS_FILE, decisions)


def answers_in(decisions: Sequence[AccessDecision]) -> Answers:
    """Return the answers among the decisions. Of several to one question, the last counts."""
    return Answers({decision.target: decision.value for decision in decisions if decision.action == ANSWER})
