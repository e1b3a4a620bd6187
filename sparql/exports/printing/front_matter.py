"""Builds the pages before the entries: the title page, how to cite, and the preface.

Their words are translated into the current language, which the caller sets to that of the export.
"""

from collections.abc import Sequence
from dataclasses import replace

from faszikel.catalogue.views.view import View
from faszikel.core.i18n import Text, tr, tr_context
from faszikel.ontology.audiences import READING_ROOM, STAFF
from faszikel.sparql.exports.archive import DeliveringArchive
from faszikel.sparql.exports.internal import is_future_view
from faszikel.sparql.exports.model import ExportUnit
from faszikel.sparql.exports.printing.arrangement import full_reference
from faszikel.sparql.exports.printing.details import DetailFormatter
from faszikel.sparql.exports.printing.sorting import sort_key

UNTITLED = tr_context("in print", "[Untitled]")

_AUDIENCE_NOTES = {
    READING_ROOM: tr_context("in print", "Reading room copy, not for publication"),
    STAFF: tr_context("in print", "For staff only"),
}
_TITLE_PAGE_FIELDS = ("findingAidTitle", "findingAidSubtitle", "compiledBy", "completionYear")
# Bavaria 1.5.1 lets the archive name these two sections. This is the field that holds each one's heading.
_HEADING_FIELDS = {"preface": "prefaceHeading", "furtherNotes": "furtherNotesHeading"}
_LONGEST_TEXT_IN_OVERVIEW = 400


def _inherited_value(unit: ExportUnit, name: str) -> str:
    """Return a field's value in the unit, or else in the nearest unit above it that has one."""
    values = (other.first(name) for other in (unit, *unit.ancestors()))
    return next(filter(None, values), "")


def _value_for_whole_fonds(top: ExportUnit, entries: Sequence[ExportUnit], name: str) -> str:
    """Return a field's value in the fonds, or else the value that all entries share.

    A table without a row for the fonds repeats such a value on every row.
    """
    values = {unit.first(name) for unit in entries if not unit.is_stub}
    return top.first(name) or (values.pop() if len(values) == 1 else "")


def year_range(units: Sequence[ExportUnit]) -> str:
    """Return the earliest and the latest year of the units, as in "1890–1974"."""
    days = (unit.facts.get(end) for unit in units for end in ("beginningDate", "endDate"))
    years = [day[:4] for day in days if day]
    return "–".join(dict.fromkeys((min(years), max(years)))) if years else ""


def code_range(codes: Sequence[str]) -> str:
    """Return the lowest and the highest code, each in full, with spaces around the dash (Zürich 5.2.2)."""
    return " – ".join(dict.fromkeys((min(codes, key=sort_key), max(codes, key=sort_key)))) if codes else ""


def audience_note(view: View) -> Text:
    """Return the words that say on each page who may see a copy. A copy for the public has none."""
    if is_future_view(view):
        return tr_context("in print", "For staff only: preview of {day:%Y-%m-%d}", day=view.as_of)
    return _AUDIENCE_NOTES.get(view.audience, "")


def title_page(
    top: ExportUnit,
    entries: Sequence[ExportUnit],
    archive: DeliveringArchive,
    details: DetailFormatter,
    view: View,
) -> dict[str, object]:
    """Return the texts of the title page."""
    titles_above = [unit.first("title") for unit in top.ancestors() if unit.level != "archive"]
    aid_title, subtitle, compiler, year = (
        _value_for_whole_fonds(top, entries, name) for name in _TITLE_PAGE_FIELDS
    )
    compiler = compiler or top.first("describedBy")
    compiled_by = str(tr_context("in print", "Compiled by {name}", name=compiler)) if compiler else ""
    codes = list(filter(None, (unit.first("reference") for unit in entries)))
    return {
        "archive": archive.name or _inherited_value(top, "holder"),
        "above": [title for title in reversed(titles_above) if title and title != archive.name],
        "title": top.first("title") or top.first("reference") or str(UNTITLED),
        "code": top.first("reference") or code_range(codes),
        "subtitles": [text for text in (aid_title, subtitle) if text and text != top.first("title")],
        "volume": "",
        "dates": top.first("date") or year_range(entries),
        "compiled": [text for text in (compiled_by, year) if text],
        "as_of": str(tr_context("in print", "As of {day:%Y-%m-%d}", day=details.today)),
        "audience": str(audience_note(view)),
        "address": archive.address_lines,
    }


def how_to_cite(
    top: ExportUnit, entries: Sequence[ExportUnit], archive: DeliveringArchive
) -> tuple[str, str]:
    """Return the request to readers, and the archive's form of citation or else an example (Bavaria 1.5.3)."""
    if stated := top.values.get("citation"):
        return str(tr("Please order and cite in this form:")), "\n".join(stated)
    example = next((unit for unit in entries if unit.first("reference") and not unit.is_stub), top)
    code = full_reference(example) or example.first("title")
    holder = _inherited_value(example, "holder") or archive.name
    request = tr("Please order and cite by the name of the archive and the full reference code, for example:")
    return str(request), code if code.startswith(holder) else f"{holder}, {code}"


def _other_texts(top: ExportUnit, details: DetailFormatter) -> dict[str, str]:
    """Return the fonds' texts that have no place of their own in the front matter, by label."""
    placed = {*details.conventions.preface, *_TITLE_PAGE_FIELDS, *_HEADING_FIELDS.values(), "citation"}
    placed |= {name for name, texts in details.usual.items() if top.values.get(name) == texts}
    by_label: dict[str, str] = {}
    for label, text, _ in details.rows(top, without=placed):
        by_label[label] = f"{by_label[label]}\n{text}" if label in by_label else text
    return by_label


def preface(top: ExportUnit, entries: Sequence[ExportUnit], details: DetailFormatter) -> dict[str, object]:
    """Return the preface: an overview of the fonds' short fields, its long texts, and the entries' usual values."""
    conventions = details.conventions
    # Only the placements that hide a field apply to the fonds. It has no running number for an index to refer to,
    # and each of its texts gets a label.
    hiding = {name: place for name, place in conventions.placements.items() if place in ("nowhere", "period")}
    fonds_details = replace(details, conventions=replace(conventions, placements=hiding))
    sections: list[tuple[str, str]] = []
    for name in conventions.preface:
        if (texts := top.values.get(name)) and name not in hiding:
            heading = top.first(_HEADING_FIELDS.get(name, "")) or details.label(name)
            sections.append(("" if name == "preface" else heading, "\n\n".join(texts)))
    basics = (
        (details.label("reference"), top.first("reference")),
        (details.label("date"), top.first("date") or year_range(entries)),
        (str(tr_context("in print", "Entries")), str(len(entries) or "")),
    )
    overview = [(label, text) for label, text in basics if text]
    for label, text in _other_texts(top, fonds_details).items():
        if len(text) <= _LONGEST_TEXT_IN_OVERVIEW:
            overview.append((label, text))
        else:
            sections.append((label, text))
    return {
        "title": top.first("prefaceHeading") or str(tr_context("in print", "Preface")),
        "overview": overview,
        "sections": sections,
        "usual": [
            (details.label(name), details.join_values(name, texts)) for name, texts in details.usual.items()
        ],
    }
