"""Finds mistakes that are valid SHACL, such as a misspelt property, which would silently match nothing."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from faszikel.core.i18n import Text, join_texts, tr
from faszikel.core.nearest_name import did_you_mean
from faszikel.ontology.rdf.namespaces import FZ, LEVEL, PREFIXES, RICO, SH
from faszikel.ontology.rdf.turtle import ONTOLOGY_FOLDER as ONTOLOGY
from faszikel.ontology.rdf.turtle import read_descriptions
from faszikel.ontology.registry import fields
from faszikel.shapes.engines.targets import query_of
from faszikel.shapes.profiles.files import BUILT_IN_FOLDER
from faszikel.shapes.profiles.rules import RULE, Rule, Rulebook
from faszikel.shapes.profiles.shapes_graph import CONSTRAINTS, TARGETS, ShapeProperties, sh, statements

_OTHER_SHACL = """path alternativePath inversePath zeroOrMorePath oneOrMorePath zeroOrOnePath flags qualifiedMinCount
    qualifiedMaxCount qualifiedValueShapesDisjoint message severity deactivated name description order group
    defaultValue closed ignoredProperties sparql select ask prefixes declare prefix namespace parameter optional
    validator nodeValidator propertyValidator labelTemplate returnType expression Violation Warning Info Shape
    NodeShape PropertyShape PropertyGroup SPARQLConstraint SPARQLTarget SPARQLTargetType SPARQLFunction Parameter
    ConstraintComponent SPARQLAskValidator SPARQLSelectValidator IRI Literal BlankNode BlankNodeOrIRI
    BlankNodeOrLiteral IRIOrLiteral"""
# Faszikel knows every term in these namespaces, so any other term in them is a mistake.
_CLOSED_NAMESPACES = re.compile("<(" + "|".join(map(re.escape, (FZ, RICO, LEVEL, SH))) + r")\w")
_ALL_CONSTRAINTS = CONSTRAINTS | {sh("sparql"), sh("closed"), sh("expression")}
_CHANGES_TO_A_RULE = {sh("severity"), sh("deactivated"), sh("message"), f"<{FZ}section>"}


@cache
def _known_terms() -> frozenset[str]:
    defined = read_descriptions(ONTOLOGY.rglob("*.ttl"))
    used = [iri for field in fields().values() for iri in (field.property, field.linked_by)]
    return frozenset(
        {*(f"<{iri}>" for iri in (*defined, *used)), *CONSTRAINTS, *TARGETS, *map(sh, _OTHER_SHACL.split())}
    )


@cache
def _fields_stored_elsewhere() -> frozenset[str]:
    """Return the IRIs of the fields whose text stands in another property, as fz:title's stands in rico:title."""
    return frozenset(f"<{FZ}{name}>" for name, field in fields().items() if field.property != FZ + name)


def _prefixed_name(term: str) -> str:
    prefix, iri = next((prefix, iri) for prefix, iri in PREFIXES.items() if term.startswith(f"<{iri}"))
    return f"{prefix}:{term[len(iri) + 1 : -1]}"


def _explain_term(rule: Rule, term: str) -> Text:
    """Say why a term in a rule matches nothing, and which term may be meant."""
    name = _prefixed_name(term)
    for field in fields().values():
        if term == f"<{FZ}{field.name}>":
            return tr(
                "In the rule {rule}, the text of {term} stands in {property}. Use that.",
                rule=rule.id,
                term=name,
                property=_prefixed_name(f"<{field.property}>"),
            )
    known_names = sorted(_prefixed_name(known) for known in _known_terms() if _CLOSED_NAMESPACES.match(known))
    return tr(
        "In the rule {rule}, Faszikel knows no {term}, so it matches nothing.{hint}",
        rule=rule.id,
        term=name,
        hint=did_you_mean(name, known_names),
    )


def _rule_mistakes(book: Rulebook, rule: Rule, used_terms: set[str]) -> Iterator[Text]:
    shapes = book.shapes
    properties = shapes.by_subject[rule.node]
    reached = shapes.reachable(rule.node)
    terms = {term for triple in statements(reached) for term in triple} | properties.keys()
    for node in reached:
        if sh("select") in reached[node]:
            terms |= query_of(shapes, node).iris
    unknown_terms = {term for term in terms if _CLOSED_NAMESPACES.match(term)} - _known_terms()
    paths = {*properties.get(sh("path"), ()), *properties.get(sh("targetSubjectsOf"), ())}
    for term in sorted(unknown_terms | (paths & _fields_stored_elsewhere())):
        yield _explain_term(rule, term)
    # An archive's own constraint component has parameters in its own namespace. They are among the used terms.
    if not any(predicate in _ALL_CONSTRAINTS or predicate in used_terms for predicate in properties):
        yield tr("The rule {rule} has no constraint, so it finds nothing.", rule=rule.id)
    for other in sorted(rule.suppresses - book.rules.keys() - set(book.switched_off)):
        hint = did_you_mean(other, book.rules)
        yield tr("{rule} suppresses {other}, which is no rule.{hint}", rule=rule.id, other=other, hint=hint)


def _unused_shape_mistakes(
    book: Rulebook, node: str, properties: ShapeProperties, file: Path
) -> Iterator[Text]:
    """Yield a sentence if a shape that has no target, and that nothing uses, looks like a rule or a change to one."""
    name = node[1:-1].removeprefix(RULE)
    has_constraint = properties.keys() & {*CONSTRAINTS, sh("sparql")}
    looks_like_rule = node.startswith(f"<{RULE}") or sh("path") in properties
    if has_constraint and looks_like_rule:
        if sh("message") in properties or not file.is_relative_to(BUILT_IN_FOLDER):
            yield tr("The shape {name} has no target, so it matches nothing. Give it one.", name=name)
    elif properties.keys() & _CHANGES_TO_A_RULE:
        yield tr("There is no rule {name} to change.{hint}", name=name, hint=did_you_mean(name, book.rules))


def find_rule_mistakes(book: Rulebook, own_only: bool = False) -> Iterator[Text]:
    """Yield a sentence, with its file, for each mistake in a profile's shapes.

    `own_only` leaves out the built-in profiles, which the tests check.
    """
    shapes = book.shapes
    used_terms = {
        term for _, predicate, term in statements(shapes.by_subject) if predicate.startswith(f"<{SH}")
    }
    used_terms |= {term for head in used_terms & shapes.by_subject.keys() for term in shapes.members(head)}
    rules = {rule.node: rule for rule in book.rules.values()}
    for node, file in shapes.changed_in.items():
        if node[0] != "<" or node not in shapes.by_subject:
            continue
        if own_only and file.is_relative_to(BUILT_IN_FOLDER):
            continue
        properties = shapes.by_subject[node]
        if node in rules:
            mistakes = _rule_mistakes(book, rules[node], used_terms)
        elif node in used_terms or any(target in properties for target in TARGETS):
            continue
        else:
            mistakes = _unused_shape_mistakes(book, node, properties, file)
        yield from (join_texts(": ", [file, mistake]) for mistake in mistakes)
