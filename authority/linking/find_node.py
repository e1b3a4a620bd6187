"""Finds the node that a user means by a name, a path or an IRI."""

from collections.abc import Mapping

from faszikel.authority.gnd.search_name import SearchName, read_search_names
from faszikel.catalogue.decisions.log import DecisionEffects
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.view import open_view
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr
from faszikel.ontology.audiences import STAFF
from faszikel.ontology.names.words import normalized_words


def read_nodes(catalogue: Catalogue, audience: str = STAFF) -> dict[str, SearchName]:
    """Return the agents, places and subjects that an audience sees, by their paths."""
    with open_view(catalogue, audience) as view:
        return read_search_names(view)


def current_path(node: str, effects: DecisionEffects) -> str:
    """Return the path that a node has after all links and merges."""
    kind, _, key = node.rpartition("/")
    return f"{kind}/{effects.current(key)}"


def find_node(nodes: Mapping[str, SearchName], wanted: str, effects: DecisionEffects) -> SearchName:
    """Return the node with this IRI or path, present or former, or else the only node with this name."""
    path = "/".join(wanted.strip("<>").split("/")[-2:])
    if found := nodes.get(current_path(path, effects)):
        return found
    matches = [node for node in nodes.values() if node.name == wanted]
    if not matches:
        wanted_words = normalized_words(wanted)
        matches = [node for node in nodes.values() if wanted_words in map(normalized_words, node.names)]
    if not matches:
        raise FaszikelError(
            tr(
                "There is no agent, place or subject '{name}'. 'faszikel entity list' shows them.",
                name=wanted,
            )
        )
    if len(matches) > 1:
        paths = sorted(match.node for match in matches)
        raise FaszikelError(
            tr(
                "{count} nodes are called '{name}'. Name one by its path: {paths}.",
                count=len(matches),
                name=wanted,
                paths=", ".join(paths[:10]),
            )
        )
    return matches[0]
