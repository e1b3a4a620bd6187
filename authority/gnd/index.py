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
from faszikel.authority.gnd.settings import gnd_settings
from faszikel.authority.gnd.sources import FoundRecords
from faszikel.catalogue.folder import Catalogue
from faszikel.core.errors import FaszikelError
from faszikel.ontology.gnd_records import GndRecord, record_from
from faszikel.ontology.names.bodies import body_words, distinctive
from faszikel.ontology.names.places import read_place

# Keys that a changed record no longer has stay behind. They only bring a candidate that the scorer drops.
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
_MOST_RIVALS = 150
_MOST_NAMESAKES = 20
_MOST_SIMILAR = 10
_UNFILED = ("Name", "Work")


class GndIndex:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._numbered = lru_cache(maxsize=20_000)(self._read)

    @property
    def is_empty(self) -> bool:
        return not self._db.execute("SELECT 1 FROM records LIMIT 1").fetchone()

    def add(self, records: Iterable[GndRecord]) -> int:
        """Adds or replaces all of them or, after an error, none. Returns their number."""
        db, count = self._db, 0
        # Sorting the keys first is many times faster than filing them as they come.
        db.execute("CREATE TEMP TABLE IF NOT EXISTS unsorted (key TEXT, number INTEGER, prime INTEGER)")
        with db:
            for record in records:
                count += 1
                for (number,) in db.execute(_UPSERT, [record.id, record.as_json()]).fetchall():
                    self._file(record, number)
            db.execute("INSERT OR REPLACE INTO keys SELECT * FROM unsorted ORDER BY key, number")
            db.execute("DELETE FROM unsorted")
        self._numbered.cache_clear()
        return count

    def _file(self, record: GndRecord, number: int) -> None:
        for former in record.former_ids:
            self._db.execute("REPLACE INTO merged VALUES (?, ?)", [former, record.id])
        if record.kind in _UNFILED:
            return
        prime = estimate_active_year(record)
        self._db.executemany(
            "INSERT INTO unsorted VALUES (?, ?, ?)", [(k, number, prime) for k in make_record_keys(record)]
        )
        if record.kind not in PERSONAL_KINDS:
            said = frozenset().union(*map(body_words, (record.name, *record.variants)))
            self._db.execute("INSERT INTO words VALUES (?, ?)", [" ".join(said), number])

    def record(self, gnd_id: str) -> GndRecord | None:
        chain = [gnd_id]
        while (
            row := self._db.execute("SELECT present FROM merged WHERE id = ?", chain[-1:]).fetchone()
        ) and (row[0] not in chain):
            chain.append(row[0])
        for (text,) in self._db.execute("SELECT record FROM records WHERE id = ?", chain[-1:]):
            record = record_from(json.loads(text))
            return record._replace(former_ids=tuple(dict.fromkeys([*record.former_ids, *chain[:-1]])))
        return None

    def _read(self, number: int) -> GndRecord | None:
        query = "SELECT id, record, id IN (SELECT id FROM merged) FROM records WHERE number = ?"
        gnd_id, text, merged = self._db.execute(query, [number]).fetchone()
        return self.record(gnd_id) if merged else record_from(json.loads(text))

    def _filed_under(self, probe: IndexLookup, year: int, limit: int) -> list[int]:
        last = f"{probe.key}\U0010ffff" if probe.prefix else probe.key
        return [
            row[0] for row in self._db.execute(_BY_KEY, [probe.key, last, f"*{probe.ending}", year, limit])
        ]

    def _similar(self, heading: SearchName) -> list[int]:
        """Those that have all of the name's words, or else its distinctive ones."""
        name = strip_doubt_and_dates(heading.names[0])
        said = body_words(read_place(name).name if heading.kind == "Place" else name)
        for wanted in filter(None, dict.fromkeys((said, distinctive(said)))):
            if rows := self._db.execute(
                _BY_WORDS, [" ".join(f'"{w}"' for w in wanted), _MOST_SIMILAR]
            ).fetchall():
                return [row[0] for row in rows]
        return []

    def _found(self, heading: SearchName) -> FoundRecords:
        numbers: list[int] = []
        complete, year = True, (heading.use.first + heading.use.last) // 2 or 1900
        for probe in make_lookups(heading):
            limit = _MOST_RIVALS if probe.decisive else _MOST_NAMESAKES
            filed = self._filed_under(probe, year, limit)
            complete &= not probe.decisive or len(filed) < limit
            numbers += filed
        for probe in make_loose_lookups(heading) if heading.names and len(numbers) < 2 else ():
            numbers += self._filed_under(probe, year, _MOST_SIMILAR)
        if heading.kind not in PERSONAL_KINDS and heading.names and len(numbers) < 5:
            numbers += self._similar(heading)
        records = {record.id: record for record in map(self._numbered, dict.fromkeys(numbers)) if record}
        return FoundRecords(list(records.values()), complete)

    def candidates(self, headings: Sequence[SearchName]) -> list[FoundRecords]:
        return [self._found(heading) for heading in headings]


@contextmanager
def open_index(catalogue: Catalogue) -> Iterator[GndIndex]:
    path = catalogue.folder / gnd_settings(catalogue).index
    with open_database(path, _SCHEMA) as db:
        index = GndIndex(db)
        if db.execute("PRAGMA user_version").fetchone()[0] != KEYS_VERSION:
            if not index.is_empty:
                raise FaszikelError(
                    f"{path} was made by another version of Faszikel. Delete it, and import again."
                )
            db.execute(f"PRAGMA user_version = {KEYS_VERSION}")
        yield index
