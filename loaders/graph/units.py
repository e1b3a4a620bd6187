"""Writes what a reader found as RiC-O. Every format passes through here, so all give the same graph."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

from faszikel.loaders.graph.entities import entity
from faszikel.loaders.graph.parsed_values import date_statements, reading
from faszikel.loaders.model import ParsedName, ParsedSource, ParsedUnit, ReadOptions
from faszikel.ontology.gnd_ids import read_gnd_id
from faszikel.ontology.levels import levels
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.namespaces import FZ, LEVEL, RDF, RICO
from faszikel.ontology.rdf.ntriples import TRUE, TYPE, fz, integer, literal, node, rico
from faszikel.ontology.registry import fields

_RECORD_LEVELS = ("item", "part")
_FONDS_LEVELS = ("fonds", "collection")
# "12", "12a" and "Nr. 12" say nothing without their fonds; "B 153/12" does.
_BARE_NUMBER = re.compile(r"(?:Nr\.?\s*)?[0-9][0-9\s./,-]*[a-zA-Z]?")
_INSTANTIATED, _INSTANTIATION = rico("hasOrHadInstantiation"), f"{TYPE} {rico('Instantiation')}"
_JOINERS = (".", "/", "-", " ")

_literal = lru_cache(maxsize=16384)(literal)
_integer = lru_cache(maxsize=4096)(integer)


class _Lines:
    """The lines of one block. Parts are numbered in the order of the source."""

    __slots__ = ("count", "own", "parts", "shared", "stem")

    def __init__(self, subject: str, prefix: str = "") -> None:
        self.own: list[str] = []  # predicate and object
        self.parts: list[str] = []  # whole lines
        self.shared: dict[str, str] = {}
        self.stem = f"{subject[:-1]}#{prefix}"
        self.count = 0

    def part(self, link: str, said: Iterable[str], name: str = "") -> None:
        self.count += 1
        part = f"{self.stem}{name or str(self.count).zfill(3)}>"
        self.own.append(f"{link} {part}")
        self.parts.append(_about(part, said))

    def note(self, label: str, text: str) -> None:
        said = [f"{TYPE} <{FZ}Note>", f"<{FZ}label> {_literal(label)}", f"<{FZ}text> {literal(text)}"]
        self.part(f"<{FZ}labelledNote>", said)

    def block(self, subject: str) -> Block:
        own = _about(subject, dict.fromkeys(self.own))
        return Block(subject, "".join([own, *self.parts]) if self.parts else own, "".join(self.shared))


def _about(subject: str, said: Iterable[str]) -> str:
    between = f" .\n{subject} "
    return f"{subject} {between.join(said)} .\n"


def _stated(*pairs: tuple[str, str]) -> list[str]:
    return [f"{predicate} {literal(text)}" for predicate, text in pairs if text]


@lru_cache(maxsize=16384)
def _statement(name: str, text: str) -> str:
    return f"<{fields()[name].property}> {literal(text)}"


@cache
def _plain_fields() -> frozenset[str]:
    """Those whose one value is one statement on the unit, as most are."""
    return frozenset(name for name, field in fields().items() if not (field.physical or field.readings)) - {
        "date"
    }


def _values(unit: ParsedUnit, out: _Lines, options: ReadOptions) -> None:
    own, plain = out.own, _plain_fields()
    physical: list[str] = []
    for name, texts in unit.values.items():
        if len(texts) == 1 and name in plain:
            own.append(_statement(name, texts[0]))
            continue
        if name == "date":
            continue
        field = fields()[name]
        if len(texts) > 1:
            texts = list(dict.fromkeys(texts))
            if field.kind == "Prose":
                texts = ["\n\n".join(texts)]
        for text in texts:
            (physical if field.physical else own).append(_statement(name, text))
            for parsed, how in field.readings.items():
                if term := reading(text, how, options.dates):
                    own.append(f"<{parsed}> {term}")
    if physical:
        out.part(_INSTANTIATED, [_INSTANTIATION, *physical], "physical")
    dates = unit.values.get("date", ())
    if dates or unit.normal_date:
        text = dates[0] if len(dates) == 1 else ", ".join(dict.fromkeys(dates))
        own += date_statements(text, unit.normal_date, options.dates)


@lru_cache(maxsize=16384)
def _mention(name: ParsedName, source_key: str) -> tuple[str, str, str, tuple[str, ...]]:
    """The node, the lines about it, the unit's link to it, and what the mention says."""
    target, lines = entity(name, source_key)
    said = [f"<{FZ}field> <{FZ}{name.field}>", f"<{FZ}entity> {target}"]
    if name.role:
        said.append(f"<{FZ}role> {literal(name.role)}")
    if name.gnd and not read_gnd_id(name.gnd):
        said.append(f"<{FZ}invalidGndId> {literal(name.gnd)}")
    return target, lines, f"<{fields()[name.field].linked_by}> {target}", tuple(said)


@lru_cache(maxsize=1024)
def _link_kind(field: str, label: str, role: str) -> tuple[str, ...]:
    said = _stated((fz("label"), label), (fz("role"), role))
    return f"{TYPE} {fz('Link')}", f"{fz('field')} {fz(field)}", *said


def _parts(unit: ParsedUnit, out: _Lines, source_key: str) -> None:
    for name in dict.fromkeys(unit.names) if len(unit.names) > 1 else unit.names:
        target, lines, direct, mention = _mention(name, source_key)
        out.shared[lines] = target
        out.own.append(direct)
        out.part(f"<{FZ}mention>", mention)
    for label, text in unit.notes:
        out.note(label, text)
    for kind, value in unit.identifiers:
        said = _stated((rico("textualValue"), value), (rico("type"), kind))
        out.part(rico("hasOrHadIdentifier"), [f"{TYPE} {rico('Identifier')}", *said])
    for field, url, label, role in unit.links:
        kind_of_link = _link_kind(field, label, role)
        out.part(f"<{FZ}link>", (*kind_of_link, f"<{FZ}url> {literal(url)}") if url else kind_of_link)
    for copy in unit.copies:
        predicates = (fz("url"), rico("title"), fz("role"), fz("mediaType"), rico("generalDescription"))
        classes = [_INSTANTIATION, f"{TYPE} {fz('DigitalCopy')}"]
        out.part(_INSTANTIATED, [*classes, *_stated(*zip(predicates, copy, strict=True))])
    for predicate, term in unit.facts:
        out.own.append(f"{predicate} {term}")


def _withhold(secret: ParsedUnit, subject: str, out: _Lines, source_key: str, options: ReadOptions) -> None:
    """Adds internal statements for staff, each with a mark by which the other audiences' views drop it."""
    hidden = _Lines(subject, "internal-")
    _values(secret, hidden, options)
    _parts(secret, hidden, source_key)
    named_openly = set(out.shared.values())
    out.shared |= {lines: target for lines, target in hidden.shared.items() if target not in named_openly}
    out.parts += hidden.parts
    said_openly = set(out.own)
    for statement in dict.fromkeys(hidden.own):
        if statement not in said_openly:
            predicate, term = statement.split(" ", 1)
            out.own.append(statement)
            out.part(fz("withheld"), [f"<{RDF}predicate> {predicate}", f"<{RDF}object> {term}"])


@cache
def _classes(level: str, has_children: bool) -> tuple[str, ...]:
    is_set = has_children or level not in _RECORD_LEVELS
    said = [f"{TYPE} {rico('RecordResource')}", f"{TYPE} {rico('RecordSet' if is_set else 'Record')}"]
    if level:
        said.append(f"{fz('level')} <{LEVEL}{level}>")
        if record_set_type := levels()[level].record_set_type:
            said.append(f"{rico('hasRecordSetType')} <{record_set_type}>")
    return tuple(said)


def _full_reference(code: str, fonds_code: str) -> str:
    if not fonds_code or not _BARE_NUMBER.fullmatch(code):
        return code
    is_whole = code.startswith(fonds_code) and code[len(fonds_code) :].startswith(_JOINERS)
    return code if is_whole else f"{fonds_code} {code}"


@dataclass(slots=True)
class _Branch:
    """What a unit hands down to the units below it."""

    subject: str = ""
    top: str = ""
    fonds_code: str = ""
    internal: bool = False
    children: int = 0


def _source_block(source: ParsedSource, options: ReadOptions) -> Block:
    subject = node("source", source.key)
    out = _Lines(subject)
    out.own.append(f"{TYPE} {fz('Source')}")
    out.own += _stated(
        (fz("file"), source.file),
        (fz("format"), source.format),
        (fz("profile"), options.profile),
        (fz("findingAidId"), source.finding_aid_id),
        (fz("label"), source.title),
    )
    if source.overview:
        out.own.append(f"{fz('overview')} {TRUE}")
    for label, text in source.notes:
        out.note(label, text)
    for heading, name in source.columns:
        said = [f"{TYPE} {fz('Column')}", f"{fz('label')} {literal(heading)}"]
        out.part(fz("column"), [*said, f"{fz('field')} {fz(name)}"] if name else said)
    return out.block(subject)


def source_blocks(source: ParsedSource, options: ReadOptions) -> Iterator[Block]:
    """The source, its units (each after its parent), then its authority records. Keys must be assigned."""
    yield _source_block(source, options)
    origin = f"{fz('source')} {node('source', source.key)}"
    parents = {unit.parent for unit in source.units}
    branches: dict[ParsedUnit | None, _Branch] = {None: _Branch()}
    for unit in source.units:
        subject, above = node("unit", unit.key), branches[unit.parent]
        out = _Lines(subject)
        own = out.own
        own += _classes(unit.level, unit in parents)
        above.children += 1
        if unit.parent:
            own.append(f"<{RICO}isDirectlyIncludedIn> {above.subject}")
        else:
            own += [origin, f"{fz('profile')} {literal(options.profile)}"]
        own.append(f"<{RICO}rankInSequence> {_integer(above.children)}")
        own.append(f"<{FZ}inFindingAid> {above.top or subject}")
        if unit.line:
            own.append(f"<{FZ}line> {integer(unit.line)}")
        if unit.sheet:
            own.append(f"<{FZ}sheet> {_literal(unit.sheet)}")
        if internal := unit.internal or above.internal:
            own.append(f"<{FZ}internal> {TRUE}")
        if unit.implied:
            own.append(f"<{FZ}implied> {TRUE}")
        if code := unit.first("reference"):
            code = _full_reference(code, above.fonds_code)
            own.append(f"<{FZ}fullReference> {literal(code)}")
        _values(unit, out, options)
        _parts(unit, out, source.key)
        if unit.withheld:
            _withhold(unit.withheld, subject, out, source.key, options)
        if unit in parents:
            fonds_code = code if code and unit.level in _FONDS_LEVELS else above.fonds_code
            branches[unit] = _Branch(subject, above.top or subject, fonds_code, internal)
        yield out.block(subject)
    for record in source.records:
        subject = node(record.kind, record.key)
        said = [origin, f"{fz('line')} {integer(record.line)}"]
        if record.internal:
            said.append(f"{fz('internal')} {TRUE}")
        yield Block(subject, _about(subject, said) + record.own, record.shared)
