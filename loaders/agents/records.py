"""Holds the agent that an authority reader returns, and writes it as RiC-O (see docs/authority-records.md)."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from faszikel.core.i18n import tr, tr_plural
from faszikel.loaders.graph.entities import build_entity
from faszikel.loaders.graph.parsed_values import date_statements
from faszikel.loaders.model import AuthorityRecord, ParsedLink, ParsedName, ParsedSource
from faszikel.ontology.dates import DateConventions, read_dates
from faszikel.ontology.gnd_ids import read_gnd_id
from faszikel.ontology.headings import fold
from faszikel.ontology.isil import is_national_isil
from faszikel.ontology.rdf.ntriples import TRUE, TYPE, date_literal, fz, key_of, literal, node_iri, rico
from faszikel.ontology.registry import fields

_DEFAULT_CONVENTIONS = DateConventions()
_VARIANT_NAME_FIELDS = ("parallelName", "standardisedName", "otherName")
_PERSONAL_PLACE_FIELDS = ("agentBirthPlace", "agentDeathPlace")
_KIND_BY_WORD = {
    fold(word): kind
    for kind, words in {
        "Person": "person|personne|natürliche Person",
        "Family": "family|Familie|famille",
        "CorporateBody": "corporate body|Körperschaft|Organisation|Institution|Behörde|collectivité",
    }.items()
    for word in words.split("|")
}
# Any other status keeps a record internal, so that an unknown word for "draft" publishes nothing.
_FINISHED_STATUSES = frozenset(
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
    """The dates of an agent's existence, of a name or of a relation. `any(period)` is true if it has any."""

    text: str = ""
    normal: str = ""  # as in EAD's normal attribute


class AgentRelation(NamedTuple):
    """An agent's relation to another agent or to a place."""

    target: ParsedName  # its field says which kind of relation it is
    period: AgentPeriod = AgentPeriod()
    note: str = ""
    url: str = ""


@dataclass(slots=True)
class ParsedAgent:
    """A person, family, corporate body or archive, as an authority record describes it."""

    line: int = 0
    kind: str = ""  # Person, Family or CorporateBody; empty if unknown
    archive: bool = False  # True if it is an institution that holds archives
    described: bool = True  # False if the source only relates it to others
    internal: bool = False
    record_id: str = ""
    existence: AgentPeriod = field(default_factory=AgentPeriod)
    values: dict[str, list[str]] = field(default_factory=dict)  # by field name
    used_names: list[tuple[str, AgentPeriod]] = field(default_factory=list)
    relations: list[AgentRelation] = field(default_factory=list)
    links: list[ParsedLink] = field(default_factory=list)
    notes: list[tuple[str, str]] = field(default_factory=list)  # label and text

    def add(self, name: str, text: str) -> None:
        """Add a value to the field `name`, unless the text is empty."""
        if text:
            self.values.setdefault(name, []).append(text)

    def first(self, name: str) -> str:
        """Return the first value of the field `name`, or an empty text."""
        return self.values.get(name, [""])[0]


def find_agent_kind(word: str) -> str:
    """Return the RiC-O class for a type of entity, such as "Körperschaft", or an empty text."""
    return _KIND_BY_WORD.get(fold(word), "")


def _text_statements(**texts: str) -> list[str]:
    """Return a statement for each fz: property and its text, unless the text is empty."""
    return [f"{fz(name)} {literal(text)}" for name, text in texts.items() if text]


def _period_statements(period: AgentPeriod) -> tuple[str, ...]:
    return date_statements(period.text, period.normal, _DEFAULT_CONVENTIONS) if any(period) else ()


def _own_name(agent: ParsedAgent) -> ParsedName:
    """Return the name with which a finding aid would mention this agent, so that both get the same node."""
    code = agent.first("archiveIdentifier")
    text = agent.first("authorisedName") or code or f"[{agent.line}]"
    name = ParsedName(
        "", text, agent.kind or "Agent", gnd=agent.first("agentGndId"), record_id=agent.record_id
    )
    return name._replace(record_id=code, record_file="ISIL") if is_national_isil(code) else name


def _value_statements(agent: ParsedAgent) -> Iterator[str]:
    """Yield the statements for the agent's fields and its dates of existence."""
    for name, values in agent.values.items():
        if name == "authorisedName" and not agent.described:
            continue
        known_field, texts = fields()[name], list(dict.fromkeys(values))
        if known_field.kind == "Prose":
            texts = ["\n\n".join(texts)]
        for text in texts:
            yield f"<{known_field.property}> {literal(text)}"
            if name in _VARIANT_NAME_FIELDS:
                yield f"{fz('variantName')} {literal(text)}"
    if agent.archive:
        yield f"{fz('isArchive')} {TRUE}"
    if not read_gnd_id(agent.first("agentGndId")):
        yield from _text_statements(invalidGndId=agent.first("agentGndId"))
    yield from _period_statements(agent.existence)


def _used_name_statements(text: str, period: AgentPeriod) -> Iterator[str]:
    """Yield the statements about a name that was used for a period."""
    dates = read_dates(period.text, _DEFAULT_CONVENTIONS, period.normal)
    yield f"{TYPE} {rico('AgentName')}"
    yield f"{rico('textualValue')} {literal(text)}"
    yield f"{rico('date')} {literal(period.text or period.normal)}"
    if dates.begin:
        yield f"{rico('usedFromDate')} {date_literal(dates.begin)}"
    if dates.end:
        yield f"{rico('usedToDate')} {date_literal(dates.end)}"


def _fit_to_agent_kind(target: ParsedName, agent: ParsedAgent) -> ParsedName:
    """Make a place of birth or death a general place, unless the agent is a person. RiC-O requires that."""
    if target.field in _PERSONAL_PLACE_FIELDS and agent.kind != "Person":
        # The role is stored, so it is English whatever the user's language.
        return target._replace(field="agentPlace", role=target.role or fields()[target.field].labels["en"])
    return target


def _relation_statements(relation: AgentRelation, target: ParsedName, target_node: str) -> list[str]:
    invalid_gnd_id = "" if read_gnd_id(target.gnd) else target.gnd
    return [
        f"{TYPE} {rico('Relation')}",
        f"{fz('field')} {fz(target.field)}",
        f"{fz('entity')} {target_node}",
        *_text_statements(
            role=target.role, text=relation.note, url=relation.url, invalidGndId=invalid_gnd_id
        ),
        *_period_statements(relation.period),
    ]


def _unique_lines_about(subject: str, statements: list[str]) -> str:
    return "".join(f"{subject} {statement} .\n" for statement in dict.fromkeys(statements))


def _write_agent(agent: ParsedAgent, subject: str) -> tuple[str, str]:
    """Return the N-Triples about the agent and its parts, and those about the agents and places related to it."""
    statements = list(_value_statements(agent))
    related_lines = []
    parts: list[tuple[str, list[str]]] = []  # the predicate that leads to each part, and its statements
    for text, period in dict.fromkeys(agent.used_names):
        parts.append((rico("hasOrHadAgentName"), list(_used_name_statements(text, period))))
    for relation in dict.fromkeys(agent.relations):
        target = _fit_to_agent_kind(relation.target, agent)
        target_node, target_lines = build_entity(target, key_of(subject))
        related_lines.append(target_lines)
        statements.append(f"{fz(target.field)} {literal(target.text)}")
        statements.append(f"<{fields()[target.field].linked_by}> {target_node}")
        parts.append((fz("relation"), _relation_statements(relation, target, target_node)))
    for link in dict.fromkeys(agent.links):
        texts = _text_statements(url=link.url, label=link.label, role=link.role)
        parts.append((fz("link"), [f"{TYPE} {fz('Link')}", f"{fz('field')} {fz(link.field)}", *texts]))
    for label, text in agent.notes:
        parts.append(
            (fz("labelledNote"), [f"{TYPE} {fz('Note')}", *_text_statements(label=label, text=text)])
        )
    part_lines = []
    for number, (predicate, part_statements) in enumerate(parts, 1):
        part_node = f"{subject[:-1]}#{number:03}>"
        statements.append(f"{predicate} {part_node}")
        part_lines.append(_unique_lines_about(part_node, part_statements))
    own_lines = _unique_lines_about(subject, statements) + "".join(part_lines)
    return own_lines, "".join(dict.fromkeys(related_lines))


def build_authority_record(agent: ParsedAgent, key: str = "") -> AuthorityRecord:
    """Return the agent as an authority record. A `key` sets it apart from others of the same id or name."""
    subject, name_lines = build_entity(_own_name(agent), "")
    if key:
        name_lines = name_lines.replace(subject, node_iri("agent", key))
        subject = node_iri("agent", key)
    own_lines, related_lines = _write_agent(agent, subject)
    statuses = agent.values.get("recordStatus", ())
    is_internal = agent.internal or any(fold(status) not in _FINISHED_STATUSES for status in statuses)
    return AuthorityRecord(
        "agent", key_of(subject), agent.line, is_internal, name_lines + own_lines, related_lines
    )


def add_records(source: ParsedSource, records: list[AuthorityRecord]) -> None:
    """Add records to a source, with a notice if any of them is for staff alone."""
    source.records += records
    internal_count = sum(record.internal for record in records)
    if not internal_count:
        return
    if len(records) == 1:
        notice = tr("The record is marked as internal or not as finished, and so for staff alone.")
    else:
        notice = tr_plural(
            "{count} of the {total} records is marked as internal or not as finished, and so for staff alone.",
            "{count} of the {total} records are marked as internal or not as finished, and so for staff alone.",
            internal_count,
            total=len(records),
        )
    source.notices.append(notice)
