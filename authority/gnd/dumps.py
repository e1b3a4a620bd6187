"""Streams the records in a DNB dump or in lobid's JSON."""

import gzip
import re
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, cast

import ijson  # type: ignore[import-untyped]
from pyoxigraph import RdfFormat, parse

from faszikel.authority.gnd.parse import GndStatement, json_statements, meaning, records_of
from faszikel.core.errors import InputError
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.rdf.namespaces import GND

_SUFFIXES = (".ttl", ".nt", ".rdf", ".xml", ".json", ".jsonl", ".ndjson", ".jsonld", ".gz")
_BYTE_ORDER_MARK = b"\xef\xbb\xbf"
_XML = re.compile(rb"<(?:[?!]|[\w.-]+(?::[\w.-]+)?\s)")


def find_dumps(paths: Iterable[Path]) -> list[Path]:
    found = []
    for path in paths:
        if not path.exists():
            raise InputError(path, "There is no such file or folder.")
        inside = sorted(p for p in path.rglob("*") if p.suffix.lower() in _SUFFIXES and p.name[0] != ".")
        if path.is_dir() and not inside:
            raise InputError(path, f"The folder holds no file that ends in {', '.join(_SUFFIXES)}.")
        found += [file for file in inside if file.is_file()] if path.is_dir() else [path]
    return list(dict.fromkeys(found))


def _rdf_statements(stream: IO[bytes], syntax: RdfFormat) -> Iterator[GndStatement]:
    # Lenient, as the dumps hold web addresses that are no valid IRIs.
    for quad in parse(stream, syntax, base_iri=GND, lenient=True):
        if name := meaning(quad.predicate.value):
            yield getattr(quad.subject, "value", ""), name, getattr(quad.object, "value", ""), ""


class _Watched:
    """The XML parser takes a file that breaks off between two elements for a whole one."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self.tail = stream, b""

    def read(self, size: int = -1) -> bytes:
        piece = self._stream.read(size)
        self.tail = (self.tail + piece[-4096:])[-4096:]
        return piece


def _xml_statements(stream: IO[bytes]) -> Iterator[GndStatement]:
    watched = _Watched(stream)
    yield from _rdf_statements(cast(IO[bytes], watched), RdfFormat.RDF_XML)
    if b"RDF>" not in watched.tail:
        raise SyntaxError("it does not end with </rdf:RDF>")


def _record_path(stream: IO[bytes]) -> str:
    """Where the objects stand that are small enough to read whole: within any arrays and any @graph."""
    path = ""
    for count, (prefix, event, value) in enumerate(ijson.parse(stream, multiple_values=True)):
        if prefix == path and (event == "start_array" or (event, value) == ("map_key", "@graph")):
            path = f"{path}.{value or 'item'}".lstrip(".")
        elif (prefix, event) == (path, "end_map") or count > 10_000:
            break
    return path


def _json_statements(stream: IO[bytes]) -> Iterator[GndStatement]:
    start = stream.tell()
    path = _record_path(stream)
    stream.seek(start)
    for node in ijson.items(stream, path, multiple_values=True, use_float=True):
        yield from json_statements(node)


def _statements(stream: IO[bytes]) -> Iterator[GndStatement]:
    head = stream.read(1000)
    stream.seek(len(_BYTE_ORDER_MARK) if head.startswith(_BYTE_ORDER_MARK) else 0)
    head = head.removeprefix(_BYTE_ORDER_MARK).lstrip()
    if head.startswith((b"{", b"[")):
        return _json_statements(stream)
    return _xml_statements(stream) if _XML.match(head) else _rdf_statements(stream, RdfFormat.TURTLE)


def read_dump(path: Path) -> Iterator[GndRecord]:
    """The content tells the format, whatever the file is called."""
    nothing_kept = "Nothing of this file was imported."
    try:
        with path.open("rb") as raw:
            packed = raw.peek(2)[:2] == b"\x1f\x8b"
            yield from records_of(_statements(cast(IO[bytes], gzip.GzipFile(fileobj=raw)) if packed else raw))
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(
            path, f"The file is damaged or incomplete ({error}). Fetch it again. {nothing_kept}"
        ) from None
    except (SyntaxError, ijson.JSONError, UnicodeError, RecursionError) as error:
        said = error.args[0].decode("utf-8", "replace") if isinstance(error.args[0], bytes) else error.args[0]
        cause = str(said).partition("\n")[0][:200]
        text = f"This is no whole GND dump in Turtle, RDF/XML or JSON, in UTF-8 ({cause}). {nothing_kept}"
        raise InputError(path, text, getattr(error, "lineno", None)) from None
    except OSError as error:
        raise InputError(path, f"The file cannot be read: {error.strerror or error}.") from None
