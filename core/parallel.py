"""Runs tasks in worker processes or on a cluster. Small jobs stay in this process, as workers take time to start."""

import gc
import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import Text, current_language, tr, use_language

if TYPE_CHECKING:
    from concurrent.futures import ProcessPoolExecutor

T = TypeVar("T")
R = TypeVar("R")

MIN_UNITS_FOR_WORKERS = 10_000
_MAX_WORKERS = 8  # each worker may hold a whole finding aid in memory
_workers_disabled = ContextVar("workers_disabled", default=False)
_kept_pools: ContextVar[list["ProcessPoolExecutor"] | None] = ContextVar("kept_pools", default=None)

# Like `map`, but runs the function on other machines.
ClusterMap = Callable[[Callable[[Any], Any], Sequence[Any]], Iterator[Any]]
_cluster: ContextVar[ClusterMap | None] = ContextVar("cluster", default=None)


class ProgressReporter(Protocol):
    """Passes items through, and shows how many of `total` have been taken."""

    def __call__(self, items: Iterable[T], /, label: Text, total: int) -> Iterator[T]: ...


def no_progress(items: Iterable[T], label: Text, total: int) -> Iterator[T]:
    """Pass the items through without showing progress."""
    return iter(items)


@contextmanager
def in_this_process() -> Iterator[None]:
    """Start no workers within the `with` block.

    The Python API needs this: a worker would import the caller's script, and so run that script again.
    """
    token = _workers_disabled.set(True)
    try:
        yield
    finally:
        _workers_disabled.reset(token)


@contextmanager
def use_cluster(cluster: ClusterMap) -> Iterator[None]:
    """Send all tasks of the `with` block to other machines.

    On a cluster a task may run twice, and must not open a database that is in use.
    """
    token = _cluster.set(cluster)
    try:
        yield
    finally:
        _cluster.reset(token)


def uses_cluster() -> bool:
    """True within a `use_cluster` block."""
    return _cluster.get() is not None


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """Pause the garbage collector for the `with` block.

    A reader makes millions of objects and no cycles. Looking for cycles would take a third of its time.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def count_workers() -> int:
    """Return how many workers may run at once: FASZIKEL_JOBS if it is set, otherwise one for each core."""
    if _workers_disabled.get():
        return 1
    if setting := os.environ.get("FASZIKEL_JOBS"):
        if not setting.isdecimal():
            raise FaszikelError(
                tr("FASZIKEL_JOBS must be a number of processes, not '{value}'.", value=setting)
            )
        return max(1, int(setting))
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(_MAX_WORKERS, cores or 1)


def _exit_with_parent() -> None:
    """Make this worker exit when its parent process does.

    Otherwise the worker of a killed command would wait for its next task for ever.
    """
    from multiprocessing import parent_process

    def wait_for_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait_for_parent, daemon=True).start()


def _call_in_language(language: str, function: Callable[[T], R], task: T) -> R:
    with use_language(language):
        return function(task)


@contextmanager
def keeping_workers() -> Iterator[None]:
    """Let the calls of `parallel_map` in the block share their workers, since starting one takes a second."""
    kept: list[ProcessPoolExecutor] = []
    token = _kept_pools.set(kept)
    try:
        yield
    finally:
        _kept_pools.reset(token)
        for pool in kept:
            pool.shutdown(cancel_futures=True)


@contextmanager
def _start_workers() -> Iterator["ProcessPoolExecutor"]:
    """Yield a pool of workers. It ends with the block, unless the block ends well within `keeping_workers`."""
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    kept = _kept_pools.get()
    pool = (
        kept.pop() if kept else ProcessPoolExecutor(count_workers(), get_context("spawn"), _exit_with_parent)
    )
    try:
        yield pool
    except BaseException:
        pool.shutdown(cancel_futures=True)
        raise
    if kept is None:
        pool.shutdown()
    else:
        kept.append(pool)


def parallel_map(function: Callable[[T], R], tasks: Iterable[T], units: int) -> Iterator[R]:
    """Call the function on each task, and yield the results in the order of the tasks.

    `units` estimates how many units all tasks hold together. It decides whether workers are worth starting.
    """
    tasks = list(tasks)
    # A worker does not inherit the current language.
    worker_function = partial(_call_in_language, current_language(), function)
    if cluster := _cluster.get():
        yield from cluster(worker_function, tasks)
        return
    worker_count = min(count_workers(), len(tasks))
    if worker_count < 2 or units < MIN_UNITS_FOR_WORKERS:
        yield from map(function, tasks)
        return
    from concurrent.futures import BrokenExecutor, Future

    running: deque[Future[Any]] = deque()
    with _start_workers() as pool:
        try:
            for task in tasks:
                running.append(pool.submit(worker_function, task))
                if len(running) > 4 * worker_count:
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()
        except BrokenExecutor:
            raise FaszikelError(
                tr("A worker process ended early, perhaps for lack of memory. Try FASZIKEL_JOBS=1.")
            ) from None
