"""Parses a file in any of RDF's syntaxes. Nothing is fetched, whatever the file refers to."""

import codecs
import json
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple
from urllib.parse import quote

from lxml import etree
from pyoxigraph import Quad, RdfFormat, parse

from faszikel.core.errors import InputError
from faszikel.core.i18n import Message, Text, tr
from faszikel.loaders import xml
from faszikel.loaders.files import InputFile
from faszikel.loaders.rico.terms import local_name
from faszikel.ontology.rdf.namespaces import RDF

# Relative IRIs resolve against this base, so that neither keys nor texts depend on where a file lies.
RELATIVE_BASE = "file:///relative/"

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML_START = re.compile(r"\s*<(?:\?xml|!--|!DOCTYPE|[\w.-]+(?::[\w.-]+)?\s+[\w:]+\s*=)")
_JSON_START = re.compile(r"\s*(?:\[\s*)*\{\s*[\"}]")
_TURTLE_SUBJECT = re.compile(r"^(?:<([^>\n]*)>|[\w-]*:(\S+))", re.M)
_JSON_SUBJECT = re.compile(r'"@?id"\s*:\s*"([^"]*)"(?=\s*,)')
_MAX_JSON_DEPTH = 256
# Among more subjects with one local name, the search would take longer than a line number is worth.
_MAX_SUBJECTS_PER_NAME = 19

# The parsers speak only English. These are their most common complaints, each with a text that can be translated.
_PARSER_MESSAGES = {
    "Unexpected end(?: of file)?": tr("the file ends in the middle of a statement"),
    "A dot is expected at the end of statements|Triples should be followed by a dot": tr(
        "a dot, semicolon or comma is missing before this place"
    ),
    "The prefix (?P<text>.*) has not been declared": tr("the prefix {text} is not declared"),
    "(?P<text>.*) is not a valid subject or graph name": tr("{text} cannot start a statement"),
    "(?P<text>.*) is not a valid predicate": tr("{text} stands where a property is expected"),
    "(?P<text>.*) is not a valid RDF object": tr("{text} stands where a value is expected"),
    "Unexpected escape character '(?P<text>.*)'": tr("{text} is not a valid escape sequence"),
    "XML namespaces are required in RDF/XML": tr("an element or attribute has no namespace"),
    r"Unexpected text event: '\s*(?P<text>.*?)\s*'": tr("the text '{text}' stands outside a property"),
    "Unexpected node, a text value is already present": tr("a property holds both text and an element"),
    "Unterminated string starting at": tr("a text has no closing quotation mark"),
    "Expecting ',' delimiter": tr("a comma or a closing bracket is missing"),
    "Expecting ':' delimiter": tr("a colon is missing"),
    "Expecting value": tr("a value is missing"),
    "Expecting property name enclosed in double quotes": tr("a key in double quotation marks is missing"),
}


class SubjectLines:
    """Finds the line on which a node's description starts. The RDF parser reports no lines."""

    def __init__(self, subjects: Iterable[tuple[str, int]]) -> None:
        """`subjects` holds each subject as it is written, which may be only the end of its IRI, and its line."""
        first_lines: dict[str, int] = {}
        for written, line in subjects:
            first_lines.setdefault(written, line)
        by_name: dict[str, list[tuple[str, int]]] = {}
        for written, line in first_lines.items():
            by_name.setdefault(local_name(written), []).append((written, line))
        self._by_local_name = {
            name: entries for name, entries in by_name.items() if len(entries) <= _MAX_SUBJECTS_PER_NAME
        }

    def find(self, iri: str) -> int:
        """Return the node's line, or 0 if the line is unknown or ambiguous."""
        candidates = self._by_local_name.get(local_name(iri), [])
        lines = [line for written, line in candidates if iri.endswith(written)]
        lines = lines or [line for _, line in candidates]
        return lines[0] if len(lines) == 1 else 0


class ParsedRdf(NamedTuple):
    """The statements of a file. A syntax error may be raised only while `quads` is read."""

    quads: Iterator[Quad]
    lines: SubjectLines


def parse_rdf(file: InputFile) -> ParsedRdf:
    """Parse a file in the syntax that its content shows. A suffix such as .rdf is used for every syntax."""
    first_bytes = file.read(4096)
    head = first_bytes.decode(_detect_encoding(first_bytes), "replace").lstrip("\ufeff")
    if _XML_START.match(head):
        data, lines = _prepare_xml(file)
        return ParsedRdf(_parse_quads(file, data, RdfFormat.RDF_XML), lines)
    text = _read_text(file)
    if _JSON_START.match(head) or (file.suffix in (".json", ".jsonld") and head.lstrip()[:1] in "[{"):
        quads = _parse_quads(file, _prepare_json(file, text), RdfFormat.JSON_LD)
        return ParsedRdf(quads, SubjectLines(_find_subjects(_JSON_SUBJECT, text)))
    # TriG includes Turtle, and Turtle includes N-Triples.
    syntax = RdfFormat.N_QUADS if file.suffix == ".nq" else RdfFormat.TRIG
    return ParsedRdf(_parse_quads(file, text, syntax), SubjectLines(_find_subjects(_TURTLE_SUBJECT, text)))


def _find_subjects(pattern: re.Pattern[str], text: str) -> Iterator[tuple[str, int]]:
    """Yield each subject that the pattern finds, with its line."""
    line, position = 1, 0
    for match in pattern.finditer(text):
        line += text.count("\n", position, match.start())
        position = match.start()
        yield match[match.lastindex or 0], line


def _detect_encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if data[1:2] == b"\0":
        return "utf-16-le"
    return "utf-16-be" if data[:1] == b"\0" else "utf-8-sig"


def _read_text(file: InputFile) -> str:
    data = file.read()
    try:
        return data.decode(_detect_encoding(data)).lstrip("\ufeff").removesuffix("\x1a")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        cause = tr("The file is not in UTF-8, as RDF must be; save it as UTF-8.")
        raise InputError(file.name, cause, line) from None


def _prepare_xml(file: InputFile) -> tuple[bytes, SubjectLines]:
    """Return the file as XML without a DTD, entities or embedded markup, and the lines of its subjects.

    Faszikel's XML reader goes before the RDF parser, so that its limits apply.
    """
    root = xml.parse(file)
    for element in root.findall(f".//*[@{{{RDF}}}parseType='Literal']"):
        markup = etree.tostring(element, encoding="unicode", with_tail=False)
        element.clear(keep_tail=True)  # type: ignore[call-arg]
        element.text = markup
        element.set(f"{{{RDF}}}datatype", f"{RDF}XMLLiteral")
    subjects = []
    for element in root.iter():
        if len(element) and (iri := element.get(f"{{{RDF}}}about")):
            subjects.append((iri, xml.line_number(element)))
    return etree.tostring(root, encoding="utf-8"), SubjectLines(subjects)


def _check_json(file: InputFile, document: object) -> None:
    """Raise InputError for a context that would have to be fetched, and RecursionError for too deep a nesting."""
    stack = [(document, 0, False)]
    while stack:
        value, depth, is_context = stack.pop()
        if depth > _MAX_JSON_DEPTH:
            raise RecursionError
        if isinstance(value, dict):
            stack += [(inner, depth + 1, key in ("@context", "@import")) for key, inner in value.items()]
        elif isinstance(value, list):
            stack += [(inner, depth + 1, is_context) for inner in value]
        elif is_context and isinstance(value, str):
            cause = tr(
                "Its JSON-LD context lies at {url}, and Faszikel fetches nothing; put the context into the file.",
                url=value,
            )
            raise InputError(file.name, cause)


def _prepare_json(file: InputFile, text: str) -> str:
    """Check a JSON-LD text, and return it with a default vocabulary.

    Without that vocabulary, JSON-LD would drop each key that the context does not define.
    """
    try:
        document: Any = json.loads(text)
        _check_json(file, document)
    except json.JSONDecodeError as error:
        cause = tr(
            "The JSON is broken ({detail}); correct it there, or export the file again.",
            detail=_explain_parser_message(error.msg),
        )
        raise InputError(file.name, cause, error.lineno) from None
    except (RecursionError, ValueError):
        cause = tr(
            "Its JSON is nested more than {depth} deep or has an absurd number, which no finding aid needs.",
            depth=_MAX_JSON_DEPTH,
        )
        raise InputError(file.name, cause) from None
    for top_object in _as_list(document):
        if isinstance(top_object, dict):
            contexts = _as_list(top_object.get("@context") or [])
            top_object["@context"] = [{"@vocab": f"{RELATIVE_BASE}#"}, *contexts]
    return json.dumps(document)


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _parse_quads(file: InputFile, data: bytes | str, syntax: RdfFormat) -> Iterator[Quad]:
    base = RELATIVE_BASE + quote(file.stem + file.suffix)
    try:
        yield from parse(data, syntax, base_iri=base, lenient=True, rename_blank_nodes=True)
    except SyntaxError as error:
        detail = _explain_parser_message(re.sub(r"^Parser error[^:]*: ", "", error.msg))
        cause = tr("The RDF is broken ({detail}); correct it, or export the file again.", detail=detail)
        # XML and JSON have been rewritten, so the parser's lines are not those of the file.
        has_true_lines = syntax in (RdfFormat.TRIG, RdfFormat.N_QUADS)
        raise InputError(file.name, cause, error.lineno if has_true_lines else None) from None


def _explain_parser_message(message: str) -> Text:
    """Return a translatable text for a parser's common complaint. Quote any other complaint as it is."""
    for pattern, explanation in _PARSER_MESSAGES.items():
        if match := re.fullmatch(pattern, message.rstrip("."), re.S):
            # After a missing quotation mark, the parser quotes everything up to the next one.
            values = {name: _shorten(text, 60) for name, text in match.groupdict().items()}
            return Message(explanation.english, values)
    return tr("the parser says: {message}", message=_shorten(message.rstrip("."), 200))


def _shorten(text: str, length: int) -> str:
    """Return the text on one line, cut off after `length` characters."""
    text = " ".join(text.split())
    return text if len(text) <= length else f"{text[:length]}…"
