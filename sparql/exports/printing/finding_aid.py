"""The export `pdf`: each fonds as a printed finding aid, with the parts that Bavaria's guideline lists in 1.5.3."""

from collections.abc import Iterator, Sequence

from faszikel.core.i18n import tr, tr_context, use_language
from faszikel.sparql.exports.archive import DeliveringArchive, read_archive
from faszikel.sparql.exports.fonds import profile_name, read_fonds, read_outline, select_fonds
from faszikel.sparql.exports.internal import is_internal_view
from faszikel.sparql.exports.job import STEM_PATTERN, ExportFile, ExportJob
from faszikel.sparql.exports.model import ExportUnit
from faszikel.sparql.exports.printing.arrangement import PrintedLine, arrange, full_reference
from faszikel.sparql.exports.printing.conventions import PrintConventions, read_conventions
from faszikel.sparql.exports.printing.details import DetailFormatter, DetailRow, usual_values
from faszikel.sparql.exports.printing.front_matter import UNTITLED, how_to_cite, preface, title_page
from faszikel.sparql.exports.printing.indexes import build_concordance, build_indexes, codes_in_order
from faszikel.sparql.exports.printing.typesetter import typeset
from faszikel.sparql.exports.printing.volumes import TemplateData, divide_into_volumes

FILE_NAME_PATTERN = rf"finding-aid-{STEM_PATTERN}(?:-vol[0-9]+)?\.pdf"

# The fixed texts of finding_aid.typ.
_TEMPLATE_WORDS = {
    "finding_aid": tr_context("in print", "Finding aid"),
    "how_to_cite": tr_context("in print", "How to cite"),
    "numbers_note": tr(
        "The reference code stands in bold to the left of each entry. The small figure in the margin is a running"
        " number, to which indexes and concordances refer. It holds only in this printing, and is no part of the code."
    ),
    "usual": tr("Unless an entry says otherwise:"),
    "contents": tr_context("in print", "Contents"),
    "units": tr_context("in print", "Units of description"),
    "unclassified": tr_context("in print", "Further units"),
    "continued": tr_context("in print", "continued"),
    "index_note": tr("The figures are the running numbers in the margin of the entries."),
}


def _line_data(line: PrintedLine, details: DetailFormatter) -> dict[str, object]:
    """Return a heading or an entry as the template takes it."""
    unit = line.unit or ExportUnit("")
    rows = details.rows(unit, without=("volume",) if line.kind == "entry" else ())
    code = unit.first("reference")
    if line.kind == "heading" and code and code != line.heading_number:
        rows.append(DetailRow(details.label("reference"), code))
    return {
        "kind": line.kind,
        "depth": line.depth,
        "number": line.first,
        "code": line.heading_number if line.kind == "heading" else full_reference(unit),
        "title": line.title or str(UNTITLED),
        "dates": unit.first("date"),
        "stub": unit.is_stub,
        "long": [(row.label, row.text) for row in rows if row.is_long],
        "short": [(row.label, row.text) for row in rows if not row.is_long],
    }


def _concordances(lines: Sequence[PrintedLine], details: DetailFormatter) -> list[dict[str, object]]:
    """Return the concordances in both directions, and the list of reference codes. Empty tables are left out."""
    tables: list[dict[str, object]] = []
    current, number = details.label("reference"), str(tr_context("running number in print", "No."))
    for field in details.conventions.concordances:
        other = details.label(field)
        to_current, from_current = build_concordance(lines, field)
        for left, right, rows in ((other, current, to_current), (current, other, from_current)):
            title = str(tr("Concordance: {left} – {right}", left=left, right=right))
            tables.append({"title": title, "headings": [left, right, number], "rows": rows})
    title = str(tr_context("in print", "List of reference codes"))
    tables.append({"title": title, "headings": [current, number], "rows": codes_in_order(lines)})
    return [table for table in tables if table["rows"]]


def _template_data(
    top: ExportUnit, archive: DeliveringArchive, conventions: PrintConventions, job: ExportJob
) -> TemplateData:
    """Return everything that finding_aid.typ prints. The texts are translated into the current language."""
    for unit, _ in top.walk():
        unit.merge_internal_part()
    lines = arrange(top, str(tr_context("volume of a file in print", "Vol.")))
    entries = [line.unit for line in lines if line.unit and line.kind == "entry"]
    details = DetailFormatter(conventions, job.language, job.view.as_of, usual_values(entries, conventions))
    indexes = build_indexes(lines, conventions, job.language)
    return {
        "words": {name: str(text) for name, text in _TEMPLATE_WORDS.items()},
        "front": title_page(top, entries, archive, details, job.view),
        "how_to_cite": how_to_cite(top, entries, archive),
        "preface": preface(top, entries, details),
        "lines": [_line_data(line, details) for line in lines],
        "indexes": [{"title": title, "rows": rows} for title, rows in indexes],
        "tables": _concordances(lines, details),
    }


def files(job: ExportJob) -> Iterator[ExportFile]:
    """Yield a PDF for each selected fonds, or several for a long one."""
    archive = read_archive(job.view)
    for fonds, top in read_fonds(job.view, select_fonds(job.view, read_outline(job.view), job.keys)):
        conventions = read_conventions(job.view.profile(profile_name(top)))
        # The printed words are in the export's language. Notify outside this block, in the user's language.
        with use_language(job.language):
            volumes = divide_into_volumes(
                _template_data(top, archive, conventions, job), conventions.volume_size
            )
        for number, volume in enumerate(volumes, 1):
            suffix = f"-vol{number:02}" if len(volumes) > 1 else ""
            name = f"finding-aid-{fonds.stem}{suffix}.pdf"
            yield ExportFile(name, typeset("finding_aid.typ", volume, job, name))
    if not is_internal_view(job.view):
        job.notify(
            tr("This copy holds only what may go online. For the copy on site, add --audience reading-room.")
        )
