"""The records of one metadata format in the order of their last change.

The ledger lies in cache/. If it is lost, every record counts as changed now. Only the list of the identifiers that
were ever offered cannot be made again, so that is kept in decisions/: without it no deletion could be reported.
"""

import os
import re
import sqlite3
import time
from collections.abc import Iterable, Iterator
from hashlib import blake2b
from pathlib import Path
from typing import NamedTuple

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
_COLUMNS = "number, identifier, stamp, aid"
_WRITE = "REPLACE INTO record (identifier, stamp, source, aid, digest) VALUES (?, ?, ?, ?, ?)"
_WHOLE = re.compile(r"<(\S+)>")  # a line that a crash has cut short lacks its end
_LAST = 2**62


class RecordContent(NamedTuple):
    identifier: str
    aid: str  # the key of its finding aid's topmost unit, or empty
    digest: int


class HarvestRecord(NamedTuple):
    number: int  # grows with each change
    identifier: str
    stamp: int  # seconds since 1970; it never falls as the number grows
    aid: str | None  # None for a deleted record, of which nothing else is kept


class RecordSelection(NamedTuple):
    first: int = 0  # stamps, both included
    last: int = _LAST
    aid: str = ""


def digest(*texts: str) -> int:
    return int.from_bytes(blake2b("\0".join(texts).encode("utf-8"), digest_size=8).digest(), signed=True)


class RecordList:
    """For one thread at a time. `offered` is the lasting list; None for a view that nobody should harvest."""

    def __init__(self, db: sqlite3.Connection, offered: Path | None) -> None:
        self.db, self.offered = db, offered
        db.executescript(_SCHEMA)
        if not self._one("SELECT name FROM epoch"):
            with db:
                now = self._now()
                db.executemany(_WRITE, ((name, now, None, None, None) for name in self._ever_offered()))
                db.execute("INSERT INTO epoch VALUES (?)", [os.urandom(4).hex()])
        self.epoch: str = db.execute("SELECT name FROM epoch").fetchone()[0]  # numbers hold only within one

    def _one(self, query: str, *values: object) -> int | None:
        row = self.db.execute(query, values).fetchone()
        return row[0] if row else None

    def _now(self) -> int:
        return max(int(time.time()), self._one("SELECT max(stamp) FROM record") or 0)

    def _ever_offered(self) -> Iterator[str]:
        if self.offered and self.offered.exists():
            with self.offered.open(encoding="utf-8", errors="replace") as lines:
                yield from (found[1] for line in lines if (found := _WHOLE.fullmatch(line.strip())))

    def _remember(self, identifiers: list[str]) -> None:
        if self.offered and identifiers:
            self.offered.parent.mkdir(parents=True, exist_ok=True)
            with self.offered.open("ab") as stream:
                stream.write("".join(["\n", *(f"<{name}>\n" for name in identifiers)]).encode("utf-8"))
                stream.flush()
                os.fsync(stream.fileno())

    def marks(self) -> dict[str, str]:
        """How far each source has been entered."""
        return dict(self.db.execute("SELECT key, mark FROM source"))

    def memos(self) -> Iterator[str]:
        return (memo for (memo,) in self.db.execute("SELECT memo FROM source WHERE memo != ''"))

    def enter(
        self, source: str, mark: str | None, entries: Iterable[RecordContent] = (), memo: str = ""
    ) -> None:
        """Makes these the records of a source, all or none. Without a mark, the source is gone."""
        before = dict(self.db.execute("SELECT identifier, digest FROM record WHERE source = ?", [source]))
        changed = [entry for entry in entries if before.pop(entry.identifier, None) != entry.digest]
        self._remember([entry.identifier for entry in changed if not self.record(entry.identifier)])
        with self.db:
            now = self._now()
            self.db.executemany(_WRITE, ((name, now, source, aid, said) for name, aid, said in changed))
            self.db.executemany(_WRITE, ((name, now, None, None, None) for name in sorted(before)))
            self.db.execute("DELETE FROM source WHERE key = ?", [source])
            if mark is not None:
                self.db.execute("INSERT INTO source VALUES (?, ?, ?)", [source, mark, memo])

    def record(self, identifier: str) -> HarvestRecord | None:
        row = self.db.execute(f"SELECT {_COLUMNS} FROM record WHERE identifier = ?", [identifier]).fetchone()
        return HarvestRecord(*row) if row else None

    def _matching(
        self, columns: str, selection: RecordSelection, after: int
    ) -> tuple[str, dict[str, object]]:
        """A deleted record is in every set: its own is forgotten, and that set's harvester must hear of it."""
        first = self._one(
            "SELECT number FROM record WHERE stamp >= ? ORDER BY stamp, number", selection.first
        )
        last = self._one(
            "SELECT number FROM record WHERE stamp <= ? ORDER BY stamp DESC, number DESC", selection.last
        )
        query = f"SELECT {columns} FROM record WHERE number BETWEEN :first AND :last"
        if selection.aid:
            query = f"{query} AND aid = :aid UNION ALL {query} AND aid IS NULL"
        return query, {"first": max(first or _LAST, after + 1), "last": last or 0, "aid": selection.aid}

    def records(self, selection: RecordSelection, after: int, most: int) -> list[HarvestRecord]:
        """A record that changes during a harvest moves to the end, so that none is passed over."""
        query, values = self._matching(_COLUMNS, selection, after)
        return [
            HarvestRecord(*row) for row in self.db.execute(f"{query} ORDER BY number LIMIT {most:d}", values)
        ]

    def count(self, selection: RecordSelection) -> int:
        return sum(count for (count,) in self.db.execute(*self._matching("count(*)", selection, 0)))

    def aids(self) -> list[str]:
        return [
            aid for (aid,) in self.db.execute("SELECT DISTINCT aid FROM record WHERE aid > '' ORDER BY aid")
        ]

    def pages(self, size: int) -> list[int]:
        """The runs of `size` numbers in which there are records that are not deleted."""
        query = "SELECT 1 FROM record WHERE number BETWEEN ? AND ? AND +aid IS NOT NULL"
        pages = range((self._one("SELECT max(number) FROM record") or 0) // size + 1)
        return [page for page in pages if self._one(query, page * size, (page + 1) * size - 1)]

    def page(self, page: int, size: int) -> list[HarvestRecord]:
        query = (
            f"SELECT {_COLUMNS} FROM record WHERE number BETWEEN ? AND ? AND +aid IS NOT NULL ORDER BY number"
        )
        return [HarvestRecord(*row) for row in self.db.execute(query, [page * size, (page + 1) * size - 1])]
