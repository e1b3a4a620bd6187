"""What a report says of one source: its findings at the chosen depth, without consequences and waived ones."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence, Set
from typing import NamedTuple

from faszikel.shapes.profiles.rules import Rule
from faszikel.shapes.validation.findings import Finding, message_of, without_consequences
from faszikel.shapes.validation.source_result import SourceResult

# In fewer units than this, an absent field may be a slip in each, and listing them costs little.
FOLD_FROM = 10
# Why findings are shown as one:
NO_COLUMN = "no column"  # the table has none for the field
LACKING = "lacking"  # no unit of that level has the field
MOSTLY = "mostly"  # nine units in ten lack it
HABIT = "habit"  # the rule asks for it
OTHER = "other"  # most of the source contradicts one unit
GroupingKey = tuple[str, str, object]  # one of these, the rule, and what the findings have in common


class FindingGroup(NamedTuple):
    """One finding; or all that a rule finds in a source for one reason."""

    source: SourceResult
    rule: Rule
    findings: Sequence[Finding]
    column: str | None  # the table's own heading
    fold: str = ""

    @property
    def is_folded(self) -> bool:
        return bool(self.fold)

    def singly(self) -> list["FindingGroup"]:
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
    entries: list[FindingGroup]
    depths: list[DescriptionDepth]
    waived: int


def _entries(source: SourceResult, findings: list[Finding]) -> Iterator[FindingGroup]:
    rules, headings = source.book.rules, source.headings

    def reason(finding: Finding) -> GroupingKey | None:
        field = finding.field
        if finding.value is None and field and finding.place.level not in source.stated.get(field, ()):
            has_no_column = source.columns and field not in headings and field not in source.stated
            return NO_COLUMN if has_no_column else LACKING, finding.rule, field
        if rules[finding.rule].folds:
            return HABIT, finding.rule, field
        if finding.value is None and field:
            return MOSTLY, finding.rule, field
        return (OTHER, finding.rule, finding.other) if finding.other else None

    fewest = {
        NO_COLUMN: 2,  # there is no cell that could be marked, however few the rows
        LACKING: FOLD_FROM,
        MOSTLY: max(10 * FOLD_FROM, source.units * 9 // 10),
        HABIT: FOLD_FROM,
        OTHER: max(FOLD_FROM, source.units // 2 + 1),
    }
    reasons = list(map(reason, findings))
    folded: dict[GroupingKey, list[Finding]] = {
        key: [] for key, count in Counter(reasons).items() if key and count >= fewest[key[0]]
    }
    singles: list[Finding] = []
    for key, finding in zip(reasons, findings, strict=True):
        (folded.get(key, singles) if key else singles).append(finding)
    for (fold, rule, _), found in folded.items():
        yield FindingGroup(source, rules[rule], found, headings.get(found[0].field), fold)
    yield from (FindingGroup(source, rules[f.rule], (f,), headings.get(f.field)) for f in singles)


def _depths(source: SourceResult, findings: list[Finding]) -> Iterator[DescriptionDepth]:
    book = source.book
    if not book.depths:
        return
    units: dict[str, dict[Rule, set[str]]] = {}
    for finding in findings:
        if (rule := book.rules[finding.rule]).depth and rule.severity != "info":
            units.setdefault(finding.place.finding_aid, {}).setdefault(rule, set()).add(finding.place.node)
    for name in source.finding_aids:
        found, reached = units.get(name, {}), None
        for depth in book.depths:
            if missing := [(rule, len(nodes)) for rule, nodes in found.items() if rule.depth == depth]:
                yield DescriptionDepth(
                    source, name, reached, depth, sorted(missing, key=lambda m: (-m[1], m[0].id))
                )
                break
            reached = depth
        else:
            yield DescriptionDepth(source, name, reached, None, [])


def judge(
    source: SourceResult, wanted: Set[str], reported: Set[str], is_waived: Callable[[Finding, str], bool]
) -> SourceFindings:
    """`wanted` are the rules of the depth, and `reported` those that another profile has reported on."""
    findings = [*source.findings, *source.spanning]
    if source.spanning:
        findings.sort(key=lambda finding: (finding.place.sheet, finding.place.line or 0))
    found = without_consequences([f for f in findings if f.rule in wanted], source.book.rules)
    found = [finding for finding in found if finding.rule not in reported]
    shown = [finding for finding in found if not is_waived(finding, source.key)]
    return SourceFindings(
        list(_entries(source, shown)), list(_depths(source, findings)), len(found) - len(shown)
    )
