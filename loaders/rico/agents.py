"""Makes authority records for the agents of which another producer gives more than a name."""

from collections import Counter
from collections.abc import Collection, Iterator

from faszikel.loaders.agents.records import AgentPeriod, AgentRelation, ParsedAgent
from faszikel.loaders.model import ParsedLink
from faszikel.loaders.rico.graph import InputGraph, RdfStatement, RdfValue, TextLiteral
from faszikel.loaders.rico.node_names import (
    best_name,
    entity_kind,
    is_agent,
    read_identifiers,
    read_names_with_nodes,
    take_text,
    to_parsed_name,
    written_iri,
)
from faszikel.loaders.rico.node_text import describe_value, period_text, read_period
from faszikel.loaders.rico.restrictions import is_restricted, read_restrictions
from faszikel.loaders.rico.terms import GROUPS, TABLES, local_name, property_label
from faszikel.loaders.rico.tree import find_instantiations
from faszikel.ontology.gnd_ids import looks_like_gnd

_FIELDS_BY_PROPERTY = {name: field for field, names in TABLES["agent"].items() for name in names}
_RELATIONS_BY_PROPERTY = {name: field for field, names in TABLES["agent_relations"].items() for name in names}
_INVERSE_RELATIONS = {
    "agentPredecessor": "agentSuccessor",
    "agentSuperior": "agentSubordinate",
    "agentAssociate": "agentAssociate",
}
_PROVENANCE_OR_HOLDER = [
    name for name, (field, _) in TABLES["naming"].items() if field in ("provenance", "holder")
]


class AgentReader:
    """Reads the agents of a graph. In its methods, `name` is a property."""

    def __init__(self, graph: InputGraph, units: Collection[str]) -> None:
        self.graph, self.units = graph, units
        self.nodes = dict.fromkeys(node for node in graph.locations if is_agent(graph, node))
        # For each agent, the subject and the property of each statement that points to it.
        self.incoming: dict[str, list[tuple[str, str]]] = {}
        for node, name, value in graph.statements():
            if isinstance(value, str) and value in self.nodes:
                self.incoming.setdefault(value, []).append((node, name))
        # The nodes that units are read from: their records and their instantiations.
        self.unit_nodes = {node for unit in units for node in (unit, *find_instantiations(graph, unit))}
        self.public_agents = set(filter(self._is_public, self.nodes))

    def _authority_records(self, node: str) -> list[str]:
        records = self.graph.linked_nodes(node, "isOrWasDescribedBy")
        return [record for record in records if record not in self.units]

    def _properties_from_units(self, node: str) -> list[str]:
        """Return the properties through which units name this agent."""
        return [name for subject, name in self.incoming.get(node, ()) if subject in self.unit_nodes]

    def _is_public(self, node: str) -> bool:
        """True if everyone may see the agent's details.

        An authority record is shown even if all its units are closed. So that of a patient must not be public.
        """
        records = self._authority_records(node)
        if any(is_restricted(self.graph, subject) for subject in (node, *records)):
            return False
        named_through = self._properties_from_units(node)
        if records or not self.units or any(name in _PROVENANCE_OR_HOLDER for name in named_through):
            return True
        return not named_through and entity_kind(self.graph, node) == "CorporateBody"

    def read(self, node: str, unmapped: Counter[str]) -> ParsedAgent | None:
        """Return the agent. Return None if it has no name, or if units name it and it has only a name."""
        graph = self.graph
        identity = to_parsed_name(graph, "", node)
        kind = "" if identity.kind == "Agent" else identity.kind
        agent = ParsedAgent(graph.locations[node].line, kind, record_id=identity.record_id)
        agent.internal = node not in self.public_agents
        agent.existence = read_period(graph, node)
        self._read_other_names(node, identity.text, agent)
        for identifier_type, text in read_identifiers(graph, node):
            if text != identity.gnd:
                agent.add(
                    "archiveIdentifier" if identifier_type.upper() == "ISIL" else "agentIdentifier", text
                )
        for subject in (node, *self._authority_records(node)):
            for _, text in read_restrictions(graph, subject):
                agent.add("agentInternalNote", text)
        for record in self._authority_records(node):
            for field, properties in TABLES["authority_record"].items():
                for value in graph.take(record, *properties):
                    agent.add(field, describe_value(graph, value))
        for name in graph.unread_properties(node):
            for value in graph.take(node, name):
                self._read_statement(node, name, value, agent, unmapped)
        self._read_incoming_statements(node, agent)
        has_details = any((agent.values, agent.relations, agent.links, agent.notes, *agent.existence))
        if not identity.text or (not has_details and self._properties_from_units(node)):
            return None
        agent.values = {"authorisedName": [identity.text], **agent.values}
        agent.add("agentGndId", identity.gnd)
        return agent

    def _read_other_names(self, node: str, authorised_name: str, agent: ParsedAgent) -> None:
        for text, name_node in read_names_with_nodes(self.graph, node):
            if text != authorised_name:
                agent.add("otherName", text)
            if name_node:
                period = read_period(self.graph, name_node)
                if any(period):
                    agent.used_names.append((text, period))

    def _read_statement(
        self, node: str, name: str, value: RdfValue, agent: ParsedAgent, unmapped: Counter[str]
    ) -> None:
        graph, statement = self.graph, (node, name, value)
        if isinstance(value, str) and self._must_not_mention(agent, value):
            text = best_name(graph, value) or written_iri(value)
            agent.add("agentInternalNote", f"{property_label(name)}: {text}")
        elif name in (*GROUPS["links"], *GROUPS["same"]):
            url = value.text if isinstance(value, TextLiteral) else written_iri(value)
            if not looks_like_gnd(url):
                agent.links.append(ParsedLink("agentLinks", url))
        elif name in _FIELDS_BY_PROPERTY:
            texts = [describe_value(graph, value)]
            texts += [
                period_text(read_period(graph, relation)) for relation in graph.relations.get(statement, ())
            ]
            agent.add(_FIELDS_BY_PROPERTY[name], ", ".join(filter(None, texts)))
        elif name in _RELATIONS_BY_PROPERTY:
            agent.relations += self._read_relations(statement, _RELATIONS_BY_PROPERTY[name], value, "")
        elif isinstance(value, str) and value in self.nodes:
            role = property_label(name).lower()
            agent.relations += self._read_relations(statement, "agentAssociate", value, role)
        elif name != "isOrWasDescribedBy" and (text := describe_value(graph, value)):
            agent.notes.append((property_label(name), text))
            unmapped[local_name(name)] += 1

    def _must_not_mention(self, agent: ParsedAgent, other: str) -> bool:
        """True if `other` is a unit, which may be closed, or is an internal agent while this agent is public."""
        if other in self.unit_nodes:
            return True
        return not agent.internal and other in self.nodes and other not in self.public_agents

    def _read_relations(
        self, statement: RdfStatement, field: str, other: RdfValue, role: str
    ) -> Iterator[AgentRelation]:
        """Yield a relation to `other` for each relation node behind the statement, or one if there is no node."""
        graph = self.graph
        target = to_parsed_name(graph, field, other, role)
        if not target.text:
            return
        node, name, value = statement
        relations = graph.relations.get(statement, [])
        if name in GROUPS["mutual"] and isinstance(value, str):
            relations = [*relations, *graph.relations.get((value, name, node), ())]
        if not relations:
            yield AgentRelation(target, AgentPeriod())
        for relation in relations:
            period = read_period(graph, relation)
            yield AgentRelation(target, period, take_text(graph, relation, *GROUPS["remarks"]))

    def _read_incoming_statements(self, node: str, agent: ParsedAgent) -> None:
        """Add the relations that are stated from their other end, and links to the records that are only cited."""
        graph = self.graph
        for other, name in self.incoming.get(node, ()):
            if self._must_not_mention(agent, other):
                continue
            inverse_field = _INVERSE_RELATIONS.get(_RELATIONS_BY_PROPERTY.get(name, ""))
            if inverse_field or (name in GROUPS["mutual"] and other in self.nodes):
                role = "" if inverse_field else property_label(name).lower()
                field = inverse_field or "agentAssociate"
                agent.relations += self._read_relations((other, name, node), field, other, role)
                if other not in graph.locations:
                    graph.take(other, name)
            elif name in (*TABLES["naming"], *GROUPS["subjects"]) and self._is_cited_record(other):
                graph.take(other, name)
                title = best_name(graph, other)
                page = next(iter(graph.linked_nodes(other, *GROUPS["links"])), other)
                role = property_label(name).lower()
                agent.links.append(ParsedLink("agentLinks", written_iri(page), title, role))

    def _is_cited_record(self, node: str) -> bool:
        """True for a record or an undescribed node, unless it has a documentary form, as a finding aid does."""
        may_be_record = node not in self.graph.locations or self.graph.is_a(node, *GROUPS["records"])
        return may_be_record and not self.graph.peek(node, "hasDocumentaryFormType")
