"""Merges several nodes into one, or splits a node in two."""

import os
from collections.abc import Sequence
from itertools import combinations

from pyoxigraph import NamedNode

from faszikel.authority.gnd.search_name import SearchName, read_search_names
from faszikel.authority.linking.cover_names import check_cover_name
from faszikel.authority.linking.find_node import find_node, read_nodes
from faszikel.authority.linking.kind_labels import describe_kind
from faszikel.catalogue.decisions import log_writer
from faszikel.catalogue.decisions.log import MERGE, SPLIT, Decision, DecisionEffects
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.view import View, open_view
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr
from faszikel.ontology.audiences import PUBLIC, STAFF
from faszikel.ontology.keys import KEY_LENGTH
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.sparql.run import select_rows

# Each unit that mentions ?node, with itself and each unit above it as ?above.
_MENTIONING_UNITS = """SELECT DISTINCT ?node ?unit ?above ?code ?number WHERE {
    ?mention fz:entity ?node . ?unit fz:mention ?mention .
    LATERAL { ?unit rico:isDirectlyIncludedIn* ?above }
    LATERAL { OPTIONAL { ?above fz:fullReference ?code ; rico:identifier ?number } }
}"""


def _with_key(node: str, key: str) -> str:
    """Return the path of a node of the same kind that has the given key."""
    kind, _, _ = node.partition("/")
    return f"{kind}/{key}"


def _have_compatible_kinds(first: SearchName, second: SearchName) -> bool:
    """True if the kinds are the same. An agent of unknown kind fits a person, a family or a body."""
    if first.kind == second.kind:
        return True
    both_are_agents = first.node.startswith("agent/") and second.node.startswith("agent/")
    return both_are_agents and "Agent" in (first.kind, second.kind)


def _check_merge(first: SearchName, second: SearchName) -> None:
    """Raise an error if the two nodes cannot be merged."""
    if first.node == second.node:
        raise FaszikelError(
            tr(
                "'{first}' and '{second}' are one node already: {node}.",
                first=first.name,
                second=second.name,
                node=first.node,
            )
        )
    if not _have_compatible_kinds(first, second):
        raise FaszikelError(
            tr(
                "'{first}' ({first_kind}) and '{second}' ({second_kind}) are of different kinds.",
                first=first.name,
                first_kind=describe_kind(first.kind),
                second=second.name,
                second_kind=describe_kind(second.kind),
            )
        )
    if first.gnd_id and second.gnd_id:
        raise FaszikelError(
            tr(
                "'{first}' is GND {first_id} and '{second}' is GND {second_id}. Correct one link first.",
                first=first.name,
                first_id=first.gnd_id,
                second=second.name,
                second_id=second.gnd_id,
            )
        )


def _path_before_link(node: str, effects: DecisionEffects) -> str:
    """Return the path that a node had when it was linked, or its present path if no decision has linked it."""
    for key in effects.group(key_of(node)):
        if key in effects.links:
            return _with_key(node, key)
    return node


def merge(catalogue: Catalogue, names: Sequence[str], by: str, reason: str = "") -> list[Decision]:
    """Merge the nodes into the one that has a GND id, or else into the last that is public.

    A public node is preferred because a node's IRI is derived from its name.
    """
    with catalogue.writing(), open_view(catalogue, STAFF) as view:
        all_nodes, effects = read_search_names(view), log_writer.read_link_state(catalogue).effects
        nodes = [find_node(all_nodes, name, effects) for name in names]
        for first, second in combinations(nodes, 2):
            _check_merge(first, second)
        public_nodes = read_nodes(catalogue, PUBLIC)
        kept = max(reversed(nodes), key=lambda node: (bool(node.gnd_id), node.node in public_nodes))
        absorbed = [node for node in nodes if node != kept]
        for node in absorbed:
            if node.node in public_nodes and kept.node not in public_nodes:
                check_cover_name(public_nodes[node.node], kept.name)
        # With this target, the merge still holds if the link is taken back.
        target = _path_before_link(kept.node, effects)
        decisions = [
            log_writer.make_decision(by, MERGE, node.node, target, node.name, reason) for node in absorbed
        ]
        log_writer.append_decisions(catalogue, decisions)
    return decisions


def _find_unit(rows: Sequence[dict[str, str]], reference: str, name: str) -> str:
    """Return the IRI of the unit with this IRI or full reference code, or else with this number."""
    found = {
        row["above"] for row in rows if key_of(row["above"]) == key_of(reference) or row["code"] == reference
    }
    if reference and not found:
        found = {row["above"] for row in rows if row["number"] == reference}
    if not found:
        raise FaszikelError(
            tr(
                "There is no unit '{reference}' among those that name '{name}' and those above them.",
                reference=reference,
                name=name,
            )
        )
    if len(found) > 1:
        raise FaszikelError(
            tr(
                "Several units have the code '{reference}' among those that name '{name}' and those above them."
                " Give the unit's IRI.",
                reference=reference,
                name=name,
            )
        )
    return found.pop()


def _find_units_to_split(view: View, node: SearchName, references: Sequence[str]) -> list[str]:
    """Return the keys of the units. Raise an error if no unit would be left for the old node."""
    rows = list(select_rows(view, _MENTIONING_UNITS, node=NamedNode(view.base + node.node)))
    chosen = dict.fromkeys(_find_unit(rows, reference, node.name) for reference in references)
    mentioning = {row["unit"] for row in rows}
    split_off = {row["unit"] for row in rows if row["above"] in chosen}
    if split_off == mentioning:
        raise FaszikelError(
            tr("No other unit names '{name}', so there is nothing to split it from.", name=node.name)
        )
    return [key_of(unit) for unit in chosen]


def split(catalogue: Catalogue, name: str, units: Sequence[str], by: str, reason: str = "") -> Decision:
    """Give a name a new node in the `units`, which are reference codes or IRIs, and in the units below them."""
    with catalogue.writing(), open_view(catalogue, STAFF) as view:
        node = find_node(read_search_names(view), name, log_writer.read_link_state(catalogue).effects)
        new_path = _with_key(node.node, os.urandom(KEY_LENGTH // 2).hex())
        unit_keys = _find_units_to_split(view, node, units)
        decision = log_writer.make_decision(by, SPLIT, node.node, new_path, node.name, reason, unit_keys)
        log_writer.append_decisions(catalogue, [decision])
    return decision
