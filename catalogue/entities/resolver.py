"""How authority records, decisions and GND facts reach the check and the views."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path

from faszikel.catalogue.decisions.log import (
    DECISIONS_FILE,
    GND_RECORDS_FILE,
    DecisionEffects,
    compute_effects,
    read_decisions,
    read_records,
)
from faszikel.catalogue.entities.description import describe
from faszikel.catalogue.entities.from_fields import with_prose_read
from faszikel.catalogue.entities.gnd_facts import gives_away, gnd_statements, objections
from faszikel.catalogue.entities.mentioned_keys import ANY, named_keys
from faszikel.catalogue.entities.ntriples import GND_TERM, with_key
from faszikel.catalogue.entities.records import AgentsByName, joined, register_of
from faszikel.ontology.keys import gnd_key, make_key
from faszikel.ontology.rdf.blocks import Block, lines, triples, unique_lines
from faszikel.ontology.rdf.entity_lines import find_entity_keys, group_by_node, rename_entities
from faszikel.ontology.rdf.namespaces import GND
from faszikel.ontology.rdf.ntriples import TYPE, fz, key_of, text_of
from faszikel.ontology.rdf.predicates import ENTITY, NAME, PARENT, REPLACES, SAME_AS, VARIANT_NAME

_IDENTITY = (SAME_AS, fz("authorityId"), REPLACES)
_NOTHING = DecisionEffects()

NodeStatements = tuple[Sequence[str], Sequence[str]]  # by those that name a node, and by its own records


def _status(path: Path) -> str:
    try:
        status = path.stat()
    except FileNotFoundError:
        return ""
    return f"{status.st_size}-{status.st_mtime_ns}"


@lru_cache(maxsize=2)
def _outcome(folder: Path, stamp: str) -> DecisionEffects:
    return compute_effects(read_decisions(folder), read_records(folder).values())


@dataclass(frozen=True)
class EntityResolver:
    """It is sent to other processes, and each reads the decisions for itself.

    Merges and links take effect only after an audience's share has been sieved out. So each node is judged
    open or closed by those who name that very node, and brings nothing closed into the one that it joins.
    """

    folder: Path | None = None  # decisions/
    decided: str = ""
    register: AgentsByName = field(default_factory=dict)

    @classmethod
    def of(cls, catalogue_folder: Path) -> "EntityResolver":
        return cls(catalogue_folder / "decisions", cls.stamp(catalogue_folder))

    @staticmethod
    def stamp(catalogue_folder: Path) -> str:
        """Changes with every decision, and is quick enough for every request."""
        return " ".join(
            _status(catalogue_folder / "decisions" / name) for name in (DECISIONS_FILE, GND_RECORDS_FILE)
        )

    def knowing(self, records: Iterable[Block]) -> "EntityResolver":
        return replace(self, register=register_of(records))

    @property
    def outcome(self) -> DecisionEffects:
        return _outcome(self.folder, self.decided) if self.folder else _NOTHING

    @cached_property
    def fingerprint(self) -> str:
        """Changes whenever a method here would give something else. A rejection leaves it as it is."""
        return make_key(self.outcome.fingerprint, self.decided.partition(" ")[2], repr(self.register))

    def _decided_on(self, keys: Iterable[str]) -> str:
        outcome = self.outcome
        concerned = sorted(key for key in keys if key in outcome.moved or key in outcome.records)
        return repr([(key, now := outcome.current(key), outcome.records.get(now)) for key in concerned])

    @cached_property
    def _common_fingerprint(self) -> str:
        """Any source's names may lead to an authority record, or to a node that was split off."""
        splits = self.outcome.splits
        keys = {key_of(record.node) for record in self.register.values()} | {split.into for split in splits}
        stated = [(sorted(split.keys), sorted(split.units), split.into) for split in splits]
        return make_key(repr(self.register), repr(stated), self._decided_on(keys))

    def fingerprint_of(
        self, key: str, stamp: str, read: Callable[[], Iterable[Block]], around: Iterable[str]
    ) -> str:
        """Changes whenever `applied` or `shown` would give something else for one source and the lines around it."""
        keys: set[str] = set()
        if self.folder and (self.outcome.moved or self.outcome.records):
            keys = named_keys(self.folder.parent / "cache" / "named" / key, stamp, read).union(
                *map(find_entity_keys, around)
            )
        return self.fingerprint if ANY in keys else make_key(self._common_fingerprint, self._decided_on(keys))

    def applied(self, blocks: Iterable[Block]) -> Iterator[Block]:
        """For every audience and the check: records joined, splits made, and the GND's objections noted."""
        outcome = self.outcome
        splits_of: dict[str | None, list[int]] = {}
        for block in blocks:
            if self.register and (block.shared or block.is_record):
                block = joined(block, self.register, outcome.moved)
            if outcome.splits:
                key, above = key_of(block.subject), splits_of.get(block.term(PARENT), ())
                if due := [n for n, split in enumerate(outcome.splits) if n in above or key in split.units]:
                    splits_of[block.subject] = due
                for number in due:
                    block = _split(block, outcome.splits[number].keys, outcome.splits[number].into)
            yield _with_objections(block, outcome) if outcome.records else block

    def shown(self, block: Block, source_key: str) -> Block:
        """A sieved unit as it enters a view. The lines about its nodes are left for `merged`."""
        if (read := with_prose_read(block, source_key)) is not block:
            block = joined(read, self.register, self.outcome.moved)
        if block.shared and (outcome := self.outcome).moved:
            own = rename_entities(block.own, outcome.current)
            if own != block.own:
                block = block._replace(own=unique_lines(own))
        return block

    def group(self, node: str) -> list[str]:
        """All that are one with it, the present node first."""
        return [with_key(node, key) for key in self.outcome.group(key_of(node))]

    def merged(self, node: str, members: Mapping[str, NodeStatements], closed_names: Container[str]) -> str:
        """All lines of a present node, from those of its members that the view may show."""
        outcome = self.outcome
        named, records = ([text for said in members.values() for text in said[n]] for n in (0, 1))
        if outcome.moved:
            named, records = ([_moved(text, outcome) for text in texts] for texts in (named, records))
        own = describe(node, named, records)
        added = [(node, REPLACES, member) for member in members if member != node]
        ids = [outcome.links[key] for member in members if (key := key_of(member)) in outcome.links]
        if not ids and GND_TERM not in own:
            return own + lines(added)
        said = list(triples(own))
        stated = [t for t in said if t[:2] == (node, SAME_AS) and t[2].startswith(GND_TERM)]
        for gnd_id in [*(key_of(triple[2]) for triple in stated), *ids][:1]:
            record = outcome.records.get(gnd_key(gnd_id))
            names = [text_of(t[2])[:400] for t in said if t[0] == node and t[1] in (NAME, VARIANT_NAME)]
            by_merge = not stated and any(key_of(member) in outcome.merged for member in members)
            if record and by_merge and gives_away(record, names, closed_names):
                break
            added.append((node, SAME_AS, f"<{GND}{record.id if record else gnd_id}>"))
            added += gnd_statements(record, outcome.records, closed_names) if record and record.name else ()
        return lines(dict.fromkeys([*(triple for triple in said if triple not in stated), *added]))


def _moved(text: str, outcome: DecisionEffects) -> str:
    return lines(
        (
            rename_entities(subject, outcome.current),
            predicate,
            term if predicate == REPLACES else rename_entities(term, outcome.current),
        )
        for subject, predicate, term in triples(text)
    )


def _split(block: Block, keys: Container[str], into: str) -> Block:
    """What identified the former node does not go along."""
    kept = (t for t in block.shared_statements() if t[1] not in _IDENTITY or key_of(t[0]) not in keys)
    own, shared = (
        rename_entities(text, lambda key: into if key in keys else key) for text in (block.own, lines(kept))
    )
    return Block(block.subject, own, shared)


def _objections_to(node: str, said: str, outcome: DecisionEffects) -> tuple[str, ...]:
    record = outcome.records.get(outcome.current(key_of(node)))
    if not record:
        return ()
    stated = [(predicate, term) for subject, predicate, term in triples(said) if subject == node]
    first = dict(reversed(stated))
    names = tuple(text_of(term)[:400] for predicate, term in stated if predicate in (NAME, VARIANT_NAME))
    kind = first.get(TYPE, "").rpartition("#")[2][:-1]
    return objections(record, key_of(first.get(SAME_AS, "")), kind, names)


def _with_objections(block: Block, outcome: DecisionEffects) -> Block:
    added = []
    if block.is_record:
        added += [f"{block.subject} {said} .\n" for said in _objections_to(block.subject, block.own, outcome)]
    for node, about in group_by_node(block.shared).items():
        if found := _objections_to(node, about, outcome):
            mentions = [subject for subject, *rest in block.statements() if rest == [ENTITY, node]]
            added += [f"{mention} {said} .\n" for mention in mentions for said in found]
    return block._replace(own=block.own + "".join(added)) if added else block
