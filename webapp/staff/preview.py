"""Shows what the public and the reading room see of a unit, and why. Each is read from that audience's own view."""

from typing import NamedTuple

from flask import abort, render_template

from faszikel.catalogue.checking.explain_access import explain_units
from faszikel.catalogue.views.view import View, open_view
from faszikel.core.i18n import Text, current_language, tr
from faszikel.ontology.audiences import PUBLIC, READING_ROOM
from faszikel.webapp.nodes import ViewNode, find_referring_iris, read_linked_nodes, read_node
from faszikel.webapp.pages.description import FieldRow, link_value, read_field_rows
from faszikel.webapp.site import current_site, current_view


def _row_content(row: FieldRow) -> tuple[Text, list[Text]]:
    return row.label, [value.text for value in row.values]


class AudiencePreview(NamedTuple):
    """What one audience sees of a unit."""

    unit: ViewNode  # empty if the audience's view does not hold the unit
    rows: list[FieldRow]
    child_count: int

    def withheld_labels(self, staff_preview: "AudiencePreview") -> list[Text]:
        """Return the labels of the fields that this audience does not see, or sees differently from the staff."""
        visible = [_row_content(row) for row in self.rows]
        labels = (row.label for row in staff_preview.rows if _row_content(row) not in visible)
        return list(dict.fromkeys(labels))


def _read_preview(view: View, iri: str, guidelines: tuple[str, ...]) -> AudiencePreview:
    unit = read_node(view, iri)
    rows = read_field_rows(view, unit, "RecordResource", guidelines)
    instantiations = read_linked_nodes(view, unit, "rico:hasOrHadInstantiation")
    if copies := [link_value(node) for node in instantiations if node.is_a("fz:DigitalCopy")]:
        rows.append(FieldRow("", tr("Digital copies"), copies))
    child_count = sum(1 for _ in find_referring_iris(view, "rico:isDirectlyIncludedIn", iri))
    return AudiencePreview(unit, rows, child_count)


def show_preview(key: str) -> str:
    site, staff_view = current_site(), current_view()
    if not (key.isascii() and key.isalnum()):
        abort(404)
    unit = read_node(staff_view, f"{staff_view.base}unit/{key}")
    if not unit:
        abort(404)
    explained = explain_units(site.catalogue, key, staff_view.as_of, current_language())
    explanation = explained[0] if explained else None
    guidelines = explanation.profile.chain if explanation else ()
    previews = {}
    for audience in (PUBLIC, READING_ROOM):
        with open_view(site.catalogue, audience, site.as_of) as view:
            previews[audience] = _read_preview(view, unit.iri, guidelines)
    return render_template(
        "staff/preview.html",
        unit=unit,
        staff_preview=_read_preview(staff_view, unit.iri, guidelines),
        previews=previews,
        explanation=explanation,
        as_of=staff_view.as_of.isoformat(),
    )
