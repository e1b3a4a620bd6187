"""Rewrites labelled notes as fields in a stored block, as if their heading had been known when it was loaded."""

from collections.abc import Mapping

from faszikel.loaders.graph.block_builder import BlockBuilder
from faszikel.loaders.graph.notes import StoredNote
from faszikel.loaders.graph.parsed_values import date_statements
from faszikel.loaders.graph.units import add_description
from faszikel.loaders.model import ParsedUnit, ReadOptions
from faszikel.loaders.tables.headings import TableColumn
from faszikel.loaders.tables.key_columns import FIELD_FOR_FURTHER_VALUES
from faszikel.loaders.tables.values import add_cell
from faszikel.loaders.tables.yes_no_columns import prefix_with_heading
from faszikel.ontology.rdf.blocks import Block, Triple, lines, unique_lines
from faszikel.ontology.rdf.ntriples import fz, text_of
from faszikel.ontology.rdf.predicates import TITLE, WITHHELD_OBJECT
from faszikel.ontology.registry import fields


def _resume_block(block: Block, statements: list[Triple]) -> BlockBuilder:
    """Return a builder that holds these statements of the block, and numbers new parts after its parts."""
    builder = BlockBuilder(block.subject)
    builder.statements = [f"{p} {term}" for subject, p, term in statements if subject == block.subject]
    builder.part_lines = [lines(statement for statement in statements if statement[0] != block.subject)]
    builder.entity_lines = {lines([statement]): statement[0] for statement in block.shared_statements()}
    names = (
        subject[:-1].rpartition("#")[2].removeprefix("internal-") for subject, _, _ in block.statements()
    )
    builder.part_count = max((int(name) for name in names if name.isdecimal()), default=0)
    return builder


def _take_over_single_values(
    unit: ParsedUnit, block: Block, builder: BlockBuilder, options: ReadOptions
) -> None:
    """Move the block's public prose and dates to the unit, where it has more of them, so that they are joined."""
    withheld = {term for _, predicate, term in block.statements() if predicate == WITHHELD_OBJECT}
    for name, texts in unit.values.items():
        field = fields()[name]
        term = block.term(f"<{field.property}>")
        if not term or term in withheld:
            continue
        if name == "date":
            unit.normal_date = block.text(fz("normalDate"))
            old = set(date_statements(text_of(term), unit.normal_date, options.dates))
        elif field.kind == "Prose" and not field.readings:
            old = {f"<{field.property}> {term}"}
        else:
            continue
        texts.insert(0, text_of(term))
        builder.statements = [statement for statement in builder.statements if statement not in old]


def move_notes_to_fields(
    block: Block, field_by_note: Mapping[StoredNote, str], source_key: str, options: ReadOptions
) -> Block:
    """Return the block with each of these notes in the named field. An internal note stays internal."""
    unit = ParsedUnit()
    for note, name in field_by_note.items():
        if name == "title" and (block.term(TITLE) or unit.first("title")):
            name = FIELD_FOR_FURTHER_VALUES[name]
        column, text = prefix_with_heading(TableColumn(note.label, fields()[name]), note.text)
        add_cell(unit.internal_part() if note.is_internal else unit, column, text, options.dates)
    statements = list(block.statements())
    removed = {note.part for note in field_by_note}
    removed |= {
        part for part, predicate, term in statements if predicate == WITHHELD_OBJECT and term in removed
    }
    kept = [statement for statement in statements if removed.isdisjoint((statement[0], statement[2]))]
    builder = _resume_block(block, kept)
    _take_over_single_values(unit, block, builder, options)
    add_description(unit, builder, source_key, options, builder.part_count)
    rewritten = builder.build()
    return Block(block.subject, unique_lines(rewritten.own), unique_lines(rewritten.shared))
