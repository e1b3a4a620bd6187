"""For the steward: until when each unit is closed, with all that it inherits."""

from collections.abc import Iterator
from datetime import date

from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import rico
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.access.derived_facts import COPIES, INTERNAL, ON_SITE, ONLINE, RECORDS
from faszikel.shapes.access.policy import policy_of
from faszikel.shapes.access.restriction_text import FOREVER, NO_PERIOD
from faszikel.shapes.profiles.loading import load_profile

ASPECTS = {
    "description on site": ON_SITE,
    "description online": ONLINE,
    "records": RECORDS,
    "copies online": COPIES,
}

ClosureDates = dict[str, date]  # the last closed day of each aspect

_PARENT = rico("isDirectlyIncludedIn")
_OPEN = dict.fromkeys(ASPECTS, NO_PERIOD)


def _with_own(block: Block, above: ClosureDates, has_stubs: bool) -> ClosureDates:
    if "Until> " not in block.own and not block.term(INTERNAL):
        return above
    days = {
        name: max([above[name], *map(date.fromisoformat, block.texts(term))])
        for name, term in ASPECTS.items()
    }
    if block.term(INTERNAL):
        days["description on site"] = days["description online"] = FOREVER
    # A copy is reached through its description.
    days["copies online"] = max(days["copies online"], days["description online"])
    if not has_stubs:  # without a stub, nothing is left by which to order the records
        days["records"] = max(days["records"], days["description on site"])
    return days


def standings(part: SourceGraph) -> Iterator[tuple[Block, ClosureDates]]:
    has_stubs = bool(policy_of(load_profile(part.profile)).stub)
    context = {block.subject: block for block in part.context}
    known: dict[str | None, ClosureDates] = {None: _OPEN}

    def of(subject: str | None) -> ClosureDates:
        if subject not in known:
            block = context[subject or ""]
            known[subject] = _with_own(block, of(block.term(_PARENT)), has_stubs)
        return known[subject]

    for block in part.blocks():
        if block.kind == "unit":
            known[block.subject] = _with_own(block, of(block.term(_PARENT)), has_stubs)
            yield block, known[block.subject]
