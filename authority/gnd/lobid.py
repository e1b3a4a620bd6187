"""Reads the GND online, through lobid's records, its search and its reconciliation service."""

import json
import re
import sqlite3
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from faszikel.authority.gnd.database import open_database
from faszikel.authority.gnd.http import HttpClient, HttpResponse, RateLimiter
from faszikel.authority.gnd.lobid_queries import LobidQuery, make_queries
from faszikel.authority.gnd.parse import make_records, read_json_statements
from faszikel.authority.gnd.search_name import SearchName
from faszikel.authority.gnd.settings import GndSettings, read_online_settings
from faszikel.authority.gnd.sources import FoundRecords, RequestFailedError, ServiceUnavailableError
from faszikel.catalogue.folder import Catalogue
from faszikel.core.i18n import Notify, join_texts, tr
from faszikel.ontology.gnd_ids import read_gnd_id
from faszikel.ontology.gnd_records import GndRecord, record_from_json
from faszikel.ontology.keys import make_key

_SCHEMA = """
PRAGMA synchronous = OFF;
CREATE TABLE IF NOT EXISTS answers (question TEXT PRIMARY KEY, answer TEXT, at REAL) WITHOUT ROWID;
"""
_RECONCILIATION_LIMIT = 15  # hits for each query
_FIRST_HITS = 5  # these are fetched whatever their names
_LAST_HITS = 5  # hits come by relevance, so if none of these is a namesake, no later hit is
_PAGE_SIZE = 100
_MAX_SEARCH_HITS = 200
_MAX_REDIRECTS = 5
_SECONDS_PER_DAY = 86400
_LAST_SEGMENT = re.compile(r"([^/?#.]+)(?:\.json)?/?(?:[?#].*)?$")

LobidHit = tuple[str, str]  # id and preferred name


def _require_json_object(response: HttpResponse, address: str, setting: str) -> dict[str, Any]:
    """Return the response's content, or raise an error that names the setting which gives the address."""
    if response.status == 400:
        raise RequestFailedError(tr("{address} answered with HTTP {status}.", address=address, status=400))
    if isinstance(response.content, dict):
        return response.content
    sentences = [
        tr("{address} answered with HTTP {status} and no data.", address=address, status=response.status)
    ]
    if response.location:
        target, _, _ = response.location.partition("?")
        sentences.append(tr("It points to {target}.", target=repr(target)))
    sentences.append(tr("Check the setting '{setting}' under [gnd].", setting=setting))
    raise ServiceUnavailableError(join_texts(" ", sentences))


def _read_redirect_id(response: HttpResponse) -> str | None:
    """Return the GND id to which a response redirects, as it does for an id that has been merged."""
    segment = _LAST_SEGMENT.search(response.location)
    return read_gnd_id(segment[1]) if segment else None


def _read_hits(result: Any) -> Iterator[LobidHit]:
    for hit in result:
        if gnd_id := read_gnd_id(hit["id"]):
            yield gnd_id, str(hit.get("name", ""))


class LobidClient:
    """A `GndSource` that asks lobid. It caches answers, but only whole and well-formed ones."""

    def __init__(self, settings: GndSettings, db: sqlite3.Connection, http: HttpClient) -> None:
        self._settings, self._db, self._http = settings, db, http
        self._base = settings.lobid.rstrip("/")
        self._search_address = f"{self._base}/search"
        self._lookup_limiter = RateLimiter(settings.lookups_per_minute)
        self._search_limiter = RateLimiter(settings.searches_per_minute)
        self._cache_valid_from = time.time() - settings.cache_days * _SECONDS_PER_DAY
        self._address_is_confirmed = False  # true once the address has answered as lobid does

    def _cache_key(self, question: object) -> str:
        return make_key(self._base, self._settings.reconcile, repr(question))

    def _read_cache(self, question: object) -> Any:
        """Return the cached answer, or None if there is none that is recent enough."""
        query = "SELECT answer FROM answers WHERE question = ? AND at >= ?"
        row = self._db.execute(query, [self._cache_key(question), self._cache_valid_from]).fetchone()
        return json.loads(row[0]) if row else None

    def _write_cache(self, question: object, answer: Any) -> None:
        with self._db:
            self._db.execute(
                "REPLACE INTO answers VALUES (?, ?, ?)",
                [self._cache_key(question), json.dumps(answer), time.time()],
            )

    @contextmanager
    def bypass_cache(self) -> Iterator[None]:
        """Ignore the answers that were cached before this block.

        If such a block ended with an error during the last day, its answers still count, so that the run resumes.
        """
        self._cache_valid_from = time.time() - _SECONDS_PER_DAY
        unfinished_since = self._read_cache("refresh")
        self._cache_valid_from = unfinished_since or time.time()
        if not unfinished_since:
            self._write_cache("refresh", self._cache_valid_from)
        yield
        self._write_cache("refresh", None)

    def _fetch_search_page(self, parameters: dict[str, str]) -> tuple[list[GndRecord], int]:
        """Return the records on one page of a search, and the number of hits on all pages."""
        address = self._search_address
        response = self._http.send(self._search_limiter, address, parameters | {"format": "json"})
        content = _require_json_object(response, address, "lobid")
        if not isinstance(content.get("totalItems"), int) or not isinstance(content.get("member", []), list):
            raise ServiceUnavailableError(
                tr("{address} answered with something other than a list of hits.", address=address)
            )
        self._address_is_confirmed = True
        return list(make_records(read_json_statements(content))), content["totalItems"]

    def _fetch_record(self, gnd_id: str) -> GndRecord | None:
        chain = [gnd_id]  # and each id to which lobid redirects
        while len(chain) <= _MAX_REDIRECTS:
            address = f"{self._base}/{chain[-1]}.json"
            response = self._http.send(self._lookup_limiter, address)
            if response.status in (404, 410):
                # Under a wrong address every id is unknown, though none has been deleted. This search then fails.
                if not self._address_is_confirmed:
                    self._fetch_search_page({"q": "*", "size": "1"})
                return None
            next_id = _read_redirect_id(response)
            if next_id and next_id not in chain:
                chain.append(next_id)
                continue
            content = _require_json_object(response, address, "lobid")
            record = next(make_records(read_json_statements(content)), None)
            if not record:
                break
            self._address_is_confirmed = True
            former_ids = (other for other in (*record.former_ids, *chain) if other != record.id)
            return record._replace(former_ids=tuple(dict.fromkeys(former_ids)))
        raise RequestFailedError(
            tr("{address} answered with something other than a GND record.", address=address)
        )

    def record(self, gnd_id: str) -> GndRecord | None:
        cached = self._read_cache(gnd_id)
        if cached is not None:
            return record_from_json(cached) if cached else None
        record = self._fetch_record(gnd_id)
        self._write_cache(gnd_id, json.loads(record.as_json()) if record else {})
        return record

    def _get_records(self, gnd_ids: Iterable[str]) -> list[GndRecord]:
        return list(filter(None, map(self.record, gnd_ids)))

    def _fetch_search_hits(self, query: LobidQuery) -> tuple[list[str], bool]:
        """Return the ids that a search finds, and whether all namesakes are among them. Cache their records."""
        ids: list[str] = []
        complete = False
        while not complete and len(ids) < _MAX_SEARCH_HITS:
            page = {"from": str(len(ids)), "size": str(_PAGE_SIZE)}
            records, total = self._fetch_search_page(query.for_search() | page)
            if not records and len(ids) < total:
                raise RequestFailedError(
                    tr("{address} counted more hits than it gave.", address=self._search_address)
                )
            for record in records:
                self._write_cache(record.id, json.loads(record.as_json()))
                ids.append(record.id)
            second_half = records[len(records) // 2 :]
            complete = len(ids) >= total or not any(query.is_namesake(record.name) for record in second_half)
        return ids, complete

    def _search(self, query: LobidQuery) -> FoundRecords:
        answer = self._read_cache(query.for_search())
        if answer is None:
            answer = self._fetch_search_hits(query)
            self._write_cache(query.for_search(), answer)
        ids, complete = answer
        return FoundRecords(self._get_records(ids), complete)

    def _reconcile(self, queries: Sequence[LobidQuery]) -> dict[LobidQuery, list[LobidHit]]:
        """Return each query's hits from the reconciliation service. Those not cached are asked for in one request."""
        hits = {query: self._read_cache(query) for query in queries}
        batch = {f"q{number}": query for number, query in enumerate(hits) if hits[query] is None}
        if not batch:
            return hits
        address = self._settings.reconcile
        request = {
            key: query.for_reconciliation() | {"limit": _RECONCILIATION_LIMIT} for key, query in batch.items()
        }
        response = self._http.send(self._search_limiter, address, form={"queries": json.dumps(request)})
        content = _require_json_object(response, address, "reconcile")
        try:
            for key, query in batch.items():
                hits[query] = list(_read_hits(content[key]["result"]))
                self._write_cache(query, hits[query])
        except (KeyError, TypeError, AttributeError):
            raise RequestFailedError(tr("{address} left a query unanswered.", address=address)) from None
        return hits

    def _resolve_hits(self, query: LobidQuery, hits: list[LobidHit]) -> FoundRecords:
        """Return the records of the hits. If there may be further namesakes that matter, search for them too."""
        # After the first few, a hit with another name rarely has more than a word in common with the query.
        records = self._get_records(
            gnd_id
            for position, (gnd_id, name) in enumerate(hits)
            if position < _FIRST_HITS or query.is_contained_in(name)
        )
        is_cut_off = len(hits) >= _RECONCILIATION_LIMIT
        if not is_cut_off or not any(query.is_namesake(name) for _, name in hits[-_LAST_HITS:]):
            return FoundRecords(records)
        if not query.can_lead_to_link:
            return FoundRecords(records, complete=False)
        searched = self._search(query)
        return FoundRecords([*records, *searched.records], searched.complete)

    def candidates(self, search_names: Sequence[SearchName]) -> list[FoundRecords]:
        queries_by_name = [make_queries(search_name) for search_name in search_names]
        hits = {}
        if self._settings.reconcile:
            hits = self._reconcile([query for queries in queries_by_name for query in queries])
        results = []
        for queries in queries_by_name:
            answers = [
                self._resolve_hits(query, hits[query]) if hits else self._search(query) for query in queries
            ]
            records = {record.id: record for answer in answers for record in answer.records}
            results.append(FoundRecords(list(records.values()), all(answer.complete for answer in answers)))
        return results


@contextmanager
def open_lobid(catalogue: Catalogue, notify: Notify) -> Iterator[LobidClient]:
    settings = read_online_settings(catalogue)
    connection = HttpClient(settings, notify)
    with connection.session, open_database(catalogue.cache / "gnd" / "lobid.sqlite", _SCHEMA) as db:
        yield LobidClient(settings, db, connection)
