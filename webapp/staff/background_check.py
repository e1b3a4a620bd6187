"""Checks the catalogue in a thread of its own, so that no page has to wait long for the findings."""

import threading
import time
from concurrent.futures import Future, wait
from datetime import date

from flask import current_app

from faszikel.catalogue.folder import Catalogue
from faszikel.core.i18n import current_language, use_language
from faszikel.webapp.site import current_view
from faszikel.webapp.staff.catalogue_findings import CatalogueFindings


class BackgroundChecker:
    """Runs one check at a time, and keeps the latest result.

    All visitors share that result, so its texts and errors are translated only when a page shows them. The
    check's notices go to the server's terminal, in the language of whoever started the site.
    """

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.max_wait_seconds = 2.0  # how long pages wait for a check, in seconds from its start
        self._operator_language = current_language()
        self._check_lock = threading.Lock()  # held while a check runs
        self._state_lock = threading.Lock()  # guards the three attributes below
        self._checked_state: object = None
        self._start_time = 0.0
        self._result = Future[CatalogueFindings]()

    def _run_check(self, result: Future[CatalogueFindings]) -> None:
        with self._check_lock, use_language(self._operator_language):
            try:
                result.set_result(CatalogueFindings(self.catalogue))
            except Exception as error:
                result.set_exception(error)

    def get_findings(self, catalogue_state: object, wait_until_done: bool) -> CatalogueFindings | None:
        """Return the findings, or None while the check is still running. If the check has failed, raise its error.

        A new check starts when `catalogue_state` has changed, and on the next call after an error.
        """
        with self._state_lock:
            if catalogue_state != self._checked_state:
                self._checked_state = catalogue_state
                self._start_time = time.monotonic()
                self._result = Future()
                threading.Thread(target=self._run_check, args=[self._result], daemon=True).start()
            result = self._result
            seconds_left = max(0, self._start_time + self.max_wait_seconds - time.monotonic())
        if not wait([result], timeout=None if wait_until_done else seconds_left).done:
            return None
        if result.exception():
            self._checked_state = None
        return result.result()


def current_findings(wait_until_done: bool = False) -> CatalogueFindings | None:
    """Return the findings of the catalogue as it is today, or None while the check is still running."""
    checker: BackgroundChecker = current_app.extensions["faszikel.checker"]
    return checker.get_findings((current_view().generation, date.today()), wait_until_done)
