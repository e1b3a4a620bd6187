"""apeEAD, for Archives Portal Europe: one finding aid per fonds, and a holdings guide where there is a Tektonik."""

from collections.abc import Iterator
from functools import partial

from faszikel.ontology.rdf.namespaces import GND
from faszikel.ontology.registry import fields
from faszikel.sparql.exports.archive import require
from faszikel.sparql.exports.ead.common import (
    LICENCES,
    UNSAID,
    EadDelivery,
    components,
    is_web_address,
    kind_of,
    langmaterial,
    notes,
    origination_label,
    overview_tree,
    title_of,
    unitdate,
    unnamed,
    warn_if_internal,
)
from faszikel.sparql.exports.ead.delivered_ids import compare_and_remember
from faszikel.sparql.exports.fonds import chosen, read_fonds, read_outline
from faszikel.sparql.exports.job import ExportFile, ExportJob
from faszikel.sparql.exports.model import ExportLink, ExportName, ExportUnit
from faszikel.sparql.exports.xml_writer import (
    element,
    encode_utf8,
    escape_with_breaks,
    safe_url,
    split_paragraphs,
    wrap,
)

FILE_NAME_PATTERN = r"finding-aid-[0-9a-f]{20}\.xml|holdings-guide\.xml"

_SECTIONS = frozenset(
    "accessrestrict accruals acqinfo altformavail appraisal arrangement bibliography bioghist custodhist fileplan"  # noqa: SIM905
    " originalsloc otherfindaid phystech prefercite processinfo relatedmaterial scopecontent separatedmaterial"
    " userestrict".split()
)
_LEVELS = {
    name: name for name in ("class", "collection", "file", "fonds", "item", "series", "subfonds", "subseries")
}
_LEVELS |= dict.fromkeys(("archive", "division", "department", "fondsGroup"), "recordgrp")
_IDS = {
    "reference": "call number",
    "formerReference": "former call number",
    "fileReference": "file reference",
}
_ORIGINS = {"provenance": "", "earlierProvenance": "pre"}
_TERMS = {
    "Person": "persname",
    "Family": "famname",
    "CorporateBody": "corpname",
    "Agent": "name",
    "Place": "geogname",
}
_PHYSICAL = {
    "recordType": "genreform",
    "extent": "extent",
    "dimensions": "dimensions",
    "physicalDescription": "physfacet",
}


def _term(name: ExportName) -> str:
    entity = name.entity
    number = GND + entity.gnd if entity.gnd else entity.authority_id
    return element(_TERMS.get(kind_of(name), "subject"), name.text, authfilenumber=number)


def _extref(link: ExportLink) -> str:
    return f"<p>{element('extref', link.label, xlink_href=safe_url(link.url), xlink_role=link.role)}</p>"


def _did(unit: ExportUnit, values: dict[str, list[str]], labels: dict[str, str]) -> Iterator[str]:
    """Takes what it writes out of `values`."""
    for name, kind in _IDS.items():
        yield from (element("unitid", text, type=kind) for text in values.pop(name, ()))
    yield from (element("unitid", text, type=kind or "ID") for kind, text in unit.identifiers)
    yield from (f"<unittitle>{escape_with_breaks(text)}</unittitle>" for text in values.pop("title", [""]))
    if values.pop("date", None):
        yield unitdate(unit)
    origins = {**_ORIGINS, "creator": labels["creator"]}
    for origin in unit.names:
        if origin.field in origins and origin.entity.kind not in ("Place", "Concept"):
            yield wrap(
                "origination", _term(origin), label=origination_label(origin._replace(role=""), labels)
            )
    for field, label in origins.items():
        yield from (
            element("origination", text, label=label) for text in unnamed(unit, field, values.pop(field, []))
        )
    physical = (
        element(tag, text)
        for name, tag in _PHYSICAL.items()
        for text in split_paragraphs(values.pop(name, ()))
    )
    yield wrap("physdesc", physical)
    for name, tag in (("material", "materialspec"), ("container", "container"), ("location", "physloc")):
        yield from (element(tag, text) for text in split_paragraphs(values.pop(name, ())))
    yield langmaterial(values)
    for copy in unit.copies:
        title = copy.title or copy.description
        yield element("dao", "", xlink_href=safe_url(copy.url), xlink_title=title, xlink_role=copy.role)


def _section(name: str, texts: list[str], links: list[ExportLink], labels: dict[str, str]) -> str:
    """A field with its links. One whose text is a whole paragraph takes that paragraph's place."""
    field = fields()[name]
    tag = next((tag for tag in field.ead if tag in _SECTIONS), "")
    heading, kind = "" if tag else labels[name], LICENCES.get(name, "")
    if kind:
        tag, heading = "userestrict", ""
        known = {link.url for link in links}
        links = links + [
            ExportLink(name, text, text, "") for text in texts if is_web_address(text) and text not in known
        ]
    elif name in ("contains", "alsoContains"):
        tag = "scopecontent"
    elif name == "permalink" and not texts:
        tag, heading = "otherfindaid", ""
    tag = tag or ("accessrestrict" if field.restricts else "odd")
    head, waiting, body = element("head", heading) if heading else "", list(links), []
    for text in split_paragraphs(texts):
        if link := next((link for link in waiting if link.label == text), None):
            waiting.remove(link)
        body.append(_extref(link) if link else f"<p>{escape_with_breaks(text)}</p>")
    for link in waiting:
        said = {"xlink_href": safe_url(link.url), "xlink_role": link.role, "xlink_title": link.label}
        body.append(f"<p>{element('extref', '', **said)}</p>")
    return wrap(tag, [head, *body], type=kind)


def _description(unit: ExportUnit, delivery: EadDelivery, repository: str = "") -> str:
    labels, registry, values = delivery.labels, fields(), dict(unit.values)
    out = ["<did>", *_did(unit, values, labels), repository, "</did>"]
    links: dict[str, list[ExportLink]] = {}
    for link in unit.links:
        links.setdefault(link.field if link.field in registry else "note", []).append(link)
    terms = [_term(name) for name in unit.names if name.field not in (*_ORIGINS, "creator", "holder")]
    if values.get("holder") == [delivery.archive.name]:
        del values["holder"]
    for name in dict.fromkeys([*values, *links]):
        field, texts = registry[name], [] if name in UNSAID else values.get(name, [])
        if field.names and field.ead and name != "holder":
            terms += [
                element(_TERMS.get(field.names, "subject"), text) for text in unnamed(unit, name, texts)
            ]
            texts = []
        if texts or name in links:
            out.append(_section(name, texts, links.get(name, []), labels))
    out += notes(unit)
    out.append(wrap("controlaccess", terms))
    return "".join(out)


def _document(delivery: EadDelivery, own_id: str, top: ExportUnit, kind: str) -> Iterator[str]:
    def start(unit: ExportUnit, above: str) -> tuple[str, str]:
        level = unit.level or ("class" if unit.children else "file")
        stated = (
            f'level="{_LEVELS[level]}"' if level in _LEVELS else f'level="otherlevel" otherlevel="{level}"'
        )
        return level, f'<c {stated} id="{delivery.id(unit)}">{_description(unit, delivery)}'

    archive = delivery.archive
    codes = {
        "countrycode": archive.country,
        "mainagencycode": archive.isil,
        "identifier": f"{archive.isil}_{own_id}",
    }
    yield delivery.opening() + element("eadid", own_id, **codes) + delivery.header_end(title_of(top))
    lines = wrap("address", (element("addressline", line) for line in archive.address_lines))
    delivery.add_licences(top)
    yield f'<archdesc level="fonds" type="{kind}">'
    yield _description(top, delivery, wrap("repository", [element("corpname", archive.name), lines]))
    if top.children:
        yield '\n<dsc type="othertype">\n'
        yield from components(top.children, start, "fonds")
        yield "</dsc>"
    yield "</archdesc>\n</ead>\n"


def files(job: ExportJob) -> Iterator[ExportFile]:
    view, delivery = job.view, EadDelivery(job)
    require(view, delivery.archive.faults(country=True), "apeead")
    outline = read_outline(view)
    wanted = [fonds for fonds in chosen(view, outline, job.keys) if not fonds.unit.is_stub]
    delivered: dict[str, str] = {}
    for fonds, top in read_fonds(view, wanted):
        delivery.prepare(top)
        own_id = delivery.fonds_id(fonds)
        delivered |= {delivery.id(unit) if depth else own_id: own_id for unit, depth in top.walk()}
        yield ExportFile(
            f"finding-aid-{top.key}.xml", encode_utf8(_document(delivery, own_id, top, "inventory"))
        )
    if any(top.children for top in outline.tops) and not job.keys:
        root, entries = overview_tree(delivery, outline)
        root.values.setdefault("title", [delivery.archive.name])
        for entry, own_id in entries.items():
            entry.links.append(ExportLink("findingAids", own_id, "", ""))
        yield ExportFile(
            "holdings-guide.xml", encode_utf8(_document(delivery, delivery.id(root), root, "holdings_guide"))
        )
    warn_if_internal(job)
    job.after_writing.append(partial(compare_and_remember, job, "apeead", delivered))
