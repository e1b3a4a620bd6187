"""Turns an XML file in any encoding into chunks of UTF-8 that can be parsed without the file's DTD."""

import codecs
import re
from collections.abc import Iterator
from html.entities import html5
from typing import IO

from faszikel.core.errors import InputError
from faszikel.core.i18n import tr
from faszikel.loaders.files import InputFile
from faszikel.loaders.xml_errors import NOT_XML

CHUNK_BYTES = 2**18

_MAX_POSTPONED_CHARACTERS = 64 * CHUNK_BYTES
_MAX_ENTITY_LENGTH = 34  # with its & and ;
_XML_ENTITIES = ("amp", "lt", "gt", "quot", "apos")
_ENCODING_BY_FIRST_BYTES = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"<\x00", "utf-16-le"),
    (b"\x00<", "utf-16-be"),
)
_DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]*?encoding\s*=\s*[\"']([^\"']+)")
_DECLARATION = re.compile(r"\A[\s\ufeff]*(?:<\?xml\s[^>]*\?>)?")
# Comments, instructions and quoted texts are matched only to skip them.
_PROLOG_PART = re.compile(
    r"""<!--.*?(?:-->|\Z)|<\?.*?(?:\?>|\Z)|"[^"]*"|'[^']*'"""
    r"|(?P<parameter_entity>%[\w.-]+;)|(?P<root_tag><\w[^\s/>]*)",
    re.S,
)
_USUAL_PREFIXES = {
    "xlink": "http://www.w3.org/1999/xlink",
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
}
_ENTITY_DECLARATION = re.compile(r"<!ENTITY\s+([^\s%]+)")
_CDATA_OR_ENTITY = re.compile(r"<!\[CDATA\[.*?\]\]>|&([A-Za-z][A-Za-z0-9]{1,31});", re.S)
_UNUSUAL_ENTITY = re.compile(r"&(?!amp;|lt;|gt;|quot;|apos;|#)")
_UTF8_UMLAUT = re.compile(rb"\xc3[\x84\x96\x9c\x9f\xa4\xb6\xbc\xa9\xa8]")


def _detect_encoding(file: InputFile, head: bytes) -> str:
    """Return the encoding that the file's first bytes show, or else the encoding that it declares."""
    for first_bytes, encoding in _ENCODING_BY_FIRST_BYTES:
        if head.startswith(first_bytes):
            return encoding
    if not head.strip():
        raise InputError(file.name, tr("The file is empty."), 1)
    if not head.lstrip().startswith(b"<"):
        raise InputError(file.name, NOT_XML, 1)
    declared = _DECLARED_ENCODING.match(head)
    name = declared[1].decode("ascii", "replace") if declared else "utf-8"
    try:
        encoding = codecs.lookup(name).name
        "".encode(encoding)  # refuses codecs such as base64, which are not for text
    except LookupError:
        cause = tr("The file declares an unknown encoding, '{encoding}'.", encoding=name)
        raise InputError(file.name, cause, 1) from None
    if encoding.startswith(("utf-16", "utf-32")):
        return "utf-8"  # the declaration was legible as single bytes, so it is wrong
    # Files that declare Latin-1 hold Windows' quotation marks and dashes.
    return "cp1252" if encoding == "iso8859-1" else encoding


def _is_utf8(data: bytes) -> bool:
    """True if a chunk is valid UTF-8, apart from a character that is cut in two at either end."""
    return "\ufffd" not in data.decode("utf-8", "replace").strip("\ufffd")


def _refuse_undeclared_utf8(file: InputFile, data: bytes, first_line: int) -> None:
    """Raise an error if a chunk in a single-byte encoding is really UTF-8 with umlauts.

    The whole chunk must be valid UTF-8: one garbled umlaut among proper ones is no sign of a wrong declaration.
    """
    umlaut = _UTF8_UMLAUT.search(data)
    if umlaut and _is_utf8(data):
        cause = tr("The file is written in UTF-8 but declares another encoding; correct its first line.")
        raise InputError(file.name, cause, first_line + data.count(b"\n", 0, umlaut.start()))


def _decode_chunks(file: InputFile, stream: IO[bytes]) -> Iterator[str]:
    """Yield the file's text in chunks. Raise an error with the line if its bytes do not fit its encoding."""
    data = stream.read(CHUNK_BYTES)
    encoding = _detect_encoding(file, data)
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    while True:
        at_end = not data
        if encoding.startswith(("cp", "iso")):
            _refuse_undeclared_utf8(file, data, line)
        try:
            text = decoder.decode(data, final=at_end)
        except UnicodeError as error:
            if at_end:
                cause = tr("The file is cut off within a character; export it again.")
            else:
                cause = tr(
                    "The file is not in the encoding {encoding}; save it as UTF-8, or "
                    'name its true encoding in the first line, such as encoding="windows-1252".',
                    encoding=encoding.removesuffix("-sig").upper(),
                )
            line += data.count(b"\n", 0, getattr(error, "start", 0))
            raise InputError(file.name, cause, line) from None
        yield text
        if at_end:
            return
        line += text.count("\n")
        data = stream.read(CHUNK_BYTES)


def _rewrite_prolog(head: str) -> str:
    """Return the start of a file, changed so that it needs no DTD. All lines keep their numbers.

    The XML declaration and references to parameter entities are removed. The root element gets the usual
    namespace prefixes, which the DTD may have declared.
    """
    head = _DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), head)
    pieces, start = [], 0
    for match in _PROLOG_PART.finditer(head):
        if match["parameter_entity"]:
            pieces.append(head[start : match.start()])
            start = match.end()
        elif match["root_tag"]:
            pieces.append(head[start : match.end()])
            start = match.end()
            attributes = head[start:].partition("<")[0]
            for prefix, iri in _USUAL_PREFIXES.items():
                if f"xmlns:{prefix}" not in attributes:
                    pieces.append(f' xmlns:{prefix}="{iri}"')
            break
    return "".join(pieces) + head[start:]


def _split_off_unfinished(text: str) -> tuple[str, str]:
    """Split a chunk before a CDATA section or an entity that may go on in the next chunk."""
    cut = text.rfind("<![CDATA[")
    ends_in_cdata = cut >= 0 and "]]>" not in text[cut:]
    if not ends_in_cdata or len(text) - cut > _MAX_POSTPONED_CHARACTERS:
        last_cdata_end = text.rfind("]]>", -40)
        cut = text.find("&", max(len(text) - _MAX_ENTITY_LENGTH, last_cdata_end, 0))
    if cut < 0:
        return text, ""
    return text[:cut], text[cut:]


def read_utf8_chunks(file: InputFile, stream: IO[bytes]) -> Iterator[bytes]:
    """Yield the file as UTF-8. HTML's named entities, which its DTD would have defined, become numeric."""
    defined_entities = set(_XML_ENTITIES)

    def make_numeric(match: re.Match[str]) -> str:
        name = match[1]  # None for a CDATA section, which stays as it is
        if name is None or name in defined_entities:
            return match[0]
        characters = html5.get(f"{name};")
        if not characters:
            return match[0]
        return "".join(f"&#{ord(character)};" for character in characters)

    postponed = ""
    for number, text in enumerate(_decode_chunks(file, stream)):
        if number == 0:
            text = _rewrite_prolog(text)
            defined_entities.update(_ENTITY_DECLARATION.findall(text))
        text, postponed = _split_off_unfinished(postponed + text)
        if _UNUSUAL_ENTITY.search(text):
            text = _CDATA_OR_ENTITY.sub(make_numeric, text)
        yield text.encode("utf-8", "replace")
    yield _CDATA_OR_ENTITY.sub(make_numeric, postponed).encode("utf-8", "replace")
