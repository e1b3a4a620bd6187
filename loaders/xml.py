"""Reads XML from strangers: nothing is fetched, limits hold, and a fault is told in one sentence."""

import codecs
import re
from collections.abc import Iterator, Sequence
from html.entities import html5
from typing import IO, Literal, cast

from lxml import etree

from faszikel.core.errors import InputError
from faszikel.loaders.files import InputFile

Element = etree._Element

_CHUNK = 2**18
_LAST_STORED_LINE = 65535
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"<\x00", "utf-16-le"),
    (b"\x00<", "utf-16-be"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]*?encoding\s*=\s*[\"']([^\"']+)")
_DECLARATION = re.compile(r"\A[\s\ufeff]*(?:<\?xml\s[^>]*\?>)?")
_PROLOG_PART = re.compile(
    r"""<!--.*?(?:-->|\Z)|<\?.*?(?:\?>|\Z)|"[^"]*"|'[^']*'|(%[\w.-]+;)|(<\w[^\s/>]*)""", re.S
)
_USUAL_PREFIXES = {
    "xlink": "http://www.w3.org/1999/xlink",
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
}
_OWN_ENTITY = re.compile(r"<!ENTITY\s+([^\s%]+)")
_ENTITY = re.compile(r"<!\[CDATA\[.*?\]\]>|&([A-Za-z][A-Za-z0-9]{1,31});", re.S)
_UNUSUAL_ENTITY = re.compile(r"&(?!amp;|lt;|gt;|quot;|apos;|#)")
_UTF8_UMLAUT = re.compile(rb"\xc3[\x84\x96\x9c\x9f\xa4\xb6\xbc\xa9\xa8]")
_NOT_XML = "This is not XML, and its name does not mark it as a table or as RDF."


def _encoding(file: InputFile, head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if not head.lstrip().startswith(b"<"):
        raise InputError(file.name, _NOT_XML if head.strip() else "The file is empty.", 1)
    declared = _DECLARED.match(head)
    name = declared[1].decode("ascii", "replace") if declared else "utf-8"
    try:
        encoding = codecs.lookup(name).name
        "".encode(encoding)  # refuses codecs such as base64, which are not for text
    except LookupError:
        raise InputError(file.name, f"The file declares an unknown encoding, '{name}'.", 1) from None
    if encoding.startswith(("utf-16", "utf-32")):
        return "utf-8"  # the declaration was legible as single bytes, so it is wrong
    # Files that declare Latin-1 hold Windows' quotation marks and dashes.
    return "cp1252" if encoding == "iso8859-1" else encoding


def _is_utf8(data: bytes) -> bool:
    """One garbled umlaut among proper ones is no sign of a wrong declaration."""
    return "\ufffd" not in data.decode("utf-8", "replace").strip("\ufffd")


def _decoded(file: InputFile, stream: IO[bytes]) -> Iterator[str]:
    data = stream.read(_CHUNK)
    encoding = _encoding(file, data)
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    while True:
        if encoding.startswith(("cp", "iso")) and (umlaut := _UTF8_UMLAUT.search(data)) and _is_utf8(data):
            cause = "The file is written in UTF-8 but declares another encoding; correct its first line."
            raise InputError(file.name, cause, line + data.count(b"\n", 0, umlaut.start()))
        try:
            text = decoder.decode(data, final=not data)
        except UnicodeError as error:
            if not data:
                raise InputError(
                    file.name, "The file is cut off within a character; export it again.", line
                ) from None
            cause = (
                f"The file is not in the encoding {encoding.removesuffix('-sig').upper()}; save it as UTF-8, or "
                'name its true encoding in the first line, such as encoding="windows-1252".'
            )
            raise InputError(
                file.name, cause, line + data.count(b"\n", 0, getattr(error, "start", 0))
            ) from None
        yield text
        if not data:
            return
        line += text.count("\n")
        data = stream.read(_CHUNK)


def _self_contained(head: str) -> str:
    """The start of a file, made to do without its DTD: no parameter entities, and the usual prefixes."""
    head = _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), head)
    pieces, start = [], 0
    for found in _PROLOG_PART.finditer(head):
        if found[1]:
            pieces.append(head[start : found.start()])
            start = found.end()
        elif found[2]:
            attributes = head[found.end() :].partition("<")[0]
            missing = [
                f' xmlns:{p}="{iri}"' for p, iri in _USUAL_PREFIXES.items() if f"xmlns:{p}" not in attributes
            ]
            pieces += [head[start : found.end()], *missing]
            start = found.end()
            break
    return "".join(pieces) + head[start:]


def _chunks(file: InputFile, stream: IO[bytes]) -> Iterator[bytes]:
    """The file as UTF-8, with the named entities that its DTD would have defined spelled out."""
    own = {"amp", "lt", "gt", "quot", "apos"}

    def spelled(match: re.Match[str]) -> str:
        known = html5.get(f"{match[1]};") if match[1] not in own else None
        return "".join(f"&#{ord(character)};" for character in known) if known else match[0]

    rest = ""
    for number, text in enumerate(_decoded(file, stream)):
        if number == 0:
            text = _self_contained(text)
            own.update(_OWN_ENTITY.findall(text))
        text = rest + text
        # An entity or a CDATA section that the chunk cuts in two waits for the next one.
        cut = text.rfind("<![CDATA[")
        if cut < 0 or "]]>" in text[cut:] or len(text) - cut > 64 * _CHUNK:
            cut = text.find("&", max(len(text) - 34, text.rfind("]]>", -40), 0))
        text, rest = (text, "") if cut < 0 else (text[:cut], text[cut:])
        yield (_ENTITY.sub(spelled, text) if _UNUSUAL_ENTITY.search(text) else text).encode(
            "utf-8", "replace"
        )
    yield _ENTITY.sub(spelled, rest).encode("utf-8", "replace")


def _explained(file: InputFile, message: str | None, line: int | None, at_end: bool) -> InputError:
    said = re.sub(r",? line \d+, column \d+.*", "", message or "", flags=re.S).strip().rstrip(".")
    if "Start tag expected" in said or "Document is empty" in said or "no element found" in said:
        cause = _NOT_XML
    elif "amplification" in said or "entity reference loop" in said.lower():
        cause = "Its entities expand to far more text than the file holds; export it without them."
    elif "depth" in said.lower():
        cause = "Its elements are nested more than 256 deep, which no finding aid needs."
    elif re.search("too (long|big)|huge|Buffer size limit", said, re.I):
        cause = "It has a single text of over 10 MB, which no finding aid needs."
    elif entity := re.search("Entity '(.*)' not defined", said):
        cause = f"The entity &{entity[1]}; is unknown or lies in another file; write its text in its place."
    elif "EntityRef" in said:
        cause = "The XML has an & that stands alone; write &amp; in its place, or export the file again."
    elif re.search("invalid (xml)?Char value|Char 0x", said):
        cause = "The XML holds a control character, which it may not; delete that and export the file again."
    elif "Extra content" in said:
        cause = "The XML goes on after its end; give each document a file of its own."
    elif at_end:
        cause = f"The file is cut off before its end ({said}); export it again."
    else:
        cause = f"The XML is broken ({said}); correct it there, or export the file again."
    return InputError(file.name, cause, line or 1)


def _events(
    file: InputFile, event: Literal["start", "end"], tags: Sequence[str] | None, size: int = _CHUNK
) -> Iterator[Element]:
    parser = etree.XMLPullParser(
        events=(event,),
        tag=tags,
        resolve_entities="internal",  # type: ignore[arg-type]
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
    )
    at_end = False
    events = cast("Iterator[tuple[str, Element]]", parser.read_events())
    with file.open() as stream:
        try:
            for chunk in _chunks(file, stream):
                for start in range(0, len(chunk), size):
                    parser.feed(chunk[start : start + size])
                    # lxml gives up silently at an undefined entity, and would read on as if a new file began.
                    for fault in parser.feed_error_log.filter_from_errors():
                        raise _explained(file, fault.message, fault.line, at_end)
                    for _, element in events:
                        yield element
            at_end = True
            parser.close()
        except etree.XMLSyntaxError as error:
            raise _explained(file, error.msg, error.lineno, at_end) from None
    for _, element in events:
        yield element


def elements(file: InputFile, names: Sequence[str]) -> Iterator[Element]:
    """Each element with one of these names, in any namespace, as soon as it is complete."""
    return _events(file, "end", [f"{{*}}{name}" for name in names])


def root_element(file: InputFile) -> tuple[str, int]:
    """The local name and the line of the root element."""
    root = next(_events(file, "start", None, size=512))
    return local_name(root), line_number(root)


def parse(file: InputFile) -> Element:
    """The whole document, for formats whose files are small."""
    *_, root = _events(file, "end", None)
    return root


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def attributes(element: Element) -> list[tuple[str, str]]:
    return element.items()  # type: ignore[return-value]  # lxml's stubs still allow for Python 2's bytes


def line_number(element: Element) -> int:
    """The line on which the start tag ends."""
    line = cast("int | None", element.sourceline) or 1
    # Beyond 65,535 lines libxml2 knows only where texts end, and answers with the element's first text.
    return line - (element.text or "").count("\n") if line > _LAST_STORED_LINE else line
