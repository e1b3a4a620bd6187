"""The export `beacon`: a list of GND ids, by which other sites link to the units that name each of them."""

from collections import Counter
from collections.abc import Iterator, Sequence

from faszikel.catalogue.views.view import View
from faszikel.ontology.rdf.namespaces import GND
from faszikel.sparql.exports.archive import read_archive
from faszikel.sparql.exports.fonds import read_fonds, read_outline, select_fonds
from faszikel.sparql.exports.internal import is_internal_view
from faszikel.sparql.exports.job import ExportFile, ExportJob
from faszikel.sparql.run import select_rows

FILE_NAME_PATTERN = r"beacon\.txt"

# The file has no language, and programs read its header.
_INTERNAL_NOTE = "INTERNAL, not for publication"


def _count_units_by_gnd_id(view: View, keys: Sequence[str]) -> Counter[str]:
    if not keys:
        rows = (row for row in select_rows(view, "exports/beacon") if row["gnd"].startswith(GND))
        return Counter({row["gnd"].removeprefix(GND): int(row["units"]) for row in rows})
    counts = Counter[str]()
    for _, top in read_fonds(view, select_fonds(view, read_outline(view), keys)):
        for unit, _ in top.walk():
            names = unit.names + (unit.internal_part.names if unit.internal_part else [])
            counts.update({name.entity.gnd for name in names} - {""})
    return counts


def build_beacon(view: View, keys: Sequence[str] = ()) -> bytes:
    """Return the BEACON file for the fonds that the keys name, or for the whole view."""
    archive = read_archive(view)
    header = {
        "FORMAT": "BEACON",
        "PREFIX": GND,
        "TARGET": f"{view.base}gnd/{{ID}}",
        "FEED": f"{view.base}beacon.txt",
        "HOMEPAGE": view.base,
        "DESCRIPTION": _INTERNAL_NOTE if is_internal_view(view) else "",
        "NAME": archive.name,
        "INSTITUTION": archive.name,
        "ISIL": archive.isil,
        "CONTACT": archive.first("archiveEmail"),
        "TIMESTAMP": view.as_of.isoformat(),
    }
    lines = [f"#{name}: {' '.join(text.split())}" for name, text in header.items() if text]
    lines += ["", *(f"{gnd}|{count}" for gnd, count in sorted(_count_units_by_gnd_id(view, keys).items()))]
    return "".join(f"{line}\n" for line in lines).encode("utf-8")


def files(job: ExportJob) -> Iterator[ExportFile]:
    """Yield beacon.txt."""
    yield ExportFile("beacon.txt", build_beacon(job.view, job.keys))
