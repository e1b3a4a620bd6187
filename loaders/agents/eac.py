"""Reads an EAC-CPF 2010 or 2.0 authority record."""

import re
from collections.abc import Iterable, Iterator

from faszikel.core.errors import InputError
from faszikel.core.i18n import tr
from faszikel.loaders.agents.control import read_control, read_status
from faszikel.loaders.agents.records import (
    AgentRelation,
    ParsedAgent,
    add_records,
    build_authority_record,
    find_agent_kind,
)
from faszikel.loaders.agents.xml import (
    DATE_TAGS,
    attribute,
    children,
    descendants,
    line_text,
    plain_text,
    prose_text,
    read_period,
    text_with_type,
    withhold,
    withhold_internal,
)
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import ParsedLink, ParsedName, ParsedSource, ReadOptions
from faszikel.loaders.xml import Element, is_in_internal_part, line_number, local_name, parse
from faszikel.ontology.gnd_ids import looks_like_gnd
from faszikel.ontology.headings import fold
from faszikel.ontology.keys import make_key
from faszikel.ontology.registry import field_index

# A GND id within an XML id, or in the address of another service.
_EMBEDDED_GND_ID = re.compile(r"(?:DE-588-|https?://[^/]+/gnd/)([0-9][0-9Xx-]+)/?")
_GND_TYPES = ("gnd", "gndid", "de588")
_FORMER_ID = re.compile(r"invalid|deprecated|former|ung(ü|ue)ltig|\$z", re.I)
_AUTHORISED = re.compile(r"authori[sz]ed|autoris|preferred", re.I)
# The GND's records give a related person's role in brackets: "Bach, Anna (1701-1760) [Mutter]".
_NAME_WITH_ROLE = re.compile(r"(?P<name>.+) \[(?P<role>[^\[\]0-9]+)\]")
_FIELD_BY_TAG = {
    "biogHist": "agentHistory",
    "structureOrGenealogy": "agentStructure",
    "generalContext": "agentContext",
    "function": "agentFunctions",
    "mandate": "agentMandates",
    "occupation": "agentOccupation",
    "legalStatus": "agentLegalStatus",
    "descriptiveNote": "agentNote",
    "p": "agentNote",
}
_WRAPPER_TAGS = ("functions", "mandates", "occupations", "legalStatuses", "places", "localDescriptions")
_NAME_SET_TAGS = ("nameEntryParallel", "nameEntrySet")
_PLACE_NAME_TAGS = ("placeEntry", "placeName")
_AGENT_RELATION_TAGS = ("cpfRelation", "relation")
_TARGET_TAGS = ("relationEntry", "targetEntity")
_RELATION_TYPE_TAGS = ("relationType", "targetRole")
_RELATION_TYPE_ATTRIBUTES = ("cpfRelationType", "resourceRelationType", "arcrole", "functionRelationType")
_NON_AGENT_TARGET_TYPES = ("resource", "function")
_MAX_PLACE_NAME_LENGTH = 100


def _first_text(texts: Iterable[str]) -> str:
    """Return the first text that is not empty, or an empty text."""
    return next(filter(None, texts), "")


def _find_gnd_id(*values: str) -> str:
    """Return the first value that looks like a GND id or holds one, or an empty text."""
    for value in values:
        if looks_like_gnd(value):
            return value
        if match := _EMBEDDED_GND_ID.fullmatch(value):
            return match[1]
    return ""


def _gnd_id_in_attributes(*elements: Element) -> str:
    names = ("href", "valueURI", "id", "localType")
    return _find_gnd_id(*(attribute(element, name) for element in elements for name in names))


def _find_own_gnd_id(root: Element) -> str:
    """Return the agent's GND id from its current identifiers, or else from a relation of identity."""
    for identifier in descendants(root, "recordId", "otherRecordId", "entityId", "identityId"):
        id_type, value = attribute(identifier, "localType", "vocabularySource"), plain_text(identifier)
        if _FORMER_ID.search(id_type):
            continue
        if fold(id_type) not in _GND_TYPES:
            value = _find_gnd_id(value, attribute(identifier, "valueURI", "href"))
        if value:
            return value
    for relation in descendants(root, *_AGENT_RELATION_TAGS):
        is_identity = _states_identity(_relation_types(relation))
        if is_identity and (gnd_id := _gnd_id_in_attributes(relation, *children(relation, "targetEntity"))):
            return gnd_id
    return ""


def _name_text(entry: Element) -> str:
    """Return the name in an entry, with commas between its parts."""
    return ", ".join(filter(None, map(plain_text, children(entry, "part") or [entry])))


def _name_entries(root: Element) -> list[Element]:
    return [entry for entry in descendants(root, "nameEntry") if _name_text(entry)]


def _enclosing_name_sets(entry: Element) -> list[Element]:
    return [ancestor for ancestor in entry.iterancestors() if local_name(ancestor) in _NAME_SET_TAGS]


def _rank_name(entry: Element) -> tuple[bool, bool, bool]:
    """Return a sort key that is largest for the name with the best claim to be the authorised one."""
    status = attribute(entry, "status", "localType", "type")
    has_authorised_form = any(
        children(element, "authorizedForm") for element in (entry, *_enclosing_name_sets(entry))
    )
    is_authorised = bool(_AUTHORISED.match(status)) or has_authorised_form
    is_preferred = attribute(entry, "preferredForm") in ("true", "1") or bool(
        children(entry, "preferredForm")
    )
    is_alternative = status == "alternative" or bool(children(entry, "alternativeForm"))
    return is_authorised, is_preferred, not is_alternative


def _read_names(root: Element, agent: ParsedAgent) -> None:
    """Read the authorised, parallel and other names, and the periods in which they were used."""
    entries = _name_entries(root)
    authorised = max(entries, key=_rank_name, default=None)
    for entry in entries:
        name, name_sets = _name_text(entry), _enclosing_name_sets(entry)
        # The GND's records put all their variants into one parallel set, apart from the authorised name.
        shares_set_with_authorised = any(authorised in children(name_set) for name_set in name_sets)
        if entry is authorised:
            agent.add("authorisedName", name)
        elif shares_set_with_authorised or "parallel" in entry.values():
            agent.add("parallelName", name)
        else:
            agent.add("otherName", name)
        for element in (entry, *name_sets):
            periods = map(read_period, children(element, "useDates"))
            agent.used_names += [(name, period) for period in periods if any(period)]


def _keep_as_note(element: Element, agent: ParsedAgent, source: ParsedSource) -> None:
    """Keep the text of an element that has no field as a labelled note, and count it."""
    if text := prose_text(element):
        agent.notes.append((attribute(element, "localType") or local_name(element), text))
        source.unmapped[local_name(element)] += 1


def _read_identity(identity: Element, agent: ParsedAgent, source: ParsedSource) -> None:
    """Read the identity area except for its names."""
    for child in children(identity):
        name = local_name(child)
        if name == "entityType":
            entity_type = line_text(child)
            agent.kind = agent.kind or find_agent_kind(entity_type)
            agent.add("agentType", entity_type)
        elif name in ("entityId", "identityId"):
            agent.add("agentIdentifier", text_with_type(child))
        elif name == "descriptiveNote":
            agent.add("agentNote", prose_text(child))
        elif name not in ("nameEntry", *_NAME_SET_TAGS):
            _keep_as_note(child, agent, source)


def _remaining_prose(element: Element, *read_names: str) -> str:
    """Return the text of the children other than those with these names."""
    others = (child for child in children(element) if local_name(child) not in read_names)
    return "\n\n".join(filter(None, map(prose_text, others)))


def _find_relation_field(types: list[str], target_kind: str) -> str:
    """Return the first field for a Place or an Agent that a type names, or an empty text. A type may be an IRI."""
    index = field_index(("atom",), "Agent")
    for relation_type in types:
        field = index.find(re.split("[#/]", relation_type)[-1])
        if field and field.names == target_kind:
            return field.name
    return ""


def _is_free_text(place_name: str) -> bool:
    """True if a place's name is rather a sentence. AtoM puts its whole free-text field there."""
    return len(place_name) > _MAX_PLACE_NAME_LENGTH or (
        place_name.endswith(".") and place_name.count(" ") > 3
    )


def _read_place(place: Element, agent: ParsedAgent) -> None:
    """Read a place as a relation, or as a note if it has no proper name."""
    role = ", ".join(filter(None, map(plain_text, children(place, "placeRole"))))
    field = _find_relation_field([role], "Place") or "agentPlace"
    note = _remaining_prose(place, "placeRole", *DATE_TAGS, *_PLACE_NAME_TAGS)
    entries = [entry for entry in children(place, *_PLACE_NAME_TAGS) if plain_text(entry)]
    if not entries:
        agent.add("agentPlaceNote", line_text(place))
    for entry in entries:
        name = plain_text(entry)
        if _is_free_text(name):
            agent.add("agentPlaceNote", line_text(place))
        else:
            target = ParsedName(field, name, role=role, gnd=_gnd_id_in_attributes(entry, place))
            agent.relations.append(AgentRelation(target, read_period(place), note))


def _read_description(description: Element, agent: ParsedAgent, source: ParsedSource) -> None:
    for child in children(description):
        name = local_name(child)
        if name in _WRAPPER_TAGS:
            _read_description(child, agent, source)
        elif name in _FIELD_BY_TAG:
            agent.add(_FIELD_BY_TAG[name], prose_text(child))
        elif name == "place":
            _read_place(child, agent)
        elif name == "existDates" and not any(agent.existence):
            _read_existence(child, agent)
        else:
            _keep_as_note(child, agent, source)


def _read_existence(exist_dates: Element, agent: ParsedAgent) -> None:
    """Read the dates of existence. Any other content of their element becomes a note."""
    ranges = children(exist_dates, "dateRange")
    if ranges and plain_text(ranges[0]):
        # AtoM repeats the range as free text in a date beside it.
        for repetition in children(exist_dates, "date"):
            agent.notes.append(("existDates", prose_text(repetition)))
            exist_dates.remove(repetition)
    agent.existence = read_period(exist_dates)
    if children(exist_dates):
        agent.add("agentNote", _remaining_prose(exist_dates, *DATE_TAGS))
    else:
        agent.existence = agent.existence._replace(text=plain_text(exist_dates))


def _target_elements(relation: Element) -> Iterator[Element]:
    """Yield the elements that name a relation's target, each followed by its parts."""
    for entry in children(relation, *_TARGET_TAGS):
        yield entry
        yield from children(entry, "part")


def _relation_types(relation: Element) -> list[str]:
    """Return each word for the kind of relation once, from wherever the two versions of EAC-CPF put it."""
    types = [attribute(relation, name) for name in _RELATION_TYPE_ATTRIBUTES]
    types += map(plain_text, children(relation, *_RELATION_TYPE_TAGS))
    types += [attribute(target, "localType") for target in _target_elements(relation)]
    return list(filter(None, dict.fromkeys(types)))


def _states_identity(relation_types: list[str]) -> bool:
    """True if a relation points to another record of the same agent."""
    return "identity" in map(fold, relation_types)


def _read_relation(relation: Element, agent: ParsedAgent) -> None:
    """Read a relation to another agent. Any other relation, as to a resource, becomes a link."""
    targets, types = list(_target_elements(relation)), _relation_types(relation)
    label = ", ".join(filter(None, map(_name_text, children(relation, *_TARGET_TAGS))))
    href = _first_text(attribute(element, "href", "valueURI") for element in (relation, *targets))
    target_type = _first_text(attribute(target, "targetType") for target in targets)
    note = _remaining_prose(relation, *_TARGET_TAGS, *_RELATION_TYPE_TAGS, *DATE_TAGS)
    period, role = read_period(relation), ", ".join(types)
    is_to_agent = local_name(relation) in _AGENT_RELATION_TAGS and target_type not in _NON_AGENT_TARGET_TYPES
    if is_to_agent and (label or href) and not _states_identity(types):
        # An href that is no address is the id, or the file name, of the other agent's record.
        url = href if "/" in href or href.startswith("urn:") else ""
        record_id = "" if url else href.removeprefix("#").removesuffix(".xml")
        field = _find_relation_field(types, "Agent") or "agentAssociate"
        if match := _NAME_WITH_ROLE.fullmatch(label):
            label, role = match["name"], ", ".join([*types, match["role"]])
        gnd_id = _gnd_id_in_attributes(relation, *targets)
        name = ParsedName(field, label or href, find_agent_kind(target_type), role, gnd_id, record_id)
        agent.relations.append(AgentRelation(name, period, note, url))
    elif link_label := " – ".join(filter(None, (label, period.text, note))) or href:
        agent.links.append(ParsedLink("agentLinks", href, link_label, role))


def _read_other_areas(root: Element, agent: ParsedAgent, source: ParsedSource) -> None:
    """Read everything outside the control and identity areas."""
    for cpf_description in descendants(root, "cpfDescription"):
        for area in children(cpf_description):
            if local_name(area) == "description":
                _read_description(area, agent, source)
            elif local_name(area) == "relations":
                for relation in children(area):
                    _read_relation(relation, agent)
            elif local_name(area) != "identity":
                _keep_as_note(area, agent, source)
    for child in children(root):
        if local_name(child) not in ("control", "cpfDescription", "multipleIdentities"):
            _keep_as_note(child, agent, source)


def read(file: InputFile, options: ReadOptions) -> ParsedSource:
    """Read an EAC-CPF file as a source with one authority record."""
    root = parse(file)
    source = ParsedSource(file.name, "EAC-CPF")
    agent = ParsedAgent(line_number(root))
    name_entries = _name_entries(root)
    if not name_entries:
        cause = tr("The authority record has no name; add a nameEntry with a part to its identity.")
        raise InputError(file.name, cause, agent.line)
    for control in children(root, "control"):
        read_status(control, agent)
        agent.record_id = next(map(plain_text, children(control, "recordId")), "")
    agent.internal = all(map(is_in_internal_part, name_entries))
    if not agent.internal:
        withhold_internal(root, agent)
    for control in children(root, "control"):
        read_control(control, agent)
    agent.add("agentGndId", _find_own_gnd_id(root))
    _read_names(root, agent)
    for identity in descendants(root, "identity"):
        _read_identity(identity, agent, source)
    if agent.kind != "CorporateBody":
        for private_details in descendants(root, "address", "contact"):
            withhold(private_details, agent)
    _read_other_areas(root, agent, source)
    source.title = agent.first("authorisedName")
    # The record's own key would not do: it changes when the record gains a GND id, and the new file must
    # still replace the old one.
    source.key = make_key("records", agent.first("recordInstitution"), agent.record_id or source.title)
    add_records(source, [build_authority_record(agent)])
    return source
