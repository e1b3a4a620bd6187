"""Merges two nodes, or splits one."""

import os
from collections.abc import Sequence

from pyoxigraph import NamedNode

from faszikel.authority.gnd.search_name import SearchName, read_search_names
from faszikel.authority.linking.find_node import all_headings, find_node, refuse_unmasking
from faszikel.catalogue.decisions import log_writer
from faszikel.catalogue.decisions.log import MERGE, SPLIT, Decision
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.view import View, open_view
from faszikel.core.errors import FaszikelError
from faszikel.ontology.audiences import PUBLIC, STAFF
from faszikel.ontology.keys import KEY_LENGTH
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.sparql.run import select_rows

_NAMING = """SELECT DISTINCT ?node ?unit ?above ?code ?number WHERE {
    ?mention fz:entity ?node . ?unit fz:mention ?mention .
    LATERAL { ?unit rico:isDirectlyIncludedIn* ?above }
    LATERAL { OPTIONAL { ?above fz:fullReference ?code ; rico:identifier ?number } }
}"""


def _check_merge(one: SearchName, other: SearchName) -> None:
    if one.node == other.node:
        raise FaszikelError(f"'{one.name}' and '{other.name}' are one node already: {one.node}.")
    agents = one.node.startswith("agent/") and other.node.startswith("agent/")
    if one.kind != other.kind and not (agents and "Agent" in (one.kind, other.kind)):
        raise FaszikelError(
            f"'{one.name}' ({one.kind}) and '{other.name}' ({other.kind}) are of different kinds."
        )
    if one.gnd_id and other.gnd_id:
        raise FaszikelError(
            f"'{one.name}' is GND {one.gnd_id} and '{other.name}' is GND {other.gnd_id}. Correct one link first."
        )


def merge(catalogue: Catalogue, named: Sequence[str], by: str, reason: str = "") -> list[Decision]:
    """Into the one that has a GND id, else into the last that is public, as an IRI derives from the name."""
    with catalogue.writing(), open_view(catalogue, STAFF) as view:
        known, outcome = read_search_names(view), log_writer.standing(catalogue).outcome
        nodes = [find_node(known, name, outcome) for name in named]
        for number, one in enumerate(nodes):
            for other in nodes[number + 1 :]:
                _check_merge(one, other)
        public = all_headings(catalogue, PUBLIC)
        kept = max(reversed(nodes), key=lambda heading: (bool(heading.gnd_id), heading.node in public))
        for one in nodes if kept.node not in public else ():
            if one.node in public:
                refuse_unmasking(public[one.node], kept.name)
        # Into the node that was linked, so that the merge holds if the link is taken back.
        key = next(
            (key for key in outcome.group(key_of(kept.node)) if key in outcome.links), key_of(kept.node)
        )
        target = f"{kept.node.partition('/')[0]}/{key}"
        made = [
            log_writer.decision(by, MERGE, one.node, target, one.name, reason) for one in nodes if one != kept
        ]
        log_writer.append(catalogue, made)
    return made


def _split_units(view: View, heading: SearchName, named: Sequence[str]) -> list[str]:
    rows = list(select_rows(view, _NAMING, node=NamedNode(view.base + heading.node)))
    chosen: dict[str, None] = {}
    for name in named:
        found = {row["above"] for row in rows if key_of(row["above"]) == key_of(name) or name == row["code"]}
        found = found or {row["above"] for row in rows if name and name == row["number"]}
        if len(found) != 1:
            cause = (
                f"Several units have the code '{name}'; give the IRI"
                if found
                else f"There is no unit '{name}'"
            )
            raise FaszikelError(f"{cause} among those that name '{heading.name}' and those above them.")
        chosen[found.pop()] = None
    if {row["unit"] for row in rows} == {row["unit"] for row in rows if row["above"] in chosen}:
        raise FaszikelError(f"No other unit names '{heading.name}', so there is nothing to split it from.")
    return [key_of(unit) for unit in chosen]


def split(catalogue: Catalogue, named: str, units: Sequence[str], by: str, reason: str = "") -> Decision:
    """The `units`, given by reference code or IRI, and those below them get a node of their own."""
    with catalogue.writing(), open_view(catalogue, STAFF) as view:
        heading = find_node(read_search_names(view), named, log_writer.standing(catalogue).outcome)
        new = f"{heading.node.partition('/')[0]}/{os.urandom(KEY_LENGTH // 2).hex()}"
        made = log_writer.decision(
            by, SPLIT, heading.node, new, heading.name, reason, _split_units(view, heading, units)
        )
        log_writer.append(catalogue, [made])
    return made
