"""The default engine: the `shacl` package for SHACL Core, Oxigraph for SPARQL, and pySHACL for anything else."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

import shacl

from faszikel.ontology.blocks import lines
from faszikel.ontology.errors import InputError
from faszikel.ontology.namespaces import RDFS, SH
from faszikel.ontology.terms import TYPE
from faszikel.shapes.data import Data
from faszikel.shapes.engines import Result
from faszikel.shapes.engines.targets import Selector, Target, query_of, targets_of
from faszikel.shapes.graph import CONSTRAINTS, TARGETS, Said, Shapes, sh, statements
from faszikel.shapes.queries import Query
from faszikel.shapes.rules import Rule, Rulebook

_OTHER_TERMS = """path alternativePath inversePath zeroOrMorePath oneOrMorePath zeroOrOnePath flags qualifiedMinCount
    qualifiedMaxCount message severity deactivated name description order group defaultValue"""
_COVERED = CONSTRAINTS | frozenset(map(sh, _OTHER_TERMS.split()))
_PREBOUND = frozenset({"PATH", "currentShape", "shapesGraph", "failure"})
_ONE_PROPERTY = re.compile(r"<[^<>]*>")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_FOCI_AT_ONCE = 20_000


@dataclass(frozen=True)
class _Plan:
    targets: tuple[Target, ...]
    core: dict[str, Said]  # without targets and queries; empty if the rule has no Core constraint
    reads: frozenset[str]  # every IRI in `core`, and so every property that it reads
    queries: tuple[Query, ...]


@cache
def _own_parameters(shapes: Shapes) -> frozenset[str]:
    parameters = [term for said in shapes.said.values() for term in said.get(sh("parameter"), ())]
    return frozenset(path for parameter in parameters for path in shapes.objects(parameter, sh("path")))


@cache
def plan_of(shapes: Shapes, rule: Rule) -> _Plan | None:
    """None for a rule that is left to pySHACL."""
    own = {p: terms for p, terms in shapes.said[rule.node].items() if p not in (*TARGETS, sh("sparql"))}
    core = Shapes(shapes.said | {rule.node: own}).reached(rule.node)
    used = {predicate for said in core.values() for predicate in said}
    constraints = shapes.objects(rule.node, sh("sparql"))
    queries = [
        query_of(shapes, node) for node in constraints if shapes.text(node, sh("deactivated")) != "true"
    ]
    if (
        any(predicate.startswith(f"<{SH}") for predicate in used - _COVERED)
        or used & _own_parameters(shapes)
        or not all(shapes.text(node, sh("select")) for node in shapes.objects(rule.node, TARGETS[0]))
        or (queries and sh("path") in own)
        or any(query.variables & _PREBOUND or not query.select for query in queries)
    ):
        return None
    reads = {term for _, predicate, term in statements(core) if term[0] == "<"}
    if sh("class") in used:
        reads |= {TYPE, f"<{RDFS}subClassOf>"}
    core = core if CONSTRAINTS & own.keys() else {}
    return _Plan(tuple(targets_of(shapes, rule)), core, frozenset(reads), tuple(queries))


def _mark(number: int) -> str:
    """The property by which the data tells the Core engine which nodes a target has."""
    return f"<urn:target:{number}>"


@lru_cache(maxsize=64)
def _compiled(plans: tuple[tuple[Rule, tuple[int, ...]], ...], shapes: Shapes) -> shacl.Shapes:
    graph: dict[str, Said] = {}
    for rule, _ in plans:
        plan = plan_of(shapes, rule)
        graph |= plan.core if plan else {}
    for rule, marks in plans:
        graph[rule.node] = graph[rule.node] | {sh("targetObjectsOf"): [_mark(number) for number in marks]}
    try:
        return shacl.Shapes.from_text(lines(statements(graph)), "ntriples")
    except ValueError as error:
        if len(plans) > 1:
            for single in plans:
                _compiled((single,), shapes)
        rule, cause = plans[0][0], " ".join(str(error).removeprefix("invalid shapes graph: ").split())
        raise InputError(
            shapes.changed_in[rule.node], f"The rule {rule.id} is not valid SHACL: {cause}."
        ) from error


def _ascii(text: str) -> str:
    """Python holds such a text in a byte a character, and hands it over without a copy."""
    return text if text.isascii() else _NOT_ASCII.sub(lambda match: f"\\U{ord(match[0]):08X}", text)


def _core(
    shapes: Shapes, plans: dict[Rule, _Plan], foci: dict[Target, set[str]], data: Data
) -> Iterator[Result]:
    marks = {
        target: n for n, target in enumerate(dict.fromkeys(t for p in plans.values() for t in p.targets))
    }
    engine = _compiled(tuple((rule, tuple(marks[t] for t in p.targets)) for rule, p in plans.items()), shapes)
    reads = {iri for plan in plans.values() if any(foci[t] for t in plan.targets) for iri in plan.reads}
    pieces = [_ascii(piece) for piece in data.ntriples(sorted(reads & data.properties))]
    pieces += ["".join([f"<urn:x> {_mark(n)} {node} .\n" for node in foci[t]]) for t, n in marks.items()]
    text = "".join(pieces)
    del pieces
    report = engine.validate_text(text, "ntriples")
    del text
    rules = {rule.node: rule for rule in plans}
    for result in report.results:
        focus, value, path = result.focus_node, result.value, result.path
        yield Result(
            rules[result.root_shape or ""],
            focus,
            value if value and value != focus else "",
            path if path and _ONE_PROPERTY.fullmatch(path) else "",
            result.component.removesuffix("ConstraintComponent"),
        )


def _queried(rule: Rule, query: Query, foci: set[str], selector: Selector, data: Data) -> Iterator[Result]:
    """LATERAL binds $this before the query runs, as SHACL asks, and for many nodes in one call."""
    nodes = list(foci.intersection(data.subjects(query.first_property)) if query.first_property else foci)
    names = sorted(query.variables - {"this", "value", "path"})
    for start in range(0, len(nodes), _FOCI_AT_ONCE):
        values = " ".join(nodes[start : start + _FOCI_AT_ONCE])
        text = f"SELECT DISTINCT * WHERE {{ VALUES ?this {{ {values} }} LATERAL {{ {query.select}\n}} }}"
        for row in selector.select(query, text):
            focus, value, path = (str(row[name] or "") for name in ("this", "value", "path"))
            variables = tuple((name, str(row[name])) for name in names if row[name] is not None)
            yield Result(rule, focus, value if value != focus else "", path, "SPARQL", variables)


def validate(book: Rulebook, rules: Iterable[Rule], data: Data) -> Iterator[Result]:
    planned = {rule: plan_of(book.shapes, rule) for rule in rules}
    plans = {rule: plan for rule, plan in planned.items() if plan}
    selector = Selector(book.shapes, data)
    foci = {target: selector.nodes(target) for plan in plans.values() for target in plan.targets}
    for rule, plan in plans.items():
        for query in plan.queries:
            yield from _queried(rule, query, set().union(*(foci[t] for t in plan.targets)), selector, data)
    del selector  # its store, so that the two engines do not hold the data at the same time
    if core := {rule: plan for rule, plan in plans.items() if plan.core}:
        yield from _core(book.shapes, core, foci, data)
    if others := tuple(rule for rule, plan in planned.items() if not plan):
        from faszikel.shapes.engines import reference

        yield from reference.validate(book, others, data)
