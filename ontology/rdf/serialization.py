"""The RDF syntaxes that Faszikel writes."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

from faszikel.ontology.rdf.namespaces import PREFIXES

RDF_FORMATS = {"turtle": "ttl", "ntriples": "nt", "jsonld": "jsonld", "rdfxml": "rdf"}  # to their suffixes

# XML has no way to write most control characters. In N-Triples they stand escaped.
_NOT_IN_XML = re.compile(r"(\\\\)|\\u00(?:0[0-8BCEF]|1[0-9A-F])|\\[bf]|[\ufffe\uffff]")


def format_for(path: Path | None) -> str:
    """The syntax that a file's name asks for, else Turtle."""
    suffix = path.suffix.lower().removeprefix(".") if path else ""
    by_suffix = {"xml": "rdfxml", "json": "jsonld"} | {known: name for name, known in RDF_FORMATS.items()}
    return by_suffix.get(suffix, "turtle")


def write_rdf(ntriples: Iterable[str], name: str, stream: BinaryIO) -> None:
    """Writes pieces of N-Triples, each of whole lines, in the syntax `name`."""
    if name == "ntriples":
        for piece in ntriples:
            stream.write(piece.encode("utf-8"))
        return
    from pyoxigraph import RdfFormat, parse, serialize

    if name == "rdfxml":
        ntriples = (_NOT_IN_XML.sub(lambda found: found[1] or "\ufffd", piece) for piece in ntriples)
    quads = (quad for piece in ntriples for quad in parse(piece, RdfFormat.N_TRIPLES, lenient=True))
    serialize(quads, stream, RdfFormat.from_extension(RDF_FORMATS[name]), prefixes=PREFIXES)
