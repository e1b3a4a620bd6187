"""Reads an archive's description of itself from EAG 2012, or from the older EAG 0.2."""

from faszikel.core.errors import InputError
from faszikel.core.i18n import tr
from faszikel.loaders.agents.control import read_control, read_status
from faszikel.loaders.agents.records import ParsedAgent, add_records, build_authority_record
from faszikel.loaders.agents.xml import (
    attribute,
    children,
    descendants,
    plain_text,
    prose_text,
    read_period,
    withhold_internal,
)
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import ParsedLink, ParsedSource, ReadOptions
from faszikel.loaders.xml import Element, is_in_internal_part, line_number, local_name, parse
from faszikel.ontology.keys import make_key

_WRAPPER_TAGS = frozenset(
    [
        "archguide",
        "identity",
        "desc",
        "repositories",
        "repository",
        "services",
        "techservices",
        "buildinginfo",
        "relations",
    ]
)
_FIELD_BY_TAG = {
    tag: field
    for field, tags in {
        "parallelName": "parform",
        "otherName": "nonpreform repositoryName",
        "agentIdentifier": "otherRepositorId",
        "archiveType": "repositoryType",
        "archiveAddress": "location",
        "archiveStreet": "street",
        "archivePostcode": "postalcode",
        "archiveTown": "municipality municipalityPostalcode",
        "archiveRegion": "firstdem",
        "archiveCountry": "country",
        "archiveTelephone": "telephone",
        "archiveFax": "fax",
        "archiveContactPerson": "directors responsible",
        "agentHistory": "repositorhist repositorfound repositorsup",
        "agentContext": "geogarea",
        "agentStructure": "adminhierarchy",
        "archiveBuildings": "building repositorarea lengthshelf",
        "archiveHoldings": "holdings extent",
        "archiveGuides": "repositorguides",
        "archiveOpeningTimes": "timetable",
        "archiveConditions": "access",
        "archiveAccessibility": "accessibility directions handicapped",
        "archiveResearchServices": "searchroom library internetAccess restorationlab restorationser",
        "archiveReproductionServices": "reproductionser",
        "archivePublicAreas": "recreationalServices",
        "agentNote": "descriptiveNote",
        "recordMaintenance": "notes repositoryRole",
    }.items()
    for tag in tags.split()
}
# Captions say what an answer or a number is about, since EAG says that only by the element's name.
# They become part of the stored text, so they are not translated.
_CAPTIONS = {
    "access": "Open to the public",
    "accessibility": "Accessible with a disability",
    "closing": "Closed",
    "lengthshelf": "Shelving",
    "repositorarea": "Floor area",
    "workPlaces": "Work places",
    "computerPlaces": "Computer places",
    "microfilmPlaces": "Microfilm readers",
    "library": "Library",
    "monographicpub": "Monographs",
    "serialpub": "Serials",
    "internetAccess": "Internet access",
    "restorationlab": "Conservation workshop",
    "restorationser": "Conservation service",
    "reproductionser": "Reproductions",
    "microformser": "Microforms",
    "photographser": "Photographs",
    "digitalser": "Digital copies",
    "photocopyser": "Photocopies",
    "repositorfound": "Founded",
    "repositorsup": "Dissolved",
}
_UNITS_OF_MEASURE = {"linearmetre": " linear metres", "squaremetre": " m²"}


def _read_paragraphs(element: Element) -> list[str]:
    """Return an element's paragraphs, with its answers and numbers after their captions."""
    name, child_elements = local_name(element), children(element)
    if name == "num" and plain_text(element):
        return [plain_text(element) + _UNITS_OF_MEASURE.get(attribute(element, "unit"), "")]
    starts_with_text = bool((element.text or "").strip())
    if name in ("location", "p", "date", "dateRange") or not child_elements or starts_with_text:
        text = prose_text(element)
        paragraphs = [text] if text else []
    else:
        paragraphs = [paragraph for child in child_elements for paragraph in _read_paragraphs(child)]
    caption = _CAPTIONS.get(name, name)
    if answer := attribute(element, "question"):  # EAG's attribute "question" holds the answer, yes or no
        return [f"{caption}: {answer}", *paragraphs]
    if paragraphs and name in _CAPTIONS:
        return [f"{caption}: {', '.join(paragraphs)}"]
    return paragraphs


def _read_name(element: Element, agent: ParsedAgent) -> None:
    """Read a name and the periods in which it was used. Only the first autform is the authorised name."""
    tag = local_name(element)
    periods = [read_period(dates) for dates in children(element, "useDates")]
    name = " ".join((element.text or "").split()) if periods else plain_text(element)
    if tag == "autform":
        agent.add("parallelName" if agent.first("authorisedName") else "authorisedName", name)
    elif name != agent.first("authorisedName"):
        agent.add(_FIELD_BY_TAG[tag], name)
    if name:
        agent.used_names += [(name, period) for period in periods if any(period)]


def _read_element(element: Element, agent: ParsedAgent, source: ParsedSource) -> None:
    """Read an element into its field. An element without a field becomes a labelled note."""
    name, href = local_name(element), attribute(element, "href")
    if name in _WRAPPER_TAGS:
        for child in children(element):
            _read_element(child, agent, source)
    elif name in ("control", "eagheader"):
        read_control(element, agent)
    elif name in ("autform", "parform", "nonpreform", "repositoryName"):
        _read_name(element, agent)
    elif name == "repositorid":
        agent.add("archiveIdentifier", attribute(element, "repositorycode"))
        agent.add("agentIdentifier", plain_text(element))
    elif name in ("email", "webpage"):
        field = "archiveEmail" if name == "email" else "archiveWebsite"
        agent.add(field, (href or plain_text(element)).removeprefix("mailto:"))
    elif name in ("resourceRelation", "eagRelation"):
        role = attribute(element, "resourceRelationType", "eagRelationType")
        if label := plain_text(element) or href:
            agent.links.append(ParsedLink("agentLinks", href, label, role))
    elif name in _FIELD_BY_TAG:
        agent.add(_FIELD_BY_TAG[name], "\n\n".join(_read_paragraphs(element)))
    elif text := "\n\n".join(_read_paragraphs(element)):
        agent.notes.append((name, text))
        source.unmapped[name] += 1


def _read_address_parts(root: Element, agent: ParsedAgent) -> None:
    """Add the parts of the first address, which is for visitors, to their own fields. Portals ask for them."""
    if locations := descendants(root, "location"):
        for child in children(locations[0], "street", "municipalityPostalcode", "firstdem", "country"):
            agent.add(_FIELD_BY_TAG[local_name(child)], plain_text(child))


def read(file: InputFile, options: ReadOptions) -> ParsedSource:
    """Read an EAG file as a source with one authority record, that of the archive."""
    root = parse(file)
    source = ParsedSource(file.name, "EAG")
    agent = ParsedAgent(line_number(root), "CorporateBody", archive=True)
    names = [name for name in descendants(root, "autform") if plain_text(name)]
    if not names:
        raise InputError(
            file.name, tr("The archive has no name; add an autform to its identity."), agent.line
        )
    for control in children(root, "control", "eagheader"):
        read_status(control, agent)
    agent.internal = all(map(is_in_internal_part, names))
    if not agent.internal:
        withhold_internal(root, agent)
    for child in children(root):
        _read_element(child, agent, source)
    _read_address_parts(root, agent)
    if not agent.first("archiveIdentifier"):
        agent.add("archiveIdentifier", agent.first("recordIdentifier"))
    source.title = agent.first("authorisedName")
    source.key = make_key("archive", agent.first("archiveIdentifier") or source.title)
    add_records(source, [build_authority_record(agent)])
    return source
