"""Joins the archive's authority records to the units and records that name them, by id or by authorised name."""

from collections.abc import Container, Iterable, Mapping
from typing import NamedTuple

from faszikel.ontology.rdf.blocks import Block, triples
from faszikel.ontology.rdf.entity_lines import group_by_node, rename_entities
from faszikel.ontology.rdf.namespaces import NEUTRAL_BASE
from faszikel.ontology.rdf.ntriples import TRUE, TYPE, fz, key_of, rico
from faszikel.ontology.rdf.predicates import INTERNAL, NAME, REPLACES, SAME_AS, VARIANT_NAME

_AUTHORISED, _ID = fz("authorisedName"), fz("authorityId")
_AGENT = rico("Agent")
_AGENT_PREFIX = f"<{NEUTRAL_BASE}agent/"


class DescribedAgent(NamedTuple):
    node: str
    kind: str
    has_id: bool
    internal: bool


AgentsByName = Mapping[
    tuple[str, str], DescribedAgent
]  # by the predicate and the term with which a mention finds it


def register_of(blocks: Iterable[Block]) -> AgentsByName:
    """A name or id that two records share leads to neither."""
    found: dict[tuple[str, str], dict[str, DescribedAgent]] = {}
    for block in blocks:
        if block.is_record and (name := block.term(_AUTHORISED)):
            own_id = block.term(_ID)
            record = DescribedAgent(
                block.subject, block.term(TYPE) or _AGENT, bool(own_id), bool(block.term(INTERNAL))
            )
            for mark in [(NAME, name), (_ID, own_id)] if own_id else [(NAME, name)]:
                found.setdefault(mark, {})[block.subject] = record
    return {mark: next(iter(records.values())) for mark, records in found.items() if len(records) == 1}


def _record_for(node: str, said: str, register: AgentsByName) -> DescribedAgent | None:
    stated = [(predicate, term) for subject, predicate, term in triples(said) if subject == node]
    first = dict(reversed(stated))
    if SAME_AS in first or _AUTHORISED in first or not node.startswith(_AGENT_PREFIX):
        return None
    if record := register.get((_ID, first.get(_ID, ""))):
        return record
    for predicate, term in stated:
        if predicate in (NAME, VARIANT_NAME) and (record := register.get((NAME, term))):
            fits = record.kind == first.get(TYPE) or _AGENT in (record.kind, first.get(TYPE))
            # Another id of the archive's own means another agent. One from another file has that file's name first.
            if fits and not (record.has_id and _ID in first and " " not in first[_ID]):
                return record
    return None


def joined(block: Block, register: AgentsByName, decided: Container[str]) -> Block:
    """A node on which a steward has decided stays as it is, so that the decision holds."""
    said = group_by_node(block.shared) | ({block.subject: block.own} if block.is_record else {})
    found = {
        node: record
        for node, lines in said.items()
        if key_of(node) not in decided and (record := _record_for(node, lines, register))
    }
    if not found:
        return block
    keys = {key_of(node): key_of(record.node) for node, record in found.items()}
    subject, own, shared = (rename_entities(text, lambda key: keys.get(key, key)) for text in block)
    if block.subject in found and found[block.subject].internal:
        own += f"{subject} {INTERNAL} {TRUE} .\n"  # a row that only relates an internal record to others
    moved = (
        (record.node, node) for node, record in found.items() if node not in (record.node, block.subject)
    )
    return Block(subject, own, shared + "".join(f"{new} {REPLACES} {old} .\n" for new, old in moved))
