"""Makes parts from sources: joined into one tree, with their periods computed and the decisions applied."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from faszikel.catalogue.entities import EntityResolver
from faszikel.catalogue.holdings import SUFFIX, SourceSummary, read_blocks
from faszikel.catalogue.tektonik import find_entries, merged, placed_under
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import node
from faszikel.ontology.rdf.predicates import PARENT
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.access.derived_facts import RestrictionsByField, handed_down, with_access
from faszikel.shapes.profiles.loading import load_profile

if TYPE_CHECKING:
    from faszikel.catalogue.folder import Catalogue


class StoredSource(NamedTuple):
    """A source before it is joined to others."""

    summary: SourceSummary
    read: Callable[[], Iterable[Block]]
    profile: str  # as load_profile takes it
    audience: str = "public"  # the widest that may see it
    tops: tuple[Block, ...] | None = None  # as `read` gives them, where they are at hand
    inherited: RestrictionsByField | None = None  # from its entries in an overview


def _derived(held: StoredSource, entities: EntityResolver, blocks: Iterable[Block]) -> Iterator[Block]:
    return entities.applied(with_access(blocks, load_profile(held.profile), held.audience, held.inherited))


def _blocks(
    held: StoredSource,
    entities: EntityResolver,
    changed: Mapping[str, Block | None],
    moved: Mapping[str, str],
) -> Iterator[Block]:
    for block in _derived(held, entities, held.read()):
        if moved and (parent := block.term(PARENT) or "") in moved:
            block = block.with_object_replaced(PARENT, parent, moved[parent])
        if kept := changed.get(block.subject, block):
            yield kept


def _tops(held: StoredSource, entities: EntityResolver) -> dict[str, Block]:
    tops = held.tops
    if tops is None:
        found = (block for block in held.read() if block.kind == "unit" and not block.term(PARENT))
        tops = tuple(islice(found, len(held.summary.tops)))
    return {block.subject: block for block in _derived(held, entities, tops)}


def assemble(sources: Sequence[StoredSource], entities: EntityResolver) -> list[SourceGraph]:
    overviews = {
        held.summary.key: [block for block in _derived(held, entities, held.read()) if block.kind == "unit"]
        for held in sources
        if held.summary.overview
    }
    tree = {block.subject: block for blocks in overviews.values() for block in blocks}
    finding_aids = [held for held in sources if not held.summary.overview]
    listed = find_entries(tree.values(), [held.summary for held in finding_aids])
    wanted = {key for keys in listed.values() for key in keys}
    tops: dict[str, Block] = {}
    for held in finding_aids:
        if any(top.key in wanted for top in held.summary.tops):
            tops |= _tops(held, entities)
    joined: dict[str, Block] = {}
    moved: dict[str, str] = {}  # an entry, to the finding aid's unit that has taken its place
    for entry, keys in listed.items():
        subjects = [node("unit", key) for key in keys]
        # A fonds in several finding aids keeps its entry, and they stand below it.
        if entry in subjects or len(subjects) == 1:
            same = moved[entry] = entry if entry in subjects else subjects[0]
            joined[same] = merged(tops[same], tree[entry])
        joined |= {s: placed_under(tops[s], entry) for s in subjects if s != moved.get(entry)}
    for subject, block in joined.items():
        if (parent := block.term(PARENT) or "") in moved:
            joined[subject] = block.with_object_replaced(PARENT, parent, moved[parent])

    def ancestors(block: Block) -> Iterator[Block]:
        seen = set()
        while (parent := block.term(PARENT)) and parent not in seen:
            seen.add(parent)
            block = joined.get(moved.get(parent, parent)) or tree[parent]
            yield block

    periods = {
        node("unit", key): wordings
        for held in sources
        if held.summary.overview
        for entry, wordings in handed_down(overviews[held.summary.key], load_profile(held.profile)).items()
        for key in listed.get(entry, ())
    }
    parts = []
    others = tuple(sorted({held.profile for held in sources if held.summary.overview}))
    for held in sources:
        summary = held.summary
        changed: dict[str, Block | None]
        if summary.overview:
            own = [block.subject for block in overviews[summary.key]]
            changed = {subject: None for subject in own if subject in moved}
            context = [joined[node("unit", key)] for subject in own for key in listed.get(subject, ())]
            renamed = {subject: moved[subject] for subject in changed}
            units = summary.units - len(changed)
        else:
            mine = [joined[subject] for top in summary.tops if (subject := node("unit", top.key)) in joined]
            changed = {block.subject: block for block in mine}
            context = list(dict.fromkeys(above for block in mine for above in ancestors(block)))
            renamed, units = {}, summary.units
        around = [block.own + block.shared for block in (*changed.values(), *context) if block]
        decided = entities.fingerprint_of(summary.key, summary.stamp, held.read, around)
        marks = (summary.stamp, load_profile(held.profile).fingerprint, held.audience, decided)
        rules = [load_profile(other).fingerprint for other in others] if context else []
        if inherited := {subject: periods[subject] for subject in changed if subject in periods}:
            held = held._replace(inherited=inherited)
            rules.append(repr(inherited))
        fingerprint = make_key(*marks, *rules, *around) if summary.stamp else ""
        blocks = partial(_blocks, held, entities, changed, renamed)
        parts.append(
            SourceGraph(
                summary.key, summary.file, held.profile, units, blocks, tuple(context), fingerprint, others
            )
        )
    return parts


def with_records(entities: EntityResolver, sources: Iterable[StoredSource]) -> EntityResolver:
    return entities.knowing(block for held in sources if held.summary.records for block in held.read())


def catalogue_parts(catalogue: "Catalogue") -> list[SourceGraph]:
    return parts_and_entities(catalogue)[0]


def parts_and_entities(catalogue: "Catalogue") -> tuple[list[SourceGraph], EntityResolver]:
    from faszikel.catalogue.inventory import open_inventory

    with open_inventory(catalogue) as inventory:
        unstated = catalogue.settings.unstated_access
        sources = [
            StoredSource(
                summary,
                partial(read_blocks, catalogue.holdings / f"{summary.key}{SUFFIX}"),
                catalogue.locate_profile(summary.profile),
                "public" if summary.states_access else unstated,
                tops,
            )
            for summary, tops in inventory.summaries_with_tops()
        ]
    entities = with_records(EntityResolver.of(catalogue.folder), sources)
    return assemble(sources, entities), entities
