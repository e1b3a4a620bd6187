"""Finds the node that a steward names."""

from collections.abc import Mapping

from faszikel.authority.gnd.search_name import SearchName, read_search_names
from faszikel.catalogue.decisions.log import DecisionEffects
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.view import open_view
from faszikel.core.errors import FaszikelError
from faszikel.ontology.audiences import STAFF
from faszikel.ontology.names.plausible_match import could_be_called
from faszikel.ontology.names.words import words


def all_headings(catalogue: Catalogue, audience: str = STAFF) -> dict[str, SearchName]:
    with open_view(catalogue, audience) as view:
        return read_search_names(view)


def present(node: str, outcome: DecisionEffects) -> str:
    """The path that a node has after all links and merges."""
    kind, _, key = node.rpartition("/")
    return f"{kind}/{outcome.current(key)}"


def find_node(known: Mapping[str, SearchName], named: str, outcome: DecisionEffects) -> SearchName:
    """By its IRI or path, present or former, or by a name that it alone bears."""
    if found := known.get(present("/".join(named.strip("<>").split("/")[-2:]), outcome)):
        return found
    bearers = [heading for heading in known.values() if heading.name == named] or [
        heading for heading in known.values() if words(named) in map(words, heading.names)
    ]
    if not bearers:
        raise FaszikelError(
            f"There is no agent, place or subject '{named}'. 'faszikel entity list' shows them."
        )
    if len(bearers) > 1:
        paths = ", ".join(sorted(heading.node for heading in bearers)[:10])
        raise FaszikelError(f"{len(bearers)} nodes are called '{named}'. Name one by its path: {paths}.")
    return bearers[0]


def refuse_unmasking(public: SearchName, hidden_name: str) -> None:
    """A linked node's IRI derives from its GND id, so it would tell who stands behind a cover name."""
    personal = public.kind in ("Person", "Family", "Agent")
    if personal and not any(could_be_called(name, personal, [hidden_name]) for name in public.names):
        raise FaszikelError(
            f"The public sees '{public.name}' but not '{hidden_name}', and a GND link that both share would tell"
            " that they are one. They can be merged or linked, but not both while the second is closed."
        )
