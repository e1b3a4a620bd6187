"""Reads Faszikel's own export back. Its units keep their keys, and whatever was closed stays closed."""

import re
from collections.abc import Iterator
from datetime import date
from functools import cache

from faszikel.core.errors import InputError
from faszikel.core.i18n import tr
from faszikel.loaders.agents.records import add_records
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import ParsedCopy, ParsedSource, ParsedUnit, ReadOptions
from faszikel.loaders.rico.foreign_graph import FORMAT
from faszikel.loaders.rico.graph import InputGraph, RdfValue, TextLiteral, raw_text
from faszikel.loaders.rico.own_entities import (
    OwnEntityReader,
    all_texts,
    first_text,
    read_link,
    read_note,
    valid_key,
)
from faszikel.loaders.rico.terms import property_label, term_name
from faszikel.loaders.rico.tree import read_tree
from faszikel.ontology.audiences import PUBLIC, READING_ROOM, STAFF
from faszikel.ontology.levels import levels
from faszikel.ontology.rdf.blocks import first_subject
from faszikel.ontology.rdf.namespaces import FZ, LEVEL
from faszikel.ontology.rdf.ntriples import TRUE, date_literal, fz, key_of, literal
from faszikel.ontology.registry import fields, term_audiences

_UNIT_IRI = re.compile(r".*[/:]unit/[0-9a-f]{20}")
# These dates were worked out under the original profile and with the units above. So they are kept, and the new
# profile may only add to them.
_CLOSURE_DATES = ("protectedUntil", "closedOnSiteUntil", "closedOnlineUntil", "copiesClosedUntil")
_FLAGS = ("stub", "accessUnstated", "parentCycle", "periodCoversOnlyItself", "hasOwnPeriod")
_NEVER_ONLINE = (fz("closedOnlineUntil"), date_literal(date.max))
# The graph writer derives these properties from the fields again.
_DERIVED = {"beginningDate", "endDate", "hasRecordSetType", "hasOrHadInstantiation", "hasOrHadIdentifier"}
# In the order of the fields of ParsedCopy.
_COPY_PROPERTIES = ("fz:url", "title", "fz:role", "fz:mediaType", "generalDescription")


def is_own_graph(graph: InputGraph) -> bool:
    """True if Faszikel wrote this graph."""
    first_node = next(iter(graph.locations), "")
    if graph.is_a(first_node, "fz:Source"):
        return True
    return any(
        "fz:inFindingAid" in names or "fz:authorisedName" in names for names in graph.properties.values()
    )


def read_own_graph(graph: InputGraph, file: InputFile, options: ReadOptions) -> ParsedSource:
    """Return the whole export as one source."""
    source = ParsedSource(file.name, FORMAT, complete=True)
    audience = _find_audience(graph)
    tree = read_tree(graph)
    entities = OwnEntityReader(graph, is_public=audience == PUBLIC)
    units: dict[str, ParsedUnit] = {}
    other_profiles: set[str] = set()
    for node in tree.order:
        parent = units.get(tree.parent.get(node, ""))
        unit = units[node] = ParsedUnit(parent, graph.locations[node].line)
        _fill_unit(graph, node, unit, source, entities)
        unit.facts += [(fz("missingParent"), literal(iri)) for iri in tree.missing_parents.get(node, ())]
        # The file holds fields that the unit's original profile hides, and that the current profile might show.
        profiles = set(all_texts(graph, node, "fz:profile")) - {"isadg", options.profile, *options.guidelines}
        if profiles and audience != PUBLIC:
            unit.internal = True
            other_profiles |= profiles
        if audience == READING_ROOM and not parent:
            unit.facts.append(_NEVER_ONLINE)
    source.units = list(units.values())
    records = list(entities.read_records())
    if not units and not records:
        raise InputError(file.name, tr("This graph of Faszikel's has no unit and no authority record."))
    if audience == READING_ROOM:
        for record in records:
            record.own += f"{first_subject(record.own)} {' '.join(_NEVER_ONLINE)} .\n"
    add_records(source, records)
    _read_source_node(graph, source)
    source.notes += entities.unused_names()
    if audience == READING_ROOM:
        source.notices.append(tr("It was exported for the reading room, so nothing in it goes online."))
    for profile in sorted(other_profiles):
        notice = tr(
            "Units that were loaded under the profile {profile} are for staff alone, unless you name that with"
            " --profile.",
            profile=profile,
        )
        source.notices.append(notice)
    return source


def _find_audience(graph: InputGraph) -> str:
    """Return the audience that the export states. Without one, sources and line numbers show a staff export."""
    for node in graph.properties:
        if audiences := all_texts(graph, node, "fz:audience"):
            return audiences[0]
    has_staff_data = any("fz:source" in names or "fz:line" in names for names in graph.properties.values())
    return STAFF if has_staff_data else PUBLIC


@cache
def _unit_fields_by_property() -> dict[str, str]:
    return {
        term_name(field.property): name
        for name, field in fields().items()
        if field.describes == "RecordResource"
    }


@cache
def _known_properties() -> frozenset[str]:
    """Return the properties that Faszikel writes besides those of fields. They need not be kept as notes."""
    links = (field.linked_by for field in fields().values())
    return frozenset(map(term_name, [*term_audiences(), *links])) | _DERIVED


def _subnodes(graph: InputGraph, node: str, name: str) -> list[str]:
    """Return the notes, mentions or the like to which a property leads, in the order of their numbers."""
    return sorted(graph.linked_nodes(node, name), key=lambda subnode: (len(subnode), subnode))


def _subnodes_with_targets(
    graph: InputGraph, node: str, name: str, unit: ParsedUnit
) -> Iterator[tuple[str, ParsedUnit]]:
    """Yield each subnode with the place to add it to: the unit, or the unit's internal part."""
    for subnode in _subnodes(graph, node, name):
        is_internal = "internal-" in subnode.partition("#")[2]
        yield subnode, unit.internal_part() if is_internal else unit


def _fill_unit(
    graph: InputGraph, node: str, unit: ParsedUnit, source: ParsedSource, entities: OwnEntityReader
) -> None:
    unit.key = key_of(node) if _UNIT_IRI.fullmatch(node) else ""
    level = first_text(graph, node, "fz:level").removeprefix(LEVEL)
    unit.level = level if level in levels() else ""
    unit.implied = bool(graph.peek(node, "fz:implied"))
    _read_values(graph, node, unit, source)
    _read_access(graph, node, unit)
    for instantiation, target in _subnodes_with_targets(graph, node, "hasOrHadInstantiation", unit):
        if graph.is_a(instantiation, "fz:DigitalCopy"):
            target.copies.append(
                ParsedCopy(*(first_text(graph, instantiation, name) for name in _COPY_PROPERTIES))
            )
        else:
            _read_values(graph, instantiation, target, source)
    for mention, target in _subnodes_with_targets(graph, node, "fz:mention", unit):
        if name := entities.read_mention(mention, target.values):
            target.names.append(name)
    for note, target in _subnodes_with_targets(graph, node, "fz:labelledNote", unit):
        target.notes.append(read_note(graph, note))
    for identifier, target in _subnodes_with_targets(graph, node, "hasOrHadIdentifier", unit):
        kind = first_text(graph, identifier, "type")
        target.identifiers.append((kind, first_text(graph, identifier, "textualValue")))
    for link, target in _subnodes_with_targets(graph, node, "fz:link", unit):
        target.links.append(read_link(graph, link, default_field="note"))


def _read_values(graph: InputGraph, node: str, unit: ParsedUnit, source: ParsedSource) -> None:
    """Read the fields of a unit or of its instantiation. A withheld statement goes into the internal part."""
    withheld: set[tuple[str, RdfValue]] = {
        (term_name(predicate), value)
        for statement in graph.linked_nodes(node, "fz:withheld")
        for predicate in graph.linked_nodes(statement, "rdf:predicate")
        for value in graph.peek(statement, "rdf:object")
    }
    withheld_texts = {(name, value.text) for name, value in withheld if isinstance(value, TextLiteral)}
    # A date that was spelled from the normal form will be spelled again, so it is not read. This set has True if
    # the withheld date was spelled, and False if the open date was.
    spelled_dates = {
        ("fz:dateFromNormal", value) in withheld for value in graph.peek(node, "fz:dateFromNormal")
    }
    for name in graph.unread_properties(node):
        for value in graph.peek(node, name):
            text = raw_text(value)
            is_withheld = (name, text) in withheld_texts or (name, value) in withheld
            target = unit.internal_part() if is_withheld else unit
            if name == "fz:normalDate":
                target.normal_date = text
            elif name in ("fz:sourceHeading", "fz:missingParent", "fz:sign"):
                target.facts.append((fz(name.removeprefix("fz:")), literal(text)))
            elif name in ("fz:composedField", "fz:composedFrom") and text.removeprefix(FZ) in fields():
                target.facts.append((fz(name.removeprefix("fz:")), f"<{text}>"))
            elif name in _unit_fields_by_property():
                if name != "date" or is_withheld not in spelled_dates:
                    target.add(_unit_fields_by_property()[name], text)
            elif name not in _known_properties():
                target.notes.append((property_label(name), text))
                source.unmapped[name] += 1


def _read_access(graph: InputGraph, node: str, unit: ParsedUnit) -> None:
    """Read a unit's flags and closure dates. A date that cannot be read closes the unit for ever."""
    unit.internal = first_text(graph, node, "fz:internal") not in ("", "false")
    unit.facts += [(fz(name), TRUE) for name in _FLAGS if graph.peek(node, f"fz:{name}")]
    for name in _CLOSURE_DATES:
        for text in all_texts(graph, node, f"fz:{name}"):
            try:
                last_day = date.fromisoformat(text)
            except ValueError:
                last_day = date.max
            unit.facts.append((fz(name), date_literal(last_day)))


def _read_source_node(graph: InputGraph, source: ParsedSource) -> None:
    """Keep the notes of all exported sources. If there is only one source, keep its key, id and title too."""
    nodes = [node for node in graph.locations if graph.is_a(node, "fz:Source")]
    for node in nodes:
        source.notes += [read_note(graph, note) for note in _subnodes(graph, node, "fz:labelledNote")]
    if len(nodes) == 1 and (key := valid_key(nodes[0])):
        source.key = key
        source.overview = bool(graph.peek(nodes[0], "fz:overview"))
        source.finding_aid_id = first_text(graph, nodes[0], "fz:findingAidId")
        source.title = first_text(graph, nodes[0], "fz:label")
