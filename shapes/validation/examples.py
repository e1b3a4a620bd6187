"""Builds a rule's examples as a reader would build real units, and tries the rule on them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from pyoxigraph import RdfFormat, parse

from faszikel.core.errors import FaszikelError, InputError
from faszikel.core.i18n import Text, join_texts, tr
from faszikel.core.nearest_name import did_you_mean
from faszikel.core.settings_validator import SettingProblem, raise_if_serious
from faszikel.core.text_files import read_toml
from faszikel.loaders.graph.keys import assign_keys
from faszikel.loaders.graph.units import build_source_blocks
from faszikel.loaders.model import ParsedCopy, ParsedLink, ParsedName, ParsedSource, ParsedUnit
from faszikel.ontology.levels import levels
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.namespaces import NEUTRAL_BASE, PREFIXES, XSD
from faszikel.ontology.rdf.ntriples import TRUE, integer_literal, literal, node_iri
from faszikel.ontology.registry import fields
from faszikel.shapes.access.derived_facts import add_access_facts
from faszikel.shapes.engines import FAST, validate
from faszikel.shapes.engines.data_graph import DataGraph
from faszikel.shapes.profiles.declarations import is_property, is_removal
from faszikel.shapes.profiles.files import example_files, file_problems, merge_tables
from faszikel.shapes.profiles.loading import Profile
from faszikel.shapes.profiles.rules import read_rulebook
from faszikel.shapes.validation.findings import Finding, without_consequences
from faszikel.shapes.validation.locator import FindingLocator, findings_of

ExampleTree = dict[str, dict[str, Any]]  # each unit's keys, by the unit's name
_TURTLE_BASE = "http://example.invalid/"
_read_options = cache(Profile.options)


class InvalidExampleError(FaszikelError, ValueError):
    """An example cannot be built. The message completes "In an example of RULE, ..."."""


@dataclass(frozen=True)
class RuleExample:
    """A few units that must pass a rule, or must fail it."""

    rule: str  # "" for the default, which must break no rule
    file: Path
    fails: bool
    written: Mapping[str, Any]  # the changes to the default, as the file states them
    tree: ExampleTree
    suggestion: str | None = None


def _apply_changes(tree: ExampleTree, changes: Mapping[str, Any], variants: Mapping[str, Any]) -> ExampleTree:
    """Return `tree` with an example's changes, after those of the variant that its "like" names.

    A table changes or adds the unit of that name, and false removes a unit. Any other key changes the unit "unit".
    """
    if variant := changes.get("like"):
        if variant not in variants:
            raise InvalidExampleError(tr("there is no variant {name}.", name=variant))
        tree = _apply_changes(tree, variants[variant], _without(variants, variant))
    changes = _without(changes, "like", "suggestion")
    removed = [name for name, value in changes.items() if value is False and name in tree]
    unit_keys = {k: v for k, v in changes.items() if not isinstance(v, dict) and k not in removed}
    tree = merge_tables(tree, {"unit": unit_keys}) if unit_keys else dict(tree)
    for name, keys in changes.items():
        if name in removed:
            del tree[name]
        elif isinstance(keys, dict):
            model = keys.get("like", name)
            if model != name and model not in tree:
                raise InvalidExampleError(tr("there is no unit {name}.", name=model))
            tree[name] = tree.get(model, {}) | _without(keys, "like")
    return tree


def _without(table: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in table.items() if key not in keys}


def _fact(name: str, value: object) -> tuple[str, str]:
    """Return the predicate and the object for a key such as "fz:missingParent" and its value."""
    prefix, _, local = name.partition(":")
    if isinstance(value, str):
        term = literal(value)
    elif isinstance(value, int):
        term = TRUE if value is True else integer_literal(value)
    else:
        datatype = "decimal" if isinstance(value, float) else "date"
        term = f'"{value}"^^<{XSD}{datatype}>'
    return f"<{PREFIXES[prefix]}{local}>", term


def _set_key(unit: ParsedUnit, name: str, value: Any) -> None:
    """Give a unit the value of one key of an example."""
    values = value if isinstance(value, list) else [value]
    if name == "level":
        if value not in levels():
            raise InvalidExampleError(tr("there is no level {name}.", name=value))
        unit.level = value
    elif name in ("normal", "implied", "internal"):
        setattr(unit, "normal_date" if name == "normal" else name, value)
    elif name in ("notes", "identifiers"):
        getattr(unit, name).extend(map(tuple, values))
    elif name == "links":
        unit.links += [ParsedLink(*members) for members in values]
    elif name == "copies" and all(isinstance(members, list) for members in values):
        unit.copies += [ParsedCopy(*members) for members in values]
    elif is_property(name):
        unit.facts += [_fact(name, member) for member in values]
    elif name in fields():
        for member in values:
            if isinstance(member, dict):
                unit.add(name, member["text"])
                unit.names.append(ParsedName(name, **member))
            else:
                unit.fill(fields()[name], str(member))
    else:
        hint = did_you_mean(name, fields())
        raise InvalidExampleError(tr("there is no field {name}.{hint}", name=name, hint=hint))


def _build_units(tree: ExampleTree) -> dict[str, ParsedUnit]:
    """Build an example's units, each after its parent."""
    units: dict[str, ParsedUnit] = {}

    def build(name: str, descendants: tuple[str, ...]) -> ParsedUnit:
        if name not in tree or name in descendants:
            raise InvalidExampleError(tr("the parent {name} is no unit above.", name=name))
        if name not in units:
            parent = tree[name].get("parent")
            unit = ParsedUnit(build(parent, (*descendants, name)) if parent else None, len(units) + 2)
            for key, value in tree[name].items():
                if key not in ("parent", "turtle") and not is_removal(value):
                    _set_key(unit, key, value)
            units[name] = unit
        return units[name]

    for name, keys in tree.items():
        if keys.keys() != {"turtle"}:
            build(name, ())
    return units


def _with_turtle(blocks: list[Block], turtle: str, names: Mapping[str, str]) -> list[Block]:
    """Add an example's own Turtle to the blocks. `names` gives the IRI for each name such as <unit>."""

    def term(found: object) -> str:
        text = str(found)
        if not text.startswith(f"<{_TURTLE_BASE}"):
            return text
        name, mark, part = text[len(_TURTLE_BASE) + 1 : -1].partition("#")
        return f"{names.get(name, f'<{NEUTRAL_BASE}{name}>')[:-1]}{mark}{part}>"

    own = {block.subject: block for block in blocks}
    prologue = "".join(f"@prefix {prefix}: <{iri}> ." for prefix, iri in PREFIXES.items())
    for quad in parse(prologue + turtle, RdfFormat.TURTLE, base_iri=_TURTLE_BASE):
        subject = term(quad.subject)
        owner = f"{subject[:-1].partition('#')[0]}>" if subject[0] == "<" else blocks[0].subject
        block = own.get(owner, Block(owner, ""))
        own[owner] = block._replace(own=f"{block.own}{subject} {quad.predicate} {term(quad.object)} .\n")
    return list(own.values())


def example_blocks(tree: ExampleTree, profile: Profile) -> list[Block]:
    """Return an example as the blocks that loading it would store, with the facts about access."""
    units = _build_units(tree)
    source, options = ParsedSource("example", "example", units=list(units.values())), _read_options(profile)
    assign_keys(source)
    blocks = list(build_source_blocks(source, options))
    if turtle := " ".join(keys.get("turtle", "") for keys in tree.values()).strip():
        names = {name: node_iri("unit", unit.key) for name, unit in units.items()}
        blocks = _with_turtle(blocks, turtle, names | {"source": blocks[0].subject})
    return list(add_access_facts(blocks, profile))


def _find_problems(profile: Profile) -> Iterator[SettingProblem]:
    for file in example_files(profile.folders[-1]):
        yield from file_problems(file, read_toml(file), "examples.toml")


def _is_outside_examples(problem: SettingProblem) -> bool:
    if problem.path[0] in ("default", "variants"):
        return len(problem.path) == 1
    return len(problem.path) <= 2


def _example_error(file: Path, rule: str, error: Exception) -> InputError:
    problem = error.message if isinstance(error, InvalidExampleError) else f"{error}."
    return InputError(file, tr("In an example of {rule}, {problem}", rule=rule, problem=problem))


def read_examples(profile: Profile) -> Iterator[RuleExample]:
    """Yield the examples in the profile's own folder: first its default, then those of each rule."""
    tables = {file: read_toml(file) for file in example_files(profile.folders[-1])}
    # A mistake inside an example stops only the test that builds this example.
    raise_if_serious(filter(_is_outside_examples, _find_problems(profile)))
    default: ExampleTree = {}
    variants: dict[str, Any] = {}
    for file, table in tables.items():
        variants |= table.pop("variants", {})
        if "default" in table:
            try:
                default = _apply_changes(default, table.pop("default"), {})
            except InvalidExampleError as error:
                raise _example_error(file, "default", error) from error
            yield RuleExample("", file, False, {}, default)
    for file, table in tables.items():
        for name, examples_by_result in table.items():
            for kind, written in examples_by_result.items():
                for changes in written if isinstance(written, list) else [written]:
                    try:
                        tree = _apply_changes(default, changes, variants)
                    except (ValueError, AttributeError) as error:
                        raise _example_error(file, name, error) from error
                    rule = name if "/" in name else f"{profile.name}/{name}"
                    yield RuleExample(
                        rule, file, kind == "fail", changes, tree, suggestion=changes.get("suggestion")
                    )


def example_findings(example: RuleExample, profile: Profile, engine: str = FAST) -> list[Finding]:
    """Return the findings of the example's rule that no other rule suppresses.

    For the default example, return the findings of all rules up to the default depth.
    """
    book = read_rulebook(profile)
    try:
        data = DataGraph(example_blocks(example.tree, profile))
    except (ValueError, TypeError, KeyError, SyntaxError) as error:
        raise_if_serious(_find_problems(profile))  # names the file that holds a misspelt key of a variant
        raise _example_error(example.file, example.rule or "default", error) from error
    if example.rule:
        rules = tuple(r for r in book.rules.values() if example.rule in (r.id, *r.suppresses))
    else:
        rules = book.rules_for(book.default_depth)
    found = findings_of(validate(engine, book, rules, data), FindingLocator(data))
    return [f for f in without_consequences(found, book.rules) if example.rule in ("", f.rule)]


def _describe_finding(finding: Finding) -> Text:
    return tr(
        "{rule}: {value}, suggesting {suggestion}",
        rule=finding.rule,
        value=repr(finding.value),
        suggestion=repr(finding.suggestion),
    )


def explain_failed_example(example: RuleExample, findings: list[Finding]) -> Text | None:
    """Say how the findings differ from those that the example expects. Return None if they do not."""
    written = str(dict(example.written))
    listed = join_texts("; ", map(_describe_finding, findings))
    if not example.fails:
        if not findings:
            return None
        if not example.written:
            return tr("The default should pass, but raises {findings}", findings=listed)
        return tr("{example} should pass, but raises {findings}", example=written, findings=listed)
    if not findings:
        return tr(
            "{example} should fail, but passes, or another rule suppresses {rule}",
            example=written,
            rule=example.rule,
        )
    suggestions = [finding.suggestion or "" for finding in findings]
    if example.suggestion is not None and example.suggestion not in suggestions:
        return tr("{example} gets another suggestion: {findings}", example=written, findings=listed)
    return None
