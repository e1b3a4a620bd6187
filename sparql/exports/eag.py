"""The export `eag`: the archive's description of itself in EAG 2012, for Archives Portal Europe."""

import re
from collections.abc import Iterator

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr
from faszikel.ontology.registry import fields
from faszikel.sparql.exports.archive import DeliveringArchive, raise_if_settings_wrong, read_archive
from faszikel.sparql.exports.internal import is_internal_view
from faszikel.sparql.exports.job import ExportFile, ExportJob
from faszikel.sparql.exports.xml_writer import element, indent_document, safe_url, split_paragraphs, wrap

FILE_NAME_PATTERN = r"eag\.xml"

_NAMESPACE = "http://www.archivesportaleurope.net/Portal/profiles/eag_2012/"
# The schema's types of archive, each with the words that suggest it.
_REPOSITORY_TYPES = {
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
_POSTCODE_AND_TOWN = re.compile(r"(?:[A-Z]{1,2}-)?[0-9]{4,5} \D+")
_NEGATION_OR_LIMIT = re.compile(r"\b(?:nicht|kein\w*|nur|no|not|only|eingeschränkt)\b", re.I)
_ACCESSIBLE = re.compile(r"barrierefrei|rollstuhl|stufenlos|wheelchair|step-free", re.I)


class _UnwrittenValues(dict[str, list[str]]):
    """The archive's values by field name. Each method removes the fields it uses; the rest go into a note."""

    def pop_elements(self, tag: str, *names: str) -> str:
        """Return an element for each value of the fields."""
        return "".join(element(tag, text) for name in names for text in self.pop(name, ()))

    def pop_note(self, *names: str) -> str:
        """Return one <descriptiveNote> with the paragraphs of the fields."""
        texts = split_paragraphs(text for name in names for text in self.pop(name, ()))
        return wrap("descriptiveNote", (element("p", text) for text in texts))

    def pop_text(self, name: str) -> str:
        """Return the values of a field as one plain text."""
        return " ".join(self.pop(name, ()))


def _location(values: _UnwrittenValues, archive: DeliveringArchive) -> str:
    """Return the <location>. Without a field for the town, the town is looked for in the whole address."""
    town = f"{values.pop_text('archivePostcode')} {values.pop_text('archiveTown')}".strip()
    street = values.pop_text("archiveStreet")
    if not town:
        lines = [line.strip() for line in re.split("[,\n]", values.pop_text("archiveAddress"))]
        town = next(filter(_POSTCODE_AND_TOWN.fullmatch, lines), "")
        street = ", ".join(line for line in (street, *lines) if line and line != town)
    region = values.pop_text("archiveRegion") or archive.state
    parts = (
        element("country", values.pop_text("archiveCountry") or archive.country),
        element("firstdem", region) if region else "",
        element("municipalityPostalcode", town),
        element("street", street) if street else "",
    )
    return wrap("location", parts, localType="visitors address")


def _repository(values: _UnwrittenValues, archive: DeliveringArchive, language: str) -> Iterator[str]:
    """Yield the content of <repository>, in the schema's order."""
    yield element("geogarea", "Europe") + _location(values, archive)
    yield values.pop_elements("telephone", "archiveTelephone") + values.pop_elements("fax", "archiveFax")
    yield from (element("email", text, href=safe_url(text)) for text in values.pop("archiveEmail", ()))
    yield from (element("webpage", text, href=safe_url(text)) for text in values.pop("archiveWebsite", ()))
    yield wrap("repositorhist", values.pop_note("agentHistory"))
    yield wrap("buildinginfo", wrap("building", values.pop_note("archiveBuildings")))
    yield wrap("adminhierarchy", values.pop_elements("adminunit", "agentStructure"))
    yield wrap("holdings", values.pop_note("archiveHoldings"))
    yield wrap("timetable", values.pop_elements("opening", "archiveOpeningTimes") or "<opening/>")
    yield f'<access question="yes">{values.pop_elements("restaccess", "archiveConditions")}</access>'
    # The schema knows only yes and no, and a wrong yes is the worse mistake.
    text = values.pop_text("archiveAccessibility")
    is_accessible = _ACCESSIBLE.search(text) and not _NEGATION_OR_LIMIT.search(text)
    yield element("accessibility", text, question="yes" if is_accessible else "no")
    services = (
        wrap("searchroom", wrap("researchServices", values.pop_note("archiveResearchServices"))),
        wrap(
            "techservices",
            wrap("reproductionser", values.pop_note("archiveReproductionServices"), question="yes"),
        ),
        wrap("recreationalServices", wrap("otherServices", values.pop_note("archivePublicAreas"))),
    )
    yield wrap("services", services)
    rest = (f"{fields()[name].labels[language]}: {text}" for name, texts in values.items() for text in texts)
    yield wrap("descriptiveNote", (element("p", text) for text in rest))


def _control(archive: DeliveringArchive, day: str) -> str:
    """Return <control>, which says who made the record and when."""
    event = (
        element("agent", "Faszikel"),
        element("agentType", "machine"),
        element("eventDateTime", day, standardDateTime=day),
        element("eventType", "derived"),
    )
    parts = (
        element("recordId", archive.isil),
        wrap("maintenanceAgency", [element("agencyCode", archive.isil), element("agencyName", archive.name)]),
        element("maintenanceStatus", "derived"),
        wrap("maintenanceHistory", wrap("maintenanceEvent", event)),
    )
    return wrap("control", parts)


def _notify_of_empty_elements(archive: DeliveringArchive, job: ExportJob) -> None:
    """Say if the address or the opening times are unknown. The schema demands both, so they are written empty."""
    has_address = "archiveAddress" in archive.values or "archiveTown" in archive.values
    has_opening_times = "archiveOpeningTimes" in archive.values
    if not has_address and not has_opening_times:
        job.notify(
            tr(
                "The archive's address and opening times are left empty. Load its description (ISDIAH) to fill them."
            )
        )
    elif not has_address:
        job.notify(tr("The archive's address is left empty. Load its description (ISDIAH) to fill it."))
    elif not has_opening_times:
        job.notify(
            tr("The archive's opening times are left empty. Load its description (ISDIAH) to fill them.")
        )


def files(job: ExportJob) -> Iterator[ExportFile]:
    """Yield eag.xml."""
    if job.keys:
        raise FaszikelError(tr("The export eag describes the whole archive, and takes no KEY."))
    archive = read_archive(job.view)
    raise_if_settings_wrong(job.view, archive.find_mistakes(country=True), "eag")
    _notify_of_empty_elements(archive, job)
    values = _UnwrittenValues(archive.values)
    for name in ("archiveIdentifier", "recordIdentifier", "agentType"):
        values.pop(name, None)
    values["authorisedName"] = [text for text in values.get("authorisedName", ()) if text != archive.name]
    stated_type = " ".join((archive.settings.sector, *values.get("archiveType", ())))
    identity = (
        element(
            "repositorid", "", countrycode=archive.country, repositorycode=archive.isil.replace("/", "-")
        ),
        element("autform", archive.name),
        values.pop_elements("parform", "authorisedName", "parallelName"),
        values.pop_elements("nonpreform", "otherName"),
        *(
            element("repositoryType", kind)
            for kind, words in _REPOSITORY_TYPES.items()
            if re.search(words, stated_type, re.I)
        ),
    )
    description = wrap(
        "desc", wrap("repositories", wrap("repository", _repository(values, archive, job.language)))
    )
    parts = (
        _control(archive, job.view.as_of.isoformat()),
        wrap("archguide", [wrap("identity", identity), description]),
    )
    audience = "internal" if is_internal_view(job.view) else "external"
    yield ExportFile("eag.xml", indent_document(wrap("eag", parts, xmlns=_NAMESPACE, audience=audience)))
