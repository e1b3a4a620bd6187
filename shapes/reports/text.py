"""The report for a terminal: by rule, with counts, what to do, and a few examples."""

import re
import textwrap
from collections.abc import Iterator
from typing import BinaryIO

from rapidfuzz.distance import Prefix

from faszikel.shapes.reports import sentences
from faszikel.shapes.reports.sentences import counted, say
from faszikel.shapes.validation.findings import message_of
from faszikel.shapes.validation.grouping import FindingGroup
from faszikel.shapes.validation.report import CheckReport, RuleFindings

EXAMPLES = 5
_MOST_DEPTHS = 20
_WIDTH, _QUOTED = 100, 90
# A value must not be able to move the cursor or change colours.
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def _plain(text: str) -> str:
    return _CONTROL.sub(lambda match: "¶" if match[0] == "\n" else "\ufffd", text.replace("\t", " "))


def _cut(text: str, start: int = 0) -> str:
    rest = text[start:]
    return ("…" if start else "") + (rest if len(rest) <= _QUOTED else f"{rest[: _QUOTED - 1]}…")


def _example(entry: FindingGroup, language: str) -> Iterator[str]:
    finding, source = entry.findings[0], entry.source
    if entry.is_folded:
        yield f"{source.file}: {sentences.folded(entry, language)}"
        return
    place, value, suggestion = finding.place, finding.value, finding.suggestion
    column = say("in column", language, entry.column) if entry.column else ""
    where = ", ".join(filter(None, (source.file, sentences.position(place, source, language), column)))
    name = place.reference or (place.title if place.title != value else "")
    yield f"{where}: {_cut(name)}" if name else where
    # In a long text, show the stretch that the suggestion changes.
    same = Prefix.similarity(value or "", suggestion or "")
    start = same - _QUOTED // 3 if same > _QUOTED - 20 else 0
    label = sentences.field_label(finding.field, source, language) if not entry.column else ""
    is_news = value and (value != place.reference or suggestion)
    said = [f"{label} {say('quoted', language, _cut(value or '', start))}".strip()] if is_news else []
    if suggestion:
        said.append(f"{say('suggestion', language)}: {say('quoted', language, _cut(suggestion, start))}")
    if line := "; ".join(filter(None, (" → ".join(said), sentences.compared(entry, language)))):
        yield f"    {line}"
    if entry.message(language) != message_of(entry.rule, language):
        yield f"    {entry.message(language)}"


def _varied(entries: list[FindingGroup]) -> list[FindingGroup]:
    """A few, with as many different values as there are."""
    first: dict[object, int] = {}
    for number, entry in enumerate(entries):
        first.setdefault(entry.findings[0].value or entry.source.key, number)
        if len(first) == EXAMPLES:
            break
    numbers = list(dict.fromkeys([*first.values(), *range(min(EXAMPLES, len(entries)))]))
    return [entries[number] for number in sorted(numbers[:EXAMPLES])]


def _group(group: RuleFindings, language: str) -> Iterator[str]:
    rule, entries = group
    section = f" ({say('section', language)} {rule.section})" if rule.section else ""
    count = counted(len(entries), "findings", language)
    if group.findings != len(entries):
        count += f", {counted(group.findings, 'units', language)}"
    yield f"{say(rule.severity, language).upper()} {rule.id}{section}: {count}"
    yield from textwrap.wrap(message_of(rule, language), _WIDTH, initial_indent="  ", subsequent_indent="  ")
    for entry in _varied(entries):
        yield from (f"    {line}" for line in _example(entry, language))
    if len(entries) > EXAMPLES:
        yield f"    {counted(len(entries) - EXAMPLES, 'more', language)}"
    yield ""


def _lines(report: CheckReport, language: str) -> Iterator[str]:
    for group in report.groups:
        yield from _group(group, language)
    if report.depths:
        yield say("depth", language)
        for depth in report.depths[:_MOST_DEPTHS]:
            yield f"  {_cut(depth.finding_aid) or depth.source.file}: {sentences.depth_reached(depth, language)}"
            yield from (
                f"    {line}" for line in textwrap.wrap(sentences.depth_missing(depth, language), _WIDTH)
            )
        if len(report.depths) > _MOST_DEPTHS:
            yield f"  {counted(len(report.depths) - _MOST_DEPTHS, 'more', language)}"
        yield ""
    yield f"{sentences.what_was_checked(report, language)}: {sentences.tally(report, language)}."
    yield from sentences.left_out(report, language)
    if any(len(group.entries) > EXAMPLES for group in report.groups) or len(report.depths) > _MOST_DEPTHS:
        yield say("see all", language)


def write(report: CheckReport, language: str, stream: BinaryIO) -> None:
    stream.write("".join(f"{_plain(line)}\n" for line in _lines(report, language)).encode("utf-8", "replace"))
