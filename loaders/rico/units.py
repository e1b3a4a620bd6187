"""Fills a unit from a record of another producer, and from its instantiations."""

import re
from collections import Counter
from collections.abc import Container
from dataclasses import dataclass, field

from faszikel.loaders.agents.records import AgentPeriod
from faszikel.loaders.ead.unit_builder import STRUCTURAL, FieldFinder, field_finder
from faszikel.loaders.model import ParsedLink, ParsedUnit, ReadOptions
from faszikel.loaders.rico.digital_copies import is_copy, read_copy
from faszikel.loaders.rico.graph import InputGraph, RdfValue
from faszikel.loaders.rico.markup import sections
from faszikel.loaders.rico.node_text import (
    address,
    called,
    date_of,
    days_of,
    first,
    identifiers,
    in_words,
    kind_of,
    name_for,
    names,
    period_of,
    told,
)
from faszikel.loaders.rico.restrictions import is_restricted, restrictions
from faszikel.loaders.rico.terms import GROUPS, TABLES, is_rico, label, tail
from faszikel.loaders.rico.tree import instantiations
from faszikel.ontology.headings import fold
from faszikel.ontology.levels import level_index
from faszikel.ontology.rdf.ntriples import fz, literal
from faszikel.ontology.registry import fields

_FIELDS = {name: target for target, properties in TABLES["unit"].items() for name in properties}
_HEADINGS = {fold(heading): target for target, headings in TABLES["headings"].items() for heading in headings}
_INDEXES = {"Person": "indexPerson", "Family": "indexFamily", "CorporateBody": "indexBody"}
_INDEXES |= {"Agent": "indexName", "Place": "indexPlace", "": "indexSubject"}
_FORMER = re.compile(r"former|previous|\bold|\balte?\b|altsig|früher|ancien", re.I)
_REFERENCE = re.compile(
    r"signatur|\bcote|ref(?:erence)?.?(?:code|n[or])|^reference$|call.?n|shelf.?mark|unitid", re.I
)
_UUID = re.compile(r"(?:urn:uuid:)?[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.I)
_FOR_STAFF = re.compile(r"\bintern(?:e[mnrs]?|al)?\b|\bnicht.?öffentlich|\bvertraulich|confidenti", re.I)
_LANGUAGE_CODE = re.compile(r"(?:.*(?:iso639-\d|authority/language)/)?([A-Za-z]{2,3})")
_TOLD = frozenset([*GROUPS["names"], *GROUPS["remarks"], *GROUPS["dates"]])
_WALKED = (*GROUPS["instantiations"], *GROUPS["derivatives"], *GROUPS["components"])
_SETTLED = {*_WALKED, "fz:internal"}.union(
    *(GROUPS[group] for group in ("names", "identifiers", "dates", "beginnings", "ends", "access"))
)


def add(unit: ParsedUnit, name: str, text: str) -> None:
    """Producers repeat on an instantiation what they say of its record."""
    if text and text not in unit.values.get(name, ()):
        unit.add(name, text)


@dataclass
class RecordReader:
    graph: InputGraph
    units: Container[str]
    options: ReadOptions
    unmapped: Counter[str] = field(default_factory=Counter)
    references: list[tuple[ParsedUnit, str, str, str]] = field(
        default_factory=list
    )  # field, label, other unit
    closed_copies: int = 0
    find: FieldFinder = field(init=False)

    def __post_init__(self) -> None:
        self.find = field_finder(self.options)

    def describe(self, node: str, unit: ParsedUnit) -> None:
        graph = self.graph
        add(unit, "sourceId", address(node))
        self._level(node, unit)
        forms = instantiations(graph, node)
        digital = graph.nodes(node, "hasOrHadDigitalInstantiation")
        copies = [form for form, derived in forms.items() if is_copy(graph, form, derived, form in digital)]
        for described in (node, *(form for form in forms if form not in copies and form not in self.units)):
            self._read(described, unit, described == node)
        for record in graph.nodes(node, "isOrWasDescribedBy"):
            for name, text in restrictions(graph, record) if record not in self.units else ():
                add(unit, name, text)
        own = set(restrictions(graph, node))
        for form in copies:
            is_closed = is_restricted(graph, form) and not own.issuperset(
                restrictions(graph, form) or [("", "")]
            )
            self.closed_copies += is_closed
            read_copy(graph, form, unit.internal_part() if is_closed else unit, unit.first("title"))

    def _level(self, node: str, unit: ParsedUnit) -> None:
        index = level_index(self.options.guidelines)
        stated = [
            [*(text for text, _ in names(self.graph, kind)), called(self.graph, kind), tail(kind)]
            if isinstance(kind, str)
            else [kind.text.strip()]
            for kind in self.graph.take(node, "hasRecordSetType")
        ]
        known = [(words, level) for words in stated for word in words if (level := index.find(word))]
        if stated:
            words = known[0][0] if known else stated[0]
            add(unit, "levelAsStated", words[0])
            for others in stated:
                add(unit, "recordType", others[0] if others[0] != words[0] else "")
        if known:
            unit.level = known[0][1].name
        elif self.graph.is_a(node, "RecordPart", "Record"):
            unit.level = "part" if self.graph.is_a(node, "RecordPart") else "item"

    def _read(self, node: str, unit: ParsedUnit, is_own: bool) -> None:
        graph = self.graph
        graph.take(node, *_WALKED)
        for text, _ in names(graph, node):
            title = unit.first("title")
            if not title or (text != title and (is_own or not text.endswith(title))):
                add(unit, "alternativeTitle" if title else "title", text)
        self._identifiers(node, unit)
        self._dates(node, unit)
        for name, text in restrictions(graph, node):
            add(unit, name, text)
        unit.internal |= first(graph, node, "fz:internal") not in ("", "false", "0")
        for name in list(graph.said.get(node, ())):
            if name in graph.unread(node) or (not is_own and name not in _SETTLED):
                for value in graph.take(node, name):
                    self._statement(node, name, value, unit)

    def _identifiers(self, node: str, unit: ParsedUnit) -> None:
        for kind, text in sorted(identifiers(self.graph, node), key=lambda found: not found[0]):
            meant = self.find(kind)
            is_reference = _REFERENCE.search(kind) or (meant and meant.name == "reference")
            if _UUID.fullmatch(text) and not unit.first("uuid") and node in self.units:
                add(unit, "uuid", text.removeprefix("urn:uuid:"))
            elif _FORMER.search(kind):
                add(unit, "formerReference", text)
            elif (is_reference or not kind) and "://" not in text and unit.first("reference") in ("", text):
                add(unit, "reference", text)
            elif meant and meant.name not in STRUCTURAL:
                add(unit, meant.name, text)
            elif (kind, text) not in unit.identifiers:
                unit.identifiers.append((kind, text))

    def _dates(self, node: str, unit: ParsedUnit) -> None:
        period = period_of(self.graph, node)
        if not unit.first("date") and not unit.normal_date:
            add(unit, "date", period.text)
            unit.normal_date = period.normal
        elif any(period) and days_of(period) != days_of(AgentPeriod(unit.first("date"), unit.normal_date)):
            add(unit, "dateNote", f"Instantiation: {in_words(period)}")
        unread = self.graph.unread(node)
        for name in (*GROUPS["beginnings"], *GROUPS["ends"], *GROUPS["dates"]):
            for value in self.graph.take(node, name):
                if name in unread and (text := in_words(date_of(self.graph, value))) != unit.first("date"):
                    add(unit, "dateNote", f"{label(name)}: {text}")
                if isinstance(value, str):
                    add(unit, "dateNote", first(self.graph, value, "dateQualifier"))

    def _statement(self, node: str, name: str, value: RdfValue, unit: ParsedUnit) -> None:
        graph, target = self.graph, _FIELDS.get(name, "")
        if isinstance(value, str) and value in self.units:
            refers = target and fields()[target].refers
            self.references.append((unit, target if refers else "relatedMaterial", label(name), value))
        elif name in GROUPS["subjects"]:
            self._name(unit, _INDEXES[kind_of(graph, value)], value, "")
        elif name in TABLES["naming"]:
            target, role = TABLES["naming"][name]
            relations = graph.relations.get((node, name, value), [])
            role = "; ".join(filter(None, (first(graph, r, "creationWithRole") for r in relations))) or role
            if target == "holder" and relations and all(graph.peek(r, *GROUPS["ends"]) for r in relations):
                target, role = "previousOwner", "holder"
            self._name(unit, "indexSubject" if graph.is_a(value, "Activity") else target, value, role)
        elif name in GROUPS["languages"]:
            code = _LANGUAGE_CODE.fullmatch(value if isinstance(value, str) else value.text)
            add(unit, "languageCode", code[1].lower() if code else "")
            if not code or (isinstance(value, str) and names(graph, value)):
                add(unit, "language", called(graph, value))
        elif name in (*GROUPS["links"], *GROUPS["same"]):
            link = ParsedLink("findingAids", address(value) if isinstance(value, str) else value.text.strip())
            unit.links += [link] if link.url and link not in unit.links else []
        elif target:
            self._fill(unit, target, value)
        elif name == "isOrWasDescribedBy" and value in graph.homes:
            pass  # the finding aid itself, which the source's notes describe
        elif name not in GROUPS["rules"] or told(graph, value) not in unit.values.get("accessConditions", ()):
            self._unknown(unit, name, label(name), value)

    def _name(self, unit: ParsedUnit, target: str, value: RdfValue, role: str) -> None:
        name = name_for(self.graph, target, value, role)
        if name.text:
            add(unit, target, name.text)
            unit.names.append(name)

    def _fill(self, unit: ParsedUnit, target: str, value: RdfValue) -> None:
        if isinstance(value, str) or fields()[target].kind != "Prose":
            add(unit, target, " ".join(told(self.graph, value).split()))
            return
        for heading, text in sections(value):
            found = self.find(heading) if heading else None
            meant = _HEADINGS.get(fold(heading)) or (found.name if found and not found.names else "")
            # A heading may move a text out of a broad field, or hide it, but never disclose it.
            hides = found and (found.audience != "public" or found.restricts)
            if text and meant not in ("", *STRUCTURAL) and (hides or target in ("note", "archivalHistory")):
                add(unit, meant, text)
                unit.facts.append((fz("sourceHeading"), literal(heading)))
            else:
                chosen = "internalNote" if _FOR_STAFF.search(heading) else target
                add(unit, chosen, f"{heading}\n\n{text}".strip())

    def _unknown(self, unit: ParsedUnit, name: str, heading: str, value: RdfValue, depth: int = 0) -> None:
        """A producer's own property may have the name of a field. Any other becomes a labelled note."""
        graph, text = self.graph, told(self.graph, value)
        own = fields().get(name.removeprefix("fz:")) if name.startswith("fz:") else None
        meant = own or (None if is_rico(name) else self.find(label(name)))
        if meant and depth and not meant.restricts:
            meant = None
        if meant and meant.describes == "RecordResource" and (own or meant.name not in STRUCTURAL):
            if meant.names:
                self._name(unit, meant.name, value, "")
            else:
                add(unit, meant.name, text)
        elif text and (heading, text) not in unit.notes:
            unit.notes.append((heading, text))
            self.unmapped[tail(name)] += 1
        if isinstance(value, str) and depth < 2 and not kind_of(graph, value):
            for inner in [
                inner for inner in graph.said.get(value, ()) if not is_rico(inner) and inner not in _TOLD
            ]:
                for said in graph.take(value, inner):
                    if not (isinstance(said, str) and said in self.units):
                        self._unknown(unit, inner, f"{heading}: {label(inner).lower()}", said, depth + 1)
