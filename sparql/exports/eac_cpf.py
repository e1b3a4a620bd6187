"""The export `eac-cpf`: an EAC-CPF 2.0 record for each provenance body, and each agent with an authority record."""

from collections.abc import Iterable, Iterator

from faszikel.ontology.names.bodies import seems_personal
from faszikel.ontology.rdf.namespaces import FZ, GND, PREFIXES, RICO
from faszikel.ontology.registry import fields
from faszikel.sparql.exports.archive import DeliveringArchive, raise_if_settings_wrong, read_archive
from faszikel.sparql.exports.fonds import read_fonds, read_outline, select_fonds
from faszikel.sparql.exports.internal import is_internal_view
from faszikel.sparql.exports.job import ExportFile, ExportJob
from faszikel.sparql.exports.model import ExportEntity, ExportUnit
from faszikel.sparql.exports.read_units import (
    NodeValues,
    ValuesByNode,
    build_entity,
    field_values,
    first_value,
    read_graph,
    sort_part_iris,
)
from faszikel.sparql.exports.xml_writer import element, indent_document, safe_url, split_paragraphs, wrap
from faszikel.sparql.run import select_rows

FILE_NAME_PATTERN = r"eac-cpf-[0-9a-f]{20}\.xml"

_GNDO = PREFIXES["gndo"]
_ENTITY_TYPES = {"Person": "person", "Family": "family", "CorporateBody": "corporateBody"}
_RELATION_TYPES = {
    "isSuccessorOf": "temporal-earlier",
    "hasSuccessor": "temporal-later",
    "isOrWasSubordinateTo": "hierarchical-parent",
    "hasOrHadSubordinate": "hierarchical-child",
    "isAgentAssociatedWithAgent": "associative",
}
# In the schema's order: a field, the element for all its values, and the element for each value.
_TERM_FIELDS = (
    ("agentFunctions", "functions", "function"),
    ("agentLegalStatus", "legalStatuses", "legalStatus"),
    ("agentSubject", "localDescriptions", "localDescription"),
    ("agentMandates", "mandates", "mandate"),
    ("agentOccupation", "occupations", "occupation"),
)
_PLACE_ROLES = {"agentPlace": "", "agentBirthPlace": "birth", "agentDeathPlace": "death"}
_PROSE_ELEMENTS = {
    "agentHistory": "biogHist",
    "agentStructure": "structureOrGenealogy",
    "agentContext": "generalContext",
}
_NAME_FIELDS = ("authorisedName", "parallelName", "standardisedName", "otherName")
_WRITTEN_ELSEWHERE = (
    *_NAME_FIELDS,
    "agentType",
    "agentGndId",
    "existDates",
    "agentLinks",
    "recordIdentifier",
)


def _parts(node: NodeValues, property: str, graph: ValuesByNode) -> list[NodeValues]:
    """Return the nodes that a property leads to, in the source's order."""
    return [graph.get(iri, {}) for iri in sort_part_iris(node.get(property, ()))]


def _paragraphs(texts: Iterable[str]) -> str:
    return "".join(element("p", text) for text in split_paragraphs(texts))


def _name_part(text: str) -> str:
    """Return a name as a <part>, which must not be empty."""
    return element("part", text.strip() or "?")


def _dates(node: NodeValues) -> str:
    """Return the dates of an agent, a name or a relation, as <date> or <dateRange>."""
    begin = first_value(node, f"{RICO}beginningDate") or first_value(node, f"{RICO}usedFromDate")
    end = first_value(node, f"{RICO}endDate") or first_value(node, f"{RICO}usedToDate")
    if text := first_value(node, f"{RICO}date"):
        return element("date", text, notBefore=begin, notAfter=end)
    return _date_range(first_value(node, f"{RICO}birthDate"), first_value(node, f"{RICO}deathDate"))


def _date_range(begin: str, end: str) -> str:
    return wrap(
        "dateRange", (element(tag, text) for tag, text in (("fromDate", begin), ("toDate", end)) if text)
    )


def _dates_in_gnd(record: NodeValues) -> str:
    """Return the dates of existence that a GND record gives."""
    begin = first_value(record, f"{_GNDO}dateOfBirth") or first_value(record, f"{_GNDO}dateOfEstablishment")
    end = first_value(record, f"{_GNDO}dateOfDeath") or first_value(record, f"{_GNDO}dateOfTermination")
    return _date_range(begin, end)


def _control(agent: ExportEntity, node: NodeValues, archive: DeliveringArchive, job: ExportJob) -> str:
    """Return <control>, which says who made the record and when."""
    day = job.view.as_of.isoformat()
    agency = [
        element("agencyCode", archive.isil) if archive.isil else "",
        element("agencyName", archive.name),
    ]
    event = [
        element("agent", "Faszikel", agentType="machine"),
        element("eventDateTime", day, standardDateTime=day),
    ]
    record_id = first_value(node, f"{FZ}recordIdentifier").strip() or f"fz-{agent.iri.rpartition('/')[2]}"
    parts = (
        element("recordId", record_id),
        wrap("maintenanceAgency", agency),
        wrap("maintenanceHistory", wrap("maintenanceEvent", event, maintenanceEventType="derived")),
        element("representation", "", href=agent.iri),
    )
    return wrap("control", parts, maintenanceStatus="derived")


def _identity(agent: ExportEntity, node: NodeValues, graph: ValuesByNode) -> Iterator[str]:
    """Yield the content of <identity>: the agent's type, names and GND id."""
    guessed_type = "person" if seems_personal(agent.name) else "corporateBody"
    yield element("entityType", "", value=_ENTITY_TYPES.get(agent.kind, guessed_type))
    dated_names = _parts(node, f"{RICO}hasOrHadAgentName", graph)
    use_dates = {
        first_value(name, f"{RICO}textualValue"): wrap("useDates", _dates(name)) for name in dated_names
    }
    main_name = first_value(node, f"{FZ}authorisedName") or agent.name
    yield wrap(
        "nameEntry",
        [_name_part(main_name), use_dates.get(main_name, "")],
        status="authorized",
        preferredForm="true",
    )
    other_names = {
        agent.name,
        *agent.variants,
        *use_dates,
        *(text for name in _NAME_FIELDS for text in node.get(FZ + name, ())),
    }
    for text in sorted(other_names - {main_name, ""}):
        yield wrap("nameEntry", [_name_part(text), use_dates.get(text, "")], status="alternative")
    if agent.gnd:
        yield element("identityId", agent.gnd, localType="GND", valueURI=GND + agent.gnd)


def _description(agent: ExportEntity, node: NodeValues, graph: ValuesByNode, language: str) -> Iterator[str]:
    """Yield the content of <description>. A field without its own element becomes a labelled note."""
    values = field_values(node, "Agent")
    for name, plural, single in _TERM_FIELDS:
        yield wrap(
            plural, (wrap(single, element("term", text)) for text in split_paragraphs(values.pop(name, ())))
        )
    places = (
        wrap("place", [element("placeName", text), element("placeRole", role) if role else ""])
        for name, role in _PLACE_ROLES.items()
        for text in values.pop(name, ())
    )
    yield wrap("places", places)
    yield wrap("existDates", _dates(node) or _dates_in_gnd(graph.get(GND + agent.gnd, {})))
    for name, tag in _PROSE_ELEMENTS.items():
        yield wrap(tag, _paragraphs(values.pop(name, ())))
    labelled_texts = [
        (fields()[name].labels[language], texts)
        for name, texts in values.items()
        if name not in _WRITTEN_ELSEWHERE and not fields()[name].names
    ]
    for note in _parts(node, f"{FZ}labelledNote", graph):
        labelled_texts.append((first_value(note, f"{FZ}label"), [first_value(note, f"{FZ}text")]))
    for label, texts in labelled_texts:
        yield wrap("generalContext", [element("head", label), _paragraphs(texts)])


def _relation(kind: str, target_type: str, name: str, url: str, node: NodeValues) -> str:
    """Return a <relation>. `node` gives its dates and its note, and may be empty."""
    target = wrap("targetEntity", _name_part(name), targetType=target_type, valueURI=safe_url(url))
    note = wrap("descriptiveNote", _paragraphs(node.get(f"{FZ}text", ())))
    return wrap("relation", [target, _dates(node), element("relationType", kind) if kind else "", note])


def _relations(node: NodeValues, graph: ValuesByNode, fonds: Iterable[ExportUnit]) -> Iterator[str]:
    """Yield an agent's relations to other agents, to the fonds that it created, and to linked resources."""
    stated = _parts(node, f"{FZ}relation", graph)
    details = {first_value(relation, f"{FZ}entity"): relation for relation in stated}
    for property, kind in _RELATION_TYPES.items():
        for iri in sorted(node.get(RICO + property, ())):
            other = build_entity(iri, graph.get(iri, {}))
            if other.name:
                url = GND + other.gnd if other.gnd else iri
                yield _relation(
                    kind, _ENTITY_TYPES.get(other.kind, "agent"), other.name, url, details.get(iri, {})
                )
    for unit in fonds:
        name = " ".join(filter(None, (unit.first("reference"), unit.first("title"))))
        yield _relation("creatorOf", "resource", name or unit.iri, unit.iri, {})
    for link in _parts(node, f"{FZ}link", graph):
        url, label, role = (first_value(link, FZ + name) for name in ("url", "label", "role"))
        yield _relation(role, "resource", label or url, url, {})


def _read_fonds_by_provenance(job: ExportJob) -> dict[str, list[ExportUnit]]:
    """Return the fonds that hold each body's records, by the body's IRI."""
    outline = read_outline(job.view)
    by_agent: dict[str, dict[ExportUnit, None]] = {}
    if job.keys:
        for fonds, top in read_fonds(job.view, select_fonds(job.view, outline, job.keys)):
            for name in (name for unit, _ in top.walk() for name in unit.names):
                if name.field in ("provenance", "earlierProvenance"):
                    by_agent.setdefault(name.entity.iri, {})[fonds.unit] = None
    else:
        for row in select_rows(job.view, "exports/provenance"):
            by_agent.setdefault(row["agent"], {})[outline.units[row["aid"]]] = None
    return {agent: sorted(units, key=lambda unit: unit.iri) for agent, units in by_agent.items()}


def files(job: ExportJob) -> Iterator[ExportFile]:
    """Yield a file for each agent. With keys, only the provenance bodies of those fonds get a file."""
    archive = read_archive(job.view)
    raise_if_settings_wrong(job.view, [] if archive.name else archive.find_mistakes()[:1], "eac-cpf")
    provenances = _read_fonds_by_provenance(job)
    graph = read_graph(job.view, ["exports/agents"])
    audience = "internal" if is_internal_view(job.view) else "external"
    for iri, node in sorted(graph.items()):
        has_record = f"{FZ}authorisedName" in node and f"{FZ}isArchive" not in node and not job.keys
        agent = build_entity(iri, node)
        if agent.name and (iri in provenances or has_record):
            content = (
                wrap("identity", _identity(agent, node, graph)),
                wrap("description", _description(agent, node, graph, job.language)),
                wrap("relations", _relations(node, graph, provenances.get(iri, ()))),
            )
            parts = (_control(agent, node, archive, job), wrap("cpfDescription", content))
            markup = wrap("eac", parts, xmlns="https://archivists.org/ns/eac/v2", audience=audience)
            yield ExportFile(f"eac-cpf-{iri.rpartition('/')[2]}.xml", indent_document(markup))
