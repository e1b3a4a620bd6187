"""The export `labels`: box labels on A4 sheets (Zürich 5.2), and a table of their barcodes."""

from collections.abc import Iterator
from itertools import groupby

import zxingcpp

from faszikel.core.csv_writer import GERMAN_EXCEL, csv_bytes
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import Message, in_language, tr, tr_context, tr_plural
from faszikel.ontology.audiences import PUBLIC, STAFF
from faszikel.ontology.registry import fields
from faszikel.sparql.exports.archive import read_archive
from faszikel.sparql.exports.fonds import profile_name, read_fonds, read_outline, select_fonds
from faszikel.sparql.exports.internal import is_future_view
from faszikel.sparql.exports.job import STEM_PATTERN, ExportFile, ExportJob, NothingToExportError
from faszikel.sparql.exports.model import ExportUnit
from faszikel.sparql.exports.printing.containers import Container, barcode, find_containers, label_sections
from faszikel.sparql.exports.printing.conventions import LabelType, read_conventions
from faszikel.sparql.exports.printing.front_matter import audience_note
from faszikel.sparql.exports.printing.typesetter import typeset

FILE_NAME_PATTERN = rf"labels-{STEM_PATTERN}\.(?:pdf|csv)"

_MOST_CONTAINERS_NAMED = 5  # in a notice


def _bar_widths(text: str) -> list[int]:
    """Return the text in Code 128, as the widths of bars and gaps in turn."""
    symbol = zxingcpp.create_barcode(text, zxingcpp.BarcodeFormat.Code128)
    image = zxingcpp.write_barcode_to_image(symbol, scale=1, add_quiet_zones=False)
    first_row = memoryview(image).tobytes()[: image.shape[1]]  # type: ignore[arg-type]
    return [len(list(pixels)) for _, pixels in groupby(first_row)]


def _describe_missing_codes(top: ExportUnit, names: list[str]) -> Message:
    ending = ", …" if len(names) > _MOST_CONTAINERS_NAMED else "."
    return tr_plural(
        "{fonds}: {count} label has no reference code, as neither its units nor the fonds have one: {containers}",
        "{fonds}: {count} labels have no reference code, as neither their units nor the fonds have one: {containers}",
        len(names),
        fonds=top.first("title"),
        containers=", ".join(names[:_MOST_CONTAINERS_NAMED]) + ending,
    )


def _sheets(containers: list[Container], top: ExportUnit, job: ExportJob) -> list[dict[str, object]]:
    """Return the labels as labels.typ takes them, grouped by their type."""
    conventions = read_conventions(job.view.profile(profile_name(top)))
    by_type: dict[LabelType, list[dict[str, object]]] = {}
    without_codes = []
    for container in containers:
        label_type = conventions.label_type(container.type)
        code, sections = barcode(container, top), label_sections(container, top)
        shown = [text if number in label_type.sections else None for number, text in enumerate(sections, 1)]
        by_type.setdefault(label_type, []).append(
            {"name": container.name, "sections": shown, "barcode": code, "bars": _bar_widths(code)}
        )
        if not sections.codes:
            without_codes.append(container.name)
    if without_codes:
        job.notify(_describe_missing_codes(top, without_codes))
    return [
        {"width": label_type.width, "height": label_type.height, "labels": labels}
        for label_type, labels in by_type.items()
    ]


def _barcode_table(containers: list[Container], top: ExportUnit, language: str) -> bytes:
    """Return a CSV file that says which container each barcode stands for."""
    headings = [in_language(tr_context("column heading", "Barcode"), language)]
    headings += [
        fields()[name].labels[language] for name in ("container", "containerType", "fondsTitle", "reference")
    ]
    rows = [headings]
    for container in containers:
        sections = label_sections(container, top)
        rows.append([barcode(container, top), container.name, container.type, sections.fonds, sections.codes])
    return csv_bytes(rows, GERMAN_EXCEL)


def _explain_no_labels(audience: str) -> Message:
    if audience == STAFF:
        return tr(
            "There are no labels to print: no unit names its container. Fill the column 'Behältnis' (Container) of"
            " a table, or <container> in EAD, and load the file again."
        )
    if audience == PUBLIC:
        return tr("There are no labels to print. Containers are never public: add --audience staff.")
    return tr(
        "There are no labels to print. The audience {audience} sees no container: add --audience staff.",
        audience=audience,
    )


def files(job: ExportJob) -> Iterator[ExportFile]:
    """Yield a PDF and a CSV file for each selected fonds that has containers."""
    view, archive = job.view, read_archive(job.view)
    selected = select_fonds(view, read_outline(view), job.keys)
    if view.audience == PUBLIC:
        raise FaszikelError(_explain_no_labels(PUBLIC))
    has_labels = False
    note = in_language(audience_note(view), job.language) if is_future_view(view) else ""
    for fonds, top in read_fonds(view, selected):
        for unit, _ in top.walk():
            unit.merge_internal_part()
        if containers := find_containers(top):
            has_labels, name = True, f"labels-{fonds.stem}"
            title = in_language(
                tr_context("in print", "Labels: {fonds}", fonds=top.first("title")), job.language
            )
            sheets = _sheets(containers, top, job)
            data = {"title": title, "archive": archive.name, "sheets": sheets, "note": note}
            yield ExportFile(f"{name}.pdf", typeset("labels.typ", data, job, f"{name}.pdf"))
            yield ExportFile(f"{name}.csv", _barcode_table(containers, top, job.language))
        elif job.keys:
            job.notify(
                tr(
                    "{fonds} has no labels: the audience {audience} sees no container in it.",
                    fonds=top.first("title"),
                    audience=view.audience,
                )
            )
    if not has_labels:
        raise NothingToExportError(_explain_no_labels(view.audience))
    if view.withheld:
        job.notify(
            tr(
                "These labels leave out the codes of closed units. For all that is in a box, add --audience staff."
            )
        )
