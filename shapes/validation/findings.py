"""A finding, its message, and which findings only follow from others."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from faszikel.shapes.profiles.rules import Rule

_PLACEHOLDER = re.compile(r"\{[?$](\w+)\}")


class FindingLocation(NamedTuple):
    """A unit or an authority record, or a source as a whole."""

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
    value: str  # of the same field; "" if that is its name
    line: int | None
    finding_aid: str  # "" if it is the same one


class Finding(NamedTuple):
    rule: str
    place: FindingLocation
    field: str  # "" if it is about none
    value: str | None
    suggestion: str | None
    component: str
    variables: tuple[tuple[str, str], ...] = ()  # for the placeholders of the rule's message
    other: OtherUnit | None = None


def message_of(rule: Rule, language: str, finding: Finding | None = None) -> str:
    """Without a finding, the message as it holds for all of them."""
    message = rule.messages[language]
    if "{" not in message:
        return message
    known = (
        {"value": finding.value, "suggestion": finding.suggestion, **dict(finding.variables)}
        if finding
        else {}
    )
    return _PLACEHOLDER.sub(lambda match: known.get(match[1]) or "…", message)


def without_consequences(findings: list[Finding], rules: Mapping[str, Rule]) -> list[Finding]:
    """One fault, one finding: leaves out what another finding on the same unit suppresses."""
    causes: dict[str, list[Finding]] = defaultdict(list)
    for finding in findings:
        if rules[finding.rule].suppresses:
            causes[finding.place.node].append(finding)

    def follows(finding: Finding, cause: Finding) -> bool:
        if finding.rule not in rules[cause.rule].suppresses:
            return False
        # Of two rules that suppress each other, one must stay.
        if cause.rule in rules[finding.rule].suppresses and finding.rule <= cause.rule:
            return False
        if finding.field != cause.field:
            return len(rules[finding.rule].fields) < 2 or finding.value is None
        one, other = finding.value or "", cause.value or ""
        return one in other or other in one

    return [f for f in findings if not any(follows(f, cause) for cause in causes.get(f.place.node, ()))]
