"""Reads and writes the files in holdings/: gzipped N-Triples, with an empty line after each block."""

import gzip
import zlib
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import BinaryIO, NamedTuple

from faszikel.core.errors import InputError, describe_gzip_error
from faszikel.core.i18n import Text, tr
from faszikel.ontology.rdf.blocks import Block, PredicateSet, first_subject
from faszikel.ontology.rdf.namespaces import FZ
from faszikel.ontology.rdf.ntriples import fz, key_of, rico, text_of
from faszikel.ontology.rdf.predicates import FIELD, LABEL
from faszikel.shapes.access.headings.column_values import ColumnValues

SUFFIX = ".nt.gz"
# Separates a block's own lines from those about its entities. Any other reader takes it for an empty comment.
_SEPARATOR = "#\n"
_CHUNK_BYTES = 2**20
_LABEL_AND_FIELD = PredicateSet([LABEL, FIELD])
# About a source
MAPPING_FILE, MAPPING_TEXT, NEEDS_RELEASE = fz("mappingFile"), fz("mappingText"), fz("needsRelease")


class TopUnit(NamedTuple):
    """A topmost unit, with the values that identify its finding aid."""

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
    overview: bool  # True for a Tektonik
    checksum: str  # of the loaded file and of how it was read
    tops: tuple[TopUnit, ...]
    units: int
    records: int
    headings: tuple[tuple[str, str], ...] = ()  # of a table's columns, each with the name of its field or ""
    mapping: str = ""  # the file of the mapping with which it was read
    needs_release: bool = False  # it was loaded into a reviewed catalogue
    states_access: bool = False
    columns: tuple[ColumnValues, ...] = ()  # what its unknown columns hold
    repeats_codes: bool = False  # it is a table in which two rows have the same reference code
    content_hash: str = ""  # of its file in holdings/
    fingerprint: str = ""  # changes whenever its file in holdings/ does

    @property
    def title(self) -> str:
        return self.tops[0].title if self.tops else ""

    @property
    def reference(self) -> str:
        return self.tops[0].reference if self.tops else ""


def _headings(source: Block) -> tuple[tuple[str, str], ...]:
    values = {
        (part, predicate): text_of(term) for part, predicate, term in source.statements(_LABEL_AND_FIELD)
    }
    return tuple(
        (values.get((column, LABEL), ""), values.get((column, FIELD), "").removeprefix(FZ))
        for column in source.terms(fz("column"))
    )


def summarize_source(source: Block, tops: Iterable[Block], units: int, records: int) -> SourceSummary:
    """Make a summary from the block about the source itself, and those of its topmost units."""
    top_units = tuple(
        TopUnit(
            key=key_of(top.subject),
            source_id=top.text(fz("sourceId")),
            reference=top.text(rico("identifier")),
            title=top.text(rico("title")),
            implied=bool(top.term(fz("implied"))),
        )
        for top in tops
    )
    return SourceSummary(
        key=key_of(source.subject),
        file=source.text(fz("file")),
        format=source.text(fz("format")),
        profile=source.text(fz("profile")),
        finding_aid_id=source.text(fz("findingAidId")),
        overview=bool(source.term(fz("overview"))),
        checksum=source.text(fz("checksum")),
        tops=top_units,
        units=units,
        records=records,
        headings=_headings(source),
        mapping=source.text(MAPPING_FILE),
        needs_release=source.has(NEEDS_RELEASE),
    )


def write_blocks(blocks: Iterable[Block], stream: BinaryIO) -> None:
    texts = (
        f"{block.own}{_SEPARATOR}{block.shared}\n" if block.shared else f"{block.own}\n" for block in blocks
    )
    with gzip.GzipFile("", "wb", 1, stream, mtime=0) as compressed:
        while batch := "".join(islice(texts, 500)):
            compressed.write(batch.encode("utf-8"))


def damaged_file_error(path: Path, cause: Text) -> InputError:
    """Return the error for a damaged file in holdings/."""
    text = tr(
        "The file is damaged ({cause}); restore it from a backup, or run 'faszikel remove {key}' and load its"
        " source again.",
        cause=cause,
        key=path.name.removesuffix(SUFFIX),
    )
    return InputError(path, text)


def refuse_damaged(path: Path) -> None:
    """Read a file to its end, and raise an InputError if it is damaged.

    The checksum stands at the end, so a large file gives garbled blocks before it gives an error.
    """
    deque(read_blocks(path), 0)


def read_blocks(path: Path) -> Iterator[Block]:
    """Yield the blocks of a file. Raise an InputError if it is damaged."""
    if not path.stat().st_size:  # gzip would accept that
        raise damaged_file_error(path, tr("it is empty"))
    rest = b""
    try:
        with gzip.open(path, "rb") as compressed:
            while chunk := compressed.read(_CHUNK_BYTES):
                whole_blocks, _, rest = (rest + chunk).rpartition(b"\n\n")
                if not whole_blocks:
                    continue
                for text in whole_blocks.decode("utf-8").split("\n\n"):
                    own, separator, shared = text.partition(f"\n{_SEPARATOR}")
                    yield Block(first_subject(own), f"{own}\n", f"{shared}\n" if separator else "")
    except (gzip.BadGzipFile, EOFError, zlib.error, ValueError) as error:
        raise damaged_file_error(path, describe_gzip_error(error)) from error
    if rest:
        raise damaged_file_error(path, tr("it ends within a unit"))
