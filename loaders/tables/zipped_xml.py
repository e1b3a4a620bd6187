"""Streams the parts of a zipped workbook, which are the XML files in it."""

from collections.abc import Iterator
from zipfile import ZipFile

from lxml import etree


def iter_elements(package: ZipFile, part: str, *names: str) -> Iterator[tuple[str, etree._Element]]:
    """Yield the local name and the whole element, for each element of a part that has one of these names.

    To save memory, an element is emptied as soon as the next one is asked for.
    """
    with package.open(part) as stream:
        tags = [f"{{*}}{name}" for name in names]
        for _, element in etree.iterparse(
            stream, tag=tags, resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
        ):
            yield element.tag.rpartition("}")[2], element
            element.clear()
