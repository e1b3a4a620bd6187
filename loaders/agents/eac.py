"""Reads an EAC-CPF 2010 or 2.0 authority record."""

import re
from collections.abc import Iterator

from faszikel.core.errors import InputError
from faszikel.loaders.agents import xml as text
from faszikel.loaders.agents.records import AgentRelation, ParsedAgent, add_records, as_record, kind_of
from faszikel.loaders.agents.xml import attribute, below, children
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import ParsedLink, ParsedName, ParsedSource, ReadOptions
from faszikel.loaders.xml import Element, local_name, parse
from faszikel.ontology.gnd_ids import looks_like_gnd
from faszikel.ontology.headings import fold
from faszikel.ontology.keys import make_key
from faszikel.ontology.registry import field_index

_GND_ELSEWHERE = re.compile(r"(?:DE-588-|https?://[^/]+/gnd/)([0-9][0-9Xx-]+)/?")
_GND_TYPES = ("gnd", "gndid", "de588")
_FORMER_ID = re.compile(r"invalid|deprecated|former|ung(ü|ue)ltig|\$z", re.I)
_AUTHORISED = re.compile(r"authori[sz]ed|autoris|preferred", re.I)
# The GND's records say in brackets what someone is to the agent: "Bach, Anna (1701-1760) [Mutter]".
_QUALIFIED = re.compile(r"(.+) \[([^\[\]0-9]+)\]")
_DESCRIPTION = {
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
_WRAPPERS = ("functions", "mandates", "occupations", "legalStatuses", "places", "localDescriptions")
_NAME_SETS = ("nameEntryParallel", "nameEntrySet")
_PLACE_NAMES = ("placeEntry", "placeName")
_OTHER_RESOURCES = ("resource", "function")


def _gnd_in(*values: str) -> str:
    for value in values:
        if looks_like_gnd(value):
            return value
        if match := _GND_ELSEWHERE.fullmatch(value):
            return match[1]
    return ""


def _gnd_of(*elements: Element) -> str:
    return _gnd_in(
        *(attribute(e, name) for e in elements for name in ("href", "valueURI", "id", "localType"))
    )


def _own_gnd(root: Element) -> str:
    for given in below(root, "recordId", "otherRecordId", "entityId", "identityId"):
        kind, value = attribute(given, "localType", "vocabularySource"), text.words(given)
        if _FORMER_ID.search(kind):
            continue
        if (
            found := value
            if fold(kind) in _GND_TYPES
            else _gnd_in(value, attribute(given, "valueURI", "href"))
        ):
            return found
    same = (link for link in below(root, "cpfRelation", "relation") if "identity" in map(fold, _types(link)))
    return next(filter(None, (_gnd_of(link, *children(link, "targetEntity")) for link in same)), "")


def _name(holder: Element) -> str:
    return ", ".join(filter(None, map(text.words, children(holder, "part") or [holder])))


def _standing(entry: Element) -> tuple[bool, bool, bool]:
    """Larger for the name that has the better claim to be the authorised one."""
    status = attribute(entry, "status", "localType", "type")
    preferred = attribute(entry, "preferredForm") in ("true", "1") or bool(children(entry, "preferredForm"))
    in_set = [parent for parent in entry.iterancestors() if local_name(parent) in _NAME_SETS]
    authorised = bool(_AUTHORISED.match(status)) or any(
        children(e, "authorizedForm") for e in (entry, *in_set)
    )
    return authorised, preferred, status != "alternative" and not children(entry, "alternativeForm")


def _read_names(root: Element, agent: ParsedAgent) -> None:
    entries = [entry for entry in below(root, "nameEntry") if _name(entry)]
    best = max(entries, key=_standing, default=None)
    for entry in entries:
        sets = [parent for parent in entry.iterancestors() if local_name(parent) in _NAME_SETS]
        # The GND's records put all their variants into one parallel set, apart from the authorised name.
        parallel = any(best in children(parent) for parent in sets) or "parallel" in entry.values()
        kind = "authorisedName" if entry is best else "parallelName" if parallel else "otherName"
        agent.add(kind, _name(entry))
        for dates in (dates for holder in (entry, *sets) for dates in children(holder, "useDates")):
            if any(used := text.period(dates)):
                agent.used_names.append((_name(entry), used))


def _keep(element: Element, agent: ParsedAgent, source: ParsedSource) -> None:
    if said := text.prose(element):
        agent.notes.append((attribute(element, "localType") or local_name(element), said))
        source.unmapped[local_name(element)] += 1


def _read_identity(identity: Element, agent: ParsedAgent, source: ParsedSource) -> None:
    for child in children(identity):
        name = local_name(child)
        if name == "entityType":
            stated = text.line(child)
            agent.kind = agent.kind or kind_of(stated)
            agent.add("agentType", stated)
        elif name in ("entityId", "identityId"):
            agent.add("agentIdentifier", text.typed(child))
        elif name == "descriptiveNote":
            agent.add("agentNote", text.prose(child))
        elif name not in ("nameEntry", *_NAME_SETS):
            _keep(child, agent, source)


def _rest(element: Element, *read: str) -> str:
    others = (child for child in children(element) if local_name(child) not in read)
    return "\n\n".join(filter(None, map(text.prose, others)))


def _field_for(stated: list[str], names: str) -> str:
    index = field_index(("atom",), "Agent")
    found = (index.find(re.split("[#/]", word)[-1]) for word in stated)
    return next((field.name for field in found if field and field.names == names), "")


def _read_place(place: Element, agent: ParsedAgent) -> None:
    role = ", ".join(filter(None, map(text.words, children(place, "placeRole"))))
    field = _field_for([role], "Place") or "agentPlace"
    note = _rest(place, "placeRole", "date", "dateRange", "dateSet", *_PLACE_NAMES)
    entries = [entry for entry in children(place, *_PLACE_NAMES) if text.words(entry)]
    if not entries:
        agent.add("agentPlaceNote", text.line(place))
    for entry in entries:
        name = text.words(entry)
        # AtoM puts its whole free-text field here.
        if len(name) > 100 or (name.endswith(".") and name.count(" ") > 3):
            agent.add("agentPlaceNote", text.line(place))
        else:
            target = ParsedName(field, name, role=role, gnd=_gnd_of(entry, place))
            agent.relations.append(AgentRelation(target, text.period(place), note))


def _read_description(description: Element, agent: ParsedAgent, source: ParsedSource) -> None:
    for child in children(description):
        name = local_name(child)
        if name in _WRAPPERS:
            _read_description(child, agent, source)
        elif name in _DESCRIPTION:
            agent.add(_DESCRIPTION[name], text.prose(child))
        elif name == "place":
            _read_place(child, agent)
        elif name == "existDates" and not any(agent.existence):
            _read_existence(child, agent)
        else:
            _keep(child, agent, source)


def _read_existence(dates: Element, agent: ParsedAgent) -> None:
    ranges = children(dates, "dateRange")
    # AtoM repeats the range as free text in a date beside it.
    for repeated in children(dates, "date") if ranges and text.words(ranges[0]) else ():
        agent.notes.append(("existDates", text.prose(repeated)))
        dates.remove(repeated)
    agent.existence = text.period(dates)
    agent.add("agentNote", _rest(dates, "date", "dateRange", "dateSet") if children(dates) else "")
    if not children(dates):
        agent.existence = agent.existence._replace(text=text.words(dates))


def _entries(relation: Element) -> Iterator[Element]:
    for entry in children(relation, "relationEntry", "targetEntity"):
        yield entry
        yield from children(entry, "part")


def _types(relation: Element) -> list[str]:
    stated = [attribute(relation, name) for name in ("cpfRelationType", "resourceRelationType", "arcrole")]
    stated += [attribute(relation, "functionRelationType")]
    stated += map(text.words, children(relation, "relationType", "targetRole"))
    stated += [attribute(entry, "localType") for entry in _entries(relation)]
    return [word for word in dict.fromkeys(stated) if word]


def _read_relation(relation: Element, agent: ParsedAgent) -> None:
    entries, types = list(_entries(relation)), _types(relation)
    label = ", ".join(filter(None, map(_name, children(relation, "relationEntry", "targetEntity"))))
    href = next(filter(None, (attribute(e, "href", "valueURI") for e in (relation, *entries))), "")
    kind = next(filter(None, (attribute(entry, "targetType") for entry in entries)), "")
    note = _rest(
        relation,
        "relationEntry",
        "targetEntity",
        "relationType",
        "targetRole",
        "date",
        "dateRange",
        "dateSet",
    )
    period, role = text.period(relation), ", ".join(types)
    to_agent = local_name(relation) in ("cpfRelation", "relation") and kind not in _OTHER_RESOURCES
    if to_agent and (label or href) and "identity" not in map(fold, types):
        url = href if "/" in href or href.startswith("urn:") else ""
        record_id = "" if url else href.removeprefix("#").removesuffix(".xml")
        field = _field_for(types, "Agent") or "agentAssociate"
        if qualified := _QUALIFIED.fullmatch(label):
            label, role = qualified[1], ", ".join([*types, qualified[2]])
        target = ParsedName(field, label or href, kind_of(kind), role, _gnd_of(relation, *entries), record_id)
        agent.relations.append(AgentRelation(target, period, note, url))
    elif label := " – ".join(filter(None, (label, period.text, note))) or href:
        agent.links.append(ParsedLink("agentLinks", href, label, role))


def read(file: InputFile, options: ReadOptions) -> ParsedSource:
    root = parse(file)
    source = ParsedSource(file.name, "EAC-CPF")
    agent = ParsedAgent(text.line_number(root))
    names = [entry for entry in below(root, "nameEntry") if _name(entry)]
    if not names:
        cause = "The authority record has no name; add a nameEntry with a part to its identity."
        raise InputError(file.name, cause, agent.line)
    for control in children(root, "control"):
        text.read_status(control, agent)
        agent.record_id = "".join(map(text.words, children(control, "recordId")[:1]))
    agent.internal = all(map(text.is_internal, names))
    if not agent.internal:
        text.withhold_internal(root, agent)
    for control in children(root, "control"):
        text.read_control(control, agent)
    agent.add("agentGndId", _own_gnd(root))
    _read_names(root, agent)
    for identity in below(root, "identity"):
        _read_identity(identity, agent, source)
    if agent.kind != "CorporateBody":
        for private in below(root, "address", "contact"):
            text.withhold(private, agent)
    for section in (child for whole in below(root, "cpfDescription") for child in children(whole)):
        if local_name(section) == "description":
            _read_description(section, agent, source)
        elif local_name(section) == "relations":
            for relation in children(section):
                _read_relation(relation, agent)
        elif local_name(section) != "identity":
            _keep(section, agent, source)
    for other in children(root):
        if local_name(other) not in ("control", "cpfDescription", "multipleIdentities"):
            _keep(other, agent, source)
    source.title = agent.first("authorisedName")
    # Not the record's key, which changes when it gains a GND id: the new file must replace the old one.
    source.key = make_key("records", agent.first("recordInstitution"), agent.record_id or source.title)
    add_records(source, [as_record(agent)])
    return source
