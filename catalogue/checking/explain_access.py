"""Explains who sees what of a unit, until when, and by which section."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.inventory import open_inventory
from faszikel.catalogue.tree import catalogue_parts
from faszikel.core.errors import FaszikelError
from faszikel.ontology.headings import heading_for
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import fz, key_of, node, rico
from faszikel.ontology.rdf.predicates import INTERNAL, PARENT
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.ontology.registry import fields
from faszikel.shapes.access.closure_dates import (
    DESCRIPTION_ON_SITE,
    DESCRIPTION_ONLINE,
    closure_dates,
    unit_closures,
)
from faszikel.shapes.access.derived_facts import verdicts
from faszikel.shapes.access.inheritance import UnitClosure, is_running
from faszikel.shapes.access.policy import policy_of
from faszikel.shapes.access.redaction import FieldRedactor
from faszikel.shapes.access.restriction_text import FOREVER, NO_PERIOD
from faszikel.shapes.access.unit_access import ClosureReason
from faszikel.shapes.profiles.loading import Profile, load_profile

_WORDS = {
    "description on site": ("Verzeichnung im Lesesaal (reading-room)", "Description in the reading room"),
    "description online": ("Verzeichnung online (public)", "Description online (public)"),
    "records": ("Unterlagen und Digitalisate im Lesesaal", "Records and copies in the reading room"),
    "copies online": ("Digitalisate online", "Digital copies online"),
    "protection": ("Schutzfrist", "protection period"),
    "block": ("Sperre der Verzeichnung", "block of the description"),
    "online": ("Onlinesperre", "online block"),
    "copies": ("Onlinesperre der Digitalisate", "online block of the copies"),
    "use": ("Benutzungssperre", "bar on use"),
    "staff": ("Das Personal (staff) sieht alles.", "Staff see everything."),
    "open": ("offen", "open"),
    "opened": ("offen (war gesperrt bis {0:%d.%m.%Y})", "open (was closed until {0})"),
    "closed": ("gesperrt bis einschließlich {0:%d.%m.%Y}", "closed up to and including {0}"),
    "forever": ("unbefristet gesperrt", "closed indefinitely"),
    "stub": ("; bis dahin nur als Rumpfdatensatz", "; a stub until then"),
    "why": ("Gründe (die späteste Frist gilt):", "Reasons (the latest day applies):"),
    "until": ("{1} bis {0:%d.%m.%Y}", "{1} until {0}"),
    "endless": ("{1} unbefristet", "{1} with no end"),
    "none": ("{1}: keine", "{1}: none"),
    "unclear": (
        "nicht lesbar oder nicht berechenbar, daher gesperrt",
        "cannot be read or computed, so it is closed",
    ),
    "above": ("an der übergeordneten Einheit {0}:", "on the unit above, {0}:"),
    "internal": ("in der Quelle als intern gekennzeichnet", "marked as internal in its source"),
    "unstated": (
        "die Quelle schweigt zum Zugang (unstated_access)",
        "its source is silent on access (unstated_access)",
    ),
    "no reason": ("keine Beschränkung angegeben", "no restriction is stated"),
    "hidden": ("Felder, die {0} nie sieht: {1}", "Fields that {0} never sees: {1}"),
    "as of": ("Stichtag {0:%d.%m.%Y}, Profil {1}", "As of {0}, under the profile {1}"),
}


def _say(phrase: str, language: str, *values: object) -> str:
    return _WORDS[phrase][language != "de"].format(*values)


class AccessAspect(NamedTuple):
    label: str  # such as "Description online"
    status: str
    closed: bool


class AccessExplanation(NamedTuple):
    name: str
    profile: Profile
    aspects: list[AccessAspect]
    reasons: list[tuple[str, list[str]]]  # by the name of the unit above that states them; "" for its own
    hidden: dict[str, list[str]]  # by audience: the headings of the unit's fields that it never sees


class _Step(NamedTuple):
    """The unit or one above it."""

    block: Block
    reasons: Sequence[ClosureReason]
    profile: Profile


def _name(block: Block) -> str:
    return " ".join(f"{block.text(fz('fullReference'))} {block.text(rico('title'))}".split())


def _line_of(subject: str | None, parts: Sequence[SourceGraph], catalogue: Catalogue) -> Iterator[_Step]:
    """The unit, and those above it."""
    while subject:
        with open_inventory(catalogue) as inventory:
            holders = {source for source, _ in inventory.holders("key", [key_of(subject)])}
        found: dict[str, _Step] = {}
        for part in (part for part in parts if part.key in holders):
            profile = load_profile(part.profile)
            for block, verdict in verdicts(part.blocks(), profile):
                found[block.subject] = _Step(block, verdict.reasons if verdict else (), profile)
        if subject not in found:
            return
        while subject in found:
            yield found[subject]
            subject = found.pop(subject).block.term(PARENT)


def _reasons(step: _Step, language: str, inherits_mark: bool) -> Iterator[str]:
    for reason in step.reasons:
        field = fields().get(reason.field)
        said = (
            f'{heading_for(field, step.profile.chain, language)} "{reason.text}"'
            if field
            else f'"{reason.text}"'
        )
        phrase = {FOREVER: "endless", NO_PERIOD: "none"}.get(reason.until, "until")
        effect = _say(
            "unclear" if reason.unclear else phrase, language, reason.until, _say(reason.what, language)
        )
        yield " ".join(f"{said}: {effect}".split()) + (f" ({reason.section})" if reason.section else "")
    if not step.reasons and not inherits_mark:
        if step.block.term(fz("accessUnstated")):
            yield _say("unstated", language)
        elif step.block.term(INTERNAL):
            yield _say("internal", language)


def _status(until: date, as_of: date, language: str) -> str:
    if until in (NO_PERIOD, FOREVER):
        return _say("open" if until == NO_PERIOD else "forever", language)
    return _say("closed" if as_of <= until else "opened", language, until)


def _aspects(
    line: Sequence[_Step], closure: UnitClosure, as_of: date, language: str
) -> Iterator[AccessAspect]:
    has_stubs = bool(policy_of(line[0].profile).stub)
    absent_until = {DESCRIPTION_ON_SITE: closure.absent_on_site, DESCRIPTION_ONLINE: closure.absent_online}
    for aspect, until in closure_dates(closure, has_stubs).items():
        closed = is_running(until, as_of)
        stub = has_stubs and closed and aspect in absent_until and not is_running(absent_until[aspect], as_of)
        status = _status(until, as_of, language) + (_say("stub", language) if stub else "")
        yield AccessAspect(_say(aspect, language), status, closed)


def _hidden(step: _Step, audience: str, language: str) -> list[str]:
    stated = {predicate[1:-1] for _, predicate, _ in step.block.statements()}
    hidden = FieldRedactor((policy_of(step.profile),), audience).hidden
    return [
        heading_for(field, step.profile.chain, language)
        for field in fields().values()
        if field.name in hidden and field.property in stated
    ]


def _explanation(
    line: Sequence[_Step], closure: UnitClosure, as_of: date, language: str
) -> AccessExplanation:
    reasons = []
    for step, parent in zip(line, [*line[1:], None], strict=True):
        if said := list(_reasons(step, language, bool(parent and parent.block.term(INTERNAL)))):
            reasons.append(("" if step is line[0] else _name(step.block), said))
    return AccessExplanation(
        _name(line[0].block),
        line[0].profile,
        list(_aspects(line, closure, as_of, language)),
        reasons,
        {audience: _hidden(line[0], audience, language) for audience in ("reading-room", "public")},
    )


def explanations(catalogue: Catalogue, named: str, as_of: date, language: str) -> list[AccessExplanation]:
    """`named` is a unit's IRI, key or full reference code. Gives one for each unit that it fits."""
    parts = catalogue_parts(catalogue)
    codes = [named, f"{named} (Gesperrt)", f"{named} (Nicht bestellbar)"]
    with open_inventory(catalogue) as inventory:
        found = inventory.holders("key", [key_of(named)]) or inventory.holders("code", codes)
    wanted = {node("unit", key) for _, key in found}
    return [
        _explanation(list(_line_of(block.subject, parts, catalogue)), closure, as_of, language)
        for part in parts
        if any(part.key == source for source, _ in found)
        for block, closure in unit_closures(part)
        if block.subject in wanted
    ]


def _lines(explanation: AccessExplanation, as_of: date, language: str) -> Iterator[str]:
    yield from (explanation.name, _say("as of", language, as_of, explanation.profile.name), "")
    yield from (f"{aspect.label + ':':42} {aspect.status}" for aspect in explanation.aspects)
    yield from (_say("staff", language), "", _say("why", language))
    for above, reasons in explanation.reasons or [("", [_say("no reason", language)])]:
        if above:
            yield f"  {_say('above', language, above)}"
        yield from (f"{'    ' if above else '  '}{reason}" for reason in reasons)
    for audience, names in explanation.hidden.items():
        if names:
            yield _say("hidden", language, audience, ", ".join(names))


def explain(catalogue: Catalogue, named: str, as_of: date, language: str) -> list[str]:
    """The `explanations` as texts."""
    found = explanations(catalogue, named, as_of, language)
    if not found:
        raise FaszikelError(
            f"There is no unit '{named}'. Give its IRI, or its reference code with that of its fonds."
        )
    return ["\n".join(_lines(explanation, as_of, language)) for explanation in found]
