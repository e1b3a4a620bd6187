"""The files in holdings/: gzipped N-Triples, with an empty line after each block."""

import gzip
import zlib
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import BinaryIO, NamedTuple

from faszikel.core.errors import InputError
from faszikel.ontology.rdf.blocks import Block, first_subject
from faszikel.ontology.rdf.ntriples import fz, key_of, rico

SUFFIX = ".nt.gz"
_BEFORE_SHARED = "#\n"  # an empty comment, to any other reader
_CHUNK = 2**20


class TopUnit(NamedTuple):
    """A topmost unit, with what tells it from other finding aids."""

    key: str
    source_id: str
    reference: str
    title: str
    implied: bool


class SourceSummary(NamedTuple):
    """What is known of a source without reading its units."""

    key: str
    file: str
    format: str
    profile: str
    finding_aid_id: str
    overview: bool
    checksum: str  # of the loaded file and of how it was read
    tops: tuple[TopUnit, ...]
    units: int
    records: int
    states_access: bool = False
    stamp: str = ""  # changes whenever its file in holdings/ does

    @property
    def title(self) -> str:
        return self.tops[0].title if self.tops else ""

    @property
    def reference(self) -> str:
        return self.tops[0].reference if self.tops else ""


def summarise(source: Block, tops: Iterable[Block], units: int, records: int) -> SourceSummary:
    texts = (source.text(fz(name)) for name in ("file", "format", "profile", "findingAidId"))
    file, format_name, profile, finding_aid_id = texts
    found = [
        TopUnit(
            key_of(top.subject),
            top.text(fz("sourceId")),
            top.text(rico("identifier")),
            top.text(rico("title")),
            bool(top.term(fz("implied"))),
        )
        for top in tops
    ]
    overview, checksum = bool(source.term(fz("overview"))), source.text(fz("checksum"))
    key = key_of(source.subject)
    return SourceSummary(
        key, file, format_name, profile, finding_aid_id, overview, checksum, tuple(found), units, records
    )


def write_blocks(blocks: Iterable[Block], stream: BinaryIO) -> None:
    texts = (f"{b.own}{_BEFORE_SHARED}{b.shared}\n" if b.shared else f"{b.own}\n" for b in blocks)
    with gzip.GzipFile("", "wb", 1, stream, mtime=0) as packed:
        while batch := "".join(islice(texts, 500)):
            packed.write(batch.encode("utf-8"))


def damaged(path: Path, cause: object) -> InputError:
    remove = f"faszikel remove {path.name.removesuffix(SUFFIX)}"
    way_out = f"restore it from a backup, or run '{remove}' and load its source again"
    return InputError(path, f"The file is damaged ({cause}); {way_out}.")


def refuse_damaged(path: Path) -> None:
    """The checksum stands at the end, so a large file gives garbled blocks before it gives an error."""
    deque(read_blocks(path), 0)


def read_blocks(path: Path) -> Iterator[Block]:
    try:
        if not path.stat().st_size:
            raise EOFError("it is empty")  # which gzip does not mind
        with gzip.open(path, "rb") as packed:
            rest = b""
            while chunk := packed.read(_CHUNK):
                whole, _, rest = (rest + chunk).rpartition(b"\n\n")
                for text in whole.decode("utf-8").split("\n\n") if whole else ():
                    own, mark, shared = text.partition(f"\n{_BEFORE_SHARED}")
                    yield Block(first_subject(own), f"{own}\n", f"{shared}\n" if mark else "")
    except (gzip.BadGzipFile, EOFError, zlib.error, ValueError) as error:
        raise damaged(path, error) from error
    if rest:
        raise damaged(path, "it ends within a unit")
