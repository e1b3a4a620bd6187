"""Which nodes are units, and their one tree."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from heapq import heapify, heappop, heappush

from faszikel.loaders.rico.graph import InputGraph, TextLiteral
from faszikel.loaders.rico.node_text import called, kind_of
from faszikel.loaders.rico.terms import GROUPS, TABLES, is_rico

_DESCRIPTION = re.compile(r"finding ?aid|authority ?record|findbuch|findmittel|instrument de recherche", re.I)
_NAMING = (*TABLES["naming"], *GROUPS["subjects"])
_CITING = frozenset([*_NAMING, *GROUPS["names"], *GROUPS["links"]])


@dataclass
class RecordTree:
    order: list[str] = field(default_factory=list)  # each unit after its parent
    parent: dict[str, str] = field(default_factory=dict)
    stated: dict[str, list[str]] = field(default_factory=dict)  # all the parents of each unit
    others: dict[str, list[str]] = field(default_factory=dict)  # those that the tree has no room for
    missing: dict[str, list[str]] = field(default_factory=dict)  # those that nothing describes
    circling: set[str] = field(default_factory=set)

    def above(self, nodes: Iterable[str]) -> dict[str, None]:
        """All that stand above these, by any of their parents."""
        found: dict[str, None] = {}
        waiting = list(nodes)
        while waiting:
            new = [parent for parent in self.stated[waiting.pop()] if parent not in found]
            found.update(dict.fromkeys(new))
            waiting += new
        return found


def instantiations(graph: InputGraph, node: str) -> dict[str, bool]:
    """Those of a record, and those made from them or part of them; each with whether it is derived."""
    found = dict.fromkeys(graph.nodes(node, *GROUPS["instantiations"]), False)
    waiting = [node, *found]
    for current in waiting:
        for group in ("derivatives", "components"):
            for other in graph.nodes(current, *GROUPS[group]):
                if other not in found:
                    waiting.append(other)
                found[other] = found.get(other) or group == "derivatives" or found.get(current, False)
    found.pop(node, None)
    return found


def _is_record(graph: InputGraph, node: str, parents: set[str]) -> bool:
    if any(map(is_rico, graph.classes.get(node, ()))) or kind_of(graph, node):
        return graph.is_a(node, *GROUPS["records"])
    in_tree = node in parents or graph.peek(node, *GROUPS["parents"])
    return bool(
        graph.peek(node, *GROUPS["only_of_records"]) or (in_tree and graph.peek(node, "title", "name"))
    )


def _is_only_cited(graph: InputGraph, node: str) -> bool:
    """An authority record lists its agent's records, each with a title and an address at most."""
    agents = graph.nodes(node, *_NAMING)
    return _CITING.issuperset(graph.said.get(node, ())) and any(
        graph.peek(agent, "isOrWasDescribedBy")
        and agent in graph.homes
        and graph.homes[agent][0] == graph.homes[node][0]
        for agent in agents
    )


def unit_nodes(graph: InputGraph) -> list[str]:
    """The records, but for finding aids and authority records; and the instantiations of no record."""
    parents = {parent for node in graph.said for parent in graph.nodes(node, *GROUPS["parents"])}
    describing = {
        record
        for node in graph.homes
        for record in graph.nodes(node, "isOrWasDescribedBy")
        if record not in parents
        and not graph.peek(record, *GROUPS["parents"])
        and any(
            _DESCRIPTION.search(called(graph, form)) for form in graph.peek(record, "hasDocumentaryFormType")
        )
    }
    owners = (node for node in graph.homes if not graph.peek(node, "relationHasSource"))
    attached = {found for node in owners for found in instantiations(graph, node)}
    return [
        node
        for node in graph.homes
        if node not in describing
        and (node in parents or not _is_only_cited(graph, node))
        and (_is_record(graph, node, parents) or (graph.is_a(node, "Instantiation") and node not in attached))
    ]


def _choose_parents(tree: RecordTree) -> None:
    for node, stated in tree.stated.items():
        if len(stated) > 1:
            # Many files state a unit's grandparents too.
            higher = tree.above(stated)
            stated = [parent for parent in stated if parent not in higher] or stated
        if stated:
            tree.parent[node], *tree.others[node] = stated


def _cut_circles(tree: RecordTree, places: dict[str, int]) -> None:
    done: set[str] = set()
    for start in places:
        path: dict[str, int] = {}
        node = start
        while node and node not in done and node not in path:
            path[node], node = len(path), tree.parent.get(node, "")
        if node in path:
            circle = list(path)[path[node] :]
            tree.circling.update(circle)
            top = min(circle, key=places.__getitem__)
            tree.others[top].append(tree.parent.pop(top))
        done.update(path)


def _rank(graph: InputGraph, node: str) -> float:
    texts = (
        value.text.strip() for value in graph.take(node, "rankInSequence") if isinstance(value, TextLiteral)
    )
    return next((float(text) for text in texts if re.fullmatch(r"[0-9]+(\.[0-9]+)?", text)), float("inf"))


def _in_sequence(graph: InputGraph, siblings: list[str]) -> Iterator[str]:
    """As they follow one another; else by rank; else as in the file."""
    siblings = sorted(siblings, key=lambda node: _rank(graph, node))
    places = {node: place for place, node in enumerate(siblings)}
    before = {node: {n for n in graph.nodes(node, *GROUPS["follows"]) if n in places} for node in siblings}
    after: dict[str, list[str]] = {}
    for node, earlier in before.items():
        for other in earlier:
            after.setdefault(other, []).append(node)
    ready = [places[node] for node in siblings if not before[node]]
    heapify(ready)
    while ready:
        yield (node := siblings[heappop(ready)])
        for other in after.get(node, ()):
            before[other].remove(node)
            if not before[other]:
                heappush(ready, places[other])
    yield from (node for node in siblings if before[node])  # they follow one another in a circle


def read_tree(graph: InputGraph) -> RecordTree:
    tree = RecordTree()
    places = {node: place for place, node in enumerate(unit_nodes(graph))}
    for node in places:
        stated = graph.take(node, *GROUPS["parents"])
        graph.take(node, *GROUPS["follows"], "rankInHierarchy")
        tree.stated[node] = [parent for parent in stated if isinstance(parent, str) and parent in places]
        if missing := [
            parent if isinstance(parent, str) else parent.text for parent in stated if parent not in places
        ]:
            tree.missing[node] = missing
    _choose_parents(tree)
    _cut_circles(tree, places)
    children: dict[str, list[str]] = {}
    for node in places:
        children.setdefault(tree.parent.get(node, ""), []).append(node)
    waiting = [""]
    while waiting:
        if node := waiting.pop():
            tree.order.append(node)
        waiting += reversed(list(_in_sequence(graph, children.get(node, []))))
    return tree
