"""Writes an agent, as any authority reader found it, as RiC-O. docs/authority-records.md shows the graph."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from faszikel.loaders.graph.entities import entity
from faszikel.loaders.graph.parsed_values import date_statements
from faszikel.loaders.model import AuthorityRecord, ParsedLink, ParsedName, ParsedSource
from faszikel.ontology.dates import DateConventions, read_dates
from faszikel.ontology.gnd_ids import read_gnd_id
from faszikel.ontology.headings import fold
from faszikel.ontology.isil import is_national_isil
from faszikel.ontology.rdf.ntriples import TRUE, TYPE, day, fz, key_of, literal, node, rico
from faszikel.ontology.registry import fields

_NEUTRAL = DateConventions()
_NAME_FIELDS = ("parallelName", "standardisedName", "otherName")
_PERSONAL_PLACES = ("agentBirthPlace", "agentDeathPlace")
_KINDS = {
    fold(word): kind
    for kind, words in {
        "Person": "person|personne|natürliche Person",
        "Family": "family|Familie|famille",
        "CorporateBody": "corporate body|Körperschaft|Organisation|Institution|Behörde|collectivité",
    }.items()
    for word in words.split("|")
}
# Any other status keeps a record internal, so that an unknown word for "draft" publishes nothing.
_FINISHED = frozenset(
    fold(word)
    for word in [
        "final",
        "revised",
        "new",
        "derived",
        "approved",
        "published",
        "public",
        "external",
        "edited",
        "completed",
        "endgültig",
        "fertig",
        "abgeschlossen",
        "überarbeitet",
        "aktualisiert",
        "neu",
        "freigegeben",
        "veröffentlicht",
        "öffentlich",
    ]
)


class AgentPeriod(NamedTuple):
    text: str = ""
    normal: str = ""  # as in EAD's normal attribute


class AgentRelation(NamedTuple):
    target: ParsedName  # its field says which kind of relation it is
    period: AgentPeriod = AgentPeriod()
    note: str = ""
    url: str = ""


@dataclass(slots=True)
class ParsedAgent:
    line: int = 0
    kind: str = ""  # Person, Family or CorporateBody; empty if unknown
    archive: bool = False
    described: bool = True  # False where the source only relates it to others
    internal: bool = False
    record_id: str = ""
    existence: AgentPeriod = field(default_factory=AgentPeriod)
    values: dict[str, list[str]] = field(default_factory=dict)  # by field name
    used_names: list[tuple[str, AgentPeriod]] = field(default_factory=list)
    relations: list[AgentRelation] = field(default_factory=list)
    links: list[ParsedLink] = field(default_factory=list)
    notes: list[tuple[str, str]] = field(default_factory=list)  # label and text

    def add(self, name: str, text: str) -> None:
        if text:
            self.values.setdefault(name, []).append(text)

    def first(self, name: str) -> str:
        return self.values.get(name, [""])[0]


def kind_of(word: str) -> str:
    """The RiC-O class for a type of entity, or an empty text."""
    return _KINDS.get(fold(word), "")


def _stated(**texts: str) -> list[str]:
    return [f"{fz(name)} {literal(text)}" for name, text in texts.items() if text]


def _dates(period: AgentPeriod) -> tuple[str, ...]:
    return date_statements(period.text, period.normal, _NEUTRAL) if any(period) else ()


def _own_name(agent: ParsedAgent) -> ParsedName:
    """The mention by which a finding aid would reach this agent's node."""
    text = agent.first("authorisedName") or agent.first("archiveIdentifier") or f"[{agent.line}]"
    name = ParsedName(
        "", text, agent.kind or "Agent", gnd=agent.first("agentGndId"), record_id=agent.record_id
    )
    code = agent.first("archiveIdentifier")
    return name._replace(record_id=code, record_file="ISIL") if is_national_isil(code) else name


def _values(agent: ParsedAgent) -> Iterator[str]:
    for name, texts in agent.values.items():
        if name == "authorisedName" and not agent.described:
            continue
        known, texts = fields()[name], list(dict.fromkeys(texts))
        for text in ["\n\n".join(texts)] if known.kind == "Prose" else texts:
            yield f"<{known.property}> {literal(text)}"
            if name in _NAME_FIELDS:
                yield f"{fz('variantName')} {literal(text)}"
    if agent.archive:
        yield f"{fz('isArchive')} {TRUE}"
    if not read_gnd_id(agent.first("agentGndId")):
        yield from _stated(invalidGndId=agent.first("agentGndId"))
    yield from _dates(agent.existence)


def _used_name(text: str, period: AgentPeriod) -> Iterator[str]:
    dates = read_dates(period.text, _NEUTRAL, period.normal)
    yield f"{TYPE} {rico('AgentName')}"
    yield f"{rico('textualValue')} {literal(text)}"
    yield f"{rico('date')} {literal(period.text or period.normal)}"
    if dates.begin:
        yield f"{rico('usedFromDate')} {day(dates.begin)}"
    if dates.end:
        yield f"{rico('usedToDate')} {day(dates.end)}"


def _within_domain(name: ParsedName, agent: ParsedAgent) -> ParsedName:
    """RiC-O gives a place of birth or death to persons only."""
    if name.field in _PERSONAL_PLACES and agent.kind != "Person":
        return name._replace(field="agentPlace", role=name.role or fields()[name.field].labels["en"])
    return name


def _about(subject: str, said: list[str]) -> str:
    return "".join(f"{subject} {statement} .\n" for statement in dict.fromkeys(said))


def as_record(agent: ParsedAgent, key: str = "") -> AuthorityRecord:
    """`key` sets the record apart from others of the same id or name."""
    subject, identity = entity(_own_name(agent), "")
    if key:
        subject, identity = node("agent", key), identity.replace(subject, node("agent", key))
    said, shared = list(_values(agent)), []
    parts = [(rico("hasOrHadAgentName"), list(_used_name(*used))) for used in dict.fromkeys(agent.used_names)]
    for relation in dict.fromkeys(agent.relations):
        name = _within_domain(relation.target, agent)
        target, lines = entity(name, key_of(subject))
        shared.append(lines)
        said += [f"{fz(name.field)} {literal(name.text)}", f"<{fields()[name.field].linked_by}> {target}"]
        wrong = "" if read_gnd_id(name.gnd) else name.gnd
        details = _stated(role=name.role, text=relation.note, url=relation.url, invalidGndId=wrong)
        about = [f"{TYPE} {rico('Relation')}", f"{fz('field')} {fz(name.field)}", f"{fz('entity')} {target}"]
        parts.append((fz("relation"), [*about, *details, *_dates(relation.period)]))
    for link in dict.fromkeys(agent.links):
        details = _stated(url=link.url, label=link.label, role=link.role)
        parts.append((fz("link"), [f"{TYPE} {fz('Link')}", f"{fz('field')} {fz(link.field)}", *details]))
    for label, text in agent.notes:
        parts.append((fz("labelledNote"), [f"{TYPE} {fz('Note')}", *_stated(label=label, text=text)]))
    stem = f"{subject[:-1]}#"
    said += [f"{predicate} {stem}{number:03}>" for number, (predicate, _) in enumerate(parts, 1)]
    own = _about(subject, said) + "".join(
        _about(f"{stem}{number:03}>", part) for number, (_, part) in enumerate(parts, 1)
    )
    unfinished = any(fold(status) not in _FINISHED for status in agent.values.get("recordStatus", ()))
    return AuthorityRecord(
        "agent",
        key_of(subject),
        agent.line,
        agent.internal or unfinished,
        identity + own,
        "".join(dict.fromkeys(shared)),
    )


def add_records(source: ParsedSource, records: list[AuthorityRecord]) -> None:
    source.records += records
    if internal := sum(record.internal for record in records):
        which = "The record is" if len(records) == 1 else f"{internal} of the {len(records)} records are"
        source.notices.append(f"{which} marked as internal or not as finished, and so for staff alone.")
