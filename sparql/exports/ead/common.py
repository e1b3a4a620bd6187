"""What EAD(DDB) and apeEAD share: ids, dates, sections and the tree of components."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache

from faszikel.loaders.ead.unit_builder import STRUCTURAL
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.keys import make_key
from faszikel.ontology.registry import field_index, fields
from faszikel.sparql.exports.archive import read_archive
from faszikel.sparql.exports.fonds import Fonds, FondsTree
from faszikel.sparql.exports.job import ExportJob
from faszikel.sparql.exports.model import ExportCopy, ExportLink, ExportName, ExportUnit
from faszikel.sparql.exports.xml_writer import (
    DECLARATION,
    element,
    escape_text,
    escape_with_breaks,
    format_attributes,
    safe_url,
    split_paragraphs,
)
from faszikel.sparql.run import select_rows

# These are about the source's own tree and ids, for which a delivery has its own.
UNSAID = frozenset({"levelAsStated", "sourceId", "statedParent", "iri"})
LICENCES = {"descriptionLicence": "ead", "copyLicence": "dao"}

# The schemas list the codes that they allow. Any other than these common ones is written as a note.
LANGUAGE_CODES = frozenset(
    "ara chi cze dan dut eng est fin fre fro ger gmh goh grc gre heb hun ita jpn lat lav lit mul nds nor pol"  # noqa: SIM905
    " por roh rum rus slo slv spa swe tur ukr und wen yid".split()
)
SCRIPT_CODES = frozenset({"Arab", "Cyrl", "Grek", "Hebr", "Latf", "Latn"})

_ID = re.compile(r"(?!fz-)[A-Za-z_][A-Za-z0-9_.-]*")
_WEB = re.compile(r"https?://\S+")


class EadDelivery:
    """What all documents of one export have in common."""

    def __init__(self, job: ExportJob) -> None:
        self.view, self.language = job.view, job.language
        self.archive = read_archive(job.view)
        self.labels = {name: field.labels[job.language] for name, field in fields().items()}
        self._repeated = None
        if self.archive.settings.source_ids:
            self._repeated = {row["id"] for row in select_rows(job.view, "exports/repeated-ids")}
        self.own_id = f"fz-{make_key('archive', self.archive.isil)}"

    def id(self, unit: ExportUnit) -> str:
        if self._repeated is not None:
            given = unit.first("sourceId")
            if _ID.fullmatch(given) and given not in self._repeated and given != self.archive.isil:
                return given
        return f"fz-{unit.key}"

    def fonds_id(self, fonds: Fonds) -> str:
        """A group that has units of its own stands in the Tektonik twice."""
        return f"fz-{make_key(fonds.unit.key, 'units')}" if fonds.beside else self.id(fonds.unit)

    def opening(self) -> str:
        """Where EAD(DDB) cannot mark single statements as internal, the mark on the whole keeps them closed."""
        audience = "external" if self.view.audience == PUBLIC else "internal"
        namespaces = 'xmlns="urn:isbn:1-931666-22-9" xmlns:xlink="http://www.w3.org/1999/xlink"'
        return (
            f'{DECLARATION}<ead {namespaces} audience="{audience}">\n<eadheader countryencoding="iso3166-1"'
            ' dateencoding="iso8601" langencoding="iso639-2b" repositoryencoding="iso15511" scriptencoding="iso15924">'
        )

    def header_end(self, title: str) -> str:
        day = self.view.as_of.isoformat()
        return (
            f"<filedesc><titlestmt>{element('titleproper', title)}</titlestmt></filedesc>"
            f"<profiledesc><creation>{element('date', day, normal=day)}</creation></profiledesc></eadheader>\n"
        )

    def prepare(self, top: ExportUnit) -> None:
        """Readies a tree for EAD: without stubs, with addresses as links, and links within it to the new ids."""
        units = []
        for unit, _ in top.walk():
            unit.children = [child for child in unit.children if not child.is_stub]
            units.append(unit)
        inner = {f"#{given}": unit for unit in units if (given := unit.first("sourceId"))}
        for unit in units:
            unit.merge_internal_part()
            _addresses_as_links(unit)
            if unit.links:
                unit.links = [
                    link._replace(url=f"#{self.id(inner[link.url])}") if link.url in inner else link
                    for link in dict.fromkeys(unit.links)
                ]
            if self.archive.settings.link_units and all(link.field != "permalink" for link in unit.links):
                unit.links.append(ExportLink("permalink", unit.iri, "", ""))

    def add_licences(self, top: ExportUnit) -> None:
        settings = self.archive.settings
        for name, text in zip(LICENCES, (settings.description_licence, settings.copy_licence), strict=True):
            if text and name not in top.values and all(link.field != name for link in top.links):
                top.values[name] = [text]


def warn_if_internal(job: ExportJob) -> None:
    if job.view.audience != PUBLIC:
        job.notify(
            "These files are marked as internal: they are not for a portal, and only staff see them if loaded."
        )


def deliverable(outline: FondsTree) -> list[Fonds]:
    """The fonds that have a finding aid in EAD."""
    return [fonds for fonds in outline.fonds.values() if fonds.has_finding_aid and not fonds.unit.is_stub]


def _addresses_as_links(unit: ExportUnit) -> None:
    """A table gives as text what EAD gives as a link. What cannot be a link is kept as text."""
    for name in ("digitalCopy", "permalink"):
        if texts := unit.values.pop(name, None):
            known = {link.url for link in unit.links} | {copy.url for copy in unit.copies}
            urls = [text for text in texts if is_web_address(text) and text not in known]
            if name == "permalink":
                unit.links += [ExportLink(name, url, "", "") for url in urls]
            else:
                unit.copies += [ExportCopy(url, "", "", "", "") for url in urls]
            if rest := [text for text in texts if not is_web_address(text)]:
                unit.values[name] = rest
    for copy in [copy for copy in unit.copies if not safe_url(copy.url)]:
        unit.copies.remove(copy)
        unit.values.setdefault("digitalCopy", []).append(" ".join(filter(None, (copy.title, copy.url))))
    for link in [link for link in unit.links if not safe_url(link.url)]:
        unit.links.remove(link)
        unit.notes.append(("Link", " ".join(filter(None, (link.label, link.url)))))


def is_web_address(text: str) -> bool:
    return bool(_WEB.fullmatch(text) and safe_url(text))


def title_of(unit: ExportUnit) -> str:
    return unit.first("title") or unit.first("reference")


def unitdate(unit: ExportUnit) -> str:
    """@normal has no open ends, and no years beyond 2999."""
    begin, end = unit.facts.get("beginningDate", ""), unit.facts.get("endDate", "")
    normal = ""
    if len(begin) == len(end) == len("2000-01-01") and begin <= end < "3000":
        normal = f' normal="{begin}"' if begin == end else f' normal="{begin}/{end}"'
    return f"<unitdate{normal}>{escape_text(', '.join(unit.values['date']))}</unitdate>"


def section(tag: str, heading: str, texts: Iterable[str], **values: str) -> str:
    head = _head(heading) if heading else ""
    body = "</p><p>".join(map(escape_with_breaks, split_paragraphs(texts)))
    return f"<{tag}{format_attributes(**values) if values else ''}>{head}<p>{body}</p></{tag}>"


@lru_cache(maxsize=1024)
def _head(heading: str) -> str:
    return element("head", heading)


def langmaterial(values: dict[str, list[str]]) -> str:
    """Takes the languages and their known codes out of `values`."""
    found = [values.pop("language", [])]
    for name, known in (("languageCode", LANGUAGE_CODES), ("scriptCode", SCRIPT_CODES)):
        codes = values.pop(name, [])
        found.append([code for code in codes if code in known])
        if others := [code for code in codes if code not in known]:
            values[name] = others
    words, languages, scripts = found
    # The view does not say which code belongs to which word, unless there is only one of each.
    if max(map(len, found)) == 1:
        parts = [
            element("language", "".join(words), langcode="".join(languages), scriptcode="".join(scripts))
        ]
    else:
        parts = [element("language", word) for word in words]
        parts += [element("language", "", langcode=code) for code in languages]
        parts += [element("language", "", scriptcode=code) for code in scripts]
    return f"<langmaterial>{''.join(parts)}</langmaterial>" if parts else ""


def notes(unit: ExportUnit) -> list[str]:
    return [section("odd", _note_heading(label), [text]) for label, text in unit.notes]


@lru_cache(maxsize=4096)
def _note_heading(label: str) -> str:
    """A note must not be taken for a field, as a repository's "address" would be for that of a building."""
    field = field_index().find(label)
    return f"{label} (Notiz)" if field and field.name not in STRUCTURAL and not field.restricts else label


def kind_of(name: ExportName) -> str:
    """The field's word counts, since two finding aids may disagree about one node."""
    stated = fields()[name.field].names
    return stated if stated not in ("", "Agent") else name.entity.kind


def unnamed(unit: ExportUnit, field: str, texts: list[str]) -> list[str]:
    """Those of a field's texts for which the unit has no `ExportName`."""
    named = {name.text for name in unit.names if name.field == field}
    return [text for text in texts if text not in named]


def origination_label(name: ExportName, labels: dict[str, str]) -> str:
    if name.field == "earlierProvenance":
        return "pre"
    return labels["creator"] if name.field == "creator" and not name.role else name.role


def components(
    units: Iterable[ExportUnit], start: Callable[[ExportUnit, str], tuple[str, str]], level: str
) -> Iterator[str]:
    """`start` gets a unit and its parent's level, and gives its own level and its markup without the end tag."""
    for top in units:
        levels = [level]
        for unit, depth in top.walk():
            ends = "</c>\n" * (len(levels) - depth - 1)
            del levels[depth + 1 :]
            own, markup = start(unit, levels[-1])
            levels.append(own)
            yield f"{ends}{markup}\n" if unit.children else ends + markup
        yield "</c>\n" * (len(levels) - 1)


def overview_tree(delivery: EadDelivery, outline: FondsTree) -> tuple[ExportUnit, dict[ExportUnit, str]]:
    """One archive with everything below it; and the entries that have a finding aid, with their ids."""
    entries: dict[ExportUnit, str] = {}
    tops = [top for top in outline.tops if not top.is_stub]
    archives = [top for top in tops if top.level == "archive" and not _is_fonds(outline, top)]
    root = ExportUnit(f"/{delivery.own_id.removeprefix('fz-')}", "archive")
    if len(archives) == 1:
        root = archives[0]
    root.children += [top for top in tops if top is not root]
    for fonds in deliverable(outline):
        entry = unit = fonds.unit
        if fonds.beside:
            entry = ExportUnit(f"/{delivery.fonds_id(fonds).removeprefix('fz-')}", values=dict(unit.values))
            entry.values.pop("sourceId", None)
            unit.children.append(entry)
        # The rest is in its finding aid, and a portal would show it twice.
        entry.values = {
            name: entry.values[name] for name in ("reference", "title", "date") if name in entry.values
        }
        entry.names, entry.notes, entry.identifiers, entry.links, entry.copies = [], [], [], [], []
        entry.internal_part, entry.level = None, "fonds"
        entries[entry] = delivery.fonds_id(fonds)
    delivery.prepare(root)
    return root, entries


def _is_fonds(outline: FondsTree, unit: ExportUnit) -> bool:
    return unit.iri in outline.fonds and not outline.fonds[unit.iri].beside
