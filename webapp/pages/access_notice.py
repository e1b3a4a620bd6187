"""Says on a unit's page whether its records can be used, and until when they are protected."""

from datetime import date
from functools import partial
from typing import NamedTuple

from faszikel.catalogue.views.view import View
from faszikel.core.i18n import Text, tr
from faszikel.ontology.rdf.ntriples import text_of
from faszikel.shapes.access.days import FOREVER, NO_PERIOD
from faszikel.shapes.access.inheritance import TreeClosures, is_running, pass_down
from faszikel.webapp.nodes import ViewNode
from faszikel.webapp.pages.display_text import format_day

_ACCESS_PROPERTIES = ("rico:conditionsOfAccess", "fz:protectionEnd", "fz:protectionDuration", "fz:blockEnd")


class AccessNotice(NamedTuple):
    tone: str  # open, limited or unstated
    label: Text
    notes: list[Text]


def _describe_protection(last_day: date) -> Text:
    if last_day == FOREVER:
        return tr("Protected until further notice")
    return tr("Protected until {day}", day=format_day(last_day.isoformat()))


def _describe_offline_description(last_day: date) -> Text:
    if last_day == FOREVER:
        return tr("The description is kept offline until further notice.")
    return tr("The description is kept offline until {day}.", day=format_day(last_day.isoformat()))


def _describe_offline_copies(last_day: date) -> Text:
    if last_day == FOREVER:
        return tr("Digital copies are kept offline until further notice.")
    return tr("Digital copies are kept offline until {day}.", day=format_day(last_day.isoformat()))


def _values_of(node: ViewNode, predicate: str) -> list[str]:
    return node.all(text_of(predicate))


def access_notice(view: View, lineage: list[ViewNode]) -> AccessNotice:
    """Return what a unit's page says about access.

    `lineage` ends with the unit, since a closure further up holds for it too. A unit about which nothing is stated
    is never called open.
    """
    today = view.as_of
    closures = TreeClosures()
    for node in lineage:
        closures = pass_down(closures, partial(_values_of, node))
    closure = closures.own
    notes: list[Text] = []
    if is_running(closure.online, today):
        notes.append(_describe_offline_description(closure.online))
    if is_running(closure.copies_online, today):
        notes.append(_describe_offline_copies(closure.copies_online))
    stating_unit = next((node for node in reversed(lineage) if node.one(*_ACCESS_PROPERTIES)), None)
    if stating_unit and stating_unit is not lineage[-1]:
        notes += stating_unit.all("rico:conditionsOfAccess")
    advice = tr("Ask the archive whether you can use these records.")
    if is_running(closure.records, today):
        return AccessNotice("limited", _describe_protection(closure.records), [*notes, advice])
    if lineage[-1].one("fz:stub"):
        partly_shown = tr("Only part of the description is shown.")
        return AccessNotice("limited", tr("Blocked"), [partly_shown, *notes, advice])
    if is_running(max(closure.online, closure.on_site), today):
        return AccessNotice("limited", tr("Not public"), notes)
    if closure.records != NO_PERIOD:
        ended = tr("The protection period ended on {day}.", day=format_day(closure.records.isoformat()))
        return AccessNotice("open", tr("Protection has ended"), [ended, *notes])
    if stating_unit:
        own = stating_unit.all("rico:conditionsOfAccess") if stating_unit is lineage[-1] else []
        return AccessNotice("unstated", tr("Conditions of access"), [*own, *notes] or [advice])
    rules = tr("The archive's rules of use apply.")
    return AccessNotice("unstated", tr("No protection period stated"), [*notes, rules])
