"""Reads the agents, places and subjects of Faszikel's own export.

The export describes each entity once, with all the names that open and closed units gave it. Here a unit gets back
only the name that its own field spells, so that an open unit cannot bring a closed unit's name into a view.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping

from faszikel.loaders.agents.records import AgentPeriod, AgentRelation, ParsedAgent, build_authority_record
from faszikel.loaders.model import AuthorityRecord, ParsedLink, ParsedName
from faszikel.loaders.rico.graph import InputGraph, raw_text
from faszikel.loaders.rico.node_names import entity_kind, is_agent
from faszikel.loaders.rico.terms import term_name
from faszikel.ontology.rdf.namespaces import FZ, GND
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.ontology.registry import fields

_KEY = re.compile("[0-9a-f]{20}")
_WORD = re.compile(r"\w+")


def all_texts(graph: InputGraph, node: str, *names: str) -> list[str]:
    """Return the values of these properties, each as its unchanged text or its IRI."""
    return list(map(raw_text, graph.peek(node, *names)))


def first_text(graph: InputGraph, node: str, name: str) -> str:
    """Return the first value of a property, or "" if it has none."""
    values = graph.peek(node, name)
    return raw_text(values[0]) if values else ""


def read_link(graph: InputGraph, node: str, default_field: str) -> ParsedLink:
    """Return the link that a node describes. It goes into `default_field` if its own field is unknown."""
    field = first_text(graph, node, "fz:field").removeprefix(FZ)
    url, label, role = (first_text(graph, node, name) for name in ("fz:url", "fz:label", "fz:role"))
    return ParsedLink(field if field in fields() else default_field, url, label, role)


def read_note(graph: InputGraph, node: str) -> tuple[str, str]:
    """Return the label and the text of a labelled note."""
    return first_text(graph, node, "fz:label"), first_text(graph, node, "fz:text")


def valid_key(node: str) -> str:
    """Return the key at the end of a node's IRI, or "" if the IRI does not end in a key."""
    key = key_of(node)
    return key if _KEY.fullmatch(key) else ""


def _read_own_period(graph: InputGraph, node: str) -> AgentPeriod:
    text = "" if graph.peek(node, "fz:dateFromNormal") else first_text(graph, node, "date")
    return AgentPeriod(text, first_text(graph, node, "fz:normalDate"))


def _choose_name(names: list[str], field_values: list[str]) -> str:
    """Return the name that is a value of the field, or else the name with the fewest words missing from it."""
    if len(names) == 1:
        return names[0]
    words = set(_WORD.findall(" ".join(field_values)))
    return min(names, key=lambda name: (name not in field_values, len(set(_WORD.findall(name)) - words)))


class OwnEntityReader:
    """Reads mentions and authority records, and remembers which names it has given out."""

    def __init__(self, graph: InputGraph, is_public: bool) -> None:
        self.graph = graph
        self.is_public = is_public  # the export was for the public, so it holds no closed name
        self.mention_counts = Counter(
            entity for mention in graph.properties for entity in graph.linked_nodes(mention, "fz:entity")
        )
        self.used_names: set[str] = set()
        self.fields_by_property = {
            term_name(field.property): name for name, field in fields().items() if field.describes == "Agent"
        }
        del self.fields_by_property["date"]  # read as the dates of existence

    def _find_gnd_id(self, node: str) -> str:
        iris = self.graph.linked_nodes(node, "owl:sameAs")
        return next((iri.removeprefix(GND) for iri in iris if GND in iri), "")

    def _is_authority_record(self, node: str) -> bool:
        return bool(self.graph.peek(node, "fz:authorisedName", "fz:relation", "fz:source"))

    def read_mention(self, mention: str, values: Mapping[str, list[str]]) -> ParsedName | None:
        """Return the name in a mention or a relation, or None if the file lacks its field or its entity.

        `values` holds the fields of the unit or the agent to which the mention belongs.
        """
        graph = self.graph
        field = first_text(graph, mention, "fz:field").removeprefix(FZ)
        if field not in fields() or not fields()[field].names:
            return None
        entity = first_text(graph, mention, "fz:entity")
        names = all_texts(graph, entity, "name", "fz:variantName")
        if not names:
            return None
        text = _choose_name(names, values.get(field, []))
        self.used_names.add(text)
        kind = entity_kind(graph, entity) or "Concept"
        role = first_text(graph, mention, "fz:role")
        invalid_gnd_id = first_text(graph, mention, "fz:invalidGndId")
        is_merged_person = kind == "Person" and len(names) > 1 and graph.peek(entity, "dc:replaces")
        if is_merged_person and not self.is_public:
            # A decision merged these persons, and one name may be a cover name for another. So they part again.
            return ParsedName(field, text, kind, role, invalid_gnd_id)
        normal = ""
        may_use_other_name = self.is_public or self.mention_counts[entity] == 1
        if may_use_other_name and not self._is_authority_record(entity):
            normal = next((name for name in names if name != text), "")
        self.used_names.add(normal)
        return ParsedName(
            field,
            text,
            kind,
            role,
            gnd=invalid_gnd_id or self._find_gnd_id(entity),
            record_id=first_text(graph, entity, "fz:authorityId"),
            normal=normal,
            key=valid_key(entity),
        )

    def read_records(self) -> Iterator[AuthorityRecord]:
        """Yield the authority records, under their original keys."""
        for node, (_, line) in self.graph.locations.items():
            if is_agent(self.graph, node) and self._is_authority_record(node):
                yield build_authority_record(self._read_agent(node, line), valid_key(node))

    def _read_agent(self, node: str, line: int) -> ParsedAgent:
        graph = self.graph
        kind = entity_kind(graph, node)
        agent = ParsedAgent(line, "" if kind == "Agent" else kind, bool(graph.peek(node, "fz:isArchive")))
        agent.internal = bool(graph.peek(node, "fz:internal", "fz:closedOnlineUntil"))
        agent.record_id = first_text(graph, node, "fz:authorityId")
        agent.existence = _read_own_period(graph, node)
        for name in graph.properties[node].keys() & self.fields_by_property.keys():
            agent.values[self.fields_by_property[name]] = all_texts(graph, node, name)
        agent.values = dict(sorted(agent.values.items()))
        if not agent.first("authorisedName"):
            agent.described = False
            agent.add("authorisedName", first_text(graph, node, "name"))
        if not agent.first("agentGndId"):
            agent.add("agentGndId", self._find_gnd_id(node))
        self.used_names.update(text for texts in agent.values.values() for text in texts)
        for name_node in sorted(graph.linked_nodes(node, "hasOrHadAgentName")):
            period = AgentPeriod(first_text(graph, name_node, "date"))
            agent.used_names.append((first_text(graph, name_node, "textualValue"), period))
        for relation in sorted(graph.linked_nodes(node, "fz:relation")):
            if target := self.read_mention(relation, agent.values):
                note, url = first_text(graph, relation, "fz:text"), first_text(graph, relation, "fz:url")
                agent.relations.append(AgentRelation(target, _read_own_period(graph, relation), note, url))
        for link in sorted(graph.linked_nodes(node, "fz:link")):
            agent.links.append(read_link(graph, link, default_field="agentLinks"))
        for note_node in sorted(graph.linked_nodes(node, "fz:labelledNote")):
            agent.notes.append(read_note(graph, note_node))
        return agent

    def unused_names(self) -> list[tuple[str, str]]:
        """Return a note's label and text for each name that could not be traced to a unit."""
        return [
            (f"Other name of {first_text(self.graph, entity, 'name')}", name)
            for entity in self.mention_counts
            for name in all_texts(self.graph, entity, "name", "fz:variantName")
            if name not in self.used_names
        ]
