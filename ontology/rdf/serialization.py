"""The RDF syntaxes that Faszikel writes."""

from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO, cast

from faszikel.core.xml_characters import XmlSafeStream
from faszikel.ontology.rdf.namespaces import PREFIXES

RDF_FORMATS = {"turtle": "ttl", "ntriples": "nt", "jsonld": "jsonld", "rdfxml": "rdf"}  # to their suffixes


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
        stream = cast(BinaryIO, XmlSafeStream(stream))
    quads = (quad for piece in ntriples for quad in parse(piece, RdfFormat.N_TRIPLES, lenient=True))
    serialize(quads, stream, RdfFormat.from_extension(RDF_FORMATS[name]), prefixes=PREFIXES)
