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
_DAY = re.compile(rf'"(\d{{4}})-(\d\d)-(\d\d)"\^\^<{XSD}date>')
_TRAILING_ZEROS = re.compile(r"\.0*$|(\.\d*?)0+$")


def _owner(node: str) -> str:
    """The unit, record or source that a node is part of."""
    return f"{node.partition('#')[0]}>" if "#" in node else node


class FindingLocator:
    """Reads from the data what a finding shows."""

    def __init__(self, data: DataGraph) -> None:
        self.data = data
        self._described = set(data.described)
        self._places: dict[str, FindingLocation | None] = {}
        self._names: dict[str, str] = {}
        self._holders: dict[tuple[str, bool], dict[str, list[str]]] = {}

    @cached_property
    def _first_mentions(self) -> dict[str, str]:
        mentions = reversed(list(self.data.pairs(fz("entity"))))
        return {entity: mention for mention, entity in mentions if _owner(mention) in self._described}

    def finding_aid(self, top: str) -> str:
        if top not in self._names:
            said = (self.data.text(top, rico(name)) for name in ("identifier", "title"))
            self._names[top] = " ".join(" ".join(said).split())
        return self._names[top]

    def level(self, node: str) -> str:
        return sys.intern(key_of(self.data.term(node, _LEVEL)))

    def place(self, focus: str) -> FindingLocation | None:
        """None for a node of another source. An agent, place or subject is shown where it is first named."""
        if focus not in self._places:
            data, node = self.data, _owner(focus)
            if node not in self._described:
                mention = self._first_mentions.get(node)
                self._places[focus] = self.place(mention) if mention else None
            elif node != focus:
                self._places[focus] = self.place(node)
            else:
                line = data.text(node, fz("line"))
                self._places[focus] = FindingLocation(
                    node,
                    data.text(node, rico("identifier")) or None,
                    data.text(node, rico("title")) or data.text(node, rico("name")) or None,
                    int(line) or None if line else None,
                    data.text(node, fz("sheet")),
                    self.finding_aid(data.term(node, fz("inFindingAid"))),
                    self.level(node),
                )
        return self._places[focus]

    def texts(self, node: str, name: str) -> list[str]:
        field = fields()[name]
        holder = f"{node[:-1]}#physical>" if field.physical else node
        return [text_of(term) for term in self.data.objects(holder, f"<{field.property}>")]

    def shown(self, term: str) -> str:
        """A term as an archivist would write it."""
        if term[0] != '"':
            said = (self.data.text(term, rico(name)) for name in ("identifier", "name", "title"))
            return next(filter(None, said), None) or re.split("[/#]", text_of(term))[-1]
        if day := _DAY.fullmatch(term):
            return f"{day[3]}.{day[2]}.{day[1]}"
        if term.endswith(f"<{XSD}decimal>"):
            return _TRAILING_ZEROS.sub(lambda match: match[1] or "", text_of(term))
        return text_of(term)

    def field(self, result: ShaclResult, place: FindingLocation) -> str:
        names, rule = field_names(), result.rule
        selected = dict(result.variables).get("field", "") if result.variables else ""
        if selected in names or result.value in names:
            return names.get(selected) or names[result.value]
        if len(rule.fields) == 1:
            return rule.fields[0]
        if not rule.fields:
            mention = self._first_mentions.get(result.focus, result.focus)
            if known := names.get(self.data.term(mention, fz("field"))) or names.get(result.path):
                return known
        if result.value[:1] == '"':
            text = text_of(result.value)
            for name in rule.fields or fields():
                if text in self.texts(place.node, name):
                    return name
        return rule.fields[0] if rule.fields else ""

    def value(self, result: ShaclResult, place: FindingLocation, field: str) -> str | None:
        if result.value[-1:] == '"':
            return text_of(result.value)
        if result.value and self.data.objects(result.value, rico("name")):
            return self.shown(result.value)
        if field and (texts := self.texts(place.node, field)):
            return " | ".join(texts)
        is_flag = result.value.endswith("#boolean>") or result.value in field_names()
        return self.shown(result.value) if result.value and not is_flag else None

    def suggestion(self, result: ShaclResult, place: FindingLocation, value: str | None) -> str | None:
        rule = result.rule
        if result.variables and (selected := dict(result.variables).get("suggestion")):
            return self.shown(selected)
        if rule.suggest:
            term = rule.suggest if rule.suggest[0] == '"' else self.data.term(place.node, rule.suggest)
            if term:
                return self.shown(term)
        if value is None:
            return None
        mended = value
        for pattern, new in rule.replacements:
            mended = pattern.sub(new, mended)
        if mended != value:
            return mended
        return nearest_term(rule.vocabulary, value) if rule.vocabulary else None

    def _twin(self, node: str, rule: Rule) -> str:
        """The first other unit with the same value: of another source, for a rule that spans sources."""
        key = rule.twin_by, bool(rule.across)
        if key not in self._holders:
            holders = self._holders[key] = {}
            for holder, term in self.data.pairs(rule.twin_by):
                if (holder in self._described) != bool(rule.across):
                    holders.setdefault(term, []).append(holder)
        alike = self._holders[key].get(self.data.term(node, rule.twin_by), ())
        return next((holder for holder in alike if holder != node), "")

    def other(self, result: ShaclResult, place: FindingLocation, field: str) -> OtherUnit | None:
        data, rule = self.data, result.rule
        node = self._twin(place.node, rule) if rule.twin_by else dict(result.variables).get("other", "")
        if node[:1] != "<":
            return None
        name = (data.text(node, rico("title")) if rule.twin_by else "") or self.shown(node)
        value = " | ".join(self.texts(node, field)) if field and not rule.twin_by else ""
        finding_aid = self.finding_aid(data.term(node, fz("inFindingAid")))
        if node not in self._described:
            return OtherUnit(name, value, None, finding_aid)
        return OtherUnit(
            name, "" if value == name else value, int(data.text(node, fz("line")) or 0) or None, ""
        )

    def finding(self, result: ShaclResult) -> Finding | None:
        place = self.place(result.focus)
        if place is None:
            return None
        field = self.field(result, place)
        value = self.value(result, place, field)
        if value is None and self.data.objects(place.node, fz("implied")):
            return None
        suggestion = self.suggestion(result, place, value)
        variables = tuple(
            (name, self.shown(term))
            for name, term in result.variables
            if any(f"{name}}}" in message for message in result.rule.messages.values())
        )
        suggestion = suggestion if suggestion and suggestion != value else None
        other = self.other(result, place, field)
        return Finding(result.rule.id, place, field, value, suggestion, result.component, variables, other)


def findings_of(results: Iterable[ShaclResult], locator: FindingLocator) -> list[Finding]:
    """In the order of the source. Results that differ only in what a steward does not see are one finding."""
    by_node: dict[str, list[Finding]] = defaultdict(list)
    for result in results:
        if finding := locator.finding(result):
            by_node[finding.place.node].append(finding)
    findings: list[Finding] = []
    for node in dict.fromkeys(locator.data.described):
        last = None
        for finding in sorted(by_node.pop(node, ()), key=_order):
            if last != (last := (finding.rule, finding.field, finding.value)):
                findings.append(finding)
    return findings


def _order(finding: Finding) -> tuple[object, ...]:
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
