"""Finds the entities that a source mentions. After a decision, only the sources that it concerns are read again."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from faszikel.catalogue.entities.from_fields import describes_body
from faszikel.core.atomic_write import read_with_checksum, write_with_checksum
from faszikel.core.errors import FaszikelError
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.entity_lines import find_entity_keys

# Stands for the entities that are read from the text of a field. They differ from one audience to another.
ANY_KEY = "*"


def read_mentioned_keys(
    cache_file: Path, source_fingerprint: str, read_blocks: Callable[[], Iterable[Block]]
) -> set[str]:
    """Return the keys of the entities in a source. They are cached for as long as its fingerprint is the same."""
    with suppress(OSError, ValueError):
        return set(read_with_checksum(cache_file, source_fingerprint.encode()).decode().split())
    keys: set[str] = set()
    for block in read_blocks():
        keys.update(find_entity_keys(block.own + block.shared if block.is_record else block.shared))
        if describes_body(block):
            keys.add(ANY_KEY)
    with suppress(FaszikelError):
        write_with_checksum(cache_file, " ".join(sorted(keys)).encode(), source_fingerprint.encode())
    return keys
