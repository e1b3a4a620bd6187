"""The worker's side. Each of its threads hands a command's tasks to a process started for that command alone.

A Dask worker outlives commands, and would keep a profile in memory that has since been made stricter. It also
has one working folder and one interpreter lock for all its threads.
"""

import os
import pickle
import socket
import subprocess
import sys
import threading
import traceback
from contextlib import suppress
from queue import Empty, SimpleQueue

from faszikel.core.errors import FaszikelError

_IDLE_SECONDS = 600  # after which a process takes its command for dead
_processes: dict[tuple[str, int], "subprocess.Popen[bytes]"] = {}


class ProcessLostError(Exception):
    """The task may well succeed if it is tried again."""


def _stop(key: tuple[str, int]) -> None:
    if process := _processes.pop(key, None):
        with suppress(OSError), process:
            process.kill()


def end_run(run: str) -> None:
    for key, process in _processes.copy().items():
        if key[0] == run or process.poll() is not None:
            _stop(key)


def hand_over(run: str, premises: bytes, task: bytes) -> bytes:
    """Takes and returns pickles, so that neither scheduler nor worker has to look into them."""
    key = run, threading.get_ident()
    if key not in _processes:
        command = [sys.executable, "-P", "-m", __name__]
        _processes[key] = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    process = _processes[key]
    assert process.stdin and process.stdout
    try:
        pickle.dump((premises, task), process.stdin)
        process.stdin.flush()
        answer: bytes = pickle.load(process.stdout)
    except (OSError, EOFError, ValueError, pickle.UnpicklingError):
        _stop(key)
        raise ProcessLostError from None
    return answer


def _listen(orders: "SimpleQueue[tuple[bytes, bytes]]") -> None:
    """Ends the process, even in mid-task, as soon as its worker is gone: another has that task by then."""
    try:
        while True:
            orders.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _serve() -> None:
    from faszikel.catalogue.cluster.worker_checks import objection

    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    orders: SimpleQueue[tuple[bytes, bytes]] = SimpleQueue()
    threading.Thread(target=_listen, args=[orders], daemon=True).start()
    refusal = None
    while True:
        try:
            premises, task = orders.get(timeout=_IDLE_SECONDS)
        except Empty:
            os._exit(0)
        try:
            refusal = objection(pickle.loads(premises)) if refusal is None else refusal
            if refusal:
                raise FaszikelError(f"The worker on {socket.gethostname()} {refusal}")
            function, argument = pickle.loads(task)
            answer = pickle.dumps((function(argument), None))
        except Exception as error:
            error.add_note(f"On {socket.gethostname()}: {traceback.format_exc()}")
            answer = pickle.dumps((None, error))
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    _serve()
