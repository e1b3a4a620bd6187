"""The statements of one or more files, with one way of saying each thing, and a record of what was read."""

from collections.abc import Container, Iterable, Iterator
from sys import intern
from typing import NamedTuple

from pyoxigraph import BlankNode, Literal, NamedNode

from faszikel.loaders.files import InputFile
from faszikel.loaders.rico.syntax import line_of, parsed
from faszikel.loaders.rico.terms import GROUPS, INVERSES, TABLES, term

_ENDS = ("relationHasSource", "relationHasTarget", "relationConnects")


class TextLiteral(NamedTuple):
    text: str
    language: str = ""
    datatype: str = ""


RdfValue = str | TextLiteral  # a node is its IRI, or "_:" and its id
RdfStatement = tuple[str, str, RdfValue]


def is_blank(node: str) -> bool:
    return node.startswith("_:")


def _value(given: object) -> RdfValue:
    if isinstance(given, Literal):
        return TextLiteral(given.value, given.language or "", intern(given.datatype.value))
    if isinstance(given, NamedNode):
        return intern(given.value)
    return intern(f"_:{given.value}") if isinstance(given, BlankNode) else TextLiteral(str(given))


class InputGraph:
    def __init__(self) -> None:
        self.said: dict[str, dict[str, dict[RdfValue, None]]] = {}
        self.classes: dict[str, list[str]] = {}
        self.homes: dict[str, tuple[InputFile, int]] = {}  # of each described node: its file and line
        self.relations: dict[RdfStatement, list[str]] = {}  # the n-ary relations that a statement stands for
        self.units: Container[str] = ()  # once they are known
        self._read: dict[str, set[str]] = {}

    def add(self, node: str, name: str, value: RdfValue) -> RdfStatement:
        if name in INVERSES and isinstance(value, str):
            node, name, value = value, INVERSES[name], node
        self.said.setdefault(node, {}).setdefault(name, {})[value] = None
        return node, name, value

    def peek(self, node: str, *names: str) -> list[RdfValue]:
        said = self.said.get(node)
        return [value for name in names if name in said for value in said[name]] if said else []

    def take(self, node: str, *names: str) -> list[RdfValue]:
        """The values, which from now on count as read."""
        said = self.said.get(node)
        if not said or not (present := [name for name in names if name in said]):
            return []
        self._read.setdefault(node, set()).update(present)
        return list(dict.fromkeys(value for name in present for value in said[name]))

    def nodes(self, node: str, *names: str) -> list[str]:
        return [value for value in self.peek(node, *names) if isinstance(value, str)]

    def unread(self, node: str) -> list[str]:
        read = self._read.get(node, ())
        return [name for name in self.said.get(node, ()) if name not in read]

    def is_a(self, node: RdfValue, *classes: str) -> bool:
        return isinstance(node, str) and any(name in classes for name in self.classes.get(node, ()))

    def join(self, other: "InputGraph") -> None:
        """A node is at home in the file that gives its class, and among several in the one that says most."""
        for node, home in other.homes.items():
            if node not in self.homes or other._weight(node) > self._weight(node):
                self.homes[node] = home
        for node, classes in other.classes.items():
            self.classes[node] = list(dict.fromkeys([*self.classes.get(node, ()), *classes]))
        for node, name, value in other.statements():
            self.add(node, name, value)

    def _weight(self, node: str) -> tuple[bool, int]:
        return node in self.classes, len(self.said.get(node, ()))

    def statements(self) -> Iterator[RdfStatement]:
        for node, said in self.said.items():
            for name, values in said.items():
                yield from ((node, name, value) for value in values)

    def simplify(self) -> None:
        self._inherit_classes()
        for node, classes in self.classes.items():
            if kinds := [name for name in classes if name.endswith("Relation")]:
                self._shorten(node, kinds)
        self._replace_proxies()

    def _inherit_classes(self) -> None:
        """A producer's own classes count as those that the files declare above them."""
        for classes in self.classes.values():
            for name in classes:  # grows while it is walked
                classes += [c for c in map(term, self.nodes(name, "rdfs:subClassOf")) if c not in classes]

    def _shorten(self, relation: str, kinds: Iterable[str]) -> None:
        name = next((name for kind, name in TABLES["relations"].items() if kind in kinds), "isRelatedTo")
        sources, targets, others = (self.nodes(relation, end) for end in _ENDS)
        pairs = [(source, target) for source in sources for target in targets]
        if not pairs and (ends := [*sources, *targets, *others]):
            name = name if name in GROUPS["mutual"] else "isRelatedTo"
            pairs = [(ends[0], other) for other in ends[1:]]
        if pairs:
            self.take(relation, *_ENDS)
        for source, target in pairs:
            self.relations.setdefault(self.add(source, name, target), []).append(relation)

    def _replace_proxies(self) -> None:
        records = {proxy: found[0] for proxy in self.said if (found := self.nodes(proxy, "proxyFor"))}
        if not records:
            return
        placing = {*GROUPS["parents"], *GROUPS["follows"]}
        statements, self.said = list(self.statements()), {}
        for node, name, value in statements:
            if name != "proxyFor":
                moved = records.get(value, value) if name in placing and isinstance(value, str) else value
                self.add(records.get(node, node), name, moved)
        for proxy in records:
            self.homes.pop(proxy, None)


def read_graph(file: InputFile) -> InputGraph:
    graph = InputGraph()
    quads, lines = parsed(file)
    for quad in quads:
        node, name, value = _value(quad.subject), term(quad.predicate.value), _value(quad.object)
        if not isinstance(node, str):
            continue
        if node not in graph.homes:
            graph.homes[node] = file, line_of(node, lines)
        if name == "rdf:type" and isinstance(value, str):
            graph.classes.setdefault(node, []).append(term(value))
        else:
            graph.add(node, name, value)
    return graph
