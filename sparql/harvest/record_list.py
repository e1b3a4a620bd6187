"""Keeps the records of one metadata format in the order of their last change.

The list is an SQLite file in cache/. If it is lost, every record counts as changed now. Only the identifiers that
were ever offered cannot be found again, so they are also kept in decisions/. Without them, no deletion could be
reported.
"""

import os
import re
import sqlite3
import time
from collections.abc import Iterable, Iterator
from hashlib import blake2b
from pathlib import Path
from typing import NamedTuple

# The file outlasts an upgrade, so the names of its tables and columns must not change. In the code,
#   epoch.name is `list_id`,  source.mark is `fingerprint`,  source.memo is `summary`,
#   record.stamp is `changed_at`,  and record.aid is `finding_aid`.
_SCHEMA = """
CREATE TABLE IF NOT EXISTS epoch (name TEXT);
CREATE TABLE IF NOT EXISTS source (key TEXT PRIMARY KEY, mark TEXT, memo TEXT);
CREATE TABLE IF NOT EXISTS record (
    number INTEGER PRIMARY KEY AUTOINCREMENT, identifier TEXT UNIQUE, stamp INTEGER,
    source TEXT, aid TEXT, digest INTEGER
);
CREATE INDEX IF NOT EXISTS record_stamp ON record (stamp);
CREATE INDEX IF NOT EXISTS record_source ON record (source);
CREATE INDEX IF NOT EXISTS record_aid ON record (aid);
"""
_RECORD_COLUMNS = "number, identifier, stamp, aid"
_WRITE_RECORD = "REPLACE INTO record (identifier, stamp, source, aid, digest) VALUES (?, ?, ?, ?, ?)"
# The + keeps SQLite from using the index on that column.
_UNDELETED_IN_RANGE = "number BETWEEN ? AND ? AND +aid IS NOT NULL"
_COMPLETE_LINE = re.compile(r"<(\S+)>")  # a line that a crash has cut short lacks its >
_HIGHEST = 2**62  # above every record's number and time


class RecordContent(NamedTuple):
    """A record as the view has it now. A different `digest` means that the record has changed."""

    identifier: str
    finding_aid: str  # the key of the finding aid's topmost unit, or empty
    digest: int


class HarvestRecord(NamedTuple):
    """A record as it stands in the list."""

    number: int  # grows with each change
    identifier: str
    changed_at: int  # in seconds since 1970; a record with a higher number never has an earlier time
    finding_aid: str | None  # None for a deleted record, of which only the identifier and the time are kept

    @property
    def is_deleted(self) -> bool:
        return self.finding_aid is None


class RecordSelection(NamedTuple):
    """The records that changed in a span of time, both ends included, in one finding aid or in all."""

    since: int = 0
    until: int = _HIGHEST
    finding_aid: str = ""


def digest(*texts: str) -> int:
    """Return a hash of the texts that fits an INTEGER of SQLite."""
    return int.from_bytes(blake2b("\0".join(texts).encode("utf-8"), digest_size=8).digest(), signed=True)


class RecordList:
    """The records of one metadata format, for one thread at a time.

    `offered_file` is the file in decisions/ with every identifier that was ever offered. It is None for a view that
    nobody should harvest. `list_id` changes when the list is made again, as its records then get other numbers.
    """

    def __init__(self, db: sqlite3.Connection, offered_file: Path | None) -> None:
        self._db, self._offered_file = db, offered_file
        db.executescript(_SCHEMA)
        is_new = not self._select_value("SELECT name FROM epoch")
        if is_new:
            with db:
                self._write_deletions(self._read_offered(), self._now())
                db.execute("INSERT INTO epoch VALUES (?)", [os.urandom(4).hex()])
        self.list_id: str = db.execute("SELECT name FROM epoch").fetchone()[0]

    def _select_value(self, query: str, *values: object) -> int | None:
        """Return the first value of the first row, or None if there is no row."""
        row = self._db.execute(query, values).fetchone()
        return row[0] if row else None

    def _now(self) -> int:
        """Return the time for a change. It is never before the last change, even if the clock has been set back."""
        return max(int(time.time()), self._select_value("SELECT max(stamp) FROM record") or 0)

    def _read_offered(self) -> Iterator[str]:
        if not self._offered_file or not self._offered_file.exists():
            return
        with self._offered_file.open(encoding="utf-8", errors="replace") as lines:
            for line in lines:
                if match := _COMPLETE_LINE.fullmatch(line.strip()):
                    yield match[1]

    def _append_offered(self, identifiers: list[str]) -> None:
        if not self._offered_file or not identifiers:
            return
        lines = "".join(f"<{identifier}>\n" for identifier in identifiers)
        self._offered_file.parent.mkdir(parents=True, exist_ok=True)
        with self._offered_file.open("ab") as stream:
            stream.write(f"\n{lines}".encode())  # the first line break ends a line that was cut short
            stream.flush()
            os.fsync(stream.fileno())

    def _write_deletions(self, identifiers: Iterable[str], now: int) -> None:
        rows = ((identifier, now, None, None, None) for identifier in identifiers)
        self._db.executemany(_WRITE_RECORD, rows)

    def source_fingerprints(self) -> dict[str, str]:
        """Return the fingerprint that each source had when it was stored, by the source's key."""
        return dict(self._db.execute("SELECT key, mark FROM source"))

    def source_summaries(self) -> Iterator[str]:
        """Yield the summaries that were stored with the sources."""
        return (summary for (summary,) in self._db.execute("SELECT memo FROM source WHERE memo != ''"))

    def store_source(
        self, source: str, fingerprint: str | None, records: Iterable[RecordContent] = (), summary: str = ""
    ) -> None:
        """Replace the records of a source, in one transaction. Those that it no longer has count as deleted.

        Without a fingerprint, the source itself is forgotten.
        """
        old_digests = dict(
            self._db.execute("SELECT identifier, digest FROM record WHERE source = ?", [source])
        )
        changed = [record for record in records if old_digests.pop(record.identifier, None) != record.digest]
        deleted = sorted(old_digests)  # only those that were not popped
        self._append_offered([record.identifier for record in changed if not self.find(record.identifier)])
        with self._db:
            now = self._now()
            rows = ((record.identifier, now, source, record.finding_aid, record.digest) for record in changed)
            self._db.executemany(_WRITE_RECORD, rows)
            self._write_deletions(deleted, now)
            self._db.execute("DELETE FROM source WHERE key = ?", [source])
            if fingerprint is not None:
                self._db.execute("INSERT INTO source VALUES (?, ?, ?)", [source, fingerprint, summary])

    def remove_source(self, source: str) -> None:
        """Forget a source, and count its records as deleted."""
        self.store_source(source, None)

    def clear_fingerprint(self, source: str) -> None:
        """Make a source count as changed. This is committed together with the next source that is stored."""
        self._db.execute("UPDATE source SET mark = '' WHERE key = ?", [source])

    def find(self, identifier: str) -> HarvestRecord | None:
        """Return a record, which may be a deleted one, or None if the identifier was never offered."""
        query = f"SELECT {_RECORD_COLUMNS} FROM record WHERE identifier = ?"
        row = self._db.execute(query, [identifier]).fetchone()
        return HarvestRecord(*row) if row else None

    def _build_query(
        self, columns: str, selection: RecordSelection, after: int
    ) -> tuple[str, dict[str, object]]:
        """Return the SQL, and its values, for the selected records with a number above `after`.

        A deleted record is in every set: its own set is forgotten, and that set's harvester must hear of it.
        """
        first = self._select_value(
            "SELECT number FROM record WHERE stamp >= ? ORDER BY stamp, number", selection.since
        )
        last = self._select_value(
            "SELECT number FROM record WHERE stamp <= ? ORDER BY stamp DESC, number DESC", selection.until
        )
        query = f"SELECT {columns} FROM record WHERE number BETWEEN :first AND :last"
        if selection.finding_aid:
            query = f"{query} AND aid = :aid UNION ALL {query} AND aid IS NULL"
        return query, {
            "first": max(first or _HIGHEST, after + 1),
            "last": last or 0,
            "aid": selection.finding_aid,
        }

    def select(self, selection: RecordSelection, after: int, limit: int) -> list[HarvestRecord]:
        """Return up to `limit` selected records with a number above `after`, in the order of their numbers.

        A record that changes during a harvest moves to the end, so that none is passed over.
        """
        query, values = self._build_query(_RECORD_COLUMNS, selection, after)
        rows = self._db.execute(f"{query} ORDER BY number LIMIT {limit:d}", values)
        return [HarvestRecord(*row) for row in rows]

    def count(self, selection: RecordSelection) -> int:
        query, values = self._build_query("count(*)", selection, 0)
        return sum(count for (count,) in self._db.execute(query, values))

    def finding_aid_keys(self) -> list[str]:
        """Return the sorted keys of the finding aids that have records."""
        rows = self._db.execute("SELECT DISTINCT aid FROM record WHERE aid > '' ORDER BY aid")
        return [key for (key,) in rows]

    def page_numbers(self, size: int) -> list[int]:
        """Return the pages that have records which are not deleted. A page is a run of `size` record numbers."""
        query = f"SELECT 1 FROM record WHERE {_UNDELETED_IN_RANGE}"
        last_page = (self._select_value("SELECT max(number) FROM record") or 0) // size
        return [page for page in range(last_page + 1) if self._select_value(query, *_page_bounds(page, size))]

    def records_on_page(self, page: int, size: int) -> list[HarvestRecord]:
        """Return the records of a page that are not deleted."""
        query = f"SELECT {_RECORD_COLUMNS} FROM record WHERE {_UNDELETED_IN_RANGE} ORDER BY number"
        return [HarvestRecord(*row) for row in self._db.execute(query, _page_bounds(page, size))]


def _page_bounds(page: int, size: int) -> tuple[int, int]:
    """Return the first and the last record number of a page."""
    return page * size, (page + 1) * size - 1
