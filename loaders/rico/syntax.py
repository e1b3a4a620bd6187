"""The statements of a file in any of RDF's syntaxes. Nothing is fetched, whatever the file refers to."""

import codecs
import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple
from urllib.parse import quote

from lxml import etree
from pyoxigraph import Quad, RdfFormat, parse

from faszikel.core.errors import InputError
from faszikel.loaders import xml
from faszikel.loaders.files import InputFile
from faszikel.loaders.rico.terms import tail
from faszikel.ontology.rdf.namespaces import RDF

# Relative IRIs resolve against this, so that neither keys nor texts depend on where a file lies.
LOCAL = "file:///relative/"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML = re.compile(r"\s*<(?:\?xml|!--|!DOCTYPE|[\w.-]+(?::[\w.-]+)?\s+[\w:]+\s*=)")
_JSON = re.compile(r"\s*(?:\[\s*)*\{\s*[\"}]")
_TURTLE_SUBJECT = re.compile(r"^(?:<([^>\n]*)>|[\w-]*:(\S+))", re.M)
_JSON_SUBJECT = re.compile(r'"@?id"\s*:\s*"([^"]*)"(?=\s*,)')
_DEEPEST = 256


class ParsedRdf(NamedTuple):
    quads: Iterator[Quad]
    lines: dict[
        str, list[tuple[str, int]]
    ]  # by the end of a subject's IRI: that IRI as written, and its line


def line_of(iri: str, lines: dict[str, list[tuple[str, int]]]) -> int:
    """Where a node's description starts, or 0 if that cannot be told."""
    found = lines.get(tail(iri), [])
    fitting = [line for written, line in found if iri.endswith(written)] or [line for _, line in found]
    return fitting[0] if len(fitting) == 1 else 0


def _index(subjects: Iterator[tuple[str, int]]) -> dict[str, list[tuple[str, int]]]:
    first: dict[str, int] = {}
    for written, line in subjects:
        first.setdefault(written, line)
    lines: dict[str, list[tuple[str, int]]] = {}
    for written, line in first.items():
        lines.setdefault(tail(written), []).append((written, line))
    # Among many of one ending, the search would take longer than a line number is worth.
    return {ending: found for ending, found in lines.items() if len(found) < 20}


def _subjects(pattern: re.Pattern[str], text: str) -> Iterator[tuple[str, int]]:
    line, place = 1, 0
    for found in pattern.finditer(text):
        line, place = line + text.count("\n", place, found.start()), found.start()
        yield found[found.lastindex or 0], line


def _encoding(head: bytes) -> str:
    unmarked = "utf-16-le" if head[1:2] == b"\0" else "utf-16-be" if head[:1] == b"\0" else "utf-8-sig"
    return next((encoding for mark, encoding in _MARKS if head.startswith(mark)), unmarked)


def _text(file: InputFile) -> str:
    data = file.read()
    try:
        return data.decode(_encoding(data)).lstrip("\ufeff").removesuffix("\x1a")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            file.name, "The file is not in UTF-8, as RDF must be; save it as UTF-8.", line
        ) from None


def _plain_xml(file: InputFile) -> tuple[bytes, list[tuple[str, int]]]:
    """Our XML reader, with its limits, goes first: the RDF parser sees no DTD, entity or embedded markup."""
    root = xml.parse(file)
    for element in root.findall(f".//*[@{{{RDF}}}parseType='Literal']"):
        inside = etree.tostring(element, encoding="unicode", with_tail=False)
        element.clear(keep_tail=True)  # type: ignore[call-arg]
        element.text = inside
        element.set(f"{{{RDF}}}datatype", f"{RDF}XMLLiteral")
    described = (element for element in root.iter() if len(element))
    subjects = [(iri, xml.line_number(e)) for e in described if (iri := e.get(f"{{{RDF}}}about"))]
    return etree.tostring(root, encoding="utf-8"), subjects


def _check_json(file: InputFile, document: object) -> None:
    waiting = [(document, 0, False)]
    while waiting:
        value, depth, is_context = waiting.pop()
        if depth > _DEEPEST:
            raise RecursionError
        if isinstance(value, dict):
            waiting += [(inner, depth + 1, key in ("@context", "@import")) for key, inner in value.items()]
        elif isinstance(value, list):
            waiting += [(inner, depth + 1, is_context) for inner in value]
        elif is_context and isinstance(value, str):
            cause = f"Its JSON-LD context lies at {value}, and Faszikel fetches nothing; put the context into the file."
            raise InputError(file.name, cause)


def _plain_json(file: InputFile, text: str) -> str:
    try:
        document: Any = json.loads(text)
        _check_json(file, document)
    except json.JSONDecodeError as error:
        cause = f"The JSON is broken ({error.msg}); correct it there, or export the file again."
        raise InputError(file.name, cause, error.lineno) from None
    except (RecursionError, ValueError):
        cause = f"Its JSON is nested more than {_DEEPEST} deep or has an absurd number, which no finding aid needs."
        raise InputError(file.name, cause) from None
    # JSON-LD drops a key that its context does not define. With a default vocabulary, it keeps all.
    for top in document if isinstance(document, list) else [document]:
        if isinstance(top, dict):
            given = top.get("@context") or []
            top["@context"] = [{"@vocab": f"{LOCAL}#"}, *(given if isinstance(given, list) else [given])]
    return json.dumps(document)


def _quads(file: InputFile, data: bytes | str, syntax: RdfFormat) -> Iterator[Quad]:
    base = LOCAL + quote(file.stem + file.suffix)
    try:
        yield from parse(data, syntax, base_iri=base, lenient=True, rename_blank_nodes=True)
    except SyntaxError as error:
        as_written = syntax in (RdfFormat.TRIG, RdfFormat.N_QUADS)
        said = re.sub(r"^Parser error[^:]*: ", "", error.msg)[:200].rstrip(".")
        cause = f"The RDF is broken ({said}); correct it, or export the file again."
        raise InputError(file.name, cause, error.lineno if as_written else None) from None


def parsed(file: InputFile) -> ParsedRdf:
    """The content tells the syntax, as names such as .rdf are given to all of them."""
    start = file.read(4096)
    head = start.decode(_encoding(start), "replace").lstrip("\ufeff")
    if _XML.match(head):
        data, subjects = _plain_xml(file)
        return ParsedRdf(_quads(file, data, RdfFormat.RDF_XML), _index(iter(subjects)))
    text = _text(file)
    if _JSON.match(head) or (file.suffix in (".json", ".jsonld") and head.lstrip()[:1] in "[{"):
        quads = _quads(file, _plain_json(file, text), RdfFormat.JSON_LD)
        return ParsedRdf(quads, _index(_subjects(_JSON_SUBJECT, text)))
    # TriG includes Turtle, and Turtle N-Triples.
    syntax = RdfFormat.N_QUADS if file.suffix == ".nq" else RdfFormat.TRIG
    return ParsedRdf(_quads(file, text, syntax), _index(_subjects(_TURTLE_SUBJECT, text)))
