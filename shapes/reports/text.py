"""Writes a report for a terminal: for each rule a count, what to do, and a few examples."""

import re
import textwrap
from collections.abc import Iterator
from typing import BinaryIO

from rapidfuzz.distance import Prefix

from faszikel.core.i18n import Text, count_units, tr, use_language
from faszikel.shapes.reports import sentences
from faszikel.shapes.validation.findings import message_of
from faszikel.shapes.validation.grouping import FindingGroup
from faszikel.shapes.validation.report import CheckReport, RuleFindings

_MAX_EXAMPLES = 5
_MAX_DEPTHS = 20
_LINE_WIDTH = 100
_MAX_EXCERPT_LENGTH = 90
# A value must not be able to move the cursor or change colours.
_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def _replace_control_characters(text: str) -> str:
    return _CONTROL_CHARACTER.sub("\ufffd", text.replace("\t", " ").replace("\n", "¶"))


def _excerpt(text: str, start: int = 0) -> str:
    """Return as much of a text as fits in a line, from `start` on. "…" marks each end that is cut."""
    excerpt = sentences.shorten(text[start:], _MAX_EXCERPT_LENGTH)
    return f"…{excerpt}" if start else excerpt


def _describe_unit(group: FindingGroup, language: str) -> str:
    """Return a finding's file, position and column, followed by the name of its unit."""
    finding, source = group.findings[0], group.source
    location = finding.place
    parts = [source.file, sentences.describe_position(location, source, language)]
    if group.column:
        parts.append(sentences.finding_phrases(language).column.format(column=group.column))
    position = ", ".join(filter(None, parts))
    if location.reference:
        return f"{position}: {_excerpt(location.reference)}"
    # A title that is itself the faulty value is quoted on the next line.
    if location.title and location.title != finding.value:
        return f"{position}: {_excerpt(location.title)}"
    return position


def _describe_value(group: FindingGroup, language: str) -> str:
    """Quote a finding's value and suggestion. Of a long text, quote the part that the suggestion changes."""
    finding = group.findings[0]
    value, suggestion = finding.value or "", finding.suggestion or ""
    common_length = Prefix.similarity(value, suggestion)
    start = common_length - _MAX_EXCERPT_LENGTH // 3 if common_length > _MAX_EXCERPT_LENGTH - 20 else 0
    parts = []
    only_repeats_reference = value == finding.place.reference and not suggestion
    if value and not only_repeats_reference:
        label = "" if group.column else sentences.field_label(finding.field, group.source, language)
        parts.append(f"{label} {sentences.quote(_excerpt(value, start), language)}".strip())
    if suggestion:
        quoted = sentences.quote(_excerpt(suggestion, start), language)
        parts.append(sentences.finding_phrases(language).suggestion.format(suggestion=quoted))
    return " → ".join(parts)


def _example_lines(group: FindingGroup, language: str) -> Iterator[str]:
    if group.is_folded:
        yield f"{group.source.file}: {sentences.describe_folded(group, language)}"
        return
    yield _describe_unit(group, language)
    details = (_describe_value(group, language), sentences.describe_other_unit(group, language))
    if any(details):
        yield f"    {'; '.join(filter(None, details))}"
    message = group.message(language)
    if message != message_of(group.rule, language):
        yield f"    {message}"


def _choose_examples(groups: list[FindingGroup]) -> list[FindingGroup]:
    """Return a few of a rule's findings in their order, with as many different values as possible."""
    first_index_by_value: dict[str, int] = {}
    for index, group in enumerate(groups):
        first_index_by_value.setdefault(group.findings[0].value or group.source.key, index)
        if len(first_index_by_value) == _MAX_EXAMPLES:
            break
    # If there are too few different values, the first findings fill the list.
    indexes = list(dict.fromkeys([*first_index_by_value.values(), *range(min(_MAX_EXAMPLES, len(groups)))]))
    return [groups[index] for index in sorted(indexes[:_MAX_EXAMPLES])]


def _rule_lines(rule_findings: RuleFindings, language: str) -> Iterator[str]:
    rule, groups = rule_findings
    severity = str(sentences.SEVERITY_NAMES[rule.severity]).upper()
    section = f" ({sentences.cite_section(rule.section)})" if rule.section else ""
    counts = str(sentences.count_findings(len(groups)))
    if rule_findings.findings != len(groups):
        counts += f", {count_units(rule_findings.findings)}"
    yield f"{severity} {rule.id}{section}: {counts}"
    message = message_of(rule, language)
    yield from textwrap.wrap(message, _LINE_WIDTH, initial_indent="  ", subsequent_indent="  ")
    for group in _choose_examples(groups):
        yield from (f"    {line}" for line in _example_lines(group, language))
    if len(groups) > _MAX_EXAMPLES:
        yield f"    {sentences.count_more(len(groups) - _MAX_EXAMPLES)}"
    yield ""


def _depth_lines(report: CheckReport, language: str) -> Iterator[Text]:
    yield tr("Depth of description")
    for depth in report.depths[:_MAX_DEPTHS]:
        name = _excerpt(depth.finding_aid) or depth.source.file
        yield f"  {name}: {sentences.describe_depth_reached(depth, language)}"
        for line in textwrap.wrap(sentences.describe_depth_missing(depth, language), _LINE_WIDTH):
            yield f"    {line}"
    if len(report.depths) > _MAX_DEPTHS:
        yield f"  {sentences.count_more(len(report.depths) - _MAX_DEPTHS)}"
    yield ""


def _report_lines(report: CheckReport, language: str) -> Iterator[Text]:
    """Yield the lines of the report. `language` must be the current language while they are read."""
    for rule_findings in report.groups:
        yield from _rule_lines(rule_findings, language)
    if report.depths:
        yield from _depth_lines(report, language)
    yield f"{sentences.summarize(report)}."
    yield from sentences.describe_omissions(report)
    omits_findings = any(len(groups) > _MAX_EXAMPLES for _, groups in report.groups)
    if omits_findings or len(report.depths) > _MAX_DEPTHS:
        yield tr("For every finding, add '-o report.html' or '-o report.xlsx'.")


def write(report: CheckReport, language: str, stream: BinaryIO) -> None:
    """Write the report as plain text without control characters."""
    with use_language(language):
        lines = [f"{_replace_control_characters(str(line))}\n" for line in _report_lines(report, language)]
    stream.write("".join(lines).encode("utf-8", "replace"))
