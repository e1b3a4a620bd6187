"""Holds the statements of one or more files, and records which of them have been read.

RiC-O has several ways to say one thing: inverse properties, relation nodes and proxies. Each is reduced to one way.
Classes and properties go by the names that `term_name` gives them.
"""

from collections.abc import Container, Iterable, Iterator
from sys import intern
from typing import NamedTuple

from pyoxigraph import BlankNode, Literal, NamedNode

from faszikel.loaders.files import InputFile
from faszikel.loaders.rico.syntax import RELATIVE_BASE, parse_rdf
from faszikel.loaders.rico.terms import GROUPS, INVERSES, TABLES, term_name

_RELATION_ENDS = ("relationHasSource", "relationHasTarget", "relationConnects")


class TextLiteral(NamedTuple):
    """An RDF literal."""

    text: str
    language: str = ""
    datatype: str = ""


class NodeLocation(NamedTuple):
    """Where a node is described. The line is 0 if it is unknown."""

    file: InputFile
    line: int


RdfValue = str | TextLiteral  # a node is its IRI, or "_:" and its id
RdfStatement = tuple[str, str, RdfValue]


def is_blank(node: str) -> bool:
    """True for a blank node."""
    return node.startswith("_:")


def has_absolute_iri(node: str) -> bool:
    """True if the node has an IRI that identifies it outside its file too."""
    return not node.startswith(("_:", RELATIVE_BASE))


def raw_text(value: RdfValue) -> str:
    """Return a literal's text, or a node's IRI."""
    return value if isinstance(value, str) else value.text


def _to_value(term: object) -> RdfValue:
    if isinstance(term, Literal):
        return TextLiteral(term.value, term.language or "", intern(term.datatype.value))
    if isinstance(term, NamedNode):
        return intern(term.value)
    return intern(f"_:{term.value}") if isinstance(term, BlankNode) else TextLiteral(str(term))


class InputGraph:
    """Statements by subject and property. Those that nobody has taken are kept as notes in the end."""

    def __init__(self) -> None:
        # The values of each node by property. The innermost dict is an ordered set.
        self.properties: dict[str, dict[str, dict[RdfValue, None]]] = {}
        self.classes: dict[str, list[str]] = {}
        self.locations: dict[str, NodeLocation] = {}  # only of the nodes that a file describes
        self.relations: dict[RdfStatement, list[str]] = {}  # the relation nodes that a statement stands for
        self.units: Container[str] = ()  # the nodes that are units; empty until the tree has been read
        self._taken: dict[str, set[str]] = {}

    def add(self, node: str, name: str, value: RdfValue) -> RdfStatement:
        """Add a statement, turned round if its property is an inverse. Return the statement as it was added."""
        if name in INVERSES and isinstance(value, str):
            node, name, value = value, INVERSES[name], node
        self.properties.setdefault(node, {}).setdefault(name, {})[value] = None
        return node, name, value

    def peek(self, node: str, *names: str) -> list[RdfValue]:
        """Return the values of these properties, without marking them as read."""
        properties = self.properties.get(node)
        if not properties:
            return []
        return [value for name in names if name in properties for value in properties[name]]

    def take(self, node: str, *names: str) -> list[RdfValue]:
        """Return the distinct values of these properties, and mark the properties as read."""
        properties = self.properties.get(node)
        if not properties:
            return []
        present = [name for name in names if name in properties]
        if not present:
            return []
        self._taken.setdefault(node, set()).update(present)
        return list(dict.fromkeys(value for name in present for value in properties[name]))

    def linked_nodes(self, node: str, *names: str) -> list[str]:
        """Like `peek`, but without literals."""
        return [value for value in self.peek(node, *names) if isinstance(value, str)]

    def unread_properties(self, node: str) -> list[str]:
        """Return the properties of the node that have not been taken."""
        taken = self._taken.get(node, ())
        return [name for name in self.properties.get(node, ()) if name not in taken]

    def is_a(self, node: RdfValue, *classes: str) -> bool:
        """True if the value is a node of any of these classes."""
        return isinstance(node, str) and any(name in classes for name in self.classes.get(node, ()))

    def statements(self) -> Iterator[RdfStatement]:
        """Yield every statement, except those that give a node's class."""
        for node, properties in self.properties.items():
            for name, values in properties.items():
                yield from ((node, name, value) for value in values)

    def merge(self, other: "InputGraph") -> None:
        """Add another file's graph.

        A node is located in the file that gives its class, and among several in the one with most properties.
        """
        for node, location in other.locations.items():
            if node not in self.locations or other._completeness(node) > self._completeness(node):
                self.locations[node] = location
        for node, classes in other.classes.items():
            self.classes[node] = list(dict.fromkeys([*self.classes.get(node, ()), *classes]))
        for node, name, value in other.statements():
            self.add(node, name, value)

    def _completeness(self, node: str) -> tuple[bool, int]:
        return node in self.classes, len(self.properties.get(node, ()))

    def simplify(self) -> None:
        """Add superclasses, and turn relation nodes and proxies into plain statements."""
        self._add_superclasses()
        for node, classes in self.classes.items():
            if relation_classes := [name for name in classes if name.endswith("Relation")]:
                self._flatten_relation(node, relation_classes)
        self._replace_proxies()

    def _add_superclasses(self) -> None:
        """Give each node the classes that the files declare above the producer's own classes."""
        for classes in self.classes.values():
            for name in classes:  # the list grows during the loop
                superclasses = map(term_name, self.linked_nodes(name, "rdfs:subClassOf"))
                classes += [superclass for superclass in superclasses if superclass not in classes]

    def _flatten_relation(self, relation: str, classes: Iterable[str]) -> None:
        """Add the statements for which a relation node stands."""
        names = (name for relation_class, name in TABLES["relations"].items() if relation_class in classes)
        name = next(names, "isRelatedTo")
        sources, targets, undirected = (self.linked_nodes(relation, end) for end in _RELATION_ENDS)
        pairs = [(source, target) for source in sources for target in targets]
        if not pairs and (ends := [*sources, *targets, *undirected]):
            # Without a direction, only a symmetric property is certain to be right.
            name = name if name in GROUPS["mutual"] else "isRelatedTo"
            pairs = [(ends[0], other) for other in ends[1:]]
        if pairs:
            self.take(relation, *_RELATION_ENDS)
        for source, target in pairs:
            self.relations.setdefault(self.add(source, name, target), []).append(relation)

    def _replace_proxies(self) -> None:
        """Move each proxy's statements, and its place in the tree, to the record for which it stands."""
        records_by_proxy = {}
        for node in self.properties:
            if records := self.linked_nodes(node, "proxyFor"):
                records_by_proxy[node] = records[0]
        if not records_by_proxy:
            return
        tree_properties = {*GROUPS["parents"], *GROUPS["follows"]}
        statements = list(self.statements())
        self.properties = {}
        for node, name, value in statements:
            if name == "proxyFor":
                continue
            if name in tree_properties and isinstance(value, str):
                value = records_by_proxy.get(value, value)
            self.add(records_by_proxy.get(node, node), name, value)
        for proxy in records_by_proxy:
            self.locations.pop(proxy, None)


def read_graph(file: InputFile) -> InputGraph:
    """Parse a file into a graph. Named graphs are merged."""
    graph = InputGraph()
    quads, lines = parse_rdf(file)
    for quad in quads:
        node, name, value = _to_value(quad.subject), term_name(quad.predicate.value), _to_value(quad.object)
        if not isinstance(node, str):
            continue
        if node not in graph.locations:
            graph.locations[node] = NodeLocation(file, lines.find(node))
        if name == "rdf:type" and isinstance(value, str):
            graph.classes.setdefault(node, []).append(term_name(value))
        else:
            graph.add(node, name, value)
    return graph
