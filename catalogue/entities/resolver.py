"""Applies authority records, decisions and GND records to the blocks that the check and the views read."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

from faszikel.catalogue.decisions.log import (
    DECISIONS_FILE,
    GND_RECORDS_FILE,
    DecisionEffects,
    NodeSplit,
    compute_effects,
    read_decisions,
    read_records,
)
from faszikel.catalogue.entities.description import describe_entity
from faszikel.catalogue.entities.from_fields import add_facts_from_fields
from faszikel.catalogue.entities.gnd_facts import gnd_statements, reveals_closed_name
from faszikel.catalogue.entities.gnd_mismatches import add_gnd_mismatches
from faszikel.catalogue.entities.mentioned_keys import ANY_KEY, read_mentioned_keys
from faszikel.catalogue.entities.ntriples import GND_TERM_PREFIX, MAX_NAME_LENGTH, with_key
from faszikel.catalogue.entities.records import AgentIndex, index_agents, join_to_records
from faszikel.ontology.keys import gnd_key, make_key
from faszikel.ontology.rdf.blocks import Block, Triple, lines, triples, unique_lines
from faszikel.ontology.rdf.entity_lines import find_entity_keys, rename_entities
from faszikel.ontology.rdf.namespaces import GND
from faszikel.ontology.rdf.ntriples import fz, key_of, text_of
from faszikel.ontology.rdf.predicates import NAME, PARENT, REPLACES, SAME_AS, VARIANT_NAME

_IDENTIFYING_PREDICATES = (SAME_AS, fz("authorityId"), REPLACES)
_NO_EFFECTS = DecisionEffects()


class VisibleLines(NamedTuple):
    """The pieces of N-Triples about one node that a view may show."""

    from_mentions: Sequence[str]  # from the units and the other authority records that mention the node
    from_records: Sequence[str]  # from its own authority records


class DecisionFingerprints(NamedTuple):
    """The size and time of the two files in decisions/ that are about entities."""

    log: str = ""
    gnd_records: str = ""


def _file_fingerprint(path: Path) -> str:
    try:
        status = path.stat()
    except FileNotFoundError:
        return ""
    return f"{status.st_size}-{status.st_mtime_ns}"


def decision_fingerprints(decisions_folder: Path) -> DecisionFingerprints:
    """Return fingerprints that change with every decision. This is quick enough for every request."""
    return DecisionFingerprints(
        _file_fingerprint(decisions_folder / DECISIONS_FILE),
        _file_fingerprint(decisions_folder / GND_RECORDS_FILE),
    )


@lru_cache(maxsize=2)
def _read_effects(decisions_folder: Path, fingerprints: DecisionFingerprints) -> DecisionEffects:
    """Read the decisions. `fingerprints` only serves as part of the cache's key."""
    return compute_effects(read_decisions(decisions_folder), read_records(decisions_folder).values())


@dataclass(frozen=True)
class EntityResolver:
    """Decides which node stands for an entity. It is sent to workers, and each reads the decisions for itself.

    Merges and links take effect only after a source has been filtered for an audience. So each node is judged
    open or closed by the descriptions that mention that very node, and a merge brings nothing closed into a view.
    """

    decisions_folder: Path | None = None
    file_fingerprints: DecisionFingerprints = field(default_factory=DecisionFingerprints)
    agents: AgentIndex = field(default_factory=dict)

    @classmethod
    def of(cls, catalogue_folder: Path) -> "EntityResolver":
        """Return a resolver with the catalogue's decisions, and no authority records yet."""
        folder = catalogue_folder / "decisions"
        return cls(folder, decision_fingerprints(folder))

    def with_authority_records(self, blocks: Iterable[Block]) -> "EntityResolver":
        """Return a resolver that also joins mentions to the authority records among these blocks."""
        return replace(self, agents=index_agents(blocks))

    @property
    def effects(self) -> DecisionEffects:
        if not self.decisions_folder:
            return _NO_EFFECTS
        return _read_effects(self.decisions_folder, self.file_fingerprints)

    @cached_property
    def fingerprint(self) -> str:
        """A hash that changes whenever a method here would return something else. A rejection does not change it."""
        return make_key(self.effects.fingerprint, self.file_fingerprints.gnd_records, repr(self.agents))

    def _summarize_decisions(self, keys: Iterable[str]) -> str:
        """Return a text, for a fingerprint, with the current node and the GND record of each of these nodes."""
        effects = self.effects
        summary = []
        for key in sorted(key for key in keys if key in effects.moved or key in effects.records):
            current = effects.current(key)
            summary.append((key, current, effects.records.get(current)))
        return repr(summary)

    @cached_property
    def _common_fingerprint(self) -> str:
        """A hash of the authority records and the splits, which may concern a name in any source."""
        keys = {key_of(agent.node) for agent in self.agents.values()}
        keys.update(split.into for split in self.effects.splits)
        return make_key(repr(self.agents), repr(self.effects.sorted_splits), self._summarize_decisions(keys))

    def source_fingerprint(
        self,
        source_key: str,
        source_fingerprint: str,
        read_blocks: Callable[[], Iterable[Block]],
        context_lines: Iterable[str],
    ) -> str:
        """Return a hash that changes whenever this resolver would treat the source's blocks differently.

        `context_lines` are those of the units to which the source is joined in the tree.
        """
        keys: set[str] = set()
        if self.decisions_folder and (self.effects.moved or self.effects.records):
            cache_file = self.decisions_folder.parent / "cache" / "named" / source_key
            keys = read_mentioned_keys(cache_file, source_fingerprint, read_blocks)
            keys.update(*map(find_entity_keys, context_lines))
        if ANY_KEY in keys:
            return self.fingerprint
        return make_key(self._common_fingerprint, self._summarize_decisions(keys))

    def apply_decisions(self, blocks: Iterable[Block]) -> Iterator[Block]:
        """Yield the blocks with mentions joined to authority records, splits made, and GND mismatches noted.

        This comes before any filter, and is the same for the check and for every audience.
        """
        effects = self.effects
        splits_by_unit: dict[str | None, list[int]] = {}
        for block in blocks:
            if self.agents and (block.shared or block.is_record):
                block = join_to_records(block, self.agents, effects.moved)
            if effects.splits:
                block = _apply_splits(block, effects.splits, splits_by_unit)
            yield add_gnd_mismatches(block, effects) if effects.records else block

    def prepare_for_view(self, block: Block, source_key: str) -> Block:
        """Return a filtered unit with the facts from its fields added, and its mentions led to the current nodes.

        Its shared lines keep the former nodes, until `describe_group` combines them.
        """
        with_facts = add_facts_from_fields(block, source_key)
        if with_facts is not block:
            block = join_to_records(with_facts, self.agents, self.effects.moved)
        if block.shared and (effects := self.effects).moved:
            own = rename_entities(block.own, effects.current)
            if own != block.own:
                block = block._replace(own=unique_lines(own))
        return block

    def group(self, node: str) -> list[str]:
        """Return all nodes that stand for the same entity as this one, the current node first."""
        return [with_key(node, key) for key in self.effects.group(key_of(node))]

    def describe_group(
        self, node: str, members: Mapping[str, VisibleLines], closed_names: Container[str]
    ) -> str:
        """Return all lines of a current node, given the visible members of its group.

        `closed_names` holds the hashes of the names that only closed descriptions mention.
        """
        effects = self.effects
        description = _combine_descriptions(node, members.values(), effects)
        replacements = [(node, REPLACES, member) for member in members if member != node]
        member_keys = [key_of(member) for member in members]
        decided_ids = [effects.links[key] for key in member_keys if key in effects.links]
        if not decided_ids and GND_TERM_PREFIX not in description:
            return description + lines(replacements)
        statements, stated_ids = _take_out_gnd_links(node, description)
        link: Iterable[Triple] = ()
        if stated_ids:
            link = self._link_statements(node, stated_ids[0], closed_names)
        elif decided_ids:
            # Through a merge, an open name can be linked to the GND record of a closed one.
            record = effects.records.get(gnd_key(decided_ids[0]))
            was_merged = not effects.merged.isdisjoint(member_keys)
            if not (
                record and was_merged and reveals_closed_name(record, _names(node, statements), closed_names)
            ):
                link = self._link_statements(node, decided_ids[0], closed_names)
        return lines(dict.fromkeys([*statements, *replacements, *link]))

    def _link_statements(self, node: str, gnd_id: str, closed_names: Container[str]) -> Iterator[Triple]:
        """Yield the link to the GND record's present id, and what the record says if it is stored."""
        records = self.effects.records
        record = records.get(gnd_key(gnd_id))
        yield node, SAME_AS, f"<{GND}{record.id if record else gnd_id}>"
        if record and record.name:
            yield from gnd_statements(record, records, closed_names)


def _combine_descriptions(node: str, members: Iterable[VisibleLines], effects: DecisionEffects) -> str:
    from_mentions: list[str] = []
    from_records: list[str] = []
    for member in members:
        from_mentions += member.from_mentions
        from_records += member.from_records
    if effects.moved:
        from_mentions = [_with_current_nodes(text, effects) for text in from_mentions]
        from_records = [_with_current_nodes(text, effects) for text in from_records]
    return describe_entity(node, from_mentions, from_records)


def _with_current_nodes(text: str, effects: DecisionEffects) -> str:
    """Return the lines with each node replaced by its current one, except where a line names a former node."""
    statements = []
    for subject, predicate, term in triples(text):
        if predicate != REPLACES:
            term = rename_entities(term, effects.current)
        statements.append((rename_entities(subject, effects.current), predicate, term))
    return lines(statements)


def _take_out_gnd_links(node: str, description: str) -> tuple[list[Triple], list[str]]:
    """Return the statements without the node's links to the GND, and the ids of those links."""
    statements, gnd_ids = [], []
    for triple in triples(description):
        subject, predicate, term = triple
        if subject == node and predicate == SAME_AS and term.startswith(GND_TERM_PREFIX):
            gnd_ids.append(key_of(term))
        else:
            statements.append(triple)
    return statements, gnd_ids


def _names(node: str, statements: Iterable[Triple]) -> list[str]:
    return [
        text_of(term)[:MAX_NAME_LENGTH]
        for subject, predicate, term in statements
        if subject == node and predicate in (NAME, VARIANT_NAME)
    ]


def _apply_splits(
    block: Block, splits: Sequence[NodeSplit], splits_by_unit: dict[str | None, list[int]]
) -> Block:
    """Apply the splits that name this unit or one above it. Note their numbers in `splits_by_unit` for those below."""
    key, inherited = key_of(block.subject), splits_by_unit.get(block.term(PARENT), ())
    numbers = [number for number, split in enumerate(splits) if number in inherited or key in split.units]
    if numbers:
        splits_by_unit[block.subject] = numbers
    for number in numbers:
        block = _apply_split(block, splits[number])
    return block


def _apply_split(block: Block, split: NodeSplit) -> Block:
    """Return the block with the new node in place of the former one. The former node's ids are dropped."""

    def new_key(key: str) -> str:
        return split.into if key in split.keys else key

    shared = lines(
        (subject, predicate, term)
        for subject, predicate, term in block.shared_statements()
        if predicate not in _IDENTIFYING_PREDICATES or key_of(subject) not in split.keys
    )
    return Block(block.subject, rename_entities(block.own, new_key), rename_entities(shared, new_key))
