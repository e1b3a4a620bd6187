"""A finding, its message, and which findings only follow from others."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from faszikel.shapes.profiles.rules import Rule

_PLACEHOLDER = re.compile(r"\{[?$](\w+)\}")


class FindingLocation(NamedTuple):
    """Where a finding is: at a unit, an authority record, or a source as a whole."""

    node: str  # under the neutral base
    reference: str | None
    title: str | None
    line: int | None
    sheet: str
    finding_aid: str  # the topmost unit's code and title
    level: str


class OtherUnit(NamedTuple):
    """The unit that a finding's unit contradicts or repeats."""

    name: str
    value: str  # its value of the same field; "" if that equals `name`
    line: int | None
    finding_aid: str  # "" if both units are in the same finding aid


class Finding(NamedTuple):
    rule: str
    place: FindingLocation
    field: str  # "" if the finding is about no single field
    value: str | None
    suggestion: str | None
    component: str
    variables: tuple[tuple[str, str], ...] = ()  # for the placeholders of the rule's message
    other: OtherUnit | None = None


def message_of(rule: Rule, language: str, finding: Finding | None = None) -> str:
    """Return a rule's message, filled in from a finding. Without a finding, each placeholder becomes "…"."""
    message = rule.messages[language]
    if "{" not in message:
        return message
    values: dict[str, str | None] = {}
    if finding:
        values = {"value": finding.value, "suggestion": finding.suggestion, **dict(finding.variables)}
    return _PLACEHOLDER.sub(lambda match: values.get(match[1]) or "…", message)


def _follows_from(finding: Finding, cause: Finding, rules: Mapping[str, Rule]) -> bool:
    """True if `finding` only repeats the fault that `cause`, a finding on the same unit, reports."""
    rule = rules[finding.rule]
    if finding.rule not in rules[cause.rule].suppresses:
        return False
    # Of two rules that suppress each other, one must stay.
    if cause.rule in rule.suppresses and finding.rule <= cause.rule:
        return False
    if finding.field != cause.field:
        # A rule for several fields may have found a wrong value of its own in another field.
        return len(rule.fields) < 2 or finding.value is None
    value, causing_value = finding.value or "", cause.value or ""
    return value in causing_value or causing_value in value


def without_consequences(findings: list[Finding], rules: Mapping[str, Rule]) -> list[Finding]:
    """Leave out each finding that another on the same unit suppresses, so that one fault gives one finding."""
    causes_by_node: dict[str, list[Finding]] = defaultdict(list)
    for finding in findings:
        if rules[finding.rule].suppresses:
            causes_by_node[finding.place.node].append(finding)
    return [
        finding
        for finding in findings
        if not any(
            _follows_from(finding, cause, rules) for cause in causes_by_node.get(finding.place.node, ())
        )
    ]
