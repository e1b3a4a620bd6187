"""Shows each mistake in the settings, a profile or a mapping once per command.

Readers report what they find with `warn_about`. Only the command line listens, so the Python API and worker processes
print nothing. The listener belongs to the whole process, because a server reads changed settings in its threads.
"""

import threading
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from contextlib import contextmanager

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import Notify, current_language, in_language, tr
from faszikel.core.settings_validator import SettingProblem


class SettingWarnings:
    """The warnings of one command.

    A serious problem waits until the command ends: if the command refuses to run, its error names the problem.
    """

    def __init__(self, notify: Notify) -> None:
        self._notify = notify
        self._lock = threading.RLock()
        self._command_thread = threading.current_thread()
        self._language = current_language()
        self._inspected: set[Hashable] = set()
        self._reported: set[SettingProblem] = set()
        self._waiting: list[SettingProblem] | None = []

    def add(self, subject: Hashable, find_problems: Callable[[], Iterable[SettingProblem]]) -> None:
        with self._lock:
            # --lang is read after the command has begun, and a server's threads speak their visitors' languages.
            if threading.current_thread() is self._command_thread:
                self._language = current_language()
            if subject in self._inspected:
                return
            self._inspected.add(subject)
            for problem in find_problems():
                if problem in self._reported:
                    continue
                self._reported.add(problem)
                if problem.is_serious and self._waiting is not None:
                    self._waiting.append(problem)
                else:
                    self._show(problem)

    def withdraw(self, problems: Collection[SettingProblem]) -> None:
        with self._lock:
            if self._waiting:
                self._waiting = [problem for problem in self._waiting if problem not in problems]

    def show_waiting(self, error: FaszikelError | None = None) -> None:
        """Show the serious problems that the command's `error` does not name, and any further one at once."""
        with self._lock:
            waiting, self._waiting = self._waiting or [], None
            for problem in waiting:
                if error is None or str(problem.error) not in str(error):
                    self._show(problem)

    def _show(self, problem: SettingProblem) -> None:
        self._notify(in_language(tr("Warning: {problem}", problem=problem.error.message), self._language))


_listeners: list[SettingWarnings] = []


@contextmanager
def show_setting_warnings(notify: Notify) -> Iterator[None]:
    """Pass the warnings of a block to `notify`. An inner block takes them away from an outer one."""
    warnings = SettingWarnings(notify)
    _listeners.append(warnings)
    try:
        yield
    except FaszikelError as error:
        warnings.show_waiting(error)
        raise
    finally:
        _listeners.remove(warnings)
        warnings.show_waiting()


def warn_about(subject: Hashable, find_problems: Callable[[], Iterable[SettingProblem]]) -> None:
    """Report the problems of a file or a profile. They are looked for only if somebody listens, once per `subject`."""
    for warnings in _listeners[-1:]:
        warnings.add(subject, find_problems)


def withdraw_warnings(problems: Collection[SettingProblem]) -> None:
    """Drop the waiting warnings about problems that are being raised. A command may print that error and go on."""
    for warnings in _listeners[-1:]:
        warnings.withdraw(problems)


def show_waiting_warnings() -> None:
    """Show the warnings that wait for the command's end. A server calls this once it has started."""
    for warnings in _listeners[-1:]:
        warnings.show_waiting()
