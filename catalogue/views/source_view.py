"""One source's share of a view: its visible units in a file, and what must be settled across all sources."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import NamedTuple

from faszikel.catalogue.entities import EntityResolver
from faszikel.catalogue.entities.ntriples import hash_names_in
from faszikel.catalogue.holdings import SUFFIX, write_blocks
from faszikel.catalogue.views.cross_references import CrossReference, marks_of, set_aside
from faszikel.core.atomic_write import replace_file
from faszikel.ontology.audiences import STAFF
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.blocks import Block, join_lines, split_lines
from faszikel.ontology.rdf.entity_lines import group_by_node
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.access.filter import AccessFilter

# Who says something of an agent, place or subject.
UNIT, RECORD, RELATED, CLOSED = "unit", "record", "related", "closed"


class SourceView(NamedTuple):
    fingerprint: str  # of the part that it was made from
    name: str  # of its file; it changes whenever the content may have
    shown: int
    withheld: int
    valid_from: str  # the days for which it holds, in ISO form
    valid_until: str

    def holds_on(self, day: date) -> bool:
        return self.valid_from <= day.isoformat() <= self.valid_until


class NodeDescription(NamedTuple):
    node: str
    by: str  # UNIT, RECORD, RELATED, or CLOSED (with the marks of its names as lines) for a block that is withheld
    record: str  # for RELATED, the node whose authority record names this one
    lines: str


@dataclass
class CrossSourceData:
    """What is left for the whole view to settle."""

    said: list[NodeDescription] = field(default_factory=list)
    references: list[CrossReference] = field(default_factory=list)
    closed_marks: set[str] = field(default_factory=set)


def make_share(
    folder: Path, audience: str, as_of: date, entities: EntityResolver, part: SourceGraph
) -> tuple[SourceView, CrossSourceData]:
    sieve, rest = AccessFilter(audience, as_of), CrossSourceData()
    named: dict[str, None] = {}
    unnamed: set[tuple[str, str]] = set()

    def closed(block: Block, kept: Block | None) -> None:
        if block.is_record:
            unnamed.update([(block.subject, block.own)] if kept is None else ())
            return
        unnamed.update(
            said
            for said in group_by_node(block.shared).items()
            if not kept or not kept.has_shared_lines(said[1])
        )
        if block.own:
            rest.closed_marks |= marks_of(block, kept, part.key)

    def units() -> Iterator[Block]:
        for block in sieve.visible(part, closed):
            if block.is_record:
                rest.said.append(NodeDescription(block.subject, RECORD, "", block.own))
                rest.said += [
                    NodeDescription(node, RELATED, block.subject, said)
                    for node, said in group_by_node(block.shared).items()
                ]
                continue
            block = entities.prepare_for_view(block, part.key)
            named.update(dict.fromkeys(split_lines(block.shared)))
            if audience != STAFF:
                block, references = set_aside(block)
                rest.references += references
            yield Block(block.subject, block.own)

    name = f"{part.key}-{make_key(part.fingerprint, as_of.isoformat())}{SUFFIX}"
    with replace_file(folder / name) as stream:
        write_blocks(units(), stream)
    shared = join_lines(named)
    rest.said += [NodeDescription(node, UNIT, "", said) for node, said in group_by_node(shared).items()]
    rest.said += [
        NodeDescription(node, CLOSED, "", " ".join(sorted(hash_names_in(said)))) for node, said in unnamed
    ]
    days = sieve.valid_from.isoformat(), sieve.valid_until.isoformat()
    return SourceView(part.fingerprint, name, sieve.shown, sieve.withheld, *days), rest
