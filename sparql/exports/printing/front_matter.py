"""What stands before the entries: title page, how to cite, and preface."""

from collections.abc import Sequence
from dataclasses import replace

from faszikel.ontology.audiences import PUBLIC
from faszikel.sparql.exports.archive import DeliveringArchive
from faszikel.sparql.exports.model import ExportUnit
from faszikel.sparql.exports.printing.arrangement import full_code
from faszikel.sparql.exports.printing.details import DetailFormatter
from faszikel.sparql.exports.printing.sorting import sort_key
from faszikel.sparql.exports.printing.typesetter import words

_ON_THE_TITLE_PAGE = ("findingAidTitle", "findingAidSubtitle", "compiledBy", "completionYear")
# Bavaria 1.5.1 lets the archive name these two sections.
_HEADED_BY = {"preface": "prefaceHeading", "furtherNotes": "furtherNotesHeading"}
_LONGEST_IN_THE_OVERVIEW = 400


def _inherited(unit: ExportUnit, name: str) -> str:
    return next((text for other in (unit, *unit.ancestors()) if (text := other.first(name))), "")


def _stated(top: ExportUnit, entries: Sequence[ExportUnit], name: str) -> str:
    """A table without a row for the fonds says on every row what holds for the whole."""
    everywhere = {unit.first(name) for unit in entries if not unit.is_stub}
    return top.first(name) or (everywhere.pop() if len(everywhere) == 1 else "")


def years(units: Sequence[ExportUnit]) -> str:
    found = [
        day[:4] for unit in units for end in ("beginningDate", "endDate") if (day := unit.facts.get(end))
    ]
    return "–".join(dict.fromkeys((min(found), max(found)))) if found else ""


def code_range(codes: Sequence[str]) -> str:
    """Zürich 5.2.2: the lowest and the highest, each in full, with a space on either side of the dash."""
    return " – ".join(dict.fromkeys((min(codes, key=sort_key), max(codes, key=sort_key)))) if codes else ""


def title_page(
    top: ExportUnit,
    entries: Sequence[ExportUnit],
    archive: DeliveringArchive,
    details: DetailFormatter,
    audience: str,
) -> dict[str, object]:
    said = words(details.language)
    above = [
        unit for unit in top.ancestors() if unit.level != "archive" and unit.first("title") != archive.name
    ]
    aid_title, subtitle, compiler, year = (_stated(top, entries, name) for name in _ON_THE_TITLE_PAGE)
    compiler = compiler or top.first("describedBy")
    codes = [code for unit in entries if (code := unit.first("reference"))]
    return {
        "archive": archive.name or _inherited(top, "holder"),
        "above": [title for unit in reversed(above) if (title := unit.first("title"))],
        "title": top.first("title") or top.first("reference") or said["untitled"],
        "code": top.first("reference") or code_range(codes),
        "subtitles": [text for text in (aid_title, subtitle) if text and text != top.first("title")],
        "volume": "",
        "dates": top.first("date") or years(entries),
        "compiled": [text for text in (compiler and f"{said['compiled_by']} {compiler}", year) if text],
        "as_of": said["as_of"].format(day=details.today),
        "audience": "" if audience == PUBLIC else said[audience],
        "address": archive.address_lines,
    }


def citing(
    top: ExportUnit, entries: Sequence[ExportUnit], archive: DeliveringArchive, language: str
) -> tuple[str, str]:
    """A request, and the form that the archive states or else an example (Bavaria 1.5.3)."""
    if stated := top.values.get("citation"):
        return words(language)["cite_form"], "\n".join(stated)
    example = next((unit for unit in entries if unit.first("reference") and not unit.is_stub), top)
    code = full_code(example) or example.first("title")
    holder = _inherited(example, "holder") or archive.name
    return words(language)["cite_so"], code if code.startswith(holder) else f"{holder}, {code}"


def preface(top: ExportUnit, entries: Sequence[ExportUnit], details: DetailFormatter) -> dict[str, object]:
    said, conventions = words(details.language), details.conventions
    # The fonds has no running number for an index to refer to, and every text of it gets a label.
    shown = {name: place for name, place in conventions.placements.items() if place in ("nowhere", "period")}
    plain = replace(details, conventions=replace(conventions, placements=shown))
    sections: list[tuple[str, str]] = []
    for name in conventions.preface:
        if (texts := top.values.get(name)) and name not in shown:
            own = top.first(_HEADED_BY.get(name, ""))
            sections.append(("" if name == "preface" else own or details.label(name), "\n\n".join(texts)))
    repeated = [name for name, texts in details.usual.items() if top.values.get(name) == texts]
    rows = plain.rows(
        top, {*conventions.preface, *_ON_THE_TITLE_PAGE, *_HEADED_BY.values(), "citation", *repeated}
    )
    dates = top.first("date") or years(entries)
    head = [(details.label("reference"), top.first("reference")), (details.label("date"), dates)]
    overview = [row for row in (*head, (said["entry_count"], str(len(entries) or ""))) if row[1]]
    by_label: dict[str, str] = {}
    for label, text, _ in rows:
        by_label[label] = f"{by_label[label]}\n{text}" if label in by_label else text
    for row in by_label.items():
        (overview if len(row[1]) <= _LONGEST_IN_THE_OVERVIEW else sections).append(row)
    return {
        "title": top.first("prefaceHeading") or said["preface"],
        "overview": overview,
        "sections": sections,
        "usual": [(details.label(name), details.text(name, texts)) for name, texts in details.usual.items()],
    }
