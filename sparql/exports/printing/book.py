"""The export `pdf`: each fonds as a printed finding aid, with the parts of Bavaria's 1.5.3."""

from collections.abc import Iterator, Sequence

from faszikel.ontology.audiences import PUBLIC
from faszikel.sparql.exports.archive import DeliveringArchive, read_archive
from faszikel.sparql.exports.fonds import chosen, profile_name, read_fonds, read_outline
from faszikel.sparql.exports.job import ExportFile, ExportJob
from faszikel.sparql.exports.model import ExportUnit
from faszikel.sparql.exports.printing.arrangement import PrintedLine, arrange, full_code
from faszikel.sparql.exports.printing.conventions import PrintConventions, read_conventions
from faszikel.sparql.exports.printing.details import DetailFormatter, DetailRow, usual_values
from faszikel.sparql.exports.printing.front_matter import citing, preface, title_page
from faszikel.sparql.exports.printing.indexes import codes_in_order, concordance, indexes
from faszikel.sparql.exports.printing.typesetter import typeset, words
from faszikel.sparql.exports.printing.volumes import BookData, volumes

FILE_NAME_PATTERN = r"finding-aid-(?:\w+-)?[0-9a-f]{20}(?:-vol[0-9]+)?\.pdf"


def _line(line: PrintedLine, details: DetailFormatter) -> dict[str, object]:
    unit = line.unit or ExportUnit("")
    rows = details.rows(unit, without=("volume",) if line.kind == "entry" else ())
    code = unit.first("reference")
    if line.kind == "heading" and code and code != line.mark:
        rows.append(DetailRow(details.label("reference"), code))
    return {
        "kind": line.kind,
        "depth": line.depth,
        "number": line.first,
        "code": line.mark if line.kind == "heading" else full_code(unit),
        "title": line.title or words(details.language)["untitled"],
        "dates": unit.first("date"),
        "stub": unit.is_stub,
        "long": [row[:2] for row in rows if row.is_long],
        "short": [row[:2] for row in rows if not row.is_long],
    }


def _concordances(lines: Sequence[PrintedLine], details: DetailFormatter) -> list[dict[str, object]]:
    found: list[dict[str, object]] = []
    said, current = words(details.language), details.label("reference")
    for field in details.conventions.concordances:
        other = details.label(field)
        for heads, rows in zip(((other, current), (current, other)), concordance(lines, field), strict=True):
            title = f"{said['concordance']}: {heads[0]} – {heads[1]}"
            found.append({"title": title, "heads": [*heads, said["number"]], "rows": rows})
    found.append({"title": said["codes"], "heads": [current, said["number"]], "rows": codes_in_order(lines)})
    return [table for table in found if table["rows"]]


def book(
    top: ExportUnit, archive: DeliveringArchive, conventions: PrintConventions, job: ExportJob
) -> BookData:
    """All that book.typ sets."""
    for unit, _ in top.walk():
        unit.merge_internal_part()
    lines = arrange(top, words(job.language)["volume"])
    entries = [line.unit for line in lines if line.unit and line.kind == "entry"]
    details = DetailFormatter(conventions, job.language, job.view.as_of, usual_values(entries, conventions))
    return {
        "front": title_page(top, entries, archive, details, job.view.audience),
        "citing": citing(top, entries, archive, job.language),
        "preface": preface(top, entries, details),
        "lines": [_line(line, details) for line in lines],
        "indexes": [
            {"title": title, "rows": rows} for title, rows in indexes(lines, conventions, job.language)
        ],
        "tables": _concordances(lines, details),
    }


def files(job: ExportJob) -> Iterator[ExportFile]:
    archive = read_archive(job.view)
    for fonds, top in read_fonds(job.view, chosen(job.view, read_outline(job.view), job.keys)):
        conventions = read_conventions(job.view.profile(profile_name(top)))
        parts = volumes(book(top, archive, conventions, job), conventions.volume_size, words(job.language))
        for number, part in enumerate(parts, 1):
            name = f"finding-aid-{fonds.stem}{f'-vol{number:02}' if parts[1:] else ''}.pdf"
            yield ExportFile(name, typeset("book.typ", part, job, name))
    if job.view.audience == PUBLIC:
        job.notify("This is what may go online. For the copy on site, add --audience reading-room.")
