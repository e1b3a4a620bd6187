"""One named graph on a server. Every request names that graph and no other."""

import re
from collections.abc import Iterable, Iterator
from hashlib import md5
from itertools import islice
from typing import NamedTuple

from pyoxigraph import Literal, Quad, RdfFormat, Triple, serialize

from faszikel.core.errors import FaszikelError
from faszikel.ontology.rdf.namespaces import XSD
from faszikel.sparql.publishing.connection import ServerConnection, ServerEndpoints

STAMP = "<http://www.w3.org/2002/07/owl#versionInfo>"
_IN_AN_UPDATE = 250  # triples; Virtuoso refuses about 1,000
_IN_AN_UPLOAD = 20_000
_ESCAPE = re.compile(r"\\\\([uU])|\\.")
_NO_LETTERS = str.maketrans("", "", "abcdef")
# Servers write these in ways of their own, so their values do not count towards the sum.
_RESPELT = [f"{XSD}{name}" for name in ("boolean", "decimal", "double", "float", "dateTime")]
_FOREIGN = re.compile("[^ -~]+")  # Virtuoso does not hash these as UTF-8
_TALLY = """SELECT (COUNT(*) AS ?triples) (SUM(<{xsd}integer>(?digits)) AS ?sum) WHERE {{
  GRAPH {graph} {{ ?s ?p ?o }}
  FILTER (?s != {graph} || ?p != {stamp})
  BIND (IF(isLiteral(?o) && COALESCE(STR(DATATYPE(?o)), "") IN ({respelt}), "", STR(?o)) AS ?text)
  BIND (MD5(REPLACE(CONCAT(STR(?s), STR(?p), ?text), "{foreign}", "?")) AS ?hash)
  BIND (CONCAT("1", SUBSTR(REPLACE(?hash, "[a-f]", ""), 1, 7)) AS ?digits)
}}"""


class GraphChecksum(NamedTuple):
    """How many triples, and the sum of a hash of each. The server can work it out, and we how it changes."""

    triples: int
    sum: int


def summand(quad: Quad) -> int:
    """What a triple adds to a tally's sum."""
    is_respelt = isinstance(quad.object, Literal) and quad.object.datatype.value in _RESPELT
    terms = (quad.subject, quad.predicate) if is_respelt else (quad.subject, quad.predicate, quad.object)
    text = "".join(term.value for term in terms if not isinstance(term, Triple))
    digest = md5(_FOREIGN.sub("?", text).encode("ascii"), usedforsecurity=False)
    return int(f"1{digest.hexdigest().translate(_NO_LETTERS)[:7]}")


def as_sparql(ntriples: str) -> str:
    r"""SPARQL 1.1 resolves \uXXXX before it parses, even after an escaped backslash, where it is only text."""
    return _ESCAPE.sub(lambda found: rf"\\\u{ord(found[1]):04X}" if found[1] else found[0], ntriples)


def _batches(quads: Iterable[Quad], size: int) -> Iterator[bytes]:
    quads = iter(quads)
    while batch := serialize(islice(quads, size), format=RdfFormat.N_TRIPLES):
        yield batch


class RemoteGraph:
    def __init__(self, connection: ServerConnection, endpoints: ServerEndpoints, name: str) -> None:
        self._connection, self._endpoints, self._name = connection, endpoints, name
        self._graph = f"<{name}>"

    def _update(self, text: str) -> None:
        self._connection.post(self._endpoints.update, {"update": text})

    def _select(self, query: str) -> list[dict[str, str]]:
        url = self._endpoints.query
        response = self._connection.post(url, {"query": query}, {"Accept": "application/sparql-results+json"})
        try:
            # Out of time, Virtuoso answers with what it has so far, and Oxigraph with a body that is cut off.
            if "X-SQL-State" not in response.headers:
                rows = response.json()["results"]["bindings"]
                return [{name: term["value"] for name, term in row.items()} for row in rows]
        except (ValueError, LookupError, TypeError, AttributeError):
            pass
        raise FaszikelError(
            f"{url} gave no complete answer to a query. If it takes no queries, name --query-url."
            " If it ran out of time, raise its limit or use --quick."
        )

    def stamps(self) -> list[str]:
        query = f"SELECT ?stamp WHERE {{ GRAPH {self._graph} {{ {self._graph} {STAMP} ?stamp }} }} LIMIT 2"
        return [row["stamp"] for row in self._select(query)]

    def is_empty(self) -> bool:
        return not self._select(f"SELECT ?s WHERE {{ GRAPH {self._graph} {{ ?s ?p ?o }} }} LIMIT 1")

    def tally(self) -> GraphChecksum:
        """Of all but the stamp. It has the server read the whole graph."""
        respelt = ", ".join(f'"{datatype}"' for datatype in _RESPELT)
        rows = self._select(
            _TALLY.format(xsd=XSD, graph=self._graph, stamp=STAMP, respelt=respelt, foreign=_FOREIGN.pattern)
        )
        return GraphChecksum(*(int(rows[0].get(name, 0)) if rows else 0 for name in GraphChecksum._fields))

    def _change(self, verb: str, ntriples: str) -> None:
        self._update(f"{verb} DATA {{ GRAPH {self._graph} {{\n{as_sparql(ntriples)}}} }}")

    def stamp(self, stamp: str) -> None:
        self._change("INSERT", f'{self._graph} {STAMP} "{stamp}" .\n')

    def unstamp(self, stamp: str) -> None:
        self._change("DELETE", f'{self._graph} {STAMP} "{stamp}" .\n')

    def drop(self) -> None:
        self._update(f"DROP SILENT GRAPH {self._graph}")
        if not self.is_empty():  # SILENT hides every failure, and not only that there was no such graph
            raise FaszikelError(
                f"{self._endpoints.update} did not empty the graph {self._graph}, which may still hold what has"
                " closed. Check that the address takes updates, and that the account may write to the graph."
            )

    def remove(self, quads: Iterable[Quad]) -> None:
        for batch in _batches(quads, _IN_AN_UPDATE):
            self._change("DELETE", batch.decode("utf-8"))

    def add(self, quads: Iterable[Quad]) -> None:
        store = self._endpoints.store
        for batch in _batches(quads, _IN_AN_UPLOAD if store else _IN_AN_UPDATE):
            if store:
                # N-Triples is Turtle, and more servers know it by that name.
                self._connection.post(store, batch, {"Content-Type": "text/turtle"}, {"graph": self._name})
            else:
                self._change("INSERT", batch.decode("utf-8"))
