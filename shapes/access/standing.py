"""For the steward: until when each unit is closed, with all that it inherits."""

from collections.abc import Iterator
from datetime import date

from faszikel.ontology.blocks import Block
from faszikel.ontology.terms import rico
from faszikel.shapes.access.facts import COPIES, INTERNAL, ON_SITE, ONLINE, RECORDS
from faszikel.shapes.access.wording import FOREVER, NO_PERIOD
from faszikel.shapes.parts import Part

ASPECTS = {
    "description on site": ON_SITE,
    "description online": ONLINE,
    "records": RECORDS,
    "copies online": COPIES,
}

Standing = dict[str, date]  # the last closed day of each aspect

_PARENT = rico("isDirectlyIncludedIn")
_OPEN = dict.fromkeys(ASPECTS, NO_PERIOD)


def _with_own(block: Block, above: Standing) -> Standing:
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
    return days


def standings(part: Part) -> Iterator[tuple[Block, Standing]]:
    context = {block.subject: block for block in part.context}
    known: dict[str | None, Standing] = {None: _OPEN}

    def of(subject: str | None) -> Standing:
        if subject not in known:
            block = context[subject or ""]
            known[subject] = _with_own(block, of(block.term(_PARENT)))
        return known[subject]

    for block in part.blocks():
        if block.kind == "unit":
            known[block.subject] = _with_own(block, of(block.term(_PARENT)))
            yield block, known[block.subject]
