"""A body's or a place's predecessors and successors, as bars along the years."""

import re
from datetime import date
from itertools import islice
from typing import NamedTuple

from faszikel.catalogue.views.view import View
from faszikel.webapp.nodes import ViewNode, linking, read_node, with_gnd_records
from faszikel.webapp.pages.display_text import dates

_EARLIER = ("rico:isSuccessorOf", "gndo:precedingPlaceOrGeographicName")
_LATER = ("rico:hasSuccessor", "gndo:succeedingPlaceOrGeographicName")
_MOST = 15  # in either direction
_YEAR = re.compile(r"(?<!\d)\d{3,4}(?!\d)")


class TimelineBar(NamedTuple):
    node: ViewNode  # the archive's, else the GND's
    step: int  # -1 for a direct predecessor, 0 for the node itself
    dates: str
    begin: int | None
    end: int | None


class Timeline(NamedTuple):
    spans: list[TimelineBar]
    first: int
    last: int

    def at(self, year: int | None, default: int) -> float:
        """In per cent of the width."""
        return default if year is None else round(100 * (year - self.first) / (self.last - self.first), 2)


def related(
    view: View, node: ViewNode, forwards: tuple[str, ...], backwards: tuple[str, ...]
) -> list[ViewNode]:
    """A relation may be stated from either end, and by the archive or by the GND."""
    found = {}
    for side in with_gnd_records(view, node):
        iris = side.all(*forwards)
        iris += sorted(iri for name in backwards for iri in islice(linking(view, name, side.iri), 200))
        for iri in iris:
            other = read_node(view, next(linking(view, "owl:sameAs", iri), iri))
            if other.one("rico:name", "gndo:preferredName") and other.iri != node.iri:
                found[other.iri] = other
    return list(found.values())


def _span(view: View, node: ViewNode, step: int) -> TimelineBar:
    dated = next((side for side in with_gnd_records(view, node) if dates(side)), node)
    begin, end = (
        int(year[0]) if (year := _YEAR.search(dated.one(*names))) else None
        for names in (
            ("rico:beginningDate", "rico:birthDate", "gndo:dateOfEstablishment", "gndo:dateOfBirth"),
            ("rico:endDate", "rico:deathDate", "gndo:dateOfTermination", "gndo:dateOfDeath"),
        )
    )
    return TimelineBar(node, step, dates(dated), begin, end)


def timeline(view: View, node: ViewNode) -> Timeline | None:
    spans = {node.iri: _span(view, node, 0)}
    for direction, names in ((-1, (_EARLIER, _LATER)), (1, (_LATER, _EARLIER))):
        reached = [(node, 0)]
        for current, step in reached:
            for other in related(view, current, *names):
                # Direct neighbours are all shown; only the chain beyond them is cut short.
                if other.iri not in spans and (step == 0 or len(reached) <= _MOST):
                    spans[other.iri] = _span(view, other, step + direction)
                    reached.append((other, step + direction))
    if len(spans) == 1:
        return None
    years = [year for span in spans.values() for year in (span.begin, span.end) if year is not None]
    if any(span.begin and not span.end for span in spans.values()):
        years.append(date.today().year)
    ordered = sorted(spans.values(), key=lambda span: (span.step, span.begin or span.end or 0))
    return Timeline(ordered, min(years, default=0) // 10 * 10, max(years, default=0) // 10 * 10 + 10)
