"""Runs the exports' queries, and builds units from their results."""

import re
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from sys import intern

from pyoxigraph import NamedNode, QuerySolutions

from faszikel.catalogue.views.view import View
from faszikel.core.parallel import count_workers
from faszikel.ontology.rdf.namespaces import FZ, GND, LEVEL, OWL, RDF, RICO
from faszikel.ontology.registry import fields
from faszikel.sparql.exports.model import ExportCopy, ExportEntity, ExportLink, ExportName, ExportUnit
from faszikel.sparql.run import QUERY_FOLDER, run_query

NodeValues = dict[str, list[str]]  # a node's values by property
ValuesByNode = dict[str, NodeValues]

# One row for each node, in place of one for each statement, saves a third of the time.
_GROUP_BY_NODE = """SELECT ?node (GROUP_CONCAT(STR(?property)) AS ?properties)
(GROUP_CONCAT(STR(?value); SEPARATOR="{separator}") AS ?values) WHERE {{ {{ {query} }} }} GROUP BY ?node"""
_VALUE_SEPARATOR = "\u2000"  # no text in NFC has this character
_UNIT_IRI = re.compile("/unit/[0-9a-f]+$")
_ENTITY_KINDS = ("Person", "Family", "CorporateBody", "Place", "Concept")

_TYPE = f"{RDF}type"
_WITHHELD = f"{FZ}withheld"
# These properties lead from a unit to its parts, which are nodes of their own.
_MENTION = f"{FZ}mention"
_NOTE = f"{FZ}labelledNote"
_LINK = f"{FZ}link"
_IDENTIFIER = f"{RICO}hasOrHadIdentifier"
_INSTANTIATION = f"{RICO}hasOrHadInstantiation"
_PART_PROPERTIES = (_MENTION, _NOTE, _LINK, _IDENTIFIER, _INSTANTIATION)
# In the order of the attributes of `ExportLink` and `ExportCopy`.
_LINK_PROPERTIES = (f"{FZ}url", f"{FZ}label", f"{FZ}role")
_COPY_PROPERTIES = (f"{FZ}url", f"{RICO}title", f"{FZ}role", f"{FZ}mediaType", f"{RICO}generalDescription")


def _read_query(name: str, iris: Mapping[str, str]) -> str:
    """Return the text of a .rq file, with each $variable replaced by its IRI.

    Binding the variable would be slower, because the store would read it again for every row.
    """
    text = (QUERY_FOLDER / f"{name}.rq").read_text(encoding="utf-8")
    for variable, iri in iris.items():
        text = text.replace(f"${variable}", str(NamedNode(iri)))
    return text


def _run_select(view: View, query: str) -> QuerySolutions:
    solutions = run_query(view.store, query, view.base)
    assert isinstance(solutions, QuerySolutions)
    return solutions


def run_query_file(view: View, query: str, **iris: str) -> QuerySolutions:
    """Run the .rq file of this name, and return its results as RDF terms."""
    return _run_select(view, _read_query(query, iris))


def _read_values_by_node(view: View, query: str) -> ValuesByNode:
    graph: ValuesByNode = {}
    grouped = _GROUP_BY_NODE.format(query=query, separator=_VALUE_SEPARATOR)
    for subject, properties, values in _run_select(view, grouped):
        node = graph[subject.value] = {}
        for property, value in zip(
            properties.value.split(), values.value.split(_VALUE_SEPARATOR), strict=True
        ):
            if property in node:
                node[property].append(value)
            else:
                node[intern(property)] = [value]
    return graph


def read_graph(view: View, queries: Sequence[str], **iris: str) -> ValuesByNode:
    """Run the .rq files of these names in parallel, and return the values of each node by its IRI.

    Each query must select ?node, ?property and ?value. No two of them may select the same node.
    """
    with ThreadPoolExecutor(min(len(queries), count_workers())) as pool:
        graphs = pool.map(
            partial(_read_values_by_node, view), [_read_query(query, iris) for query in queries]
        )
        return {iri: node for graph in graphs for iri, node in graph.items()}


def first_value(node: NodeValues, property: str) -> str:
    """Return the value of a property that sorts first, or an empty text."""
    values = node.get(property)
    return min(values) if values else ""


def build_entity(iri: str, node: NodeValues) -> ExportEntity:
    """Return the agent, place or subject that a node describes."""
    kind = next((kind for kind in _ENTITY_KINDS if RICO + kind in node.get(_TYPE, ())), "Agent")
    gnd = min((same for same in node.get(f"{OWL}sameAs", ()) if same.startswith(GND)), default="")
    name, authority_id = first_value(node, f"{RICO}name"), first_value(node, f"{FZ}authorityId")
    variants = frozenset(node.get(f"{FZ}variantName", ()))
    return ExportEntity(iri, name, kind, gnd.removeprefix(GND), authority_id, variants)


@cache
def _fields_by_property(described_class: str) -> dict[str, tuple[int, str]]:
    """Return the position in the registry and the name of each field of a class, by the field's property."""
    of_class = (field for field in fields().values() if field.describes == described_class)
    return {field.property: (position, field.name) for position, field in enumerate(of_class)}


def field_values(node: NodeValues, described_class: str) -> dict[str, list[str]]:
    """Return a node's values by field name, in the order of the registry."""
    known = _fields_by_property(described_class)
    in_registry_order = sorted(
        (known[property], sorted(set(texts))) for property, texts in node.items() if property in known
    )
    return {name: texts for (_, name), texts in in_registry_order}


@cache
def _fact_name(property: str) -> str:
    """Return a property's key in `ExportUnit.facts`, or an empty text if the property does not belong there."""
    links_to_entities = {field.linked_by for field in fields().values()}
    if property in (_TYPE, _WITHHELD, *_PART_PROPERTIES, *links_to_entities):
        return ""
    return property.rpartition("#")[2]


def sort_part_iris(iris: Iterable[str]) -> list[str]:
    """Return the IRIs of a node's parts in the source's order. They are numbered, and 1000 comes after 999."""
    return sorted(set(iris), key=lambda iri: (len(iri), iri))


def _find_spelling(entity: ExportEntity, field_texts: list[str], mention_count: int) -> str:
    """Return the entity's name as a unit's field spells it, or else the entity's own name."""
    if entity.name in field_texts:
        return entity.name
    if variant := next((text for text in field_texts if text in entity.variants), ""):
        return variant
    if not entity.name and len(field_texts) == mention_count == 1:
        return field_texts[0]
    return entity.name


class _ExportUnitBuilder:
    """Builds the units of one graph. Each entity is built only once."""

    def __init__(self, graph: ValuesByNode) -> None:
        self._graph = graph
        self._entities: dict[str, ExportEntity] = {}
        self._fields = _fields_by_property("RecordResource")

    def _parts(self, node: NodeValues, property: str) -> list[NodeValues]:
        iris = node.get(property)
        return [self._graph.get(iri, {}) for iri in sort_part_iris(iris)] if iris else []

    def _add_names(self, unit: ExportUnit, node: NodeValues) -> None:
        mentions = self._parts(node, _MENTION)
        for mention in mentions:
            iri = first_value(mention, f"{FZ}entity")
            field = first_value(mention, f"{FZ}field").removeprefix(FZ)
            if iri not in self._entities:
                self._entities[iri] = build_entity(iri, self._graph.get(iri, {}))
            entity = self._entities[iri]
            if text := _find_spelling(entity, unit.values.get(field, []), len(mentions)):
                unit.names.append(ExportName(field, text, first_value(mention, f"{FZ}role"), entity))
        if len(unit.names) > 1:
            unit.names = list(dict.fromkeys(unit.names))

    def _take_internal_part(self, iri: str, node: NodeValues) -> ExportUnit:
        """Remove the statements that are marked as withheld from `node`, and return them as a unit."""
        internal: NodeValues = {}
        for mark in self._parts(node, _WITHHELD):
            property, value = first_value(mark, f"{RDF}predicate"), first_value(mark, f"{RDF}object")
            if value in node.get(property, ()):
                node[property] = [other for other in node[property] if other != value]
                internal.setdefault(property, []).append(value)
        for property in [property for property, values in node.items() if not values]:
            del node[property]
        return self.build(iri, internal)

    def build(self, iri: str, node: NodeValues) -> ExportUnit:
        """Return the unit that a node describes, without parent and children. This changes `node`."""
        internal_part = self._take_internal_part(iri, node) if _WITHHELD in node else None
        unit = ExportUnit(iri, internal_part=internal_part)
        for instantiation in self._parts(node, _INSTANTIATION):
            if f"{FZ}DigitalCopy" in instantiation.get(_TYPE, ()):
                unit.copies.append(ExportCopy(*(first_value(instantiation, p) for p in _COPY_PROPERTIES)))
            else:  # the physical form, whose fields count as the unit's own
                for property, values in instantiation.items():
                    node.setdefault(property, []).extend(values)
        filled_fields, facts = [], unit.facts
        for property, values in node.items():
            if position_and_name := self._fields.get(property):
                filled_fields.append((position_and_name, sorted(set(values)) if len(values) > 1 else values))
            elif name := _fact_name(property):
                facts[name] = "\n".join(sorted(set(values))) if len(values) > 1 else values[0]
        filled_fields.sort()
        unit.values = {name: values for (_, name), values in filled_fields}
        unit.level = facts.pop("level", "").removeprefix(LEVEL)
        unit.rank = int(facts.pop("rankInSequence", "0").partition("\n")[0])
        if _MENTION in node:
            self._add_names(unit, node)
        for note in self._parts(node, _NOTE):
            unit.notes.append((first_value(note, f"{FZ}label"), first_value(note, f"{FZ}text")))
        for identifier in self._parts(node, _IDENTIFIER):
            kind = first_value(identifier, f"{RICO}type")
            unit.identifiers.append((kind, first_value(identifier, f"{RICO}textualValue")))
        for link in self._parts(node, _LINK):
            field = first_value(link, f"{FZ}field").removeprefix(FZ)
            unit.links.append(ExportLink(field, *(first_value(link, p) for p in _LINK_PROPERTIES)))
        return unit


def build_units(graph: ValuesByNode) -> dict[str, ExportUnit]:
    """Return the graph's units by IRI, each linked to its parent if that is among them.

    This removes the units from `graph`.
    """
    builder = _ExportUnitBuilder(graph)
    iris = [iri for iri in graph if _UNIT_IRI.search(iri)]
    units = {iri: builder.build(iri, graph.pop(iri)) for iri in iris}
    for unit in sorted(units.values(), key=lambda unit: (unit.rank, unit.iri)):
        if parent := units.get(unit.facts.get("isDirectlyIncludedIn", "")):
            unit.parent = parent
            parent.children.append(unit)
    return units
