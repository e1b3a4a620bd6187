"""Runs visitors' queries in worker processes, since a query can be stopped only by ending its process."""

import faulthandler
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from multiprocessing import get_context
from multiprocessing.connection import Connection

import psutil
from pyoxigraph import Store

from faszikel.catalogue.views.view import View
from faszikel.sparql.limits import QueryLimitError, QueryLimits, read_limits
from faszikel.sparql.run import QueryError
from faszikel.sparql.visitor_query import QueryRequest, ResultPreview, SerializedResult, answer

_GLANCE = 0.02  # seconds between two looks at a worker's memory
_START = 60  # seconds in which a worker must have started; they do not count against a query
_GRACE = 5


def _work(connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(psutil.Error):  # pages come first; only Windows has the named class
        psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 15))
    opened = lru_cache(maxsize=1)(Store.read_only)
    with suppress(EOFError, ConnectionError):
        connection.send(None)
        while True:
            path, base, question, limits = connection.recv()
            # Ends this process even inside Oxigraph, should the server that watches it have been killed.
            faulthandler.dump_traceback_later(limits.seconds + _GRACE, exit=True, file=2)
            try:
                reply: object = answer(opened(path), base, question, limits)
            except (QueryError, OSError) as error:
                reply = error
            faulthandler.cancel_dump_traceback_later()
            connection.send(reply)
            del reply


class _Worker:
    def __init__(self) -> None:
        context = get_context("spawn")
        self._connection, other_end = context.Pipe()
        self.process = context.Process(target=_work, args=(other_end,), daemon=True)
        self.process.start()
        other_end.close()
        self._watched = psutil.Process(self.process.pid)
        with suppress(EOFError):
            if self._connection.poll(_START):
                self._connection.recv()
                return
        self.end()
        raise OSError("A worker process for queries could not be started.")

    @property
    def megabytes(self) -> float:
        try:
            return self._watched.memory_info().rss / 1e6
        except psutil.Error:
            return 0

    def ask(
        self, view: View, question: QueryRequest, limits: QueryLimits
    ) -> SerializedResult | ResultPreview | Exception:
        """Raises only if the worker is of no more use."""
        deadline = time.monotonic() + limits.seconds
        try:
            self._connection.send((str(view.store_path), view.base, question, limits))
            while not self._connection.poll(_GLANCE):
                if time.monotonic() > deadline:
                    raise QueryLimitError("seconds", limits.seconds)
                if self.megabytes > limits.memory_megabytes:
                    raise QueryLimitError("memory_megabytes", limits.memory_megabytes)
            reply: SerializedResult | ResultPreview | Exception = self._connection.recv()
        except (EOFError, OSError):
            raise QueryLimitError("") from None
        return reply

    def end(self) -> None:
        self.process.kill()
        self.process.join()
        self._connection.close()


class QueryWorkerPool:
    """Starts workers when they are first needed, and keeps them for the next query."""

    def __init__(self) -> None:
        self._idle: list[_Worker] = []
        self._turn = threading.Condition()
        self._running = self._waiting = 0

    @contextmanager
    def _place(self, limits: QueryLimits) -> Iterator[None]:
        def is_free() -> bool:
            return self._running < limits.workers

        with self._turn:
            # Each query that waits holds one of the server's threads, so only a few may.
            patience = limits.seconds if self._waiting < limits.waiting else 0
            self._waiting += 1
            admitted = self._turn.wait_for(is_free, patience) if patience else is_free()
            self._waiting -= 1
            if not admitted:
                raise QueryLimitError("workers", limits.workers)
            self._running += 1
        try:
            yield
        finally:
            with self._turn:
                self._running -= 1
                self._turn.notify()

    def _worker(self) -> _Worker:
        with self._turn:
            while self._idle:
                if (worker := self._idle.pop()).process.is_alive():
                    return worker
                worker.end()
        return _Worker()

    def ask(self, view: View, question: QueryRequest) -> SerializedResult | ResultPreview:
        """The whole answer, or a QueryError. The worker also checks the query, as parsing alone may run away."""
        limits = read_limits(view.catalogue)
        with self._place(limits):
            worker = self._worker()
            try:
                reply = worker.ask(view, question, limits)
            except BaseException:
                worker.end()
                raise
            if worker.megabytes > limits.memory_megabytes / 2:  # which would be missing for the next query
                worker.end()
            else:
                with self._turn:
                    self._idle.append(worker)
        if isinstance(reply, Exception):
            raise reply
        return reply

    def close(self) -> None:
        with self._turn:
            while self._idle:
                self._idle.pop().end()
