"""Analyses the text of a rule's SPARQL query without running it on any data."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from faszikel.core.i18n import Text, tr
from faszikel.ontology.rdf.namespaces import PREFIXES
from faszikel.ontology.rdf.ntriples import TYPE
from faszikel.ontology.rdf.service_guard import calls_service
from faszikel.shapes.profiles.shapes_graph import ShapesGraph, sh

_TOKEN = re.compile(
    r'''(?P<text>"""(?:\\.|[^\\])*?"""|\'\'\'(?:\\.|[^\\])*?\'\'\'|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\d+)
      | (?P<iri><[^<>"{}|^`\\\s]*>)
      | (?P<comment>\#[^\n]*)
      | (?P<variable>[?$]\w+)
      | (?P<name>(?:[^\W\d][\w.-]*)?:(?:[\w.%-]*[\w%-])?)
      | (?P<word>\w+)
      | (?P<mark>\S)''',
    re.X | re.S,
)
_TERMS = ("text", "iri", "variable")
_FORBIDDEN_IN_CONSTRAINTS = ("MINUS", "VALUES")  # by SHACL
_ENDS_TRIPLES = ("{", "}", "FILTER", "BIND", "OPTIONAL", "MINUS", "VALUES", "GRAPH", "SELECT", "LATERAL")
_PREFIX_LINE = re.compile(r"(?:\s|#[^\n]*\n)*PREFIX\s+(?P<prefix>[\w.-]*):\s*<(?P<iri>[^>]*)>", re.I)
_SEQUENCE = re.compile(r"(?:[\^(|)*+]|<[^<>\s]*>|[\w-]*:[\w-]+|\?(?=[/)]))+\s*/")


class SparqlToken(NamedTuple):
    kind: str  # the name of a group in _TOKEN
    text: str  # a prefixed name or `a` is given as its IRI, and a keyword in capitals


@dataclass(frozen=True)
class RuleQuery:
    """The query of a constraint or a target, and what its text reveals."""

    prologue: str  # declares every prefix
    select: str
    optimised: str  # has the same results as `select`, but Oxigraph runs it faster
    variables: frozenset[str]
    iris: frozenset[str]
    reads_any_property: bool  # true if the query may read properties that it does not name
    first_property: str  # a property that $this must have for there to be a result; "" if none is known
    words: frozenset[str]  # its keywords and the names of its functions, in capitals

    @property
    def text(self) -> str:
        return self.prologue + self.select


def _tokenise(text: str, prefixes: Mapping[str, str]) -> list[SparqlToken]:
    tokens = []
    for match in _TOKEN.finditer(text):
        kind, token = match.lastgroup or "", match[0]
        if kind == "name":
            prefix, _, name = token.partition(":")
            kind, token = "iri", f"<{prefixes.get(prefix, f'{prefix}:')}{name}>"
        elif token == "a":
            kind, token = "iri", TYPE
        elif kind == "variable":
            token = f"?{token[1:]}"
        if kind != "comment":
            tokens.append(SparqlToken(kind, token.upper() if kind == "word" else token))
    return tokens


def _reads_any_property(tokens: list[SparqlToken]) -> bool:
    """True if a query may have a variable or a negated set as a predicate. A wrong "true" only costs time."""
    in_variable_list = False  # after SELECT or BY
    for previous, token, following in zip(tokens, tokens[1:], tokens[2:], strict=False):
        in_variable_list = (
            in_variable_list or previous.text in ("SELECT", "BY")
        ) and previous.text not in "{}"
        follows_subject = previous.kind in _TERMS or previous.text in ";[]"
        if token.kind == "variable" and follows_subject:
            precedes_object = following.kind in _TERMS or following.text in "[(-+"
            if (precedes_object and not in_variable_list) or following.text in ("TRUE", "FALSE"):
                return True
        is_negation = token.text == "!" and following.text != "="
        if is_negation and (follows_subject or previous.text in "/^" or following.kind == "iri"):
            return True
    return False


def _first_property(tokens: list[SparqlToken]) -> str:
    """Return the property in "{ $this PROPERTY ...", or "" if a result is possible without that property."""
    opening = SparqlToken("mark", "{")
    body = tokens[tokens.index(opening) + 1 :] if opening in tokens else []
    if len(body) < 3:
        return ""
    subject, predicate, modifier = body[:3]
    if subject.text != "?this" or predicate.kind != "iri" or modifier.text in "*?":
        return ""
    for token, following in pairwise(body[1:]):
        if token.text == "|":
            return ""
        is_end_of_path = following.kind in _TERMS and (token.kind == "iri" or token.text in "*+?)")
        if is_end_of_path:
            break
    return predicate.text


def _optimise(select: str) -> str:
    """Rewrite a query so that Oxigraph runs it faster.

    Oxigraph does not plan the joins within EXISTS: it would read all of `b` for each `?x a ?y . ?y b ?z`. So the
    triples that open an EXISTS are chained with LATERAL, and a sequence path is kept whole by an alternative that
    matches nothing.
    """
    if "_:" in select:  # a blank node's label is valid in one group only
        return select
    matches = [match for match in _TOKEN.finditer(select) if match.lastgroup != "comment"]
    inserts: list[tuple[int, str]] = []
    in_opening_triples = lateral_is_open = False
    for before, match, after in zip(matches, matches[1:], [*matches[2:], None], strict=False):
        token = match[0].upper()
        follows_subject = before.lastgroup == "variable" or before[0] == ";"
        if token in _ENDS_TRIPLES:
            if lateral_is_open:
                inserts.append((match.start(), " } "))
            in_opening_triples = token == "{" and before[0].upper() == "EXISTS"
            lateral_is_open = False
        elif in_opening_triples and token == "." and after and after.lastgroup == "variable":
            inserts.append((match.end(), " } LATERAL {" if lateral_is_open else " LATERAL {"))
            lateral_is_open = True
        elif in_opening_triples and follows_subject and _SEQUENCE.match(select, match.start()):
            inserts.append((match.start(), "<urn:none>|"))
    for place, text in reversed(inserts):
        select = select[:place] + text + select[place:]
    return select


def read_query(shapes: ShapesGraph, node: str) -> RuleQuery:
    """Return the query of a constraint or a target. It may use Faszikel's usual prefixes without declaring them."""
    select, prefixes = shapes.text(node, sh("select")), dict(PREFIXES)
    for holder in shapes.objects(node, sh("prefixes")):
        for declared in shapes.objects(holder, sh("declare")):
            prefixes[shapes.text(declared, sh("prefix"))] = shapes.text(declared, sh("namespace"))
    return parse_query(select, prefixes)


def parse_query(select: str, declared: Mapping[str, str]) -> RuleQuery:
    """Analyse a query. Its own PREFIX lines override the `declared` prefixes."""
    prefixes = dict(declared)
    while declaration := _PREFIX_LINE.match(select):
        prefixes[declaration["prefix"]] = declaration["iri"]
        select = select[declaration.end() :]
    tokens = _tokenise(select, prefixes)
    return RuleQuery(
        prologue="".join(
            f"PREFIX {name}: <{iri}> " for name, iri in prefixes.items() if f"{name}:" in select
        ),
        select=select,
        optimised=_optimise(select),
        variables=frozenset(token[1:] for kind, token in tokens if kind == "variable"),
        iris=frozenset(token for kind, token in tokens if kind == "iri"),
        reads_any_property=_reads_any_property(tokens),
        first_property=_first_property(tokens),
        words=frozenset(token for kind, token in tokens if kind == "word"),
    )


def _uses_keyword(query: RuleQuery, keyword: str) -> bool:
    # The parser also takes a keyword that runs into its neighbours, as in "trueMINUS" or "VALUES:x".
    if any(keyword in word for word in query.words):
        return True
    return bool(re.search(rf"(?<![\w:/#-]){keyword}\w*:", query.select, re.I))


def find_query_mistake(query: RuleQuery, name: Text, is_constraint: bool) -> Text | None:
    """Say why a query cannot be used, or return None if it can. `name` completes "The query ..."."""
    from pyoxigraph import QuerySolutions, Store

    text = query.text.replace("$PATH", "a")
    forbidden = ["SERVICE"] if calls_service(text) else []  # it would send the holdings to another machine
    if is_constraint:
        forbidden += [keyword for keyword in _FORBIDDEN_IN_CONSTRAINTS if _uses_keyword(query, keyword)]
    if forbidden:
        return tr("The query {name} uses {keyword}, which a rule may not.", name=name, keyword=forbidden[0])
    try:
        result = Store().query(text)
    except (SyntaxError, RuntimeError) as error:
        cause = " ".join(str(error).split())[:160]
        return tr("The query {name} is not valid SPARQL ({cause}).", name=name, cause=cause)
    if not isinstance(result, QuerySolutions) or "this" not in [v.value for v in result.variables]:
        return tr("The query {name} must select $this.", name=name)
    return None
