"""Fills a unit from another producer's record, and from the instantiations of that record."""

import re
from collections import Counter
from collections.abc import Container
from dataclasses import dataclass, field
from typing import NamedTuple

from faszikel.loaders.agents.records import AgentPeriod
from faszikel.loaders.ead.unit_builder import STRUCTURAL_FIELDS, FieldFinder, make_field_finder
from faszikel.loaders.model import ParsedLink, ParsedUnit, ReadOptions
from faszikel.loaders.rico.digital_copies import is_copy, read_copy
from faszikel.loaders.rico.graph import InputGraph, RdfValue, TextLiteral, raw_text
from faszikel.loaders.rico.markup import split_sections
from faszikel.loaders.rico.node_names import (
    display_name,
    entity_kind,
    read_identifiers,
    read_names,
    take_text,
    to_parsed_name,
    written_iri,
)
from faszikel.loaders.rico.node_text import describe_value, period_key, period_text, read_date, read_period
from faszikel.loaders.rico.restrictions import RestrictionValue, is_restricted, read_restrictions
from faszikel.loaders.rico.terms import GROUPS, TABLES, is_rico, local_name, property_label
from faszikel.loaders.rico.tree import find_instantiations
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.headings import fold
from faszikel.ontology.levels import level_index
from faszikel.ontology.rdf.ntriples import fz, literal
from faszikel.ontology.registry import Field, fields

_FIELDS_BY_PROPERTY = {name: target for target, names in TABLES["unit"].items() for name in names}
_FIELDS_BY_HEADING = {
    fold(heading): target for target, headings in TABLES["headings"].items() for heading in headings
}
_INDEX_FIELDS_BY_KIND = {
    "Person": "indexPerson",
    "Family": "indexFamily",
    "CorporateBody": "indexBody",
    "Agent": "indexName",
    "Place": "indexPlace",
    "": "indexSubject",
}
_BROAD_FIELDS = ("note", "archivalHistory")
_FORMER_REFERENCE_TYPE = re.compile(r"former|previous|\bold|\balte?\b|altsig|früher|ancien", re.I)
_REFERENCE_TYPE = re.compile(
    r"signatur|\bcote|ref(?:erence)?.?(?:code|n[or])|^reference$|call.?n|shelf.?mark|unitid", re.I
)
_UUID = re.compile(r"(?:urn:uuid:)?[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.I)
_INTERNAL_HEADING = re.compile(
    r"\bintern(?:e[mnrs]?|al)?\b|\bnicht.?öffentlich|\bvertraulich|confidenti", re.I
)
_LANGUAGE_CODE = re.compile(r"(?:.*(?:iso639-\d|authority/language)/)?([A-Za-z]{2,3})")
# The properties that `describe_value` puts into a node's text.
_DESCRIBED_PROPERTIES = frozenset([*GROUPS["names"], *GROUPS["remarks"], *GROUPS["dates"]])
_INSTANTIATION_PROPERTIES = (*GROUPS["instantiations"], *GROUPS["derivatives"], *GROUPS["components"])
# The properties that `_read_node` reads before it turns to all the others.
_READ_FIRST = {*_INSTANTIATION_PROPERTIES, "fz:internal"}.union(
    *(GROUPS[group] for group in ("names", "identifiers", "dates", "beginnings", "ends", "access"))
)
_MAX_NOTE_DEPTH = 2


def add_once(unit: ParsedUnit, field_name: str, text: str) -> None:
    """Add a value unless it is empty or present. Producers repeat a record's values on its instantiation."""
    if text and text not in unit.values.get(field_name, ()):
        unit.add(field_name, text)


class PendingReference(NamedTuple):
    """A reference to another unit. It can be written only when that unit's reference code has been read."""

    unit: ParsedUnit
    field_name: str
    label: str
    other_node: str


@dataclass
class RecordReader:
    """Fills the units of one source. In its methods, `name` is a property and `target` is a field's name."""

    graph: InputGraph
    units: Container[str]
    options: ReadOptions
    unmapped: Counter[str] = field(default_factory=Counter)  # the properties that were kept as notes
    references: list[PendingReference] = field(default_factory=list)
    closed_copy_count: int = 0
    find_field: FieldFinder = field(init=False)

    def __post_init__(self) -> None:
        self.find_field = make_field_finder(self.options)

    def fill_unit(self, node: str, unit: ParsedUnit) -> None:
        """Fill a unit from its record, its instantiations, and the restrictions of its finding aid."""
        graph = self.graph
        add_once(unit, "sourceId", written_iri(node))
        self._read_level(node, unit)
        instantiations = find_instantiations(graph, node)
        digital = graph.linked_nodes(node, "hasOrHadDigitalInstantiation")
        copies = [
            instantiation
            for instantiation, is_derived in instantiations.items()
            if is_copy(graph, instantiation, is_derived, instantiation in digital)
        ]
        self._read_node(node, unit, is_record=True)
        for instantiation in instantiations:
            if instantiation not in copies and instantiation not in self.units:
                self._read_node(instantiation, unit, is_record=False)
        for finding_aid in graph.linked_nodes(node, "isOrWasDescribedBy"):
            if finding_aid not in self.units:
                self._add_restrictions(finding_aid, unit)
        record_restrictions = set(read_restrictions(graph, node))
        for copy in copies:
            if self._has_own_restriction(copy, record_restrictions):
                self.closed_copy_count += 1
                read_copy(graph, copy, unit.internal_part(), unit.first("title"))
            else:
                read_copy(graph, copy, unit, unit.first("title"))

    def _add_restrictions(self, node: str, unit: ParsedUnit) -> None:
        for target, text in read_restrictions(self.graph, node):
            add_once(unit, target, text)

    def _has_own_restriction(self, copy: str, record_restrictions: set[RestrictionValue]) -> bool:
        """True if a copy is restricted, and does not just repeat the restrictions of its record."""
        if not is_restricted(self.graph, copy):
            return False
        restrictions = read_restrictions(self.graph, copy)
        return not restrictions or not record_restrictions.issuperset(restrictions)

    def _read_level(self, node: str, unit: ParsedUnit) -> None:
        """Take the level from the first record set type that names a known level, or else from the class."""
        index = level_index(self.options.guidelines)
        types = [self._names_of_type(value) for value in self.graph.take(node, "hasRecordSetType")]
        level, level_as_stated = None, ""
        for names in types:
            if level := next(filter(None, map(index.find, names)), None):
                level_as_stated = names[0]
                break
        if types and not level:
            level_as_stated = types[0][0]
        add_once(unit, "levelAsStated", level_as_stated)
        for best, *_ in types:
            if best != level_as_stated:
                add_once(unit, "recordType", best)
        if level:
            unit.level = level.name
        elif self.graph.is_a(node, "RecordPart"):
            unit.level = "part"
        elif self.graph.is_a(node, "Record"):
            unit.level = "item"

    def _names_of_type(self, value: RdfValue) -> list[str]:
        """Return every name under which a record set type might be a level, the best first."""
        if isinstance(value, TextLiteral):
            return [value.text.strip()]
        return [*read_names(self.graph, value), display_name(self.graph, value), local_name(value)]

    def _read_node(self, node: str, unit: ParsedUnit, is_record: bool) -> None:
        """Read all statements about the unit's record, or about an instantiation that is not a copy."""
        graph = self.graph
        graph.take(node, *_INSTANTIATION_PROPERTIES)
        for text in read_names(graph, node):
            title = unit.first("title")
            if not title:
                add_once(unit, "title", text)
            elif text != title and (is_record or not text.endswith(title)):
                add_once(unit, "alternativeTitle", text)
        self._read_identifiers(node, unit)
        self._read_dates(node, unit)
        self._add_restrictions(node, unit)
        if take_text(graph, node, "fz:internal") not in ("", "false", "0"):
            unit.internal = True
        for name in list(graph.properties.get(node, ())):
            # Several records may share an instantiation, so its properties count even if they have been taken.
            if name in graph.unread_properties(node) or (not is_record and name not in _READ_FIRST):
                for value in graph.take(node, name):
                    self._read_statement(node, name, value, unit)

    def _read_identifiers(self, node: str, unit: ParsedUnit) -> None:
        identifiers = list(read_identifiers(self.graph, node))
        # An identifier without a type is the reference code only if no type claims that role.
        typed = [(kind, text) for kind, text in identifiers if kind]
        untyped = [(kind, text) for kind, text in identifiers if not kind]
        for kind, text in typed + untyped:
            named_field = self.find_field(kind)
            target = named_field.name if named_field else ""
            may_be_reference = not kind or target == "reference" or _REFERENCE_TYPE.search(kind)
            if _UUID.fullmatch(text) and not unit.first("uuid") and node in self.units:
                add_once(unit, "uuid", text.removeprefix("urn:uuid:"))
            elif _FORMER_REFERENCE_TYPE.search(kind):
                add_once(unit, "formerReference", text)
            elif may_be_reference and "://" not in text and unit.first("reference") in ("", text):
                add_once(unit, "reference", text)
            elif target and target not in STRUCTURAL_FIELDS:
                add_once(unit, target, text)
            elif (kind, text) not in unit.identifiers:
                unit.identifiers.append((kind, text))

    def _read_dates(self, node: str, unit: ParsedUnit) -> None:
        """Give the unit its dates if it has none yet. Put every further date into the note on dates."""
        graph = self.graph
        period = read_period(graph, node)
        unit_period = AgentPeriod(unit.first("date"), unit.normal_date)
        if not any(unit_period):
            add_once(unit, "date", period.text)
            unit.normal_date = period.normal
        elif any(period) and period_key(period) != period_key(unit_period):
            add_once(unit, "dateNote", f"Instantiation: {period_text(period)}")
        unread = graph.unread_properties(node)
        for name in (*GROUPS["beginnings"], *GROUPS["ends"], *GROUPS["dates"]):
            for value in graph.take(node, name):
                if name in unread:
                    text = period_text(read_date(graph, value))
                    if text != unit.first("date"):
                        add_once(unit, "dateNote", f"{property_label(name)}: {text}")
                if isinstance(value, str):
                    add_once(unit, "dateNote", take_text(graph, value, "dateQualifier"))

    def _read_statement(self, node: str, name: str, value: RdfValue, unit: ParsedUnit) -> None:
        graph, target = self.graph, _FIELDS_BY_PROPERTY.get(name, "")
        if isinstance(value, str) and value in self.units:
            if not target or not fields()[target].refers:
                target = "relatedMaterial"
            self.references.append(PendingReference(unit, target, property_label(name), value))
        elif name in GROUPS["subjects"]:
            self._add_name(unit, _INDEX_FIELDS_BY_KIND[entity_kind(graph, value)], value, "")
        elif name in TABLES["naming"]:
            self._add_name_with_role(node, name, value, unit)
        elif name in GROUPS["languages"]:
            self._add_language(unit, value)
        elif name in (*GROUPS["links"], *GROUPS["same"]):
            link = ParsedLink(
                "findingAids", written_iri(value) if isinstance(value, str) else value.text.strip()
            )
            if link.url and link not in unit.links:
                unit.links.append(link)
        elif target:
            self._fill_field(unit, target, value)
        elif name == "isOrWasDescribedBy" and value in graph.locations:
            pass  # the finding aid itself, which the source's notes describe
        elif name in GROUPS["rules"] and describe_value(graph, value) in unit.values.get(
            "accessConditions", ()
        ):
            pass  # this rule has been read as a restriction
        else:
            self._read_unknown_property(unit, name, property_label(name), value)

    def _add_name(self, unit: ParsedUnit, target: str, value: RdfValue, role: str) -> None:
        parsed_name = to_parsed_name(self.graph, target, value, role)
        if parsed_name.text:
            add_once(unit, target, parsed_name.text)
            unit.names.append(parsed_name)

    def _add_name_with_role(self, node: str, name: str, value: RdfValue, unit: ParsedUnit) -> None:
        """Add a creator, holder or the like. Relation nodes may give its role, or say that a holding has ended."""
        graph = self.graph
        target, default_role = TABLES["naming"][name]
        relations = graph.relations.get((node, name, value), [])
        roles = [take_text(graph, relation, "creationWithRole") for relation in relations]
        role = "; ".join(filter(None, roles)) or default_role
        has_ended = relations and all(graph.peek(relation, *GROUPS["ends"]) for relation in relations)
        if target == "holder" and has_ended:
            target, role = "previousOwner", "holder"
        if graph.is_a(value, "Activity"):
            target = "indexSubject"
        self._add_name(unit, target, value, role)

    def _add_language(self, unit: ParsedUnit, value: RdfValue) -> None:
        code = _LANGUAGE_CODE.fullmatch(raw_text(value))
        if code:
            add_once(unit, "languageCode", code[1].lower())
        if not code or (isinstance(value, str) and read_names(self.graph, value)):
            add_once(unit, "language", display_name(self.graph, value))

    def _fill_field(self, unit: ParsedUnit, target: str, value: RdfValue) -> None:
        """Add a value to a field. In a field for prose, a heading may send its section to another field."""
        if isinstance(value, str) or fields()[target].kind != "Prose":
            add_once(unit, target, " ".join(describe_value(self.graph, value).split()))
            return
        for heading, text in split_sections(value):
            other_target = self._target_for_heading(heading, target)
            if text and other_target:
                add_once(unit, other_target, text)
                unit.facts.append((fz("sourceHeading"), literal(heading)))
            else:
                section_target = "internalNote" if _INTERNAL_HEADING.search(heading) else target
                add_once(unit, section_target, f"{heading}\n\n{text}".strip())

    def _target_for_heading(self, heading: str, current_target: str) -> str:
        """Return the field to which a heading moves its text, or "" if the text stays in the current field.

        A heading may move a text out of a broad field, or hide the text, but never disclose it.
        """
        named_field = self.find_field(heading) if heading else None
        target = _FIELDS_BY_HEADING.get(fold(heading), "")
        if not target and named_field and not named_field.names:
            target = named_field.name
        hides_text = named_field and (named_field.audience != PUBLIC or named_field.restricts)
        may_move = hides_text or current_target in _BROAD_FIELDS
        return target if may_move and target not in STRUCTURAL_FIELDS else ""

    def _read_unknown_property(
        self, unit: ParsedUnit, name: str, label: str, value: RdfValue, depth: int = 0
    ) -> None:
        """Fill the field that has the property's name, or else add a labelled note.

        If the value is a node, the producer's own properties of that node are read in the same way.
        """
        graph = self.graph
        text = describe_value(graph, value)
        named_field = self._field_for_property(name, is_nested=depth > 0)
        if named_field and named_field.names:
            self._add_name(unit, named_field.name, value, "")
        elif named_field:
            add_once(unit, named_field.name, text)
        elif text and (label, text) not in unit.notes:
            unit.notes.append((label, text))
            self.unmapped[local_name(name)] += 1
        if isinstance(value, TextLiteral) or depth >= _MAX_NOTE_DEPTH or entity_kind(graph, value):
            return
        for inner_name in graph.properties.get(value, ()):
            if is_rico(inner_name) or inner_name in _DESCRIBED_PROPERTIES:
                continue
            inner_label = f"{label}: {property_label(inner_name).lower()}"
            for inner_value in graph.take(value, inner_name):
                if inner_value not in self.units:
                    self._read_unknown_property(unit, inner_name, inner_label, inner_value, depth + 1)

    def _field_for_property(self, name: str, is_nested: bool) -> Field | None:
        """Return the unit's field that has the name of a property outside RiC-O, if there is such a field.

        A nested property describes another node, so it may fill only a field that restricts access.
        """
        if is_rico(name):
            return None
        fz_field = fields().get(name.removeprefix("fz:")) if name.startswith("fz:") else None
        named_field = fz_field or self.find_field(property_label(name))
        if not named_field or named_field.describes != "RecordResource":
            return None
        if is_nested and not named_field.restricts:
            return None
        return named_field if fz_field or named_field.name not in STRUCTURAL_FIELDS else None
