"""Searches a view for a page of hits, and counts all hits by facet and by year."""

from collections import Counter
from itertools import accumulate
from typing import Any, NamedTuple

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
_MAX_FACET_VALUES = 20
_YEARS_PER_BAR = (1, 2, 5, 10, 20, 25, 50, 100, 200, 500)
_MAX_BARS = 24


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


def find_nodes(
    view: View,
    query: tantivy.Query,
    kind: str,
    offset: int,
    limit: int,
    field: str | None,
    order: Order = Order.Asc,
) -> SearchResult:
    """Return a page of nodes of one kind, ordered by `field`, or by score if that is None."""
    reader = reader_of(view)
    # tantivy sets memory aside for offset and limit, and needs a limit.
    document_count = reader.searcher.num_docs
    found = reader.searcher.search(
        query, max(1, min(limit, document_count)), True, field, min(offset, document_count), order
    )
    hits = found.hits[:limit]
    iris = [f"{view.base}{kind}/{reader.key(address)}" for _, address in hits]
    return SearchResult(found.count, iris, [0.0 if field else score for score, _ in hits])  # type: ignore[attr-defined]


def find_units(
    view: View, query: SearchQuery, offset: int = 0, limit: int = 20, order: str = "relevance"
) -> SearchResult:
    """Return a page of the units that match a query. `order` is a key of `ORDERS`."""
    return find_nodes(view, matching_units(reader_of(view), query), "unit", offset, limit, *ORDERS[order])


def _histogram(begins: Counter[int], ends: Counter[int], query: SearchQuery) -> list[HistogramBar]:
    """Return the bars for the hits, given how many of them begin and end in each year."""
    if not begins:
        return []
    earliest, latest = query.first_year or 0, query.last_year or 9999
    # A few much older units would squeeze all others into one bar, so the oldest 1% share the first bar.
    years = sorted(begins)
    sums = accumulate(begins[year] for year in years)
    percentile = next(year for year, count in zip(years, sums, strict=True) if count * 100 >= begins.total())
    first, last = max(percentile, earliest), min(max(ends), latest)
    fitting_steps = (step for step in _YEARS_PER_BAR if last // step - first // step < _MAX_BARS)
    step = next(fitting_steps, _YEARS_PER_BAR[-1])
    bars: list[HistogramBar] = []
    for start in range(first - first % step, last + 1, step):
        low, high = max(start, earliest), min(start + step - 1, latest)
        if not bars:
            low = max(min(low, years[0]), earliest)
        begun = sum(count for year, count in begins.items() if year <= high)
        ended_before = sum(count for year, count in ends.items() if year < low)
        bars.append(HistogramBar(low, high, begun - ended_before))
    return bars


def _most_frequent_first(bucket: tuple[str, int]) -> tuple[int, str]:
    value, count = bucket
    return -count, value


def _count_distribution(view: View, query: SearchQuery) -> HitDistribution:
    reader = reader_of(view)
    # Each segment reports only its commonest values; with too few of them, the sums would be short.
    aggregations: dict[str, object] = {
        name: {"terms": {"field": name, "size": _MAX_FACET_VALUES, "segment_size": 1000}} for name in FACETS
    }
    for name in ("begin", "end"):
        bounds = {"min": UNDATED_END + 1, "max": UNDATED_BEGIN - 1}
        aggregations[name] = {
            "histogram": {"field": name, "interval": 10_000, "min_doc_count": 1, "hard_bounds": bounds}
        }
    found = reader.searcher.aggregate(matching_units(reader, query), aggregations)

    def counts(name: str) -> list[tuple[Any, int]]:
        return [(bucket["key"], bucket["doc_count"]) for bucket in found[name]["buckets"]]

    begins = Counter({int(day) // 10_000: count for day, count in counts("begin")})
    ends = Counter({int(day) // 10_000: count for day, count in counts("end")})
    facets = {name: sorted(counts(name), key=_most_frequent_first) for name in FACETS}
    return HitDistribution(facets, _histogram(begins, ends, query))


def count_distribution(view: View, query: SearchQuery) -> HitDistribution:
    """Count a query's hits by facet and by year. The counts for the whole catalogue are cached."""
    if query != SearchQuery():
        return _count_distribution(view, query)
    return reader_of(view).cached("distribution", lambda: _count_distribution(view, query))
