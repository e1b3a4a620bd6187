"""Writes a parsed source as RiC-O. Every format passes through here, so all give the same graph."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from faszikel.loaders.graph.block_builder import BlockBuilder, cached_literal, lines_about
from faszikel.loaders.graph.entities import build_entity
from faszikel.loaders.graph.parsed_values import date_statements, parse_value
from faszikel.loaders.model import (
    AuthorityRecord,
    ParsedCopy,
    ParsedName,
    ParsedSource,
    ParsedUnit,
    ReadOptions,
)
from faszikel.ontology.gnd_ids import read_gnd_id
from faszikel.ontology.headings import fold
from faszikel.ontology.levels import levels
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.namespaces import FZ, LEVEL, RDF, RICO
from faszikel.ontology.rdf.ntriples import TRUE, TYPE, fz, integer_literal, literal, node_iri, rico
from faszikel.ontology.registry import fields

_RECORD_LEVELS = ("item", "part")
_FONDS_LEVELS = ("fonds", "collection")
# "12", "12a" and "Nr. 12" say nothing without their fonds; "B 153/12" does.
_BARE_NUMBER = re.compile(r"(?:Nr\.?\s*)?[0-9][0-9\s./,-]*[a-zA-Z]?")
_HAS_INSTANTIATION = rico("hasOrHadInstantiation")
_IS_INSTANTIATION = f"{TYPE} {rico('Instantiation')}"
_CODE_SEPARATORS = (".", "/", "-", " ")

_cached_integer = lru_cache(maxsize=4096)(integer_literal)


def _text_statements(*pairs: tuple[str, str]) -> list[str]:
    """Return a statement for each pair of predicate and text, unless the text is empty."""
    return [f"{predicate} {literal(text)}" for predicate, text in pairs if text]


@lru_cache(maxsize=16384)
def _field_statement(name: str, text: str) -> str:
    return f"<{fields()[name].property}> {literal(text)}"


@cache
def _plain_fields() -> frozenset[str]:
    """Return the names of the fields in which one value is one statement on the unit. Most fields are such."""
    names = frozenset(name for name, field in fields().items() if not (field.physical or field.readings))
    return names - {"date"}


def _add_values(unit: ParsedUnit, block: BlockBuilder, options: ReadOptions) -> None:
    """Add the values of the unit's fields. Those of physical fields go to its physical instantiation."""
    statements, plain_fields = block.statements, _plain_fields()
    physical_statements: list[str] = []
    for name, texts in unit.values.items():
        if len(texts) == 1 and name in plain_fields:
            statements.append(_field_statement(name, texts[0]))
            continue
        if name == "date":
            continue
        field = fields()[name]
        if len(texts) > 1:
            texts = list(dict.fromkeys(texts))
            if field.kind == "Prose":
                texts = ["\n\n".join(texts)]
        destination = physical_statements if field.physical else statements
        for text in texts:
            destination.append(_field_statement(name, text))
            for property_iri, value_type in field.readings.items():
                if term := parse_value(text, value_type, options.dates):
                    statements.append(f"<{property_iri}> {term}")
    if physical_statements:
        block.add_part(_HAS_INSTANTIATION, [_IS_INSTANTIATION, *physical_statements], "physical")
    dates = unit.values.get("date", ())
    if dates or unit.normal_date:
        text = dates[0] if len(dates) == 1 else ", ".join(dict.fromkeys(dates))
        statements += date_statements(text, unit.normal_date, options.dates)


class _MentionRdf(NamedTuple):
    """The RDF for one mention of an agent, place or subject."""

    entity_node: str
    entity_lines: str
    unit_statement: str  # links the unit directly to the entity
    part_statements: tuple[str, ...]  # about the mention itself


@lru_cache(maxsize=16384)
def _build_mention(name: ParsedName, source_key: str) -> _MentionRdf:
    entity_node, entity_lines = build_entity(name, source_key)
    statements = [f"<{FZ}field> <{FZ}{name.field}>", f"<{FZ}entity> {entity_node}"]
    if name.role:
        statements.append(f"<{FZ}role> {literal(name.role)}")
    if name.gnd and not read_gnd_id(name.gnd):
        statements.append(f"<{FZ}invalidGndId> {literal(name.gnd)}")
    unit_statement = f"<{fields()[name.field].linked_by}> {entity_node}"
    return _MentionRdf(entity_node, entity_lines, unit_statement, tuple(statements))


@lru_cache(maxsize=1024)
def _link_statements(field: str, label: str, role: str) -> tuple[str, ...]:
    """Return the statements about a link except for its URL, as many links differ only in that."""
    texts = _text_statements((fz("label"), label), (fz("role"), role))
    return f"{TYPE} {fz('Link')}", f"{fz('field')} {fz(field)}", *texts


def _copy_statements(copy: ParsedCopy) -> list[str]:
    texts = _text_statements(
        (fz("url"), copy.url),
        (rico("title"), copy.title),
        (fz("role"), copy.role),
        (fz("mediaType"), copy.media_type),
        (rico("generalDescription"), copy.description),
    )
    return [_IS_INSTANTIATION, f"{TYPE} {fz('DigitalCopy')}", *texts]


def _add_parts(unit: ParsedUnit, block: BlockBuilder, source_key: str) -> None:
    """Add the unit's mentions, notes, identifiers, links and digital copies, and its ready statements."""
    names = dict.fromkeys(unit.names) if len(unit.names) > 1 else unit.names
    for name in names:
        mention = _build_mention(name, source_key)
        block.entity_lines[mention.entity_lines] = mention.entity_node
        block.statements.append(mention.unit_statement)
        block.add_part(f"<{FZ}mention>", mention.part_statements)
    for label, text in unit.notes:
        block.add_note(label, text)
    for kind, value in unit.identifiers:
        texts = _text_statements((rico("textualValue"), value), (rico("type"), kind))
        block.add_part(rico("hasOrHadIdentifier"), [f"{TYPE} {rico('Identifier')}", *texts])
    for link in unit.links:
        statements = _link_statements(link.field, link.label, link.role)
        if link.url:
            statements = (*statements, f"<{FZ}url> {literal(link.url)}")
        block.add_part(f"<{FZ}link>", statements)
    for copy in unit.copies:
        block.add_part(_HAS_INSTANTIATION, _copy_statements(copy))
    for predicate, term in unit.facts:
        block.statements.append(f"{predicate} {term}")


def _add_internal_part(
    part: ParsedUnit, block: BlockBuilder, source_key: str, options: ReadOptions, earlier_parts: int
) -> None:
    """Add a unit's internal statements. Each is listed under fz:withheld, so that only staff's view keeps it."""
    internal = BlockBuilder(block.subject, "internal-")
    internal.part_count = earlier_parts
    _add_values(part, internal, options)
    _add_parts(part, internal, source_key)
    open_entities = set(block.entity_lines.values())
    for lines, entity_node in internal.entity_lines.items():
        if entity_node not in open_entities:
            block.entity_lines[lines] = entity_node
    block.part_lines += internal.part_lines
    open_statements = set(block.statements)
    for statement in dict.fromkeys(internal.statements):
        if statement not in open_statements:
            predicate, term = statement.split(" ", 1)
            block.statements.append(statement)
            block.add_part(fz("withheld"), [f"<{RDF}predicate> {predicate}", f"<{RDF}object> {term}"])


def add_description(
    unit: ParsedUnit, block: BlockBuilder, source_key: str, options: ReadOptions, earlier_parts: int = 0
) -> None:
    """Add the unit's fields and parts to its block. Its internal parts are numbered after `earlier_parts`."""
    _add_values(unit, block, options)
    _add_parts(unit, block, source_key)
    if unit.withheld:
        _add_internal_part(unit.withheld, block, source_key, options, earlier_parts)


@cache
def _class_statements(level: str, has_children: bool) -> tuple[str, ...]:
    """Return the statements of a unit's classes and level."""
    is_set = has_children or level not in _RECORD_LEVELS
    statements = [f"{TYPE} {rico('RecordResource')}", f"{TYPE} {rico('RecordSet' if is_set else 'Record')}"]
    if level:
        statements.append(f"{fz('level')} <{LEVEL}{level}>")
        if record_set_type := levels()[level].record_set_type:
            statements.append(f"{rico('hasRecordSetType')} <{record_set_type}>")
    return tuple(statements)


def _full_reference(code: str, fonds_code: str) -> str:
    """Return a reference code, with the fonds' code in front if it is a bare number."""
    if not fonds_code or not _BARE_NUMBER.fullmatch(code):
        return code
    has_fonds_code = code.startswith(fonds_code) and code[len(fonds_code) :].startswith(_CODE_SEPARATORS)
    return code if has_fonds_code else f"{fonds_code} {code}"


@dataclass(slots=True)
class _ParentContext:
    """The facts about a unit that the blocks of its children need."""

    subject: str = ""
    top_subject: str = ""
    fonds_code: str = ""
    internal: bool = False
    child_count: int = 0  # of the children written so far


def _mapped_headings(source: ParsedSource, options: ReadOptions) -> set[str]:
    """Return the folded headings that a table's mapping names. A letter stands for a column without a heading."""
    if not (source.columns and options.mapping):
        return set()
    from faszikel.loaders.tables.mapping import read_mapping

    return {fold(text) for key in read_mapping(options.mapping).columns for text in (key, f"Spalte {key}")}


def _build_source_block(source: ParsedSource, options: ReadOptions) -> Block:
    """Return the block that describes the file itself."""
    block = BlockBuilder(node_iri("source", source.key))
    block.statements.append(f"{TYPE} {fz('Source')}")
    block.statements += _text_statements(
        (fz("file"), source.file),
        (fz("format"), source.format),
        (fz("profile"), options.profile),
        (fz("findingAidId"), source.finding_aid_id),
        (fz("label"), source.title),
    )
    if source.overview:
        block.statements.append(f"{fz('overview')} {TRUE}")
    for label, text in source.notes:
        block.add_note(label, text)
    mapped_headings = _mapped_headings(source, options)
    for heading, field_name in source.columns:
        statements = [f"{TYPE} {fz('Column')}", f"{fz('label')} {literal(heading)}"]
        if field_name:
            statements.append(f"{fz('field')} {fz(field_name)}")
        elif fold(heading) in mapped_headings:
            statements.append(f"{fz('mapped')} {TRUE}")
        if not field_name:
            statements += (
                f"{fz('sheet')} {literal(name)}" for name in source.sheets_by_heading.get(heading, ())
            )
        block.add_part(fz("column"), statements)
    return block.build()


def _build_unit_blocks(source: ParsedSource, source_statement: str, options: ReadOptions) -> Iterator[Block]:
    """Yield the block of each unit. `source_statement` links a top unit to its source."""
    parents = {unit.parent for unit in source.units}
    contexts: dict[ParsedUnit | None, _ParentContext] = {None: _ParentContext()}
    for unit in source.units:
        subject, parent = node_iri("unit", unit.key), contexts[unit.parent]
        top_subject = parent.top_subject or subject
        is_internal = unit.internal or parent.internal
        parent.child_count += 1
        block = BlockBuilder(subject)
        statements = block.statements
        statements += _class_statements(unit.level, unit in parents)
        if unit.parent:
            statements.append(f"<{RICO}isDirectlyIncludedIn> {parent.subject}")
        else:
            statements += [source_statement, f"{fz('profile')} {literal(options.profile)}"]
        statements.append(f"<{RICO}rankInSequence> {_cached_integer(parent.child_count)}")
        statements.append(f"<{FZ}inFindingAid> {top_subject}")
        if unit.line:
            statements.append(f"<{FZ}line> {integer_literal(unit.line)}")
        if unit.sheet:
            statements.append(f"<{FZ}sheet> {cached_literal(unit.sheet)}")
        if is_internal:
            statements.append(f"<{FZ}internal> {TRUE}")
        if unit.implied:
            statements.append(f"<{FZ}implied> {TRUE}")
        if code := unit.first("reference"):
            code = _full_reference(code, parent.fonds_code)
            statements.append(f"<{FZ}fullReference> {literal(code)}")
        add_description(unit, block, source.key, options)
        if unit in parents:
            fonds_code = code if code and unit.level in _FONDS_LEVELS else parent.fonds_code
            contexts[unit] = _ParentContext(subject, top_subject, fonds_code, is_internal)
        yield block.build()


def _build_record_block(record: AuthorityRecord, source_statement: str) -> Block:
    subject = node_iri(record.kind, record.key)
    statements = [source_statement, f"{fz('line')} {integer_literal(record.line)}"]
    if record.internal:
        statements.append(f"{fz('internal')} {TRUE}")
    return Block(subject, lines_about(subject, statements) + record.own, record.shared)


def build_source_blocks(source: ParsedSource, options: ReadOptions) -> Iterator[Block]:
    """Yield the blocks of the source, of its units (each after its parent) and of its authority records.

    `assign_keys` must have run.
    """
    yield _build_source_block(source, options)
    source_statement = f"{fz('source')} {node_iri('source', source.key)}"
    yield from _build_unit_blocks(source, source_statement, options)
    for record in source.records:
        yield _build_record_block(record, source_statement)
