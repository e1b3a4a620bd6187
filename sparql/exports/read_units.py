"""Turns the answers of a query into units."""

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
from faszikel.sparql.run import FOLDER, run

NodeValues = dict[str, list[str]]  # a node's values by property
ValuesByNode = dict[str, NodeValues]

# One row for each node, not for each statement, saves a third of the time.
_BY_NODE = """SELECT ?node (GROUP_CONCAT(STR(?property)) AS ?properties)
(GROUP_CONCAT(STR(?value); SEPARATOR="{mark}") AS ?values) WHERE {{ {{ {query} }} }} GROUP BY ?node"""
_MARK = "\u2000"  # no text in NFC has it
_UNIT = re.compile("/unit/[0-9a-f]+$")
TYPE = f"{RDF}type"
_KINDS = ("Person", "Family", "CorporateBody", "Place", "Concept")
_MENTION, _NOTE, _LINK, _WITHHELD = (FZ + name for name in ("mention", "labelledNote", "link", "withheld"))
_IDENTIFIER, _FORM = f"{RICO}hasOrHadIdentifier", f"{RICO}hasOrHadInstantiation"
_PARTS = (_MENTION, _NOTE, _LINK, _IDENTIFIER, _FORM)
_OF_A_LINK = (f"{FZ}url", f"{FZ}label", f"{FZ}role")
_OF_A_COPY = (f"{FZ}url", f"{RICO}title", f"{FZ}role", f"{FZ}mediaType", f"{RICO}generalDescription")


def _query(name: str, iris: Mapping[str, str]) -> str:
    """Each $name in the file stands for one of `iris`. A bound variable would be read anew for every row."""
    text = (FOLDER / f"{name}.rq").read_text(encoding="utf-8")
    for variable, iri in iris.items():
        text = text.replace(f"${variable}", str(NamedNode(iri)))
    return text


def _selected(view: View, query: str) -> QuerySolutions:
    found = run(view.store, query, view.base)
    assert isinstance(found, QuerySolutions)
    return found


def answers(view: View, query: str, **iris: str) -> QuerySolutions:
    return _selected(view, _query(query, iris))


def _by_node(view: View, query: str) -> ValuesByNode:
    graph: ValuesByNode = {}
    for node, properties, values in _selected(view, _BY_NODE.format(query=query, mark=_MARK)):
        said = graph[node.value] = {}
        for property, value in zip(properties.value.split(), values.value.split(_MARK), strict=True):
            if property in said:
                said[property].append(value)
            else:
                said[intern(property)] = [value]
    return graph


def read_graph(view: View, queries: Sequence[str], **iris: str) -> ValuesByNode:
    """Each query selects ?node, ?property and ?value, and no two the same node. The store runs them side by side."""
    with ThreadPoolExecutor(min(len(queries), count_workers())) as pool:
        graphs = pool.map(partial(_by_node, view), [_query(query, iris) for query in queries])
        return {node: said for graph in graphs for node, said in graph.items()}


def one(said: NodeValues, property: str) -> str:
    found = said.get(property)
    return min(found) if found else ""


def entity_of(iri: str, said: NodeValues) -> ExportEntity:
    kind = next((kind for kind in _KINDS if RICO + kind in said.get(TYPE, ())), "Agent")
    gnd = min((same for same in said.get(f"{OWL}sameAs", ()) if same.startswith(GND)), default="")
    name, authority_id = one(said, f"{RICO}name"), one(said, f"{FZ}authorityId")
    variants = frozenset(said.get(f"{FZ}variantName", ()))
    return ExportEntity(iri, name, kind, gnd.removeprefix(GND), authority_id, variants)


@cache
def field_places(describes: str) -> dict[str, tuple[int, str]]:
    """Each property, to its field's position in the registry and its name."""
    chosen = (field for field in fields().values() if field.describes == describes)
    return {field.property: (position, field.name) for position, field in enumerate(chosen)}


@cache
def _fact_name(property: str) -> str:
    linking = {field.linked_by for field in fields().values()}
    return "" if property in (TYPE, _WITHHELD, *_PARTS, *linking) else property.rpartition("#")[2]


def in_order(parts: Iterable[str]) -> list[str]:
    """Parts are numbered as the source had them, and 1000 comes after 999."""
    return sorted(set(parts), key=lambda part: (len(part), part))


def _spelling(entity: ExportEntity, written: list[str], mentions: int) -> str:
    if entity.name in written:
        return entity.name
    known = next((text for text in written if text in entity.variants), "")
    return known or (written[0] if len(written) == mentions == 1 and not entity.name else entity.name)


class _Reading:
    def __init__(self, graph: ValuesByNode) -> None:
        self.graph = graph
        self.entities: dict[str, ExportEntity] = {}
        self.places = field_places("RecordResource")

    def parts(self, said: NodeValues, property: str) -> list[NodeValues]:
        found = said.get(property)
        return [self.graph.get(part, {}) for part in in_order(found)] if found else []

    def names(self, unit: ExportUnit, said: NodeValues) -> None:
        mentions = self.parts(said, _MENTION)
        for mention in mentions:
            iri, field = one(mention, f"{FZ}entity"), one(mention, f"{FZ}field").removeprefix(FZ)
            if iri not in self.entities:
                self.entities[iri] = entity_of(iri, self.graph.get(iri, {}))
            entity = self.entities[iri]
            if text := _spelling(entity, unit.values.get(field, []), len(mentions)):
                unit.names.append(ExportName(field, text, one(mention, f"{FZ}role"), entity))
        if len(unit.names) > 1:
            unit.names = list(dict.fromkeys(unit.names))

    def internal_part(self, iri: str, said: NodeValues) -> ExportUnit:
        """Takes the marked statements out of `said`."""
        secret: NodeValues = {}
        for mark in self.parts(said, _WITHHELD):
            property, value = one(mark, f"{RDF}predicate"), one(mark, f"{RDF}object")
            if value in said.get(property, ()):
                said[property] = [other for other in said[property] if other != value]
                secret.setdefault(property, []).append(value)
        for property in [property for property, values in said.items() if not values]:
            del said[property]
        return self.unit(iri, secret)

    def unit(self, iri: str, said: NodeValues) -> ExportUnit:
        unit = ExportUnit(iri, withheld=self.internal_part(iri, said) if _WITHHELD in said else None)
        for form in self.parts(said, _FORM):
            if f"{FZ}DigitalCopy" in form.get(TYPE, ()):
                unit.copies.append(ExportCopy(*(one(form, property) for property in _OF_A_COPY)))
            else:
                for property, values in form.items():
                    said.setdefault(property, []).extend(values)
        found, facts = [], unit.facts
        for property, values in said.items():
            if place := self.places.get(property):
                found.append((place, sorted(set(values)) if len(values) > 1 else values))
            elif name := _fact_name(property):
                facts[name] = "\n".join(sorted(set(values))) if len(values) > 1 else values[0]
        found.sort()
        unit.values = {name: values for (_, name), values in found}
        unit.level = facts.pop("level", "").removeprefix(LEVEL)
        unit.rank = int(facts.pop("rankInSequence", "0").partition("\n")[0])
        if _MENTION in said:
            self.names(unit, said)
        for note in self.parts(said, _NOTE):
            unit.notes.append((one(note, f"{FZ}label"), one(note, f"{FZ}text")))
        for other in self.parts(said, _IDENTIFIER):
            unit.identifiers.append((one(other, f"{RICO}type"), one(other, f"{RICO}textualValue")))
        for link in self.parts(said, _LINK):
            field = one(link, f"{FZ}field").removeprefix(FZ)
            unit.links.append(ExportLink(field, *(one(link, property) for property in _OF_A_LINK)))
        return unit


def units_of(graph: ValuesByNode) -> dict[str, ExportUnit]:
    """The units by their IRIs, each joined to its parent if that is among them. It uses the graph up."""
    reading = _Reading(graph)
    iris = [iri for iri in graph if _UNIT.search(iri)]
    units = {iri: reading.unit(iri, graph.pop(iri)) for iri in iris}
    for unit in sorted(units.values(), key=lambda unit: (unit.rank, unit.iri)):
        if parent := units.get(unit.facts.get("isDirectlyIncludedIn", "")):
            unit.parent = parent
            parent.children.append(unit)
    return units


def field_values(said: NodeValues, describes: str) -> dict[str, list[str]]:
    """A node's fields by name, in the order of the registry."""
    places = field_places(describes)
    found = sorted(
        (places[property], sorted(set(texts))) for property, texts in said.items() if property in places
    )
    return {name: texts for (_, name), texts in found}
