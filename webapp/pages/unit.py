"""A unit's page."""

from typing import NamedTuple

from flask import render_template

from faszikel.catalogue.views.view import View
from faszikel.ontology.rdf.namespaces import FZ, RICO
from faszikel.webapp.addresses import local_url
from faszikel.webapp.language import t
from faszikel.webapp.nodes import ViewNode, ancestors, linked, read_node
from faszikel.webapp.pages.description import FieldRow, FieldValue, description, link_value
from faszikel.webapp.pages.display_text import dates, day, reference, title
from faszikel.webapp.pages.holdings import PAGE_SIZE, read_branch
from faszikel.webapp.pages.maps import map_of
from faszikel.webapp.search import tree
from faszikel.webapp.search.index import reader_of
from faszikel.webapp.site import current_site

_NEIGHBOURS = 5  # on either side
_NEVER = "9999-12-31"
_TREE = (f"{RICO}isDirectlyIncludedIn", f"{FZ}inFindingAid")
_STATING = ("rico:conditionsOfAccess", "fz:protectionEnd", "fz:protectionDuration", "fz:blockEnd")


class AccessNotice(NamedTuple):
    tone: str  # open, limited or unstated
    label: str
    notes: list[str]


def _until(last_day: str) -> str:
    if last_day == _NEVER:
        return t("until further notice", "bis auf Weiteres")
    return t("until {day}", "bis {day}", day=day(last_day))


def access(view: View, line: list[ViewNode]) -> AccessNotice:
    """`line` ends with the unit: a closure further up holds for it too. Silence is never called free access."""
    today = view.as_of.isoformat()

    def end(name: str) -> str:
        return max((last for node in line for last in node.all(name)), default="")

    notes = [
        t(english, german, until=_until(end(name)))
        for name, english, german in (
            (
                "fz:closedOnlineUntil",
                "The description is kept offline {until}.",
                "Die Verzeichnung bleibt {until} offline.",
            ),
            (
                "fz:copiesClosedUntil",
                "Digital copies are kept offline {until}.",
                "Digitalisate bleiben {until} offline.",
            ),
        )
        if end(name) >= today
    ]
    stated = next((node for node in reversed(line) if node.one(*_STATING)), None)
    if stated:
        notes += stated.all("rico:conditionsOfAccess") if stated is not line[-1] else []
    ask = t(
        "Ask the archive whether you can use these records.",
        "Fragen Sie das Archiv, ob Sie die Unterlagen benutzen können.",
    )
    if (last := end("fz:protectedUntil")) >= today:
        return AccessNotice(
            "limited", t("Protected {until}", "Schutzfrist {until}", until=_until(last)), [*notes, ask]
        )
    if line[-1].one("fz:stub"):
        part = t("Only part of the description is shown.", "Die Verzeichnung wird nur zum Teil gezeigt.")
        return AccessNotice("limited", t("Blocked", "Gesperrt"), [part, *notes, ask])
    if max(end("fz:closedOnlineUntil"), end("fz:closedOnSiteUntil")) >= today:
        return AccessNotice("limited", t("Not public", "Nicht öffentlich"), notes)
    if last:
        ended = t("The protection period ended on {day}.", "Die Schutzfrist endete am {day}.", day=day(last))
        return AccessNotice("open", t("Protection has ended", "Schutzfrist abgelaufen"), [ended, *notes])
    if stated:
        own = stated.all("rico:conditionsOfAccess") if stated is line[-1] else []
        return AccessNotice(
            "unstated", t("Conditions of access", "Zugangsbestimmungen"), [*own, *notes] or [ask]
        )
    rules = t("The archive's rules of use apply.", "Es gilt die Benutzungsordnung des Archivs.")
    return AccessNotice(
        "unstated", t("No protection period stated", "Keine Schutzfrist angegeben"), [*notes, rules]
    )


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
    return reader_of(view).remember(f"profile {name}", lambda: view.profile(name).chain)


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
    return [FieldRow("", t("See also", "Siehe auch"), values)] if values else []


def unit_page(view: View, unit: ViewNode) -> str:
    line = [*ancestors(view, unit), unit]
    window = tree.around(view, unit, _NEIGHBOURS)
    siblings = window.units
    at = [sibling.iri for sibling in siblings].index(unit.iri)
    copies = [
        copy for copy in linked(view, unit, "rico:hasOrHadInstantiation") if copy.is_a("fz:DigitalCopy")
    ]
    rows = description(view, unit, "RecordResource", _guidelines(view, line))
    heading = FieldRow(
        "title", t("Title", "Titel"), [FieldValue(title(unit))]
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
