"""Finds what is valid SHACL but cannot be meant, such as a misspelt property: it would silently match nothing."""

import re
from collections.abc import Iterator
from functools import cache

from faszikel.ontology.rdf.namespaces import FZ, LEVEL, PREFIXES, RICO, SH
from faszikel.ontology.rdf.turtle import FOLDER as ONTOLOGY
from faszikel.ontology.rdf.turtle import read_descriptions
from faszikel.ontology.registry import fields
from faszikel.shapes.engines.targets import query_of
from faszikel.shapes.profiles.loading import FOLDER, did_you_mean
from faszikel.shapes.profiles.rules import RULE, Rulebook
from faszikel.shapes.profiles.shapes_graph import CONSTRAINTS, TARGETS, sh, statements

_OTHER_SHACL = """path alternativePath inversePath zeroOrMorePath oneOrMorePath zeroOrOnePath flags qualifiedMinCount
    qualifiedMaxCount qualifiedValueShapesDisjoint message severity deactivated name description order group
    defaultValue closed ignoredProperties sparql select ask prefixes declare prefix namespace parameter optional
    validator nodeValidator propertyValidator labelTemplate returnType expression Violation Warning Info Shape
    NodeShape PropertyShape PropertyGroup SPARQLConstraint SPARQLTarget SPARQLTargetType SPARQLFunction Parameter
    ConstraintComponent SPARQLAskValidator SPARQLSelectValidator IRI Literal BlankNode BlankNodeOrIRI
    BlankNodeOrLiteral IRIOrLiteral"""
_WATCHED = re.compile("<(" + "|".join(map(re.escape, (FZ, RICO, LEVEL, SH))) + r")\w")


@cache
def _known() -> frozenset[str]:
    defined = read_descriptions(ONTOLOGY.rglob("*.ttl"))
    used = [iri for field in fields().values() for iri in (field.property, field.linked_by)]
    return frozenset(
        {*(f"<{iri}>" for iri in (*defined, *used)), *CONSTRAINTS, *TARGETS, *map(sh, _OTHER_SHACL.split())}
    )


def _short(term: str) -> str:
    prefix, iri = next((prefix, iri) for prefix, iri in PREFIXES.items() if term.startswith(f"<{iri}"))
    return f"{prefix}:{term[len(iri) + 1 : -1]}"


def _unknown(term: str) -> str:
    for field in fields().values():
        if term == f"<{FZ}{field.name}>":
            return f"the text of {_short(term)} stands in {_short(f'<{field.property}>')}. Use that."
    known = (_short(other) for other in _known() if _WATCHED.match(other))
    return f"Faszikel knows no {_short(term)}, so it matches nothing.{did_you_mean(_short(term), known)}"


def slips(book: Rulebook, own_only: bool = False) -> Iterator[str]:
    """A sentence for each. `own_only` leaves out the built-in profiles, for which the tests vouch."""
    shapes = book.shapes
    renamed = {f"<{FZ}{name}>" for name, field in fields().items() if field.property != FZ + name}
    used = {term for _, predicate, term in statements(shapes.said) if predicate.startswith(f"<{SH}")}
    used |= {term for head in used & shapes.said.keys() for term in shapes.members(head)}
    rules = {rule.node: rule for rule in book.rules.values()}
    for node, file in shapes.changed_in.items():
        if node[0] != "<" or node not in shapes.said or (own_only and file.is_relative_to(FOLDER)):
            continue
        said = shapes.said[node]
        if rule := rules.get(node):
            reached = shapes.reached(node)
            terms = {term for triple in statements(reached) for term in triple} | said.keys()
            terms |= {iri for n in reached if sh("select") in reached[n] for iri in query_of(shapes, n).iris}
            paths = {*said.get(sh("path"), ()), *said.get(sh("targetSubjectsOf"), ())}
            for term in sorted({term for term in terms if _WATCHED.match(term)} - _known() | paths & renamed):
                yield f"{file}: In the rule {rule.id}, {_unknown(term)}"
            # An archive's own constraint component has parameters in its own namespace.
            if not any(
                p in (*CONSTRAINTS, *map(sh, ("sparql", "closed", "expression"))) or p in used for p in said
            ):
                yield f"{file}: The rule {rule.id} has no constraint, so it finds nothing."
            for other in sorted(rule.suppresses - book.rules.keys() - set(book.switched_off)):
                yield f"{file}: {rule.id} suppresses {other}, which is no rule.{did_you_mean(other, book.rules)}"
        elif node not in used and not any(target in said for target in TARGETS):
            name = node[1:-1].removeprefix(RULE)
            if said.keys() & {*CONSTRAINTS, sh("sparql")} and node.startswith(f"<{RULE}") | (
                sh("path") in said
            ):
                if sh("message") in said or not file.is_relative_to(FOLDER):
                    yield f"{file}: The shape {name} has no target, so it matches nothing. Give it one."
            elif said.keys() & {sh("severity"), sh("deactivated"), sh("message"), f"<{FZ}section>"}:
                yield f"{file}: There is no rule {name} to change.{did_you_mean(name, book.rules)}"
