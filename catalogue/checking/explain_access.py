"""Explains who sees what of a unit, until when, and by which section of the guideline."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from faszikel.catalogue.access.state import read_source_graphs
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.inventory import open_inventory
from faszikel.catalogue.tree import JoinedBlocks
from faszikel.core.i18n import Text, current_language, tr, tr_context, use_language
from faszikel.ontology.audiences import PUBLIC, READING_ROOM
from faszikel.ontology.headings import heading_for
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.namespaces import FZ
from faszikel.ontology.rdf.ntriples import key_of, node_iri
from faszikel.ontology.rdf.predicates import (
    ACCESS_UNSTATED,
    FULL_REFERENCE,
    HELD_BY,
    INTERNAL,
    PARENT,
    TITLE,
    WITHHELD_FIELD,
    WITHHELD_LABEL,
)
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.ontology.registry import fields
from faszikel.shapes.access.closure_dates import (
    COPIES_ONLINE,
    DESCRIPTION_ON_SITE,
    DESCRIPTION_ONLINE,
    RECORDS,
    closure_dates,
    unit_closures,
)
from faszikel.shapes.access.days import FOREVER, NO_PERIOD
from faszikel.shapes.access.derived_facts import DecidedUnit
from faszikel.shapes.access.inheritance import (
    BY_DECISION,
    BY_OTHER_SOURCE,
    BY_QUESTION,
    BY_RELEASE,
    BY_UNSTATED_ACCESS,
    UnitClosure,
    is_running,
)
from faszikel.shapes.access.policy import read_access_policy
from faszikel.shapes.access.redaction import hidden_fields
from faszikel.shapes.access.unit_access import ClosureReason
from faszikel.shapes.profiles.loading import Profile, load_profile

_ASPECT_LABELS = {
    DESCRIPTION_ON_SITE: tr("Description in the reading room"),
    DESCRIPTION_ONLINE: tr("Description online (public)"),
    RECORDS: tr("Records and copies in the reading room"),
    COPIES_ONLINE: tr("Digital copies online"),
}
_PERIOD_NAMES = {
    "protection": tr("protection period"),
    "block": tr("block of the description"),
    "online": tr("online block"),
    "copies": tr("online block of the copies"),
    "use": tr("bar on use"),
    "stub": tr("anonymised, so shown without its code"),
}
_HOLD_CAUSES = {
    BY_RELEASE: tr("withheld until 'faszikel release'"),
    BY_QUESTION: tr("withheld until a question is answered ('faszikel access review')"),
    BY_DECISION: tr("closed by hand ('faszikel access history')"),
    BY_OTHER_SOURCE: tr("closed by another source"),
    BY_UNSTATED_ACCESS: tr("shown only with a unit below it that states its access (unstated_access)"),
}
_LABEL_WIDTH = 42


class AccessAspect(NamedTuple):
    label: str  # such as "Description online"
    status: str
    closed: bool


class AccessExplanation(NamedTuple):
    """The explanation for one unit. Its texts are translated already."""

    name: str
    profile: Profile
    aspects: list[AccessAspect]
    reasons: list[tuple[str, list[str]]]  # by the name of the unit above that states them; "" for its own
    hidden: dict[str, list[str]]  # by audience: the headings of the unit's fields that it never sees


class _ExplainedUnit(NamedTuple):
    """The unit that is explained, or one above it."""

    block: Block
    reasons: Sequence[ClosureReason]
    profile: Profile


def _name(block: Block) -> str:
    """Return the unit's reference code and title, on one line."""
    return " ".join(f"{block.text(FULL_REFERENCE)} {block.text(TITLE)}".split())


def _read_units(source: SourceGraph) -> dict[str, _ExplainedUnit]:
    """Return a source's units by subject, each with the reasons that it states."""
    assert isinstance(source.blocks, JoinedBlocks)
    profile, decided = load_profile(source.profile), list[DecidedUnit]()
    blocks = list(source.blocks(decided.append))
    reasons = {unit.block.subject: unit.access.reasons for unit in decided if unit.access}
    return {block.subject: _ExplainedUnit(block, reasons.get(block.subject, ()), profile) for block in blocks}


def _unit_and_ancestors(
    subject: str | None, sources: Sequence[SourceGraph], catalogue: Catalogue
) -> Iterator[_ExplainedUnit]:
    """Yield the unit, and then the units above it, from whichever source holds them."""
    while subject:
        with open_inventory(catalogue) as inventory:
            source_keys = {source_key for source_key, _ in inventory.holders("key", [key_of(subject)])}
        units: dict[str, _ExplainedUnit] = {}
        for source in sources:
            if source.key in source_keys:
                units |= _read_units(source)
        if subject not in units:
            return
        while subject in units:
            unit = units.pop(subject)
            yield unit
            subject = unit.block.term(PARENT)


def _describe_effect(reason: ClosureReason) -> Text:
    if reason.unclear:
        return tr("cannot be read or computed, so it is closed")
    period = _PERIOD_NAMES[reason.kind]
    if reason.until == FOREVER:
        return tr("{period} with no end", period=period)
    if reason.until == NO_PERIOD:
        return tr("{period}: none", period=period)
    return tr("{period} until {day}", period=period, day=reason.until)


def _describe_reason(reason: ClosureReason, profile: Profile) -> str:
    """Return one line with the field, its text, the effect and the guideline's section."""
    field = fields().get(reason.field)
    heading = heading_for(field, profile.chain, current_language()) if field else ""
    text = tr(
        '{heading} "{text}": {effect}', heading=heading, text=reason.text, effect=_describe_effect(reason)
    )
    line = " ".join(str(text).split())
    return f"{line} ({reason.section})" if reason.section else line


def _describe_holds(block: Block) -> list[str]:
    """Return a line for each cause for which the catalogue withholds the unit, or some of its fields."""
    lines = [str(_HOLD_CAUSES[cause]) for cause in block.texts(HELD_BY)]
    names = [fields()[iri.removeprefix(FZ)].labels[current_language()] for iri in block.texts(WITHHELD_FIELD)]
    if names := [*names, *block.texts(WITHHELD_LABEL)]:
        lines.append(
            str(
                tr("for staff by an answer, or until an answer or a release: {names}", names=", ".join(names))
            )
        )
    return lines


def _describe_reasons(unit: _ExplainedUnit, parent: _ExplainedUnit | None) -> list[str]:
    """Return the reasons that this unit itself gives for a closure."""
    if unit.reasons:
        return [_describe_reason(reason, unit.profile) for reason in unit.reasons]
    if parent and parent.block.term(INTERNAL):
        return []  # the unit only repeats the mark of its parent
    if unit.block.term(ACCESS_UNSTATED):
        return [str(tr("its source is silent on access (unstated_access)"))]
    if unit.block.term(INTERNAL):
        return [str(tr("marked as internal in its source"))]
    return []


def _describe_status(last_day: date, as_of: date) -> Text:
    if last_day == NO_PERIOD:
        return tr_context("access", "open")
    if last_day == FOREVER:
        return tr("closed indefinitely")
    if is_running(last_day, as_of):
        return tr("closed up to and including {day}", day=last_day)
    return tr("open (was closed until {day})", day=last_day)


def _aspects(closure: UnitClosure, as_of: date) -> Iterator[AccessAspect]:
    absent_until = {DESCRIPTION_ON_SITE: closure.absent_on_site, DESCRIPTION_ONLINE: closure.absent_online}
    for aspect, last_day in closure_dates(closure).items():
        status, closed = _describe_status(last_day, as_of), is_running(last_day, as_of)
        if closed and aspect in absent_until and not is_running(absent_until[aspect], as_of):
            status = tr("{status}; a stub until then", status=status)
        yield AccessAspect(str(_ASPECT_LABELS[aspect]), str(status), closed)


def _hidden_headings(unit: _ExplainedUnit, audience: str) -> list[str]:
    """Return the headings of the unit's filled fields that the audience never sees."""
    filled = {predicate[1:-1] for _, predicate, _ in unit.block.statements()}
    hidden = hidden_fields((read_access_policy(unit.profile),), audience)
    return [
        heading_for(field, unit.profile.chain, current_language())
        for field in fields().values()
        if field.name in hidden and field.property in filled
    ]


def _explain_unit(units: Sequence[_ExplainedUnit], closure: UnitClosure, as_of: date) -> AccessExplanation:
    """Explain the first of `units`. The others are the units above it."""
    explained = units[0]
    reasons = []
    for unit, parent in zip(units, [*units[1:], None], strict=True):
        if texts := _describe_reasons(unit, parent) + _describe_holds(unit.block):
            reasons.append(("" if unit is explained else _name(unit.block), texts))
    return AccessExplanation(
        _name(explained.block),
        explained.profile,
        list(_aspects(closure, as_of)),
        reasons,
        {audience: _hidden_headings(explained, audience) for audience in (READING_ROOM, PUBLIC)},
    )


def explain_units(catalogue: Catalogue, named: str, as_of: date, language: str) -> list[AccessExplanation]:
    """Return an explanation for each unit that has `named` as its IRI, key or full reference code."""
    with open_inventory(catalogue) as inventory:
        matches = inventory.find_units(named)
    sources = read_source_graphs(catalogue, PUBLIC)
    source_keys = {source_key for source_key, _, _ in matches}
    subjects = {node_iri("unit", key) for _, key, _ in matches}
    found = [
        (list(_unit_and_ancestors(block.subject, sources, catalogue)), closure)
        for source in sources
        if source.key in source_keys
        for block, closure in unit_closures(source)
        if block.subject in subjects
    ]
    with use_language(language):
        return [_explain_unit(units, closure, as_of) for units, closure in found]


def _format_lines(explanation: AccessExplanation, as_of: date) -> Iterator[Text]:
    yield explanation.name
    yield tr("As of {day}, under the profile {profile}", day=as_of, profile=explanation.profile.name)
    yield ""
    for aspect in explanation.aspects:
        yield f"{aspect.label + ':':{_LABEL_WIDTH}} {aspect.status}"
    yield tr("Staff see everything.")
    yield ""
    yield tr("Reasons (the latest day applies):")
    if not explanation.reasons:
        yield "  " + str(tr("no restriction is stated"))
    for unit_above, reasons in explanation.reasons:
        if unit_above:
            yield "  " + str(tr("on the unit above, {name}:", name=unit_above))
        indent = "    " if unit_above else "  "
        yield from (indent + reason for reason in reasons)
    for audience, headings in explanation.hidden.items():
        if headings:
            yield tr(
                "Fields that {audience} never sees: {fields}", audience=audience, fields=", ".join(headings)
            )


def explain(catalogue: Catalogue, named: str, as_of: date, language: str) -> list[str]:
    """Return each of the `explanations` as a text for the terminal."""
    found = explain_units(catalogue, named, as_of, language)
    with use_language(language):
        return ["\n".join(map(str, _format_lines(explanation, as_of))) for explanation in found]
