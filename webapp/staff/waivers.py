"""Waives findings, lists the waivers, and withdraws them."""

from collections.abc import Sequence
from datetime import date

from flask import abort, render_template, url_for
from werkzeug import Response

from faszikel.core.i18n import tr
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.shapes.profiles.rules import Rule
from faszikel.shapes.validation.findings import Finding
from faszikel.shapes.validation.grouping import FindingGroup
from faszikel.shapes.validation.waivers import (
    BASELINE,
    WAIVERS,
    Waiver,
    digest_of,
    read_waivers,
    waive,
    waiver_for,
    write_waivers,
)
from faszikel.webapp.addresses import local_url
from faszikel.webapp.nodes import read_node
from faszikel.webapp.pages.paging import requested_page
from faszikel.webapp.site import current_site, current_view
from faszikel.webapp.staff.background_check import current_findings
from faszikel.webapp.staff.forms import form_value, redirect_back, render_error

_BATCHES_PER_PAGE = 25
_NAMED_UNITS_PER_BATCH = 8


def entry_id(entry: FindingGroup) -> str:
    """Return the id by which a form names an entry, in its field "mark".

    The id changes with the faulty value and with the number of folded findings, so an outdated form waives nothing.
    """
    first = entry.findings[0]
    return f"{key_of(first.place.node)}-{digest_of(first)}-{len(entry.findings)}"


def batch_key(waiver: Waiver) -> str:
    """Return the key of a waiver's batch. A batch is listed, and withdrawn, as a whole.

    It holds the waivers of single findings with the same rule, day and reason. A waiver for a whole source or for the
    whole catalogue is a batch by itself.
    """
    scope = "" if waiver.digest else f"all in {waiver.key}"
    return make_key(waiver.rule, waiver.day, waiver.reason, scope)


def _findings_with_id(entries: Sequence[FindingGroup], wanted_id: str) -> Sequence[Finding]:
    """Return the findings of the entry with this id. The id may also name a single finding inside a folded entry."""
    for entry in entries:
        if entry_id(entry) == wanted_id:
            return entry.findings
    singles = (single for entry in entries if entry.is_folded for single in entry.unfold())
    return next((single.findings for single in singles if entry_id(single) == wanted_id), ())


def add_waivers() -> Response:
    """Waive the findings of the entry that the form names.

    If the form names no entry, waive the rule's present and future findings: in the form's source, or else everywhere.
    """
    rule, source_key, wanted_id, reason = map(form_value, ("rule", "source", "mark", "reason"))
    if not reason:
        return render_error(400, tr("Give a reason, so that others can tell why the finding may stay."))
    checked = current_findings(wait_until_done=True) or abort(503)
    entries = [entry for entry in checked.open_findings().report.entries if entry.rule.id == rule]
    if source_key:
        entries = [entry for entry in entries if entry.source.key == source_key]
    if wanted_id:
        findings = _findings_with_id(entries, wanted_id)
    else:
        findings = [finding for entry in entries for finding in entry.findings]
    if not findings:
        return render_error(409, tr("This finding has been mended, changed or waived in the meantime."))

    if wanted_id:
        waivers = [waiver_for(finding, reason) for finding in findings]
    else:
        file = entries[0].source.file if source_key else ""
        waivers = [
            Waiver(rule, source_key, digest="", day=date.today().isoformat(), name=file, reason=reason)
        ]
    catalogue = current_site().catalogue
    with catalogue.writing():
        waive(catalogue.decisions, waivers)
    return redirect_back(url_for(".show_findings"), waived=len(findings))


def withdraw_waivers() -> Response:
    """Withdraw a batch of waivers. If the form has a unit's key and a digest, withdraw only that waiver."""
    batch, unit_key, digest = map(form_value, ("batch", "key", "digest"))

    def is_withdrawn(waiver: Waiver) -> bool:
        if batch_key(waiver) != batch:
            return False
        return not unit_key or (waiver.key, waiver.digest) == (unit_key, digest)

    catalogue = current_site().catalogue
    with catalogue.writing():
        waivers = read_waivers(catalogue.decisions / WAIVERS)
        remaining = [waiver for waiver in waivers if not is_withdrawn(waiver)]
        if len(remaining) == len(waivers):
            return render_error(409, tr("This waiver has been withdrawn already."))
        write_waivers(catalogue.decisions / WAIVERS, remaining)
    return redirect_back(url_for(".show_waivers"), withdrawn=len(waivers) - len(remaining))


def _group_into_batches(waivers: Sequence[Waiver]) -> list[list[Waiver]]:
    """Return the waivers in batches, the newest batch first."""
    batches: dict[str, list[Waiver]] = {}
    for waiver in sorted(waivers, key=lambda waiver: waiver.day, reverse=True):
        batches.setdefault(batch_key(waiver), []).append(waiver)
    return list(batches.values())


def _unit_urls(batches: Sequence[Sequence[Waiver]]) -> dict[str, str | None]:
    """Return the address of each unit that the page names, by key. A unit that no longer exists has none."""
    view, urls = current_view(), {}
    for batch in batches:
        for waiver in batch[:_NAMED_UNITS_PER_BATCH]:
            iri = f"{view.base}unit/{waiver.key}"
            if waiver.key.isalnum() and read_node(view, iri):
                urls[waiver.key] = local_url(iri)
    return urls


def _rules_by_id() -> dict[str, Rule]:
    """Return the rules that the catalogue is checked against, or none while the check is still running."""
    findings = current_findings()
    if findings is None:
        return {}
    return {rule_id: rule for book in findings.full_report.books for rule_id, rule in book.rules.items()}


def show_waivers() -> str:
    decisions = current_site().catalogue.decisions
    batches = _group_into_batches(read_waivers(decisions / WAIVERS))
    page = requested_page(_BATCHES_PER_PAGE, len(batches))
    shown = batches[page.offset : page.offset + page.size]
    return render_template(
        "staff/waivers.html",
        batches=shown,
        max_named_units=_NAMED_UNITS_PER_BATCH,
        unit_urls=_unit_urls(shown),
        page=page,
        rules=_rules_by_id(),
        baseline_size=len(read_waivers(decisions / BASELINE)),
    )
