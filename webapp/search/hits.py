"""Searches a view: a page of hits, and how all of them are spread over facets and years."""

from collections import Counter
from itertools import accumulate
from typing import NamedTuple

import tantivy
from tantivy import Order

from faszikel.catalogue.views.view import View
from faszikel.webapp.search.documents import FACETS, UNDATED_BEGIN, UNDATED_END
from faszikel.webapp.search.index import reader_of
from faszikel.webapp.search.matching import matching_units
from faszikel.webapp.search.query import SearchQuery

ORDERS = {
    "relevance": (None, Order.Desc),
    "oldest": ("begin", Order.Asc),
    "newest": ("end", Order.Desc),
    "reference": ("sort", Order.Asc),
}
_FACET_VALUES = 20
_STEPS = (1, 2, 5, 10, 20, 25, 50, 100, 200, 500)  # of years in a bar
_MOST_BARS = 24


class SearchResult(NamedTuple):
    total: int
    iris: list[str]
    scores: list[float]


class HistogramBar(NamedTuple):
    first_year: int
    last_year: int
    units: int  # whose dates overlap these years


class HitDistribution(NamedTuple):
    facets: dict[str, list[tuple[str, int]]]  # the most frequent values first
    bars: list[HistogramBar]


def listed(
    view: View,
    query: tantivy.Query,
    kind: str,
    offset: int,
    limit: int,
    field: str | None,
    order: Order = Order.Asc,
) -> SearchResult:
    """A page of nodes of one kind, by their score or in the order of a field."""
    reader = reader_of(view)
    # tantivy sets memory aside for offset and limit, and needs a limit.
    most = reader.searcher.num_docs
    found = reader.searcher.search(query, max(1, min(limit, most)), True, field, min(offset, most), order)
    hits = found.hits[:limit]
    iris = [f"{view.base}{kind}/{reader.key(address)}" for _, address in hits]
    return SearchResult(found.count, iris, [0.0 if field else score for score, _ in hits])  # type: ignore[attr-defined]


def find(
    view: View, query: SearchQuery, offset: int = 0, limit: int = 20, order: str = "relevance"
) -> SearchResult:
    return listed(view, matching_units(reader_of(view), query), "unit", offset, limit, *ORDERS[order])


def _bars(begins: Counter[int], ends: Counter[int], query: SearchQuery) -> list[HistogramBar]:
    if not begins:
        return []
    # A few much older units would squeeze all others into one bar, so they share the first.
    years = sorted(begins)
    sums = accumulate(begins[year] for year in years)
    usual = next(year for year, count in zip(years, sums, strict=True) if count * 100 >= begins.total())
    first = max(usual, query.first_year or 0)
    last = min(max(ends), query.last_year or 9999)
    step = next((step for step in _STEPS if last // step - first // step < _MOST_BARS), _STEPS[-1])
    bars: list[HistogramBar] = []
    for start in range(first - first % step, last + 1, step):
        low, high = max(start, query.first_year or 0), min(start + step - 1, query.last_year or 9999)
        if not bars:
            low = max(min(low, years[0]), query.first_year or 0)
        begun = sum(count for year, count in begins.items() if year <= high)
        bars.append(HistogramBar(low, high, begun - sum(count for year, count in ends.items() if year < low)))
    return bars


def _spread(view: View, query: SearchQuery) -> HitDistribution:
    reader = reader_of(view)
    # Each segment reports only its commonest values; with too few of them, the sums would be short.
    asked: dict[str, object] = {
        name: {"terms": {"field": name, "size": _FACET_VALUES, "segment_size": 1000}} for name in FACETS
    }
    for name in ("begin", "end"):
        bounds = {"min": UNDATED_END + 1, "max": UNDATED_BEGIN - 1}
        asked[name] = {
            "histogram": {"field": name, "interval": 10_000, "min_doc_count": 1, "hard_bounds": bounds}
        }
    found = reader.searcher.aggregate(matching_units(reader, query), asked)
    counts = {name: [(b["key"], b["doc_count"]) for b in found[name]["buckets"]] for name in asked}
    begins, ends = (Counter({int(day) // 10_000: n for day, n in counts[name]}) for name in ("begin", "end"))
    facets = {name: sorted(counts[name], key=lambda pair: (-pair[1], pair[0])) for name in FACETS}
    return HitDistribution(facets, _bars(begins, ends, query))


def spread(view: View, query: SearchQuery) -> HitDistribution:
    if query != SearchQuery():
        return _spread(view, query)
    return reader_of(view).remember("spread", lambda: _spread(view, query))
