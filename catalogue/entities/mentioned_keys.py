"""Which nodes a source names, so that a decision remakes only the shares of the sources that it concerns."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from faszikel.catalogue.entities.from_fields import names_bodies
from faszikel.core.atomic_write import read_with_checksum, write_with_checksum
from faszikel.core.errors import FaszikelError
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.entity_lines import find_entity_keys

ANY = "*"  # for a source whose prose names further nodes, and other ones for each audience


def named_keys(path: Path, stamp: str, read: Callable[[], Iterable[Block]]) -> set[str]:
    """`path` keeps them for as long as the source has that stamp."""
    with suppress(OSError, ValueError):
        return set(read_with_checksum(path, stamp.encode()).decode().split())
    found: set[str] = set()
    for block in read():
        found.update(find_entity_keys(block.own + block.shared if block.is_record else block.shared))
        if names_bodies(block):
            found.add(ANY)
    with suppress(FaszikelError):
        write_with_checksum(path, " ".join(sorted(found)).encode(), stamp.encode())
    return found
