"""The home page, and the tree of holdings."""

from typing import NamedTuple

from flask import abort, render_template

from faszikel.catalogue.views.view import View
from faszikel.sparql.run import select_rows
from faszikel.webapp.nodes import ViewNode, read_node
from faszikel.webapp.pages.description import read_field_rows
from faszikel.webapp.pages.paging import ListPage, requested_page
from faszikel.webapp.search import tree
from faszikel.webapp.search.hits import find_units
from faszikel.webapp.search.index import reader_of
from faszikel.webapp.search.names import find_names
from faszikel.webapp.search.query import SearchQuery
from faszikel.webapp.site import current_view

PAGE_SIZE = 50
_LINES_ON_HOME_PAGE = 12
_VISITOR_FIELDS = (
    "archiveAddress", "archiveStreet", "archivePostcode", "archiveTown", "archiveOpeningTimes",
    "archiveContact", "archiveTelephone", "archiveEmail", "archiveWebsite",
)  # fmt: skip


class TreeItem(NamedTuple):
    unit: ViewNode
    below: int  # units at any depth
    unfolded: "TreeLevel | None" = None


class TreeLevel(NamedTuple):
    parent: str
    entries: list[TreeItem]
    page: ListPage


def read_branch(view: View, parent: str, page: ListPage | None = None, max_lines: int = 0) -> TreeLevel:
    """Return a page of a unit's children. Deeper levels are unfolded for as long as all fit into `max_lines`."""
    page = page or requested_page(PAGE_SIZE, tree.count_children(view, parent))
    units = tree.children(view, parent, page.offset, page.size).units
    entries = [TreeItem(unit, tree.count_below(view, unit.iri)) for unit in units]
    if max_lines > len(units):
        child_counts = [tree.count_children(view, unit.iri) for unit in units]
        spare_lines = max_lines - len(units) - sum(child_counts)
        for position, count in enumerate(child_counts):
            if count and spare_lines >= 0:
                lines = count + spare_lines // len(units)
                unfolded = read_branch(view, units[position].iri, ListPage(1, count, count), lines)
                entries[position] = entries[position]._replace(unfolded=unfolded)
    return TreeLevel(parent, entries, page)


def _find_archive(view: View) -> ViewNode | None:
    """Return the archive's own ISDIAH description: the one with its ISIL or name, or else the only one loaded."""
    settings = view.catalogue.settings
    described = [
        read_node(view, row["node"]) for row in select_rows(view, "SELECT ?node { ?node fz:isArchive true }")
    ]
    matching = [
        node
        for node in described
        if settings.isil in node.all("fz:archiveIdentifier") or settings.name == node.one("rico:name")
    ]
    if matching:
        return matching[0]
    return described[0] if len(described) == 1 else None


def _count_figures(view: View) -> dict[str, int]:
    """Count the fonds, agents, places and units with digital copies, for the home page."""
    fonds = SearchQuery(any_of=(SearchQuery(level="fonds"), SearchQuery(level="collection")))
    return {
        "fonds": find_units(view, fonds, limit=0).total,
        "agent": find_names(view, "agent", limit=0).total,
        "place": find_names(view, "place", limit=0).total,
        "digital": find_units(view, SearchQuery(digital=True), limit=0).total,
    }


def home() -> str:
    view = current_view()
    archive = _find_archive(view)
    rows = read_field_rows(view, archive, "Agent") if archive else []
    return render_template(
        "home.html",
        shown=view.shown,
        figures=reader_of(view).cached("figures", lambda: _count_figures(view)),
        branch=read_branch(
            view, "", ListPage(1, _LINES_ON_HOME_PAGE, tree.count_children(view, "")), _LINES_ON_HOME_PAGE
        ),
        archive=archive,
        for_visitors=[row for name in _VISITOR_FIELDS for row in rows if row.field == name],
    )


def holdings() -> str:
    return render_template("holdings.html", branch=read_branch(current_view(), "", max_lines=PAGE_SIZE))


def branch(key: str) -> str:
    """Render a unit's children as a fragment of HTML, which site.js puts into a tree."""
    view = current_view()
    iri = f"{view.base}unit/{key}"
    if not (key.isascii() and key.isalnum()) or not read_node(view, iri):
        abort(404)
    return render_template("branch.html", branch=read_branch(view, iri))
