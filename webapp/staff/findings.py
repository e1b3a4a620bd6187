"""The catalogue's findings: as a list, as a download, and on each unit's page."""

import io
from typing import NamedTuple

from flask import Response, abort, make_response, render_template, send_file
from markupsafe import Markup

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import (
    Text,
    current_language,
    tr,
)
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.shapes.profiles.rules import SEVERITIES
from faszikel.shapes.reports import write_report
from faszikel.shapes.validation.grouping import FindingGroup
from faszikel.shapes.validation.report import CheckReport
from faszikel.shapes.validation.source_result import SourceResult
from faszikel.shapes.validation.waivers import Waiver
from faszikel.webapp.pages.downloads import KINDS
from faszikel.webapp.staff.background_check import CatalogueFindings, current_findings
from faszikel.webapp.staff.findings_list import asked_listing

_MEDIA = {"html": "text/html", "xlsx": KINDS["xlsx"][1]}


class UnitFindings(NamedTuple):
    open: list[FindingGroup]
    waived: list[tuple[FindingGroup, Waiver | None]]  # None for the baseline
    files: list[SourceResult]  # those that describe it and have open findings, on whichever unit


def page() -> Response:
    if findings := current_findings():
        report = findings.standing().report
        return make_response(
            render_template("staff/findings.html", report=report, listing=asked_listing(report))
        )
    return Response(render_template("staff/waiting.html"), 202, {"Refresh": "3"})


def send_report(report: CheckReport, suffix: str, about: Text) -> Response:
    """Always as an attachment: the HTML report brings its own script, which must not run as this site's."""
    stream = io.BytesIO()
    write_report(report, suffix, current_language(), stream)
    stream.seek(0)
    stem = tr("{name} work list", name=about) if suffix == "xlsx" else tr("{name} report", name=about)
    return send_file(stream, _MEDIA[suffix], as_attachment=True, download_name=f"{stem}.{suffix}")


def download(suffix: str) -> Response:
    findings = current_findings(patient=True) or abort(503)
    return send_report(findings.standing().report, suffix, tr("Catalogue"))


def _on_unit(findings: CatalogueFindings, key: str) -> UnitFindings:
    order, standing, sources = list(SEVERITIES.values()), findings.standing(), findings.sources_of(key)
    found = UnitFindings([], [], [standing.faulty[source] for source in sources if source in standing.faulty])
    for entry in sorted(findings.on_unit(key, sources), key=lambda entry: order.index(entry.rule.severity)):
        if standing.accepted.holds(entry.findings[0], entry.source.key):
            found.waived.append((entry, standing.waiver_of(entry)))
        else:
            found.open.append(entry)
    return found


def unit_panel(iri: str) -> Markup:
    """A check that fails or takes long does not keep the unit's page from showing."""
    key, found, cause = key_of(iri), None, ""
    try:
        if findings := current_findings():
            found = _on_unit(findings, key)
    except FaszikelError as error:
        cause = str(error)
    return Markup(render_template("staff/panel.html", key=key, found=found, cause=cause))
