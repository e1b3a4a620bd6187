"""Shows the catalogue's findings: as a list, as a download, and on each unit's page."""

import io
from typing import NamedTuple

from flask import Response, abort, render_template, send_file
from markupsafe import Markup

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import Text, current_language, tr
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.shapes.profiles.rules import SEVERITIES
from faszikel.shapes.reports import write_report
from faszikel.shapes.validation.grouping import FindingGroup
from faszikel.shapes.validation.report import CheckReport
from faszikel.shapes.validation.source_result import SourceResult
from faszikel.shapes.validation.waivers import Waiver
from faszikel.webapp.pages.downloads import DOWNLOAD_FORMATS
from faszikel.webapp.staff.background_check import current_findings
from faszikel.webapp.staff.catalogue_findings import CatalogueFindings
from faszikel.webapp.staff.findings_list import requested_findings

MEDIA_TYPES = {"html": "text/html", "xlsx": DOWNLOAD_FORMATS["xlsx"][1]}


class UnitFindings(NamedTuple):
    """The findings on one unit, the gravest first."""

    open: list[FindingGroup]
    waived: list[tuple[FindingGroup, Waiver | None]]  # None stands for the baseline
    sources: list[SourceResult]  # the sources that describe the unit and have open findings on any unit


def show_findings() -> Response:
    """Show the list of findings or, while the check is running, a page that reloads itself."""
    findings = current_findings()
    if findings is None:
        return Response(render_template("staff/check_running.html"), 202, {"Refresh": "3"})
    report = findings.open_findings().report
    return Response(render_template("staff/findings.html", report=report, listing=requested_findings(report)))


def send_report(report: CheckReport, suffix: str, name: Text) -> Response:
    """Send a report in a file whose name contains `name`.

    The file is always an attachment: the HTML report has its own script, which must not run as part of this site.
    """
    stream = io.BytesIO()
    write_report(report, suffix, current_language(), stream)
    stream.seek(0)
    stem = tr("{name} work list", name=name) if suffix == "xlsx" else tr("{name} report", name=name)
    return send_file(stream, MEDIA_TYPES[suffix], as_attachment=True, download_name=f"{stem}.{suffix}")


def download_findings(suffix: str) -> Response:
    findings = current_findings(wait_until_done=True) or abort(503)
    return send_report(findings.open_findings().report, suffix, tr("Catalogue"))


def _collect_unit_findings(findings: CatalogueFindings, unit_key: str) -> UnitFindings:
    open_findings = findings.open_findings()
    source_keys = findings.find_source_keys(unit_key)
    severities = list(SEVERITIES.values())
    entries = findings.entries_on_unit(unit_key, source_keys)
    entries.sort(key=lambda entry: severities.index(entry.rule.severity))
    open_entries, waived_entries = [], []
    for entry in entries:
        if open_findings.accepted.holds(entry.findings[0], entry.source.key):
            waived_entries.append((entry, open_findings.find_waiver(entry)))
        else:
            open_entries.append(entry)
    sources = [open_findings.sources[key] for key in source_keys if key in open_findings.sources]
    return UnitFindings(open_entries, waived_entries, sources)


def render_unit_findings(iri: str) -> Markup:
    """Return the section with a unit's findings. A check that fails or takes long does not hold up the unit's page."""
    key, unit_findings = key_of(iri), None
    error_message: Text = ""
    try:
        if findings := current_findings():
            unit_findings = _collect_unit_findings(findings, key)
    except FaszikelError as error:
        error_message = error.message
    return Markup(
        render_template("staff/unit_findings.html", key=key, findings=unit_findings, error=error_message)
    )
