"""Filters a report's findings by severity, rule, source and words, and returns the page that a request asks for."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import PureWindowsPath
from typing import NamedTuple

from flask import request

from faszikel.shapes.validation.findings import Finding
from faszikel.shapes.validation.grouping import FindingGroup
from faszikel.shapes.validation.report import CheckReport, RuleFindings
from faszikel.shapes.validation.source_result import SourceResult
from faszikel.webapp.pages.paging import ListPage, requested_page

_ENTRIES_PER_PAGE = 50
_RULES_PER_PAGE = 25
_SAMPLES_PER_RULE = 3  # shown as long as no rule is chosen


class RuleSection(NamedTuple):
    """A rule's findings, and those of its entries that are on the page."""

    group: RuleFindings
    shown: Sequence[FindingGroup]


@dataclass(frozen=True)
class FindingsPage:
    """One page of findings, with the choices that its filters offer."""

    sections: list[RuleSection]
    page: ListPage
    severity_counts: Counter[str]  # not narrowed by the chosen severity
    has_folded: bool
    rule_choices: list[tuple[str, int]]  # each rule's id and its number of entries
    source_choices: list[tuple[str, str]]  # each source's key and name


def file_name(file: str) -> str:
    """Return the last part of a path, whether that was written on Windows or elsewhere."""
    return PureWindowsPath(file).name


def source_name(source: SourceResult) -> str:
    """Return the name of the source's only finding aid, or else of its file. Archivists know a file by its fonds."""
    names = list(source.finding_aids)
    return names[0] if len(names) == 1 and names[0] else file_name(source.file)


def narrow_entry(entry: FindingGroup, findings: Sequence[Finding]) -> FindingGroup:
    """Return an entry with only some of its findings. An entry with a single finding is no longer folded."""
    return entry._replace(findings=findings, fold=entry.fold if len(findings) > 1 else "")


def _filter_by_words(entries: Sequence[FindingGroup], words: list[str]) -> Iterator[FindingGroup]:
    """Yield the entries, each with only those of its findings that contain all the words."""
    for entry in entries:
        matches = []
        for finding in entry.findings:
            place = finding.place
            text = f"{place.reference or ''} {place.title or ''} {finding.value or ''} {place.finding_aid}"
            if all(map(text.casefold().__contains__, words)):
                matches.append(finding)
        if matches:
            yield narrow_entry(entry, matches)


def _page_of_rules(groups: list[RuleFindings]) -> tuple[list[RuleSection], ListPage]:
    """Return a page of rules, each with its first few entries."""
    page = requested_page(_RULES_PER_PAGE, len(groups))
    shown = groups[page.offset : page.offset + page.size]
    return [RuleSection(group, group.entries[:_SAMPLES_PER_RULE]) for group in shown], page


def _page_of_entries(groups: list[RuleFindings]) -> tuple[list[RuleSection], ListPage]:
    """Return a page of one rule's entries. A rule has several groups if profiles cite or weigh it differently."""
    page = requested_page(_ENTRIES_PER_PAGE, sum(len(group.entries) for group in groups))
    sections, start = [], page.offset
    for group in groups:
        if shown := group.entries[max(0, start) : max(0, start + page.size)]:
            sections.append(RuleSection(group, shown))
        start -= len(group.entries)
    return sections, page


def _page_of_single_findings(groups: list[RuleFindings]) -> tuple[list[RuleSection], ListPage]:
    """Return a page on which each finding stands by itself, even if it belongs to a folded entry."""
    rows = [
        (group, entry, finding) for group in groups for entry in group.entries for finding in entry.findings
    ]
    page = requested_page(_ENTRIES_PER_PAGE, len(rows))
    sections = []
    for group, group_rows in groupby(rows[page.offset : page.offset + page.size], lambda row: row[0]):
        singles = [narrow_entry(entry, (finding,)) for _, entry, finding in group_rows]
        sections.append(RuleSection(group, singles))
    return sections, page


def _source_choices(report: CheckReport) -> list[tuple[str, str]]:
    """Return the key and name of each source that has findings, sorted by name."""
    sources = {entry.source.key: entry.source for entry in report.entries}
    names = {key: source_name(source) for key, source in sources.items()}
    return [(key, names[key]) for key in sorted(names, key=lambda key: names[key].casefold())]


def requested_findings(report: CheckReport) -> FindingsPage:
    """Return the page of a report that the request's parameters ask for."""
    severity, rule, source = (request.args.get(name, "") for name in ("severity", "rule", "source"))
    words = request.args.get("q", "").casefold().split()

    entries = report.entries
    if source:
        entries = [entry for entry in entries if entry.source.key == source]
    rule_choices = sorted(Counter(entry.rule.id for entry in entries).items())
    if rule:
        entries = [entry for entry in entries if entry.rule.id == rule]
    if words:
        entries = list(_filter_by_words(entries, words))

    # The unfiltered report has its groups cached.
    groups = report.groups if entries is report.entries else replace(report, entries=entries).groups
    severity_counts = Counter[str]()
    for group in groups:
        severity_counts[group.rule.severity] += len(group.entries)
    if severity:
        groups = [group for group in groups if group.rule.severity == severity]

    if not rule:
        sections, page = _page_of_rules(groups)
    elif not source:
        sections, page = _page_of_entries(groups)
    else:
        sections, page = _page_of_single_findings(groups)
    has_folded = any(entry.fold for entry in entries)
    return FindingsPage(sections, page, severity_counts, has_folded, rule_choices, _source_choices(report))
