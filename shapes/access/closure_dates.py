"""Lists until when each aspect of each unit is closed, for `opening` and `explain`."""

from collections.abc import Iterator
from datetime import date

from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.predicates import PARENT
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.access.inheritance import ClosureTree, UnitClosure
from faszikel.shapes.access.policy import read_access_policy
from faszikel.shapes.profiles.loading import load_profile

DESCRIPTION_ON_SITE = "description on site"
DESCRIPTION_ONLINE = "description online"
RECORDS = "records"
COPIES_ONLINE = "copies online"

ClosureDates = dict[str, date]  # the last closed day of each of the four aspects above


def closure_dates(closure: UnitClosure) -> ClosureDates:
    """Return the last day on which each aspect is out of a reader's reach."""
    # Records are ordered by their description or its stub, and a copy is reached through its description.
    return {
        DESCRIPTION_ON_SITE: closure.on_site,
        DESCRIPTION_ONLINE: closure.online,
        RECORDS: max(closure.records, closure.absent_on_site),
        COPIES_ONLINE: max(closure.copies_online, closure.online),
    }


def unit_closures(source: SourceGraph) -> Iterator[tuple[Block, UnitClosure]]:
    """Yield each unit of the source with its closure. A unit that leaves no stub is absent while it is closed."""
    tree = ClosureTree(source.context, read_access_policy(load_profile(source.profile)))
    for block in source.blocks():
        if block.kind == "unit":
            yield block, tree.add(block, block.term(PARENT))


def unit_closure_dates(source: SourceGraph) -> Iterator[tuple[Block, ClosureDates]]:
    """Yield each unit of the source with its `closure_dates`."""
    for block, closure in unit_closures(source):
        yield block, closure_dates(closure)
