"""RDF terms as N-Triples writes them. Holdings are handled in this form, which needs no RDF library."""

import re
from datetime import date
from unicodedata import normalize

from faszikel.ontology.rdf.namespaces import FZ, NEUTRAL_BASE, RDF, RICO, XSD

TYPE = f"<{RDF}type>"
TRUE = f'"true"^^<{XSD}boolean>'

_NEUTRAL_IRI_START = f"<{NEUTRAL_BASE}"
# "<" is escaped so that text can never look like an IRI to code that searches or replaces in a file.
_NEEDS_ESCAPE = re.compile('[\x00-\x1f"\\\\<\x7f-\x9f\u2028\u2029\ud800-\udfff]')
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}
_UNESCAPES = {"n": "\n", "r": "\r", "t": "\t", "b": "\b", "f": "\f"}
_ESCAPE_SEQUENCE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|(.))")


def rico(name: str) -> str:
    """Return the IRI of a RiC-O class or property, in angle brackets."""
    return f"<{RICO}{name}>"


def fz(name: str) -> str:
    """Return the IRI of a term in Faszikel's own namespace, in angle brackets."""
    return f"<{FZ}{name}>"


def node_iri(kind: str, key: str) -> str:
    """Return a node's IRI under the neutral base. `kind` is unit, source, agent, place or subject."""
    return f"{_NEUTRAL_IRI_START}{kind}/{key}>"


def key_of(term: str) -> str:
    """Return the key in a node's IRI, under any base and with or without angle brackets."""
    return term.removesuffix(">").partition("#")[0].rpartition("/")[2]


def rebase(ntriples: str, base: str) -> str:
    """Replace the neutral base of each IRI with `base`."""
    return ntriples.replace(_NEUTRAL_IRI_START, f"<{base}")


def _escape(match: re.Match[str]) -> str:
    character = match[0]
    if "\ud800" <= character <= "\udfff":
        return "\ufffd"  # UTF-8 cannot hold a lone surrogate
    return _ESCAPES.get(character) or f"\\u{ord(character):04X}"


def literal(text: str) -> str:
    """Return a text as a quoted and escaped literal, in Unicode's composed form (NFC)."""
    if not text.isascii():
        text = normalize("NFC", text)
    return f'"{_NEEDS_ESCAPE.sub(_escape, text)}"'


def integer_literal(number: int) -> str:
    """Return a number as an xsd:integer literal."""
    return f'"{number}"^^<{XSD}integer>'


def date_literal(value: date) -> str:
    """Return a date as an xsd:date literal."""
    return f'"{value.isoformat()}"^^<{XSD}date>'


def _unescape(match: re.Match[str]) -> str:
    four_digits, eight_digits, character = match.groups()
    if character:
        return _UNESCAPES.get(character, character)
    return chr(int(four_digits or eight_digits, 16))


def text_of(term: str) -> str:
    """Return a literal's text, or an IRI without its angle brackets."""
    if term[0] == "<":
        return term[1:-1]
    text = term[1 : term.rindex('"')]
    return _ESCAPE_SEQUENCE.sub(_unescape, text) if "\\" in text else text
