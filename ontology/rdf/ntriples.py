"""RDF terms as N-Triples writes them. Holdings are handled in this form, which needs no RDF library."""

import re
from datetime import date
from unicodedata import normalize

from faszikel.ontology.rdf.namespaces import FZ, NEUTRAL_BASE, RDF, RICO, XSD

TYPE = f"<{RDF}type>"
TRUE = f'"true"^^<{XSD}boolean>'

_NEUTRAL = f"<{NEUTRAL_BASE}"
_SPECIAL = re.compile('[\x00-\x1f"\\\\<\x7f-\x9f\u2028\u2029\ud800-\udfff]')
# "<" is escaped so that text can never look like an IRI to code that searches or replaces in a file.
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}
_UNESCAPES = {"n": "\n", "r": "\r", "t": "\t", "b": "\b", "f": "\f"}
_ESCAPED = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|(.))")


def rico(name: str) -> str:
    return f"<{RICO}{name}>"


def fz(name: str) -> str:
    return f"<{FZ}{name}>"


def node(kind: str, key: str) -> str:
    """A node of the catalogue; `kind` is unit, source, agent, place or subject."""
    return f"{_NEUTRAL}{kind}/{key}>"


def key_of(term: str) -> str:
    """The key in a node's IRI, under any base and with or without angle brackets."""
    return term.removesuffix(">").partition("#")[0].rpartition("/")[2]


def rebase(ntriples: str, base: str) -> str:
    return ntriples.replace(_NEUTRAL, f"<{base}")


def _escape(match: re.Match[str]) -> str:
    character = match[0]
    if "\ud800" <= character <= "\udfff":
        return "\ufffd"
    return _ESCAPES.get(character) or f"\\u{ord(character):04X}"


def literal(text: str) -> str:
    if not text.isascii():
        text = normalize("NFC", text)
    return f'"{_SPECIAL.sub(_escape, text)}"'


def integer(number: int) -> str:
    return f'"{number}"^^<{XSD}integer>'


def day(value: date) -> str:
    return f'"{value.isoformat()}"^^<{XSD}date>'


def _unescape(match: re.Match[str]) -> str:
    return _UNESCAPES.get(match[3], match[3]) if match[3] else chr(int(match[1] or match[2], 16))


def text_of(term: str) -> str:
    """A literal's text, or an IRI without its angle brackets."""
    if term[0] == "<":
        return term[1:-1]
    text = term[1 : term.rindex('"')]
    return _ESCAPED.sub(_unescape, text) if "\\" in text else text
