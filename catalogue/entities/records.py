"""Joins the archive's authority records to the units and records that name them, by id or by authorised name."""

from collections.abc import Container, Iterable, Mapping
from typing import NamedTuple

from faszikel.catalogue.entities.ntriples import read_values
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.entity_lines import group_by_node, rename_entities
from faszikel.ontology.rdf.namespaces import NEUTRAL_BASE
from faszikel.ontology.rdf.ntriples import TRUE, TYPE, fz, key_of, rico
from faszikel.ontology.rdf.predicates import INTERNAL, NAME, REPLACES, SAME_AS, VARIANT_NAME

_AUTHORISED_NAME, _ID = fz("authorisedName"), fz("authorityId")
_AGENT = rico("Agent")
_AGENT_PREFIX = f"<{NEUTRAL_BASE}agent/"


class DescribedAgent(NamedTuple):
    """An agent that has an authority record in the catalogue."""

    node: str
    node_class: str
    has_id: bool
    internal: bool


# By a predicate and its object: NAME with the authorised name, or _ID with the record's id.
AgentIndex = Mapping[tuple[str, str], DescribedAgent]


def index_agents(blocks: Iterable[Block]) -> AgentIndex:
    """Index the authority records by name and by id. A name or id that two records have is left out."""
    candidates: dict[tuple[str, str], dict[str, DescribedAgent]] = {}
    for block in blocks:
        if block.is_record and (name := block.term(_AUTHORISED_NAME)):
            record_id = block.term(_ID)
            node_class = block.term(TYPE) or _AGENT
            agent = DescribedAgent(block.subject, node_class, bool(record_id), bool(block.term(INTERNAL)))
            candidates.setdefault((NAME, name), {})[agent.node] = agent
            if record_id:
                candidates.setdefault((_ID, record_id), {})[agent.node] = agent
    return {value: next(iter(agents.values())) for value, agents in candidates.items() if len(agents) == 1}


def _find_agent(node: str, node_lines: str, agents: AgentIndex) -> DescribedAgent | None:
    """Return the described agent that a node stands for. A node with a GND id or a record of its own has none."""
    values = read_values(node, node_lines)
    first_values = dict(reversed(values))
    if SAME_AS in first_values or _AUTHORISED_NAME in first_values or not node.startswith(_AGENT_PREFIX):
        return None
    if agent := agents.get((_ID, first_values.get(_ID, ""))):
        return agent
    node_class = first_values.get(TYPE)
    # An id from another authority file starts with that file's name and a space.
    has_archive_id = _ID in first_values and " " not in first_values[_ID]
    for predicate, term in values:
        if predicate in (NAME, VARIANT_NAME) and (agent := agents.get((NAME, term))):
            classes_agree = agent.node_class == node_class or _AGENT in (agent.node_class, node_class)
            ids_differ = agent.has_id and has_archive_id
            if classes_agree and not ids_differ:
                return agent
    return None


def join_to_records(block: Block, agents: AgentIndex, decided_keys: Container[str]) -> Block:
    """Return the block with each agent that has an authority record replaced by that record's node.

    A node on which a steward has decided stays as it is, so that the decision holds.
    """
    lines_by_node = group_by_node(block.shared)
    if block.is_record:
        lines_by_node[block.subject] = block.own
    matches = {}
    for node, node_lines in lines_by_node.items():
        if key_of(node) not in decided_keys and (agent := _find_agent(node, node_lines, agents)):
            matches[node] = agent
    if not matches:
        return block
    new_keys = {key_of(node): key_of(agent.node) for node, agent in matches.items()}
    subject, own, shared = (rename_entities(text, lambda key: new_keys.get(key, key)) for text in block)
    if block.subject in matches and matches[block.subject].internal:
        own += f"{subject} {INTERNAL} {TRUE} .\n"  # a row that only relates an internal record to others
    for node, agent in matches.items():
        if node not in (agent.node, block.subject):
            shared += f"{agent.node} {REPLACES} {node} .\n"
    return Block(subject, own, shared)
