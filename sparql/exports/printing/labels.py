"""The export `labels`: box labels on A4 sheets (Zürich 5.2), and a table of their barcodes."""

from collections.abc import Iterator
from itertools import groupby

import zxingcpp

from faszikel.core.csv_writer import GERMAN_EXCEL, csv_bytes
from faszikel.core.errors import FaszikelError
from faszikel.ontology.audiences import PUBLIC, STAFF
from faszikel.ontology.registry import fields
from faszikel.sparql.exports.archive import read_archive
from faszikel.sparql.exports.fonds import chosen, profile_name, read_fonds, read_outline
from faszikel.sparql.exports.job import ExportFile, ExportJob
from faszikel.sparql.exports.model import ExportUnit
from faszikel.sparql.exports.printing.containers import Container, barcode, containers, sections
from faszikel.sparql.exports.printing.conventions import LabelType, read_conventions
from faszikel.sparql.exports.printing.typesetter import typeset

FILE_NAME_PATTERN = r"labels-(?:\w+-)?[0-9a-f]{20}\.(?:pdf|csv)"

_NAMED_IN_A_NOTICE = 5


def _bars(text: str) -> list[int]:
    """Code 128, as the widths of bars and gaps in turn."""
    symbol = zxingcpp.create_barcode(text, zxingcpp.BarcodeFormat.Code128)
    image = zxingcpp.write_barcode_to_image(symbol, scale=1, add_quiet_zones=False)
    row = memoryview(image).tobytes()[: image.shape[1]]  # type: ignore[arg-type]
    return [len(list(run)) for _, run in groupby(row)]


def _sheets(found: list[Container], top: ExportUnit, job: ExportJob) -> list[dict[str, object]]:
    conventions = read_conventions(job.view.profile(profile_name(top)))
    by_type: dict[LabelType, list[dict[str, object]]] = {}
    uncoded = []
    for container in found:
        kind, code, texts = (
            conventions.label_type(container.type),
            barcode(container, top),
            sections(container, top),
        )
        shown = [text if number in kind.sections else None for number, text in enumerate(texts, 1)]
        label: dict[str, object] = {
            "name": container.name,
            "sections": shown,
            "barcode": code,
            "bars": _bars(code),
        }
        by_type.setdefault(kind, []).append(label)
        uncoded += [] if texts[3] else [container.name]
    if uncoded:
        job.notify(
            f"{top.first('title')}: {len(uncoded)} of its labels have no reference code,"
            " as neither their units nor the fonds have one:"
            f" {', '.join(uncoded[:_NAMED_IN_A_NOTICE])}{', …' if uncoded[_NAMED_IN_A_NOTICE:] else '.'}"
        )
    return [
        {"width": kind.width, "height": kind.height, "labels": labels} for kind, labels in by_type.items()
    ]


def _table(found: list[Container], top: ExportUnit, language: str) -> bytes:
    names = ("container", "containerType", "fondsTitle", "reference")
    rows = [["Barcode", *(fields()[name].labels[language] for name in names)]]
    for container in found:
        _, fonds, _, codes = sections(container, top)
        rows.append([barcode(container, top), container.name, container.type, fonds, codes])
    return csv_bytes(rows, GERMAN_EXCEL)


def _no_containers(audience: str) -> FaszikelError:
    fill = (
        "Fill the column 'Behältnis' (Container) of a table, or <container> in EAD, and load the file again."
    )
    if audience == STAFF:
        return FaszikelError(f"There are no labels to print: no unit names its container. {fill}")
    cause = (
        "Containers are never public" if audience == PUBLIC else f"The audience {audience} sees no container"
    )
    return FaszikelError(f"There are no labels to print. {cause}: add --audience staff.")


def files(job: ExportJob) -> Iterator[ExportFile]:
    view, printed = job.view, False
    archive = read_archive(view)
    wanted = chosen(view, read_outline(view), job.keys)
    for fonds, top in read_fonds(view, wanted) if view.audience != PUBLIC else ():
        for unit, _ in top.walk():
            unit.merge_internal_part()
        if found := containers(top):
            printed, name = True, f"labels-{fonds.stem}"
            data = {"archive": archive.name, "fonds": top.first("title"), "sheets": _sheets(found, top, job)}
            yield ExportFile(f"{name}.pdf", typeset("labels.typ", data, job, f"{name}.pdf"))
            yield ExportFile(f"{name}.csv", _table(found, top, job.language))
        elif job.keys:
            job.notify(
                f"{top.first('title')} has no labels: the audience {view.audience} sees no container in it."
            )
    if not printed:
        raise _no_containers(view.audience)
    if view.withheld:
        job.notify(
            "These labels leave out the codes of closed units. For all that is in a box, add --audience staff."
        )
