"""Which nodes a source names, so that a decision remakes only the shares of the sources that it concerns."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from faszikel.ontology.blocks import Block
from faszikel.ontology.disk import replacing
from faszikel.ontology.errors import FaszikelError
from faszikel.sparql.entities.lines import node_keys
from faszikel.sparql.entities.prose import names_bodies

ANY = "*"  # for a source whose prose names further nodes, and other ones for each audience


def named_keys(path: Path, stamp: str, read: Callable[[], Iterable[Block]]) -> set[str]:
    """`path` keeps them for as long as the source has that stamp."""
    with suppress(OSError, UnicodeError):
        known, _, keys = path.read_text(encoding="utf-8").partition("\n")
        if known == stamp and keys.endswith("\n"):
            return set(keys.split())
    found: set[str] = set()
    for block in read():
        found.update(node_keys(block.own + block.shared if block.is_record else block.shared))
        if names_bodies(block):
            found.add(ANY)
    with suppress(FaszikelError), replacing(path) as stream:
        stream.write(f"{stamp}\n{' '.join(sorted(found))}\n".encode())
    return found
