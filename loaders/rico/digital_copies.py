"""Instantiations that are copies of a record, rather than the record as the archive holds it."""

import re

from faszikel.loaders.model import ParsedCopy, ParsedUnit
from faszikel.loaders.rico.graph import InputGraph, TextLiteral
from faszikel.loaders.rico.node_text import address, identifiers, names, told
from faszikel.loaders.rico.terms import GROUPS, is_rico, label

_MEDIA_FILE = re.compile(
    r".*\.(?:jpe?g|jp2|png|gif|tiff?|webp|pdf|mp[34]|wav|ogg|webm)|.*/manifest(?:\.json)?", re.I
)
_WEB_ADDRESS = re.compile(r"https?://\S+")
_NOT_TOLD = frozenset(
    [*GROUPS["names"], *GROUPS["identifiers"], *GROUPS["derivatives"], *GROUPS["components"]]
) | {"location", "hasOrHadLocation", "hasOrHadPhysicalLocation"}


def _texts(graph: InputGraph, node: str, group: str) -> list[str]:
    values = graph.peek(node, *GROUPS[group])
    return [value.text.strip() if isinstance(value, TextLiteral) else address(value) for value in values]


def _addresses(graph: InputGraph, node: str) -> list[str]:
    """Those that can only be the address of a file."""
    others = [address(node), *_texts(graph, node, "links"), *(text for _, text in identifiers(graph, node))]
    return list(dict.fromkeys([*_texts(graph, node, "addresses"), *filter(_MEDIA_FILE.fullmatch, others)]))


def _pages(graph: InputGraph, node: str) -> list[str]:
    stated = [*_texts(graph, node, "links"), *(text for _, text in identifiers(graph, node))]
    return list(filter(_WEB_ADDRESS.fullmatch, stated))


def is_copy(graph: InputGraph, node: str, derived: bool, digital: bool) -> bool:
    has_format = bool(graph.peek(node, *GROUPS["media_types"]))
    on_the_web = any(_WEB_ADDRESS.fullmatch(text) for _, text in identifiers(graph, node))
    return (
        derived
        or bool(_addresses(graph, node) or (has_format and _pages(graph, node)))
        or (digital and on_the_web)
    )


def read_copy(graph: InputGraph, node: str, unit: ParsedUnit, title_of_record: str) -> None:
    """One with an address is a digital copy. One without, such as a microfilm, is told of in words."""
    urls = _addresses(graph, node) or _pages(graph, node)[:1]
    title, *other_names = [text for text, _ in names(graph, node)] or [""]
    media_type = "; ".join(_texts(graph, node, "media_types"))
    graph.take(
        node, *GROUPS["addresses"], *GROUPS["media_types"], *GROUPS["derivatives"], *GROUPS["components"]
    )
    said = [text for text in other_names if text != title]
    said += [f"{kind or 'Identifier'}: {text}" for kind, text in identifiers(graph, node) if text not in urls]
    # What else a producer says of a copy, such as where its master lies, is left to the source's notes.
    for name in [name for name in graph.said.get(node, ()) if is_rico(name) and name not in _NOT_TOLD]:
        values = [value for value in graph.peek(node, name) if not graph.is_a(value, *GROUPS["records"])]
        if values == graph.peek(node, name):
            said += [f"{label(name)}: {told(graph, value)}" for value in graph.take(node, name)]
    if all(link in urls for link in _texts(graph, node, "links")):
        graph.take(node, *GROUPS["links"])
    title = "" if title == title_of_record else title
    for url in urls:
        unit.copies.append(ParsedCopy(url, title, "", media_type, "\n".join(said)))
    if not urls:
        unit.add(
            "copies", "\n".join(filter(None, (title, media_type, *said))) or address(node) or "Instantiation"
        )
