"""Streams the XML parts of a zipped workbook."""

from collections.abc import Iterator
from zipfile import ZipFile

from lxml import etree


def elements(package: ZipFile, part: str, *names: str) -> Iterator[tuple[str, etree._Element]]:
    """Each element of these local names, whole, with its name. It is emptied once the next is asked for."""
    with package.open(part) as stream:
        tags = [f"{{*}}{name}" for name in names]
        for _, element in etree.iterparse(
            stream, tag=tags, resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
        ):
            yield element.tag.rpartition("}")[2], element
            element.clear()
