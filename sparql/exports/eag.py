"""EAG 2012: the archive's description of itself, for Archives Portal Europe."""

import re
from collections.abc import Iterator

from faszikel.core.errors import FaszikelError
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.registry import fields
from faszikel.sparql.exports.archive import DeliveringArchive, read_archive, require
from faszikel.sparql.exports.job import ExportFile, ExportJob
from faszikel.sparql.exports.xml_writer import address, around, document, element, paragraphs

_NAMESPACE = "http://www.archivesportaleurope.net/Portal/profiles/eag_2012/"
_TYPES = {
    "Municipal archives": "kommunal|stadtarchiv|gemeindearchiv|municipal",
    "County/local authority archives": "kreisarchiv|county",
    "National archives": "national|bundesarchiv",
    "Regional archives": "landesarchiv|regional",
    "Church and religious archives": "kirch|church",
    "Private persons and family archives": "familien|family",
    "Business archives": "wirtschaft|business",
    "University and research archives": "hochschul|universit",
    "Media archives": "medien|media",
}
_TOWN = re.compile(r"(?:[A-Z]{1,2}-)?[0-9]{4,5} \D+")
_BARRIERS = re.compile(r"\b(?:nicht|kein\w*|nur|no|not|only|eingeschränkt)\b", re.I)
_NO_BARRIERS = re.compile(r"barrierefrei|rollstuhl|stufenlos|wheelchair|step-free", re.I)
# The schema demands these, so that they are written even when empty.
_EXPECTED = {"address": ("archiveAddress", "archiveTown"), "opening times": ("archiveOpeningTimes",)}


class _Values(dict[str, list[str]]):
    """Each field is taken once; those that are left over go into a note."""

    def each(self, tag: str, *names: str) -> str:
        return "".join(element(tag, text) for name in names for text in self.pop(name, ()))

    def note(self, *names: str) -> str:
        texts = paragraphs(text for name in names for text in self.pop(name, ()))
        return around("descriptiveNote", (element("p", text) for text in texts))

    def text(self, name: str) -> str:
        return " ".join(self.pop(name, ()))


def _location(values: _Values, archive: DeliveringArchive) -> str:
    town, street = (
        f"{values.text('archivePostcode')} {values.text('archiveTown')}".strip(),
        values.text("archiveStreet"),
    )
    if not town:
        lines = [line.strip() for line in re.split("[,\n]", values.text("archiveAddress"))]
        town = next(filter(_TOWN.fullmatch, lines), "")
        street = ", ".join(line for line in (street, *lines) if line and line != town)
    region = values.text("archiveRegion") or archive.state
    parts = (
        element("country", values.text("archiveCountry") or archive.country),
        element("firstdem", region) if region else "",
        element("municipalityPostalcode", town),
        element("street", street) if street else "",
    )
    return around("location", parts, localType="visitors address")


def _repository(values: _Values, archive: DeliveringArchive, language: str) -> Iterator[str]:
    yield element("geogarea", "Europe") + _location(values, archive)
    yield values.each("telephone", "archiveTelephone") + values.each("fax", "archiveFax")
    yield from (element("email", text, href=address(text)) for text in values.pop("archiveEmail", ()))
    yield from (element("webpage", text, href=address(text)) for text in values.pop("archiveWebsite", ()))
    yield around("repositorhist", values.note("agentHistory"))
    yield around("buildinginfo", around("building", values.note("archiveBuildings")))
    yield around("adminhierarchy", values.each("adminunit", "agentStructure"))
    yield around("holdings", values.note("archiveHoldings"))
    yield around("timetable", values.each("opening", "archiveOpeningTimes") or "<opening/>")
    yield f'<access question="yes">{values.each("restaccess", "archiveConditions")}</access>'
    # The schema knows only yes and no, and a wrong yes is the worse mistake.
    text = values.text("archiveAccessibility")
    accessible = _NO_BARRIERS.search(text) and not _BARRIERS.search(text)
    yield element("accessibility", text, question="yes" if accessible else "no")
    services = (
        around("searchroom", around("researchServices", values.note("archiveResearchServices"))),
        around(
            "techservices",
            around("reproductionser", values.note("archiveReproductionServices"), question="yes"),
        ),
        around("recreationalServices", around("otherServices", values.note("archivePublicAreas"))),
    )
    yield around("services", services)
    rest = (f"{fields()[name].labels[language]}: {text}" for name, texts in values.items() for text in texts)
    yield around("descriptiveNote", (element("p", text) for text in rest))


def _control(archive: DeliveringArchive, day: str) -> str:
    event = (
        element("agent", "Faszikel"),
        element("agentType", "machine"),
        element("eventDateTime", day, standardDateTime=day),
        element("eventType", "derived"),
    )
    parts = (
        element("recordId", archive.isil),
        around(
            "maintenanceAgency", [element("agencyCode", archive.isil), element("agencyName", archive.name)]
        ),
        element("maintenanceStatus", "derived"),
        around("maintenanceHistory", around("maintenanceEvent", event)),
    )
    return around("control", parts)


def files(job: ExportJob) -> Iterator[ExportFile]:
    if job.keys:
        raise FaszikelError("The export eag describes the whole archive, and takes no KEY.")
    archive = read_archive(job.view)
    require(job.view, archive.faults(country=True), "eag")
    if lacking := [what for what, names in _EXPECTED.items() if archive.values.keys().isdisjoint(names)]:
        job.notify(
            f"The archive's {' and '.join(lacking)} are left empty. Load its description (ISDIAH) to fill them."
        )
    values = _Values(archive.values)
    for name in ("archiveIdentifier", "recordIdentifier", "agentType"):
        values.pop(name, None)
    values["authorisedName"] = [text for text in values.get("authorisedName", ()) if text != archive.name]
    stated_type = " ".join((archive.settings.sector, *values.get("archiveType", ())))
    identity = (
        element(
            "repositorid", "", countrycode=archive.country, repositorycode=archive.isil.replace("/", "-")
        ),
        element("autform", archive.name),
        values.each("parform", "authorisedName", "parallelName"),
        values.each("nonpreform", "otherName"),
        *(
            element("repositoryType", kind)
            for kind, words in _TYPES.items()
            if re.search(words, stated_type, re.I)
        ),
    )
    described = around(
        "desc", around("repositories", around("repository", _repository(values, archive, job.language)))
    )
    parts = (
        _control(archive, job.view.as_of.isoformat()),
        around("archguide", [around("identity", identity), described]),
    )
    audience = "external" if job.view.audience == PUBLIC else "internal"
    yield ExportFile("eag.xml", document(around("eag", parts, xmlns=_NAMESPACE, audience=audience)))
