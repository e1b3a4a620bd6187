"""Decides which nodes are units, and arranges them in one tree."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from heapq import heapify, heappop, heappush

from faszikel.loaders.rico.graph import InputGraph, TextLiteral, raw_text
from faszikel.loaders.rico.node_names import display_name, entity_kind
from faszikel.loaders.rico.terms import GROUPS, TABLES, is_rico

_DESCRIPTION_FORM = re.compile(
    r"finding ?aid|authority ?record|findbuch|findmittel|instrument de recherche", re.I
)
_NAMING_PROPERTIES = (*TABLES["naming"], *GROUPS["subjects"])
_CITATION_PROPERTIES = frozenset([*_NAMING_PROPERTIES, *GROUPS["names"], *GROUPS["links"]])
_NUMBER = re.compile(r"[0-9]+(\.[0-9]+)?")


@dataclass
class RecordTree:
    """The units of a graph. RiC-O lets a unit have several parents, of which the tree uses one."""

    order: list[str] = field(default_factory=list)  # each unit after its parent
    parent: dict[str, str] = field(default_factory=dict)
    all_parents: dict[str, list[str]] = field(default_factory=dict)  # has an entry for every unit
    other_parents: dict[str, list[str]] = field(default_factory=dict)  # direct, but not used in the tree
    missing_parents: dict[str, list[str]] = field(default_factory=dict)  # stated, but not among the units
    in_cycle: set[str] = field(default_factory=set)  # the units that are their own ancestors

    def ancestors(self, nodes: Iterable[str]) -> dict[str, None]:
        """Return the units above these nodes, through any of their parents, as an ordered set."""
        ancestors: dict[str, None] = {}
        stack = list(nodes)
        while stack:
            new_parents = [parent for parent in self.all_parents[stack.pop()] if parent not in ancestors]
            ancestors.update(dict.fromkeys(new_parents))
            stack += new_parents
        return ancestors


def find_instantiations(graph: InputGraph, node: str) -> dict[str, bool]:
    """Return a record's instantiations with their derivatives and components. True marks a derived one."""
    is_derived = dict.fromkeys(graph.linked_nodes(node, *GROUPS["instantiations"]), False)
    queue = [node, *is_derived]
    for current in queue:  # the queue grows during the loop
        for group in ("derivatives", "components"):
            for other in graph.linked_nodes(current, *GROUPS[group]):
                if other not in is_derived:
                    queue.append(other)
                    is_derived[other] = False
                if group == "derivatives" or is_derived.get(current):
                    is_derived[other] = True
    is_derived.pop(node, None)
    return is_derived


def _is_record(graph: InputGraph, node: str, parents: set[str]) -> bool:
    """True if the node has a record's class. A node without a known class is judged by its properties."""
    if any(map(is_rico, graph.classes.get(node, ()))) or entity_kind(graph, node):
        return graph.is_a(node, *GROUPS["records"])
    if graph.peek(node, *GROUPS["only_of_records"]):
        return True
    is_in_tree = node in parents or graph.peek(node, *GROUPS["parents"])
    return bool(is_in_tree and graph.peek(node, "title", "name"))


def _is_only_cited(graph: InputGraph, node: str) -> bool:
    """True for a record that an authority record in the same file lists with at most a title and an address."""
    if not _CITATION_PROPERTIES.issuperset(graph.properties.get(node, ())):
        return False
    for agent in graph.linked_nodes(node, *_NAMING_PROPERTIES):
        location = graph.locations.get(agent)
        if (
            location
            and location.file == graph.locations[node].file
            and graph.peek(agent, "isOrWasDescribedBy")
        ):
            return True
    return False


def _find_descriptions(graph: InputGraph, parents: set[str]) -> set[str]:
    """Return the finding aids and authority records that describe a node and stand in no tree."""
    descriptions = set()
    for node in graph.locations:
        for record in graph.linked_nodes(node, "isOrWasDescribedBy"):
            if record in parents or graph.peek(record, *GROUPS["parents"]):
                continue
            forms = graph.peek(record, "hasDocumentaryFormType")
            if any(_DESCRIPTION_FORM.search(display_name(graph, form)) for form in forms):
                descriptions.add(record)
    return descriptions


def _find_units(graph: InputGraph) -> list[str]:
    """Return the records, except descriptions and citations, and the instantiations that belong to no record."""
    parents = {parent for node in graph.properties for parent in graph.linked_nodes(node, *GROUPS["parents"])}
    descriptions = _find_descriptions(graph, parents)
    owners = (node for node in graph.locations if not graph.peek(node, "relationHasSource"))
    owned = {instantiation for node in owners for instantiation in find_instantiations(graph, node)}
    units = []
    for node in graph.locations:
        if node in descriptions or (node not in parents and _is_only_cited(graph, node)):
            continue
        if _is_record(graph, node, parents) or (graph.is_a(node, "Instantiation") and node not in owned):
            units.append(node)
    return units


def _choose_parents(tree: RecordTree) -> None:
    """Place each unit under the first of its most direct parents."""
    for node, parents in tree.all_parents.items():
        if len(parents) > 1:
            # Many files state a unit's grandparents too.
            higher = tree.ancestors(parents)
            parents = [parent for parent in parents if parent not in higher] or parents
        if parents:
            tree.parent[node], tree.other_parents[node] = parents[0], parents[1:]


def _break_cycles(tree: RecordTree, positions: dict[str, int]) -> None:
    """Break each cycle of parents above the unit that comes first in the files."""
    visited: set[str] = set()
    for start in positions:
        path: dict[str, int] = {}  # the index of each unit on the way up
        node = start
        while node and node not in visited and node not in path:
            path[node] = len(path)
            node = tree.parent.get(node, "")
        if node in path:
            cycle = list(path)[path[node] :]
            tree.in_cycle.update(cycle)
            top = min(cycle, key=positions.__getitem__)
            tree.other_parents[top].append(tree.parent.pop(top))
        visited.update(path)


def _read_rank(graph: InputGraph, node: str) -> float:
    """Return a unit's rank among its siblings, or infinity if it states none."""
    for value in graph.take(node, "rankInSequence"):
        if isinstance(value, TextLiteral) and _NUMBER.fullmatch(value.text.strip()):
            return float(value.text.strip())
    return float("inf")


def _sort_siblings(graph: InputGraph, siblings: list[str]) -> Iterator[str]:
    """Yield siblings in the order of their sequence properties, else of their ranks, else of the files."""
    siblings = sorted(siblings, key=lambda node: _read_rank(graph, node))
    positions = {node: position for position, node in enumerate(siblings)}
    predecessors = {
        node: {other for other in graph.linked_nodes(node, *GROUPS["follows"]) if other in positions}
        for node in siblings
    }
    successors: dict[str, list[str]] = {}
    for node, earlier in predecessors.items():
        for other in earlier:
            successors.setdefault(other, []).append(node)
    ready = [positions[node] for node in siblings if not predecessors[node]]
    heapify(ready)
    while ready:
        node = siblings[heappop(ready)]
        yield node
        for other in successors.get(node, ()):
            predecessors[other].remove(node)
            if not predecessors[other]:
                heappush(ready, positions[other])
    yield from (node for node in siblings if predecessors[node])  # these follow one another in a cycle


def read_tree(graph: InputGraph) -> RecordTree:
    """Find the units of a graph, give each at most one parent, and put them in order."""
    tree = RecordTree()
    positions = {node: position for position, node in enumerate(_find_units(graph))}
    for node in positions:
        parents = graph.take(node, *GROUPS["parents"])
        graph.take(node, *GROUPS["follows"], "rankInHierarchy")
        tree.all_parents[node] = [
            parent for parent in parents if isinstance(parent, str) and parent in positions
        ]
        if missing := [raw_text(parent) for parent in parents if parent not in positions]:
            tree.missing_parents[node] = missing
    _choose_parents(tree)
    _break_cycles(tree, positions)
    children: dict[str, list[str]] = {}
    for node in positions:
        children.setdefault(tree.parent.get(node, ""), []).append(node)
    stack = [""]  # "" stands for the parent of the topmost units
    while stack:
        if node := stack.pop():
            tree.order.append(node)
        stack += reversed(list(_sort_siblings(graph, children.get(node, []))))
    return tree
