"""The export `ead-ddb`: a delivery for Archivportal-D in EAD(DDB) 1.2, with the Tektonik and a Findbuch per fonds."""

import re
from collections.abc import Iterable, Iterator
from functools import partial

from faszikel.catalogue.views.view import View
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import Text, tr
from faszikel.ontology.headings import fold
from faszikel.sparql.exports.archive import DeliveringArchive, raise_if_settings_wrong
from faszikel.sparql.exports.ead.ddb_units import (
    CLASS,
    FILE,
    FONDS,
    TEKTONIK_ENTRY,
    component_content,
    copy_as_link,
    otherfindaid,
    pop_userestrict,
    vocabulary,
)
from faszikel.sparql.exports.ead.delivered_ids import compare_and_record
from faszikel.sparql.exports.ead.delivery import (
    EadDelivery,
    build_tektonik_tree,
    deliverable_fonds,
    warn_if_internal,
)
from faszikel.sparql.exports.ead.elements import components, title_or_reference
from faszikel.sparql.exports.fonds import Fonds, FondsOutline, read_fonds, read_outline, select_fonds
from faszikel.sparql.exports.job import ExportFile, ExportJob
from faszikel.sparql.exports.model import ExportLink, ExportUnit
from faszikel.sparql.exports.xml_writer import element, encode_utf8, safe_url, wrap

__all__ = [
    "build_findbuch",
    "build_tektonik",
    "deliverable_fonds",
    "files",
    "find_setting_mistakes",
    "find_state_mistakes",
]

FILE_NAME_PATTERN = r"findbuch-[0-9a-f]{20}\.xml|tektonik\.xml"

_SERIES_LEVELS = ("series", "subseries")
_FILE_AND_BELOW = ("file", "subfile", "item", "part")
# The schema prescribes these German words.
_OTHER_SECTOR = "Sonstige"
_STATES = (
    *("Baden-Württemberg", "Bayern", "Berlin", "Brandenburg", "Bremen", "Hamburg", "Hessen"),
    *("Mecklenburg-Vorpommern", "Niedersachsen", "Nordrhein-Westfalen", "Rheinland-Pfalz", "Saarland"),
    *("Sachsen", "Sachsen-Anhalt", "Schleswig-Holstein", "Thüringen"),
)


def _find_term(terms: Iterable[str], text: str) -> str:
    """Return the term that the text means, however it is spelled, or an empty text."""
    return next((term for term in terms if fold(term) == fold(text)), "")


def _sector(archive: DeliveringArchive) -> str:
    """Return the archive's sector, from the settings or else from its description. Empty if neither has one."""
    stated = (archive.settings.sector, *archive.values.get("archiveType", ()))
    return next(filter(None, (_find_term(vocabulary("sector"), text) for text in stated)), "")


def find_setting_mistakes(archive: DeliveringArchive) -> list[Text]:
    """Return the mistakes in the settings that prevent a Findbuch."""
    mistakes = archive.find_mistakes()
    if archive.settings.sector and not _find_term(vocabulary("sector"), archive.settings.sector):
        sectors = " | ".join(vocabulary("sector"))
        mistakes.append(tr("sector in [export] must be one of: {sectors}", sectors=sectors))
    return mistakes


def find_state_mistakes(archive: DeliveringArchive) -> list[Text]:
    """Return the mistake in the setting `state`, if there is one. Only the Tektonik needs that setting."""
    if _find_term(_STATES, archive.state):
        return []
    states = ", ".join(_STATES)
    if not archive.state:
        return [
            tr(
                "state is missing: name one of {states} (outside Germany, export apeead instead)",
                states=states,
            )
        ]
    return [
        tr(
            "state '{state}' is unknown: name one of {states} (outside Germany, export apeead instead)",
            state=archive.state,
            states=states,
        )
    ]


def _repository(archive: DeliveringArchive, links: list[ExportLink]) -> str:
    """Return the <repository>. If `links` has a link to the archive's website, it is removed and used here."""
    # In a Tektonik the ISIL must also be a valid xs:ID.
    isil = "" if re.search("[:/]", archive.isil) else archive.isil
    content = element("corpname", archive.name, role=_sector(archive) or _OTHER_SECTOR, id=isil)
    content += wrap("address", (element("addressline", line) for line in archive.address_lines))
    if website := next((link for link in links if link.field == "holder"), None):
        links.remove(website)
    else:
        website = ExportLink("holder", archive.first("archiveWebsite"), "", "")
    if url := safe_url(website.url):
        content += element("extref", website.label, xlink_href=url, xlink_role=website.role or "url_archive")
    return wrap("repository", content)


def _header(delivery: EadDelivery, document_id: str, title: str) -> str:
    return delivery.header(element("eadid", document_id, mainagencycode=delivery.archive.isil), title)


def _ddb_level(unit: ExportUnit, parent_level: str) -> str:
    """Return a unit's level in a Findbuch. There, items may stand only within files, and classes only above them."""
    if parent_level in ("file", "item"):
        return "file" if unit.level == parent_level == "file" else "item"
    is_leaf_without_level = not unit.level and not unit.children
    if unit.level in _FILE_AND_BELOW or is_leaf_without_level:
        return "file"
    return "series" if unit.level in _SERIES_LEVELS else "class"


def _findbuch_markup(delivery: EadDelivery, fonds: Fonds, top: ExportUnit) -> Iterator[str]:
    """Yield the Findbuch of one fonds, piece by piece."""

    def open_component(unit: ExportUnit, parent_level: str) -> tuple[str, str]:
        level = _ddb_level(unit, parent_level)
        content = component_content(unit, FILE if level in ("file", "item") else CLASS, delivery)
        return level, f'<c level="{level}" id="{delivery.unit_id(unit)}">{content}'

    document_id = delivery.fonds_id(fonds)
    delivery.add_default_licences(top)
    yield _header(delivery, document_id, title_or_reference(top))
    # The fonds' own component may hold no rights and no links, so they go into <archdesc>.
    links = top.links + [copy_as_link(copy) for copy in top.copies]
    top.links, top.copies = [], []
    yield f'<archdesc level="collection" type="Findbuch"><did>{_repository(delivery.archive, links)}</did>'
    yield from pop_userestrict(top.values, links)
    yield from (otherfindaid(link, FONDS) for link in links)
    yield f'\n<dsc><c level="collection" id="{document_id}">{component_content(top, FONDS, delivery)}\n'
    yield from components(top.children, open_component, "collection")
    yield "</c></dsc></archdesc>\n</ead>\n"


def _tektonik_markup(
    delivery: EadDelivery, outline: FondsOutline, root: ExportUnit, finding_aid_ids: dict[ExportUnit, str]
) -> Iterator[str]:
    """Yield the Tektonik, piece by piece."""

    def open_component(unit: ExportUnit, parent_level: str) -> tuple[str, str]:
        is_fonds = unit in finding_aid_ids or (unit.iri in outline.fonds and not unit.children)
        level, allowed = ("file", TEKTONIK_ENTRY) if is_fonds else ("class", CLASS)
        content = component_content(unit, allowed, delivery)
        return level, f'<c level="{level}" id="{delivery.unit_id(unit)}">{content}'

    archive, document_id = delivery.archive, delivery.unit_id(root)
    # The portal's own word for this document, which is the same in every language.
    title = root.first("title") or f"{archive.name} (Archivtektonik)"
    yield _header(delivery, document_id, title)
    state = element("repository", "", label=_find_term(_STATES, archive.state))
    yield f'<archdesc level="collection" type="Tektonik"><did>{state}</did>\n<dsc>'
    yield f'<c level="collection" id="{document_id}"><did>{_repository(archive, root.links)}'
    yield f"{element('unittitle', title)}</did>"
    # Here the schema allows rights only before a link.
    if link := next((link for link in root.links if link.field == "permalink"), None):
        delivery.add_default_licences(root)
        yield from pop_userestrict(root.values, root.links)
        yield otherfindaid(link, FONDS._replace(link_role="url_tektonik"))
    yield "\n"
    yield from components(root.children, open_component, "collection")
    yield "</c></dsc></archdesc>\n</ead>\n"


def build_findbuch(view: View, iri: str, outline: FondsOutline | None = None) -> bytes:
    """Return the Findbuch of one fonds. Pass the view's `outline` to save reading it again; it is not changed."""
    delivery = EadDelivery(ExportJob(view))
    raise_if_settings_wrong(view, find_setting_mistakes(delivery.archive), "ead-ddb")
    selected = [fonds for fonds in deliverable_fonds(outline or read_outline(view)) if fonds.unit.iri == iri]
    for fonds, top in read_fonds(view, selected):
        delivery.prepare_tree(top)
        return "".join(_findbuch_markup(delivery, fonds, top)).encode("utf-8")
    raise FaszikelError(tr("There is no finding aid {iri}.", iri=iri))


def build_tektonik(view: View) -> bytes:
    """Return the Tektonik of the whole view."""
    delivery = EadDelivery(ExportJob(view))
    raise_if_settings_wrong(
        view, find_setting_mistakes(delivery.archive) + find_state_mistakes(delivery.archive), "ead-ddb"
    )
    outline = read_outline(view)  # never a shared outline, because building the Tektonik changes it
    root, finding_aid_ids = build_tektonik_tree(delivery, outline)
    return "".join(_tektonik_markup(delivery, outline, root, finding_aid_ids)).encode("utf-8")


def files(job: ExportJob) -> Iterator[ExportFile]:
    """Yield the Findbuch of each selected fonds, and then the Tektonik."""
    view, delivery = job.view, EadDelivery(job)
    raise_if_settings_wrong(
        view, find_setting_mistakes(delivery.archive) + find_state_mistakes(delivery.archive), "ead-ddb"
    )
    outline = read_outline(view)
    selected = [fonds for fonds in select_fonds(view, outline, job.keys) if not fonds.unit.is_stub]
    delivered: dict[str, str] = {}  # the id of each unit's document, by the unit's id
    untitled_count = 0
    for fonds, top in read_fonds(view, selected):
        delivery.prepare_tree(top)
        document_id = delivery.fonds_id(fonds)
        for unit, depth in top.walk():
            delivered[delivery.unit_id(unit) if depth else document_id] = document_id
            untitled_count += "title" not in unit.values
        yield ExportFile(f"findbuch-{top.key}.xml", encode_utf8(_findbuch_markup(delivery, fonds, top)))
    root, finding_aid_ids = build_tektonik_tree(delivery, outline)
    tektonik_id = delivery.unit_id(root)
    for unit, _ in root.walk():
        if unit in finding_aid_ids:
            delivered.setdefault(finding_aid_ids[unit], tektonik_id)
        else:
            delivered[delivery.unit_id(unit)] = tektonik_id
    yield ExportFile("tektonik.xml", encode_utf8(_tektonik_markup(delivery, outline, root, finding_aid_ids)))
    warn_if_internal(job)
    if untitled_count:
        job.notify(
            tr(
                "Units without a title: {count:,}. 'faszikel check --profile ead-ddb' lists them.",
                count=untitled_count,
            )
        )
    if not _sector(delivery.archive):
        job.notify(
            tr(
                "The archive's sector is given as '{sector}'; set sector in [export] of faszikel.toml.",
                sector=_OTHER_SECTOR,
            )
        )
    job.after_writing.append(partial(compare_and_record, job, "ead-ddb", delivered))
