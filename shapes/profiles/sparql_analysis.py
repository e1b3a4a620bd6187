"""What can be told from the text of a rule's SPARQL query without running it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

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
_SEQUENCE = re.compile(r"(?:[\^(|)*+]|<[^<>\s]*>|[\w-]*:[\w-]+|\?(?=[/)]))+\s*/")

SparqlToken = tuple[str, str]  # kind and text; prefixed names and `a` are given as IRIs


@dataclass(frozen=True)
class RuleQuery:
    prologue: str  # declares every prefix
    select: str
    tuned: str  # means the same, and Oxigraph runs it faster
    variables: frozenset[str]
    iris: frozenset[str]
    any_property: bool  # it may read properties that it does not name
    first_property: str  # one that $this must have for there to be a result; "" if none is known
    words: frozenset[str]

    @property
    def text(self) -> str:
        return self.prologue + self.select


def _tokens(text: str, prefixes: Mapping[str, str]) -> list[SparqlToken]:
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
            tokens.append((kind, token.upper() if kind == "word" else token))
    return tokens


def _reads_any_property(tokens: list[SparqlToken]) -> bool:
    """Errs towards yes, which only costs time."""
    in_list = False  # of variables, after SELECT or BY
    for (before, previous), (kind, token), (after, following) in zip(
        tokens, tokens[1:], tokens[2:], strict=False
    ):
        in_list = (in_list or previous in ("SELECT", "BY")) and previous not in "{}"
        follows_subject = before in _TERMS or previous in ";[]"
        if (
            kind == "variable"
            and follows_subject
            and not in_list
            and (after in _TERMS or following in "[(-+")
        ):
            return True
        if token == "!" and following != "=" and (follows_subject or previous in "/^" or after == "iri"):
            return True
        if kind == "variable" and follows_subject and following in ("TRUE", "FALSE"):
            return True
    return False


def _first_property(tokens: list[SparqlToken]) -> str:
    body = tokens[tokens.index(("mark", "{")) + 1 :] if ("mark", "{") in tokens else []
    if len(body) < 3 or body[0][1] != "?this" or body[1][0] != "iri" or body[2][1] in "*?":
        return ""
    for (kind, token), (after, _) in pairwise(body[1:]):
        if token == "|":
            return ""
        if after in _TERMS and (kind == "iri" or token in "*+?)"):
            break
    return body[1][1]


def _tuned(select: str) -> str:
    """Oxigraph does not plan the joins within EXISTS: it would read all of `b` for each `?x a ?y . ?y b ?z`.

    So the triples that open an EXISTS are chained with LATERAL, and a sequence path is kept whole by an
    alternative that matches nothing.
    """
    matches = [match for match in _TOKEN.finditer(select) if match.lastgroup != "comment"]
    inserts: list[tuple[int, str]] = []
    among_triples = is_open = False
    for before, match, after in zip(matches, matches[1:], [*matches[2:], None], strict=False):
        token, follows_subject = match[0].upper(), before.lastgroup == "variable" or before[0] == ";"
        if token in _ENDS_TRIPLES:
            if is_open:
                inserts.append((match.start(), " } "))
            among_triples, is_open = token == "{" and before[0].upper() == "EXISTS", False
        elif among_triples and token == "." and after and after.lastgroup == "variable":
            inserts.append((match.end(), " } LATERAL {" if is_open else " LATERAL {"))
            is_open = True
        elif among_triples and follows_subject and _SEQUENCE.match(select, match.start()):
            inserts.append((match.start(), "<urn:none>|"))
    for place, text in reversed(inserts) if "_:" not in select else ():  # a label holds in one group only
        select = select[:place] + text + select[place:]
    return select


def read_query(shapes: ShapesGraph, node: str) -> RuleQuery:
    """The query of a constraint or target. Faszikel's usual prefixes hold even if it declares none."""
    select, prefixes = shapes.text(node, sh("select")), dict(PREFIXES)
    for holder in shapes.objects(node, sh("prefixes")):
        for declared in shapes.objects(holder, sh("declare")):
            prefixes[shapes.text(declared, sh("prefix"))] = shapes.text(declared, sh("namespace"))
    return parse_query(select, prefixes)


def parse_query(select: str, declared: Mapping[str, str]) -> RuleQuery:
    prefixes = dict(declared)
    while own := re.match(r"(?:\s|#[^\n]*\n)*PREFIX\s+([\w.-]*):\s*<([^>]*)>", select, re.I):
        prefixes[own[1]], select = own[2], select[own.end() :]
    tokens = _tokens(select, prefixes)
    return RuleQuery(
        prologue="".join(
            f"PREFIX {name}: <{iri}> " for name, iri in prefixes.items() if f"{name}:" in select
        ),
        select=select,
        tuned=_tuned(select),
        variables=frozenset(token[1:] for kind, token in tokens if kind == "variable"),
        iris=frozenset(token for kind, token in tokens if kind == "iri"),
        any_property=_reads_any_property(tokens),
        first_property=_first_property(tokens),
        words=frozenset(token for kind, token in tokens if kind == "word"),
    )


def fault_of(query: RuleQuery, is_constraint: bool) -> str | None:
    """Why the query cannot be used, as a clause."""
    from pyoxigraph import QuerySolutions, Store

    text = query.text.replace("$PATH", "a")
    if calls_service(text):  # which would send the holdings to another machine
        return "uses SERVICE, which a rule may not"
    for word in _FORBIDDEN_IN_CONSTRAINTS if is_constraint else ():
        # The parser also takes a keyword that runs into its neighbours, as in "trueMINUS" or "VALUES:x".
        if any(word in found for found in query.words) or re.search(
            rf"(?<![\w:/#-]){word}\w*:", query.select, re.I
        ):
            return f"uses {word}, which a rule may not"
    try:
        result = Store().query(text)
    except (SyntaxError, RuntimeError) as error:
        return f"is not valid SPARQL ({' '.join(str(error).split())[:160]})"
    if not isinstance(result, QuerySolutions) or "this" not in [name.value for name in result.variables]:
        return "must select $this"
    return None
