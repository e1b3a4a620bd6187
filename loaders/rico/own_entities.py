"""The agents, places and subjects of Faszikel's own graph.

That graph describes each once, with all that open and closed units said of it. Here each unit gets back only
the name that it spells itself, so that an open unit cannot bring a closed one's name into a view.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping

from faszikel.loaders.agents.records import AgentPeriod, AgentRelation, ParsedAgent, as_record
from faszikel.loaders.model import AuthorityRecord, ParsedLink, ParsedName
from faszikel.loaders.rico.graph import InputGraph, TextLiteral
from faszikel.loaders.rico.node_text import kind_of
from faszikel.loaders.rico.terms import term
from faszikel.ontology.rdf.namespaces import FZ, GND
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.ontology.registry import fields

_KEY = re.compile("[0-9a-f]{20}")
_WORD = re.compile(r"\w+")


def texts_of(graph: InputGraph, node: str, *names: str) -> list[str]:
    return [value.text if isinstance(value, TextLiteral) else value for value in graph.peek(node, *names)]


def text_of(graph: InputGraph, node: str, name: str) -> str:
    return next(iter(texts_of(graph, node, name)), "")


def link_of(graph: InputGraph, part: str, usual: str) -> ParsedLink:
    field = text_of(graph, part, "fz:field").removeprefix(FZ)
    said = (text_of(graph, part, name) for name in ("fz:url", "fz:label", "fz:role"))
    return ParsedLink(field if field in fields() else usual, *said)


def _period(graph: InputGraph, node: str) -> AgentPeriod:
    text = "" if graph.peek(node, "fz:dateFromNormal") else text_of(graph, node, "date")
    return AgentPeriod(text, text_of(graph, node, "fz:normalDate"))


def _key(node: str) -> str:
    return key_of(node) if _KEY.fullmatch(key_of(node)) else ""


def _spelled(names: list[str], written: list[str]) -> str:
    """The name that the field has, or else the one of whose words it lacks the fewest."""
    if len(names) == 1:
        return names[0]
    words = set(_WORD.findall(" ".join(written)))
    return min(names, key=lambda name: (name not in written, len(set(_WORD.findall(name)) - words)))


class OwnNodeReader:
    def __init__(self, graph: InputGraph, is_public: bool) -> None:
        self.graph, self.is_public = graph, is_public
        self.mentions = Counter(node for part in graph.said for node in graph.nodes(part, "fz:entity"))
        self.used: set[str] = set()
        self.fields = {term(f.property): name for name, f in fields().items() if f.describes == "Agent"}
        del self.fields["date"]

    def _gnd(self, node: str) -> str:
        return next((iri.removeprefix(GND) for iri in self.graph.nodes(node, "owl:sameAs") if GND in iri), "")

    def _is_record(self, node: str) -> bool:
        return bool(self.graph.peek(node, "fz:authorisedName", "fz:relation", "fz:source"))

    def named(self, part: str, values: Mapping[str, list[str]]) -> list[ParsedName]:
        """What a mention or a relation names, unless the file has lost it."""
        graph = self.graph
        field, node = text_of(graph, part, "fz:field").removeprefix(FZ), text_of(graph, part, "fz:entity")
        if field not in fields() or not fields()[field].names:
            return []
        written = values.get(field, [])
        if not (names := texts_of(graph, node, "name", "fz:variantName")):
            return []
        text, kind = _spelled(names, written), kind_of(graph, node) or "Concept"
        name = ParsedName(
            field, text, kind, text_of(graph, part, "fz:role"), text_of(graph, part, "fz:invalidGndId")
        )
        self.used.add(text)
        if kind == "Person" and names[1:] and not self.is_public and graph.peek(node, "dc:replaces"):
            return [name]  # a decision made them one, and one may be the cover name of another
        alone = (self.is_public or self.mentions[node] == 1) and not self._is_record(node)
        normal = next((other for other in names if other != text), "") if alone else ""
        self.used.add(normal)
        record_id = text_of(graph, node, "fz:authorityId")
        return [
            name._replace(gnd=name.gnd or self._gnd(node), record_id=record_id, normal=normal, key=_key(node))
        ]

    def records(self) -> Iterator[AuthorityRecord]:
        for node, (_, line) in self.graph.homes.items():
            if kind_of(self.graph, node) not in ("", "Place") and self._is_record(node):
                yield as_record(self._agent(node, line), _key(node))

    def _agent(self, node: str, line: int) -> ParsedAgent:
        graph = self.graph
        agent = ParsedAgent(
            line, kind_of(graph, node).replace("Agent", ""), bool(graph.peek(node, "fz:isArchive"))
        )
        agent.internal = bool(graph.peek(node, "fz:internal", "fz:closedOnlineUntil"))
        agent.record_id, agent.existence = text_of(graph, node, "fz:authorityId"), _period(graph, node)
        for name in graph.said[node].keys() & self.fields.keys():
            agent.values[self.fields[name]] = texts_of(graph, node, name)
        agent.values = dict(sorted(agent.values.items()))
        if not agent.first("authorisedName"):
            agent.described = False
            agent.add("authorisedName", text_of(graph, node, "name"))
        if not agent.first("agentGndId"):
            agent.add("agentGndId", self._gnd(node))
        self.used.update(text for texts in agent.values.values() for text in texts)
        for part in sorted(graph.nodes(node, "hasOrHadAgentName")):
            agent.used_names.append(
                (text_of(graph, part, "textualValue"), AgentPeriod(text_of(graph, part, "date")))
            )
        for part in sorted(graph.nodes(node, "fz:relation")):
            said = _period(graph, part), text_of(graph, part, "fz:text"), text_of(graph, part, "fz:url")
            agent.relations += [AgentRelation(name, *said) for name in self.named(part, agent.values)]
        agent.links = [link_of(graph, part, "agentLinks") for part in sorted(graph.nodes(node, "fz:link"))]
        for part in sorted(graph.nodes(node, "fz:labelledNote")):
            agent.notes.append((text_of(graph, part, "fz:label"), text_of(graph, part, "fz:text")))
        return agent

    def unused_names(self) -> list[tuple[str, str]]:
        """Those of which it cannot be told which unit gave them."""
        return [
            (f"Other name of {text_of(self.graph, node, 'name')}", name)
            for node in self.mentions
            for name in texts_of(self.graph, node, "name", "fz:variantName")
            if name not in self.used
        ]
