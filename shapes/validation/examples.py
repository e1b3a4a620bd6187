"""Builds a rule's examples as a reader would build real units, and tries the rule on them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from pyoxigraph import RdfFormat, parse

from faszikel.core.errors import InputError
from faszikel.core.nearest_name import did_you_mean
from faszikel.core.settings import SettingProblem, raise_if_serious, read_toml
from faszikel.loaders.graph.keys import assign_keys
from faszikel.loaders.graph.units import source_blocks
from faszikel.loaders.model import ParsedCopy, ParsedLink, ParsedName, ParsedSource, ParsedUnit
from faszikel.ontology.levels import levels
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.namespaces import NEUTRAL_BASE, PREFIXES, XSD
from faszikel.ontology.rdf.ntriples import TRUE, integer, literal, node
from faszikel.ontology.registry import fields
from faszikel.shapes.access.derived_facts import with_access
from faszikel.shapes.engines import FAST, validate
from faszikel.shapes.engines.data_graph import DataGraph
from faszikel.shapes.profiles.files import example_files, file_problems, merge_tables
from faszikel.shapes.profiles.loading import Profile
from faszikel.shapes.profiles.rules import rulebook
from faszikel.shapes.validation.findings import Finding, without_consequences
from faszikel.shapes.validation.locator import FindingLocator, findings_of

ExampleTree = dict[str, dict[str, Any]]  # each unit's keys, by the unit's name
_SCRATCH = "http://example.invalid/"
_options = cache(Profile.options)


@dataclass(frozen=True)
class RuleExample:
    rule: str  # "" for the default, which must break no rule
    file: Path
    fails: bool
    written: Mapping[str, Any]
    tree: ExampleTree
    suggestion: str | None = None


def _changed(tree: ExampleTree, changes: Mapping[str, Any], variants: Mapping[str, Any]) -> ExampleTree:
    if like := changes.get("like"):
        if like not in variants:
            raise ValueError(f"there is no variant {like}")
        tree = _changed(tree, variants[like], {k: v for k, v in variants.items() if k != like})
    own = {k: v for k, v in changes.items() if k not in ("like", "suggestion")}
    plain = {k: v for k, v in own.items() if not isinstance(v, dict) and not (v is False and k in tree)}
    tree = merge_tables(tree, {"unit": plain}) if plain else dict(tree)
    for name, keys in own.items():
        if isinstance(keys, dict):
            if keys.get("like", name) not in {*tree, name}:
                raise ValueError(f"there is no unit {keys['like']}")
            tree[name] = tree.get(keys.get("like", name), {}) | {k: v for k, v in keys.items() if k != "like"}
        elif name not in plain:
            del tree[name]
    return tree


def _fact(name: str, value: object) -> tuple[str, str]:
    prefix, _, local = name.partition(":")
    if isinstance(value, str):
        term = literal(value)
    elif isinstance(value, int):
        term = TRUE if value is True else integer(value)
    else:
        term = f'"{value}"^^<{XSD}{"decimal" if isinstance(value, float) else "date"}>'
    return f"<{PREFIXES[prefix]}{local}>", term


def _fill(unit: ParsedUnit, name: str, value: Any) -> None:
    values = value if isinstance(value, list) else [value]
    if name == "level":
        if value not in levels():
            raise ValueError(f"there is no level {value}")
        unit.level = value
    elif name in ("normal", "implied", "internal"):
        setattr(unit, "normal_date" if name == "normal" else name, value)
    elif name in ("notes", "identifiers"):
        getattr(unit, name).extend(map(tuple, values))
    elif name == "links":
        unit.links += [ParsedLink(*members) for members in values]
    elif name == "copies" and all(isinstance(members, list) for members in values):
        unit.copies += [ParsedCopy(*members) for members in values]
    elif name.partition(":")[0] in PREFIXES and ":" in name:
        unit.facts += [_fact(name, one) for one in values]
    elif name in fields():
        for one in values:
            if isinstance(one, dict):
                unit.add(name, one["text"])
                unit.names.append(ParsedName(name, **one))
            else:
                unit.fill(fields()[name], str(one))
    else:
        raise ValueError(f"there is no field {name}.{did_you_mean(name, fields())}".rstrip("."))


def _units(tree: ExampleTree) -> dict[str, ParsedUnit]:
    units: dict[str, ParsedUnit] = {}

    def place(name: str, below: tuple[str, ...]) -> ParsedUnit:
        if name not in tree or name in below:
            raise ValueError(f"the parent {name} is no unit above")
        if name not in units:
            parent = tree[name].get("parent")
            unit = ParsedUnit(place(parent, (*below, name)) if parent else None, len(units) + 2)
            for key, value in tree[name].items():
                if key not in ("parent", "turtle") and value not in ("", []) and value is not False:
                    _fill(unit, key, value)
            units[name] = unit
        return units[name]

    for name, keys in tree.items():
        if keys.keys() != {"turtle"}:
            place(name, ())
    return units


def _with_turtle(blocks: list[Block], turtle: str, names: Mapping[str, str]) -> list[Block]:
    def term(found: object) -> str:
        text = str(found)
        if not text.startswith(f"<{_SCRATCH}"):
            return text
        name, mark, part = text[len(_SCRATCH) + 1 : -1].partition("#")
        return f"{names.get(name, f'<{NEUTRAL_BASE}{name}>')[:-1]}{mark}{part}>"

    own = {block.subject: block for block in blocks}
    prologue = "".join(f"@prefix {prefix}: <{iri}> ." for prefix, iri in PREFIXES.items())
    for quad in parse(prologue + turtle, RdfFormat.TURTLE, base_iri=_SCRATCH):
        subject = term(quad.subject)
        owner = f"{subject[:-1].partition('#')[0]}>" if subject[0] == "<" else blocks[0].subject
        block = own.get(owner, Block(owner, ""))
        own[owner] = block._replace(own=f"{block.own}{subject} {quad.predicate} {term(quad.object)} .\n")
    return list(own.values())


def example_blocks(tree: ExampleTree, profile: Profile) -> list[Block]:
    units = _units(tree)
    source, options = ParsedSource("example", "example", units=list(units.values())), _options(profile)
    assign_keys(source)
    blocks = list(source_blocks(source, options))
    if turtle := " ".join(keys.get("turtle", "") for keys in tree.values()).strip():
        names = {name: node("unit", unit.key) for name, unit in units.items()}
        blocks = _with_turtle(blocks, turtle, names | {"source": blocks[0].subject})
    return list(with_access(blocks, profile))


def _find_problems(profile: Profile) -> Iterator[SettingProblem]:
    for file in example_files(profile.folders[-1]):
        yield from file_problems(file, read_toml(file), "examples.toml")


def _is_outside_examples(problem: SettingProblem) -> bool:
    if problem.path[0] in ("default", "variants"):
        return len(problem.path) == 1
    return len(problem.path) <= 2


def read_examples(profile: Profile) -> Iterator[RuleExample]:
    """Those of the profile's own folder: first its default, then each rule's."""
    tables = {file: read_toml(file) for file in example_files(profile.folders[-1])}
    # A mistake inside an example stops only the test that builds this example.
    raise_if_serious(filter(_is_outside_examples, _find_problems(profile)))
    default: ExampleTree = {}
    variants: dict[str, Any] = {}
    for file, table in tables.items():
        variants |= table.pop("variants", {})
        if "default" in table:
            default = _changed(default, table.pop("default"), {})
            yield RuleExample("", file, False, {}, default)
    for file, table in tables.items():
        for name, kinds in table.items():
            for kind, written in kinds.items():
                for changes in written if isinstance(written, list) else [written]:
                    try:
                        tree = _changed(default, changes, variants)
                    except (ValueError, AttributeError) as error:
                        raise InputError(file, f"In an example of {name}, {error}.") from error
                    rule = name if "/" in name else f"{profile.name}/{name}"
                    yield RuleExample(
                        rule, file, kind == "fail", changes, tree, suggestion=changes.get("suggestion")
                    )


def example_findings(example: RuleExample, profile: Profile, engine: str = FAST) -> list[Finding]:
    """Of the example's rule, unless another one suppresses them; for a default, of all rules up to the usual depth."""
    book = rulebook(profile)
    try:
        data = DataGraph(example_blocks(example.tree, profile))
    except (ValueError, TypeError, KeyError, SyntaxError) as error:
        raise_if_serious(_find_problems(profile))  # names the file that holds a misspelt key of a variant
        raise InputError(example.file, f"In an example of {example.rule or 'default'}, {error}.") from error
    if example.rule:
        rules = tuple(r for r in book.rules.values() if example.rule in (r.id, *r.suppresses))
    else:
        rules = book.rules_for(book.default_depth)
    found = findings_of(validate(engine, book, rules, data), FindingLocator(data))
    return [f for f in without_consequences(found, book.rules) if example.rule in ("", f.rule)]


def fault_of_example(example: RuleExample, findings: list[Finding]) -> str | None:
    """How the findings fall short of what the example says."""
    said = "; ".join(f"{f.rule}: {f.value!r}, suggesting {f.suggestion!r}" for f in findings)
    if not example.fails:
        return (
            f"{dict(example.written) or 'The default'} should pass, but raises {said}" if findings else None
        )
    if not findings:
        return f"{dict(example.written)} should fail, but passes, or another rule suppresses {example.rule}"
    if example.suggestion is not None and example.suggestion not in [f.suggestion or "" for f in findings]:
        return f"{dict(example.written)} gets another suggestion: {said}"
    return None
