"""Reads files into one tree and one graph, without a catalogue."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from faszikel.catalogue.entities import EntityResolver
from faszikel.catalogue.entities.description import describe
from faszikel.catalogue.entities.from_fields import with_prose_read
from faszikel.catalogue.holdings import SourceSummary, TopUnit
from faszikel.catalogue.tree import StoredSource, assemble, with_records
from faszikel.core.errors import InputError
from faszikel.core.i18n import Notify, Text
from faszikel.core.parallel import without_garbage_collection
from faszikel.loaders.files import find_files
from faszikel.loaders.formats import read_source
from faszikel.loaders.graph.keys import assign_keys, derive_source_key
from faszikel.loaders.graph.units import source_blocks
from faszikel.loaders.model import ParsedSource
from faszikel.loaders.notices import condensed, reading_notices
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.blocks import Block, unique_lines
from faszikel.ontology.rdf.entity_lines import group_by_node
from faszikel.ontology.rdf.ntriples import rebase
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.profiles.loading import Profile

_BATCH = 16  # blocks, whose text then stays in the processor's cache


def outline(source: ParsedSource, profile: str) -> SourceSummary:
    """The summary of a source that has been read but not stored."""
    tops = tuple(
        TopUnit(unit.key, unit.first("sourceId"), unit.first("reference"), unit.first("title"), unit.implied)
        for unit in source.units
        if unit.parent is None
    )
    counts = len(source.units), len(source.records)
    return SourceSummary(
        source.key,
        source.file,
        source.format,
        profile,
        source.finding_aid_id,
        source.overview,
        "",
        tops,
        *counts,
    )


def file_parts(
    paths: Iterable[Path], profile: Profile, mapping: Path | None, notify: Notify
) -> tuple[list[SourceGraph], list[InputError]]:
    """The files as one tree, without a catalogue; and the errors of those that cannot be read."""
    options = profile.options(mapping)
    sources: dict[str, StoredSource] = {}
    errors = []
    taken: dict[bool, set[str]] = {False: set(), True: set()}  # by whether the source is an overview
    notices: list[Text] = []
    for file in find_files(paths, notify):
        try:
            if isinstance(file, InputError):
                raise file
            with without_garbage_collection():
                source = read_source(file, options)
        except InputError as error:
            errors.append(error)
            continue
        notices += reading_notices(source)
        source.key = derive_source_key(source)
        while source.key in sources:
            source.key = make_key(source.key, "another")
        assign_keys(source, taken=taken[source.overview])
        taken[source.overview].update(unit.key for unit in source.units)
        read = partial(source_blocks, source, options)
        sources[source.key] = StoredSource(outline(source, options.profile), read, options.profile)
    for notice in condensed(notices):
        notify(notice)
    return assemble(list(sources.values()), with_records(EntityResolver(), sources.values())), errors


def whole_graph(blocks: Iterable[Block], base: str) -> Iterator[str]:
    """Everything, as pieces of N-Triples in which each agent, place and subject is described once."""
    named: dict[str, None] = {}
    records = []
    blocks = iter(blocks)
    while batch := [with_prose_read(block, "") for block in islice(blocks, _BATCH)]:
        named.update({block.shared: None for block in batch})
        records += [block for block in batch if block.is_record]
        yield rebase("".join([block.own for block in batch if not block.is_record]), base)
    said = group_by_node("".join(named))
    described: dict[str, str] = {}
    for record in records:
        described[record.subject] = described.get(record.subject, "") + record.own
    whole = (describe(node, [said.get(node, "")], [described.get(node, "")]) for node in said | described)
    yield rebase(unique_lines("".join(whole)), base)
