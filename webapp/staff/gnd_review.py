"""The GND review queue, which shows one name at a time with its candidates, and the decisions made so far."""

import getpass
from contextlib import suppress
from urllib.parse import quote, unquote

from flask import render_template, request, url_for
from werkzeug import Response

from faszikel.authority import review
from faszikel.catalogue.decisions.log import REJECT
from faszikel.catalogue.decisions.log_writer import AUTOMATIC
from faszikel.core.i18n import tr, tr_context
from faszikel.ontology.gnd_ids import read_gnd_id
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.webapp.nodes import read_node
from faszikel.webapp.pages.display_text import CLASS_LABELS
from faszikel.webapp.pages.paging import requested_page
from faszikel.webapp.pages.search import read_hits
from faszikel.webapp.search.hits import find_units
from faszikel.webapp.search.query import SearchQuery
from faszikel.webapp.site import current_site, current_view
from faszikel.webapp.staff.forms import (
    form_value,
    pop_form_result,
    redirect_back,
    render_error,
    set_site_cookie,
)

_REVIEWER_COOKIE = "faszikel-steward"  # under another name, browsers would lose the names that they have kept
_REVIEWER_COOKIE_SECONDS = 365 * 24 * 3600
_MAX_REVIEWER_LENGTH = 80
_SAMPLE_UNITS = 4
_UPCOMING_NAMES = 8
_DECISIONS_PER_PAGE = 50
_KIND_LABELS = CLASS_LABELS | {
    "Territory": tr("Territory"),
    "Event": tr_context("GND", "Event"),
    "Work": tr_context("GND", "Work"),
    "Name": tr("Undifferentiated name"),
}


def _reviewer_name() -> str:
    """Return the name under which decisions are recorded: the one entered in this browser, else the server's login."""
    entered = " ".join(unquote(request.cookies.get(_REVIEWER_COOKIE, "")).split())
    if entered:
        return entered[:_MAX_REVIEWER_LENGTH]
    with suppress(OSError, KeyError, ImportError):
        return getpass.getuser()
    return "staff"


def _decisions_of_last_form() -> list[review.Decision]:
    """Return the decisions that the visitor has just made, the oldest first."""
    ids = pop_form_result("decided").split(".")
    if not any(ids):
        return []
    return [decision for decision in reversed(review.history(current_site().catalogue)) if decision.id in ids]


def show_gnd_queue() -> str:
    """Show one name with its candidates and a few of its units. The page number is the name's place in the queue."""
    view = current_view()
    page = requested_page(1, review.count_pending(view.catalogue))
    cases = review.pending(view.catalogue, page.offset, 1 + _UPCOMING_NAMES)
    case, node, hits = None, None, []
    if cases:
        case = cases[0]
        node = read_node(view, view.base + case.node)
        units = find_units(view, SearchQuery(entity=key_of(case.node)), 0, _SAMPLE_UNITS, "oldest")
        hits = read_hits(view, units.iris)
    return render_template(
        "staff/gnd_review.html",
        page=page,
        case=case,
        node=node,
        hits=hits,
        upcoming=cases[1:],
        kind_labels=_KIND_LABELS,
        reviewer=_reviewer_name(),
        last_decisions=_decisions_of_last_form(),
    )


def show_gnd_history() -> str:
    decisions = review.history(current_site().catalogue)
    page = requested_page(_DECISIONS_PER_PAGE, len(decisions))
    shown = decisions[page.offset : page.offset + page.size]
    return render_template("staff/gnd_history.html", page=page, decisions=shown, automatic=AUTOMATIC)


def accept_candidate() -> Response:
    """Link a name to a candidate, or to a GND id that the reviewer has typed."""
    text = form_value("gnd")
    if not (gnd_id := read_gnd_id(text)):
        message = tr("“{text}” is no GND id: its form or its check character is wrong.", text=text)
        return render_error(400, message)
    decision = review.accept(current_site().catalogue, form_value("node"), gnd_id, _reviewer_name())
    return redirect_back(url_for(".show_gnd_queue"), decided=decision.id)


def reject_candidates() -> Response:
    """Reject the candidates that the form lists. It lists each of them, so that none is rejected unseen."""
    node = form_value("node")
    answers = [review.ReviewAnswer(REJECT, node, gnd_id) for gnd_id in request.form.getlist("gnd")]
    decisions = review.decide(current_site().catalogue, answers, _reviewer_name())
    return redirect_back(url_for(".show_gnd_queue"), decided=".".join(decision.id for decision in decisions))


def undo_decisions() -> Response:
    undone = review.undo_all(current_site().catalogue, request.form.getlist("decision"), _reviewer_name())
    return redirect_back(url_for(".show_gnd_queue"), undone=len(undone))


def remember_reviewer() -> Response:
    """Keep the name that the reviewer has entered in a cookie."""
    response = redirect_back(url_for(".show_gnd_queue"))
    name = quote(form_value("name")[:_MAX_REVIEWER_LENGTH])
    set_site_cookie(response, _REVIEWER_COOKIE, name, _REVIEWER_COOKIE_SECONDS)
    return response
