"""The RDF syntaxes that Faszikel writes."""

from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO, cast

from faszikel.core.xml_characters import XmlSafeStream
from faszikel.ontology.rdf.namespaces import PREFIXES

# The file suffix of each syntax.
RDF_FORMATS = {"turtle": "ttl", "ntriples": "nt", "jsonld": "jsonld", "rdfxml": "rdf"}
_FORMATS_BY_SUFFIX = {"xml": "rdfxml", "json": "jsonld"} | {
    suffix: name for name, suffix in RDF_FORMATS.items()
}


def format_for(path: Path | None) -> str:
    """Return the syntax that a file's suffix stands for. The default is Turtle."""
    suffix = path.suffix.lower().removeprefix(".") if path else ""
    return _FORMATS_BY_SUFFIX.get(suffix, "turtle")


def write_rdf(ntriples: Iterable[str], syntax: str, stream: BinaryIO) -> None:
    """Write N-Triples to a stream in another syntax, or as they are. Each chunk must hold whole lines."""
    if syntax == "ntriples":
        for chunk in ntriples:
            stream.write(chunk.encode("utf-8"))
        return
    from pyoxigraph import RdfFormat, parse, serialize

    if syntax == "rdfxml":
        stream = cast(BinaryIO, XmlSafeStream(stream))
    quads = (quad for chunk in ntriples for quad in parse(chunk, RdfFormat.N_TRIPLES, lenient=True))
    serialize(quads, stream, RdfFormat.from_extension(RDF_FORMATS[syntax]), prefixes=PREFIXES)
