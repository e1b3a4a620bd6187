"""Makes the graph of each source: joined to its Tektonik, with its periods computed and the decisions applied."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from faszikel.catalogue.entities import EntityResolver
from faszikel.catalogue.holdings import SUFFIX, SourceSummary, read_blocks
from faszikel.catalogue.tektonik import find_entries, merge_with_entry, place_under
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import node_iri
from faszikel.ontology.rdf.predicates import PARENT
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.access.derived_facts import add_access_facts, decide_units, periods_for_finding_aids
from faszikel.shapes.access.source_access import SourceAccess
from faszikel.shapes.access.unstated import withhold_silent_source
from faszikel.shapes.profiles.loading import load_profile

if TYPE_CHECKING:
    from faszikel.catalogue.folder import Catalogue


class StoredSource(NamedTuple):
    """A source before it is joined to others."""

    summary: SourceSummary
    read: Callable[[], Iterable[Block]]
    profile: str  # as load_profile takes it
    access: SourceAccess
    audience: str = PUBLIC  # the widest audience that may see it
    tops: tuple[Block, ...] | None = None  # the blocks of its topmost units, if they are known without `read`


def _with_derived_facts(
    source: StoredSource, entities: EntityResolver, blocks: Iterable[Block]
) -> Iterator[Block]:
    """Add the protection periods to a source's blocks, and apply the decisions about entities."""
    blocks = add_access_facts(blocks, load_profile(source.profile), source.access)
    if source.audience != PUBLIC:
        blocks = (withhold_silent_source(block, source.audience) for block in blocks)
    return entities.apply_decisions(blocks)


def _with_new_parent(block: Block, new_parents: Mapping[str, str]) -> Block:
    parent = block.term(PARENT) or ""
    return block.with_object_replaced(PARENT, parent, new_parents[parent]) if parent in new_parents else block


def _read_joined_blocks(
    source: StoredSource,
    entities: EntityResolver,
    replacements: Mapping[str, Block | None],
    new_parents: Mapping[str, str],
) -> Iterator[Block]:
    """Yield a source's blocks as they stand in the whole tree. A replacement of None leaves a block out."""
    for block in _with_derived_facts(source, entities, source.read()):
        if new_parents:
            block = _with_new_parent(block, new_parents)
        if kept := replacements.get(block.subject, block):
            yield kept


def _read_tops(source: StoredSource, entities: EntityResolver) -> dict[str, Block]:
    """Return the blocks of a source's topmost units, by subject."""
    tops = source.tops
    if tops is None:
        without_parent = (block for block in source.read() if block.kind == "unit" and not block.term(PARENT))
        tops = tuple(islice(without_parent, len(source.summary.tops)))
    return {block.subject: block for block in _with_derived_facts(source, entities, tops)}


class _JoinedTree:
    """The Tektoniks among some sources, with the finding aids joined to their entries."""

    def __init__(self, sources: Sequence[StoredSource], entities: EntityResolver) -> None:
        self._entities = entities
        tektoniks = [source for source in sources if source.summary.overview]
        finding_aids = [source for source in sources if not source.summary.overview]
        self._tektonik_profiles = tuple(sorted({source.profile for source in tektoniks}))
        self._entries_by_source = {
            source.summary.key: [
                block
                for block in _with_derived_facts(source, entities, source.read())
                if block.kind == "unit"
            ]
            for source in tektoniks
        }
        self._entries = {
            entry.subject: entry for entries in self._entries_by_source.values() for entry in entries
        }
        listed_keys = find_entries(self._entries.values(), [source.summary for source in finding_aids])
        # By entry: the subjects of the topmost units that it lists.
        self._listed = {entry: [node_iri("unit", key) for key in keys] for entry, keys in listed_keys.items()}
        # By entry: the subject of the topmost unit that has taken its place.
        self._merged_into: dict[str, str] = {}
        # By subject: a listed topmost unit's block, now that it has a place in the tree.
        self._joined_tops: dict[str, Block] = {}
        self._join(finding_aids)
        self._inherited = {
            top: restrictions
            for source in tektoniks
            for entry, restrictions in periods_for_finding_aids(
                decide_units(source.read(), load_profile(source.profile), source.access)
            ).items()
            for top in self._listed.get(entry, ())
        }

    def _join(self, finding_aids: Iterable[StoredSource]) -> None:
        all_listed = {top for tops in self._listed.values() for top in tops}
        top_blocks: dict[str, Block] = {}
        for source in finding_aids:
            if any(node_iri("unit", top.key) in all_listed for top in source.summary.tops):
                top_blocks |= _read_tops(source, self._entities)
        for entry, tops in self._listed.items():
            # A fonds in several finding aids keeps its entry, and they stand below it.
            if entry in tops or len(tops) == 1:
                top = self._merged_into[entry] = entry if entry in tops else tops[0]
                self._joined_tops[top] = merge_with_entry(top_blocks[top], self._entries[entry])
            for top in tops:
                if top != self._merged_into.get(entry):
                    self._joined_tops[top] = place_under(top_blocks[top], entry)
        for top, block in self._joined_tops.items():
            self._joined_tops[top] = _with_new_parent(block, self._merged_into)

    def _ancestors(self, block: Block) -> Iterator[Block]:
        seen = set()
        while (parent := block.term(PARENT)) and parent not in seen:
            seen.add(parent)
            block = self._joined_tops.get(self._merged_into.get(parent, parent)) or self._entries[parent]
            yield block

    def graph_of(self, source: StoredSource) -> SourceGraph:
        """Return a source's graph. Its context holds the blocks of other sources that it is joined to."""
        summary = source.summary
        replacements: dict[str, Block | None]
        if summary.overview:
            entries = [block.subject for block in self._entries_by_source[summary.key]]
            new_parents = {entry: self._merged_into[entry] for entry in entries if entry in self._merged_into}
            replacements = dict.fromkeys(new_parents)
            context = [self._joined_tops[top] for entry in entries for top in self._listed.get(entry, ())]
        else:
            subjects = (node_iri("unit", top.key) for top in summary.tops)
            tops = [self._joined_tops[subject] for subject in subjects if subject in self._joined_tops]
            new_parents = {}
            replacements = {top.subject: top for top in tops}
            context = list(dict.fromkeys(ancestor for top in tops for ancestor in self._ancestors(top)))
        inherited = {
            subject: self._inherited[subject] for subject in replacements if subject in self._inherited
        }
        if inherited:
            source = source._replace(access=replace(source.access, inherited=inherited))
        return SourceGraph(
            summary.key,
            summary.file,
            source.profile,
            summary.units - len(new_parents),
            partial(_read_joined_blocks, source, self._entities, replacements, new_parents),
            tuple(context),
            self._fingerprint(source, filter(None, replacements.values()), context),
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
            source.audience,
            decisions,
            repr(source.access.inherited),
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


def read_source_graphs(catalogue: "Catalogue") -> list[SourceGraph]:
    """Return the graph of each source in a catalogue."""
    graphs, _ = read_graphs_and_entities(catalogue)
    return graphs


def read_graphs_and_entities(catalogue: "Catalogue") -> tuple[list[SourceGraph], EntityResolver]:
    """Return the graph of each source in a catalogue, and the resolver for its entities."""
    from faszikel.catalogue.inventory import open_inventory

    with open_inventory(catalogue) as inventory:
        unstated = catalogue.settings.unstated_access
        sources = [
            StoredSource(
                summary,
                partial(read_blocks, catalogue.holdings / f"{summary.key}{SUFFIX}"),
                catalogue.locate_profile(summary.profile),
                SourceAccess(summary.columns),
                "public" if summary.states_access else unstated,
                tops,
            )
            for summary, tops in inventory.summaries_with_tops()
        ]
    entities = with_authority_records(EntityResolver.of(catalogue.folder), sources)
    return join_sources(sources, entities), entities
