"""Reads an archive's description of itself from EAG 2012, or from the older EAG 0.2."""

from faszikel.core.errors import InputError
from faszikel.loaders.agents import xml as text
from faszikel.loaders.agents.records import ParsedAgent, add_records, as_record
from faszikel.loaders.agents.xml import attribute, below, children
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import ParsedLink, ParsedSource, ReadOptions
from faszikel.loaders.xml import Element, local_name, parse
from faszikel.ontology.keys import make_key

_WRAPPERS = frozenset(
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
_FIELDS = {
    element: field
    for field, elements in {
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
    for element in elements.split()
}
# What an answer or a number is about, since EAG says it only by the element's name.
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
_UNITS = {"linearmetre": " linear metres", "squaremetre": " m²"}


def _told(element: Element) -> list[str]:
    """An element's paragraphs, with its answers and numbers under their captions."""
    name, inner = local_name(element), children(element)
    caption, answer = _CAPTIONS.get(name, name), attribute(element, "question")
    if name == "num" and text.words(element):
        return [text.words(element) + _UNITS.get(attribute(element, "unit"), "")]
    plain = name in ("location", "p", "date", "dateRange") or not inner or (element.text or "").strip()
    said = [text.prose(element)] if plain else [found for child in inner for found in _told(child)]
    said = [found for found in said if found]
    if answer:
        return [f"{caption}: {answer}", *said]
    return [f"{caption}: {', '.join(said)}"] if said and name in _CAPTIONS else said


def _read_name(element: Element, agent: ParsedAgent) -> None:
    name = local_name(element)
    used = [text.period(dates) for dates in children(element, "useDates")]
    said = " ".join((element.text or "").split()) if used else text.words(element)
    if name == "autform":
        agent.add("parallelName" if agent.first("authorisedName") else "authorisedName", said)
    elif said != agent.first("authorisedName"):
        agent.add(_FIELDS[name], said)
    agent.used_names += [(said, period) for period in used if said and any(period)]


def _read(element: Element, agent: ParsedAgent, source: ParsedSource) -> None:
    name, href = local_name(element), attribute(element, "href")
    if name in _WRAPPERS:
        for child in children(element):
            _read(child, agent, source)
    elif name in ("control", "eagheader"):
        text.read_control(element, agent)
    elif name in ("autform", "parform", "nonpreform", "repositoryName"):
        _read_name(element, agent)
    elif name == "repositorid":
        agent.add("archiveIdentifier", attribute(element, "repositorycode"))
        agent.add("agentIdentifier", text.words(element))
    elif name in ("email", "webpage"):
        field = "archiveEmail" if name == "email" else "archiveWebsite"
        agent.add(field, (href or text.words(element)).removeprefix("mailto:"))
    elif name in ("resourceRelation", "eagRelation"):
        role = attribute(element, "resourceRelationType", "eagRelationType")
        if label := text.words(element) or href:
            agent.links.append(ParsedLink("agentLinks", href, label, role))
    elif name in _FIELDS:
        agent.add(_FIELDS[name], "\n\n".join(_told(element)))
    elif said := "\n\n".join(_told(element)):
        agent.notes.append((name, said))
        source.unmapped[name] += 1


def _first_address(root: Element, agent: ParsedAgent) -> None:
    """The visitors' address also in its parts, as portals ask for them."""
    for location in below(root, "location")[:1]:
        for part in children(location, "street", "municipalityPostalcode", "firstdem", "country"):
            agent.add(_FIELDS[local_name(part)], text.words(part))


def read(file: InputFile, options: ReadOptions) -> ParsedSource:
    root = parse(file)
    source = ParsedSource(file.name, "EAG")
    agent = ParsedAgent(text.line_number(root), "CorporateBody", archive=True)
    names = [name for name in below(root, "autform") if text.words(name)]
    if not names:
        raise InputError(file.name, "The archive has no name; add an autform to its identity.", agent.line)
    for control in children(root, "control", "eagheader"):
        text.read_status(control, agent)
    agent.internal = all(map(text.is_internal, names))
    if not agent.internal:
        text.withhold_internal(root, agent)
    for child in children(root):
        _read(child, agent, source)
    _first_address(root, agent)
    if not agent.first("archiveIdentifier"):
        agent.add("archiveIdentifier", agent.first("recordIdentifier"))
    source.title = agent.first("authorisedName")
    source.key = make_key("archive", agent.first("archiveIdentifier") or source.title)
    add_records(source, [as_record(agent)])
    return source
