"""Makes the graph of each source: joined to its Tektonik, with its periods computed and the decisions applied."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, tee
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from faszikel.catalogue.access.facts_cache import (
    FACTS_SUFFIX,
    note_facts,
    read_facts,
    with_noted_facts,
    write_facts,
)
from faszikel.catalogue.entities import EntityResolver
from faszikel.catalogue.holdings import SourceSummary
from faszikel.catalogue.tektonik import find_entries, merge_with_entry, place_under
from faszikel.core.software import software_fingerprint
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import node_iri
from faszikel.ontology.rdf.predicates import PARENT
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.access.holds import SourceHolds, add_holds
from faszikel.shapes.access.inheritance import BY_OTHER_SOURCE, ClosureTree, hold_facts
from faszikel.shapes.access.source_access import SourceAccess
from faszikel.shapes.access.unit_access import RestrictionClause
from faszikel.shapes.access.unstated import withhold_silent_source, withhold_silent_units
from faszikel.shapes.profiles.loading import load_profile

if TYPE_CHECKING:
    from faszikel.shapes.access.derived_facts import DecidedUnit

OnDecided = Callable[["DecidedUnit"], None]


class StoredSource(NamedTuple):
    """A source before it is joined to others."""

    summary: SourceSummary
    read: Callable[[], Iterable[Block]]
    profile: str  # as load_profile takes it
    access: SourceAccess
    unstated_access: str = PUBLIC  # the widest audience that may see a unit about which nothing is stated
    tops: tuple[Block, ...] | None = None  # the blocks of its topmost units, if they are known without `read`
    holds: SourceHolds = SourceHolds()
    facts_folder: Path | None = None  # in the catalogue's cache


def _with_closures(
    source: StoredSource, blocks: Iterable[Block], on_decided: OnDecided | None = None
) -> Iterator[Block]:
    """Yield the blocks with what follows from their own statements and from the answers."""
    # Imported late, since a worker that finds the facts in the cache needs none of the readers of restrictions.
    from faszikel.shapes.access.derived_facts import decide_units, with_access_facts

    for unit in decide_units(blocks, load_profile(source.profile), source.access):
        if on_decided:
            on_decided(unit)
        yield with_access_facts(unit, source.access)


def _with_decisions(
    source: StoredSource, entities: EntityResolver, blocks: Iterable[Block]
) -> Iterator[Block]:
    """Add the holds to blocks that have their closures, and apply the decisions about entities."""
    if source.unstated_access != PUBLIC and not source.summary.states_access:
        blocks = (withhold_silent_source(block, source.unstated_access) for block in blocks)
    return entities.apply_decisions(add_holds(blocks, load_profile(source.profile), source.holds))


def _without_silent_units(source: StoredSource, blocks: Iterable[Block]) -> Iterable[Block]:
    """Apply `unstated_access` to a source in which some units state something. This needs all of its blocks."""
    if source.unstated_access == PUBLIC or not source.summary.states_access:
        return blocks
    return withhold_silent_units(blocks, load_profile(source.profile), source.unstated_access)


def _with_new_parent(block: Block, new_parents: Mapping[str, str]) -> Block:
    parent = block.term(PARENT) or ""
    return block.with_object_replaced(PARENT, parent, new_parents[parent]) if parent in new_parents else block


@dataclass(frozen=True)
class JoinedBlocks:
    """Called, it yields a source's blocks as they stand in the whole tree."""

    source: StoredSource
    entities: EntityResolver
    joined_tops: Mapping[str, Block]  # of a finding aid
    merged_into: Mapping[str, str]  # for an entry of a Tektonik, the topmost unit that has taken its place

    @property
    def facts_file(self) -> Path | None:
        """The file in the cache that holds what follows from the source's statements, once it has been surveyed."""
        source = self.source
        if not source.facts_folder:
            return None
        made_from = (
            source.summary.content_hash,
            load_profile(source.profile).fingerprint,
            source.access.fingerprint,
        )
        return (
            source.facts_folder
            / f"{source.summary.key}-{make_key(*made_from, software_fingerprint())}{FACTS_SUFFIX}"
        )

    def _with_own_closures(self, on_decided: OnDecided | None) -> Iterator[Block]:
        """Yield the blocks with their closures: from the cache, unless the caller wants to see them decided."""
        path = self.facts_file
        facts = read_facts(path) if path and not on_decided else None
        if facts is not None:
            yield from with_noted_facts(self.source.read(), facts)
            return
        facts = {}
        stored, to_decide = tee(self.source.read())
        for block, derived in zip(stored, _with_closures(self.source, to_decide, on_decided), strict=True):
            note_facts(facts, block, derived)
            yield derived
        if path and on_decided and not path.exists():
            write_facts(path, facts)

    def __call__(self, on_decided: OnDecided | None = None) -> Iterator[Block]:
        blocks = _with_decisions(self.source, self.entities, self._with_own_closures(on_decided))
        if self.joined_tops:
            blocks = (self.joined_tops.get(block.subject, block) for block in blocks)
        for block in _without_silent_units(self.source, blocks):
            if not self.merged_into:
                yield block
            elif block.subject not in self.merged_into:
                yield _with_new_parent(block, self.merged_into)


def _read_tops(source: StoredSource, entities: EntityResolver) -> dict[str, Block]:
    """Return the blocks of a source's topmost units, by subject."""
    tops = source.tops
    if tops is None:
        without_parent = (block for block in source.read() if block.kind == "unit" and not block.term(PARENT))
        tops = tuple(islice(without_parent, len(source.summary.tops)))
    return {block.subject: block for block in _with_decisions(source, entities, _with_closures(source, tops))}


class _TektonikEntries:
    """The entries of some Tektoniks, with the topmost units that they list."""

    def __init__(
        self,
        tektoniks: Iterable[StoredSource],
        finding_aids: Iterable[StoredSource],
        entities: EntityResolver,
    ) -> None:
        from faszikel.shapes.access.derived_facts import periods_for_finding_aids

        self.by_source: dict[str, list[Block]] = {}
        decided: list[DecidedUnit] = []
        for source in tektoniks:
            blocks = _with_decisions(source, entities, _with_closures(source, source.read(), decided.append))
            blocks = (block for block in _without_silent_units(source, blocks) if block.kind == "unit")
            self.by_source[source.summary.key] = list(blocks)
        self.by_subject = {entry.subject: entry for entries in self.by_source.values() for entry in entries}
        listed_keys = find_entries(self.by_subject.values(), [source.summary for source in finding_aids])
        # By entry: the subjects of the topmost units that it lists.
        self.listed = {entry: [node_iri("unit", key) for key in keys] for entry, keys in listed_keys.items()}
        self.periods_by_top = {
            top: periods
            for entry, periods in periods_for_finding_aids(decided).items()
            for top in self.listed.get(entry, ())
        }

    @property
    def listed_tops(self) -> set[str]:
        return {top for tops in self.listed.values() for top in tops}


class _JoinedTree:
    """The Tektoniks among some sources, with the finding aids joined to their entries.

    An unreleased Tektonik neither adds to a finding aid nor hides it by being unreleased. What it closes is closed.
    """

    def __init__(self, sources: Sequence[StoredSource], entities: EntityResolver) -> None:
        self._entities = entities
        finding_aids = [source for source in sources if not source.summary.overview]
        tektoniks = [source for source in sources if source.summary.overview and not source.holds.unreleased]
        unreleased_tektoniks = [
            source._replace(holds=replace(source.holds, unreleased=False))
            for source in sources
            if source.summary.overview and source.holds.unreleased
        ]
        self._tektonik_profiles = tuple(sorted({source.profile for source in tektoniks}))
        self._entries = _TektonikEntries(tektoniks, finding_aids, entities)
        self._unreleased = _TektonikEntries(unreleased_tektoniks, finding_aids, entities)
        # By entry: the subject of the topmost unit that has taken its place.
        self._merged_into: dict[str, str] = {}
        # By subject: a listed topmost unit's block, now that it has a place in the tree.
        self._joined_tops: dict[str, Block] = {}
        all_listed = self._entries.listed_tops | self._unreleased.listed_tops
        top_blocks: dict[str, Block] = {}
        for source in finding_aids:
            if any(node_iri("unit", top.key) in all_listed for top in source.summary.tops):
                top_blocks |= _read_tops(source, entities)
        self._join(top_blocks)
        self._close_as_unreleased_entries_say(top_blocks)

    def _join(self, top_blocks: Mapping[str, Block]) -> None:
        for entry, tops in self._entries.listed.items():
            # A fonds in several finding aids keeps its entry, and they stand below it.
            if entry in tops or len(tops) == 1:
                top = self._merged_into[entry] = entry if entry in tops else tops[0]
                self._joined_tops[top] = merge_with_entry(top_blocks[top], self._entries.by_subject[entry])
            for top in tops:
                if top != self._merged_into.get(entry):
                    self._joined_tops[top] = place_under(top_blocks[top], entry)
        for top, block in self._joined_tops.items():
            self._joined_tops[top] = _with_new_parent(block, self._merged_into)

    def _close_as_unreleased_entries_say(self, top_blocks: Mapping[str, Block]) -> None:
        closures = ClosureTree(())
        for subject, entry in self._unreleased.by_subject.items():
            closure = closures.add(entry, entry.term(PARENT))
            for top in self._unreleased.listed.get(subject, ()):
                block = self._joined_tops.get(top, top_blocks[top])
                self._joined_tops[top] = block.with_values(hold_facts(closure, BY_OTHER_SOURCE))

    def _inherited_periods(self, top: str) -> tuple[RestrictionClause, ...]:
        return self._entries.periods_by_top.get(top, ()) + self._unreleased.periods_by_top.get(top, ())

    def _ancestors(self, block: Block) -> Iterator[Block]:
        seen = set()
        while (parent := block.term(PARENT)) and parent not in seen:
            seen.add(parent)
            block = (
                self._joined_tops.get(self._merged_into.get(parent, parent))
                or self._entries.by_subject[parent]
            )
            yield block

    def graph_of(self, source: StoredSource) -> SourceGraph:
        """Return a source's graph. Its context holds the blocks of other sources that it is joined to."""
        summary = source.summary
        tops: dict[str, Block] = {}
        merged_into: dict[str, str] = {}
        if summary.overview:
            entries = [block.subject for block in self._entries.by_source.get(summary.key, ())]
            merged_into = {entry: self._merged_into[entry] for entry in entries if entry in self._merged_into}
            context = [
                self._joined_tops[top] for entry in entries for top in self._entries.listed.get(entry, ())
            ]
        else:
            subjects = (node_iri("unit", top.key) for top in summary.tops)
            tops = {
                subject: self._joined_tops[subject] for subject in subjects if subject in self._joined_tops
            }
            context = list(
                dict.fromkeys(ancestor for top in tops.values() for ancestor in self._ancestors(top))
            )
        inherited = {top: self._inherited_periods(top) for top in tops if self._inherited_periods(top)}
        if inherited:
            source = source._replace(access=replace(source.access, inherited=inherited))
        return SourceGraph(
            summary.key,
            summary.file,
            source.profile,
            summary.units - len(merged_into),
            JoinedBlocks(source, self._entities, tops, merged_into),
            tuple(context),
            self._fingerprint(source, tops.values(), context),
            self._tektonik_profiles,
        )

    def _fingerprint(self, source: StoredSource, joined_tops: Iterable[Block], context: list[Block]) -> str:
        """Return a hash of all that a source's graph depends on, or "" for a source that is not stored."""
        summary = source.summary
        if not summary.fingerprint:
            return ""
        from_other_sources = [block.own + block.shared for block in (*joined_tops, *context)]
        decisions = self._entities.source_fingerprint(
            summary.key, summary.fingerprint, source.read, from_other_sources
        )
        profiles = [source.profile, *self._tektonik_profiles] if context else [source.profile]
        return make_key(
            summary.fingerprint,
            source.unstated_access,
            decisions,
            source.access.fingerprint,
            source.holds.fingerprint,
            *(load_profile(profile).fingerprint for profile in profiles),
            *from_other_sources,
        )


def join_sources(sources: Sequence[StoredSource], entities: EntityResolver) -> list[SourceGraph]:
    """Return the graph of each source, with every finding aid placed at its entry in a Tektonik."""
    tree = _JoinedTree(sources, entities)
    return [tree.graph_of(source) for source in sources]


def with_authority_records(entities: EntityResolver, sources: Iterable[StoredSource]) -> EntityResolver:
    """Return a resolver that also knows the authority records in these sources."""
    return entities.with_authority_records(
        block for source in sources if source.summary.records for block in source.read()
    )


def find_listed_sources(sources: Sequence[StoredSource]) -> set[str]:
    """Return the keys of the finding aids that have an entry in a Tektonik."""
    entries = (block for source in sources if source.summary.overview for block in source.read())
    finding_aids = [source.summary for source in sources if not source.summary.overview]
    listed = find_entries((entry for entry in entries if entry.kind == "unit"), finding_aids)
    listed_tops = {key for keys in listed.values() for key in keys}
    return {summary.key for summary in finding_aids if any(top.key in listed_tops for top in summary.tops)}
