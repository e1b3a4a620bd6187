"""Lays out a body's or a place's predecessors and successors as bars along the years."""

import re
from datetime import date
from itertools import islice
from typing import NamedTuple

from faszikel.catalogue.views.view import View
from faszikel.webapp.nodes import ViewNode, find_referring_iris, read_node, with_gnd_records
from faszikel.webapp.pages.display_text import dates

_EARLIER = ("rico:isSuccessorOf", "gndo:precedingPlaceOrGeographicName")
_LATER = ("rico:hasSuccessor", "gndo:succeedingPlaceOrGeographicName")
_BEGINNING = ("rico:beginningDate", "rico:birthDate", "gndo:dateOfEstablishment", "gndo:dateOfBirth")
_END = ("rico:endDate", "rico:deathDate", "gndo:dateOfTermination", "gndo:dateOfDeath")
_MAX_RELATED = 200  # that point to one node with one property
_MAX_CHAIN_LENGTH = 15  # in either direction
_YEAR = re.compile(r"(?<!\d)\d{3,4}(?!\d)")


class TimelineBar(NamedTuple):
    node: ViewNode  # the archive's, else the GND's
    step: int  # -1 for a direct predecessor, 0 for the node itself
    dates: str
    begin: int | None
    end: int | None


class Timeline(NamedTuple):
    bars: list[TimelineBar]
    first: int
    last: int

    def position(self, year: int | None, default: int) -> float:
        """Return a year's position in per cent of the width, or `default` for None."""
        return default if year is None else round(100 * (year - self.first) / (self.last - self.first), 2)


def find_related(
    view: View, node: ViewNode, forwards: tuple[str, ...], backwards: tuple[str, ...]
) -> list[ViewNode]:
    """Return the named nodes to which `forwards` point from a node, or from which `backwards` point to it.

    A relation may be stated from either end, and by the archive or by the GND.
    """
    found = {}
    for record in with_gnd_records(view, node):
        iris = record.all(*forwards)
        iris += sorted(
            iri
            for name in backwards
            for iri in islice(find_referring_iris(view, name, record.iri), _MAX_RELATED)
        )
        for iri in iris:
            other = read_node(view, next(find_referring_iris(view, "owl:sameAs", iri), iri))
            if other.one("rico:name", "gndo:preferredName") and other.iri != node.iri:
                found[other.iri] = other
    return list(found.values())


def _year(node: ViewNode, properties: tuple[str, ...]) -> int | None:
    match = _YEAR.search(node.one(*properties))
    return int(match[0]) if match else None


def _make_bar(view: View, node: ViewNode, step: int) -> TimelineBar:
    """Return a node's bar, with the archive's dates or else the GND's."""
    dated = next(filter(dates, with_gnd_records(view, node)), node)
    return TimelineBar(node, step, dates(dated), _year(dated, _BEGINNING), _year(dated, _END))


def make_timeline(view: View, node: ViewNode) -> Timeline | None:
    """Return a node's chain of predecessors and successors, or None if it has neither."""
    bars = {node.iri: _make_bar(view, node, 0)}
    for direction, names in ((-1, (_EARLIER, _LATER)), (1, (_LATER, _EARLIER))):
        reached = [(node, 0)]
        for current, step in reached:
            for other in find_related(view, current, *names):
                # Direct neighbours are all shown; only the chain beyond them is cut short.
                if other.iri not in bars and (step == 0 or len(reached) <= _MAX_CHAIN_LENGTH):
                    bars[other.iri] = _make_bar(view, other, step + direction)
                    reached.append((other, step + direction))
    if len(bars) == 1:
        return None
    years = [year for bar in bars.values() for year in (bar.begin, bar.end) if year is not None]
    if any(bar.begin and not bar.end for bar in bars.values()):
        years.append(date.today().year)
    ordered = sorted(bars.values(), key=lambda bar: (bar.step, bar.begin or bar.end or 0))
    return Timeline(ordered, min(years, default=0) // 10 * 10, max(years, default=0) // 10 * 10 + 10)
