"""Reads a body's other names and relations, and a map's coordinates, from the text of a unit's fields.

The unit has been filtered for its audience by then, so that a withheld field leaves no trace.
"""

import re
from collections.abc import Iterator

from faszikel.catalogue.entities.gnd_facts import position_statements
from faszikel.loaders.graph.entities import build_entity
from faszikel.loaders.model import ParsedName
from faszikel.ontology.rdf.blocks import Block, PredicateSet, lines
from faszikel.ontology.rdf.ntriples import fz, literal, rico
from faszikel.ontology.rdf.predicates import NAME, VARIANT_NAME

_OTHER_NAMES = fz("provenanceOtherNames")
_RELATIONS = fz("provenanceRelations")
_COORDINATES = fz("coordinates")
_PROVENANCE = rico("hasOrganicProvenance")
_FIELDS_TO_READ = PredicateSet([_OTHER_NAMES, _RELATIONS, _COORDINATES])
# Zürich 3.3.8.2: "Bezirksschulpflege Musterau (Vorläuferinstitution bis 1984)"
_WORDS_BY_RELATION = {
    rico("isSuccessorOf"): re.compile("vorgänger|vorläufer|predecessor", re.I),
    rico("hasSuccessor"): re.compile("nachfolge|successor", re.I),
    rico("isOrWasSubordinateTo"): re.compile(
        r"übergeordnet|vorgesetzt|höhere|obere|aufsichts|superior", re.I
    ),
    rico("hasOrHadSubordinate"): re.compile(
        r"untergeordnet|nachgeordnet|unterstellt|untere|tiefere|subordinate", re.I
    ),
}
_ASSOCIATED_WITH = rico("isAgentAssociatedWithAgent")
_NAME_WITH_REMARK = re.compile(r"(.+?)\s*\(([^()]*)\)[.,;]?")
_YEAR = re.compile(r"\d{4}")
_REMARK_ON_RENAMING = re.compile(r"\s*\([^()]*(?:\d{4}|Umben|Umstuf)[^()]*\)")
_ALSO_CALLED = re.compile(r",? auch (.+) genannt$")
_DEGREES = re.compile(r"-?\d{1,3}\.\d+|-?\d{1,3}")


def _list_entries(block: Block, predicate: str) -> Iterator[str]:
    """Yield each line of a field that is not empty, without its bullet."""
    for text in block.texts(predicate):
        for line in text.split("\n"):
            if entry := line.strip().removeprefix("- "):
                yield entry


def _parse_position(text: str) -> tuple[float, ...]:
    """Return north, south, east and west (Zürich 3.3.3.6), or a point's two numbers. Return () for other text."""
    numbers = [number.strip() for number in text.split(",")]
    if len(numbers) not in (2, 4) or "." not in text or not all(map(_DEGREES.fullmatch, numbers)):
        return ()
    degrees = tuple(map(float, numbers))
    if len(degrees) == 2:
        latitude, longitude = degrees
        is_valid = abs(latitude) <= 90 and abs(longitude) <= 180
    else:
        north, south, east, west = degrees
        is_valid = -90 <= south <= north <= 90 and -180 <= west <= east <= 180
    return degrees if is_valid else ()


def _parse_relation(entry: str) -> tuple[str, str]:
    """Return the predicate that an entry's remark in brackets calls for, and the name of the related body."""
    match = _NAME_WITH_REMARK.fullmatch(entry)
    if not match:
        return _ASSOCIATED_WITH, entry
    name, remark = match.groups()
    for predicate, words in _WORDS_BY_RELATION.items():
        if words.search(remark):
            return predicate, name
    # Any other remark with a year is part of the name.
    return _ASSOCIATED_WITH, entry if _YEAR.search(remark) else name


def _describe_body(body: str, block: Block, source_key: str) -> Iterator[str]:
    """Yield the lines for the body's other names and relations, and for the bodies to which it is related."""
    for entry in _list_entries(block, _OTHER_NAMES):
        for name in filter(None, _ALSO_CALLED.split(_REMARK_ON_RENAMING.sub("", entry))):
            yield f"{body} {VARIANT_NAME} {literal(name)} .\n"
    for entry in _list_entries(block, _RELATIONS):
        predicate, names = _parse_relation(entry)
        for name in names.split(" bzw. "):
            related, related_lines = build_entity(ParsedName("", name, "Agent"), source_key)
            yield f"{body} {predicate} {related} .\n{related_lines}"


def _choose_provenance(block: Block, title: str) -> str:
    """Return the node of the body that the unit's fields describe, or "" if the unit has no provenance."""
    bodies = [f"<{iri}>" for iri in block.texts(_PROVENANCE)]
    # A fonds is named after its body. Of several provenances, the last is the present one (Zürich 3.3.6.2).
    for body in bodies:
        if block.has_shared_lines(lines([(body, NAME, literal(title))])):
            return body
    return bodies[-1] if bodies else ""


def describes_body(block: Block) -> bool:
    """True if the unit has a field with other names or relations of its provenance."""
    return block.has(_OTHER_NAMES) or block.has(_RELATIONS)


def add_facts_from_fields(block: Block, source_key: str) -> Block:
    """Return the block with the statements read from its fields. Return the same object if it has no such field."""
    if block.kind != "unit" or not block.has_any(_FIELDS_TO_READ):
        return block
    own = block.own + lines(position_statements(block.subject, _parse_position(block.text(_COORDINATES))))
    shared = block.shared
    if describes_body(block):
        title = block.text(rico("title"))
        body = _choose_provenance(block, title)
        if not body and title:
            body, body_lines = build_entity(ParsedName("", title, "Agent"), source_key)
            own += lines([(block.subject, _PROVENANCE, body)])
            shared += body_lines
        if body:
            shared += "".join(_describe_body(body, block, source_key))
    return Block(block.subject, own, shared)
