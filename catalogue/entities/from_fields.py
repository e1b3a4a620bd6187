"""Reads relations between bodies, and positions, out of a unit's fields.

It is given a unit as an audience sees it, so that a hidden field leaves no trace.
"""

import re
from collections.abc import Iterator

from faszikel.catalogue.entities.gnd_facts import position_statements
from faszikel.loaders.graph.entities import entity
from faszikel.loaders.model import ParsedName
from faszikel.ontology.rdf.blocks import Block, PredicateSet, lines
from faszikel.ontology.rdf.ntriples import fz, literal, rico
from faszikel.ontology.rdf.predicates import NAME, VARIANT_NAME

_OTHER_NAMES, _RELATIONS, _COORDINATES = map(
    fz, ("provenanceOtherNames", "provenanceRelations", "coordinates")
)
_PROVENANCE = rico("hasOrganicProvenance")
_FIELDS_TO_READ = PredicateSet([_OTHER_NAMES, _RELATIONS, _COORDINATES])
# Zürich 3.3.8.2: "Bezirksschulpflege Musterau (Vorläuferinstitution bis 1984)"
_KINDS = {
    rico("isSuccessorOf"): re.compile("vorgänger|vorläufer|predecessor", re.I),
    rico("hasSuccessor"): re.compile("nachfolge|successor", re.I),
    rico("isOrWasSubordinateTo"): re.compile(
        r"übergeordnet|vorgesetzt|höhere|obere|aufsichts|superior", re.I
    ),
    rico("hasOrHadSubordinate"): re.compile(
        r"untergeordnet|nachgeordnet|unterstellt|untere|tiefere|subordinate", re.I
    ),
}
_ASSOCIATE = rico("isAgentAssociatedWithAgent")
_NOTED = re.compile(r"(.+?)\s*\(([^()]*)\)[.,;]?")
_RENAMING = re.compile(r"\s*\([^()]*(?:\d{4}|Umben|Umstuf)[^()]*\)")
_ALSO = re.compile(r",? auch (.+) genannt$")
_DEGREES = re.compile(r"-?\d{1,3}\.\d+|-?\d{1,3}")


def _entries(block: Block, predicate: str) -> Iterator[str]:
    for text in block.texts(predicate):
        yield from filter(None, (line.strip().removeprefix("- ") for line in text.split("\n")))


def _position(text: str) -> tuple[float, ...]:
    """Zürich 3.3.3.6: north, south, east, west. Two numbers are a point."""
    parts = [part.strip() for part in text.split(",")]
    if len(parts) not in (2, 4) or not all(map(_DEGREES.fullmatch, parts)) or "." not in text:
        return ()
    degrees = tuple(map(float, parts))
    latitudes, longitudes = degrees[: len(parts) // 2], degrees[len(parts) // 2 :]
    fits = all(abs(value) <= 90 for value in latitudes) and all(abs(value) <= 180 for value in longitudes)
    return degrees if fits and latitudes[0] >= latitudes[-1] and longitudes[0] >= longitudes[-1] else ()


def _about(body: str, block: Block, source_key: str) -> Iterator[str]:
    for entry in _entries(block, _OTHER_NAMES):
        for name in filter(None, _ALSO.split(_RENAMING.sub("", entry))):
            yield f"{body} {VARIANT_NAME} {literal(name)} .\n"
    for entry in _entries(block, _RELATIONS):
        noted = _NOTED.fullmatch(entry)
        predicate = next(
            (term for term, words in _KINDS.items() if noted and words.search(noted[2])), _ASSOCIATE
        )
        names = (
            noted[1] if noted and not (predicate == _ASSOCIATE and re.search(r"\d{4}", noted[2])) else entry
        )
        for name in names.split(" bzw. "):
            other, said = entity(ParsedName("", name, "Agent"), source_key)
            yield f"{body} {predicate} {other} .\n{said}"


def names_bodies(block: Block) -> bool:
    return block.has(_OTHER_NAMES) or block.has(_RELATIONS)


def with_prose_read(block: Block, source_key: str) -> Block:
    if block.kind != "unit" or not block.has_any(_FIELDS_TO_READ):
        return block
    own = block.own + lines(position_statements(block.subject, _position(block.text(_COORDINATES))))
    shared = block.shared
    if names_bodies(block):
        title = block.text(rico("title"))
        bodies = [f"<{iri}>" for iri in block.texts(_PROVENANCE)]
        # A fonds is named after its body. Of several provenances, the last is the present one (3.3.6.2).
        body = next(
            (b for b in bodies if block.has_shared_lines(lines([(b, NAME, literal(title))]))),
            bodies[-1] if bodies else "",
        )
        if not body and title:
            body, said = entity(ParsedName("", title, "Agent"), source_key)
            own, shared = own + lines([(block.subject, _PROVENANCE, body)]), shared + said
        if body:
            shared += "".join(_about(body, block, source_key))
    return Block(block.subject, own, shared)
