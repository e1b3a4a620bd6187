"""Keeps a GND link from revealing who is behind a cover name.

A linked node's IRI is derived from its GND id. So if a public name and a different, closed name are both merged and
linked, the public can tell that they are one person.
"""

from faszikel.authority.gnd.search_name import SearchName
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr
from faszikel.ontology.names.plausible_match import could_be_called


def check_cover_name(public_node: SearchName, closed_name: str) -> None:
    """Raise an error if the node may be a person, and none of its public names is like the closed name."""
    may_be_person = public_node.kind in ("Person", "Family", "Agent")
    if not may_be_person:
        return
    if any(could_be_called(name, may_be_person, [closed_name]) for name in public_node.names):
        return
    raise FaszikelError(
        tr(
            "The public sees '{public_name}' but not '{closed_name}', and a GND link that both share would tell"
            " that they are one. They can be merged or linked, but not both while the second is closed.",
            public_name=public_node.name,
            closed_name=closed_name,
        )
    )
