"""Runs rules in pySHACL, the reference engine. It reads the data from an Oxigraph store, which is its fastest way."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any
from urllib.parse import unquote

import pyshacl
from pyoxigraph import RdfFormat, Store
from pyshacl.errors import ReportableRuntimeError
from rdflib import SH, XSD, BNode, Graph, Literal, URIRef
from rdflib.term import Node

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr
from faszikel.ontology.rdf.ntriples import literal, text_of
from faszikel.shapes.engines import ShaclResult
from faszikel.shapes.engines.data_graph import DataGraph
from faszikel.shapes.engines.targets import query_of
from faszikel.shapes.profiles.rules import Rule, Rulebook
from faszikel.shapes.profiles.shapes_graph import ShapesGraph, sh, statements
from faszikel.shapes.profiles.sparql_analysis import RuleQuery

# A SHACL report has no place for a query's further variables. So each is selected as text, and comes back in a
# message of its own. The text is percent-encoded, because pySHACL fails on a backslash in a message.
_VARIABLE = re.compile(r"variable (\w+) ([0-9A-Za-z%._~-]*) (\S*)")


def _to_rdflib(term: str) -> Node:
    if term[0] == "<":
        return URIRef(term[1:-1])
    if term[0] == "_":
        return BNode(term[2:])
    suffix = term.rpartition('"')[2]
    if suffix.startswith("@"):
        return Literal(text_of(term), lang=suffix[1:])
    if suffix.startswith("^^"):
        return Literal(text_of(term), datatype=suffix[3:-1])
    return Literal(text_of(term))


def _to_ntriples(node: Node | None) -> str:
    """Return an IRI or a literal in N-Triples, and "" for anything else."""
    if isinstance(node, URIRef):
        return f"<{node}>"
    if not isinstance(node, Literal):
        return ""
    if node.language:
        return f"{literal(str(node))}@{node.language}"
    if node.datatype and node.datatype != XSD.string:
        return f"{literal(str(node))}^^<{node.datatype}>"
    return literal(str(node))


def _expose_variables(query: RuleQuery) -> tuple[str, list[str]]:
    """Return the query for pySHACL, and the messages that carry its further variables."""
    selected: Any = Store().query(query.text.replace("$PATH", "a"))
    all_names = [variable.value for variable in selected.variables]
    names = [name for name in all_names if name not in ("this", "value", "path", "failure")]
    if not names:
        return query.prologue + query.optimised, []
    standard = " ".join(f"?{name}" for name in all_names if name not in names)
    encoded = "".join(
        f' BIND (CONCAT(ENCODE_FOR_URI(STR(?{name})), " ", COALESCE(STR(DATATYPE(?{name})), "")) AS ?{name}_)'
        for name in names
    )
    further = " ".join(f"?{name}_" for name in names)
    text = f"{query.prologue}SELECT {standard} {further} WHERE {{ {{ {query.optimised}\n}}{encoded} }}"
    return text, [literal(f"variable {name} {{?{name}_}}") for name in names]


@lru_cache(maxsize=8)
def _prepare_shapes(shapes: ShapesGraph, rules: tuple[Rule, ...]) -> tuple[Graph, dict[Node, Rule]]:
    """Return the shapes graph for pySHACL, and the rule to which each shape in it belongs."""
    extensions = [node for node, properties in shapes.by_subject.items() if sh("parameter") in properties]
    reached = shapes.reachable(*(rule.node for rule in rules), *extensions)
    constraints = {node for properties in reached.values() for node in properties.get(sh("sparql"), ())}
    for node, properties in reached.items():
        if node not in extensions:
            properties.pop(sh("message"), None)
        if sh("select") in properties:
            query = query_of(shapes, node)
            if node in constraints:
                text, messages = _expose_variables(query)
            else:
                text, messages = query.prologue + query.optimised, []
            properties |= {sh("select"): [literal(text)], sh("prefixes"): [], sh("message"): messages}
    graph = Graph()
    for subject, predicate, term in statements(reached):
        graph.add((_to_rdflib(subject), _to_rdflib(predicate), _to_rdflib(term)))
    rule_by_shape = {}
    for rule in rules:
        nodes = [rule.node]
        for node in nodes:
            rule_by_shape[_to_rdflib(node)] = rule
            nodes += [member for member in shapes.objects(node, sh("property")) if member not in nodes]
    return graph, rule_by_shape


def _read_variables(messages: Iterator[Node]) -> tuple[tuple[str, str], ...]:
    variables = []
    for message in messages:
        if match := _VARIABLE.fullmatch(str(message)):
            name, encoded, datatype = match.groups()
            text = unquote(encoded)
            node = Literal(text, datatype=datatype) if datatype else URIRef(text)
            variables.append((name, _to_ntriples(node)))
    return tuple(sorted(variables))


def validate(book: Rulebook, rules: tuple[Rule, ...], data: DataGraph) -> Iterator[ShaclResult]:
    graph, rule_by_shape = _prepare_shapes(book.shapes, rules)
    store: Any = Store()  # pySHACL takes one, though its annotations do not say so
    for lines in data.ntriples(data.properties):
        store.load(lines, RdfFormat.N_TRIPLES, lenient=True)
    try:
        _, report, _ = pyshacl.validate(store, shacl_graph=graph, advanced=True, inplace=True)
        if isinstance(report, Exception):
            raise report
    except (ReportableRuntimeError, NotImplementedError, re.error) as error:
        cause = " ".join(str(error).split())
        raise FaszikelError(
            tr(
                "pySHACL cannot run the rules of {profile}: {cause}",
                profile=book.profile.address,
                cause=cause,
            )
        ) from error
    for result in report.objects(None, SH.result):
        focus, value, path = (
            _to_ntriples(report.value(result, p)) for p in (SH.focusNode, SH.value, SH.resultPath)
        )
        component = _to_ntriples(report.value(result, SH.sourceConstraintComponent))
        yield ShaclResult(
            rule_by_shape[report.value(result, SH.sourceShape)],
            focus,
            value if value != focus else "",
            path,
            re.sub(rf"<{SH}(\w+)ConstraintComponent>", r"\1", component),
            _read_variables(report.objects(result, SH.resultMessage)),
        )
