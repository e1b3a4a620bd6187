"""Reads one file into a draft of its holdings. It changes nothing else, so that any process can do it."""

import os
from contextlib import closing
from dataclasses import dataclass, field
from hashlib import blake2b
from itertools import chain
from pathlib import Path

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.holdings import SourceSummary, read_blocks, write_blocks
from faszikel.catalogue.inventory import Inventory, InventoryRow, InventoryRowBuilder
from faszikel.catalogue.loading.diff import SourceDiff
from faszikel.catalogue.loading.reload_matching import find_former, former_units
from faszikel.core.atomic_write import replace_file
from faszikel.core.errors import InputError
from faszikel.core.i18n import Text
from faszikel.core.parallel import without_garbage_collection
from faszikel.loaders.files import InputFile
from faszikel.loaders.formats import read_source
from faszikel.loaders.graph.keys import PreviousUnit, assign_keys, derive_source_key
from faszikel.loaders.graph.units import source_blocks
from faszikel.loaders.model import ParsedSource, ReadOptions
from faszikel.loaders.notices import about_file, reading_notices
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.ntriples import fz, literal

DRAFT = ".draft"
_MANY = 20


@dataclass(frozen=True)
class LoadTask:
    """One file to load."""

    catalogue: Path
    file: InputFile
    name: str  # as the holdings record it
    checksum: str
    options: ReadOptions
    replaces: str | None = None  # the key of a source; "" for none at all; None to find out
    barred: frozenset[str] = frozenset()  # sources that other files of the same load stand for
    inventory: Path | None = None  # a copy to read in place of the catalogue's


@dataclass
class StagedSource:
    path: Path
    entry: InventoryRow
    is_new: bool
    changes: SourceDiff
    notices: list[Text] = field(default_factory=list)
    displaced: bool = False  # whether another source held the key of one of its units


def checksum(file: InputFile, how: str) -> str:
    """Of a file's bytes, and of `how` it is read."""
    digest = blake2b(how.encode("utf-8"), digest_size=16)
    if file.batch:
        digest.update(file.batch.checksum.encode("ascii"))
    with file.open() as stream:
        while chunk := stream.read(2**20):
            digest.update(chunk)
    return digest.hexdigest()


def foreign_keys(
    keys: list[str], own: str, overview: bool, inventory: Inventory, known: dict[str, SourceSummary]
) -> set[str]:
    """Those of the keys that another source holds. A fonds may share its key with its entry in an overview."""
    return {
        key
        for holder, key in inventory.holders("key", keys)
        if holder != own
        and not (
            (other := known.get(holder))
            and other.overview != overview
            and (key == keys[0] if other.overview else any(key == top.key for top in other.tops))
        )
    }


def _give_keys(
    source: ParsedSource, former: list[PreviousUnit], inventory: Inventory, known: dict[str, SourceSummary]
) -> set[str]:
    """Returns the keys that units could not have, because another source holds them."""
    stated = [unit.key for unit in source.units]
    taken: set[str] = set()
    while True:
        assign_keys(source, former, taken)
        found = foreign_keys(
            [unit.key for unit in source.units], source.key, source.overview, inventory, known
        )
        if not found:
            return taken
        taken |= found
        for unit, key in zip(source.units, stated, strict=True):
            unit.key = key


def _drafted(order: LoadTask, inventory: Inventory) -> StagedSource:
    source = read_source(order.file, order.options)
    notices = list(reading_notices(source))
    source.file = order.name
    known = {summary.key: summary for summary in inventory.summaries()}
    replaced = (
        find_former(source, inventory, list(known.values()), order.barred)
        if order.replaces is None
        else order.replaces
    )
    source.key = replaced or derive_source_key(source)
    while not replaced and source.key in known:
        source.key = make_key(source.key, "another")
    former = former_units(inventory, replaced) if replaced else []
    if taken := _give_keys(source, former, inventory, known):
        notices.append(
            about_file(
                order.file.name,
                f"{len(taken):,} of its units have the id of a unit in another source,"
                " and were given IRIs of their own.",
            )
        )
    blocks = source_blocks(source, order.options)
    first = next(blocks)
    first = first.with_values([(fz("checksum"), literal(order.checksum))])
    survey, changes = InventoryRowBuilder(order.catalogue), SourceDiff()
    before = read_blocks(inventory.path(replaced)) if replaced else ()
    path = inventory.catalogue.holdings / f".{os.urandom(8).hex()}{DRAFT}"
    with replace_file(path) as stream:
        write_blocks(survey.passing(changes.passing(chain([first], blocks), before)), stream)
    entry = survey.entry()
    assert entry is not None
    removed = changes.counts["removed"]
    # Most likely an extract, such as a public export, whose loading would lose the rest.
    if (
        replaced
        and order.replaces is None
        and known[replaced].file != order.name
        and removed >= max(_MANY, len(former) / 2)
    ):
        path.unlink()
        raise InputError(
            order.file.name,
            f"It seems to be a new version of {known[replaced].file}, but lacks {removed:,} of its units. Load it with"
            f" --replace {replaced} if it is, or with --new to keep both.",
        )
    return StagedSource(path, entry, not replaced, changes, notices, bool(taken))


def make_draft(order: LoadTask) -> StagedSource | InputError:
    try:
        inventory = Inventory(Catalogue(order.catalogue), order.inventory)
        with closing(inventory.db), without_garbage_collection():
            return _drafted(order, inventory)
    except InputError as error:
        return error
