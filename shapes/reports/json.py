"""The report for programs. docs/checking.md lists its keys."""

import json
from collections.abc import Iterator
from typing import Any, BinaryIO

from faszikel.core.i18n import in_language
from faszikel.shapes.reports.sentences import whole_message
from faszikel.shapes.validation.findings import Finding, message_of
from faszikel.shapes.validation.grouping import DescriptionDepth, FindingGroup
from faszikel.shapes.validation.report import CheckReport

_encoded = json.JSONEncoder(ensure_ascii=False).encode


def _at(report: CheckReport, finding: Finding) -> dict[str, Any]:
    place = finding.place
    found = {"unit": report.iri(finding), "reference": place.reference, "line": place.line}
    return found | {"sheet": place.sheet} if place.sheet else found


def as_mapping(report: CheckReport, entry: FindingGroup, language: str) -> dict[str, Any]:
    rule, finding = entry.rule, entry.findings[0]
    said: dict[str, Any] = {
        "rule": rule.id,
        "section": rule.section,
        "severity": rule.severity,
        "message": whole_message(entry, language),
        "unit": None,
        "reference": None,
        "value": finding.value,
        "suggestion": finding.suggestion,
        "file": entry.source.file,
        "line": None,
        "column": entry.column,
    }
    if not entry.is_folded:
        return said | _at(report, finding)
    return said | {
        "value": None,
        "suggestion": None,
        "count": len(entry.findings),
        "affected": [
            _at(report, one) | {"value": one.value, "suggestion": one.suggestion} for one in entry.findings
        ],
    }


def _depth(depth: DescriptionDepth, language: str) -> dict[str, Any]:
    return {
        "file": depth.source.file,
        "finding_aid": depth.finding_aid,
        "reached": depth.reached,
        "next": depth.next,
        "missing": [
            {"rule": rule.id, "message": message_of(rule, language), "count": units}
            for rule, units in depth.missing
        ],
    }


def _pieces(report: CheckReport, language: str) -> Iterator[str]:
    """A finding a line, written one by one: there may be millions."""
    yield f'{{"units": {report.units}, "findings": ['
    for number, entry in enumerate(report.entries):
        yield f"{',' if number else ''}\n{_encoded(as_mapping(report, entry, language))}"
    yield "\n]" if report.entries else "]"
    if report.waived:
        yield f', "waived": {report.waived}'
    if report.unread:
        yield f', "unread": {_encoded([in_language(error, language) for error in report.unread])}'
    if report.depths:
        yield f', "depths": {_encoded([_depth(depth, language) for depth in report.depths])}'
    yield "}\n"


def write(report: CheckReport, language: str, stream: BinaryIO) -> None:
    stream.writelines(piece.encode("utf-8", "replace") for piece in _pieces(report, language))
