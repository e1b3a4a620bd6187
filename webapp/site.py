"""What a running site consists of, and how a request gets its one view."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from flask import Response, current_app, g
from markupsafe import Markup

from faszikel.catalogue.errors import CacheError
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.view import View, open_view
from faszikel.core.i18n import Text, current_language, use_language
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.webapp.search.index import discard_index, reader_of
from faszikel.webapp.search.reindex_lock import is_being_replaced


class MenuEntry(NamedTuple):
    endpoint: str
    label: Text


@dataclass
class PageHooks:
    """Where blueprints add to the common pages. Each function is given the IRI of a node that the view holds."""

    menu: list[MenuEntry] = field(default_factory=list)
    # The first to return a response answers in place of the HTML page.
    representations: list[Callable[[str], Response | None]] = field(default_factory=list)
    # Each returns pairs of label and address.
    downloads: list[Callable[[str], list[tuple[str, str]]]] = field(default_factory=list)
    unit_panels: list[Callable[[str], Markup]] = field(default_factory=list)


class Site:
    def __init__(
        self,
        catalogue: Catalogue,
        audience: str,
        as_of: date | None,
        progress: ProgressReporter = no_progress,
    ) -> None:
        self.catalogue = catalogue
        self.audience = audience
        self.as_of = as_of
        self.hooks = PageHooks()
        self._operator_language = current_language()
        self._lock = threading.Lock()
        self._view = open_view(catalogue, audience, as_of, progress)
        discard_index(self._view.cache, only_damaged=True)
        try:
            reader_of(self._view, progress)
        except CacheError:  # upon which the view has been discarded
            self._view = open_view(catalogue, audience, as_of, progress)
            reader_of(self._view, progress)

    def latest(self) -> View:
        """A view that has been replaced is not closed here: it goes when the last request lets go of it."""
        with self._lock, use_language(self._operator_language):
            if not is_being_replaced(self._view):
                self._view = self._view.latest()
            return self._view

    def notify_operator(self, text: Text) -> None:
        """Print a notice in the language of whoever started the site, not in the visitor's."""
        with use_language(self._operator_language):
            self.catalogue.notify(text)

    def close(self) -> None:
        self._view.close()


def current_site() -> Site:
    site: Site = current_app.extensions["faszikel"]
    return site


def current_view() -> View:
    """The same view for the whole of a request."""
    if "view" not in g:
        g.view = current_site().latest()
    view: View = g.view
    return view
