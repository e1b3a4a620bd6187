"""The GND review queue: one name at a time with its candidates, and the decisions so far."""

import getpass
from contextlib import suppress
from urllib.parse import quote, unquote

from flask import render_template, request, url_for
from werkzeug import Response

from faszikel.authority import review
from faszikel.catalogue.decisions.log import REJECT
from faszikel.catalogue.decisions.log_writer import AUTOMATIC
from faszikel.core.i18n import (
    tr,
    tr_context,
)
from faszikel.ontology.gnd_ids import read_gnd_id
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.webapp.nodes import read_node
from faszikel.webapp.pages.display_text import CLASSES
from faszikel.webapp.pages.paging import asked_page
from faszikel.webapp.pages.search import read_hits
from faszikel.webapp.search.hits import find
from faszikel.webapp.search.query import SearchQuery
from faszikel.webapp.site import current_site, current_view
from faszikel.webapp.staff.forms import go_back, outcome, refusal, stated

_COOKIE = "faszikel-steward"
_YEAR = 365 * 24 * 3600
_LONGEST_NAME = 80
_SAMPLES, _COMING, _PAGE_SIZE = 4, 8, 50
_KINDS = CLASSES | {
    "Territory": tr("Territory"),
    "Event": tr_context("GND", "Event"),
    "Work": tr_context("GND", "Work"),
    "Name": tr("Undifferentiated name"),
}


def _steward() -> str:
    """Who decides: the name that this browser has been given, else the login under which the server runs."""
    if name := " ".join(unquote(request.cookies.get(_COOKIE, "")).split())[:_LONGEST_NAME]:
        return name
    with suppress(OSError, KeyError, ImportError):
        return getpass.getuser()
    return "staff"


def _just_decided() -> list[review.Decision]:
    ids = outcome("decided").split(".")
    history = review.history(current_site().catalogue) if any(ids) else []
    return [decision for decision in reversed(history) if decision.id in ids]


def page() -> str:
    view = current_view()
    asked = asked_page(1, review.count_pending(view.catalogue))
    cases = review.pending(view.catalogue, asked.offset, 1 + _COMING)
    case = cases[0] if cases else None
    naming = find(view, SearchQuery(entity=key_of(case.node)), 0, _SAMPLES, "oldest").iris if case else []
    return render_template(
        "staff/review.html",
        page=asked,
        case=case,
        node=read_node(view, view.base + case.node) if case else None,
        coming=cases[1:],
        hits=read_hits(view, naming),
        kinds=_KINDS,
        steward=_steward(),
        decided=_just_decided(),
    )


def history() -> str:
    decisions = review.history(current_site().catalogue)
    asked = asked_page(_PAGE_SIZE, len(decisions))
    shown = decisions[asked.offset : asked.offset + asked.size]
    return render_template("staff/history.html", page=asked, decisions=shown, automatic=AUTOMATIC)


def accept() -> Response:
    if not (gnd_id := read_gnd_id(stated("gnd"))):
        advice = tr(
            "“{text}” is no GND id: its form or its check character is wrong.",
            text=stated("gnd"),
        )
        return refusal(400, advice)
    made = review.accept(current_site().catalogue, stated("node"), gnd_id, _steward())
    return go_back(url_for(".review"), decided=made.id)


def reject() -> Response:
    """The form names each candidate, so that none is rejected unseen."""
    verdicts = [review.ReviewAnswer(REJECT, stated("node"), gnd_id) for gnd_id in request.form.getlist("gnd")]
    made = review.decide(current_site().catalogue, verdicts, _steward())
    return go_back(url_for(".review"), decided=".".join(decision.id for decision in made))


def undo() -> Response:
    undone = review.undo_all(current_site().catalogue, request.form.getlist("decision"), _steward())
    return go_back(url_for(".review"), undone=len(undone))


def sign() -> Response:
    response = go_back(url_for(".review"))
    name, path = quote(stated("name")[:_LONGEST_NAME]), request.script_root or "/"
    response.set_cookie(_COOKIE, name, _YEAR, path=path, httponly=True, samesite="Lax")
    return response
