"""A report: the outcomes at the chosen depth, without consequences and waived findings. reports/ writes it out."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from faszikel.loaders.tables.grid import Sheet
from faszikel.ontology.namespaces import NEUTRAL_BASE
from faszikel.ontology.terms import key_of
from faszikel.shapes.findings import Finding, message_of, without_consequences
from faszikel.shapes.outcomes import Outcome
from faszikel.shapes.rules import SEVERITIES, Rule, Rulebook
from faszikel.shapes.waivers import Waiver, waived_by

# In fewer units than this, an absent field may be a slip in each, and listing them costs little.
FOLD_FROM = 10
# Why findings are shown as one:
NO_COLUMN = "no column"  # the table has none for the field
LACKING = "lacking"  # no unit of that level has the field
HABIT = "habit"  # the rule asks for it
OTHER = "other"  # most of the source contradicts one unit
Reason = tuple[str, str, object]  # one of these, the rule, and what the findings have in common


class Entry(NamedTuple):
    """One finding; or all that a rule finds in a source for one reason."""

    source: Outcome
    rule: Rule
    findings: Sequence[Finding]
    column: str | None  # the table's own heading
    fold: str = ""

    @property
    def is_folded(self) -> bool:
        return bool(self.fold)

    def singly(self) -> list["Entry"]:
        return [self._replace(findings=(finding,), fold="") for finding in self.findings]

    def message(self, language: str) -> str:
        return message_of(self.rule, language, None if self.is_folded else self.findings[0])


class Depth(NamedTuple):
    """How deeply one finding aid is described."""

    source: Outcome
    finding_aid: str
    reached: str | None
    next: str | None
    missing: list[tuple[Rule, int]]  # for the next depth: each rule, and the units that it finds


class Group(NamedTuple):
    rule: Rule
    entries: list[Entry]

    @property
    def findings(self) -> int:
        return sum(len(entry.findings) for entry in self.entries)


@dataclass(frozen=True)
class Report:
    sources: Sequence[Outcome]  # a source comes once for each profile
    entries: Sequence[Entry]
    depths: Sequence[Depth]
    waived: int
    base: str
    tables: Callable[[Outcome], list[Sheet]] = lambda source: []  # the sheets of a source that is a table
    notices: Sequence[str] = ()  # of the readers
    unread: Sequence[str] = ()  # for each file that could not be read, why

    @property
    def distinct_sources(self) -> list[Outcome]:
        return list({source.key: source for source in reversed(self.sources)}.values())[::-1]

    @property
    def units(self) -> int:
        return sum(source.units for source in self.distinct_sources)

    @property
    def books(self) -> list[Rulebook]:
        return list(dict.fromkeys(source.book for source in self.sources))

    @cached_property
    def counts(self) -> Mapping[str, int]:
        """The entries of each severity, the gravest first."""
        counted = Counter(entry.rule.severity for entry in self.entries)
        return {severity: counted[severity] for severity in SEVERITIES.values()}

    @cached_property
    def groups(self) -> list[Group]:
        """By rule: the gravest first, and within a severity the most frequent."""
        groups: dict[tuple[object, ...], Group] = {}
        for entry in self.entries:
            rule = entry.rule
            groups.setdefault((rule.id, rule.severity, rule.section), Group(rule, [])).entries.append(entry)
        order = list(SEVERITIES.values())
        return sorted(groups.values(), key=lambda g: (order.index(g.rule.severity), -g.findings, g.rule.id))

    def on_unit(self, unit: str) -> list[Entry]:
        """The findings on one unit, given by its key or IRI; also those that the report shows folded."""
        end = f"/{key_of(unit)}>"
        found = ((entry, f) for entry in self.entries for f in entry.findings if f.place.node.endswith(end))
        return [entry._replace(findings=(finding,), fold="") for entry, finding in found]

    def renamed(self, shown: Callable[[str], str]) -> "Report":
        """With the names of its files passed through `shown`."""
        new = {id(source): replace(source, file=shown(source.file)) for source in self.sources}
        old = {source.key: source for source in self.sources}
        return replace(
            self,
            sources=list(new.values()),
            entries=[entry._replace(source=new[id(entry.source)]) for entry in self.entries],
            depths=[depth._replace(source=new[id(depth.source)]) for depth in self.depths],
            tables=lambda source: self.tables(old[source.key]),
            notices=list(map(shown, self.notices)),
            unread=list(map(shown, self.unread)),
        )

    def iri(self, finding: Finding) -> str:
        return self.base + finding.place.node[len(NEUTRAL_BASE) + 1 : -1]


def _entries(source: Outcome, findings: list[Finding]) -> Iterator[Entry]:
    rules = source.book.rules
    headings = {name: heading for heading, name in reversed(source.columns) if name}

    def reason(finding: Finding) -> Reason | None:
        field = finding.field
        if finding.value is None and field and finding.place.level not in source.stated.get(field, ()):
            has_no_column = source.columns and field not in headings and field not in source.stated
            return NO_COLUMN if has_no_column else LACKING, finding.rule, field
        if rules[finding.rule].folds:
            return HABIT, finding.rule, field
        return (OTHER, finding.rule, finding.other) if finding.other else None

    fewest = {
        NO_COLUMN: 2,  # there is no cell that could be marked, however few the rows
        LACKING: FOLD_FROM,
        HABIT: FOLD_FROM,
        OTHER: max(FOLD_FROM, source.units // 2 + 1),
    }
    reasons = list(map(reason, findings))
    folded: dict[Reason, list[Finding]] = {
        key: [] for key, count in Counter(reasons).items() if key and count >= fewest[key[0]]
    }
    singles: list[Finding] = []
    for key, finding in zip(reasons, findings, strict=True):
        (folded.get(key, singles) if key else singles).append(finding)
    for (fold, rule, _), found in folded.items():
        yield Entry(source, rules[rule], found, headings.get(found[0].field), fold)
    yield from (Entry(source, rules[f.rule], (f,), headings.get(f.field)) for f in singles)


def _depths(source: Outcome) -> Iterator[Depth]:
    book = source.book
    if not book.depths:
        return
    units: dict[str, dict[Rule, set[str]]] = {}
    for finding in source.findings:
        if (rule := book.rules[finding.rule]).depth and rule.severity != "info":
            units.setdefault(finding.place.finding_aid, {}).setdefault(rule, set()).add(finding.place.node)
    for name in source.finding_aids:
        found, reached = units.get(name, {}), None
        for depth in book.depths:
            if missing := [(rule, len(nodes)) for rule, nodes in found.items() if rule.depth == depth]:
                yield Depth(source, name, reached, depth, sorted(missing, key=lambda m: (-m[1], m[0].id)))
                break
            reached = depth
        else:
            yield Depth(source, name, reached, None, [])


def make_report(outcomes: Sequence[Outcome], depth: str, waivers: Iterable[Waiver], base: str) -> Report:
    is_waived, waived = waived_by(waivers), 0
    entries: list[Entry] = []
    checked: dict[str, set[str]] = {}  # by source: where profiles share a rule, the first one reports on it
    for source in outcomes:
        book = source.book
        wanted = {rule.id for rule in book.rules_for(depth if depth in book.depths else book.default_depth)}
        found = without_consequences([f for f in source.findings if f.rule in wanted], book.rules)
        if done := checked.get(source.key):
            found = [finding for finding in found if finding.rule not in done]
        checked[source.key] = wanted | (done or set())
        shown = [finding for finding in found if not is_waived(finding, source.key)]
        waived += len(found) - len(shown)
        entries += _entries(source, shown)
    return Report(
        outcomes, entries, [found for source in outcomes for found in _depths(source)], waived, base
    )
