"""Parses untrusted XML. Nothing is fetched, sizes are limited, and an error is explained with its line."""

from collections.abc import Iterator, Sequence
from typing import Literal, cast

from lxml import etree

from faszikel.core.errors import InputError
from faszikel.loaders.files import InputFile
from faszikel.loaders.xml_decoding import CHUNK_BYTES, read_utf8_chunks
from faszikel.loaders.xml_errors import explain_xml_error

Element = etree._Element

# Any other value of the attribute `audience` counts as internal, since nobody writes it to state the default.
OPEN_AUDIENCES = frozenset({"", "external", "extern", "public"})

_LAST_STORED_LINE = 65535


def _parse_events(
    file: InputFile,
    event: Literal["start", "end"],
    tags: Sequence[str] | None,
    feed_bytes: int = CHUNK_BYTES,
    keep_remarks: bool = False,
) -> Iterator[Element]:
    """Yield the elements with these tags, or all elements, as each starts or as each ends."""
    parser = etree.XMLPullParser(
        events=(event,),
        tag=tags,
        resolve_entities="internal",  # type: ignore[arg-type]
        load_dtd=False,
        no_network=True,
        remove_comments=not keep_remarks,
        remove_pis=not keep_remarks,
    )
    at_end = False
    refusal = None
    events = cast("Iterator[tuple[str, Element]]", parser.read_events())
    with file.open() as stream:
        try:
            for chunk in read_utf8_chunks(file, stream):
                for start in range(0, len(chunk), feed_bytes):
                    parser.feed(chunk[start : start + feed_bytes])
                    # lxml gives up silently at an undefined entity, and would read on as if a new file began.
                    for entry in parser.feed_error_log.filter_from_errors():
                        raise InputError(file.name, explain_xml_error(entry.message, at_end), entry.line or 1)
                    for _, element in events:
                        yield element
            at_end = True
            parser.close()
        except etree.XMLSyntaxError as error:
            refusal = InputError(file.name, explain_xml_error(error.msg, at_end), error.lineno or 1)
    # Raised out here to have no context: Dask pickles an error with its context, and lxml's cannot be pickled.
    if refusal:
        raise refusal
    for _, element in events:
        yield element


def stream_elements(file: InputFile, names: Sequence[str]) -> Iterator[Element]:
    """Yield each element with one of these names, in any namespace, as soon as it is complete.

    Comments and processing instructions stay in the tree.
    """
    return _parse_events(file, "end", [f"{{*}}{name}" for name in names], keep_remarks=True)


def read_root_tag(file: InputFile) -> tuple[str, int]:
    """Return the local name and the line of the root element, and parse no further."""
    root = next(_parse_events(file, "start", None, feed_bytes=512))
    return local_name(root), line_number(root)


def parse(file: InputFile) -> Element:
    """Parse the whole document and return its root. This suits formats whose files are small."""
    *_, root = _parse_events(file, "end", None)
    return root


def local_name(element: Element) -> str:
    """Return an element's name without its namespace."""
    return str(element.tag).rpartition("}")[2]


def attributes(element: Element) -> list[tuple[str, str]]:
    """Return the name and value of each attribute."""
    return element.items()  # type: ignore[return-value]  # lxml's stubs still allow for Python 2's bytes


def has_closed_audience(element: Element) -> bool:
    """True if an attribute `audience`, in any namespace and letter case, has a value that is not open."""
    for name, value in attributes(element):
        if name.rpartition("}")[2].lower() == "audience" and value.strip().lower() not in OPEN_AUDIENCES:
            return True
    return False


def line_number(element: Element) -> int:
    """Return the line on which the start tag ends."""
    line = cast("int | None", element.sourceline) or 1
    if line <= _LAST_STORED_LINE:
        return line
    # Beyond 65,535 lines libxml2 knows only where texts end, and answers with the element's first text.
    return line - (element.text or "").count("\n")


def is_in_internal_part(element: Element) -> bool:
    """True if the element or one of its ancestors is marked as internal."""
    return any(map(has_closed_audience, (element, *element.iterancestors())))


def remove_element(element: Element, replacement: str = "") -> None:
    """Remove an element from its parent, or replace it by a text. The text that follows it stays."""
    parent, previous = element.getparent(), element.getprevious()
    if parent is None:
        return
    if text := replacement + (element.tail or ""):
        if previous is None:
            parent.text = (parent.text or "") + text
        else:
            previous.tail = (previous.tail or "") + text
    parent.remove(element)
