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
from faszikel.core.i18n import tr
from faszikel.sparql.limits import QueryLimitError, QueryLimits, read_limits
from faszikel.sparql.run import QueryError
from faszikel.sparql.visitor_query import QueryRequest, ResultPreview, SerializedResult, answer_query

_POLL_SECONDS = 0.02  # between two checks of a worker's time and memory
_START_SECONDS = 60  # in which a worker must have started; they do not count against a query
_GRACE_SECONDS = 5  # after its time limit, a worker ends itself


def _answer_queries(connection: Connection) -> None:
    """Run in a worker process: answer one request after another, until the connection closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(psutil.Error):  # Pages come before queries. Only Windows has the named priority.
        psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 15))
    open_store = lru_cache(maxsize=1)(Store.read_only)
    with suppress(EOFError, ConnectionError):
        connection.send(None)
        while True:
            path, base, request, limits = connection.recv()
            # Ends this process even inside Oxigraph, should the server that watches it have been killed.
            faulthandler.dump_traceback_later(limits.seconds + _GRACE_SECONDS, exit=True, file=2)
            try:
                reply: object = answer_query(open_store(path), base, request, limits)
            except (QueryError, OSError) as error:
                reply = error
            faulthandler.cancel_dump_traceback_later()
            connection.send(reply)
            del reply


class _QueryWorker:
    def __init__(self) -> None:
        context = get_context("spawn")
        self._connection, other_end = context.Pipe()
        self.process = context.Process(target=_answer_queries, args=(other_end,), daemon=True)
        self.process.start()
        other_end.close()
        self._monitor = psutil.Process(self.process.pid)
        with suppress(EOFError):
            if self._connection.poll(_START_SECONDS):
                self._connection.recv()
                return
        self.stop()
        raise OSError(tr("A worker process for queries could not be started."))

    @property
    def megabytes(self) -> float:
        try:
            return self._monitor.memory_info().rss / 1e6
        except psutil.Error:
            return 0

    def ask(
        self, view: View, request: QueryRequest, limits: QueryLimits
    ) -> SerializedResult | ResultPreview | Exception:
        """Return the answer, or the error in the query. Raise only if the worker cannot be used again."""
        deadline = time.monotonic() + limits.seconds
        try:
            self._connection.send((str(view.store_path), view.base, request, limits))
            while not self._connection.poll(_POLL_SECONDS):
                if time.monotonic() > deadline:
                    raise QueryLimitError("seconds", limits.seconds)
                if self.megabytes > limits.memory_megabytes:
                    raise QueryLimitError("memory_megabytes", limits.memory_megabytes)
            reply: SerializedResult | ResultPreview | Exception = self._connection.recv()
        except (EOFError, OSError):
            raise QueryLimitError("") from None
        return reply

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self._connection.close()


class QueryWorkerPool:
    """Starts workers when they are first needed, and keeps them for the next query."""

    def __init__(self) -> None:
        self._idle: list[_QueryWorker] = []
        self._condition = threading.Condition()
        self._running = self._waiting = 0

    @contextmanager
    def _take_turn(self, limits: QueryLimits) -> Iterator[None]:
        """Wait until fewer queries run than are allowed, and count this one as running."""

        def is_free() -> bool:
            return self._running < limits.workers

        with self._condition:
            # Each query that waits holds one of the server's threads, so only a few may.
            if self._waiting < limits.waiting:
                self._waiting += 1
                self._condition.wait_for(is_free, limits.seconds)
                self._waiting -= 1
            if not is_free():
                raise QueryLimitError("workers", limits.workers)
            self._running += 1
        try:
            yield
        finally:
            with self._condition:
                self._running -= 1
                self._condition.notify()

    def _get_worker(self) -> _QueryWorker:
        with self._condition:
            while self._idle:
                worker = self._idle.pop()
                if worker.process.is_alive():
                    return worker
                worker.stop()
        return _QueryWorker()

    def ask(self, view: View, request: QueryRequest) -> SerializedResult | ResultPreview:
        """Return the whole answer, or raise a QueryError.

        The worker also checks that the query is safe, because even parsing can take too long.
        """
        limits = read_limits(view.catalogue)
        with self._take_turn(limits):
            worker = self._get_worker()
            try:
                reply = worker.ask(view, request, limits)
            except BaseException:
                worker.stop()
                raise
            if worker.megabytes > limits.memory_megabytes / 2:  # the next query would lack that memory
                worker.stop()
            else:
                with self._condition:
                    self._idle.append(worker)
        if isinstance(reply, Exception):
            raise reply
        return reply

    def close(self) -> None:
        with self._condition:
            while self._idle:
                self._idle.pop().stop()
