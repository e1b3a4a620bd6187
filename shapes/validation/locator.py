"""Turns an engine's results into findings: each at its unit, line and field, with a value and a suggestion."""

import re
import sys
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from faszikel.ontology.rdf.namespaces import XSD
from faszikel.ontology.rdf.ntriples import fz, key_of, rico, text_of
from faszikel.ontology.registry import fields
from faszikel.shapes.engines import ShaclResult
from faszikel.shapes.engines.data_graph import DataGraph
from faszikel.shapes.profiles.rules import Rule, field_names
from faszikel.shapes.profiles.vocabularies import nearest_term
from faszikel.shapes.validation.findings import Finding, FindingLocation, OtherUnit

PARENT = rico("isDirectlyIncludedIn")
_LEVEL = fz("level")
_DAY = re.compile(rf'"(?P<year>\d{{4}})-(?P<month>\d\d)-(?P<day>\d\d)"\^\^<{XSD}date>')
_TRAILING_ZEROS = re.compile(r"\.0*$|(\.\d*?)0+$")


def _owner_of(node: str) -> str:
    """Return the unit, record or source that a node is part of."""
    return f"{node.partition('#')[0]}>" if "#" in node else node


def _is_literal(term: str) -> bool:
    return term.startswith('"')


def _variable(result: ShaclResult, name: str) -> str:
    """Return the term that a rule's query selected for a variable, or ""."""
    return dict(result.variables).get(name, "") if result.variables else ""


class FindingLocator:
    """Looks up the place, field, value and suggestion of a finding in the checked data."""

    def __init__(self, data: DataGraph) -> None:
        self.data = data
        self._described = set(data.described)
        self._places: dict[str, FindingLocation | None] = {}
        self._finding_aid_names: dict[str, str] = {}
        self._units_by_value: dict[tuple[str, bool], dict[str, list[str]]] = {}

    @cached_property
    def _first_mentions(self) -> dict[str, str]:
        """The first mention of each entity in this source."""
        mentions = reversed(list(self.data.pairs(fz("entity"))))
        return {entity: mention for mention, entity in mentions if _owner_of(mention) in self._described}

    def finding_aid(self, top: str) -> str:
        """Return the name of a finding aid: the code and title of its topmost unit."""
        if top not in self._finding_aid_names:
            code, title = self.data.text(top, rico("identifier")), self.data.text(top, rico("title"))
            self._finding_aid_names[top] = " ".join(f"{code} {title}".split())
        return self._finding_aid_names[top]

    def level(self, node: str) -> str:
        return sys.intern(key_of(self.data.term(node, _LEVEL)))

    def place(self, focus: str) -> FindingLocation | None:
        """Return where a finding on this node is shown, or None if the node belongs to another source.

        A finding on an agent, place or subject is shown at the unit that first mentions it.
        """
        if focus not in self._places:
            self._places[focus] = self._locate(focus)
        return self._places[focus]

    def _locate(self, focus: str) -> FindingLocation | None:
        data, node = self.data, _owner_of(focus)
        if node not in self._described:
            mention = self._first_mentions.get(node)
            return self.place(mention) if mention else None
        if node != focus:
            return self.place(node)
        return FindingLocation(
            node,
            data.text(node, rico("identifier")) or None,
            data.text(node, rico("title")) or data.text(node, rico("name")) or None,
            self._line(node),
            data.text(node, fz("sheet")),
            self.finding_aid(data.term(node, fz("inFindingAid"))),
            self.level(node),
        )

    def _line(self, node: str) -> int | None:
        return int(self.data.text(node, fz("line")) or 0) or None

    def texts(self, node: str, field_name: str) -> list[str]:
        """Return a unit's values for a field."""
        field = fields()[field_name]
        subject = f"{node[:-1]}#physical>" if field.physical else node
        return [text_of(term) for term in self.data.objects(subject, f"<{field.property}>")]

    def _display_text(self, term: str) -> str:
        """Return a term as an archivist would write it."""
        if not _is_literal(term):
            labels = (self.data.text(term, rico(name)) for name in ("identifier", "name", "title"))
            return next(filter(None, labels), None) or re.split("[/#]", text_of(term))[-1]
        if day := _DAY.fullmatch(term):
            return f"{day['day']}.{day['month']}.{day['year']}"
        if term.endswith(f"<{XSD}decimal>"):
            return _TRAILING_ZEROS.sub(lambda match: match[1] or "", text_of(term))
        return text_of(term)

    def _field(self, result: ShaclResult, place: FindingLocation) -> str:
        """Return the name of the field that a result is about, or "" if that cannot be told."""
        names, rule = field_names(), result.rule
        for term in (_variable(result, "field"), result.value):
            if term in names:
                return names[term]
        if len(rule.fields) == 1:
            return rule.fields[0]
        if not rule.fields:
            mention = self._first_mentions.get(result.focus, result.focus)
            if name := names.get(self.data.term(mention, fz("field"))) or names.get(result.path):
                return name
        if _is_literal(result.value):
            text = text_of(result.value)
            for name in rule.fields or fields():
                if text in self.texts(place.node, name):
                    return name
        return rule.fields[0] if rule.fields else ""

    def _value(self, result: ShaclResult, place: FindingLocation, field: str) -> str | None:
        """Return the faulty value as the archivist wrote it, or None if a value is missing."""
        if result.value.endswith('"'):  # a plain text, not a parsed date or number
            return text_of(result.value)
        if result.value and self.data.objects(result.value, rico("name")):
            return self._display_text(result.value)
        if field and (texts := self.texts(place.node, field)):
            return " | ".join(texts)
        is_flag = result.value.endswith("#boolean>") or result.value in field_names()
        if not result.value or is_flag:
            return None
        return self._display_text(result.value)

    def _suggestion(self, result: ShaclResult, place: FindingLocation, value: str | None) -> str | None:
        """Return the first of: the query's suggestion, the rule's, the corrected value, and the nearest term."""
        rule = result.rule
        if selected := _variable(result, "suggestion"):
            return self._display_text(selected)
        if rule.suggest:
            term = rule.suggest if _is_literal(rule.suggest) else self.data.term(place.node, rule.suggest)
            if term:
                return self._display_text(term)
        if value is None:
            return None
        corrected = value
        for pattern, replacement in rule.replacements:
            corrected = pattern.sub(replacement, corrected)
        if corrected != value:
            return corrected
        return nearest_term(rule.vocabulary, value) if rule.vocabulary else None

    def _find_duplicate(self, node: str, rule: Rule) -> str:
        """Return the first other unit with the same value. For a rule that spans sources, it is of another source."""
        spans_sources = bool(rule.compared_properties)
        key = rule.duplicate_by, spans_sources
        if key not in self._units_by_value:
            units_by_value = self._units_by_value[key] = {}
            for unit, term in self.data.pairs(rule.duplicate_by):
                is_foreign = unit not in self._described
                if is_foreign == spans_sources:
                    units_by_value.setdefault(term, []).append(unit)
        duplicates = self._units_by_value[key].get(self.data.term(node, rule.duplicate_by), ())
        return next((unit for unit in duplicates if unit != node), "")

    def _other_unit(self, result: ShaclResult, place: FindingLocation, field: str) -> OtherUnit | None:
        """Return the unit that the finding's unit repeats or contradicts, if the rule names one."""
        data, rule = self.data, result.rule
        node = self._find_duplicate(place.node, rule) if rule.duplicate_by else _variable(result, "other")
        if not node.startswith("<"):
            return None
        if rule.duplicate_by:
            name, value = data.text(node, rico("title")) or self._display_text(node), ""
        else:
            name = self._display_text(node)
            value = " | ".join(self.texts(node, field)) if field else ""
        if node not in self._described:
            return OtherUnit(name, value, None, self.finding_aid(data.term(node, fz("inFindingAid"))))
        return OtherUnit(name, "" if value == name else value, self._line(node), "")

    def finding(self, result: ShaclResult) -> Finding | None:
        """Return the finding for a result. There is none in another source, or for a gap in an implied unit."""
        place = self.place(result.focus)
        if place is None:
            return None
        field = self._field(result, place)
        value = self._value(result, place, field)
        if value is None and self.data.objects(place.node, fz("implied")):
            return None
        suggestion = self._suggestion(result, place, value)
        if not suggestion or suggestion == value:
            suggestion = None
        variables = tuple(
            (name, self._display_text(term))
            for name, term in result.variables
            if any(f"{name}}}" in message for message in result.rule.messages.values())
        )
        other = self._other_unit(result, place, field)
        return Finding(result.rule.id, place, field, value, suggestion, result.component, variables, other)


def findings_of(results: Iterable[ShaclResult], locator: FindingLocator) -> list[Finding]:
    """Return the findings in the order of the source. Results with the same rule, field and value are one finding."""
    by_node: dict[str, list[Finding]] = defaultdict(list)
    for result in results:
        if finding := locator.finding(result):
            by_node[finding.place.node].append(finding)
    findings: list[Finding] = []
    for node in dict.fromkeys(locator.data.described):
        previous = None
        for finding in sorted(by_node.pop(node, ()), key=_sort_key):
            current = finding.rule, finding.field, finding.value
            if current != previous:
                findings.append(finding)
            previous = current
    return findings


def _sort_key(finding: Finding) -> tuple[object, ...]:
    """Order a unit's findings the same way for every engine. Of two alike, the one with a suggestion comes first."""
    rule, _, field, value, suggestion, component, variables, other = finding
    return (
        rule,
        field,
        value or "",
        suggestion is None,
        suggestion or "",
        component,
        variables,
        str(other or ""),
    )
