"""Reads one file, and writes its blocks to a temporary file in holdings/.

Nothing else changes, so any process can do this. `load.py` then renames the temporary file.
"""

import os
from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from hashlib import blake2b
from pathlib import Path

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.holdings import (
    MAPPING_FILE,
    MAPPING_TEXT,
    NEEDS_RELEASE,
    SourceSummary,
    read_blocks,
    write_blocks,
)
from faszikel.catalogue.inventory import Inventory, InventoryRow, InventoryRowBuilder
from faszikel.catalogue.loading.diff import SourceDiff
from faszikel.catalogue.loading.reload_matching import MANY_UNITS, find_replaced_source, read_previous_units
from faszikel.core.atomic_write import replace_file
from faszikel.core.errors import InputError
from faszikel.core.i18n import Text, tr, tr_plural
from faszikel.core.parallel import without_garbage_collection
from faszikel.core.text_files import read_text
from faszikel.loaders.files import InputFile
from faszikel.loaders.formats import read_source
from faszikel.loaders.graph.keys import PreviousUnit, assign_keys, derive_source_key
from faszikel.loaders.graph.units import build_source_blocks
from faszikel.loaders.model import ParsedSource, ReadOptions
from faszikel.loaders.notices import about_file, reading_notices
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import TRUE, fz, literal

STAGED_SUFFIX = ".draft"


@dataclass(frozen=True)
class LoadTask:
    """One file to load."""

    catalogue: Path
    file: InputFile
    name: str  # of the file, as the holdings record it
    checksum: str
    options: ReadOptions
    mapping_name: str = ""  # of the mapping's file, as the holdings record it
    needs_release: bool = False  # whether the catalogue is a reviewed one
    replaces: str | None = None  # the key of a source; "" for none at all; None to find out
    excluded: frozenset[str] = frozenset()  # sources that other files of the same load stand for
    inventory: Path | None = None  # a copy to read in place of the catalogue's


@dataclass
class StagedSource:
    """A source that has been written to a temporary file, and is not yet part of the catalogue."""

    path: Path
    row: InventoryRow
    is_new: bool
    changes: SourceDiff
    notices: list[Text] = field(default_factory=list)
    has_key_conflicts: bool = False  # another source held the key of one of its units

    @property
    def summary(self) -> SourceSummary:
        return self.row.summary


def compute_checksum(file: InputFile, reading_fingerprint: str) -> str:
    """Return a hash of a file's bytes and of the way in which it is read."""
    digest = blake2b(reading_fingerprint.encode("utf-8"), digest_size=16)
    if file.batch:
        digest.update(file.batch.checksum.encode("ascii"))
    with file.open() as stream:
        while chunk := stream.read(2**20):
            digest.update(chunk)
    return digest.hexdigest()


def find_conflicting_keys(
    unit_keys: list[str],
    source_key: str,
    is_tektonik: bool,
    inventory: Inventory,
    stored: Mapping[str, SourceSummary],
) -> set[str]:
    """Return those of a source's unit keys that another source holds. The topmost unit's key comes first."""

    def is_fonds_and_its_entry(key: str, other: SourceSummary | None) -> bool:
        """A fonds may share its key with its entry in a Tektonik."""
        if other is None or other.overview == is_tektonik:
            return False
        if other.overview:
            return key == unit_keys[0]
        return any(key == top.key for top in other.tops)

    return {
        key
        for holder, key in inventory.holders("key", unit_keys)
        if holder != source_key and not is_fonds_and_its_entry(key, stored.get(holder))
    }


def _assign_free_keys(
    source: ParsedSource,
    previous: list[PreviousUnit],
    inventory: Inventory,
    stored: Mapping[str, SourceSummary],
) -> set[str]:
    """Give each unit a key that no other source holds. Return the keys that had to be avoided."""
    stated_keys = [unit.key for unit in source.units]
    avoided: set[str] = set()
    while True:
        assign_keys(source, previous, avoided)
        unit_keys = [unit.key for unit in source.units]
        conflicting = find_conflicting_keys(unit_keys, source.key, source.overview, inventory, stored)
        if not conflicting:
            return avoided
        avoided |= conflicting
        for unit, key in zip(source.units, stated_keys, strict=True):
            unit.key = key


def _blocks_to_store(source: ParsedSource, task: LoadTask, needs_release: bool) -> Iterator[Block]:
    """Yield the source's blocks. The first also says how the source was loaded."""
    blocks = build_source_blocks(source, task.options)
    facts = [(fz("checksum"), literal(task.checksum))]
    if task.options.mapping and source.columns:
        mapping_text = read_text(task.options.mapping, allow_utf16=True)
        facts += [(MAPPING_FILE, literal(task.mapping_name)), (MAPPING_TEXT, literal(mapping_text))]
    if needs_release:
        facts.append((NEEDS_RELEASE, TRUE))
    yield next(blocks).with_values(facts)
    yield from blocks


def _refuse_extract(task: LoadTask, replaced: SourceSummary, previous_units: int, removed: int) -> None:
    """Refuse a file under another name that lacks most of the source that it would replace.

    It is most likely an extract, such as a public export, and loading it would lose the other units.
    """
    was_guessed = task.replaces is None and replaced.file != task.name
    if was_guessed and removed >= max(MANY_UNITS, previous_units / 2):
        cause = tr(
            "It seems to be a new version of {file}, but lacks {count:,} of its units."
            " Load it with --replace {key} if it is, or with --new to keep both.",
            file=replaced.file,
            count=removed,
            key=replaced.key,
        )
        raise InputError(task.file.name, cause)


def _stage(task: LoadTask, inventory: Inventory) -> StagedSource:
    source = read_source(task.file, task.options)
    notices = list(reading_notices(source))
    source.file = task.name
    stored = {summary.key: summary for summary in inventory.summaries()}
    replaced = task.replaces
    if replaced is None:
        replaced = find_replaced_source(source, inventory, stored.values(), task.excluded)
    source.key = replaced or derive_source_key(source)
    while not replaced and source.key in stored:
        source.key = make_key(source.key, "another")
    previous = read_previous_units(inventory, replaced) if replaced else []
    avoided_keys = _assign_free_keys(source, previous, inventory, stored)
    if avoided_keys:
        notice = tr_plural(
            "{count:,} of its units has the id of a unit in another source, and was given an IRI of its own.",
            "{count:,} of its units have the id of a unit in another source, and were given IRIs of their own.",
            len(avoided_keys),
        )
        notices.append(about_file(task.file.name, notice))

    needs_release = task.needs_release or bool(replaced and stored[replaced].needs_release)
    row_builder, changes = InventoryRowBuilder(task.catalogue), SourceDiff()
    previous_blocks = read_blocks(inventory.path(replaced)) if replaced else ()
    blocks = row_builder.collect(
        changes.compare(_blocks_to_store(source, task, needs_release), previous_blocks)
    )
    path = inventory.catalogue.holdings / f".{os.urandom(8).hex()}{STAGED_SUFFIX}"
    with replace_file(path) as stream:
        write_blocks(blocks, stream)
    if replaced:
        # `load` deletes the staged file of a source that is refused.
        _refuse_extract(task, stored[replaced], len(previous), changes.counts["removed"])
    row = row_builder.build(path)
    assert row is not None
    return StagedSource(path, row, not replaced, changes, notices, bool(avoided_keys))


def stage_source(task: LoadTask) -> StagedSource | InputError:
    """Stage one file. An error in the file is returned, so that the other files of the load go on."""
    try:
        inventory = Inventory(Catalogue(task.catalogue), task.inventory)
        with closing(inventory.db), without_garbage_collection():
            return _stage(task, inventory)
    except InputError as error:
        return error
