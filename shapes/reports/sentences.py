"""The sentences that the report formats and the staff pages have in common.

A function that takes a language returns a finished text. The others return a `Message`.
"""

from functools import cache
from itertools import islice
from typing import NamedTuple

from faszikel.core.i18n import (
    Message,
    count_units,
    in_language,
    join_texts,
    tr,
    tr_context,
    tr_plural,
    translate,
)
from faszikel.ontology.headings import heading_for
from faszikel.ontology.registry import fields
from faszikel.shapes.profiles.ledger import STATUSES, LedgerEntry
from faszikel.shapes.validation.cache_format import UNPACKED_FINDINGS
from faszikel.shapes.validation.findings import FindingLocation
from faszikel.shapes.validation.grouping import (
    HABIT,
    MOSTLY,
    NO_COLUMN,
    OTHER,
    DescriptionDepth,
    FindingGroup,
)
from faszikel.shapes.validation.report import CheckReport
from faszikel.shapes.validation.source_result import SourceResult

SEVERITY_NAMES = {
    "error": tr_context("severity", "Error"),
    "warning": tr_context("severity", "Warning"),
    "info": tr_context("severity", "Note"),
}

_MAX_QUOTED_VALUES = 3
_MAX_NAMED_FIELDS = 3


class FindingPhrases(NamedTuple):
    """The phrases that a report repeats for each finding, translated but with their placeholders unfilled."""

    line: str
    row: str
    sheet: str
    column: str
    quotation: str
    comparison: str
    suggestion: str


@cache
def finding_phrases(language: str) -> FindingPhrases:
    """Return the repeated phrases in a language. They are translated once, as there may be millions of findings."""
    phrases = {
        "line": tr("line {line}"),
        "row": tr("row {row}"),
        "sheet": tr("sheet {sheet}"),
        "column": tr("column {column}"),
        "quotation": tr("“{text}”"),
        "comparison": tr("compare {unit}"),
        "suggestion": tr("Suggestion: {suggestion}"),
    }
    return FindingPhrases(**{name: translate(phrase.english, language) for name, phrase in phrases.items()})


def count_findings(count: int) -> Message:
    """Return "1 finding" or "12 findings"."""
    return tr_plural("{count:,} finding", "{count:,} findings", count)


def count_severity(severity: str, count: int) -> Message:
    """Return a number of findings of one severity, such as "12 warnings"."""
    if severity == "error":
        return tr_plural("{count:,} error", "{count:,} errors", count)
    if severity == "warning":
        return tr_plural("{count:,} warning", "{count:,} warnings", count)
    return tr_plural("{count:,} note", "{count:,} notes", count)


def count_more(count: int) -> Message:
    """Return the last line of a list that is cut short, such as "… and 12 more"."""
    return tr("… and {count:,} more", count=count)


def count_unread_files(count: int) -> Message:
    """Return the sentence that says how many files could not be read."""
    return tr_plural(
        "{count:,} file could not be read, and is not checked.",
        "{count:,} files could not be read, and are not checked.",
        count,
    )


def _count_waived_findings(count: int) -> Message:
    return tr_plural(
        "{count:,} finding is waived and not shown (--all shows it).",
        "{count:,} findings are waived and not shown (--all shows them).",
        count,
    )


def cite_section(section: str) -> Message:
    """Return the reference to a section of a guideline, such as "Section 3.1.2"."""
    return tr("Section {section}", section=section)


def describe_scope(report: CheckReport) -> Message:
    """Say what was checked, such as "9 units in 1 file, checked against isadg"."""
    return tr(
        "{units} in {files}, checked against {profiles}",
        units=count_units(report.units),
        files=tr_plural("{count:,} file", "{count:,} files", len(report.distinct_sources)),
        profiles=", ".join(book.profile.name for book in report.books),
    )


def describe_totals(report: CheckReport) -> Message:
    """Say how many findings there are of each severity, such as "7 errors, 1 note"."""
    totals = [count_severity(severity, count) for severity, count in report.counts.items() if count]
    return join_texts(", ", totals) if totals else tr("no findings")


def summarize(report: CheckReport) -> Message:
    """Say in one line, without a full stop, what was checked and what was found."""
    return join_texts(": ", [describe_scope(report), describe_totals(report)])


def describe_omissions(report: CheckReport) -> list[Message]:
    """Return sentences on unread files and waived findings. Without them, a clean report would mislead."""
    omissions = []
    if report.unread:
        omissions.append(count_unread_files(len(report.unread)))
    if report.waived:
        omissions.append(_count_waived_findings(report.waived))
    return omissions


def shorten(text: str | None, max_length: int) -> str:
    """Cut a text to `max_length` characters, of which the last is "…". None becomes an empty text."""
    if not text:
        return ""
    return f"{text[: max_length - 1]}…" if len(text) > max_length else text


def quote(text: str, language: str) -> str:
    """Put a text in the language's quotation marks."""
    return finding_phrases(language).quotation.format(text=text)


def field_label(name: str, source: SourceResult, language: str) -> str:
    """Return what the source's profile calls a field, or "" if `name` is empty."""
    return heading_for(fields()[name], source.book.profile.chain, language) if name else ""


def column_or_field_label(group: FindingGroup, language: str) -> str:
    """Return the heading of the table's column that a finding is about, or else the label of its field."""
    return group.column or field_label(group.findings[0].field, group.source, language)


def _describe_line(number: int, source: SourceResult, language: str) -> str:
    """Return "row 7" for a table, and "line 7" for any other source."""
    phrases = finding_phrases(language)
    return phrases.row.format(row=number) if source.columns else phrases.line.format(line=number)


def describe_position(location: FindingLocation, source: SourceResult, language: str) -> str:
    """Say where in its file a finding is, such as "sheet Akten, row 7"."""
    line = _describe_line(location.line, source, language) if location.line else ""
    if not location.sheet:
        return line
    sheet = finding_phrases(language).sheet.format(sheet=location.sheet)
    return f"{sheet}, {line}" if line else sheet


def describe_other_unit(group: FindingGroup, language: str) -> str:
    """Point to the second unit that a finding is about, such as the fonds whose dates are too narrow.

    Return "" if the finding is about one unit only.
    """
    other = group.findings[0].other
    if other is None:
        return ""
    unit = shorten(other.name, 60)
    if other.line:
        unit += f" ({_describe_line(other.line, group.source, language)})"
    elif other.finding_aid and not other.finding_aid.startswith(other.name):
        unit += f" ({shorten(other.finding_aid, 60)})"
    if other.value:
        unit += f": {quote(shorten(other.value, 200), language)}"
    return finding_phrases(language).comparison.format(unit=unit)


def _describe_absent_field(group: FindingGroup, units: Message, language: str) -> Message:
    field = column_or_field_label(group, language)
    if group.fold == NO_COLUMN:
        return tr("The table has no column “{field}”: {units}", field=field, units=units)
    if group.fold == MOSTLY:
        return tr("“{field}” is absent nearly everywhere: {units}", field=field, units=units)
    if group.findings[0].field in group.source.stated:
        return tr("“{field}” is absent throughout on this level: {units}", field=field, units=units)
    return tr("“{field}” is absent from the whole file: {units}", field=field, units=units)


def describe_folded(group: FindingGroup, language: str) -> str:
    """Say what the findings of a folded group have in common. This stands in place of a unit and a value."""
    units = count_units(len(group.findings))
    same_reason = tr("{units}, all for the same reason", units=units)
    if group.fold == OTHER:
        return f"{in_language(same_reason, language)}; {describe_other_unit(group, language)}"
    if group.fold != HABIT:
        return in_language(_describe_absent_field(group, units, language), language)
    values = dict.fromkeys(
        finding.value for finding in islice(group.findings, UNPACKED_FINDINGS) if finding.value
    )
    if not values:
        return in_language(same_reason, language)
    examples = ", ".join(quote(shorten(value, 40), language) for value in islice(values, _MAX_QUOTED_VALUES))
    return in_language(tr("{units}, such as with {values}", units=units, values=examples), language)


def full_message(group: FindingGroup, language: str) -> str:
    """Return the rule's message with all that is added to it, for formats that have only one place for text."""
    message = group.message(language)
    if group.is_folded:
        return f"{describe_folded(group, language)}. {message}"
    other = describe_other_unit(group, language)
    return f"{message} {other[0].upper()}{other[1:]}." if other else message


def describe_statuses(entry: LedgerEntry, language: str) -> str:
    """Say what Faszikel does about a section of a guideline, such as "checked, stored only"."""
    return ", ".join(in_language(STATUSES[status], language) for status in entry.statuses)


def describe_depth_reached(depth: DescriptionDepth, language: str) -> str:
    """Say which depth of description a finding aid reaches. The words follow the finding aid's name."""
    if depth.reached is None:
        return in_language(tr("reaches no depth yet"), language)
    name = depth.source.book.depths[depth.reached][language]
    return in_language(tr("reaches “{depth}”", depth=name), language)


def describe_depth_missing(depth: DescriptionDepth, language: str) -> str:
    """List the fields that a finding aid lacks for the next depth. Return "" if it has the greatest depth."""
    if depth.next is None:
        return ""
    missing = []
    for rule, unit_count in depth.missing:
        labels = [field_label(name, depth.source, language) for name in rule.fields[:_MAX_NAMED_FIELDS]]
        subject = " / ".join(labels) if labels else rule.id
        missing.append(f"{subject} ({in_language(count_units(unit_count), language)})")
    name = depth.source.book.depths[depth.next][language]
    return in_language(tr("Missing for “{depth}”: {fields}", depth=name, fields=", ".join(missing)), language)
