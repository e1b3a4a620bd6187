"""Authority records for the agents of which another producer gives more than a name."""

from collections import Counter
from collections.abc import Collection, Iterator

from faszikel.loaders.agents.records import AgentPeriod, AgentRelation, ParsedAgent
from faszikel.loaders.model import ParsedLink
from faszikel.loaders.rico.graph import InputGraph, RdfValue, TextLiteral
from faszikel.loaders.rico.node_text import (
    address,
    first,
    identifiers,
    in_words,
    kind_of,
    name_for,
    names,
    period_of,
    told,
)
from faszikel.loaders.rico.restrictions import is_restricted, restrictions
from faszikel.loaders.rico.terms import GROUPS, TABLES, label, tail
from faszikel.loaders.rico.tree import instantiations
from faszikel.ontology.gnd_ids import looks_like_gnd

_FIELDS = {name: field for field, properties in TABLES["agent"].items() for name in properties}
_RELATIONS = {name: field for field, properties in TABLES["agent_relations"].items() for name in properties}
_OPPOSITES = {
    "agentPredecessor": "agentSuccessor",
    "agentSuperior": "agentSubordinate",
    "agentAssociate": "agentAssociate",
}
_KEEPING = [name for name, (field, _) in TABLES["naming"].items() if field in ("provenance", "holder")]


class AgentReader:
    def __init__(self, graph: InputGraph, units: Collection[str]) -> None:
        self.graph, self.units = graph, units
        self.nodes = dict.fromkeys(node for node in graph.homes if kind_of(graph, node) not in ("", "Place"))
        self.incoming: dict[str, list[tuple[str, str]]] = {}
        for node, name, value in graph.statements():
            if isinstance(value, str) and value in self.nodes:
                self.incoming.setdefault(value, []).append((node, name))
        self.records = {form for node in units for form in (node, *instantiations(graph, node))}
        self.public = set(filter(self._is_public, self.nodes))

    def _descriptions(self, node: str) -> list[str]:
        return [record for record in self.graph.nodes(node, "isOrWasDescribedBy") if record not in self.units]

    def _is_public(self, node: str) -> bool:
        """An authority record is shown whatever becomes of the units, so that of a patient must not be."""
        descriptions = self._descriptions(node)
        if any(is_restricted(self.graph, about) for about in (node, *descriptions)):
            return False
        named_by = [name for other, name in self.incoming.get(node, ()) if other in self.records]
        if descriptions or not self.units or any(name in _KEEPING for name in named_by):
            return True
        return not named_by and kind_of(self.graph, node) == "CorporateBody"

    def read(self, node: str, unmapped: Counter[str]) -> ParsedAgent | None:
        """None if the units that name it say all there is."""
        graph = self.graph
        own = name_for(graph, "", node)
        agent = ParsedAgent(graph.homes[node][1], own.kind.replace("Agent", ""), record_id=own.record_id)
        agent.internal, agent.existence = node not in self.public, period_of(graph, node)
        self._names(node, own.text, agent)
        for kind, text in identifiers(graph, node):
            if text != own.gnd:
                agent.add("archiveIdentifier" if kind.upper() == "ISIL" else "agentIdentifier", text)
        for about in (node, *self._descriptions(node)):
            for _, text in restrictions(graph, about):
                agent.add("agentInternalNote", text)
        for record in self._descriptions(node):
            for field, properties in TABLES["authority_record"].items():
                for value in graph.take(record, *properties):
                    agent.add(field, told(graph, value))
        for name in graph.unread(node):
            for value in graph.take(node, name):
                self._statement(node, name, value, agent, unmapped)
        agent.relations += self._from_others(node, agent)
        is_named = any(other in self.records for other, _ in self.incoming.get(node, ()))
        details = agent.values or agent.relations or agent.links or agent.notes or any(agent.existence)
        if not own.text or (is_named and not details):
            return None
        agent.values = {"authorisedName": [own.text], **agent.values}
        agent.add("agentGndId", own.gnd)
        return agent

    def _names(self, node: str, best: str, agent: ParsedAgent) -> None:
        for text, own in names(self.graph, node):
            if text != best:
                agent.add("otherName", text)
            if own and any(period := period_of(self.graph, own)):
                agent.used_names.append((text, period))

    def _statement(
        self, node: str, name: str, value: RdfValue, agent: ParsedAgent, unmapped: Counter[str]
    ) -> None:
        graph = self.graph
        if isinstance(value, str) and (value in self.records or self._is_hidden(value, agent)):
            text = next((text for text, _ in names(graph, value)), address(value))
            agent.add("agentInternalNote", f"{label(name)}: {text}")
        elif name in (*GROUPS["links"], *GROUPS["same"]):
            url = value.text if isinstance(value, TextLiteral) else address(value)
            agent.links += [] if looks_like_gnd(url) else [ParsedLink("agentLinks", url)]
        elif name in _FIELDS:
            during = (in_words(period_of(graph, r)) for r in graph.relations.get((node, name, value), ()))
            agent.add(_FIELDS[name], ", ".join(filter(None, (told(graph, value), *during))))
        elif name in _RELATIONS:
            agent.relations += self._relations((node, name, value), _RELATIONS[name], value, "")
        elif isinstance(value, str) and value in self.nodes:
            agent.relations += self._relations(
                (node, name, value), "agentAssociate", value, label(name).lower()
            )
        elif name != "isOrWasDescribedBy" and (text := told(graph, value)):
            agent.notes.append((label(name), text))
            unmapped[tail(name)] += 1

    def _is_hidden(self, other: str, agent: ParsedAgent) -> bool:
        return other in self.nodes and other not in self.public and not agent.internal

    def _relations(
        self, said: tuple[str, str, RdfValue], field: str, other: RdfValue, role: str
    ) -> Iterator[AgentRelation]:
        target = name_for(self.graph, field, other, role)
        node, name, value = said
        found = self.graph.relations.get(said, [])
        if name in GROUPS["mutual"] and isinstance(value, str):
            found = [*found, *self.graph.relations.get((value, name, node), ())]
        for relation in (found or [""]) if target.text else ():
            period = period_of(self.graph, relation) if relation else AgentPeriod()
            yield AgentRelation(target, period, first(self.graph, relation, *GROUPS["remarks"]))

    def _from_others(self, node: str, agent: ParsedAgent) -> Iterator[AgentRelation]:
        """The relations that are stated from their other end."""
        for other, name in self.incoming.get(node, ()):
            if other in self.records or self._is_hidden(other, agent):
                continue
            field = _OPPOSITES.get(_RELATIONS.get(name, ""))
            if field or (name in GROUPS["mutual"] and other in self.nodes):
                role = "" if field else label(name).lower()
                yield from self._relations((other, name, node), field or "agentAssociate", other, role)
                if other not in self.graph.homes:
                    self.graph.take(other, name)
            elif (
                name in (*TABLES["naming"], *GROUPS["subjects"])
                and (other not in self.graph.homes or self.graph.is_a(other, *GROUPS["records"]))
                and not self.graph.peek(other, "hasDocumentaryFormType")
            ):
                self.graph.take(other, name)
                title = next((text for text, _ in names(self.graph, other)), "")
                page = next(iter(self.graph.nodes(other, *GROUPS["links"])), other)
                agent.links.append(ParsedLink("agentLinks", address(page), title, label(name).lower()))
