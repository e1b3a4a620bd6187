"""Writes a report as a standard sh:ValidationReport, with a result for each affected unit."""

from collections.abc import Iterator
from typing import BinaryIO

from faszikel.ontology.rdf.namespaces import FZ, SH
from faszikel.ontology.rdf.ntriples import literal
from faszikel.ontology.registry import fields
from faszikel.shapes.validation.findings import Finding, message_of
from faszikel.shapes.validation.grouping import FindingGroup
from faszikel.shapes.validation.report import CheckReport

_SHACL_SEVERITIES = {"error": "Violation", "warning": "Warning", "info": "Info"}
_HAS_INSTANTIATION = "<https://www.ica.org/standards/RiC/ontology#hasOrHadInstantiation>"


def _result_statements(report: CheckReport, group: FindingGroup, finding: Finding) -> Iterator[str]:
    """Yield each predicate of a finding's sh:ValidationResult, with its objects."""
    rule, component = group.rule, finding.component
    if component[0] != "<":  # a component of SHACL itself is given by its short name
        component = f"sh:{component}ConstraintComponent"
    yield "a sh:ValidationResult"
    yield f"sh:sourceShape {rule.node}"
    yield f"sh:sourceConstraintComponent {component}"
    yield f"sh:resultSeverity sh:{_SHACL_SEVERITIES[rule.severity]}"
    yield f"sh:focusNode <{report.iri(finding)}>"
    if field := fields().get(finding.field):
        path = f"( {_HAS_INSTANTIATION} <{field.property}> )" if field.physical else f"<{field.property}>"
        yield f"sh:resultPath {path}"
    messages = [f"{literal(message_of(rule, tag, finding))}@{tag}" for tag in sorted(rule.messages)]
    yield f"sh:resultMessage {', '.join(messages)}"
    texts = {
        "sh:value": finding.value,
        "fz:suggestion": finding.suggestion,
        "fz:section": rule.section,
        "fz:file": group.source.file,
        "fz:sheet": finding.place.sheet,
    }
    yield from (f"{predicate} {literal(text)}" for predicate, text in texts.items() if text)
    if finding.place.line:
        yield f"fz:line {finding.place.line}"


def write(report: CheckReport, language: str, stream: BinaryIO) -> None:
    """Write the report as Turtle. `language` is not used: a message comes in every language of its rule."""
    conforms = "false" if report.entries else "true"
    stream.write(f"@prefix fz: <{FZ}> .\n@prefix sh: <{SH}> .\n\n".encode())
    stream.write(f"[] a sh:ValidationReport ;\n    sh:conforms {conforms}".encode())
    for group in report.entries:
        for finding in group.findings:
            statements = " ;\n        ".join(_result_statements(report, group, finding))
            stream.write(f" ;\n    sh:result [\n        {statements}\n    ]".encode())
    stream.write(b" .\n")
