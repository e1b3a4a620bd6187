"""A unit's page."""

from datetime import date
from functools import partial
from typing import NamedTuple

from flask import render_template

from faszikel.catalogue.views.view import View
from faszikel.core.i18n import (
    Text,
    tr,
)
from faszikel.ontology.rdf.namespaces import FZ, RICO
from faszikel.ontology.rdf.ntriples import text_of
from faszikel.shapes.access.inheritance import NEVER_CLOSED, inherit_closure, is_running
from faszikel.shapes.access.restriction_text import FOREVER, NO_PERIOD
from faszikel.webapp.addresses import local_url
from faszikel.webapp.nodes import ViewNode, ancestors, linked, read_node
from faszikel.webapp.pages.description import FieldRow, FieldValue, description, link_value
from faszikel.webapp.pages.display_text import dates, day, reference, title
from faszikel.webapp.pages.holdings import PAGE_SIZE, read_branch
from faszikel.webapp.pages.maps import map_of
from faszikel.webapp.search import tree
from faszikel.webapp.search.index import reader_of
from faszikel.webapp.site import current_site

_NEIGHBOURS = 5  # on either side
_TREE = (f"{RICO}isDirectlyIncludedIn", f"{FZ}inFindingAid")
_STATING = ("rico:conditionsOfAccess", "fz:protectionEnd", "fz:protectionDuration", "fz:blockEnd")


class AccessNotice(NamedTuple):
    tone: str  # open, limited or unstated
    label: Text
    notes: list[Text]


def _describe_protection(last_day: date) -> Text:
    if last_day == FOREVER:
        return tr("Protected until further notice")
    return tr("Protected until {day}", day=day(last_day.isoformat()))


def _describe_offline_description(last_day: date) -> Text:
    if last_day == FOREVER:
        return tr("The description is kept offline until further notice.")
    return tr("The description is kept offline until {day}.", day=day(last_day.isoformat()))


def _describe_offline_copies(last_day: date) -> Text:
    if last_day == FOREVER:
        return tr("Digital copies are kept offline until further notice.")
    return tr("Digital copies are kept offline until {day}.", day=day(last_day.isoformat()))


def _values_of(node: ViewNode, predicate: str) -> list[str]:
    return node.all(text_of(predicate))


def access(view: View, line: list[ViewNode]) -> AccessNotice:
    """`line` ends with the unit: a closure further up holds for it too. Silence is never called free access."""
    today = view.as_of
    closure = NEVER_CLOSED
    for node in line:
        closure = inherit_closure(closure, partial(_values_of, node))
    notes: list[Text] = []
    if is_running(closure.online, today):
        notes.append(_describe_offline_description(closure.online))
    if is_running(closure.copies_online, today):
        notes.append(_describe_offline_copies(closure.copies_online))
    stated = next((node for node in reversed(line) if node.one(*_STATING)), None)
    if stated:
        notes += stated.all("rico:conditionsOfAccess") if stated is not line[-1] else []
    ask = tr("Ask the archive whether you can use these records.")
    if is_running(closure.records, today):
        return AccessNotice("limited", _describe_protection(closure.records), [*notes, ask])
    if line[-1].one("fz:stub"):
        part = tr("Only part of the description is shown.")
        return AccessNotice("limited", tr("Blocked"), [part, *notes, ask])
    if is_running(max(closure.online, closure.on_site), today):
        return AccessNotice("limited", tr("Not public"), notes)
    if closure.records != NO_PERIOD:
        ended = tr("The protection period ended on {day}.", day=day(closure.records.isoformat()))
        return AccessNotice("open", tr("Protection has ended"), [ended, *notes])
    if stated:
        own = stated.all("rico:conditionsOfAccess") if stated is line[-1] else []
        return AccessNotice("unstated", tr("Conditions of access"), [*own, *notes] or [ask])
    rules = tr("The archive's rules of use apply.")
    return AccessNotice("unstated", tr("No protection period stated"), [*notes, rules])


def citation(view: View, line: list[ViewNode]) -> str:
    unit = line[-1]
    holder = next(
        (name for node in reversed(line) if (name := node.one("fz:holder"))), view.catalogue.settings.name
    )
    # A unit without a code is found by the nearest one above it.
    code = next(filter(None, map(reference, reversed(line))), "")
    named = ", ".join(filter(None, (holder, code, " ".join(unit.one("rico:title").split()), dates(unit))))
    return f"{named.rstrip('.')}. {unit.iri}".removeprefix(". ")


def _guidelines(view: View, line: list[ViewNode]) -> tuple[str, ...]:
    name = next((name for node in reversed(line) if (name := node.one("fz:profile"))), "isadg")
    return reader_of(view).cached(f"profile {name}", lambda: view.profile(name).chain)


def _related(view: View, unit: ViewNode) -> list[FieldRow]:
    iris = {
        value
        for name, values in unit.values.items()
        for value in values
        if name not in _TREE
        and value.startswith(f"{view.base}unit/")
        and "#" not in value
        and local_url(value)
    }
    others = [other for iri in sorted(iris - {unit.iri}) if (other := read_node(view, iri))]
    values = [FieldValue(title(other), local_url(other.iri), reference(other)) for other in others]
    return [FieldRow("", tr("See also"), values)] if values else []


def unit_page(view: View, unit: ViewNode) -> str:
    line = [*ancestors(view, unit), unit]
    window = tree.with_siblings(view, unit, _NEIGHBOURS)
    siblings = window.units
    at = [sibling.iri for sibling in siblings].index(unit.iri)
    copies = [
        copy for copy in linked(view, unit, "rico:hasOrHadInstantiation") if copy.is_a("fz:DigitalCopy")
    ]
    rows = description(view, unit, "RecordResource", _guidelines(view, line))
    heading = FieldRow(
        "title", str(tr("Title")), [FieldValue(title(unit))]
    )  # it stands above the fields already
    hooks = current_site().hooks
    return render_template(
        "unit.html",
        unit=unit,
        path=line[:-1],
        rows=[row for row in rows if row != heading] + _related(view, unit),
        window=window,
        siblings=siblings,
        page_size=PAGE_SIZE,
        previous=siblings[at - 1] if at else None,
        next=siblings[at + 1] if at + 1 < len(siblings) else None,
        branch=read_branch(view, unit.iri),
        below=tree.count_below(view, unit.iri),
        access=access(view, line),
        citation=citation(view, line),
        citation_form=next((form for node in reversed(line) if (form := node.one("fz:citation"))), ""),
        copies=[(link_value(copy), copy.one("fz:mediaType")) for copy in copies],
        map=map_of(view, [unit]),
        downloads=[download for offer in hooks.downloads for download in offer(unit.iri)],
        panels=[panel(unit.iri) for panel in hooks.unit_panels],
    )
