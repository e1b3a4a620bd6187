"""The local index of GND records, which `gnd import` fills."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache

from faszikel.authority.gnd.database import open_database
from faszikel.authority.gnd.index_keys import (
    KEYS_VERSION,
    PERSONAL_KINDS,
    IndexLookup,
    estimate_active_year,
    make_lookups,
    make_loose_lookups,
    make_record_keys,
    strip_doubt_and_dates,
)
from faszikel.authority.gnd.search_name import SearchName
from faszikel.authority.gnd.settings import read_gnd_settings
from faszikel.authority.gnd.sources import FoundRecords
from faszikel.catalogue.folder import Catalogue
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr
from faszikel.ontology.gnd_records import GndRecord, record_from_json
from faszikel.ontology.names.bodies import body_words, distinctive_words
from faszikel.ontology.names.places import read_place

# Keys that a changed record no longer has stay behind. They only bring a candidate that scoring drops.
# The column `prime` holds `estimate_active_year`, and `said` holds the words of all of a record's names.
_SCHEMA = """
PRAGMA cache_size = -64000;
PRAGMA temp_store = FILE;
CREATE TABLE IF NOT EXISTS records (number INTEGER PRIMARY KEY, id TEXT UNIQUE, record TEXT);
CREATE TABLE IF NOT EXISTS merged (id TEXT PRIMARY KEY, present TEXT) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS keys (key TEXT, number INTEGER, prime INTEGER, PRIMARY KEY (key, number)) WITHOUT ROWID;
CREATE VIRTUAL TABLE IF NOT EXISTS words USING fts5 (said, number UNINDEXED, detail = none, tokenize = ascii);
"""
_UPSERT = """INSERT INTO records (id, record) VALUES (?, ?)
    ON CONFLICT (id) DO UPDATE SET record = excluded.record WHERE record != excluded.record RETURNING number"""
_BY_KEY = """SELECT number FROM (SELECT * FROM keys WHERE key BETWEEN ? AND ? LIMIT 3000) WHERE key GLOB ?
    ORDER BY CASE prime WHEN 0 THEN 60 ELSE abs(prime - ?) END LIMIT ?"""
_BY_WORDS = (
    "SELECT number FROM (SELECT * FROM words WHERE words MATCH ? LIMIT 200) ORDER BY length(said) LIMIT ?"
)
_MAX_RIVALS = 150
_MAX_NAMESAKES = 20
_MAX_SIMILAR = 10
_KINDS_WITHOUT_KEYS = ("Name", "Work")


class GndIndex:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._record_by_number = lru_cache(maxsize=20_000)(self._read_record)

    @property
    def is_empty(self) -> bool:
        return not self._db.execute("SELECT 1 FROM records LIMIT 1").fetchone()

    def add(self, records: Iterable[GndRecord]) -> int:
        """Add or replace the records, and return their number. After an error, none is added."""
        db, count = self._db, 0
        # Sorting the keys first is many times faster than inserting them as they come.
        db.execute("CREATE TEMP TABLE IF NOT EXISTS unsorted (key TEXT, number INTEGER, prime INTEGER)")
        with db:
            for record in records:
                count += 1
                for (number,) in db.execute(_UPSERT, [record.id, record.as_json()]).fetchall():
                    self._add_keys(record, number)
            db.execute("INSERT OR REPLACE INTO keys SELECT * FROM unsorted ORDER BY key, number")
            db.execute("DELETE FROM unsorted")
        self._record_by_number.cache_clear()
        return count

    def _add_keys(self, record: GndRecord, number: int) -> None:
        for former in record.former_ids:
            self._db.execute("REPLACE INTO merged VALUES (?, ?)", [former, record.id])
        if record.kind in _KINDS_WITHOUT_KEYS:
            return
        active_year = estimate_active_year(record)
        rows = [(key, number, active_year) for key in make_record_keys(record)]
        self._db.executemany("INSERT INTO unsorted VALUES (?, ?, ?)", rows)
        if record.kind not in PERSONAL_KINDS:
            words = frozenset().union(*map(body_words, (record.name, *record.variants)))
            self._db.execute("INSERT INTO words VALUES (?, ?)", [" ".join(words), number])

    def _follow_merges(self, gnd_id: str) -> list[str]:
        """Return the id, and then each id into which it has been merged in turn."""
        chain = [gnd_id]
        while row := self._db.execute("SELECT present FROM merged WHERE id = ?", [chain[-1]]).fetchone():
            (next_id,) = row
            if next_id in chain:
                break
            chain.append(next_id)
        return chain

    def record(self, gnd_id: str) -> GndRecord | None:
        *former_ids, present_id = self._follow_merges(gnd_id)
        row = self._db.execute("SELECT record FROM records WHERE id = ?", [present_id]).fetchone()
        if row is None:
            return None
        record = record_from_json(json.loads(row[0]))
        return record._replace(former_ids=tuple(dict.fromkeys([*record.former_ids, *former_ids])))

    def _read_record(self, number: int) -> GndRecord | None:
        query = "SELECT id, record, id IN (SELECT id FROM merged) FROM records WHERE number = ?"
        gnd_id, text, is_merged = self._db.execute(query, [number]).fetchone()
        return self.record(gnd_id) if is_merged else record_from_json(json.loads(text))

    def _find_by_key(self, lookup: IndexLookup, year: int, limit: int) -> list[int]:
        """Return the numbers of the records under a key. Those who were active nearest to the year come first."""
        last_key = f"{lookup.key}\U0010ffff" if lookup.is_prefix else lookup.key
        rows = self._db.execute(_BY_KEY, [lookup.key, last_key, f"*{lookup.ending}", year, limit])
        return [number for (number,) in rows]

    def _find_by_words(self, search_name: SearchName) -> list[int]:
        """Return the numbers of the records that have all of the name's words, or else its distinctive words."""
        name = strip_doubt_and_dates(search_name.names[0])
        words = body_words(read_place(name).name if search_name.kind == "Place" else name)
        for wanted in filter(None, dict.fromkeys((words, distinctive_words(words)))):
            query = " ".join(f'"{word}"' for word in wanted)
            if numbers := [number for (number,) in self._db.execute(_BY_WORDS, [query, _MAX_SIMILAR])]:
                return numbers
        return []

    def _find_records(self, search_name: SearchName) -> FoundRecords:
        year = (search_name.usage.first + search_name.usage.last) // 2 or 1900
        numbers: list[int] = []
        complete = True
        for lookup in make_lookups(search_name):
            limit = _MAX_RIVALS if lookup.finds_all_rivals else _MAX_NAMESAKES
            found = self._find_by_key(lookup, year, limit)
            if lookup.finds_all_rivals and len(found) >= limit:
                complete = False
            numbers += found
        if len(numbers) < 2:
            for lookup in make_loose_lookups(search_name):
                numbers += self._find_by_key(lookup, year, _MAX_SIMILAR)
        if len(numbers) < 5 and search_name.kind not in PERSONAL_KINDS and search_name.names:
            numbers += self._find_by_words(search_name)
        records = {
            record.id: record for record in map(self._record_by_number, dict.fromkeys(numbers)) if record
        }
        return FoundRecords(list(records.values()), complete)

    def candidates(self, search_names: Sequence[SearchName]) -> list[FoundRecords]:
        return [self._find_records(search_name) for search_name in search_names]


@contextmanager
def open_index(catalogue: Catalogue) -> Iterator[GndIndex]:
    path = catalogue.folder / read_gnd_settings(catalogue).index
    with open_database(path, _SCHEMA) as db:
        index = GndIndex(db)
        if db.execute("PRAGMA user_version").fetchone()[0] != KEYS_VERSION:
            if not index.is_empty:
                raise FaszikelError(
                    tr(
                        "{path} was made by another version of Faszikel. Delete it, and import again.",
                        path=path,
                    )
                )
            db.execute(f"PRAGMA user_version = {KEYS_VERSION}")
        yield index
