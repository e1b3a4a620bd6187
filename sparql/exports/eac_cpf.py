"""EAC-CPF 2.0: a record for each provenance body, and for each other agent that has an authority record."""

from collections.abc import Iterable, Iterator

from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.names.bodies import seems_personal
from faszikel.ontology.rdf.namespaces import FZ, GND, PREFIXES, RICO
from faszikel.ontology.registry import fields
from faszikel.sparql.exports.archive import DeliveringArchive, read_archive, require
from faszikel.sparql.exports.fonds import chosen, read_fonds, read_outline
from faszikel.sparql.exports.job import ExportFile, ExportJob
from faszikel.sparql.exports.model import ExportEntity, ExportUnit
from faszikel.sparql.exports.read_units import (
    NodeValues,
    ValuesByNode,
    entity_of,
    field_values,
    in_order,
    one,
    read_graph,
)
from faszikel.sparql.exports.xml_writer import address, around, document, element, paragraphs
from faszikel.sparql.run import select_rows

SUPERSEDES = r"eac-cpf-[0-9a-f]{20}\.xml"

_GNDO = PREFIXES["gndo"]
_TYPES = {"Person": "person", "Family": "family", "CorporateBody": "corporateBody"}
_RELATIONS = {
    "isSuccessorOf": "temporal-earlier",
    "hasSuccessor": "temporal-later",
    "isOrWasSubordinateTo": "hierarchical-parent",
    "hasOrHadSubordinate": "hierarchical-child",
    "isAgentAssociatedWithAgent": "associative",
}
# In the schema's order: a field, the element for all its values, and the one for each.
_TERMS = (
    ("agentFunctions", "functions", "function"),
    ("agentLegalStatus", "legalStatuses", "legalStatus"),
    ("agentSubject", "localDescriptions", "localDescription"),
    ("agentMandates", "mandates", "mandate"),
    ("agentOccupation", "occupations", "occupation"),
)
_PLACES = {"agentPlace": "", "agentBirthPlace": "birth", "agentDeathPlace": "death"}
_PROSE = {
    "agentHistory": "biogHist",
    "agentStructure": "structureOrGenealogy",
    "agentContext": "generalContext",
}
_NAMES = ("authorisedName", "parallelName", "standardisedName", "otherName")
_ELSEWHERE = (*_NAMES, "agentType", "agentGndId", "existDates", "agentLinks", "recordIdentifier")


def _paragraphs(texts: Iterable[str]) -> str:
    return "".join(element("p", text) for text in paragraphs(texts))


def _part(text: str) -> str:
    return element("part", text.strip() or "?")


def _dates(said: NodeValues) -> str:
    begin = one(said, f"{RICO}beginningDate") or one(said, f"{RICO}usedFromDate")
    end = one(said, f"{RICO}endDate") or one(said, f"{RICO}usedToDate")
    if text := one(said, f"{RICO}date"):
        return element("date", text, notBefore=begin, notAfter=end)
    return _range(one(said, f"{RICO}birthDate"), one(said, f"{RICO}deathDate"))


def _range(begin: str, end: str) -> str:
    return around(
        "dateRange", (element(tag, text) for tag, text in (("fromDate", begin), ("toDate", end)) if text)
    )


def _dates_in_gnd(record: NodeValues) -> str:
    begin = one(record, f"{_GNDO}dateOfBirth") or one(record, f"{_GNDO}dateOfEstablishment")
    return _range(begin, one(record, f"{_GNDO}dateOfDeath") or one(record, f"{_GNDO}dateOfTermination"))


def _control(agent: ExportEntity, said: NodeValues, archive: DeliveringArchive, job: ExportJob) -> str:
    day = job.view.as_of.isoformat()
    agency = (element("agencyCode", archive.isil) if archive.isil else "") + element(
        "agencyName", archive.name
    )
    event = element("agent", "Faszikel", agentType="machine") + element(
        "eventDateTime", day, standardDateTime=day
    )
    own_id = one(said, f"{FZ}recordIdentifier").strip() or f"fz-{agent.iri.rpartition('/')[2]}"
    parts = (
        element("recordId", own_id),
        around("maintenanceAgency", agency),
        around("maintenanceHistory", around("maintenanceEvent", event, maintenanceEventType="derived")),
        element("representation", "", href=agent.iri),
    )
    return around("control", parts, maintenanceStatus="derived")


def _identity(agent: ExportEntity, said: NodeValues, graph: ValuesByNode) -> Iterator[str]:
    guessed = "person" if seems_personal(agent.name) else "corporateBody"
    yield element("entityType", "", value=_TYPES.get(agent.kind, guessed))
    dated = [graph.get(iri, {}) for iri in in_order(said.get(f"{RICO}hasOrHadAgentName", ()))]
    periods = {one(name, f"{RICO}textualValue"): around("useDates", _dates(name)) for name in dated}
    main = one(said, f"{FZ}authorisedName") or agent.name
    yield around("nameEntry", [_part(main), periods.get(main, "")], status="authorized", preferredForm="true")
    others = {
        agent.name,
        *agent.variants,
        *periods,
        *(text for name in _NAMES for text in said.get(FZ + name, ())),
    }
    for text in sorted(others - {main, ""}):
        yield around("nameEntry", [_part(text), periods.get(text, "")], status="alternative")
    if agent.gnd:
        yield element("identityId", agent.gnd, localType="GND", valueURI=GND + agent.gnd)


def _description(agent: ExportEntity, said: NodeValues, graph: ValuesByNode, language: str) -> Iterator[str]:
    values = field_values(said, "Agent")
    for name, plural, single in _TERMS:
        yield around(
            plural, (around(single, element("term", text)) for text in paragraphs(values.pop(name, ())))
        )
    places = (
        around("place", [element("placeName", text), element("placeRole", role) if role else ""])
        for name, role in _PLACES.items()
        for text in values.pop(name, ())
    )
    yield around("places", places)
    yield around("existDates", _dates(said) or _dates_in_gnd(graph.get(GND + agent.gnd, {})))
    for name, tag in _PROSE.items():
        yield around(tag, _paragraphs(values.pop(name, ())))
    rest = [
        (fields()[name].labels[language], texts)
        for name, texts in values.items()
        if name not in _ELSEWHERE and not fields()[name].names
    ]
    notes = (graph.get(iri, {}) for iri in in_order(said.get(f"{FZ}labelledNote", ())))
    for label, texts in (*rest, *((one(note, f"{FZ}label"), [one(note, f"{FZ}text")]) for note in notes)):
        yield around("generalContext", [element("head", label), _paragraphs(texts)])


def _relation(kind: str, target_type: str, name: str, url: str, said: NodeValues) -> str:
    target = around("targetEntity", _part(name), targetType=target_type, valueURI=address(url))
    note = around("descriptiveNote", _paragraphs(said.get(f"{FZ}text", ())))
    return around("relation", [target, _dates(said), element("relationType", kind) if kind else "", note])


def _relations(said: NodeValues, graph: ValuesByNode, fonds: Iterable[ExportUnit]) -> Iterator[str]:
    stated = [graph.get(iri, {}) for iri in in_order(said.get(f"{FZ}relation", ()))]
    details = {one(relation, f"{FZ}entity"): relation for relation in stated}
    for property, kind in _RELATIONS.items():
        for iri in sorted(said.get(RICO + property, ())):
            other = entity_of(iri, graph.get(iri, {}))
            if other.name:
                url = GND + other.gnd if other.gnd else iri
                yield _relation(kind, _TYPES.get(other.kind, "agent"), other.name, url, details.get(iri, {}))
    for unit in fonds:
        name = " ".join(filter(None, (unit.first("reference"), unit.first("title"))))
        yield _relation("creatorOf", "resource", name or unit.iri, unit.iri, {})
    for link in (graph.get(iri, {}) for iri in in_order(said.get(f"{FZ}link", ()))):
        url, label, role = (one(link, FZ + name) for name in ("url", "label", "role"))
        yield _relation(role, "resource", label or url, url, {})


def _provenances(job: ExportJob) -> dict[str, list[ExportUnit]]:
    """Each body, to the fonds that hold its records."""
    outline = read_outline(job.view)
    found: dict[str, dict[ExportUnit, None]] = {}
    if job.keys:
        for fonds, top in read_fonds(job.view, chosen(job.view, outline, job.keys)):
            for name in (name for unit, _ in top.walk() for name in unit.names):
                if name.field in ("provenance", "earlierProvenance"):
                    found.setdefault(name.entity.iri, {})[fonds.unit] = None
    else:
        for row in select_rows(job.view, "exports/provenance"):
            found.setdefault(row["agent"], {})[outline.units[row["aid"]]] = None
    return {agent: sorted(units, key=lambda unit: unit.iri) for agent, units in found.items()}


def files(job: ExportJob) -> Iterator[ExportFile]:
    archive = read_archive(job.view)
    require(job.view, [] if archive.name else archive.faults()[:1], "eac-cpf")
    provenances, graph = _provenances(job), read_graph(job.view, ["exports/agents"])
    audience = "external" if job.view.audience == PUBLIC else "internal"
    for iri, said in sorted(graph.items()):
        has_record = f"{FZ}authorisedName" in said and f"{FZ}isArchive" not in said and not job.keys
        agent = entity_of(iri, said)
        if agent.name and (iri in provenances or has_record):
            described = (
                around("identity", _identity(agent, said, graph)),
                around("description", _description(agent, said, graph, job.language)),
                around("relations", _relations(said, graph, provenances.get(iri, ()))),
            )
            parts = (_control(agent, said, archive, job), around("cpfDescription", described))
            markup = around("eac", parts, xmlns="https://archivists.org/ns/eac/v2", audience=audience)
            yield ExportFile(f"eac-cpf-{iri.rpartition('/')[2]}.xml", document(markup))
