"""The GND online: lobid's records and search, and its reconciliation service."""

import json
import re
import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from faszikel.authority.gnd.database import open_database
from faszikel.authority.gnd.http import HttpClient, HttpResponse, RateLimiter
from faszikel.authority.gnd.lobid_queries import LobidQuery, make_queries
from faszikel.authority.gnd.parse import json_statements, records_of
from faszikel.authority.gnd.search_name import SearchName
from faszikel.authority.gnd.settings import GndSettings, read_online_settings
from faszikel.authority.gnd.sources import FoundRecords, RequestFailedError, ServiceUnavailableError
from faszikel.catalogue.folder import Catalogue
from faszikel.core.i18n import Notify
from faszikel.ontology.gnd_ids import read_gnd_id
from faszikel.ontology.gnd_records import GndRecord, record_from
from faszikel.ontology.keys import make_key

_SCHEMA = """
PRAGMA synchronous = OFF;
CREATE TABLE IF NOT EXISTS answers (question TEXT PRIMARY KEY, answer TEXT, at REAL) WITHOUT ROWID;
"""
_LIMIT = 15  # candidates from the reconciliation service
_TAIL = 5  # hits come by relevance, so the namesakes have ended where none of the last few is one
_PAGE, _MOST_HITS = 100, 200
_MOST_MERGES = 5
_LAST_SEGMENT = re.compile(r"([^/?#.]+)(?:\.json)?/?(?:[?#].*)?$")

LobidHit = tuple[str, str]  # id and preferred name


class LobidClient:
    """Only whole, well-formed answers are cached."""

    def __init__(self, settings: GndSettings, db: sqlite3.Connection, connection: HttpClient) -> None:
        self._settings, self._db, self._connection = settings, db, connection
        self._base = settings.lobid.rstrip("/")
        self._lookups, self._searches = (
            RateLimiter(settings.lookups_per_minute),
            RateLimiter(settings.searches_per_minute),
        )
        self._oldest = time.time() - settings.cache_days * 86400
        self._is_lobid = False

    def _key(self, question: object) -> str:
        return make_key(self._base, self._settings.reconcile, repr(question))

    def _cached(self, question: object) -> Any:
        query = "SELECT answer FROM answers WHERE question = ? AND at >= ?"
        row = self._db.execute(query, [self._key(question), self._oldest]).fetchone()
        return json.loads(row[0]) if row else None

    def _keep(self, question: object, answer: Any) -> None:
        with self._db:
            self._db.execute(
                "REPLACE INTO answers VALUES (?, ?, ?)",
                [self._key(question), json.dumps(answer), time.time()],
            )

    @contextmanager
    def bypass_cache(self) -> Iterator[None]:
        """Within it the cache counts only for what was fetched since, or by an unfinished run of the last day."""
        self._oldest = time.time() - 86400
        started = self._cached("refresh")
        self._oldest = started or time.time()
        if not started:
            self._keep("refresh", self._oldest)
        yield
        self._keep("refresh", None)

    def _expected(self, answer: HttpResponse, address: str, setting: str) -> dict[str, Any]:
        if answer.status == 400:
            raise RequestFailedError(f"{address} answered with HTTP 400.")
        if not isinstance(answer.content, dict):
            moved = f" It points to {answer.location.partition('?')[0]!r}." if answer.location else ""
            raise ServiceUnavailableError(
                f"{address} answered with HTTP {answer.status} and no data.{moved}"
                f" Check the setting '{setting}' under [gnd]."
            )
        return answer.content

    def _page(self, query: dict[str, str]) -> tuple[list[GndRecord], int]:
        address = f"{self._base}/search"
        content = self._expected(
            self._connection.ask(self._searches, address, query | {"format": "json"}), address, "lobid"
        )
        if not isinstance(content.get("totalItems"), int) or not isinstance(content.get("member", []), list):
            raise ServiceUnavailableError(f"{address} answered with something other than a list of hits.")
        self._is_lobid = True
        return list(records_of(json_statements(content))), content["totalItems"]

    def _fetch(self, gnd_id: str) -> GndRecord | None:
        chain = [gnd_id]
        while len(chain) <= _MOST_MERGES:
            address = f"{self._base}/{chain[-1]}.json"
            answer = self._connection.ask(self._lookups, address)
            if answer.status in (404, 410):
                # Under a wrong address every id is unknown, and none of them has been deleted.
                if not self._is_lobid:
                    self._page({"q": "*", "size": "1"})
                return None
            named = _LAST_SEGMENT.search(answer.location)
            if named and (present := read_gnd_id(named[1])) and present not in chain:
                chain.append(present)
                continue
            for record in records_of(json_statements(self._expected(answer, address, "lobid"))):
                former = (other for other in (*record.former_ids, *chain) if other != record.id)
                self._is_lobid = True
                return record._replace(former_ids=tuple(dict.fromkeys(former)))
            break
        raise RequestFailedError(f"{address} answered with something other than a GND record.")

    def record(self, gnd_id: str) -> GndRecord | None:
        if (known := self._cached(gnd_id)) is not None:
            return record_from(known) if known else None
        record = self._fetch(gnd_id)
        self._keep(gnd_id, json.loads(record.as_json()) if record else {})
        return record

    def _search(self, question: LobidQuery) -> FoundRecords:
        if (known := self._cached(question.search)) is None:
            ids: list[str] = []
            complete = False
            while not complete and len(ids) < _MOST_HITS:
                records, total = self._page(question.search | {"from": str(len(ids)), "size": str(_PAGE)})
                if not records and len(ids) < total:
                    raise RequestFailedError(f"{self._base}/search counted more hits than it gave.")
                for record in records:
                    self._keep(record.id, json.loads(record.as_json()))
                ids += [record.id for record in records]
                latest = records[len(records) // 2 :]
                complete = len(ids) >= total or not any(question.is_namesake(r.name) for r in latest)
            self._keep(question.search, known := [ids, complete])
        return FoundRecords(list(filter(None, map(self.record, known[0]))), known[1])

    def _reconcile(self, wanted: Sequence[LobidQuery]) -> dict[LobidQuery, list[LobidHit]]:
        hits = {question: self._cached(question) for question in wanted}
        if batch := {f"q{n}": question for n, (question, known) in enumerate(hits.items()) if known is None}:
            address = self._settings.reconcile
            queries = {name: question.query | {"limit": _LIMIT} for name, question in batch.items()}
            answer = self._connection.ask(self._searches, address, form={"queries": json.dumps(queries)})
            content = self._expected(answer, address, "reconcile")
            try:
                for name, question in batch.items():
                    found = (
                        (read_gnd_id(hit["id"]), str(hit.get("name", ""))) for hit in content[name]["result"]
                    )
                    hits[question] = [hit for hit in found if hit[0]]
                    self._keep(question, hits[question])
            except (KeyError, TypeError, AttributeError):
                raise RequestFailedError(f"{address} left a query unanswered.") from None
        return hits

    def _found(self, question: LobidQuery, hits: list[LobidHit]) -> FoundRecords:
        # Further down, a hit with another name is rarely more than one that shares a word.
        ids = [gnd_id for n, (gnd_id, name) in enumerate(hits) if n < 5 or question.is_borne_by(name)]
        records = [record for gnd_id in ids if (record := self.record(gnd_id))]
        if len(hits) < _LIMIT or not any(question.is_namesake(name) for _, name in hits[-_TAIL:]):
            return FoundRecords(records)
        if not question.decisive:
            return FoundRecords(records, complete=False)
        more = self._search(question)
        return FoundRecords([*records, *more.records], more.complete)

    def candidates(self, headings: Sequence[SearchName]) -> list[FoundRecords]:
        wanted = [make_queries(heading) for heading in headings]
        hits = self._reconcile([r for some in wanted for r in some]) if self._settings.reconcile else {}
        results = []
        for some in wanted:
            found = [self._found(r, hits[r]) if hits else self._search(r) for r in some]
            records = {record.id: record for part in found for record in part.records}
            results.append(FoundRecords(list(records.values()), all(part.complete for part in found)))
        return results


@contextmanager
def open_lobid(catalogue: Catalogue, notify: Notify) -> Iterator[LobidClient]:
    settings = read_online_settings(catalogue)
    connection = HttpClient(settings, notify)
    with connection.session, open_database(catalogue.cache / "gnd" / "lobid.sqlite", _SCHEMA) as db:
        yield LobidClient(settings, db, connection)
