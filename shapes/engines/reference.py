"""pySHACL, the reference. It reads the data from an Oxigraph store, which is its fastest way."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any
from urllib.parse import unquote

import pyshacl
from pyoxigraph import RdfFormat, Store
from pyshacl.errors import ReportableRuntimeError
from rdflib import SH, BNode, Graph, Literal, URIRef
from rdflib.term import Node

from faszikel.core.errors import FaszikelError
from faszikel.ontology.rdf.ntriples import literal, text_of
from faszikel.shapes.engines import ShaclResult
from faszikel.shapes.engines.data_graph import DataGraph
from faszikel.shapes.engines.targets import query_of
from faszikel.shapes.profiles.rules import Rule, Rulebook
from faszikel.shapes.profiles.shapes_graph import ShapesGraph, sh, statements
from faszikel.shapes.profiles.sparql_analysis import RuleQuery

# A report has no place for a query's further variables. So each is selected as a term in text form, and
# comes back in a message of its own.
_VARIABLE = re.compile(r"variable (\w+) ([0-9A-Za-z%._~-]*) (\S*)")


def _node(term: str) -> Node:
    if term[0] == "<":
        return URIRef(term[1:-1])
    if term[0] == "_":
        return BNode(term[2:])
    suffix = term.rpartition('"')[2]
    return Literal(
        text_of(term), suffix[1:] if suffix[:1] == "@" else None, suffix[3:-1] if suffix[:1] == "^" else None
    )


def _term(node: Node | None) -> str:
    if isinstance(node, Literal):
        suffix = f"@{node.language}" if node.language else f"^^<{node.datatype}>" if node.datatype else ""
        return literal(str(node)) + suffix.replace("^^<http://www.w3.org/2001/XMLSchema#string>", "")
    return f"<{node}>" if isinstance(node, URIRef) else ""


def _with_variables(query: RuleQuery) -> tuple[str, list[str]]:
    """The query, and the messages that carry its further variables. pySHACL would trip over a backslash in one."""
    selected: Any = Store().query(query.text.replace("$PATH", "a"))
    names = [v.value for v in selected.variables if v.value not in ("this", "value", "path", "failure")]
    if not names:
        return query.prologue + query.tuned, []
    kept = " ".join(f"?{v.value}" for v in selected.variables if v.value not in names)
    encoded = "".join(
        f' BIND (CONCAT(ENCODE_FOR_URI(STR(?{name})), " ", COALESCE(STR(DATATYPE(?{name})), "")) AS ?{name}_)'
        for name in names
    )
    further = " ".join(f"?{name}_" for name in names)
    text = f"{query.prologue}SELECT {kept} {further} WHERE {{ {{ {query.tuned}\n}}{encoded} }}"
    return text, [literal(f"variable {name} {{?{name}_}}") for name in names]


@lru_cache(maxsize=8)
def _prepared(shapes: ShapesGraph, rules: tuple[Rule, ...]) -> tuple[Graph, dict[Node, Rule]]:
    extensions = [node for node, said in shapes.said.items() if sh("parameter") in said]
    reached = shapes.reached(*(rule.node for rule in rules), *extensions)
    constraints = {node for said in reached.values() for node in said.get(sh("sparql"), ())}
    for node, said in reached.items():
        if node not in extensions:
            said.pop(sh("message"), None)
        if sh("select") in said:
            query = query_of(shapes, node)
            text, messages = (
                _with_variables(query) if node in constraints else (query.prologue + query.tuned, [])
            )
            said |= {sh("select"): [literal(text)], sh("prefixes"): [], sh("message"): messages}
    graph = Graph()
    for subject, predicate, term in statements(reached):
        graph.add((_node(subject), _node(predicate), _node(term)))
    owners = {}
    for rule in rules:
        nodes = [rule.node]
        for node in nodes:
            owners[_node(node)] = rule
            nodes += [member for member in shapes.objects(node, sh("property")) if member not in nodes]
    return graph, owners


def _variables(messages: Iterator[Node]) -> tuple[tuple[str, str], ...]:
    found = []
    for message in messages:
        if match := _VARIABLE.fullmatch(str(message)):
            text = unquote(match[2])
            found.append((match[1], _term(Literal(text, datatype=match[3]) if match[3] else URIRef(text))))
    return tuple(sorted(found))


def validate(book: Rulebook, rules: tuple[Rule, ...], data: DataGraph) -> Iterator[ShaclResult]:
    graph, owners = _prepared(book.shapes, rules)
    store: Any = Store()  # pySHACL takes one, though its annotations do not say so
    for lines in data.ntriples(data.properties):
        store.load(lines, RdfFormat.N_TRIPLES, lenient=True)
    try:
        _, report, _ = pyshacl.validate(store, shacl_graph=graph, advanced=True, inplace=True)
        if isinstance(report, Exception):
            raise report
    except (ReportableRuntimeError, NotImplementedError, re.error) as error:
        cause = " ".join(str(error).split())
        raise FaszikelError(f"pySHACL cannot run the rules of {book.profile.address}: {cause}") from error
    for result in report.objects(None, SH.result):
        focus, value, path = (_term(report.value(result, p)) for p in (SH.focusNode, SH.value, SH.resultPath))
        component = _term(report.value(result, SH.sourceConstraintComponent))
        yield ShaclResult(
            owners[report.value(result, SH.sourceShape)],
            focus,
            value if value != focus else "",
            path,
            re.sub(rf"<{SH}(\w+)ConstraintComponent>", r"\1", component),
            _variables(report.objects(result, SH.resultMessage)),
        )
