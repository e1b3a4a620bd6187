"""Reads the instantiations that are copies of a record, rather than the record as the archive holds it."""

import re

from faszikel.loaders.model import ParsedCopy, ParsedUnit
from faszikel.loaders.rico.graph import InputGraph, TextLiteral
from faszikel.loaders.rico.node_names import read_identifiers, read_names, written_iri
from faszikel.loaders.rico.node_text import describe_value
from faszikel.loaders.rico.terms import GROUPS, is_rico, property_label

_MEDIA_FILE = re.compile(
    r".*\.(?:jpe?g|jp2|png|gif|tiff?|webp|pdf|mp[34]|wav|ogg|webm)|.*/manifest(?:\.json)?", re.I
)
_WEB_ADDRESS = re.compile(r"https?://\S+")
_NOT_IN_DESCRIPTION = frozenset(
    [*GROUPS["names"], *GROUPS["identifiers"], *GROUPS["derivatives"], *GROUPS["components"]]
) | {"location", "hasOrHadLocation", "hasOrHadPhysicalLocation"}


def _peek_texts(graph: InputGraph, node: str, group: str) -> list[str]:
    values = graph.peek(node, *GROUPS[group])
    return [value.text.strip() if isinstance(value, TextLiteral) else written_iri(value) for value in values]


def _links_and_identifiers(graph: InputGraph, node: str) -> list[str]:
    return [*_peek_texts(graph, node, "links"), *(text for _, text in read_identifiers(graph, node))]


def _file_urls(graph: InputGraph, node: str) -> list[str]:
    """Return the addresses that can only be those of a file, by their property or their suffix."""
    media_files = filter(_MEDIA_FILE.fullmatch, [written_iri(node), *_links_and_identifiers(graph, node)])
    return list(dict.fromkeys([*_peek_texts(graph, node, "addresses"), *media_files]))


def _page_urls(graph: InputGraph, node: str) -> list[str]:
    """Return the links and identifiers that are web addresses."""
    return list(filter(_WEB_ADDRESS.fullmatch, _links_and_identifiers(graph, node)))


def is_copy(graph: InputGraph, node: str, is_derived: bool, is_digital: bool) -> bool:
    """True if an instantiation is derived from another, or is a file on the web."""
    has_web_identifier = any(_WEB_ADDRESS.fullmatch(text) for _, text in read_identifiers(graph, node))
    if is_derived or _file_urls(graph, node):
        return True
    if graph.peek(node, *GROUPS["media_types"]) and _page_urls(graph, node):
        return True
    return is_digital and has_web_identifier


def read_copy(graph: InputGraph, node: str, unit: ParsedUnit, record_title: str) -> None:
    """Add a copy to the unit: as a digital copy if it has an address, and else, like a microfilm, in words."""
    urls = _file_urls(graph, node) or _page_urls(graph, node)[:1]
    title, *other_titles = read_names(graph, node) or [""]
    media_type = "; ".join(_peek_texts(graph, node, "media_types"))
    graph.take(
        node, *GROUPS["addresses"], *GROUPS["media_types"], *GROUPS["derivatives"], *GROUPS["components"]
    )
    details = [text for text in other_titles if text != title] + _describe_copy(graph, node, urls)
    if all(link in urls for link in _peek_texts(graph, node, "links")):
        graph.take(node, *GROUPS["links"])
    if title == record_title:
        title = ""
    for url in urls:
        unit.copies.append(ParsedCopy(url, title, "", media_type, "\n".join(details)))
    if not urls:
        description = "\n".join(filter(None, (title, media_type, *details)))
        unit.add("copies", description or written_iri(node) or "Instantiation")


def _describe_copy(graph: InputGraph, node: str, urls: list[str]) -> list[str]:
    """Return a line for each identifier and each RiC-O statement of a copy.

    Any other statement, such as where the master file lies, is left to the source's notes.
    """
    lines = [
        f"{kind or 'Identifier'}: {text}" for kind, text in read_identifiers(graph, node) if text not in urls
    ]
    for name in graph.properties.get(node, ()):
        if not is_rico(name) or name in _NOT_IN_DESCRIPTION:
            continue
        names_a_record = any(graph.is_a(value, *GROUPS["records"]) for value in graph.peek(node, name))
        if not names_a_record:
            label = property_label(name)
            lines += [f"{label}: {describe_value(graph, value)}" for value in graph.take(node, name)]
    return lines
