"""Filters one source for a view. Its visible units go into a file; what depends on other sources is returned."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import NamedTuple

from faszikel.catalogue.entities import EntityResolver
from faszikel.catalogue.entities.ntriples import hash_names_in
from faszikel.catalogue.holdings import SUFFIX, write_blocks
from faszikel.catalogue.views.cross_references import (
    CrossReference,
    identifying_phrases,
    separate_cross_references,
)
from faszikel.core.atomic_write import replace_file
from faszikel.ontology.audiences import STAFF
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.blocks import Block, join_lines, split_lines
from faszikel.ontology.rdf.entity_lines import group_by_node
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.access.filter import AccessFilter

# Where a description of an agent, place or subject comes from.
FROM_UNIT = "unit"  # a visible unit that mentions it
FROM_OWN_RECORD = "record"  # its own visible authority record
FROM_OTHER_RECORD = "related"  # a visible authority record of another entity
FROM_CLOSED = "closed"  # a unit, field or authority record that is withheld


class SourceView(NamedTuple):
    """What a view holds of one source."""

    fingerprint: str  # of the SourceGraph that it was made from
    file_name: str  # changes whenever the file's content may have
    shown: int
    withheld: int
    valid_from: str  # the first and the last day on which the filter gives this result, in ISO form
    valid_until: str

    def is_valid_on(self, day: date) -> bool:
        return self.valid_from <= day.isoformat() <= self.valid_until


class NodeDescription(NamedTuple):
    """What one source says about an agent, place or subject."""

    node: str
    origin: str  # one of the FROM_ constants
    record: str  # for FROM_OTHER_RECORD, the node of that authority record
    lines: str  # for FROM_CLOSED, only the hashes of the names, separated by spaces


@dataclass
class CrossSourceData:
    """The data of one source whose visibility also depends on the other sources."""

    descriptions: list[NodeDescription] = field(default_factory=list)
    references: list[CrossReference] = field(default_factory=list)
    closed_phrases: set[str] = field(default_factory=set)  # those that identify its closed units


class _SourceSplitter:
    """Divides a source into its visible units and its `CrossSourceData`."""

    def __init__(self, source: SourceGraph, access_filter: AccessFilter, entities: EntityResolver) -> None:
        self._source = source
        self._filter = access_filter
        self._entities = entities
        self._data = CrossSourceData()
        self._visible_entity_lines: dict[str, None] = {}  # a set that keeps its order
        self._withheld_entities: set[tuple[str, str]] = set()  # each node with its lines

    def visible_units(self) -> Iterator[Block]:
        """Yield the visible units, without their cross-references and their lines about entities."""
        for block in self._filter.visible(self._source, self._add_withheld):
            if block.is_record:
                self._add_visible_record(block)
                continue
            block = self._entities.prepare_for_view(block, self._source.key)
            self._visible_entity_lines.update(dict.fromkeys(split_lines(block.shared)))
            if self._filter.audience != STAFF:
                block, references = separate_cross_references(block)
                self._data.references += references
            yield Block(block.subject, block.own)

    def _add_visible_record(self, record: Block) -> None:
        descriptions = self._data.descriptions
        descriptions.append(NodeDescription(record.subject, FROM_OWN_RECORD, "", record.own))
        for node, lines in group_by_node(record.shared).items():
            descriptions.append(NodeDescription(node, FROM_OTHER_RECORD, record.subject, lines))

    def _add_withheld(self, block: Block, kept: Block | None) -> None:
        """Note the names and phrases of a block that is withheld, apart from what the view keeps of it."""
        if block.is_record:
            if kept is None:
                self._withheld_entities.add((block.subject, block.own))
            return
        for node, lines in group_by_node(block.shared).items():
            if not kept or not kept.has_shared_lines(lines):
                self._withheld_entities.add((node, lines))
        if block.own:  # empty if the unit is open, and only some of its mentions are withheld
            self._data.closed_phrases |= identifying_phrases(block, kept, self._source.key)

    def finish(self) -> CrossSourceData:
        """Return the cross-source data. Call this once, after `visible_units` has run to its end."""
        descriptions = self._data.descriptions
        for node, lines in group_by_node(join_lines(self._visible_entity_lines)).items():
            descriptions.append(NodeDescription(node, FROM_UNIT, "", lines))
        for node, lines in self._withheld_entities:
            descriptions.append(
                NodeDescription(node, FROM_CLOSED, "", " ".join(sorted(hash_names_in(lines))))
            )
        return self._data


def build_source_view(
    folder: Path, audience: str, as_of: date, entities: EntityResolver, source: SourceGraph
) -> tuple[SourceView, CrossSourceData]:
    """Write the units of a source that the audience may see to a file in `folder`. This may run in a worker."""
    access_filter = AccessFilter(audience, as_of)
    splitter = _SourceSplitter(source, access_filter, entities)
    file_name = f"{source.key}-{make_key(source.fingerprint, as_of.isoformat())}{SUFFIX}"
    with replace_file(folder / file_name) as stream:
        write_blocks(splitter.visible_units(), stream)
    source_view = SourceView(
        source.fingerprint,
        file_name,
        access_filter.shown,
        access_filter.withheld,
        access_filter.valid_from.isoformat(),
        access_filter.valid_until.isoformat(),
    )
    return source_view, splitter.finish()
