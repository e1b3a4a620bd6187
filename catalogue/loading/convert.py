"""Reads files into one tree and one graph, without a catalogue."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from faszikel.catalogue.entities import EntityResolver
from faszikel.catalogue.entities.description import describe_entity
from faszikel.catalogue.entities.from_fields import add_facts_from_fields
from faszikel.catalogue.holdings import SourceSummary, TopUnit
from faszikel.catalogue.tree import StoredSource, join_sources, with_authority_records
from faszikel.core.errors import InputError
from faszikel.core.i18n import Notify, Text
from faszikel.core.parallel import without_garbage_collection
from faszikel.loaders.files import find_files
from faszikel.loaders.formats import read_source
from faszikel.loaders.graph.keys import assign_keys, derive_source_key
from faszikel.loaders.graph.units import build_source_blocks
from faszikel.loaders.model import ParsedSource
from faszikel.loaders.notices import merge_repeated_notices, reading_notices
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.blocks import Block, unique_lines
from faszikel.ontology.rdf.entity_lines import group_by_node
from faszikel.ontology.rdf.ntriples import rebase
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.access.headings.column_values import collect_column_values
from faszikel.shapes.access.questions import NO_ANSWERS, Answers
from faszikel.shapes.access.source_access import SourceAccess
from faszikel.shapes.profiles.loading import Profile

_BLOCKS_IN_A_BATCH = 16  # so few that their text stays in the processor's cache


def _summarize_parsed(source: ParsedSource, profile: str) -> SourceSummary:
    """Return the summary of a source that has been read but not stored."""
    tops = tuple(
        TopUnit(unit.key, unit.first("sourceId"), unit.first("reference"), unit.first("title"), unit.implied)
        for unit in source.units
        if unit.parent is None
    )
    return SourceSummary(
        key=source.key,
        file=source.file,
        format=source.format,
        profile=profile,
        finding_aid_id=source.finding_aid_id,
        overview=source.overview,
        checksum="",
        tops=tops,
        units=len(source.units),
        records=len(source.records),
    )


def read_file_graphs(
    paths: Iterable[Path],
    profile: Profile,
    mapping: Path | None,
    notify: Notify,
    answers: Answers = NO_ANSWERS,
) -> tuple[list[SourceGraph], list[InputError]]:
    """Read files and join them into one tree. Return their graphs, and the errors of those that cannot be read."""
    options = profile.options(mapping)
    sources: dict[str, StoredSource] = {}
    errors = []
    # A fonds may share its key with its entry in a Tektonik, so the two kinds of source are kept apart.
    keys_in_finding_aids: set[str] = set()
    keys_in_tektoniks: set[str] = set()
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
        taken = keys_in_tektoniks if source.overview else keys_in_finding_aids
        assign_keys(source, taken=taken)
        taken.update(unit.key for unit in source.units)
        read = partial(build_source_blocks, source, options)
        columns = collect_column_values(read()) if source.columns and source.unmapped else ()
        context = SourceAccess(columns, answers=answers)
        summary = _summarize_parsed(source, options.profile)
        sources[source.key] = StoredSource(summary, read, options.profile, context)
    for notice in merge_repeated_notices(notices):
        notify(notice)
    return join_sources(
        list(sources.values()), with_authority_records(EntityResolver(), sources.values())
    ), errors


def serialize_blocks(blocks: Iterable[Block], base: str) -> Iterator[str]:
    """Yield all blocks as pieces of N-Triples. Each agent, place and subject is described once, at the end."""
    entity_lines_seen: dict[str, None] = {}
    records = []
    blocks = iter(blocks)
    while batch := [add_facts_from_fields(block, "") for block in islice(blocks, _BLOCKS_IN_A_BATCH)]:
        entity_lines_seen.update({block.shared: None for block in batch})
        records += [block for block in batch if block.is_record]
        yield rebase("".join([block.own for block in batch if not block.is_record]), base)
    from_units = group_by_node("".join(entity_lines_seen))
    from_records: dict[str, str] = {}
    for record in records:
        from_records[record.subject] = from_records.get(record.subject, "") + record.own
    descriptions = (
        describe_entity(node, [from_units.get(node, "")], [from_records.get(node, "")])
        for node in from_units | from_records
    )
    yield rebase(unique_lines("".join(descriptions)), base)
