"""Builds a profile's rules from its shapes graph. A rule is a shape that has a target."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from faszikel.core.errors import InputError
from faszikel.core.i18n import LANGUAGES, Text, TextByLanguage, in_language, tr, tr_context
from faszikel.core.nearest_name import did_you_mean
from faszikel.core.settings_validator import raise_if_serious
from faszikel.ontology.rdf.namespaces import RDFS
from faszikel.ontology.rdf.ntriples import TYPE, fz, text_of
from faszikel.ontology.registry import fields
from faszikel.shapes.profiles.files import BUILT_IN_FOLDER, depth_problems, file_problems, read_optional_toml
from faszikel.shapes.profiles.loading import Profile
from faszikel.shapes.profiles.paths import last_properties, sparql_path
from faszikel.shapes.profiles.property_shapes import split_node_shapes
from faszikel.shapes.profiles.shapes_graph import (
    TARGETS,
    InvalidRuleError,
    ShapeProperties,
    ShapesGraph,
    local_name,
    read_shapes,
    sh,
)
from faszikel.shapes.profiles.sparql_analysis import find_query_mistake, read_query
from faszikel.shapes.profiles.vocabularies import Vocabulary, add_vocabularies, vocabulary_of_values

RULE = "https://w3id.org/faszikel/rule/"
SEVERITIES = {sh("Violation"): "error", sh("Warning"): "warning", sh("Info"): "info"}
_DEFAULT_MESSAGE = tr("This does not meet the rule.")


@dataclass(frozen=True, eq=False)
class Rule:
    """One shape with a target, and what Faszikel needs to report its findings."""

    id: str  # such as "bayern/order-number-digits"
    node: str  # the shape, as an N-Triples term
    file: Path
    sections: tuple[str, ...]  # as the rule states them
    section: str | None  # the section that a finding cites
    severity: str
    messages: Mapping[str, str]  # by language
    scopes: tuple[Mapping[str, str], ...]  # the labels of its targets, by language
    fields: tuple[str, ...]  # the names of the fields that it is about
    requires: bool  # true if it asks for a field to be filled in
    vocabulary: Vocabulary | None
    suggest: str  # a property or a text, as a term
    replacements: tuple[tuple[re.Pattern[str], str], ...]
    suppresses: frozenset[str]  # the ids of the rules whose findings follow from this rule's
    duplicate_by: str  # the property by whose value a finding names the unit that it repeats
    folds: bool  # true if many findings in one source are shown as one
    depth: str  # the depth of description from which it applies
    compared_properties: tuple[str, ...]  # the properties, as terms, whose values it compares across sources

    @property
    def is_built_in(self) -> bool:
        return self.file.is_relative_to(BUILT_IN_FOLDER)


@dataclass(frozen=True, eq=False)
class Rulebook:
    """All the rules of a profile."""

    profile: Profile
    shapes: ShapesGraph
    rules: Mapping[str, Rule]  # by id; without those that are switched off
    switched_off: tuple[str, ...]
    depths: Mapping[str, Mapping[str, str]]  # the shallowest first, each with its names by language
    default_depth: str

    def _asks_for_date(self, node: str) -> bool:
        return re.search(r"(?i)NOW\s*\(", self.shapes.text(node, sh("select"))) is not None

    @cached_property
    def clock_properties(self) -> Mapping[str, list[str]]:
        """For each query that asks for the date, and applies only to the subjects of properties: those properties."""
        found: dict[str, list[str]] = {}
        for rule in self.rules.values():
            targets = {
                name for name in self.shapes.by_subject[rule.node] if name.startswith(sh("target")[:-1])
            }
            if targets == {sh("targetSubjectsOf")}:
                for query in filter(self._asks_for_date, self.shapes.objects(rule.node, sh("sparql"))):
                    found[query] = self.shapes.objects(rule.node, sh("targetSubjectsOf"))
        uses = Counter(
            term
            for properties in self.shapes.by_subject.values()
            for term in properties.get(sh("sparql"), ())
        )
        return {query: properties for query, properties in found.items() if uses[query] == 1}

    @cached_property
    def reads_clock(self) -> bool:
        """True if a rule that may apply to any source asks for the date. Findings may then change overnight."""
        queries = (node for node in self.shapes.by_subject if node not in self.clock_properties)
        return any(map(self._asks_for_date, queries))

    def rules_for(self, depth: str) -> tuple[Rule, ...]:
        """Return the rules, except those that only a greater depth of description requires."""
        names = list(self.depths)
        deeper = names[names.index(depth) + 1 :] if depth else []
        return tuple(rule for rule in self.rules.values() if rule.depth not in deeper)


@cache
def field_names() -> Mapping[str, str]:
    """Return each field's name by its IRI, by its property and by the properties of its parsed values, as terms."""
    names: dict[str, str] = {}
    for field in sorted(fields().values(), key=lambda field: field.describes == "RecordResource"):
        names |= {f"<{iri}>": field.name for iri in (field.property, *field.readings)}
    return names | {fz(name): name for name in fields()}


def _rule_id(shapes: ShapesGraph, profile: Profile, node: str) -> str:
    """Return a shape's id. Outside Faszikel's namespace, it begins with the name of the profile that defines it."""
    if node.startswith(f"<{RULE}"):
        return text_of(node).removeprefix(RULE)
    file = shapes.defined_in.get(node, BUILT_IN_FOLDER)
    profiles = zip(profile.chain, reversed(profile.folders), strict=True)
    owner = next((name for name, folder in profiles if file.is_relative_to(folder)), profile.name)
    return f"{owner}/{local_name(node)}"


def _read_replacements(shapes: ShapesGraph, node: str) -> tuple[tuple[re.Pattern[str], str], ...]:
    """Return the pairs in a rule's fz:replace, with each "$1" turned into Python's form."""
    texts = [text_of(term) for head in shapes.objects(node, fz("replace")) for term in shapes.members(head)]
    if len(texts) % 2:
        raise InvalidRuleError(tr("fz:replace needs a replacement after each regular expression."))
    pairs = []
    for expression, written in zip(texts[::2], texts[1::2], strict=True):
        replacement = re.sub(r"\$(\d)", r"\\g<\1>", written.replace("\\", "\\\\"))
        try:
            pattern = re.compile(expression)
            pattern.sub(replacement, "")  # refuses a reference to a group that the pattern lacks
        except (re.error, ValueError) as error:
            raise InvalidRuleError(tr("fz:replace cannot be read: {cause}.", cause=str(error))) from error
        pairs.append((pattern, replacement))
    return tuple(pairs)


def _find_vocabulary(
    shapes: ShapesGraph, node: str, vocabularies: Mapping[str, Vocabulary]
) -> Vocabulary | None:
    """Return the SKOS scheme that a rule names, or else the texts in its sh:in, or else None."""
    for term in shapes.objects(node, fz("suggest")) + shapes.objects(node, sh("node")):
        if term in vocabularies:
            return vocabularies[term]
    values = [term for head in shapes.objects(node, sh("in")) for term in shapes.members(head)]
    if values and all(value.endswith('"') for value in values):
        return vocabulary_of_values(list(map(text_of, values)))
    return None


@cache
def _ledger_sections(folder: Path) -> dict[str, str]:
    """Return, by rule id, the first section under which a folder's ledger lists the rule."""
    sections: dict[str, str] = {}
    file = folder / "ledger.toml"
    ledger = read_optional_toml(file)
    if folder.parent != BUILT_IN_FOLDER:
        raise_if_serious(p for p in file_problems(file, ledger) if p.path[1:] == ("rules",))
    for section, table in ledger.items():
        rules = table.get("rules", []) if isinstance(table, dict) else []
        sections = dict.fromkeys(rules, section) | sections
    return sections


def _cited_section(shapes: ShapesGraph, profile: Profile, node: str) -> str | None:
    """Return the section that a rule cites. An inherited rule cites its section in the nearest ledger that lists it."""
    for folder in reversed(profile.folders[1:]):  # the base has no guideline
        if shapes.sectioned_in.get(node, BUILT_IN_FOLDER).is_relative_to(folder):
            return shapes.text(node, fz("section"))
        if section := _ledger_sections(folder).get(_rule_id(shapes, profile, node)):
            return section
    return None


def _read_severity(shapes: ShapesGraph, node: str) -> str:
    severity, *others = shapes.objects(node, sh("severity")) or [sh("Violation")]
    if others or severity not in SEVERITIES:
        raise InvalidRuleError(tr("sh:severity must be one of sh:Violation, sh:Warning and sh:Info."))
    return SEVERITIES[severity]


def _check_references(shapes: ShapesGraph, node: str) -> None:
    """Raise an InvalidRuleError if a rule names a field, a target or a shape that does not exist."""
    for term in shapes.objects(node, fz("about")):
        if term not in field_names():
            hint = did_you_mean(local_name(term), fields())
            raise InvalidRuleError(tr("fz:about names no field.{hint}", hint=hint))
    for term in shapes.objects(node, sh("target")) + shapes.objects(node, sh("node")):
        if term not in shapes.by_subject:
            hint = did_you_mean(term, (known for known in shapes.by_subject if known[0] == "<"))
            raise InvalidRuleError(tr("{term} is not defined anywhere.{hint}", term=term, hint=hint))


def _read_fields(shapes: ShapesGraph, node: str) -> tuple[str, ...]:
    """Return the names of the fields that a rule is about: those in fz:about, or else those at its path's end."""
    names = [field_names()[term] for term in shapes.objects(node, fz("about"))]
    for path in shapes.objects(node, sh("path")):
        sparql_path(shapes, path)  # refuses an invalid path
        names = names or [field_names()[p] for p in last_properties(shapes, path) if p in field_names()]
    return tuple(dict.fromkeys(names))


def _read_messages(shapes: ShapesGraph, node: str) -> Mapping[str, str]:
    """Return the message of a rule, or else that of one of its SPARQL constraints, or else a general one."""
    for subject in (node, *shapes.objects(node, sh("sparql"))):
        if messages := shapes.by_language(subject, sh("message")):
            return messages
    return {language: in_language(_DEFAULT_MESSAGE, language) for language in LANGUAGES}


def _read_rule(
    shapes: ShapesGraph, profile: Profile, node: str, vocabularies: Mapping[str, Vocabulary]
) -> Rule:
    properties = shapes.by_subject[node]
    severity = _read_severity(shapes, node)
    _check_references(shapes, node)
    target_labels = (
        shapes.by_language(target, f"<{RDFS}label>") for target in properties.get(sh("target"), ())
    )
    return Rule(
        id=_rule_id(shapes, profile, node),
        node=node,
        file=shapes.defined_in[node],
        sections=tuple(map(text_of, properties.get(fz("section"), ()))),
        section=_cited_section(shapes, profile, node),
        severity=severity,
        messages=_read_messages(shapes, node),
        scopes=tuple(filter(None, target_labels)),
        fields=_read_fields(shapes, node),
        requires=shapes.text(node, sh("minCount")) not in ("", "0"),
        vocabulary=_find_vocabulary(shapes, node, vocabularies),
        suggest=next((term for term in properties.get(fz("suggest"), ()) if term not in vocabularies), ""),
        replacements=_read_replacements(shapes, node),
        suppresses=frozenset(
            _rule_id(shapes, profile, other) for other in properties.get(fz("suppresses"), ())
        ),
        duplicate_by=next(iter(properties.get(fz("twinBy"), ())), ""),
        folds=shapes.text(node, fz("fold")) == "true",
        depth=shapes.text(node, fz("fromDepth")),
        compared_properties=tuple(properties.get(fz("acrossSources"), ())),
    )


def _name_query(shapes: ShapesGraph, node: str, owner: str) -> Text:
    """Name a query by the shape that owns it or, if that is a blank node, by its first words."""
    if owner[0] == "<":
        return tr_context("query", "of {shape}", shape=local_name(owner))
    return tr_context("query", "“{beginning}…”", beginning=shapes.text(node, sh("select")).strip()[:50])


def _check_queries(shapes: ShapesGraph) -> None:
    """Raise an InputError for the first query that cannot be used."""
    owners = {
        constraint: node for node in shapes.by_subject for constraint in shapes.objects(node, sh("sparql"))
    }
    for node, properties in shapes.by_subject.items():
        if sh("select") not in properties:
            continue
        name = _name_query(shapes, node, owners.get(node, node))
        if mistake := find_query_mistake(read_query(shapes, node), name, is_constraint=node in owners):
            raise InputError(shapes.changed_in[node], mistake)


def _set_shape_class(properties: ShapeProperties) -> None:
    """Give a shape its class. pySHACL skips a shape that has neither a class nor a target of SHACL Core."""
    other_classes = [
        kind for kind in properties.get(TYPE, ()) if kind not in (sh("NodeShape"), sh("PropertyShape"))
    ]
    properties[TYPE] = [*other_classes, sh("PropertyShape") if sh("path") in properties else sh("NodeShape")]


@cache
def read_rulebook(profile: Profile) -> Rulebook:
    """Return a profile's rules. Raise an InputError, with its file, for the first rule that cannot be used."""
    shapes = read_shapes(profile)
    vocabularies = add_vocabularies(shapes)
    _check_queries(shapes)
    split_node_shapes(shapes)
    settings = profile.settings("profile.toml")
    raise_if_serious(depth_problems(profile.folders, settings))
    depths = {name: TextByLanguage(labels) for name, labels in settings.get("depths", {}).items()}
    default_depth = settings.get("depth", next(iter(depths), ""))
    rules: dict[str, Rule] = {}
    switched_off = []
    for node, properties in shapes.by_subject.items():
        if not any(target in properties for target in TARGETS) or node not in shapes.defined_in:
            continue
        if node[0] != "<":
            raise InputError(
                shapes.defined_in[node], tr("A shape with a target has no name. Give it an IRI.")
            )
        if shapes.text(node, sh("deactivated")) == "true":
            switched_off.append(_rule_id(shapes, profile, node))
            continue
        _set_shape_class(properties)
        try:
            rule = _read_rule(shapes, profile, node, vocabularies)
            if rule.depth and rule.depth not in depths:
                raise InvalidRuleError(
                    tr("profile.toml has no depth {depth} under [depths].", depth=rule.depth)
                )
            if rule.id in rules:
                raise InvalidRuleError(tr("{shape} has the same name.", shape=rules[rule.id].node))
        except InvalidRuleError as error:
            cause = tr("In the rule {rule}, {problem}", rule=local_name(node), problem=error.message)
            raise InputError(shapes.changed_in[node], cause) from error
        rules[rule.id] = rule
    return Rulebook(profile, shapes, rules, tuple(switched_off), depths, default_depth)
