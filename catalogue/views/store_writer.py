"""Removes N-Triples from an Oxigraph store on disk, and adds others."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor

from pyoxigraph import RdfFormat, Store, parse

from faszikel.core.parallel import count_workers
from faszikel.ontology.rdf.ntriples import rebase

_BATCH_CHARACTERS = 2**25  # about 200,000 triples
_MIN_BULK_LOAD_BYTES = 2**21  # below this, a transaction leaves the store in better shape than a bulk load
_MAX_THREADS = 3  # each takes about ten times its batch in memory


def _batches(pieces: Iterable[str], base: str) -> Iterator[bytes]:
    """Yield the pieces of N-Triples in batches, with their IRIs under the catalogue's base."""
    batch: list[bytes] = []
    size = 0
    for piece in pieces:
        batch.append(rebase(piece, base).encode("utf-8"))
        size += len(piece)
        if size > _BATCH_CHARACTERS:
            yield b"".join(batch)
            batch, size = [], 0
    if size:
        yield b"".join(batch)


def apply_changes(path: str, removed: Iterable[str], added: Iterable[str], base: str) -> None:
    """Change the store at `path`. All removals come first, as a unit may have moved from one source to another."""
    store = Store(path)
    for batch in _batches(removed, base):
        for quad in parse(batch, RdfFormat.N_TRIPLES, lenient=True):
            store.remove(quad)
    threads = min(count_workers(), _MAX_THREADS)
    with ThreadPoolExecutor(threads) as pool:
        running: deque[Future[None]] = deque()
        for batch in _batches(added, base):
            if len(running) == threads:
                running.popleft().result()
            load = store.load if len(batch) < _MIN_BULK_LOAD_BYTES else store.bulk_load
            running.append(pool.submit(load, batch, RdfFormat.N_TRIPLES, lenient=True))
        for future in running:
            future.result()
    store.flush()
