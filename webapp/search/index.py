"""Keeps a tantivy index in step with a view, part by part: each source is one, and so is each 256th of the names.

A part's fingerprint is in the index itself, so both change in one commit. A reader sees one commit and no later one,
so it goes on matching its view while the index moves on to the next.
"""

import errno
import json
import os
import re
import shutil
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, lru_cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast
from weakref import WeakKeyDictionary

import tantivy
from filelock import FileLock

from faszikel.catalogue.views.view import View
from faszikel.core.i18n import tr
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.core.software import software_fingerprint
from faszikel.ontology.keys import make_key
from faszikel.webapp.search.checksums import is_intact
from faszikel.webapp.search.documents import (
    InheritedTerms,
    entity_documents,
    read_inherited_terms,
    schema,
    unit_documents,
)
from faszikel.webapp.search.spelling import empty_analyzer, word_analyzer
from faszikel.webapp.search.vocabulary import IndexedWords

T = TypeVar("T")

_WRITER_HEAP_BYTES = 128_000_000
_MANY_CHILDREN = 1000  # with more children than this, their order is cached
_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode

ChildAddresses = list[tuple[int, tantivy.DocAddress]]  # a unit's children with their ranks, in order


class PartFingerprint(NamedTuple):
    """The state in which a part was indexed."""

    own: str
    parents: dict[str, str]  # of the terms inherited from each parent in another source, by its key


def term_query(field: str, value: str) -> tantivy.Query:
    """Return a query for the documents that have exactly this value in a field."""
    return tantivy.Query.term_query(schema(), field, value, "basic")


def _find_children(searcher: tantivy.Searcher, parent: str) -> ChildAddresses:
    limit = searcher.doc_freq("parent", parent) + 1
    return searcher.search(term_query("parent", parent), limit, False, "rank", order=tantivy.Order.Asc).hits


class IndexReader:
    """The index of one view. It must not refer to that view, or the view would never be released."""

    def __init__(self, searcher: tantivy.Searcher) -> None:
        self.searcher = searcher
        self._cache: dict[str, Any] = {}
        self.vocabulary = IndexedWords(
            word for field in ("title", "text", "names") for word, _ in searcher.terms_with_prefix(field, "")
        )
        self.forms = lru_cache(maxsize=512)(self.vocabulary.forms)
        self._cached_children = lru_cache(maxsize=32)(partial(_find_children, searcher))

    def cached(self, name: str, make: Callable[[], T]) -> T:
        """Return the result of `make`, which is called only once for each name and view."""
        if name not in self._cache:
            self._cache[name] = make()
        return cast(T, self._cache[name])

    def count(self, query: tantivy.Query) -> int:
        return int(self.searcher.search(query, 1).count)  # type: ignore[attr-defined]

    def children(self, parent: str) -> ChildAddresses:
        """Return the ranks and addresses of the children of the unit with this key, in their order."""
        if self.searcher.doc_freq("parent", parent) > _MANY_CHILDREN:
            return self._cached_children(parent)
        return _find_children(self.searcher, parent)

    def key(self, address: tantivy.DocAddress) -> str:
        return str(self.searcher.doc(address)["key"][0])


@cache
def _index_version() -> str:
    """Return a key that changes with the code that decides what is indexed."""
    return make_key(software_fingerprint(), version("tantivy"))[:8]


def _read_fingerprints(searcher: tantivy.Searcher) -> dict[str, PartFingerprint]:
    """Return the fingerprint of each part that the index holds."""
    hits = searcher.search(
        term_query("kind", "fingerprint"), searcher.doc_freq("kind", "fingerprint") + 1
    ).hits
    documents = (searcher.doc(address) for _, address in hits)
    return {
        document["key"][0]: PartFingerprint(*json.loads(document["fingerprint"][0])) for document in documents
    }


@contextmanager
def _writing(index: tantivy.Index) -> Iterator[tantivy.IndexWriter]:
    writer = index.writer(_WRITER_HEAP_BYTES, 1)  # one thread keeps units with equal scores in their order
    try:
        yield writer
        writer.commit()
    finally:
        writer.wait_merging_threads()
    index.reload()


def _update_folder(folder: Path, view: View, progress: ProgressReporter) -> tantivy.Searcher:
    """Index the parts of the view that are new or have changed, and remove those that are gone."""
    folder.mkdir(exist_ok=True)
    index = tantivy.Index(schema(), str(folder))
    index.register_tokenizer("words", word_analyzer())
    index.register_tokenizer("unsearched", empty_analyzer())
    index.config_reader("manual")
    known, sources = _read_fingerprints(index.searcher()), view.sources
    if known.get("view") == PartFingerprint(view.generation, {}):
        return index.searcher()

    names = defaultdict(list)
    for document in entity_documents(view):
        names[document["part"]].append(_encode(document))
    wanted = {**sources, **{part: make_key(*sorted(texts)) for part, texts in names.items()}}
    wanted["view"] = view.generation
    parent_fingerprint = cache(lambda key: make_key(repr(read_inherited_terms(view, key))))

    def is_current(part: str, indexed: PartFingerprint) -> bool:
        if wanted.get(part) != indexed.own:
            return False
        return all(parent_fingerprint(key) == old for key, old in indexed.parents.items())

    kept = {part for part, indexed in known.items() if is_current(part, indexed)}

    with _writing(index) as writer:

        def add_fingerprint(part: str, outside: dict[str, InheritedTerms]) -> None:
            parents = {key: make_key(repr(inherited)) for key, inherited in outside.items()}
            fingerprint = _encode(PartFingerprint(wanted[part], parents))
            writer.add_json(
                _encode({"part": part, "kind": "fingerprint", "key": part, "fingerprint": fingerprint})
            )

        for part in known.keys() - kept:
            writer.delete_documents_by_term("part", part)
        stale = [source for source in sources if source not in kept]
        for source in progress(stale, tr("Indexing"), len(stale)):
            outside: dict[str, InheritedTerms] = {}
            for document in unit_documents(view, source, outside):
                writer.add_json(_encode(document))
            add_fingerprint(source, outside)
        for part in wanted.keys() - sources.keys() - kept:
            for text in names.get(part, ()):
                writer.add_json(text)
            add_fingerprint(part, {})
    return index.searcher()


@contextmanager
def _raising_disk_errors(folder: Path) -> Iterator[None]:
    """Turn tantivy's report of a disk error into an OSError.

    tantivy raises ValueError for both disk errors and damage, but a full disk is no reason to rebuild the index.
    """
    try:
        yield
    except ValueError as error:
        found = re.search(
            r"(?:os error|Os \{ code:) (\d+)|kind: (?:StorageFull|FileTooLarge|QuotaExceeded)", str(error)
        )
        if not found:
            raise
        number = int(found[1] or errno.ENOSPC)
        if number == errno.ENOENT:  # a missing file is damage
            raise
        raise OSError(number, os.strerror(number), str(folder)) from error


def discard_index(folder: Path, only_damaged: bool = False) -> None:
    """Delete the index of the view in `folder`. It is rebuilt when it is next needed."""
    with FileLock(folder / "index.lock"):
        for index in folder.glob("index-*"):
            if not (only_damaged and is_intact(index)):
                shutil.rmtree(index, ignore_errors=True)


def update_index(view: View, progress: ProgressReporter = no_progress) -> tantivy.Searcher:
    """Bring a view's index up to date, or rebuild it if it is damaged, and return a searcher for it."""
    folder = view.cache / f"index-{_index_version()}"
    with FileLock(view.cache / "index.lock"):
        for other in set(view.cache.glob("index-*")) - {folder}:
            shutil.rmtree(other, ignore_errors=True)
        for leftover in folder.glob(".tmp*"):  # of a writer that was killed
            leftover.unlink()
        with suppress(ValueError), _raising_disk_errors(folder):  # tantivy's error for damaged files
            return _update_folder(folder, view, progress)
        shutil.rmtree(folder)
        with _raising_disk_errors(folder):
            return _update_folder(folder, view, progress)


_readers: WeakKeyDictionary[View, IndexReader] = WeakKeyDictionary()
_opening_lock = threading.Lock()


def reader_of(view: View, progress: ProgressReporter = no_progress) -> IndexReader:
    """Return the reader of a view's index. The first call for a view brings the index up to date."""
    if view not in _readers:
        with _opening_lock:
            if view not in _readers:
                _readers[view] = IndexReader(update_index(view, progress))
    return _readers[view]
