"""Keeps a tantivy index in step with a view, part by part: each source is one, and so is each 256th of the names.

A part's mark is in the index itself, so both change in one commit. A reader sees one commit and no later one,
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
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

import tantivy
from filelock import FileLock

from faszikel.catalogue.views.view import View
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.core.software import software_fingerprint
from faszikel.ontology.keys import make_key
from faszikel.webapp.search.checksums import is_sound
from faszikel.webapp.search.documents import (
    InheritedTerms,
    entity_documents,
    lineage_in_store,
    schema,
    unit_documents,
)
from faszikel.webapp.search.spelling import no_words, word_analyzer
from faszikel.webapp.search.vocabulary import IndexedWords

T = TypeVar("T")

_HEAP = 128_000_000
_MANY_CHILDREN = 1000  # from here on, their order is worth keeping
_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode

ChildAddresses = list[tuple[int, tantivy.DocAddress]]  # a unit's children with their ranks, in order
PartFingerprint = tuple[
    str, dict[str, str]
]  # of the part itself, and of each unit from another source that it hangs on


def term(field: str, value: str) -> tantivy.Query:
    return tantivy.Query.term_query(schema(), field, value, "basic")


def _family(searcher: tantivy.Searcher, parent: str) -> ChildAddresses:
    most = searcher.doc_freq("parent", parent) + 1
    return searcher.search(term("parent", parent), most, False, "rank", order=tantivy.Order.Asc).hits


class IndexReader:
    """The index of one view. It must not refer to that view, or the view would never be released."""

    def __init__(self, searcher: tantivy.Searcher) -> None:
        self.searcher = searcher
        self._remembered: dict[str, Any] = {}
        self.vocabulary = IndexedWords(
            word for field in ("title", "text", "names") for word, _ in searcher.terms_with_prefix(field, "")
        )
        self.forms = lru_cache(maxsize=512)(self.vocabulary.forms)
        self._large_family = lru_cache(maxsize=32)(partial(_family, searcher))

    def remember(self, name: str, make: Callable[[], T]) -> T:
        """An answer that holds for as long as the view does."""
        if name not in self._remembered:
            self._remembered[name] = make()
        return cast(T, self._remembered[name])

    def count(self, query: tantivy.Query) -> int:
        return int(self.searcher.search(query, 1).count)  # type: ignore[attr-defined]

    def family(self, parent: str) -> ChildAddresses:
        if self.searcher.doc_freq("parent", parent) > _MANY_CHILDREN:
            return self._large_family(parent)
        return _family(self.searcher, parent)

    def key(self, address: tantivy.DocAddress) -> str:
        return str(self.searcher.doc(address)["key"][0])


@cache
def _edition() -> str:
    """Changes with the code that decides what is indexed."""
    return make_key(software_fingerprint(), version("tantivy"))[:8]


def _marks(searcher: tantivy.Searcher) -> dict[str, PartFingerprint]:
    hits = searcher.search(term("kind", "mark"), searcher.doc_freq("kind", "mark") + 1).hits
    documents = (searcher.doc(address) for _, address in hits)
    return {document["key"][0]: tuple(json.loads(document["mark"][0])) for document in documents}


@contextmanager
def _writing(index: tantivy.Index) -> Iterator[tantivy.IndexWriter]:
    writer = index.writer(_HEAP, 1)  # one thread keeps units with equal scores in their order
    try:
        yield writer
        writer.commit()
    finally:
        writer.wait_merging_threads()
    index.reload()


def _updated(folder: Path, view: View, progress: ProgressReporter) -> tantivy.Searcher:
    folder.mkdir(exist_ok=True)
    index = tantivy.Index(schema(), str(folder))
    index.register_tokenizer("words", word_analyzer())
    index.register_tokenizer("unsearched", no_words())
    index.config_reader("manual")
    known, sources = _marks(index.searcher()), view.sources
    if known.get("view") == (view.generation, {}):
        return index.searcher()

    names = defaultdict(list)
    for document in entity_documents(view):
        names[document["part"]].append(_encode(document))
    wanted = {**sources, **{part: make_key(*sorted(texts)) for part, texts in names.items()}}
    wanted["view"] = view.generation
    above = cache(lambda key: make_key(repr(lineage_in_store(view, key))))
    kept = {
        part
        for part, (mark, outside) in known.items()
        if wanted.get(part) == mark and all(above(key) == theirs for key, theirs in outside.items())
    }

    with _writing(index) as writer:

        def add_mark(part: str, outside: dict[str, InheritedTerms]) -> None:
            mark = _encode([wanted[part], {key: make_key(repr(line)) for key, line in outside.items()}])
            writer.add_json(_encode({"part": part, "kind": "mark", "key": part, "mark": mark}))

        for part in known.keys() - kept:
            writer.delete_documents_by_term("part", part)
        stale = [source for source in sources if source not in kept]
        for source in progress(stale, "Indexing", len(stale)):
            outside: dict[str, InheritedTerms] = {}
            for document in unit_documents(view, source, outside):
                writer.add_json(_encode(document))
            add_mark(source, outside)
        for part in wanted.keys() - sources.keys() - kept:
            for text in names.get(part, ()):
                writer.add_json(text)
            add_mark(part, {})
    return index.searcher()


@contextmanager
def _disk_errors(folder: Path) -> Iterator[None]:
    """tantivy has one error for these and for damage, but a full disk is no reason to begin again."""
    try:
        yield
    except ValueError as error:
        found = re.search(
            r"(?:os error|Os \{ code:) (\d+)|kind: (?:StorageFull|FileTooLarge|QuotaExceeded)", str(error)
        )
        if found and (number := int(found[1] or errno.ENOSPC)) != errno.ENOENT:
            raise OSError(number, os.strerror(number), str(folder)) from error
        raise


def discard_index(folder: Path, only_damaged: bool = False) -> None:
    """Of the view in `folder`. It is made anew when it is next wanted."""
    with FileLock(folder / "index.lock"):
        for index in folder.glob("index-*"):
            if not (only_damaged and is_sound(index)):
                shutil.rmtree(index, ignore_errors=True)


def update_index(view: View, progress: ProgressReporter = no_progress) -> tantivy.Searcher:
    folder = view.cache / f"index-{_edition()}"
    with FileLock(view.cache / "index.lock"):
        for other in set(view.cache.glob("index-*")) - {folder}:
            shutil.rmtree(other, ignore_errors=True)
        for leftover in folder.glob(".tmp*"):  # of a writer that was killed
            leftover.unlink()
        with suppress(ValueError), _disk_errors(folder):  # tantivy's error for damaged files
            return _updated(folder, view, progress)
        shutil.rmtree(folder)
        with _disk_errors(folder):
            return _updated(folder, view, progress)


_readers: WeakKeyDictionary[View, IndexReader] = WeakKeyDictionary()
_opening = threading.Lock()


def reader_of(view: View, progress: ProgressReporter = no_progress) -> IndexReader:
    """Brings the index up to date first, if need be."""
    if view not in _readers:
        with _opening:
            if view not in _readers:
                _readers[view] = IndexReader(update_index(view, progress))
    return _readers[view]
