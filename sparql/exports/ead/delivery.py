"""Prepares a delivery to a portal, in either kind of EAD: its ids, its header, and the trees of units in it."""

import re

from faszikel.core.i18n import tr
from faszikel.ontology.keys import make_key
from faszikel.ontology.registry import fields
from faszikel.sparql.exports.archive import read_archive
from faszikel.sparql.exports.ead.elements import LICENCE_TYPES, is_web_address
from faszikel.sparql.exports.fonds import Fonds, FondsOutline
from faszikel.sparql.exports.internal import is_internal_view
from faszikel.sparql.exports.job import ExportJob
from faszikel.sparql.exports.model import ExportCopy, ExportLink, ExportUnit
from faszikel.sparql.exports.xml_writer import DECLARATION, element, safe_url
from faszikel.sparql.run import select_rows

# A valid xs:ID that cannot collide with one of Faszikel's own ids.
_USABLE_SOURCE_ID = re.compile(r"(?!fz-)[A-Za-z_][A-Za-z0-9_.-]*")
_FIELDS_OF_A_TEKTONIK_ENTRY = ("reference", "title", "date")


class EadDelivery:
    """The settings, labels and ids that all documents of one export share."""

    def __init__(self, job: ExportJob) -> None:
        self.view = job.view
        self.archive = read_archive(job.view)
        self.labels = {name: field.labels[job.language] for name, field in fields().items()}
        self.archive_key = make_key("archive", self.archive.isil)
        self._uses_source_ids = self.archive.settings.source_ids
        self._repeated_ids: set[str] = set()
        if self._uses_source_ids:
            self._repeated_ids = {row["id"] for row in select_rows(job.view, "exports/repeated-ids")}

    def unit_id(self, unit: ExportUnit) -> str:
        """Return the unit's id in the delivery: the source's id if that is wanted and usable, or else Faszikel's."""
        if self._uses_source_ids:
            source_id = unit.first("sourceId")
            is_unique = source_id not in self._repeated_ids and source_id != self.archive.isil
            if is_unique and _USABLE_SOURCE_ID.fullmatch(source_id):
                return source_id
        return f"fz-{unit.key}"

    def fonds_id(self, fonds: Fonds) -> str:
        """Return the id of a fonds' finding aid.

        A group that holds units directly appears twice in the Tektonik, so its finding aid needs a second id.
        """
        return f"fz-{make_key(fonds.unit.key, 'units')}" if fonds.subgroup_iris else self.unit_id(fonds.unit)

    def header(self, eadid: str, title: str) -> str:
        """Return the start of a document, up to the end of <eadheader>. `eadid` is that element's markup.

        EAD(DDB) cannot mark single statements as internal. So a document that is not for the public is marked as
        internal as a whole, which keeps them closed.
        """
        audience = "internal" if is_internal_view(self.view) else "external"
        namespaces = 'xmlns="urn:isbn:1-931666-22-9" xmlns:xlink="http://www.w3.org/1999/xlink"'
        day = self.view.as_of.isoformat()
        return (
            f'{DECLARATION}<ead {namespaces} audience="{audience}">\n<eadheader countryencoding="iso3166-1"'
            ' dateencoding="iso8601" langencoding="iso639-2b" repositoryencoding="iso15511" scriptencoding="iso15924">'
            f"{eadid}<filedesc><titlestmt>{element('titleproper', title)}</titlestmt></filedesc>"
            f"<profiledesc><creation>{element('date', day, normal=day)}</creation></profiledesc></eadheader>\n"
        )

    def prepare_tree(self, top: ExportUnit) -> None:
        """Change a tree of units for EAD.

        This removes the stubs that have no title of their own, turns web addresses into links, and points the links
        within the tree to the new ids.
        """
        units = []
        for unit, _ in top.walk():
            unit.children = [
                child for child in unit.children if not child.is_stub or "anonymised" in child.facts
            ]
            units.append(unit)
        targets = {f"#{unit.first('sourceId')}": unit for unit in units if unit.first("sourceId")}
        for unit in units:
            unit.merge_internal_part()
            _turn_addresses_into_links(unit)
            _turn_invalid_links_into_text(unit)
            if unit.links:
                unit.links = [
                    link._replace(url=f"#{self.unit_id(targets[link.url])}") if link.url in targets else link
                    for link in dict.fromkeys(unit.links)
                ]
            if self.archive.settings.link_units and all(link.field != "permalink" for link in unit.links):
                unit.links.append(ExportLink("permalink", unit.iri, "", ""))

    def add_default_licences(self, top: ExportUnit) -> None:
        """Give a document's top unit the licences from the settings, unless it states its own."""
        settings = self.archive.settings
        defaults = (settings.description_licence, settings.copy_licence)
        for name, text in zip(LICENCE_TYPES, defaults, strict=True):
            if text and name not in top.values and all(link.field != name for link in top.links):
                top.values[name] = [text]


def _turn_addresses_into_links(unit: ExportUnit) -> None:
    """Make links and digital copies of the web addresses that a table gave as text. Other texts stay."""
    for name in ("digitalCopy", "permalink"):
        if texts := unit.values.pop(name, None):
            known = {link.url for link in unit.links} | {copy.url for copy in unit.copies}
            urls = [text for text in texts if is_web_address(text) and text not in known]
            if name == "permalink":
                unit.links += [ExportLink(name, url, "", "") for url in urls]
            else:
                unit.copies += [ExportCopy(url, "", "", "", "") for url in urls]
            if other_texts := [text for text in texts if not is_web_address(text)]:
                unit.values[name] = other_texts


def _turn_invalid_links_into_text(unit: ExportUnit) -> None:
    """Keep as text each link or digital copy whose address EAD cannot hold."""
    for copy in [copy for copy in unit.copies if not safe_url(copy.url)]:
        unit.copies.remove(copy)
        unit.values.setdefault("digitalCopy", []).append(" ".join(filter(None, (copy.title, copy.url))))
    for link in [link for link in unit.links if not safe_url(link.url)]:
        unit.links.remove(link)
        unit.notes.append(("Link", " ".join(filter(None, (link.label, link.url)))))


def warn_if_internal(job: ExportJob) -> None:
    """Say that a delivery for the reading room, for staff or for a future day must not go to a portal."""
    if is_internal_view(job.view):
        job.notify(
            tr(
                "These files are marked as internal. They are not for a portal, and if you load them,"
                " only staff see them."
            )
        )


def deliverable_fonds(outline: FondsOutline) -> list[Fonds]:
    """Return the fonds that get a finding aid in EAD."""
    return [fonds for fonds in outline.fonds.values() if fonds.has_finding_aid and not fonds.unit.is_stub]


def _is_fonds(outline: FondsOutline, unit: ExportUnit) -> bool:
    return unit.iri in outline.fonds and not outline.fonds[unit.iri].subgroup_iris


def build_tektonik_tree(
    delivery: EadDelivery, outline: FondsOutline
) -> tuple[ExportUnit, dict[ExportUnit, str]]:
    """Return one archive with everything below it, and the id of each entry that has a finding aid.

    This changes the units of `outline`.
    """
    finding_aid_ids: dict[ExportUnit, str] = {}
    tops = [top for top in outline.tops if not top.is_stub]
    archives = [top for top in tops if top.level == "archive" and not _is_fonds(outline, top)]
    root = archives[0] if len(archives) == 1 else ExportUnit(f"/{delivery.archive_key}", "archive")
    root.children += [top for top in tops if top is not root]
    for fonds in deliverable_fonds(outline):
        entry = fonds.unit
        if fonds.subgroup_iris:  # a group that holds units directly gets an entry for them below itself
            key = delivery.fonds_id(fonds).removeprefix("fz-")
            entry = ExportUnit(f"/{key}", values=fonds.unit.values)
            fonds.unit.children.append(entry)
        # The other fields are in the finding aid, and a portal would show them twice.
        entry.values = {
            name: entry.values[name] for name in _FIELDS_OF_A_TEKTONIK_ENTRY if name in entry.values
        }
        entry.names, entry.notes, entry.identifiers, entry.links, entry.copies = [], [], [], [], []
        entry.internal_part, entry.level = None, "fonds"
        finding_aid_ids[entry] = delivery.fonds_id(fonds)
    delivery.prepare_tree(root)
    return root, finding_aid_ids
