"""The command's side: it connects to the scheduler, sends tasks, and takes their results in order."""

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

from faszikel.catalogue.cluster.worker import ProcessLostError, end_run, hand_over
from faszikel.catalogue.cluster.worker_checks import WorkerRequirements, premises
from faszikel.catalogue.folder import Catalogue
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import Notify
from faszikel.core.parallel import use_cluster

T = TypeVar("T")
R = TypeVar("R")

PATIENCE_SECONDS = 120  # with a cluster that has no worker
_AHEAD = 4  # tasks for each thread of the cluster
_RETRIES = 2
_CONNECT_SECONDS = 20


class _Cluster:
    def __init__(self, client: Any, address: str, stated: WorkerRequirements, notify: Notify) -> None:
        self.client, self.address, self.run, self.notify = client, address, stated.run, notify
        self.premises = pickle.dumps(stated)

    def _threads(self) -> int:
        return sum(self.client.nthreads().values())

    def _submit(self, function: Callable[[T], R], task: T) -> Any:
        key = f"faszikel-{os.urandom(16).hex()}"
        with warnings.catch_warnings(action="ignore"):  # Dask frowns on a task as large as a finding aid
            packed = pickle.dumps((function, task))
            return self.client.submit(hand_over, self.run, self.premises, packed, key=key, retries=_RETRIES)

    def _answer(self, future: Any) -> bytes:
        alone_since = None
        while True:
            with suppress(TimeoutError):
                answer: bytes = future.result(timeout=1)
                return answer
            if future.done():  # a large result, which takes longer to fetch
                return bytes(future.result())
            if self._threads():
                alone_since = None
            elif alone_since is None:
                alone_since = time.monotonic()
                self.notify(f"Waiting for a worker to join {self.address}.")
            elif time.monotonic() - alone_since > PATIENCE_SECONDS:
                raise FaszikelError(
                    f"The cluster at {self.address} has no workers. Start some, or leave out --scheduler."
                )

    def _answers(self, function: Callable[[T], R], tasks: Sequence[T]) -> Iterator[bytes]:
        from distributed import KilledWorker

        running: deque[Any] = deque()
        try:
            for task in tasks:
                running.append(self._submit(function, task))
                while len(running) > _AHEAD and len(running) > _AHEAD * max(1, self._threads()):
                    yield self._answer(running.popleft())
            while running:
                yield self._answer(running.popleft())
        except (KilledWorker, ProcessLostError):
            raise FaszikelError(
                "One task ended several workers in a row, perhaps for lack of memory. Their logs may say more."
            ) from None
        except ImportError:
            raise FaszikelError(_lacks("A worker")) from None
        except Exception as error:
            if self.client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            raise FaszikelError(
                f"The connection to the scheduler at {self.address} was lost. Run the command again."
            ) from None

    def spread(self, function: Callable[[T], R], tasks: Sequence[T]) -> Iterator[R]:
        for answer in self._answers(function, tasks):
            result, error = pickle.loads(answer)
            if error:
                raise error
            yield result


def _lacks(who: str) -> str:
    return f"{who} lacks Faszikel. Install the same version there as here, with the extra 'cluster'."


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise FaszikelError(
            "--scheduler needs Dask. Install it with: pip install 'faszikel[cluster]'"
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # what goes wrong is said in a sentence
    try:
        if not address.strip():
            raise ValueError("the address is empty")
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise FaszikelError(
            f"No Dask scheduler answers at '{address}' ({error}). An address looks like tcp://HOST:8786."
        ) from None


def _check_installed(client: Any) -> None:
    # A function of Python's own, as theirs cannot unpickle one of ours if they lack it.
    if not client.run_on_scheduler(find_spec, "faszikel"):
        raise FaszikelError(_lacks("The scheduler"))
    for worker, found in client.run(find_spec, "faszikel", on_error="ignore").items():
        if not found:
            raise FaszikelError(_lacks(f"The worker {worker}"))


@contextmanager
def on_cluster(
    address: str,
    notify: Notify,
    catalogue: Catalogue | None = None,
    paths: Iterable[Path] = (),
    profiles: Iterable[str] = (),
) -> Iterator[None]:
    """Has `spread` use the cluster, whose workers must see the catalogue, paths and profiles as we do."""
    with _connect(address) as client, premises(catalogue, paths, profiles) as stated:
        _check_installed(client)
        try:
            with use_cluster(_Cluster(client, address, stated, notify).spread):
                yield
        finally:
            if client.status == "running":
                with suppress(Exception):  # the processes also end by themselves
                    client.run(end_run, stated.run, on_error="ignore")
