"""Writes a report as one HTML file that needs no other. Its script shows and filters the single findings."""

import json
from base64 import b64encode
from collections import Counter
from datetime import date
from hashlib import sha256
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from jinja2 import Environment, StrictUndefined

from faszikel.core.i18n import format_number, tr, tr_context, use_language
from faszikel.ontology.registry import fields
from faszikel.shapes.profiles.ledger import LedgerEntry, read_ledger
from faszikel.shapes.profiles.rules import Rulebook
from faszikel.shapes.reports import sentences
from faszikel.shapes.reports.sentences import shorten
from faszikel.shapes.validation.cache_format import UNPACKED_FINDINGS
from faszikel.shapes.validation.findings import message_of
from faszikel.shapes.validation.grouping import FindingGroup
from faszikel.shapes.validation.report import CheckReport

_FOLDER = Path(__file__).parent
_TECHNICAL_FIELDS = ("sourceId", "uuid", "statedParent", "levelAsStated")
# A ledger gives these statuses to the sections of a guideline that no program can check in full.
_UNCHECKED_STATUSES = {"stored", "judgement", "physical"}
_MAX_TITLE_LENGTH = 120
_MAX_LIST_LENGTH = 400
_MAX_VALUE_LENGTH = 2000


class _FieldCompleteness(NamedTuple):
    """How many units fill in a field: one bar of the report's chart."""

    label: str
    units: int
    percentage: float


def _completeness(report: CheckReport, language: str) -> list[_FieldCompleteness]:
    """Return the completeness of each field that is in use or reported as missing, the fullest first."""
    total = report.units
    if not total:
        return []
    filled = Counter[str]()
    for source in report.distinct_sources:
        filled.update(source.filled)
    missing = {group.findings[0].field for group in report.entries if group.findings[0].value is None}
    unit_fields = [name for name, field in fields().items() if field.describes == "RecordResource"]
    names = [
        name for name in unit_fields if (filled[name] or name in missing) and name not in _TECHNICAL_FIELDS
    ]
    bars = []
    for name in sorted(names, key=lambda name: -filled[name]):
        label = sentences.field_label(name, report.sources[0], language)
        bars.append(_FieldCompleteness(label, filled[name], 100 * filled[name] / total))
    return bars


def _unchecked_sections(book: Rulebook) -> list[LedgerEntry]:
    """Return the sections of a profile's guideline that the report cannot vouch for."""
    return [entry for entry in read_ledger(book) if _UNCHECKED_STATUSES.intersection(entry.statuses)]


def _folded_cells(group: FindingGroup, language: str) -> list[str]:
    """Return what a folded group has in common, and a list of its first units."""
    locations = (finding.place for finding in islice(group.findings, UNPACKED_FINDINGS))
    names = dict.fromkeys(location.reference or location.title or "–" for location in locations)
    return [sentences.describe_folded(group, language), shorten(" · ".join(names), _MAX_LIST_LENGTH)]


def _single_cells(group: FindingGroup, general_message: str, language: str) -> list[str]:
    """Return a single finding's position, reference code, title, value, suggestion and remarks.

    The finding's message is among the remarks only if it differs from the rule's `general_message`.
    """
    finding = group.findings[0]
    location, message = finding.place, group.message(language)
    remarks = [] if message == general_message else [message]
    if finding.other:
        remarks.append(sentences.describe_other_unit(group, language))
    return [
        sentences.describe_position(location, group.source, language),
        location.reference or "",
        shorten(location.title, _MAX_TITLE_LENGTH),
        shorten(finding.value, _MAX_VALUE_LENGTH),
        shorten(finding.suggestion, _MAX_VALUE_LENGTH),
        " ".join(remarks),
    ]


def _script_data(report: CheckReport, language: str) -> dict[str, Any]:
    """Return the findings as rows for report.js. To save space, a row gives rule, fonds and file by number."""
    fonds_numbers: dict[str, int] = {}
    file_numbers: dict[str, int] = {}
    rows = []
    for rule_number, (rule, groups) in enumerate(report.groups):
        general_message = message_of(rule, language)
        for group in groups:
            source = group.source
            # In a source with one finding aid, the first finding names the fonds of all.
            findings = group.findings if len(source.finding_aids) > 1 else (group.findings[0],)
            fonds_names = {finding.place.finding_aid or source.file: None for finding in findings}
            row: list[object] = [
                rule_number,
                [fonds_numbers.setdefault(name, len(fonds_numbers)) for name in fonds_names],
                file_numbers.setdefault(source.file, len(file_numbers)),
                sentences.column_or_field_label(group, language),
            ]
            if group.is_folded:
                row += _folded_cells(group, language)
            else:
                row += _single_cells(group, general_message, language)
            rows.append(row)
    return {
        "fonds": list(fonds_numbers),
        "files": list(file_numbers),
        "rows": rows,
        "single": len(report.distinct_sources) == 1,
    }


def write(report: CheckReport, language: str, stream: BinaryIO) -> None:
    """Write the page of report.html, with its style, its script and the findings inside it."""
    page, script, style = ((_FOLDER / f"report.{kind}").read_text("utf-8") for kind in ("html", "js", "css"))
    data = _script_data(report, language)
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    pieces = environment.from_string(page).generate(
        report=report,
        language=language,
        day=tr_context("date", "{day:%Y-%m-%d}", day=date.today()),
        tr=tr,
        tr_context=tr_context,
        format_number=format_number,
        sentences=sentences,
        message_of=message_of,
        completeness=_completeness(report, language),
        unchecked_sections=[(book, _unchecked_sections(book)) for book in report.books],
        fonds=sorted(enumerate(data["fonds"]), key=lambda pair: pair[1].casefold()),
        # With "<" escaped, no value can end the script element that holds the data.
        data=json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c"),
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
        style=style,
    )
    with use_language(language):
        stream.writelines(piece.encode("utf-8", "replace") for piece in pieces)
