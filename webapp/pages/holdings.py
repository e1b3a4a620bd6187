"""The archive's own page, and its tree of holdings."""

from typing import NamedTuple

from flask import abort, render_template

from faszikel.catalogue.views.view import View
from faszikel.sparql.run import select_rows
from faszikel.webapp.nodes import ViewNode, read_node
from faszikel.webapp.pages.description import description
from faszikel.webapp.pages.paging import ListPage, asked_page
from faszikel.webapp.search import tree
from faszikel.webapp.search.hits import find
from faszikel.webapp.search.index import reader_of
from faszikel.webapp.search.names import find_names
from faszikel.webapp.search.query import SearchQuery
from faszikel.webapp.site import current_view

PAGE_SIZE = 50
_ON_HOME = 12
_FOR_VISITORS = (
    "archiveAddress", "archiveStreet", "archivePostcode", "archiveTown", "archiveOpeningTimes",
    "archiveContact", "archiveTelephone", "archiveEmail", "archiveWebsite",
)  # fmt: skip


class TreeItem(NamedTuple):
    unit: ViewNode
    below: int  # units at any depth
    unfolded: "TreeLevel | None" = None


class TreeLevel(NamedTuple):
    parent: str
    twigs: list[TreeItem]
    page: ListPage


def read_branch(view: View, parent: str, page: ListPage | None = None, room: int = 0) -> TreeLevel:
    """A page of a unit's children. Theirs are unfolded, a level at a time, while all fit into `room` lines."""
    page = page or asked_page(PAGE_SIZE, tree.count_children(view, parent))
    units = tree.children(view, parent, page.offset, page.size).units
    iris = [unit.iri for unit in units]
    twigs = [TreeItem(unit, tree.count_below(view, unit.iri)) for unit in units]
    counts = [tree.count_children(view, iri) for iri in iris] if room > len(iris) else [room]
    if (left := room - len(iris) - sum(counts)) >= 0:
        for at, count in enumerate(counts):
            if count:
                below = read_branch(view, iris[at], ListPage(1, count, count), count + left // len(iris))
                twigs[at] = twigs[at]._replace(unfolded=below)
    return TreeLevel(parent, twigs, page)


def _archive(view: View) -> ViewNode | None:
    """Its description after ISDIAH, if one was loaded."""
    settings = view.catalogue.settings
    described = [
        read_node(view, row["node"]) for row in select_rows(view, "SELECT ?node { ?node fz:isArchive true }")
    ]
    ours = [
        node
        for node in described
        if settings.isil in node.all("fz:archiveIdentifier") or settings.name == node.one("rico:name")
    ]

    return next(iter(ours or (described if len(described) == 1 else ())), None)


def _figures(view: View) -> dict[str, int]:
    fonds = SearchQuery(any_of=(SearchQuery(level="fonds"), SearchQuery(level="collection")))
    return {
        "fonds": find(view, fonds, limit=0).total,
        "agent": find_names(view, "agent", limit=0).total,
        "place": find_names(view, "place", limit=0).total,
        "digital": find(view, SearchQuery(digital=True), limit=0).total,
    }


def home() -> str:
    view = current_view()
    archive = _archive(view)
    rows = description(view, archive, "Agent") if archive else []
    return render_template(
        "home.html",
        shown=view.shown,
        figures=reader_of(view).cached("figures", lambda: _figures(view)),
        branch=read_branch(view, "", ListPage(1, _ON_HOME, tree.count_children(view, "")), _ON_HOME),
        archive=archive,
        for_visitors=[row for name in _FOR_VISITORS for row in rows if row.field == name],
    )


def holdings() -> str:
    return render_template("holdings.html", branch=read_branch(current_view(), "", room=PAGE_SIZE))


def branch(key: str) -> str:
    """Part of a page, which the script puts into a tree."""
    view = current_view()
    if not (key.isascii() and key.isalnum()) or not read_node(view, iri := f"{view.base}unit/{key}"):
        abort(404)
    return render_template("branch.html", branch=read_branch(view, iri))
