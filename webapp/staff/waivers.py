"""Waiving findings, the list of waivers, and withdrawing them."""

from collections.abc import Sequence
from datetime import date

from flask import abort, render_template, url_for
from werkzeug import Response

from faszikel.core.i18n import (
    tr,
)
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.shapes.validation.findings import Finding
from faszikel.shapes.validation.grouping import FindingGroup
from faszikel.shapes.validation.waivers import (
    BASELINE,
    WAIVERS,
    Waiver,
    digest_of,
    read_table,
    waive,
    waiver_for,
    write_table,
)
from faszikel.webapp.addresses import local_url
from faszikel.webapp.nodes import read_node
from faszikel.webapp.pages.paging import asked_page
from faszikel.webapp.site import current_site, current_view
from faszikel.webapp.staff.background_check import current_findings
from faszikel.webapp.staff.forms import go_back, refusal, stated

_PAGE_SIZE = 25
_NAMED = 8  # units of a batch


def mark_of(entry: FindingGroup) -> str:
    """How a form names an entry. It no longer fits once the value, or what is folded, has changed."""
    first = entry.findings[0]
    return f"{key_of(first.place.node)}-{digest_of(first)}-{len(entry.findings)}"


def batch_of(waiver: Waiver) -> str:
    """Findings that were waived on one day for one reason are listed, and withdrawn, together."""
    return make_key(waiver.rule, waiver.day, waiver.reason, "" if waiver.digest else f"all in {waiver.key}")


def _marked(entries: Sequence[FindingGroup], mark: str) -> Sequence[Finding]:
    """The findings of an entry of the report, or one of those in a folded entry."""
    if whole := next((entry for entry in entries if mark_of(entry) == mark), None):
        return whole.findings
    singles = (single for entry in entries if entry.is_folded for single in entry.singly())
    return next((single.findings for single in singles if mark_of(single) == mark), ())


def add() -> Response:
    """Without a mark, the waiver is for all that the rule finds in the source, or anywhere, now or later."""
    rule, source, mark, reason = map(stated, ("rule", "source", "mark", "reason"))
    if not reason:
        return refusal(
            400,
            tr("Give a reason, so that others can tell why the finding may stay."),
        )
    report = (current_findings(patient=True) or abort(503)).standing().report
    entries = [
        entry for entry in report.entries if entry.rule.id == rule and source in ("", entry.source.key)
    ]
    found = _marked(entries, mark) if mark else [finding for entry in entries for finding in entry.findings]
    if not found:
        return refusal(
            409,
            tr("This finding has been mended, changed or waived in the meantime."),
        )
    whole = Waiver(
        rule, source, "", date.today().isoformat(), entries[0].source.file if source else "", reason
    )
    catalogue = current_site().catalogue
    with catalogue.writing():
        waive(catalogue.decisions, [waiver_for(finding, reason) for finding in found] if mark else [whole])
    return go_back(url_for(".findings"), waived=len(found))


def withdraw() -> Response:
    """A whole batch, or with a unit's key and a digest just that one of it."""
    batch, key, digest = map(stated, ("batch", "key", "digest"))
    catalogue = current_site().catalogue
    with catalogue.writing():
        before = read_table(catalogue.decisions / WAIVERS)
        after = [w for w in before if batch_of(w) != batch or (key and (w.key, w.digest) != (key, digest))]
        if len(after) == len(before):
            gone = tr("This waiver has been withdrawn already.")
            return refusal(409, gone)
        write_table(catalogue.decisions / WAIVERS, after)
    return go_back(url_for(".waivers"), withdrawn=len(before) - len(after))


def page() -> str:
    decisions = current_site().catalogue.decisions
    batches: dict[str, list[Waiver]] = {}
    for waiver in sorted(read_table(decisions / WAIVERS), key=lambda waiver: waiver.day, reverse=True):
        batches.setdefault(batch_of(waiver), []).append(waiver)
    asked = asked_page(_PAGE_SIZE, len(batches))
    shown = list(batches.values())[asked.offset : asked.offset + asked.size]
    findings, view = current_findings(), current_view()
    iris = (f"{view.base}unit/{w.key}" for batch in shown for w in batch[:_NAMED] if w.key.isalnum())
    return render_template(
        "staff/waivers.html",
        batches=shown,
        named=_NAMED,
        pages={key_of(iri): local_url(iri) for iri in iris if read_node(view, iri)},
        page=asked,
        rules={name: rule for book in findings.whole.books for name, rule in book.rules.items()}
        if findings
        else {},
        baseline=len(read_table(decisions / BASELINE)),
    )
