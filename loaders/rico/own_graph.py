"""Reads Faszikel's own graph back: the same units with the same keys, and closed wherever they were."""

import re
from collections.abc import Iterator
from datetime import date
from functools import cache

from faszikel.core.errors import InputError
from faszikel.loaders.agents.records import add_records
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import ParsedCopy, ParsedSource, ParsedUnit, ReadOptions
from faszikel.loaders.rico.foreign_graph import FORMAT
from faszikel.loaders.rico.graph import InputGraph, RdfValue, TextLiteral
from faszikel.loaders.rico.own_nodes import OwnNodeReader, link_of, text_of, texts_of
from faszikel.loaders.rico.terms import label, term
from faszikel.loaders.rico.tree import read_tree
from faszikel.ontology.levels import levels
from faszikel.ontology.rdf.blocks import first_subject
from faszikel.ontology.rdf.namespaces import FZ, LEVEL
from faszikel.ontology.rdf.ntriples import TRUE, day, fz, key_of, literal
from faszikel.ontology.registry import fields, term_audiences

_UNIT = re.compile(r".*[/:]unit/[0-9a-f]{20}")
# Worked out under the first profile and with the units above, so that a new verdict may only add to them.
_CLOSURES = ("protectedUntil", "closedOnSiteUntil", "closedOnlineUntil", "copiesClosedUntil")
_MARKS = ("stub", "accessUnstated", "parentCycle")
_FOR_GOOD = f"{fz('closedOnlineUntil')} {day(date.max)}"
_DERIVED = {"beginningDate", "endDate", "hasRecordSetType", "hasOrHadInstantiation", "hasOrHadIdentifier"}


def is_own(graph: InputGraph) -> bool:
    return graph.is_a(next(iter(graph.homes), ""), "fz:Source") or any(
        "fz:inFindingAid" in said or "fz:authorisedName" in said for said in graph.said.values()
    )


@cache
def _unit_fields() -> dict[str, str]:
    return {term(f.property): name for name, f in fields().items() if f.describes == "RecordResource"}


@cache
def _known() -> frozenset[str]:
    links = (field.linked_by for field in fields().values())
    return frozenset(map(term, [*term_audiences(), *links])) | _DERIVED


def _parts(graph: InputGraph, node: str, name: str, unit: ParsedUnit) -> Iterator[tuple[str, ParsedUnit]]:
    """Each part, and where it belongs."""
    for part in sorted(graph.nodes(node, name), key=lambda part: (len(part), part)):
        yield part, unit.internal_part() if "internal-" in part.partition("#")[2] else unit


def _values(graph: InputGraph, node: str, unit: ParsedUnit, source: ParsedSource) -> None:
    withheld: set[tuple[str, RdfValue]] = {
        (term(name), value)
        for mark in graph.nodes(node, "fz:withheld")
        for name in graph.nodes(mark, "rdf:predicate")
        for value in graph.peek(mark, "rdf:object")
    }
    hidden_texts = {(name, value.text) for name, value in withheld if isinstance(value, TextLiteral)}
    spelled = {("fz:dateFromNormal", value) in withheld for value in graph.peek(node, "fz:dateFromNormal")}
    for name in graph.unread(node):
        for value in graph.peek(node, name):
            text = value.text if isinstance(value, TextLiteral) else value
            hidden = (name, text) in hidden_texts or (name, value) in withheld
            into = unit.internal_part() if hidden else unit
            if name == "fz:normalDate":
                into.normal_date = text
            elif name in ("fz:sourceHeading", "fz:missingParent"):
                into.facts.append((fz(name.removeprefix("fz:")), literal(text)))
            elif name in ("fz:composedField", "fz:composedFrom") and text.removeprefix(FZ) in fields():
                into.facts.append((fz(name.removeprefix("fz:")), f"<{text}>"))
            elif name in _unit_fields():
                if name != "date" or hidden not in spelled:
                    into.add(_unit_fields()[name], text)
            elif name not in _known():
                into.notes.append((label(name), text))
                source.unmapped[name] += 1


def _closures(graph: InputGraph, node: str, unit: ParsedUnit) -> None:
    unit.internal = text_of(graph, node, "fz:internal") not in ("", "false")
    unit.facts += [(fz(name), TRUE) for name in _MARKS if graph.peek(node, f"fz:{name}")]
    for name in _CLOSURES:
        for text in texts_of(graph, node, f"fz:{name}"):
            try:
                unit.facts.append((fz(name), day(date.fromisoformat(text))))
            except ValueError:
                unit.facts.append((fz(name), day(date.max)))


def _describe(
    graph: InputGraph, node: str, unit: ParsedUnit, source: ParsedSource, nodes: OwnNodeReader
) -> None:
    unit.key = key_of(node) if _UNIT.fullmatch(node) else ""
    level = text_of(graph, node, "fz:level").removeprefix(LEVEL)
    unit.level, unit.implied = level if level in levels() else "", bool(graph.peek(node, "fz:implied"))
    _values(graph, node, unit, source)
    _closures(graph, node, unit)
    for part, into in _parts(graph, node, "hasOrHadInstantiation", unit):
        if graph.is_a(part, "fz:DigitalCopy"):
            said = ("fz:url", "title", "fz:role", "fz:mediaType", "generalDescription")
            into.copies.append(ParsedCopy(*(text_of(graph, part, name) for name in said)))
        else:
            _values(graph, part, into, source)
    for part, into in _parts(graph, node, "fz:mention", unit):
        into.names += nodes.named(part, into.values)
    for part, into in _parts(graph, node, "fz:labelledNote", unit):
        into.notes.append((text_of(graph, part, "fz:label"), text_of(graph, part, "fz:text")))
    for part, into in _parts(graph, node, "hasOrHadIdentifier", unit):
        into.identifiers.append((text_of(graph, part, "type"), text_of(graph, part, "textualValue")))
    for part, into in _parts(graph, node, "fz:link", unit):
        into.links.append(link_of(graph, part, "note"))


def _audience(graph: InputGraph) -> str:
    if stated := [text for node in graph.said for text in texts_of(graph, node, "fz:audience")]:
        return stated[0]
    return (
        "staff" if any("fz:source" in said or "fz:line" in said for said in graph.said.values()) else "public"
    )


def _describe_source(graph: InputGraph, source: ParsedSource) -> None:
    found = [node for node in graph.homes if graph.is_a(node, "fz:Source")]
    for node in found:
        for part, _ in _parts(graph, node, "fz:labelledNote", ParsedUnit()):
            source.notes.append((text_of(graph, part, "fz:label"), text_of(graph, part, "fz:text")))
    if len(found) == 1 and re.fullmatch("[0-9a-f]{20}", key_of(found[0])):
        source.key, source.overview = key_of(found[0]), bool(graph.peek(found[0], "fz:overview"))
        source.finding_aid_id = text_of(graph, found[0], "fz:findingAidId")
        source.title = text_of(graph, found[0], "fz:label")


def read_own(graph: InputGraph, file: InputFile, options: ReadOptions) -> ParsedSource:
    source, audience = ParsedSource(file.name, FORMAT, complete=True), _audience(graph)
    tree, nodes = read_tree(graph), OwnNodeReader(graph, audience == "public")
    units: dict[str, ParsedUnit] = {}
    other_profiles: set[str] = set()
    for node in tree.order:
        unit = units[node] = ParsedUnit(units.get(tree.parent.get(node, "")), graph.homes[node][1])
        _describe(graph, node, unit, source, nodes)
        unit.facts += [(fz("missingParent"), literal(parent)) for parent in tree.missing.get(node, ())]
        # The file holds fields that its own profile hides, and that this one might show.
        others = set(texts_of(graph, node, "fz:profile")) - {"isadg", options.profile, *options.guidelines}
        if others and audience != "public":
            unit.internal, other_profiles = True, other_profiles | others
        if audience == "reading-room" and not unit.parent:
            unit.facts.append((fz("closedOnlineUntil"), day(date.max)))
    source.units = list(units.values())
    records = list(nodes.records())
    for record in records if audience == "reading-room" else ():
        record.own += f"{first_subject(record.own)} {_FOR_GOOD} .\n"
    if not units and not records:
        raise InputError(file.name, "This graph of Faszikel's has no unit and no authority record.")
    add_records(source, records)
    _describe_source(graph, source)
    source.notes += nodes.unused_names()
    if audience == "reading-room":
        source.notices.append("It was exported for the reading room, so nothing in it goes online.")
    source.notices += [
        f"Units that were loaded under the profile {name} are for staff alone, unless you name that with --profile."
        for name in sorted(other_profiles)
    ]
    return source
