"""Notes where a source disagrees with the GND record to which one of its names is linked.

The rules in shapes/guidelines/common/gnd.ttl turn these statements into findings.
"""

from functools import lru_cache

from faszikel.catalogue.decisions.log import DecisionEffects
from faszikel.catalogue.entities.ntriples import MAX_NAME_LENGTH, read_values
from faszikel.ontology.gnd_records import GND_TYPES_BY_CLASS, GndRecord
from faszikel.ontology.names.plausible_match import could_be_called
from faszikel.ontology.names.years import read_year
from faszikel.ontology.rdf.blocks import Block, Triple
from faszikel.ontology.rdf.entity_lines import group_by_node
from faszikel.ontology.rdf.namespaces import XSD
from faszikel.ontology.rdf.ntriples import TYPE, fz, key_of, literal, text_of
from faszikel.ontology.rdf.predicates import ENTITY, NAME, SAME_AS, VARIANT_NAME

_Mismatches = tuple[tuple[str, str], ...]  # predicates, each with its object


@lru_cache(maxsize=16384)
def _compare(record: GndRecord, stated_id: str, class_name: str, names: tuple[str, ...]) -> _Mismatches:
    """Compare a GND record with the id, the class and the names that a source gives its node."""
    values = []
    if record.deleted:
        values.append((fz("gndDeletedId"), literal(record.id)))
    if stated_id and stated_id != record.id:
        values += [(fz("gndCurrentId"), literal(record.id)), (fz("gndStatedId"), literal(stated_id))]
    if not record.name:
        return tuple(values)
    gnd_names = (record.name, *record.variants)
    is_personal, is_place = record.kind in ("Person", "Name"), class_name == "Place"
    if record.kind not in GND_TYPES_BY_CLASS.get(class_name, ()):
        values.append((fz("gndOtherType"), literal(record.label)))
    elif not any(
        name == stated_id or could_be_called(name, is_personal, gnd_names, is_place) for name in names
    ):
        values.append((fz("gndOtherName"), literal(record.label)))
    elif is_personal and (born := read_year(record.begin)) and born.number > 10:
        earliest_year = born.number - 10 if born.vague else born.number
        values.append((fz("gndEarliestBirth"), f'"{earliest_year:04}-01-01"^^<{XSD}date>'))
        values.append((fz("gndRecordLabel"), literal(record.label)))
    return tuple(values)


def _find_mismatches(node: str, node_lines: str, effects: DecisionEffects) -> _Mismatches:
    record = effects.records.get(effects.current(key_of(node)))
    if not record:
        return ()
    values = read_values(node, node_lines)
    first_values = dict(reversed(values))
    names = [
        text_of(term)[:MAX_NAME_LENGTH] for predicate, term in values if predicate in (NAME, VARIANT_NAME)
    ]
    class_name = first_values.get(TYPE, "").rpartition("#")[2].removesuffix(">")
    return _compare(record, key_of(first_values.get(SAME_AS, "")), class_name, tuple(names))


def add_gnd_mismatches(block: Block, effects: DecisionEffects) -> Block:
    """Return the block with each mismatch stated of the authority record, or of the mention, that has it."""
    added: list[Triple] = []
    if block.is_record:
        mismatches = _find_mismatches(block.subject, block.own, effects)
        added += [(block.subject, predicate, term) for predicate, term in mismatches]
    for node, node_lines in group_by_node(block.shared).items():
        if mismatches := _find_mismatches(node, node_lines, effects):
            mentions = [
                subject
                for subject, predicate, term in block.statements()
                if predicate == ENTITY and term == node
            ]
            added += [(mention, predicate, term) for mention in mentions for predicate, term in mismatches]
    return block.with_statements(added) if added else block
