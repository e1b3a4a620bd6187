"""An index of holdings/ in the cache: each source's summary, and which source holds which unit."""

import json
import os
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import lru_cache
from hashlib import file_digest
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from faszikel.catalogue.errors import is_environment_error
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.holdings import (
    SUFFIX,
    SourceSummary,
    TopUnit,
    damaged_file_error,
    read_blocks,
    refuse_damaged,
    summarize_source,
)
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr
from faszikel.core.software import software_fingerprint
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import fz, key_of, node_iri
from faszikel.ontology.rdf.predicates import PARENT
from faszikel.shapes.access.headings.column_values import ColumnValueCollector, ColumnValues
from faszikel.shapes.access.unstated import states_access
from faszikel.shapes.profiles.loading import load_profile

_SCHEMA = """
PRAGMA journal_mode = WAL;
CREATE TABLE IF NOT EXISTS source (key TEXT PRIMARY KEY, fingerprint TEXT, profile TEXT, summary BLOB, tops BLOB);
CREATE TABLE IF NOT EXISTS unit (source TEXT, key TEXT, code TEXT);
CREATE INDEX IF NOT EXISTS unit_source ON unit (source);
CREATE INDEX IF NOT EXISTS unit_key ON unit (key);
CREATE INDEX IF NOT EXISTS unit_code ON unit (code);
"""
_CODE = fz("fullReference")


class InventoryRowBuilder:
    """Builds a source's row from its blocks, while they are being read or written."""

    def __init__(self, catalogue_folder: Path) -> None:
        self._catalogue = Catalogue(catalogue_folder)
        self._source: Block | None = None
        self._tops: list[Block] = []
        self._units: list[tuple[str, str]] = []
        self._records = 0
        self._states_access = False
        self._columns = ColumnValueCollector()

    def collect(self, blocks: Iterable[Block]) -> Iterator[Block]:
        """Yield the blocks unchanged, and note what the row needs from each."""
        for block in blocks:
            if self._source is None:
                if not block.subject.startswith(node_iri("source", "")[:-1]):
                    return
                self._source = block
                profile = load_profile(self._catalogue.locate_profile(block.text(fz("profile")) or "isadg"))
            else:
                self._units.append((key_of(block.subject), block.text(_CODE)))
                if block.is_record:
                    self._records += 1
                elif not block.term(PARENT):
                    self._tops.append(block)
                self._states_access = self._states_access or states_access(block, profile)
            self._columns.add(block)
            yield block

    def build(self, path: Path) -> "InventoryRow | None":
        """Return the row for the blocks, which `path` holds. Return None if the first block was not about a source."""
        if self._source is None:
            return None
        summary = summarize_source(self._source, self._tops, len(self._units) - self._records, self._records)
        with path.open("rb") as stream:
            content_hash = file_digest(stream, "sha256").hexdigest()
        codes = [code for _, code in self._units if code] if summary.headings else []
        summary = summary._replace(
            repeats_codes=len(set(codes)) < len(codes),
            states_access=self._states_access,
            columns=self._columns.result(),
            content_hash=content_hash,
        )
        return InventoryRow(summary, self._tops, self._units)


class InventoryRow(NamedTuple):
    """All that the inventory keeps about one source."""

    summary: SourceSummary
    tops: list[Block]
    units: list[tuple[str, str]]  # the key and the full reference code of each unit and record


def _file_fingerprint(status: os.stat_result) -> str:
    return f"{status.st_size}-{status.st_mtime_ns}"


def _pack(value: object) -> bytes:
    """Compress a value for the sake of zlib's checksum: SQLite has none, and these values affect access."""
    return zlib.compress(json.dumps(value).encode("ascii"), 1)


def _unpack(packed: bytes) -> Any:
    try:
        return json.loads(zlib.decompress(packed))
    except (zlib.error, TypeError) as error:
        raise sqlite3.DatabaseError(f"inventory: {error}") from error


@lru_cache(maxsize=2**15)  # each file of a load is compared with every source
def _unpack_summary(packed: bytes, file_fingerprint: str) -> SourceSummary:
    summary = SourceSummary(*_unpack(packed))
    return summary._replace(
        tops=tuple(TopUnit(*top) for top in summary.tops),
        headings=tuple((heading, name) for heading, name in summary.headings),
        columns=tuple(ColumnValues(*column) for column in summary.columns),
        fingerprint=f"{summary.key}-{summary.checksum}-{file_fingerprint}",
    )


class Inventory:
    """The inventory's database. With `copy`, it reads a file that `copy_to` has written."""

    def __init__(self, catalogue: Catalogue, copy: Path | None = None) -> None:
        self.catalogue = catalogue
        if copy:
            self.db = sqlite3.connect(f"file:{quote(str(copy), safe='')}?immutable=1", uri=True)
            return
        catalogue.cache.mkdir(exist_ok=True)
        # What a summary says about access depends on the software that made it.
        path = catalogue.cache / f"inventory-{software_fingerprint()}.sqlite"
        if not path.exists():
            for earlier in catalogue.cache.glob("inventory-*"):
                if not earlier.name.startswith(path.name):
                    with suppress(OSError):
                        earlier.unlink()
        self.db = sqlite3.connect(path, timeout=600)

    def copy_to(self, path: Path) -> None:
        """Write a copy that other machines can read without locks. A write-ahead log works on one machine only."""
        try:
            self.db.execute("VACUUM INTO ?", [str(path)])
        except sqlite3.OperationalError as error:
            raise FaszikelError(
                tr("{file} could not be written: {cause}.", file=path, cause=str(error))
            ) from error

    def path(self, key: str) -> Path:
        return self.catalogue.holdings / f"{key}{SUFFIX}"

    def catch_up(self) -> None:
        """Bring the inventory up to date with the new, changed and deleted files in holdings/."""
        self.db.executescript(_SCHEMA)
        known = dict(self.db.execute("SELECT key, fingerprint FROM source"))
        self.catalogue.holdings.mkdir(exist_ok=True)  # version control drops an empty folder
        with os.scandir(self.catalogue.holdings) as entries:
            files = [file for file in entries if file.name.endswith(SUFFIX) and not file.name.startswith(".")]
        for file in files:
            key = file.name.removesuffix(SUFFIX)
            try:
                status = file.stat()
                if known.pop(key, None) != _file_fingerprint(status):
                    self.put(self._read_row(key), status)
            except FileNotFoundError:
                self.drop(key)  # a writer has just removed it
        for key in known:
            self.drop(key)

    def _read_row(self, key: str) -> InventoryRow:
        builder = InventoryRowBuilder(self.catalogue.folder)
        try:
            for _ in builder.collect(read_blocks(self.path(key))):
                pass
        except Exception:
            refuse_damaged(self.path(key))
            raise
        row = builder.build(self.path(key))
        if row is None or row.summary.key != key:
            raise damaged_file_error(
                self.path(key), tr("it does not begin with the source that its name says")
            )
        return row

    def put(self, row: InventoryRow, status: os.stat_result) -> None:
        summary = row.summary
        with self.db:
            values = summary.key, _file_fingerprint(status), summary.profile, _pack(summary), _pack(row.tops)
            self.db.execute("INSERT OR REPLACE INTO source VALUES (?, ?, ?, ?, ?)", values)
            self.db.execute("DELETE FROM unit WHERE source = ?", [summary.key])
            self.db.executemany(
                "INSERT INTO unit VALUES (?, ?, ?)", [(summary.key, *unit) for unit in row.units]
            )

    def drop(self, key: str) -> None:
        with self.db:
            self.db.execute("DELETE FROM source WHERE key = ?", [key])
            self.db.execute("DELETE FROM unit WHERE source = ?", [key])

    def summaries(self) -> list[SourceSummary]:
        return [
            _unpack_summary(*row)
            for row in self.db.execute("SELECT summary, fingerprint FROM source ORDER BY key")
        ]

    def summaries_with_tops(self) -> Iterator[tuple[SourceSummary, tuple[Block, ...]]]:
        for packed, file_fingerprint, tops in self.db.execute(
            "SELECT summary, fingerprint, tops FROM source ORDER BY key"
        ):
            yield _unpack_summary(packed, file_fingerprint), tuple(Block(*top) for top in _unpack(tops))

    def fingerprints_and_profiles(self) -> list[tuple[str, str]]:
        return self.db.execute("SELECT key || fingerprint, profile FROM source ORDER BY key").fetchall()

    def holders(self, column: str, values: Iterable[str]) -> list[tuple[str, str]]:
        """Return the source's key and the unit's key for each unit whose "key" or "code" is among the values."""
        query = f"SELECT source, key FROM unit WHERE {column} IN (SELECT value FROM json_each(?))"
        return self.db.execute(query, [json.dumps(list(values))]).fetchall()

    def units_with(self, keys: Iterable[str], codes: Iterable[str]) -> list[tuple[str, str, str]]:
        """Return the source's key, the key and the code of each unit that has one of the keys or one of the codes."""
        query = (
            "SELECT source, key, code FROM unit WHERE key IN (SELECT value FROM json_each(?))"
            " OR code IN (SELECT value FROM json_each(?) WHERE value != '')"
        )
        return self.db.execute(query, [json.dumps(list(keys)), json.dumps(list(codes))]).fetchall()

    def find_units(self, name: str) -> list[tuple[str, str, str]]:
        """Return, like `units_with`, each unit that has `name` as its IRI, key or full reference code."""
        codes = [name, f"{name} (Gesperrt)", f"{name} (Nicht bestellbar)"]
        units = self.units_with([key_of(name)], ()) or self.units_with((), codes)
        if not units:
            raise FaszikelError(
                tr(
                    "There is no unit '{name}'. Give its IRI, or its reference code with that of its fonds.",
                    name=name,
                )
            )
        return units

    def sources_sharing_codes(self, keys: Iterable[str]) -> set[str]:
        """Return each of these sources that has a code with a letter in common with another source, and that other."""
        query = (
            "SELECT DISTINCT own.source, other.source FROM unit own JOIN unit other ON other.code = own.code"
            " WHERE own.source IN (SELECT value FROM json_each(?)) AND own.code GLOB '*[A-Za-z]*'"
            " AND other.source != own.source"
        )
        return {key for pair in self.db.execute(query, [json.dumps(list(keys))]) for key in pair}

    def find_source(self, name: str) -> SourceSummary:
        """Return the one source with this key, reference code or file name, or else whose key begins so."""
        summaries = self.summaries()
        matches = [
            summary
            for summary in summaries
            if name and name in (summary.key, summary.reference, summary.file, Path(summary.file).name)
        ]
        if not matches and len(name) >= 4:
            matches = [summary for summary in summaries if summary.key.startswith(name)]
        if not matches:
            raise FaszikelError(tr("There is no source '{name}'. 'faszikel list' shows the keys.", name=name))
        if len(matches) > 1:
            raise FaszikelError(
                tr("Several sources fit '{name}'. 'faszikel list' shows the keys.", name=name)
            )
        return matches[0]


def discard_inventory(catalogue: Catalogue) -> None:
    """Delete the inventory. It is made anew when it is next opened."""
    for path in sorted(catalogue.cache.glob("inventory-*"), reverse=True):  # no log may outlive its database
        path.unlink(missing_ok=True)


@contextmanager
def open_inventory(catalogue: Catalogue, catch_up: bool = True) -> Iterator[Inventory]:
    """Open the inventory and bring it up to date. A damaged inventory is made anew."""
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
