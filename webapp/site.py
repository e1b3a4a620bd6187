"""Holds the state of a running site, and gives each request one view of the catalogue."""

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
from faszikel.ontology.audiences import PUBLIC
from faszikel.sparql.exports.internal import shows_future
from faszikel.webapp.search.index import discard_index, reader_of
from faszikel.webapp.search.reindex_lock import is_being_replaced


class MenuEntry(NamedTuple):
    endpoint: str
    label: Text


@dataclass
class PageHooks:
    """The lists through which blueprints add to the common pages.

    Each function is called with the IRI of a node that the view holds.
    """

    menu: list[MenuEntry] = field(default_factory=list)
    # The first to return a response answers in place of the HTML page.
    representations: list[Callable[[str], Response | None]] = field(default_factory=list)
    # Each returns pairs of label and address.
    downloads: list[Callable[[str], list[tuple[str, str]]]] = field(default_factory=list)
    unit_sections: list[Callable[[str], Markup]] = field(default_factory=list)


class Site:
    """The catalogue, the audience and the current view of a running site."""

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
        # These are decided once, so that the guards and the marks of a running site always agree.
        self.shows_future = shows_future(audience, as_of)
        self.is_internal = audience != PUBLIC or self.shows_future
        self.hooks = PageHooks()
        self._operator_language = current_language()
        self._lock = threading.Lock()
        self._view = open_view(catalogue, audience, as_of, progress)
        discard_index(self._view.cache, only_damaged=True)
        try:
            reader_of(self._view, progress)
        except CacheError:  # the damaged view has been discarded, so opening it again rebuilds it
            self._view = open_view(catalogue, audience, as_of, progress)
            reader_of(self._view, progress)

    def latest(self) -> View:
        """Return the newest view, or the present one while a load prepares the next index.

        A replaced view is not closed here: it is freed when the last request that uses it ends.
        """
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
    """Return the request's view, which stays the same for the whole request."""
    if "view" not in g:
        g.view = current_site().latest()
    view: View = g.view
    return view
