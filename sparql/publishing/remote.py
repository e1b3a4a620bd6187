"""Reads and changes one named graph on a server. Every request names that graph and no other."""

import re
from collections.abc import Iterable, Iterator
from hashlib import md5
from itertools import islice
from typing import NamedTuple

from pyoxigraph import Literal, Quad, RdfFormat, Triple, serialize

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr
from faszikel.ontology.rdf.namespaces import XSD
from faszikel.sparql.publishing.connection import ServerConnection, ServerEndpoints

# The stamp is a random value in the graph. It shows that the graph is as the last run left it.
STAMP = "<http://www.w3.org/2002/07/owl#versionInfo>"
_TRIPLES_IN_AN_UPDATE = 250  # Virtuoso refuses about 1,000
_TRIPLES_IN_AN_UPLOAD = 20_000
_ESCAPE = re.compile(r"\\\\([uU])|\\.")
_NO_LETTERS = str.maketrans("", "", "abcdef")
# Servers write these in ways of their own, so their values do not count towards the sum.
_NORMALIZED_DATATYPES = [f"{XSD}{name}" for name in ("boolean", "decimal", "double", "float", "dateTime")]
_NON_ASCII = re.compile("[^ -~]+")  # Virtuoso does not hash these as UTF-8
_CHECKSUM_QUERY = """SELECT (COUNT(*) AS ?triples) (SUM(<{xsd}integer>(?digits)) AS ?sum) WHERE {{
  GRAPH {graph} {{ ?s ?p ?o }}
  FILTER (?s != {graph} || ?p != {stamp})
  BIND (IF(isLiteral(?o) && COALESCE(STR(DATATYPE(?o)), "") IN ({normalized}), "", STR(?o)) AS ?text)
  BIND (MD5(REPLACE(CONCAT(STR(?s), STR(?p), ?text), "{non_ascii}", "?")) AS ?hash)
  BIND (CONCAT("1", SUBSTR(REPLACE(?hash, "[a-f]", ""), 1, 7)) AS ?digits)
}}"""


class GraphChecksum(NamedTuple):
    """The number of triples, and the sum of their hashes.

    The server can compute it in a query, and Faszikel can compute how it changes without reading the whole graph.
    """

    triples: int
    sum: int


def hash_triple(quad: Quad) -> int:
    """Return what a triple adds to a checksum. The checksum query computes the same on the server."""
    is_normalized = isinstance(quad.object, Literal) and quad.object.datatype.value in _NORMALIZED_DATATYPES
    terms = (quad.subject, quad.predicate) if is_normalized else (quad.subject, quad.predicate, quad.object)
    text = "".join(term.value for term in terms if not isinstance(term, Triple))
    digest = md5(_NON_ASCII.sub("?", text).encode("ascii"), usedforsecurity=False)
    return int(f"1{digest.hexdigest().translate(_NO_LETTERS)[:7]}")


def escape_for_sparql(ntriples: str) -> str:
    r"""Escape a "u" after an escaped backslash. SPARQL 1.1 resolves \uXXXX before it parses, even where it is text."""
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
            tr(
                "{url} gave no complete answer to a query. If it takes no queries, name --query-url."
                " If it ran out of time, raise its limit or use --quick.",
                url=url,
            )
        )

    def read_stamps(self) -> list[str]:
        query = f"SELECT ?stamp WHERE {{ GRAPH {self._graph} {{ {self._graph} {STAMP} ?stamp }} }} LIMIT 2"
        return [row["stamp"] for row in self._select(query)]

    def is_empty(self) -> bool:
        return not self._select(f"SELECT ?s WHERE {{ GRAPH {self._graph} {{ ?s ?p ?o }} }} LIMIT 1")

    def compute_checksum(self) -> GraphChecksum:
        """Have the server compute the checksum of the whole graph, without the stamp."""
        normalized = ", ".join(f'"{datatype}"' for datatype in _NORMALIZED_DATATYPES)
        rows = self._select(
            _CHECKSUM_QUERY.format(
                xsd=XSD, graph=self._graph, stamp=STAMP, normalized=normalized, non_ascii=_NON_ASCII.pattern
            )
        )
        row = rows[0] if rows else {}
        return GraphChecksum(int(row.get("triples", 0)), int(row.get("sum", 0)))

    def _change(self, verb: str, ntriples: str) -> None:
        self._update(f"{verb} DATA {{ GRAPH {self._graph} {{\n{escape_for_sparql(ntriples)}}} }}")

    def add_stamp(self, stamp: str) -> None:
        self._change("INSERT", f'{self._graph} {STAMP} "{stamp}" .\n')

    def remove_stamp(self, stamp: str) -> None:
        self._change("DELETE", f'{self._graph} {STAMP} "{stamp}" .\n')

    def drop(self) -> None:
        self._update(f"DROP SILENT GRAPH {self._graph}")
        if not self.is_empty():  # SILENT hides every failure, and not only that there was no such graph
            raise FaszikelError(
                tr(
                    "{url} did not empty the graph {graph}, which may still hold what has closed."
                    " Check that the address takes updates, and that the account may write to the graph.",
                    url=self._endpoints.update,
                    graph=self._graph,
                )
            )

    def remove(self, quads: Iterable[Quad]) -> None:
        for batch in _batches(quads, _TRIPLES_IN_AN_UPDATE):
            self._change("DELETE", batch.decode("utf-8"))

    def add(self, quads: Iterable[Quad]) -> None:
        store = self._endpoints.store
        for batch in _batches(quads, _TRIPLES_IN_AN_UPLOAD if store else _TRIPLES_IN_AN_UPDATE):
            if store:
                # N-Triples is Turtle, and more servers know it by that name.
                self._connection.post(store, batch, {"Content-Type": "text/turtle"}, {"graph": self._name})
            else:
                self._change("INSERT", batch.decode("utf-8"))
