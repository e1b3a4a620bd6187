"""A unit's page."""

from flask import render_template

from faszikel.catalogue.views.view import View
from faszikel.core.i18n import tr
from faszikel.ontology.rdf.namespaces import FZ, RICO
from faszikel.webapp.addresses import local_url
from faszikel.webapp.nodes import ViewNode, ancestors, read_linked_nodes, read_node
from faszikel.webapp.pages.access_notice import access_notice
from faszikel.webapp.pages.description import FieldRow, FieldValue, link_value, read_field_rows
from faszikel.webapp.pages.display_text import dates, reference, title
from faszikel.webapp.pages.holdings import PAGE_SIZE, read_branch
from faszikel.webapp.pages.maps import make_map
from faszikel.webapp.search import tree
from faszikel.webapp.search.index import reader_of
from faszikel.webapp.site import current_site

_NEIGHBOURS = 5  # on either side
_TREE_PROPERTIES = (f"{RICO}isDirectlyIncludedIn", f"{FZ}inFindingAid")


def _nearest_value(lineage: list[ViewNode], name: str) -> str:
    """Return a property's value on the last unit of `lineage`, or else on the nearest unit above that has one."""
    return next(filter(None, (node.one(name) for node in reversed(lineage))), "")


def citation(view: View, lineage: list[ViewNode]) -> str:
    """Return the citation of the last unit in `lineage`: holder, reference code, title, dates and IRI."""
    unit = lineage[-1]
    holder = _nearest_value(lineage, "fz:holder") or view.catalogue.settings.name
    # A unit without a code is found by the nearest one above it.
    code = next(filter(None, map(reference, reversed(lineage))), "")
    named = ", ".join(filter(None, (holder, code, " ".join(unit.one("rico:title").split()), dates(unit))))
    return f"{named.rstrip('.')}. {unit.iri}".removeprefix(". ")


def _guidelines(view: View, lineage: list[ViewNode]) -> tuple[str, ...]:
    """Return the profile under which a unit was loaded, followed by those that it extends."""
    name = _nearest_value(lineage, "fz:profile") or "isadg"
    return reader_of(view).cached(f"profile {name}", lambda: view.profile(name).chain)


def _see_also_rows(view: View, unit: ViewNode) -> list[FieldRow]:
    """Return one row with the other units to which a unit refers, or no row if there are none."""

    def is_unit(value: str) -> bool:
        return value.startswith(f"{view.base}unit/") and "#" not in value and local_url(value) is not None

    iris: set[str] = set()
    for name, values in unit.values.items():
        if name not in _TREE_PROPERTIES:
            iris.update(filter(is_unit, values))
    others = filter(None, (read_node(view, iri) for iri in sorted(iris - {unit.iri})))
    links = [FieldValue(title(other), local_url(other.iri), reference(other)) for other in others]
    return [FieldRow("", tr("See also"), links)] if links else []


def unit_page(view: View, unit: ViewNode) -> str:
    lineage = [*ancestors(view, unit), unit]
    nearby = tree.with_siblings(view, unit, _NEIGHBOURS)
    siblings = nearby.units
    position = [sibling.iri for sibling in siblings].index(unit.iri)
    copies = [
        copy
        for copy in read_linked_nodes(view, unit, "rico:hasOrHadInstantiation")
        if copy.is_a("fz:DigitalCopy")
    ]
    rows = read_field_rows(view, unit, "RecordResource", _guidelines(view, lineage))
    # A row that only repeats the page's heading is left out.
    heading = FieldRow("title", str(tr("Title")), [FieldValue(title(unit))])
    hooks = current_site().hooks
    return render_template(
        "unit.html",
        unit=unit,
        path=lineage[:-1],
        rows=[row for row in rows if row != heading] + _see_also_rows(view, unit),
        nearby=nearby,
        siblings=siblings,
        page_size=PAGE_SIZE,
        previous=siblings[position - 1] if position else None,
        next=siblings[position + 1] if position + 1 < len(siblings) else None,
        branch=read_branch(view, unit.iri),
        below=tree.count_below(view, unit.iri),
        access=access_notice(view, lineage),
        citation=citation(view, lineage),
        citation_form=_nearest_value(lineage, "fz:citation"),
        copies=[(link_value(copy), copy.one("fz:mediaType")) for copy in copies],
        map=make_map(view, [unit]),
        downloads=[download for offer in hooks.downloads for download in offer(unit.iri)],
        sections=[section(unit.iri) for section in hooks.unit_sections],
    )
