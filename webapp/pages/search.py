"""The search page: its hits with their paths, its facets and its histogram."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from flask import abort, render_template, request
from markupsafe import Markup

from faszikel.catalogue.views.view import View
from faszikel.core.i18n import Text, current_language, join_texts, tr, tr_context
from faszikel.ontology.registry import fields
from faszikel.webapp.addresses import NODE_KINDS, this_url
from faszikel.webapp.nodes import ViewNode, ancestors, read_linked_nodes, read_node
from faszikel.webapp.pages.display_text import level_label, reference, title
from faszikel.webapp.pages.paging import ListPage, requested_number
from faszikel.webapp.search.documents import FACETS, searched_fields
from faszikel.webapp.search.highlights import Highlighter
from faszikel.webapp.search.hits import ORDERS, count_distribution, find_units
from faszikel.webapp.search.index import reader_of
from faszikel.webapp.search.matching import MAX_WORDS
from faszikel.webapp.search.names import find_names
from faszikel.webapp.search.query import SearchQuery
from faszikel.webapp.search.spelling import words_of
from faszikel.webapp.site import current_view

PAGE_SIZE = 20
_MAX_PAGED_HITS = 10_000  # hits that can be paged through
_MAX_SEARCH_LENGTH = 500  # characters of a search
_NAMES_SHOWN = 3  # of each kind
_FILTER_LABELS = {
    "fonds": tr("Fonds"),
    "level": tr_context("filter", "Level"),
    "type": tr("Type of records"),
    "provenance": tr("Provenance"),
    "place": tr("Place"),
    "within": tr_context("filter", "Within"),
    "entity": tr_context("filter", "Naming"),
}


class SearchHit(NamedTuple):
    unit: ViewNode
    title: Markup
    reference: Markup
    path: list[tuple[ViewNode, Markup]]
    excerpts: list[tuple[str, Markup]]  # each with its field's label


class FacetChoice(NamedTuple):
    label: Text
    url: str
    units: int = 0
    chosen: bool = False


def requested_words(name: str) -> str:
    """Return the words of a query parameter. A search that is too long is refused, not cut short."""
    text = " ".join(request.args.get(name, "").split())
    if len(text) > _MAX_SEARCH_LENGTH or len(words_of(text)) > MAX_WORDS:
        abort(400, tr("Search for at most {count} words.", count=MAX_WORDS))
    return text


def _requested_query() -> SearchQuery:
    first, last = requested_number("from"), requested_number("to")
    if first is not None and last is not None and first > last:
        first, last = last, first
    return SearchQuery(
        words=requested_words("q"),
        title=requested_words("title"),
        reference=requested_words("reference"),
        first_year=first,
        last_year=last,
        digital=bool(request.args.get("digital")),
        **{name: request.args.get(name, "")[:_MAX_SEARCH_LENGTH] for name in _FILTER_LABELS},  # type: ignore[arg-type]
    )


def _excerpts(view: View, unit: ViewNode, highlighter: Highlighter) -> Iterator[tuple[str, Markup]]:
    """Yield the label and an excerpt of each field in which a search word was found."""
    nodes = [unit, *read_linked_nodes(view, unit, "rico:hasOrHadInstantiation")]
    properties = {name for node in nodes for name in node.values}
    # A provenance recurs in hit after hit, so it is shown only where it is needed to explain the hit.
    skipped = {"title", "reference", "date"}
    if highlighter.matches(title(unit)):
        skipped.add("provenance")
    for field in searched_fields():
        if field.property in properties and field.name not in skipped:
            text = "; ".join(value for node in nodes for value in node.all(field.property))
            if highlighter.matches(text):
                yield field.labels[current_language()], highlighter.excerpt(text)
    for note in read_linked_nodes(view, unit, "fz:labelledNote", "rico:hasOrHadIdentifier"):
        text = note.one("fz:text", "rico:textualValue")
        if highlighter.matches(text):
            yield note.one("fz:label", "rico:type"), highlighter.excerpt(text)


def read_hits(view: View, iris: list[str], words: str = "") -> list[SearchHit]:
    """Read the units of a list of hits, with their paths and excerpts, and mark `words` in them."""
    highlighter = Highlighter(view, words)
    known: dict[str, ViewNode] = {}
    hits = []
    for unit in (read_node(view, iri) for iri in iris):
        excerpts = list(_excerpts(view, unit, highlighter))[:2] if words else []
        for field in (fields()["contains"], fields()["scopeAndContent"]):
            if not excerpts and (text := unit.one(field.property)):
                excerpts = [("", highlighter.excerpt(text))]
        path = [(above, highlighter.mark(title(above))) for above in ancestors(view, unit, known)]
        marked = highlighter.mark(title(unit)), highlighter.mark(reference(unit))
        hits.append(SearchHit(unit, *marked, path, excerpts))
    return hits


def _value_label(view: View, facet: str, value: str) -> str:
    """Return the label of a filter's value, such as a fonds' title for its key."""
    if facet == "level":
        return level_label(value)
    if facet == "type":
        return value
    kinds = {"fonds": ("unit",), "within": ("unit",), "provenance": ("agent",), "place": ("place",)}
    if value.isascii() and value.isalnum():
        for kind in kinds.get(facet, NODE_KINDS):
            if node := read_node(view, f"{view.base}{kind}/{value}"):
                return " · ".join(dict.fromkeys(filter(None, (reference(node), title(node)))))
    return str(tr("unknown"))


def _facet_choice(view: View, query: SearchQuery, facet: str, value: str, units: int) -> FacetChoice:
    """Return a facet's value with the address that chooses it, or removes it if it is chosen."""
    chosen = getattr(query, facet) == value
    url = this_url(page=None, **{facet: None if chosen else value})
    label = reader_of(view).cached(
        f"{current_language()} {facet} {value}", lambda: _value_label(view, facet, value)
    )
    return FacetChoice(label, url, units, chosen)


def _active_filters(view: View, query: SearchQuery) -> Iterator[FacetChoice]:
    """Yield each filter of a search, with the address that removes it."""
    for name, label in _FILTER_LABELS.items():
        if value := getattr(query, name):
            yield FacetChoice(
                join_texts(": ", [label, _value_label(view, name, value)]),
                this_url(page=None, **{name: None}),
            )
    for name in ("title", "reference"):
        if value := getattr(query, name):
            yield FacetChoice(
                f"{fields()[name].labels[current_language()]}: {value}", this_url(page=None, **{name: None})
            )
    if query.first_year is not None or query.last_year is not None:
        years = f"{query.first_year or ''}–{query.last_year or ''}"
        yield FacetChoice(
            tr("Dates: {years}", years=years), this_url(page=None, **{"from": None, "to": None})
        )
    if query.digital:
        yield FacetChoice(tr("With digital copies"), this_url(page=None, digital=None))


def search() -> str:
    view, query = current_view(), _requested_query()
    words = f"{query.words} {query.title} {query.reference}".strip()
    order = request.args.get("order", "")
    if order not in ORDERS:
        order = "relevance" if words else "reference"
    number = min(requested_number("page") or 1, _MAX_PAGED_HITS // PAGE_SIZE)
    with ThreadPoolExecutor(1) as executor:  # counting and finding each go through every hit
        counting = executor.submit(count_distribution, view, query)
        found = find_units(view, query, (number - 1) * PAGE_SIZE, PAGE_SIZE, order)
    page = ListPage(number, PAGE_SIZE, min(found.total, _MAX_PAGED_HITS))
    if number > page.last:
        page = ListPage(page.last, PAGE_SIZE, page.total)
        found = find_units(view, query, page.offset, PAGE_SIZE, order)
    counts, active_filters = counting.result(), list(_active_filters(view, query))
    shows_names = query.words and page.number == 1 and not active_filters
    kinds = ("agent", "place") if shows_names else ()
    named = (iri for kind in kinds for iri in find_names(view, kind, query.words, limit=_NAMES_SHOWN).iris)
    return render_template(
        "search.html",
        query=query,
        order=order,
        total=found.total,
        page=page,
        hits=read_hits(view, found.iris, words),
        names=[read_node(view, iri) for iri in named],
        active_filters=active_filters,
        bars=counts.bars,
        facets=[
            (
                _FILTER_LABELS[name],
                [_facet_choice(view, query, name, *value) for value in counts.facets[name]],
            )
            for name in FACETS
            if counts.facets[name]
        ],
    )
