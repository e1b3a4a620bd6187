"""A delivery for Archivportal-D, in EAD(DDB) 1.2: the Tektonik, and one Findbuch per fonds."""

import re
from collections.abc import Iterable, Iterator
from functools import partial

from faszikel.catalogue.views.view import View
from faszikel.core.errors import FaszikelError
from faszikel.ontology.headings import fold
from faszikel.sparql.exports.archive import DeliveringArchive, require
from faszikel.sparql.exports.ead.common import (
    EadDelivery,
    components,
    deliverable,
    overview_tree,
    title_of,
    warn_if_internal,
)
from faszikel.sparql.exports.ead.ddb_units import (
    CLASS,
    ENTRY,
    FILE,
    FONDS,
    description,
    other_link,
    rights,
    vocabulary,
)
from faszikel.sparql.exports.ead.delivered_ids import compare_and_remember
from faszikel.sparql.exports.fonds import Fonds, FondsTree, chosen, read_fonds, read_outline
from faszikel.sparql.exports.job import ExportFile, ExportJob
from faszikel.sparql.exports.model import ExportLink, ExportUnit
from faszikel.sparql.exports.xml_writer import element, encode_utf8, safe_url, wrap

__all__ = ["deliverable", "faults", "files", "findbuch", "state_faults", "tektonik"]

FILE_NAME_PATTERN = r"findbuch-[0-9a-f]{20}\.xml"

_SERIES = ("series", "subseries")
_SINGLE = ("file", "subfile", "item", "part")
_OTHER_SECTOR = "Sonstige"
_STATES = (
    *("Baden-Württemberg", "Bayern", "Berlin", "Brandenburg", "Bremen", "Hamburg", "Hessen"),
    *("Mecklenburg-Vorpommern", "Niedersachsen", "Nordrhein-Westfalen", "Rheinland-Pfalz", "Saarland"),
    *("Sachsen", "Sachsen-Anhalt", "Schleswig-Holstein", "Thüringen"),
)


def _term(terms: Iterable[str], text: str) -> str:
    return next((term for term in terms if fold(term) == fold(text)), "")


def _sector(archive: DeliveringArchive) -> str:
    stated = (archive.settings.sector, *archive.values.get("archiveType", ()))
    return next(filter(None, (_term(vocabulary("sector"), text) for text in stated)), "")


def faults(archive: DeliveringArchive) -> list[str]:
    found = archive.faults()
    if archive.settings.sector and not _term(vocabulary("sector"), archive.settings.sector):
        found.append(f"sector in [export] must be one of: {' | '.join(vocabulary('sector'))}")
    return found


def state_faults(archive: DeliveringArchive) -> list[str]:
    if _term(_STATES, archive.state):
        return []
    fault = f"state '{archive.state}' is unknown" if archive.state else "state is missing"
    return [f"{fault}: name one of {', '.join(_STATES)} (outside Germany, export apeead instead)"]


def _repository(archive: DeliveringArchive, links: list[ExportLink]) -> str:
    """Takes the link to the archive's website out of `links`."""
    # In a Tektonik the ISIL must be an xs:ID as well.
    isil = "" if re.search("[:/]", archive.isil) else archive.isil
    inner = element("corpname", archive.name, role=_sector(archive) or _OTHER_SECTOR, id=isil)
    inner += wrap("address", (element("addressline", line) for line in archive.address_lines))
    website = ExportLink("holder", archive.first("archiveWebsite"), "", "")
    if stated := next((link for link in links if link.field == "holder"), None):
        links.remove(website := stated)
    if url := safe_url(website.url):
        inner += element("extref", website.label, xlink_href=url, xlink_role=website.role or "url_archive")
    return wrap("repository", inner)


def _header(delivery: EadDelivery, own_id: str, title: str) -> str:
    eadid = element("eadid", own_id, mainagencycode=delivery.archive.isil)
    return delivery.opening() + eadid + delivery.header_end(title)


def _level(unit: ExportUnit, above: str) -> str:
    """Items stand only within files, and classes only above them."""
    if above in ("file", "item"):
        return "file" if unit.level == above == "file" else "item"
    if unit.level in _SINGLE or not (unit.level or unit.children):
        return "file"
    return "series" if unit.level in _SERIES else "class"


def _findbuch(delivery: EadDelivery, fonds: Fonds, top: ExportUnit) -> Iterator[str]:
    def start(unit: ExportUnit, above: str) -> tuple[str, str]:
        level = _level(unit, above)
        place = FILE if level in ("file", "item") else CLASS
        return level, f'<c level="{level}" id="{delivery.id(unit)}">{description(unit, place, delivery)}'

    own_id = delivery.fonds_id(fonds)
    delivery.add_licences(top)
    yield _header(delivery, own_id, title_of(top))
    # The fonds' own component may hold no rights and no links, so they stand in archdesc.
    links = top.links + [ExportLink("digitalCopy", copy.url, copy.title, copy.role) for copy in top.copies]
    top.links, top.copies = [], []
    yield f'<archdesc level="collection" type="Findbuch"><did>{_repository(delivery.archive, links)}</did>'
    yield from rights(top.values, links)
    yield from (other_link(link, FONDS) for link in links)
    yield f'\n<dsc><c level="collection" id="{own_id}">{description(top, FONDS, delivery)}\n'
    yield from components(top.children, start, "collection")
    yield "</c></dsc></archdesc>\n</ead>\n"


def _tektonik(
    delivery: EadDelivery, outline: FondsTree, root: ExportUnit, entries: dict[ExportUnit, str]
) -> Iterator[str]:
    def start(unit: ExportUnit, above: str) -> tuple[str, str]:
        is_entry = unit in entries or (unit.iri in outline.fonds and not unit.children)
        level, place = ("file", ENTRY) if is_entry else ("class", CLASS)
        return level, f'<c level="{level}" id="{delivery.id(unit)}">{description(unit, place, delivery)}'

    archive, own_id = delivery.archive, delivery.id(root)
    title = root.first("title") or f"{archive.name} (Archivtektonik)"
    yield _header(delivery, own_id, title)
    state = element("repository", "", label=_term(_STATES, archive.state))
    yield f'<archdesc level="collection" type="Tektonik"><did>{state}</did>\n<dsc>'
    yield f'<c level="collection" id="{own_id}"><did>{_repository(archive, root.links)}'
    yield f"{element('unittitle', title)}</did>"
    # Here rights can stand only in front of a link.
    if link := next((link for link in root.links if link.field == "permalink"), None):
        delivery.add_licences(root)
        yield from rights(root.values, root.links)
        yield other_link(link, FONDS._replace(link_role="url_tektonik"))
    yield "\n"
    yield from components(root.children, start, "collection")
    yield "</c></dsc></archdesc>\n</ead>\n"


def findbuch(view: View, iri: str, outline: FondsTree | None = None) -> bytes:
    """The document of one fonds. `outline`, which stays as it is, saves reading that again."""
    delivery = EadDelivery(ExportJob(view))
    require(view, faults(delivery.archive), "ead-ddb")
    wanted = [fonds for fonds in deliverable(outline or read_outline(view)) if fonds.unit.iri == iri]
    for fonds, top in read_fonds(view, wanted):
        delivery.prepare(top)
        return "".join(_findbuch(delivery, fonds, top)).encode("utf-8")
    raise FaszikelError(f"There is no finding aid {iri}.")


def tektonik(view: View) -> bytes:
    delivery = EadDelivery(ExportJob(view))
    require(view, faults(delivery.archive) + state_faults(delivery.archive), "ead-ddb")
    outline = read_outline(view)  # a fresh one, as the Tektonik is made by changing it
    return "".join(_tektonik(delivery, outline, *overview_tree(delivery, outline))).encode("utf-8")


def files(job: ExportJob) -> Iterator[ExportFile]:
    view, delivery = job.view, EadDelivery(job)
    require(view, faults(delivery.archive) + state_faults(delivery.archive), "ead-ddb")
    outline = read_outline(view)
    wanted = [fonds for fonds in chosen(view, outline, job.keys) if not fonds.unit.is_stub]
    delivered: dict[str, str] = {}
    untitled = 0
    for fonds, top in read_fonds(view, wanted):
        delivery.prepare(top)
        own_id = delivery.fonds_id(fonds)
        for unit, depth in top.walk():
            delivered[delivery.id(unit) if depth else own_id] = own_id
            untitled += "title" not in unit.values
        yield ExportFile(f"findbuch-{top.key}.xml", encode_utf8(_findbuch(delivery, fonds, top)))
    root, entries = overview_tree(delivery, outline)
    for unit, _ in root.walk():
        if unit in entries:
            delivered.setdefault(entries[unit], delivery.id(root))
        else:
            delivered[delivery.id(unit)] = delivery.id(root)
    yield ExportFile("tektonik.xml", encode_utf8(_tektonik(delivery, outline, root, entries)))
    warn_if_internal(job)
    if untitled:
        job.notify(f"Units without a title: {untitled:,}. 'faszikel check --profile ead-ddb' lists them.")
    if not _sector(delivery.archive):
        job.notify(
            f"The archive's sector is given as '{_OTHER_SECTOR}'; set sector in [export] of faszikel.toml."
        )
    job.after_writing.append(partial(compare_and_remember, job, "ead-ddb", delivered))
