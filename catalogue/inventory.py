"""An index of holdings/ in the cache: each source's summary, and which source holds which unit."""

import json
import os
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from faszikel.catalogue.errors import is_environment_error
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.holdings import (
    SUFFIX,
    SourceSummary,
    TopUnit,
    damaged,
    read_blocks,
    refuse_damaged,
    summarise,
)
from faszikel.core.errors import FaszikelError
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import fz, key_of, node
from faszikel.ontology.rdf.predicates import PARENT
from faszikel.shapes.access.derived_facts import states_access
from faszikel.shapes.profiles.loading import load_profile

_FILE = "inventory-2.sqlite"
_SCHEMA = """
PRAGMA journal_mode = WAL;
CREATE TABLE IF NOT EXISTS source (key TEXT PRIMARY KEY, stamp TEXT, profile TEXT, summary BLOB, tops BLOB);
CREATE TABLE IF NOT EXISTS unit (source TEXT, key TEXT, code TEXT);
CREATE INDEX IF NOT EXISTS unit_source ON unit (source);
CREATE INDEX IF NOT EXISTS unit_key ON unit (key);
CREATE INDEX IF NOT EXISTS unit_code ON unit (code);
"""
_CODE = fz("fullReference")


class InventoryRowBuilder:
    """Gathers a source's entry from its blocks as they pass."""

    def __init__(self, catalogue_folder: Path) -> None:
        self._catalogue = Catalogue(catalogue_folder)
        self._source: Block | None = None
        self._tops: list[Block] = []
        self._units: list[tuple[str, str]] = []
        self._records = 0
        self._states = False

    def passing(self, blocks: Iterable[Block]) -> Iterator[Block]:
        for block in blocks:
            if self._source is None:
                self._source = block
                profile = load_profile(self._catalogue.locate_profile(block.text(fz("profile")) or "isadg"))
            else:
                self._units.append((key_of(block.subject), block.text(_CODE)))
                if block.is_record:
                    self._records += 1
                elif not block.term(PARENT):
                    self._tops.append(block)
                self._states = self._states or states_access(block, profile)
            yield block

    def entry(self) -> "InventoryRow | None":
        if self._source is None or not self._source.subject.startswith(node("source", "")[:-1]):
            return None
        summary = summarise(self._source, self._tops, len(self._units) - self._records, self._records)
        return InventoryRow(summary._replace(states_access=self._states), self._tops, self._units)


class InventoryRow(NamedTuple):
    summary: SourceSummary
    tops: list[Block]
    units: list[tuple[str, str]]  # the key and the full reference code of each unit and record


def _stamp(status: os.stat_result) -> str:
    return f"{status.st_size}-{status.st_mtime_ns}"


def _packed(value: object) -> bytes:
    """For the checksum: SQLite has none, and these values bear on access."""
    return zlib.compress(json.dumps(value).encode("ascii"), 1)


def _unpacked(packed: bytes) -> Any:
    try:
        return json.loads(zlib.decompress(packed))
    except (zlib.error, TypeError) as error:
        raise sqlite3.DatabaseError(f"{_FILE}: {error}") from error


@lru_cache(maxsize=2**15)  # each file of a load is compared with every source
def _summary(packed: bytes, stamp: str) -> SourceSummary:
    summary = SourceSummary(*_unpacked(packed))
    return summary._replace(
        tops=tuple(TopUnit(*top) for top in summary.tops), stamp=f"{summary.key}-{summary.checksum}-{stamp}"
    )


class Inventory:
    def __init__(self, catalogue: Catalogue, copy: Path | None = None) -> None:
        self.catalogue = catalogue
        if copy:
            self.db = sqlite3.connect(f"file:{quote(str(copy), safe='')}?immutable=1", uri=True)
            return
        catalogue.cache.mkdir(exist_ok=True)
        self.db = sqlite3.connect(catalogue.cache / _FILE, timeout=600)

    def copy_to(self, path: Path) -> None:
        """For other machines to read, without locks: a write-ahead log works on one machine only."""
        try:
            self.db.execute("VACUUM INTO ?", [str(path)])
        except sqlite3.OperationalError as error:
            raise FaszikelError(f"{path} could not be written: {error}.") from error

    def path(self, key: str) -> Path:
        return self.catalogue.holdings / f"{key}{SUFFIX}"

    def catch_up(self) -> None:
        """Reads each file in holdings/ that it does not know as it is."""
        self.db.executescript(_SCHEMA)
        known = dict(self.db.execute("SELECT key, stamp FROM source"))
        self.catalogue.holdings.mkdir(exist_ok=True)  # version control drops an empty folder
        with os.scandir(self.catalogue.holdings) as entries:
            files = [file for file in entries if file.name.endswith(SUFFIX) and not file.name.startswith(".")]
        for file in files:
            key = file.name.removesuffix(SUFFIX)
            try:
                status = file.stat()
                if known.pop(key, None) != _stamp(status):
                    self.put(self._surveyed(key), status)
            except FileNotFoundError:
                self.drop(key)  # a writer has just removed it
        for key in known:
            self.drop(key)

    def _surveyed(self, key: str) -> InventoryRow:
        survey = InventoryRowBuilder(self.catalogue.folder)
        try:
            for _ in survey.passing(read_blocks(self.path(key))):
                pass
        except Exception:
            refuse_damaged(self.path(key))
            raise
        entry = survey.entry()
        if entry is None or entry.summary.key != key:
            raise damaged(self.path(key), "it does not begin with the source that its name says")
        return entry

    def put(self, entry: InventoryRow, status: os.stat_result) -> None:
        summary = entry.summary
        with self.db:
            row = summary.key, _stamp(status), summary.profile, _packed(summary), _packed(entry.tops)
            self.db.execute("INSERT OR REPLACE INTO source VALUES (?, ?, ?, ?, ?)", row)
            self.db.execute("DELETE FROM unit WHERE source = ?", [summary.key])
            self.db.executemany(
                "INSERT INTO unit VALUES (?, ?, ?)", [(summary.key, *unit) for unit in entry.units]
            )

    def drop(self, key: str) -> None:
        with self.db:
            self.db.execute("DELETE FROM source WHERE key = ?", [key])
            self.db.execute("DELETE FROM unit WHERE source = ?", [key])

    def summaries(self) -> list[SourceSummary]:
        return [_summary(*row) for row in self.db.execute("SELECT summary, stamp FROM source ORDER BY key")]

    def summaries_with_tops(self) -> Iterator[tuple[SourceSummary, tuple[Block, ...]]]:
        for packed, stamp, tops in self.db.execute("SELECT summary, stamp, tops FROM source ORDER BY key"):
            yield _summary(packed, stamp), tuple(Block(*top) for top in _unpacked(tops))

    def stamps_and_profiles(self) -> list[tuple[str, str]]:
        return self.db.execute("SELECT key || stamp, profile FROM source ORDER BY key").fetchall()

    def holders(self, column: str, values: Iterable[str]) -> list[tuple[str, str]]:
        """The source and the key of each unit whose "key" or "code" is among the values."""
        query = f"SELECT source, key FROM unit WHERE {column} IN (SELECT value FROM json_each(?))"
        return self.db.execute(query, [json.dumps(list(values))]).fetchall()

    def find_source(self, named: str) -> SourceSummary:
        """By its key or the beginning of it, its reference code, or its file's name."""
        summaries = self.summaries()
        exact = [s for s in summaries if named and named in (s.key, s.reference, s.file, Path(s.file).name)]
        found = exact or [
            summary for summary in summaries if len(named) >= 4 and summary.key.startswith(named)
        ]
        if len(found) != 1:
            problem = f"Several sources fit '{named}'" if found else f"There is no source '{named}'"
            raise FaszikelError(f"{problem}. 'faszikel list' shows the keys.")
        return found[0]


def discard_inventory(catalogue: Catalogue) -> None:
    """It is made anew when it is next opened."""
    for path in sorted(catalogue.cache.glob("inventory-*"), reverse=True):  # no log may outlive its database
        path.unlink(missing_ok=True)


@contextmanager
def open_inventory(catalogue: Catalogue, catch_up: bool = True) -> Iterator[Inventory]:
    inventory = Inventory(catalogue)
    try:
        if catch_up:
            inventory.catch_up()
    except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
        inventory.db.close()
        if isinstance(error, sqlite3.Error) and is_environment_error(error):
            raise
        discard_inventory(catalogue)
        inventory = Inventory(catalogue)
        inventory.catch_up()
    try:
        with closing(inventory.db):
            yield inventory
    except sqlite3.DatabaseError as error:
        if not is_environment_error(error):
            discard_inventory(catalogue)
        raise
