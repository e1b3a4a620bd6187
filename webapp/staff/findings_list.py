"""The part of a report that a request asks for: by severity, rule, file and words, a page at a time."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import PureWindowsPath
from typing import NamedTuple

from flask import request

from faszikel.shapes.validation.grouping import FindingGroup
from faszikel.shapes.validation.report import CheckReport, RuleFindings
from faszikel.shapes.validation.source_result import SourceResult
from faszikel.webapp.pages.paging import ListPage, asked_page

PAGE_SIZE = 50
_SAMPLES = 3  # of each rule, until one is chosen
_RULES_ON_A_PAGE = 25


class RuleSection(NamedTuple):
    group: RuleFindings
    shown: Sequence[FindingGroup]


@dataclass(frozen=True)
class FindingsPage:
    sections: list[RuleSection]
    page: ListPage
    counts: Counter[str]  # by severity, whichever is chosen
    has_folded: bool
    rules: list[tuple[str, int]]  # those to choose from, each with its entries
    sources: list[tuple[str, str]]  # key and name


def file_name(file: str) -> str:
    return PureWindowsPath(file).name


def source_name(source: SourceResult) -> str:
    """An archivist knows a file by its fonds."""
    names = list(source.finding_aids)
    return names[0] if len(names) == 1 and names[0] else file_name(source.file)


def _with_words(entries: Sequence[FindingGroup], words: list[str]) -> Iterator[FindingGroup]:
    """A folded entry keeps those of its findings that have all the words."""
    for entry in entries:
        found = []
        for finding in entry.findings:
            place = finding.place
            text = f"{place.reference or ''} {place.title or ''} {finding.value or ''} {place.finding_aid}"
            if all(map(text.casefold().__contains__, words)):
                found.append(finding)
        if found:
            yield entry._replace(findings=found, fold=entry.fold if len(found) > 1 else "")


def _unfolded(groups: list[RuleFindings]) -> tuple[list[RuleSection], ListPage]:
    every = [
        (group, entry, finding) for group in groups for entry in group.entries for finding in entry.findings
    ]
    page = asked_page(PAGE_SIZE, len(every))
    shown = groupby(every[page.offset : page.offset + page.size], lambda row: row[0])
    return [
        RuleSection(group, [entry._replace(findings=(finding,), fold="") for _, entry, finding in rows])
        for group, rows in shown
    ], page


def _sections(groups: list[RuleFindings], rule: str, source: str) -> tuple[list[RuleSection], ListPage]:
    """First a few of each rule's entries, then all of one rule's, and in one file each finding by itself."""
    if not rule:
        page = asked_page(_RULES_ON_A_PAGE, len(groups))
        return [
            RuleSection(g, g.entries[:_SAMPLES]) for g in groups[page.offset : page.offset + page.size]
        ], page
    if source:
        return _unfolded(groups)
    page = asked_page(PAGE_SIZE, sum(len(group.entries) for group in groups))
    sections, start = [], page.offset
    for group in groups:  # several, where profiles cite or weigh one rule differently
        if shown := group.entries[max(0, start) : max(0, start + page.size)]:
            sections.append(RuleSection(group, shown))
        start -= len(group.entries)
    return sections, page


def asked_listing(report: CheckReport) -> FindingsPage:
    severity, rule, source, words = (
        request.args.get(name, "") for name in ("severity", "rule", "source", "q")
    )
    offered = [entry for entry in report.entries if entry.source.key == source] if source else report.entries
    entries = [entry for entry in offered if entry.rule.id == rule] if rule else offered
    if words.split():
        entries = list(_with_words(entries, words.casefold().split()))
    groups = report.groups if entries is report.entries else replace(report, entries=entries).groups
    counts = Counter[str]()
    for group in groups:
        counts[group.rule.severity] += len(group.entries)
    named = {entry.source.key: entry.source for entry in report.entries}
    return FindingsPage(
        *_sections([group for group in groups if severity in ("", group.rule.severity)], rule, source),
        counts,
        any(entry.fold for entry in entries),
        sorted(Counter(entry.rule.id for entry in offered).items()),
        sorted(((key, source_name(one)) for key, one in named.items()), key=lambda pair: pair[1].casefold()),
    )
