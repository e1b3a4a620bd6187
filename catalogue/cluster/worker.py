"""The worker's side of a cluster. Each thread runs a command's tasks in a process started for that command alone.

A Dask worker outlives commands, and would keep a profile in memory that has since been made stricter. It also
has one working folder and one interpreter lock for all its threads.

Errors travel back with their messages untranslated, and the command shows them in its user's language.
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

_IDLE_SECONDS = 600  # after so long without a task, a process assumes that its command has died
_processes: dict[tuple[str, int], "subprocess.Popen[bytes]"] = {}  # by the id of the run and of the thread


class ProcessLostError(Exception):
    """The process that ran a task has ended. The task may well succeed if it is tried again."""


def _stop_process(run_id: str, thread_id: int) -> None:
    if process := _processes.pop((run_id, thread_id), None):
        with suppress(OSError), process:
            process.kill()


def stop_processes(finished_run_id: str) -> None:
    """Stop the processes of a command that has finished, and clean up after any others that have ended."""
    for (run_id, thread_id), process in _processes.copy().items():
        if run_id == finished_run_id or process.poll() is not None:
            _stop_process(run_id, thread_id)


def run_task(run_id: str, requirements: bytes, task: bytes) -> bytes:
    """Run a task in this thread's process for the command, and return its result and its error.

    The requirements, the task and the return value are pickled, so that Dask does not have to look into them.
    """
    thread_id = threading.get_ident()
    process = _processes.get((run_id, thread_id))
    if process is None:
        command = [sys.executable, "-P", "-m", __name__]
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        _processes[run_id, thread_id] = process
    assert process.stdin and process.stdout
    try:
        pickle.dump((requirements, task), process.stdin)
        process.stdin.flush()
        reply: bytes = pickle.load(process.stdout)
    except (OSError, EOFError, ValueError, pickle.UnpicklingError):
        _stop_process(run_id, thread_id)
        raise ProcessLostError from None
    return reply


def _read_requests(requests: "SimpleQueue[tuple[bytes, bytes]]") -> None:
    """Queue the requests from standard input.

    When the worker is gone, end the process, even in the middle of a task: another worker has that task by then.
    """
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _serve_requests() -> None:
    """Run tasks, one after the other. This is the main function of the process that `run_task` starts."""
    from faszikel.catalogue.cluster.worker_checks import find_unmet_requirement

    # Standard output is kept for the replies. Whatever a task prints goes to standard error.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    requests: SimpleQueue[tuple[bytes, bytes]] = SimpleQueue()
    threading.Thread(target=_read_requests, args=[requests], daemon=True).start()
    is_checked, unmet_requirement = False, None
    while True:
        try:
            requirements, task = requests.get(timeout=_IDLE_SECONDS)
        except Empty:
            os._exit(0)
        try:
            if not is_checked:
                unmet_requirement = find_unmet_requirement(pickle.loads(requirements))
                is_checked = True
            if unmet_requirement:
                raise FaszikelError(unmet_requirement)
            function, argument = pickle.loads(task)
            reply = pickle.dumps((function(argument), None))
        except Exception as error:
            error.add_note(f"On {socket.gethostname()}: {traceback.format_exc()}")
            reply = pickle.dumps((None, error))
        pickle.dump(reply, replies)
        replies.flush()


if __name__ == "__main__":
    _serve_requests()
