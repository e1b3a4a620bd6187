"""A profile's rules: the shapes that have a target, and what Faszikel needs to know of each."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from faszikel.core.errors import InputError
from faszikel.core.nearest_name import did_you_mean
from faszikel.core.settings import raise_if_serious
from faszikel.ontology.rdf.namespaces import RDFS
from faszikel.ontology.rdf.ntriples import TYPE, fz, text_of
from faszikel.ontology.registry import fields
from faszikel.shapes.profiles.files import depth_problems, file_problems, read_optional_toml
from faszikel.shapes.profiles.loading import FOLDER, Profile
from faszikel.shapes.profiles.paths import last_properties, sparql_path
from faszikel.shapes.profiles.property_shapes import split_bundles
from faszikel.shapes.profiles.shapes_graph import TARGETS, ShapesGraph, local_name, read_shapes, sh
from faszikel.shapes.profiles.sparql_analysis import fault_of, read_query
from faszikel.shapes.profiles.vocabularies import Vocabulary, add_vocabularies, plain_list

RULE = "https://w3id.org/faszikel/rule/"
SEVERITIES = {sh("Violation"): "error", sh("Warning"): "warning", sh("Info"): "info"}

_NO_MESSAGE = {"de": "Die Angabe entspricht nicht dieser Regel.", "en": "This does not meet the rule."}


@dataclass(frozen=True, eq=False)
class Rule:
    id: str  # such as "bayern/order-number-digits"
    node: str  # the shape, as an N-Triples term
    file: Path
    sections: tuple[str, ...]  # as the rule states them
    section: str | None  # the one to cite
    severity: str
    messages: Mapping[str, str]  # by language
    scopes: tuple[Mapping[str, str], ...]  # what it applies to, by language
    fields: tuple[str, ...]  # the names of those that it is about
    requires: bool  # it asks for a field to be filled in
    vocabulary: Vocabulary | None
    suggest: str  # a property or a text, as a term
    replacements: tuple[tuple[re.Pattern[str], str], ...]
    suppresses: frozenset[str]  # ids
    twin_by: str  # the property by whose value a finding names the unit that it repeats
    folds: bool  # many findings in one source are shown as one
    depth: str
    across: tuple[str, ...]  # properties, as terms

    @property
    def is_built_in(self) -> bool:
        return self.file.is_relative_to(FOLDER)


@dataclass(frozen=True, eq=False)
class Rulebook:
    profile: Profile
    shapes: ShapesGraph
    rules: Mapping[str, Rule]  # by id; without those that are switched off
    switched_off: tuple[str, ...]
    depths: Mapping[str, Mapping[str, str]]  # the shallowest first, each with its names by language
    default_depth: str

    @cached_property
    def reads_clock(self) -> bool:
        """Its findings may change overnight, as when a period runs out."""
        queries = (node for node, said in self.shapes.said.items() if sh("select") in said)
        return any(re.search(r"(?i)NOW\s*\(", self.shapes.text(node, sh("select"))) for node in queries)

    def rules_for(self, depth: str) -> tuple[Rule, ...]:
        """Without those that only a greater depth of description requires."""
        names = list(self.depths)
        deeper = names[names.index(depth) + 1 :] if depth else []
        return tuple(rule for rule in self.rules.values() if rule.depth not in deeper)


@cache
def field_names() -> Mapping[str, str]:
    """From a field's IRI, its property and those of its readings, as terms, to its name."""
    names: dict[str, str] = {}
    for field in sorted(fields().values(), key=lambda field: field.describes == "RecordResource"):
        names |= {f"<{iri}>": field.name for iri in (field.property, *field.readings)}
    return names | {fz(name): name for name in fields()}


def _id(shapes: ShapesGraph, profile: Profile, node: str) -> str:
    if node.startswith(f"<{RULE}"):
        return text_of(node).removeprefix(RULE)
    file = shapes.defined_in.get(node, FOLDER)
    owners = zip(profile.chain, reversed(profile.folders), strict=True)
    return f"{next((name for name, folder in owners if file.is_relative_to(folder)), profile.name)}/{local_name(node)}"


def _replacements(shapes: ShapesGraph, node: str) -> tuple[tuple[re.Pattern[str], str], ...]:
    texts = [text_of(term) for head in shapes.objects(node, fz("replace")) for term in shapes.members(head)]
    if len(texts) % 2:
        raise ValueError("fz:replace needs a replacement after each regular expression")
    try:
        pairs = tuple(
            (re.compile(pattern), re.sub(r"\$(\d)", r"\\g<\1>", new.replace("\\", "\\\\")))
            for pattern, new in zip(texts[::2], texts[1::2], strict=True)
        )
        for pattern, new in pairs:
            pattern.sub(new, "")
    except re.error as error:
        raise ValueError(f"fz:replace cannot be read: {error}") from error
    return pairs


def _vocabulary(shapes: ShapesGraph, node: str, vocabularies: Mapping[str, Vocabulary]) -> Vocabulary | None:
    for term in shapes.objects(node, fz("suggest")) + shapes.objects(node, sh("node")):
        if term in vocabularies:
            return vocabularies[term]
    listed = [term for head in shapes.objects(node, sh("in")) for term in shapes.members(head)]
    return plain_list(list(map(text_of, listed))) if listed and all(t[-1] == '"' for t in listed) else None


@cache
def _listed(folder: Path) -> dict[str, str]:
    """The first section under which a ledger lists each rule."""
    listed: dict[str, str] = {}
    file = folder / "ledger.toml"
    ledger = read_optional_toml(file)
    if folder.parent != FOLDER:
        raise_if_serious(p for p in file_problems(file, ledger) if p.path[1:] == ("rules",))
    for section, said in ledger.items():
        rules = said.get("rules", []) if isinstance(said, dict) else []
        listed = dict.fromkeys(rules, section) | listed
    return listed


def _section(shapes: ShapesGraph, profile: Profile, node: str) -> str | None:
    """An inherited rule cites the section under which the nearest ledger lists it. The base has no guideline."""
    for folder in reversed(profile.folders[1:]):
        if shapes.sectioned_in.get(node, FOLDER).is_relative_to(folder):
            return shapes.text(node, fz("section"))
        if section := _listed(folder).get(_id(shapes, profile, node)):
            return section
    return None


def _rule(shapes: ShapesGraph, profile: Profile, node: str, vocabularies: Mapping[str, Vocabulary]) -> Rule:
    said = shapes.said[node]
    severity = said.get(sh("severity"), [sh("Violation")])
    if len(severity) > 1 or severity[0] not in SEVERITIES:
        raise ValueError("sh:severity must be one of sh:Violation, sh:Warning and sh:Info")
    for about in said.get(fz("about"), ()):
        if about not in field_names():
            raise ValueError(
                f"fz:about names no field.{did_you_mean(local_name(about), fields())}".rstrip(".")
            )
    for predicate in (sh("target"), sh("node")):
        for term in said.get(predicate, ()):
            if term not in shapes.said:
                near = did_you_mean(term, (known for known in shapes.said if known[0] == "<"))
                raise ValueError(f"{term} is not defined anywhere.{near}".rstrip("."))
    named = [field_names()[about] for about in said.get(fz("about"), ())]
    for path in said.get(sh("path"), ()):
        sparql_path(shapes, path)  # refuses what is none
        named = named or [field_names()[p] for p in last_properties(shapes, path) if p in field_names()]
    speakers = (node, *said.get(sh("sparql"), ()))
    return Rule(
        id=_id(shapes, profile, node),
        node=node,
        file=shapes.defined_in[node],
        sections=tuple(map(text_of, said.get(fz("section"), ()))),
        section=_section(shapes, profile, node),
        severity=SEVERITIES[severity[0]],
        messages=next(filter(None, (shapes.by_language(s, sh("message")) for s in speakers)), _NO_MESSAGE),
        scopes=tuple(
            filter(None, (shapes.by_language(t, f"<{RDFS}label>") for t in said.get(TARGETS[0], ())))
        ),
        fields=tuple(dict.fromkeys(named)),
        requires=shapes.text(node, sh("minCount")) not in ("", "0"),
        vocabulary=_vocabulary(shapes, node, vocabularies),
        suggest=next((term for term in said.get(fz("suggest"), ()) if term not in vocabularies), ""),
        replacements=_replacements(shapes, node),
        suppresses=frozenset(_id(shapes, profile, other) for other in said.get(fz("suppresses"), ())),
        twin_by=next(iter(said.get(fz("twinBy"), ())), ""),
        folds=shapes.text(node, fz("fold")) == "true",
        depth=shapes.text(node, fz("fromDepth")),
        across=tuple(said.get(fz("acrossSources"), ())),
    )


def _check_queries(shapes: ShapesGraph) -> None:
    users = {term: node for node, said in shapes.said.items() for term in said.get(sh("sparql"), ())}
    for node, said in shapes.said.items():
        if sh("select") in said and (fault := fault_of(read_query(shapes, node), node in users)):
            name = users.get(node, node)
            where = (
                f"of {local_name(name)}"
                if name[0] == "<"
                else f"“{shapes.text(node, sh('select')).strip()[:50]}…”"
            )
            raise InputError(shapes.changed_in[node], f"The query {where} {fault}.")


@cache
def rulebook(profile: Profile) -> Rulebook:
    shapes = read_shapes(profile)
    vocabularies = add_vocabularies(shapes)
    _check_queries(shapes)
    split_bundles(shapes)
    settings = profile.settings("profile.toml")
    depths = settings.get("depths", {})
    default_depth = settings.get("depth", next(iter(depths), ""))
    raise_if_serious(depth_problems(profile.folders, settings))
    rules: dict[str, Rule] = {}
    switched_off = []
    for node, said in shapes.said.items():
        if not any(target in said for target in TARGETS) or node not in shapes.defined_in:
            continue
        if node[0] != "<":
            raise InputError(shapes.defined_in[node], "A shape with a target has no name. Give it an IRI.")
        if shapes.text(node, sh("deactivated")) == "true":
            switched_off.append(_id(shapes, profile, node))
            continue
        # pySHACL passes over a shape that has neither a class nor a target of SHACL Core.
        kinds = sh("NodeShape"), sh("PropertyShape")
        said[TYPE] = [*(kind for kind in said.get(TYPE, ()) if kind not in kinds), kinds[sh("path") in said]]
        try:
            rule = _rule(shapes, profile, node, vocabularies)
            if rule.depth and rule.depth not in depths:
                raise ValueError(f"profile.toml has no depth {rule.depth} under [depths]")
            if rule.id in rules:
                raise ValueError(f"{rules[rule.id].node} has the same name")
        except ValueError as error:
            cause = f"In the rule {local_name(node)}, {error}"
            raise InputError(shapes.changed_in[node], cause if cause[-1] == "?" else f"{cause}.") from error
        rules[rule.id] = rule
    return Rulebook(profile, shapes, rules, tuple(switched_off), depths, default_depth)
