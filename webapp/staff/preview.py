"""What the public and the reading room see of a unit, each read from that audience's own view, and why."""

from typing import NamedTuple

from flask import abort, render_template

from faszikel.catalogue.checking.explain_access import explanations
from faszikel.catalogue.views.view import View, open_view
from faszikel.core.i18n import (
    Text,
    current_language,
    tr,
)
from faszikel.ontology.audiences import PUBLIC, READING_ROOM
from faszikel.webapp.nodes import ViewNode, linked, linking, read_node
from faszikel.webapp.pages.description import FieldRow, description, link_value
from faszikel.webapp.site import current_site, current_view


class AudiencePreview(NamedTuple):
    unit: ViewNode  # empty if the view does not hold it
    rows: list[FieldRow]
    children: int

    def lacks(self, whole: "AudiencePreview") -> list[Text]:
        """The labels of the fields that are absent here, or not the same."""
        texts = [(row.label, [value.text for value in row.values]) for row in self.rows]
        others = (row for row in whole.rows if (row.label, [value.text for value in row.values]) not in texts)
        return list(dict.fromkeys(row.label for row in others))


def _sight(view: View, iri: str, guidelines: tuple[str, ...]) -> AudiencePreview:
    unit = read_node(view, iri)
    rows = description(view, unit, "RecordResource", guidelines)
    forms = linked(view, unit, "rico:hasOrHadInstantiation")
    if copies := [link_value(form) for form in forms if form.is_a("fz:DigitalCopy")]:
        rows.append(FieldRow("", tr("Digital copies"), copies))
    return AudiencePreview(unit, rows, sum(1 for _ in linking(view, "rico:isDirectlyIncludedIn", iri)))


def page(key: str) -> str:
    site, own = current_site(), current_view()
    unit = read_node(own, f"{own.base}unit/{key}") if key.isascii() and key.isalnum() else None
    if not unit:
        abort(404)
    explanation = next(iter(explanations(site.catalogue, key, own.as_of, current_language())), None)
    guidelines = explanation.profile.chain if explanation else ()
    sights = {}
    for audience in (PUBLIC, READING_ROOM):
        with open_view(site.catalogue, audience, site.as_of) as view:
            sights[audience] = _sight(view, unit.iri, guidelines)
    return render_template(
        "staff/preview.html",
        unit=unit,
        whole=_sight(own, unit.iri, guidelines),
        sights=sights,
        explanation=explanation,
        as_of=own.as_of.isoformat(),
    )
