"""The report as a standard sh:ValidationReport, with a result for each affected unit."""

from collections.abc import Iterator
from typing import BinaryIO

from faszikel.core.i18n import LANGUAGES
from faszikel.ontology.rdf.namespaces import FZ, SH
from faszikel.ontology.rdf.ntriples import literal
from faszikel.ontology.registry import fields
from faszikel.shapes.validation.findings import Finding, message_of
from faszikel.shapes.validation.grouping import FindingGroup
from faszikel.shapes.validation.report import CheckReport

_SEVERITIES = {"error": "Violation", "warning": "Warning", "info": "Info"}


def _result(report: CheckReport, entry: FindingGroup, finding: Finding) -> Iterator[str]:
    rule, component = entry.rule, finding.component
    yield "a sh:ValidationResult"
    yield f"sh:sourceShape {rule.node}"
    yield "sh:sourceConstraintComponent " + (
        component if component[0] == "<" else f"sh:{component}ConstraintComponent"
    )
    yield f"sh:resultSeverity sh:{_SEVERITIES[rule.severity]}"
    yield f"sh:focusNode <{report.iri(finding)}>"
    if field := fields().get(finding.field):
        step = f"<{field.property}>"
        physical = f"( <https://www.ica.org/standards/RiC/ontology#hasOrHadInstantiation> {step} )"
        yield f"sh:resultPath {physical if field.physical else step}"
    yield "sh:resultMessage " + ", ".join(
        f"{literal(message_of(rule, to, finding))}@{to}" for to in LANGUAGES
    )
    texts = {
        "sh:value": finding.value,
        "fz:suggestion": finding.suggestion,
        "fz:section": rule.section,
        "fz:file": entry.source.file,
        "fz:sheet": finding.place.sheet,
    }
    yield from (f"{name} {literal(text)}" for name, text in texts.items() if text)
    if finding.place.line:
        yield f"fz:line {finding.place.line}"


def write(report: CheckReport, language: str, stream: BinaryIO) -> None:
    conforms = "false" if report.entries else "true"
    stream.write(f"@prefix fz: <{FZ}> .\n@prefix sh: <{SH}> .\n\n".encode())
    stream.write(f"[] a sh:ValidationReport ;\n    sh:conforms {conforms}".encode())
    for entry in report.entries:
        for finding in entry.findings:
            said = " ;\n        ".join(_result(report, entry, finding))
            stream.write(f" ;\n    sh:result [\n        {said}\n    ]".encode())
    stream.write(b" .\n")
