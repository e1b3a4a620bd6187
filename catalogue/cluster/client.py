"""The command's side of a cluster: connects to the scheduler, sends tasks, and collects their results in order."""

import logging
import os
import pickle
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar

from faszikel.catalogue.cluster.worker import ProcessLostError, run_task, stop_processes
from faszikel.catalogue.cluster.worker_checks import WorkerRequirements, prepare_requirements
from faszikel.catalogue.folder import Catalogue
from faszikel.core.errors import FaszikelError, describe_os_error
from faszikel.core.i18n import Notify, Text, tr
from faszikel.core.parallel import use_cluster

T = TypeVar("T")
R = TypeVar("R")

WAIT_FOR_WORKER_SECONDS = 120
_QUEUED_TASKS_PER_THREAD = 4
_RETRIES = 2
_CONNECT_SECONDS = 20


class _ClusterConnection:
    """Runs one command's tasks through a Dask client."""

    def __init__(self, client: Any, address: str, requirements: WorkerRequirements, notify: Notify) -> None:
        self._client = client
        self._address = address
        self._run_id = requirements.run_id
        self._pickled_requirements = pickle.dumps(requirements)
        self._notify = notify

    def _count_threads(self) -> int:
        return sum(self._client.nthreads().values())

    def _submit(self, function: Callable[[T], R], task: T) -> Any:
        """Send a task to the scheduler, and return its future."""
        key = f"faszikel-{os.urandom(16).hex()}"
        with warnings.catch_warnings(action="ignore"):  # Dask warns about a task as large as a finding aid
            pickled_task = pickle.dumps((function, task))
            return self._client.submit(
                run_task, self._run_id, self._pickled_requirements, pickled_task, key=key, retries=_RETRIES
            )

    def _wait_for(self, future: Any) -> bytes:
        """Return a task's pickled result. Give up if the cluster is without workers for too long."""
        without_workers_since = None
        while True:
            with suppress(TimeoutError):
                result: bytes = future.result(timeout=1)
                return result
            if future.done():  # a large result, which takes longer to fetch
                return bytes(future.result())
            if self._count_threads():
                without_workers_since = None
            elif without_workers_since is None:
                without_workers_since = time.monotonic()
                self._notify(tr("Waiting for a worker to join {address}.", address=self._address))
            elif time.monotonic() - without_workers_since > WAIT_FOR_WORKER_SECONDS:
                raise FaszikelError(
                    tr(
                        "The cluster at {address} has no workers. Start some, or leave out --scheduler.",
                        address=self._address,
                    )
                )

    def _is_queue_full(self, length: int) -> bool:
        if length <= _QUEUED_TASKS_PER_THREAD:  # this spares a question to the scheduler
            return False
        return length > _QUEUED_TASKS_PER_THREAD * self._count_threads()

    def _run_tasks(self, function: Callable[[T], R], tasks: Sequence[T]) -> Iterator[bytes]:
        """Yield the pickled result of each task, and explain the failures of the cluster itself."""
        from distributed import KilledWorker

        futures: deque[Any] = deque()
        try:
            for task in tasks:
                futures.append(self._submit(function, task))
                while self._is_queue_full(len(futures)):
                    yield self._wait_for(futures.popleft())
            while futures:
                yield self._wait_for(futures.popleft())
        except (KilledWorker, ProcessLostError):
            raise FaszikelError(
                tr(
                    "One task ended several workers in a row, perhaps for lack of memory. Their logs may say more."
                )
            ) from None
        except ImportError:
            raise FaszikelError(
                tr("A worker lacks Faszikel. Install the same version there as here.")
            ) from None
        except Exception as error:
            is_disconnected = self._client.status != "running" or isinstance(error, OSError | CancelledError)
            if not is_disconnected:
                raise
            raise FaszikelError(
                tr(
                    "The connection to the scheduler at {address} was lost. Run the command again.",
                    address=self._address,
                )
            ) from None

    def map(self, function: Callable[[T], R], tasks: Sequence[T]) -> Iterator[R]:
        """Yield the results in the order of the tasks. If a task raised an error, raise it here."""
        for pickled in self._run_tasks(function, tasks):
            result, error = pickle.loads(pickled)
            if error:
                raise error
            yield result


def _no_scheduler_error(address: str, cause: Text) -> FaszikelError:
    return FaszikelError(
        tr(
            "No Dask scheduler answers at '{address}' ({cause}). An address looks like tcp://HOST:8786.",
            address=address,
            cause=cause,
        )
    )


def _connect(address: str) -> Any:
    """Return a Dask client that is connected to the scheduler."""
    try:
        from distributed import Client
    except ImportError:
        # Faszikel is not on PyPI, so advice to install its extra by name could fetch a stranger's package.
        raise FaszikelError(
            tr("--scheduler needs Dask. Install it with 'pip install distributed'.")
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # failures are reported as errors instead
    if not address.strip():
        raise _no_scheduler_error(address, tr("the address is empty"))
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except OSError as error:
        cause = describe_os_error(error)
        if str(error).startswith("Timed out"):  # Dask raises a plain OSError, without a number
            cause = tr("no connection after {seconds} seconds", seconds=_CONNECT_SECONDS)
        raise _no_scheduler_error(address, cause) from None
    except (ValueError, TypeError, RuntimeError) as error:
        raise _no_scheduler_error(address, str(error)) from None


def _check_installed(client: Any) -> None:
    """Raise an error unless the scheduler and all present workers have Faszikel."""
    # They are sent a function of Python's own, because without Faszikel they could not unpickle one of ours.
    if not client.run_on_scheduler(find_spec, "faszikel"):
        raise FaszikelError(tr("The scheduler lacks Faszikel. Install the same version there as here."))
    for worker, is_installed in client.run(find_spec, "faszikel", on_error="ignore").items():
        if not is_installed:
            raise FaszikelError(
                tr(
                    "The worker {worker} lacks Faszikel. Install the same version there as here.",
                    worker=worker,
                )
            )


@contextmanager
def on_cluster(
    address: str,
    notify: Notify,
    catalogue: Catalogue | None = None,
    paths: Iterable[Path] = (),
    profiles: Iterable[str] = (),
) -> Iterator[None]:
    """Make `parallel_map` use the cluster. Its workers must see the catalogue, paths and profiles as we do."""
    with _connect(address) as client, prepare_requirements(catalogue, paths, profiles) as requirements:
        _check_installed(client)
        try:
            with use_cluster(_ClusterConnection(client, address, requirements, notify).map):
                yield
        finally:
            if client.status == "running":
                with suppress(Exception):  # the processes also end by themselves
                    client.run(stop_processes, requirements.run_id, on_error="ignore")
