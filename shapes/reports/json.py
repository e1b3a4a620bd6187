"""Writes a report as JSON, for programs. docs/checking.md lists the keys."""

import json
from collections.abc import Iterator
from typing import Any, BinaryIO

from faszikel.core.i18n import in_language
from faszikel.shapes.reports.sentences import full_message
from faszikel.shapes.validation.findings import Finding, message_of
from faszikel.shapes.validation.grouping import DescriptionDepth, FindingGroup
from faszikel.shapes.validation.report import CheckReport

_encode = json.JSONEncoder(ensure_ascii=False).encode


def _location_keys(report: CheckReport, finding: Finding) -> dict[str, Any]:
    """Return the keys that say where a finding is. "sheet" is left out if the file has no sheets."""
    location = finding.place
    keys = {"unit": report.iri(finding), "reference": location.reference, "line": location.line}
    if location.sheet:
        keys["sheet"] = location.sheet
    return keys


def as_mapping(report: CheckReport, group: FindingGroup, language: str) -> dict[str, Any]:
    """Return a finding as the JSON report gives it. A folded group lists its units under "affected"."""
    rule, first = group.rule, group.findings[0]
    keys: dict[str, Any] = {
        "rule": rule.id,
        "section": rule.section,
        "severity": rule.severity,
        "message": full_message(group, language),
        "unit": None,
        "reference": None,
        "value": first.value,
        "suggestion": first.suggestion,
        "file": group.source.file,
        "line": None,
        "column": group.column,
    }
    if not group.is_folded:
        return keys | _location_keys(report, first)
    affected = [
        _location_keys(report, finding) | {"value": finding.value, "suggestion": finding.suggestion}
        for finding in group.findings
    ]
    return keys | {"value": None, "suggestion": None, "count": len(group.findings), "affected": affected}


def _depth_as_mapping(depth: DescriptionDepth, language: str) -> dict[str, Any]:
    return {
        "file": depth.source.file,
        "finding_aid": depth.finding_aid,
        "reached": depth.reached,
        "next": depth.next,
        "missing": [
            {"rule": rule.id, "message": message_of(rule, language), "count": unit_count}
            for rule, unit_count in depth.missing
        ],
    }


def _json_pieces(report: CheckReport, language: str) -> Iterator[str]:
    """Yield the JSON text piece by piece, with one finding on each line. There may be millions of findings."""
    yield f'{{"units": {report.units}, "findings": ['
    separator = ""
    for group in report.entries:
        yield f"{separator}\n{_encode(as_mapping(report, group, language))}"
        separator = ","
    yield "\n]" if report.entries else "]"
    if report.waived:
        yield f', "waived": {report.waived}'
    if report.unread:
        yield f', "unread": {_encode([in_language(error, language) for error in report.unread])}'
    if report.depths:
        yield f', "depths": {_encode([_depth_as_mapping(depth, language) for depth in report.depths])}'
    yield "}\n"


def write(report: CheckReport, language: str, stream: BinaryIO) -> None:
    """Write the report as one JSON object. Only the messages depend on the language."""
    stream.writelines(piece.encode("utf-8", "replace") for piece in _json_pieces(report, language))
