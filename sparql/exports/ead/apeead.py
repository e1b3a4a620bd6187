"""The export `apeead`, for Archives Portal Europe: a finding aid per fonds, and a holdings guide for a Tektonik."""

from collections.abc import Iterator
from functools import partial

from faszikel.ontology.rdf.namespaces import GND
from faszikel.ontology.registry import fields
from faszikel.sparql.exports.archive import raise_if_settings_wrong
from faszikel.sparql.exports.ead.delivered_ids import compare_and_record
from faszikel.sparql.exports.ead.delivery import EadDelivery, build_tektonik_tree, warn_if_internal
from faszikel.sparql.exports.ead.elements import (
    LICENCE_TYPES,
    OMITTED_FIELDS,
    components,
    entity_kind,
    is_web_address,
    labelled_notes,
    origination_label,
    pop_langmaterial,
    texts_without_entity,
    title_or_reference,
    unitdate,
)
from faszikel.sparql.exports.fonds import read_fonds, read_outline, select_fonds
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

_SECTION_TAGS = frozenset(
    "accessrestrict accruals acqinfo altformavail appraisal arrangement bibliography bioghist custodhist fileplan"  # noqa: SIM905
    " originalsloc otherfindaid phystech prefercite processinfo relatedmaterial scopecontent separatedmaterial"
    " userestrict".split()
)
_EAD_LEVELS = {
    name: name for name in ("class", "collection", "file", "fonds", "item", "series", "subfonds", "subseries")
}
_EAD_LEVELS |= dict.fromkeys(("archive", "division", "department", "fondsGroup"), "recordgrp")
# The @type of <unitid> that the portal prescribes, by field.
_UNITID_TYPES = {
    "reference": "call number",
    "formerReference": "former call number",
    "fileReference": "file reference",
}
_ORIGINATION_FIELDS = ("provenance", "earlierProvenance", "creator")
_NAME_TAGS = {
    "Person": "persname",
    "Family": "famname",
    "CorporateBody": "corpname",
    "Agent": "name",
    "Place": "geogname",
}
_PHYSDESC_TAGS = {
    "recordType": "genreform",
    "extent": "extent",
    "dimensions": "dimensions",
    "physicalDescription": "physfacet",
}


def _name_element(name: ExportName) -> str:
    entity = name.entity
    number = GND + entity.gnd if entity.gnd else entity.authority_id
    return element(_NAME_TAGS.get(entity_kind(name), "subject"), name.text, authfilenumber=number)


def _pop_did(unit: ExportUnit, values: dict[str, list[str]], labels: dict[str, str]) -> Iterator[str]:
    """Yield the content of <did>, and remove from `values` each value that it holds."""
    for name, id_type in _UNITID_TYPES.items():
        yield from (element("unitid", text, type=id_type) for text in values.pop(name, ()))
    yield from (element("unitid", text, type=id_type or "ID") for id_type, text in unit.identifiers)
    yield from (f"<unittitle>{escape_with_breaks(text)}</unittitle>" for text in values.pop("title", [""]))
    if values.pop("date", None):
        yield unitdate(unit)
    for origin in unit.names:
        if origin.field in _ORIGINATION_FIELDS and origin.entity.kind not in ("Place", "Concept"):
            yield wrap(
                "origination", _name_element(origin), label=origination_label(origin.field, "", labels)
            )
    for field in _ORIGINATION_FIELDS:
        for text in texts_without_entity(unit, field, values.pop(field, [])):
            yield element("origination", text, label=origination_label(field, "", labels))
    physical = (
        element(tag, text)
        for name, tag in _PHYSDESC_TAGS.items()
        for text in split_paragraphs(values.pop(name, ()))
    )
    yield wrap("physdesc", physical)
    for name, tag in (("material", "materialspec"), ("container", "container"), ("location", "physloc")):
        yield from (element(tag, text) for text in split_paragraphs(values.pop(name, ())))
    yield pop_langmaterial(values)
    for copy in unit.copies:
        title = copy.title or copy.description
        yield element("dao", "", xlink_href=safe_url(copy.url), xlink_title=title, xlink_role=copy.role)


def _tag_and_heading(name: str, has_texts: bool, labels: dict[str, str]) -> tuple[str, str]:
    """Return the element for a field, and a heading unless that element already says which field it is."""
    if name in LICENCE_TYPES:
        return "userestrict", ""
    if name == "permalink" and not has_texts:
        return "otherfindaid", ""
    field = fields()[name]
    own_tag = next((tag for tag in field.ead if tag in _SECTION_TAGS), "")
    heading = "" if own_tag else labels[name]
    if name in ("contains", "alsoContains"):
        return "scopecontent", heading
    general_tag = "accessrestrict" if field.restricts else "odd"
    return own_tag or general_tag, heading


def _field_section(name: str, texts: list[str], links: list[ExportLink], labels: dict[str, str]) -> str:
    """Return a field with its links. A link whose label is a whole paragraph replaces that paragraph."""
    tag, heading = _tag_and_heading(name, bool(texts), labels)
    unwritten_links = list(links)
    if name in LICENCE_TYPES:
        known = {link.url for link in links}
        urls = [text for text in texts if is_web_address(text) and text not in known]
        unwritten_links += [ExportLink(name, url, url, "") for url in urls]
    content = [element("head", heading)] if heading else []
    for text in split_paragraphs(texts):
        if link := next((link for link in unwritten_links if link.label == text), None):
            unwritten_links.remove(link)
            extref = element("extref", link.label, xlink_href=safe_url(link.url), xlink_role=link.role)
            content.append(f"<p>{extref}</p>")
        else:
            content.append(f"<p>{escape_with_breaks(text)}</p>")
    for link in unwritten_links:
        extref = element(
            "extref", "", xlink_href=safe_url(link.url), xlink_role=link.role, xlink_title=link.label
        )
        content.append(f"<p>{extref}</p>")
    return wrap(tag, content, type=LICENCE_TYPES.get(name, ""))


def _component_content(unit: ExportUnit, delivery: EadDelivery, repository: str = "") -> str:
    """Return the markup within a unit's <c> or <archdesc>, without the components below it."""
    labels, registry, values = delivery.labels, fields(), dict(unit.values)
    markup = ["<did>", *_pop_did(unit, values, labels), repository, "</did>"]
    links_by_field: dict[str, list[ExportLink]] = {}
    for link in unit.links:
        links_by_field.setdefault(link.field if link.field in registry else "note", []).append(link)
    index_terms = [
        _name_element(name) for name in unit.names if name.field not in (*_ORIGINATION_FIELDS, "holder")
    ]
    if values.get("holder") == [delivery.archive.name]:
        del values["holder"]
    for name in dict.fromkeys([*values, *links_by_field]):
        field = registry[name]
        texts = [] if name in OMITTED_FIELDS else values.get(name, [])
        if field.names and field.ead and name != "holder":
            tag = _NAME_TAGS.get(field.names, "subject")
            index_terms += [element(tag, text) for text in texts_without_entity(unit, name, texts)]
            texts = []
        if texts or name in links_by_field:
            markup.append(_field_section(name, texts, links_by_field.get(name, []), labels))
    markup += labelled_notes(unit)
    markup.append(wrap("controlaccess", index_terms))
    return "".join(markup)


def _document_markup(
    delivery: EadDelivery, document_id: str, top: ExportUnit, document_type: str
) -> Iterator[str]:
    """Yield a finding aid or the holdings guide, piece by piece."""

    def open_component(unit: ExportUnit, parent_level: str) -> tuple[str, str]:
        level = unit.level or ("class" if unit.children else "file")
        if level in _EAD_LEVELS:
            attributes = f'level="{_EAD_LEVELS[level]}"'
        else:
            attributes = f'level="otherlevel" otherlevel="{level}"'
        return level, f'<c {attributes} id="{delivery.unit_id(unit)}">{_component_content(unit, delivery)}'

    archive = delivery.archive
    eadid = element(
        "eadid",
        document_id,
        countrycode=archive.country,
        mainagencycode=archive.isil,
        identifier=f"{archive.isil}_{document_id}",
    )
    yield delivery.header(eadid, title_or_reference(top))
    address = wrap("address", (element("addressline", line) for line in archive.address_lines))
    delivery.add_default_licences(top)
    yield f'<archdesc level="fonds" type="{document_type}">'
    yield _component_content(top, delivery, wrap("repository", [element("corpname", archive.name), address]))
    if top.children:
        yield '\n<dsc type="othertype">\n'
        yield from components(top.children, open_component, "fonds")
        yield "</dsc>"
    yield "</archdesc>\n</ead>\n"


def files(job: ExportJob) -> Iterator[ExportFile]:
    """Yield the finding aid of each selected fonds. A complete export with a Tektonik also has a holdings guide."""
    view, delivery = job.view, EadDelivery(job)
    raise_if_settings_wrong(view, delivery.archive.find_mistakes(country=True), "apeead")
    outline = read_outline(view)
    selected = [fonds for fonds in select_fonds(view, outline, job.keys) if not fonds.unit.is_stub]
    delivered: dict[str, str] = {}  # the id of each unit's document, by the unit's id
    for fonds, top in read_fonds(view, selected):
        delivery.prepare_tree(top)
        document_id = delivery.fonds_id(fonds)
        for unit, depth in top.walk():
            delivered[delivery.unit_id(unit) if depth else document_id] = document_id
        markup = _document_markup(delivery, document_id, top, "inventory")
        yield ExportFile(f"finding-aid-{top.key}.xml", encode_utf8(markup))
    if any(top.children for top in outline.tops) and not job.keys:
        root, finding_aid_ids = build_tektonik_tree(delivery, outline)
        root.values.setdefault("title", [delivery.archive.name])
        for entry, document_id in finding_aid_ids.items():
            entry.links.append(ExportLink("findingAids", document_id, "", ""))
        markup = _document_markup(delivery, delivery.unit_id(root), root, "holdings_guide")
        yield ExportFile("holdings-guide.xml", encode_utf8(markup))
    warn_if_internal(job)
    job.after_writing.append(partial(compare_and_record, job, "apeead", delivered))
