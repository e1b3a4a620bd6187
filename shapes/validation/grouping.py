"""Chooses the findings that a report shows for one source, and folds those with a common cause into one group."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence, Set
from typing import NamedTuple

from faszikel.shapes.profiles.rules import Rule
from faszikel.shapes.validation.findings import Finding, message_of, without_consequences
from faszikel.shapes.validation.source_result import SourceResult

# Fewer findings than this are listed singly: each may be a mistake of its own, and the list is short.
FOLD_FROM = 10
# The reasons for folding findings into one group:
NO_COLUMN = "no column"  # the table has no column for the field
LACKING = "lacking"  # no unit of that level has the field
MOSTLY = "mostly"  # nine units in ten lack the field
HABIT = "habit"  # the rule says that its findings are to be folded
OTHER = "other"  # most of the source contradicts one unit
GroupingKey = tuple[str, str, object]  # the reason, the rule, and what the findings have in common


class FindingGroup(NamedTuple):
    """One finding, or all that a rule finds in a source for one reason. A report shows a group as one entry."""

    source: SourceResult
    rule: Rule
    findings: Sequence[Finding]
    column: str | None  # the table's own heading
    fold: str = ""  # the reason for folding; empty for a single finding

    @property
    def is_folded(self) -> bool:
        return bool(self.fold)

    def unfold(self) -> list["FindingGroup"]:
        """Return a group for each of the findings."""
        return [self._replace(findings=(finding,), fold="") for finding in self.findings]

    def message(self, language: str) -> str:
        return message_of(self.rule, language, None if self.is_folded else self.findings[0])


class DescriptionDepth(NamedTuple):
    """How deeply one finding aid is described."""

    source: SourceResult
    finding_aid: str
    reached: str | None
    next: str | None
    missing: list[tuple[Rule, int]]  # for the next depth: each rule, and the units that it finds


class SourceFindings(NamedTuple):
    groups: list[FindingGroup]
    depths: list[DescriptionDepth]
    waived: int


def _grouping_key(
    source: SourceResult, rule: Rule, finding: Finding, headings: Set[str]
) -> GroupingKey | None:
    """Return the group into which a finding could be folded, or None if it always stands alone."""
    field = finding.field
    is_missing = finding.value is None and field != ""
    if is_missing and finding.place.level not in source.stated.get(field, ()):
        has_no_column = source.columns and field not in headings and field not in source.stated
        return NO_COLUMN if has_no_column else LACKING, rule.id, field
    if rule.folds:
        return HABIT, rule.id, field
    if is_missing:
        return MOSTLY, rule.id, field
    if finding.other:
        return OTHER, rule.id, finding.other
    return None


def _make_groups(source: SourceResult, findings: list[Finding]) -> Iterator[FindingGroup]:
    """Yield the folded groups first, and then the single findings."""
    rules, headings = source.book.rules, source.headings
    smallest_group = {
        NO_COLUMN: 2,  # however few the rows, there is no cell that could be marked
        LACKING: FOLD_FROM,
        MOSTLY: max(10 * FOLD_FROM, source.units * 9 // 10),
        HABIT: FOLD_FROM,
        OTHER: max(FOLD_FROM, source.units // 2 + 1),
    }
    fields_with_column = headings.keys()
    keys = [_grouping_key(source, rules[finding.rule], finding, fields_with_column) for finding in findings]
    folded: dict[GroupingKey, list[Finding]] = {
        key: [] for key, count in Counter(keys).items() if key and count >= smallest_group[key[0]]
    }
    singles: list[Finding] = []
    for key, finding in zip(keys, findings, strict=True):
        if key in folded:
            folded[key].append(finding)
        else:
            singles.append(finding)
    for (reason, rule_id, _), members in folded.items():
        yield FindingGroup(source, rules[rule_id], members, headings.get(members[0].field), reason)
    for finding in singles:
        yield FindingGroup(source, rules[finding.rule], (finding,), headings.get(finding.field))


def _measure_depth(
    source: SourceResult, finding_aid: str, units_by_rule: dict[Rule, set[str]]
) -> DescriptionDepth:
    """Return the last depth of description before the first one at which a rule has findings."""
    reached = None
    for depth in source.book.depths:
        missing = [(rule, len(units)) for rule, units in units_by_rule.items() if rule.depth == depth]
        if missing:
            missing.sort(key=lambda pair: (-pair[1], pair[0].id))
            return DescriptionDepth(source, finding_aid, reached, depth, missing)
        reached = depth
    return DescriptionDepth(source, finding_aid, reached, None, [])


def _measure_depths(source: SourceResult, findings: list[Finding]) -> list[DescriptionDepth]:
    book = source.book
    if not book.depths:
        return []
    by_finding_aid: dict[str, dict[Rule, set[str]]] = {}
    for finding in findings:
        rule = book.rules[finding.rule]
        if rule.depth and rule.severity != "info":
            units_by_rule = by_finding_aid.setdefault(finding.place.finding_aid, {})
            units_by_rule.setdefault(rule, set()).add(finding.place.node)
    return [_measure_depth(source, name, by_finding_aid.get(name, {})) for name in source.finding_aids]


def group_findings(
    source: SourceResult, wanted: Set[str], reported: Set[str], is_waived: Callable[[Finding, str], bool]
) -> SourceFindings:
    """Group a source's findings, without consequences and waived findings.

    `wanted` are the ids of the rules at the chosen depth. `reported` are those that another profile has reported on.
    """
    findings = [*source.findings, *source.cross_source_findings]
    if source.cross_source_findings:
        findings.sort(key=lambda finding: (finding.place.sheet, finding.place.line or 0))
    at_depth = [finding for finding in findings if finding.rule in wanted]
    new = [
        finding
        for finding in without_consequences(at_depth, source.book.rules)
        if finding.rule not in reported
    ]
    shown = [finding for finding in new if not is_waived(finding, source.key)]
    groups = list(_make_groups(source, shown))
    return SourceFindings(groups, _measure_depths(source, findings), waived=len(new) - len(shown))
