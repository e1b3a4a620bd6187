"""Streams the records in a DNB dump or in lobid's JSON."""

import gzip
import re
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, cast

import ijson  # type: ignore[import-untyped]
from pyoxigraph import RdfFormat, parse

from faszikel.authority.gnd.parse import GndStatement, field_of, make_records, read_json_statements
from faszikel.core.errors import InputError, describe_gzip_error, describe_os_error
from faszikel.core.i18n import Message, Text, tr
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.rdf.namespaces import GND

_SUFFIXES = (".ttl", ".nt", ".rdf", ".xml", ".json", ".jsonl", ".ndjson", ".jsonld", ".gz")
_BYTE_ORDER_MARK = b"\xef\xbb\xbf"
_GZIP_START = b"\x1f\x8b"
_TAIL_LENGTH = 4096
_XML_START = re.compile(rb"<(?:[?!]|[\w.-]+(?::[\w.-]+)?\s)")


def find_dumps(paths: Iterable[Path]) -> list[Path]:
    """Return the given files, and the files in the given folders whose names end like a dump's."""
    files = []
    for path in paths:
        if not path.exists():
            raise InputError(path, tr("There is no such file or folder."))
        if not path.is_dir():
            files.append(path)
            continue
        inside = sorted(
            p for p in path.rglob("*") if p.suffix.lower() in _SUFFIXES and not p.name.startswith(".")
        )
        if not inside:
            raise InputError(
                path, tr("The folder holds no file that ends in {suffixes}.", suffixes=", ".join(_SUFFIXES))
            )
        files += [file for file in inside if file.is_file()]
    return list(dict.fromkeys(files))


def _read_rdf(stream: IO[bytes], syntax: RdfFormat) -> Iterator[GndStatement]:
    # Lenient, as the dumps hold web addresses that are no valid IRIs.
    for quad in parse(stream, syntax, base_iri=GND, lenient=True):
        if field := field_of(quad.predicate.value):
            yield getattr(quad.subject, "value", ""), field, getattr(quad.object, "value", ""), ""


class _TailKeepingReader:
    """Keeps the last bytes read, because the XML parser accepts a file that breaks off between two elements."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self.tail = stream, b""

    def read(self, size: int = -1) -> bytes:
        piece = self._stream.read(size)
        self.tail = (self.tail + piece[-_TAIL_LENGTH:])[-_TAIL_LENGTH:]
        return piece


def _read_rdf_xml(stream: IO[bytes]) -> Iterator[GndStatement]:
    reader = _TailKeepingReader(stream)
    yield from _read_rdf(cast(IO[bytes], reader), RdfFormat.RDF_XML)
    if b"RDF>" not in reader.tail:
        raise SyntaxError(tr("it does not end with </rdf:RDF>"))


def _find_record_path(stream: IO[bytes]) -> str:
    """Return the ijson path of the objects that are small enough to read whole: inside any arrays and any @graph."""
    path = ""
    for count, (prefix, event, value) in enumerate(ijson.parse(stream, multiple_values=True)):
        opens_container = event == "start_array" or (event == "map_key" and value == "@graph")
        if prefix == path and opens_container:
            path = f"{path}.{value or 'item'}".lstrip(".")
        elif (prefix == path and event == "end_map") or count > 10_000:
            break
    return path


def _read_json(stream: IO[bytes]) -> Iterator[GndStatement]:
    start = stream.tell()
    path = _find_record_path(stream)
    stream.seek(start)
    for node in ijson.items(stream, path, multiple_values=True, use_float=True):
        yield from read_json_statements(node)


def _read_statements(stream: IO[bytes]) -> Iterator[GndStatement]:
    head = stream.read(1000)
    stream.seek(len(_BYTE_ORDER_MARK) if head.startswith(_BYTE_ORDER_MARK) else 0)
    head = head.removeprefix(_BYTE_ORDER_MARK).lstrip()
    if head.startswith((b"{", b"[")):
        return _read_json(stream)
    if _XML_START.match(head):
        return _read_rdf_xml(stream)
    return _read_rdf(stream, RdfFormat.TURTLE)


def _describe_parse_error(error: Exception) -> Text:
    """Return the start of the parser's own words."""
    cause = error.args[0]
    if isinstance(cause, Message):
        return cause
    text = cause.decode("utf-8", "replace") if isinstance(cause, bytes) else str(cause)
    first_line, _, _ = text.partition("\n")
    return first_line[:200]


def read_dump(path: Path) -> Iterator[GndRecord]:
    """Yield the records in a file. The content decides the format, whatever the file is called."""
    try:
        with path.open("rb") as file:
            is_gzipped = file.peek(2).startswith(_GZIP_START)
            stream = cast(IO[bytes], gzip.GzipFile(fileobj=file)) if is_gzipped else file
            yield from make_records(_read_statements(stream))
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        message = tr(
            "The file is damaged or incomplete ({cause}). Fetch it again. Nothing of this file was imported.",
            cause=describe_gzip_error(error),
        )
        raise InputError(path, message) from None
    except (SyntaxError, ijson.JSONError, UnicodeError, RecursionError) as error:
        message = tr(
            "This is no whole GND dump in Turtle, RDF/XML or JSON, in UTF-8 ({cause})."
            " Nothing of this file was imported.",
            cause=_describe_parse_error(error),
        )
        raise InputError(path, message, getattr(error, "lineno", None)) from None
    except OSError as error:
        raise InputError(
            path, tr("The file cannot be read: {cause}.", cause=describe_os_error(error))
        ) from None
