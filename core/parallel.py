"""Spreads work on several sources over worker processes, where there is enough of it to pay for starting them."""

import gc
import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, Protocol, TypeVar

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import Text, current_language, use_language

T = TypeVar("T")
R = TypeVar("R")

MIN_UNITS_FOR_WORKERS = 10_000
_MOST = 8  # each may hold a whole finding aid in memory
_alone = ContextVar("alone", default=False)

ClusterMap = Callable[[Callable[[Any], Any], Sequence[Any]], Iterator[Any]]
_cluster: ContextVar[ClusterMap | None] = ContextVar("cluster", default=None)


class ProgressReporter(Protocol):
    def __call__(self, things: Iterable[T], label: Text, total: int) -> Iterator[T]: ...


def no_progress(things: Iterable[T], label: Text, total: int) -> Iterator[T]:
    return iter(things)


@contextmanager
def in_this_process() -> Iterator[None]:
    """For the Python API: a worker would import its caller's script, and so run it again."""
    token = _alone.set(True)
    try:
        yield
    finally:
        _alone.reset(token)


@contextmanager
def use_cluster(cluster: ClusterMap) -> Iterator[None]:
    """Sends all tasks to other machines. There a task may run twice, and must not open a database in use."""
    token = _cluster.set(cluster)
    try:
        yield
    finally:
        _cluster.reset(token)


def uses_cluster() -> bool:
    return _cluster.get() is not None


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """A reader makes millions of objects and no cycles; looking for cycles would take a third of its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def count_workers() -> int:
    if _alone.get():
        return 1
    if wanted := os.environ.get("FASZIKEL_JOBS"):
        if not wanted.isdecimal():
            raise FaszikelError(f"FASZIKEL_JOBS must be a number of processes, not '{wanted}'.")
        return max(1, int(wanted))
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(_MOST, available or 1)


def _end_with_parent() -> None:
    """A worker whose command has been killed would wait for its next task for ever."""
    from multiprocessing import parent_process

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _call_in_language(language: str, function: Callable[[T], R], task: T) -> R:
    with use_language(language):
        return function(task)


def parallel_map(function: Callable[[T], R], tasks: Iterable[T], units: int) -> Iterator[R]:
    """The results in the order of the tasks. `units` is about how many units they come to."""
    tasks = list(tasks)
    # Another process does not know this one's language.
    in_worker = partial(_call_in_language, current_language(), function)
    if cluster := _cluster.get():
        yield from cluster(in_worker, tasks)
        return
    count = min(count_workers(), len(tasks))
    if count < 2 or units < MIN_UNITS_FOR_WORKERS:
        yield from map(function, tasks)
        return
    from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
    from multiprocessing import get_context

    pool = ProcessPoolExecutor(count, get_context("spawn"), _end_with_parent)
    running: deque[Future[Any]] = deque()
    try:
        for task in tasks:
            running.append(pool.submit(in_worker, task))
            if len(running) > 4 * count:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    except BrokenExecutor:
        raise FaszikelError(
            "A worker process ended early, perhaps for lack of memory. Try FASZIKEL_JOBS=1."
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)
